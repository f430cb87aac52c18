//! The paper's measurements of a product: errors, the condition number and term counts.

use anyhow::Result;
use collocation::System;
use spline_core::Spline;
use spline_core::paper::{self, Options, TermCounts};
use spline_ops::Method;
use statrs::function::gamma::ln_gamma;

use super::errors::{
    GRID_POINTS, SCATTERED_POINTS, largest, relative_error, unless_breakdown, unless_over_budget,
};
use super::overlap;
use super::point::{Point, Purpose, factor};
use crate::space::{Function, Space};
use crate::study::{Binomials, PRODUCT_COLUMNS};
use crate::table::Cell;

/// The means over all the products at one point of the sweep.
pub(super) fn row(
    point: Point,
    [f, g]: [&Space; 2],
    binomials: Binomials,
    compare: bool,
) -> Result<Vec<Cell>> {
    let f = factor(point, f, Purpose::FirstFactor)?;
    let seconds = match g.function() {
        Function::OverlappingBSplines => {
            let groups = overlap::groups(&g.basis(point.value)?, f.basis()?.domain())?;
            groups.into_iter().map(|(_, group)| group).collect()
        }
        _ => vec![factor(point, g, Purpose::SecondFactor)?],
    };
    let mut fractions: Vec<f64> =
        (0..GRID_POINTS).map(|j| j as f64 / (GRID_POINTS - 1) as f64).collect();
    fractions.extend(point.random(Purpose::Scattered, SCATTERED_POINTS));

    let mut products = Vec::new();
    for g in &seconds {
        products.extend(measure(&f, g, &fractions, binomials, compare)?);
    }
    let means = (0..products[0].len()).map(|column| {
        let cells = || products.iter().map(|product| product[column]);
        let total = cells().sum::<Cell>()?;
        Some(match PRODUCT_COLUMNS.get(column) {
            Some(&"breakdowns") => total,
            _ if cells().all(|cell| cell == products[0][column]) => products[0][column]?,
            _ => total / products.len() as f64,
        })
    });
    Ok(means.collect())
}

/// The columns for the product of f with each component of g. `fractions` places the points in
/// the product's domain.
fn measure(
    f: &Spline,
    g: &Spline,
    fractions: &[f64],
    binomials: Binomials,
    compare: bool,
) -> Result<Vec<Vec<Cell>>> {
    let direct = f.multiply(g)?;
    let (basis, components) = (direct.basis()?, g.components());
    let [start, end] = basis.domain();
    // At the right end the product has its limit from the left, so the factors need theirs too.
    let points: Vec<f64> = fractions.iter().map(|u| (start + u * (end - start)).min(end)).collect();
    let values = |s: &Spline| -> Result<Vec<f64>> {
        let cut = s.basis()?.domain()[1] > end;
        Ok(if cut { s.restrict(0, [start, end])?.evaluate(&points)? } else { s.evaluate(&points)? })
    };
    let (f_values, g_values) = (values(f)?, values(g)?);
    let expected: Vec<f64> =
        g_values.iter().enumerate().map(|(i, g)| f_values[i / components] * g).collect();

    let errors = |h: Option<&Spline>| -> Result<Vec<[Cell; 2]>> {
        let Some(h) = h else { return Ok(vec![[None; 2]; components]) };
        let found = h.evaluate(&points)?;
        let parts = [0..GRID_POINTS, GRID_POINTS..points.len()];
        let error = |c: usize| {
            parts.clone().map(|part| {
                Some(relative_error(
                    part.map(|i| i * components + c).map(|i| (found[i], expected[i])),
                ))
            })
        };
        Ok((0..components).map(error).collect())
    };
    let improved = |binomials| {
        errors(unless_over_budget(paper::improved_morken(f, g, options(binomials)))?.as_ref())
    };

    let system = unless_breakdown(System::new(basis.clone()))?;
    let collocated = system
        .as_ref()
        .map(|system| unless_breakdown(system.multiply(f, g)))
        .transpose()?
        .flatten();
    let methods = [errors(Some(&direct))?, improved(binomials)?, errors(collocated.as_ref())?];
    let strategies = [Binomials::Rounded, Binomials::Product, Binomials::LogGamma]
        .into_iter()
        .filter(|_| compare);
    let strategies = strategies
        .map(|other| if other == binomials { Ok(methods[1].clone()) } else { improved(other) });
    let strategies = strategies.collect::<Result<Vec<_>>>()?;
    let (condition, terms) =
        (system.as_ref().map(System::condition), TermCounts::new(f.basis()?, g.basis()?)?);

    let bezier = Method::Bezier.multiply(f, g)?;
    let bezier_errors = errors(Some(&bezier))?;
    let bezier_difference = bezier.subtract(&direct)?;

    let row = |c: usize| {
        let mut cells = vec![Some(terms.coefficients() as f64)];
        cells.extend(
            [0, 1].iter().flat_map(|&points| methods.iter().map(move |errors| errors[c][points])),
        );
        cells.extend([
            condition,
            Some(terms.naive()),
            Some(terms.mean()),
            Some(f64::from(collocated.is_none())),
        ]);
        cells.extend(strategies.iter().map(|errors| errors[c][0]));
        cells.extend(bezier_errors[c]);
        let size = largest(&direct.component(c)?).max(f64::MIN_POSITIVE);
        cells.push(Some(largest(&bezier_difference.component(c)?) / size));
        Ok(cells)
    };
    (0..components).map(row).collect()
}

fn options(binomials: Binomials) -> Options {
    Options::default().binomial(match binomials {
        Binomials::Rounded => paper::binomial,
        Binomials::Product => paper::binomial_by_product,
        Binomials::LogGamma => |n, k| {
            let ln_factorial = |n: usize| ln_gamma(n as f64 + 1.0);
            (ln_factorial(n) - ln_factorial(k) - ln_factorial(n - k)).exp()
        },
    })
}
