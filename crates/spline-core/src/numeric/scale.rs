//! Scaling that rounds nothing.

/// The largest normal power of two that is at most the largest absolute value, if there is one.
/// Dividing by it keeps squares and products of the values in range.
pub fn power_of_two_near(values: &[f64]) -> f64 {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    let largest = values.iter().fold(f64::MIN_POSITIVE, |largest, x| x.abs().max(largest));
    f64::from_bits(largest.to_bits() & EXPONENT_BITS)
}
