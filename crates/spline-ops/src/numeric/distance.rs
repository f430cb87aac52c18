//! Distances between points, and between boxes, with any number of components.

#[inline]
pub(crate) fn point_distance(p: &[f64], q: &[f64]) -> f64 {
    p.iter().zip(q).map(|(p, q)| (p - q) * (p - q)).sum::<f64>().sqrt()
}

/// The distance between two boxes, from the range of each component in both.
#[inline]
pub(crate) fn box_distance(ranges: impl Iterator<Item = ([f64; 2], [f64; 2])>) -> f64 {
    let gaps = ranges.map(|(a, b)| (a[0] - b[1]).max(b[0] - a[1]).max(0.0));
    gaps.map(|gap| gap * gap).sum::<f64>().sqrt()
}
