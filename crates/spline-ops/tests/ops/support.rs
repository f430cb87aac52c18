use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use spline_core::{KnotVector, Spline};
use spline_ops::Nurbs;

pub(crate) fn numbers(seed: u64, count: usize, range: std::ops::Range<f64>) -> Vec<f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    (0..count).map(|_| rng.random_range(range.clone())).collect()
}

pub(crate) fn random_spline(seed: u64, bases: &[KnotVector], components: usize) -> Spline {
    let count = bases.iter().fold(components, |n, basis| n * basis.dimension());
    Spline::tensor(bases, components, numbers(seed, count, -1.0..1.0)).unwrap()
}

/// From the degree and the spans in each direction.
pub(crate) fn uniform(directions: &[(usize, usize)]) -> Vec<KnotVector> {
    directions.iter().map(|&(degree, spans)| KnotVector::uniform(degree, spans).unwrap()).collect()
}

pub(crate) fn random_nurbs(seed: u64, directions: &[(usize, usize)], components: usize) -> Nurbs {
    let points = random_spline(seed, &uniform(directions), components);
    let count = points.coefficients().len() / components;
    Nurbs::new(points, numbers(seed + 100, count, 0.5..2.0)).unwrap()
}

pub(crate) fn bezier<const N: usize>(points: &[[f64; N]]) -> Spline {
    Spline::tensor(uniform(&[(points.len() - 1, 1)]), N, points.as_flattened()).unwrap()
}

/// A quarter of a circle about the origin.
pub(crate) fn arc(r: f64) -> Nurbs {
    Nurbs::new(bezier(&[[r, 0.0], [r, r], [0.0, r]]), [1.0, 1.0, 2.0]).unwrap()
}

#[track_caller]
pub(crate) fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    let worst =
        found.iter().zip(expected).map(|(a, b)| (a - b).abs()).max_by(f64::total_cmp).unwrap();
    assert!(
        worst <= tolerance,
        "off by {worst:e}, not {tolerance:e}: {found:?} against {expected:?}"
    );
}

/// The nine-point circle, which starts and ends at its rightmost point.
pub(crate) fn circle([x, y]: [f64; 2], r: f64) -> Nurbs {
    let corners = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]];
    let points = corners.map(|[a, b]| [x + r * f64::from(a), y + r * f64::from(b)]);
    let basis = KnotVector::open(2, &[0.0, 0.25, 0.5, 0.75, 1.0], 2).unwrap();
    let weights: Vec<f64> = (0..9).map(|i| if i % 2 == 0 { 1.0 } else { 0.5f64.sqrt() }).collect();
    Nurbs::new(Spline::tensor([basis], 2, points.as_flattened()).unwrap(), weights).unwrap()
}

pub(crate) fn line(from: [f64; 2], to: [f64; 2]) -> Nurbs {
    bezier(&[from, to]).into()
}
