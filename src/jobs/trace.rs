//! The job list and the busy workers over time, in bounded memory.

const MAX_INTERVALS: u64 = 2048;

/// The least and greatest length of the list, and number of busy workers.
#[derive(Clone, Copy)]
pub(crate) struct Extremes(pub [u64; 2], pub [u64; 2]);

impl Extremes {
    const NONE: Self = Self([u64::MAX, 0], [u64::MAX, 0]);

    fn join(self, other: Self) -> Self {
        let join = |a: [u64; 2], b: [u64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        Self(join(self.0, other.0), join(self.1, other.1))
    }
}

/// Intervals of 2^`shift` time units, which merge in pairs when there are too many.
#[derive(Default)]
pub(crate) struct Thinned {
    shift: u32,
    intervals: Vec<Extremes>,
}

impl Thinned {
    /// At `from` the list grew to `peak` and then fell to `list`; there it stays until `to`.
    #[inline]
    pub fn record(&mut self, [from, to]: [u64; 2], peak: u64, list: u64, busy: u64) {
        let last = to.max(from + 1) - 1;
        if last >> self.shift >= self.intervals.len() as u64 {
            self.reach(last);
        }
        let intervals = &mut self.intervals[(from >> self.shift) as usize..=(last >> self.shift) as usize];
        intervals.iter_mut().for_each(|interval| *interval = interval.join(Extremes([list; 2], [busy; 2])));
        intervals[0].0[1] = intervals[0].0[1].max(peak);
    }

    #[cold]
    fn reach(&mut self, time: u64) {
        while time >> self.shift >= MAX_INTERVALS {
            self.intervals =
                self.intervals.chunks(2).map(|pair| pair[0].join(pair[pair.len() - 1])).collect();
            self.shift += 1;
        }
        self.intervals.resize((time >> self.shift) as usize + 1, Extremes::NONE);
    }

    /// Each one's start and end, with its extremes. The last may reach beyond the run's end.
    pub fn intervals(&self) -> impl Iterator<Item = ([u64; 2], Extremes)> {
        (0..)
            .map(|index| [index << self.shift, (index + 1) << self.shift])
            .zip(self.intervals.iter().copied())
    }
}
