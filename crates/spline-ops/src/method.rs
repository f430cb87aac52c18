//! Choosing a product by name.

use std::fmt;
use std::str::FromStr;

use spline_core::Spline;
use spline_core::paper::{Options, improved_morken, naive_morken};

use crate::{Error, Result};

/// A way to multiply. All but the first are for comparison, and work in one variable only.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// [`Spline::multiply`].
    #[default]
    Direct,
    /// The paper's Algorithm 4, [`improved_morken`].
    Improved,
    /// The paper's Algorithm 3, [`naive_morken`].
    Naive,
    /// Interpolation at Greville sites, [`collocation::multiply`].
    Collocation,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Direct, Self::Improved, Self::Naive, Self::Collocation];

    /// The product by this method.
    pub fn multiply(self, f: &Spline, g: &Spline) -> Result<Spline> {
        if self != Self::Direct && f.variables() > 1 {
            return Err(Error::OneVariableOnly { method: self });
        }
        Ok(match self {
            Self::Direct => f.multiply(g)?,
            Self::Improved => improved_morken(f, g, Options::default())?,
            Self::Naive => naive_morken(f, g, Options::default())?,
            Self::Collocation => collocation::multiply(f, g)?,
        })
    }

    fn name(self) -> &'static str {
        match self {
            Self::Direct => "direct",
            Self::Improved => "improved",
            Self::Naive => "naive",
            Self::Collocation => "collocation",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let method = Self::ALL.iter().copied().find(|method| method.name() == name);
        method.ok_or_else(|| Error::UnknownMethod { name: name.to_owned() })
    }
}
