//! The product in one variable as a bilinear map: Bⱼ·Bₗ = Σᵢ Mᵢⱼₗ Bᵢ, with all Mᵢⱼₗ ≥ 0.

use crate::check::checked_size;
use crate::kernel::Pairing;
use crate::kernel::UnivariatePlan;
use crate::knots::combs::{comb, combs, tooth};
use crate::{KnotVector, Result};

/// The constants Mᵢⱼₗ of one direction.
pub(super) struct Table {
    /// The number of B-splines of each factor.
    pub dimensions: [usize; 2],
    /// p₁ + 1 and p₂ + 1.
    pub widths: [usize; 2],
    /// For each i, the first j and l.
    pub firsts: [Vec<usize>; 2],
    /// For each i, a row-major block of `widths` from there.
    constants: Vec<f64>,
}

impl Table {
    pub(super) fn new([f, g]: [&KnotVector; 2], product: &KnotVector) -> Result<Self> {
        let (m, widths) = (product.dimension(), [f.degree() + 1, g.degree() + 1]);
        let mut constants = vec![0.0; checked_size([m, widths[0], widths[1]])?];
        let firsts = [f.first_contributors(product), g.first_contributors(product)];
        let (mut plan, pairing) =
            (UnivariatePlan::new(f, g)?, Pairing::componentwise(1, widths[1])?);
        let (combs_g, mut values) = (combs(g)?, vec![0.0; m * widths[1]]);
        for phase in 0..widths[0] {
            plan.apply([&comb(f, phase).collect::<Vec<_>>(), &combs_g], pairing, &mut values)?;
            let blocks = constants.chunks_mut(widths[0] * widths[1]).zip(values.chunks(widths[1]));
            for (i, (block, by_phase)) in blocks.enumerate() {
                let row = &mut block[tooth(f, phase, firsts[0][i]) * widths[1]..][..widths[1]];
                let (late, early) = by_phase.split_at(firsts[1][i] % widths[1]);
                row.iter_mut().zip(early.iter().chain(late)).for_each(|(to, from)| *to = *from);
            }
        }
        Ok(Self { dimensions: [f.dimension(), g.dimension()], widths, firsts, constants })
    }

    /// The number of product coefficients.
    pub(super) fn len(&self) -> usize {
        self.firsts[0].len()
    }

    #[inline(always)]
    pub(super) fn block(&self, i: usize) -> &[f64] {
        let size = self.widths[0] * self.widths[1];
        &self.constants[i * size..][..size]
    }
}
