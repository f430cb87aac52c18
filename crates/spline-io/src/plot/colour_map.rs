//! A scalar function of two variables as bands of colour, with their scale.

use std::collections::BTreeMap;

use plotters::style::colors::colormaps::ViridisRGB;
use plotters::style::text_anchor::HPos;
use plotters::style::{BLACK, RGBColor};
use spline_ops::Nurbs;

use super::axis::Axis;
use super::canvas::{Canvas, LEGEND, ZOOM};
use super::error::Result;
use super::trace::spaced;
use super::view::{FRAME, Frame, GAPS, View};

/// Pixels along each side of the map, which fills the height of the frame. Each is one sample.
const SIDE: usize = (FRAME.bottom - FRAME.top) as usize;
const MAP: Frame = Frame { right: FRAME.left + SIDE as f64, ..FRAME };
const SCALE: Frame = Frame { left: MAP.right + 35.0, right: MAP.right + 60.0, ..FRAME };

/// The most bands. They meet at round values, so a change of sign is always a change of colour.
const BANDS: usize = 40;

pub(super) fn draw(name: &str, field: &Nurbs) -> Result<String> {
    let domains = [0, 1].map(|d| field.points().bases()[d].domain());
    let [us, vs] = domains.map(|domain| spaced(domain, SIDE - 1).collect::<Vec<_>>());
    let values = field.on_grid(&[&us, &vs])?;
    let sampled = Axis::around(values.iter().copied(), 1.0);
    let range = sampled.usable()?;

    let view = View::framed(MAP, domains.map(|ends| Axis::around(ends.into_iter(), 1.0)))?;
    let svg = Canvas::picture(usize::from(!name.is_empty()), |canvas| {
        view.draw_frame(canvas, false)?;
        canvas.text("u", [MAP.left.midpoint(MAP.right), MAP.bottom + 36.0], HPos::Center)?;
        canvas.text("v", [24.0, MAP.top.midpoint(MAP.bottom)], HPos::Center)?;
        canvas.text(name, LEGEND, HPos::Left)?;
        let [least, greatest] = [f64::min, f64::max]
            .map(|pick| four_digits(values.iter().copied().fold(values[0], pick)));
        canvas.text(
            &format!("{least} to {greatest}"),
            [SCALE.left, MAP.bottom + 36.0],
            HPos::Left,
        )?;
        draw_scale(canvas, range)
    })?;

    let mut bands = Bands::new(range);
    for y in 0..SIDE {
        let row = values[SIDE - 1 - y..].iter().step_by(SIDE);
        // Rounding would speckle a constant that lies where two bands meet.
        let row = row.map(|&x| if sampled.reach == 0.0 { sampled.middle } else { x });
        bands.paint(MAP.left, y, row);
    }
    for (y, value) in spaced(range.ends(), SIDE - 1).enumerate() {
        let width = (SCALE.right - SCALE.left) as usize;
        bands.paint(SCALE.left, SIDE - 1 - y, std::iter::repeat_n(value, width));
    }
    // The colours go under the first line, and so under the frame.
    Ok(svg.replacen("<polyline", &format!("{}<polyline", bands.svg()), 1))
}

fn four_digits(value: f64) -> String {
    format!("{:?}", format!("{value:.3e}").parse().unwrap_or(value))
}

fn draw_scale(canvas: &Canvas, range: Axis) -> Result<()> {
    let Frame { left, top, right, bottom } = SCALE;
    for tick in range.ticks(GAPS) {
        let y = top.midpoint(bottom) - 0.5 * (bottom - top) * range.place(tick.value);
        canvas.line([[right, y], [right + 5.0, y]], BLACK, 1)?;
        canvas.text(&tick.label, [right + 9.0, y], HPos::Left)?;
    }
    canvas.line([[left, top], [right, top], [right, bottom], [left, bottom], [left, top]], BLACK, 1)
}

/// One path for each colour, made of level runs of pixels. A rectangle for each run, as plotters
/// would write, takes eight times the bytes.
struct Bands {
    /// The values at which one band gives way to the next.
    borders: Vec<f64>,
    paths: BTreeMap<usize, String>,
}

impl Bands {
    fn new(range: Axis) -> Self {
        let ticks = range.ticks(BANDS).map(|tick| tick.value);
        // Beyond a border at the very end, rounding alone would make a band.
        let inside = |&x: &f64| range.place(x).abs() < 1.0 - 1e-9;
        Self { borders: ticks.filter(inside).collect(), paths: BTreeMap::new() }
    }

    /// Colours a row of pixels, which starts at `left` and lies `row` below the top of the frame.
    fn paint(&mut self, left: f64, row: usize, values: impl Iterator<Item = f64>) {
        let bands: Vec<usize> = values.map(|x| self.borders.partition_point(|&b| b <= x)).collect();
        let mut x = left as usize;
        for run in bands.chunk_by(|a, b| a == b) {
            *self.paths.entry(run[0]).or_default() += &format!("M{x} {row}h{}", run.len());
            x += run.len();
        }
    }

    fn svg(&self) -> String {
        let transform = format!("scale({ZOOM}) translate(0 {})", FRAME.top + 0.5);
        let mut svg = format!(r#"<g transform="{transform}" shape-rendering="crispEdges">"#);
        for (&band, path) in &self.paths {
            let share = band as f64 / self.borders.len().max(1) as f64;
            let RGBColor(red, green, blue) = ViridisRGB::get_color(share);
            svg += &format!("\n<path stroke=\"#{red:02X}{green:02X}{blue:02X}\" d=\"{path}\"/>");
        }
        svg + "\n</g>\n"
    }
}
