//! Products by tables: curves with many components, surfaces and volumes.

use super::*;
use crate::kernel::table::{PLANNED_CONSTANTS, Table};
use crate::kernel::tensor::HELD_CONSTANTS;
use crate::kernel::{Pairing, components};

/// The fewest components for which curves on these knots take the table.
fn first_by_table(f: &[KnotVector], g: &[KnotVector]) -> usize {
    let pays = |&n: &usize| components::pays([&f[0], &g[0]], Pairing::dot(n, n).unwrap()).unwrap();
    (1..1000).find(pays).unwrap()
}

/// The most spans of a uniform direction whose table has at most so many constants.
fn spans_within(degree: usize, constants: usize) -> usize {
    let fits = |&spans: &usize| {
        let basis = KnotVector::uniform(degree, spans).unwrap();
        let table = Table::new([&basis, &basis], &basis.product(&basis).unwrap()).unwrap();
        table.len() * table.block_len() <= constants
    };
    (1..).take_while(fits).last().unwrap()
}

#[test]
fn components_around_the_first_use_of_the_table() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for sizes in [[(3, 14), (3, 9)], [(1, 5), (0, 30)], [(17, 6), (2, 2)], [(7, 2), (8, 3)]] {
        let [f, g] = sizes.map(|size| space(rng, &[size]));
        for g in [&g, &f] {
            let first = first_by_table(&f, g);
            for n in [first - 1, first, first.next_multiple_of(8), first + 9] {
                check_tensor(&on(rng, &f, n), &on(rng, g, n), Rule::Componentwise, 23);
                check_tensor(&on(rng, &f, n), &on(rng, g, n), Rule::Dot, 5);
            }
            check_tensor(&on(rng, &f, 1), &on(rng, g, first), Rule::Componentwise, 23);
            check_tensor(&on(rng, &f, first), &on(rng, g, 1), Rule::Componentwise, 23);
        }
    }
}

#[test]
fn fewer_components_than_lanes_on_very_unequal_degrees() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    let [f, g] = [(4, 1), (56, 16)].map(|(p, spans)| [KnotVector::uniform(p, spans).unwrap()]);
    let first = first_by_table(&f, &g);
    assert!(first <= 6, "the cross product in space has six terms, and this takes {first}");
    check_tensor(&on(rng, &f, 7), &on(rng, &g, 7), Rule::Componentwise, 331);
    check_tensor(&on(rng, &g, 3), &on(rng, &f, 3), Rule::Cross, 151);
}

#[test]
fn small_coefficients_stay_accurate_beside_large_ones_on_graded_knots() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    let breakpoints = [0.0, 1e-14, 1e-7, 0.3, 0.1 + 0.2, 1.0];
    let unclamped = (0..12).map(|i| f64::from(i - 4) / 3.0).collect::<Vec<_>>();
    let graded = KnotVector::open(5, &breakpoints, 1).unwrap();
    let other = KnotVector::new(4, unclamped).unwrap();
    let mut spiky = |bases: &[KnotVector], components| {
        let model = on(rng, bases, components);
        let powers = model.coefficients().iter().map(|c| 1e20f64.powf(*c));
        Spline::tensor(bases, components, powers.collect::<Vec<_>>()).unwrap()
    };
    let [f, g] = [[graded.clone(), other.clone()], [other, graded]];
    check_tensor(&spiky(&f, 1), &spiky(&g, 1), Rule::Componentwise, 3);
    let n = first_by_table(&f, &g);
    check_tensor(&spiky(&f[..1], n), &spiky(&g[..1], n), Rule::Componentwise, 7);
}

#[test]
fn products_of_surfaces_and_volumes() {
    let rng = &mut ChaCha8Rng::seed_from_u64(4);
    let sizes: [[&[(usize, usize)]; 2]; 4] = [
        [&[(2, 3), (3, 2)], &[(3, 2), (1, 4)]],
        [&[(0, 2), (4, 5)], &[(2, 1), (0, 3)]],
        [&[(2, 2), (1, 3), (2, 2)], &[(1, 2), (2, 1), (1, 2)]],
        [&[(1, 1), (0, 2), (1, 2), (1, 1)], &[(1, 1), (1, 1), (1, 2), (0, 2)]],
    ];
    for sizes in sizes {
        let [f, g] = sizes.map(|sizes| space(rng, sizes));
        check_rules(rng, &f, &g, 7);
        check_rules(rng, &f, &f, 7);
    }
}

#[test]
fn a_surface_that_is_large_enough_for_threads() {
    let rng = &mut ChaCha8Rng::seed_from_u64(5);
    let [f, g] = [2, 3].map(|degree| space(rng, &[(degree, 130), (degree, 140)]));
    check_tensor(&on(rng, &f, 1), &on(rng, &g, 1), Rule::Componentwise, 20_011);
}

#[test]
fn surfaces_of_high_degree() {
    let rng = &mut ChaCha8Rng::seed_from_u64(6);
    for (degree, spans) in [(8, 8), (20, 2)] {
        let bases = vec![KnotVector::uniform(degree, spans).unwrap(); 2];
        // Without cancellation the bound is on the relative error.
        let [f, g] = [(); 2].map(|()| on(rng, &bases, 1).translate(&[1.0]).unwrap());
        check_tensor(&f, &g, Rule::Componentwise, 1307);
    }
}

#[test]
fn each_direction_can_lead() {
    let rng = &mut ChaCha8Rng::seed_from_u64(7);
    // The square of a line has 3 coefficients, and that of 5 or 6 hats' spans has 11 or 13.
    for spans in [&[1, 5][..], &[1, 6], &[1, 6, 1], &[1, 1, 6], &[1, 70]] {
        let bases: Vec<_> = spans.iter().map(|&n| KnotVector::uniform(1, n).unwrap()).collect();
        check_rules(rng, &bases, &bases, 2);
    }
    // Enough for threads, which then write parts of every line.
    let bases = [(1, 20), (2, 12_000)].map(|(p, spans)| KnotVector::uniform(p, spans).unwrap());
    check_tensor(&on(rng, &bases, 1), &on(rng, &bases, 1), Rule::Componentwise, 100_003);
}

#[test]
fn tables_that_are_held_and_that_are_made_in_parts() {
    let rng = &mut ChaCha8Rng::seed_from_u64(8);
    for constants in [HELD_CONSTANTS, PLANNED_CONSTANTS] {
        let most = spans_within(3, constants);
        for spans in [most, most + 1] {
            let bases = [(3, spans), (1, 2)].map(|(p, n)| KnotVector::uniform(p, n).unwrap());
            check_tensor(&on(rng, &bases, 2), &on(rng, &bases, 2), Rule::Cross, 97);
            let (long, n) = (&bases[..1], first_by_table(&bases, &bases));
            check_tensor(&on(rng, long, n), &on(rng, long, n), Rule::Componentwise, 997);
        }
    }
}

#[test]
fn constants_multiply_to_constants() {
    let rng = &mut ChaCha8Rng::seed_from_u64(9);
    for (sizes, components) in [(&[(5, 7)][..], 1), (&[(5, 7)], 200), (&[(4, 3), (6, 5)], 3)] {
        let values: Vec<f64> = (1..=components).map(|c| 0.1 * c as f64).collect();
        let [f, g] = [space(rng, sizes), space(rng, sizes)].map(|bases| {
            on(rng, &bases, components).scale(0.0).unwrap().translate(&values).unwrap()
        });
        let h = agreed_product(&f, &g, Rule::Componentwise);
        let squares: Vec<f64> = values.iter().map(|x| x * x).collect();
        assert!(h.coefficients().chunks(components).all(|point| point == squares));
    }
}
