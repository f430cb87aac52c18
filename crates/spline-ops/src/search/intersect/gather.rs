//! From the contacts of arcs to meetings, each once.

use std::collections::BTreeMap;

use spline_core::internal::{checkpoint, collect};

use super::contact::Contact;
use crate::Result;
use crate::search::newton::{Best, Objective, Place, polish};
use crate::search::pair::Pair;
use crate::search::shape::{dot, length};

/// A path between two contacts is tested at these fractions, which no symmetry favours.
const GOLDEN: [f64; 2] = [0.381_966, 0.618_034];

/// A stretch shorter than this many tolerances is a point.
const LEAST_OVERLAP: f64 = 16.0;

/// Curves whose first k − 1 derivatives agree at a point stay within a tolerance T of each other
/// for about the k-th root of T, in units of the scene. Beyond this k they count as overlapping.
const FLATTEST_TANGENCY: f64 = 6.0;

/// Curves at an angle part within this many tolerances over that angle.
const PARTING: f64 = 64.0;

/// Curves that meet at a smaller angle than this, in radians, may be tangent nearby.
const GRAZING: f64 = 1e-2;

type Overlap = [[f64; 2]; 2];

/// The isolated meetings and the overlaps, both sorted.
pub(super) fn meetings(
    pair: &mut Pair,
    reach: f64,
    contacts: &[Contact],
) -> Result<(Vec<[f64; 2]>, Vec<Overlap>)> {
    let mut gatherer = Gatherer::new(pair, reach);
    let (mut points, mut overlaps) = (Vec::new(), Vec::new());
    for group in gatherer.groups(contacts)? {
        checkpoint()?;
        let shared = gatherer.overlaps(&group);
        if shared.is_empty() {
            let place = gatherer.representative(&group);
            points.push(gatherer.pair.parameters(place));
        }
        for ends in shared {
            let [first, last] = ends.map(|end| gatherer.pair.parameters(end));
            overlaps.push([[first[0], last[0]], [first[1], last[1]]]);
        }
    }
    points.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    overlaps.sort_by(|a, b| a[0][0].total_cmp(&b[0][0]).then(a[1][0].total_cmp(&b[1][0])));
    Ok((points, overlaps))
}

struct Gatherer<'a> {
    pair: &'a mut Pair,
    reach: f64,
    counts: [usize; 3],
    /// Whether each curve ends where it starts.
    closed: [bool; 2],
}

impl<'a> Gatherer<'a> {
    fn new(pair: &'a mut Pair, reach: f64) -> Self {
        let counts = pair.counts();
        let mut gatherer = Self { pair, reach, counts, closed: [false; 2] };
        let last = Place { piece: counts.map(|count| count - 1), at: [1.0; 3] };
        gatherer.closed =
            [0, 1].map(|curve| gatherer.chord([Place::default(), last], curve) <= 2.0 * reach);
        gatherer
    }

    /// The distance between two points of one curve.
    fn chord(&mut self, [from, to]: [Place; 2], curve: usize) -> f64 {
        self.pair.local(&from);
        let first = self.pair.jets[curve].value().to_vec();
        self.pair.local(&to);
        length(&first, self.pair.jets[curve].value())
    }

    /// The contacts, joined wherever the curves do not part between two in neighbouring pieces.
    fn groups(&mut self, contacts: &[Contact]) -> Result<Vec<Vec<Contact>>> {
        let mut leaders = collect(contacts.len(), 0..contacts.len())?;
        let mut seen: BTreeMap<[usize; 2], Vec<usize>> = BTreeMap::new();
        for (i, contact) in contacts.iter().enumerate() {
            checkpoint()?;
            let [a, b, _] = contact.ends[0].place.piece;
            let neighbours =
                self.neighbours(0, a).flat_map(|a| self.neighbours(1, b).map(move |b| [a, b]));
            let earlier: Vec<usize> =
                neighbours.filter_map(|key| seen.get(&key)).flatten().copied().collect();
            for &j in earlier.iter().rev() {
                let (own, other) = (leader(&mut leaders, i), leader(&mut leaders, j));
                let mut paths = distinct_ends(contact)
                    .flat_map(|from| distinct_ends(&contacts[j]).map(move |to| [from, to]));
                if own != other && paths.any(|path| self.stay_together(path)) {
                    leaders[own] = other;
                }
            }
            seen.entry([a, b]).or_default().push(i);
        }
        let mut groups: BTreeMap<usize, Vec<Contact>> = BTreeMap::new();
        for (i, contact) in contacts.iter().enumerate() {
            groups.entry(leader(&mut leaders, i)).or_default().push(*contact);
        }
        Ok(groups.into_values().collect())
    }

    /// A piece and those beside it, across the seam too.
    fn neighbours(&self, curve: usize, piece: usize) -> impl Iterator<Item = usize> + use<> {
        let (count, closed) = (self.counts[curve], self.closed[curve]);
        let near = [piece + count - 1, piece + count, piece + count + 1].into_iter();
        near.filter(move |i| closed || (count..2 * count).contains(i))
            .map(move |i| i % count)
            .take(if closed { count } else { 3 })
    }

    /// The place a fraction of the way between two others, the short way round a closed curve.
    fn between(&self, [from, to]: [Place; 2], fraction: f64) -> Place {
        let mut place = from;
        for i in 0..2 {
            let count = self.counts[i] as f64;
            let mut way = (to.piece[i] as f64 - from.piece[i] as f64) + (to.at[i] - from.at[i]);
            if self.closed[i] {
                way -= count * (way / count).round();
            }
            place = self.moved(place, i, fraction * way);
        }
        place
    }

    /// A place moved along one curve by so many pieces.
    fn moved(&self, mut place: Place, curve: usize, by: f64) -> Place {
        let (count, at) = (self.counts[curve] as f64, place.at[curve] + by);
        if (0.0..=1.0).contains(&at) {
            place.at[curve] = at;
            return place;
        }
        let along = place.piece[curve] as f64 + at;
        let along =
            if self.closed[curve] { along.rem_euclid(count) } else { along.clamp(0.0, count) };
        place.piece[curve] = along.min(count - 1.0) as usize;
        place.at[curve] = along - place.piece[curve] as f64;
        place
    }

    /// The sine of the angle between the curves, or zero where one stands still.
    fn sine(&mut self, place: &Place) -> f64 {
        self.pair.local(place);
        let [u, v] = self.pair.jets.each_ref().map(|jet| jet.first(0));
        let along = dot(u, v) / dot(u, u);
        let across: f64 = u.iter().zip(v).map(|(u, v)| (v - along * u).powi(2)).sum();
        (across / dot(v, v)).sqrt().max(0.0)
    }

    /// Whether a place is at an end of either curve.
    fn is_terminal(&self, Place { piece, at }: Place) -> bool {
        (0..2).any(|i| [0.0, self.counts[i] as f64].contains(&(piece[i] as f64 + at[i])))
    }

    /// Whether the curves stay together from one place to another.
    fn stay_together(&mut self, path: [Place; 2]) -> bool {
        let (reach, chord) = (2.5 * self.reach, self.chord(path, 0));
        if path.iter().any(|end| chord * self.sine(end) > PARTING * self.reach) {
            return false;
        }
        GOLDEN.into_iter().all(|fraction| {
            // A curve that comes back to one point by a loop is far from it on the way.
            let guess = self.between(path, fraction);
            self.pair.local(&guess).value <= chord + reach
                && polish(self.pair, guess, [false, true, false]).value <= reach
        })
    }

    /// The stretches that a group shares, each by its two ends; or none, if it is one point.
    fn overlaps(&mut self, group: &[Contact]) -> Vec<[Place; 2]> {
        let (mut whole, mut total, mut is_exact) = (Vec::new(), 0.0, false);
        for contact in group.iter().filter(|contact| contact.is_whole) {
            let ends = contact.ends.map(|end| end.place);
            let chord = self.chord(ends, 0);
            if chord > 0.0 {
                whole.push(ends);
                total += chord;
                // Tangent curves also agree to rounding, but only over its square root.
                is_exact |= contact.widest <= self.pair.rounding()
                    && chord > LEAST_OVERLAP * self.pair.rounding().sqrt();
            }
        }
        let is_long = total > self.reach.powf(FLATTEST_TANGENCY.recip());

        let along = |place: &Place, i: usize| place.piece[i] as f64 + place.at[i];
        whole.sort_by(|a, b| {
            along(&a[0], 0)
                .total_cmp(&along(&b[0], 0))
                .then(along(&a[1], 0).total_cmp(&along(&b[1], 0)))
        });
        let mut stretches: Vec<[Place; 2]> = Vec::new();
        for [start, end] in whole {
            // A stretch goes on in the same sense, and not across a seam, where a parameter jumps.
            let continued = (0..stretches.len()).rev().take(8).find(|&k| {
                let [first, last] = stretches[k];
                let is_near = (0..2).all(|i| {
                    (along(&start, i) - along(&last, i)).abs()
                        < 0.5 * (self.counts[i] as f64).min(4.0)
                });
                let turn =
                    (along(&last, 1) - along(&first, 1)) * (along(&end, 1) - along(&start, 1));
                let is_short = self.chord([start, end], 0).min(self.chord([first, last], 0))
                    <= LEAST_OVERLAP * self.reach;
                is_near && (turn >= 0.0 || is_short) && self.stay_together([last, start])
            });
            match continued {
                Some(k) if along(&end, 0) >= along(&stretches[k][1], 0) => stretches[k][1] = end,
                Some(_) => {}
                None => stretches.push([start, end]),
            }
        }
        // What is left without length are the corners where a stretch meets itself across a seam.
        stretches.retain(|&[start, end]| {
            let middle = self.moved(start, 0, 0.5 * (along(&end, 0) - along(&start, 0)));
            self.chord([start, end], 0).max(self.chord([start, middle], 0))
                > LEAST_OVERLAP * self.reach
        });
        stretches
            .retain(|ends| is_exact || is_long || ends.iter().all(|&end| self.is_terminal(end)));
        stretches
    }

    /// The one place that stands for a group.
    fn representative(&mut self, group: &[Contact]) -> Place {
        let ends = group.iter().flat_map(|contact| contact.ends);
        // Among points that are equally near up to rounding, the first; so a seam is at its start.
        let order =
            |end: &Best| (end.value.max(self.pair.rounding()), end.place.piece, end.place.at);
        let nearest =
            ends.reduce(|a, b| if order(&b) < order(&a) { b } else { a }).unwrap_or(Best::NONE);
        let crossing = if nearest.value <= self.pair.rounding() && nearest.is_settled {
            nearest
        } else {
            polish(self.pair, nearest.place, [true, true, false])
        };
        self.tangency(crossing.place).unwrap_or(crossing.place)
    }

    /// The place nearby where the tangents agree, if the curves graze and are together there. The
    /// distance would give it only to √ε, where the angle gives it in full.
    fn tangency(&mut self, start: Place) -> Option<Place> {
        let (mut place, mut previous) = (start, f64::INFINITY);
        loop {
            self.pair.local(&place);
            let [f, g] = &self.pair.jets;
            let (u, v) = (f.first(0), g.first(0));
            let (uu, uv) = (dot(u, u), dot(u, v));
            // The parts across u of g's slope and of the difference in curvature, for a step of f.
            let across = |x: &[f64], c: usize| x[c] - dot(x, u) / uu * u[c];
            let slope: Vec<f64> = (0..u.len()).map(|c| across(v, c) * uu / uv).collect();
            let bend: Vec<f64> = (0..u.len())
                .map(|c| across(g.second(0, 0), c) * (uu / uv).powi(2) - across(f.second(0, 0), c))
                .collect();
            let step = -dot(&slope, &bend) / dot(&bend, &bend);
            let grazes = dot(&slope, &slope) <= GRAZING * GRAZING * uu;
            if !(grazes && step.abs() < previous.min(1.0) * 0.95) {
                break;
            }
            let guess = self.moved(self.moved(place, 0, step), 1, step * uu / uv);
            let foot = polish(self.pair, guess, [false, true, false]);
            if foot.value > 2.0 * self.reach {
                return None;
            }
            (place, previous) = (foot.place, step.abs());
            if previous <= f64::EPSILON {
                break;
            }
        }
        (place != start && self.stay_together([start, place])).then_some(place)
    }
}

fn distinct_ends(contact: &Contact) -> impl Iterator<Item = Place> + use<> {
    let [first, last] = contact.ends.map(|end| end.place);
    [first].into_iter().chain((last != first).then_some(last))
}

/// The contact that stands for the group of contact `i`.
fn leader(leaders: &mut [usize], mut i: usize) -> usize {
    while leaders[i] != i {
        leaders[i] = leaders[leaders[i]];
        i = leaders[i];
    }
    i
}
