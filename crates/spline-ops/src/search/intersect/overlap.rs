//! Telling overlaps from tangencies, and joining their parts.

use super::contact::Contact;
use super::gather::Gatherer;
use crate::search::newton::{Objective, Place};

/// A stretch shorter than this many tolerances is a point.
const LEAST_OVERLAP: f64 = 16.0;

/// Curves whose first k − 1 derivatives agree at a point stay within a tolerance T of each other
/// for about the k-th root of T, in units of the scene. Beyond this k they count as overlapping.
const FLATTEST_TANGENCY: f64 = 6.0;

/// A stretch is joined to one of so many before it, which is how often the second curve may run
/// over the same part of the first.
const MOST_LAYERS: usize = 16;

/// Contacts that go on from each other.
pub(super) struct Stretch {
    pub ends: [Place; 2],
    length: f64,
    /// Whether the curves agree to rounding on some part.
    is_exact: bool,
}

impl Gatherer<'_> {
    /// The stretches that a group shares; or none, if it is one point.
    pub(super) fn overlaps(&mut self, group: &[Contact]) -> Vec<Stretch> {
        let (rounding, mut parts) = (self.pair.rounding(), Vec::new());
        for contact in group.iter().filter(|contact| contact.is_whole) {
            let ends = contact.ends.map(|end| end.place);
            let length = self.chord(ends, 0);
            // Tangent curves also agree to rounding, but only over its square root.
            let is_exact = contact.widest <= rounding && length > LEAST_OVERLAP * rounding.sqrt();
            parts.extend((length > 0.0).then_some(Stretch { ends, length, is_exact }));
        }
        parts.sort_by(|a, b| {
            let [a, b] = [a, b].map(|part| part.ends.map(|end| along(end, 0)));
            a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1]))
        });

        let mut stretches: Vec<Stretch> = Vec::new();
        for part in parts {
            match stretches
                .iter_mut()
                .rev()
                .take(MOST_LAYERS)
                .find(|so_far| self.continues(so_far, &part))
            {
                Some(so_far) => {
                    if along(part.ends[1], 0) >= along(so_far.ends[1], 0) {
                        so_far.ends[1] = part.ends[1];
                    }
                    so_far.length += part.length;
                    so_far.is_exact |= part.is_exact;
                }
                None => stretches.push(part),
            }
        }
        stretches.retain(|stretch| {
            let is_long = stretch.length > self.reach.powf(FLATTEST_TANGENCY.recip());
            let is_cut_off = stretch.ends.iter().all(|&end| self.is_terminal(end));
            stretch.length > LEAST_OVERLAP * self.reach
                && (stretch.is_exact || is_long || is_cut_off)
        });
        stretches
    }

    /// Whether one stretch goes on from another in the same sense, and not across a seam.
    fn continues(&mut self, so_far: &Stretch, part: &Stretch) -> bool {
        let path = [so_far.ends[1], part.ends[0]];
        let way = |[from, to]: [Place; 2], curve: usize| along(to, curve) - along(from, curve);
        let is_near = (0..2).all(|i| way(path, i).abs() < 0.5 * (self.counts[i] as f64).min(4.0));
        let has_sense = so_far.length.min(part.length) > LEAST_OVERLAP * self.reach;
        let turns_back = has_sense && way(so_far.ends, 1) * way(part.ends, 1) < 0.0;
        is_near && !turns_back && self.stay_together(path)
    }

    /// Whether a place is at an end of either curve.
    fn is_terminal(&self, place: Place) -> bool {
        (0..2).any(|i| [0.0, self.counts[i] as f64].contains(&along(place, i)))
    }
}

/// How many pieces along a curve a place is.
fn along(place: Place, curve: usize) -> f64 {
    place.piece[curve] as f64 + place.at[curve]
}
