use approx::assert_relative_eq;
use rand::RngExt;
use statrs::distribution::{Discrete, Poisson};
use statrs::function::factorial::ln_factorial;

use super::poisson::{PoissonTable, ln_pmf};
use super::*;
use crate::Sampler;
use crate::testing::{LEVEL, chi_square, log_uniform, rng};

fn sparse(weights: &[(usize, f64)]) -> Law {
    let mut dense = vec![0.0; weights.iter().map(|&(degree, _)| degree + 1).max().unwrap()];
    weights.iter().for_each(|&(degree, weight)| dense[degree] = weight);
    Law::from_weights(&dense).unwrap()
}

/// Every solution of the two equations, with its weight.
fn solutions(law: &Law, n: u64) -> Vec<(Vec<Count>, f64)> {
    let mut partial = vec![(Vec::new(), n - 1, 0.0)];
    let with = |counts: &[Count], atom: &Atom, nodes: u64| {
        let count = (nodes > 0).then_some(Count { degree: atom.degree, nodes });
        (
            count.into_iter().chain(counts.iter().copied()).collect(),
            nodes as f64 * atom.ln_p - ln_factorial(nodes),
        )
    };
    for (at, atom) in law.atoms_up_to(n - 1).iter().enumerate().skip(1).rev() {
        let degree = u64::from(atom.degree);
        let extend = |(counts, left, ln): (Vec<Count>, u64, f64)| {
            (if at == 1 { left / degree } else { 0 }..=left / degree).map(move |nodes| {
                let (counts, more) = with(&counts, atom, nodes);
                (counts, left - nodes * degree, ln + more)
            })
        };
        partial = partial.into_iter().flat_map(extend).collect();
    }
    let finish = |(counts, _, ln): (Vec<Count>, u64, f64)| {
        let (all, more) =
            with(&counts, &law.atoms()[0], n - counts.iter().map(|count| count.nodes).sum::<u64>());
        (all, ln + more)
    };
    let all: Vec<_> = partial.into_iter().filter(|(_, left, _)| *left == 0).map(finish).collect();
    let top = all.iter().map(|(_, ln)| *ln).fold(f64::MIN, f64::max);
    all.into_iter().map(|(counts, ln)| (counts, (ln - top).exp())).collect()
}

fn race_test(drawn: &Law, claimed: &Law, n: u64) -> f64 {
    let (atoms, mut rng) = (usable(drawn, n), rng(1));
    chi_square(
        (0..1500).map(|_| race::sample(&atoms, n, &mut rng, &Progress::default()).unwrap()),
        &solutions(claimed, n),
    )
}

#[test]
fn the_race_has_the_law_of_all_solutions() {
    for (weights, n) in [
        (&[(0, 59.0), (30, 1.0), (31, 1.0)][..], 931),
        (&[(0, 90.0), (30, 1.0), (31, 1.0), (32, 1.0)], 251),
        (&[(0, 9.0), (2, 1.0), (3, 1.0), (201, 0.03)], 300),
        (&[(0, 6.0), (7, 1.0), (8, 1e-9), (9, 1e-17), (17, 1e-9)], 76),
        (&[(0, 1.0), (1, 1.0), (2, 1.0), (5, 0.2)], 30),
    ] {
        assert!(race_test(&sparse(weights), &sparse(weights), n) > LEVEL, "{weights:?}");
    }
    let law = |weight| sparse(&[(0, 90.0), (30, 1.0), (31, weight), (32, 1.0)]);
    assert!(race_test(&law(1.2), &law(1.0), 251) < LEVEL);
}

#[test]
fn the_race_keeps_its_digits_at_the_largest_size() {
    // The children are 2 modulo 3: one node of degree 2, or two of degree 4.
    let (law, n) = (sparse(&[(0, 2.0), (2, 3e-44), (3, 1.0), (4, 2e-29)]), 999_999_999_999_999);
    let mean = |degree| n as f64 * law.probability(degree);
    let (atoms, mut rng) = (usable(&law, n), rng(2));
    let rare =
        (0..1500).map(|_| race::sample(&atoms, n, &mut rng, &Progress::default()).unwrap()[1].degree == 2);
    assert!(chi_square(rare, &[(true, mean(2)), (false, mean(4).powi(2) / 2.0)]) > LEVEL);
}

fn assert_solves(counts: impl Iterator<Item = (u32, u64)>, n: u64) {
    let sums =
        counts.fold((0, 0), |sums, (degree, nodes)| (sums.0 + nodes, sums.1 + nodes * u64::from(degree)));
    assert_eq!(sums, (n, n - 1));
}

#[test]
fn sizes_that_force_unlikely_counts_are_sampled() {
    for (degree, n) in [(30, 901), (30, 1022), (100, 10_000)] {
        let law = sparse(&[(0, 2.0 * degree as f64 - 1.0), (degree, 1.0), (degree + 1, 1.0)]);
        assert_solves(Sampler::new(&law, n, 1).unwrap().tree(0).unwrap().profile(), n);
    }
}

#[test]
fn the_race_solves_clusters_hubs_and_rare_degrees() {
    let mut rng = rng(3);
    for _ in 0..100 {
        let mut weights = vec![(0, 1.0)];
        for _ in 0..rng.random_range(1..4) {
            let (first, rarity) = (1 + log_uniform(&mut rng, 16_000), rng.random_range(-40..30).max(0));
            let (len, gap) = (log_uniform(&mut rng, 12), log_uniform(&mut rng, 6));
            weights.extend(
                (0..len).map(|k| ((first + k * gap) as usize, 10f64.powi(-rarity) / (first * len) as f64)),
            );
        }
        let law = sparse(&weights);
        let n = law.next_size(1 + log_uniform(&mut rng, 100_000_000_000_000)).unwrap();
        let counts = race::sample(&usable(&law, n), n, &mut rng, &Progress::default()).unwrap();
        assert_solves(counts.iter().map(|count| (count.degree, count.nodes)), n);
    }
}

#[test]
fn poisson_samplers_are_poisson() {
    let mut rng = rng(9);
    for (mean, least) in [(0.01, 0), (0.5, 1), (11.0, 0), (4000.0, 0)] {
        let (table, exact) = (PoissonTable::new(mean, least), Poisson::new(mean).unwrap());
        let cells: Vec<_> = (least..5000).map(|k| (k, exact.pmf(k))).collect();
        assert!(chi_square((0..500_000).map(|_| table.sample(&mut rng)), &cells) > LEVEL, "{mean}");
    }
    for mean in [12.0, 40.5, 4096.0] {
        let (large, exact) = (rand_distr::Poisson::new(mean).unwrap(), Poisson::new(mean).unwrap());
        let cells: Vec<_> = (0..5000).map(|k| (k, exact.pmf(k))).collect();
        assert!(
            chi_square((0..2_000_000).map(|_| rng.sample::<f64, _>(large) as u64), &cells) > LEVEL,
            "{mean}"
        );
    }
}

#[test]
fn poisson_log_probabilities_keep_their_digits() {
    for (k, mean) in [(0, 2.5), (5, 2.5), (31, 40.0), (32, 40.0), (100, 97.5), (1000, 20.0)] {
        assert_relative_eq!(ln_pmf(k, mean), Poisson::new(mean).unwrap().ln_pmf(k), max_relative = 1e-12);
    }
    // Three standard deviations out at 10¹⁴, the normal limit is good to 10⁻⁶.
    let drop = ln_pmf(100_000_030_000_000, 1e14) - ln_pmf(100_000_000_000_000, 1e14);
    assert_relative_eq!(drop, -4.5, epsilon = 1e-6);
}

fn by_bands(name: &str, n: u64, trees: usize) -> Vec<Vec<Count>> {
    let (law, mut rng) = (crate::testing::law(name), rng(4));
    let bands = Bands::new(&law, law.tail().unwrap(), n).unwrap();
    (0..trees).map(|_| bands.sample(&mut rng, &Progress::default()).unwrap()).collect()
}

#[test]
fn bands_have_the_law_of_all_solutions() {
    let test = |drawn, claimed| {
        chi_square(by_bands(drawn, 15, 10_000).into_iter(), &solutions(&crate::testing::law(claimed), 15))
    };
    assert!(test("power:2.5", "power:2.5") > LEVEL && test("stable:1.5", "stable:1.5") > LEVEL);
    assert!(test("power:2.5", "power:2.7") < LEVEL);
}

#[test]
fn thinned_bands_give_hubs_as_often_as_listed_degrees_do() {
    // The largest degree, in steps of 64, of trees with hubs well above the first thinned degree.
    let (n, step) = (2000, |counts: &Vec<Count>| counts[counts.len() - 1].degree / 64);
    for name in ["power:2.3", "stable:1.3"] {
        let (listed, mut rng) = (CountSampler::new(&crate::testing::law(name), n).unwrap(), rng(5));
        let mut cells = Vec::from_iter((0..32).map(|cell| (cell, 0.0)));
        (0..8000).for_each(|_| {
            cells[step(&listed.sample(&mut rng, &Progress::default()).unwrap()) as usize].1 += 1.0
        });
        assert!(cells[4..].iter().map(|cell| cell.1).sum::<f64>() > 1000.0, "{cells:?}");
        assert!(chi_square(by_bands(name, n, 500).iter().map(step), &cells) > LEVEL, "{name}");
    }
}

#[test]
fn a_heavy_tail_is_refused_beyond_its_limits() {
    for (name, n, cause) in [("power:2.5", 1e15, "can have at most"), ("power:2.00001", 1e8, "random draws")]
    {
        let error = Sampler::new(&crate::testing::law(name), n as u64, 1).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
