//! A child process that ends with its owner.
//!
//! On Unix, the processes that it has started end with it, unless they have left its process group. On
//! Windows they go on.

use std::process::{Child, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::Mutex;
use std::thread::sleep;
use std::time::{Duration, Instant};
use std::{fmt, io};

use crate::threads::lock;

/// Any thread may kill it, which ends a read from its output. Dropping it kills it too.
pub(crate) struct Process(Mutex<Guarded>);

struct Guarded {
    child: Child,
    /// Its number may belong to another process afterwards, so it is killed only once.
    is_killed: bool,
}

impl Process {
    /// Gives its input and output with it.
    pub fn start(command: &mut Command) -> io::Result<(Self, ChildStdin, ChildStdout)> {
        // In a group of its own, it can be killed with whatever it starts. Nor does Ctrl-C reach it before
        // us.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = child.stdin.take().zip(child.stdout.take()).expect("both are piped");
        Ok((Self(Mutex::new(Guarded { child, is_killed: false })), input, output))
    }

    pub fn id(&self) -> u32 {
        lock(&self.0).child.id()
    }

    /// How it ended, if it has by the `deadline`.
    pub fn end_by(&self, deadline: Instant) -> Option<End> {
        loop {
            let end = lock(&self.0).child.try_wait().transpose().map(|status| End(status.ok()));
            if end.is_some() || Instant::now() >= deadline {
                return end;
            }
            sleep(Duration::from_micros(500));
        }
    }

    /// Asks it to end, and kills it if it has not within two seconds. A launcher needs that time to end what
    /// it has started in other groups.
    pub fn terminate(&self) {
        #[cfg(unix)]
        if self.end_by(Instant::now()).is_none() {
            use rustix::process::{Pid, Signal, kill_process};
            _ = kill_process(Pid::from_child(&lock(&self.0).child), Signal::TERM);
            self.end_by(Instant::now() + Duration::from_secs(2));
        }
        self.kill();
    }

    pub fn kill(&self) {
        let mut guarded = lock(&self.0);
        if std::mem::replace(&mut guarded.is_killed, true) {
            return;
        }
        // These fail only where nothing is left to kill.
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            _ = kill_process_group(Pid::from_child(&guarded.child), Signal::KILL);
        }
        _ = guarded.child.kill();
        _ = guarded.child.wait();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}

/// How a process ended. Where this one ignores SIGCHLD, the system keeps no status.
#[derive(Clone, Copy, Debug)]
pub(crate) struct End(Option<ExitStatus>);

impl End {
    pub fn is_failure(self) -> bool {
        self.0.is_some_and(|status| !status.success())
    }
}

/// Such as `exited with status 3`.
impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.map(|status| (status, status.code())) {
            Some((_, Some(code))) => write!(f, "exited with status {code}"),
            Some((status, None)) => write!(f, "was ended by {status}"),
            None => write!(f, "ended"),
        }
    }
}
