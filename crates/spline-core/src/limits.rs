//! The limits on degree and size.

/// The highest degree of any spline, products included.
pub const MAX_DEGREE: usize = 512;

/// The most numbers in any one array: 2²⁸, which is 2 GiB of doubles.
pub const MAX_SIZE: usize = 1 << 28;

/// The most variables of a spline, which is the most axes that NumPy gives an array.
pub const MAX_VARIABLES: usize = 64;
