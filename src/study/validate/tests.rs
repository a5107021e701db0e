use super::*;
use crate::testing::{LEVEL, law};

/// Runs the four claims, on a smaller scale than by default.
fn verdicts(validator: &Validator) -> [Option<bool>; 4] {
    let with = |sizes: &[u64], replicates| Validator {
        sizes: sizes.to_vec(),
        replicates: Some(replicates),
        ..validator.clone()
    };
    [
        Some(with(&[], 50_000).lemma1().unwrap().holds),
        validator.claimed_sigma.is_none().then(|| with(&[10_000, 100_000], 100).lemma2().unwrap().holds),
        Some(with(&[10_000, 100_000, 1_000_000], 400).theorem1().unwrap().holds),
        Some(with(&[5000, 50_000], 1000).excursion().unwrap().holds),
    ]
}

fn validator(name: &str) -> Validator {
    Validator { level: LEVEL, ..Validator::new(&law(name), 1) }
}

#[test]
fn the_claims_hold_for_plain_periodic_and_high_variance_laws() {
    for name in ["catalan", "full:3", "harmonic:40"] {
        assert_eq!(verdicts(&validator(name)), [Some(true); 4], "{name}");
    }
}

#[test]
fn each_claim_fails_for_the_wrong_law() {
    let wrong = Validator { claimed_law: Some(law("catalan")), ..validator("motzkin") };
    assert_eq!(verdicts(&wrong), [Some(false); 4]);
}

#[test]
fn each_claim_that_involves_sigma_fails_for_the_wrong_one() {
    let wrong = Validator { claimed_sigma: Some(1.2), ..validator("poisson") };
    assert_eq!(verdicts(&wrong), [Some(false), None, Some(false), Some(false)]);
}

#[test]
fn a_wrong_law_of_the_right_variance_fails_where_more_than_sigma_matters() {
    let wrong = Validator { claimed_law: Some(law("harmonic:3")), ..validator("poisson") };
    assert_eq!(verdicts(&wrong), [Some(false), Some(false), Some(false), Some(true)]);
}

#[test]
fn the_thresholds_are_the_last_crossings() {
    let verdict = Validator { replicates: Some(1), ..validator("catalan") }.lemma1().unwrap();
    let from = verdict.checks.iter().find(|check| check.check.ends_with("within 1%")).unwrap().value as u64;
    let error = |b| {
        crate::theory::asymptotics::mu(&law("catalan"), b) / crate::theory::mu(&law("catalan"), b).unwrap()
            - 1.0
    };
    assert!(error(from - 1) > 0.01 && (from..from + 500).all(|b| error(b) <= 0.01));
}

/// The table in docs/validation.md. The level is high so that failures can be counted, and the trees are
/// small so that the allowances for finite size are what is tried.
#[test]
#[ignore = "a measurement over 4,000 validations"]
fn a_right_engine_fails_no_more_often_than_the_level() {
    for name in ["catalan", "poisson", "full:5", "harmonic:40", "pmf:1,20,1"] {
        let mut failures = [0; 4];
        for seed in 0..200 {
            let with = |sizes: &[u64], replicates| Validator {
                level: 0.05,
                sizes: sizes.to_vec(),
                replicates: Some(replicates),
                ..Validator::new(&law(name), seed)
            };
            let holds = [
                with(&[], 100_000).lemma1().unwrap().holds,
                with(&[10_000, 100_000], 200).lemma2().unwrap().holds,
                with(&[10_000, 100_000], 400).theorem1().unwrap().holds,
                with(&[3000, 30_000], 1000).excursion().unwrap().holds,
            ];
            failures.iter_mut().zip(holds).for_each(|(failures, holds)| *failures += u32::from(!holds));
        }
        println!("{name}: {failures:?} of 200");
        // At exactly the level, more than 22 has a probability of 2e-4.
        assert!(failures.iter().all(|&failures| failures <= 22));
    }
}

#[test]
fn a_nan_anywhere_fails_its_check() {
    let (nan, what, uniform) = (f64::NAN, String::new, |x: f64| x.clamp(0.0, 1.0));
    for check in [
        Check::normal(what(), nan, 0.0, 1.0, 0.0),
        Check::normal(what(), 0.0, nan, 1.0, 0.0),
        Check::normal(what(), 0.0, 0.0, nan, 0.0),
        Check::normal(what(), 0.0, 0.0, 1.0, nan),
        Check::distribution(what(), &[0.5, nan], uniform, 0.0),
        Check::distribution(what(), &[0.5], uniform, nan),
        Check::test(what(), 0.0, 0.0, nan),
    ] {
        let sound = Check::normal(what(), 0.0, 0.0, 1.0, 0.0);
        assert!(!validator("catalan").verdict::<()>("It", Vec::new(), vec![sound, check], "").unwrap().holds);
    }
}

#[test]
fn the_exact_moments_reject_a_nearby_law_that_the_limit_forgives() {
    let verdict = |claimed: &str| {
        let (sizes, budgets, claimed_law) = (vec![200, 3000], vec![100], Some(law(claimed)));
        Validator { sizes, budgets, claimed_law, replicates: Some(20_000), ..validator("motzkin") }
            .theorem1()
            .unwrap()
    };
    let (right, wrong) = (verdict("motzkin"), verdict("pmf:1,1.04,1"));
    let of_the_limit = Vec::from_iter(wrong.checks.iter().filter(|check| !check.check.contains("of R_n at")));
    assert!(right.holds && !wrong.holds, "{}", wrong.sentence);
    assert!(
        of_the_limit.len() == 3 && of_the_limit.iter().all(|check| check.p_value > Some(0.05)),
        "{of_the_limit:?}"
    );
}

#[test]
fn heavy_tails_are_checked_refused_or_left_undecided() {
    let lemma1 = |name: &str, claimed: &str| {
        Validator { replicates: Some(20_000), claimed_law: Some(law(claimed)), ..validator(name) }
            .lemma1()
            .unwrap()
    };
    for name in ["power:2.5", "stable:1.5", "power:3.5"] {
        let verdict = lemma1(name, name);
        assert!(verdict.holds && !verdict.sentence.contains("cannot decide"), "{}", verdict.sentence);
    }
    assert!(
        !lemma1("power:2.5", "power:2.52").holds
            && lemma1("power:3", "power:3").sentence.contains("cannot decide")
    );
    let heavy = Validator { sizes: vec![200, 40_000], replicates: Some(300), ..validator("power:2.5") };
    assert!(
        heavy.theorem1().unwrap().holds
            && heavy.excursion().unwrap_err().to_string().contains("finite variance")
    );
    assert!(!Validator { claimed_law: Some(law("power:2.52")), ..heavy }.theorem1().unwrap().holds);
}
