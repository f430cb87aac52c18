use spline_core::{KnotVector, SparseMatrix, Spline};
use spline_ops::*;

use crate::support::*;

fn awkward_bases() -> [KnotVector; 7] {
    [
        KnotVector::new(0, [0.0, 0.3, 1.0]).unwrap(),
        KnotVector::new(2, [-1.0, -0.5, 0.125, 0.5, 0.5, 0.5, 1.25, 2.0, 3.0]).unwrap(),
        KnotVector::open(3, &[0.0, 1e-9, 0.3, 0.1 + 0.2, 1.0], 1).unwrap(),
        KnotVector::open(5, &[0.0, 0.5, 1.0], 3).unwrap(),
        KnotVector::uniform(12, 4).unwrap(),
        KnotVector::open(2, &[0.0, 0.1 + 0.2, 0.5f64.next_up(), 1.0], 2).unwrap(),
        KnotVector::open(2, &[0.0, 0.3f64.next_down(), 0.3, 1.0], 2).unwrap(),
    ]
}

/// The integral of the square of each differentiated B-spline, from exact rationals.
fn squares(basis: &KnotVector, derivatives: usize) -> Vec<f64> {
    let described = (basis.degree(), basis.knots(), derivatives);
    let gram = spline_exact::gram(described, described);
    (0..basis.dimension()).map(|i| spline_exact::rounded(&gram[i][i])).collect()
}

#[test]
fn entries_match_exact_rationals() {
    let bases = awkward_bases();
    for (a, b) in [(0, 0), (1, 1), (0, 2), (4, 1)] {
        let [row_sides, column_sides] =
            [a, b].map(|d| bases.each_ref().map(|basis| (basis, squares(basis, d))));
        let pairs = row_sides
            .iter()
            .flat_map(|rows| column_sides.iter().map(move |columns| (rows, columns)));
        for ((rows, row_squares), (columns, column_squares)) in pairs {
            let (row_space, column_space) = ([(*rows).clone()], [(*columns).clone()]);
            let found =
                Gram::new(&row_space, &column_space).derivatives(&[a], &[b]).assemble().unwrap();
            let exact = spline_exact::gram(
                (rows.degree(), rows.knots(), a),
                (columns.degree(), columns.knots(), b),
            );
            for (i, j) in
                (0..rows.dimension()).flat_map(|i| (0..columns.dimension()).map(move |j| (i, j)))
            {
                // The product's contract: relative to the entry, or to its Cauchy–Schwarz bound
                // where derivatives make the integrand change sign.
                let scale = match (a, b) {
                    (0, 0) => spline_exact::rounded(&exact[i][j]),
                    _ => (row_squares[i] * column_squares[j]).sqrt(),
                };
                let bound =
                    2.0 * (rows.degree() + columns.degree() + 2) as f64 * f64::EPSILON * scale;
                let error = spline_exact::error(found.get(i, j), &exact[i][j]);
                assert!(
                    error <= bound,
                    "{rows:?}, {columns:?}, {a}, {b}, entry {i}, {j}: {error:e} > {bound:e}"
                );
            }
        }
    }
}

#[test]
fn two_bases_with_a_known_matrix() {
    let rows = [KnotVector::new(1, [0.0, 0.0, 1.0, 3.0, 3.0]).unwrap()];
    let columns = [KnotVector::new(0, [0.0, 2.0, 3.0]).unwrap()];
    let dense = Gram::new(&rows, &columns).assemble().unwrap().to_dense().unwrap();
    assert_eq!(dense, nalgebra::DMatrix::from_row_slice(3, 2, &[0.5, 0.0, 1.25, 0.25, 0.25, 0.75]));
}

#[test]
fn rows_sum_to_the_integral_of_a_b_spline_or_to_zero() {
    let space = uniform(&[(3, 5), (2, 4)]);
    let (mass, stiffness) = (mass_matrix(&space).unwrap(), stiffness_matrix(&space).unwrap());
    let sum = |matrix: &SparseMatrix, row| matrix.row(row).map(|entry| entry.1).sum::<f64>();
    let area = |d: usize, i: usize| {
        let (p, t) = (space[d].degree(), space[d].knots());
        (t[i + p + 1] - t[i]) / (p + 1) as f64
    };
    for row in 0..48 {
        // A row has at most 35 entries.
        let integral = area(0, row / 6) * area(1, row % 6);
        assert_close(&[sum(&mass, row)], &[integral], 8.0 * f64::EPSILON * integral);
        assert_close(&[sum(&stiffness, row)], &[0.0], 8.0 * f64::EPSILON * stiffness.get(row, row));
    }
    let dense = stiffness.to_dense().unwrap();
    assert_eq!(dense, dense.transpose());
}

#[test]
fn weighted_matrices_give_the_integral_of_a_triple_product() {
    let directions = [[(2, 3), (3, 2)], [(3, 4), (1, 3)], [(1, 5), (2, 2)]];
    for variables in [1, 2] {
        let [f, g, w] =
            [0, 1, 2].map(|i| random_spline(i as u64, &uniform(&directions[i][..variables]), 1));
        let gram = Gram::new(f.bases(), g.bases()).weight(&w);
        let matrix =
            gram.derivatives(&[1, 0][..variables], &[0, 0][..variables]).assemble().unwrap();
        let applied = matrix.apply(g.coefficients()).unwrap();
        let found: f64 = applied.iter().zip(f.coefficients()).map(|(a, b)| a * b).sum();
        let expected = inner_product(&f.derivative(0).unwrap(), &g.multiply(&w).unwrap()).unwrap();
        // The integrand is at most 12, and the domain has size 1.
        assert_close(&[found], &[expected], 12.0 * f64::EPSILON);
    }
}

#[test]
fn nearly_equal_knots_of_the_spaces_and_the_weight_do_no_harm() {
    let matrix = |gap: f64| {
        let basis = |degree, shift: f64| {
            let inner = (1..10).map(|i| f64::from(i) / 10.0 * (1.0 + shift));
            let breakpoints: Vec<f64> = [0.0].into_iter().chain(inner).chain([1.0]).collect();
            [KnotVector::open(degree, &breakpoints, 1).unwrap()]
        };
        let (rows, columns) = (basis(3, 0.0), basis(2, gap));
        let weight = random_spline(1, &basis(1, -gap), 1);
        let gram = Gram::new(&rows, &columns).derivatives(&[2], &[2]).weight(&weight);
        gram.assemble().unwrap().to_dense().unwrap()
    };
    let equal = matrix(0.0);
    for gap in [f64::EPSILON, 3.0 * f64::EPSILON, 1e-14, 1e-12, 1e-10, 1e-8, 1e-6] {
        // The integrals themselves change by a few times the gap over the span of 0.1.
        assert_close(matrix(gap).as_slice(), equal.as_slice(), 100.0 * gap * equal.amax());
    }
}

#[test]
fn norms_have_closed_forms_at_any_scale() {
    for scale in [1.0, 1e200, 1e-200] {
        let line = bezier(&[[0.0, 0.0], [3.0 * scale, 4.0 * scale]]);
        assert_close(&[norm(&line).unwrap() / scale], &[5.0 / 3f64.sqrt()], 8.0 * f64::EPSILON);
    }
    let huge = Spline::new(0, [0.0, 4.0], [1e308]).unwrap();
    assert!(matches!(norm(&huge), Err(Error::Spline(spline_core::Error::Overflow { .. }))));
}

#[test]
fn projection_skips_b_splines_that_are_zero_on_the_domain() {
    let space = [KnotVector::new(1, [-1.0, 0.0, 0.0, 1.0, 1.0, 2.0]).unwrap()];
    let line = project(&bezier(&[[1.0], [2.0]]), &space).unwrap();
    assert_close(line.coefficients(), &[0.0, 1.0, 2.0, 0.0], 4.0 * f64::EPSILON);
}

#[test]
fn projection_keeps_what_the_space_holds_and_leaves_an_orthogonal_rest() {
    let square = bezier(&[[0.0], [0.0], [1.0]]);
    let line = project(&square, &uniform(&[(1, 1)])).unwrap();
    assert_close(line.coefficients(), &[-1.0 / 6.0, 5.0 / 6.0], 4.0 * f64::EPSILON);

    let (f, space) = (random_spline(1, &uniform(&[(3, 5), (2, 7)]), 2), uniform(&[(2, 3), (1, 4)]));
    let member = random_spline(2, &space, 2);
    // The mass matrix has a condition number of about 60.
    assert_close(
        project(&member, &space).unwrap().coefficients(),
        member.coefficients(),
        60.0 * f64::EPSILON,
    );
    let rest = f.subtract(&project(&f, &space).unwrap()).unwrap();
    assert_close(&[inner_product(&rest, &member).unwrap()], &[0.0], 4.0 * f64::EPSILON);
}

#[test]
fn mismatches_have_typed_errors() {
    let (line, plane) = (uniform(&[(1, 1)]), uniform(&[(1, 1), (1, 1)]));
    let beyond = [KnotVector::new(0, [0.5, 2.0]).unwrap()];
    let f = random_spline(1, &line, 2);
    assert!(matches!(project(&f, &beyond), Err(Error::DomainNotCovered { direction: 0, .. })));
    assert!(matches!(project(&f, &uniform(&[(60, 1)])), Err(Error::SingularMassMatrix { .. })));
    assert!(Gram::new(&line, &plane).assemble().is_err());
    assert!(Gram::new(&line, &line).derivatives(&[1, 1], &[1]).assemble().is_err());
    assert!(Gram::new(&line, &line).weight(&f).assemble().is_err());
    assert!(mass_matrix(&[]).is_err() && stiffness_matrix(&[]).is_err());
}
