//! Vector loops and their dispatch; the only unsafe code in the crate.
//!
//! A chunk of the walk is a matrix of bytes with [`LANES`] columns. Each column (a *lane*) holds a run of
//! consecutive nodes, top to bottom, so every loop here advances 64 separate runs of the walk by one
//! node per [`Row`], and nothing ever moves between lanes.
//!
//! Each loop is written once against [`Vector`]. The portable instance is the definition; the others give
//! the same bits. So does `lookup`, the one loop that a single level has.
#![allow(unsafe_code)]

mod check;
mod descents;
mod draw;
#[cfg(test)]
pub(crate) mod faulty;
mod jobs;
#[cfg(target_arch = "x86_64")]
mod lookup;
#[cfg(target_arch = "aarch64")]
mod neon;
mod order;
mod portable;
mod random;
mod step;
mod vector;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use descents::{BLOCK, BlockDescents, FindDescents, FindFloors, FindPeaks, WideRises, WidenRises};
pub(crate) use draw::{Draw, Strip};
pub(crate) use jobs::{LaneJob, LaneJobs, MAX_ROWS};
pub(crate) use order::{ToRows, ToWalk};
#[cfg(test)]
pub(crate) use random::RandomRows;
pub(crate) use random::{RandomSlots, SLOTS, Xoshiro};
pub(crate) use step::{MAX_STEPS, Step};
pub(crate) use vector::{Kernel, LANES, Row, Task, Vector, WINDOW};

/// A vector level that this processor can run. Results never depend on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Simd(Instructions);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Instructions {
    Portable,
    #[cfg(target_arch = "aarch64")]
    Neon,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(test)]
    Faulty,
}

impl Simd {
    #[cfg(test)]
    pub(crate) const FAULTY: Self = Self(Instructions::Faulty);

    /// The levels that this processor can run, slowest first.
    pub fn available() -> Vec<Self> {
        #[allow(unused_mut)] // other architectures have one level
        let mut levels = vec![Self(Instructions::Portable)];
        #[cfg(target_arch = "aarch64")]
        levels.extend(std::arch::is_aarch64_feature_detected!("neon").then_some(Self(Instructions::Neon)));
        #[cfg(target_arch = "x86_64")]
        if x86::has_avx2() {
            levels.push(Self(Instructions::Avx2));
            if is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512bw") {
                levels.push(Self(Instructions::Avx512));
            }
        }
        levels
    }

    /// `scalar`, `neon`, `avx2` or `avx512`, as `GWALK_SIMD` spells it.
    pub fn name(self) -> &'static str {
        match self.0 {
            Instructions::Portable => "scalar",
            #[cfg(target_arch = "aarch64")]
            Instructions::Neon => "neon",
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => "avx512",
            #[cfg(test)]
            Instructions::Faulty => "faulty",
        }
    }

    /// Compiles `task` for this level.
    pub(crate) fn with<T: Task>(self, task: T) -> T::Output {
        self.run(vector::Safe(task))
    }

    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        // SAFETY: a `Simd` only comes from `available`, which saw that the processor has its features.
        unsafe {
            match self.0 {
                Instructions::Portable => kernel.run::<portable::Portable>(),
                #[cfg(target_arch = "aarch64")]
                Instructions::Neon => kernel.run::<neon::Neon>(),
                #[cfg(target_arch = "x86_64")]
                Instructions::Avx2 => x86::run_avx2(kernel),
                #[cfg(target_arch = "x86_64")]
                Instructions::Avx512 => x86::run_avx512(kernel),
                #[cfg(test)]
                Instructions::Faulty => kernel.run::<faulty::Faulty>(),
            }
        }
    }
}
