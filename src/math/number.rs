//! Natural numbers as people type them: `1000000`, `1_000_000`, `1,000,000`, `1e6`, `10^6`, `10⁶`.

use std::time::Duration;

use num_bigint::BigUint;

use super::int::Int;
use super::notation::{MINUS, with_caret};
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::wording::{grouped, quoted};

/// Reads a natural number exactly. One past the digit limit is refused before it is built.
pub fn parse_number(text: &str) -> Result<BigUint> {
    if let Ok(small) = text.parse::<u64>() {
        return Ok(small.into());
    }
    match parse_fraction(text)? {
        (whole, denominator) if denominator == BigUint::ONE => Ok(whole),
        _ => Err(invalid(text, "is not a whole number")),
    }
}

/// Reads a number that may have decimals, as its digits and the least power of ten under them.
pub fn parse_fraction(text: &str) -> Result<(BigUint, BigUint)> {
    let plain = without_commas(&with_caret(text.trim())).replace('_', "").replace(MINUS, "-");
    let plain = plain.strip_prefix('+').unwrap_or(&plain);
    if plain.starts_with('-') {
        return Err(invalid(text, "is negative; give a positive whole number"));
    }
    match plain.split_once('^') {
        Some((base, exponent)) => Ok((power(base, exponent, text)?, BigUint::ONE)),
        None => decimal(plain, text),
    }
}

/// The float that SQLite would take this trimmed text for. Rust alone also reads "inf" and "nan".
pub fn parse_real(text: &str) -> Option<f64> {
    text.parse().ok().filter(|_| text.bytes().any(|byte| byte.is_ascii_digit()))
}

/// Reads a time in seconds. One too long to hold is for ever.
pub fn parse_seconds(text: &str) -> Result<Duration> {
    let seconds = text.parse().ok().or_else(|| Some(parse_number(text).ok()?.rough()));
    let seconds = seconds.filter(|seconds| *seconds >= 0.0);
    let seconds =
        seconds.ok_or(ErrorKind::Invalid.because("give a number of seconds, like 30 or 0.5"))?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// The text without its commas, if they part thousands.
fn without_commas(text: &str) -> String {
    let mut groups = text.split(',');
    let first = groups.next().unwrap_or_default();
    let is_grouped = is_digits(first)
        && first.len() <= 3
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && is_digits(group));
    if is_grouped { text.replace(',', "") } else { text.to_owned() }
}

fn power(base: &str, exponent: &str, typed: &str) -> Result<BigUint> {
    if !is_digits(base) || !is_digits(exponent) {
        return Err(malformed(typed));
    }
    let (base, _) = decimal(base, typed)?;
    let exponent = exponent.parse().unwrap_or(u32::MAX);
    // A decimal digit is under 4 bits, so this rejects only what is surely too long.
    if base.bits().saturating_sub(1) * u64::from(exponent) > 4 * limits::DIGITS as u64 {
        return Err(too_long(typed));
    }
    let value = base.pow(exponent);
    if has_too_many_digits(&value) {
        return Err(too_long(typed));
    }
    Ok(value)
}

fn decimal(text: &str, typed: &str) -> Result<(BigUint, BigUint)> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}");
    if !is_digits(&digits) || !is_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent)) {
        return Err(malformed(typed));
    }
    let exponent: i32 = exponent.parse().map_err(|_| too_long(typed))?;
    let trimmed = digits.trim_end_matches('0');
    let zeros = i64::from(exponent) + whole.len() as i64 - trimmed.len() as i64;
    let significant = trimmed.trim_start_matches('0');
    if significant.is_empty() {
        return Ok((BigUint::ZERO, BigUint::ONE));
    }
    if (significant.len() as i64 + zeros.max(0)).max(-zeros) > limits::DIGITS as i64 {
        return Err(too_long(typed));
    }
    let significant: BigUint = significant.parse().map_err(|_| malformed(typed))?;
    let ten_to = |power: i64| BigUint::from(10u32).pow(power.max(0) as u32);
    Ok((significant * ten_to(zeros), ten_to(-zeros)))
}

/// Whether the text is one or more ASCII digits.
pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn invalid(typed: &str, complaint: &str) -> Error {
    ErrorKind::Invalid.because(format!("{} {complaint}", quoted(typed)))
}

fn malformed(typed: &str) -> Error {
    invalid(typed, "is not a number; write it like 1000000, 1_000_000, 1e6 or 10^6")
}

/// A decimal digit is over 3 bits, so few numbers need the power.
pub fn has_too_many_digits(number: &BigUint) -> bool {
    let digits = limits::DIGITS as u32;
    number.bits() > (3 * digits).into() && *number >= BigUint::from(10u32).pow(digits)
}

pub fn too_long(typed: &str) -> Error {
    let limit = grouped(limits::DIGITS);
    ErrorKind::Limit.because(format!("{} is past the limit of {limit} digits", quoted(typed)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_digit_limit_falls_between_the_nines_and_the_next_number() {
        let nines: BigUint = "9".repeat(limits::DIGITS).parse().unwrap();
        assert!(!has_too_many_digits(&nines));
        assert!(has_too_many_digits(&(nines + 1u32)));
    }

    #[test]
    fn every_spelling_of_a_million() {
        for text in [
            "1000000",
            "1,000,000",
            "1_000_000",
            "1e6",
            "1E+6",
            "10^6",
            "10⁶",
            "1000000000e−3",
            "1000000.0",
            "0.1e7",
            "+1e6",
        ] {
            assert_eq!(parse_number(text), Ok(1_000_000u32.into()), "{text}");
        }
    }

    #[test]
    fn the_digit_limit_is_exact() {
        for text in ["1e9999", "10^9999", &"9".repeat(10_000), "1^99999999999"] {
            assert!(parse_number(text).is_ok(), "{text}");
        }
        for text in
            ["1e10000", "10^10000", "10¹⁰⁰⁰⁰", "1e999999999", "9^99999999999", &"9".repeat(10_001)]
        {
            assert_eq!(parse_number(text).unwrap_err().kind(), ErrorKind::Limit, "{text}");
        }
    }

    #[test]
    fn other_text_is_invalid() {
        for text in [
            "", "e", "1e", "^2", "2^", "2^3^4", "-1", "1.5", "1e-1", "1,00", "0,100", "1,000,",
            "٣", ".", "²", "2³2", "2^3²", "2²^3", "2⁻", "2⁻¹", "2³⁻¹", "–1",
        ] {
            assert_eq!(parse_number(text).unwrap_err().kind(), ErrorKind::Invalid, "{text}");
        }
    }
}
