//! The polynomial on one cell, its error, and what would make it better.

use spline_core::KnotVector;
use spline_core::internal::check::check_overflow;
use spline_core::internal::numeric::{add_multiple, largest};

use super::cell::{FitCell, Samples};
use crate::Result;
use crate::galerkin::assembly::Weight;
use crate::numeric::chebyshev::{LEVELS, Nodes, TERMS};
use crate::numeric::small_matrix::along_axes;

/// A Chebyshev coefficient below this share of the scale is the rounding of the samples and of
/// their transform, and is dropped.
const NOISE: f64 = 4.0 * f64::EPSILON;

/// Below this scale, underflow would pass for a rough weight.
const LEAST_SCALE: f64 = f64::MIN_POSITIVE / f64::EPSILON;

/// The greatest spread on a finished cell. The bound on a quotient's error grows with it.
const MAX_SPREAD: f64 = 4.0;

/// A cell is halved in each direction that has at least this share of the worst one's error.
/// Halving the others too would multiply the cells along a singular side for nothing.
const HALVING_SHARE: f64 = 0.125;

/// A polynomial on a cell.
pub(super) struct Fit {
    pub weight: Weight,
    /// The greatest scale of a component.
    pub scale: f64,
    /// The error, relative to the scale of each component.
    pub error: f64,
    /// Whether the scale bounds the weight.
    pub is_bounded: bool,
}

pub(super) enum Verdict {
    Finished(Fit),
    /// These directions need more nodes.
    NextLevel(Vec<usize>),
    /// It would be better on halves of the cell in these directions.
    Halve(Fit, Vec<usize>),
}

/// How fits are made and judged.
pub(super) struct Judge {
    pub nodes: Nodes,
    pub tolerance: f64,
    /// Whether to drop the terms and components that the tolerance does not need.
    pub trim: bool,
}

impl Judge {
    pub(super) fn verdict(&self, cell: &FitCell, samples: &Samples) -> Result<Verdict> {
        let directions = 0..cell.rules.len();
        let series = Series::new(cell, samples)?;
        // At the nodes, a fit q errs by at most the sum of the dropped terms. For a quotient N/D
        // the nodes determine the polynomial qD − N, so this many times that bounds it everywhere.
        let factors = samples.spreads.iter().zip(&cell.rules);
        let amplification: f64 = factors.map(|(s, rule)| s * rule.lebesgue_constant()).product();
        // Each direction has one share of the tolerance, and rounding has one.
        let share = self.tolerance / (directions.len() + 1) as f64;
        let allowed = share / amplification;

        let terms = series.tails.iter().zip(&cell.rules).map(|(tails, rule)| {
            let most = TERMS[rule.level];
            (1..most).find(|&k| self.trim && tails[k] <= allowed).unwrap_or(most)
        });
        let terms: Vec<usize> = terms.collect();
        let dropped = |d: usize| series.tails[d][terms[d]];
        let is_steep = |&d: &usize| samples.spreads.get(d).is_some_and(|&s| s > MAX_SPREAD);
        let mut failing: Vec<usize> = directions.clone().filter(is_steep).collect();
        let has_error_estimate = failing.is_empty();
        if has_error_estimate {
            failing.extend(directions.clone().filter(|&d| dropped(d) > allowed));
            let has_next_level = |&d: &usize| cell.rules[d].level + 1 < LEVELS;
            if failing.iter().any(has_next_level) {
                failing.retain(has_next_level);
                return Ok(Verdict::NextLevel(failing));
            }
            let worst = failing.iter().map(|&d| dropped(d)).fold(0.0, f64::max);
            failing.retain(|&d| dropped(d) >= HALVING_SHARE * worst);
        }

        let weight = series.weight(cell, self.nodes, &terms, self.trim.then_some(allowed))?;
        // The Bézier points can be far larger than the values, and then so is their rounding.
        let mut size: f64 = 0.0;
        let mut rounding: f64 = 0.0;
        for (c, points) in weight.components.iter().enumerate() {
            let greatest = largest(points);
            size = size.max(greatest / series.scales[c]);
            rounding = rounding.max((NOISE * greatest - samples.roundings[c]) / series.scales[c]);
        }
        if failing.is_empty() && rounding > share {
            failing.extend(directions.clone().max_by_key(|&d| terms[d]));
        }
        let error = match has_error_estimate {
            true => amplification * directions.map(dropped).sum::<f64>() + rounding,
            false => 1.0 + size,
        };
        let is_bounded = !samples.spreads.is_empty();
        let fit = Fit { weight, scale: largest(&series.scales), error, is_bounded };
        Ok(if failing.is_empty() { Verdict::Finished(fit) } else { Verdict::Halve(fit, failing) })
    }
}

/// The interpolant's Chebyshev coefficients.
struct Series {
    components: Vec<Vec<f64>>,
    /// Those of the samples, made positive.
    scales: Vec<f64>,
    /// For each direction and k, a bound on the terms from Tₖ on, relative to the scales. Terms
    /// within the rounding of the samples do not count.
    tails: Vec<Vec<f64>>,
}

impl Series {
    fn new(cell: &FitCell, samples: &Samples) -> Result<Self> {
        let scales: Vec<f64> = samples.scales.iter().map(|scale| scale.max(LEAST_SCALE)).collect();
        let mut tails: Vec<_> = cell.rules.iter().map(|rule| vec![0.0; rule.nodes.len()]).collect();
        let mut components = Vec::with_capacity(scales.len());
        let above = |x: f64, least: f64| if x.abs() > least { x } else { 0.0 };
        for (c, values) in samples.values.chunks(cell.points()).enumerate() {
            let mut terms = along_axes(values, cell.rules.iter().map(|rule| &rule.transform))?;
            check_overflow(&terms)?;
            // The constant term stays, however large an absolute tolerance has made the scale.
            terms[1..].iter_mut().for_each(|term| *term = above(*term, NOISE * scales[c]));
            let rounding = samples.roundings[c];
            let mut sizes: Vec<f64> =
                terms.iter().map(|term| above(term.abs(), rounding)).collect();
            // Summing over one axis after another leaves each in turn as the first.
            for tails in &mut tails {
                let stride = sizes.len() / tails.len();
                for (tail, slab) in tails.iter_mut().zip(sizes.chunks(stride)) {
                    *tail = f64::max(*tail, slab.iter().sum::<f64>() / scales[c]);
                }
                let (sums, others) = sizes.split_at_mut(stride);
                for slab in others.chunks(stride) {
                    add_multiple(sums, 1.0, slab);
                }
                sizes.truncate(stride);
            }
            components.push(terms);
        }
        for tails in &mut tails {
            (1..tails.len()).rev().for_each(|k| tails[k - 1] += tails[k]);
        }
        Ok(Self { components, scales, tails })
    }

    /// The first terms in Bézier form, without the components that are at most `negligible`.
    fn weight(
        &self,
        cell: &FitCell,
        nodes: Nodes,
        terms: &[usize],
        negligible: Option<f64>,
    ) -> Result<Weight> {
        let bases =
            terms.iter().zip(&cell.intervals).map(|(n, ends)| KnotVector::open(n - 1, ends, 1));
        let counts: Vec<usize> = self.tails.iter().map(Vec::len).collect();
        let components = self.components.iter().zip(&self.scales).map(|(series, scale)| {
            let size = || series.iter().map(|c| c.abs()).sum::<f64>() / scale;
            if negligible.is_some_and(|negligible| size() <= negligible) {
                return Ok(Vec::new());
            }
            let mut kept = Vec::with_capacity(terms.iter().product());
            push_corner(series, &counts, terms, &mut kept);
            along_axes(&kept, terms.iter().map(|&n| nodes.to_bezier(n)))
        });
        Ok(Weight {
            bases: bases.collect::<Result<_, _>>()?,
            components: components.collect::<Result<_>>()?,
        })
    }
}

/// Appends the first `corner` entries along each axis of an array with this shape.
fn push_corner(array: &[f64], shape: &[usize], corner: &[usize], out: &mut Vec<f64>) {
    if shape.len() == 1 {
        return out.extend_from_slice(&array[..corner[0]]);
    }
    for slab in array.chunks(array.len() / shape[0]).take(corner[0]) {
        push_corner(slab, &shape[1..], &corner[1..], out);
    }
}
