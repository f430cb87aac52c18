//! The least value of a function over one shape: of the shape itself, or of its distance from a
//! point.

use spline_core::internal::bezier::{Cell, Form, Jet};
use spline_core::internal::numeric::dot;

use super::branch::{Frontier, Search, budget, halves};
use super::newton::{Expansion, Objective, Place, Sample, descend, polish, whole_cell};
use super::shape::{BoxContents, Shape};
use super::squared_distance::SquaredDistance;
use crate::Result;
use crate::numeric::distance::{box_distance, point_distance};

/// What is minimised. Its coefficients on a part are those of the shape, or of the squared distance.
#[derive(Clone, Copy)]
pub(super) enum Goal<'a> {
    Value,
    Distance { point: &'a [f64], squares: &'a SquaredDistance },
}

impl Goal<'_> {
    fn value_of(self, coefficient: f64) -> f64 {
        if let Self::Value = self { coefficient } else { coefficient.max(0.0).sqrt() }
    }

    fn coefficient_of(self, value: f64) -> f64 {
        if let Self::Value = self { value } else { value * value }
    }
}

#[derive(Clone, Copy)]
pub(super) enum ShapeRegion {
    Box(usize),
    Part { piece: [usize; 3], cell: Cell, direction_to_halve: usize },
}

/// Memory that one search after another can use.
#[derive(Default)]
pub(super) struct Buffers {
    jet: Jet,
    points: Vec<f64>,
    coefficients: Vec<f64>,
}

pub(super) struct Minimiser<'a> {
    shape: &'a Shape,
    goal: Goal<'a>,
    buffers: &'a mut Buffers,
    best: Sample,
    /// How near the bound must come to the best value.
    pub gap: f64,
    pub rounding: f64,
}

impl<'a> Minimiser<'a> {
    /// The search, with the whole shape as the only region of `frontier`.
    pub(super) fn new(
        shape: &'a Shape,
        goal: Goal<'a>,
        buffers: &'a mut Buffers,
        frontier: &mut Frontier<ShapeRegion>,
    ) -> Self {
        let point = if let Goal::Distance { point, .. } = goal { point } else { &[] };
        let rounding = shape.rounding() * point.iter().fold(shape.size, |s, x| s.max(x.abs()));
        let best = Sample { value: f64::INFINITY, ..Sample::default() };
        let search = Self { shape, goal, buffers, best, gap: rounding, rounding };
        frontier.clear();
        search.add_box(shape.root(), frontier);
        search
    }

    /// The steps that it may take.
    pub(super) fn budget(&self) -> usize {
        let form = self.shape.form();
        let products = 2 * form.size() * form.size() / form.width;
        let squaring = if let Goal::Value = self.goal { 0 } else { products };
        budget(self.shape.operations() + squaring, self.shape.root() + 1)
    }

    /// The best point, polished.
    pub(super) fn finish(&mut self) -> Sample {
        if self.best.is_settled {
            return self.best;
        }
        polish(self, self.best.place, self.shape.form().variables)
    }

    fn add_box(&self, node: usize, frontier: &mut Frontier<ShapeRegion>) {
        let sides = self.shape.sides(node);
        let lower = match self.goal {
            Goal::Value => sides[0][0],
            Goal::Distance { point, .. } => {
                box_distance(sides.iter().zip(point).map(|(&side, &x)| (side, [x; 2])))
            }
        };
        frontier.add(lower, self.best.value, ShapeRegion::Box(node));
    }

    /// Bounds a part by its lowest coefficient, and looks for a better point in it if that may pay.
    fn add_part(
        &mut self,
        piece: [usize; 3],
        cell: Cell,
        frontier: &mut Frontier<ShapeRegion>,
    ) -> Result<()> {
        let (form, error) = self.load_coefficients(piece, &cell)?;
        let c = &self.buffers.coefficients;
        let direction_to_halve = form.most_bent(c, |d| halves(cell[d]).is_some());
        let lowest = (1..c.len()).fold(0, |k, i| if c[i] < c[k] { i } else { k });
        let mut lower = self.goal.value_of(c[lowest] - error);
        // A coefficient at a corner is a value of the goal.
        let corner_value = self.goal.value_of(c[0].min(c[c.len() - 1]));
        let is_valley = form.variables == 1 && is_valley(c, lowest);
        let fractions = greville_site(&form, lowest);
        let is_lowest_at_corner = fractions.iter().all(|&x| x == 0.0 || x == 1.0);
        let is_last_visit = lower >= self.ceiling();
        let may_pay =
            is_valley || is_lowest_at_corner || is_last_visit || corner_value < self.ceiling();

        if may_pay && lower < self.best.value {
            let found = self.descend_from(piece, &cell, fractions);
            // Descent also settles at an end where the curve stands still, which is no minimum.
            if is_valley && found.is_settled && found.value < corner_value - self.rounding {
                let floor = self.goal.coefficient_of(found.value) - 2.0 * error;
                lower = lower.max(self.goal.value_of(floor));
            }
        }
        frontier.add(lower, self.best.value, ShapeRegion::Part { piece, cell, direction_to_halve });
        Ok(())
    }

    /// Computes the coefficients of the goal on a part, and returns their layout and their error.
    fn load_coefficients(&mut self, piece: [usize; 3], cell: &Cell) -> Result<(Form, f64)> {
        let shape = self.shape;
        let Buffers { points, coefficients, .. } = self.buffers;
        shape.part(piece, cell, points);
        if let Goal::Distance { point, squares } = self.goal {
            return Ok((squares.form, squares.compute(shape, points, point, coefficients)?));
        }
        coefficients.clear();
        coefficients.extend(points.chunks(shape.form().width).map(|p| shape.coordinate(p, 0)));
        Ok((Form { width: 1, ..*shape.form() }, 0.0))
    }

    /// Descends from some fractions of a cell, and keeps the point if it is the best so far.
    fn descend_from(&mut self, piece: [usize; 3], cell: &Cell, fractions: [f64; 3]) -> Sample {
        let at = |d: usize| (cell[d][0] + fractions[d] * (cell[d][1] - cell[d][0])).min(cell[d][1]);
        let found = descend(self, Place { piece, at: [0, 1, 2].map(at) }, cell);
        if found.value < self.best.value {
            // On a side of its cell it may yet go down in the next one.
            let is_inside = |d: usize| !cell[d].contains(&found.place.at[d]);
            let is_settled = found.is_settled && (0..self.shape.form().variables).all(is_inside);
            self.best = Sample { is_settled, ..found };
        }
        found
    }
}

impl Search for Minimiser<'_> {
    type Region = ShapeRegion;

    fn ceiling(&self) -> f64 {
        self.best.value - self.gap
    }

    fn split(&mut self, region: ShapeRegion, frontier: &mut Frontier<ShapeRegion>) -> Result<()> {
        match region {
            ShapeRegion::Box(node) => match self.shape.node(node) {
                BoxContents::Halves(nodes) => {
                    nodes.iter().for_each(|&node| self.add_box(node, frontier))
                }
                BoxContents::Piece(piece) => {
                    self.add_part(piece, whole_cell(self.shape.form().variables), frontier)?;
                }
            },
            ShapeRegion::Part { piece, mut cell, direction_to_halve } => {
                let Some(halves) = halves(cell[direction_to_halve]) else {
                    frontier.give_up();
                    return Ok(());
                };
                for half in halves {
                    cell[direction_to_halve] = half;
                    self.add_part(piece, cell, frontier)?;
                }
            }
        }
        Ok(())
    }
}

impl Objective for Minimiser<'_> {
    /// For a distance, the derivatives are those of half its square.
    fn expand(&mut self, place: &Place) -> Expansion {
        let jet = &mut self.buffers.jet;
        self.shape.evaluate(place.piece, place.at, jet);
        let point = if let Goal::Distance { point, .. } = self.goal { Some(point) } else { None };
        let slope = |v: &[f64]| match point {
            None => v[0],
            Some(q) => jet.value().iter().zip(q).zip(v).map(|((p, q), v)| (p - q) * v).sum(),
        };
        let value = point.map_or(jet.value()[0], |point| point_distance(jet.value(), point));
        let mut here = Expansion { value, ..Expansion::default() };
        let variables = self.shape.form().variables;
        for i in 0..variables {
            here.gradient[i] = slope(jet.first(i));
            for j in 0..variables {
                let metric = point.map_or(0.0, |_| dot(jet.first(i), jet.first(j)));
                here.hessian[i][j] = metric + slope(jet.second(i, j));
            }
        }
        here
    }

    fn counts(&self) -> [usize; 3] {
        self.shape.pieces.counts()
    }

    fn rounding(&self) -> f64 {
        self.rounding
    }
}

/// Whether the coefficients of a curve only fall up to the lowest and only rise after it. The curve
/// varies no more than they do, so its local minimum is then the global one.
fn is_valley(coefficients: &[f64], lowest: usize) -> bool {
    coefficients[..=lowest].is_sorted_by(|a, b| a >= b) && coefficients[lowest..].is_sorted()
}

/// The fractions of a part at which a coefficient has most influence.
fn greville_site(form: &Form, index: usize) -> [f64; 3] {
    [0, 1, 2].map(|d| match form.degrees[d] {
        0 => 0.0,
        degree => (index / form.stride(d) % (degree + 1)) as f64 / degree as f64,
    })
}
