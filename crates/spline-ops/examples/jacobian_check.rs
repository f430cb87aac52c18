//! Proving that a planar patch does not fold, or that it does.

use spline_core::{KnotVector, Spline};

fn main() -> spline_ops::Result<()> {
    let linear = KnotVector::uniform(1, 1)?;
    for corner in [1.5, 0.25] {
        let points = [0.0, 0.0, 0.0, 1.0, 1.0, 0.0, corner, corner];
        let patch = Spline::tensor([linear.clone(), linear.clone()], 2, points)?;
        let determinant = spline_ops::jacobian_determinant(&patch)?;
        // A spline is at least its least coefficient. A negative value shows a fold.
        let least = determinant.coefficients().iter().copied().fold(f64::INFINITY, f64::min);
        let at_corner = determinant.evaluate(&[1.0, 1.0])?[0];
        let verdict = match (least > 0.0, at_corner < 0.0) {
            (true, _) => "regular everywhere",
            (_, true) => "folded",
            _ => "undecided: refine the determinant and look again",
        };
        println!("corner at ({corner}, {corner}): det J ≥ {least}, {verdict}");
    }
    Ok(())
}
