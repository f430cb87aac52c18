//! Gram matrices: integrals of products of B-splines.

use spline_core::{KnotVector, SparseMatrix, Spline};

use super::Space;
use super::assembly::{Assembly, Term, curve_integrals};
use super::fit::{Fitter, Kind, checked_tolerance};
use super::quotient::{Quotient, RATIONAL_TOLERANCE};
use crate::error::{expect_components, expect_variables};
use crate::{Nurbs, Result};

/// The matrix of ∫ w · DᵃBᵢ · DᵇCⱼ for the B-splines of two spaces, over their common domain.
///
/// ```
/// use spline_core::KnotVector;
/// use spline_ops::Gram;
///
/// let hats = [KnotVector::uniform(1, 2)?];
/// let advection = Gram::new(&hats, &hats).derivatives(&[0], &[1]).assemble()?;
/// assert_eq!(advection.get(0, 1), 0.5);
/// # Ok::<(), spline_ops::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Gram<'a> {
    /// A faulty space is reported by `assemble`.
    spaces: [Result<Space>; 2],
    derivatives: [Vec<usize>; 2],
    weight: Option<Factor<'a>>,
    tolerance: f64,
}

#[derive(Clone, Copy, Debug)]
enum Factor<'a> {
    Polynomial(&'a Spline),
    Rational(&'a Nurbs),
}

impl<'a> Gram<'a> {
    /// With no derivatives and no weight. Each space has one knot vector for each variable.
    pub fn new(rows: &'a [KnotVector], columns: &'a [KnotVector]) -> Self {
        let columns =
            expect_variables(rows.len(), columns.len()).and_then(|()| Space::new(columns));
        Self::of([Space::new(rows), columns], rows.len())
    }

    /// [`Gram::new`] for spaces that may be periodic.
    pub fn between(rows: &Space, columns: &Space) -> Self {
        Self::of([Ok(rows.clone()), Ok(columns.clone())], rows.bases().len())
    }

    fn of(spaces: [Result<Space>; 2], variables: usize) -> Self {
        let derivatives = [vec![0; variables], vec![0; variables]];
        Self { spaces, derivatives, weight: None, tolerance: RATIONAL_TOLERANCE }
    }

    /// Differentiates the B-splines of the rows and of the columns so many times in each
    /// variable, span by span.
    pub fn derivatives(self, rows: &[usize], columns: &[usize]) -> Self {
        Self { derivatives: [rows.to_vec(), columns.to_vec()], ..self }
    }

    /// Multiplies the integrand by a scalar spline.
    pub fn weight(self, weight: &'a Spline) -> Self {
        Self { weight: Some(Factor::Polynomial(weight)), ..self }
    }

    /// [`Gram::weight`] for a spline that may be rational. If it is, the integrals are those of a
    /// piecewise polynomial that is within the [tolerance](Gram::tolerance) of it.
    pub fn rational_weight(self, weight: &'a Nurbs) -> Self {
        let weight = weight.as_spline().map_or(Factor::Rational(weight), Factor::Polynomial);
        Self { weight: Some(weight), ..self }
    }

    /// The error allowed in a rational weight, relative to its control points nearby. It is
    /// 10⁻¹² unless set, and may be from 10⁻¹⁴ to below 1.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// The matrix, in time linear in the number of spans. B-splines are numbered as coefficients
    /// are, and an entry is stored wherever two of them share a span.
    ///
    /// With no derivatives, and a polynomial weight with no negative coefficient, nothing cancels,
    /// and every entry has a relative error of order pε however small it is. The matrix is exactly
    /// symmetric if it should be.
    pub fn assemble(&self) -> Result<SparseMatrix> {
        let [rows, columns] =
            self.spaces.each_ref().map(|space| space.as_ref().map_err(Clone::clone));
        let (rows, columns) = (rows?, columns?);
        let [first, second] = &self.derivatives;
        let tolerance = checked_tolerance(self.tolerance)?;
        let one = rows.one()?;
        let points = match self.weight {
            Some(Factor::Polynomial(weight)) => weight,
            Some(Factor::Rational(weight)) => weight.points(),
            None => &one,
        };
        for found in [columns.bases().len(), first.len(), second.len(), points.variables()] {
            expect_variables(one.variables(), found)?;
        }
        expect_components(1, points.components())?;

        let domain = common_domain(&[rows.bases(), columns.bases(), points.bases()])?;
        let derivatives = first.iter().zip(second).map(|(&a, &b)| [a, b]).collect();
        let form = [Term { component: 0, derivatives, with_transpose: false }];
        let mut assembly = Assembly::matrix(rows, columns, domain.clone())?;
        if let Some(Factor::Rational(weight)) = self.weight {
            let weight = Quotient::from(weight);
            Fitter::new(Quotient::meshes(&[&weight], None, &domain)?, Kind::Bounded, tolerance)
                .run(|cell| weight.sample(cell), |parts| assembly.add_weights(parts, &[&form]))?;
        } else {
            assembly.add_spline(points, &form)?;
        }
        assembly.into_matrix()
    }
}

/// The intersection of the domains of some spaces with equally many variables.
pub(super) fn common_domain(spaces: &[&[KnotVector]]) -> Result<Vec<[f64; 2]>> {
    let intervals = spaces[0].iter().enumerate().map(|(d, basis)| {
        spaces[1..].iter().try_fold(basis.domain(), |first, bases| {
            let second = bases[d].domain();
            let [start, end] = [first[0].max(second[0]), first[1].min(second[1])];
            let disjoint = spline_core::Error::DisjointDomains { first, second };
            if start < end { Ok([start, end]) } else { Err(disjoint.into()) }
        })
    });
    intervals.collect()
}

/// The integrals of each component of `f` against each B-spline of a space, over their common
/// domain. `after` sees the array, and its stride, each time one more direction is done.
pub(super) fn integrals_against(
    space: &Space,
    f: &Spline,
    mut after: impl FnMut(usize, &mut [f64], usize) -> Result<()>,
) -> Result<Vec<f64>> {
    expect_variables(space.bases().len(), f.variables())?;
    if let [basis] = f.bases()
        && f.components() <= basis.degree() + 1
    {
        let interval = common_domain(&[space.bases(), f.bases()])?[0];
        let mut array = curve_integrals(space.axis(0), f, interval)?;
        after(0, &mut array, f.components())?;
        return Ok(array);
    }
    let mut array: Option<Vec<f64>> = None;
    let mut stride = f.components();
    for (d, basis) in f.bases().iter().enumerate().rev() {
        let gram = Gram::between(&space.factor(d), &Space::new([basis.clone()])?).assemble()?;
        let applied = gram.apply_along(array.as_deref().unwrap_or(f.coefficients()), stride)?;
        after(d, array.insert(applied), stride)?;
        stride *= gram.shape()[0];
    }
    Ok(array.expect("a spline has a variable"))
}
