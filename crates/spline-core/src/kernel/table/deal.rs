//! Mørken's recurrence, which deals the knots of a window out to the factors one at a time.
//!
//! Fix a span of the product. There, the B-splines of degree r of a factor have a vector of
//! blossoms α(P) at any r knots P, and one more knot x multiplies it by the Cox–de Boor matrix
//! Rᵣ₊₁(x). The matrix Sᵣ sums α(P) β(Q)ᵀ over the splits that have given f r of the k knots so far:
//!
//! ```text
//! S′ᵣ = Rᵣ(x)ᵀ Sᵣ₋₁ + Sᵣ Rₖ₊₁₋ᵣ(x),    for r ≤ p₁ and k + 1 − r ≤ p₂.
//! ```
//!
//! If the knots are taken outwards from the span, no term is negative: once x has passed the end of
//! a support, every split has given that end to its own factor, and the blossom is exactly zero.

use std::ops::RangeInclusive;

use fearless_simd::prelude::*;

use crate::memory::reserve;
use crate::numeric::blend::Blend;
use crate::numeric::lanes::{LANES, Lanes, Vector, room};
use crate::{KnotVector, Result};

/// The matrices Sᵣ, one after another. Each is stored in strips of eight columns, row by row.
#[derive(Default)]
pub(super) struct Splits {
    pub dealt: usize,
    pub strips: Vec<Lanes>,
}

impl Splits {
    /// With no knot dealt: S₀ = [1].
    pub(super) fn restart(&mut self) -> Result<()> {
        self.dealt = 0;
        room(&mut self.strips, 1)?[0] = Lanes([1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
        Ok(())
    }
}

/// What deals knots on one side of a span. It keeps the matrices R(x), as knots repeat.
#[derive(Default)]
pub(super) struct Dealer {
    factors: [Raising; 2],
    zeros: Vec<Lanes>,
}

impl Dealer {
    /// Moves to the span where these are the first B-splines of each factor.
    pub(super) fn restart(&mut self, bases: [&KnotVector; 2], firsts: [usize; 2]) -> Result<()> {
        room(&mut self.zeros, bases[0].degree() + 1)?;
        (0..2).try_for_each(|i| self.factors[i].restart(bases[i], firsts[i]))
    }

    /// Deals `x` to the splits in `old`. Returns how many lanes that made.
    #[inline(always)]
    pub(super) fn deal<S: Simd>(
        &mut self,
        simd: S,
        x: f64,
        old: &Splits,
        new: &mut Splits,
    ) -> Result<usize> {
        let (Self { factors: [f, g], zeros }, k) = (self, old.dealt);
        let degrees = [f.degree, g.degree];
        let size = |r: usize, k: usize| (r + 1) * (k + 1 - r).div_ceil(LANES);
        let total = shares(degrees, k + 1).map(|r| size(r, k + 1)).sum();
        new.dealt = k + 1;
        let mut targets = room(&mut new.strips, total)?;

        // `fewer` is Sᵣ₋₁, and `same` is Sᵣ. Either is empty where no split has that many knots.
        let skipped = if k >= g.degree { size(k - g.degree, k) } else { 0 };
        let (mut fewer, mut later) = old.strips.split_at(skipped);
        for r in shares(degrees, k + 1) {
            let (same, target);
            (same, later) = later.split_at(size(r, k));
            (target, targets) = targets.split_at_mut(size(r, k + 1));
            let (by_row, by_column) = (f.at(simd, r, x), g.at(simd, k + 1 - r, x));
            let mut before = &zeros[..r + 1];
            let mut carry = Vector::splat(simd, 0.0);
            for (strip, target) in target.chunks_exact_mut(r + 1).enumerate() {
                let source = same.get(strip * (r + 1)..(strip + 1) * (r + 1));
                let source = source.unwrap_or(&zeros[..r + 1]);
                let stay = Vector::from_slice(simd, &by_column.stay[strip * LANES..][..LANES]);
                let pass = Vector::from_slice(simd, &by_column.pass[strip * LANES..][..LANES]);
                let arrive = carry.slide::<7>(pass);
                let to_g = |j: usize| {
                    let own = source[j].load(simd);
                    own * stay + before[j].load(simd).slide::<7>(own) * arrive
                };
                let mut passed = Vector::splat(simd, 0.0);
                let (to_f, stays, passes) =
                    (&fewer[strip * r..][..r], &by_row.stay[..r], &by_row.pass[..r]);
                for j in 0..r {
                    let own = to_f[j].load(simd);
                    target[j].store(own * stays[j] + passed + to_g(j));
                    passed = own * passes[j];
                }
                target[r].store(passed + to_g(r));
                (before, carry) = (source, pass);
            }
            fewer = same;
        }
        Ok(total)
    }
}

/// How many of `dealt` knots f can have.
#[inline(always)]
fn shares([p1, p2]: [usize; 2], dealt: usize) -> RangeInclusive<usize> {
    dealt.saturating_sub(p2)..=dealt.min(p1)
}

/// The Cox–de Boor matrices of one factor on one span.
#[derive(Default)]
struct Raising {
    degree: usize,
    /// The p knots on each side of the span, with enough after them to fill the lanes.
    left: Vec<f64>,
    right: Vec<f64>,
    /// For each level, the x that `weights` has its two diagonals for.
    known: Vec<f64>,
    weights: Vec<f64>,
}

/// The shares of entry j that stay in entry j and that pass to entry j + 1.
struct Diagonals<'a> {
    stay: &'a [f64],
    pass: &'a [f64],
}

impl Raising {
    fn restart(&mut self, basis: &KnotVector, first: usize) -> Result<()> {
        let p = basis.degree();
        let (left, right) = basis.knots()[first..][..2 * p + 2].split_at(p + 1);
        self.degree = p;
        self.left.clear();
        self.left.extend_from_slice(&left[1..]);
        self.left.resize(p + LANES, left[p]);
        self.right.clear();
        self.right.extend_from_slice(right);
        self.right.resize(p + LANES, right[p]);
        self.known.clear();
        self.known.resize(p + 1, f64::NAN);
        let len = 2 * (p + 1) * (p + 1).next_multiple_of(LANES);
        let missing = len.saturating_sub(self.weights.len());
        reserve(&mut self.weights, missing)?;
        self.weights.resize(len, 0.0);
        Ok(())
    }

    /// R(x) from degree `level` − 1 to `level`. Beyond its `level` entries come finite numbers.
    #[inline(always)]
    fn at<S: Simd>(&mut self, simd: S, level: usize, x: f64) -> Diagonals<'_> {
        let stride = (self.degree + 1).next_multiple_of(LANES);
        let (stay, pass) = self.weights[2 * level * stride..][..2 * stride].split_at_mut(stride);
        if self.known[level] != x {
            self.known[level] = x;
            for j in (0..level).step_by(LANES) {
                let lo = Vector::from_slice(simd, &self.left[self.degree - level + j..][..LANES]);
                let hi = Vector::from_slice(simd, &self.right[j..][..LANES]);
                let blend = Blend::clamped(lo, Vector::splat(simd, x), hi);
                let [left, right] = blend.split(Vector::splat(simd, 1.0));
                left.store_slice(&mut stay[j..][..LANES]);
                right.store_slice(&mut pass[j..][..LANES]);
            }
        }
        Diagonals { stay, pass }
    }
}
