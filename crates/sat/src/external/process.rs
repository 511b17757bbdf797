//! Running a program that must not outlive its budget.

use std::io;
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

use tombac_budget::Budget;

const POLL: Duration = Duration::from_millis(2);

/// Waits for the command to end. A stop ends it and all that it started, and is an error that wraps its reason.
pub(super) fn run(mut command: Command, budget: &Budget) -> io::Result<ExitStatus> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let mut child = command.spawn()?;
    let ended = wait(&mut child, budget);
    if ended.is_err() {
        #[cfg(unix)]
        unix::terminate(&mut child);
        child.kill()?;
        child.wait()?;
    }
    ended
}

fn wait(child: &mut Child, budget: &Budget) -> io::Result<ExitStatus> {
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        }
        budget.check().map_err(io::Error::other)?;
        std::thread::sleep(POLL);
    }
}

#[cfg(unix)]
mod unix {
    use std::fs::{read_dir, read_to_string};
    use std::process::Child;
    use std::time::{Duration, Instant};

    use rustix::process::{Pid, Signal, kill_process, kill_process_group};

    /// How long a job launcher has to cancel its remote job before it is killed.
    const GRACE: Duration = Duration::from_millis(100);

    /// Signals the child's process group, and the descendants that have left it, as `timeout` and `setsid` do.
    pub fn terminate(child: &mut Child) {
        let leader = Pid::from_child(child);
        let descendants = descendants(leader);
        // Sending fails only if the receiver is gone already.
        let send = |signal| {
            let _ = kill_process_group(leader, signal);
            descendants.iter().for_each(|&descendant| _ = kill_process(descendant, signal));
        };
        send(Signal::TERM);
        let deadline = Instant::now() + GRACE;
        while matches!(child.try_wait(), Ok(None)) && Instant::now() < deadline {
            std::thread::sleep(super::POLL);
        }
        send(Signal::KILL);
    }

    /// Empty on a system without Linux's `/proc`.
    fn descendants(parent: Pid) -> Vec<Pid> {
        let threads = read_dir(format!("/proc/{}/task", parent.as_raw_nonzero())).into_iter().flatten().flatten();
        let lists: String = threads.filter_map(|thread| read_to_string(thread.path().join("children")).ok()).collect();
        let children = lists.split_whitespace().filter_map(|number| Pid::from_raw(number.parse().ok()?));
        children.flat_map(|child| std::iter::once(child).chain(descendants(child))).collect()
    }
}
