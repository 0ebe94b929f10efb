//! The words of a phrase. Its nouns are the names that a condition has, so a new field is a new word.

use crate::condition::angle;
use crate::condition::names::Quantity;
use crate::math::field::Field;

/// What a noun stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Quantity(Quantity),
    Angle,
}

impl Measure {
    pub const SIDE: Self = Self::of(Field::Any);
    pub const LEG: Self = Self::of(Field::Leg);
    pub const HYPOTENUSE: Self = Self::of(Field::Z);

    const fn of(field: Field) -> Self {
        Self::Quantity(Quantity::Field(field))
    }

    pub fn field(self) -> Option<Field> {
        match self {
            Self::Quantity(Quantity::Field(field)) => Some(field),
            _ => None,
        }
    }

    /// How many of it a triple has: two legs, three sides, and one of anything else.
    pub fn count(self) -> usize {
        self.field().map_or(1, |field| field.alternatives().len())
    }

    pub fn is_a_leg(self) -> bool {
        self.field()
            .is_some_and(|field| field.sides().iter().all(|it| [Field::X, Field::Y].contains(it)))
    }

    pub fn is_a_side(self) -> bool {
        self.is_a_leg() || self == Self::SIDE || self == Self::HYPOTENUSE
    }

    /// Its name in a condition. The longest says the most, as `hypotenuse` does beside `z`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Quantity(quantity) => {
                let longest = quantity.names().iter().max_by_key(|name| name.len());
                longest.copied().unwrap_or(quantity.name())
            }
            Self::Angle => angle::NAME,
        }
    }

    /// Its name in a sentence.
    pub fn words(self) -> String {
        self.name().replace('_', " ")
    }
}

/// What else people call the sides, here as in the header of a file.
const OTHER_NOUNS: &[(Measure, &[&str])] = &[
    (Measure::HYPOTENUSE, &["hyp", "diagonal", "longest"]),
    (Measure::LEG, &["base", "height", "width", "opposite", "adjacent"]),
    (Measure::of(Field::ShortLeg), &["shorter", "shortest"]),
    (Measure::of(Field::LongLeg), &["longer"]),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Noun {
    pub measure: Measure,
    pub is_plural: bool,
    /// Whether it was a single letter. Books differ on what those stand for.
    pub is_letter: bool,
}

impl Noun {
    pub const fn singular(measure: Measure) -> Self {
        Self { measure, is_plural: false, is_letter: false }
    }

    /// The noun that these words are, in lower case with spaces between them.
    fn named(words: &str) -> Option<Self> {
        let named = |words: &str| match words {
            angle::NAME => Some(Measure::Angle),
            _ => Quantity::named(&words.replace(' ', "_")).map(Measure::Quantity).or_else(|| {
                let entry = OTHER_NOUNS.iter().find(|(_, nouns)| nouns.contains(&words));
                entry.map(|(measure, _)| *measure)
            }),
        };
        if let Some(measure) = named(words) {
            return Some(Self { is_letter: words.len() == 1, ..Self::singular(measure) });
        }
        // As in "short side" and "any side".
        if let Some(measure) = words.strip_suffix(" side").filter(|it| it.len() > 1).and_then(named)
            && measure.is_a_side()
        {
            return Some(Self::singular(measure));
        }
        let measure = words.strip_suffix('s').filter(|stem| stem.len() > 2).and_then(named)?;
        Some(Self { is_plural: true, ..Self::singular(measure) })
    }
}

/// The end of a range that some words give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    AtLeast,
    Over,
    AtMost,
    Under,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    /// It adds nothing to the question.
    Small,
    Is,
    As,
    And,
    Or,
    To,
    Between,
    /// It stands before its number, as "over" does.
    Before(Bound),
    /// It stands after its number, as "or more" does.
    After(Bound),
    Primitive,
    Multiples,
    Near,
    Degrees,
}

#[rustfmt::skip]
const KEYWORDS: &[(Keyword, &[&str])] = &[
    (Keyword::Is, &["is", "are", "be", "equals", "equal to", "equal", "exactly", "=", "=="]),
    (Keyword::As, &["as"]),
    (Keyword::And, &["and", "by", "but", "&"]),
    (Keyword::Or, &["or"]),
    (Keyword::To, &["to", "through"]),
    (Keyword::Between, &["between"]),
    (Keyword::Before(Bound::AtLeast), &["from", "at least", "no less than", "not less than", "greater than or equal to", ">=", "≥"]),
    (Keyword::Before(Bound::Over), &["over", "above", "more than", "greater than", "larger than", "bigger than", "longer than", ">"]),
    (Keyword::Before(Bound::AtMost), &["up to", "at most", "no more than", "not more than", "less than or equal to", "<=", "≤"]),
    (Keyword::Before(Bound::Under), &["under", "below", "less than", "smaller than", "shorter than", "<"]),
    (Keyword::After(Bound::AtLeast), &["or more", "and up"]),
    (Keyword::After(Bound::AtMost), &["or less"]),
    (Keyword::Primitive, &["primitive", "primitives"]),
    (Keyword::Multiples, &["with multiples", "and multiples", "including multiples", "multiples included"]),
    (Keyword::Near, &["near", "near to", "near angle", "nearest", "nearest to", "close to", "closest to"]),
    (Keyword::Degrees, &["degrees", "degree"]),
    (Keyword::Small, &[
        "a", "an", "the", "one", "some", "all", "every", "only", "its", "it", "this", "these", "there",
        "of", "for", "with", "whose", "where", "which", "that", "in which", "in a", "if", "when", "given",
        "has", "have", "having", "do", "does", "make", "form", "what", "what's", "find", "list", "show",
        "give", "me", "please", "triple", "triples", "triplet", "triplets", "triangle", "triangles",
        "right", "right angled", "right angle", "pythagorean", "length", "lengths", "other", "third",
        "missing", "address",
    ]),
];

/// The most words that make one entry, as "less than or equal to" does.
pub const LONGEST_ENTRY: usize = 5;

#[derive(Clone, Copy)]
pub enum Meaning {
    Noun(Noun),
    Keyword(Keyword),
}

/// What some words mean, in any letter case. A hyphen or an underscore counts as a space.
pub fn meaning(typed: &str) -> Option<Meaning> {
    // In the paper, N and n differ, and so do L and l.
    let words = match typed {
        "N" => "major".to_owned(),
        "L" => return None,
        _ => typed.to_lowercase().replace(['-', '_'], " ").replace('’', "'"),
    };
    if let Some(noun) = Noun::named(&words) {
        return Some(Meaning::Noun(Noun { is_letter: typed.len() == 1, ..noun }));
    }
    let entry = KEYWORDS.iter().find(|(_, entries)| entries.contains(&words.as_str()));
    entry.map(|(keyword, _)| Meaning::Keyword(*keyword))
}

/// Words that ask for more than a phrase can say, with their remedies.
const BEYOND: &[(&[&str], &str)] = &[
    (
        &["how", "many", "count"],
        "ask for the triples, and add --count to the find command that is shown",
    ),
    (&["smallest", "first"], "leave it out, as the smallest triples come first"),
    (
        &["largest", "biggest", "last"],
        "give a bound, and add --reverse to the find command that is shown",
    ),
    (&["random"], "give a bound, and add --sample 5 to the find command that is shown"),
    (&["odd", "even"], "write a condition, like \"leg % 2 = 1 and z < 100\""),
    (&["prime", "square"], "write a condition, like \"is_prime(z) and is_square(x + y)\""),
];

pub fn remedy_beyond_a_phrase(typed: &str) -> Option<&'static str> {
    let word = typed.to_lowercase();
    BEYOND.iter().find(|(words, _)| words.contains(&word.as_str())).map(|(_, remedy)| *remedy)
}

/// The known word that is most like an unknown one.
pub struct Nearest {
    pub word: String,
    /// Whether the unknown word is probably a slip for it, or a short form.
    pub is_likely: bool,
}

pub fn nearest(typed: &str) -> Nearest {
    // No known word is so long, and the work grows with the length.
    let typed: String = typed.to_lowercase().chars().take(30).collect();
    let nouns = Quantity::all().flat_map(Quantity::names).copied().chain([angle::NAME]);
    // Very many words are a letter away from a short one like "with".
    let keywords = KEYWORDS.iter().flat_map(|(_, entries)| entries.iter().copied());
    let keywords = keywords.filter(|word| word.len() > 4 && !word.contains(' '));
    let known = nouns.chain(keywords).map(|word| word.replace('_', " "));
    let known = known.filter(|word| word.len() > 2 && *word != typed);
    let likeness = |word: &String| {
        let is_part = typed.len() > 2 && (word.starts_with(&typed) || word.ends_with(&typed));
        let likeness = strsim::normalized_damerau_levenshtein(word, &typed);
        if is_part { likeness.max(LIKELY) } else { likeness }
    };
    // Of several that are as like, the first is a noun if any is.
    let word = known.min_by(|a, b| likeness(b).total_cmp(&likeness(a))).unwrap_or_default();
    Nearest { is_likely: likeness(&word) >= LIKELY, word }
}

/// One wrong letter in four is a slip. One in three makes another word.
const LIKELY: f64 = 0.7;
