//! Finding the stretches and the runs of a chunk, and sorting the runs by shape.

use std::collections::BTreeMap;

use super::Kernel;
use super::chunk::Chunk;
use super::linear_factors::{FEWEST_BREAKPOINTS, Stretch, has_stretches};
use super::shape::Shape;
use crate::knots::product::{Breakpoint, Multiplicities, ProductSpace};
use crate::numeric::lanes::LANES;

/// Up to eight runs of one shape, one in each lane.
#[derive(Clone, Default)]
pub(super) struct Group {
    /// The index of x in [`Runs::breakpoints`]. Those of y and z follow it.
    pub xs: [u32; LANES],
    /// The number of each factor's knots that are at most x.
    pub factor_ends: [[u32; LANES]; 2],
    /// The index, within the chunk, of the coefficient with `first_b` copies of z.
    pub outputs: [u32; LANES],
    pub first_b: [u16; LANES],
    pub last_b: [u16; LANES],
    /// The last lanes, which repeat the runs from the first on. If a product has several
    /// components, each repetition takes another, which up to halves the time on few spans.
    pub spare: u8,
}

impl Group {
    /// Whether the spare lanes can take some of so many components.
    #[inline(always)]
    pub(super) fn shares_out(&self, components: usize) -> bool {
        components > 1 && 2 * usize::from(self.spare) >= LANES
    }

    /// Gives each lane one of the components from `first` up to `end`, and returns the first that
    /// is left. Lanes with nothing of their own to do repeat the last one's work.
    #[inline(always)]
    pub(super) fn share_out(
        &self,
        first: usize,
        end: usize,
        components: &mut [u32; LANES],
    ) -> usize {
        let runs = LANES - self.spare as usize;
        if !self.shares_out(end - first) {
            *components = [first as u32; LANES];
            return first + 1;
        }
        let end = end.min(first + LANES / runs);
        for (lanes, component) in components.chunks_mut(runs).zip(first..) {
            lanes.fill(component.min(end - 1) as u32);
        }
        end
    }
}

/// One lane of a [`Group`].
struct Run {
    x: u32,
    factor_ends: [u32; 2],
    output: u32,
    first_b: u16,
    last_b: u16,
}

/// The runs of one shape in a chunk.
pub(super) struct Bucket {
    pub shape: Shape,
    groups: Vec<Group>,
    /// The lanes that are filled, in all groups.
    lanes: usize,
}

impl Bucket {
    fn new(shape: Shape) -> Self {
        Self { shape, groups: Vec::new(), lanes: 0 }
    }

    pub(super) fn groups(&self) -> &[Group] {
        &self.groups[..self.lanes.div_ceil(LANES)]
    }

    #[inline(always)]
    fn push(&mut self, run: Run) {
        let index = self.lanes / LANES;
        let lane = self.lanes % LANES;
        if index >= self.groups.len() {
            self.grow();
        }
        let group = &mut self.groups[index];
        group.xs[lane] = run.x;
        [group.factor_ends[0][lane], group.factor_ends[1][lane]] = run.factor_ends;
        group.outputs[lane] = run.output;
        group.first_b[lane] = run.first_b;
        group.last_b[lane] = run.last_b;
        group.spare = 0;
        self.lanes += 1;
    }

    #[cold]
    fn grow(&mut self) {
        self.groups.resize(2 * self.groups.len() + 2, Group::default());
    }

    /// Ends the last group, by repeating its runs in the lanes that are left.
    #[inline(never)]
    fn fill_spare_lanes(&mut self) {
        let index = self.lanes / LANES;
        let spare = self.lanes.next_multiple_of(LANES) - self.lanes;
        for lane in 0..spare {
            let group = &self.groups[index];
            self.push(Run {
                x: group.xs[lane],
                factor_ends: group.factor_ends.map(|ends| ends[lane]),
                output: group.outputs[lane],
                first_b: group.first_b[lane],
                last_b: group.last_b[lane],
            });
            self.groups[index].spare = spare as u8;
        }
    }
}

/// The stretches and runs of one chunk. Shapes and storage carry over from chunk to chunk.
#[derive(Default)]
pub(super) struct Runs {
    /// Those of the chunk, and those beyond it that its windows reach.
    pub breakpoints: Vec<Breakpoint>,
    pub stretches: Vec<Stretch>,
    /// The first is for windows with no y.
    pub buckets: Vec<Bucket>,
    /// The bucket for the multiplicities of each y.
    index: BTreeMap<Multiplicities, usize>,
}

impl Runs {
    /// Finds those of `chunk`, and writes its product knots unless `knots` is empty.
    pub(super) fn find(&mut self, kernel: &Kernel, chunk: &Chunk, knots: &mut [f64]) {
        let Self { breakpoints, stretches, buckets, index } = self;
        let space = &kernel.space;
        let own = merge(space, chunk, breakpoints);
        write_knots(breakpoints, knots);
        stretches.clear();
        buckets.iter_mut().for_each(|bucket| bucket.lanes = 0);
        if buckets.is_empty() {
            buckets.push(Bucket::new(Shape::new(None, space.degrees)));
        }

        let p = space.degree();
        let points = &breakpoints[..];
        let copies = |point: usize| points[point].multiplicities.product();
        let has_stretches = has_stretches(space.degrees);
        let alone = kernel.runs_in_a_batch() == 1;
        let add_run =
            |bucket: &mut Bucket, x: usize, output: usize, first_b: usize, last_b: usize| {
                if first_b > last_b {
                    return 0;
                }
                bucket.push(Run {
                    x: x as u32,
                    factor_ends: points[x].factor_ends,
                    output: output as u32,
                    first_b: first_b as u16,
                    last_b: last_b as u16,
                });
                if alone {
                    bucket.fill_spare_lanes();
                }
                last_b + 1 - first_b
            };
        let mut output = 0;
        let mut x = 0;
        while x < own {
            // First come the windows that start at x and end at the next breakpoint, or anywhere in
            // a stretch. Then come those that pass that breakpoint or the stretch's end.
            let first_b = p.saturating_sub(copies(x));
            match if has_stretches { stretch_end(&points[x..], p) } else { None } {
                None => {
                    output +=
                        add_run(&mut buckets[0], x, output, first_b, most_copies(copies(x + 1), p))
                }
                Some(length) => {
                    let end = x + length;
                    let inner: usize = (x + 1..end).map(copies).sum();
                    let count = inner + most_copies(copies(end), p) + 1 - first_b;
                    // Where a chunk ends inside a span, the next one has the later windows.
                    let outputs = output..chunk.coefficients.min(output + count);
                    output = outputs.end;
                    stretches.push(Stretch::new(space, &points[x..=end], first_b, outputs));
                    x = end - 1;
                }
            }
            let ends = p.saturating_sub(copies(x + 1));
            if ends >= 2 && x < own {
                let y = points[x + 1].multiplicities;
                let bucket = *index.entry(y).or_insert_with(|| {
                    buckets.push(Bucket::new(Shape::new(Some(y), space.degrees)));
                    buckets.len() - 1
                });
                let first_b = ends.saturating_sub(copies(x)).max(1);
                output +=
                    add_run(&mut buckets[bucket], x, output, first_b, copies(x + 2).min(ends - 1));
            }
            x += 1;
        }
        debug_assert_eq!(output, chunk.coefficients);
        buckets.iter_mut().for_each(Bucket::fill_spare_lanes);
    }
}

/// The most copies of a breakpoint in a window that comes from its left. The window that is one
/// knot p times goes to the side of its support, or to the right if the support has both sides.
#[inline(always)]
fn most_copies(copies: usize, p: usize) -> usize {
    if copies > p { p } else { copies.min(p - 1) }
}

/// The index of the end of the stretch that starts at the first of `points`, if there is one. It
/// ends at a knot of f, at a jump, or with the list.
fn stretch_end(points: &[Breakpoint], p: usize) -> Option<usize> {
    let of_g_alone = |point: &&Breakpoint| {
        point.multiplicities.factors()[0] == 0 && point.multiplicities.product() <= p
    };
    let inner = points[1..points.len() - 1].iter().take_while(of_g_alone).count();
    (inner >= FEWEST_BREAKPOINTS).then_some(inner + 1)
}

/// Lists the breakpoints that a chunk's windows reach, and returns how many are its own.
fn merge(space: &ProductSpace, chunk: &Chunk, points: &mut Vec<Breakpoint>) -> usize {
    // A copy stays in registers.
    let space = *space;
    let mut point = chunk.first;
    points.clear();
    points.reserve(chunk.knots / (space.degrees[0] + 1) + 2);
    while point.x < chunk.stop {
        points.push(point);
        point = space.after(&point);
    }
    let own = points.len();
    let mut beyond = 0;
    loop {
        points.push(point);
        beyond += point.multiplicities.product();
        if beyond >= space.degree() {
            return own;
        }
        point = space.after(&point);
    }
}

/// Repeats each breakpoint as often as the product has it, until `knots` is full.
fn write_knots(breakpoints: &[Breakpoint], mut knots: &mut [f64]) {
    for point in breakpoints {
        let Some(copies) = knots.split_off_mut(..point.multiplicities.product()) else { return };
        copies.fill(point.x);
    }
}
