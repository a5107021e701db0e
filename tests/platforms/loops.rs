//! Runs one vector loop over one chunk, so that tests/platforms.sh can count its instructions.
//!
//! The arguments are a vector level and a loop. The loop `none` does only what all share.

#[allow(dead_code, unused_imports)]
#[path = "../../src/kernel/mod.rs"]
mod kernel;

use std::hint::black_box;

use kernel::{BlockDescents, Draw, FindDescents, FindFloors, LaneJob, LaneJobs, Simd, Step, Xoshiro};

fn main() {
    let words = Vec::from_iter(std::env::args());
    let simd = Simd::available().into_iter().find(|level| level.name() == words[1]).expect("a level");
    // About the law harmonic:10.
    let thresholds = [102, 90, 82, 76, 72, 68, 65, 62, 60, 58];
    let steps = Vec::from_iter((1..).zip(thresholds).map(|(degree, threshold)| Step { threshold, degree }));
    let (rng, strip) = (&mut Xoshiro([[1; 64], [2; 64], [3; 64], [4; 64]]), &mut Default::default());
    let mut rows = vec![[0; 64]; 1024];
    let mut blocks = vec![BlockDescents::EMPTY; 32];
    let rounds = |name: &str| 0..1 + u32::from(words[2] == name);
    for _ in rounds("draw") {
        black_box(Draw { rng, strip, base: 0, steps: &steps, rows: &mut rows }.run(simd));
    }
    for _ in rounds("descents") {
        black_box(simd.run(FindDescents { rows: &rows, blocks: &mut blocks }));
    }
    let floors = &mut [0; 64 * 32 + 8];
    for _ in rounds("floors") {
        black_box(simd.run(FindFloors { blocks: &blocks, wide: &[], floors }));
    }
    for _ in rounds("jobs") {
        let job = &mut LaneJob { left: 49, free: 49 };
        black_box(LaneJobs::<false> { budget: black_box(50), rows: &rows, job }.count(simd));
    }
}
