//! What a user probably meant, where the text is not of the language.

use super::names::{Call, Quantity};
use crate::wording::{listed, quoted};

/// Words that people bring from the paper, the flags and other languages, with their remedies.
const FALSE_FRIENDS: &[(&[&str], &str)] = &[
    (&["n"], "write minor for the paper's n, N for its N, or euclid_n for Euclid's n"),
    (&["m"], "write euclid_m for Euclid's m"),
    (&["euclid"], "write euclid_m or euclid_n"),
    (&["L"], "write l, or gnomon_side for the paper's L"),
    (&["A"], "write area, or a for the shorter leg"),
    (&["legs"], "write a and b, or leg for either one"),
    (&["sides"], "write a, b and c, or side for any one"),
    (
        &["row"],
        "row can only be shown, as a column by itself; to choose rows, give an offset and a limit",
    ),
    (&["sqrt"], "write isqrt, which rounds down, or is_square"),
    (&["floor", "int", "trunc"], "write //, which divides and rounds down, as in 100*a // c"),
    (&["pow", "power"], "write ^, as in x^2"),
    (&["mod"], "write %, as in z % 4"),
    (&["sum"], "write +, as in x + y, or digit_sum for the sum of a number's digits"),
    (&["odd", "even", "is_odd", "is_even"], "write x % 2 = 1 for odd, and x % 2 = 0 for even"),
    (
        &["sin", "cos", "tan"],
        "write a ratio of sides: a/c, b/c and a/b are the sine, cosine and tangent of the smallest angle, which is called angle",
    ),
];

/// The remedy for a word that is known to mislead, or that is nearly a name.
pub fn for_word(typed: &str) -> Option<String> {
    if let Some((_, remedy)) = FALSE_FRIENDS.iter().find(|(words, _)| words.contains(&typed)) {
        return Some((*remedy).to_owned());
    }
    let word = typed.to_lowercase();
    let is_part =
        |name: &&str| word.len() > 2 && (name.starts_with(&word) || name.ends_with(&word));
    // One wrong letter in three makes another word, as sin is to min.
    let is_misspelt = |name: &&str| 4 * strsim::damerau_levenshtein(name, &word) <= word.len();
    let names = || {
        let quantities = Quantity::with_one_value().flat_map(Quantity::names).copied();
        quantities.chain(Call::names())
    };
    let meant = names().find(is_misspelt).or_else(|| names().find(is_part))?;
    Some(format!("write {meant}"))
}

pub fn all_names() -> String {
    let names = listed(Quantity::with_one_value().map(Quantity::name));
    format!("the names are a, b, c, leg, side, {names}, and a product needs *, as in a*b")
}

pub fn all_functions() -> String {
    format!("the functions are {}", listed(Call::names()))
}

/// The remedy for words that follow a whole value, `subject`, as they might in English or in a
/// book. `words` are the next few, in lower case.
pub fn after_value(subject: &str, words: &[&str]) -> Option<String> {
    Some(match words {
        ["mod", ..] => "write % for a remainder, as in z % 4".to_owned(),
        ["(", "mod", ..] => "write % for a remainder, as in z % 4 = 1".to_owned(),
        ["divides", ..] => DIVIDES.to_owned(),
        ["is", rest @ ..] => {
            let is_negated = rest.first() == Some(&"not");
            let property = rest.iter().find(|word| !["not", "a", "an"].contains(word));
            let (not, equals) = if is_negated { ("not ", "!=") } else { ("", "=") };
            match property.copied().unwrap_or_default() {
                "odd" => format!("write {subject} % 2 {equals} 1"),
                "even" => format!("write {subject} % 2 {equals} 0"),
                "divisible" | "multiple" => format!("write %, as in {subject} % 5 {equals} 0"),
                "between" | "in" => "leave out the word is".to_owned(),
                word if Call::named(&format!("is_{word}")).is_some() => {
                    format!("write {not}is_{word}({subject})")
                }
                _ => format!("write a comparison, as in {subject} {equals} 5 or {subject} < 5"),
            }
        }
        _ => return None,
    })
}

const DIVIDES: &str = "for \"5 divides x\" write x % 5 = 0";

/// The remedy for two operators in a row, where they are one operator typed backwards.
pub fn for_operators(first: &str, second: &str) -> Option<String> {
    let meant = match (first, second) {
        ("=", "<") => "<=",
        ("=", ">") => ">=",
        (">", "<") => "!=",
        _ => return None,
    };
    Some(format!("{first}{second} is no operator; write {meant}"))
}

/// The complaint about a character that is not of the language.
pub fn for_character(character: char, follows_in: bool) -> String {
    let remedy = match character {
        '&' => "write and",
        '|' | '∣' => {
            &format!("{DIVIDES}, for either of two conditions write or, and for |x| write abs(x)")
        }
        '!' | '~' => "write not, or != for unequal",
        '[' if follows_in => {
            "for a range write z between 10 and 100, and for a list of values z in (5, 13)"
        }
        '[' | ']' | '{' | '}' => "use round brackets",
        '\'' | '"' => "a number of any size needs no quotes",
        '√' => "write isqrt(…)",
        '≡' => "write % for a remainder, as in z % 4 = 1",
        _ => "the operators are + - * / // % ^ = != < <= > >=",
    };
    format!("{} has no meaning here; {remedy}", quoted(&character.to_string()))
}
