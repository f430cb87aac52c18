//! Plans and the matrix of g ↦ f·g.

use spline_core::{KnotVector, Plan, Result, Spline};

use crate::support::*;

type Planner = fn(&[KnotVector], &[KnotVector]) -> Result<Plan>;

const KINDS: [(Planner, Method, [usize; 2]); 6] = [
    (Plan::new, Spline::multiply, [1, 1]),
    (|f, g| Plan::with_components(f, g, [3, 1]), Spline::multiply, [3, 1]),
    (|f, g| Plan::with_components(f, g, [1, 2]), Spline::multiply, [1, 2]),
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
fn the_matrix_multiplies_as_the_product_does() {
    let mut random = Random::new(3);
    for ((planner, method, components), (first, second)) in
        KINDS.iter().flat_map(|k| DEGREES.map(|d| (k, d)))
    {
        let (f, g) = (random.spline(first, components[0]), random.spline(second, components[1]));
        let matrix = planner(f.bases(), g.bases()).unwrap().matrix(f.coefficients()).unwrap();
        // Both sides are sums of at most 24 terms whose absolute values add up to at most 2.
        let expected = method(&f, &g).unwrap();
        assert_close(
            &matrix.apply(g.coefficients()).unwrap(),
            expected.coefficients(),
            24.0 * f64::EPSILON,
        );
    }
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
