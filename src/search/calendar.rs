//! When the running jobs end.
//!
//! Nearly all jobs are short and return nothing. Those are only counted, in a ring of instants; the others
//! wait in a heap, in the order in which they were handed out.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::jobs::JobList;

/// The ring's instants: 64 words of 64 bits mark those in use, and one word marks those words.
pub(super) const RING: u64 = 64 * 64;

/// The room for returned nodes that is kept for later jobs, in all.
const KEPT_ROOM: usize = 1 << 19;

pub(super) struct Calendar<T> {
    counts: Box<[u32; RING as usize]>,
    marks: [u64; 64],
    marked_words: u64,
    /// Each job's end, its place in the order of handing out, and its place in `returned`.
    heap: BinaryHeap<Reverse<(u64, u64, usize)>>,
    handed_out: u64,
    /// What the jobs of the heap return, and the places that are free.
    returned: Vec<Vec<T>>,
    free: Vec<usize>,
}

impl<T: Copy> Calendar<T> {
    pub fn new() -> Self {
        Self {
            counts: Box::new([0; _]),
            marks: [0; 64],
            marked_words: 0,
            heap: BinaryHeap::new(),
            handed_out: 0,
            returned: Vec::new(),
            free: Vec::new(),
        }
    }

    /// It takes what is `returned`, and leaves room for more in its place.
    #[inline]
    pub fn add(&mut self, now: u64, duration: u64, returned: &mut Vec<T>) {
        if duration < RING && returned.is_empty() {
            self.add_short(now + duration);
        } else {
            self.handed_out += 1;
            let place = self.free.pop().unwrap_or(self.returned.len());
            self.returned.resize_with(self.returned.len().max(place + 1), Vec::new);
            std::mem::swap(&mut self.returned[place], returned);
            self.heap.push(Reverse((now + duration, self.handed_out, place)));
        }
    }

    /// For a job that returns nothing, and takes less than [`RING`].
    #[inline]
    pub fn add_short(&mut self, end: u64) {
        let slot = (end % RING) as usize;
        self.counts[slot] += 1;
        self.marks[slot / 64] |= 1 << (slot % 64);
        self.marked_words |= 1 << (slot / 64);
    }

    /// Ends one of the short jobs that end at `now`, and starts another. Gives the instant at which the next
    /// ends.
    #[inline]
    pub fn relay(&mut self, now: u64, duration: u64) -> u64 {
        // Looking ahead first, it need not wait for what is written here.
        let (slot, later) = ((now % RING) as usize, self.next_short(now + 1).min(now + duration));
        self.counts[slot] -= 1;
        let was_last = self.counts[slot] == 0;
        self.marks[slot / 64] ^= u64::from(was_last) << (slot % 64);
        self.marked_words ^= u64::from(self.marks[slot / 64] == 0) << (slot / 64);
        self.add_short(now + duration);
        std::hint::select_unpredictable(was_last, later, now)
    }

    /// The first instant at which a job of the heap ends, or `u64::MAX`.
    #[inline]
    pub fn next_long(&self) -> u64 {
        self.heap.peek().map_or(u64::MAX, |Reverse((end, ..))| *end)
    }

    /// Likewise for the ring, from `now` on.
    #[inline]
    pub fn next_short(&self, now: u64) -> u64 {
        let (word, bit) = ((now % RING / 64) as u32, now % 64);
        match self.marks[word as usize] >> bit {
            0 if self.marked_words == 0 => u64::MAX,
            0 => {
                let ahead = self.marked_words.rotate_right(word + 1).trailing_zeros() + 1;
                now - bit
                    + u64::from(64 * ahead + self.marks[((word + ahead) % 64) as usize].trailing_zeros())
            }
            marks => now + u64::from(marks.trailing_zeros()),
        }
    }

    /// Ends the jobs that end at `now`, hands `list` what they return, and gives their number.
    #[inline]
    pub fn finish(&mut self, now: u64, list: &mut JobList<T>) -> u64 {
        let slot = (now % RING) as usize;
        let mut ended = u64::from(std::mem::take(&mut self.counts[slot]));
        self.marks[slot / 64] &= !(1 << (slot % 64));
        self.marked_words &= !(u64::from(self.marks[slot / 64] == 0) << (slot / 64));
        while self.heap.peek().is_some_and(|Reverse((end, ..))| *end == now) {
            if let Some(Reverse((.., place))) = self.heap.pop() {
                list.extend(self.returned[place].drain(..));
                let share = KEPT_ROOM / self.returned.len();
                self.returned[place].shrink_to(share);
                self.free.push(place);
            }
            ended += 1;
        }
        ended
    }
}
