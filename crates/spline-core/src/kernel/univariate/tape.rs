//! Where the weights wait between the work on knots and the work on coefficients.

use crate::Result;
use crate::memory::reserve;
use crate::numeric::lanes::Lanes;

/// Weights of convex combinations, in the sequence in which they are used.
#[derive(Default)]
pub(super) struct Tape {
    pub slots: Vec<Lanes>,
    pub len: usize,
}

impl Tape {
    #[inline(always)]
    pub(super) fn extend(&mut self, count: usize) -> Result<&mut [Lanes]> {
        self.len += count;
        if self.slots.len() < self.len {
            reserve(&mut self.slots, count)?;
            self.slots.resize(self.len, Default::default());
        }
        Ok(&mut self.slots[self.len - count..self.len])
    }
}
