//! The least distance between a parabola and a line above it.

use spline_core::Spline;

fn main() -> spline_ops::Result<()> {
    let arch = [[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]];
    let parabola = Spline::curve(2, [0.0, 0.0, 0.0, 1.0, 1.0, 1.0], &arch)?;
    let line = Spline::curve(1, [0.0, 0.0, 1.0, 1.0], &[[0.0, 2.0], [2.0, 1.5]])?;
    let found = spline_ops::distance(&parabola.into(), &line.into(), 1e-12)?;
    println!("between {} and {}, at {:.6?}", found.lower(), found.upper(), found.parameters());
    Ok(())
}
