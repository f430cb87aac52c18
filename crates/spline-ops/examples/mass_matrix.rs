//! The mass matrix of quadratic B-splines on four spans.

use spline_core::KnotVector;
use spline_ops::{ToNalgebra, mass_matrix};

fn main() -> spline_ops::Result<()> {
    let mass = mass_matrix(&[KnotVector::uniform(2, 4)?])?.to_dense()?;
    println!("480 times the mass matrix:{:.0}", &mass * 480.0);
    println!("Its entries sum to the length of the domain: {:.15}", mass.sum());
    Ok(())
}
