//! The command line: one file for each command, and a few that they share.

mod answer;
mod at;
mod build;
mod database;
mod destination;
mod draw;
mod exit;
mod explain;
mod export;
mod filters;
mod find;
mod help;
mod info;
mod input;
mod options;
mod output;
mod pager;
mod picture;
mod plot;
mod progress;
mod remedy;
mod screen;
mod search;
mod signals;
mod sql;
mod terminal;
mod verify;
mod verify_table;
mod r#where;
mod where_file;

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::builder::StyledStr;
use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, Parser, Subcommand};

use self::database::Database;
use self::exit::{Exit, Outcome};
use self::terminal::{notice, print, say, stdout};

const START: &str = "\
Start here:
  plimpton where 4961 6480 8161       the address of a triple
  plimpton find --z 1105              the primitive triples with this z
  plimpton find \"x + y < 100\"         those that meet a condition
  plimpton explain 1640.2             its gnomons, step by step
  plimpton plot --z ..5000 -o a.png   the legs of many triples, as points
  plimpton build                      a SQLite catalogue for your own queries

`plimpton help glossary` explains the words and symbols.
`plimpton help COMMAND` ends with examples. Lookups need no catalogue.";

/// Find, explain, draw and catalogue Pythagorean triples, like (3, 4, 5)
#[derive(Parser)]
#[command(name = "plimpton", version, after_help = START, max_term_width = 100)]
struct Cli {
    /// The catalogue [default: $PLIMPTON_DB, else triples.db]
    #[arg(long, global = true, value_name = "FILE", display_order = 100)]
    db: Option<PathBuf>,

    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    Build(build::Arguments),
    Where(r#where::Arguments),
    At(at::Arguments),
    Find(find::Arguments),
    Sql(sql::Arguments),
    Explain(explain::Arguments),
    Draw(draw::Arguments),
    Plot(plot::Arguments),
    Export(export::Arguments),
    Verify(verify::Arguments),
    Info(info::Arguments),
    /// Print a completion script for a shell
    #[command(
        after_help = "Examples:\n  plimpton completions bash > plimpton.bash\n  plimpton completions zsh > _plimpton"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
    // This makes `plimpton help glossary` work.
    #[command(hide = true)]
    Glossary,
}

/// Runs the `plimpton` command on this process's arguments.
pub fn run() -> ExitCode {
    let words = as_meant(std::env::args_os().collect());
    let Cli { db, command } = match parse(&words) {
        Ok(cli) => cli,
        Err(reply) => return exit::conclude(show_reply(&reply)),
    };
    let database = Database::new(db);
    exit::conclude(match command {
        Some(Command::Build(arguments)) => arguments.run(&database),
        Some(Command::Where(arguments)) => arguments.run(&database),
        Some(Command::At(arguments)) => arguments.run(&database),
        Some(Command::Find(arguments)) => arguments.run(&database),
        Some(Command::Sql(arguments)) => arguments.run(&database),
        Some(Command::Explain(arguments)) => arguments.run(&database),
        Some(Command::Draw(arguments)) => arguments.run(&database),
        Some(Command::Plot(arguments)) => arguments.run(&database),
        Some(Command::Export(arguments)) => arguments.run(&database),
        Some(Command::Verify(arguments)) => arguments.run(&database),
        Some(Command::Info(arguments)) => arguments.run(&database),
        Some(Command::Completions { shell }) => completions(shell),
        Some(Command::Glossary) => print_help(&help::glossary().into()),
        None => print_help(&Cli::command().render_help()),
    })
}

/// Arranging the help takes longer than a lookup, so it is done only once help has been asked for.
fn parse(words: &[OsString]) -> Result<Cli, clap::Error> {
    match Cli::try_parse_from(words) {
        Err(reply) if reply.kind() == ErrorKind::DisplayHelp => {
            let mut program = help::arranged(Cli::command());
            if words.iter().any(|word| word == "-h") {
                program = help::shortened(program);
            }
            Err(program.try_get_matches_from(words).err().unwrap_or(reply))
        }
        parsed => parsed,
    }
}

/// Shows what clap has to say in place of running a command: help, the version, or a mistake.
fn show_reply(reply: &clap::Error) -> Outcome {
    if !reply.use_stderr() {
        return print_help(&reply.render());
    }
    say(styled(&reply.render(), console::colors_enabled_stderr()).trim_end());
    if has_stray_word(reply) {
        notice(
            "to look up three sides, write `plimpton where 3 4 5`; a condition or a list with \
             spaces goes in straight quotes, as in \"a, b, c\"",
        );
    }
    Ok(Exit::Trouble)
}

/// Whether the mistake is a word that is no flag and has no place.
fn has_stray_word(reply: &clap::Error) -> bool {
    match reply.kind() {
        ErrorKind::InvalidSubcommand => reply.get(ContextKind::SuggestedSubcommand).is_none(),
        ErrorKind::UnknownArgument => reply
            .get(ContextKind::InvalidArg)
            .is_some_and(|word| !word.to_string().starts_with('-')),
        _ => false,
    }
}

fn print_help(help: &StyledStr) -> Outcome {
    print(styled(help, console::colors_enabled()))?;
    Ok(Exit::Answered)
}

fn styled(text: &StyledStr, has_colours: bool) -> String {
    if has_colours { text.ansi().to_string() } else { text.to_string() }
}

/// Splits a single word like `where is (3, 4, 5)` into `where` and its argument, and
/// keeps a condition like `-x + y = 1` from being taken for a flag.
fn as_meant(mut words: Vec<OsString>) -> Vec<OsString> {
    let is_command = |&index: &usize| {
        !words[index].as_encoded_bytes().starts_with(b"-") && words[index - 1] != "--db"
    };
    let Some(index) = (1..words.len()).find(is_command) else { return words };
    let command = words[index].to_string_lossy().trim().to_owned();
    let (first, rest) = command.split_once(char::is_whitespace).unwrap_or((&command, ""));
    if first.eq_ignore_ascii_case("where") {
        let parts = ["where", rest].into_iter().filter(|part| !part.is_empty());
        words.splice(index..=index, parts.map(OsString::from));
    }
    for word in words.iter_mut().skip(index).filter(|_| ["find", "plot"].contains(&first)) {
        let text = word.to_string_lossy();
        let is_flag = text.starts_with("--") || text.starts_with("-o");
        if text.starts_with('-') && !is_flag && text.contains(['<', '=', '>']) {
            *word = format!(" {text}").into();
        }
    }
    words
}

fn completions(shell: clap_complete::Shell) -> Outcome {
    // Written straight to a closed pipe, the generator would panic.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "plimpton", &mut script);
    stdout().write_all(&script)?;
    Ok(Exit::Answered)
}
