//! Eight doubles at a time. Each is in a *lane*, and no operation mixes one lane with another.
//!
//! Code over lanes is generic in the instruction set and `#[inline(always)]`, so that
//! `dispatch!` compiles it once for each. It never fuses a multiplication with an
//! addition, and so gives the same bits on all of them.

use fearless_simd::{f64x8, prelude::*};

use crate::Result;
use crate::memory::filled;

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
}

/// The nearest integers to numbers from 0 to 2³² − 1. It is quicker than a cast, which saturates.
#[inline(always)]
pub(crate) fn nearest_integers<S: Simd>(x: Vector<S>) -> [u32; LANES] {
    // From 2⁵² on doubles are integers, so this sum has the nearest one in its low bits.
    let sums = (x + (1u64 << 52) as f64).to_array();
    let mut integers = [0; LANES];
    for (integer, sum) in integers.iter_mut().zip(sums) {
        *integer = sum.to_bits() as u32;
    }
    integers
}

/// The first `len` entries of a buffer that only ever grows, and loses its contents when it does.
#[inline(always)]
pub(crate) fn room<T: Clone + Default>(buffer: &mut Vec<T>, len: usize) -> Result<&mut [T]> {
    if buffer.len() < len {
        grow(buffer, len)?;
    }
    Ok(&mut buffer[..len])
}

#[cold]
fn grow<T: Clone + Default>(buffer: &mut Vec<T>, len: usize) -> Result<()> {
    // Half as much again, so that a buffer which grows by small steps is seldom replaced.
    let len = len.max(buffer.len() + buffer.len() / 2);
    *buffer = Vec::new();
    *buffer = filled(len, T::default())?;
    Ok(())
}

/// Compiles `$body` once for each of the `$small` values of `$name`, so that its loops unroll, and
/// once more for all the others. Each use says what it gains, which must be a third or more.
macro_rules! with_small_constant {
    ($name:ident = $value:expr => $body:expr, $($small:literal)*) => {
        match $value {
            $($small => {
                let $name = $small;
                $body
            })*
            $name => $body,
        }
    };
}
pub(crate) use with_small_constant;

/// Runs `$body` on blocks of 0..`$len` that start at `$start` and have the constant length `$n`.
///
/// A block's sums stay in registers and share each load. Six fit the registers of AVX2, and three
/// are the fewest that keep an adder busy.
macro_rules! in_blocks {
    ($len:expr, |$start:ident, $n:ident| $body:expr) => {
        in_blocks!($len, |$start, $n| $body, 1 2 3 4 5 6)
    };
    ($len:expr, |$start:ident, $n:ident| $body:expr, $($size:literal)*) => {{
        let mut $start = 0;
        while $start < $len {
            let size = if matches!($len - $start, 7 | 8) { 4 } else { ($len - $start).min(6) };
            match size {
                $($size => {
                    const $n: usize = $size;
                    $body
                })*
                _ => unreachable!(),
            }
            $start += size;
        }
    }};
}
pub(crate) use in_blocks;
