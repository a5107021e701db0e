//! The lowest of any run of a chunk's blocks, in a look-up or two.

use crate::kernel::{Simd, Task, Vector};
use crate::walk::Chunk;

/// The blocks that one entry covers.
pub(super) const RUN: usize = 8;

/// A *key* is a block's minimum with its number in these low bits, so the least key is the first lowest block.
const NUMBER_BITS: u32 = 11;

/// Keys tell no minima apart from this height up.
pub(super) const CEILING: i64 = (1 << (31 - NUMBER_BITS)) - 1;

/// For each block, the least key among it and the next seven. It is made when a search first needs it.
#[derive(Default)]
pub(super) struct Lowest {
    keys: Vec<i32>,
    spare: Vec<i32>,
    is_made: bool,
}

impl Lowest {
    /// To be called before each new chunk.
    pub fn forget(&mut self) {
        self.is_made = false;
    }

    pub fn of(&mut self, chunk: &Chunk, simd: Simd) -> Runs<'_> {
        if !std::mem::replace(&mut self.is_made, true) {
            assert!(chunk.floors().len() <= 1 << NUMBER_BITS, "a chunk has at most 2¹⁶ nodes");
            simd.with((&mut *self, chunk.floors()));
        }
        Runs(&self.keys)
    }
}

impl Task for (&mut Lowest, &[i32]) {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Vector) {
        let (Lowest { keys, spare, .. }, floors) = self;
        let len = floors.len();
        for buffer in [&mut *keys, &mut *spare] {
            buffer.resize(len + RUN, 0);
            buffer[len..].fill(i32::MAX);
        }
        for (number, (key, &floor)) in keys.iter_mut().zip(floors).enumerate() {
            *key = floor.min(CEILING as i32) << NUMBER_BITS | number as i32;
        }
        for (least, four) in spare.iter_mut().zip(keys.windows(4)) {
            *least = four[0].min(four[1]).min(four[2].min(four[3]));
        }
        for (key, (first, second)) in keys.iter_mut().zip(spare.iter().zip(&spare[RUN / 2..])) {
            *key = *first.min(second);
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Runs<'a>(&'a [i32]);

impl Runs<'_> {
    /// The minimum and the number of the first lowest of `len` blocks, which is at least [`RUN`].
    #[inline(always)]
    pub fn lowest(self, first: usize, len: usize) -> (i64, usize) {
        let last = (first + len - RUN).min(self.0.len() - 1);
        let (mut key, mut at) = (self.0[first].min(self.0[last]), first + RUN);
        while at < last {
            (key, at) = (key.min(self.0[at]), at + RUN);
        }
        ((key >> NUMBER_BITS).into(), key as usize % (1 << NUMBER_BITS))
    }
}
