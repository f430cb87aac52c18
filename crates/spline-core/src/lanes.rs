//! Eight doubles at a time.
//!
//! Code over lanes is generic in the instruction set and `#[inline(always)]`, so that
//! `fearless_simd::dispatch!` compiles it once for each. It never fuses a multiplication with an
//! addition, and so gives the same bits on all of them.

use fearless_simd::{Level, f64x8, prelude::*};

pub(crate) const LANES: usize = 8;

/// Lanes in registers.
pub(crate) type Vector<S> = f64x8<S>;

/// Lanes in memory: one cache line, whatever the instruction set.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Lanes(pub [f64; LANES]);

impl Lanes {
    #[inline(always)]
    pub(crate) fn load<S: Simd>(&self, simd: S) -> Vector<S> {
        Vector::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub(crate) fn store<S: Simd>(&mut self, value: Vector<S>) {
        value.store_array(&mut self.0);
    }

    #[inline(always)]
    pub(crate) fn of<S: Simd>(value: Vector<S>) -> Self {
        Self(value.to_array())
    }
}

/// The first `len` lanes of a buffer that only ever grows.
#[inline(always)]
pub(crate) fn room(buffer: &mut Vec<Lanes>, len: usize) -> &mut [Lanes] {
    if buffer.len() < len {
        grow(buffer, len);
    }
    &mut buffer[..len]
}

#[cold]
fn grow(buffer: &mut Vec<Lanes>, len: usize) {
    *buffer = Vec::new();
    buffer.resize(len, Lanes::default());
}

/// The two weights of a convex combination.
#[derive(Clone, Copy)]
pub(crate) struct Blend<S: Simd> {
    pub left: Vector<S>,
    pub right: Vector<S>,
}

impl<S: Simd> Blend<S> {
    /// The weights (hi − x)/(hi − lo) and (x − lo)/(hi − lo), for lo ≤ x ≤ hi and lo < hi.
    ///
    /// The smaller is a quotient of its own and the larger, at least ½, is its complement. So one
    /// division gives both to full relative accuracy, and exactly 0 and 1 at the ends.
    #[inline(always)]
    pub(crate) fn at(lo: Vector<S>, x: Vector<S>, hi: Vector<S>) -> Self {
        let (below, above) = (x - lo, hi - x);
        let small = below.min(above) / (hi - lo);
        let large = Vector::splat(x.simd, 1.0) - small;
        let near_lo = below.simd_lt(above);
        Self { left: near_lo.select(large, small), right: near_lo.select(small, large) }
    }

    #[inline(always)]
    pub(crate) fn load(simd: S, stored: &[Lanes; 2]) -> Self {
        Self { left: stored[0].load(simd), right: stored[1].load(simd) }
    }

    #[inline(always)]
    pub(crate) fn stored(self) -> [Lanes; 2] {
        [Lanes::of(self.left), Lanes::of(self.right)]
    }

    #[inline(always)]
    pub(crate) fn mix(self, left: Vector<S>, right: Vector<S>) -> Vector<S> {
        self.left * left + self.right * right
    }
}

/// The best instruction set of this processor.
#[cfg(not(test))]
pub(crate) fn level() -> Level {
    Level::new()
}

#[cfg(test)]
thread_local! {
    /// The instruction set that tests make the calling thread use.
    pub(crate) static FORCED_LEVEL: std::cell::Cell<Level> = std::cell::Cell::new(Level::new());
}

#[cfg(test)]
pub(crate) fn level() -> Level {
    FORCED_LEVEL.get()
}
