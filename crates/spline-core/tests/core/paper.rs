//! Algorithms 1, 2 and 5, the term counts and the budget.

use spline_core::paper::*;
use spline_core::{Error, KnotVector, Spline};

use crate::support::*;

/// A few dozen roundings of values that are at most 1.
const TOLERANCE: f64 = 16.0 * f64::EPSILON;

#[test]
fn de_boor_gives_values_and_blossoms() {
    // x² on [0, 1] has the blossom t₁t₂.
    let (tau, c) = ([0.0, 0.0, 1.0, 1.0], [0.0, 0.0, 1.0]);
    assert_eq!(de_boor(&tau, &c, &[0.25, 0.25]), Ok(0.0625));
    assert_eq!(de_boor(&tau, &c, &[0.25, 3.0]), Ok(0.75));
    assert_eq!(de_boor(&[], &[7.0], &[]), Ok(7.0));
    assert!(de_boor(&tau[1..], &c, &[0.25, 0.5]).is_err());
    assert!(de_boor(&[0.0; 4], &c, &[0.25, 0.5]).is_err());
}

#[test]
fn oslo_and_its_matrix_keep_the_function() {
    let mut random = Random::new(1);
    for degree in 0..7 {
        let f = random.spline(&[degree], 2);
        let tau = f.basis().unwrap();
        let finer = f.refine(0, &[0.05, 0.51, 0.99]).unwrap();
        for target in [finer.restrict(0, [0.1, 0.7]).unwrap(), f.to_bezier(0).unwrap(), finer] {
            let t = target.bases()[0].knots();
            let b = oslo(&f, t).unwrap();
            let by_matrix = discrete_b_splines(tau, t).unwrap().apply_along(f.coefficients(), 2);
            assert_close(&b, &by_matrix.unwrap(), TOLERANCE);
            let (refined, points) =
                (Spline::tensor(target.bases(), 2, b).unwrap(), [0.1, 0.33, 0.69]);
            assert_close(
                &refined.evaluate(&points).unwrap(),
                &f.evaluate(&points).unwrap(),
                TOLERANCE,
            );
        }
    }
}

#[test]
fn oslo_on_knots_that_are_not_open_gives_the_two_scale_relation() {
    let cubic = Spline::zero_padded(3, [0.0, 2.0, 4.0, 6.0, 8.0], [8.0]).unwrap();
    let halved: Vec<f64> = (0..=8).map(f64::from).collect();
    assert_close(&oslo(&cubic, &halved).unwrap(), &[1.0, 4.0, 6.0, 4.0, 1.0], 8.0 * TOLERANCE);
    let without_two = [0.0, 1.0, 3.0, 4.0, 6.0, 8.0];
    assert_eq!(oslo(&cubic, &without_two), Err(Error::NotARefinement { value: 2.0 }));
}

#[test]
fn combinations_come_with_their_multiplicities() {
    let all = knot_combinations(&[0.0, 0.0, 1.0, 2.0, 2.0], 2, Options::default()).unwrap();
    let listed: Vec<_> = all.iter().map(|c| (c.chosen().to_vec(), c.multiplicity())).collect();
    let expected = [([0, 0], 1), ([0, 1], 2), ([0, 2], 4), ([1, 2], 2), ([2, 2], 1)];
    assert_eq!(listed, expected.map(|(t, m)| (t.map(f64::from).to_vec(), f64::from(m))));
    assert_eq!(all[1].rest(), [0.0, 2.0, 2.0]);
    let distinct: Vec<f64> = (0..100).map(f64::from).collect();
    assert!(matches!(
        knot_combinations(&distinct, 50, Options::default()),
        Err(Error::TooLarge { .. })
    ));
}

#[test]
fn counts_match_the_enumeration() {
    let mut random = Random::new(2);
    for (p1, p2) in [(0, 0), (1, 6), (4, 4), (7, 2)] {
        let (f, g) = (random.basis(p1), random.basis(p2));
        let product = f.product(&g).unwrap();
        let listed = (0..product.dimension()).map(|i| {
            let all =
                knot_combinations(&product.knots()[i + 1..=i + p1 + p2], p1, Options::default())
                    .unwrap();
            assert_eq!(
                all.iter().map(Combination::multiplicity).sum::<f64>(),
                binomial(p1 + p2, p1)
            );
            all.len() as f64
        });
        assert_eq!(TermCounts::new(&f, &g).unwrap().total(), listed.sum::<f64>());
    }
}

#[test]
fn work_past_the_budget_is_refused_with_its_count() {
    let mut random = Random::new(3);
    let mut uniform = |p, spans| random.on(&[KnotVector::uniform(p, spans).unwrap()], 1);
    let f = uniform(50, 4);
    let Err(Error::OverBudget { terms, .. }) = NAIVE(&f, &f) else { panic!("not refused") };
    assert_eq!(terms, 254.0 * 100891344545564193334812497256_f64);
    assert!(matches!(IMPROVED(&uniform(20, 4), &uniform(400, 100)), Err(Error::OverBudget { .. })));
    let frugal = improved_morken(&f, &f, Options::default().budget(1e3));
    assert!(frugal.unwrap_err().to_string().contains("6.9054e4 terms"));
}

#[test]
fn the_running_product_is_close_to_the_rounded_binomial() {
    for (n, k) in [(0, 0), (5, 2), (100, 50), (100, 97)] {
        // Two roundings of half an ε for each factor.
        let tolerance = k.min(n - k) as f64 * f64::EPSILON * binomial(n, k);
        assert_close(&[binomial_by_product(n, k)], &[binomial(n, k)], tolerance);
    }
    assert_eq!((binomial(3, 4), binomial_by_product(3, 4)), (0.0, 0.0));
}
