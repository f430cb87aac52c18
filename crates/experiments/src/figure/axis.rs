//! Ranges and ticks.
//!
//! Logarithmic axes are linear in log₁₀, because plotters' own drops every tick below ε.

#[derive(Clone, Copy)]
pub(super) enum Scale {
    Linear,
    /// With a labelled level that is always in view.
    Log {
        mark: Option<(f64, &'static str)>,
    },
}

pub(super) struct Axis {
    logarithmic: bool,
    range: [f64; 2],
    /// Each as a fraction of the axis, with its label.
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// For whole numbers from `first` to `last`.
    pub(super) fn sweep(first: u32, last: u32) -> Self {
        let (first, last) = (f64::from(first), f64::from(last));
        let margin = 0.025 * (last - first).max(1.0);
        Self::new(
            false,
            [first - margin, last + margin],
            round_step((last - first) / 10.0).max(1.0),
        )
    }

    /// For the values that the scale can show.
    pub(super) fn values(scale: Scale, values: impl Iterator<Item = f64>) -> Self {
        let values = values.filter(|x| x.is_finite() && *x > 0.0);
        let Scale::Log { mark } = scale else {
            let most = 1.04 * values.fold(1.0, f64::max).min(1e300);
            let step = round_step(most / 8.0);
            return Self::new(false, [0.0, (most / step).ceil() * step], step);
        };
        let exponents: Vec<f64> = values.chain(mark.map(|mark| mark.0)).map(libm::log10).collect();
        let [low, high] =
            [f64::min, f64::max].map(|pick| exponents.iter().copied().reduce(pick).unwrap_or(0.0));
        let margin = 0.02 * (high - low).max(1.0);
        let range = [(low - margin).floor().max(low - 1.0), (high + margin).ceil()];
        Self::new(
            true,
            [range[0].min(low - margin), range[1]],
            round_step((range[1] - range[0]) / 10.0).max(1.0),
        )
    }

    fn new(logarithmic: bool, range: [f64; 2], step: f64) -> Self {
        let multiples = (range[0] / step).ceil() as i64..=(range[1] / step + 1e-9).floor() as i64;
        let ticks = multiples.map(|k| k as f64 * step).map(|tick| {
            let label = match logarithmic {
                true => power_of_ten(tick as i64),
                false if tick >= 1e6 => format!("{tick:.1e}"),
                false => format!("{tick:.*}", usize::from(step < 1.0)),
            };
            ((tick - range[0]) / (range[1] - range[0]), label)
        });
        Self { logarithmic, range, ticks: ticks.collect() }
    }

    /// How far along the axis a value is, or nothing for a zero on a logarithmic one.
    pub(super) fn fraction(&self, value: f64) -> Option<f64> {
        let position = if self.logarithmic { libm::log10(value) } else { value };
        position
            .is_finite()
            .then(|| ((position - self.range[0]) / (self.range[1] - self.range[0])).clamp(0.0, 1.0))
    }
}

/// The least of 0.1, 0.2, 0.5, 1, 2, … that is at least `least`.
fn round_step(least: f64) -> f64 {
    let decades = std::iter::successors(Some(1.0), |decade| Some(decade * 10.0));
    let mut steps = decades.flat_map(|decade| [1.0, 2.0, 5.0].map(|digit| digit * decade / 10.0));
    steps.find(|&step| step >= least).unwrap_or(least)
}

fn power_of_ten(exponent: i64) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| DIGITS[digit as usize]);
    "10".chars().chain(exponent.to_string().chars().map(raise)).collect()
}
