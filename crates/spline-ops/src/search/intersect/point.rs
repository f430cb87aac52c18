//! The one point that stands for a crossing or a tangency.
//!
//! Where curves touch, their distance gives the place only to √ε. The difference of their tangents
//! changes sign there and gives it in full; or if they also cross, that of their curvatures does.

use spline_core::internal::interrupt::checkpoint;
use spline_core::internal::numeric::dot;

use super::contact::Contact;
use super::{Intersector, MEETING};
use crate::Result;
use crate::search::curve_pair::Arcs;
use crate::search::newton::{Objective, Place, Sample};

/// How two curves differ at a place, as vectors across them.
struct Mismatch {
    tangents: Vec<f64>,
    curvatures: Vec<f64>,
    /// Whether the tangents agree to rounding, or one curve stops.
    is_tangent: bool,
}

impl Intersector {
    /// The nearest tangency of a group, or if it has none, its nearest place. Of places that are
    /// equally near up to rounding it takes the first, so a seam is met at its start.
    pub(super) fn point(&mut self, group: &[Contact]) -> Result<Place> {
        let mut tangencies = Vec::new();
        for contact in group {
            checkpoint()?;
            let found = contact.stretch.and_then(|along| self.tangency(&contact.arcs, along.ends));
            tangencies.extend(found.filter(|found| found.value <= MEETING * self.tolerance));
        }
        let nearer =
            |a: Sample, b: Sample| if b.value.max(self.rounding) < a.value { b } else { a };
        let nearest = group.iter().map(|contact| contact.nearest).fold(group[0].nearest, nearer);
        Ok(tangencies.into_iter().reduce(nearer).unwrap_or(nearest).place)
    }

    /// The place on a stretch of two arcs where their tangents agree, if there is one.
    fn tangency(&mut self, arcs: &Arcs, ends: [Place; 2]) -> Option<Sample> {
        if let Some(place) = ends.into_iter().find(|&end| self.mismatch(end).is_tangent) {
            return Some(Sample { place, value: self.pair.expand(&place).value, is_settled: true });
        }
        self.pair.load(arcs);
        // Curvatures come first: where they agree too, the tangents' root is a multiple one.
        let osculation = self.sign_change(arcs, ends, |mismatch| mismatch.curvatures);
        osculation
            .filter(|found| self.mismatch(found.place).is_tangent)
            .or_else(|| self.sign_change(arcs, ends, |mismatch| mismatch.tangents))
    }

    /// By bisection, the place on a stretch where a `difference` turns round, if it does.
    fn sign_change(
        &mut self,
        arcs: &Arcs,
        ends: [Place; 2],
        difference: fn(Mismatch) -> Vec<f64>,
    ) -> Option<Sample> {
        let [first, last] = ends.map(|end| difference(self.mismatch(end)));
        if dot(&first, &last) > 0.0 {
            return None;
        }
        let mut bracket = ends.map(|end| end.at[0]);
        let mut middle = Sample { place: ends[0], ..Sample::default() };
        for _ in 0..f64::MANTISSA_DIGITS {
            middle.place.at[0] = bracket[0].midpoint(bracket[1]);
            middle = self.foot(arcs, middle.place, 1);
            let has_turned = dot(&first, &difference(self.mismatch(middle.place))) <= 0.0;
            bracket[usize::from(has_turned)] = middle.place.at[0];
        }
        Some(middle)
    }

    fn mismatch(&mut self, place: Place) -> Mismatch {
        self.pair.expand(&place);
        let [f, g] = &self.pair.jets;
        let [u, v] = [f.first(0), g.first(0)];
        let [uu, vv] = [u, v].map(|x| dot(x, x).max(f64::MIN_POSITIVE));
        let across = |x: &[f64], c: usize| x[c] - dot(x, u) / uu * u[c];
        let curvature = |c| across(g.second(0, 0), c) / vv - across(f.second(0, 0), c) / uu;
        let tangents: Vec<f64> = (0..u.len()).map(|c| across(v, c)).collect();
        // This is the area between u and v. A derivative has about the degree times a point's error.
        let area = (dot(&tangents, &tangents) * uu).sqrt();
        let noise = self.degree_sum() as f64 * self.rounding * (uu.sqrt() + vv.sqrt());
        let curvatures = (0..u.len()).map(curvature).collect();
        Mismatch { tangents, curvatures, is_tangent: area <= noise }
    }
}
