//! Random numbers that a seed fixes for good.
//!
//! The generator is Wang Yi's wyrand, with the constants of version 4.2. fastrand has it too, but may
//! change its stream in any release, and the crates that promise theirs have other generators.
//!
//! **Invariant.** A seed draws the same numbers in every release, and on every machine.

use std::collections::BTreeSet;

use num_bigint::BigUint;

use super::int::Int;
use crate::clock::Clock;
use crate::error::Result;

/// Where one number in so many is drawn, a bit for each takes less time than a set of those drawn.
const DENSE: u64 = 256;

pub struct Random {
    state: u64,
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self { state: seed }
    }

    /// The upper half of wyrand's next word.
    fn digit(&mut self) -> u32 {
        self.state = self.state.wrapping_add(0x2d35_8dcc_aa6c_78a5);
        let product = u128::from(self.state) * u128::from(self.state ^ 0x8bb8_4b93_962e_acc9);
        (product >> 96) as u32 ^ (product >> 32) as u32
    }

    /// A number from 0 to `last`, each equally likely: so many bits, drawn again if they are too much.
    /// They are the upper bits of some digits, of which the lowest is drawn first.
    fn up_to<I: Int>(&mut self, last: &I) -> I {
        let bits = last.bit_length();
        loop {
            let drawn = match bits.div_ceil(32) {
                1 => Some(I::from(u64::from(self.digit()) >> (32 - bits))),
                digits => {
                    let whole = BigUint::new((0..digits).map(|_| self.digit()).collect());
                    I::from_big(&(whole >> (32 * digits - bits)))
                }
            };
            if let Some(drawn) = drawn.filter(|drawn| drawn <= last) {
                return drawn;
            }
        }
    }

    /// Puts the items in any order, each equally likely, by Fisher and Yates's method.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.up_to(&(last as u64)) as usize);
        }
    }

    /// So many different numbers below `population`, or all of them, in ascending order.
    pub fn distinct_below<I: Int>(
        &mut self,
        population: &I,
        size: u64,
        clock: &Clock,
    ) -> Result<Vec<I>> {
        let Some(few) = population.to_word().filter(|all| all / DENSE <= size) else {
            let mut chosen = BTreeSet::new();
            self.floyd(population, size, clock, |number| chosen.insert(number))?;
            return Ok(chosen.into_iter().collect());
        };
        let (mut words, mut chosen) = (vec![0u64; few.div_ceil(64) as usize], Vec::new());
        self.floyd(&few, size, clock, |number| {
            let (word, bit) = (&mut words[(number / 64) as usize], 1 << (number % 64));
            std::mem::replace(word, *word | bit) & bit == 0
        })?;
        for (first, mut word) in (0u64..).step_by(64).zip(words) {
            while word != 0 {
                chosen.push((first + u64::from(word.trailing_zeros())).into());
                word &= word - 1;
            }
        }
        Ok(chosen)
    }

    /// Floyd's algorithm. `insert` tells whether a number is new.
    fn floyd<I: Int>(
        &mut self,
        population: &I,
        size: u64,
        clock: &Clock,
        mut insert: impl FnMut(I) -> bool,
    ) -> Result<()> {
        let (mut last, mut steps) = (population.minus(&size.into()), 0);
        while last < *population {
            clock.tick(&mut steps)?;
            if !insert(self.up_to(&last)) {
                insert(last.clone());
            }
            last = last.next();
        }
        Ok(())
    }
}
