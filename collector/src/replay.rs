//! Steps that are performed to see what goes wrong, and are not recorded.

use std::collections::HashMap;
use std::sync::Arc;

use foreclick_instrumentor::{instrument_watching, splice_watch};
use foreclick_model::{
    Conditions, ControlName, Course, Recording, Rule, Script, Selector, Sign, Step, Watch, Witness,
};
use serde::{Deserialize, Serialize};

use crate::driver::Driver;
use crate::journal::Rewritten;
use crate::{Error, Sightings, StepError};

/// What a replay looks for, beside the errors that reach the window or that a library logs.
#[derive(Clone, Default)]
pub struct Lookout {
    pub probe: Option<Probe>,
    /// Also notes the errors that something catches. The page runs more slowly for it.
    pub caught_errors: bool,
    /// Those of an earlier scan, in place of the collector's own.
    pub conditions: Option<Conditions>,
}

/// How a replay looks more closely at a bug that throws nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Scrutiny {
    /// It finds the code behind this rule's signs. The page runs more slowly for it.
    Trace(Rule),
    /// Of the listeners and intervals that have piled up, only one copy runs.
    MuteCopies,
}

/// A script, instrumented so that one of its expressions is watched.
#[derive(Clone)]
pub struct Probe {
    watch: Watch,
    pub(crate) rewritten: Arc<Rewritten>,
}

impl Probe {
    /// The script's `id` is its tag, and `served` is its instrumented form.
    pub(crate) async fn new(script: Script, served: Option<Rewritten>, wanted: Watch) -> Option<Self> {
        let work = tokio::task::spawn_blocking(move || {
            let spliced =
                served.and_then(|(code, positions)| splice_watch(&script, &code, &positions, &wanted));
            spliced.or_else(|| instrument_watching(&script, &wanted))
        });
        let (watch, instrumented) = work.await.ok()??;
        Some(Self { watch, rewritten: Arc::new((instrumented.code.into(), instrumented.positions)) })
    }

    /// What is watched. Its expression may be one around the one that was asked for, and can be put into a call
    /// as it stands.
    pub fn watch(&self) -> &Watch {
        &self.watch
    }
}

/// What the page has for a selector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Presence {
    Missing,
    Hidden,
    Disabled,
    /// It is to be skipped, or logs out.
    OffLimits,
    /// It may still be covered.
    Shown,
}

/// A page that was loaded in a clean state, and takes no snapshots.
pub struct Replay<'a> {
    driver: &'a mut Driver,
    opening: usize,
    /// By the index of the step.
    names: HashMap<usize, Option<ControlName>>,
}

impl<'a> Replay<'a> {
    pub(crate) async fn begin(
        driver: &'a mut Driver,
        steps: &[Step],
        lookout: &Lookout,
        scrutiny: Option<Scrutiny>,
    ) -> Result<Self, Error> {
        let opening = driver.begin_replay(steps, lookout, scrutiny).await?;
        Ok(Self { driver, opening, names: HashMap::new() })
    }

    /// How many of the steps the load has used up: none, unless the first action is a [`Step::Navigate`].
    pub fn opening(&self) -> usize {
        self.opening
    }

    /// After [`StepError::Impossible`] the replay can go on as if the step had not been tried.
    pub async fn perform(&mut self, step: &Step) -> Result<(), StepError> {
        let name = match step.target() {
            // A page that does not answer fails the step too, which says why.
            Some(target) if self.driver.is_sound() => {
                self.driver.tab()?.name_of(target).await.unwrap_or_default()
            }
            _ => None,
        };
        let index = self.driver.journal().steps().len();
        self.names.insert(index, name);
        self.driver.perform_again(step).await
    }

    /// The steps that have been performed, with the names that their controls had.
    pub fn witness(&self) -> Witness {
        let steps = self.steps();
        let actions = steps.iter().enumerate().filter(|(_, step)| !matches!(step, Step::Assume { .. }));
        let names = actions.map(|(index, _)| self.names.get(&index).cloned().flatten()).collect();
        Witness { steps, names }
    }

    /// The steps that have been performed.
    pub fn steps(&self) -> Vec<Step> {
        self.driver.journal().steps().to_vec()
    }

    pub fn sightings(&self) -> Sightings {
        self.driver.journal().sightings()
    }

    pub fn course(&self) -> Course {
        self.driver.journal().course()
    }

    /// The recording, with the scripts that the replay has loaded.
    pub fn recording(&self) -> Recording {
        self.driver.journal().recording()
    }

    /// In how many milliseconds the next timer is due or the next animation ends, if any is pending.
    pub async fn next_delay(&self) -> Result<Option<u32>, StepError> {
        let delays = self.driver.tab()?.pending_delays().await?;
        Ok(delays.into_iter().map(|delay| delay.ceil() as u32).min())
    }

    /// The visible text of the page, its frames and its fields.
    pub async fn shown_text(&self) -> Result<String, StepError> {
        self.driver.tab()?.shown_text().await
    }

    /// Whether the visible text of the page, or a field, has one of the words.
    pub async fn shows_any(&self, words: &[&str]) -> Result<bool, StepError> {
        let shown = self.shown_text().await?;
        Ok(words.iter().any(|word| shown.contains(word)))
    }

    /// Whether NaN or the text "undefined" has reached the page, a request or storage since the watched conversion.
    pub async fn has_garbled_output(&self) -> Result<bool, StepError> {
        self.driver.tab()?.has_garbled_output().await
    }

    pub async fn presence(&self, target: &Selector) -> Result<Presence, StepError> {
        self.driver.tab()?.presence(target).await
    }

    /// Draws a frame around what shows a sign, for the next screenshot.
    pub async fn mark(&self, sign: Sign<'_>) -> Result<(), StepError> {
        self.driver.tab()?.mark(sign).await
    }

    /// All that a user could tell of what the page has done: its text, and how many requests it has sent.
    pub async fn effect(&self) -> Result<String, StepError> {
        self.driver.tab()?.effect().await
    }

    /// How many requests of a kind it has sent, such as `POST /api/orders`.
    pub fn count_requests(&self, kind: &str) -> usize {
        self.driver.journal().tab.exchanges.all.values().filter(|exchange| exchange.kind() == kind).count()
    }

    /// Whether the element is shown, and is disabled or busy.
    pub async fn is_stuck(&self, control: &Selector) -> Result<bool, StepError> {
        self.driver.tab()?.is_stuck(control).await
    }

    /// What a user might try to free a control.
    pub async fn remedies(&self, control: &Selector) -> Result<Vec<Step>, StepError> {
        self.driver.tab()?.remedies(control).await
    }

    /// The viewport as a small JPEG image, unless the page shows a secret or does not answer.
    pub async fn picture(&self) -> Option<Arc<[u8]>> {
        self.driver.tab().ok()?.picture().await
    }

    /// The viewport as a PNG image.
    pub async fn screenshot(&self) -> Result<Vec<u8>, StepError> {
        self.driver.screenshot().await
    }
}
