//! The chunks of a sampled tree that were used most recently.
//!
//! A search that needs one chunk mostly needs its neighbours soon after, so idle threads make those
//! meanwhile. Nothing ever waits for them: a chunk that has not come in time is made on the spot.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use super::Position;
use super::chunk::Chunk;
use super::shuffle::Shuffler;
use super::split::{Interval, Intervals};
use crate::Tree;

/// How far to each side of a missing chunk its neighbours are made.
const REACH: usize = 6;

/// The most chunks that other threads have been asked for and have not delivered.
const MAX_PENDING: usize = 24;

/// Makes any chunk of a sampled tree, by its place in `positions`.
pub(super) struct Maker {
    pub tree: Tree,
    pub positions: Vec<Position>,
    /// Each chunk is a few splits away from one of these.
    pub frontier: Vec<Interval>,
}

impl Maker {
    fn make(&self, place: usize, shuffler: &mut Shuffler, chunk: &mut Chunk) {
        let (bridge, position) = (self.tree.bridge().expect("it is not stored"), self.positions[place]);
        let near =
            self.frontier[self.frontier.partition_point(|interval| interval.end() <= position)].clone();
        let interval = Intervals::within(bridge, near, position).next().expect("a chunk starts there");
        bridge.shuffle(&interval, shuffler, chunk, self.tree.simd());
    }
}

#[derive(Default)]
struct Slot {
    chunk: Chunk,
    place: usize,
    used: bool,
}

pub(super) struct Cache {
    maker: Arc<Maker>,
    shuffler: Shuffler,
    capacity: usize,
    slots: Vec<Slot>,
    slot_of: Vec<u32>,
    /// The clock hand: it evicts the next slot that was not used since it last came by.
    hand: usize,
    /// The chunks that have been neither made nor asked for. Only they are made ahead.
    is_fresh: Vec<bool>,
    pending: usize,
    delivery: (Sender<Slot>, Receiver<Slot>),
    /// Evicted chunks, for their memory.
    spare: Vec<Chunk>,
}

impl Cache {
    /// `looks_ahead` pays where nearly all chunks will be needed.
    pub fn new(maker: &Arc<Maker>, capacity: usize, looks_ahead: bool) -> Self {
        let chunks = maker.positions.len();
        Self {
            maker: maker.clone(),
            shuffler: Shuffler::default(),
            capacity,
            slots: Vec::new(),
            slot_of: vec![u32::MAX; chunks],
            hand: 0,
            is_fresh: vec![looks_ahead && rayon::current_num_threads() > 1; chunks],
            pending: 0,
            delivery: channel(),
            spare: Vec::new(),
        }
    }

    pub fn chunk(&mut self, place: usize) -> &Chunk {
        if self.slot_of[place] != u32::MAX && self.slots[self.slot_of[place] as usize].used {
            return &self.slots[self.slot_of[place] as usize].chunk;
        }
        while let Ok(slot) = self.delivery.1.try_recv() {
            self.pending -= 1;
            self.keep(slot);
        }
        self.is_fresh[place] = false;
        self.ask_around(place);
        if self.slot_of[place] == u32::MAX {
            let mut chunk = self.spare.pop().unwrap_or_default();
            self.maker.make(place, &mut self.shuffler, &mut chunk);
            self.keep(Slot { chunk, place, used: false });
        }
        let slot = &mut self.slots[self.slot_of[place] as usize];
        slot.used = true;
        &slot.chunk
    }

    fn ask_around(&mut self, missed: usize) {
        for place in (1..=REACH).flat_map(|step| [missed + step, missed.wrapping_sub(step)]) {
            if self.pending < MAX_PENDING && self.is_fresh.get_mut(place).is_some_and(std::mem::take) {
                let (maker, sender) = (self.maker.clone(), self.delivery.0.clone());
                let mut chunk = self.spare.pop().unwrap_or_default();
                self.pending += 1;
                rayon::spawn(move || {
                    maker.make(place, &mut Shuffler::default(), &mut chunk);
                    // It fails only once the search is over.
                    drop(sender.send(Slot { chunk, place, used: false }));
                });
            }
        }
    }

    fn keep(&mut self, slot: Slot) {
        if self.slot_of[slot.place] != u32::MAX {
            return self.spare.push(slot.chunk);
        }
        if self.slots.len() < self.capacity {
            self.slot_of[slot.place] = self.slots.len() as u32;
            return self.slots.push(slot);
        }
        loop {
            self.hand = (self.hand + 1) % self.capacity;
            if !std::mem::take(&mut self.slots[self.hand].used) {
                break;
            }
        }
        self.slot_of[slot.place] = self.hand as u32;
        let evicted = std::mem::replace(&mut self.slots[self.hand], slot);
        self.slot_of[evicted.place] = u32::MAX;
        self.spare.push(evicted.chunk);
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::testing::{law, rng};
    use crate::walk::LAP;
    use crate::{Progress, Sampler};

    #[test]
    fn chunks_made_ahead_or_again_are_those_of_a_plain_pass() {
        let tree = Sampler::new(&law("harmonic:10"), 3_000_000, 1).unwrap().tree(0).unwrap();
        let (mut cursor, mut plain, mut positions) = (tree.cursor(0), Vec::new(), Vec::new());
        while let owned = cursor.advance()
            && owned.start < LAP
        {
            positions.push(owned.start);
            plain.push(cursor.chunk().rows().to_vec());
        }
        let frontier = tree.bridge().unwrap().frontier(&Progress::default()).unwrap();
        let (maker, mut rng) = (Arc::new(Maker { tree: tree.clone(), positions, frontier }), rng(1));
        rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap().install(|| {
            for capacity in [1, 5, 100] {
                let mut cache = Cache::new(&maker, capacity, true);
                for place in (0..300).map(|_| rng.random_range(0..plain.len())) {
                    assert!(cache.chunk(place).rows() == plain[place]);
                }
            }
        });
    }
}
