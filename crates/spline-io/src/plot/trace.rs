//! A spline as lines through points.

use spline_core::KnotVector;
use spline_ops::Nurbs;

use super::error::Result;

/// A point in space. In the plane, the last coordinate is zero.
pub(super) type Point = [f64; 3];

/// How finely a line is followed.
struct Detail {
    /// Points along the whole domain, or more so that each span has four.
    samples: usize,
    /// With more spans than this, several count as one.
    spans: usize,
}

/// A few points for each unit of the picture's width.
const CURVE: Detail = Detail { samples: 2000, spans: 50_000 };

/// A wireframe has dozens of lines, and its file should stay small enough for a notebook.
const WIRE: Detail = Detail { samples: 160, spans: 250 };

/// The least number of gaps between the wires of a surface, and of a volume, whose six faces show
/// through each other. There are at most twice as many.
const WIRE_GAPS: [usize; 2] = [12, 4];

/// One entry of the legend, ready to draw.
pub(super) struct Trace {
    pub name: String,
    /// Unbroken stretches. A jump is a gap.
    pub lines: Vec<Vec<Point>>,
    /// The control points of a curve.
    pub polygon: Vec<Point>,
    pub is_wireframe: bool,
}

impl Trace {
    /// The graph of each component.
    pub(super) fn of_graphs(name: &str, spline: &Nurbs) -> Result<Vec<Self>> {
        let components = spline.points().components();
        let graph = |c| {
            let name = if components == 1 { name.into() } else { format!("{name}[{c}]") };
            Self::new(name, &spline.component(c)?, |at, value| point(at.iter().chain(value)))
        };
        (0..components).map(graph).collect()
    }

    /// A curve, surface or volume, without the `flat` one of three coordinates.
    pub(super) fn of_shape(name: String, shape: &Nurbs, flat: Option<usize>) -> Result<Self> {
        let place = |value: &[f64]| {
            let shown = (0..value.len()).filter(|&c| value.len() == 2 || Some(c) != flat);
            point(shown.map(|c| &value[c]))
        };
        let mut trace = Self::new(name, shape, |_, value| place(value))?;
        if !trace.is_wireframe {
            let points = shape.points();
            trace.polygon =
                thinned(|| points.coefficients().chunks(points.components()), CURVE.spans)
                    .map(place)
                    .collect();
        }
        Ok(trace)
    }

    /// `place` makes a point of parameters and the value there.
    fn new(name: String, spline: &Nurbs, place: impl Fn(&[f64], &[f64]) -> Point) -> Result<Self> {
        let bases = spline.points().bases();
        let is_wireframe = bases.len() > 1;
        let mut lines = Vec::new();
        for (direction, basis) in bases.iter().enumerate() {
            let stretches = stretches(basis, if is_wireframe { &WIRE } else { &CURVE });
            for fixed in wires(bases, direction) {
                let (before, after) = fixed.split_at(direction);
                for stretch in &stretches {
                    let at = stretch.iter().flat_map(|x| before.iter().chain([x]).chain(after));
                    let at: Vec<f64> = at.copied().collect();
                    let values = spline.evaluate(&at)?;
                    let pairs =
                        at.chunks(bases.len()).zip(values.chunks(values.len() / stretch.len()));
                    lines.push(pairs.map(|(at, value)| place(at, value)).collect());
                }
            }
        }
        Ok(Self { name, lines, polygon: Vec::new(), is_wireframe })
    }

    pub(super) fn points(&self) -> impl Iterator<Item = &Point> {
        self.lines.iter().flatten().chain(&self.polygon)
    }
}

fn point<'a>(coordinates: impl Iterator<Item = &'a f64>) -> Point {
    let mut point = [0.0; 3];
    point.iter_mut().zip(coordinates).for_each(|(place, x)| *place = *x);
    point
}

/// The other parameters of each line that runs along `direction`.
fn wires(bases: &[KnotVector], direction: usize) -> Vec<Vec<f64>> {
    let others: Vec<_> = (0..bases.len()).filter(|&d| d != direction).map(|d| &bases[d]).collect();
    match others[..] {
        [other] => levels(other, WIRE_GAPS[0]).into_iter().map(|x| vec![x]).collect(),
        [first, second] => {
            let [xs, ys] = [first, second].map(|basis| levels(basis, WIRE_GAPS[1]));
            let pairs = xs.iter().flat_map(|&x| ys.iter().map(move |&y| vec![x, y]));
            pairs
                .filter(|at| first.domain().contains(&at[0]) || second.domain().contains(&at[1]))
                .collect()
        }
        _ => vec![Vec::new()],
    }
}

/// Where wires lie: on knots, thinned out or with more between them.
fn levels(basis: &KnotVector, gaps: usize) -> Vec<f64> {
    let ends = thinned_breakpoints(basis, 2 * gaps);
    let steps = gaps.div_ceil(ends.len() - 1);
    let inner = ends.windows(2).flat_map(|span| spaced([span[0], span[1]], steps).take(steps));
    inner.chain(ends.last().copied()).collect()
}

/// Parameters along the domain, in stretches that end at the jumps.
fn stretches(basis: &KnotVector, detail: &Detail) -> Vec<Vec<f64>> {
    let ends = thinned_breakpoints(basis, detail.spans);
    let [start, end] = basis.domain();
    let mut jumps = basis.jumps().peekable();
    let (mut stretches, mut stretch) = (Vec::new(), Vec::new());
    for span in ends.windows(2) {
        // A curve can travel far on a short span, so every span gets its share.
        let share = ((span[1] - span[0]) / (end - start)).max(1.0 / (ends.len() - 1) as f64);
        let steps = ((share * detail.samples as f64) as usize).max(4);
        while jumps.next_if(|&t| t < span[1]).is_some() {}
        let is_jump = jumps.peek() == Some(&span[1]);
        let stop = if is_jump { span[1].next_down() } else { span[1] };
        stretch.extend(spaced([span[0], stop], steps));
        if is_jump || span[1] == end {
            stretches.push(std::mem::take(&mut stretch));
        }
    }
    stretches
}

fn thinned_breakpoints(basis: &KnotVector, spans: usize) -> Vec<f64> {
    let knots = &basis.knots()[basis.degree()..=basis.dimension()];
    thinned(|| knots.chunk_by(|a, b| a == b).map(|copies| copies[0]), spans).collect()
}

/// Every so many items and the last, which leaves at most `gaps` between them. So the memory that
/// a picture takes does not grow with the spline.
fn thinned<I: Iterator>(items: impl Fn() -> I, gaps: usize) -> impl Iterator<Item = I::Item> {
    let last = items().count() - 1;
    let step = last.div_ceil(gaps).max(1);
    items().enumerate().filter(move |(i, _)| i % step == 0 || *i == last).map(|(_, item)| item)
}

/// Both ends of an interval, and equal steps between them.
pub(super) fn spaced([start, end]: [f64; 2], steps: usize) -> impl Iterator<Item = f64> {
    (0..=steps).map(move |k| (start + (end - start) * (k as f64 / steps as f64)).min(end))
}
