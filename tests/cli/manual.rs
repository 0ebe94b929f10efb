//! Every `plimpton` and SQL example in the README, the docs and `--help` is run.

use std::fs;
use std::io::Read;

use crate::sandbox::{Sandbox, project_file};

fn pages() -> Vec<String> {
    let docs = fs::read_dir(project_file("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = docs.filter(|path| path.is_file()).chain([project_file("README.md")]);
    paths.map(|path| fs::read_to_string(path).unwrap()).collect()
}

/// The contents of the code blocks in one language.
fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// What a terminal would show: both streams, in order.
fn transcript(sandbox: &Sandbox, arguments: &str) -> String {
    let (mut reader, writer) = std::io::pipe().unwrap();
    let mut child = sandbox
        .command(arguments)
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .spawn()
        .unwrap();
    let mut shown = String::new();
    reader.read_to_string(&mut shown).unwrap();
    child.wait().unwrap();
    shown
}

/// Whether the output is as documented, where a line `…` stands for any number of lines.
fn matches(documented: &[&str], shown: &[&str]) -> bool {
    let untimed = |line: &str| {
        line.ends_with(" s.").then(|| Some(line.rsplit_once(" in ")?.0.to_owned())).flatten()
    };
    match (documented, shown) {
        (["…", rest @ ..], _) => {
            (0..=shown.len()).any(|skipped| matches(rest, &shown[skipped..]))
        }
        ([a, rest @ ..], [b, more @ ..]) => {
            (a == b || untimed(a).is_some() && untimed(a) == untimed(b)) && matches(rest, more)
        }
        _ => documented.is_empty() && shown.is_empty(),
    }
}

#[test]
fn console_examples_print_what_the_page_shows() {
    let mut count = 0;
    for page in pages() {
        // The README's reader has run its first command.
        let is_built = page.contains("cargo run --release -- build");
        let sandbox = if is_built { Sandbox::built("") } else { Sandbox::new() };
        for example in blocks(&page, "console").flat_map(|block| block.split("$ plimpton ").skip(1))
        {
            let lines: Vec<_> = example.trim_end().lines().collect();
            let shown = transcript(&sandbox, lines[0]);
            assert!(
                matches(&lines[1..], &shown.lines().collect::<Vec<_>>()),
                "plimpton {}\n{shown}",
                lines[0]
            );
            count += 1;
        }
        // A figure that a page's example draws is the one that the docs keep.
        for name in sandbox.files().iter().filter(|name| name.ends_with(".svg")) {
            assert!(
                sandbox.read(name) == fs::read(project_file("docs/figures").join(name)).unwrap(),
                "{name} is stale"
            );
        }
    }
    assert!(count >= 20, "only {count} examples were found");
}

#[test]
fn sql_recipes_give_the_rows_that_follow_them() {
    let (sandbox, pages) = (Sandbox::built("--to 2000"), pages());
    let recipes: Vec<_> = pages.iter().flat_map(|page| blocks(page, "sql")).collect();
    for recipe in &recipes {
        let statements = recipe.split_inclusive(';').filter(|sql| sql.ends_with(';'));
        let run = |sql: &str| match sql.trim_start().starts_with("SELECT") {
            true => {
                let table = sandbox.feed("sql - --format tsv", sql).ok();
                table.lines().skip(1).map(|row| row.replace('\t', "|")).collect()
            }
            false => sandbox.sql(sql),
        };
        let rows: Vec<_> = statements.flat_map(run).collect();
        let documented: Vec<_> =
            recipe.lines().filter_map(|line| line.strip_prefix("-- ")).collect();
        assert!(!rows.is_empty() && rows == documented, "{recipe}gave {rows:#?}");
    }
    assert!(recipes.len() >= 10);
}

#[test]
fn every_commands_help_ends_with_examples_that_work() {
    let sandbox = Sandbox::new();
    let overview = sandbox.run("").says(0, "Start here").stdout;
    let listing =
        overview.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let commands: Vec<_> = listing
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .collect();
    assert_eq!(commands.len(), 14, "{commands:?}");
    for command in commands.into_iter().filter(|command| *command != "help") {
        let help = sandbox.run(&format!("{command} --help")).ok();
        for line in help.split("Examples:\n").nth(1).expect(command).lines() {
            let example = line.trim().split("  ").next().unwrap().split(" > ").next().unwrap();
            let run = sandbox.run(example.strip_prefix("plimpton ").expect(line));
            // The paper's table has misprints.
            run.says(i32::from(example.contains("as-printed")), "");
        }
    }
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        Sandbox::new().run(&format!("completions {shell}")).says(0, "gnomon-side");
    }
}
