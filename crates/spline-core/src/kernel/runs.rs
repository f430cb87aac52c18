//! Finding the runs of a chunk, and sorting them by shape.

use std::collections::BTreeMap;

use super::chunk::Chunk;
use crate::merge::{Breakpoint, Multiplicities, ProductSpace};

/// What the runs in a batch have in common.
#[derive(Clone, Default)]
pub(super) struct Shape {
    /// The breakpoints of M. The sum is symmetric in them, so they are sorted, largest first:
    /// that leaves fewer shapes, and does the most work while the matrices have rank one.
    pub middle: Vec<Multiplicities>,
    /// The degrees d₁ and d₂ that are left once each factor has its own knots in M.
    pub degrees: [usize; 2],
    /// The copies of x and z in a window: a + b.
    pub end_copies: usize,
}

impl Shape {
    fn new(middle: &[Multiplicities], degrees: [usize; 2]) -> Self {
        let own = |i: usize| middle.iter().map(|m| m.factors[i] as usize).sum::<usize>();
        let copies: usize = middle.iter().map(|m| m.product as usize).sum();
        Self {
            middle: middle.to_vec(),
            degrees: [degrees[0] - own(0), degrees[1] - own(1)],
            end_copies: degrees[0] + degrees[1] - copies,
        }
    }
}

/// The coefficients whose windows start at one breakpoint and end at another.
#[derive(Clone, Copy)]
pub(super) struct Run {
    /// The index of x in [`Runs::breakpoints`]. M and z follow it.
    pub x: u32,
    /// The index, within the chunk, of the coefficient with `first_b` copies of z.
    pub output: u32,
    pub first_b: u16,
    pub last_b: u16,
}

/// The runs of one chunk. Shapes and storage carry over from chunk to chunk.
#[derive(Default)]
pub(super) struct Runs {
    /// Those of the chunk, and those beyond it that its windows reach.
    pub breakpoints: Vec<Breakpoint>,
    pub by_shape: Vec<(Shape, Vec<Run>)>,
    index: BTreeMap<Vec<Multiplicities>, usize>,
    sorted: Vec<Multiplicities>,
}

impl Runs {
    /// Finds the runs of `chunk`, and writes its product knots unless `knots` is empty.
    pub(super) fn find(&mut self, space: &ProductSpace, chunk: &Chunk, knots: &mut [f64]) {
        let own = self.merge(space, chunk);
        if !knots.is_empty() {
            write_knots(&self.breakpoints, knots);
        }
        self.by_shape.iter_mut().for_each(|(_, runs)| runs.clear());
        if self.by_shape.is_empty() {
            self.by_shape.push((Shape::new(&[], space.degrees), Vec::with_capacity(own)));
        }

        // The window slides along. `free` is the length that M leaves it: a + b.
        let p = space.degree() as isize;
        let (mut z, mut free, mut output) = (1, p, 0);
        for x in 0..own {
            let copies =
                |runs: &Self, i: usize| runs.breakpoints[i].multiplicities.product as isize;
            let most_a = copies(self, x);
            if z == x {
                (z, free) = (x + 1, p);
            } else if x > 0 {
                free += most_a;
            }
            loop {
                let most_b = copies(self, z);
                // A window has both x and z, unless it is one knot p times. Then it joins the run
                // on the side of its support, or on its right if the support has both sides.
                let (first_b, last_b) = if z == x + 1 {
                    ((p - most_a).max(0), if most_b > p { p } else { most_b.min(p - 1) })
                } else {
                    ((free - most_a).max(1), most_b.min(free - 1))
                };
                if first_b <= last_b {
                    let shape = if z == x + 1 { 0 } else { self.shape_between(x, z, space) };
                    let (x, first_b, last_b) = (x as u32, first_b as u16, last_b as u16);
                    self.by_shape[shape].1.push(Run { x, output, first_b, last_b });
                    output += u32::from(last_b - first_b) + 1;
                }
                if most_b >= free - 1 {
                    break;
                }
                (z, free) = (z + 1, free - most_b);
            }
        }
        debug_assert_eq!(output as usize, chunk.coefficients);
    }

    /// Lists the breakpoints, and returns how many are the chunk's own.
    fn merge(&mut self, space: &ProductSpace, chunk: &Chunk) -> usize {
        let (points, mut point) = (&mut self.breakpoints, chunk.first);
        points.clear();
        points.reserve(chunk.knots / (space.degrees[0] + 1) + 2);
        while point.x < chunk.stop {
            points.push(point);
            point = space.after(&point);
        }
        let (own, mut beyond) = (points.len(), 0);
        loop {
            points.push(point);
            beyond += point.multiplicities.product as usize;
            if beyond >= space.degree() {
                return own;
            }
            point = space.after(&point);
        }
    }

    /// The index in `by_shape` for a run between two breakpoints that are not neighbours.
    #[inline(always)]
    fn shape_between(&mut self, x: usize, z: usize, space: &ProductSpace) -> usize {
        // Factors of similar degree have one breakpoint in M, and only a few kinds of it.
        if let [only] = self.breakpoints[x + 1..z] {
            let mut first_few = self.by_shape.iter().take(16);
            if let Some(found) =
                first_few.position(|(shape, _)| shape.middle == [only.multiplicities])
            {
                return found;
            }
        }
        self.look_up_shape(x, z, space)
    }

    fn look_up_shape(&mut self, x: usize, z: usize, space: &ProductSpace) -> usize {
        self.sorted.clear();
        self.sorted.extend(self.breakpoints[x + 1..z].iter().map(|point| point.multiplicities));
        self.sorted.sort_unstable_by(|a, b| b.cmp(a));
        if let Some(&found) = self.index.get(&self.sorted) {
            return found;
        }
        self.index.insert(self.sorted.clone(), self.by_shape.len());
        self.by_shape.push((Shape::new(&self.sorted, space.degrees), Vec::new()));
        self.by_shape.len() - 1
    }
}

/// Repeats each breakpoint as often as the product has it, until `knots` is full.
fn write_knots(breakpoints: &[Breakpoint], mut knots: &mut [f64]) {
    for point in breakpoints {
        let copies = point.multiplicities.product as usize;
        // A store of fixed length has no loop to mispredict. The next one overwrites the excess.
        if copies <= 8 && knots.len() >= 8 {
            knots[..8].fill(point.x);
        } else if knots.is_empty() {
            return;
        } else {
            knots[..copies].fill(point.x);
        }
        knots = &mut knots[copies..];
    }
}
