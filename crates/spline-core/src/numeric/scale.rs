//! Scaling that rounds nothing.

/// The largest normal power of two that is at most the largest absolute value, if there is one.
/// Dividing by it keeps squares and products of the values in range.
pub fn power_of_two_near(values: &[f64]) -> f64 {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    let largest = largest(values).max(f64::MIN_POSITIVE);
    f64::from_bits(largest.to_bits() & EXPONENT_BITS)
}

/// The largest absolute value among finite ones, or zero if there is none.
#[inline]
pub fn largest(values: &[f64]) -> f64 {
    // Without their signs, doubles compare as their bits do, and that vectorises.
    f64::from_bits(values.iter().fold(0, |most, x| x.abs().to_bits().max(most)))
}
