//! The line on a terminal that says what is being done.

use std::io::IsTerminal;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

/// A quick command shows no line, so that nothing flickers.
const PATIENCE: Duration = Duration::from_millis(300);

pub struct ProgressLine {
    enabled: bool,
    bar: Option<ProgressBar>,
}

impl ProgressLine {
    pub fn new(wanted: bool) -> Self {
        Self { enabled: wanted && std::io::stderr().is_terminal(), bar: None }
    }

    pub fn show(&mut self, elapsed: Duration, message: impl FnOnce() -> String) {
        if self.enabled && elapsed >= PATIENCE {
            let bar = self.bar.get_or_insert_with(|| {
                let style = ProgressStyle::with_template("{spinner} {wide_msg}").expect("the template is valid");
                ProgressBar::new_spinner().with_style(style)
            });
            bar.set_message(format!("{:.1} s  {}", elapsed.as_secs_f64(), message()));
            bar.tick();
        }
    }

    /// Makes way for other output.
    pub fn clear(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.clear();
    }
}
