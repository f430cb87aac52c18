//! Loads and projections over the patches of a model, or over some of their sides.

use std::borrow::Cow;

use spline_core::internal::check::{check_components, check_overflow};
use spline_core::internal::interrupt::checkpoint;
use spline_core::internal::memory::{copied, try_collect, zeros};
use spline_core::{KnotVector, checked_size};

use super::matrix_sum::matrix_sum;
use super::numbering::{Numbering, add_rows, gather};
use super::{MultiPatchGalerkin, PatchSide, PatchSources};
use crate::galerkin::{BoxMass, conjugate_gradients};
use crate::{Error, Galerkin, Nurbs, Result, Source, Space};

/// A patch or a side, with the B-splines that are not zero on it.
struct PatchOrSide {
    patch: usize,
    side: Option<PatchSide>,
    space: Space,
    /// The side of a curve is a point, and has none. Its space is the constants on [0, 1], so that
    /// an integral over it is a value.
    geometry: Option<Nurbs>,
}

/// Some parts, and numbers for their B-splines.
pub(super) struct IntegrationRegion<'a> {
    problem: MultiPatchGalerkin<'a>,
    parts: Vec<PatchOrSide>,
    numbering: Cow<'a, Numbering>,
}

impl<'a> IntegrationRegion<'a> {
    /// All the patches, with the numbers of the space itself.
    pub(super) fn whole(problem: MultiPatchGalerkin<'a>) -> Result<Self> {
        let model = problem.space;
        let parts = model.spaces.iter().zip(&model.geometries).enumerate().map(
            |(patch, (space, geometry))| PatchOrSide {
                patch,
                side: None,
                space: space.clone(),
                geometry: Some(geometry.clone()),
            },
        );
        let parts = try_collect(model.spaces.len(), parts)?;
        Ok(Self { problem, parts, numbering: Cow::Borrowed(&model.numbering) })
    }

    /// Some sides. The second result is the number that each of their B-splines has in the space.
    pub(super) fn of_sides(
        problem: MultiPatchGalerkin<'a>,
        sides: &[PatchSide],
    ) -> Result<(Self, Vec<usize>)> {
        let model = problem.space;
        let mut sides = sides.to_vec();
        sides.sort_unstable();
        sides.dedup();
        if sides.is_empty() {
            return Err(Error::NoSides);
        }
        let in_space = sides.iter().map(|&side| model.numbers_on(side));
        let in_space = in_space.collect::<Result<Vec<_>>>()?;
        let numbering = Numbering::new(&in_space)?;
        let mut numbers = zeros(numbering.dimension)?;
        for (&own, &in_space) in numbering.parts().flatten().zip(in_space.iter().flatten()) {
            numbers[own] = in_space;
        }

        let mut parts = Vec::new();
        for side in sides {
            if model.collapsed[side.patch].contains(&(side.direction, side.side)) {
                return Err(Error::CollapsedSide { side });
            }
            let mut bases = model.spaces[side.patch].bases().to_vec();
            let at = side.parameter(&bases);
            bases.remove(side.direction);
            let geometry = if bases.is_empty() {
                bases.push(KnotVector::uniform(0, 1)?);
                None
            } else {
                Some(model.geometries[side.patch].section(side.direction, at)?)
            };
            let space = Space::new(bases)?;
            parts.push(PatchOrSide { patch: side.patch, side: Some(side), space, geometry });
        }
        Ok((Self { problem, parts, numbering: Cow::Owned(numbering) }, numbers))
    }

    /// The integrals of `f` times each B-spline.
    pub(super) fn load(&self, mut f: PatchSources) -> Result<Vec<f64>> {
        let mut load = Vec::new();
        for (part, numbers) in self.parts.iter().zip(self.numbering.parts()) {
            checkpoint()?;
            let source = f.on(part.patch, self.problem.space.spaces.len())?;
            let own = self.load_on(part, source).map_err(in_patch(part.patch))?;
            let components = own.len() / numbers.len();
            if load.is_empty() {
                load = zeros(checked_size([self.numbering.dimension, components])?)?;
            }
            check_components(load.len() / self.numbering.dimension, components)?;
            add_rows(&mut load, numbers, &own);
        }
        check_overflow(&load)?;
        Ok(load)
    }

    /// For a source on the whole patch of the part.
    fn load_on(&self, part: &PatchOrSide, source: Source) -> Result<Vec<f64>> {
        let Some(side) = part.side else { return self.galerkin(part).load_vector(source) };
        let patch = &self.problem.space.geometries[part.patch];
        let at = side.parameter(patch.points().bases());
        if part.geometry.is_none() {
            return source.value_at(at, patch.evaluate(&[at])?);
        }
        match source.section(side.direction, at)? {
            Some(on_side) => self.galerkin(part).load_vector(&on_side),
            None => self.galerkin(part).load_vector(source),
        }
    }

    /// The coefficients of the function that is nearest to `f` in L².
    ///
    /// The sum of an approximate inverse of each part's mass matrix preconditions conjugate
    /// gradients. A B-spline that several parts share is shared out equally between them.
    pub(super) fn project(&self, f: PatchSources) -> Result<Vec<f64>> {
        let mut inverses = Vec::new();
        let mass = matrix_sum(&self.numbering, &self.numbering, &mut |index| {
            let part = &self.parts[index];
            let box_mass = BoxMass::new(&part.space, |a, b| a * b)?;
            let mass = self.galerkin(part).mass_matrix().map_err(in_patch(part.patch))?;
            inverses.push(box_mass.preconditioner(&mass)?);
            Ok(mass)
        })?;
        let mut sharers: Vec<f64> = zeros(self.numbering.dimension)?;
        self.numbering.parts().flatten().for_each(|&number| sharers[number] += 1.0);
        let share_out =
            |array: &mut [f64]| array.iter_mut().zip(&sharers).for_each(|(x, n)| *x /= n);
        let precondition = |residual: &[f64]| {
            let mut shares = copied(residual)?;
            share_out(&mut shares);
            let mut sum = zeros(residual.len())?;
            for (inverse, numbers) in inverses.iter().zip(self.numbering.parts()) {
                add_rows(&mut sum, numbers, &inverse(&gather(&shares, numbers, 1)?)?);
            }
            share_out(&mut sum);
            Ok(sum)
        };
        let mut array = self.load(f)?;
        conjugate_gradients(&mass, &precondition, &mut array)?;
        check_overflow(&array)?;
        Ok(array)
    }

    fn galerkin<'p>(&self, part: &'p PatchOrSide) -> Galerkin<'p> {
        self.problem.on(&part.space, part.geometry.as_ref())
    }
}

/// Makes an error say which patch it is about, unless it is about none.
pub(super) fn in_patch(patch: usize) -> impl Fn(Error) -> Error {
    move |error| match error {
        Error::FoldedPatch { .. }
        | Error::SingularPatch { .. }
        | Error::NotConverged { .. }
        | Error::DomainNotCovered { .. } => Error::InPatch { patch, error: Box::new(error) },
        error => error,
    }
}
