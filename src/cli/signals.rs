//! The signals that stop a run.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use gwalk::{Progress, Result};
use signal_hook::consts::{SIGINT, SIGTERM};

const TICK: Duration = Duration::from_millis(10);

/// Makes signals cancel the work, so that it can be saved. A later Ctrl-C or SIGTERM ends the process.
pub fn cancel(progress: &Progress) -> Result<()> {
    let (signalled, insistent) = (Arc::<AtomicBool>::default(), Arc::<AtomicBool>::default());
    let progress = progress.clone();
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_default(signal, insistent.clone())?;
        signal_hook::flag::register(signal, signalled.clone())?;
    }
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGCHLD, SIGQUIT};
        signal_hook::flag::register(SIGQUIT, signalled.clone())?;
        // If it was inherited as ignored, the system would keep no child's exit status.
        signal_hook::flag::register(SIGCHLD, Arc::default())?;
    }
    for signal in warnings() {
        signal_hook::flag::register(signal, signalled.clone())?;
    }
    thread::spawn(move || {
        while !signalled.load(Relaxed) {
            thread::sleep(TICK);
        }
        progress.cancel();
        // `timeout` and batch systems may signal both the process and its group.
        thread::sleep(Duration::from_secs(1));
        insistent.store(true, Relaxed);
    });
    Ok(())
}

/// What schedulers and closing terminals send, but for those that the process was told to ignore, as by
/// `nohup`.
#[cfg(unix)]
fn warnings() -> Vec<i32> {
    use signal_hook::consts::{SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU};
    // Only unsafe code could ask. But a child inherits what is ignored, and then survives its own signal.
    let is_ignored = |name: &str| {
        let shell =
            std::process::Command::new("/bin/sh").args(["-c", &format!("kill -s {name} $$")]).output();
        shell.is_ok_and(|shell| shell.status.success())
    };
    let heeded = [(SIGHUP, "HUP"), (SIGUSR1, "USR1"), (SIGUSR2, "USR2")]
        .into_iter()
        .filter(|(_, name)| !is_ignored(name));
    heeded.map(|(signal, _)| signal).chain([SIGXCPU]).collect()
}

#[cfg(not(unix))]
fn warnings() -> Vec<i32> {
    Vec::new()
}
