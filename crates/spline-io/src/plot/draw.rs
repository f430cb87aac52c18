//! Axes, lines and a legend.

use anyhow::{Result, ensure};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Point, Trace};

/// The picture is drawn this many times larger than it is shown, because plotters rounds to whole
/// units.
const ZOOM: i32 = 10;
const WIDTH: i32 = 800 * ZOOM;
/// The left, top, right and bottom of the frame.
const FRAME: [i32; 4] = [95 * ZOOM, 20 * ZOOM, 765 * ZOOM, 520 * ZOOM];
const LEGEND_TOP: i32 = 570 * ZOOM;
const LEGEND_LINE: i32 = 22 * ZOOM;

/// Control points are marked while they can still be told apart.
const MAX_MARKERS: usize = 500;

/// Colours of Okabe and Ito, which colour-blind readers can tell apart.
const COLOURS: [(u8, u8, u8); 7] = [
    (0, 114, 178),
    (213, 94, 0),
    (0, 158, 115),
    (204, 121, 167),
    (230, 159, 0),
    (86, 180, 233),
    (0, 0, 0),
];

pub(super) fn svg(traces: &[Trace], equal_scales: bool) -> Result<String> {
    let axes = axes(traces, equal_scales)?;
    let place = |point: &Point| (axes[0].place(point[0]), axes[1].place(point[1]));
    let path = |points: &[Point]| {
        let mut places: Vec<_> = points.iter().map(place).collect();
        places.dedup();
        places
    };
    let (height, [left, top, right, bottom]) =
        (LEGEND_TOP + LEGEND_LINE * traces.len() as i32, FRAME);
    let mut svg = String::new();
    let canvas =
        SVGBackend::with_string(&mut svg, (WIDTH as u32, height as u32)).into_drawing_area();
    let font = |alignment| {
        TextStyle::from(("sans-serif", 17 * ZOOM).into_font())
            .pos(Pos::new(alignment, VPos::Center))
    };
    let grid = RGBColor(225, 225, 225).stroke_width(ZOOM as u32);

    canvas.fill(&WHITE)?;
    for (x, label) in axes[0].ticks() {
        canvas.draw(&PathElement::new([(x, top), (x, bottom)], grid))?;
        canvas.draw_text(&label, &font(HPos::Center), (x, bottom + 16 * ZOOM))?;
    }
    for (y, label) in axes[1].ticks() {
        canvas.draw(&PathElement::new([(left, y), (right, y)], grid))?;
        canvas.draw_text(&label, &font(HPos::Right), (left - 6 * ZOOM, y))?;
    }
    let outline = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)];
    canvas.draw(&PathElement::new(outline, BLACK.stroke_width(ZOOM as u32)))?;

    for (i, (trace, &(red, green, blue))) in (0..).zip(traces.iter().zip(COLOURS.iter().cycle())) {
        let (colour, y) = (RGBColor(red, green, blue), LEGEND_TOP + i * LEGEND_LINE);
        canvas.draw(&PathElement::new(
            path(&trace.polygon),
            colour.mix(0.45).stroke_width(ZOOM as u32),
        ))?;
        for point in trace.polygon.iter().filter(|_| trace.polygon.len() <= MAX_MARKERS) {
            canvas.draw(&Circle::new(place(point), 3 * ZOOM, colour.stroke_width(ZOOM as u32)))?;
        }
        for line in trace
            .lines
            .iter()
            .map(|line| path(line))
            .chain([vec![(left, y), (left + 30 * ZOOM, y)]])
        {
            canvas.draw(&PathElement::new(line, colour.stroke_width(2 * ZOOM as u32)))?;
        }
        canvas.draw_text(trace.name, &font(HPos::Left), (left + 38 * ZOOM, y))?;
    }
    canvas.present()?;
    drop(canvas);
    let size = |zoom: i32| format!(r#"width="{}" height="{}""#, WIDTH / zoom, height / zoom);
    Ok(svg.replacen(&size(1), &size(ZOOM), 1))
}

/// The values within `reach` of `middle`, between two places on the canvas.
struct Axis {
    middle: f64,
    reach: f64,
    ends: [i32; 2],
}

fn axes(traces: &[Trace], equal_scales: bool) -> Result<[Axis; 2]> {
    let points =
        || traces.iter().flat_map(|trace| trace.lines.iter().flatten().chain(&trace.polygon));
    let mut axes = [(0, [FRAME[0], FRAME[2]]), (1, [FRAME[3], FRAME[1]])].map(|(c, ends)| {
        let [low, high] = [f64::min, f64::max]
            .map(|pick| points().map(|point| point[c]).reduce(pick).unwrap_or(0.0));
        let (middle, reach) = (low.midpoint(high), 0.53 * (high - low));
        Axis {
            middle,
            reach: if reach > (1e-12 * middle.abs()).max(1e-300) { reach } else { 0.0 },
            ends,
        }
    });
    if equal_scales {
        let length = |axis: &Axis| f64::from((axis.ends[1] - axis.ends[0]).abs());
        let scale = axes.iter().map(|axis| axis.reach / length(axis)).fold(0.0, f64::max);
        axes.iter_mut().for_each(|axis| axis.reach = scale * length(axis));
    }
    // What is constant up to rounding is shown as a level line.
    for axis in axes.iter_mut().filter(|axis| axis.reach == 0.0) {
        axis.reach = if axis.middle.abs() > 1e-290 { 0.1 * axis.middle.abs() } else { 1.0 };
    }
    ensure!(
        axes.iter().all(|axis| axis.middle.abs() + axis.reach < 1e307),
        "the values are too large to plot"
    );
    Ok(axes)
}

impl Axis {
    fn place(&self, value: f64) -> i32 {
        let fraction = 0.5 + 0.5 * (value - self.middle) / self.reach;
        self.ends[0] + (fraction * f64::from(self.ends[1] - self.ends[0])).round() as i32
    }

    /// Round values, with their places.
    fn ticks(&self) -> impl Iterator<Item = (i32, String)> {
        let exponent = (self.reach / 4.0).log10().floor() as i32;
        // Going through decimal text gives the double with the shortest label.
        let value = move |digits: i64| format!("{digits}e{exponent}").parse::<f64>().unwrap_or(0.0);
        let step =
            [1, 2, 5].into_iter().find(|&digit| value(digit) >= self.reach / 4.0).unwrap_or(10);
        let first = ((self.middle - self.reach) / value(step)).ceil() as i64;
        let values = (0..9).map(move |k| value(first.saturating_add(k).saturating_mul(step)));
        values.filter(|x| (x - self.middle).abs() <= self.reach).map(move |x| {
            let label = if (-5..6).contains(&exponent) || x == 0.0 {
                format!("{x}")
            } else {
                format!("{x:e}")
            };
            (self.place(x), label)
        })
    }
}
