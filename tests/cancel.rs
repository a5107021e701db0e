//! Each long call stops when it is cancelled. Left alone, these would take from minutes to weeks.

use std::time::Duration;

use gwalk::formats::{Format, Reader, write_with_progress};
use gwalk::study::{Advisor, Policy, Schedule, Sweep, Trees, Validator};
use gwalk::theory::{self, Method};
use gwalk::{Error, Law, Progress, Result, Rule, Sampler, Tree};

const HUGE: u64 = 100_000_000_000;

fn law(name: &str) -> Law {
    name.parse().unwrap()
}

fn trees() -> Trees {
    Trees::sampled(&[law("poisson")], &[HUGE], 1, 0..9).unwrap()
}

fn tree() -> Tree {
    Sampler::new(&law("poisson"), 100 * HUGE, 1).unwrap().tree(0).unwrap()
}

fn validator(progress: &Progress) -> Validator {
    let mut validator = Validator::new(&law("poisson"), 1);
    (validator.sizes, validator.replicates) = (vec![100 * HUGE], Some(1_000_000));
    validator.progress = progress.clone();
    validator
}

/// Cancels `call` once it has reported some progress.
fn stops<T>(call: impl FnOnce(&Progress) -> Result<T>) {
    let progress = Progress::default();
    let watched = progress.clone();
    std::thread::spawn(move || {
        while watched.fraction() == 0.0 {
            std::thread::sleep(Duration::from_millis(1));
        }
        watched.cancel();
    });
    assert!(matches!(call(&progress), Err(Error::Cancelled)));
}

#[test]
fn studies_stop() {
    stops(|progress| Sweep::new(trees(), &[50])?.with_progress(progress).rows());
    stops(|progress| trees().stats(progress, |_| Ok(())));
    stops(|progress| trees().stats_summary(progress, |_| Ok(())));
    stops(|progress| {
        Schedule::new(trees(), &[50], &[4], Policy::new(1))?.with_progress(progress).for_each(|_| Ok(()))
    });
    stops(|progress| Advisor::new(trees(), &[4], Policy::new(1))?.with_progress(progress).advise());
}

#[test]
fn passes_over_a_tree_stop() {
    stops(|progress| tree().restarts_with_progress(&[50], Rule::Paper, progress));
    stops(|progress| Reader::new().with_progress(progress).read(std::io::repeat(b'(')));
    stops(|progress| tree().envelope(9, progress));
    stops(|progress| tree().for_each_degrees(progress, |_| Ok(())));
    stops(|progress| write_with_progress(&tree(), Format::Newick, std::io::sink(), progress));
}

#[test]
fn validations_stop() {
    stops(|progress| validator(progress).lemma1());
    stops(|progress| validator(progress).lemma2());
    stops(|progress| validator(progress).theorem1());
    stops(|progress| validator(progress).excursion());
}

#[test]
fn theory_stops() {
    stops(|progress| theory::mu_table(&law("catalan"), &[3_000_000], Method::Dp, progress));
    stops(|progress| theory::mu_table(&law("harmonic:300"), &[1_000_000; 9999], Method::Auto, progress));
    stops(|progress| theory::sizes(&law("catalan"), theory::MAX_SIZES, progress).map(drop));
}
