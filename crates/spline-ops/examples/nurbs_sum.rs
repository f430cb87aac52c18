//! The sum of a circular arc and a rational line, as an exact NURBS.

use spline_core::Spline;
use spline_ops::Nurbs;

fn main() -> spline_ops::Result<()> {
    let corner = [[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let arc =
        Nurbs::new(Spline::curve(2, [0.0, 0.0, 0.0, 1.0, 1.0, 1.0], &corner)?, [1.0, 1.0, 2.0])?;
    let line =
        Nurbs::new(Spline::curve(1, [0.0, 0.0, 1.0, 1.0], &[[0.0, 0.0], [3.0, 0.0]])?, [1.0, 2.0])?;
    let sum = arc.add(&line)?;
    println!("control points {:.4?}", sum.points().coefficients());
    println!("weights        {:.4?}", sum.weights().unwrap_or_default());
    println!("(0.6, 0.8) + (2, 0) = {:.4?}", sum.evaluate(&[0.5])?);
    Ok(())
}
