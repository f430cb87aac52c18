//! Fields in colour, on the patches of a geometry or on their own domain.
//!
//! A *field* is a scalar spline in the parameters of a patch. Both are sampled on a grid of about
//! one point to a pixel, whose cells go into a [`Raster`]. All patches share one [`ColourScale`].

use plotters::style::text_anchor::HPos;
use plotters::style::{BLACK, Color};
use spline_core::internal::interrupt::checkpoint;
use spline_core::internal::numeric::range;
use spline_core::{KnotVector, Spline};
use spline_ops::Nurbs;

use super::axis::Axis;
use super::canvas::{Canvas, LEGEND};
use super::colour_scale::{ColourScale, MAP};
use super::error::{PlotError, Result};
use super::raster::{Raster, Sample};
use super::trace::{Detail, Line, Tracer, stretches};
use super::view::View;

/// Along one variable: twice the side of the map, which is enough for a line that goes round it.
const MAX_SAMPLES: usize = 1000;

/// The wires that show the form of a patch in space must leave its colours readable.
const WIRE_OPACITY: f64 = 0.12;

/// A field of two variables over the rectangle of its parameters.
pub(super) fn on_domain(caption: &str, field: &Nurbs) -> Result<String> {
    let [us, vs] = [0, 1].map(|d| field.points().bases()[d].domain());
    let linear = |[start, end]: [f64; 2]| KnotVector::new(1, [start, start, end, end]);
    let corners = us.map(|u| vs.map(|v| [u, v]));
    let identity = Spline::tensor([linear(us)?, linear(vs)?], 2, corners.concat().concat())?;
    let view = View::framed(MAP, [us, vs].map(|ends| Axis::around(ends.into_iter(), 1.0)))?;
    let identity = identity.into();
    let tracer = Tracer::of_shapes(&[&identity]);
    let lines = tracer.shape(String::new(), &identity)?.lines;
    let mut painting = Painting::new(view.named(["u", "v", ""]), tracer);
    painting.add(field, &identity, lines)?;
    painting.finish(caption)
}

/// Each field on the patch of the same index.
pub(super) fn on_geometry(caption: &str, fields: &[&Nurbs], patches: &[&Nurbs]) -> Result<String> {
    check_fit(fields, patches)?;
    let tracer = Tracer::of_shapes(patches);
    let traces = patches.iter().map(|patch| tracer.shape(String::new(), patch));
    let traces = traces.collect::<Result<Vec<_>>>()?;
    let mut painting = Painting::new(View::of_shapes(MAP, &traces, tracer.is_planar())?, tracer);
    for ((field, patch), trace) in fields.iter().zip(patches).zip(traces) {
        painting.add(field, patch, trace.lines)?;
    }
    painting.finish(caption)
}

fn check_fit(fields: &[&Nurbs], patches: &[&Nurbs]) -> Result<()> {
    if fields.len() != patches.len() {
        return Err(PlotError::FieldCount { fields: fields.len(), patches: patches.len() });
    }
    for (index, (field, patch)) in fields.iter().zip(patches).enumerate() {
        let [field, patch] = [field.points(), patch.points()];
        let covers = |(outer, inner): (&KnotVector, &KnotVector)| {
            outer.domain()[0] <= inner.domain()[0] && inner.domain()[1] <= outer.domain()[1]
        };
        let cause = if patch.variables() > 3 || !matches!(patch.components(), 2 | 3) {
            "the patch is not a curve, surface or volume with 2 or 3 components"
        } else if field.components() > 1 {
            "a colour shows one number; plot a component of the field, or its dot with itself"
        } else if field.variables() != patch.variables() {
            "they differ in their numbers of variables"
        } else if !field.bases().iter().zip(patch.bases()).all(covers) {
            "the field's domain does not cover the patch's; remap the one or restrict the other"
        } else {
            continue;
        };
        return Err(PlotError::FieldOffPatch { index, cause });
    }
    Ok(())
}

/// The patches so far.
struct Painting {
    view: View,
    tracer: Tracer,
    raster: Raster,
    /// The least and the greatest value that was sampled, hidden or not.
    extremes: [f64; 2],
    /// What is drawn over the colours.
    lines: Vec<Line>,
}

impl Painting {
    fn new(view: View, tracer: Tracer) -> Self {
        Self { view, tracer, raster: Raster::new(MAP), extremes: range([]), lines: Vec::new() }
    }

    /// Paints a field on a patch, whose wireframe has these lines.
    fn add(&mut self, field: &Nurbs, patch: &Nurbs, lines: Vec<Line>) -> Result<()> {
        let longest = lines.iter().map(|line| self.length(line)).fold(0.0, f64::max);
        let detail = Detail::of_samples((longest as usize).min(MAX_SAMPLES));
        let bases = patch.points().bases();
        let axes: Vec<Vec<f64>> = bases.iter().map(|t| stretches(t, detail).concat()).collect();
        let axes: Vec<&[f64]> = axes.iter().map(Vec::as_slice).collect();
        match axes[..] {
            [_] => {
                for step in self.samples(field, patch, &axes)?.windows(2).zip(has_width(axes[0])) {
                    if let (&[start, end], true) = step {
                        self.raster.segment(start, end);
                    }
                }
                return Ok(());
            }
            [us, vs] => self.face(field, patch, &axes, [us, vs])?,
            _ => {
                for (direction, basis) in bases.iter().enumerate() {
                    let mut along = axes.clone();
                    along.remove(direction);
                    for end in basis.domain().chunks(1) {
                        let mut face = axes.clone();
                        face[direction] = end;
                        self.face(field, patch, &face, [along[0], along[1]])?;
                    }
                }
            }
        }
        let is_planar = self.tracer.is_planar();
        self.lines.extend(lines.into_iter().filter(|line| line.is_edge || !is_planar));
        Ok(())
    }

    /// In pixels.
    fn length(&self, line: &Line) -> f64 {
        let steps = line.points.windows(2).map(|ends| [0, 1].map(|i| self.view.place(&ends[i])));
        steps.map(|[a, b]| (b[0] - a[0]).hypot(b[1] - a[1])).sum()
    }

    /// Paints the grid of `axes`, of which only the two in `along` have more than one parameter.
    fn face(
        &mut self,
        field: &Nurbs,
        patch: &Nurbs,
        axes: &[&[f64]],
        along: [&[f64]; 2],
    ) -> Result<()> {
        let samples = self.samples(field, patch, axes)?;
        let rows: Vec<_> = samples.chunks(along[1].len()).collect();
        let [down, across] = along.map(|axis| has_width(axis).collect::<Vec<_>>());
        for i in (0..down.len()).filter(|&i| down[i]) {
            checkpoint()?;
            for j in (0..across.len()).filter(|&j| across[j]) {
                self.raster.cell([rows[i][j], rows[i + 1][j], rows[i + 1][j + 1], rows[i][j + 1]]);
            }
        }
        Ok(())
    }

    fn samples(&mut self, field: &Nurbs, patch: &Nurbs, axes: &[&[f64]]) -> Result<Vec<Sample>> {
        let values = field.on_grid(axes)?;
        let [least, greatest] = range(values.iter().copied());
        self.extremes = [self.extremes[0].min(least), self.extremes[1].max(greatest)];
        let points = patch.on_grid(axes)?;
        let points = points.chunks(patch.points().components()).map(|x| self.tracer.shown(x));
        let samples = points.zip(values).map(|(point, value)| Sample {
            pixel: self.view.place(&point),
            depth: self.view.depth(&point),
            value,
        });
        Ok(samples.collect())
    }

    fn finish(self, caption: &str) -> Result<String> {
        let Self { view, raster, .. } = &self;
        let scale = ColourScale::new(self.extremes)?;
        Canvas::picture(usize::from(!caption.is_empty()), |canvas| {
            view.draw_axes(canvas, false)?;
            canvas.raw(scale.svg(raster))?;
            for line in &self.lines {
                let colour = BLACK.mix(if line.is_edge { 1.0 } else { WIRE_OPACITY });
                let seen = line.points.split(|x| raster.hides(view.place(x), view.depth(x)));
                for part in seen.filter(|part| part.len() > 1) {
                    canvas.line(part.iter().map(|x| view.place(x)), colour, 1)?;
                }
            }
            canvas.text(caption, LEGEND, HPos::Left)?;
            scale.draw_labels(canvas)
        })
    }
}

/// For each step between parameters, whether it is more than the ulp that crosses a jump.
fn has_width(parameters: &[f64]) -> impl Iterator<Item = bool> {
    parameters.windows(2).map(|step| step[0].next_up() < step[1])
}
