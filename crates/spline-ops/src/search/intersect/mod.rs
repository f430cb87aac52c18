//! All the meetings of two curves.
//!
//! | Word | Meaning | Module |
//! | --- | --- | --- |
//! | *straight* arc | one whose tangents lie in a narrow cone, so that it never turns back | [`arc`] |
//! | *stop* | a place where a curve's derivative vanishes; arcs are cut there | [`arc`] |
//! | *contact* | a pair of arcs that cross once, or that are straight and lie side by side | [`contact`] |
//! | *stretch* | the extent over which arcs lie side by side | [`contact`] |
//! | *group* | contacts between which the curves do not part: one meeting | [`group`] |
//! | *overlap* | stretches of a group, joined end to end, that are more than a tangency | [`overlap`] |
//! | *point* | the one place that stands for a group without an overlap | [`point`] |
//!
//! The work goes in that order. Pairs of arcs are cut until each is a contact or is shown to be
//! apart, contacts are grouped, and each group gives its overlaps or else its point. [`one_curve`]
//! does the same for a curve and itself.

mod arc;
mod contact;
mod group;
mod one_curve;
mod overlap;
mod point;

use spline_core::internal::check::check_tolerance;
use spline_core::internal::interrupt::checkpoint;
use spline_core::internal::memory::try_push;
use spline_core::internal::numeric::largest;

pub use self::one_curve::self_intersections;

use self::contact::Contact;
use self::overlap::Stretch;
use super::curve_pair::CurvePair;
use super::newton::{Objective, Place};
use crate::{Nurbs, Result};

// Three distances, in tolerances. The room between them lets every pair of arcs be decided after
// finitely many cuts, and keeps the fringe of a tangency from coming out as meetings of its own.
/// A group is a meeting if the curves come this near in it.
const MEETING: f64 = 1.25;
/// Arcs that are shown to be this far apart are discarded, and the curves part there.
const APART: f64 = 1.5;
/// Arcs lie side by side if every sample is this near.
const SIDE_BY_SIDE: f64 = 2.0;

/// A length of curve up to this many tolerances counts as a point. That is as long as curves at a
/// quarter of a radian lie side by side.
const POINT_LENGTH: f64 = 16.0;

/// The least tolerance in roundings, at which the three distances are still a rounding apart.
const LEAST_ROUNDINGS: f64 = 4.0;

/// The greatest tolerance, in units of the scene. Everything meets long before.
const GREATEST_TOLERANCE: f64 = 1e3;

/// A step mostly ends at a test of boxes, so the budget is this many times that of a distance.
const BUDGETS: usize = 4;

/// Where two curves meet, or a curve meets itself.
#[derive(Clone, Debug, PartialEq)]
pub struct Intersections {
    points: Vec<[f64; 2]>,
    overlaps: Vec<[[f64; 2]; 2]>,
    converged: bool,
}

impl Intersections {
    /// The parameter on each curve of every isolated meeting, in ascending order.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.points
    }

    /// The stretches that the curves share, each as an interval of the first curve and one of the
    /// second. The first ascends, and the second descends if its curve runs the other way.
    /// They are split at a seam, and where a curve turns back along itself.
    pub fn overlaps(&self) -> &[[[f64; 2]; 2]] {
        &self.overlaps
    }

    /// Whether these are all. They may not be if the search used up its budget of a few seconds.
    pub fn converged(&self) -> bool {
        self.converged
    }
}

/// All the meetings of two curves in the plane or in space, each once: crossings, tangencies and
/// touching ends, also at the seam of a closed curve, and stretches that they share.
///
/// Curves meet where they come within the absolute `tolerance`, or within rounding if that is
/// more. They do not where they stay over twice as far apart. Meetings between which they never
/// part are one.
///
/// # Errors
/// As for [`distance`](crate::distance), and if the curves have only one component.
pub fn intersections(f: &Nurbs, g: &Nurbs, tolerance: f64) -> Result<Intersections> {
    let mut search = Intersector::new(f, g, tolerance)?;
    search.find(|search, group, found| {
        let overlaps = search.overlaps(group)?;
        if overlaps.is_empty() {
            let place = search.point(group)?;
            try_push(&mut found.points, search.pair.parameters(place))?;
        }
        overlaps.iter().try_for_each(|overlap| search.add_overlap(overlap, found))
    })
}

/// The state of the search. Its lengths are in units of the scene.
struct Intersector {
    pair: CurvePair,
    /// The error of a distance: from the search, and from storing the control points.
    rounding: f64,
    tolerance: f64,
    contacts: Vec<Contact>,
}

impl Intersector {
    fn new(f: &Nurbs, g: &Nurbs, tolerance: f64) -> Result<Self> {
        check_tolerance(tolerance)?;
        let pair = CurvePair::new(f, g, "an intersection")?;
        if pair.curves[0].components == 1 {
            return Err(spline_core::Error::ComponentCount { expected: 2, found: 1 }.into());
        }
        let stored = f64::EPSILON * largest(&pair.frame.origin) / pair.frame.unit;
        let rounding = (pair.rounding() + stored).clamp(f64::MIN_POSITIVE, GREATEST_TOLERANCE);
        let tolerance = (tolerance / pair.frame.unit).min(GREATEST_TOLERANCE);
        let tolerance = tolerance.max(LEAST_ROUNDINGS * rounding);
        Ok(Self { pair, rounding, tolerance, contacts: Vec::new() })
    }

    /// Finds the groups in which the curves meet, and lets `report` add each to the result.
    fn find(
        &mut self,
        report: impl Fn(&mut Self, &[Contact], &mut Intersections) -> Result<()>,
    ) -> Result<Intersections> {
        let mut frontier = self.pair.frontier();
        let is_finished = frontier.run(self, BUDGETS * self.pair.budget())?;
        let converged = is_finished && frontier.lower() >= APART * self.tolerance;

        let mut found = Intersections { points: Vec::new(), overlaps: Vec::new(), converged };
        let mut contacts = std::mem::take(&mut self.contacts);
        self.sort_into_groups(&mut contacts)?;
        for group in contacts.chunk_by(|a, b| a.group == b.group) {
            checkpoint()?;
            if group.iter().any(|contact| contact.nearest.value <= MEETING * self.tolerance) {
                report(self, group, &mut found)?;
            }
        }
        let order = |a: [f64; 2], b: [f64; 2]| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1]));
        found.points.sort_unstable_by(|&a, &b| order(a, b));
        found.overlaps.sort_unstable_by(|a, b| order(a.map(|on| on[0]), b.map(|on| on[0])));
        Ok(found)
    }

    fn add_overlap(&self, overlap: &Stretch, found: &mut Intersections) -> Result<()> {
        let [first, last] = overlap.ends.map(|end| self.pair.parameters(end));
        Ok(try_push(&mut found.overlaps, [[first[0], last[0]], [first[1], last[1]]])?)
    }
}

/// A place on one curve, ordered along it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Position {
    piece: usize,
    /// Of the parameter in [0, 1]. Doubles that are not negative are ordered as their bits are.
    bits: u64,
}

impl Position {
    fn new(piece: usize, at: f64) -> Self {
        Self { piece, bits: at.abs().to_bits() }
    }

    fn on(curve: usize, place: Place) -> Self {
        Self::new(place.piece[curve], place.at[curve])
    }

    fn at(self) -> f64 {
        f64::from_bits(self.bits)
    }
}
