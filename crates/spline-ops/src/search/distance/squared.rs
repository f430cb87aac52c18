//! The squared distance between two arcs, as a spline in both parameters.

use spline_core::{KnotVector, Plan};

use super::bound::squared_length;
use crate::Result;

/// The arithmetic operations that one search may spend here: a second or two. Each patch costs
/// the square of its size, so at high degree the search goes on with its cheaper bound alone.
const BUDGET: f64 = 4e9;

/// A search takes about this many patches at least, so plans that cannot serve them are not made.
const LEAST_PATCHES: f64 = 16.0;

/// Making the plans takes the fourth power of each degree.
const MAX_DEGREE: usize = 100;

/// |P(s) − Q(t)|² for rational arcs with weights w and v: the square of w·v·(P − Q) over that of
/// w·v.
pub(super) struct SquaredDistance {
    degrees: [usize; 2],
    components: usize,
    patches_left: usize,
    /// For the numerator and the denominator. Plans are made on first use.
    plans: Vec<Plan>,
    roots: [Vec<f64>; 2],
    squares: [Vec<f64>; 2],
}

impl SquaredDistance {
    pub(super) fn new(degrees: [usize; 2], components: usize) -> Self {
        let size = ((degrees[0] + 1) * (degrees[1] + 1)) as f64;
        let patches = BUDGET / (size * (100.0 + size) * (components + 1) as f64);
        let affordable = patches >= LEAST_PATCHES && degrees.iter().all(|&p| p <= MAX_DEGREE);
        let patches_left = if affordable { patches as usize } else { 0 };
        Self {
            degrees,
            components,
            patches_left,
            plans: Vec::new(),
            roots: Default::default(),
            squares: Default::default(),
        }
    }

    /// The root of the least coefficient, which the patch lies above since its weights are
    /// positive; or zero once the budget is spent.
    pub(super) fn lower_bound(
        &mut self,
        cartesian: &[Vec<f64>; 2],
        weighted: &[Vec<f64>; 2],
    ) -> Result<f64> {
        let Some(left) = self.patches_left.checked_sub(1) else { return Ok(0.0) };
        self.patches_left = left;
        let (n, [p, q], [differences, weights]) = (self.components, self.degrees, &mut self.roots);
        if self.plans.is_empty() {
            let patch = [KnotVector::uniform(p, 1)?, KnotVector::uniform(q, 1)?];
            self.plans = vec![Plan::dot(&patch, &patch, n)?, Plan::new(&patch, &patch)?];
        }
        let [a, b] = [0, 1].map(|i| {
            let weights = weighted[i].chunks(n + 1).map(|point| point[n]);
            let heaviest = weights.clone().fold(0.0, f64::max);
            cartesian[i].chunks(n).zip(weights.map(move |w| w / heaviest))
        });
        differences.clear();
        weights.clear();
        let mut farthest: f64 = 0.0;
        for (p, w) in a {
            for (q, v) in b.clone() {
                differences.extend(p.iter().zip(q).map(|(p, q)| w * v * (p - q)));
                weights.push(w * v);
                farthest = farthest.max(squared_length(p, q));
            }
        }
        for ((plan, root), square) in self.plans.iter_mut().zip(&self.roots).zip(&mut self.squares)
        {
            square.resize(plan.output_len(), 0.0);
            plan.apply(root, root, square)?;
        }
        let ratios = self.squares[0]
            .iter()
            .zip(&self.squares[1])
            .map(|(n, &d)| if d.is_normal() { n / d } else { 0.0 });
        // The accuracy contract of the product, in both directions.
        let rounding = 4.0 * (p + q + 2) as f64 * f64::EPSILON * farthest;
        Ok((ratios.fold(f64::INFINITY, f64::min) - rounding).max(0.0).sqrt())
    }
}
