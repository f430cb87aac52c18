//! Bringing each variable to the front in turn.

use crate::memory::zeros;
use crate::{Result, Spline};

/// The same spline with its first variable last. All the work is done on the first variable, whose
/// slices of coefficients are contiguous, and a rotation after each brings the variables back.
pub(super) fn rotated(f: Spline) -> Result<Spline> {
    if f.variables() == 1 {
        return Ok(f);
    }
    let (mut bases, components, old) = f.into_parts();
    let rows = bases[0].dimension();
    let mut new = zeros(old.len())?;
    for (i, row) in old.chunks(old.len() / rows).enumerate() {
        for (line, point) in row.chunks(components).enumerate() {
            new[(line * rows + i) * components..][..components].copy_from_slice(point);
        }
    }
    bases.rotate_left(1);
    Ok(Spline::trusted(bases, components, new))
}
