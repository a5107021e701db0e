//! How long a thread or a process has been ready to run, and has waited for a processor.
//!
//! A time by the clock, less that delay, is what the work would have taken on an idle machine. It is the
//! processor time of work that computes, and the clock's of work that sleeps. Only Linux tells the delay, so
//! elsewhere it counts as 0.

use std::fs::File;
use std::io::{Read, Seek};
use std::time::Duration;

#[derive(Default)]
pub(crate) struct Delay {
    /// Each has three numbers: the nanoseconds on a processor, those in the queue for one, and the turns.
    files: Vec<File>,
    /// The sum of the delays, as last read.
    nanoseconds: u64,
}

impl Delay {
    fn open(paths: impl IntoIterator<Item = String>) -> Self {
        let files = paths.into_iter().filter_map(|path| File::open(path + "/schedstat").ok()).collect();
        let mut delay = Self { files, nanoseconds: 0 };
        delay.take();
        delay
    }

    pub fn of_this_thread() -> Self {
        Self::open(["/proc/thread-self".into()])
    }

    /// With the processes that it has started by now, since it may be only a script around the real one.
    pub fn of_process(id: u32) -> Self {
        let (mut all, mut at) = (vec![id.to_string()], 0);
        while let Some(id) = all.get(at) {
            let children =
                std::fs::read_to_string(format!("/proc/{id}/task/{id}/children")).unwrap_or_default();
            all.extend(children.split_whitespace().map(String::from));
            at += 1;
        }
        Self::open(all.into_iter().map(|id| format!("/proc/{id}")))
    }

    /// The delay since the last call.
    pub fn take(&mut self) -> Duration {
        let read = |file: &mut File| {
            let mut text = [0; 80];
            let len = file.rewind().and_then(|()| file.read(&mut text)).ok()?;
            str::from_utf8(&text[..len]).ok()?.split(' ').nth(1)?.parse::<u64>().ok()
        };
        let now = self.files.iter_mut().filter_map(read).sum();
        Duration::from_nanos(u64::saturating_sub(now, std::mem::replace(&mut self.nanoseconds, now)))
    }
}
