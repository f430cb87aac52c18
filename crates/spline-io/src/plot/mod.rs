//! Pictures of functions, curves, surfaces and volumes.
//!
//! [`trace`] turns a spline into lines, [`view`] places them in a frame or a box with an [`axis`]
//! on each side, and [`canvas`] draws them. A [`colour_map`] takes the place of the lines.

mod axis;
mod canvas;
mod colour_map;
mod error;
mod trace;
mod view;

use std::fmt;
use std::str::FromStr;

use spline_ops::Nurbs;

use self::canvas::Canvas;
pub use self::error::PlotError;
use self::error::{MAX_SPLINES, Result};
use self::trace::Trace;
use self::view::View;
use crate::text::printable;

/// How to draw a scalar function of two variables. Everything else is drawn as lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// A colour map of one such function, and wireframes of several.
    #[default]
    Auto,
    /// Its graph, as lines of constant parameter.
    Wireframe,
    /// Its domain coloured by its values, with their scale.
    ColourMap,
}

impl Style {
    /// Every style.
    pub const ALL: &[Self] = &[Self::Auto, Self::Wireframe, Self::ColourMap];

    /// The name that [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Wireframe => "wireframe",
            Self::ColourMap => "colour-map",
        }
    }
}

impl fmt::Display for Style {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Style {
    type Err = PlotError;

    fn from_str(name: &str) -> Result<Self> {
        let style = Self::ALL.iter().copied().find(|style| style.name() == name);
        style.ok_or_else(|| PlotError::UnknownStyle { name: name.to_owned() })
    }
}

/// What a spline is a picture of. Only splines of one kind share axes.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Graphs over one variable: of a scalar, or of each of more than three components.
    Function,
    /// A scalar function of two variables.
    Field,
    /// A curve, surface or volume in the plane or in space.
    Shape,
}

impl Kind {
    fn of(name: &str, spline: &Nurbs) -> Result<Self> {
        match (spline.points().variables(), spline.points().components()) {
            (1..=3, 2 | 3) => Ok(Self::Shape),
            (1, _) => Ok(Self::Function),
            (2, 1) => Ok(Self::Field),
            (variables, components) => {
                Err(PlotError::NoPicture { name: label(name), variables, components })
            }
        }
    }

    fn description(self) -> &'static str {
        match self {
            Self::Function => "a function of one variable",
            Self::Field => "a function of two variables",
            Self::Shape => "a shape",
        }
    }
}

/// An SVG picture of up to 24 splines, each with its name in the legend unless that is empty.
///
/// | Variables | Components | Picture |
/// | --- | --- | --- |
/// | 1 | 1, or 4 to 24 | the graph of each, with a gap at a jump |
/// | 1 | 2 or 3 | the curve and its control polygon |
/// | 2 | 1 | as the [`Style`] says |
/// | 2 or 3 | 2 or 3 | a wireframe of the surface, or of the faces of the volume |
///
/// Shapes have equal scales, and are drawn in the plane if one coordinate is constant in all.
///
/// # Errors
/// If a spline is none of these, or functions and shapes are mixed.
pub fn plot(splines: &[(&str, &Nurbs)], style: Style) -> Result<String, PlotError> {
    let kind = common_kind(splines)?;
    match (splines, kind, style) {
        (&[(name, field)], Kind::Field, Style::Auto | Style::ColourMap) => {
            return colour_map::draw(&printable(name), field);
        }
        (_, _, Style::ColourMap) => return Err(PlotError::NoColourMap),
        _ => {}
    }
    let flat = if kind == Kind::Shape { constant_coordinate(splines) } else { None };
    let mut traces = Vec::new();
    for &(name, spline) in splines {
        let name = printable(name);
        match kind {
            Kind::Shape => traces.push(Trace::of_shape(name, spline, flat)?),
            _ => traces.extend(Trace::of_graphs(&name, spline)?),
        }
    }
    let view = match (kind, flat) {
        (Kind::Function, _) => View::of_graphs(&traces)?,
        (Kind::Field, _) => View::of_fields(&traces)?,
        (Kind::Shape, Some(_)) => View::of_plane(&traces)?,
        (Kind::Shape, None) => View::of_space(&traces)?,
    };
    let named = traces.iter().filter(|trace| !trace.name.is_empty()).count();
    Canvas::picture(named, |canvas| {
        view.draw_axes(canvas)?;
        canvas.traces(&traces, |point| view.place(point))
    })
}

fn common_kind(splines: &[(&str, &Nurbs)]) -> Result<Kind> {
    let (&(first, spline), others) = splines.split_first().ok_or(PlotError::Count { count: 0 })?;
    let kind = Kind::of(first, spline)?;
    for &(second, spline) in others {
        let other = Kind::of(second, spline)?;
        if other != kind {
            let kinds = [kind, other].map(Kind::description);
            return Err(PlotError::Mixed { names: [first, second].map(label), kinds });
        }
    }
    let lines = |spline: &Nurbs| if kind == Kind::Shape { 1 } else { spline.points().components() };
    match splines.iter().map(|(_, spline)| lines(spline)).sum() {
        ..=MAX_SPLINES => Ok(kind),
        count => Err(PlotError::Count { count }),
    }
}

/// A coordinate that no shape in space varies in. Octave stores a planar shape with a constant
/// third component, and CAD files may use any.
fn constant_coordinate(shapes: &[(&str, &Nurbs)]) -> Option<usize> {
    let in_space = || shapes.iter().map(|shape| shape.1.points()).filter(|f| f.components() == 3);
    (0..3).rev().find(|&c| {
        in_space().all(|f| f.coefficients().chunks(3).all(|point| point[c] == f.coefficients()[c]))
    })
}

/// What a message calls a spline.
fn label(name: &str) -> String {
    if name.is_empty() { "this spline".into() } else { printable(name) }
}
