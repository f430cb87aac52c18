//! Products of splines, by the direct kernel.

use crate::check::{check_degrees, checked_degree};
use crate::kernel::Pairing;
use crate::memory::filled;
use crate::{KnotVector, Result, Spline, kernel};

impl Spline {
    /// The product, on the minimal knots of [`KnotVector::product`] in each direction.
    ///
    /// Components multiply one by one, and a scalar spline scales every component of the other.
    ///
    /// # Accuracy
    /// In one variable each coefficient is within 2(p + 2)·ε·sᵢ of the exact product of the given
    /// doubles, barring underflow. Here p is the product's degree, ε = 2⁻⁵², and s is the exact
    /// product of the splines with every coefficient replaced by its absolute value. That constant is
    /// tested; `docs/accuracy.md` proves a larger one. In several variables the bounds of the
    /// directions add. Two constant components give a constant one. The bits are the same for any
    /// number of threads and any instruction set, but those of a component may depend on how many
    /// others there are.
    ///
    /// # Errors
    /// If the variables or components do not match, the domains do not overlap, the result passes
    /// [`MAX_DEGREE`](crate::MAX_DEGREE) or [`MAX_SIZE`](crate::MAX_SIZE), or it overflows.
    pub fn multiply(&self, other: &Self) -> Result<Self> {
        self.paired(other, Pairing::componentwise(self.components(), other.components())?)
    }

    /// The dot product of splines with equally many components.
    pub fn dot(&self, other: &Self) -> Result<Self> {
        self.paired(other, Pairing::dot(self.components(), other.components())?)
    }

    /// The cross product: a vector for three components, and the scalar x₁y₂ − y₁x₂ for two.
    pub fn cross(&self, other: &Self) -> Result<Self> {
        self.paired(other, Pairing::cross(self.components(), other.components())?)
    }

    /// Each component to an integer power, by repeated squaring. The power 0 is the constant 1.
    pub fn power(&self, exponent: u32) -> Result<Self> {
        check_degrees(self, exponent as usize)?;
        match exponent {
            0 => {
                let bases = self.bases().iter().map(|b| KnotVector::bernstein(0, b.domain()));
                let ones = filled(self.components(), 1.0)?;
                Ok(Self::trusted(bases.collect(), self.components(), ones))
            }
            1 => Ok(self.clone()),
            _ => {
                let half = self.power(exponent / 2)?;
                let square = half.multiply(&half)?;
                if exponent.is_multiple_of(2) { Ok(square) } else { square.multiply(self) }
            }
        }
    }

    /// The same function with its degree raised `by` in one direction, and its smoothness kept.
    /// It is the product with the constant 1 written in that degree.
    pub fn elevate(&self, direction: usize, by: usize) -> Result<Self> {
        checked_degree(self.direction(direction)?.degree().saturating_add(by))?;
        // The other variables ride along as the components of a curve.
        let rotated = |f: Self, times: usize| (0..times).try_fold(f, |f, _| f.rotated());
        let clamped =
            if self.variables() == 1 { self.clone() } else { self.on_common_domain(self)? };
        let f = rotated(clamped, direction)?;
        let polynomials = KnotVector::bernstein(by, f.bases()[0].domain());
        let (mut bases, coefficients) = kernel::product(
            [&f.bases()[..1], &[polynomials]],
            [f.coefficients(), &vec![1.0; by + 1]],
            Pairing::componentwise(f.stride(0), 1)?,
        )?;
        bases.extend_from_slice(&f.bases()[1..]);
        let raised = Self::trusted(bases, self.components(), coefficients);
        rotated(raised, (self.variables() - direction) % self.variables())
    }

    fn paired(&self, other: &Self, pairing: Pairing) -> Result<Self> {
        other.expect_variables(self.variables())?;
        // A constant factor only scales the other's coefficients, if those need no clamping. The
        // kernel would give the same numbers, dozens of times more slowly.
        for [spline, factor] in [[self, other], [other, self]] {
            if let Some(constant) = factor.as_constant()
                && pairing.terms == 1
                && pairing.outputs == spline.components()
                && spline
                    .bases()
                    .iter()
                    .zip(factor.bases())
                    .all(|(f, g)| f.common_domain(g).is_ok_and(|domain| f.is_open_on(domain)))
            {
                return spline.with_constant(constant, |c, by| c * by);
            }
        }
        let coefficients = [self.coefficients(), other.coefficients()];
        let (bases, values) =
            kernel::product([self.bases(), other.bases()], coefficients, pairing)?;
        Ok(Self::trusted(bases, pairing.outputs, values))
    }
}
