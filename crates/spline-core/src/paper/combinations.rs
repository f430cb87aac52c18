//! Algorithm 5.

use std::iter::repeat_n;

use super::Options;
use super::terms::count_combinations;
use crate::check::{checked_degree, checked_size};
use crate::knots::check_sorted;
use crate::{Error, Result};

/// One way to split a window of knots between the two factors.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Combination {
    pub(super) chosen: Vec<f64>,
    pub(super) rest: Vec<f64>,
    pub(super) multiplicity: f64,
}

impl Combination {
    /// The knots tᴾ that go to the first factor.
    pub fn chosen(&self) -> &[f64] {
        &self.chosen
    }

    /// The other knots, which go to the second factor.
    pub fn rest(&self) -> &[f64] {
        &self.rest
    }

    /// The number mᴾ of sets of indices that give these knots.
    pub fn multiplicity(&self) -> f64 {
        self.multiplicity
    }
}

/// Algorithm 5: the distinct ways to choose `p1` knots from the sorted `window`, with their
/// multiplicities, in the paper's sequence.
///
/// # Errors
/// If the window is not sorted or shorter than `p1`, or the list would pass
/// [`MAX_SIZE`](crate::MAX_SIZE) numbers.
pub fn knot_combinations(window: &[f64], p1: usize, options: Options) -> Result<Vec<Combination>> {
    checked_degree(window.len())?;
    check_sorted(window)?;
    if p1 > window.len() {
        let (name, expected) = ("the number of knots to choose", "at most the window's length");
        return Err(Error::InvalidArgument { name, expected, value: p1 as f64 });
    }
    let numbers_each = window.len() + size_of::<Combination>() / size_of::<f64>();
    checked_size([count_combinations(window, p1, &mut Vec::new()) as usize, numbers_each])?;
    let mut all = Vec::new();
    visit_distinct(window, p1, options, &mut Combination::default(), 1.0, &mut |c| {
        all.push(c.clone())
    });
    Ok(all)
}

/// The recursion of Algorithm 5, which hands over each combination instead of storing it.
///
/// `prefix` holds the choices for earlier breakpoints, which can be made in `ways` ways. The
/// paper's base case of two breakpoints is the general step taken twice.
pub(super) fn visit_distinct(
    window: &[f64],
    p1: usize,
    options: Options,
    prefix: &mut Combination,
    ways: f64,
    visit: &mut dyn FnMut(&Combination),
) {
    let Some(&theta) = window.first() else {
        prefix.multiplicity = ways;
        return visit(prefix);
    };
    let m1 = window.partition_point(|&t| t == theta);
    let (m_max, m_min) = (p1.min(m1), p1 - p1.min(window.len() - m1));
    let (chosen, rest) = (prefix.chosen.len(), prefix.rest.len());
    for mu1 in (m_min..=m_max).rev() {
        prefix.chosen.extend(repeat_n(theta, mu1));
        prefix.rest.extend(repeat_n(theta, m1 - mu1));
        let ways = ways * (options.binomial)(m1, mu1);
        visit_distinct(&window[m1..], p1 - mu1, options, prefix, ways, visit);
        prefix.chosen.truncate(chosen);
        prefix.rest.truncate(rest);
    }
}

/// The set 𝒞 of Algorithm 3: every choice of `p1` indices, whether or not the knots repeat.
pub(super) fn visit_all(
    window: &[f64],
    p1: usize,
    prefix: &mut Combination,
    visit: &mut dyn FnMut(&Combination),
) {
    let Some((&knot, later)) = window.split_first() else {
        prefix.multiplicity = 1.0;
        return visit(prefix);
    };
    if p1 > 0 {
        prefix.chosen.push(knot);
        visit_all(later, p1 - 1, prefix, visit);
        prefix.chosen.pop();
    }
    if later.len() >= p1 {
        prefix.rest.push(knot);
        visit_all(later, p1, prefix, visit);
        prefix.rest.pop();
    }
}
