use approx::assert_relative_eq;
use rand::RngExt;

use super::*;
use crate::testing::{law, rng};

#[test]
fn named_laws_have_their_moments_and_spans() {
    for (name, variance, span) in [
        ("catalan", 0.5, 1),
        ("full-binary", 1.0, 2),
        ("motzkin", 2.0 / 3.0, 1),
        ("geometric", 2.0, 1),
        ("poisson", 1.0, 1),
        ("kary:2", 0.5, 1),
        ("kary:10000", 0.9999, 1),
        ("full:10000", 9999.0, 10000),
        ("uniform:10000", 2.0, 1),
        ("harmonic:10", 4.5, 1),
        ("harmonic:10000", 4999.5, 1),
    ] {
        let law = law(name);
        let mean: f64 = law.atoms().iter().map(|atom| atom.p * f64::from(atom.degree)).sum();
        assert_relative_eq!(mean, 1.0, max_relative = 1e-13);
        assert_relative_eq!(law.variance(), variance, max_relative = 1e-13);
        assert_eq!(law.span(), span, "{name}");
    }
}

#[test]
fn tilting_finds_the_critical_member_of_the_family() {
    for weights in [[1.0, 20.0, 100.0], [1e200, 2e100, 1.0]] {
        let tilted = Law::from_weights(&weights).unwrap();
        assert!(tilted.was_adjusted() && !law("pmf:1/4,1/2,1/4").was_adjusted());
        assert_relative_eq!(tilted.probability(0), 0.25, max_relative = 1e-12);
        assert_relative_eq!(tilted.probability(1), 0.5, max_relative = 1e-12);
    }
}

#[test]
fn spellings_of_one_law_share_an_identity() {
    assert_eq!(law(" Cayley ").name(), "poisson");
    assert_eq!(law("HARMONIC:010").identity(), law("harmonic:10").identity());
    assert_eq!(law("pmf:1/2, 0, .5").identity(), law("pmf:0.5,0,5e-1,0").identity());
    assert_ne!(law("pmf:1,1,1").identity(), law("pmf:1,2,1").identity());
}

#[test]
fn reachable_sizes_match_a_search() {
    let mut rng = rng(1);
    for _ in 0..200 {
        let mut weights = [0.0; 30];
        weights[0] = 1.0;
        (0..rng.random_range(1..4)).for_each(|_| weights[rng.random_range(2..30)] = 1.0);
        let law = Law::from_weights(&weights).unwrap();
        let mut is_sum = vec![true];
        for sum in 1..400 {
            is_sum.push((1..30.min(sum + 1)).any(|degree| weights[degree] > 0.0 && is_sum[sum - degree]));
        }
        for n in 1..300 {
            let next = (n..).find(|size| is_sum[size - 1]).unwrap();
            assert_eq!(law.next_size(n as u64).unwrap(), next as u64, "{law}");
        }
    }
}

#[test]
fn a_law_is_compared_and_stored_by_its_name() {
    let json = serde_json::to_string(&law("Cayley")).unwrap();
    assert_eq!((&*json, serde_json::from_str::<Law>(&json).unwrap()), ("\"poisson\"", law("poisson")));
    let of = |degrees: &[u32]| crate::Tree::from_degrees(degrees.to_vec()).unwrap().law();
    assert!(law("catalan") != law("kary:2") && of(&[2, 0, 0]) != of(&[3, 0, 0, 0]));
}

#[test]
fn a_tails_kernel_is_the_sum_over_its_degrees() {
    for name in [
        "power:2.01",
        "power:2.5",
        "power:3",
        "power:4",
        "power:7.3",
        "power:40",
        "stable:1.05",
        "stable:1.9",
    ] {
        let (law, lambda) = (law(name), 0.01);
        let sum: f64 = law
            .atoms_up_to(5000)
            .iter()
            .rev()
            .map(|atom| atom.p * libm::exp(-lambda * (f64::from(atom.degree) - 1.0)))
            .sum();
        assert_relative_eq!(sum, 1.0 + law.tail().unwrap().laplace(lambda), max_relative = 1e-14);
    }
    assert_relative_eq!(
        law("power:3").probability(1),
        6.0 / std::f64::consts::PI.powi(2),
        max_relative = 1e-15
    );
    assert_relative_eq!(
        law("power:30").tail().unwrap().laplace(1e-9),
        0.5e-18 * law("power:30").variance(),
        max_relative = 1e-12,
        epsilon = 0.0
    );
    assert!(law("Power: 5/2") == law("power:2.50") && law("power:3").variance().is_infinite());
}

#[test]
fn weights_by_degree_and_from_a_file_give_the_trees_of_the_plain_list() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("Weights.CSV");
    std::fs::write(&path, "\u{feff}degree,count\r\n9,1\r\n0,8\r\n").unwrap();
    let laws =
        Law::list(&format!("pmf:8,0,0,0,0,0,0,0,0,1,pmf:9=1, 0=8,pmf:@{},catalan", path.display())).unwrap();
    assert_eq!((laws.len(), laws[2].name(), laws[2].file()), (4, "pmf:0=8,9=1", Some(&*path)));
    assert!(laws[..3].iter().all(|law| law.identity() == laws[0].identity()));
    for (text, cause) in [
        ("pmf:0=1,2", "every weight"),
        ("pmf:0=1,2=1,2=3", "two weights"),
        ("pmf:@nowhere", "cannot be read"),
    ] {
        assert!(text.parse::<Law>().unwrap_err().to_string().contains(cause), "{text}");
    }
}

#[test]
fn long_names_are_short_for_people_and_still_differ() {
    let [one, other] =
        [1.0, 2.0].map(|last| Law::from_weights(&[&[9000.0][..], &[0.001; 2999], &[last]].concat()).unwrap());
    let [short, its] = [&one, &other].map(|law| format!("{law:#}"));
    assert!(short.starts_with("pmf:9000,0.001,…(3001:") && short.len() < 32 && short != its, "{short}");
    assert_eq!(one.to_string().parse::<Law>().unwrap(), one);
}
