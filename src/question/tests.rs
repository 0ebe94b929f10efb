//! The reader, on what people type and on seeded jumbles of it.

use super::read;
use super::reading::{Asked, Asker, Reading, Setting};
use crate::clock::Clock;
use crate::condition::names::Quantity;
use crate::error::{ErrorKind, Result};
use crate::query::lookup::Lookup;

const BOX: Asker = Asker { setting: Setting::SearchBox { multiples: false }, may_calculate: true };

fn reading(text: &str, asker: Asker) -> Result<Reading> {
    read(&[text.to_owned()], asker, &Clock::default())
}

/// A triple's sides, an address, the arguments of `find`, `none: ` and why, or `mistake: ` and what.
/// Each notice follows after ` ~ `.
fn summary(text: &str, asker: Asker) -> String {
    let reading = match reading(text, asker) {
        Ok(reading) => reading,
        Err(error) => return format!("mistake: {error}"),
    };
    let asked = match reading.asked {
        Asked::Triple(shape) => shape.sides(),
        Asked::Address(address) => address.to_string(),
        Asked::Search(search) => search.command().replace("plimpton find ", "").replace('"', "'"),
        Asked::NoTriple(reason) => format!("none: {reason}"),
    };
    reading.notices.iter().fold(asked, |all, notice| format!("{all} ~ {notice}"))
}

/// In what is expected, `…` stands for any text.
#[track_caller]
fn check(asker: Asker, cases: &[(&str, &str)]) {
    let agrees = |found: &str, expected: &str| {
        let pieces = Vec::from_iter(expected.split('…'));
        let rest = pieces.iter().try_fold(found, |rest, piece| Some(rest.split_once(piece)?.1));
        rest.is_some()
            && found.starts_with(pieces[0])
            && found.ends_with(pieces[pieces.len() - 1])
            && (pieces.len() > 1 || found == expected)
    };
    let found = cases.iter().map(|(text, expected)| (text, summary(text, asker), expected));
    let wrong = Vec::from_iter(found.filter(|(_, found, expected)| !agrees(found, expected)));
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[rustfmt::skip]
const NAMES_OF_3_4_5: &[&str] = &[
    "3 4 5", "(5, 3, 4)", "3-4-5", "3×4×5", "3 x 4 x 5", "3 by 4 by 5", "<3, 4, 5>", "3² + 4² = 5²", "2^2 3 5",
    "is (3, 4, 5) a triple?", "a 3 4 5 triangle", "a 3-4-5 right-angled triangle", "sides 3, 4 and 5",
    "sides 3/4/5", "is 3 4 5 primitive?", "a=4 b=3 c=5", "A:3 B:4 C:5", "x = 3, y = 4, z = 5, k = 1",
    "a 3 b 4 c 5", "y 4 x 3", "x=4 y=3", "a = 4 and c = 5", "a=3 b=? c=5", "3 4", "5 and 3", "3 5?", "3 4 ?",
    "3 ? 5", "(?, 4, 5)", "5 ? 3", "3 b 5", "3 b=4", "legs 3 and 4", "LEGS: 4, 3", "legs 3-4", "legs (3, 4)", "sides 3 and 5",
    "Hypotenuse 5, leg 3", "hypotenuse 5 and 4", "leg 3 - hypotenuse 5", "short side 3, long side 4",
    "short-leg 3 longer_leg 4", "what is the hypotenuse of 3 and 4?", "3 and 4 are the legs",
    "5 as hypotenuse and 3 as a leg", "find the other leg if the hypotenuse is 5 and one leg is 4",
    "legs 3 and 2^2", "leg isqrt(9), hypotenuse max(2, 5)", "3 4 5 area 6", "legs 3 and 4, perimeter under 13",
    "5 hypotenuse, 3 leg", "leg and hypotenuse 3 and 5", "hypotenuse? 3 4", "base=3 height=4 diagonal=5",
    "longest side 5, shortest side 3", "the address of 3 4 5", "address of 3 4 5", "3 4 5...", "euclid 2, 1", "--euclid (2, 1)", "root", "path root",
];

#[test]
fn every_way_to_name_one_triple() {
    check(Asker::LOOKUP, &Vec::from_iter(NAMES_OF_3_4_5.iter().map(|text| (*text, "(3, 4, 5)"))));
}

#[rustfmt::skip]
const TRIANGLES: &[(&str, &str)] = &[
    ("legs 5 and 13", "none: no triple has legs 5 and 13: the hypotenuse would be √194"),
    ("5 and 13 as legs", "none: …√194"),
    ("the hypotenuse of 5 and 13", "none: …√194"),
    ("x=5 y=13", "none: …√194"),
    ("hypotenuse 12 leg 5", "none: …the other leg would be √119"),
    ("a=3 b=5", "none: …√34"),
    ("A=3 B=5", "none: …√34"),
    ("3 5 ?", "none: …√34"),
    ("? 3 4", "none: …√7"),
    ("sides 3 and 6", "none: …the third side would be √45 or √27"),
    ("hypotenuse 3, leg 5", "none: …the hypotenuse is longer than either leg"),
    ("legs 0 and 5", "none: …cannot be zero"),
    ("short leg 4, hypotenuse 5", "none: …the shorter leg of (3, 4, 5) is 3"),
    ("legs 3 and 5, hypotenuse 4", "none: …(3, 4, 5) does not have a leg 5"),
    ("3 4 5 area 7", "none: …the area of (3, 4, 5) is 6"),
    ("primitive legs 6 and 8", "none: …share the factor 2"),
    ("sides 3 4 6", "none: (3, 4, 6) is not a Pythagorean triple…"),
    ("is 6 8 10 primitive?", "(6, 8, 10) ~ (6, 8, 10) is not primitive…"),
    ("a=5 b=4 c=3", "(3, 4, 5) ~ …the hypotenuse of (3, 4, 5) is 5"),
    ("the area of 3 4 5", "(3, 4, 5) ~ the area of (3, 4, 5) is 6"),
    ("angles of 3 4 5", "(3, 4, 5) ~ the angle of (3, 4, 5) is about 36.8698976…"),
    ("3 4 5, angle 30", "(3, 4, 5) ~ the angle of (3, 4, 5) is about 36.8698976…"),
    ("ordinal of 3 4 5", "(3, 4, 5) ~ …'ordinal'…"),
    ("5 hypotenuse, 13 leg", "none: …"),
    ("a=3,000 b=4,000 c=5,000", "(3000, 4000, 5000)"),
    ("legs 119,120", "(119, 120, 169)"),
    ("legs 4,961 and 6,480", "(4961, 6480, 8161)"),
    ("sides 20,99,101", "(99, 20, 101)"),
    ("6 2.5", "1/2 × (5, 12, 13)"),
    ("3/2 2", "1/2 × (3, 4, 5)"),
    ("leg 6, hypotenuse 6.5", "1/2 × (5, 12, 13)"),
    ("a=1.5 b=2 c=2.5", "1/2 × (3, 4, 5)"),
    ("legs 6 and 6.5", "none: …√(313/4)"),
    ("6 2.6", "none: a side is not a whole number…"),
    ("legs 1.5 and 2, area 9", "mistake: …give just the sides"),
    ("1640.2", "1640.2"),
    ("ordinal 5937", "1640.2"),
    ("BB", "(119, 120, 169)"),
];

#[test]
fn two_sides_are_what_they_are_called() {
    check(Asker::LOOKUP, TRIANGLES);
}

#[rustfmt::skip]
const SEARCHES: &[(&str, &str)] = &[
    ("hypotenuse 65", "'hypotenuse = 65' --multiples --sort z"),
    ("Find all the triples whose HYPOTENUSE is 1,105.", "'hypotenuse = 1105' --multiples --sort z"),
    ("? ? 65", "'hypotenuse = 65' …"),
    ("a 65 hypotenuse", "'hypotenuse = 65' …"),
    ("side 60", "'side = 60' …"),
    ("any side 60", "'side = 60' …"),
    ("area 30 hypotenuse 13", "'area = 30 and hypotenuse = 13' …"),
    ("primitive, perimeter 1716", "'perimeter = 1716' --sort z"),
    ("hypotenuse 2^64 + 1", "'hypotenuse = 2^64 + 1' …"),
    ("hypotenuse from 60 to 100", "'hypotenuse between 60 and 100' …"),
    ("hypotenuse between 60 and 100", "'hypotenuse between 60 and 100' …"),
    ("hypotenuse 60-100", "'hypotenuse between 60 and 100' …"),
    ("z 60..100", "'hypotenuse between 60 and 100' …"),
    ("hypotenuse up to 100", "'hypotenuse <= 100' …"),
    ("hypotenuse less than or equal to 100", "'hypotenuse <= 100' …"),
    ("hypotenuse 100 or less", "'hypotenuse <= 100' …"),
    ("primitive triples under 100", "'hypotenuse < 100' --sort z"),
    ("a leg over 10 and under 20", "'10 < leg < 20' …"),
    ("legs up to 20", "'x <= 20 and y <= 20' …"),
    ("hypotenuse 5, 13 or 17", "'hypotenuse in (5, 13, 17)' …"),
    ("areas 6 and 30", "'area in (6, 30)' …"),
    ("leg difference 1, N up to 99", "'leg_difference = 1 and major <= 99' …"),
    ("angle from 20° to 30°, c at most 99", "'angle between 20 and 30 and hypotenuse <= 99' …"),
    ("30°", "'hypotenuse <= 1000' --near-angle 30 ~ …Larger ones come nearer…"),
    ("hypotenuse under 99, angle near 100/3", "'hypotenuse < 99' --multiples --near-angle '100/3'"),
    ("angle 30 with is_prime(z)", "'is_prime(z)' --multiples --near-angle 30"),
    // Conditions that only look like phrases.
    ("z - x = 2", "'z - x = 2' --multiples --sort z"),
    ("c-b=1", "'c-b=1' …"),
    ("x = 5 or z = 13", "'x = 5 or z = 13' …"),
    ("a + b = 7 and c = 25", "'a + b = 7 and c = 25' …"),
    ("z not in (3, 4, 5)", "'z not in (3, 4, 5)' …"),
];

#[test]
fn a_phrase_becomes_a_condition() {
    check(Asker::LOOKUP, SEARCHES);
}

#[rustfmt::skip]
const MISTAKES: &[(&str, &str)] = &[
    ("altitude 12 and 13", "(5, 12, 13) ~ the word 'altitude' is not understood, and was passed over"),
    ("legs 5 cm and 13 cm", "none: …√194 ~ …'cm'…"),
    ("hypot 13 leg 5", "(5, 12, 13) ~ …'hypot'…perhaps 'hypotenuse' was meant"),
    ("Row 7: 3, 4, 5", "(3, 4, 5) ~ …'Row'…"),
    ("3 4 5 from 1800 BC", "(3, 4, 5) ~ only the sides (3, 4, 5) were read, and not 'from' and 'BC'"),
    ("foo 3 4 6", "none: (3, 4, 6) is not… ~ …'foo'…"),
    ("hypotenuze 65", "mistake: the word 'hypotenuze' …'hypotenuse'?"),
    ("nice aera 30", "mistake: the word 'aera' …'area'?"),
    ("aera 30 hypotenuse 13 leg 5", "mistake: the word 'aera' …'area'?"),
    ("altitude 12", "mistake: the word 'altitude' …the nearest that is known is…"),
    ("hypotenuse over 60 and altitude under 100", "mistake: the word 'altitude'…"),
    ("z < 100 and aera > 60", "mistake: 'aera' is unknown here; write area…"),
    ("how many with side 60?", "mistake: the word 'how' …--count…"),
    ("hypotenuse near 30", "mistake: …"),
    ("hypotenuse 30°", "mistake: '°' has no meaning there…"),
    ("hypotenuse", "mistake: 'hypotenuse' has no number…"),
    ("area, hypotenuse 65", "mistake: 'area' has no number…"),
    ("hypotenuse from 100 to 60", "mistake: the range is backwards…"),
    ("leg -3", "mistake: '-3' is negative…"),
    ("primitive side 60 with multiples", "mistake: …one or the other"),
    ("3 4 5 or 6 8 10", "mistake: 'or' has no meaning there…"),
    ("sides 1 2 3 4", "mistake: that is 4 sides…"),
    ("side 1e99999", "mistake: …limit…"),
    ("65", "mistake: one number is not a triple…"),
];

#[test]
fn no_word_is_dropped_in_silence() {
    check(Asker::LOOKUP, MISTAKES);
}

#[test]
fn in_a_search_box_a_condition_has_only_the_multiples_that_were_chosen() {
    let cases = [
        ("a = 6 and c = 10", "'a = 6 and c = 10'"),
        ("hypotenuse between 60 and 100", "'hypotenuse between 60 and 100'"),
        ("hypotenuse from 60 to 100", "'hypotenuse between 60 and 100' --multiples --sort z"),
        ("1,155", "'N = 1155'"),
        ("3,4,5", "(3, 4, 5)"),
        ("x=6, y=8, z=10", "(6, 8, 10)"),
        ("a=3 b=5", "none: …"),
    ];
    check(BOX, &cases);
    let with_multiples = Asker { setting: Setting::SearchBox { multiples: true }, ..BOX };
    check(
        with_multiples,
        &[("z = 10", "'z = 10' --multiples"), ("primitive z 5", "'hypotenuse = 5' --sort z")],
    );
}

#[test]
fn every_name_of_a_quantity_is_a_noun() {
    for quantity in Quantity::all() {
        for name in quantity.names() {
            for noun in [name.to_string(), name.replace('_', " ")] {
                let found = summary(&format!("{noun}: 60"), Asker::LOOKUP);
                let named = found.split(['\'', ' ']).nth(1).and_then(Quantity::named);
                assert_eq!(named, Some(quantity), "{noun} gave {found}");
            }
        }
    }
}

/// What a jumble is made of, beside the words of the tables above.
#[rustfmt::skip]
const PIECES: [&str; 30] = [
    "", "(", ")", "-", "--", "..", ".", ",", "?", "^", "²", "⁻", "°", "=", "<", "/", "*", "0", "é", "İ", "\n", "'",
    "\"", "$", "½", "1e", "1,000", "99999999999999999999", "and", "to",
];

/// Seeded text: a known question with some of its words changed, or words at random.
fn jumbles(seed: u64, count: usize) -> impl Iterator<Item = String> {
    let tables = [TRIANGLES, SEARCHES, MISTAKES].concat();
    let texts =
        Vec::from_iter(tables.iter().map(|case| case.0).chain(NAMES_OF_3_4_5.iter().copied()));
    let words = Vec::from_iter(texts.iter().flat_map(|text| text.split(' ')).chain(PIECES));
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count).map(move |_| {
        let start = if random.bool() { *random.choice(&texts).unwrap() } else { "" };
        let mut jumble = Vec::from_iter(start.split(' '));
        for _ in 0..random.u8(1..5) {
            let at = random.usize(..=jumble.len());
            let removed = at..jumble.len().min(at + random.usize(..2));
            jumble.splice(removed, [*random.choice(&words).unwrap()]);
        }
        jumble.join(if random.u8(..8) == 0 { "" } else { " " })
    })
}

#[test]
fn any_text_is_read_or_refused_and_its_command_is_safe_to_paste() {
    let mut searches = 0;
    for text in jumbles(1, 10_000) {
        for asker in [Asker::LOOKUP, BOX] {
            let search = reading(&text, asker).ok().and_then(|reading| reading.paraphrase?.search);
            let Some(search) = search else { continue };
            let command = search.command();
            assert!(!command.contains(['$', '`', '\\', '\n']), "{text:?} gave {command}");
            let words = shlex::split(&command).expect(&command);
            assert!(search.condition.is_none_or(|condition| words[2] == condition), "{command}");
            searches += 1;
        }
    }
    assert!(searches > 1000, "{searches}");
}

#[test]
fn two_sides_give_what_their_search_finds() {
    let (clock, mut compared) = (Clock::default(), 0);
    for text in jumbles(2, 10_000) {
        let Ok(Reading { asked, paraphrase, .. }) = reading(&text, Asker::LOOKUP) else { continue };
        let expected = match asked {
            Asked::Triple(shape) => vec![shape.triple],
            Asked::NoTriple(_) => Vec::new(),
            _ => continue,
        };
        // The rest may be at fault too, as a range of angles past 45° is.
        let Some(Ok(query)) = paraphrase.and_then(|it| it.search).map(|it| it.query(&clock)) else {
            continue;
        };
        let lookup = Lookup::new();
        let found = lookup.find(&query).unwrap().map(|record| record.unwrap().triple().clone());
        assert_eq!(Vec::from_iter(found), expected, "{text:?}");
        compared += 1;
    }
    assert!(compared > 250, "{compared}");
}

#[test]
fn a_strange_word_is_named_wherever_it_stands() {
    let mut random = fastrand::Rng::with_seed(3);
    for text in jumbles(3, 10_000) {
        let mut words = Vec::from_iter(text.split(' '));
        words.insert(random.usize(..=words.len()), "zebra");
        let text = words.join(" ");
        if let Ok(reading) = reading(&text, Asker::LOOKUP) {
            assert!(reading.notices.concat().contains("'zebra'"), "{text:?}");
        }
    }
}

#[test]
fn one_who_may_not_calculate_gets_no_search_but_of_an_n_or_an_angle() {
    let visitor = Asker { may_calculate: false, ..BOX };
    for text in ["z = 5", "hypotenuse 65", "legs 3 and 2^2+0", "angle 100/3", "ordinal 3²", "2^9+1"]
    {
        assert_eq!(reading(text, visitor).err().unwrap().kind(), ErrorKind::Refused, "{text}");
    }
    check(visitor, &[("legs 3 and 4", "(3, 4, 5)"), ("3² + 4² = 5²", "(3, 4, 5)")]);
    for text in jumbles(4, 10_000) {
        if let Ok(Reading { asked: Asked::Search(search), .. }) = reading(&text, visitor) {
            let is_plain = |it: String| it.starts_with("N = ") || it == "hypotenuse <= 1000";
            assert!(search.condition.is_none_or(is_plain), "{text:?}");
        }
    }
}

#[test]
fn the_longest_text_is_read_and_a_longer_one_refused() {
    for piece in ["(", "1 ", "1,", "111,", "leg 1 ", "area ", "1+", "zebra ", "a ", "1 or ", "A"] {
        let text = piece.repeat(100_000 / piece.len());
        assert!(!summary(&text, Asker::LOOKUP).contains("100,000 bytes"), "{piece}");
        assert!(summary(&text.repeat(2), Asker::LOOKUP).contains("100,000 bytes"), "{piece}");
    }
}
