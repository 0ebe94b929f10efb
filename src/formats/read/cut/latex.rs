//! LaTeX: the text between its commands, cut at `&` and `\\`.

use super::markup::Gatherer;
use crate::error::Result;
use crate::formats::read::row::Rows;

/// Commands whose first arguments in braces are no text, and how many those are.
#[rustfmt::skip]
const SETTINGS: [(&str, usize); 24] = [
    ("cline", 1), ("cmidrule", 1), ("specialrule", 3), ("rule", 2), ("noalign", 1), ("caption", 1),
    ("multicolumn", 2), ("multirow", 2), ("color", 1), ("textcolor", 1), ("rowcolor", 1),
    ("cellcolor", 1), ("hspace", 1), ("vspace", 1), ("phantom", 1), ("hphantom", 1), ("label", 1),
    ("ref", 1), ("cite", 1), ("footnote", 1), ("usepackage", 1), ("setlength", 2),
    ("definecolor", 3), ("renewcommand", 2),
];

/// Before three digits, these part thousands. Spaces around them mean nothing.
const THOUSANDS: [&str; 4] = ["\\,", "{,}", ",\\!", "\\thinspace"];

/// Whether a line is LaTeX.
pub fn starts(line: &str) -> bool {
    let is_command = |rest: &str| rest.starts_with(|c: char| c.is_ascii_alphabetic() || c == '[');
    line.contains('\\')
        && (line.trim_start().strip_prefix('\\').is_some_and(is_command)
            || line.contains("\\begin{")
            || line.contains('&') && line.contains("\\\\"))
}

pub fn cut(line: u64, mut rest: &str, page: &mut Gatherer, rows: &mut dyn Rows) -> Result<()> {
    while let Some(first) = rest.chars().next() {
        let after_mark = |mark| rest.trim_start().strip_prefix(mark).map(str::trim_start);
        if page.ends_in_digit()
            && let Some(after) = THOUSANDS.into_iter().find_map(after_mark)
            && after.bytes().take_while(u8::is_ascii_digit).count() == 3
        {
            rest = after;
            continue;
        }
        let (text, after) = rest.split_at(first.len_utf8());
        rest = after;
        match first {
            '%' => break,
            '{' | '}' | '$' => {}
            '~' => page.add(line, " ")?,
            '&' => page.next_cell(),
            '\\' => rest = command(line, rest, page, rows)?,
            _ => page.add(line, text)?,
        }
    }
    if page.depth == 0 { page.end_row(rows) } else { page.add(line, " ") }
}

/// Obeys the command whose name starts `text`, and returns what follows it.
fn command<'a>(
    line: u64,
    text: &'a str,
    page: &mut Gatherer,
    rows: &mut dyn Rows,
) -> Result<&'a str> {
    let letters = text.bytes().take_while(u8::is_ascii_alphabetic).count();
    let (name, mut rest) = text.split_at(text.ceil_char_boundary(letters.max(1)));
    match name {
        "\\" | "cr" | "tabularnewline" | "addlinespace" => {
            if page.depth > 0 {
                page.start_cells();
            }
            page.end_row(rows)?;
            // What follows at once in brackets is a length.
            rest = rest.trim_start_matches('*');
            rest = argument(rest, '[', ']')
                .filter(|_| rest.starts_with('['))
                .map_or(rest, |(_, rest)| rest);
        }
        "begin" | "end" => {
            let Some((environment, after)) = argument(rest, '{', '}') else { return Ok(rest) };
            rest = after;
            page.is_document |= environment == "document";
            let has_columns = ["tabu", "array", "longtable", "tblr"]
                .iter()
                .any(|kind| environment.contains(kind));
            if has_columns || environment.contains("matrix") {
                page.end_row(rows)?;
                page.depth =
                    if name == "end" { page.depth.saturating_sub(1) } else { page.depth + 1 };
            }
            if has_columns && name == "begin" {
                rest = skip_arguments(rest, if environment.ends_with(['x', '*']) { 2 } else { 1 });
            }
        }
        "documentclass" => (page.is_document, rest) = (true, skip_arguments(rest, 1)),
        "times" | "cdot" => page.add(line, "×")?,
        "{" | "}" | "_" => page.add(line, name)?,
        "!" => {}
        _ => match SETTINGS.iter().find(|(setting, _)| *setting == name) {
            Some(&(_, count)) => rest = skip_arguments(rest.trim_start_matches('*'), count),
            None => page.add(line, " ")?,
        },
    }
    Ok(rest)
}

/// Passes over so many arguments in braces, and the optional ones before each.
fn skip_arguments(mut rest: &str, count: usize) -> &str {
    for _ in 0..count {
        for (open, close) in [('[', ']'), ('(', ')'), ('{', '}')] {
            rest = argument(rest, open, close).map_or(rest, |(_, rest)| rest);
        }
    }
    rest
}

/// What stands between the brackets that start `text`, and what follows them.
fn argument(text: &str, open: char, close: char) -> Option<(&str, &str)> {
    let (inside, mut depth) = (text.trim_start().strip_prefix(open)?, 1);
    let end = inside.find(|character| {
        depth += i32::from(character == open) - i32::from(character == close);
        depth == 0
    })?;
    Some((&inside[..end], &inside[end + 1..]))
}
