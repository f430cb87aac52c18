//! The homogeneous form of a rational spline: the polynomial spline with the points (w·P, w).

use spline_core::internal::check::check_overflow;
use spline_core::internal::memory::with_capacity;
use spline_core::internal::numeric::power_of_two_near;
use spline_core::internal::spline::computed_spline;
use spline_core::{Spline, checked_size};

use crate::{Nurbs, Result};

/// An origin and a unit of length, in which a point x has the coordinates (x − origin)/unit.
///
/// With the origin on a shape and coordinates below 2, rounding is relative to the size of the shape
/// wherever it lies, and squares stay in range. A unit that is a power of two rounds nothing.
#[derive(Clone, Debug)]
pub struct Frame {
    /// One number for each component.
    pub origin: Vec<f64>,
    /// Not zero. A negative one turns maxima into minima.
    pub unit: f64,
}

impl Frame {
    /// The frame for some arrays of points, with its origin at the first point of the first.
    pub fn around(arrays: &[&[f64]], components: usize) -> Result<Self> {
        let origin = arrays[0][..components].to_vec();
        let points = arrays.iter().flat_map(|array| array.chunks_exact(components));
        let offsets = points.flat_map(|point| point.iter().zip(&origin));
        let size = offsets.fold(0.0, |size: f64, (x, origin)| size.max((x - origin).abs()));
        check_overflow(&[size])?;
        Ok(Self { origin, unit: power_of_two_near(&[size]) })
    }

    /// The frame that keeps the origin, and only scales.
    pub fn scaled(unit: f64, components: usize) -> Self {
        Self { origin: vec![0.0; components], unit }
    }

    /// The coordinates of a point in this frame.
    pub fn coordinates<'a>(&'a self, point: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        point.iter().zip(&self.origin).map(|(x, origin)| (x - origin) / self.unit)
    }
}

/// A spline in a [`Frame`], with its points times their weights and then the weights: (w·P, w).
///
/// Whatever is linear in a polynomial spline can be done to a rational one in this form.
#[derive(Clone, Debug)]
pub struct Homogeneous {
    /// It has one component more than the frame, or as many if there are no weights. Replace it by
    /// the result of an operation, and [`Homogeneous::to_nurbs`] takes that back.
    pub spline: Spline,
    /// The frame of the points P.
    pub frame: Frame,
}

impl Homogeneous {
    /// The weights are scaled so that the largest is from 1 to 2. A polynomial spline gets none.
    pub fn new(f: &Nurbs, frame: Frame) -> Result<Self> {
        Self::in_frame(f, frame, f.denominator().is_some())
    }

    /// The same, but a polynomial spline gets the weights 1.
    pub fn with_weights(f: &Nurbs, frame: Frame) -> Result<Self> {
        Self::in_frame(f, frame, true)
    }

    fn in_frame(f: &Nurbs, frame: Frame, has_weights: bool) -> Result<Self> {
        let weights = f.denominator().map(Spline::coefficients);
        let heaviest = weights.map_or(1.0, power_of_two_near);
        let weight = |i: usize| has_weights.then(|| weights.map_or(1.0, |w| w[i] / heaviest));
        Ok(Self { spline: pack(f.points(), &frame, 0, weight)?, frame })
    }

    /// Whether the last component holds weights.
    pub fn has_weights(&self) -> bool {
        self.spline.components() > self.frame.origin.len()
    }

    /// The rational spline, taken back out of the frame. See [`Nurbs::from_quotient`].
    pub fn to_nurbs(&self) -> Result<Nurbs> {
        let in_frame = if self.has_weights() {
            let (numerator, denominator) = split(&self.spline)?;
            Nurbs::from_quotient(&numerator, &denominator)?
        } else {
            self.spline.clone().into()
        };
        let scaled = in_frame.scale(self.frame.unit)?;
        let is_moved = self.frame.origin.iter().any(|&x| x != 0.0);
        if is_moved { scaled.translate(&self.frame.origin) } else { Ok(scaled) }
    }

    /// The form that MATLAB and Octave store: no frame, the weights as they were given or else 1,
    /// and the points filled up to `components` with zeros.
    pub fn to_stored(f: &Nurbs, components: usize) -> spline_core::Result<Spline> {
        let own = f.points().components();
        let weight = |i: usize| Some(f.weights().map_or(1.0, |weights| weights[i]));
        pack(f.points(), &Frame::scaled(1.0, own), components - own, weight)
    }

    /// The inverse of [`Homogeneous::to_stored`], for two components or more. The weights are kept
    /// as they are, even if they are equal.
    pub fn from_stored(spline: &Spline) -> Result<Nurbs> {
        let (numerator, denominator) = split(spline)?;
        Nurbs::from_premultiplied(&numerator, denominator.into_parts().2)
    }
}

/// Each point in the frame and times its weight, then `padding` zeros, then the weight if it has one.
fn pack(
    points: &Spline,
    frame: &Frame,
    padding: usize,
    weight_of: impl Fn(usize) -> Option<f64>,
) -> spline_core::Result<Spline> {
    let rows = points.coefficients().chunks_exact(points.components());
    let width = points.components() + padding + usize::from(weight_of(0).is_some());
    let mut values = with_capacity(checked_size([rows.len(), width])?)?;
    for (i, point) in rows.enumerate() {
        let weight = weight_of(i);
        values.extend(frame.coordinates(point).map(|x| x * weight.unwrap_or(1.0)));
        values.extend(std::iter::repeat_n(0.0, padding).chain(weight));
    }
    computed_spline(points.bases().to_vec(), width, values)
}

/// All components but the last, and the last.
fn split(spline: &Spline) -> Result<(Spline, Spline)> {
    let last = spline.components() - 1;
    Ok((spline.select_components(0..last)?, spline.component(last)?))
}
