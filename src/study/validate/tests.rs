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
        Check::test(what(), 0.0, 0.0, |_| nan),
    ] {
        let sound = Check::normal(what(), 0.0, 0.0, 1.0, 0.0);
        let mut findings = Findings::default();
        findings.checks = vec![sound, check];
        assert!(validator("catalan").verdict::<()>("It", Vec::new(), findings).sentence.contains("FAILS"));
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
    let of_the_limit = Vec::from_iter(wrong.checks.iter().filter(|check| !check.check.contains("of R_n")));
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

/// Whether it holds, unless it is undecided; and the sentence.
fn outcome(claim: &str, validator: &Validator) -> (Option<bool>, String) {
    fn of<Row>(verdict: Verdict<Row>) -> (Option<bool>, String) {
        assert_eq!(verdict.sentence.contains("cannot decide"), !verdict.decided);
        assert!(verdict.decided || !verdict.holds);
        (verdict.decided.then_some(verdict.holds), verdict.sentence)
    }
    match claim {
        "lemma1" => of(validator.lemma1().unwrap()),
        "lemma2" => of(validator.lemma2().unwrap()),
        "theorem1" => of(validator.theorem1().unwrap()),
        _ => of(validator.excursion().unwrap()),
    }
}

fn sized(name: &str, n: u64, replicates: u64) -> Validator {
    Validator { sizes: vec![n], replicates: Some(replicates), ..validator(name) }
}

#[test]
fn where_no_check_could_fail_the_verdict_says_what_would_let_it() {
    let at_100 = |n, replicates| Validator { budgets: vec![100], ..sized("poisson", n, replicates) };
    let sigma = |sigma, validator| Validator { claimed_sigma: Some(sigma), ..validator };
    let against = |name, validator| Validator { claimed_law: Some(law(name)), ..validator };
    for (claim, validator, cure) in [
        ("theorem1", sigma(100.0, at_100(1000, 30)), "n ≥ 2576"),
        ("theorem1", sigma(1.0, at_100(10_000, 30)), "take 400"),
        ("theorem1", at_100(200, 400), "Checked: the exact mean at b = 100"),
        (
            "theorem1",
            Validator { budgets: vec![2], ..against("geometric", sized("full-binary", 999, 30)) },
            "larger b",
        ),
        ("excursion", sized("power:40", 1000, 100), "nodes or more"),
        ("excursion", sigma(5.0, sized("pmf:1,1e6,1", 1000, 100)), "nodes or more"),
        ("excursion", sized("full:100", 100, 3000), "of 3631 nodes"),
        ("lemma2", against("geometric", sized("full-binary", 700, 200)), "n ≥ 1200"),
        ("lemma2", against("pmf:4,3,2,1", sized("pmf:8,6,5,0,1", 800, 200)), "predicts the same"),
        ("lemma1", Validator { replicates: Some(100), ..validator("power:3") }, "too slowly"),
    ] {
        let (holds, sentence) = outcome(claim, &validator);
        assert!(holds.is_none() && sentence.contains(cure), "{sentence}");
    }
    assert_eq!(outcome("theorem1", &sigma(1e-4, at_100(10_000, 30))).0, Some(false));
    assert_eq!(outcome("theorem1", &at_100(2576, 400)).0, Some(true));
    assert_eq!(outcome("excursion", &sized("full:100", 3631, 100)).0, Some(true));
}

#[test]
fn a_budget_without_restarts_is_no_evidence() {
    let validator = Validator { budgets: vec![100, 1_000_000], ..sized("poisson", 10_000, 400) };
    let (holds, sentence) = outcome("theorem1", &validator);
    assert!(holds == Some(true) && !sentence.contains("100.0000%"), "{sentence}");
    assert!(sentence.contains("Not checked: the limit 1/μ_b at b = 1000000;"), "{sentence}");
}

/// From trees that are far too small for their law to ones that show the limit.
#[test]
fn a_true_claim_never_fails_and_one_that_is_off_by_half_never_holds() {
    // Each law, with one whose P{N = 2} and μ_b are both off by about half or more.
    let laws = [
        ("catalan", "harmonic:10"),
        ("poisson", "full:5"),
        ("full:30", "full:10"),
        ("harmonic:40", "geometric"),
        ("pmf:1,200,1", "pmf:1,80,1"),
    ];
    let mut held = std::collections::BTreeSet::new();
    for (name, other) in laws {
        for (n, replicates) in [(100, 30), (100, 300), (2000, 30), (2000, 300), (20_000, 100)] {
            let right = Validator { budgets: vec![40], ..sized(name, n, replicates) };
            let sigma =
                |factor: f64| Validator { claimed_sigma: Some(factor * right.law.sigma()), ..right.clone() };
            let against = Validator { claimed_law: Some(law(other)), ..right.clone() };
            for claim in ["lemma2", "theorem1", "excursion"] {
                let (holds, sentence) = outcome(claim, &right);
                assert_ne!(holds, Some(false), "{sentence}");
                held.extend(holds.map(|_| (name, claim)));
                let sigmas = [0.5, 1.5].map(sigma).into_iter().filter(|_| claim != "lemma2");
                for wrong in sigmas.chain([against.clone()]) {
                    let (holds, sentence) = outcome(claim, &wrong);
                    assert_ne!(holds, Some(true), "{wrong:?}: {sentence}");
                }
            }
        }
        let off = Validator { claimed_sigma: Some(1.5 * law(name).sigma()), ..sized(name, 1, 1) };
        assert_eq!(outcome("lemma1", &off).0, Some(false));
    }
    assert!(held.len() >= 14, "only these were ever decided: {held:?}");
}

#[test]
fn a_verdict_on_the_normal_law_names_its_allowance() {
    let mut validator = Validator::new(&law("poisson"), 1);
    (validator.sizes, validator.budgets, validator.replicates) = (vec![25_000], vec![900], Some(2000));
    let sentence = validator.theorem1().unwrap().sentence;
    assert!(
        sentence.contains("the law may lie 0.44 standard deviations") && sentence.contains("hide a skewness"),
        "{sentence}"
    );
}

#[test]
fn at_half_the_size_the_exact_law_passes_and_the_normal_one_fails() {
    use statrs::distribution::{ContinuousCDF, Normal};

    let (poisson, n, progress) = (law("poisson"), 10_000, Progress::default());
    let sampler = Sampler::new(&poisson, n, 1).unwrap();
    let restarts = |replicate| {
        sampler.tree(replicate).unwrap().restarts(&[n / 2], crate::Rule::Paper).unwrap()[0] as f64
    };
    let counts = Vec::from_iter((0..2000).map(restarts));
    let exact = crate::theory::distribution(&poisson, n, n / 2, crate::Rule::Paper, &progress).unwrap();
    let right = Check::discrete(String::new(), &counts, &Vec::from_iter(exact.chances().unwrap()));
    assert!(right.p_value.unwrap() > 1e-3 && right.is_decisive(), "{right:?}");

    let moments = crate::theory::restarts(&poisson, n, n / 2, crate::Rule::Paper).unwrap();
    let normal = Normal::new(moments.mean, moments.sd.unwrap()).unwrap();
    let below = |count: u64| if count == 0 { 0.0 } else { normal.cdf(count as f64 - 0.5) };
    let rounded = Vec::from_iter((0..1000).map(|count| (count, below(count + 1) - below(count))));
    let wrong = Check::discrete(String::new(), &counts, &rounded);
    assert!(wrong.p_value.unwrap() < 1e-6, "{wrong:?}");
}
