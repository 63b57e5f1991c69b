//! The progress line, which shows on standard error only if that is a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

const TICK: Duration = Duration::from_millis(120);

/// Dropping it clears the line.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn start() -> Self {
        // Log lines would tear the bar apart.
        let is_logging = std::env::var_os(crate::log::VARIABLE).is_some();
        let bar = if is_logging { ProgressBar::hidden() } else { ProgressBar::no_length() };
        bar.set_style(style("{spinner:.cyan} Loading the app {elapsed:.dim}"));
        bar.enable_steady_tick(TICK);
        Self(bar)
    }

    pub fn exploring(&self) -> impl FnMut(foreclick_collector::Progress) + use<> {
        let bar = self.stage("Exploring", "functions run");
        move |progress| {
            bar.set_length(progress.functions as u64);
            bar.set_position(progress.functions_run as u64);
            bar.set_message(format!(", {} actions", progress.actions));
        }
    }

    /// Takes how many units are done, and how many there are.
    pub fn analyzing(&self) -> impl Fn(usize, usize) + Send + Sync + use<> {
        let bar = self.stage("Analysing", "handlers");
        move |done, total| {
            bar.set_length(total as u64);
            bar.set_position(done as u64);
        }
    }

    /// For a stage that has nothing to count.
    pub fn replaying(&self) {
        self.0.set_style(style("{spinner:.cyan} Replaying {elapsed:.dim}"));
    }

    fn stage(&self, name: &str, counted: &str) -> ProgressBar {
        self.0.set_position(0);
        self.0.unset_length();
        self.0.set_message("");
        self.0.set_style(style(&format!(
            "{{spinner:.cyan}} {name} {{bar:20.cyan/dim}} {{pos}}/{{len}} {counted}{{msg}} {{elapsed:.dim}}"
        )));
        self.0.clone()
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the templates are fixed").progress_chars("━╸─")
}
