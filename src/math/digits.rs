//! The decimal digits of a natural number.

use std::ops::{Add, Div, Mul, Rem};

use num_bigint::BigUint;

/// A machine word that holds a natural number.
pub trait Decimal:
    Copy
    + Ord
    + From<u8>
    + Add<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Rem<Output = Self>
{
}

impl Decimal for u64 {}
impl Decimal for u128 {}

/// The digits from the last to the first. Zero has one.
#[inline(always)]
pub fn digits<D: Decimal>(number: D) -> impl Iterator<Item = D> {
    let ten = D::from(10);
    let without_last = move |&rest: &D| (rest >= ten).then(|| rest / ten);
    std::iter::successors(Some(number), without_last).map(move |rest| rest % ten)
}

#[inline(always)]
pub fn digit_sum<D: Decimal>(number: D) -> D {
    digits(number).fold(0.into(), D::add)
}

/// The number written backwards. That is under ten times the number, which the word must hold.
#[inline(always)]
pub fn reversed<D: Decimal>(number: D) -> D {
    digits(number).fold(0.into(), |so_far, digit| so_far * 10.into() + digit)
}

/// Only half of the digits are reversed, as all of them might overflow.
#[inline(always)]
pub fn is_palindrome<D: Decimal>(number: D) -> bool {
    let (zero, ten) = (D::from(0), D::from(10));
    if number % ten == zero {
        return number == zero;
    }
    let (mut front, mut back) = (number, zero);
    while front > back {
        back = back * ten + front % ten;
        front = front / ten;
    }
    front == back || front == back / ten
}

/// As [`digits`], at any size.
pub fn big_digits(number: &BigUint) -> Vec<u8> {
    number.to_radix_le(10)
}

pub fn big_reversed(number: &BigUint) -> BigUint {
    BigUint::from_radix_be(&big_digits(number), 10).expect("each digit is below ten")
}
