//! A progress bar that appears only on a terminal, and only once a job has proved slow.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(700);

/// Whether bars may be shown.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    pub is_wanted: bool,
}

/// One job's bar; it vanishes when dropped.
pub struct Bar {
    bar: ProgressBar,
    is_waiting: AtomicBool,
}

impl Progress {
    /// `total` is in any unit; `None` if it is not known.
    pub fn bar(self, job: &str, total: Option<u64>) -> Bar {
        let template = if total.is_some() {
            "{msg} {wide_bar} {percent}%"
        } else {
            "{msg} {bytes}"
        };
        let style =
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden());
        Bar {
            bar: bar.with_style(style).with_message(job.to_owned()),
            is_waiting: AtomicBool::new(self.is_wanted),
        }
    }
}

impl Bar {
    pub fn position(&self) -> u64 {
        self.bar.position()
    }

    pub fn advance(&self, amount: u64) {
        self.bar.inc(amount);
        if self.is_waiting.load(Ordering::Relaxed) && self.bar.elapsed() > PATIENCE {
            self.is_waiting.store(false, Ordering::Relaxed);
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
