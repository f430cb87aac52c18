//! Choosing a product by name: the one place where the paper's algorithms are offered as products.
//! [`bezier`] has the one method that no other crate does.

mod bezier;

use std::str::FromStr;

use spline_core::Spline;
use spline_core::internal::check::check_argument;
use spline_core::paper::{Options, improved_morken, naive_morken};

use crate::{Error, Method, Result};

impl Method {
    /// The product by this method.
    pub fn multiply(self, f: &Spline, g: &Spline) -> Result<Spline> {
        self.multiply_within(f, g, 0.0)
    }

    /// The product by this method, without the terms that a tolerance makes negligible. See
    /// [`Options::tolerance`].
    ///
    /// # Errors
    /// Only [`Method::Improved`] can drop terms, so the others refuse any tolerance but 0.
    pub fn multiply_within(self, f: &Spline, g: &Spline, tolerance: f64) -> Result<Spline> {
        if self != Self::Improved {
            let expected = "0 unless the method is \"improved\"";
            check_argument("the tolerance", expected, tolerance, tolerance == 0.0)?;
        }
        if self != Self::Direct && f.variables() > 1 {
            return Err(Error::OneVariableOnly { method: self });
        }
        Ok(match self {
            Self::Direct => f.multiply(g)?,
            Self::Improved => improved_morken(f, g, Options::default().tolerance(tolerance))?,
            Self::Naive => naive_morken(f, g, Options::default())?,
            Self::Collocation => collocation::multiply(f, g)?,
            Self::Bezier => bezier::multiply(f, g)?,
        })
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let method = Self::ALL.iter().copied().find(|method| method.name() == name);
        method.ok_or_else(|| Error::UnknownMethod { name: name.to_owned() })
    }
}
