//! Counting the terms of one coefficient.

/// The number of distinct ways to choose `p1` knots from a sorted window: the coefficient of
/// x^p₁ in the product of 1 + x + ⋯ + xᵐ over its multiplicities m.
pub(super) fn count_combinations(window: &[f64], p1: usize, ways: &mut Vec<f64>) -> f64 {
    // Choosing the knots to leave gives the same count, and the smaller number rounds less.
    let p1 = p1.min(window.len() - p1);
    ways.clear();
    ways.resize(p1 + 1, 0.0);
    ways[0] = 1.0;
    for copies in window.chunk_by(|a, b| a == b) {
        // 1 + x + ⋯ + xᵐ = (1 − xᵐ⁺¹)/(1 − x)
        for k in (copies.len() + 1..=p1).rev() {
            ways[k] -= ways[k - copies.len() - 1];
        }
        for k in 1..=p1 {
            ways[k] += ways[k - 1];
        }
    }
    ways[p1]
}
