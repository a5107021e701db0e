//! What the replicates of a probe say together, in numbers and in words.

use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::provenance::{Arithmetic, Provenance};
use crate::statistics::Mean;
use crate::walk::Sketch;

/// Replicates disagree widely if the interval's ends are further apart than this factor.
const WIDE: f64 = 3.0;

/// The kept nodes of a level would ideally each stand for 1/K of the tree. Those of the queens and of
/// self-avoiding walks stand for up to 9/K, and those of trees with a heavy tail for 70/K and more. A node is
/// *dominant* if it stands for over so many times 1/K, and also for over this share.
const DOMINANT: (f64, f64) = (20.0, 0.02);

/// A mean, and its 90% interval if there is one.
pub(crate) struct Estimate {
    pub mean: u64,
    pub low: Option<u64>,
    pub high: Option<u64>,
}

/// Half the width of the 90% interval for the logarithm of a mean, over so many `replicates` that spread like
/// `all`.
pub(super) fn margin(all: &Mean, replicates: u64) -> Option<f64> {
    let quantile = StudentsT::new(0.0, 1.0, replicates as f64 - 1.0).ok()?.inverse_cdf(0.95);
    Some(quantile * (all.sd()? / (replicates as f64).sqrt()) / all.mean.max(1e-9))
}

impl Estimate {
    /// Most replicates are too low and a few far too high. So the interval is Student's for the mean's
    /// logarithm, which reaches further up than down. Equal replicates prove nothing, and so give none.
    pub fn new(values: &[u64], is_exact: bool) -> Self {
        let all: Mean = values.iter().map(|&value| value as f64).collect();
        let margin = margin(&all, all.count);
        let end = |sign: f64| {
            margin
                .or(is_exact.then_some(0.0))
                .map(|margin| (all.mean * libm::exp(sign * margin)).round() as u64)
        };
        let ends = end(-1.0).zip(end(1.0)).filter(|(low, high)| is_exact || low < high);
        Self { mean: all.mean.round() as u64, low: ends.map(|ends| ends.0), high: ends.map(|ends| ends.1) }
    }

    pub fn of(sketch: &Sketch) -> Self {
        Self::new(&sketch.provenance.sizes, sketch.is_exact())
    }
}

/// The probed tree's size.
pub(crate) fn size_in_words(sketch: &Sketch) -> String {
    let size = Estimate::of(sketch);
    let input = sketch.provenance.input.as_ref();
    let unit = if input.is_some() { "bases" } else { "nodes" };
    let estimated = format!("the tree has an estimated {} {unit}", rough(size.mean as f64));
    let mut words = match (size.low.zip(size.high), &sketch.provenance.sizes[..]) {
        _ if sketch.is_exact() => {
            let unit = if size.mean > 1 {
                unit
            } else if input.is_some() {
                "basis"
            } else {
                "node"
            };
            format!("The tree was searched whole: it has exactly {} {unit}.", size.mean)
        }
        (Some((low, high)), _) => {
            format!("By its sketches, {estimated}, with a 90% interval {}.", span(low, high))
        }
        (None, [_]) => format!("By its one sketch, {estimated}; an interval needs more replicates."),
        (None, _) => {
            format!("By its sketches, {estimated}; they are all of one size, which gives no interval.")
        }
    };
    if !sketch.is_exact() {
        let seen = rough(sketch.seen() as f64);
        words += &format!(
            "\nA sketch has seen about {seen} of them, and would miss a rare large subtree below the rest."
        );
    }
    words.extend(input.map(|_| "\nA degenerate polytope has more bases than vertices or facets."));
    words
}

/// The time that one process would take for the probed tree, if the probe has timed it.
pub(crate) fn time_in_words(sketch: &Sketch) -> Option<String> {
    let times = sketch.provenance.times.as_ref()?;
    let (who, node) = times.lrs.as_ref().map_or(("worker", times.node), |lrs| ("lrs", lrs.node));
    let arithmetic = match times.lrs.as_ref().map(|lrs| lrs.arithmetic) {
        Some(Arithmetic::Wide) => ", in 128-bit arithmetic,",
        Some(Arithmetic::Unbounded) => ", in GMP's arithmetic,",
        _ => "",
    };
    let all = duration(Estimate::of(sketch).mean as f64 * node);
    Some(format!(
        "A node takes{arithmetic} {} on average, so one {who} would take about {all}.",
        duration(node)
    ))
}

/// A warning, if the `sketches` of one probe give cause to doubt their interval.
pub(crate) fn doubt(sketches: &[&Sketch]) -> Option<String> {
    let first = sketches.first().filter(|sketch| !sketch.is_exact())?;
    let (size, Provenance { keep, sizes, .. }) = (Estimate::of(first), &*first.provenance);
    let (&least, &most) = sizes.iter().min().zip(sizes.iter().max())?;
    let reliance = sketches.iter().map(|sketch| sketch.reliance).fold(0.0, f64::max);
    let cause = if size.low.zip(size.high).is_some_and(|(low, high)| high as f64 > WIDE * low as f64) {
        format!(
            "the replicates disagree widely, {} nodes, and the truth may well lie above them all",
            span(least, most)
        )
    } else if reliance > (DOMINANT.0 / *keep as f64).max(DOMINANT.1) {
        format!(
            "one sampled node accounts for {:.0}% of a sketch, so larger subtrees may have gone unseen, and the truth may \
             well lie above the interval",
            100.0 * reliance
        )
    } else if least == most && sizes.len() > 1 {
        format!(
            "the replicates agree exactly, which is no proof: {} of the {most} nodes went unseen by each, and a subtree \
             of any size may lie below one of those",
            most - first.seen()
        )
    } else {
        return None;
    };
    Some(format!("{cause}; probe again, and keep more than {keep} nodes of a level"))
}

/// Such as `from 4.5e6 to 4.9e6`, with as many digits as it takes to tell the ends apart.
fn span(low: u64, high: u64) -> String {
    let shown = |places: usize| {
        [low, high].map(|end| if end < 1000 { end.to_string() } else { format!("{end:.places$e}") })
    };
    let [low, high] = (1..20).map(shown).find(|[low, high]| low != high).unwrap_or_else(|| shown(1));
    format!("from {low} to {high}")
}

/// To two digits, such as `4.7e6`.
fn rough(value: f64) -> String {
    match value {
        ..10.0 => crate::table::rounded(value, 2),
        ..1000.0 => format!("{value:.0}"),
        _ => format!("{value:.1e}"),
    }
}

/// Such as `26 µs` or `3.5 hours`.
pub(crate) fn duration(seconds: f64) -> String {
    let long = [("years", 365.25 * 86_400.0), ("days", 86_400.0), ("hours", 3600.0), ("minutes", 60.0)];
    let short = [("seconds", 1.0), ("ms", 1e-3), ("µs", 1e-6)];
    let unit = long.into_iter().find(|(_, length)| seconds >= 2.0 * length);
    let (unit, length) =
        unit.or(short.into_iter().find(|&(_, length)| seconds >= length)).unwrap_or(("ns", 1e-9));
    match rough(seconds / length) {
        zero if zero == "0" => zero,
        one if one == "1" && unit == "seconds" => "1 second".into(),
        number => format!("{number} {unit}"),
    }
}
