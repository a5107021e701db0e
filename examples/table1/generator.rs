//! The generator of the trees in Avis and Devroye's Table 1, as far as their printed seeds give it away.
//!
//! A node has a value and a depth. Its value decides its degree, and its child j gets the first output of the
//! C library's `rand()` after `srand(value + depth + j)`. Outputs for consecutive seeds are dependent, so
//! siblings are too.

use std::convert::Infallible;

use gwalk::oracle::Oracle;

const MODULUS: u64 = (1 << 31) - 1;

/// glibc's `srand(x)` fills 31 words with 16807^i x modulo 2³¹ − 1. Each later word is the sum, modulo 2³²,
/// of those 3 and 31 places before it, and the first output is word 344. So that is a weighted sum of the
/// first 31.
const WEIGHTS: [u32; 31] = {
    let mut weights = [0u32; 345];
    weights[344] = 1;
    let mut word = 344;
    while word >= 31 {
        // Words 31 to 33 are plain copies.
        if word > 33 {
            weights[word - 3] = weights[word - 3].wrapping_add(weights[word]);
        }
        weights[word - 31] = weights[word - 31].wrapping_add(weights[word]);
        word -= 1;
    }
    *weights.first_chunk().unwrap()
};

const POWERS: [u32; 31] = {
    let mut powers = [1; 31];
    let mut i = 1;
    while i < 31 {
        powers[i] = (powers[i - 1] as u64 * 16_807 % MODULUS) as u32;
        i += 1;
    }
    powers
};

/// The first output of glibc's `rand()` after `srand(seed)`.
#[inline]
pub fn first_rand(seed: u32) -> u32 {
    let seed = seed.max(1);
    let residue = i64::from(seed as i32).rem_euclid(MODULUS as i64) as u32;
    let mut sum = WEIGHTS[0].wrapping_mul(seed);
    for (&power, &weight) in POWERS.iter().zip(&WEIGHTS).skip(1) {
        let product = u64::from(residue) * u64::from(power);
        let folded = ((product & MODULUS) + (product >> 31)) as u32;
        sum = sum.wrapping_add(weight.wrapping_mul(folded.min(folded.wrapping_sub(MODULUS as u32))));
    }
    sum >> 1
}

/// Turns a value below 2³¹ into a degree.
pub struct Degrees(Vec<f32>);

impl Degrees {
    /// For the paper's tree with this largest degree. Rounding p₀ and each sum to single precision gives T₂,
    /// T₃ and T₄₀ to the node.
    pub fn new(largest: u32) -> Self {
        let probability =
            |degree: u32| if largest == 2 { 1.0 / 3.0 } else { 1.0 / f64::from(degree * largest) };
        let of_leaf = f64::from((1.0 - (1..=largest).map(probability).sum::<f64>()) as f32);
        let at_most =
            |degree: u32| (1..=degree).map(probability).fold(of_leaf, |sum, more| sum + more) as f32;
        Self((0..largest).map(at_most).collect())
    }

    #[inline]
    pub fn of(&self, value: u32) -> u32 {
        let uniform = value as f32 / MODULUS as f32;
        self.0.iter().take_while(|&&sum| uniform > sum).count() as u32
    }
}

pub struct Reseeded {
    pub degrees: Degrees,
    pub seed: u32,
}

impl Oracle for Reseeded {
    /// Its value and its depth.
    type Node = (u32, u32);
    type Error = Infallible;

    fn root(&self) -> (u32, u32) {
        (self.seed, 0)
    }

    #[inline]
    fn children(
        &self,
        &(value, depth): &(u32, u32),
    ) -> Result<impl IntoIterator<Item = (u32, u32)>, Infallible> {
        Ok((1..self.degrees.of(value) + 1).map(move |child| (first_rand(value + depth + child), depth + 1)))
    }
}
