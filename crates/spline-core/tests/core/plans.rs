//! Plans, and the products and other maps as matrices and tensors.

use spline_core::{BasisMap, Error, KnotVector, Plan, Result, SparseMatrix, Spline};

use crate::support::*;

type Planner = fn(&[KnotVector], &[KnotVector]) -> Result<Plan>;

const KINDS: [(Planner, Method, [usize; 2]); 7] = [
    (Plan::new, Spline::multiply, [1, 1]),
    (|f, g| Plan::with_components(f, g, [3, 1]), Spline::multiply, [3, 1]),
    (|f, g| Plan::with_components(f, g, [1, 2]), Spline::multiply, [1, 2]),
    (|f, g| Plan::with_components(f, g, [2, 2]), Spline::multiply, [2, 2]),
    (|f, g| Plan::dot(f, g, 2), Spline::dot, [2, 2]),
    (|f, g| Plan::cross(f, g, 2), Spline::cross, [2, 2]),
    (|f, g| Plan::cross(f, g, 3), Spline::cross, [3, 3]),
];

const DEGREES: [(&[usize], &[usize]); 4] =
    [(&[3], &[2]), (&[1], &[9]), (&[2, 1], &[1, 3]), (&[1, 0, 1], &[1, 2, 1])];

#[test]
fn plans_give_the_one_off_product_without_allocating() {
    let mut random = Random::new(1);
    for ((planner, method, components), (first, second)) in
        KINDS.iter().flat_map(|k| DEGREES.map(|d| (k, d)))
    {
        let (f, g) = (random.spline(first, components[0]), random.spline(second, components[1]));
        let mut plan = planner(f.bases(), g.bases()).unwrap();
        let mut output = vec![f64::NAN; plan.output_len()];
        let allocations = allocation_counter::measure(|| {
            plan.apply(f.coefficients(), g.coefficients(), &mut output).unwrap();
        });
        assert_eq!(allocations.count_total, 0);
        assert_eq!(Spline::tensor(plan.bases(), plan.components(), output), method(&f, &g));
    }
}

#[test]
fn long_plans_do_not_allocate_either() {
    let mut random = Random::new(2);
    // The second is too large for the plan to keep its weights.
    for (degree, spans) in [(3, 20_000), (30, 20_000)] {
        let (f, g) =
            (random.spline(&[2], 1), random.on(&[KnotVector::uniform(degree, spans).unwrap()], 1));
        let mut plan = Plan::new(f.bases(), g.bases()).unwrap();
        let mut output = vec![0.0; plan.output_len()];
        let apply = || plan.apply(f.coefficients(), g.coefficients(), &mut output).unwrap();
        assert_eq!(allocation_counter::measure(apply).count_total, 0);
    }
}

#[test]
fn the_matrices_and_the_tensor_multiply_as_the_product_does() {
    let mut random = Random::new(3);
    for ((planner, method, components), (first, second)) in
        KINDS.iter().flat_map(|k| DEGREES.map(|d| (k, d)))
    {
        let (f, g) = (random.spline(first, components[0]), random.spline(second, components[1]));
        let mut plan = planner(f.bases(), g.bases()).unwrap();
        let expected = method(&f, &g).unwrap();
        let (f, g, tensor) = (f.coefficients(), g.coefficients(), plan.tensor().unwrap());
        assert!(tensor.i.is_sorted() && !tensor.values.contains(&0.0));
        let mut contracted = vec![0.0; plan.output_len()];
        for (k, value) in tensor.values.iter().enumerate() {
            let [i, j, l] = [&tensor.i, &tensor.j, &tensor.l].map(|indices| indices[k] as usize);
            contracted[i] += value * f[j] * g[l];
        }
        let by_g = plan.matrix(f).unwrap().apply(g).unwrap();
        let by_f = plan.matrix_for_f(g).unwrap().apply(f).unwrap();
        // Each side sums a few dozen terms whose absolute values add up to at most 2.
        for found in [by_g, by_f, contracted] {
            assert_close(&found, expected.coefficients(), 24.0 * f64::EPSILON);
        }
    }
}

#[test]
fn the_matrix_of_many_components_takes_one_product_for_each_comb() {
    let basis = [KnotVector::uniform(2, 3).unwrap()];
    let f = Random::new(5).on(&basis, 20_000);
    let mut plan = Plan::dot(&basis, &basis, 20_000).unwrap();
    // Each product asks whether to go on, and one for each component would ask 60,000 times.
    let asked = std::cell::Cell::new(0);
    let stop = move || asked.replace(asked.get() + 1) > 1000;
    let matrix = spline_core::with_interrupt(stop, || plan.matrix(f.coefficients())).unwrap();
    assert_eq!(matrix.shape(), [11, 100_000]);
}

#[test]
fn the_maps_of_a_basis_do_what_the_operations_do() {
    let mut random = Random::new(6);
    for degree in [0, 1, 2, 3, 3, 3, 5, 5] {
        let f = random.spline(&[degree], 2);
        let check = |map: Result<BasisMap>, expected: &Spline, scale: f64| {
            let BasisMap { matrix, basis } = map.unwrap();
            assert_eq!(&basis, expected.basis().unwrap());
            let found = matrix.apply_along(f.coefficients(), 2).unwrap();
            assert_close(
                &found,
                expected.coefficients(),
                scale * (degree + 2) as f64 * f64::EPSILON,
            );
        };
        let basis = f.basis().unwrap();
        check(basis.refinement_matrix(&[0.9, 0.1]), &f.refine(0, &[0.9, 0.1]).unwrap(), 1.0);
        check(basis.elevation_matrix(3), &f.elevate(0, 3).unwrap(), 1.0);
        let mut derivative = f.clone();
        for nu in 0..degree + 3 {
            // Each derivative multiplies errors by at most 2p/h, with h ≥ 2/15.
            check(basis.derivative_matrix(nu), &derivative, (15.0 * degree as f64).powi(nu as i32));
            derivative = derivative.derivative(0).unwrap();
        }
    }
    let line = KnotVector::new(1, [0.0, 0.0, 4.0, 4.0]).unwrap();
    assert_eq!(line.derivative_matrix(1).unwrap().matrix.as_csr().2, [-0.25, 0.25]);
    assert_eq!(line.elevation_matrix(1).unwrap().matrix.as_csr().2, [1.0, 0.5, 0.5, 1.0]);
    assert!(line.derivative_matrix(usize::MAX).unwrap().matrix.as_csr().2.is_empty());
    assert!(matches!(line.elevation_matrix(usize::MAX), Err(Error::DegreeTooHigh { .. })));
}

#[test]
fn a_matrix_gives_up_its_arrays_and_may_have_any_number_of_columns() {
    let mut matrix = SparseMatrix::new(3);
    matrix.push_row([(0, 1.0), (2, 5.0)]).unwrap();
    let values = matrix.as_csr().2.as_ptr();
    let csr = matrix.into_csr().unwrap();
    assert_eq!((csr.row_offsets, csr.column_indices), (vec![0, 2], vec![0, 2]));
    assert_eq!(csr.values.as_ptr(), values);

    let mut vast = SparseMatrix::new(usize::MAX);
    vast.push_row([(usize::MAX - 1, 2.0)]).unwrap();
    assert_eq!((vast.get(0, usize::MAX - 1), vast.as_csr().1), (2.0, &[usize::MAX - 1][..]));
    assert!(matches!(vast.into_csr(), Err(Error::TooLarge { .. })));
}

#[test]
fn the_matrix_of_one_elevates_the_degree() {
    let line = [KnotVector::uniform(1, 1).unwrap()];
    let matrix =
        Spline::tensor(line.clone(), 1, [1.0, 1.0]).unwrap().product_matrix(&line).unwrap();
    assert_eq!(matrix.shape(), [3, 2]);
    assert_eq!(matrix.as_csr().2, [1.0, 0.0, 0.5, 0.5, 0.0, 1.0]);
}

#[test]
fn a_surface_product_takes_memory_like_its_output() {
    let basis = KnotVector::uniform(3, 200).unwrap();
    let f = Random::new(4).on(&[basis.clone(), basis], 1);
    let mut bytes = 0;
    let measured = allocation_counter::measure(|| {
        let square = spline_core::with_threads(std::num::NonZeroUsize::MIN, || f.multiply(&f));
        bytes = size_of_val(square.unwrap().coefficients());
    });
    // The outer product of the coefficients would be 2,600 times the output.
    assert!((measured.bytes_max as usize) < bytes * 3 / 2);
}
