//! Two curves: their boxes, and bounds on the distance between an arc of each.

use spline_core::internal::bezier::{Cell, Jet};
use spline_core::internal::check::{check_same_components, check_variables};
use spline_core::internal::numeric::{add_multiple, dot, range};

use super::branch::{Frontier, budget, halves};
use super::newton::{Expansion, Objective, Place, Sample, descend, whole_cell};
use super::shape::{BoxContents, Shape};
use super::squared_distance::SquaredDistance;
use crate::numeric::distance::{box_distance, point_distance};
use crate::nurbs::Frame;
use crate::{Nurbs, Result};

/// In units of the scene. A larger sphere is no better than a plane, and rounds more.
const MAX_RADIUS: f64 = 1e3;

/// A part of one piece of each curve. The third variable is not used.
#[derive(Clone, Copy)]
pub(super) struct Arcs {
    pub pieces: [usize; 3],
    pub cell: Cell,
}

impl Arcs {
    /// The place at a fraction of each arc.
    pub(super) fn place(&self, fractions: [f64; 2]) -> Place {
        let at = |i: usize| (1.0 - fractions[i]) * self.cell[i][0] + fractions[i] * self.cell[i][1];
        Place { piece: self.pieces, at: [at(0), at(1), 0.0] }
    }

    /// The same with another interval on one curve.
    pub(super) fn with(mut self, curve: usize, interval: [f64; 2]) -> Self {
        self.cell[curve] = interval;
        self
    }

    /// Both pairs with one arc halved, unless it is too short.
    pub(super) fn halve(self, curve: usize) -> Option<[Self; 2]> {
        Some(halves(self.cell[curve])?.map(|half| self.with(curve, half)))
    }
}

/// A region of a search on two curves: a box of each, or arcs and what is known of them.
pub(super) enum PairRegion<T> {
    Boxes([usize; 2]),
    Arcs(Arcs, T),
}

pub(super) struct CurvePair {
    pub curves: [Shape; 2],
    pub frame: Frame,
    /// The points and derivatives at the last place that was evaluated.
    pub jets: [Jet; 2],
    /// The Cartesian Bézier points of the arcs that were last loaded.
    pub polygons: [Vec<f64>; 2],
    parts: [Vec<f64>; 2],
    /// Made on first use, which most searches never come to.
    squares: Vec<SquaredDistance>,
    direction: Vec<f64>,
    coefficients: Vec<f64>,
}

impl CurvePair {
    pub(super) fn new(f: &Nurbs, g: &Nurbs, operation: &'static str) -> Result<Self> {
        check_variables(1, f.points().variables())?;
        check_variables(1, g.points().variables())?;
        let n = f.points().components();
        check_same_components(operation, n, g.points().components())?;
        let frame = Frame::around(&[g.points().coefficients(), f.points().coefficients()], n)?;
        let curves = [Shape::new(f, &frame)?, Shape::new(g, &frame)?];
        Ok(Self {
            curves,
            frame,
            jets: Default::default(),
            polygons: Default::default(),
            parts: Default::default(),
            squares: Vec::new(),
            direction: Vec::new(),
            coefficients: Vec::new(),
        })
    }

    /// The steps that a search may take.
    pub(super) fn budget(&self) -> usize {
        let [f, g] = &self.curves;
        budget(2 * (f.operations() + g.operations()), f.root() + g.root() + 2)
    }

    /// A frontier with both curves whole.
    pub(super) fn frontier<T>(&self) -> Frontier<PairRegion<T>> {
        let mut frontier = Frontier::default();
        let roots = self.curves.each_ref().map(Shape::root);
        frontier.add(0.0, f64::INFINITY, PairRegion::Boxes(roots));
        frontier
    }

    /// The pieces in two boxes if each holds one. Otherwise it adds both halves of the larger box.
    pub(super) fn open<T>(
        &self,
        [a, b]: [usize; 2],
        ceiling: f64,
        frontier: &mut Frontier<PairRegion<T>>,
    ) -> Option<Arcs> {
        let [f, g] = &self.curves;
        let size = |sides: &[[f64; 2]]| sides.iter().map(|side| side[1] - side[0]).sum::<f64>();
        let halves = match (f.node(a), g.node(b)) {
            (BoxContents::Piece([i, ..]), BoxContents::Piece([j, ..])) => {
                return Some(Arcs { pieces: [i, j, 0], cell: whole_cell(2) });
            }
            (BoxContents::Halves(_), BoxContents::Halves(halves))
                if size(g.sides(b)) > size(f.sides(a)) =>
            {
                halves.map(|half| [a, half])
            }
            (BoxContents::Halves(halves), _) => halves.map(|half| [half, b]),
            (_, BoxContents::Halves(halves)) => halves.map(|half| [a, half]),
        };
        for [a, b] in halves {
            let sides = f.sides(a).iter().copied().zip(g.sides(b).iter().copied());
            frontier.add(box_distance(sides), ceiling, PairRegion::Boxes([a, b]));
        }
        None
    }

    /// The parameter on each curve.
    pub(super) fn parameters(&self, Place { piece, at }: Place) -> [f64; 2] {
        [0, 1].map(|i| self.curves[i].pieces.parameter(0, piece[i], at[i]))
    }

    /// Computes the polygons of two arcs, and returns their lengths.
    pub(super) fn load(&mut self, arcs: &Arcs) -> [f64; 2] {
        [0, 1].map(|curve| self.load_arc(curve, arcs.pieces[curve], arcs.cell[curve]))
    }

    /// The same for an arc of one curve.
    pub(super) fn load_arc(&mut self, curve: usize, piece: usize, interval: [f64; 2]) -> f64 {
        let shape = &self.curves[curve];
        shape.part([piece, 0, 0], &[interval; 3], &mut self.parts[curve]);
        let polygon = &mut self.polygons[curve];
        polygon.clear();
        for point in self.parts[curve].chunks_exact(shape.form().width) {
            polygon.extend((0..shape.components).map(|c| shape.coordinate(point, c)));
        }
        let points = polygon.chunks_exact(shape.components);
        points.clone().zip(points.skip(1)).map(|(p, q)| point_distance(p, q)).sum()
    }

    /// Computes the jet of one curve.
    #[inline]
    pub(super) fn evaluate(&mut self, curve: usize, piece: usize, at: f64) -> &Jet {
        self.curves[curve].evaluate([piece, 0, 0], [at, 0.0, 0.0], &mut self.jets[curve]);
        &self.jets[curve]
    }

    /// Descends along the arc of curve `moving`, towards the point of the other at `start`.
    pub(super) fn descend_along(&mut self, arcs: &Arcs, start: Place, moving: usize) -> Sample {
        descend(self, start, &arcs.with(1 - moving, [start.at[1 - moving]; 2]).cell)
    }

    /// A lower bound on the distance between the loaded arcs, and the middle of the `longer` with
    /// its *foot*: the nearest point of the other. Dearer bounds are skipped once one is `enough`.
    ///
    /// The arcs lie on either side of a slab across the line between those two points, and of a
    /// shell around the longer one's centre of curvature. The slab is exact for parallel lines and
    /// the shell for concentric circles, and for other parallel curves its error is cubic.
    pub(super) fn bound(
        &mut self,
        arcs: &Arcs,
        longer: usize,
        enough: impl Fn(f64) -> f64,
    ) -> Result<(f64, Sample)> {
        let foot = self.descend_along(arcs, arcs.place([0.5; 2]), 1 - longer);
        let enough = enough(foot.value);
        self.expand(&foot.place);
        let [own, other] = [longer, 1 - longer].map(|curve| self.jets[curve].value());
        self.direction.clear();
        self.direction.extend(other.iter().zip(own).map(|(q, p)| q - p));
        let mut lower = self.slab(longer);
        if lower >= enough {
            return Ok((lower, foot));
        }

        // A foot at the end of its arc is no perpendicular. The part across the tangent is.
        let own = &self.jets[longer];
        let speed = dot(own.first(0), own.first(0));
        let along = dot(&self.direction, own.first(0)) / speed.max(f64::MIN_POSITIVE);
        add_multiple(&mut self.direction, -along, own.first(0));
        lower = lower.max(self.slab(longer));
        let radius = speed / dot(&self.direction, self.jets[longer].second(0, 0));
        if lower < enough && radius.abs() <= MAX_RADIUS {
            lower = lower.max(self.shell(longer, radius)?);
        }
        Ok((lower, foot))
    }

    /// The gap between the polygons along the direction, which this scales to length 1.
    fn slab(&mut self, from: usize) -> f64 {
        let size = dot(&self.direction, &self.direction).sqrt();
        if size < f64::EPSILON * f64::EPSILON {
            self.direction.fill(0.0);
            return 0.0;
        }
        self.direction.iter_mut().for_each(|x| *x /= size);
        let [own, other] = [from, 1 - from].map(|curve| {
            let points = self.polygons[curve].chunks_exact(self.direction.len());
            range(points.map(|point| dot(point, &self.direction)))
        });
        (other[0] - own[1]).max(0.0)
    }

    /// The gap between the arcs' distances from the point at `radius` along the direction.
    fn shell(&mut self, from: usize, radius: f64) -> Result<f64> {
        if self.squares.is_empty() {
            self.squares = self.curves.iter().map(SquaredDistance::new).collect::<Result<_>>()?;
        }
        let centre = &mut self.direction;
        centre.iter_mut().zip(self.jets[from].value()).for_each(|(x, p)| *x = p + radius * *x);
        let mut ranges = [[0.0; 2]; 2];
        for (i, distances) in ranges.iter_mut().enumerate() {
            let squares = &mut self.coefficients;
            let error =
                self.squares[i].compute(&self.curves[i], &mut self.parts[i], centre, squares)?;
            let [least, most] = range(squares.iter().copied());
            *distances = [(least - error).max(0.0).sqrt(), (most + error).sqrt()];
        }
        Ok((ranges[0][0] - ranges[1][1]).max(ranges[1][0] - ranges[0][1]))
    }
}

impl Objective for CurvePair {
    /// The distance, and the derivatives of half its square.
    fn expand(&mut self, Place { piece, at }: &Place) -> Expansion {
        self.evaluate(0, piece[0], at[0]);
        self.evaluate(1, piece[1], at[1]);
        let [f, g] = &self.jets;
        let away = |v: &[f64]| {
            f.value().iter().zip(g.value()).zip(v).map(|((p, q), v)| (p - q) * v).sum::<f64>()
        };
        let u = f.first(0);
        let v = g.first(0);
        Expansion {
            value: point_distance(f.value(), g.value()),
            gradient: [away(u), -away(v), 0.0],
            hessian: [
                [dot(u, u) + away(f.second(0, 0)), -dot(u, v), 0.0],
                [-dot(u, v), dot(v, v) - away(g.second(0, 0)), 0.0],
                [0.0; 3],
            ],
        }
    }

    fn counts(&self) -> [usize; 3] {
        [self.curves[0].pieces.counts()[0], self.curves[1].pieces.counts()[0], 1]
    }

    fn rounding(&self) -> f64 {
        let [f, g] = &self.curves;
        (f.rounding() + g.rounding()) * f.size.max(g.size)
    }
}
