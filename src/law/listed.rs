//! The weights of a `pmf:` law: in order, as in `1,0,1`, or by degree, as in `0=999,1000=1`.

use crate::error::quoted;
use crate::limits::MAX_DEGREE;

/// The degrees that have a weight, ascending.
pub(super) type Weights = Vec<(u32, f64)>;

pub(super) fn parse(list: &str) -> Result<Weights, String> {
    let items = Vec::from_iter(list.split(',').map(str::trim));
    let is_sparse = items[0].contains('=');
    let entry = |(place, item): (u64, &&str)| {
        let (degree, text) = match item.split_once('=') {
            Some((degree, text)) if is_sparse => (self::degree(degree)?, text),
            None if !is_sparse => (place, *item),
            _ => return Err("give every weight its degree, as in pmf:0=999,1000=1, or none".into()),
        };
        let degree = u32::try_from(degree).ok().filter(|&degree| degree <= MAX_DEGREE);
        Ok((degree.ok_or(format!("degrees can be at most {MAX_DEGREE}"))?, weight(text.trim())?))
    };
    let mut weights = (0..).zip(&items).map(entry).collect::<Result<Weights, String>>()?;
    weights.sort_by_key(|&(degree, _)| degree);
    if let Some(twice) = weights.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(format!("the degree {} has two weights", twice[0].0));
    }
    weights.retain(|&(_, weight)| weight > 0.0);
    Ok(weights)
}

/// A program that keeps all numbers as reals writes 3 as 3.000e+00.
fn degree(text: &str) -> Result<u64, String> {
    let whole = text.trim().parse::<f64>().ok().filter(|degree| *degree >= 0.0 && degree.fract() == 0.0);
    whole.map(|degree| degree as u64).ok_or_else(|| format!("{} is not a degree", quoted(text.trim())))
}

/// The shorter of the two lists of these `weights`.
pub(super) fn spelt(weights: &Weights) -> String {
    let number = |weight: f64| {
        [format!("{weight}"), format!("{weight:e}")].into_iter().min_by_key(String::len).unwrap_or_default()
    };
    let mut dense = Vec::new();
    for &(degree, weight) in weights {
        dense.resize(degree as usize, "0".to_string());
        dense.push(number(weight));
    }
    let sparse =
        Vec::from_iter(weights.iter().map(|&(degree, weight)| format!("{degree}={}", number(weight))));
    [dense.join(","), sparse.join(",")].into_iter().min_by_key(String::len).unwrap_or_default()
}

pub(super) fn weight(item: &str) -> Result<f64, String> {
    let (top, bottom) = item.split_once('/').unwrap_or((item, "1"));
    let (Ok(numerator), Ok(denominator)) = (top.trim().parse::<f64>(), bottom.trim().parse::<f64>()) else {
        return Err(format!(
            "{} is not a weight; write decimals or fractions, as in pmf:0.25,1/2,1/4",
            quoted(item)
        ));
    };
    let value = numerator / denominator;
    // 1e-999 parses as 0, which would silently remove a degree.
    let written_zero = top.chars().take_while(|&c| c != 'e').all(|c| !matches!(c, '1'..='9'));
    if (value == 0.0 && written_zero) || (1e-300..=1e300).contains(&value) {
        Ok(value)
    } else {
        Err(format!("the weight {} must be 0, or between 1e-300 and 1e300", quoted(item)))
    }
}
