//! Derivatives, fields and compositions of rational splines, and weights at their limits.

use spline_core::{KnotVector, Spline};
use spline_ops::{Error, Nurbs, jacobian_determinant};

use crate::support::*;

fn degrees(f: &Nurbs) -> Vec<usize> {
    f.points().bases().iter().map(KnotVector::degree).collect()
}

#[test]
fn high_derivatives_have_the_least_degree() {
    let f = Nurbs::new(bezier(&[[0.0], [1.0], [3.0], [2.0]]), [1.0, 100.0, 1.0, 1.0]).unwrap();
    for (nu, expected) in [(5, 369.41308357), (6, 4133.3292875)] {
        let derivative = f.nth_derivative(0, nu).unwrap();
        assert_eq!(degrees(&derivative), [3 * (nu + 1)]);
        assert_eq!((0..nu).try_fold(f.clone(), |f, _| f.derivative(0)), Ok(derivative.clone()));
        // The expected values have eleven digits.
        assert_close(&derivative.evaluate(&[0.5]).unwrap(), &[expected], 3e-11 * expected);
    }
    // 2x/(1 + x) has the derivatives 2·(−1)ᵏ⁺¹·k!/(1 + x)ᵏ⁺¹.
    let f = Nurbs::new(bezier(&[[0.0], [1.0]]), [1.0, 2.0]).unwrap();
    let found = f.nth_derivative(0, 9).unwrap().evaluate(&[0.0, 1.0]).unwrap();
    assert_close(&[found[0] / 725_760.0, found[1] / 708.75], &[1.0; 2], 32.0 * f64::EPSILON);
    assert_eq!(f.nth_derivative(0, 0), Ok(f.clone()));
    assert!(f.nth_derivative(0, usize::MAX).is_err() && f.nth_derivative(1, 1).is_err());
}

#[test]
fn mixed_derivatives_have_the_least_degree() {
    // a derivatives in u and b in v take 1/w, with w = 1 + u + 2v, to (−1)ᵏ·k!·2ᵇ/wᵏ⁺¹, k = a + b.
    let weights = [1.0, 3.0, 2.0, 4.0];
    let points = Spline::tensor(uniform(&[(1, 1); 2]), 1, weights.map(f64::recip)).unwrap();
    let mut f = Nurbs::new(points, weights).unwrap();
    let mut expected = 1.0 / 2.25;
    for (k, direction) in (1..).zip([0, 1, 1, 0, 1]) {
        f = f.derivative(direction).unwrap();
        expected *= -((k * (direction + 1)) as f64) / 2.25;
        assert_eq!(degrees(&f), [k + 1; 2]);
        // The numerator is a constant that is left of terms up to (4/2.25)ᵏ ≈ 18 times larger.
        assert_close(
            &[f.evaluate(&[0.25, 0.5]).unwrap()[0] / expected],
            &[1.0],
            256.0 * f64::EPSILON,
        );
    }
}

#[test]
fn fields_have_the_least_degree_and_agree_with_the_tangents() {
    for (space, components) in
        [(&[(2, 3), (3, 2)][..], 2), (&[(2, 3), (1, 2)], 3), (&[(2, 2), (1, 2), (2, 1)], 3)]
    {
        let (f, n) = (random_nurbs(1, space, components), space.len());
        let tangent = |d| f.derivative(d).unwrap();
        let mut expected = tangent(0).cross(&tangent(1)).unwrap();
        if n == 3 {
            expected = expected.dot(&tangent(2)).unwrap();
        }
        let field = if n == components { f.jacobian_determinant() } else { f.normal() }.unwrap();
        assert_eq!(degrees(&field), space.iter().map(|(p, _)| (n + 1) * p).collect::<Vec<_>>());
        let points = numbers(2, 30, 0.0..1.0);
        // The tangents are up to about 10 long.
        let tolerance = 32.0 * f64::EPSILON * 10f64.powi(n as i32);
        assert_close(
            &field.evaluate(&points).unwrap(),
            &expected.evaluate(&points).unwrap(),
            tolerance,
        );
    }
}

#[test]
fn the_determinant_of_a_volume_has_its_closed_form() {
    let corners = (0..8).map(|i| [i / 4, i / 2 % 2, i % 2].map(f64::from));
    let points: Vec<f64> =
        corners.flat_map(|[u, v, w]| [2.0 * u, 3.0 * v, w * (1.0 + u)]).collect();
    let determinant =
        jacobian_determinant(&Spline::tensor(uniform(&[(1, 1); 3]), 3, points).unwrap()).unwrap();
    assert_close(&determinant.evaluate(&[0.25, 0.5, 0.7]).unwrap(), &[7.5], 16.0 * f64::EPSILON);
    assert_close(&determinant.integral().unwrap(), &[9.0], 16.0 * f64::EPSILON);
}

#[test]
fn knots_an_ulp_apart_leave_derivatives_and_normals_alone() {
    let surface = random_nurbs(3, &[(2, 1), (3, 1)], 3);
    let cut = |x: f64| surface.refine(0, &[x; 2]).unwrap().refine(1, &[x; 3]).unwrap();
    let twice = cut(0.3).add(&cut(0.1 + 0.2)).unwrap();
    let operations: [fn(&Nurbs) -> spline_ops::Result<Nurbs>; 4] = [
        Nurbs::normal,
        |f| f.nth_derivative(1, 3),
        |f| f.derivative(0)?.derivative(1),
        |f| f.normal()?.derivative(0),
    ];
    let points = [0.3, 0.3, 0.3, 0.8, 0.1, 0.3];
    for operation in operations {
        let [found, expected] = [&twice, &surface.scale(2.0).unwrap()]
            .map(|f| operation(f).unwrap().evaluate(&points).unwrap());
        // Three derivatives on spans of 0.3 magnify rounding by about 10⁴.
        assert_close(&found, &expected, 1e-10);
    }
    assert_eq!(twice.doubtful_sliver(0, 2), Ok(None));
}

#[test]
fn either_side_of_a_composition_may_be_rational() {
    let points = numbers(1, 100, 0.0..1.0);
    for (seed, space) in (0..).zip([&[(3, 4)][..], &[(1, 3)], &[(0, 3)], &[(2, 3), (3, 2)]]) {
        for q in [1, 2, 3] {
            let (f, n) = (random_nurbs(seed, space, 2), space.len());
            let g = random_nurbs(seed + 9, &[(q, 3)], n)
                .scale(0.5)
                .unwrap()
                .translate(&vec![0.5; n])
                .unwrap();
            let [plain_f, plain_g] = [&f, &g].map(|f| Nurbs::from(f.points().clone()));
            for (f, g) in [(&f, &g), (&plain_f, &g), (&f, &plain_g)] {
                let (h, expected) =
                    (f.compose(g).unwrap(), f.evaluate(&g.evaluate(&points).unwrap()).unwrap());
                assert_eq!(degrees(&h), [q * degrees(f).iter().sum::<usize>()]);
                assert_close(&h.evaluate(&points).unwrap(), &expected, 1e-13);
            }
        }
    }
}

#[test]
fn small_and_large_points_survive_small_and_large_weights() {
    for (value, weight) in [(1e-145, 1e-19), (1e-145, 1.0), (1e150, 1e19), (1e-40, 1e-19)] {
        let f = Nurbs::new(bezier(&[[value], [value]]), [weight, 2.0 * weight]).unwrap();
        let square = f.multiply(&f).unwrap().evaluate(&[0.3]).unwrap()[0];
        assert_close(&[square / (value * value)], &[1.0], 8.0 * f64::EPSILON);
    }
    let f = Nurbs::new(bezier(&[[1e-305], [2e-305]]), [1e-19, 2e-19]).unwrap();
    assert_close(&[f.evaluate(&[0.5]).unwrap()[0] * 1e305], &[5.0 / 3.0], 8.0 * f64::EPSILON);
}

#[test]
fn constant_and_proportional_weights_count_as_such() {
    let cube = bezier(&[[0.0], [0.0], [0.0], [1.0]]).refine(0, &[0.1, 0.1 + 0.2, 0.7]).unwrap();
    for three in [bezier(&[[3.0]]), bezier(&[[3.0], [3.0]])] {
        let third = Nurbs::from(cube.clone()).divide(&three.into()).unwrap();
        assert_close(&third.as_spline().unwrap().integral().unwrap(), &[1.0 / 12.0], f64::EPSILON);
    }
    let rescaled = Nurbs::new(arc(2.0).points().clone(), [0.3, 0.3, 0.6]).unwrap();
    let sum = arc(1.0).add(&rescaled).unwrap();
    assert_close(sum.points().coefficients(), arc(3.0).points().coefficients(), 8.0 * f64::EPSILON);
    assert_eq!(arc(3.0).divide(&bezier(&[[3.0]]).into()), Ok(arc(1.0)));
}

#[test]
fn weights_need_only_keep_the_denominator_of_one_sign() {
    let one = Spline::new(2, [-5.0, -5.0, -5.0, 5.0, 5.0, 5.0], [1.0; 3]).unwrap();
    let points = Spline::tensor(one.bases(), 1, [1.0 / 26.0, -1.0 / 24.0, 1.0 / 26.0]).unwrap();
    for runge in [
        Nurbs::from_premultiplied(&one, [26.0, -24.0, 26.0]),
        Nurbs::new(points.clone(), [26.0, -24.0, 26.0]),
        Nurbs::new(points, [-26.0, 24.0, -26.0]),
    ] {
        // The denominator cancels from 26 down to 1.
        assert_close(
            &runge.unwrap().evaluate(&[0.0, 1.0, -3.0]).unwrap(),
            &[1.0, 0.5, 0.1],
            26.0 * f64::EPSILON,
        );
    }
    assert_eq!(Nurbs::new(one, [1.0, -1.0, 1.0]), Err(Error::BadWeight { index: 1, value: -1.0 }));
}

#[test]
fn a_zero_of_a_denominator_of_high_degree_is_refused() {
    let line = Nurbs::from(bezier(&[[-0.5], [0.5]]).elevate(0, 199).unwrap());
    assert_eq!(line.power(-1), Err(Error::VanishingDenominator));
}
