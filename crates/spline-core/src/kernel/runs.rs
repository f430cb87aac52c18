//! Finding the runs of a chunk, and sorting them by shape.

use std::collections::BTreeMap;

use super::chunk::Chunk;
use crate::lanes::LANES;
use crate::merge::{Breakpoint, Multiplicities, ProductSpace};

/// What the runs in a batch have in common.
#[derive(Clone, Default)]
pub(super) struct Shape {
    /// The breakpoints of M, as [`in_dealing_sequence`] lists them.
    ///
    /// Those that g alone has all offer p₁ free copies, so their multiplicities change the weights
    /// but not the steps. Only their total is part of the shape: here the first has all the excess.
    pub middle: Vec<Multiplicities>,
    /// The degrees d₁ and d₂ that are left once each factor has its own knots in M.
    pub degrees: [usize; 2],
    /// The copies of x and z in a window: a + b.
    pub end_copies: usize,
}

impl Shape {
    fn new(points: &[Breakpoint], [p1, p2]: [usize; 2]) -> Self {
        let mut middle: Vec<_> =
            in_dealing_sequence(points).map(|point| point.multiplicities).collect();
        let own = [0, 1].map(|i| middle.iter().map(|m| m.factors()[i]).sum::<usize>());
        let copies: usize = middle.iter().map(|m| m.product()).sum();
        let of_g = middle.iter().filter(|m| m.factors()[0] == 0);
        let mut excess: usize = of_g.map(|m| m.factors()[1] - 1).sum();
        for m in middle.iter_mut().filter(|m| m.factors()[0] == 0) {
            let mu = 1 + std::mem::take(&mut excess);
            *m = Multiplicities::new(p1 + mu, [0, mu]);
        }
        Self { middle, degrees: [p1 - own[0], p2 - own[1]], end_copies: p1 + p2 - copies }
    }
}

/// The breakpoints of M with the one that f has first. There is at most one, because it takes
/// more than p₂ ≥ p/2 places. The sum is symmetric, so any sequence would do.
#[inline(always)]
pub(super) fn in_dealing_sequence(middle: &[Breakpoint]) -> impl Iterator<Item = &Breakpoint> {
    let in_f = |point: &&Breakpoint| point.multiplicities.factors()[0] > 0;
    middle.iter().find(in_f).into_iter().chain(middle.iter().filter(move |point| !in_f(point)))
}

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
        if 2 * runs > LANES || first + 1 == end {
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

impl Bucket {
    fn new(shape: Shape) -> Self {
        Self { shape, groups: Vec::new(), runs: 0 }
    }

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
            buckets.push(Bucket::new(Shape::new(&[], space.degrees)));
        }

        // The window slides along. `free` is the length that M leaves it: a + b.
        let (p, points) = (space.degree() as isize, &breakpoints[..]);
        let (mut z, mut free, mut output) = (0, p, 0);
        for (x, point) in points[..own].iter().enumerate() {
            let most_a = point.multiplicities.product() as isize;
            (z, free) = if z == x { (x + 1, p) } else { (z, free + most_a) };
            loop {
                let most_b = points[z].multiplicities.product() as isize;
                // A window has both x and z, unless it is one knot p times. Then it joins the run
                // on the side of its support, or on its right if the support has both sides.
                let (first_b, last_b) = if z == x + 1 {
                    ((p - most_a).max(0), if most_b > p { p } else { most_b.min(p - 1) })
                } else {
                    ((free - most_a).max(1), most_b.min(free - 1))
                };
                if first_b <= last_b {
                    let bucket = index.bucket(&points[x + 1..z], space, buckets);
                    buckets[bucket].push(
                        x,
                        point.factor_ends,
                        output,
                        [first_b as u16, last_b as u16],
                    );
                    output += (last_b - first_b) as u32 + 1;
                }
                if most_b >= free - 1 {
                    break;
                }
                (z, free) = (z + 1, free - most_b);
            }
        }
        debug_assert_eq!(output as usize, chunk.coefficients);
        buckets.iter_mut().for_each(Bucket::fill_spare_lanes);
    }
}

/// Finds the bucket for a shape, or adds one.
#[derive(Default)]
struct ShapeIndex {
    /// By the breakpoint that f has, the number of breakpoints, and their copies in all.
    known: BTreeMap<(Option<Multiplicities>, usize, usize), usize>,
    /// Factors of similar degree have one breakpoint in M, and only a few kinds of it. This
    /// remembers their buckets by the low bits of the multiplicities.
    singles: [Option<(Multiplicities, usize)>; 16],
}

impl ShapeIndex {
    #[inline(always)]
    fn bucket(
        &mut self,
        middle: &[Breakpoint],
        space: &ProductSpace,
        buckets: &mut Vec<Bucket>,
    ) -> usize {
        let [only] = middle else {
            return if middle.is_empty() { 0 } else { self.look_up(middle, space, buckets) };
        };
        let [mu1, mu2] = only.multiplicities.factors();
        let slot = mu1 % 4 * 4 + mu2 % 4;
        match self.singles[slot] {
            Some((seen, bucket)) if seen == only.multiplicities => bucket,
            _ => {
                let bucket = self.look_up(middle, space, buckets);
                self.singles[slot] = Some((only.multiplicities, bucket));
                bucket
            }
        }
    }

    #[inline(never)]
    fn look_up(
        &mut self,
        middle: &[Breakpoint],
        space: &ProductSpace,
        buckets: &mut Vec<Bucket>,
    ) -> usize {
        let all = middle.iter().map(|point| point.multiplicities);
        let key = (
            all.clone().find(|m| m.factors()[0] > 0),
            middle.len(),
            all.map(Multiplicities::product).sum(),
        );
        *self.known.entry(key).or_insert_with(|| {
            buckets.push(Bucket::new(Shape::new(middle, space.degrees)));
            buckets.len() - 1
        })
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
