//! Seeded, quick versions of what `crates/fuzz` searches for at length.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use spline_core::{KnotVector, Spline};
use spline_io::{Layout, Shapes, Style, plot};
use spline_ops::Nurbs;

use crate::support::{assert_values, read, written};

/// Ordinary numbers, and those at which arithmetic or parsing changes its ways.
const NUMBERS: [f64; 14] = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    2.0,
    0.3,
    0.1 + 0.2,
    5e-324,
    1e-200,
    1e200,
    f64::MAX,
    f64::MIN,
    f64::INFINITY,
    f64::NAN,
];

/// Knots that are clamped or not, with jumps and unequal spans.
fn basis() -> impl Strategy<Value = KnotVector> {
    let gaps = vec(select(&[0.0, 0.1, 0.25, 1.0]), 2..10);
    (0..4usize, gaps).prop_filter_map("not a knot vector", |(degree, gaps)| {
        let knots = gaps.iter().scan(-0.5, |t, gap| {
            *t += gap;
            Some(*t)
        });
        KnotVector::new(degree, knots.collect::<Vec<_>>()).ok()
    })
}

fn spline() -> impl Strategy<Value = Nurbs> {
    (vec(basis(), 1..4), 1..4usize).prop_flat_map(|(bases, components)| {
        let count: usize = bases.iter().map(KnotVector::dimension).product();
        let weights = proptest::option::of(vec(0.5..2.0, count));
        (vec(-1.0..1.0, count * components), weights).prop_map(move |(values, weights)| {
            let points = Spline::tensor(bases.clone(), components, values).unwrap();
            weights.map_or(points.clone().into(), |weights| Nurbs::new(points, weights).unwrap())
        })
    })
}

fn point_of(spline: &Nurbs, share: f64) -> Vec<f64> {
    let domains = spline.points().bases().iter().map(KnotVector::domain);
    domains.map(|[start, end]| (start + share * (end - start)).min(end)).collect()
}

/// What any spline that was accepted must bear.
fn check_accepted(spline: &Nurbs) {
    assert_eq!(&read(written(spline, Layout::Native).unwrap()), spline);
    if let Ok(values) = spline.evaluate(&point_of(spline, 0.5)) {
        assert!(values.iter().all(|x| x.is_finite()), "{values:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_layout_keeps_the_function(f in spline(), share in 0.0..1.0) {
        let at = point_of(&f, share);
        for &layout in Layout::ALL {
            let mut expected = f.evaluate(&at).unwrap();
            if layout == Layout::Octave {
                expected.resize(3, 0.0);
            }
            assert_values(&read(written(&f, layout).unwrap()), &at, &expected);
        }
        check_accepted(&f);
    }

    #[test]
    fn a_damaged_file_is_read_or_refused_in_one_line(
        f in spline(),
        layout in select(Layout::ALL),
        edits in vec((any::<Index>(), 0..4usize, select(&["", "0", "-", "1e308", "[", "]", ",", "\"", "null", "é", "\n"])), 20),
    ) {
        let text = written(&f, layout).unwrap();
        for (place, cut, insertion) in edits {
            let start = place.index(text.len());
            let damaged = [&text[..start], insertion, &text[text.len().min(start + cut)..]].concat();
            match Shapes::parse(damaged).and_then(|shapes| shapes.only()) {
                Ok(spline) => check_accepted(&spline),
                Err(error) => prop_assert_eq!(error.to_string().lines().count(), 1),
            }
        }
    }

    #[test]
    fn constructors_accept_only_what_works(
        degree in 0..2usize,
        mut knots in vec(select(&NUMBERS), 4..6),
        points in vec(select(&NUMBERS), 4),
        weights in vec(select(&NUMBERS[2..10]), 4),
    ) {
        knots.sort_by(f64::total_cmp);
        let count = knots.len() - degree - 1;
        let (points, weights) = (&points[..count], &weights[..count]);
        let plain = [Spline::new(degree, &knots[..], points), Spline::zero_padded(degree, knots, points)];
        for f in plain.into_iter().flatten() {
            let rational = [Nurbs::from_premultiplied(&f, weights), Nurbs::new(f.clone(), weights)];
            for f in rational.into_iter().flatten().chain([f.into()]) {
                check_accepted(&f);
                let _ = plot(&[("", &f)], Style::Auto);
            }
        }
    }
}
