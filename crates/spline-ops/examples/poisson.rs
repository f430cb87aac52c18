//! Solves −Δu = f on a quarter annulus with u = 0 on its boundary, for u = xy(r² − 1)(r² − 4).

use spline_core::{KnotVector, Spline};
use spline_ops::nalgebra::DVector;
use spline_ops::{Galerkin, Nurbs, Source, Space, ToNalgebra};

fn main() -> spline_ops::Result<()> {
    let net = [1.0, 0.0, 1.0, 1.0, 0.0, 1.0, 2.0, 0.0, 2.0, 2.0, 0.0, 2.0];
    let net = Spline::tensor([KnotVector::uniform(1, 1)?, KnotVector::uniform(2, 1)?], 2, net)?;
    let annulus = Nurbs::new(net, [1.0, 0.5f64.sqrt(), 1.0].repeat(2))?;
    let space = Space::new(vec![KnotVector::uniform(4, 16)?; 2])?;

    let galerkin = Galerkin::new(&space).geometry(&annulus);
    let f = Source::function(|p| p[0] * p[1] * (60.0 - 32.0 * (p[0] * p[0] + p[1] * p[1])));
    let mut load = DVector::from(galerkin.load_vector(f)?);
    let mut stiffness = galerkin.stiffness_matrix()?.to_dense()?;
    for i in space.boundary_indices()? {
        stiffness.row_mut(i).fill(0.0);
        (stiffness[(i, i)], load[i]) = (1.0, 0.0);
    }
    let solution = stiffness.lu().solve(&load).expect("the problem is well posed");

    let middle = space.spline(1, solution.as_slice())?.evaluate(&[0.5, 0.5])?[0];
    println!("At r = 1.5 on the diagonal, u is {middle:.5}; the exact value is -2.46094.");
    Ok(())
}
