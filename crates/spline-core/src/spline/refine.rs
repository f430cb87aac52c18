//! The same function on other knots: insertion, restriction and Bézier form.

use std::cmp::Ordering;

use crate::check::checked_size;
use crate::knots::insertion::discrete_b_splines;
use crate::{Error, KnotVector, Result, Spline};

impl Spline {
    /// The same function with more knots in one direction, clamped to its domain.
    ///
    /// The knots may come in any order. One that is listed twice is inserted twice.
    ///
    /// # Errors
    /// If a knot is outside the domain, or would end up more than degree + 1 times.
    pub fn refine(&self, direction: usize, knots: &[f64]) -> Result<Self> {
        let basis = self.direction(direction)?;
        knots.iter().try_for_each(|&x| basis.check_inside(x))?;
        let mut interior = [basis.between(basis.domain()), knots].concat();
        interior.sort_by(f64::total_cmp);
        self.on_open_knots(direction, basis.domain(), &interior)
    }

    /// The same function on a part of its domain in one direction, clamped there.
    pub fn restrict(&self, direction: usize, interval: [f64; 2]) -> Result<Self> {
        let (basis, [start, end]) = (self.direction(direction)?, interval);
        interval.iter().try_for_each(|&x| basis.check_inside(x))?;
        if start >= end {
            return Err(Error::EmptyDomain { start, end });
        }
        self.on_open_knots(direction, interval, basis.between(interval))
    }

    /// Bézier extraction: the same function with every breakpoint of one direction repeated
    /// degree + 1 times, so that the coefficients are the Bézier points of one span after another.
    pub fn to_bezier(&self, direction: usize) -> Result<Self> {
        let basis = self.direction(direction)?;
        let bezier = KnotVector::open(basis.degree(), &basis.breakpoints(), basis.degree() + 1)?;
        self.on_basis(direction, bezier)
    }

    /// Both splines in the smallest space that holds them: the same degrees and the same open
    /// knots, on the intersection of their domains.
    pub fn reconcile(&self, other: &Self) -> Result<(Self, Self)> {
        other.expect_variables(self.variables())?;
        let mut pair = [self.clone(), other.clone()];
        for (direction, (f, g)) in self.bases().iter().zip(other.bases()).enumerate() {
            let (domain, degree) = (f.common_domain(g)?, f.degree().max(g.degree()));
            for (spline, basis) in pair.iter_mut().zip([f, g]) {
                if basis.degree() < degree {
                    *spline = spline.elevate(direction, degree - basis.degree())?;
                }
            }
            let [f, g] = pair.each_ref().map(|spline| spline.bases()[direction].between(domain));
            let common = open_knots(degree, domain, &union(f, g))?;
            for spline in &mut pair {
                if spline.bases()[direction] != common {
                    *spline = spline.on_basis(direction, common.clone())?;
                }
            }
        }
        Ok(pair.into())
    }

    fn on_open_knots(&self, direction: usize, domain: [f64; 2], interior: &[f64]) -> Result<Self> {
        self.on_basis(direction, open_knots(self.bases()[direction].degree(), domain, interior)?)
    }

    fn on_basis(&self, direction: usize, basis: KnotVector) -> Result<Self> {
        let old = &self.bases()[direction];
        if *old == basis {
            return Ok(self.clone());
        }
        checked_size([self.coefficients().len() / old.dimension(), basis.dimension()])?;
        let oslo = discrete_b_splines(old, basis.knots())?;
        let coefficients = oslo.apply_along(self.coefficients(), self.stride(direction))?;
        Ok(Self::trusted(self.bases_with(direction, basis), self.components(), coefficients))
    }
}

fn open_knots(degree: usize, domain: [f64; 2], interior: &[f64]) -> Result<KnotVector> {
    KnotVector::clamped(degree, domain, interior.len(), interior.iter().copied())
}

/// Each knot as often as the sorted list that has it more often.
fn union(mut first: &[f64], mut second: &[f64]) -> Vec<f64> {
    let mut union = Vec::with_capacity(first.len().max(second.len()));
    while let (Some(a), Some(b)) = (first.first(), second.first()) {
        union.push(a.min(*b));
        match a.total_cmp(b) {
            Ordering::Less => first = &first[1..],
            Ordering::Greater => second = &second[1..],
            Ordering::Equal => (first, second) = (&first[1..], &second[1..]),
        }
    }
    union.extend(first.iter().chain(second));
    union
}
