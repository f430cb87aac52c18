//! When a derivative may be wrong across a sliver.

use std::fmt;

use super::gaps::{Gap, THIN};
use super::rise::{Course, Rise};
use crate::Spline;
use crate::numeric::scale::largest;

/// The error, against the largest coefficient of a derivative, that needs no warning.
const ACCURACY: f64 = 1e-6;

/// A sliver that multiplies the rounding error by less than this is not to blame for it.
const BLAME: f64 = 1e3;

/// Two knots so near each other that a derivative may be wrong between them. It prints as the
/// warning that Python and the command line give.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sliver {
    direction: usize,
    knots: [f64; 2],
}

impl Sliver {
    /// The variable whose knots they are.
    pub fn direction(&self) -> usize {
        self.direction
    }

    /// The two knots.
    pub fn knots(&self) -> [f64; 2] {
        self.knots
    }
}

impl fmt::Display for Sliver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { direction, knots: [a, b] } = self;
        write!(
            f,
            "the knots {a:?} and {b:?} of direction {direction} nearly coincide, so derivatives \
             may be inaccurate between them; snap the knots together before combining the splines \
             (snap_to, or the command snap)"
        )
    }
}

/// The first doubtful one among the thin gaps in `rises` and the `short` ones, where `slopes` is
/// the derivative of `f`.
pub(super) fn judge(
    f: &Spline,
    slopes: &Spline,
    direction: usize,
    rises: &[Rise],
    short: &[Gap],
) -> Option<Sliver> {
    let allowed = ACCURACY * largest(slopes.coefficients());
    let thin = rises.iter().filter(|rise| is_unsettled(f, slopes, direction, rise, allowed));
    let short = short.iter().filter(|gap| {
        gap.width() * THIN > gap.beside && rounding_error(f, slopes, direction, gap) > allowed
    });
    let gap = thin.map(|rise| &rise.gap).chain(short).next()?;
    Some(Sliver { direction, knots: gap.ends })
}

/// Whether some fibre has an unclear course, or was bridged from one side though the derivative
/// may be another on the other side.
fn is_unsettled(f: &Spline, slopes: &Spline, direction: usize, rise: &Rise, allowed: f64) -> bool {
    let (basis, stride) = (&slopes.bases()[direction], slopes.stride(direction));
    let (n, old) = (basis.dimension(), &f.bases()[direction]);
    let [first, end] = rise.gap.ends.map(|x| basis.copies_of(x).start);
    rise.courses.iter().enumerate().any(|(fibre, course)| {
        let c = &slopes.coefficients()[fibre / stride * n * stride + fibre % stride..];
        match course {
            Course::Unclear => true,
            Course::Steep => false,
            _ if rise.gap.is_rounding => false,
            // At an end of the domain there is no other side to ask, so the knots must vouch.
            _ if first == 0 || end == n => {
                old.copies_of(rise.gap.ends[usize::from(first == 0)]).len() >= old.degree()
            }
            _ => (c[end * stride] - c[(first - 1) * stride]).abs() > allowed,
        }
    })
}

/// An estimate of the rounding error that all derivatives so far have left in a gap, or zero if
/// the gap adds little to it.
fn rounding_error(f: &Spline, slopes: &Spline, direction: usize, gap: &Gap) -> f64 {
    let basis = &f.bases()[direction];
    let (p, taken) = (basis.degree(), usize::from(slopes.history.derivatives));
    // Each derivative since the first that divided by the width has left one more knot over,
    // unless a jump has taken knots away.
    let has_jump = gap.ends.iter().any(|&x| basis.copies_of(x).len() > p);
    let divisions = if has_jump { taken } else { taken.min(gap.copies() - p) };
    let magnified = (gap.beside / gap.width()).powi(divisions as i32);
    let ordinary: f64 = (p..p + taken).map(|degree| 2.0 * degree as f64 / gap.beside).product();
    if magnified < BLAME {
        0.0
    } else {
        f64::EPSILON * slopes.history.original * ordinary * magnified
    }
}
