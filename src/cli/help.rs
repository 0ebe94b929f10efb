//! What the help says beyond each flag's own line: what comes first, and the glossary.

use clap::{Arg, Command};

use super::terminal::stdout;
use crate::formats::write::wrap::wrapped;

/// At this width the glossary has to fit one screen of 24 lines, with the prompt.
const GLOSSARY_WIDTH: usize = 80;

const GLOSSARY: &str = "\
triple     Whole numbers with x² + y² = z²: the sides of a right triangle.
leg        A side at the right angle. The longest side is the hypotenuse.
primitive  A triple whose sides share no factor: (3, 4, 5), not (6, 8, 10).
x, y, z    A primitive triple's odd leg, its even leg and its hypotenuse.
a, b, c    The shorter leg, the longer leg and the hypotenuse.
k          The multiplier: (6, 8, 10) is k = 2 times the primitive (3, 4, 5).
N.n        A primitive triple's address. N (major) is its inradius: the radius of \
           the circle that fits inside it. n (minor) numbers those with that N, \
           from the smallest t: 3.1 is (15, 8, 17), and 3.2 is (7, 24, 25).
S          2N, or x + y − z. Put squares of sides x and y in opposite \
           corners of a square of side z: they overlap in a square of side S.
split      A way to write N = t·l, where l is odd and shares no factor with t.
t, l       The two numbers of a split. Each split gives one primitive triple, \
           namely x = S + l², y = S + 2t², z = S + 2t² + l².
ordinal    A triple's position in order of address: 3.2 is the 4th.
gnomon     The L shape left when a square is cut from a corner of a larger one.
T1, T2, L  Cut y² from z², and the gnomon has area x² and thickness T1 = z − y. \
           Cut x², and its thickness is T2 = z − x. Both have outer side L = z.
angle      The smaller acute angle of the triangle, in degrees.
path       The steps A, B and C from (3, 4, 5) to a triple in Berggren's tree.
condition  A statement that a triple must make true, like \"a + b < 50\".
catalogue  A SQLite file of triples, made by `plimpton build`. It is optional.";

pub fn glossary() -> String {
    wrapped(GLOSSARY, stdout().width().unwrap_or(GLOSSARY_WIDTH).min(GLOSSARY_WIDTH))
}

/// The layout of the help of `find`, which starts with questions to copy.
pub const FIND_TEMPLATE: &str = "\
{about}

{usage-heading} {usage}

{before-help}{all-args}{after-help}";

/// The flags of `find` and `plot` that most people need, in the order of the help.
const COMMON: [&str; 11] = [
    "z",
    "leg",
    "multiples",
    "sort",
    "limit",
    "count",
    "near_angle",
    "fields",
    "view",
    "size",
    "output",
];

/// The layout of `-h`, which has to fit one screen.
const SHORT_TEMPLATE: &str = "\
{about}
{usage-heading} {usage}

{before-help}{options}{after-help}";

const SEARCHES: [&str; 2] = ["find", "plot"];

/// Puts the common flags of a search first and the rare ones last, and adds the glossary.
pub fn arranged(mut program: Command) -> Command {
    for name in SEARCHES {
        program = edit_subcommand(program, name, common_first);
    }
    edit_subcommand(program, "glossary", |command| command.override_help(glossary()))
}

/// Leaves only the common flags in the help of a search, for `-h`.
pub fn shortened(mut program: Command) -> Command {
    for name in SEARCHES {
        let ending = format!("`plimpton {name} --help` has every option, and more examples.");
        program = edit_subcommand(program, name, |search| {
            let hide_if_rare = |flag: Arg| match flag.get_help_heading() {
                Some(_) => flag.hide(true),
                None => flag,
            };
            search.mut_args(hide_if_rare).help_template(SHORT_TEMPLATE).after_help(&ending)
        });
    }
    program
}

/// Unlike `mut_subcommand`, it leaves the commands in their order.
fn edit_subcommand(program: Command, name: &str, edit: impl Fn(Command) -> Command) -> Command {
    program
        .mut_subcommands(|command| if command.get_name() == name { edit(command) } else { command })
}

fn common_first(mut search: Command) -> Command {
    let flags = Vec::from_iter(search.get_arguments().filter(|arg| !arg.is_positional()).cloned());
    for flag in flags {
        let id = flag.get_id();
        // Headings come in the order of their first flags, and `mut_arg` moves a flag to the end.
        if let Some(place) = COMMON.iter().position(|common| id == common) {
            search = search.mut_arg(id, |flag| flag.help_heading(None).display_order(place));
        } else if flag.get_help_heading().is_none() {
            search = search.mut_arg(id, |flag| flag.help_heading("More options"));
        }
    }
    search
}
