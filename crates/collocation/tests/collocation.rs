//! Banded algebra against nalgebra's dense algebra, and products against the direct method.

use collocation::{BandLu, BandMatrix, Error, System, greville_sites, multiply};
use nalgebra::DVector;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use spline_core::{KnotVector, Spline};

fn numbers(rng: &mut ChaCha8Rng, count: usize) -> Vec<f64> {
    (0..count).map(|_| rng.random_range(-1.0..1.0)).collect()
}

/// Random entries, so that nearly every column needs a row exchange.
fn random_bands() -> impl Iterator<Item = BandMatrix> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let shapes =
        [(1usize, 0, 0), (2, 1, 1), (9, 0, 3), (9, 3, 0), (30, 4, 2), (30, 1, 7), (12, 11, 11)];
    shapes.into_iter().map(move |(n, lower, upper)| {
        let columns = (0..n).map(|i| i.saturating_sub(lower)..n.min(i + upper + 1));
        let rows: Vec<_> =
            columns.map(|range| (range.start, numbers(&mut rng, range.len()))).collect();
        BandMatrix::from_rows(rows.iter().map(|(first, row)| (*first, &row[..]))).unwrap()
    })
}

#[test]
fn solves_are_backward_stable() {
    for band in random_bands() {
        let (dense, n) = (band.to_dense().unwrap(), band.size());
        let (lu, b) = (BandLu::new(band).unwrap(), DVector::from_fn(n, |i, _| (i as f64).cos()));
        let (mut x, mut y) = (b.clone(), b.clone());
        lu.solve(x.as_mut_slice()).unwrap();
        lu.solve_transposed(y.as_mut_slice()).unwrap();
        // The usual bound n·ε·‖A‖·‖x‖, with no growth in the factors.
        let bound = n as f64 * f64::EPSILON * dense.norm();
        assert!((&dense * &x - &b).norm() <= bound * x.norm());
        assert!((dense.transpose() * &y - &b).norm() <= bound * y.norm());
    }
}

#[test]
fn the_estimate_is_a_close_lower_bound() {
    for band in random_bands() {
        let (exact, estimate) =
            (band.dense_condition().unwrap(), BandLu::new(band).unwrap().condition());
        // Both carry a relative error of about κε. A factor of 3 is the method's usual worst.
        assert!(exact / 3.0 <= estimate && estimate <= exact * (1.0 + 4.0 * exact * f64::EPSILON));
    }
}

#[test]
fn condition_numbers_match_those_from_numpy() {
    let cases = [
        (3, 4, 10, 1, 8.8950e4),
        (3, 4, 3, 4, 83.484),
        (10, 4, 10, 4, 6.7813e6),
        (3, 4, 3, 18, 83.482),
        (3, 4, 30, 66, 2.5370e8),
    ];
    for (p1, n1, p2, n2, expected) in cases {
        let [f, g] = [(p1, n1), (p2, n2)].map(|(p, n)| KnotVector::uniform(p, n).unwrap());
        let basis = f.product(&g).unwrap();
        let matrix = BandMatrix::collocation(&basis, &greville_sites(&basis).unwrap()).unwrap();
        for found in [matrix.dense_condition().unwrap(), System::new(basis).unwrap().condition()] {
            // The reference has five digits.
            assert!((found / expected - 1.0).abs() < 5e-5, "{found} is not {expected}");
        }
    }
}

#[test]
fn products_match_the_direct_method_up_to_the_condition_number() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for (p1, p2, components) in [(0, 0, 1), (1, 1, 1), (3, 2, 3), (4, 6, 2)] {
        let [f, g] = [(p1, 5, 1), (p2, 7, components)].map(|(p, spans, components)| {
            let basis = KnotVector::uniform(p, spans).unwrap();
            Spline::tensor([basis], components, numbers(rng, (p + spans) * components)).unwrap()
        });
        let (found, expected) = (multiply(&f, &g).unwrap(), f.multiply(&g).unwrap());
        assert_eq!(found.bases(), expected.bases());
        let bound = 4.0 * System::new(found.bases()[0].clone()).unwrap().condition() * f64::EPSILON;
        assert!(
            found
                .coefficients()
                .iter()
                .zip(expected.coefficients())
                .all(|(a, b)| (a - b).abs() <= bound)
        );
    }
}

#[test]
fn a_jump_is_a_breakdown_unless_it_ends_the_domain() {
    let f = Spline::new(1, [0.0, 0.0, 1.0, 1.0, 2.0, 2.0], [1.0, 2.0, 5.0, 3.0]).unwrap();
    let error = multiply(&f, &f).unwrap_err();
    assert!(error.is_breakdown());
    assert_eq!(error, Error::CoincidentSites { index: 2, site: 1.0 });
    let left = Spline::new(0, [0.0, 1.0], [1.0]).unwrap();
    assert_eq!(multiply(&f, &left).unwrap().coefficients(), [1.0, 2.0]);
}

#[test]
fn sites_stay_in_the_domain() {
    // (0.1 + 0.1 + 0.1) / 3 rounds above 0.1.
    let sites = greville_sites(&KnotVector::open(3, &[-0.1, 0.1], 1).unwrap()).unwrap();
    assert_eq!((sites[0], sites[3]), (-0.1, 0.1));
}

#[test]
fn a_singular_matrix_names_its_column() {
    let rows = [(0, &[1.0, 2.0][..]), (0, &[2.0, 4.0]), (2, &[1.0])];
    assert_eq!(
        BandLu::new(BandMatrix::from_rows(rows).unwrap()).unwrap_err(),
        Error::Singular { column: 1 }
    );
    assert!(BandMatrix::from_rows([(1, &[1.0][..])]).is_err());
}

#[test]
fn unclamped_knots_get_sites_that_determine_a_spline() {
    let integers = |count: usize| (0..count).map(|i| i as f64).collect::<Vec<_>>();
    let cubic = KnotVector::new(3, integers(12)).unwrap();
    let expected = [3.0, 3.0 + 1.0 / 3.0, 4.0, 5.0, 6.0, 7.0, 7.0 + 2.0 / 3.0, 8.0];
    assert_eq!(greville_sites(&cubic).unwrap(), expected);

    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    for (degree, spans) in [(0, 3), (1, 1), (3, 5), (5, 1), (6, 9)] {
        let basis = KnotVector::new(degree, integers(2 * degree + spans + 1)).unwrap();
        let f = Spline::tensor([basis.clone()], 2, numbers(rng, 2 * basis.dimension())).unwrap();
        let system = System::new(basis).unwrap();
        let found = system.interpolate(2, f.evaluate(system.sites()).unwrap()).unwrap();
        // A solve loses κε, and its data have a few roundings of their own.
        let bound = 4.0 * system.condition() * f64::EPSILON;
        assert!(bound < 1e-8);
        let mut pairs = found.coefficients().iter().zip(f.coefficients());
        assert!(pairs.all(|(a, b)| (a - b).abs() <= bound));
    }
    let vanishing = KnotVector::new(1, [0.0, 1.0, 1.0, 2.0, 3.0]).unwrap();
    assert_eq!(greville_sites(&vanishing), Err(Error::VanishingBSpline { index: 0 }));
}
