//! Integrals over a panel and itself, and over two that share an end, by Duffy's substitution.
//!
//! Halving towards a shared end takes some forty steps, and every panel has two. Instead, the square
//! of the two parameters, which count from that end, is cut along its diagonal. On each triangle the
//! *outer* parameter is u and the *inner* one is u·v, for u and v in [0, 1]. Then |x − y| is u times
//! a smooth function without zeros. For a panel and itself the inner one is u·(1 − v), and |x − y|
//! is u·v times such a function. What remains singular is log u or log v, which a corrected Gauss
//! rule integrates.

use spline_core::internal::numeric::dot;

use super::kernel::Layer;
use super::location::{Offset, length};
use super::near::Quadrature;
use super::panel::Panel;
use super::piece::clearance_of_reach;
use crate::Side;
use crate::numeric::gauss::{Gauss, degree_for};

/// The sine of half the least angle at which the substitution is used, which is 14°. It needs more
/// nodes the sharper a corner is, where halving does not.
const SHARPEST: f64 = 0.125;

/// It also needs more as one panel is longer than the other, so from this ratio on that one is
/// halved. A mesh that is graded by halves stays below it.
const MOST_UNEQUAL: f64 = 2.5;

/// A panel, and the end that its parameter counts from.
#[derive(Clone, Copy)]
struct FromEnd<'a> {
    panel: &'a Panel,
    side: Side,
}

impl FromEnd<'_> {
    /// From that end to the other.
    fn chord(self) -> Offset {
        self.panel.middle * if self.side == Side::Start { 2.0 } else { -2.0 }
    }
}

/// One half of the square of parameters.
struct Triangle<'a> {
    outer: FromEnd<'a>,
    inner: FromEnd<'a>,
    is_target_outer: bool,
    /// Whether the two are one panel.
    is_diagonal: bool,
    /// The clearance of u and of v.
    clearances: [f64; 2],
}

impl Quadrature {
    /// Adds the block of a panel and itself. For the single layer that is only the half whose sum
    /// with its transpose is the whole.
    pub(super) fn add_diagonal(&self, panel: &Panel, block: &mut [f64]) {
        let whole = FromEnd { panel, side: Side::Start };
        let triangle = |is_target_outer| Triangle {
            outer: whole,
            inner: whole,
            is_target_outer,
            is_diagonal: true,
            clearances: [clearance_of_reach(panel.reach); 2],
        };
        self.add_triangle(&triangle(true), block);
        if self.layer == Layer::Double {
            self.add_triangle(&triangle(false), block);
        }
    }

    /// Adds the block of two different panels, which may share an end.
    pub(super) fn add_neighbours(&self, target: &Panel, source: &Panel, block: &mut [f64]) {
        let ends = |panel| Side::BOTH.map(|side| FromEnd { panel, side });
        let mut pairs = ends(target).into_iter().flat_map(|t| ends(source).map(|s| [t, s]));
        let shared = pairs.find(|[t, s]| target.curve.end(t.side) == source.curve.end(s.side));
        let Some(corner) = shared else { return self.add_pair(target, source, block) };

        let [first, second] = corner.map(|end| end.chord() / length(end.chord()));
        // The sine of half the angle between them.
        let opening = length(first - second) / 2.0;
        if opening < SHARPEST {
            return self.add_pair(target, source, block);
        }
        // How far u may go before the panels could bend into each other.
        let reach = opening * target.reach.min(source.reach);
        let ratio = target.radius / source.radius;
        let is_unequal = ratio.max(1.0 / ratio) > MOST_UNEQUAL;
        if !is_unequal && reach >= 1.0 {
            self.add_triangle(&Triangle::at_corner(corner, reach, true), block);
            self.add_triangle(&Triangle::at_corner(corner, reach, false), block);
        } else if (is_unequal && ratio > 1.0) || (!is_unequal && target.reach < source.reach) {
            target.halves().iter().for_each(|half| self.add_neighbours(half, source, block));
        } else {
            source.halves().iter().for_each(|half| self.add_neighbours(target, half, block));
        }
    }

    /// The rule for a polynomial of this degree times a kernel that has this clearance, but for the
    /// logarithm of the parameter if `is_singular`.
    fn rule(&self, degree: usize, clearance: f64, is_singular: bool) -> &'static Gauss {
        let degree = degree + degree_for(clearance, self.tolerance);
        let has_log = is_singular && self.layer == Layer::Single;
        if has_log { Gauss::with(degree + 1) } else { Gauss::exact_for(degree) }
    }

    fn add_triangle(&self, triangle: &Triangle, block: &mut [f64]) {
        let &Triangle { outer, inner, is_target_outer, is_diagonal, clearances } = triangle;
        let degrees = [outer, inner].map(|end| end.panel.functions.degree());
        let along = self.rule(degrees[0] + degrees[1] + 1, clearances[0], true);
        let across = self.rule(degrees[1], clearances[1], is_diagonal);
        let count = across.nodes.len();

        let mut nodes = Vec::with_capacity(along.nodes.len() * count);
        let mut weights = Vec::with_capacity(nodes.capacity());
        for u in &along.nodes {
            nodes.extend(across.nodes.iter().map(|&v| u * if is_diagonal { 1.0 - v } else { v }));
            weights.extend(across.weights.iter().map(|weight| u * weight));
        }
        let on_outer = outer.panel.sample(outer.side, &along.nodes, &along.weights);
        let on_inner = inner.panel.sample(inner.side, &nodes, &weights);

        // Each outer node meets `count` inner ones.
        let pair = |i: usize| {
            let offset = on_outer.offsets[i / count] - on_inner.offsets[i];
            if is_target_outer {
                (offset, on_inner.normals[i])
            } else {
                (-offset, on_outer.normals[i / count])
            }
        };
        let mut kernels = self.layer.kernels((0..nodes.len()).map(pair));

        for (k, kernels) in kernels.chunks_exact_mut(count).enumerate() {
            let line = k * count..(k + 1) * count;
            for (kernel, of_v) in kernels.iter_mut().zip(&across.log_corrections) {
                let correction = along.log_corrections[k] + if is_diagonal { *of_v } else { 0.0 };
                *kernel += self.layer.factor_of_log() * correction;
            }
            // The steps in the block from one outer function to the next, and from one inner one.
            let steps = match is_target_outer {
                true => [inner.panel.functions.components, 1],
                false => [1, outer.panel.functions.components],
            };
            for (j, of_inner) in on_inner.functions().enumerate() {
                let integral = dot(&of_inner[line.clone()], kernels);
                for (i, of_outer) in on_outer.functions().enumerate() {
                    block[i * steps[0] + j * steps[1]] += of_outer[k] * integral;
                }
            }
        }
    }
}

impl<'a> Triangle<'a> {
    fn at_corner([target, source]: [FromEnd<'a>; 2], reach: f64, is_target_outer: bool) -> Self {
        let [outer, inner] = if is_target_outer { [target, source] } else { [source, target] };
        // As v runs, the inner panel must clear the outer one's far end. That lies on an ellipse
        // about the inner chord, and at other u it is nearer by as much as the panels bend.
        let [far_end, chord] = [outer.chord(), inner.chord()];
        let on_ellipse = (length(far_end) + length(far_end - chord)) / length(chord);
        let bent = 1.0 + (on_ellipse - 1.0) * (1.0 - 0.5 / reach);
        let clearances = [clearance_of_reach(reach), inner.panel.clearance_of_parameter(bent)];
        Self { outer, inner, is_target_outer, is_diagonal: false, clearances }
    }
}
