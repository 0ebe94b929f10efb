//! Against floats where those are far from a tie, against square roots, and against PARI/GP.

use std::collections::HashSet;

use num_traits::ToPrimitive;

use super::rounded::{larger_angle, smaller_angle, smaller_angle_f64};
use super::*;
use crate::error::ErrorKind;

fn fraction(numerator: impl Into<BigInt>, denominator: impl Into<BigInt>) -> Degrees {
    BigRational::new_raw(numerator.into(), denominator.into()).into()
}

fn big(digits: &str) -> BigUint {
    digits.parse().unwrap()
}

/// The legs of Euclid's pair m > n. The angle opposite the first is 2·atan(n / m).
fn legs(m: &BigUint, n: &BigUint) -> [BigUint; 2] {
    [m * n * 2u32, m * m - n * n]
}

/// The short and the long leg of a split.
fn sorted_legs(t: BigUint, l: BigUint) -> [BigUint; 2] {
    let mut legs = legs(&(&t + l), &t);
    legs.sort();
    legs
}

/// Small triples, not all primitive, with their smaller angles by floats.
fn small_triples() -> Vec<([BigUint; 2], f64)> {
    let splits = (1..14u32).flat_map(|t| (1..14u32).map(move |l| (t, l)));
    let with_angle = |(t, l): (u32, u32)| {
        let legs = sorted_legs(t.into(), l.into());
        let angle = legs[0].to_f64().unwrap().atan2(legs[1].to_f64().unwrap()).to_degrees();
        (legs, angle)
    };
    splits.map(with_angle).collect()
}

/// The legs of two triples of about so many bits, on either side of 30°: tan 15° = 2 − √3.
fn around_thirty(bits: u64) -> [[BigUint; 2]; 2] {
    let m = BigUint::ONE << (bits / 2);
    let above = &m * 2u32 - (&m * &m * 3u32).sqrt();
    [legs(&m, &(&above - 1u32)), legs(&m, &above)]
}

#[test]
fn degrees_are_their_values() {
    let long = ten_to(10_000);
    let sevens = BigUint::from(7u32).pow(11_833);
    let ascending = [
        fraction(-1, 8),
        fraction(0, 5),
        fraction(sevens.clone(), long.clone()),
        fraction(sevens + 1u32, long),
        fraction(29_999, 1000),
        fraction(-60, -2),
        fraction(100, 3),
    ];
    for (i, a) in ascending.iter().enumerate() {
        for (j, b) in ascending.iter().enumerate() {
            assert_eq!((a.cmp(b), a == b), (i.cmp(&j), i == j));
        }
    }
    let texts = [0, 1, 4, 5, 6].map(|index| ascending[index].to_string());
    assert_eq!(texts, ["-0.125", "0", "29.999", "30", "100/3"]);
    assert_eq!(ascending[2].to_string().split_once('.').unwrap().1.len(), 10_000);
    #[expect(clippy::mutable_key_type, reason = "only the value is hashed")]
    let set = HashSet::from(ascending);
    assert!(set.contains(&fraction(30, 1)));
}

#[test]
fn half_tangents_at_the_ends_are_exact() {
    let half_tangent = |degrees| fraction(degrees, 1).half_tangent(9, &Clock::default()).unwrap();
    assert_eq!(half_tangent(0), [0u32, 0].map(BigUint::from));
    assert_eq!(half_tangent(90), [512u32, 512].map(BigUint::from));
}

/// Asserts that the bounds hold an irrational number with this floor.
fn assert_encloses(degrees: &Degrees, bits: u64, floor: &BigUint) {
    let [low, high] = degrees.half_tangent(bits, &Clock::default()).unwrap();
    assert!(low <= *floor && *floor < high && high <= low + 2u32, "{degrees} at {bits} bits");
}

#[test]
fn half_tangents_agree_with_square_roots() {
    let (thirty, forty_five, sixty) = (fraction(30, 1), fraction(45, 1), fraction(60, 1));
    for bits in (0..1100).chain([34_000]) {
        let (one, square) = (BigUint::ONE << bits, BigUint::ONE << (2 * bits));
        assert_encloses(&thirty, bits, &(&one * 2u32 - (&square * 3u32).sqrt() - 1u32));
        assert_encloses(&forty_five, bits, &((&square * 2u32).sqrt() - one));
        assert_encloses(&sixty, bits, &(square / 3u32).sqrt());
    }
}

/// In gp, with `\p 30000`: `floor(2^200 * tan(d * Pi / 360))`, and the last with 2^33000, `% 10^30`.
#[test]
fn half_tangents_agree_with_pari() {
    let tiny = ten_to(30);
    for (degrees, floor) in [
        (fraction(29_999, 1000), "430562721282298158566008144235030487825977208492333708496947"),
        (fraction(100, 3), "481085669451606961154479008029834082453065814703165821991913"),
        (fraction(1, tiny.clone()), "14023179873938871866592805947"),
        (
            fraction(&tiny * 90u32 - 1u32, tiny.clone()),
            "1606938044258990275541962092341134556162455116039059649689480",
        ),
    ] {
        for fewer in 0..=200 {
            assert_encloses(&degrees, 200 - fewer, &(big(floor) >> fewer));
        }
    }
    let [low, high] = fraction(20, 1).half_tangent(33_000, &Clock::default()).unwrap();
    assert!((low % &tiny..high % &tiny).contains(&big("410491482644522007295079380725")));
}

#[test]
fn small_triples_compare_as_floats_do() {
    let (triples, clock) = (small_triples(), Clock::default());
    for sevenths in -7..=637 {
        let (degrees, float) = (fraction(sevenths, 7), f64::from(sevenths) / 7.0);
        for ([short, long], angle) in &triples {
            assert_eq!(degrees.is_below(short, long, &clock), Ok(float < *angle));
            assert_eq!(degrees.is_below(long, short, &clock), Ok(float < 90.0 - angle));
        }
    }
    let one = BigUint::ONE;
    assert_eq!(fraction(45, 1).is_below(&one, &one, &clock), Ok(false));
}

#[test]
fn small_triples_are_nearer_as_floats_say() {
    let (triples, clock) = (small_triples(), Clock::default());
    for halves in [0, 1, 29, 45, 60, 89, 90] {
        let (degrees, float) = (fraction(halves, 2), f64::from(halves) / 2.0);
        for (a, a_angle) in &triples {
            for (b, b_angle) in &triples {
                let expected = if (a_angle - b_angle).abs() < 1e-12 {
                    Ordering::Equal
                } else {
                    (a_angle - float).abs().total_cmp(&(b_angle - float).abs())
                };
                assert_eq!(degrees.nearer(a.each_ref(), b.each_ref(), &clock), Ok(expected));
            }
        }
    }
}

/// In gp: `r = bestappr(tan(d * Pi / 360), 10^30)`. Then `2 * atan(r) * 180 / Pi - d` is 4.1e-58,
/// −8.8e-59 and −9.9e-59.
#[test]
fn the_closest_triples_compare_as_in_pari() {
    for (degrees, m, n, is_below) in [
        (20, "205174147556453102584325095496", "36177737958062452095860371273", true),
        (30, "593785237693434633354326844689", "159104274917478052449950251736", false),
        (44, "915055967866026557148633063057", "369706609124847239938984787600", false),
    ] {
        let [short, long] = legs(&big(m), &big(n));
        assert_eq!(fraction(degrees, 1).is_below(&short, &long, &Clock::default()), Ok(is_below));
    }
}

#[test]
fn triples_of_any_length_fall_on_their_side_of_thirty_degrees() {
    let (thirty, clock) = (fraction(30, 1), Clock::default());
    for bits in (8..1200).step_by(2).chain([33_200]) {
        let [below, above] = around_thirty(bits);
        assert_eq!(thirty.is_below(&below[0], &below[1], &clock), Ok(false));
        assert_eq!(thirty.is_below(&above[0], &above[1], &clock), Ok(true));
        // The lesser is nearer if the two add up to over 60°, whose tangent is √3.
        let sine = &below[0] * &above[1] + &below[1] * &above[0];
        let cosine = &below[1] * &above[1] - &below[0] * &above[0];
        let expected = (cosine.pow(2) * 3u32).cmp(&sine.pow(2));
        assert_eq!(thirty.nearer(below.each_ref(), above.each_ref(), &clock), Ok(expected));
    }
}

#[test]
fn the_last_of_ten_thousand_decimals_decides() {
    let ([short, long], clock) = ([3u32, 4].map(BigUint::from), Clock::default());
    // Euler's arctangent and Taylor's sine check each other here.
    let text = smaller_angle(&short, &long, 10_002, &clock).unwrap().to_string();
    let digits = big(&text.replace('.', ""));
    for (digits, is_below) in [(&digits - 1u32, true), (&digits + 1u32, false)] {
        assert_eq!(fraction(digits, ten_to(10_000)).is_below(&short, &long, &clock), Ok(is_below));
    }
}

#[test]
fn long_work_can_be_cancelled_and_taken_up_again() {
    let (degrees, clock) = (fraction(60, 1), Clock::default());
    clock.cancel();
    assert_eq!(degrees.half_tangent(1 << 30, &clock).unwrap_err().kind(), ErrorKind::Cancelled);
    assert_encloses(&degrees, 2000, &((BigUint::ONE << 4000u32) / 3u32).sqrt());
}

#[test]
fn small_triples_round_as_floats_do() {
    let clock = Clock::default();
    for ([short, long], angle) in small_triples() {
        for significant in 2..=9 {
            let smaller = smaller_angle(&short, &long, significant, &clock).unwrap().to_string();
            let larger = larger_angle(&short, &long, significant, &clock).unwrap().to_string();
            let decimals = significant as usize - 1;
            assert_eq!(smaller.parse::<f64>(), format!("{angle:.decimals$e}").parse());
            assert_eq!(larger, format!("{:.*}", decimals - 1, 90.0 - angle));
        }
        let float = smaller_angle_f64(&short, &long, &clock).unwrap().unwrap();
        assert!((float / angle - 1.0).abs() < 1e-15);
    }
}

/// In gp, with `\p 30000`: `printf("%.30g", atan(short / long) * 180 / Pi)`.
#[test]
fn angles_round_as_in_pari() {
    let (clock, one) = (Clock::default(), || BigUint::ONE);
    for (t, l, expected) in [
        (one(), one(), "36.8698976458440212968556125591"),
        (big("40"), big("41"), "37.4371779573596534298803668095"),
        (ten_to(6), one(), "0.0000572957508652021136322232272704"),
        (ten_to(9), one(), "5.72957794844344311298062909612e-8"),
        (ten_to(4999), one(), "5.72957795130823208767981548141e-4998"),
        (one() << 9000, big("3").pow(5678), "28.1011120072871163496401131723"),
    ] {
        let [short, long] = sorted_legs(t, l);
        assert_eq!(smaller_angle(&short, &long, 30, &clock).unwrap().to_string(), expected);
        let larger = larger_angle(&short, &long, 30, &clock).unwrap();
        assert_eq!(larger.is_right_angle(), expected.ends_with("e-4998"));
        let float = expected.parse().ok().filter(|float| *float > 0.0);
        assert_eq!(smaller_angle_f64(&short, &long, &clock), Ok(float));
    }
}

#[test]
fn an_angle_beside_a_midpoint_rounds_to_its_own_side() {
    // 22.5° is halfway between 22 and 23, and tan 22.5° = √2 − 1.
    let (long, clock) = (ten_to(500), Clock::default());
    let below = (&long * &long * 2u32).sqrt() - &long;
    let rounded = |short| smaller_angle(&short, &long, 2, &clock).unwrap().to_string();
    assert_eq!([rounded(below.clone()), rounded(below + 1u32)], ["22", "23"]);
    for [short, long] in around_thirty(200) {
        assert_eq!(smaller_angle(&short, &long, 6, &clock).unwrap().to_string(), "30.0000");
    }
}
