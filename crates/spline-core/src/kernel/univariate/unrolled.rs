//! The three steps for runs of degrees up to 3, in registers.
//!
//! Such runs are nearly all of a product of cubics. They take a few dozen operations, and the
//! general loops spend longer on counting and on waiting for memory. Here every index is a
//! constant. The operations and their sequence are the same, and so are the bits. Without this
//! module, dot and cross products of cubic curves take 1.4 and 1.8 times as long.

use fearless_simd::prelude::*;

use super::reduce::Reduction;
use super::shape::Shape;
use crate::kernel::Pairing;
use crate::numeric::blend::Blend;
use crate::numeric::lanes::{Lanes, Vector};

/// The highest degree that is served. The points of both factors then still fit in registers.
pub(super) const UNROLLED_DEGREE: usize = 3;

/// The most points of a factor, and the most coefficients in a run.
const POINTS: usize = UNROLLED_DEGREE + 1;
const SUMS: usize = 2 * POINTS - 1;

type Points<S> = [Vector<S>; POINTS];

/// C(n, k) for those degrees.
const BINOMIALS: [[f64; POINTS]; POINTS] =
    [[1.0, 0.0, 0.0, 0.0], [1.0, 1.0, 0.0, 0.0], [1.0, 2.0, 1.0, 0.0], [1.0, 3.0, 3.0, 1.0]];

/// Repeats `$body` with the constant `$i` from 0 to 3, or with the values listed.
macro_rules! unrolled {
    ($i:ident => $body:expr) => {
        unrolled!($i => $body, 0 1 2 3)
    };
    ($i:ident => $body:expr, $($value:literal)*) => {
        $({
            const $i: usize = $value;
            $body
        })*
    };
}

/// A batch of such runs, with all the components of its points, and the weights of its steps.
pub(super) struct UnrolledBatch<'a> {
    pub shape: &'a Shape,
    pub pairing: &'a Pairing,
    pub points: [&'a [Lanes]; 2],
    pub reductions: [Reduction; 2],
    /// The tape from the weights of f on, from those of g, and from that of y.
    pub weights: [&'a [Lanes]; 3],
    /// The first and the last b.
    pub wanted: [usize; 2],
}

impl UnrolledBatch<'_> {
    #[inline(always)]
    pub(super) fn serves(shape: &Shape) -> bool {
        shape.degrees[0] < POINTS && shape.degrees[1] < POINTS
    }

    /// Stores all the components of one coefficient after another.
    #[inline(always)]
    pub(super) fn multiply<S: Simd>(&self, simd: S, results: &mut [Lanes]) {
        let Pairing { outputs, terms, .. } = *self.pairing;
        let [first_b, last_b] = self.wanted;
        for output in 0..outputs {
            let mut sums = [Vector::splat(simd, 0.0); SUMS];
            for term in 0..terms {
                let [first, second] = self.pairing.components(output, term);
                let u = self.bezier_points(simd, 0, first);
                let v = self.bezier_points(simd, 1, second);
                self.add_shares(self.pairing.sign(term), u, v, &mut sums);
            }
            for b in 0..SUMS {
                if first_b <= b && b <= last_b {
                    results[(b - first_b) * outputs + output]
                        .store(sums[b] / self.shape.divisor(b));
                }
            }
        }
    }

    /// Step 1, for one component of one factor. Zeros follow its points.
    #[inline(always)]
    fn bezier_points<S: Simd>(&self, simd: S, side: usize, component: usize) -> Points<S> {
        let Reduction { left, right, .. } = self.reductions[side];
        let degree = self.shape.degrees[side];
        let stride = self.pairing.inputs[side];
        let mut points = [Vector::splat(simd, 0.0); POINTS];
        unrolled!(K => if K < degree + 1 {
            points[K] = self.points[side][K * stride + component].load(simd);
        });
        let mut weights = self.weights[side];
        for level in 0..left {
            unrolled!(K => if K + level < left {
                points[K] = Blend::load(simd, &weights[K]).mix(points[K], points[K + 1]);
            }, 0 1 2);
            weights = &weights[left - level..];
        }
        for first in degree - right..degree {
            unrolled!(K => if (first..degree).contains(&K) {
                points[K + 1] = Blend::load(simd, &weights[K - first]).mix(points[K], points[K + 1]);
            }, 2 1 0);
        }
        points
    }

    /// Step 2: f takes j free copies of y, if there is a y, and g takes the rest.
    #[inline(always)]
    fn add_shares<S: Simd>(
        &self,
        sign: f64,
        mut u: Points<S>,
        v: Points<S>,
        sums: &mut [Vector<S>; SUMS],
    ) {
        let [d1, d2] = self.shape.degrees;
        let free = self.shape.free;
        let step = if free > 0 { self.weights[2][0] } else { Lanes::default() };
        let blend = Blend::load(u[0].simd, &step);
        for j in 0..self.shape.shares().end {
            if j > 0 {
                de_casteljau(blend, &mut u, d1 + 1 - j);
            }
            let Some(last) = (d2 + j).checked_sub(free) else { continue };
            let mut v = v;
            for degree in (last..d2).rev() {
                de_casteljau(blend, &mut v, degree + 1);
            }
            let weight = sign * self.shape.weight(j);
            unrolled!(E => if E == d1 - j {
                unrolled!(L => if L == last {
                    self.add_ends::<S, E, L>(weight, &u, &v, sums);
                });
            });
        }
    }

    /// Step 3, where f still takes `E` knots and g takes `L`.
    #[inline(always)]
    fn add_ends<S: Simd, const E: usize, const L: usize>(
        &self,
        weight: f64,
        u: &Points<S>,
        v: &Points<S>,
        sums: &mut [Vector<S>; SUMS],
    ) {
        for b in 0..E + L + 1 {
            if self.wanted[0] <= b && b <= self.wanted[1] {
                // Adding to −0.0 changes no number, so the compiler leaves that addition out.
                let mut partial = Vector::splat(u[0].simd, -0.0);
                for k in 0..E + 1 {
                    if k <= b && b - k <= L {
                        let scaled_u = u[k] * (weight * BINOMIALS[E][k]);
                        let cancels = E == 0 && self.shape.degrees[0] == 0;
                        partial +=
                            scaled_u * (v[b - k] * if cancels { 1.0 } else { BINOMIALS[L][b - k] });
                    }
                }
                sums[b] += partial;
            }
        }
    }
}

/// One step on the points of a polynomial of this degree.
#[inline(always)]
fn de_casteljau<S: Simd>(blend: Blend<S>, points: &mut Points<S>, degree: usize) {
    unrolled!(K => if K < degree {
        points[K] = blend.mix(points[K], points[K + 1]);
    }, 0 1 2);
}
