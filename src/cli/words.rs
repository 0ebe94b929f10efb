//! The words of the command line as they were meant, before clap sees them.

use std::ffi::OsString;

use super::guesses::is_guessed_command;
use crate::question::is_known_word;

/// Where the command stands, if there is one. Only `--db` takes a value before it.
pub fn place_of_command(words: &[OsString]) -> Option<usize> {
    let is_flag = |index: usize| words[index].as_encoded_bytes().starts_with(b"-");
    let mut index = 1;
    while index < words.len() && is_flag(index) {
        index += if words[index] == "--db" { 2 } else { 1 };
    }
    (index < words.len()).then_some(index)
}

/// Splits a single word like `where is (3, 4, 5)` into `where` and its argument, and
/// keeps a condition like `-x + y = 1` from being taken for a flag.
pub fn as_meant(mut words: Vec<OsString>) -> Vec<OsString> {
    let Some(index) = place_of_command(&words) else { return words };
    let command = words[index].to_string_lossy().trim().to_owned();
    let (first, rest) = command.split_once(char::is_whitespace).unwrap_or((&command, ""));
    if first.eq_ignore_ascii_case("where") {
        let parts = ["where", rest].into_iter().filter(|part| !part.is_empty());
        words.splice(index..=index, parts.map(OsString::from));
    }
    for word in
        words.iter_mut().skip(index).filter(|_| ["find", "plot"].contains(&command.as_str()))
    {
        let text = word.to_string_lossy();
        let is_flag = text.starts_with("--") || text.starts_with("-o");
        if text.starts_with('-') && !is_flag && text.contains(['<', '=', '>']) {
            *word = format!(" {text}").into();
        }
    }
    words
}

/// The words with `where` before them, if what stands in place of a command starts a question.
/// A plain word that is not known does so only if a number follows, and it is no slip for a command.
pub fn as_question(words: &[OsString], program: &clap::Command) -> Option<Vec<OsString>> {
    let index = place_of_command(words)?;
    let first = words[index].to_string_lossy();
    if program.find_subcommand(&*first).is_some() || first == "help" {
        return None;
    }
    let has_digit = |word: &OsString| word.as_encoded_bytes().iter().any(u8::is_ascii_digit);
    let typed = first.to_lowercase();
    let is_like_a_command = program.get_subcommands().map(clap::Command::get_name).any(|name| {
        name.starts_with(&typed) || 3 * strsim::damerau_levenshtein(name, &typed) <= name.len()
    });
    let is_question = !first.chars().all(char::is_alphabetic)
        || is_known_word(&first)
        || !is_like_a_command && words[index..].iter().any(has_digit);
    let mut words = words.to_vec();
    words.insert(index, "where".into());
    (is_question && !is_guessed_command(&first)).then_some(words)
}
