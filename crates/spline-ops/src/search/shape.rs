//! A spline as Bézier pieces in a tree of boxes.

use std::ops::Range;

use spline_core::internal::bezier::{Cell, Form, Jet, Pieces};
use spline_core::internal::memory::{try_collect, with_capacity};
use spline_core::internal::numeric::{largest, range};
use spline_core::internal::rounding::rounding_bound;

use super::newton::Place;
use crate::nurbs::{Frame, Homogeneous};
use crate::{Error, Nurbs, Result};

/// What a box of the tree holds: one piece, or two smaller boxes.
#[derive(Clone, Copy)]
pub(super) enum BoxContents {
    Piece([usize; 3]),
    Halves([usize; 2]),
}

pub(super) struct Shape {
    /// With the points (w·P, w) if there are weights.
    pub pieces: Pieces,
    pub rational: bool,
    pub components: usize,
    /// The largest coordinate.
    pub size: f64,
    /// The tree, with the root last, and the range of each component in each box.
    nodes: Vec<BoxContents>,
    sides: Vec<[f64; 2]>,
}

impl Shape {
    pub(super) fn new(f: &Nurbs, frame: &Frame) -> Result<Self> {
        let points = f.points();
        if points.variables() > 3 {
            return Err(Error::TooManyVariablesToSearch { found: points.variables() });
        }
        let components = points.components();
        let homogeneous = Homogeneous::new(f, frame.clone())?;
        let rational = homogeneous.has_weights();
        let pieces = Pieces::new(&homogeneous.spline)?;
        let counts = pieces.counts();
        let boxes = 2 * counts.iter().product::<usize>();
        let nodes = with_capacity(boxes)?;
        let sides = with_capacity(boxes * components)?;
        let mut shape = Self { pieces, rational, components, size: 0.0, nodes, sides };
        let root = shape.add_node(counts.map(|count| 0..count));
        shape.size = largest(shape.sides(root).as_flattened());
        Ok(shape)
    }

    fn add_node(&mut self, ranges: [Range<usize>; 3]) -> usize {
        let longest =
            (1..3).fold(0, |best, d| if ranges[d].len() > ranges[best].len() { d } else { best });
        let Range { start, end } = ranges[longest];
        if end - start == 1 {
            let piece = ranges.map(|range| range.start);
            for c in 0..self.components {
                let points = self.pieces.points(piece).chunks_exact(self.form().width);
                self.sides.push(range(points.map(|point| self.coordinate(point, c))));
            }
            self.nodes.push(BoxContents::Piece(piece));
        } else {
            let halves = [start..start.midpoint(end), start.midpoint(end)..end].map(|half| {
                let mut ranges = ranges.clone();
                ranges[longest] = half;
                self.add_node(ranges)
            });
            for c in 0..self.components {
                let [a, b] = halves.map(|half| self.sides(half)[c]);
                self.sides.push([a[0].min(b[0]), a[1].max(b[1])]);
            }
            self.nodes.push(BoxContents::Halves(halves));
        }
        self.nodes.len() - 1
    }

    /// A Cartesian coordinate of a Bézier point.
    #[inline]
    pub(super) fn coordinate(&self, point: &[f64], c: usize) -> f64 {
        if self.rational { point[c] / point[self.components] } else { point[c] }
    }

    #[inline]
    pub(super) fn form(&self) -> &Form {
        self.pieces.form()
    }

    pub(super) fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    #[inline]
    pub(super) fn node(&self, node: usize) -> BoxContents {
        self.nodes[node]
    }

    #[inline]
    pub(super) fn sides(&self, node: usize) -> &[[f64; 2]] {
        &self.sides[node * self.components..][..self.components]
    }

    /// The Bézier points of a part of a piece.
    #[inline]
    pub(super) fn part(&self, piece: [usize; 3], cell: &Cell, points: &mut Vec<f64>) {
        self.pieces.points(piece).clone_into(points);
        self.form().restrict(points, cell);
    }

    #[inline]
    pub(super) fn evaluate(&self, piece: [usize; 3], at: [f64; 3], jet: &mut Jet) {
        jet.evaluate(self.form(), self.pieces.points(piece), self.rational, at);
    }

    /// The spline's own parameters at a place.
    pub(super) fn parameters(&self, Place { piece, at }: Place) -> Result<Vec<f64>> {
        let variables = self.form().variables;
        let parameters = (0..variables).map(|d| self.pieces.parameter(d, piece[d], at[d]));
        Ok(try_collect(variables, parameters)?)
    }

    /// The error of a point of a part, relative to the largest coordinate. Extracting the piece and
    /// restricting it round once each, in every component.
    pub(super) fn rounding(&self) -> f64 {
        let degree = self.form().degrees.iter().sum();
        2.0 * rounding_bound([degree]) * (self.components as f64).sqrt()
    }

    /// About what it costs to take a part and evaluate it a few times: ten de Casteljau triangles.
    pub(super) fn operations(&self) -> usize {
        10 * self.form().size() * (self.form().degrees.iter().sum::<usize>() + 1)
    }
}
