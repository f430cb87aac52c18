//! Open knot vectors with the knots of two lists.

use super::is_clamped;
use crate::check::checked_size;
use crate::memory::{copied, with_capacity};
use crate::{Error, KnotVector, Result};

/// Knots are compared in blocks of this many: long enough to vectorise, and short enough that knots
/// which differ early are told apart at once.
const COMPARED_AT_ONCE: usize = 256;

impl KnotVector {
    /// `self == other`, at once for clones and otherwise in blocks that vectorise.
    pub(crate) fn same_as(&self, other: &Self) -> bool {
        self.degree() == other.degree() && equal(self.knots(), other.knots())
    }

    /// Whether the first and the last degree + 1 knots are the ends of `interval`.
    pub(crate) fn is_open_on(&self, interval: [f64; 2]) -> bool {
        self.domain() == interval && is_clamped(self)
    }

    /// The open knots on a part of the domain that have each knot as often as `self` or `interior`,
    /// whichever has it more often. Those are the knots inside `interval` of the same degree.
    pub(crate) fn joined(&self, interior: &[f64], interval: [f64; 2]) -> Result<Self> {
        let own = self.between(interval);
        if self.is_open_on(interval) && (interior.is_empty() || equal(own, interior)) {
            return Ok(self.clone());
        }
        Ok(Self::trusted(self.degree(), merge(self.degree(), interval, [own, interior], true)?))
    }

    /// The open knots on the same domain with `knots` added, in any order.
    pub(crate) fn refined(&self, knots: &[f64]) -> Result<Self> {
        let degree = self.degree();
        let domain = self.domain();
        knots.iter().try_for_each(|&x| self.check_inside(x))?;
        let mut sorted = copied(knots)?;
        sorted.sort_unstable_by(f64::total_cmp);
        // Clamping brings each end to degree + 1 copies, which those that were asked for are among.
        let copies = |t: &[f64], x| t.partition_point(|&t| t <= x) - t.partition_point(|&t| t < x);
        for value in domain {
            if copies(self.knots(), value) + copies(&sorted, value) > degree + 1 {
                let index = self.knots().partition_point(|&t| t < value);
                return Err(Error::Multiplicity { index, value, degree });
            }
        }
        let inside = &sorted[copies(&sorted, domain[0])..sorted.len() - copies(&sorted, domain[1])];
        Self::new(degree, merge(degree, domain, [self.between(domain), inside], false)?)
    }
}

/// `a == b`, in blocks that have no branch inside, so that they vectorise.
fn equal(a: &[f64], b: &[f64]) -> bool {
    let block =
        |(a, b): (&[f64], &[f64])| a.iter().zip(b).fold(true, |same, (a, b)| same & (a == b));
    let mut blocks = a.chunks(COMPARED_AT_ONCE).zip(b.chunks(COMPARED_AT_ONCE));
    a.len() == b.len() && (std::ptr::eq(a, b) || blocks.all(block))
}

/// Two sorted lists between degree + 1 copies of each end. In a union, a pair of equal knots is one.
fn merge(degree: usize, ends: [f64; 2], [a, mut b]: [&[f64]; 2], union: bool) -> Result<Vec<f64>> {
    let mut knots = with_capacity(a.len() + b.len() + 2 * degree + 2)?;
    // Adding zero turns −0.0 into 0.0.
    knots.resize(degree + 1, ends[0] + 0.0);
    for &x in a {
        while let [y, later @ ..] = b
            && *y < x
        {
            knots.push(*y);
            b = later;
        }
        if union && b.first() == Some(&x) {
            b = &b[1..];
        }
        knots.push(x);
    }
    knots.extend_from_slice(b);
    knots.resize(checked_size([knots.len() + degree + 1])?, ends[1] + 0.0);
    Ok(knots)
}
