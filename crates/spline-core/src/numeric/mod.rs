//! Arithmetic that knows nothing of splines.

pub(crate) mod binomial;
pub(crate) mod blend;
pub(crate) mod constant;
pub(crate) mod grid;
pub(crate) mod lanes;
pub(crate) mod scale;
pub(crate) mod transpose;
pub(crate) mod two_sum;
