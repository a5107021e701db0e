//! Whole numbers, lists of them, times and shares, as people type them. Whole numbers are parsed exactly,
//! never through `f64`.

use std::time::Duration;

use crate::error::{quoted, refuse};
use crate::{Error, Result};

const MAX_LIST: usize = 10_000;

/// Ten years.
const MAX_SECONDS: f64 = 3.2e8;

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

/// The units of time, in seconds.
const UNITS: &[(&str, f64)] = &[
    ("ns", 1e-9),
    ("us", 1e-6),
    ("µs", 1e-6),
    ("μs", 1e-6),
    ("ms", 1e-3),
    ("s", 1.0),
    ("m", 60.0),
    ("min", 60.0),
    ("h", 3600.0),
    ("d", 86_400.0),
];

/// A time such as `20us`, `0.4ms`, `30s`, `10m`, `12h` or `2d`. Only 0 needs no unit.
///
/// ```
/// assert_eq!(gwalk::counts::time("0.4ms")?.as_micros(), 400);
/// assert!(gwalk::counts::time("0.4").is_err());
/// # Ok::<(), gwalk::Error>(())
/// ```
pub fn time(text: &str) -> Result<Duration> {
    let plain = text.trim();
    let (number, unit) = plain.split_at(plain.trim_end_matches(char::is_alphabetic).len());
    let number = number.trim().replace('_', "").parse::<f64>().ok();
    let length = UNITS.iter().find(|(name, _)| *name == unit).map(|&(_, length)| length);
    let seconds = match (number, length) {
        (Some(..0.0), _) => return refuse(format!("{plain} is negative; give a time such as 20us or 30s")),
        (Some(0.0), None) if unit.is_empty() => 0.0,
        (Some(_), None) if unit.is_empty() => {
            return refuse(format!(
                "{plain} has no unit; write {plain}us, {plain}ms, {plain}s, {plain}m or {plain}h"
            ));
        }
        (Some(number), Some(length)) => number * length,
        _ => {
            return refuse(format!(
                "{} is not a time; write 20us, 0.4ms, 30s, 10m, 12h or 2d",
                quoted(plain)
            ));
        }
    };
    if seconds != 0.0 && !(1e-9..=MAX_SECONDS).contains(&seconds) {
        return Err(Error::Limit(format!("a time is 0, or from 1ns to 10 years, and not {plain}")));
    }
    Ok(Duration::from_secs_f64(seconds))
}

/// A share such as `25%` or `0.25`. A number from 1 on needs its percent sign.
pub fn share(text: &str) -> Result<f64> {
    let plain = text.trim();
    match (plain.strip_suffix('%').map(|percent| percent.trim().parse::<f64>()), plain.parse::<f64>()) {
        (Some(Ok(percent)), _) if percent.is_finite() => Ok(percent / 100.0),
        (_, Ok(share @ ..1.0)) => Ok(share),
        _ => refuse(format!("{} is not a share; write 25% or 0.25", quoted(plain))),
    }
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
    fn times_need_a_unit_and_shares_a_sign() {
        for (text, micros) in
            [("20us", 20), ("1e3 µs", 1000), ("0", 0), ("1.5m", 90_000_000), ("2d", 172_800_000_000)]
        {
            assert_eq!(time(text).unwrap().as_micros(), micros, "{text}");
        }
        for (text, cause) in [
            ("-3s", "negative"),
            ("30", "no unit"),
            ("1e99s", "10 years"),
            ("1e-12s", "1ns"),
            ("nan", "not a time"),
            ("infs", "not a time"),
            ("2M", "not a time"),
            ("1h30m", "not a time"),
        ] {
            assert!(time(text).unwrap_err().to_string().contains(cause), "{text}");
        }
        assert_eq!(
            ["25%", "0.25", "25", "nan%"].map(|text| share(text).ok()),
            [Some(0.25), Some(0.25), None, None]
        );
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
