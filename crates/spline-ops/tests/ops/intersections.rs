use spline_core::Spline;
use spline_ops::{DEFAULT_TOLERANCE, Intersections, Nurbs, intersections};

use crate::support::*;

fn meet(f: &Nurbs, g: &Nurbs) -> Intersections {
    let found = intersections(f, g, DEFAULT_TOLERANCE).unwrap();
    assert!(found.converged());
    found
}

/// The curves meet in just these points, in the order of the first, whichever is given first.
#[track_caller]
fn assert_meet_at(f: &Nurbs, g: &Nurbs, expected: &[f64], tolerance: f64) {
    let (found, swapped) = (meet(f, g), meet(g, f));
    assert!(found.overlaps().is_empty() && swapped.overlaps().is_empty(), "{found:?}");
    assert_eq!(found.points().len(), swapped.points().len(), "{found:?} and {swapped:?}");
    for (i, curve) in [f, g].into_iter().enumerate() {
        let parameters: Vec<f64> = found.points().iter().map(|point| point[i]).collect();
        assert_eq!(parameters.len() * curve.points().components(), expected.len(), "{found:?}");
        if !expected.is_empty() {
            assert_close(&curve.evaluate(&parameters).unwrap(), expected, tolerance);
        }
    }
}

/// Coordinates are of order 1.
const ROUNDING: f64 = 32.0 * f64::EPSILON;

#[test]
fn circles_cross_touch_or_miss() {
    let (unit, height) = (circle([0.0; 2], 1.0), 0.75f64.sqrt());
    assert_meet_at(&unit, &circle([1.0, 0.0], 1.0), &[0.5, height, 0.5, -height], ROUNDING);
    assert_meet_at(&unit, &circle([2.0, 0.0], 1.0), &[1.0, 0.0], ROUNDING);
    assert_meet_at(&unit, &circle([0.5, 0.0], 0.5), &[1.0, 0.0], ROUNDING);
    assert_meet_at(&unit, &circle([1.2, 1.6], 1.0), &[0.6, 0.8], ROUNDING);
    assert_meet_at(&unit, &circle([0.3, -0.4], 0.5), &[0.6, -0.8], ROUNDING);
    assert_meet_at(&unit, &circle([2.0 + 1e-8, 0.0], 1.0), &[], 0.0);
    assert_meet_at(&unit, &circle([0.0; 2], 1.0 + 1e-8), &[], 0.0);
    assert_meet_at(&unit, &line([-2.0, 0.0], [2.0, 0.0]), &[1.0, 0.0, -1.0, 0.0], ROUNDING);
}

#[test]
fn ends_meet() {
    let base = line([0.0, 0.0], [2.0, 0.0]);
    for other in [
        line([2.0, 0.0], [3.0, 0.0]),
        line([3.0, 1.0], [2.0, 0.0]),
        line([2.0, -1.0], [2.0, 1.0]),
        line([2.0, 0.0], [2.0, 0.0]),
    ] {
        assert_meet_at(&base, &other, &[2.0, 0.0], ROUNDING);
    }
    let halves =
        [[0.0, 0.3], [0.3, 1.0]].map(|part| circle([0.0; 2], 1.0).restrict(0, part).unwrap());
    assert_meet_at(&halves[0], &halves[1], &halves[0].evaluate(&[0.0, 0.3]).unwrap(), ROUNDING);
}

#[test]
fn flat_tangencies_are_one_point_on_any_knots() {
    let (x, axis) = (bezier(&[[-1.0], [2.0]]), line([-3.0, 0.0], [3.0, 0.0]));
    let fine: Vec<f64> = (1..400).map(|i| f64::from(i) / 400.0).collect();
    for power in [2, 3, 4] {
        let graph = Nurbs::from(x.stack(&x.power(power).unwrap()).unwrap());
        // The slope vanishes to one less than the power, and its rounding is that of 2 to the power.
        let tolerance = (1e3 * f64::EPSILON).powf(1.0 / f64::from(power - 1)) * 10.0;
        assert_meet_at(&graph, &axis, &[0.0, 0.0], tolerance);
        assert_meet_at(&graph.refine(0, &fine).unwrap(), &axis, &[0.0, 0.0], tolerance);
    }
}

#[test]
fn crossings_with_a_line_are_the_roots_of_a_component() {
    for (seed, space) in (0..24).zip([(3, 10), (1, 30), (7, 6), (2, 100)].into_iter().cycle()) {
        let f = random_nurbs(seed, &[space], 2);
        let roots = f.component(1).unwrap().roots().unwrap();
        // Shallow crossings lose a few digits, on curves whose speed is up to a few hundred.
        assert_meet_at(
            &f,
            &line([-2.0, 0.0], [2.0, 0.0]),
            &f.evaluate(roots.points()).unwrap(),
            1e-12,
        );
    }
}

#[test]
fn random_curves_cross_as_often_as_fine_polygons_do() {
    let grid: Vec<f64> = (0..=1200).map(|i| f64::from(i) / 1200.0).collect();
    let side = |s: &[f64], p: &[f64]| (s[2] - s[0]) * (p[1] - s[1]) > (s[3] - s[1]) * (p[0] - s[0]);
    let straddles = |s: &[f64], t: &[f64]| side(s, t) != side(s, &t[2..]);
    for seed in 0..4 {
        let (f, g) = (random_nurbs(seed, &[(3, 10)], 2), random_nurbs(seed + 9, &[(4, 8)], 2));
        let [a, b] = [&f, &g].map(|curve| curve.evaluate(&grid).unwrap());
        let crossed = |s: &[f64]| {
            b.windows(4).step_by(2).filter(|t| straddles(s, t) && straddles(t, s)).count()
        };
        assert_eq!(
            meet(&f, &g).points().len(),
            a.windows(4).step_by(2).map(crossed).sum::<usize>()
        );
    }
}

#[test]
fn a_double_point_is_two_meetings() {
    let noose = Nurbs::from(bezier(&[[-1.0, 0.0], [3.0, 2.0], [-3.0, 2.0], [1.0, 0.0]]));
    let found = meet(&noose, &line([0.0, -1.0], [0.0, 3.0]));
    assert_eq!(found.points().len(), 3);
    assert_close(&found.points()[0][1..], &found.points()[2][1..], ROUNDING);
    let own = meet(&noose, &noose);
    assert_eq!((own.points().len(), own.overlaps()), (2, &[[[0.0, 1.0]; 2]][..]));
}

#[test]
fn curves_in_space_meet_only_where_they_touch() {
    let twisted =
        Nurbs::from(bezier(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [2.0, 1.0, 0.0], [3.0, 3.0, 3.0]]));
    let point = twisted.evaluate(&[0.4]).unwrap();
    let through =
        Nurbs::from(bezier(&[[0.0, -1.0, 1.0], [0.0, 2.0, -2.0]])).translate(&point).unwrap();
    assert_meet_at(&twisted, &through, &point, ROUNDING);
    assert_meet_at(&twisted, &through.translate(&[1e-7, 0.0, 0.0]).unwrap(), &[], 0.0);
}

#[test]
fn overlaps_are_stretches() {
    let f = random_nurbs(5, &[(3, 7)], 3);
    let part = f.restrict(0, [0.2, 0.9]).unwrap().elevate(0, 1).unwrap().refine(0, &[0.5]).unwrap();
    let unit = circle([0.0; 2], 1.0);
    // It leaves the axis at 1, and tangentially.
    let knots = [0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 2.0];
    let ramp = Spline::curve(2, knots, &[[0.0, 0.0], [0.5, 0.0], [1.5, 0.0], [2.0, 1.0]]).unwrap();
    for (f, g, expected) in [
        (&f, &part, [0.2, 0.9, 0.2, 0.9]),
        (&f, &part.reverse(0).unwrap(), [0.2, 0.9, 0.9, 0.2]),
        (&unit, &unit, [0.0, 1.0, 0.0, 1.0]),
        (&unit, &unit.reverse(0).unwrap(), [0.0, 1.0, 1.0, 0.0]),
        (&unit, &arc(1.0), [0.0, 0.25, 0.0, 1.0]),
        (&line([0.0, 0.0], [4.0, 2.0]), &line([6.0, 3.0], [2.0, 1.0]), [0.5, 1.0, 1.0, 0.5]),
        (&ramp.into(), &line([-1.0, 0.0], [3.0, 0.0]), [0.0, 1.0, 0.25, 0.5]),
    ] {
        let found = meet(f, g);
        assert!(
            found.points().is_empty() && found.overlaps().len() == 1,
            "{found:?} for {expected:?}"
        );
        assert_close(found.overlaps()[0].as_flattened(), &expected, ROUNDING);
    }
    let points =
        [[0.0, 0.0], [1.0, 1.0], [1.0, -1.0], [0.0, 0.0], [-1.0, 1.0], [-1.0, -1.0], [0.0, 0.0]];
    let eight = Nurbs::from(Spline::tensor(uniform(&[(1, 6)]), 2, points.as_flattened()).unwrap());
    assert_eq!(meet(&eight, &eight).overlaps(), [[[0.0, 1.0]; 2]]);
    // A circle that starts elsewhere has its seam in the middle of the other.
    let found = meet(&unit, &circle([0.0; 2], -1.0));
    assert!(found.points().is_empty());
    assert_close(
        found.overlaps().as_flattened().as_flattened(),
        &[0.0, 0.5, 0.5, 1.0, 0.5, 1.0, 0.0, 0.5],
        ROUNDING,
    );
}

#[test]
fn bad_arguments_are_refused() {
    let scalar = arc(1.0).component(0).unwrap();
    assert!(intersections(&scalar, &scalar, 1e-9).is_err());
    assert!(intersections(&arc(1.0), &scalar, 1e-9).is_err());
    assert!(intersections(&arc(1.0), &arc(1.0), 0.0).is_err());
}
