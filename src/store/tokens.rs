//! The words of a statement in a file's schema.
//!
//! SQLite has parsed it already, so splitting is enough, and a crate that parses would only add ways
//! to disagree with SQLite.

use std::iter;
use std::ops::Range;

/// Where each token is. Spaces and comments are left out.
pub fn spans(sql: &str) -> impl Iterator<Item = Range<usize>> {
    let is_word = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..);
    let past = move |from: usize, end: &str| {
        sql[from..].find(end).map_or(sql.len(), |at| from + at + end.len())
    };
    let mut next = 0;
    iter::from_fn(move || {
        loop {
            let (start, rest) = (next, &sql.as_bytes()[next..]);
            let (end, is_token) = match *rest {
                [] => return None,
                [b'-', b'-', ..] => (past(start, "\n"), false),
                [b'/', b'*', ..] => (past(start + 2, "*/"), false),
                [b'[', ..] => (past(start, "]"), true),
                [b'"' | b'\'' | b'`', ..] => {
                    // A doubled quote stands for one.
                    let (quote, mut end) = (&sql[start..=start], start);
                    while sql[end..].starts_with(quote) {
                        end = past(end + 1, quote);
                    }
                    (end, true)
                }
                [byte, ..] if is_word(byte) => {
                    (start + rest.iter().take_while(|&&byte| is_word(byte)).count(), true)
                }
                [byte, ..] => (start + 1, !byte.is_ascii_whitespace()),
            };
            next = end;
            if is_token {
                return Some(start..end);
            }
        }
    })
}

/// The tokens as SQLite compares them: names lose their quotes and their ASCII case.
pub fn words(sql: &str) -> Vec<String> {
    let word = |token: &str| match token.as_bytes() {
        [b'\'', ..] => token.to_owned(),
        [b'"' | b'`' | b'[', .., b'"' | b'`' | b']'] => {
            token[1..token.len() - 1].to_ascii_lowercase()
        }
        _ => token.to_ascii_lowercase(),
    };
    spans(sql).map(|span| word(&sql[span])).collect()
}

/// The statement, with `name` for the token after the first `keyword`.
pub fn with_name_after(sql: &str, keyword: &str, name: &str) -> String {
    let mut rest = spans(sql).skip_while(|span| !sql[span.clone()].eq_ignore_ascii_case(keyword));
    let Some(mut old) = rest.nth(1) else { return sql.to_owned() };
    // The name may have its schema in front.
    if rest.next().is_some_and(|span| &sql[span] == ".") {
        old.end = rest.next().map_or(old.end, |span| span.end);
    }
    format!("{}{name}{}", &sql[..old.start], &sql[old.end..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spelling_does_not_matter_but_text_does() {
        let spelt = "create /* é */ INDEX [A b] -- on\n ON\"T\"(`x`, 'It''s -- é')";
        assert_eq!(
            words(spelt),
            ["create", "index", "a b", "on", "t", "(", "x", ",", "'It''s -- é'", ")"]
        );
    }

    #[test]
    fn only_the_name_is_replaced() {
        let sql = r#"CREATE TRIGGER "on ""a""" INSTEAD OF DELETE on main . v BEGIN SELECT v; END"#;
        let renamed = with_name_after(&with_name_after(sql, "on", "w"), "trigger", "b");
        assert_eq!(renamed, "CREATE TRIGGER b INSTEAD OF DELETE on w BEGIN SELECT v; END");
    }
}
