//! Step 2: dealing out the knots between x and z.
//!
//! Giving a knot y to a factor is one de Casteljau step: A on u, or B on v. A breakpoint with m
//! copies, μ₁ and μ₂ of them the factors' own, has n = m − μ₁ − μ₂ free ones, and j of those go to
//! f in C(m, μ₁ + j) ways. The matrix Sᵣ sums u vᵀ over the splits that have given f r free copies:
//!
//! ```text
//! S₀ = u vᵀ,    S′ᵣ₊ⱼ += C(m, μ₁ + j) · Aʲ Sᵣ (Bⁿ⁻ʲ)ᵀ.
//! ```
//!
//! After one breakpoint each Sᵣ has rank one and is not formed. The second is dealt to those pairs
//! of vectors, and only from the third on do steps act on matrices.

use fearless_simd::prelude::*;

use super::ends::Sums;
use super::layout::Layout;
use crate::Result;
use crate::interrupt::Pace;
use crate::knots::product::Multiplicities;
use crate::numeric::binomial;
use crate::numeric::blend::Blend;
use crate::numeric::lanes::{Lanes, Vector, room};

#[derive(Default)]
pub(super) struct Scratch {
    triangles: [Vec<Lanes>; 2],
    pair: Vec<Lanes>,
    matrices: [Vec<Lanes>; 2],
    pace: Pace,
}

/// The breakpoints of M.
#[derive(Clone, Copy)]
pub(super) struct Knots<'a> {
    pub points: &'a [Multiplicities],
    /// The tape, from their weights on.
    pub weights: &'a [Lanes],
}

/// Adds to `sums` the terms of u vᵀ, times `weight`, over all splits of M. It
/// overwrites u and v.
#[inline(always)]
pub(super) fn deal<S: Simd>(
    simd: S,
    knots @ Knots { points: middle, weights: blends }: Knots,
    [u, v]: [&mut [Lanes]; 2],
    weight: f64,
    sums: &mut Sums,
    scratch: &mut Scratch,
) -> Result<()> {
    scratch.pace.advance(u.len() * u.len() * v.len() / 4 + v.len() * v.len())?;
    match middle {
        [] => {
            sums.add_outer(simd, weight, u, v);
            Ok(())
        }
        [only] => Point::new(simd, only, &blends[0]).deal_to_pair(
            [u, v],
            &mut scratch.triangles[0],
            #[inline(always)]
            |j, u, v| {
                let ways = binomial::row(only.product())[only.factors()[0] + j];
                sums.add_outer(simd, weight * ways, u, v);
                Ok(())
            },
        ),
        _ => simd.vectorize(
            #[inline(always)]
            || deal_several(simd, knots, [u, v], weight, sums, scratch),
        ),
    }
}

#[inline(always)]
fn deal_several<S: Simd>(
    simd: S,
    Knots { points: middle, weights: blends }: Knots,
    [u, v]: [&mut [Lanes]; 2],
    weight: f64,
    sums: &mut Sums,
    Scratch { triangles: [outer, inner], pair, matrices: [current, next], pace }: &mut Scratch,
) -> Result<()> {
    let (first, second) =
        (Point::new(simd, &middle[0], &blends[0]), Point::new(simd, &middle[1], &blends[1]));
    let choices = u.len();
    let ways = |point: usize| &blends[middle.len() + point * choices..][..choices];
    let mut layout = Layout::new(u.len() - 1, v.len() - 1).after(middle[0]).after(middle[1]);
    let matrices = room(current, layout.size())?;
    matrices.fill(Lanes::default());
    first.deal_to_pair(
        [u, v],
        outer,
        #[inline(always)]
        |i, u, v| {
            pace.advance(u.len() * u.len() * v.len())?;
            let (own_u, own_v) = room(pair, u.len() + v.len())?.split_at_mut(u.len());
            own_u.copy_from_slice(u);
            own_v.copy_from_slice(v);
            second.deal_to_pair(
                [own_u, own_v],
                inner,
                #[inline(always)]
                |j, u, v| {
                    let weight =
                        ways(0)[i].load(simd) * ways(1)[j].load(simd) * layout.normaliser(i + j);
                    let rows = matrices[layout.offset(i + j)..].chunks_exact_mut(v.len());
                    for (row, u) in rows.zip(u) {
                        add_multiple(row, u.load(simd) * weight, v);
                    }
                    Ok(())
                },
            )
        },
    )?;

    // Swapping references leaves each buffer with the size that it needed last time.
    let (mut current, mut next) = (current, next);
    for (index, (multiplicities, blend)) in middle.iter().zip(blends).enumerate().skip(2) {
        let point = Point::new(simd, multiplicities, blend);
        let target = room(next, layout.after(*multiplicities).size())?;
        let row = room(pair, layout.d2 + 1)?;
        point.deal_to_matrices(layout, ways(index), current, target, row, pace)?;
        (current, next, layout) = (next, current, layout.after(*multiplicities));
    }

    for r in layout.range() {
        let (shape, weight) = ([layout.rows(r), layout.columns(r)], weight / layout.normaliser(r));
        sums.add_matrix(simd, weight, shape, &current[layout.offset(r)..]);
    }
    Ok(())
}

/// A breakpoint of M.
struct Point<S: Simd> {
    blend: Blend<S>,
    multiplicities: Multiplicities,
    free: usize,
}

impl<S: Simd> Point<S> {
    #[inline(always)]
    fn new(simd: S, multiplicities: &Multiplicities, blend: &Lanes) -> Self {
        let free = multiplicities.product() - multiplicities.factors().iter().sum::<usize>();
        Self { blend: Blend::load(simd, blend), multiplicities: *multiplicities, free }
    }

    /// Visits (j, Aʲ u, Bⁿ⁻ʲ v) for each j that leaves both factors a point.
    #[inline(always)]
    fn deal_to_pair(
        &self,
        [u, v]: [&mut [Lanes]; 2],
        triangle: &mut Vec<Lanes>,
        mut visit: impl FnMut(usize, &[Lanes], &[Lanes]) -> Result<()>,
    ) -> Result<()> {
        let (n, d1, d2) = (self.free, u.len() - 1, v.len() - 1);
        let (first_j, last_j) = (n.saturating_sub(d2), n.min(d1));
        if first_j > last_j {
            return Ok(());
        }
        // As j rises, u takes more steps and v fewer, so the levels of v are stored.
        let (mut len, mut start) = (d2 + 1 - (n - last_j), 0);
        let triangle = room(triangle, (last_j - first_j + 1) * len)?;
        triangle[..len].copy_from_slice(self.steps(v, n - last_j));
        for _ in first_j..last_j {
            let (level, below) = triangle[start..].split_at_mut(len);
            for (point, pair) in below.iter_mut().zip(level.windows(2)) {
                point.store(self.mix(&pair[0], &pair[1]));
            }
            (start, len) = (start + len, len - 1);
        }
        let mut u = self.steps(u, first_j);
        for j in first_j..last_j + 1 {
            visit(j, u, &triangle[start..start + len])?;
            if j < last_j {
                u = self.steps(u, 1);
                (start, len) = (start - len - 1, len + 1);
            }
        }
        Ok(())
    }

    /// One step of the recurrence, by Horner's rule in B on each row. It overwrites `old`.
    #[inline(always)]
    fn deal_to_matrices(
        &self,
        layout: Layout,
        ways: &[Lanes],
        old: &mut [Lanes],
        new: &mut [Lanes],
        row: &mut [Lanes],
        pace: &mut Pace,
    ) -> Result<()> {
        let simd = self.blend.step.simd;
        let after = layout.after(self.multiplicities);
        let known = layout.range();
        let mut targets = new;
        for total in known.start..after.range().end {
            // Each Sᵣ that contributes has had total − r steps of A so far.
            let sources =
                known.start.max(total.saturating_sub(self.free))..known.end.min(total + 1);
            let rows = after.rows(total);
            pace.advance(rows * self.free * row.len())?;
            if after.range().contains(&total) {
                let (end, scale) = (layout.offset(sources.end), after.normaliser(total));
                let target;
                (target, targets) = targets.split_at_mut(rows * after.columns(total));
                for (k, target) in target.chunks_exact_mut(after.columns(total)).enumerate() {
                    let mut offset = end;
                    for r in sources.clone().rev() {
                        let columns = layout.columns(r);
                        offset -= layout.rows(r) * columns;
                        let source = &old[offset + k * columns..][..columns];
                        let weight = ways[total - r].load(simd) * (scale / layout.normaliser(r));
                        if r + 1 == sources.end {
                            for (sum, x) in row.iter_mut().zip(source) {
                                sum.store(x.load(simd) * weight);
                            }
                        } else {
                            self.step_and_add(row, weight, source);
                        }
                    }
                    let row = &mut row[..layout.columns(sources.start)];
                    target.copy_from_slice(self.steps(row, self.free - (total - sources.start)));
                }
            }
            let mut offset = layout.offset(sources.start);
            for r in sources {
                let columns = layout.columns(r);
                let matrix = &mut old[offset..][..rows * columns];
                for i in 0..(rows - 1) * columns {
                    let mixed = self.mix(&matrix[i], &matrix[i + columns]);
                    matrix[i].store(mixed);
                }
                offset += layout.rows(r) * columns;
            }
        }
        Ok(())
    }

    /// One de Casteljau step in place, plus `weight` times `terms`.
    #[inline(always)]
    fn step_and_add(&self, points: &mut [Lanes], weight: Vector<S>, terms: &[Lanes]) {
        let (simd, points) = (weight.simd, &mut points[..terms.len() + 1]);
        let mut this = points[0].load(simd);
        for (k, term) in terms.iter().enumerate() {
            let next = points[k + 1].load(simd);
            points[k].store(self.blend.mix(this, next) + term.load(simd) * weight);
            this = next;
        }
    }

    /// De Casteljau steps in place. Returns the points that are left.
    #[inline(always)]
    fn steps<'a>(&self, mut points: &'a mut [Lanes], count: usize) -> &'a mut [Lanes] {
        let simd = self.blend.step.simd;
        for _ in 0..count {
            let mut this = points[0].load(simd);
            for k in 1..points.len() {
                let next = points[k].load(simd);
                points[k - 1].store(self.blend.mix(this, next));
                this = next;
            }
            let len = points.len() - 1;
            points = &mut points[..len];
        }
        points
    }

    #[inline(always)]
    fn mix(&self, left: &Lanes, right: &Lanes) -> Vector<S> {
        let simd = self.blend.step.simd;
        self.blend.mix(left.load(simd), right.load(simd))
    }
}

#[inline(always)]
fn add_multiple<S: Simd>(sums: &mut [Lanes], factor: Vector<S>, terms: &[Lanes]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        sum.store(sum.load(factor.simd) + factor * term.load(factor.simd));
    }
}
