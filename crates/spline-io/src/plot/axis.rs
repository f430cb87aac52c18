//! Ranges of values, and their ticks.

use spline_core::internal::numeric::range;

use super::error::{PlotError, Result};

/// Values that differ by less than this share of their size differ by rounding.
const ROUNDING: f64 = 1e-12;

/// A share of an axis that no picture shows, but that is above the rounding of its ends.
pub(super) const NEGLIGIBLE: f64 = 1e-9;

/// Outside these sizes, a fraction of a range would underflow or the tick beyond it overflow.
const SMALLEST: f64 = 1e-300;
const LARGEST: f64 = 1e307;

/// The values within `reach` of `middle`.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub middle: f64,
    pub reach: f64,
}

/// A round value.
pub(super) struct Tick {
    pub value: f64,
    pub label: String,
}

impl Axis {
    /// The range of the values, widened by a factor. It has no reach if they are equal up to
    /// rounding, or too small.
    pub(super) fn around(values: impl Iterator<Item = f64>, widening: f64) -> Self {
        let [low, high] = range(values);
        let middle = low.midpoint(high);
        let reach = 0.5 * widening * (high - low);
        let is_constant = reach <= (ROUNDING * middle.abs()).max(SMALLEST);
        Self { middle, reach: if is_constant { 0.0 } else { reach } }
    }

    /// With some reach, so that a constant is shown as a level line.
    pub(super) fn usable(mut self) -> Result<Self> {
        if self.reach == 0.0 {
            let tenth = 0.1 * self.middle.abs();
            self.reach = if tenth > SMALLEST { tenth } else { 1.0 };
        }
        if self.middle.abs() + self.reach < LARGEST { Ok(self) } else { Err(PlotError::TooLarge) }
    }

    pub(super) fn ends(self) -> [f64; 2] {
        [self.middle - self.reach, self.middle + self.reach]
    }

    /// Where a value lies, from −1 to 1.
    pub(super) fn place(self, value: f64) -> f64 {
        (value - self.middle) / self.reach
    }

    /// Round values that cut the axis into at most `gaps` parts.
    pub(super) fn ticks(self, gaps: usize) -> impl Iterator<Item = Tick> {
        let least_step = 2.0 * self.reach / gaps as f64;
        let exponent = least_step.log10().floor() as i32;
        // Going through decimal text gives the double with the shortest label.
        let value = move |digits: i64| format!("{digits}e{exponent}").parse::<f64>().unwrap_or(0.0);
        let step = [1, 2, 5].into_iter().find(|&digit| value(digit) >= least_step).unwrap_or(10);
        let first = ((self.middle - self.reach) / value(step)).floor() as i64;
        let multiples = (0..=gaps as i64 + 1).map(move |k| first.saturating_add(k));
        let values = multiples.map(move |k| value(k.saturating_mul(step)));
        // A tick at the very end stays, however the ends were rounded.
        values.filter(move |&x| self.place(x).abs() <= 1.0 + NEGLIGIBLE).map(move |value| {
            let is_plain = (-5..6).contains(&exponent) || value == 0.0;
            Tick { value, label: if is_plain { format!("{value}") } else { format!("{value:e}") } }
        })
    }
}
