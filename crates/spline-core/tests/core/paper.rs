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

/// The weights of one window's terms, from the full list, in ascending sequence.
fn weights(window: &[f64], p1: usize) -> Vec<f64> {
    let all = knot_combinations(window, p1, Options::default()).unwrap();
    let mut weights: Vec<f64> =
        all.iter().map(|c| c.multiplicity() / binomial(window.len(), p1)).collect();
    weights.sort_by(f64::total_cmp);
    weights
}

#[test]
fn a_tolerance_drops_the_lightest_terms_and_keeps_its_bound() {
    for (p1, spans1, p2, spans2) in [(12, 3, 12, 3), (4, 2, 17, 9), (9, 5, 3, 1)] {
        let bases = [(p1, spans1), (p2, spans2)].map(|(p, n)| KnotVector::uniform(p, n).unwrap());
        let product = bases[0].product(&bases[1]).unwrap();
        let [f, g] = bases
            .clone()
            .map(|basis| Spline::tensor([basis.clone()], 1, vec![1.0; basis.dimension()]).unwrap());
        let mut random = Random::new(4);
        let [u, v] = bases.clone().map(|basis| random.on(&[basis], 2));
        for tolerance in [0.0, 1e-6, 1e-3, 0.3] {
            let options = Options::default().tolerance(tolerance);
            let counts = TermCounts::within(&bases[0], &bases[1], tolerance).unwrap();
            assert!(counts.dropped_weight() <= tolerance);
            // In the product of two ones, what a coefficient lacks is just the weight dropped.
            let ones = improved_morken(&f, &g, options).unwrap();
            let mut kept = 0;
            for (window, one) in product.knots()[1..].windows(p1 + p2).zip(ones.coefficients()) {
                let weights = weights(window, p1);
                let lightest = |count: usize| weights[..count].iter().sum::<f64>();
                let dropped = 1.0 - one;
                let gone =
                    (1..weights.len()).filter(|&k| lightest(k) <= dropped + TOLERANCE).count();
                assert!((dropped - lightest(gone)).abs() <= TOLERANCE);
                assert!(dropped <= counts.dropped_weight() + TOLERANCE);
                kept += weights.len() - gone;
                // Equal weights go together, and the next of them must not have fitted. Tails are
                // bounded and not summed, which may leave a few percent of the tolerance unused.
                let with_next =
                    weights.partition_point(|&w| w <= weights[gone] * (1.0 + TOLERANCE));
                assert!(lightest(with_next) > 0.95 * tolerance);
            }
            assert_eq!(counts.total(), kept as f64);

            let (found, exact) =
                (improved_morken(&u, &v, options).unwrap(), u.multiply(&v).unwrap());
            assert_close(found.coefficients(), exact.coefficients(), tolerance + TOLERANCE);
        }
    }
    let f = Spline::new(0, [0.0, 1.0], [1.0]).unwrap();
    for bad in [-1e-9, 1.0, f64::NAN] {
        let refused = improved_morken(&f, &f, Options::default().tolerance(bad));
        assert!(matches!(refused, Err(Error::InvalidArgument { .. })));
    }
}

#[test]
fn no_window_passes_the_term_bound() {
    let mut random = Random::new(5);
    for (p1, p2) in (0..7).flat_map(|p1| (0..14).map(move |p2| (p1, p2))) {
        let counts = TermCounts::new(&random.basis(p1), &random.basis(p2)).unwrap();
        assert!(counts.most() <= term_bound(p1, p2).unwrap());
    }
    // A line times a spline with simple knots attains it.
    for p2 in 1..20 {
        let [f, g] = [(1, 1), (p2, 30)].map(|(p, n)| KnotVector::uniform(p, n).unwrap());
        assert_eq!(TermCounts::new(&f, &g).unwrap().most(), term_bound(p2, 1).unwrap());
    }
}

#[test]
fn equal_degrees_have_a_closed_form() {
    for (p, n) in [(1, 1), (3, 4), (8, 2), (50, 7)] {
        let basis = KnotVector::uniform(p, n).unwrap();
        let total = (n - 1) * p * (p + 1) * (p + 2) / 6 + (n + p) * (p + 1);
        assert_eq!(TermCounts::new(&basis, &basis).unwrap().total(), total as f64);
        let limit = (p * (p + 2)) as f64 / 6.0 + 1.0;
        assert_close(&[expected_terms(p, p, 0.3).unwrap()], &[limit], limit * TOLERANCE);
    }
}

#[test]
fn the_expected_terms_are_the_mean_over_all_patterns_of_knots() {
    // Windows that start at breakpoint 0 reach at most 4 more. Bit k says who has breakpoint k.
    let (p1, p2, share) = (2, 9, 0.3_f64);
    let (mut terms, mut windows) = (0.0, 0.0);
    for pattern in 0..32_u32 {
        let of_first = pattern.count_ones() as i32;
        let probability = share.powi(of_first) * (1.0 - share).powi(5 - of_first);
        let copies = |k: u32| if pattern >> k & 1 == 1 { p2 + 1 } else { p1 + 1 };
        let t: Vec<f64> = (0..5).flat_map(|k| vec![f64::from(k); copies(k)]).collect();
        for start in 0..copies(0) {
            terms += probability * weights(&t[start..][..p1 + p2], p1).len() as f64;
            windows += probability;
        }
    }
    let found = [expected_terms(p1, p2, share), expected_terms(p2, p1, 1.0 - share)];
    // The reference is a sum of about 200 terms, and comes to about 6.
    assert_close(&found.map(Result::unwrap), &[terms / windows; 2], 200.0 * 6.0 * f64::EPSILON);
    assert!(expected_terms(1, 2, 1.5).is_err() && term_bound(usize::MAX, 1).is_err());
}
