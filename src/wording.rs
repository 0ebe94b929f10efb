//! Numbers and users' text as they appear in messages.

use std::fmt::Display;

/// `1234567` as `1,234,567`.
pub fn grouped(number: impl Display) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 row`, `2,000 rows`.
pub fn counted(count: impl Display, noun: &str) -> String {
    let count = grouped(count);
    let plural = if count == "1" { "" } else { "s" };
    format!("{count} {noun}{plural}")
}

/// The number in full if it has at most `longest` digits, else its two ends and its length.
pub fn shortened(number: impl Display, longest: usize) -> String {
    let digits = number.to_string();
    let length = digits.len();
    if length <= longest {
        return digits;
    }
    format!("{}…{} ({} digits)", &digits[..4], &digits[length - 4..], grouped(length))
}

/// A number short enough for a one-line message.
pub fn brief(number: impl Display) -> String {
    shortened(number, 50)
}

/// Users' text, cut short, and without characters that could steer a terminal.
pub fn one_line(text: &str, longest: usize) -> String {
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let more = text.chars().nth(longest).map(|_| '…');
    text.chars().take(longest).map(printable).chain(more).collect()
}

/// The same, in quotes.
pub fn quoted(text: &str) -> String {
    format!("'{}'", one_line(text, 60))
}

/// A size in decimal units, as `825.3 MB`.
pub fn bytes(size: u64) -> String {
    let units = [(4, "TB"), (3, "GB"), (2, "MB"), (1, "kB")];
    for (unit, name) in units.map(|(power, name)| (1000u64.pow(power), name)) {
        if size >= unit {
            return format!("{}.{} {name}", size / unit, size % unit / (unit / 10));
        }
    }
    counted(size, "byte")
}

/// The items, separated by commas.
pub fn listed(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// A number with commas between its thousands, or cut short if it is long.
pub fn readable(number: impl Display) -> String {
    let digits = number.to_string();
    if digits.len() <= 18 { grouped(digits) } else { brief(digits) }
}
