//! A uniformly random arrangement of given degree counts, at vector speed.
//!
//! Three steps: draw independent degrees in roughly the right proportions; turn each surplus node, picked
//! uniformly among its kind, into the commonest degree (the *filler*); write each missing node over a
//! uniformly picked filler. No step prefers any position, and the counts come out right, so every
//! arrangement is equally likely however crude the first step is.

use rand::Rng;
use rand_pcg::Pcg64Mcg;

use super::chunk::{Chunk, WIDE};
use super::counts::Count;
use crate::kernel::{Draw, LANES, MAX_STEPS, RandomRows, Row, Simd, Step, Xoshiro};

/// A degree with a smaller share of the 256 byte values is cheaper to scatter than to draw.
const MIN_SHARE: u64 = 2;

/// Rows of random bytes made at a time for picking slots.
const BATCH: usize = 8;

/// Scratch space, kept between chunks.
#[derive(Default)]
pub(super) struct Shuffler {
    missing: Vec<u8>,
}

impl Shuffler {
    /// `counts` are in order of degree.
    pub fn fill(&mut self, chunk: &mut Chunk, counts: &[Count], mut seeds: Pcg64Mcg, simd: Simd) {
        let len: u64 = counts.iter().map(|count| count.nodes).sum();
        let (narrow, wide) = counts.split_at(counts.partition_point(|count| count.degree < WIDE.into()));
        let filler = narrow.iter().max_by_key(|count| count.nodes).map_or(0, |count| count.degree as u8);
        let others =
            || narrow.iter().map(|count| (count.degree as u8, count.nodes)).filter(|c| c.0 != filler);

        let mut rng = Xoshiro([[0; LANES]; 4]);
        seeds.fill_bytes(rng.0.as_flattened_mut());
        chunk.rewrite(len as usize, simd, |bytes, wide_slots| {
            let (rows, rest) = bytes.as_chunks_mut();
            let mut surplus = draw(rows, filler, others(), len, &mut rng, simd);
            // The rest starts as filler, so it would be a preferred place but for `spread_rest`.
            rest.fill(filler);
            let mut slots = Slots::new(rng, len, simd);
            spread_rest(bytes, &mut slots);

            self.missing.clear();
            let mut total_surplus = 0;
            for (degree, wanted) in others() {
                let drawn = &mut surplus[usize::from(degree)];
                let lacking = (wanted as u32).saturating_sub(*drawn);
                self.missing.extend(std::iter::repeat_n(degree, lacking as usize));
                *drawn = drawn.saturating_sub(wanted as u32);
                total_surplus += *drawn;
            }
            remove(bytes, filler, &mut surplus, total_surplus, &mut slots);
            scatter(bytes, filler, &self.missing, &mut slots);
            for count in wide {
                for _ in 0..count.nodes {
                    let slot = slots.until(|slot| bytes[slot] == filler);
                    bytes[slot] = WIDE;
                    wide_slots.push((slot as u32, count.degree));
                }
            }
        });
    }
}

/// Fills `rows` with independent degrees, and gives how many there are of each but the filler.
fn draw(
    rows: &mut [Row],
    filler: u8,
    wanted: impl Iterator<Item = (u8, u64)>,
    len: u64,
    rng: &mut Xoshiro,
    simd: Simd,
) -> [u32; 256] {
    // Aim a standard deviation low: a surplus of a rare degree takes long to find.
    let shares = wanted.filter(|&(_, nodes)| nodes * 256 >= MIN_SHARE * len);
    let shares = shares.map(|(degree, nodes)| (degree, (nodes - nodes.isqrt()) * 256 / len));
    let (mut steps, mut degrees) = ([Step::default(); MAX_STEPS], [0; MAX_STEPS]);
    let (mut used, mut top) = (0, i64::from(i8::MAX));
    // Each degree takes its share from the top of the byte values that are left.
    for (degree, share) in shares.filter(|&(_, share)| share >= MIN_SHARE).take(MAX_STEPS) {
        top -= share as i64;
        (steps[used], degrees[used]) =
            (Step { threshold: top as i8, rise: degree.wrapping_sub(filler) }, degree);
        if used > 0 {
            steps[used - 1].rise = degrees[used - 1].wrapping_sub(degree);
        }
        used += 1;
    }
    let above = simd.run(Draw { rng, base: filler, steps: &steps[..used], rows });
    let mut drawn = [0; 256];
    for step in 0..used {
        drawn[usize::from(degrees[step])] = above[step] - if step > 0 { above[step - 1] } else { 0 };
    }
    drawn
}

/// The last steps of a Fisher-Yates shuffle: they extend a uniform order of the rows to all of `bytes`.
fn spread_rest(bytes: &mut [u8], slots: &mut Slots) {
    let rows_end = bytes.len() / LANES * LANES;
    if rows_end > 0 {
        for last in rows_end..bytes.len() {
            bytes.swap(last, slots.until(|slot| slot <= last));
        }
    }
}

/// Turns `surplus[d]` uniformly picked nodes of each degree d into filler.
fn remove(bytes: &mut [u8], filler: u8, surplus: &mut [u32; 256], mut total: u32, slots: &mut Slots) {
    while total > 0 {
        let slot = slots.until(|slot| surplus[usize::from(bytes[slot])] > 0);
        surplus[usize::from(bytes[slot])] -= 1;
        bytes[slot] = filler;
        total -= 1;
    }
}

/// Writes each of `missing` over a uniformly picked filler.
fn scatter(bytes: &mut [u8], filler: u8, missing: &[u8], slots: &mut Slots) {
    let mut placed = 0;
    while placed < missing.len() {
        // Whether a slot is free is a coin toss, so the loop must not branch on it.
        for slot in slots.batch() {
            let Some(&degree) = missing.get(placed) else { return };
            let old = bytes[slot];
            bytes[slot] = std::hint::select_unpredictable(old == filler, degree, old);
            placed += usize::from(old == filler);
        }
    }
}

/// Independent, exactly uniform slots, by Lemire's multiply-and-reject from 32 random bits each.
struct Slots {
    rng: Xoshiro,
    simd: Simd,
    len: u64,
    reject_below: u32,
    rows: [Row; BATCH],
    next_word: usize,
}

impl Slots {
    const WORDS: usize = BATCH * LANES / 4;

    fn new(rng: Xoshiro, len: u64, simd: Simd) -> Self {
        let reject_below = ((1 << 32) % len.max(1)) as u32;
        Self { rng, simd, len, reject_below, rows: [[0; LANES]; BATCH], next_word: Self::WORDS }
    }

    #[inline]
    fn refill(&mut self) {
        self.simd.run(RandomRows { rng: &mut self.rng, rows: &mut self.rows });
    }

    #[inline]
    fn slot(&self, word: [u8; 4]) -> Option<usize> {
        let product = u64::from(u32::from_le_bytes(word)) * self.len;
        (product as u32 >= self.reject_below).then_some((product >> 32) as usize)
    }

    /// A batch of new slots.
    #[inline]
    fn batch(&mut self) -> impl Iterator<Item = usize> {
        self.refill();
        self.next_word = Self::WORDS;
        self.rows.as_flattened().as_chunks().0.iter().filter_map(|&word| self.slot(word))
    }

    /// The next slot that `accept` takes.
    #[inline]
    fn until(&mut self, accept: impl Fn(usize) -> bool) -> usize {
        loop {
            let words = &self.rows.as_flattened().as_chunks().0[self.next_word..];
            for (skipped, &word) in words.iter().enumerate() {
                if let Some(slot) = self.slot(word).filter(|&slot| accept(slot)) {
                    self.next_word += skipped + 1;
                    return slot;
                }
            }
            self.refill();
            self.next_word = 0;
        }
    }
}
