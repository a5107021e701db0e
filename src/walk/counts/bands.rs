//! Degree counts for a law with a tail: the trials of `trials`, over degrees without end.
//!
//! Degrees that a tree should have at least once are drawn one by one. The larger ones come in *bands*, each
//! a Poisson process that is thinned from a Pareto envelope. Hubs move the children by far more than the
//! pivot can make up, so a tree takes about n^(1/θ − 1/2) trials. Therefore a trial goes from the top band
//! down, and is abandoned as soon as the degrees below cannot close the gap.

use std::ops::Range;

use rand::RngExt;
use rand_distr::{Distribution, Poisson};
use rand_pcg::Pcg64Mcg;

use super::count::Count;
use super::poisson::Solved;
use crate::law::{SMOOTH, Tail};
use crate::limits::{MAX_DRAWS, MAX_HUB};
use crate::{Error, Law, Progress, Result};

/// Each band's degrees end at this multiple of their start.
const GROWTH: u32 = 4;

/// The envelope over the probabilities, and the least share of a proposal that thinning keeps.
const HEADROOM: f64 = 1.001;
const SURELY_KEPT: f64 = 0.998;

/// What has a chance below e to minus this is passed over. Over all trials, that is below 10⁻³⁰.
const NEGLIGIBLE: f64 = 95.0;

pub(in crate::walk) struct Bands {
    law: Law,
    n: u64,
    leaves: Solved,
    pivot: (u32, Solved),
    /// The top one first.
    bands: Vec<Band>,
}

struct Band {
    degrees: Range<u32>,
    /// A count for each degree, or one of proposals for all.
    counts: Vec<Poisson<f64>>,
    is_thinned: bool,
    /// The children that the degrees below it can have in all.
    below: Range<f64>,
}

/// The largest size at which a degree above [`MAX_HUB`] is negligible. The other nodes would have to make up
/// for it, and Chernoff's bound for that also pays for the conditioning, which is at most a factor n.
fn largest_size(tail: &Tail) -> f64 {
    let size = |lambda: f64| (lambda * f64::from(MAX_HUB) - NEGLIGIBLE - 35.0) / tail.laplace(lambda);
    (0..200).map(|step| size(libm::exp(-0.1 * f64::from(step) - 5.0))).fold(MAX_HUB.into(), f64::max)
}

impl Bands {
    pub fn new(law: &Law, tail: &Tail, n: u64) -> Result<Self> {
        let (size, pivot) = (n as f64, law.atoms()[1].degree);
        if size > largest_size(tail) {
            return Err(Error::Limit(format!(
                "a {law} tree can have at most {:.0} nodes: a larger one might have a degree above {MAX_HUB}",
                largest_size(tail).floor()
            )));
        }
        let mean = |degree: u32| size * tail.probability(degree);
        let poisson = |mean: f64| Poisson::new(mean.max(f64::MIN_POSITIVE)).expect("the mean is at most n");
        let (end, common) =
            (n.min(u64::from(MAX_HUB) + 1) as u32, libm::pow(size * tail.weight, 1.0 / tail.exponent));
        let (mut children, mut squares) =
            (mean(pivot) * f64::from(pivot), mean(pivot) * f64::from(pivot * pivot));
        let (mut bands, mut start) = (Vec::new(), pivot + 1);
        while start < end {
            // Bernstein's inequality, with some room for the envelope's error.
            let stray = 1.01 * (2.0 * NEGLIGIBLE * squares).sqrt() + 10.0 * f64::from(start);
            let below = children - stray..children + stray + NEGLIGIBLE * f64::from(start);
            let first_thinned = SMOOTH.max(common as u32);
            let is_thinned = start >= first_thinned;
            let degrees = start..start.saturating_mul(GROWTH).min(if is_thinned {
                end
            } else {
                end.min(first_thinned)
            });
            let counts = if is_thinned {
                let [nodes, first, second] =
                    [0.0, 1.0, 2.0].map(|moment| size * tail.envelope(degrees.clone(), moment));
                (children, squares) = (children + first + tail.shift * nodes, squares + second);
                vec![poisson(HEADROOM * nodes)]
            } else {
                let each = degrees.clone().map(|degree| (f64::from(degree), mean(degree)));
                (children, squares) = each
                    .fold((children, squares), |sums, (k, mean)| (sums.0 + k * mean, sums.1 + k * k * mean));
                degrees.clone().map(|degree| poisson(mean(degree))).collect()
            };
            start = degrees.end;
            bands.push(Band { degrees, counts, is_thinned, below });
        }
        bands.reverse();
        let bands = Self {
            law: law.clone(),
            n,
            leaves: Solved::new(mean(0)),
            pivot: (pivot, Solved::new(mean(pivot))),
            bands,
        };
        match bands.draws(tail) {
            draws if draws > MAX_DRAWS as f64 => Err(Error::Limit(format!(
                "a {law} tree of {n} nodes would take about {draws:.0e} random draws, beyond the limit of {MAX_DRAWS:e}; \
                 choose a smaller size or a lighter tail"
            ))),
            _ => Ok(bands),
        }
    }

    /// About how many random draws a tree takes.
    fn draws(&self, tail: &Tail) -> f64 {
        let (size, theta) = (self.n as f64, tail.scaling(self.n as f64).0);
        // One over P{the children are n − 1}, by the local limit theorem.
        let spread = theta * libm::tgamma(1.0 - 1.0 / theta) * tail.range(size);
        let (trials, mut reaching, mut draws) =
            ((spread * libm::exp(self.pivot.1.ln_mode)).max(1.0), 1.0, 0.0);
        for band in &self.bands {
            let nodes = if band.is_thinned { size * tail.envelope(band.degrees.clone(), 0.0) } else { 0.0 };
            draws += trials * reaching * (nodes + band.counts.len() as f64);
            reaching = ((band.below.end - band.below.start) / spread).min(1.0);
        }
        draws
    }

    /// The positive counts, in order of degree.
    pub fn sample(&self, rng: &mut Pcg64Mcg, progress: &Progress) -> Result<Vec<Count>> {
        let (tail, mut drawn) = (self.law.tail().expect("it was made from one"), Vec::new());
        loop {
            progress.check()?;
            drawn.clear();
            if let Some(solved) = self.trial(tail, rng, &mut drawn) {
                drawn.extend(solved.into_iter().filter(|count| count.nodes > 0));
                drawn.sort_unstable_by_key(|count| count.degree);
                let total =
                    |same: &[Count]| Count { nodes: same.iter().map(|count| count.nodes).sum(), ..same[0] };
                return Ok(drawn.chunk_by(|a, b| a.degree == b.degree).map(total).collect());
            }
        }
    }

    /// Gives the leaves and the pivots if it succeeds.
    fn trial(&self, tail: &Tail, rng: &mut Pcg64Mcg, drawn: &mut Vec<Count>) -> Option<[Count; 2]> {
        let (mut lacking, mut others) = (self.n - 1, self.n);
        for band in &self.bands {
            let before = drawn.len();
            band.draw(tail, rng, drawn);
            for count in &drawn[before..] {
                (lacking, others) =
                    (lacking.checked_sub(count.nodes * u64::from(count.degree))?, others - count.nodes);
            }
            band.below.contains(&(lacking as f64)).then_some(())?;
        }
        let (degree, solved) = &self.pivot;
        let (nodes, rest) = (lacking / u64::from(*degree), lacking % u64::from(*degree));
        let is_accepted = rest == 0 && solved.accepts(nodes, rng) && self.leaves.accepts(others - nodes, rng);
        is_accepted.then(|| [Count { degree: 0, nodes: others - nodes }, Count { degree: *degree, nodes }])
    }
}

impl Band {
    fn draw(&self, tail: &Tail, rng: &mut Pcg64Mcg, drawn: &mut Vec<Count>) {
        if !self.is_thinned {
            let counts = self
                .degrees
                .clone()
                .zip(&self.counts)
                .map(|(degree, count)| Count { degree, nodes: count.sample(rng) as u64 });
            return drawn.extend(counts.filter(|count| count.nodes > 0));
        }
        let (proposals, power) = (self.counts[0].sample(rng) as u64, 1.0 - tail.exponent);
        if proposals == 0 {
            return;
        }
        let [low, high] = [self.degrees.start, self.degrees.end]
            .map(|degree| libm::pow(f64::from(degree) - 0.5 - tail.shift, power));
        for _ in 0..proposals {
            let x = libm::exp(libm::log(low + (high - low) * rng.random::<f64>()) / power);
            let (degree, luck) = (
                ((x + tail.shift + 0.5) as u32).clamp(self.degrees.start, self.degrees.end - 1),
                rng.random::<f64>(),
            );
            if luck < SURELY_KEPT
                || luck * HEADROOM * tail.envelope(degree..degree + 1, 0.0) < tail.probability(degree)
            {
                drawn.push(Count { degree, nodes: 1 });
            }
        }
    }
}
