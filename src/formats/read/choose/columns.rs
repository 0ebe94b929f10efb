//! Which of a row's columns are the sides, by the user's selection or by their names.

use std::str::FromStr;

use crate::error::{Error, ErrorKind, Result};
use crate::formats::read::numeral::starts_with_digit;
use crate::math::number::is_digits;
use crate::remedy::Remedy;
use crate::wording::{listed, quoted};

/// The sets of names for the sides, each name in its [`simplified`] form.
const FAMILIES: [[&[&str]; 3]; 3] = [
    [&["x"], &["y"], &["z"]],
    [&["a"], &["b"], &["c"]],
    [
        &["short", "shorter", "width", "odd", "1", "opposite", "base"],
        &["long", "longer", "length", "even", "2", "adjacent", "height"],
        &["diagonal", "hypotenuse", "hyp", "3"],
    ],
];

/// Words that add nothing to a side's name.
const FILLERS: [&str; 2] = ["side", "leg"];

/// Three columns that the user chose, each by its name or its position from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Selection([String; 3]);

impl FromStr for Selection {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts: Vec<_> = text.split(',').map(str::trim).collect();
        let is_valid =
            parts.iter().all(|part| !part.is_empty() && !matches!(part.parse(), Ok(..=0)));
        match &parts.into_iter().map(folded).collect::<Vec<_>>()[..] {
            [a, b, c] if is_valid && a != b && b != c && a != c => {
                Ok(Self([a, b, c].map(Clone::clone)))
            }
            _ => Err(ErrorKind::Invalid.because(
                "give three different columns, by name or by position from 1, like x,y,z or 2,3,4",
            )),
        }
    }
}

impl Selection {
    /// The positions, if no names are needed to know them.
    pub fn positions(&self) -> Option<[usize; 3]> {
        self.find(&[] as &[&str]).ok()?
    }

    /// The error for data that has no columns with its names.
    pub fn not_found(&self) -> Error {
        let names = self.0.iter().filter(|part| !is_digits(part)).map(|name| quoted(name));
        let cause = format!("no header has the columns {}", listed(names));
        ErrorKind::Invalid.because(cause).remedied_by(Remedy::CheckColumns)
    }

    fn find(&self, names: &[impl AsRef<str>]) -> Result<Option<[usize; 3]>> {
        let matching = self.0.each_ref().map(|wanted| match wanted.parse::<usize>() {
            Ok(position @ 1..) => vec![position - 1],
            _ => positions_where(names, |name| folded(name) == *wanted),
        });
        one_of_each(&[matching], names)
    }
}

/// The positions of the three sides among these names, or `None` if they do not name them.
pub fn choose(
    names: &[impl AsRef<str>],
    selection: Option<&Selection>,
) -> Result<Option<[usize; 3]>> {
    if let Some(selection) = selection {
        return selection.find(names);
    }
    let simple: Vec<String> = names.iter().map(|name| simplified(name.as_ref())).collect();
    let named = |side: &[&str]| positions_where(&simple, |name| side.contains(&name));
    let families = FAMILIES.map(|family| family.map(named));
    // Three names from different families, like a, b and hypotenuse, are just as clear.
    let is_named_twice = |side: usize| families.iter().map(|it| it[side].len()).sum::<usize>() > 1;
    let mixed = [families.concat().concat(), positions_where(names, is_filler)].concat();
    let mixed = mixed.try_into().ok().filter(|_| !(0..3).any(is_named_twice));
    Ok(one_of_each(&families, names)?.or(mixed))
}

pub fn names_a_side(name: &str) -> bool {
    FAMILIES.as_flattened().concat().contains(&simplified(name).as_str())
}

/// Whether the name is just "side" or "leg".
pub fn is_filler(name: &str) -> bool {
    FILLERS.iter().any(|filler| name.eq_ignore_ascii_case(filler))
}

fn positions_where(names: &[impl AsRef<str>], test: impl Fn(&str) -> bool) -> Vec<usize> {
    (0..names.len()).filter(|&position| test(names[position].as_ref())).collect()
}

/// The positions of the one family that has all three sides, if it has each just once.
fn one_of_each(
    families: &[[Vec<usize>; 3]],
    names: &[impl AsRef<str>],
) -> Result<Option<[usize; 3]>> {
    let whole = families.iter().filter(|family| family.iter().all(|side| !side.is_empty()));
    match whole.flatten().flatten().copied().collect::<Vec<_>>()[..] {
        [] => Ok(None),
        [a, b, c] => Ok(Some([a, b, c])),
        ref rivals => {
            let names = rivals.iter().take(9).filter_map(|&position| names.get(position));
            let names = listed(names.map(|name| quoted(name.as_ref())));
            let cause = format!("it is ambiguous which of {names} are the sides");
            Err(ErrorKind::Invalid.because(cause).remedied_by(Remedy::ChooseColumns))
        }
    }
}

/// A name without case or decoration: `**Short_Side**` gives `short side`.
pub fn folded(name: &str) -> String {
    words(name).collect::<Vec<_>>().join(" ").to_lowercase()
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(|c: char| !c.is_alphanumeric() && !"^/+".contains(c)).filter(|word| !word.is_empty())
}

/// A folded name without a note in brackets or filler words: `Leg A (cm)` gives `a`.
fn simplified(name: &str) -> String {
    let name = name.trim_start_matches(['(', '[']);
    let mut name: String = words(name.split(['(', '[']).next().unwrap_or(name)).collect();
    name.make_ascii_lowercase();
    let bare = |filler: &&str| name.strip_prefix(*filler).or(name.strip_suffix(*filler));
    match FILLERS.iter().find_map(bare) {
        Some(bare) => bare.to_owned(),
        // A number names a side only as in "leg 1".
        None if starts_with_digit(&name) => String::new(),
        None => name,
    }
}
