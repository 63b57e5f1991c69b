//! One test: its front matter, and how the analyzer does on it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::{fs, io};

use foreclick_analyzer::{Ending, Models, Outcome, Sandbox};
use foreclick_model::ScriptKind;

const STEPS: u64 = 1_000_000;

/// Each error has an opaque `stack`, which no test's result depends on.
const STACK: &str = "the call stack";

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grade {
    /// Every path passes.
    Exact,
    /// Some path passes, or the analyzer said that it does not know: it met an opaque value or ran out of steps.
    Imprecise,
    /// No path passes.
    Wrong,
}

pub struct Case<'a> {
    /// The whole file.
    text: &'a str,
    front_matter: &'a str,
    /// What follows the front matter.
    pub code: &'a str,
}

impl<'a> Case<'a> {
    pub fn new(text: &'a str) -> Self {
        let parts = text.split_once("/*---").and_then(|(_, rest)| rest.split_once("---*/"));
        let (front_matter, code) = parts.unwrap_or(("", text));
        Self { text, front_matter, code }
    }

    /// The front matter's lines from the one that starts with `key`, less the key.
    fn lines_from(&self, key: &str) -> Option<(&'a str, impl Iterator<Item = &'a str>)> {
        let mut lines = self.front_matter.split(['\n', '\r']);
        let first = lines.find_map(|line| line.strip_prefix(key)?.strip_prefix(':'))?;
        Some((first.trim(), lines.map(str::trim).filter(|line| !line.is_empty())))
    }

    /// A list of the front matter, in either of YAML's two forms.
    pub fn list(&self, key: &str) -> Vec<&'a str> {
        match self.lines_from(key) {
            Some(("", rest)) => rest.map_while(|line| line.strip_prefix("- ")).collect(),
            Some((inline, _)) => inline
                .trim_matches(['[', ']'])
                .split(',')
                .map(str::trim)
                .filter(|item| !item.is_empty())
                .collect(),
            None => Vec::new(),
        }
    }

    fn has_flag(&self, flag: &str) -> bool {
        self.list("flags").contains(&flag)
    }

    /// The `phase` or `type` of the error that a negative test expects.
    fn negative(&self, field: &str) -> Option<&'a str> {
        let (_, mut rest) = self.lines_from("negative")?;
        rest.find_map(|line| Some(line.strip_prefix(field)?.strip_prefix(':')?.trim()))
    }

    /// Whether it is valid code, as opposed to a test of the parser's errors.
    pub fn runs(&self) -> bool {
        self.negative("phase") != Some("parse")
    }

    /// The grade, and the reason if it is not exact.
    pub fn grade(&self, models: &Models, harness: &Path) -> io::Result<(Grade, String)> {
        let kind = if self.has_flag("module") { ScriptKind::Module } else { ScriptKind::Classic };
        let must_not_parse = !self.runs();
        let prelude =
            if must_not_parse || self.has_flag("raw") { String::new() } else { self.prelude(harness)? };
        let one_mode = ["module", "raw", "noStrict"].iter().any(|flag| self.has_flag(flag));
        let modes = [("", !self.has_flag("onlyStrict")), ("\"use strict\";\n", !one_mode)];

        let run =
            |directive: &str| match Sandbox::new(models, &[directive, &prelude, self.text].concat(), kind) {
                Err(_) if must_not_parse => (Grade::Exact, String::new()),
                Ok(_) if must_not_parse => (Grade::Wrong, "the parser accepts it".into()),
                Err(error) => (Grade::Wrong, format!("the parser refuses it: {error}")),
                Ok(sandbox) => judge(&sandbox.run(STEPS)),
            };
        let results = modes.iter().filter(|(_, applies)| *applies).map(|(directive, _)| {
            catch_unwind(AssertUnwindSafe(|| run(directive)))
                .unwrap_or((Grade::Wrong, "the analyzer panics".into()))
        });
        Ok(results.max().unwrap_or((Grade::Wrong, "its flags allow no mode".into())))
    }

    /// The harness, and what the host has to know of the test.
    fn prelude(&self, harness: &Path) -> io::Result<String> {
        let mut prelude = String::new();
        for name in ["assert.js", "sta.js"].into_iter().chain(self.list("includes")) {
            prelude += &fs::read_to_string(harness.join(name))?;
        }
        if self.has_flag("async") {
            prelude += "\n$262.expectDone();\n";
        }
        if let Some(class) = self.negative("type") {
            prelude += &format!("\n$262.expectError({class:?});\n");
        }
        Ok(prelude)
    }
}

/// The host throws on each path that fails.
fn judge(outcome: &Outcome) -> (Grade, String) {
    let passes = outcome.endings.iter().filter(|ending| matches!(ending, Ending::Finished(_))).count();
    if passes > 0 && passes == outcome.endings.len() && outcome.unfinished.is_none() {
        return (Grade::Exact, String::new());
    }
    let error = outcome.endings.iter().find_map(|ending| match ending {
        Ending::Threw(error) => Some(error.as_str()),
        _ => None,
    });
    let opaque = outcome.opaque.iter().map(String::as_str).find(|reason| *reason != STACK);
    let reasons: Vec<&str> = [outcome.unfinished, opaque, error].into_iter().flatten().collect();
    let covers = passes > 0 || outcome.unfinished.is_some() || opaque.is_some();
    (if covers { Grade::Imprecise } else { Grade::Wrong }, reasons.join("; ").replace('\n', " "))
}
