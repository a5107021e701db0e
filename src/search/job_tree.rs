//! The tree whose nodes are the jobs, each below the one that returned it, from a walk in preorder.
//!
//! Think of one worker with a stack. A job is an ancestor of all that start before the list has become shorter than it
//! was at that job's own start. So it is enough to keep those lengths.

use super::job::Job;
use super::scan::pass;
use crate::walk::Descent;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct JobShape {
    /// The jobs that return some node.
    pub cut: u64,
    /// The greatest depth of a job. The root's is 0.
    pub height: u64,
}

#[derive(Default)]
pub(crate) struct JobTree {
    budget: u64,
    job: Job,
    /// The jobs on the list. It is −1 at the end.
    listed: i64,
    /// The list's length at the start of each cut job that may still be an ancestor, and how many had that length.
    open: Vec<(i64, u64)>,
    /// Their number in all.
    depth: u64,
    pub shape: JobShape,
}

impl JobTree {
    pub fn new(budget: u64) -> Self {
        Self { budget, ..Self::default() }
    }

    /// Takes the next `degrees`, with their `descent` if that is known.
    pub fn add(&mut self, degrees: &[u32], descent: Option<Descent>) {
        if let Some(ended) = descent.and_then(|descent| pass::<false>(descent, &mut self.job, self.budget)) {
            self.listed -= ended as i64;
            return;
        }
        let (mut job, mut listed) = (self.job, self.listed);
        for &degree in degrees {
            let (used, open) = (job.used + 1, job.pending + u64::from(degree));
            if used == self.budget && open > 0 {
                self.cut(listed);
                (job, listed) = (Job::default(), listed + open as i64 - 1);
            } else {
                job = std::hint::select_unpredictable(
                    open == 0,
                    Job::default(),
                    Job { used, pending: open.wrapping_sub(1) },
                );
                listed -= i64::from(open == 0);
            }
        }
        (self.job, self.listed) = (job, listed);
    }

    fn cut(&mut self, listed: i64) {
        while let Some((_, ended)) = self.open.pop_if(|(length, _)| *length > listed) {
            self.depth -= ended;
        }
        match self.open.last_mut() {
            Some((length, jobs)) if *length == listed => *jobs += 1,
            _ => self.open.push((listed, 1)),
        }
        self.depth += 1;
        self.shape = JobShape { cut: self.shape.cut + 1, height: self.shape.height.max(self.depth) };
    }
}
