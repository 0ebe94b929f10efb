//! The kinds of remedy that depend on who is asking.
//!
//! An error or a caveat carries one of these, and each interface words it: the command line with
//! its flags, SQL with its clauses. The words here are for programs that use the library. A remedy
//! that is the same for everyone, like freeing some space, is simply part of the message.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    // Catalogues.
    BuildCatalogue,
    AnotherFile,
    Repair,
    Restore,
    GiveRange,
    StartAt(u64),
    EndAt(u64),
    SmallerBuild,
    DoNotReplace,
    AnotherLoader,
    LookUpInstead,
    // Searches.
    AnySource,
    LongerTimeout,
    NarrowOrWait,
    Narrow,
    NarrowOrDoNotSort,
    Bound,
    BoundMultiples,
    BoundSide,
    ChooseEnd,
    FixSplit,
    LeaveOutAddress,
    NearAngle,
    AskForAll,
    // Users' files.
    ChooseColumns,
    ChooseColumnsByPosition,
    CheckColumns,
    JustThree,
    ChooseSheet,
    ReadAsFile,
    // Figures.
    SmallerScale,
    // Worksheets.
    AllowMultiples,
}

impl fmt::Display for Remedy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::BuildCatalogue => "check the path, or build a catalogue",
            Self::AnotherFile => "name another file",
            Self::Repair => "a repairing build mends it, and the formulas answer without it",
            Self::Restore => "restore a copy or build a new file; the formulas answer without it",
            Self::GiveRange => "give a first and a last N, with 1 ≤ first ≤ last",
            Self::StartAt(major) => return write!(f, "start at N = {major}, or name another file"),
            Self::EndAt(major) => return write!(f, "end at N = {major}, or name another file"),
            Self::SmallerBuild => "ask for a smaller range, fewer indexes or another disk",
            Self::DoNotReplace => "extend or repair it instead, or name another file",
            Self::AnotherLoader => "let the build choose its loader, or name another file",
            Self::LookUpInstead => "lookups work beyond it",
            Self::AnySource => "the formulas give the complete answer",
            Self::LongerTimeout => "allow a longer timeout",
            Self::NarrowOrWait => "narrow the filters, or allow a longer timeout",
            Self::Narrow => "narrow the filters",
            Self::NarrowOrDoNotSort => "narrow the filters, set a limit, or take another order",
            Self::Bound => "set a limit, or an upper bound on N or a side",
            Self::BoundMultiples => "set a limit, or an upper bound on a side",
            Self::BoundSide => "set an upper bound on a side",
            Self::ChooseEnd => "a limit or a bound on N chooses another end",
            Self::FixSplit => "fix t or l as well, leave out multiples, or ask for one address",
            Self::LeaveOutAddress => "allow a longer timeout; the sides need no factoring",
            Self::NearAngle => "give a range around it, or ask for the triples nearest to it",
            Self::AskForAll => "search for them all, or give two sides",
            Self::ChooseColumns => "choose the three columns",
            Self::ChooseColumnsByPosition => "choose the three columns by position",
            Self::CheckColumns => "check the choice of columns",
            Self::JustThree => "give just three, without thousands separators",
            Self::ChooseSheet => "choose a sheet",
            Self::ReadAsFile => "list them in a file",
            Self::SmallerScale => "use a smaller k, or the even figure, which draws any",
            Self::AllowMultiples => "widen the question, or allow multiples",
        })
    }
}
