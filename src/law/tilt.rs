//! Exponential tilting: pᵢ ∝ wᵢθⁱ. Every tree of n nodes gains the same factor θⁿ⁻¹, so the law of the
//! conditioned tree does not change.

use super::Atom;

/// Normalises `weights`, and tilts them unless their mean is 1 but for rounding. Says whether it did.
pub(super) fn to_critical(weights: &[(u32, f64)]) -> (Vec<Atom>, bool) {
    let total: f64 = weights.iter().rev().map(|&(_, weight)| weight).sum();
    let atom =
        |&(degree, w): &(u32, f64)| Atom { degree, p: w / total, ln_p: libm::log(w) - libm::log(total) };
    let atoms: Vec<Atom> = weights.iter().map(atom).collect();
    if drift(&atoms, 1.0).abs() < 1e-14 * atoms[0].p { (atoms, false) } else { (tilt(&atoms, 1.0), true) }
}

/// The tilt of `atoms` with the given `mean`, which lies strictly between their extreme degrees.
pub(crate) fn tilt(atoms: &[Atom], mean: f64) -> Vec<Atom> {
    // The mean grows with ln θ, and ratios of weights are below e^1400.
    let (mut low, mut high) = (-2048.0, 2048.0);
    for _ in 0..80 {
        let middle = 0.5 * (low + high);
        if drift(&tilted(atoms, middle), mean) < 0.0 { low = middle } else { high = middle }
    }
    tilted(atoms, high)
}

fn tilted(atoms: &[Atom], ln_theta: f64) -> Vec<Atom> {
    let ln_weight = |atom: &Atom| atom.ln_p + ln_theta * f64::from(atom.degree);
    let top = atoms.iter().map(ln_weight).fold(f64::NEG_INFINITY, f64::max);
    let ln_total = libm::log(atoms.iter().rev().map(|atom| libm::exp(ln_weight(atom) - top)).sum());
    let normalise = |atom: &Atom| {
        let ln_p = ln_weight(atom) - top - ln_total;
        Atom { degree: atom.degree, p: libm::exp(ln_p), ln_p }
    };
    atoms.iter().map(normalise).collect()
}

fn drift(atoms: &[Atom], mean: f64) -> f64 {
    atoms.iter().rev().map(|atom| atom.p * (f64::from(atom.degree) - mean)).sum()
}
