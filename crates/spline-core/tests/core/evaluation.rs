//! Values at points and on grids, against de Boor's algorithm and closed forms.

use spline_core::paper::de_boor;
use spline_core::{Error, KnotVector, Outside, Spline};

use crate::support::*;

/// One component of a curve at one point, by the paper's Algorithm 2.
fn by_de_boor(f: &Spline, x: f64) -> f64 {
    let basis = f.basis().unwrap();
    let (p, span) = (basis.degree(), basis.span(x).unwrap());
    let knots = &basis.knots()[span + 1 - p..=span + p];
    de_boor(knots, &f.coefficients()[span - p..=span], &vec![x; p]).unwrap()
}

/// Coefficients are at most 1, and each side rounds about twice for each degree.
fn tolerance(f: &Spline) -> f64 {
    f.bases().iter().map(|basis| 2.0 * (basis.degree() + 1) as f64 * f64::EPSILON).sum()
}

#[test]
fn curves_match_de_boor_in_any_sequence_of_points() {
    let mut random = Random::new(1);
    let graded: Vec<f64> = (0..=60).map(|i| (f64::from(i) / 60.0).powi(9)).collect();
    let mut bases: Vec<_> = (0..=5).map(|degree| random.basis(degree)).collect();
    bases.extend(
        [KnotVector::open(3, &graded, 2), KnotVector::uniform(2, 5000)].map(Result::unwrap),
    );
    // Components take the lanes from 8 on, and four vectors of them from 32 on.
    for (basis, components) in bases.iter().flat_map(|b| [1, 3, 4, 7, 8, 31, 33].map(|c| (b, c))) {
        let f = random.on(std::slice::from_ref(basis), components);
        let mut points: Vec<f64> = random.numbers(300).iter().map(|x| x.abs()).collect();
        points
            .extend(basis.breakpoints().iter().take(61).flat_map(|x| [*x, x.next_down().max(0.0)]));
        let mut sorted = points.clone();
        sorted.sort_by(f64::total_cmp);
        for points in [&points[..1], &points, &sorted] {
            let scalars: Vec<_> = (0..components).map(|c| f.component(c).unwrap()).collect();
            let values = points.iter().flat_map(|&x| scalars.iter().map(move |f| by_de_boor(f, x)));
            assert_close(&f.evaluate(points).unwrap(), &values.collect::<Vec<_>>(), tolerance(&f));
        }
    }
}

#[test]
fn tiny_and_huge_domains_are_located() {
    for breakpoints in [[0.0, 5e-324, 1.5e-323, 3e-323], [-8e307, -1e307, 3e307, 8e307]] {
        let steps = Spline::new(0, breakpoints, [1.0, 2.0, 3.0]).unwrap();
        assert_eq!(steps.evaluate(&breakpoints).unwrap(), [1.0, 2.0, 3.0, 3.0]);
    }
}

#[test]
fn a_separable_surface_has_the_products_of_values() {
    let mut random = Random::new(2);
    let (u, v) = (random.spline(&[3], 1), random.spline(&[5], 1));
    let outer = u.coefficients().iter().flat_map(|a| v.coefficients().iter().map(move |b| a * b));
    let f = Spline::tensor([u.bases(), v.bases()].concat(), 1, outer.collect::<Vec<_>>()).unwrap();
    let points = random.points(2);
    let expected = points.chunks(2).map(|x| by_de_boor(&u, x[0]) * by_de_boor(&v, x[1]));
    assert_close(&f.evaluate(&points).unwrap(), &expected.collect::<Vec<_>>(), tolerance(&f));
}

#[test]
fn a_grid_has_the_values_at_its_points() {
    let mut random = Random::new(3);
    let shapes: [(&[usize], &[usize]); 4] =
        [(&[3], &[300]), (&[2, 3], &[40, 2]), (&[0, 4], &[3, 270]), (&[1, 2, 1], &[20, 1, 35])];
    for ((degrees, counts), components) in shapes.iter().flat_map(|s| [(s, 1), (s, 3)]) {
        let f = random.spline(degrees, components);
        // Most are outside the domain [0, 1], on both sides.
        let axes: Vec<Vec<f64>> =
            counts.iter().map(|&n| random.numbers(n).iter().map(|x| 3.0 * x).collect()).collect();
        let points = axes.iter().fold(vec![vec![]], |points: Vec<Vec<f64>>, axis| {
            points
                .iter()
                .flat_map(|point| axis.iter().map(|&x| [&point[..], &[x]].concat()))
                .collect()
        });
        let axes: Vec<&[f64]> = axes.iter().map(Vec::as_slice).collect();
        let expected = f.evaluate_beyond(&points.concat(), Outside::Periodic).unwrap();
        assert_close(
            &f.on_grid_beyond(&axes, Outside::Periodic).unwrap(),
            &expected,
            tolerance(&f),
        );
        assert!(matches!(f.on_grid(&axes), Err(Error::OutsideDomain { .. })));
    }
    let f = random.spline(&[1, 1], 2);
    assert_eq!(f.on_grid(&[&[], &[0.5]]), Ok(vec![]));
    assert_eq!(f.on_grid(&[&[0.5]]), Err(Error::VariableCount { expected: 2, found: 1 }));
}

#[test]
fn beyond_the_domain_a_spline_goes_on_or_repeats() {
    // x² on [0, 1] and 2x − 1 on [1, 2].
    let f = spline(2, &[(0.0, 3), (1.0, 1), (2.0, 3)], &[0.0, 0.0, 2.0, 3.0]);
    let points = [-3.0, -0.5, 0.5, 2.0, 5.5];
    let at = |outside| f.evaluate_beyond(&points, outside).unwrap();
    // The B-splines reach 20 there, and their errors grow with them.
    assert_close(&at(Outside::Extrapolate), &[9.0, 0.25, 0.25, 3.0, 10.0], 20.0 * tolerance(&f));
    assert_close(&at(Outside::Periodic), &[1.0, 2.0, 0.25, 0.0, 2.0], tolerance(&f));
    for outside in [Outside::Error, Outside::Extrapolate, Outside::Periodic] {
        for x in [f64::NAN, f64::INFINITY] {
            assert!(matches!(f.evaluate_beyond(&[x], outside), Err(Error::OutsideDomain { .. })));
        }
    }
    let far = f.evaluate_beyond(&[0.0, -1e300], Outside::Extrapolate);
    assert_eq!(far, Err(Error::Overflow { index: 1 }));
}
