//! Finding the runs of a chunk, and sorting them by shape.

use super::chunk::Chunk;
use super::shape::{Shape, ShapeIndex};
use crate::knots::product::{Breakpoint, ProductSpace};
use crate::numeric::lanes::LANES;

/// Up to eight runs of one shape, one in each lane.
#[derive(Clone, Default)]
pub(super) struct Group {
    /// The index of x in [`Runs::breakpoints`]. M and z follow it.
    pub xs: [u32; LANES],
    /// The number of each factor's knots that are at most x.
    pub factor_ends: [[u32; LANES]; 2],
    /// The index, within the chunk, of the coefficient with `first_b` copies of z.
    pub outputs: [u32; LANES],
    pub first_b: [u16; LANES],
    pub last_b: [u16; LANES],
    /// The last lanes, which repeat the runs from the first on. If a product has several
    /// components, each repetition takes another.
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

/// The runs of one shape in a chunk.
pub(super) struct Bucket {
    pub shape: Shape,
    groups: Vec<Group>,
    runs: usize,
}

impl From<Shape> for Bucket {
    fn from(shape: Shape) -> Self {
        Self { shape, groups: Vec::new(), runs: 0 }
    }
}

impl Bucket {
    pub(super) fn groups(&self) -> &[Group] {
        &self.groups[..self.runs.div_ceil(LANES)]
    }

    #[inline(always)]
    fn push(&mut self, x: usize, factor_ends: [u32; 2], output: u32, [first_b, last_b]: [u16; 2]) {
        let (index, lane) = (self.runs / LANES, self.runs % LANES);
        if index >= self.groups.len() {
            self.grow();
        }
        let group = &mut self.groups[index];
        [group.factor_ends[0][lane], group.factor_ends[1][lane]] = factor_ends;
        (group.xs[lane], group.outputs[lane]) = (x as u32, output);
        (group.first_b[lane], group.last_b[lane]) = (first_b, last_b);
        self.runs += 1;
    }

    #[cold]
    fn grow(&mut self) {
        self.groups.resize(2 * self.groups.len() + 2, Group::default());
    }

    fn fill_spare_lanes(&mut self) {
        let (index, used) = (self.runs / LANES, self.runs % LANES);
        self.groups[..index].iter_mut().for_each(|group| group.spare = 0);
        if used > 0 {
            self.groups[index].spare = (LANES - used) as u8;
            for lane in 0..LANES - used {
                let group = &self.groups[index];
                let ends = group.factor_ends.map(|ends| ends[lane]);
                self.push(
                    group.xs[lane] as usize,
                    ends,
                    group.outputs[lane],
                    [group.first_b[lane], group.last_b[lane]],
                );
            }
        }
    }
}

/// The runs of one chunk. Shapes and storage carry over from chunk to chunk.
#[derive(Default)]
pub(super) struct Runs {
    /// Those of the chunk, and those beyond it that its windows reach.
    pub breakpoints: Vec<Breakpoint>,
    /// The first is for an empty M.
    pub buckets: Vec<Bucket>,
    index: ShapeIndex,
}

impl Runs {
    /// Finds the runs of `chunk`, and writes its product knots unless `knots` is empty.
    pub(super) fn find(&mut self, space: &ProductSpace, chunk: &Chunk, knots: &mut [f64]) {
        let Self { breakpoints, buckets, index } = self;
        let own = merge(space, chunk, breakpoints);
        write_knots(breakpoints, knots);
        buckets.iter_mut().for_each(|bucket| bucket.runs = 0);
        if buckets.is_empty() {
            buckets.push(Shape::new(&[], space.degrees).into());
        }

        // The window slides along. `ends` is the length that M leaves it: a + b.
        let p = space.degree() as isize;
        let points = &breakpoints[..];
        let (mut z, mut ends) = (0, p);
        let mut output = 0;
        for (x, point) in points[..own].iter().enumerate() {
            let most_a = point.multiplicities.product() as isize;
            (z, ends) = if z == x { (x + 1, p) } else { (z, ends + most_a) };
            loop {
                let most_b = points[z].multiplicities.product() as isize;
                // A window has both x and z, unless it is one knot p times. Then it joins the run
                // on the side of its support, or on its right if the support has both sides.
                let (first_b, last_b) = if z == x + 1 {
                    ((p - most_a).max(0), if most_b > p { p } else { most_b.min(p - 1) })
                } else {
                    ((ends - most_a).max(1), most_b.min(ends - 1))
                };
                if first_b <= last_b {
                    let bucket = index.find(&points[x + 1..z], space, buckets);
                    buckets[bucket].push(
                        x,
                        point.factor_ends,
                        output,
                        [first_b as u16, last_b as u16],
                    );
                    output += (last_b - first_b) as u32 + 1;
                }
                if most_b >= ends - 1 {
                    break;
                }
                (z, ends) = (z + 1, ends - most_b);
            }
        }
        debug_assert_eq!(output as usize, chunk.coefficients);
        buckets.iter_mut().for_each(Bucket::fill_spare_lanes);
    }
}

/// Lists the breakpoints that a chunk's windows reach, and returns how many are its own.
fn merge(space: &ProductSpace, chunk: &Chunk, points: &mut Vec<Breakpoint>) -> usize {
    let (space, mut point) = (*space, chunk.first);
    points.clear();
    points.reserve(chunk.knots / (space.degrees[0] + 1) + 2);
    while point.x < chunk.stop {
        points.push(point);
        point = space.after(&point);
    }
    let (own, mut beyond) = (points.len(), 0);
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
        let copies = point.multiplicities.product();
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
