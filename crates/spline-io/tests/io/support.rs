//! What the tests share.

use spline_io::{Layout, Shapes, write_json};
use spline_ops::Nurbs;

#[track_caller]
pub(crate) fn read(json: impl ToString) -> Nurbs {
    Shapes::parse(json.to_string()).unwrap().only().unwrap()
}

pub(crate) fn written(spline: &Nurbs, layout: Layout) -> spline_io::Result<String> {
    let mut bytes = Vec::new();
    write_json(&mut bytes, spline, layout)?;
    Ok(String::from_utf8(bytes).unwrap())
}

/// The numbers are of modest size, and each takes a few dozen roundings.
#[track_caller]
pub(crate) fn assert_values(spline: &Nurbs, at: &[f64], expected: &[f64]) {
    let found = spline.evaluate(at).unwrap();
    let close = |(a, b): (&f64, &f64)| (a - b).abs() <= 32.0 * f64::EPSILON * b.abs().max(1.0);
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(close),
        "{found:?} is not {expected:?}"
    );
}
