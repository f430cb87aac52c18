//! The direct kernel.

use super::*;
use crate::kernel::cost::Cost;
use crate::kernel::univariate::UnivariatePlan;
use crate::kernel::univariate::chunk::CHUNK_KNOTS;
use crate::knots::product::ProductSpace;
use crate::threads::WORK_PER_THREAD;

#[test]
fn degrees_around_the_unrolled_ones() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for (p1, p2) in (0..=7).flat_map(|p1| (0..=7).map(move |p2| (p1, p2))) {
        check(&random(rng, p1, 4, 2), &random(rng, p2, 7, 2), 1);
    }
}

#[test]
fn batches_that_are_partly_full_consecutive_or_scattered() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for spans in [1, 2, 7, 8, 9, 10, 16, 17, 18] {
        let f = random(rng, 3, spans, 1);
        check(&f, &on(rng, f.bases(), 1), 1);
        check(&f, &random(rng, 3, spans, 4), 1);
    }
}

#[test]
fn windows_with_one_two_and_many_breakpoints_inside() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    for (p1, p2) in [(5, 8), (4, 11), (3, 14), (2, 16), (0, 12), (5, 20)] {
        check(&random(rng, p1, 2, 1), &random(rng, p2, 12, 1), 1);
        check(&random(rng, p1, 3, 2), &random(rng, p2, 24, 4), 3);
    }
}

#[test]
fn sizes_around_a_chunk() {
    let rng = &mut ChaCha8Rng::seed_from_u64(4);
    for spans in [CHUNK_KNOTS - 1, CHUNK_KNOTS, CHUNK_KNOTS + 1] {
        check(&random(rng, 1, 3, 2), &random(rng, 4, spans, 1), 1);
    }
    check(&random(rng, 1, 3000, 2), &random(rng, 0, 5000, 1), 1);
    check(&random(rng, 2, 2000, 3), &random(rng, 2, 2500, 3), 1);
}

#[test]
fn sizes_around_the_first_use_of_threads() {
    let rng = &mut ChaCha8Rng::seed_from_u64(5);
    let threaded = |spans: usize| {
        let basis = KnotVector::uniform(6, spans).unwrap();
        Cost::new(&ProductSpace::new(&basis, &basis).unwrap(), false).direct(1)
            >= 2.0 * WORK_PER_THREAD
    };
    let first = (1..40_000).collect::<Vec<_>>().partition_point(|&spans| !threaded(spans)) + 1;
    assert!(threaded(first) && !threaded(first - 1));
    for spans in [first - 1, first] {
        check(&random(rng, 6, spans, 1), &random(rng, 6, spans, 1), 997);
    }
}

#[test]
fn plans_that_keep_their_weights_and_that_have_too_many() {
    let rng = &mut ChaCha8Rng::seed_from_u64(6);
    for (spans, keeps) in [(5000, true), (20_000, false)] {
        let (f, g) = (random(rng, 1, 2, 1), random(rng, 24, spans, 1));
        assert_eq!(
            UnivariatePlan::new(&f.bases()[0], &g.bases()[0]).unwrap().keeps_weights(),
            keeps
        );
        check(&f, &g, 4001);
    }
}

#[test]
fn vector_products_of_curves() {
    let rng = &mut ChaCha8Rng::seed_from_u64(7);
    for sizes in [[(3, 11), (3, 9)], [(5, 2), (1, 4)], [(0, 3), (2, 3)], [(2, 2), (9, 8)]] {
        let [f, g] = sizes.map(|size| space(rng, &[size]));
        check_rules(rng, &f, &g, 1);
        check_rules(rng, &f, &f, 1);
    }
}

#[test]
fn the_unrolled_steps_have_the_bits_of_the_general_ones() {
    let rng = &mut ChaCha8Rng::seed_from_u64(8);
    for (p1, p2) in (0..=4).flat_map(|p1| (0..=4).map(move |p2| (p1, p2))) {
        // A scalar takes the unrolled steps. On so few spans, components share out the spare lanes,
        // which only the general steps do.
        let [f, g] = [(p1, 2), (p2, 3)].map(|size| space(rng, &[size]));
        let (f, g) = (on(rng, &f, 2), on(rng, &g, 2));
        for c in 0..2 {
            let alone = f.component(c).unwrap().multiply(&g.component(c).unwrap()).unwrap();
            let among = f.multiply(&g).unwrap().component(c).unwrap();
            assert_eq!(bits(among.coefficients()), bits(alone.coefficients()));
        }
    }
}
