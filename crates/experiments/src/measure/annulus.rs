//! A Poisson problem on the quarter annulus 1 ≤ r ≤ 2, under h- and p-refinement.
//!
//! The solution is u = xy(r² − 1)(4 − r²), which is zero on the boundary. The patch is rational, so
//! no spline space holds it.

use anyhow::Result;
use spline_core::{KnotVector, Spline};
use spline_ops::{Galerkin, Nurbs, Source, Space};

use super::errors::with_orders;
use super::solve::solve;
use crate::table::Cell;

/// Of the assembly. The default would put a floor under the errors before the sweep ends.
const TOLERANCE: f64 = 1e-12;

/// The h-refinement has this many spans in each direction for each step of the sweep.
const SPANS_PER_STEP: usize = 4;

/// The errors on `basis`. Then for each degree those on a uniform mesh, and their orders of
/// convergence from the mesh with half as many spans.
pub(super) fn row(step: usize, basis: KnotVector, degrees: &[usize]) -> Result<Vec<Cell>> {
    let spans = SPANS_PER_STEP * step;
    let mut cells = vec![Some(basis.dimension().pow(2) as f64)];
    cells.extend(errors(basis)?);
    cells.push(Some(spans as f64));
    for &degree in degrees {
        let coarse = errors(KnotVector::uniform(degree, spans / 2)?)?;
        let fine = errors(KnotVector::uniform(degree, spans)?)?;
        cells.extend(with_orders(coarse, fine));
    }
    Ok(cells)
}

/// The first variable is the radius less 1, and the second runs along the arcs.
fn patch() -> Result<Nurbs> {
    let bases = [KnotVector::uniform(1, 1)?, KnotVector::uniform(2, 1)?];
    let arcs = [1.0, 2.0].map(|r| [r, 0.0, r, r, 0.0, r]);
    let weights = [1.0, std::f64::consts::FRAC_1_SQRT_2, 1.0].repeat(2);
    Ok(Nurbs::new(Spline::tensor(bases, 2, arcs.concat())?, weights)?)
}

/// u and its gradient.
fn exact(x: f64, y: f64) -> [f64; 3] {
    let s = x * x + y * y;
    let radial = (s - 1.0) * (4.0 - s);
    let slope = 2.0 * x * y * (5.0 - 2.0 * s);
    [x * y * radial, y * radial + x * slope, x * radial + y * slope]
}

/// −Δu.
fn source(point: &[f64]) -> f64 {
    let [x, y] = [point[0], point[1]];
    x * y * (32.0 * (x * x + y * y) - 60.0)
}

/// The relative errors of the Galerkin solution with `basis` in both directions: in L², and of its
/// gradient in L².
fn errors(basis: KnotVector) -> Result<[Cell; 2]> {
    let patch = patch()?;
    let space = Space::new([basis.clone(), basis.clone()])?;
    let galerkin = Galerkin::new(&space).geometry(&patch).tolerance(TOLERANCE);
    let load = galerkin.load_vector(Source::function(source))?;
    let solution = solve(&galerkin.stiffness_matrix()?, &load, &space.boundary_indices()?)?;
    let Some(solution) = solution else { return Ok([None; 2]) };
    let u = Nurbs::from(space.spline(1, solution)?);

    let (nodes, widths) = midpoint_rule(&basis);
    let sample = |f: &Nurbs| -> Result<[Vec<f64>; 3]> {
        let on_grid = |f: &Nurbs| f.on_grid(&[&nodes, &nodes]);
        Ok([on_grid(f)?, on_grid(&f.derivative(0)?)?, on_grid(&f.derivative(1)?)?])
    };
    let [u, u_1, u_2] = sample(&u)?;
    let [place, d_1, d_2] = sample(&patch)?;
    // The integrals of the squares of u, uₓ and u_y, and of their errors.
    let mut size = [0.0; 3];
    let mut error = [0.0; 3];
    for (i, cell) in widths.iter().flat_map(|a| widths.iter().map(move |b| a * b)).enumerate() {
        let [x, y] = [2 * i, 2 * i + 1];
        let jacobian = d_1[x] * d_2[y] - d_1[y] * d_2[x];
        let u_x = (u_1[i] * d_2[y] - u_2[i] * d_1[y]) / jacobian;
        let u_y = (u_2[i] * d_1[x] - u_1[i] * d_2[x]) / jacobian;
        let pairs = [u[i], u_x, u_y].into_iter().zip(exact(place[x], place[y]));
        for (k, (found, expected)) in pairs.enumerate() {
            error[k] += cell * jacobian * (found - expected) * (found - expected);
            size[k] += cell * jacobian * expected * expected;
        }
    }
    let squares = [error[0] / size[0], (error[1] + error[2]) / (size[1] + size[2])];
    Ok(squares.map(|square| Some(square.sqrt())))
}

/// Nodes and weights. The error changes sign about p + 1 times on a span, and four nodes for each
/// give its norm to 0.3% and that of its gradient to 8%. `Galerkin::error_norms` has six digits, but
/// makes the experiment four times as long, and its orders would not agree with stored results.
fn midpoint_rule(basis: &KnotVector) -> (Vec<f64>, Vec<f64>) {
    let count = 4 * (basis.degree() + 1);
    let breakpoints = basis.breakpoints();
    let rule = breakpoints.windows(2).flat_map(|span| {
        let width = (span[1] - span[0]) / count as f64;
        (0..count).map(move |k| (span[0] + (k as f64 + 0.5) * width, width))
    });
    rule.unzip()
}
