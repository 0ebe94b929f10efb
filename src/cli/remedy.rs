//! Each kind of remedy, in terms of the commands and their flags.

use crate::error::Error;
use crate::remedy::Remedy;

/// The error's cause, and its remedy for someone at the command line.
pub fn worded(error: &Error) -> String {
    error.worded(words)
}

pub fn words(remedy: Remedy) -> String {
    match remedy {
        Remedy::BuildCatalogue => "make one with `plimpton build`, or name one with --db",
        Remedy::AnotherFile => "name another file with --db",
        Remedy::Repair => "mend it with `plimpton build --repair`",
        Remedy::Restore => {
            "restore a copy, or build a new file with --db; \
             the sqlite3 shell's `.dump TABLE`, or `.recover` where it works, saves what is left of yours"
        }
        Remedy::GiveRange => "give a --from of 1 or more, and a --to of at least that",
        Remedy::StartAt(major) => {
            return format!("close it with --from {major}, or name another file with --db");
        }
        Remedy::EndAt(major) => {
            return format!("close it with --to {major}, or name another file with --db");
        }
        Remedy::SmallerBuild => "ask for a smaller range, fewer indexes (--index) or another disk",
        Remedy::DoNotReplace => {
            "leave out --replace to extend it, mend it with --repair, or name another file with --db"
        }
        Remedy::AnotherLoader => "leave out --loader bulk, or name another file with --db",
        Remedy::LookUpInstead => "`plimpton find` and `plimpton at` work beyond it",
        Remedy::AnySource => "leave out --source for the complete answer",
        Remedy::LongerTimeout => "allow longer with --timeout",
        Remedy::NarrowOrWait => "narrow the filters, or allow longer with --timeout",
        Remedy::Narrow => "narrow the filters",
        Remedy::NarrowOrDoNotSort => "narrow the filters, add --limit, or leave out --sort",
        Remedy::Bound => {
            "stop it with --limit K or a bound such as --major ..1000, \
             or build a catalogue and it will stop where that ends"
        }
        Remedy::BoundMultiples => "add --limit, or a bound such as --z ..1000",
        Remedy::BoundSide => "add a bound such as --z ..1000",
        Remedy::ChooseEnd => "use --limit or --major to choose another end",
        Remedy::FixSplit => {
            "fix --t or --l as well, leave out any --multiples, or ask `plimpton at` for one address"
        }
        Remedy::LeaveOutAddress => {
            "allow longer with --timeout, or give --fields x,y,z, which is immediate"
        }
        Remedy::NearAngle => "ask for the nearest with --near-angle, or give a range",
        Remedy::AskForAll => "`plimpton where` lists them, and here give two sides or three",
        Remedy::ChooseColumns => "choose the three sides with --columns, by name or by position",
        Remedy::ChooseColumnsByPosition => "choose the three sides by position with --columns",
        Remedy::CheckColumns => "check --columns",
        Remedy::JustThree => "give just three, without thousands separators, or for a file choose with --columns",
        Remedy::ChooseSheet => "choose one with --sheet",
        Remedy::ReadAsFile => "list them with `where --file`",
        Remedy::SmallerScale => "use a smaller --scale, or --figure even, which draws any k",
        Remedy::AllowMultiples => "widen the question, or give --multiples",
    }
    .to_owned()
}
