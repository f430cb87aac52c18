//! Colours and markers.
//!
//! The colours are Okabe and Ito's, which colour-blind readers can tell apart. Markers repeat the
//! distinction for greyscale.

use plotters::style::{BLACK, RGBColor};

#[derive(Clone, Copy)]
pub(super) enum Marker {
    Disc,
    OpenCircle,
    OpenSquare,
    Triangle,
    OpenTriangle,
    Diamond,
}

/// A line with no marker is dashed.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub colour: RGBColor,
    pub marker: Option<Marker>,
}

impl Style {
    const fn new(colour: RGBColor, marker: Marker) -> Self {
        Self { colour, marker: Some(marker) }
    }

    /// For a bound or a limit that goes with the data of this style.
    pub(super) fn dashed(self) -> Self {
        Self { marker: None, ..self }
    }
}

pub(super) const DIRECT: Style = Style::new(RGBColor(0, 114, 178), Marker::Disc);
pub(super) const IMPROVED: Style = Style::new(RGBColor(0, 158, 115), Marker::OpenSquare);
pub(super) const COLLOCATION: Style = Style::new(RGBColor(213, 94, 0), Marker::Triangle);
pub(super) const DIRECT_OTHER: Style = Style::new(RGBColor(86, 180, 233), Marker::OpenCircle);
pub(super) const COLLOCATION_OTHER: Style = Style::new(RGBColor(230, 159, 0), Marker::OpenTriangle);
pub(super) const NAIVE: Style = Style::new(RGBColor(204, 121, 167), Marker::Diamond);
pub(super) const BEZIER: Style = Style::new(BLACK, Marker::OpenCircle);
pub(super) const THEORY: Style = Style { colour: BLACK, marker: None };

/// For the values of one parameter.
pub(super) const FAMILY: [Style; crate::study::MAX_VARIANTS] =
    [DIRECT, IMPROVED, COLLOCATION, NAIVE, DIRECT_OTHER, COLLOCATION_OTHER];
