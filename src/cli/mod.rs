//! The command line: one file for each command, and a few that they share.

mod answer;
mod asking;
mod at;
mod build;
mod database;
mod destination;
mod document;
mod draw;
mod exit;
mod explain;
mod export;
mod filters;
mod find;
mod guesses;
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
#[cfg(test)]
mod tests;
mod verify;
mod verify_table;
mod r#where;
mod where_file;
mod words;
mod worksheet;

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
use self::words::{as_meant, as_question, place_of_command};

const START: &str = "\
Start here:
  plimpton \"hypotenuse 65\"            a question in ordinary words
  plimpton where 4961 6480 8161       the address of a triple
  plimpton find --z 1105              the primitive triples with this z
  plimpton find \"x + y < 100\"         those that meet a condition
  plimpton explain 1640.2             its gnomons, step by step
  plimpton plot --z ..5000 -o a.png   the legs of many triples, as points
  plimpton worksheet -o sheet.html    problems to print, with an answer key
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
    Worksheet(worksheet::Arguments),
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
    let Cli { db, command } = match parse(&as_meant(std::env::args_os().collect())) {
        Ok(cli) => cli,
        Err(reply) => return exit::conclude(show(&reply)),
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
        Some(Command::Worksheet(arguments)) => arguments.run(&database),
        Some(Command::Export(arguments)) => arguments.run(&database),
        Some(Command::Verify(arguments)) => arguments.run(&database),
        Some(Command::Info(arguments)) => arguments.run(&database),
        Some(Command::Completions { shell }) => completions(shell),
        Some(Command::Glossary) => print_help(&help::glossary().into()),
        None => print_help(&Cli::command().render_help()),
    })
}

/// What clap has to say in place of running a command: help, the version, or a mistake.
struct Reply {
    of_clap: clap::Error,
    hint: Option<String>,
}

fn parse(words: &[OsString]) -> Result<Cli, Reply> {
    let mut reply = match Cli::try_parse_from(words) {
        Ok(cli) => return Ok(cli),
        Err(reply) => reply,
    };
    if reply.kind() == ErrorKind::InvalidSubcommand
        && let Some(words) = as_question(words, &Cli::command())
    {
        return parse(&words);
    }
    if reply.kind() == ErrorKind::DisplayHelp {
        return Err(Reply { of_clap: arranged_help(words).unwrap_or(reply), hint: None });
    }
    let command = place_of_command(words).and_then(|index| words[index].to_str());
    let hint = guesses::hint(&reply, command, &Cli::command());
    if hint.is_some() {
        // clap goes by spelling alone, and would offer --reverse for --random.
        for tip in
            [ContextKind::SuggestedSubcommand, ContextKind::SuggestedArg, ContextKind::Suggested]
        {
            reply.remove(tip);
        }
    }
    Err(Reply { of_clap: reply, hint })
}

/// Arranging the help takes longer than a lookup, so it is done only once help has been asked for.
fn arranged_help(words: &[OsString]) -> Option<clap::Error> {
    let mut program = help::arranged(Cli::command());
    if words.iter().any(|word| word == "-h") {
        program = help::shortened(program);
    }
    program.try_get_matches_from(words).err()
}

fn show(reply: &Reply) -> Outcome {
    let text = reply.of_clap.render();
    if !reply.of_clap.use_stderr() {
        return print_help(&text);
    }
    say(styled(&text, console::colors_enabled_stderr()).trim_end());
    reply.hint.iter().for_each(notice);
    Ok(Exit::Trouble)
}

fn print_help(help: &StyledStr) -> Outcome {
    print(styled(help, console::colors_enabled()))?;
    Ok(Exit::Answered)
}

fn styled(text: &StyledStr, has_colours: bool) -> String {
    if has_colours { text.ansi().to_string() } else { text.to_string() }
}

fn completions(shell: clap_complete::Shell) -> Outcome {
    // Written straight to a closed pipe, the generator would panic.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "plimpton", &mut script);
    stdout().write_all(&script)?;
    Ok(Exit::Answered)
}
