//! Times an oracle's calls as they would be on an idle machine, and says which machine that is.
//!
//! Other load shows as a call of microseconds that once takes milliseconds. But a rare slow node looks the
//! same, and matters, since it makes workers wait. The system's count of the time spent waiting for a
//! processor tells the two apart.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use crate::oracle::{Delay, Oracle, Search, from_fn};
use crate::{Progress, Result};

/// Reading the delay takes microseconds, so it is read only this often, and after a call that took longer.
const SLOW: Duration = Duration::from_micros(200);

struct Stopwatch {
    delay: Delay,
    read_at: Instant,
    /// The time of the last call that was not slow.
    usual: Duration,
    /// What reading the clock takes.
    reading: Duration,
}

thread_local! {
    static STOPWATCH: RefCell<Option<Stopwatch>> = const { RefCell::new(None) };
}

impl Stopwatch {
    fn new() -> Self {
        let reading = (0..20).map(|_| Instant::now().elapsed()).min().unwrap_or_default();
        Self {
            delay: Delay::of_this_thread(),
            read_at: Instant::now() - SLOW,
            usual: Duration::ZERO,
            reading,
        }
    }

    fn take_delay(&mut self, oracle: &impl Oracle) -> Duration {
        self.read_at = Instant::now();
        self.delay.take() + oracle.take_delay()
    }
}

/// What a `call` of the `oracle` gives, and its nanoseconds to three digits.
pub(super) fn timed<T>(oracle: &impl Oracle, call: impl FnOnce() -> T) -> (T, u64) {
    // The call may itself do a probe's work on this thread, so nothing stays borrowed.
    let mut watch = STOPWATCH.take().unwrap_or_else(Stopwatch::new);
    if watch.read_at.elapsed() >= SLOW {
        watch.take_delay(oracle);
    }
    let started = Instant::now();
    let value = call();
    let mut time = started.elapsed().saturating_sub(watch.reading);
    if time < SLOW {
        watch.usual = time;
    } else {
        time = time.saturating_sub(watch.take_delay(oracle)).max(watch.usual);
    }
    STOPWATCH.set(Some(watch));
    let nanoseconds = (time.as_nanos() as u64).max(1);
    let step = 10u64.pow(nanoseconds.ilog10().saturating_sub(2));
    (value, (nanoseconds + step / 2) / step * step)
}

/// The seconds that our own master takes for a job, from a search in which the nodes cost nothing.
pub(super) fn master_seconds() -> Result<f64> {
    let tree = from_fn(0u8, |&depth| std::iter::repeat_n(depth + 1, if depth < 11 { 2 } else { 0 }));
    let mut least = f64::INFINITY;
    for _ in 0..3 {
        let row = Search::new(1, 1)?.run(&tree, &Progress::default())?.row;
        least = least.min(row.seconds / row.restarts as f64);
    }
    Ok(least)
}

pub(crate) fn host() -> String {
    #[cfg(unix)]
    return rustix::system::uname().nodename().to_string_lossy().into_owned();
    #[cfg(not(unix))]
    std::env::var("COMPUTERNAME").unwrap_or_default()
}

/// Such as `node7 (AMD EPYC 7763)`.
pub(crate) fn machine() -> String {
    let processors = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    format!("{} ({})", host(), model.map_or(std::env::consts::ARCH, |(_, model)| model.trim()))
}
