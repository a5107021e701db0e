//! The line of each edge, for messages. It takes no room while edges follow one a line, or all on one.

#[derive(Clone, Default)]
pub(super) struct Lines {
    runs: Vec<Run>,
    len: u32,
}

/// From the edge `first` on, lines go up from `line` in equal steps.
#[derive(Clone, Copy)]
struct Run {
    first: u32,
    step: u32,
    line: u64,
}

impl Run {
    fn line_of(self, edge: u32) -> u64 {
        self.line + u64::from(edge - self.first) * u64::from(self.step)
    }
}

impl Lines {
    #[inline]
    pub fn push(&mut self, line: u64) {
        match self.runs.last_mut() {
            Some(run) if run.line_of(self.len) == line => {}
            Some(run) if run.first + 1 == self.len && line.wrapping_sub(run.line) < 1 << 32 => {
                run.step = (line - run.line) as u32;
            }
            _ => self.runs.push(Run { first: self.len, step: 1, line }),
        }
        self.len += 1;
    }

    pub fn push_front(&mut self, line: u64) {
        self.runs.iter_mut().for_each(|run| run.first += 1);
        self.runs.insert(0, Run { first: 0, step: 1, line });
        self.len += 1;
    }

    pub fn of(&self, edge: usize) -> u64 {
        self.runs[self.runs.partition_point(|run| run.first as usize <= edge) - 1].line_of(edge as u32)
    }
}
