//! The commands and flags that people guess at, and what to tell them.

use clap::error::{ContextKind, ErrorKind};

use super::database::shell_word;
use super::options::natural;
use crate::wording::one_line;

/// Words that are taken for commands, with their hints.
#[rustfmt::skip]
const COMMANDS: &[(&[&str], &str)] = &[
    (
        &["list", "ls", "all", "show", "print", "search", "filter", "generate", "gen", "get", "triples"],
        "to list triples, write `plimpton find --z ..100`, or in words `plimpton \"hypotenuse up to 100\"`",
    ),
    (&["count", "number", "total"], "to count triples, write `plimpton find --z ..100 --count`"),
    (&["random", "sample"], "for triples at random, write `plimpton find --z ..100 --sample 5`"),
    (&["check", "test", "lookup", "locate", "solve", "ask"], "to look up sides, write `plimpton where 3 4 5`"),
    (&["create", "init", "make", "new"], "to make a catalogue, write `plimpton build`"),
    (&["query", "select"], "to run SQL, write `plimpton sql \"SELECT * FROM all_triples LIMIT 5\"`"),
    (&["graph", "chart", "picture"], "`plimpton plot` draws many triples, and `plimpton draw` draws one"),
    (&["table", "save", "dump", "csv"], "to write a file, give -o, as in `plimpton find --z ..100 -o triples.csv`"),
    (&["quiz", "sheet", "problems", "exercises", "homework"], "`plimpton worksheet` makes problems to print"),
    (&["status", "stats"], "`plimpton info` describes the catalogue"),
    (&["version"], "write `plimpton --version`"),
];

const SEARCHES: &[&str] = &["find", "plot"];
const RANGES: &[&str] = &["build", "export"];
const TABLES: &[&str] = &["find", "where", "at", "sql", "export"];

/// Flags that some commands do not have, without their dashes, and the hints for them.
#[rustfmt::skip]
const FLAGS: &[(&[&str], &[&str], &str)] = &[
    (SEARCHES, &["random", "rand", "shuffle"], "for triples at random, give --sample and a bound, as in --z ..100 --sample 12"),
    (&["find", "plot", "worksheet"], &["primitive", "primitives", "primitive-only"], "the triples are primitive unless you give --multiples, so leave this out"),
    (SEARCHES, &["all", "non-primitive", "nonprimitive", "scaled"], "--multiples includes the triples that are not primitive"),
    (SEARCHES, &["max", "min", "from", "to", "up-to", "upto", "under", "below", "above", "range"], "give a range to what you want to bound, as in --z ..100 or --perimeter 50..200"),
    (SEARCHES, &["n", "first", "top", "head", "number", "num"], "--limit K stops after K triples, and --major gives the paper's N"),
    (SEARCHES, &["last", "desc", "descending"], "--reverse gives the opposite order, and --limit K then takes the last K"),
    (SEARCHES, &["skip", "start", "nth"], "--offset K skips the first K triples"),
    (SEARCHES, &["order", "order-by", "sort-by", "by"], "--sort chooses the order, as in --sort z"),
    (SEARCHES, &["where", "filter", "condition", "if"], "a condition needs no option, as in `plimpton find \"x + y < 100\"`"),
    (SEARCHES, &["legs", "sides"], "give the option once for each, as in --leg 20 --leg 21 or --side 20 --side 29"),
    (SEARCHES, &["radius", "r"], "--inradius is the radius of the inscribed circle"),
    (&["find", "at"], &["columns", "cols", "select", "show"], "--fields chooses the columns, as in --fields a,b,c"),
    (TABLES, &["csv", "tsv", "json", "jsonl", "markdown", "latex", "parquet"], "choose the format with --format, as in --format csv"),
    (&["find", "at", "sql", "export", "plot", "draw", "worksheet"], &["file", "out", "save"], "-o FILE writes to a file"),
    (RANGES, &["max", "up-to", "upto", "limit", "count", "n", "size", "major"], "--to gives the last N, as in --to 1000"),
    (&["worksheet"], &["count", "number", "n", "limit", "sample", "questions"], "--problems says how many, as in --problems 20"),
    (&["worksheet"], &["side", "unknown", "missing", "solve"], "--find chooses the side, as in --find hypotenuse"),
    (&["worksheet"], &["z", "c", "hypotenuse", "max"], "put the bound in the question, as in `plimpton worksheet \"c <= 50\"`"),
    (&["build"], &["z", "max-z", "hypotenuse"], "--cover-z Z stores every triple with a hypotenuse up to Z"),
    (&["build"], &["o", "output", "out", "file"], "--db FILE names the catalogue"),
    (&["export"], &["z", "max-z", "fields", "multiples", "sort"], "export writes the paper's table; for any other, write `plimpton find --z ..100 -o triples.csv`"),
];

pub fn is_guessed_command(word: &str) -> bool {
    for_command(word).is_some()
}

fn for_command(word: &str) -> Option<&'static str> {
    let word = word.to_lowercase();
    COMMANDS.iter().find(|(words, _)| words.contains(&word.as_str())).map(|(_, hint)| *hint)
}

/// The hint for what clap refused, after this command.
pub fn hint(reply: &clap::Error, command: Option<&str>, program: &clap::Command) -> Option<String> {
    let command = command.filter(|name| program.find_subcommand(name).is_some());
    let refused = |kind| reply.get(kind).map(ToString::to_string);
    match reply.kind() {
        ErrorKind::InvalidSubcommand => {
            match for_command(&refused(ContextKind::InvalidSubcommand)?) {
                Some(hint) => Some(hint.to_owned()),
                None if reply.get(ContextKind::SuggestedSubcommand).is_some() => None,
                None => Some(
                    "to ask a question, write `plimpton 3 4 5` or `plimpton \"hypotenuse 65\"`"
                        .into(),
                ),
            }
        }
        ErrorKind::UnknownArgument => {
            let word = refused(ContextKind::InvalidArg)?;
            match word.starts_with('-') {
                true => for_flag(
                    word.trim_start_matches('-'),
                    command,
                    program.find_subcommand("find")?,
                ),
                false => Some(for_stray_word(&word, command)),
            }
        }
        _ => None,
    }
}

fn for_flag(flag: &str, command: Option<&str>, find: &clap::Command) -> Option<String> {
    let name = flag.to_lowercase().replace('_', "-");
    let is_of_find = find.get_arguments().any(|arg| {
        arg.get_long() == Some(flag) || arg.get_all_aliases().is_some_and(|all| all.contains(&flag))
    });
    match command {
        None if is_of_find => {
            Some(format!("put a command first, as in `plimpton find --{flag} …`"))
        }
        Some("where") if is_of_find => Some(format!(
            "--{flag} is an option of `find`; ask without it to see the `find` command for your question"
        )),
        _ => {
            let (command, name) = (command?, name.as_str());
            let guess = FLAGS
                .iter()
                .find(|(commands, flags, _)| commands.contains(&command) && flags.contains(&name));
            guess.map(|(.., hint)| (*hint).to_owned())
        }
    }
}

/// The hint for a word that is no flag, and has no place.
fn for_stray_word(word: &str, command: Option<&str>) -> String {
    let is_number = natural(word).is_ok();
    let is_table = [".csv", ".tsv", ".md", ".tex", ".txt", ".json", ".jsonl"]
        .iter()
        .any(|it| word.ends_with(it));
    let (command, flag) = match command {
        Some(command @ ("build" | "export")) if is_number => (command, "--to"),
        Some(command @ "export") if word.ends_with(".db") => (command, "--db"),
        Some(command @ "export") => (command, "-o"),
        Some(command @ "verify") if is_table => (command, "--table"),
        Some(command @ ("build" | "info" | "verify")) => (command, "--db"),
        _ => {
            return "three sides or a question in words go after `where`, as in `plimpton where 3 4 5`; \
                    a condition or a list with spaces goes in straight quotes, as in \"a, b, c\""
                .into();
        }
    };
    format!(
        "put {flag} before it: `plimpton {command} {flag} {}`",
        shell_word(&one_line(word, 200))
    )
}
