//! The four products, and a plan, side by side on one thread.
//!
//! Run with `cargo bench -p spline-ops`. A case is `degree/spans x degree/spans`.

use std::num::NonZeroUsize;

use divan::{Bencher, black_box};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use spline_core::{KnotVector, Plan, Spline, with_threads};
use spline_ops::Method;

/// Naive Mørken is over its budget beyond the first five.
const CASES: [&str; 11] = [
    "1/1000 x 1/1000",
    "3/10 x 3/10",
    "3/1000 x 3/1000",
    "3/1000 x 3/1300",
    "8/4 x 8/4",
    "3/100000 x 3/100000",
    "8/1000 x 8/1000",
    "25/4 x 25/4",
    "50/4 x 50/4",
    "3/4 x 50/1",
    "3/4 x 30/1026",
];

fn main() {
    divan::main();
}

fn factors(case: &str) -> [Spline; 2] {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let numbers: Vec<usize> = case.split([' ', '/']).filter_map(|word| word.parse().ok()).collect();
    [0, 2].map(|i| {
        let basis = KnotVector::uniform(numbers[i], numbers[i + 1]).unwrap();
        let coefficients: Vec<f64> =
            (0..basis.dimension()).map(|_| rng.random_range(-1.0..1.0)).collect();
        Spline::tensor([basis], 1, coefficients).unwrap()
    })
}

fn time(bencher: Bencher, case: &str, method: Method) {
    let [f, g] = factors(case);
    with_threads(NonZeroUsize::MIN, || {
        bencher.bench_local(|| method.multiply(black_box(&f), &g).unwrap())
    });
}

#[divan::bench(args = CASES, min_time = 0.3, max_time = 1)]
fn direct(bencher: Bencher, case: &str) {
    time(bencher, case, Method::Direct);
}

#[divan::bench(args = CASES, min_time = 0.3, max_time = 1)]
fn planned(bencher: Bencher, case: &str) {
    let [f, g] = factors(case);
    let mut plan = Plan::new(f.bases(), g.bases()).unwrap();
    let mut output = vec![0.0; plan.output_len()];
    bencher.bench_local(|| {
        plan.apply(black_box(f.coefficients()), g.coefficients(), &mut output).unwrap()
    });
}

#[divan::bench(args = CASES, max_time = 1)]
fn improved(bencher: Bencher, case: &str) {
    time(bencher, case, Method::Improved);
}

#[divan::bench(args = &CASES[..5], max_time = 1)]
fn naive(bencher: Bencher, case: &str) {
    time(bencher, case, Method::Naive);
}

#[divan::bench(args = CASES, max_time = 1)]
fn collocation(bencher: Bencher, case: &str) {
    time(bencher, case, Method::Collocation);
}
