//! A progress bar that appears only on a terminal, and only once a job has proved slow.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(700);

/// A spinner is redrawn this often.
const TICK: Duration = Duration::from_millis(100);

/// Two bars would draw over each other, so a bar stays hidden while another is on the screen.
static IS_SCREEN_TAKEN: AtomicBool = AtomicBool::new(false);

/// Whether bars may be shown.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    pub is_wanted: bool,
}

/// One job's bar, which vanishes when it is dropped.
pub struct Bar {
    bar: ProgressBar,
    is_wanted: bool,
    has_screen: AtomicBool,
}

impl Progress {
    /// A bar that fills up to `total`, which is in any unit. Without a total, it counts bytes.
    pub fn bar(self, job: &str, total: Option<u64>) -> Bar {
        let template = if total.is_some() {
            "{msg} {wide_bar} {percent}%"
        } else {
            "{msg} {bytes}"
        };
        self.styled(job, total, template)
    }

    /// Runs `work` beside a spinner, for a job that cannot tell how much of it is done.
    /// Calls may nest, and then the outermost shows.
    pub fn during<T>(self, job: &str, work: impl FnOnce() -> T) -> T {
        if !self.is_shown() {
            return work();
        }
        let spinner = self.styled(job, None, "{msg} {spinner} {elapsed}");
        thread::scope(|scope| {
            // The channel closes when the work ends, and that wakes the ticking thread at once.
            let (_working, ended) = mpsc::channel::<()>();
            scope.spawn(move || {
                while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    spinner.advance(1);
                }
            });
            work()
        })
    }

    fn is_shown(self) -> bool {
        self.is_wanted && io::stderr().is_terminal()
    }

    fn styled(self, job: &str, total: Option<u64>, template: &str) -> Bar {
        let style =
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden());
        Bar {
            bar: bar.with_style(style).with_message(job.to_owned()),
            is_wanted: self.is_shown(),
            has_screen: AtomicBool::new(false),
        }
    }
}

impl Bar {
    pub fn position(&self) -> u64 {
        self.bar.position()
    }

    pub fn advance(&self, amount: u64) {
        self.bar.inc(amount);
        let is_waiting = self.is_wanted && !self.has_screen.load(Ordering::Relaxed);
        if is_waiting
            && self.bar.elapsed() > PATIENCE
            && !IS_SCREEN_TAKEN.swap(true, Ordering::AcqRel)
        {
            self.has_screen.store(true, Ordering::Relaxed);
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
        if *self.has_screen.get_mut() {
            IS_SCREEN_TAKEN.store(false, Ordering::Release);
        }
    }
}
