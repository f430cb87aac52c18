//! Small products with known answers.

use spline_core::Spline;

use crate::support::*;

/// A few roundings of the largest coefficient.
#[track_caller]
fn assert_product(f: &Spline, g: &Spline, expected: &Spline) {
    let largest = expected.coefficients().iter().fold(0.0, |m, c| c.abs().max(m));
    for method in [DIRECT, IMPROVED, NAIVE] {
        for h in [method(f, g).unwrap(), method(g, f).unwrap()] {
            assert_eq!(h.bases(), expected.bases());
            assert_close(h.coefficients(), expected.coefficients(), 3e-16 * largest);
        }
    }
}

#[test]
fn unequal_degrees() {
    assert_product(
        &spline(1, &[(0.0, 2), (1.0, 1), (2.0, 2)], &[0.0, 6.0, 3.0]),
        &spline(2, &[(0.0, 3), (2.0, 3)], &[4.0, 0.0, 8.0]),
        &spline(3, &[(0.0, 4), (1.0, 3), (2.0, 4)], &[0.0, 8.0, 8.0, 18.0, 19.0, 24.0, 24.0]),
    );
}

#[test]
fn knots_one_ulp_apart_stay_apart_unless_snapped() {
    let (a, b) = (0.3, 0.1 + 0.2);
    let [f, g] = [a, b].map(|x| spline(1, &[(0.0, 2), (x, 1), (1.0, 2)], &[0.0, 1.0, 0.0]));
    let apart = [0.0, 0.0, 1.0, 1.0, 1.0, 0.0, 0.0];
    assert_product(&f, &g, &spline(2, &[(0.0, 3), (a, 2), (b, 2), (1.0, 3)], &apart));
    let merged = spline(2, &[(0.0, 3), (a, 2), (1.0, 3)], &[0.0, 0.0, 1.0, 0.0, 0.0]);
    assert_product(&f, &g.snap_to(&f, 1e-15).unwrap(), &merged);
}

#[test]
fn a_jump() {
    assert_product(
        &spline(1, &[(0.0, 2), (1.0, 2), (2.0, 2)], &[1.0, 2.0, 5.0, 3.0]),
        &spline(1, &[(0.0, 2), (2.0, 2)], &[0.0, 4.0]),
        &spline(2, &[(0.0, 3), (1.0, 3), (2.0, 3)], &[0.0, 1.0, 4.0, 10.0, 13.0, 12.0]),
    );
}

#[test]
fn degree_zero() {
    assert_product(
        &Spline::new(0, [0.0, 1.0, 3.0], [2.0, 5.0]).unwrap(),
        &Spline::new(0, [0.0, 2.0, 3.0], [3.0, -1.0]).unwrap(),
        &Spline::new(0, [0.0, 1.0, 2.0, 3.0], [6.0, 15.0, -5.0]).unwrap(),
    );
}

#[test]
fn unclamped_knots() {
    assert_product(
        &Spline::new(2, [0.0, 1.0, 3.0, 4.0, 7.0, 9.0, 10.0], [0.0, 6.0, 1.0, 11.0]).unwrap(),
        &Spline::new(0, [3.0, 7.0], [1.0]).unwrap(),
        &spline(2, &[(3.0, 3), (4.0, 1), (7.0, 3)], &[4.0, 6.0, 1.0, 7.0]),
    );
}

#[test]
fn the_right_end() {
    let f = Spline::new(1, [0.0, 0.0, 1.0, 3.0, 3.0], [1.0, 2.0, 5.0]).unwrap();
    assert_eq!(f.power(2).unwrap().value(3.0), Ok(25.0));
    // The last B-spline here lives wholly outside the domain [1, 2].
    let g = Spline::new(1, [0.0, 1.0, 2.0, 2.0, 3.0], [1.0, 2.0, 7.0]).unwrap();
    assert_eq!(g.value(2.0), Ok(2.0));
}

#[test]
fn large_binomials() {
    let alternating = |degree: usize| {
        let signs: Vec<f64> = [1.0, -1.0].into_iter().cycle().take(degree + 1).collect();
        spline(degree, &[(0.0, degree + 1), (1.0, degree + 1)], &signs)
    };
    for method in [DIRECT, IMPROVED] {
        let h = method(&alternating(40), &alternating(40)).unwrap();
        // No term cancels, and there are at most 41.
        assert_close(h.coefficients(), alternating(80).coefficients(), 4.0 * f64::EPSILON);
    }
}

#[test]
fn negative_zero_is_zero() {
    let [f, g] = [-0.0, 0.0].map(|x| spline(1, &[(-1.0, 2), (x, 1), (1.0, 2)], &[0.0, 1.0, 0.0]));
    assert_eq!(f.bases()[0].knots()[2].to_bits(), 0);
    assert_product(
        &f,
        &g,
        &spline(2, &[(-1.0, 3), (0.0, 2), (1.0, 3)], &[0.0, 0.0, 1.0, 0.0, 0.0]),
    );
}

#[test]
fn single_b_splines_multiply_on_their_overlap() {
    assert_product(
        &Spline::zero_padded(1, [0.0, 1.0, 2.0], [1.0]).unwrap(),
        &Spline::zero_padded(1, [1.0, 2.0, 3.0], [1.0]).unwrap(),
        &spline(2, &[(1.0, 3), (2.0, 3)], &[0.0, 0.5, 0.0]),
    );
}
