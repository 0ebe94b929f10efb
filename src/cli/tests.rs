//! Each list in the manual that mirrors one in the code is equal to it.

use std::collections::BTreeSet;
use std::fs;

use clap::CommandFactory;

use super::Cli;
use crate::condition::angle;
use crate::condition::names::{Call, Quantity};
use crate::figure::plot::cloud::View;
use crate::figure::squares::Figure;
use crate::formats::write::cell::Cell;
use crate::formats::write::format::FORMATS;
use crate::named::Named;
use crate::pages::request::Key;
use crate::sql::functions::{FUNCTIONS, SUM};
use crate::worksheet::Sought;

type Names = BTreeSet<String>;

fn names(items: impl IntoIterator<Item = impl ToString>) -> Names {
    items.into_iter().map(|item| item.to_string()).collect()
}

/// The text under a heading of the second level.
fn section(page: &str, heading: &str) -> String {
    let text =
        fs::read_to_string(format!("{}/docs/{page}.md", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let (_, rest) = text.split_once(&format!("\n## {heading}\n")).expect(heading);
    rest.split("\n## ").next().unwrap().to_owned()
}

/// The cells of each row, in every table whose first heading is this.
fn rows<'a>(section: &'a str, heading: &str) -> Vec<Vec<&'a str>> {
    let tables =
        section.split("\n\n").filter(|it| it.trim().starts_with(&format!("| {heading} |")));
    let lines = tables.flat_map(|table| table.trim().lines().skip(2));
    lines.map(|line| line.trim_matches('|').split(" | ").collect()).collect()
}

/// The first word of each piece of code in a cell.
fn words(cell: &str) -> impl Iterator<Item = &str> {
    cell.split('`').skip(1).step_by(2).filter_map(|code| code.split([' ', '(', '=']).next())
}

/// Those of one column of the tables with this first heading.
fn listed(page: &str, heading: &str, table: &str, column: usize) -> Names {
    names(rows(&section(page, heading), table).iter().flat_map(|row| words(row[column])))
}

#[test]
fn the_manual_has_each_command_with_just_its_options() {
    let program = Cli::command();
    let commands = Vec::from_iter(program.get_subcommands().filter(|it| !it.is_hide_set()));
    let command_names = names(commands.iter().map(|command| command.get_name()));
    assert_eq!(listed("commands", "The commands", "command", 0), command_names);

    let shared = section("commands", "Options that commands share");
    for command in commands {
        let name = command.get_name();
        let mut documented = listed("commands", name, "option", 0);
        // plot has the tables of find that say which triples are wanted.
        if name == "find" || name == "plot" {
            documented.extend(listed("commands", "find", "filter", 0));
            documented.extend(listed("commands", "find", "search option", 0));
        }
        for row in rows(&shared, "option") {
            if words(row[1]).any(|word| word == name) {
                documented.extend(names(words(row[0])));
            }
        }
        documented.retain(|option| option.starts_with("--"));
        let options = command.get_arguments().filter_map(|argument| argument.get_long());
        assert_eq!(documented, names(options.map(|option| format!("--{option}"))), "{name}");
    }
}

#[test]
fn the_manual_has_the_names_and_functions_of_a_condition() {
    let quantities = Quantity::all().flat_map(Quantity::names).chain([&angle::NAME]);
    assert_eq!(listed("conditions", "The language", "names", 0), names(quantities));
    assert_eq!(listed("conditions", "The language", "function", 0), names(Call::names()));
}

#[test]
fn the_manual_has_the_functions_of_sql() {
    let functions = FUNCTIONS.iter().map(|function| function.name).chain([SUM]);
    assert_eq!(listed("sql", "Functions", "function", 0), names(functions));
}

#[test]
fn the_manual_has_the_columns_and_formats() {
    let columns = Cell::named().map(|cell| cell.name());
    assert_eq!(listed("commands", "Columns", "column", 0), names(columns));
    let formats = FORMATS.iter().flat_map(|format| format.names);
    let [usual, others] = [0, 1].map(|column| listed("commands", "Formats", "format", column));
    assert_eq!(&usual | &others, names(formats));
}

#[test]
fn the_manual_has_each_choice_that_is_made_by_name() {
    fn all<T: Named>() -> Names {
        names(T::ALL.iter().map(|entry| entry.name))
    }
    assert_eq!(listed("commands", "draw", "figure", 0), all::<Figure>());
    assert_eq!(listed("commands", "plot", "view", 0), all::<View>());
    assert_eq!(listed("commands", "worksheet", "side", 0), all::<Sought>());
    assert_eq!(listed("web", "Links", "name", 0), all::<Key>());
}
