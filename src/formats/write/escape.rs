//! Anyone's text as it stands in a cell of each format, where it must stay text.

/// With each control character written out, as `\n`.
pub fn printable(text: &str) -> String {
    let shown = |c: char| if c.is_control() { c.escape_default().collect() } else { c.to_string() };
    text.chars().map(shown).collect()
}

/// What goes between the quotes.
pub fn in_json(text: &str) -> String {
    let quoted = serde_json::Value::from(text).to_string();
    quoted[1..quoted.len() - 1].to_owned()
}

pub fn in_csv(text: &str) -> String {
    in_spreadsheet(text, &[',', ';'])
}

pub fn in_tsv(text: &str) -> String {
    in_spreadsheet(text, &[])
}

/// csv-core cannot tell empty text from NULL, nor guard against formulas.
fn in_spreadsheet(text: &str, separators: &[char]) -> String {
    const FORMULA_MARKS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let is_live = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(FORMULA_MARKS);
    let guard = if is_live { "'" } else { "" };
    match text.contains(separators) || text.is_empty() || text.contains(['\t', '"', '\n', '\r']) {
        true => format!("\"{guard}{}\"", text.replace('"', "\"\"")),
        false => format!("{guard}{text}"),
    }
}

/// A backslash makes any ASCII mark plain. An underscore within a word is plain already.
pub fn in_markdown(text: &str) -> String {
    let text = printable(text);
    let is_in_word = |at: usize| {
        text[..at].ends_with(char::is_alphanumeric)
            && text[at + 1..].starts_with(char::is_alphanumeric)
    };
    let needs_guard = |at, c| "\\`*[]<>|&~$@:{}".contains(c) || c == '_' && !is_in_word(at);
    let guarded = |(at, c)| needs_guard(at, c).then_some('\\').into_iter().chain([c]);
    text.char_indices().flat_map(guarded).collect()
}

pub fn in_latex(text: &str) -> String {
    let plain = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '|' => "\\textbar{}".to_owned(),
        '"' | '`' => format!("\\texttt{{{c}}}"),
        '\'' => "\\textquotesingle{}".to_owned(),
        // These would join the end of the row before, or a neighbour in a ligature.
        '[' | '*' | '-' => format!("{{{c}{{}}}}"),
        _ => c.to_string(),
    };
    printable(text).chars().map(plain).collect()
}
