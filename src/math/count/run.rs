//! Runs of consecutive integers, and the search for where one ends.

/// The integers from `first` ≥ 1 to `last`, both included. It is empty if `last` is less.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    pub first: u64,
    pub last: u64,
}

impl Run {
    pub const EMPTY: Self = Self { first: 1, last: 0 };

    pub fn only(value: u64) -> Self {
        Self { first: value, last: value }
    }

    pub fn is_empty(self) -> bool {
        self.first > self.last
    }

    /// The same from its first odd number, if the step is 2 and not 1.
    pub fn starting_on(self, step: u64) -> Self {
        Self { first: self.first | (step - 1), ..self }
    }

    pub fn width(self) -> u64 {
        (self.last + 1).saturating_sub(self.first)
    }

    pub fn middle(self) -> u64 {
        self.first.midpoint(self.last)
    }

    /// The last number that passes, or `first` − 1, where those that pass come before the rest.
    #[inline]
    pub fn last_passing(self, passes: impl Fn(u64) -> bool) -> u64 {
        let (mut passed, mut failed) = (self.first - 1, self.last + 1);
        while passed + 1 < failed {
            let middle = passed.midpoint(failed);
            if passes(middle) { passed = middle } else { failed = middle }
        }
        passed
    }

    /// The same in two tests if the guess rounds down to the answer. It is right whatever the guess.
    #[inline(always)]
    pub fn last_passing_near(self, guess: f64, passes: impl Fn(u64) -> bool) -> u64 {
        if self.is_empty() {
            return self.last;
        }
        let guess = (guess as u64).clamp(self.first, self.last);
        if passes(guess) {
            if guess == self.last || !passes(guess + 1) {
                return guess;
            }
        } else if guess == self.first {
            return guess - 1;
        }
        self.last_passing(passes)
    }

    /// Cuts the run into pieces of at most `longest` numbers. The work for a number falls as a
    /// power of it, so a piece also ends within a quarter of where it starts.
    pub fn pieces(self, longest: u64) -> impl Iterator<Item = Self> + Send {
        let from = move |first: u64| {
            let width = (first / 4).min(longest).max(1);
            (first <= self.last).then(|| Self { first, last: self.last.min(first + width - 1) })
        };
        std::iter::successors(from(self.first), move |piece| from(piece.last + 1))
    }
}
