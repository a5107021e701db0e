//! Whole numbers and lists of them, as people type them. They are parsed exactly, never through `f64`.

use crate::error::refuse;
use crate::{Error, Result};

const MAX_LIST: usize = 10_000;

/// What to tell someone who typed a range that gives only its first value.
///
/// ```
/// assert!(gwalk::counts::note("4..32").is_some_and(|note| note.contains("4..32:5")));
/// assert_eq!(gwalk::counts::note("4..40,7..7"), None);
/// ```
#[doc(hidden)]
pub fn note(list: &str) -> Option<String> {
    list.split(',').map(str::trim).find_map(|item| {
        let (low, high) = item.split_once("..")?;
        let (low, high) = (count(low).ok()?, count(high).ok()?);
        (low < high && high / 10 < low).then(|| {
            format!("{item} steps by factors of ten, and so gives only {low}; {item}:5 gives five values")
        })
    })
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `1000000`, `1_000_000`, `1e6`, `2.5e8` or `10^6`.
pub fn count(text: &str) -> Result<u64> {
    let plain = text.trim().replace('_', "").to_lowercase();
    let too_large = || Error::Argument(format!("{text} is too large; a count must be below 2^64"));
    let malformed = || match plain.as_str() {
        _ if plain.contains(',') => "give one number, without commas: 500000, 500_000 or 5e5".to_string(),
        _ if plain.starts_with('-') => format!("{text} is negative; give a whole number such as 1000 or 1e6"),
        _ => format!("`{text}` is not a count; write 1000000, 1_000_000, 1e6, 2.5e8 or 10^6"),
    };
    if let Some((base, exponent)) = plain.split_once('^') {
        if !is_digits(base) || !is_digits(exponent) {
            return refuse(malformed());
        }
        let power = || base.parse::<u64>().ok()?.checked_pow(exponent.parse().ok()?);
        return power().ok_or_else(too_large);
    }
    let (mantissa, exponent) = plain.split_once('e').unwrap_or((&plain, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    let Some(exponent) = exponent.parse::<i32>().ok().filter(|_| is_digits(&digits)) else {
        return refuse(malformed());
    };
    if plain == mantissa && fraction.len() == 3 && (1..=3).contains(&whole.len()) && whole != "0" {
        return refuse(format!(
            "{text} seems to have a thousands separator; write {digits} or {whole}_{fraction}"
        ));
    }
    let significant = digits.trim_end_matches('0');
    let zeros = i64::from(exponent) + (digits.len() - significant.len()) as i64 - fraction.len() as i64;
    match u32::try_from(zeros) {
        _ if significant.is_empty() => Ok(0),
        Err(_) => refuse(format!("{text} is not a whole number")),
        Ok(zeros) => {
            let value = || significant.parse::<u64>().ok()?.checked_mul(10u64.checked_pow(zeros)?);
            value().ok_or_else(too_large)
        }
    }
}

/// Counts and ranges, with commas between them. `50..5000` steps by decades, and `1e2..1e6:17` has 17 points
/// evenly spaced on a log scale, less any that round alike.
///
/// ```
/// assert_eq!(gwalk::counts::list("7,50..5e3")?, [7, 50, 500, 5000]);
/// # Ok::<(), gwalk::Error>(())
/// ```
pub fn list(text: &str) -> Result<Vec<u64>> {
    let mut values = Vec::new();
    for (index, item) in text.split(',').map(str::trim).enumerate() {
        if index > 0 && item.len() == 3 && item.starts_with('0') && is_digits(item) {
            return refuse(separator(text));
        }
        match item.split_once("..") {
            _ if item.is_empty() => {
                return refuse("the list has an empty entry; write it like 50,500,5000");
            }
            Some((low, rest)) => values.extend(range(count(low)?, rest)?),
            None => values.push(count(item)?),
        }
        if values.len() > MAX_LIST {
            return refuse(format!("a list can have at most {MAX_LIST} entries"));
        }
    }
    Ok(values)
}

/// A list of sizes. `264,933,315` would be a strange one, and is taken for one number with separators.
pub fn sizes(text: &str) -> Result<Vec<u64>> {
    let (values, groups) = (list(text)?, Vec::from_iter(text.split(',')));
    let grouped = groups.iter().all(|group| is_digits(group) && group.len() <= 3)
        && groups[1..].iter().all(|group| group.len() == 3);
    if grouped && groups.len() > 2 && !values.is_sorted() { refuse(separator(text)) } else { Ok(values) }
}

fn separator(text: &str) -> String {
    format!(
        "a comma separates the entries of a list, and is no thousands separator; write 500000 or 5e5, not {text}"
    )
}

/// From `low` to `HIGH` by decades, or to `HIGH:POINTS` evenly on a log scale. Points that round alike
/// count once.
fn range(low: u64, rest: &str) -> Result<Vec<u64>> {
    let (high, points) = rest.split_once(':').map_or((rest, None), |(high, points)| (high, Some(points)));
    let high = count(high)?;
    if low == 0 || low > high {
        return refuse("a range runs upward from at least 1, as in 1e2..1e6");
    }
    let Some(points) = points.map(count).transpose()? else {
        let decades = std::iter::successors(Some(low), |value| value.checked_mul(10));
        return Ok(decades.take_while(|&value| value <= high).collect());
    };
    if !(2..=MAX_LIST as u64).contains(&points) {
        return refuse(format!("a range can have 2 to {MAX_LIST} points, not {points}"));
    }
    let decades = libm::log10(high as f64 / low as f64);
    let point =
        |index: u64| (low as f64 * libm::exp10(decades * index as f64 / (points - 1) as f64)).round() as u64;
    let inner = (1..points - 1).map(|index| point(index).clamp(low, high));
    let mut values: Vec<u64> = [low].into_iter().chain(inner).chain([high]).collect();
    values.dedup();
    Ok(values)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_exact() {
        for (text, value) in [
            ("1_000_000", 1_000_000),
            ("1E+6", 1_000_000),
            ("2.5e8", 250_000_000),
            ("10^6", 1_000_000),
            ("0", 0),
            ("1200e-2", 12),
            ("9.007199254740993e15", (1 << 53) + 1),
            ("18446744073709551615", u64::MAX),
        ] {
            assert_eq!(count(text).ok(), Some(value), "{text}");
        }
        for text in [
            "",
            "e5",
            "1.5",
            "-1",
            "1e20",
            "1e-1",
            "2^64",
            "nan",
            "inf",
            "1,000",
            "500.000",
            "1e2147483647",
            "10^-1",
        ] {
            assert!(count(text).is_err(), "{text}");
        }
    }

    #[test]
    fn lists_take_ranges_and_refuse_separators() {
        let values = |text| list(text).unwrap();
        assert_eq!(values("7, 50..500000,100"), [7, 50, 500, 5000, 50_000, 500_000, 100]);
        assert_eq!(values("1..4:9"), [1, 2, 3, 4]);
        assert_eq!(values("1..1e15:16"), values("1..1e15"));
        let points = values("1e2..1e6:17");
        assert_eq!((points.len(), points[1], points[4], points[16]), (17, 178, 1000, 1_000_000));
        for text in ["500,000", "1,,2", "9..1", "0..9", "1..9:1", "1..9:1e9", "1..", "1..2..3"] {
            assert!(list(text).is_err(), "{text}");
        }
        assert!(sizes("264,933,315").is_err() && sizes("100,200,300").is_ok());
    }
}
