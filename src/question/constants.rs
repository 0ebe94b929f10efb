//! Constants like `2^2+3` among the sides that someone types.

use crate::clock::Clock;
use crate::condition::{constant, is_calculation};
use crate::error::{ErrorKind, Result};
use crate::formats::read::choose::only_triple;
use crate::formats::read::row::{Kind, Row, SPACE, digit_runs};
use crate::math::notation::{TIMES, is_raised};

/// The words with each constant worked out. An equation stays as it is, and so does a triple that
/// has only dashes or slashes between its sides.
pub fn worked_out(words: &[String], clock: &Clock) -> Result<Vec<String>> {
    let text = words.join(" ");
    let text = text.trim().trim_start_matches("is ").trim_end_matches('?');
    let calculates = surely_calculates(text);
    let apart: Vec<_> = words.iter().map(|word| word.trim_end_matches(',')).collect();
    let choices = match calculates {
        _ if text.contains('=') => Vec::new(),
        true => vec![apart, items(text), text.split_whitespace().collect()],
        false
            if words.len() > 1
                && only_triple(&Row::new(0, Kind::Data, SPACE).with(words)).is_err() =>
        {
            vec![apart]
        }
        false => Vec::new(),
    };
    for choice in choices.into_iter().filter(|choice| choice.len() <= 3) {
        let value = |item: &&str| {
            let value = constant(item, clock)?;
            Ok(if is_calculation(item) { value.to_string() } else { (*item).to_owned() })
        };
        match choice.iter().map(value).collect::<Result<Vec<_>>>() {
            Err(error) if error.kind() == ErrorKind::Invalid || !calculates => {}
            values => return values,
        }
    }
    Ok(words.to_vec())
}

/// Whether the text has an operator or a function that cannot just stand between two sides, as
/// those of `3-4-5`, `3/4/5` and `3 × 4 × 5` do.
pub fn surely_calculates(text: &str) -> bool {
    let is_call = |(at, _): (usize, &str)| text[..at].ends_with(char::is_alphabetic);
    let is_dimensions = text.matches(TIMES).count() == 2 && digit_runs(text) == 3;
    text.contains(['+', '*', '^', '%'])
        || text.contains(is_raised)
        || text.contains(TIMES) && !is_dimensions
        || text.match_indices('(').any(is_call)
}

/// The items of `a, b` or `(a, b)`. A comma within further brackets separates nothing.
pub fn items(text: &str) -> Vec<&str> {
    let split = |text| {
        let mut depth = 0;
        let is_gap = move |c: char| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            c == ',' && depth == 0
        };
        str::split(text, is_gap).map(str::trim).collect::<Vec<_>>()
    };
    let inner = text.trim().strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']']));
    match (split(text), inner.map(split)) {
        (outer, Some(inner)) if inner.len() > 1 && (outer.len() == 1 || text.contains('[')) => {
            inner
        }
        (outer, _) => outer,
    }
}
