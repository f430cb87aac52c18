//! The least and the greatest of some numbers, and sorting them.

/// The least and the greatest, leaving out NaN. Of no numbers they are ∞ and −∞.
#[inline]
pub fn range(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let of_none = [f64::INFINITY, f64::NEG_INFINITY];
    values.into_iter().fold(of_none, |[least, most], x| [least.min(x), most.max(x)])
}

/// Sorts numbers and keeps one of each, which merges lists of breakpoints.
pub fn sort_distinct(values: &mut Vec<f64>) {
    // The stable sort takes linear time on a few lists that are sorted already.
    values.sort_by(f64::total_cmp);
    values.dedup();
}
