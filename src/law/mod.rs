//! Offspring laws: names, tilting, moments and reachable sizes.
//!
//! All arithmetic here goes through `libm`, so a law has the same bits on every platform.

mod atom;
mod class;
mod listed;
mod named;
mod reach;
mod saved;
mod tail;
mod tilt;
mod zeta;

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub(crate) use atom::Atom;
pub(crate) use class::Class;
pub(crate) use reach::{Sums, gcd};
pub(crate) use tail::{SMOOTH, Tail};
pub(crate) use tilt::tilt;

use crate::limits::{self, MAX_DEGREE, MAX_SIZE};
use crate::{Error, Result};

/// Below this variance the theory's integrands underflow.
const MIN_VARIANCE: f64 = 1e-15;

/// A critical offspring law: mean 1 and a positive variance. Cloning is cheap.
///
/// It is parsed from a name, in any letter case: `catalan`, `full-binary`, `motzkin`, `geometric`
/// (`plane`), `poisson` (`cayley`), `kary:K`, `full:K`, `uniform:K`, `harmonic:D`, `power:α`, `stable:θ`
/// or `pmf:w0,w1,…`. Weights may also be given by degree, as in `pmf:0=999,1000=1`, or in a file, as in
/// `pmf:@weights.csv`. `power` and `stable` have no largest degree, and may have an infinite variance.
///
/// ```
/// let law: gwalk::Law = "pmf:7,0,0,1,0,1".parse()?;
/// assert!(law.was_adjusted());
/// assert_eq!(law.next_size(8)?, 9); // degrees 0, 3 and 5 cannot make 8 nodes
/// # Ok::<(), gwalk::Error>(())
/// ```
///
/// `bst`, `recursive`, `preferential` and `beta:β` name other *classes* of random trees. They are sampled and searched
/// like the rest, but have no offspring law and no theory.
///
/// The tails of `geometric`, `poisson`, `kary` and `uniform` end where a degree's weight falls below
/// 10⁻⁴⁰, which a tree of 10¹⁵ nodes would notice with a probability under 10⁻²⁴.
#[derive(Clone, Debug)]
pub struct Law(Arc<Inner>);

/// Aligned away from the `Arc`'s counter, which one thread changes for each row while others read the name.
#[derive(Clone, Debug)]
#[repr(align(128))]
struct Inner {
    name: String,
    identity: Vec<u64>,
    /// With a tail, only the first few.
    atoms: Vec<Atom>,
    tail: Option<Tail>,
    variance: f64,
    span: u32,
    adjusted: bool,
    file: Option<PathBuf>,
    /// A class has no atoms.
    class: Option<Arc<dyn Class>>,
}

impl Law {
    /// The laws in a list with commas. The weights of a `pmf:` stay together.
    ///
    /// ```
    /// let laws = gwalk::Law::list("catalan,pmf:1,0,1,harmonic:10")?;
    /// assert_eq!(Vec::from_iter(laws.iter().map(gwalk::Law::name)), ["catalan", "pmf:1,0,1", "harmonic:10"]);
    /// # Ok::<(), gwalk::Error>(())
    /// ```
    pub fn list(text: &str) -> Result<Vec<Self>> {
        let mut names = Vec::<String>::new();
        for part in text.split(',') {
            let is_word = part.trim().starts_with(char::is_alphabetic);
            let is_law = || part.contains(':') || part.trim().parse::<Self>().is_ok();
            match names.last_mut() {
                Some(last) if !is_word || last.to_lowercase().starts_with("pmf") && !is_law() => {
                    last.extend([",", part])
                }
                _ => names.push(part.trim_start().into()),
            }
        }
        names.iter().map(|name| name.parse()).collect()
    }

    /// The law with these weights on the degrees 0, 1, 2, …, normalised and tilted to mean 1.
    pub fn from_weights(weights: &[f64]) -> Result<Self> {
        let weights: Vec<String> = weights.iter().map(f64::to_string).collect();
        format!("pmf:{}", weights.join(",")).parse()
    }

    /// `weights` are positive and ordered by degree. `identity` is what keys the law's random streams.
    pub(crate) fn new(name: String, identity: Vec<u64>, weights: &[(u32, f64)]) -> Result<Self> {
        let fault = |cause: &str| Error::Law(format!("law {}: {cause}", crate::error::quoted(&name)));
        if weights.first().is_none_or(|&(degree, _)| degree != 0) {
            return Err(fault("a tree needs leaves; give degree 0 a positive weight"));
        }
        if weights.iter().all(|&(degree, _)| degree < 2) {
            return Err(fault("it only makes paths; give some degree above 1 a positive weight"));
        }
        let (atoms, tilted) = tilt::to_critical(weights);
        let variance = atoms.iter().map(|a| a.p * libm::pow(f64::from(a.degree) - 1.0, 2.0)).sum();
        if variance < MIN_VARIANCE {
            return Err(fault("its variance is below the limit of 1e-15; give degree 1 less weight"));
        }
        let total: f64 = weights.iter().map(|&(_, weight)| weight).sum();
        let adjusted = name.starts_with("pmf:") && (tilted || (total - 1.0).abs() > 1e-12);
        let span = atoms.iter().fold(0, |span, atom| gcd(span, atom.degree));
        Ok(Self(Arc::new(Inner {
            name,
            identity,
            atoms,
            tail: None,
            variance,
            span,
            adjusted,
            file: None,
            class: None,
        })))
    }

    fn of_class(name: String, class: Arc<dyn Class>) -> Self {
        let (identity, span, class) = (by_name(&name), class.span(), Some(class));
        Self(Arc::new(Inner {
            name,
            identity,
            atoms: Vec::new(),
            tail: None,
            variance: f64::NAN,
            span,
            adjusted: false,
            file: None,
            class,
        }))
    }

    fn with_tail(name: String, tail: Tail) -> Self {
        let identity = by_name(&name);
        let (atoms, variance) = (atoms_of(&tail, SMOOTH), tail.variance());
        Self(Arc::new(Inner {
            name,
            identity,
            atoms,
            tail: Some(tail),
            variance,
            span: 1,
            adjusted: false,
            file: None,
            class: None,
        }))
    }

    fn with_file(self, path: &Path) -> Self {
        Self(Arc::new(Inner { file: Some(path.into()), ..Arc::unwrap_or_clone(self.0) }))
    }

    /// The file that its weights were read from.
    #[doc(hidden)]
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The canonical name: lower case, with aliases resolved.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Whether it is an offspring law, and not a class such as `bst`. Only then does the [theory](crate::theory) apply.
    pub fn is_galton_watson(&self) -> bool {
        self.0.class.is_none()
    }

    pub(crate) fn class(&self) -> Option<&Arc<dyn Class>> {
        self.0.class.as_ref()
    }

    /// Refuses a class.
    pub(crate) fn check_galton_watson(&self) -> Result<()> {
        let cure = if self.name() == "beta:-1.5" {
            "full-binary has the same trees"
        } else {
            "a sweep measures its restarts"
        };
        let cause = "its nodes share out a given size, and have no offspring law. So μ_b and the paper's theorems do not apply";
        self.is_galton_watson()
            .then_some(())
            .ok_or_else(|| Error::Law(format!("{self} is no Galton-Watson law: {cause}; {cure}")))
    }

    /// The probability that a node has `degree` children. It is NaN for a class.
    pub fn probability(&self, degree: u32) -> f64 {
        if !self.is_galton_watson() {
            return f64::NAN;
        }
        if let Some(tail) = self.tail() {
            return tail.probability(degree);
        }
        self.atoms().binary_search_by_key(&degree, |atom| atom.degree).map_or(0.0, |i| self.atoms()[i].p)
    }

    /// σ², the variance. It is infinite for `stable:θ`, and for `power:α` up to α = 3, and NaN for a class.
    pub fn variance(&self) -> f64 {
        self.0.variance
    }

    /// The greatest common divisor d of the degrees. Every tree size is 1 modulo d.
    pub fn span(&self) -> u32 {
        self.0.span
    }

    /// The largest degree, or `u32::MAX` if there is none.
    pub fn max_degree(&self) -> u32 {
        if let Some(class) = self.class() {
            return class.max_degree();
        }
        self.tail().map_or_else(|| self.atoms().last().map_or(0, |atom| atom.degree), |_| u32::MAX)
    }

    /// Whether a `pmf:` law's weights had to be normalised, or tilted (wᵢθⁱ) to mean 1. Neither changes the
    /// law of a tree of a given size.
    pub fn was_adjusted(&self) -> bool {
        self.0.adjusted
    }

    /// The least size of at least `n` that a tree of this law can have.
    pub fn next_size(&self, n: u64) -> Result<u64> {
        limits::check("the size", n, MAX_SIZE)?;
        if !self.is_galton_watson() {
            return Ok((n - 1).next_multiple_of(self.span().into()) + 1);
        }
        let listed = self.atoms().last().map_or(0, |atom| atom.degree);
        limits::check("the largest degree of a sampled law", listed.into(), MAX_DEGREE.into())?;
        let mut sums = Sums::default();
        self.atoms().iter().for_each(|atom| sums.allow(atom.degree));
        Ok((n..).find(|size| sums.contains(size - 1)).expect("the law has a positive degree"))
    }

    /// [`Self::next_size`] of each, without repeats.
    pub(crate) fn next_sizes(&self, sizes: &[u64]) -> Result<indexmap::IndexSet<u64>> {
        sizes.iter().map(|&n| self.next_size(n)).collect()
    }

    pub(crate) fn sigma(&self) -> f64 {
        self.0.variance.sqrt()
    }

    /// E (ξ − 1)³.
    pub(crate) fn third_moment(&self) -> f64 {
        let cube = |atom: &Atom| atom.p * (f64::from(atom.degree) - 1.0).powi(3);
        self.tail().map_or_else(|| self.atoms().iter().map(cube).sum(), Tail::third_moment)
    }

    /// The steps after which the walk looks Gaussian: the square of the Berry-Esseen ratio E|X|³/σ³.
    pub(crate) fn mixing(&self) -> f64 {
        let cube = |atom: &Atom| atom.p * (f64::from(atom.degree) - 1.0).abs().powi(3);
        let third: f64 = self.tail().map_or_else(
            || self.atoms().iter().map(cube).sum(),
            |tail| tail.third_moment() + 2.0 * self.probability(0),
        );
        if third.is_finite() { third * third / self.variance().powi(3) } else { f64::INFINITY }
    }

    pub(crate) fn tail(&self) -> Option<&Tail> {
        self.0.tail.as_ref()
    }

    /// P{ξ > 0}.
    pub(crate) fn inner_share(&self) -> f64 {
        self.tail()
            .map_or_else(|| self.atoms()[1..].iter().map(|atom| atom.p).sum(), |_| 1.0 - self.probability(0))
    }

    /// In order of degree, starting with degree 0. Of a law with a [tail](Self::tail), these are only the
    /// first.
    pub(crate) fn atoms(&self) -> &[Atom] {
        &self.0.atoms
    }

    /// All up to `degree`. Those of a tail are made on each call.
    pub(crate) fn atoms_up_to(&self, degree: u64) -> Cow<'_, [Atom]> {
        match self.tail().filter(|_| degree > SMOOTH.into()) {
            Some(tail) => atoms_of(tail, u32::try_from(degree).expect("callers bound their work")).into(),
            None => {
                self.atoms()[..self.atoms().partition_point(|atom| u64::from(atom.degree) <= degree)].into()
            }
        }
    }

    pub(crate) fn identity(&self) -> &[u64] {
        &self.0.identity
    }
}

/// The identity of a law that its name defines.
fn by_name(name: &str) -> Vec<u64> {
    name.bytes().map(u64::from).collect()
}

fn atoms_of(tail: &Tail, last: u32) -> Vec<Atom> {
    let atoms = (0..=last).map(|degree| (degree, tail.probability(degree))).filter(|&(_, p)| p > 0.0);
    atoms.map(|(degree, p)| Atom { degree, p, ln_p: libm::log(p) }).collect()
}

/// Laws are equal if their names are and, for `empirical`, their degree frequencies.
impl PartialEq for Law {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name() && self.identity() == other.identity()
    }
}

impl Eq for Law {}

impl Hash for Law {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name().hash(state);
    }
}

/// As its name.
impl Serialize for Law {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// From its name. `empirical` names no law by itself, and fails.
impl<'de> Deserialize<'de> for Law {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

crate::table::text_cells!(Law);

/// Its name. `{:#}` shortens a long list of weights, for people.
impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&if f.alternate() { crate::table::short_law(self.name()) } else { self.name().into() })
    }
}

#[cfg(test)]
mod tests;
