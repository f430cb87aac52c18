//! The spline type: construction and access.

mod calculus;
mod evaluate;
mod linear;
mod product;
mod refine;
mod snap;

use std::iter::repeat_n;

use crate::check::{check_coefficients, check_overflow};
use crate::knots::{coefficient_count, validate};
use crate::{Error, KnotVector, Result};

/// A tensor-product spline in one or more variables, with one or more components.
///
/// Coefficients are stored in row-major order with the component last: for a surface,
/// `[i][j][component]`. Operations that work by direction number the variables from 0. Operations
/// on two splines work on the intersection of their domains.
#[derive(Clone, Debug, PartialEq)]
pub struct Spline {
    bases: Vec<KnotVector>,
    components: usize,
    coefficients: Vec<f64>,
}

impl Spline {
    /// A scalar function of one variable, on the domain [tₚ, tₙ].
    ///
    /// # Errors
    /// Those of [`KnotVector::new`] and [`Spline::tensor`].
    pub fn new(
        degree: usize,
        knots: impl Into<Vec<f64>>,
        coefficients: impl Into<Vec<f64>>,
    ) -> Result<Self> {
        Self::tensor([KnotVector::new(degree, knots)?], 1, coefficients)
    }

    /// A curve with the given control points.
    pub fn curve<const N: usize>(
        degree: usize,
        knots: impl Into<Vec<f64>>,
        points: &[[f64; N]],
    ) -> Result<Self> {
        Self::tensor([KnotVector::new(degree, knots)?], N, points.as_flattened())
    }

    /// Any spline, from one knot vector for each variable and its flat coefficients.
    ///
    /// # Errors
    /// If there is no variable or no component, or the coefficients are not finite or not as many
    /// as the knot vectors call for.
    pub fn tensor(
        bases: impl Into<Vec<KnotVector>>,
        components: usize,
        coefficients: impl Into<Vec<f64>>,
    ) -> Result<Self> {
        let (bases, coefficients) = (bases.into(), coefficients.into());
        check_coefficients(coefficient_count(&bases, components)?, &coefficients)?;
        Ok(Self { bases, components, coefficients })
    }

    /// The sum Σ cᵢBᵢ over *all* the knots, [t₀, tₙ₊ₚ], as in the paper (Remark 3.1) and MATLAB.
    ///
    /// The end knots are repeated until the knot vector is open, and the B-splines that this adds
    /// get zero coefficients. With `degree + 2` knots and one coefficient it is a single B-spline:
    ///
    /// ```
    /// let hat = spline_core::Spline::zero_padded(1, [0.0, 1.0, 3.0], [1.0])?;
    /// assert_eq!(hat.value(2.0)?, 0.5);
    /// # Ok::<(), spline_core::Error>(())
    /// ```
    pub fn zero_padded(
        degree: usize,
        knots: impl Into<Vec<f64>>,
        coefficients: impl Into<Vec<f64>>,
    ) -> Result<Self> {
        Self::zero_padded_tensor([(degree, knots.into())], 1, coefficients)
    }

    /// [`Spline::zero_padded`] for any spline, from the degree and knots of each variable.
    pub fn zero_padded_tensor(
        bases: impl IntoIterator<Item = (usize, Vec<f64>)>,
        components: usize,
        coefficients: impl Into<Vec<f64>>,
    ) -> Result<Self> {
        let (mut open, mut kept) = (Vec::new(), Vec::new());
        for (degree, knots) in bases {
            validate(degree, &knots, 1)?;
            let (first, last) = (knots[0], knots[knots.len() - 1]);
            let missing = |end| degree + 1 - knots.iter().filter(|&&t| t == end).count();
            let padded = repeat_n(first, missing(first)).chain(knots.iter().copied());
            let padded: Vec<f64> = padded.chain(repeat_n(last, missing(last))).collect();
            open.push(KnotVector::new(degree, padded)?);
            kept.push((missing(first), knots.len() - degree - 1));
        }
        let (size, given) = (coefficient_count(&open, components)?, coefficients.into());
        check_coefficients(components * kept.iter().map(|k| k.1).product::<usize>(), &given)?;
        let mut coefficients = vec![0.0; size];
        for (mut index, point) in given.chunks(components).enumerate() {
            let (mut target, mut stride) = (0, components);
            for (basis, (offset, count)) in open.iter().zip(&kept).rev() {
                target += (index % count + offset) * stride;
                (index, stride) = (index / count, stride * basis.dimension());
            }
            coefficients[target..][..components].copy_from_slice(point);
        }
        Ok(Self::trusted(open, components, coefficients))
    }

    /// For finite coefficients that this crate has computed.
    pub(crate) fn trusted(bases: Vec<KnotVector>, components: usize, values: Vec<f64>) -> Self {
        debug_assert_eq!(coefficient_count(&bases, components), Ok(values.len()));
        Self { bases, components, coefficients: values }
    }

    /// For coefficients that this crate has computed, and which may have overflowed.
    pub(crate) fn computed(
        bases: Vec<KnotVector>,
        components: usize,
        coefficients: Vec<f64>,
    ) -> Result<Self> {
        check_overflow(&coefficients)?;
        Ok(Self::trusted(bases, components, coefficients))
    }

    /// The degree and knots of each variable.
    pub fn bases(&self) -> &[KnotVector] {
        &self.bases
    }

    /// The degree and knots of a spline in one variable.
    ///
    /// # Errors
    /// If it has more variables.
    pub fn basis(&self) -> Result<&KnotVector> {
        self.expect_variables(1)?;
        Ok(&self.bases[0])
    }

    /// The number of variables: 1 for a function or curve, 2 for a surface.
    pub fn variables(&self) -> usize {
        self.bases.len()
    }

    /// The number of components of a value.
    pub fn components(&self) -> usize {
        self.components
    }

    /// The coefficients, in row-major order with the component last.
    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    /// The arguments of [`Spline::tensor`], without copying.
    pub fn into_parts(self) -> (Vec<KnotVector>, usize, Vec<f64>) {
        (self.bases, self.components, self.coefficients)
    }

    /// One component, as a scalar spline.
    pub fn component(&self, index: usize) -> Result<Self> {
        if index >= self.components {
            return Err(Error::NoSuchComponent { index, components: self.components });
        }
        let values = self.coefficients[index..].iter().step_by(self.components).copied();
        Ok(Self::trusted(self.bases.clone(), 1, values.collect()))
    }

    pub(crate) fn expect_variables(&self, expected: usize) -> Result<()> {
        let found = self.variables();
        if found == expected { Ok(()) } else { Err(Error::VariableCount { expected, found }) }
    }

    pub(crate) fn direction(&self, direction: usize) -> Result<&KnotVector> {
        let variables = self.variables();
        self.bases.get(direction).ok_or(Error::NoSuchDirection { direction, variables })
    }

    /// The distance between neighbouring coefficients along a direction.
    pub(crate) fn stride(&self, direction: usize) -> usize {
        self.bases[direction + 1..].iter().fold(self.components, |n, basis| n * basis.dimension())
    }

    /// The knot vectors, with one replaced.
    pub(crate) fn bases_with(&self, direction: usize, basis: KnotVector) -> Vec<KnotVector> {
        let mut bases = self.bases.clone();
        bases[direction] = basis;
        bases
    }
}
