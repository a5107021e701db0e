//! From a law's name to its weights.

use std::ops::RangeInclusive;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use super::class::{Beta, Class, Preferential, Recursive, SearchTree};
use super::listed::{self, Weights, weight};
use super::tail::Tail;
use super::{Law, by_name, saved};
use crate::error::quoted;
use crate::limits::MAX_DEGREE;
use crate::{Error, Result};

/// What follows a family's name, and how that gives a law.
enum Family {
    /// Nothing.
    Single(fn() -> Weights),
    /// A degree, which is called by this letter.
    ByDegree(char, fn(u32) -> Weights),
    /// A real number, such as the exponent of a heavy tail. The law takes its name with it.
    ByReal { letter: char, range: RangeInclusive<f64>, example: f64, law: fn(String, f64) -> Law },
    /// A list of weights.
    Listed,
    /// A class of trees that split by size.
    Class(fn() -> Arc<dyn Class>),
}

/// Each family's name, any other name for it, and its definition.
const FAMILIES: [(&str, Option<&str>, Family); 16] = [
    ("catalan", None, Family::Single(|| dense([1.0, 2.0, 1.0]))),
    ("full-binary", None, Family::Single(|| dense([1.0, 0.0, 1.0]))),
    ("motzkin", None, Family::Single(|| dense([1.0, 1.0, 1.0]))),
    ("geometric", Some("plane"), Family::Single(|| light_tail(|_| 0.5))),
    ("poisson", Some("cayley"), Family::Single(|| light_tail(|i| 1.0 / i))),
    ("kary", None, Family::ByDegree('K', kary)),
    ("full", None, Family::ByDegree('K', |k| vec![(0, f64::from(k) - 1.0), (k, 1.0)])),
    ("uniform", None, Family::ByDegree('K', uniform)),
    ("harmonic", None, Family::ByDegree('D', harmonic)),
    (
        "power",
        None,
        Family::ByReal {
            letter: 'α',
            range: 2.000_001..=40.0,
            example: 2.5,
            law: |name, alpha| Law::with_tail(name, Tail::power(alpha)),
        },
    ),
    (
        "stable",
        None,
        Family::ByReal {
            letter: 'θ',
            range: 1.000_001..=1.999_999,
            example: 1.5,
            law: |name, theta| Law::with_tail(name, Tail::stable(theta)),
        },
    ),
    ("pmf", None, Family::Listed),
    ("bst", None, Family::Class(|| Arc::new(SearchTree))),
    ("recursive", None, Family::Class(|| Arc::new(Recursive))),
    ("preferential", None, Family::Class(|| Arc::new(Preferential))),
    (
        "beta",
        None,
        Family::ByReal {
            letter: 'β',
            range: -1.999_999..=1e9,
            example: -1.0,
            law: |name, beta| Law::of_class(name, Arc::new(Beta::new(beta))),
        },
    ),
];

/// Where a light tail ends, relative to the weight of a leaf.
const NEGLIGIBLE: f64 = 1e-40;

impl FromStr for Law {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse(text)
    }
}

fn parse(text: &str) -> Result<Law> {
    let lower = text.trim().to_lowercase();
    let (family, parameter) = match lower.split_once(':') {
        Some((family, parameter)) => (family.trim(), Some(parameter.trim())),
        None => (lower.as_str(), None),
    };
    let fault = |cause: String| Error::Law(format!("law {}: {cause}", quoted(text)));
    let found = FAMILIES.iter().find(|(name, alias, _)| *name == family || *alias == Some(family));
    match (found, parameter) {
        (Some((name, _, Family::Single(weights))), None) => {
            Law::new(name.to_string(), by_name(name), &weights())
        }
        (Some((_, _, Family::ByDegree(_, weights))), _) => {
            let k = parameter.and_then(|k| k.parse().ok()).filter(|k| (2..=MAX_DEGREE).contains(k));
            let k = k.ok_or_else(|| {
                fault(format!("give a whole number from 2 to {MAX_DEGREE} after a colon, as in {family}:3"))
            })?;
            let name = format!("{family}:{k}");
            Law::new(name.clone(), by_name(&name), &weights(k))
        }
        (Some((_, _, Family::ByReal { range, example, law, .. })), _) => {
            let signed = |value: &str| match value.strip_prefix(['-', '−']) {
                Some(size) => weight(size).map(|size| 0.0 - size),
                None => weight(value),
            };
            let value = parameter.and_then(|value| signed(value).ok()).filter(|value| range.contains(value));
            let (least, most) = (range.start(), range.end());
            let cure =
                format!("give a number from {least} to {most} after a colon, as in {family}:{example}");
            let value = value.ok_or_else(|| fault(cure))?;
            Ok(law(format!("{family}:{value}"), value))
        }
        (Some((name, _, Family::Class(class))), None) => Ok(Law::of_class(name.to_string(), class())),
        (Some((_, _, Family::Listed)), Some(list)) if list.starts_with('@') => {
            // The name of a file keeps its case. That of the law has the weights, and outlives the file.
            let path = Path::new(text.split_once('@').map_or("", |(_, path)| path.trim()));
            let weights = saved::read(path).map_err(|error| fault(error.to_string()))?;
            Ok(parse(&format!("pmf:{}", listed::spelt(&weights)))?.with_file(path))
        }
        (Some((_, _, Family::Listed)), Some(list)) => {
            let weights = listed::parse(list).map_err(fault)?;
            // Keyed by value, so that 0.5, .5 and 1/2 give the same trees.
            let identity = weights.iter().flat_map(|&(degree, w)| [degree.into(), w.to_bits()]).collect();
            let name = format!("pmf:{}", list.split(',').map(str::trim).collect::<Vec<_>>().join(","));
            Law::new(name, identity, &weights)
        }
        _ => Err(fault(format!("no such law; the laws are {}", all_names()))),
    }
}

fn all_names() -> String {
    let [others @ .., last] = FAMILIES.map(|(name, alias, family)| match family {
        Family::Single(_) | Family::Class(_) => {
            alias.map_or(name.into(), |alias| format!("{name} ({alias})"))
        }
        Family::ByDegree(letter, _) | Family::ByReal { letter, .. } => format!("{name}:{letter}"),
        Family::Listed => format!("{name}:w0,w1,…"),
    });
    format!("{} and {last}", others.join(", "))
}

fn kary(k: u32) -> Weights {
    let size = f64::from(k);
    light_tail(|i| (size - i + 1.0) / (i * (size - 1.0)))
}

/// Tilting gives θ ≈ 1/2, and 2^−133 is negligible.
fn uniform(k: u32) -> Weights {
    (0..=k.min(133)).map(|degree| (degree, 1.0)).collect()
}

fn harmonic(largest: u32) -> Weights {
    let weights = (1..=largest).map(|i| 1.0 / f64::from(i));
    let harmonic_number: f64 = weights.clone().rev().sum();
    dense([f64::from(largest) - harmonic_number].into_iter().chain(weights))
}

fn dense(weights: impl IntoIterator<Item = f64>) -> Weights {
    (0..).zip(weights).filter(|&(_, weight)| weight > 0.0).collect()
}

/// Weights with wᵢ = wᵢ₋₁ · ratio(i).
fn light_tail(ratio: impl Fn(f64) -> f64) -> Weights {
    let next = |&(degree, weight): &(u32, f64)| Some((degree + 1, weight * ratio(f64::from(degree + 1))));
    std::iter::successors(Some((0, 1.0)), next).take_while(|&(_, weight)| weight >= NEGLIGIBLE).collect()
}
