//! Text for people, broken between words to fit a screen.

use textwrap::core::display_width;
use textwrap::{Options, WordSplitter};

/// `start` and then `text`, in lines of which all but the first are indented. Only a word that is
/// longer than a line is broken.
pub fn hanging(start: &str, text: &str, indent: usize, width: usize) -> String {
    let indent = " ".repeat(indent);
    let options = Options::new(width).word_splitter(WordSplitter::NoHyphenation);
    let lines = textwrap::wrap(text, options.initial_indent(start).subsequent_indent(&indent));
    lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

/// The same lines, none of them wider than `width`.
pub fn wrapped(text: &str, width: usize) -> String {
    let (mut result, mut lines) = (String::new(), text.lines().peekable());
    while let Some(line) = lines.next() {
        if let Some(marks) = lines.next_if(|next| is_marks(next)) {
            result += &marked(line, marks, width);
        } else if display_width(line) <= width {
            result += line;
            result.push('\n');
        } else {
            result += &wrapped_line(line, width);
        }
    }
    result
}

/// A line like `  area   4961² = …` goes on under its value, and any other indented line a little
/// further in than it began.
fn wrapped_line(line: &str, width: usize) -> String {
    let text = line.trim_start_matches(' ');
    if let Some((_label, value)) = text.split_once("  ") {
        let (start, value) = line.split_at(line.len() - value.trim_start_matches(' ').len());
        if display_width(start) <= width / 2 {
            return hanging(start, value, display_width(start), width);
        }
    }
    let margin = (line.len() - text.len()).min(width / 2);
    let indent = if margin == 0 { 0 } else { margin + 2 };
    hanging(&line[..margin], text, indent, width)
}

/// Whether this is the `^^^` under the faulty part of a condition.
fn is_marks(line: &str) -> bool {
    line.ends_with('^') && line.trim_start_matches(' ').bytes().all(|byte| byte == b'^')
}

/// A line and its marks are cut at the same places, so that each mark stays under its character.
fn marked(line: &str, marks: &str, width: usize) -> String {
    let [line, marks] = [line, marks].map(|text| Vec::from_iter(text.chars()));
    let mut result = String::new();
    for start in (0..line.len().max(marks.len())).step_by(width.max(1)) {
        for characters in [&line, &marks] {
            let part = String::from_iter(characters.iter().skip(start).take(width));
            if !part.trim().is_empty() {
                result += &part;
                result.push('\n');
            }
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_between_words_and_never_inside_a_flag() {
        assert_eq!(wrapped("give it --near-angle\n\nok\n", 16), "give it\n--near-angle\n\nok\n");
    }

    #[test]
    fn a_value_goes_on_under_itself() {
        assert_eq!(wrapped("  sum  1 + 3 + 5 + 7", 16), "  sum  1 + 3 + 5\n       + 7\n");
        assert_eq!(wrapped("  x = 10 + 20 + 30", 16), "  x = 10 + 20 +\n    30\n");
    }

    #[test]
    fn marks_stay_under_their_characters() {
        let error = "  z < 10 and sin(x)\n             ^^^\n";
        assert_eq!(wrapped(error, 19), error);
        assert_eq!(wrapped(error, 11), "  z < 10 an\nd sin(x)\n  ^^^\n");
    }
}
