//! The sizes of the pieces of a search.

/// The size of each next piece of work: small at first, so that the first rows come at once.
pub struct Ramp {
    next: u64,
    most: u64,
}

impl Ramp {
    pub fn new(first: u64, most: u64) -> Self {
        Self { next: first, most }
    }

    pub fn take(&mut self) -> u64 {
        let size = self.next;
        self.next = self.most.min(4 * size);
        size
    }

    /// The sizes of the next pieces: one for each core once they are large enough to repay threads.
    pub fn round(&mut self) -> impl Iterator<Item = u64> + use<> {
        let size = self.take();
        std::iter::repeat_n(size, if size == self.most { crate::parallel::lanes() } else { 1 })
    }
}
