//! A continuous space of splines on several patches.

use std::iter::repeat_n;

use spline_core::internal::check::{check_argument, check_length, check_tolerance};
use spline_core::internal::interrupt::checkpoint;
use spline_core::internal::memory::{try_collect, try_push, with_capacity, zeros};
use spline_core::internal::numeric::largest;
use spline_core::{KnotVector, Spline, checked_size};

use super::box_tree::Bounds;
use super::face::{Face, PatchSide};
use super::join::{Faces, Fate};
use super::numbering::{Numbering, gather};
use super::outline::Outline;
use super::spans::{in_each_span, split};
use super::touch::{refuse_repeats, refuse_touching};
use crate::galerkin::{expect_shape, union};
use crate::{Error, Nurbs, Result, Side, Space};

/// The default tolerance, as a share of the smallest patch. Files often keep only seven digits.
const DEFAULT_SHARE: f64 = 1e-6;

/// The default is at least this share of the largest coordinate, which is more than two ways to
/// compute one point differ by.
const ROUNDING_SHARE: f64 = 256.0 * f64::EPSILON;

/// A gap of up to so many tolerances between two patches is more likely a flaw than a slit. It is
/// refused, where it would else become a part of the boundary unnoticed.
const SUSPECT_GAP: f64 = 100.0;

/// But a gap is at most this share of the thinnest patch, such as a boundary layer. The middle of
/// that patch's short side is half its thickness from its neighbours, and must not count.
const GAP_SHARE: f64 = 0.25;

/// Where in a span a condition is tried. These are no simple fractions, so a side that crosses a
/// line such as x = 0 is not tried on that line.
const TRIAL_SHARES: [f64; 2] = [0.1127, 0.8873];

/// The splines that are continuous across several curves, surfaces or volumes.
///
/// Each patch has a tensor-product [`Space`]. Where the geometry shows that sides meet or collapse,
/// their B-splines become one. [`MultiPatchGalerkin`](crate::MultiPatchGalerkin) gives matrices.
///
/// ```
/// use spline_core::Spline;
/// use spline_ops::MultiPatch;
///
/// let segment = |ends: [f64; 2]| Spline::new(1, [0.0, 0.0, 1.0, 1.0], ends).map(Into::into);
/// let space = MultiPatch::new([segment([0.0, 1.0])?, segment([3.0, 1.0])?], 2, 4)?;
/// assert_eq!(space.dimension(), 6 + 6 - 1);
/// assert_eq!(space.boundary_indices()?, [0, 5]);
/// # Ok::<(), spline_ops::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct MultiPatch {
    patches: Vec<Nurbs>,
    splits: usize,
    tolerance: f64,
    pub(super) spaces: Vec<Space>,
    /// The patches to integrate over: where a face collapses within the tolerance, it does exactly.
    pub(super) geometries: Vec<Nurbs>,
    /// For each patch, the direction and the end of each side that collapses.
    pub(super) collapsed: Vec<Vec<(usize, Side)>>,
    pub(super) numbering: Numbering,
    boundary: Vec<PatchSide>,
}

impl MultiPatch {
    /// Each patch keeps its breakpoints and its smoothness at them, takes the `degree`, and has
    /// each span cut into `splits` equal parts. The tolerance is 10⁻⁶ of the smallest patch.
    ///
    /// # Errors
    /// [`Error::SidesDoNotConform`] if two sides touch but differ in their extent, their
    /// parametrisation or their knots. Also if the patches are not all curves, all surfaces or all
    /// volumes with the same components, or one is torn, repeated, or thinner than the tolerance.
    pub fn new(patches: impl Into<Vec<Nurbs>>, degree: usize, splits: usize) -> Result<Self> {
        Self::join(patches.into(), degree, splits, None)
    }

    /// [`MultiPatch::new`], where points are the same if no coordinate differs by more than
    /// `tolerance`.
    pub fn new_within(
        patches: impl Into<Vec<Nurbs>>,
        degree: usize,
        splits: usize,
        tolerance: f64,
    ) -> Result<Self> {
        Self::join(patches.into(), degree, splits, Some(tolerance))
    }

    fn join(patches: Vec<Nurbs>, degree: usize, splits: usize, given: Option<f64>) -> Result<Self> {
        check_argument(
            "the degree of a continuous space",
            "at least 1",
            degree as f64,
            degree > 0,
        )?;
        check_argument("splits", "at least 1", splits as f64, splits > 0)?;
        expect_one_kind(&patches)?;
        let default = default_tolerance(&patches);
        let tolerance = given.unwrap_or(default);
        check_tolerance(tolerance)?;

        let bases = patches.iter().flat_map(|patch| patch.points().bases());
        let highest_degree = bases.map(KnotVector::degree).fold(1, usize::max);
        let mut spaces = with_capacity(patches.len())?;
        let mut outlines = with_capacity(patches.len())?;
        for (number, patch) in patches.iter().enumerate() {
            checkpoint()?;
            let bases = patch.points().bases().iter().map(|basis| split(basis, degree, splits));
            spaces.push(Space::new(bases.collect::<Result<Vec<_>>>()?)?);
            outlines.push(Outline::new(patch, highest_degree)?);
            outlines[number].check(number, tolerance)?;
        }
        let faces = Faces::join(&outlines, &spaces, tolerance)?;
        refuse_repeats(&faces)?;
        let thinnest =
            outlines.iter().map(|patch| patch.thickness(tolerance)).fold(f64::MAX, f64::min);
        let gap = (SUSPECT_GAP * tolerance.min(default)).min(GAP_SHARE * thinnest);
        refuse_touching(&faces, patches[0].points().components(), gap.max(tolerance))?;

        let mut boundary = Vec::new();
        let mut collapsed = try_collect(patches.len(), repeat_n(Vec::new(), patches.len()))?;
        for (side, face) in faces.sides() {
            match faces.fate(face) {
                Fate::Alone => try_push(&mut boundary, side)?,
                Fate::Collapsed => collapsed[side.patch].push((side.direction, side.side)),
                Fate::Joined(_) => {}
            }
        }
        let mut geometries = with_capacity(patches.len())?;
        for (patch, outline) in outlines.iter().enumerate() {
            let all = Face::all(patch, faces.variables);
            let collapsing = all.filter(|&face| faces.fate(face) == Fate::Collapsed);
            geometries.push(outline.collapsed_exactly(collapsing, tolerance)?);
        }
        let numbering = faces.into_numbering()?;
        Ok(Self { patches, splits, tolerance, spaces, geometries, collapsed, numbering, boundary })
    }

    /// The patches, as they were given.
    pub fn patches(&self) -> &[Nurbs] {
        &self.patches
    }

    /// The degree, which is the same in every direction of every patch.
    pub fn degree(&self) -> usize {
        self.spaces[0].bases()[0].degree()
    }

    /// The number of parts into which each span of a patch was cut.
    pub fn splits(&self) -> usize {
        self.splits
    }

    /// The distance within which points were taken to be the same.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The number of B-splines, with those that are joined counted once.
    ///
    /// Those that are joined to no other are numbered first, patch by patch, as coefficients are.
    pub fn dimension(&self) -> usize {
        self.numbering.dimension
    }

    /// The sides that neither meet another nor collapse, in ascending order.
    pub fn boundary_sides(&self) -> &[PatchSide] {
        &self.boundary
    }

    /// The sides of the boundary on which a condition on the coordinates holds. It is tried at two
    /// points of each span of the patch in each direction, none of them on the side's rim.
    ///
    /// # Errors
    /// [`Error::PartOfSide`] if it holds at only some of the points of a side.
    pub fn boundary_sides_where(
        &self,
        mut condition: impl FnMut(&[f64]) -> bool,
    ) -> Result<Vec<PatchSide>> {
        let mut chosen = Vec::new();
        for &side in &self.boundary {
            checkpoint()?;
            let patch = &self.patches[side.patch];
            let bases = patch.points().bases();
            let axes = bases.iter().map(|basis| in_each_span(basis, TRIAL_SHARES.into_iter()));
            let mut axes = axes.collect::<Result<Vec<_>>>()?;
            axes[side.direction] = vec![side.parameter(bases)];
            let points = patch.on_grid(&axes.iter().map(Vec::as_slice).collect::<Vec<_>>())?;
            let mut answers = points.chunks(patch.points().components()).map(&mut condition);
            let holds = answers.next() == Some(true);
            if answers.any(|answer| answer != holds) {
                return Err(Error::PartOfSide { side });
            }
            if holds {
                try_push(&mut chosen, side)?;
            }
        }
        Ok(chosen)
    }

    /// The B-splines that are not zero on the boundary, in ascending order.
    pub fn boundary_indices(&self) -> Result<Vec<usize>> {
        self.side_indices(&self.boundary)
    }

    /// The B-splines that are not zero on any of some sides, in ascending order.
    pub fn side_indices(&self, sides: &[PatchSide]) -> Result<Vec<usize>> {
        union(sides.iter().map(|&side| self.numbers_on(side)))
    }

    /// The numbers of the B-splines on a side, in the order of its own coefficients.
    pub(super) fn numbers_on(&self, side: PatchSide) -> Result<Vec<usize>> {
        let no_such = Error::NoSuchPatch { patch: side.patch, patches: self.patches.len() };
        let space = self.spaces.get(side.patch).ok_or(no_such)?;
        let mut indices = space.side_indices(side.direction, side.side)?;
        let numbers = self.numbering.of(side.patch);
        indices.iter_mut().for_each(|index| *index = numbers[*index]);
        Ok(indices)
    }

    /// The function with these coefficients, `components` for each B-spline, as a spline on the
    /// parameters of each patch.
    pub fn splines(&self, components: usize, coefficients: &[f64]) -> Result<Vec<Spline>> {
        check_length(checked_size([self.dimension(), components])?, coefficients.len())?;
        let on_patch = |(space, numbers): (&Space, &[usize])| {
            space.spline(components, gather(coefficients, numbers, components)?)
        };
        self.spaces.iter().zip(self.numbering.parts()).map(on_patch).collect()
    }

    /// The inverse of [`MultiPatch::splines`], as for the result of a projection.
    ///
    /// # Errors
    /// [`Error::NotInSpace`] if a spline has other knots, or differs from its neighbour.
    pub fn coefficients(&self, splines: &[Spline]) -> Result<Vec<f64>> {
        self.expect_one_a_patch(splines.len())?;
        let components = splines[0].components();
        let mut coefficients = zeros(checked_size([self.dimension(), components])?)?;
        for (spline, numbers) in splines.iter().zip(self.numbering.parts()) {
            let rows = spline.coefficients().chunks_exact(components);
            for (&number, row) in numbers.iter().zip(rows) {
                coefficients[number * components..][..components].copy_from_slice(row);
            }
        }
        let back = self.splines(components, &coefficients)?;
        match back.iter().zip(splines).position(|(back, given)| back != given) {
            Some(patch) => Err(Error::NotInSpace { patch }),
            None => Ok(coefficients),
        }
    }

    pub(super) fn expect_one_a_patch(&self, found: usize) -> Result<()> {
        let patches = self.patches.len();
        if found == patches { Ok(()) } else { Err(Error::PatchCount { patches, found }) }
    }
}

/// Refuses anything but curves alone, surfaces alone or volumes alone, all in one space.
fn expect_one_kind(patches: &[Nurbs]) -> Result<()> {
    let kind = |patch: &Nurbs| [patch.points().variables(), patch.points().components()];
    let first @ [variables, components] = kind(patches.first().ok_or(Error::NoPatches)?);
    if let Some(patch) = patches.iter().position(|patch| kind(patch) != first) {
        return Err(Error::MixedPatches { patch, first, found: kind(&patches[patch]) });
    }
    expect_shape(variables, components)
}

fn default_tolerance(patches: &[Nurbs]) -> f64 {
    let nets = patches.iter().map(Nurbs::points);
    let size = |net: &Spline| Bounds::around(net.coefficients().chunks(net.components())).size();
    let smallest = nets.clone().map(size).fold(f64::MAX, f64::min);
    let farthest = nets.map(|net| largest(net.coefficients())).fold(f64::MIN_POSITIVE, f64::max);
    (DEFAULT_SHARE * smallest).max(ROUNDING_SHARE * farthest)
}
