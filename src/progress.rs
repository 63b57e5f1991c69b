//! The progress line, which shows on standard error only if that is a terminal.

use std::path::Path;
use std::time::Duration;

use foreclick_scan::{Reporter, UnitCounter};
use indicatif::{ProgressBar, ProgressStyle};

use crate::screenshot::{self, FAILED_LOAD};
use crate::terminal::print_notice;

const TICK: Duration = Duration::from_millis(120);

/// Dropping it clears the line.
pub struct Progress<'a> {
    bar: ProgressBar,
    /// A screenshot goes beside it.
    db: &'a Path,
}

impl<'a> Progress<'a> {
    pub fn start(db: &'a Path) -> Self {
        // Log lines would tear the bar apart.
        let is_logging = std::env::var_os(crate::log::VARIABLE).is_some();
        let bar = if is_logging { ProgressBar::hidden() } else { ProgressBar::no_length() };
        bar.set_style(style("{spinner:.cyan} Loading the app {elapsed:.dim}"));
        bar.enable_steady_tick(TICK);
        Self { bar, db }
    }

    fn stage(&self, name: &str, counted: &str) -> ProgressBar {
        self.bar.set_position(0);
        self.bar.unset_length();
        self.bar.set_message("");
        self.bar.set_style(style(&format!(
            "{{spinner:.cyan}} {name} {{bar:20.cyan/dim}} {{pos}}/{{len}} {counted}{{msg}} {{elapsed:.dim}}"
        )));
        self.bar.clone()
    }
}

impl Reporter for Progress<'_> {
    fn exploring(&self) -> Box<dyn FnMut(foreclick_collector::Progress) + '_> {
        let bar = self.stage("Exploring", "functions run");
        Box::new(move |progress| {
            bar.set_length(progress.functions as u64);
            bar.set_position(progress.functions_run as u64);
            bar.set_message(format!(", {} actions", progress.actions));
        })
    }

    fn analyzing(&self) -> UnitCounter {
        let bar = self.stage("Analysing", "handlers");
        Box::new(move |done, total| {
            bar.set_length(total as u64);
            bar.set_position(done as u64);
        })
    }

    fn replaying(&self) {
        self.bar.set_style(style("{spinner:.cyan} Replaying {elapsed:.dim}"));
    }

    fn notice(&self, text: &str) {
        print_notice(text);
    }

    fn save_failed_load(&self, image: &[u8]) -> Option<String> {
        Some(screenshot::save(image, self.db, FAILED_LOAD))
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the templates are fixed").progress_chars("━╸─")
}
