//! Pictures of functions and planar curves.

mod draw;

use std::path::Path;

use anyhow::{Context, Result, bail};
use spline_ops::Nurbs;

/// The most splines in a picture.
const MAX_SPLINES: usize = 24;

/// Points along a whole spline: a few for each unit of the picture's width.
const SAMPLES: usize = 2000;

/// With more spans than this, several share a sample.
const MAX_SAMPLED_SPANS: usize = 50_000;

type Point = [f64; 2];

/// One spline, ready to draw.
struct Trace<'a> {
    name: &'a str,
    /// Unbroken stretches. A jump is a gap.
    lines: Vec<Vec<Point>>,
    /// The control points of a curve.
    polygon: Vec<Point>,
}

/// Refuses a file name that promises another picture format.
pub fn check_extension(path: &Path) -> Result<()> {
    let extension = path.extension().unwrap_or_default();
    let others = ["png", "jpg", "jpeg", "gif", "tif", "tiff", "pdf", "eps"];
    if others.iter().any(|other| extension.eq_ignore_ascii_case(other)) {
        bail!("{}: plots are SVG only; name the file .svg", path.display());
    }
    Ok(())
}

/// A picture of named splines, which are all functions or all planar curves.
pub fn svg(splines: &[(String, Nurbs)]) -> Result<String> {
    if splines.len() > MAX_SPLINES {
        bail!("a picture holds at most {MAX_SPLINES} splines");
    }
    let traces =
        splines.iter().map(|(name, spline)| trace(name, spline).with_context(|| name.clone()));
    let traces = traces.collect::<Result<Vec<_>>>()?;
    let is_curve = |trace: &&Trace| !trace.polygon.is_empty();
    match (traces.iter().find(is_curve), traces.iter().find(|trace| !is_curve(trace))) {
        (Some(curve), Some(function)) => {
            bail!("{} is a curve and {} a function; plot them apart", curve.name, function.name)
        }
        (curve, _) => draw::svg(&traces, curve.is_some()),
    }
}

fn trace<'a>(name: &'a str, spline: &Nurbs) -> Result<Trace<'a>> {
    let (points, n) = (spline.points(), spline.points().components());
    let Ok(basis) = points.basis() else {
        bail!("only functions of one variable and planar curves can be plotted")
    };
    // Octave stores a planar curve with a constant third component, and CAD files may use any.
    let varies = |c: usize| {
        points.coefficients().chunks(n).any(|point| point[c] != points.coefficients()[c])
    };
    let axes: Vec<usize> = match (0..n).rev().find(|&c| !varies(c)) {
        _ if n <= 2 => (0..n).collect(),
        Some(flat) if n == 3 => (0..n).filter(|&c| c != flat).collect(),
        _ => bail!("a curve must have 2 components, or 3 of which one is constant, to be plotted"),
    };
    let place = |x: f64, value: &[f64]| match axes[..] {
        [a, b] => [value[a], value[b]],
        _ => [x, value[0]],
    };

    let (breakpoints, knots, [start, end]) = (basis.breakpoints(), basis.knots(), basis.domain());
    let (spans, mut stretches) = (breakpoints.len() - 1, vec![Vec::new()]);
    let skip = spans.div_ceil(MAX_SAMPLED_SPANS);
    for (first, last) in
        (0..spans).step_by(skip).map(|i| (breakpoints[i], breakpoints[spans.min(i + skip)]))
    {
        // A curve can travel far on a short span, so every span gets its share.
        let steps = ((last - first) / (end - start)).max(1.0 / spans as f64) * SAMPLES as f64;
        let steps = (steps as usize).max(4);
        let jumps =
            last < end && knots[knots.partition_point(|&t| t < last) + basis.degree()] == last;
        let stop = if jumps { last.next_down() } else { last };
        let xs =
            (0..=steps).map(|k| (first + (last - first) * (k as f64 / steps as f64)).min(stop));
        stretches.last_mut().into_iter().for_each(|stretch| stretch.extend(xs.clone()));
        if jumps {
            stretches.push(Vec::new());
        }
    }
    let lines = stretches.iter().map(|xs| {
        Ok(xs
            .iter()
            .zip(spline.evaluate(xs)?.chunks(n))
            .map(|(&x, value)| place(x, value))
            .collect())
    });
    let polygon = points.coefficients().chunks(n).filter(|_| n > 1).map(|point| place(0.0, point));
    Ok(Trace { name, lines: lines.collect::<Result<_>>()?, polygon: polygon.collect() })
}
