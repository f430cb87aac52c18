//! Arithmetic on rational splines, by the rules for fractions.

use spline_core::Spline;
use spline_core::internal::check::{check_components, check_degrees};
use spline_core::internal::rounding::{is_fresh, multiply_carrying};

use super::{Nurbs, weights};
use crate::{Method, Result};

impl Nurbs {
    /// The sum. Proportional weight functions stay as they are; different ones are multiplied.
    pub fn add(&self, other: &Self) -> Result<Self> {
        self.over_common_denominator(other, Spline::add)
    }

    /// The difference, with weights as for [`Nurbs::add`].
    pub fn subtract(&self, other: &Self) -> Result<Self> {
        self.over_common_denominator(other, Spline::subtract)
    }

    /// The components of `self` followed by those of `other`, with weights as for [`Nurbs::add`].
    pub fn stack(&self, other: &Self) -> Result<Self> {
        self.over_common_denominator(other, Spline::stack)
    }

    /// The product, with components paired as in [`Spline::multiply`].
    pub fn multiply(&self, other: &Self) -> Result<Self> {
        self.multiply_with(other, Method::Direct)
    }

    /// The product by a chosen method.
    pub fn multiply_with(&self, other: &Self, method: Method) -> Result<Self> {
        let f = self.numerator();
        let g = other.numerator();
        let is_constant = |f: &Spline| f.coefficients().len() == f.components();
        // A constant factor only scales, which carries the rounding of the other.
        let product = match method {
            Method::Direct if is_constant(g) => multiply_carrying(f, g)?,
            Method::Direct if is_constant(f) && !is_fresh(g) => multiply_carrying(g, f)?,
            _ => method.multiply(f, g)?,
        };
        self.over_both_denominators(other, product, method)
    }

    /// See [`Spline::dot`].
    pub fn dot(&self, other: &Self) -> Result<Self> {
        self.over_both_denominators(other, self.numerator().dot(other.numerator())?, Method::Direct)
    }

    /// See [`Spline::cross`].
    pub fn cross(&self, other: &Self) -> Result<Self> {
        let product = self.numerator().cross(other.numerator())?;
        self.over_both_denominators(other, product, Method::Direct)
    }

    /// The quotient by a scalar function, under the conditions of [`Nurbs::from_quotient`].
    pub fn divide(&self, other: &Self) -> Result<Self> {
        check_components(1, other.points.components())?;
        if let (None, &[divisor]) = (other.denominator(), other.points.coefficients())
            && self.fraction.is_some()
            && divisor != 0.0
        {
            // The weights stay as they are.
            let one = Spline::tensor(other.points.bases(), 1, [1.0])?;
            let product = self.multiply(&one.into())?;
            return product.with_points(product.points.divide_by(divisor)?);
        }
        let ([f, g], _) = self.numerators_over_common_denominator(other)?;
        Self::from_quotient(&f, &g)
    }

    /// Each component to an integer power. A negative power needs a scalar function with no zero.
    pub fn power(&self, exponent: i32) -> Result<Self> {
        let base = if exponent < 0 { &self.natural_power(0)?.divide(self)? } else { self };
        base.natural_power(exponent.unsigned_abs())
    }

    /// Squares the quotient, not its two parts, so that each step brings the weights into range.
    fn natural_power(&self, exponent: u32) -> Result<Self> {
        if exponent == 0 || self.fraction.is_none() {
            return Ok(self.points.power(exponent)?.into());
        }
        check_degrees(&self.points, exponent as usize)?;
        (0..exponent.ilog2()).rev().try_fold(self.clone(), |power, bit| {
            let square = power.multiply(&power)?;
            if (exponent >> bit) & 1 == 1 { square.multiply(self) } else { Ok(square) }
        })
    }

    fn over_both_denominators(
        &self,
        other: &Self,
        numerator: Spline,
        method: Method,
    ) -> Result<Self> {
        match (self.denominator(), other.denominator()) {
            (Some(v), Some(w)) => Self::from_quotient(&numerator, &method.multiply(v, w)?),
            (v, w) => Self::from_fraction(numerator, v.or(w)),
        }
    }

    fn over_common_denominator(
        &self,
        other: &Self,
        combine: fn(&Spline, &Spline) -> spline_core::Result<Spline>,
    ) -> Result<Self> {
        let ([f, g], shared) = self.numerators_over_common_denominator(other)?;
        match shared {
            true => Self::from_fraction(combine(&f, &g)?, self.denominator()),
            false => self.over_both_denominators(other, combine(&f, &g)?, Method::Direct),
        }
    }

    /// The two numerators over one denominator, and whether both had it already.
    fn numerators_over_common_denominator(&self, other: &Self) -> Result<([Spline; 2], bool)> {
        let f = self.numerator();
        let g = other.numerator();
        let times =
            |f: &Spline, w: Option<&Spline>| w.map_or(Ok(f.clone()), |w| multiply_carrying(f, w));
        Ok(match (self.denominator(), other.denominator()) {
            (None, None) => ([f.clone(), g.clone()], true),
            (Some(v), Some(w)) if let Some(ratio) = weights::ratio(v, w)? => {
                ([f.clone(), g.scale(ratio)?], true)
            }
            (v, w) => ([times(f, w)?, times(g, v)?], false),
        })
    }
}
