//! Compositions with a factor of degree 1, which keep the other's knots.

use std::iter::repeat_n;

use super::cut::{Cut, Cuts, quotient};
use crate::check::checked_size;
use crate::interrupt::Pace;
use crate::memory::{reserve, with_capacity};
use crate::numeric::blend::Step;
use crate::{KnotVector, Result, Spline};

/// For f of degree 1: g with the crossings inserted, and each stretch mapped by its line of f.
pub(super) fn outer_is_linear(f: &Spline, g: &Spline, cuts: &Cuts) -> Result<Spline> {
    let (basis, mut inserted) = (cuts.knot_vector()?, Vec::new());
    for x in cuts.all[1..].iter().map(|cut| cut.ends[0]) {
        let missing = basis.copies_of(x).len() - g.bases()[0].copies_of(x).len();
        reserve(&mut inserted, missing)?;
        inserted.extend(repeat_n(x, missing));
    }
    let (g, n, t) = (g.refine(0, &inserted)?, f.components(), f.bases()[0].knots());
    let mut values = with_capacity(checked_size([basis.dimension(), n])?)?;
    let mut cut = 0;
    for (point, &start) in g.coefficients().chunks(g.components()).zip(basis.knots()) {
        cut += usize::from(cuts.all[cut].ends[1] <= start);
        let (k, weight) = (cuts.all[cut].outer, point.get(1).unwrap_or(&1.0));
        let step = Step::at(t[k], quotient(point), t[k + 1]);
        let (left, right) = f.coefficients()[(k - 1) * n..(k + 1) * n].split_at(n);
        values.extend(left.iter().zip(right).map(|(&a, &b)| step.mix(a, b) * weight));
    }
    Spline::computed(vec![basis], n, values)
}

/// For g of degree 1: on each of its spans, the part of f that it runs through, forwards or
/// backwards. If g = u/w, a coefficient is multiplied by w at each knot of its window.
pub(super) fn inner_is_linear(f: &Spline, g: &Spline, cuts: &Cuts) -> Result<Spline> {
    let (basis, n, width) = (cuts.knot_vector()?, f.components(), g.components());
    let (p, t) = (basis.degree(), basis.knots());
    let mut values = with_capacity(checked_size([basis.dimension(), n])?)?;
    let (mut cut, mut arguments, mut points) = (0, Vec::new(), Vec::new());
    let mut pace = Pace::default();
    for i in 0..basis.dimension() {
        pace.advance(p * p * n)?;
        cut += usize::from(cuts.all[cut].ends[1] <= t[i]);
        let window = &t[i + 1..=i + p];
        // A window never reaches across a knot of g, so all of it lies in the span of its last knot.
        let reached = cuts.all[cut..].iter().take_while(|cut| cut.ends[0] < window[p - 1]).count();
        let first = cut + usize::from(reached > 1 && cuts.all[cut].ends[1] <= window[0]);
        let run = &cuts.all[first..=cut + reached.max(1) - 1];

        let (k, mut weight) = (run[0].inner, 1.0);
        let (knots, ends) = (g.bases()[0].knots(), &g.coefficients()[(k - 1) * width..]);
        let mut at = |x: f64| {
            let step = Step::at(knots[k], x, knots[k + 1]);
            let w = if width == 2 { step.mix(ends[1], ends[3]) } else { 1.0 };
            weight *= w;
            step.mix(ends[0], ends[width]) / w
        };
        arguments.clear();
        arguments.extend(window.iter().map(|&x| at(x)));
        let spans = pin_to_knots(&f.bases()[0], run, window, &mut arguments);
        let value = blossom(f, spans, &arguments, &mut points);
        values.extend(value.iter().map(|x| x * weight));
    }
    Spline::computed(vec![basis], n, values)
}

/// Takes out of `arguments` the knots of f that the run crosses, as often as f has them, and
/// returns the first and last span. What g gives at such a crossing is that knot up to rounding.
fn pin_to_knots(
    f: &KnotVector,
    run: &[Cut],
    window: &[f64],
    arguments: &mut Vec<f64>,
) -> [usize; 2] {
    for pair in run.windows(2).rev() {
        let copies = pair[0].outer.abs_diff(pair[1].outer);
        let first = window.partition_point(|&x| x < pair[1].ends[0]);
        arguments.drain(first..first + copies);
    }
    let spans = [run[0].outer, run[run.len() - 1].outer];
    debug_assert_eq!(arguments.len() + spans[0].abs_diff(spans[1]), f.degree());
    [spans[0].min(spans[1]), spans[0].max(spans[1])]
}

/// The blossom of f at its own knots between two spans, and at `arguments`, by de Boor's steps.
/// Every argument lies within those spans, so every step is convex.
fn blossom<'a>(
    f: &Spline,
    [left, right]: [usize; 2],
    arguments: &[f64],
    points: &'a mut Vec<f64>,
) -> &'a [f64] {
    let (t, n, d) = (f.bases()[0].knots(), f.components(), arguments.len());
    f.coefficients()[(left - d) * n..(left + 1) * n].clone_into(points);
    for (level, &x) in arguments.iter().enumerate() {
        for k in 0..d - level {
            let step = Step::at(t[left + 1 - d + level + k], x, t[right + 1 + k]);
            for i in k * n..(k + 1) * n {
                points[i] = step.mix(points[i], points[i + n]);
            }
        }
    }
    &points[..n]
}
