//! Loads the app in a clean state.

use std::sync::Arc;
use std::time::{Duration, Instant};

use foreclick_model::{Conditions, Selector, Step};
use serde_json::json;

use super::status::Phase;
use super::{Tab, Terms};
use crate::browser::CallError;
use crate::cdp::{page, storage};
use crate::survey::Survey;
use crate::{Error, Presence, StepError, StorageState, Viewport, runtime};

/// How often, and how far apart, a page that offers nothing is looked at again.
const BOOT_CHECKS: u32 = 8;
const BOOT_CHECK_INTERVAL: Duration = Duration::from_millis(200);
/// While it waits for an element, this much of the page's time passes for each such interval.
const BOOT_STRIDE_MS: u32 = 1000;

impl Tab {
    /// Loads the target with nothing stored but `state`, and waits for the app to boot.
    ///
    /// `opening` is empty, or assumptions and then a [`Step::Navigate`], whose address is loaded instead.
    pub async fn start(
        &mut self,
        opening: &[Step],
        insists: bool,
        state: &StorageState,
    ) -> Result<Survey, Error> {
        self.status.send_modify(|status| status.is_starting = true);
        let began = Instant::now();
        self.load(opening, insists, state).await?;
        let options = &self.shared.options;
        let failed =
            |error: StepError| Error::PageFailed { url: options.target.clone(), reason: error.to_string() };
        let is_first_page = opening.is_empty() && !self.shared.gate.is_logging_in();
        if let Some(selector) = options.wait_for.as_ref().filter(|_| is_first_page)
            && !self.await_element(selector).await.map_err(failed)?
        {
            let (url, seconds) = (options.target.clone(), options.load_timeout.as_secs());
            return Err(Error::NeverReady { url, selector: selector.clone(), seconds });
        }
        let survey = self.first_survey().await.map_err(failed)?;
        self.status.send_modify(|status| status.is_starting = false);
        self.end_load(began);
        self.note_whether_a_request_fails();
        match self.inspect(true, Step::PAUSE_MS, Default::default()).await {
            // The page has loaded all the same, and its first step will end the run.
            Ok(()) | Err(StepError::RendersForEver) => {}
            Err(error) => {
                self.inspect_hang().await;
                return Err(self.shared.journal.lock().all.spec_fault.clone().map_or_else(
                    || Error::PageFailed {
                        url: self.shared.options.target.clone(),
                        reason: error.to_string(),
                    },
                    Error::Spec,
                ));
            }
        }
        Ok(survey)
    }

    async fn await_element(&self, selector: &str) -> Result<bool, StepError> {
        let (selector, deadline) =
            (Selector(selector.to_owned()), Instant::now() + self.shared.options.load_timeout);
        for round in 0.. {
            if !matches!(self.presence(&selector).await?, Presence::Missing | Presence::Hidden) {
                return Ok(true);
            }
            if Instant::now() >= deadline || self.has_been_turned_away() {
                break;
            }
            // Timers take no real time, so they get the first few rounds to themselves.
            if round >= BOOT_CHECKS {
                tokio::time::sleep(BOOT_CHECK_INTERVAL).await;
            }
            self.settle(BOOT_STRIDE_MS, false).await?;
        }
        Ok(false)
    }

    /// Gives an app time to boot on what runs in real time: a slow server, a worker, a socket or a database.
    async fn first_survey(&self) -> Result<Survey, StepError> {
        let has_scripts = !self.shared.journal.lock().scripts_of_the_page().is_empty();
        let mut survey = self.survey(false).await?;
        let overdue = self.status.borrow().overdue.clone();
        if survey.controls.is_empty() && !overdue.is_empty() {
            let has_arrived =
                self.wait_until(self.shared.options.load_timeout / 2, |it| it.overdue.len() < overdue.len());
            if has_arrived.await {
                self.status.send_modify(|status| status.await_patiently(&overdue));
                self.settle(Step::PAUSE_MS, true).await?;
                survey = self.survey(false).await?;
            }
        }
        for _ in 0..BOOT_CHECKS {
            if !has_scripts || !(survey.is_inert() || (survey.is_blank && survey.delays.is_empty())) {
                break;
            }
            tokio::time::sleep(BOOT_CHECK_INTERVAL).await;
            self.settle(0, false).await?;
            survey = self.survey(false).await?;
        }
        for _ in 0..BOOT_CHECKS {
            if !survey.is_covered() {
                break;
            }
            self.settle(BOOT_STRIDE_MS, false).await?;
            survey = self.survey(false).await?;
        }
        Ok(survey)
    }

    async fn load(&mut self, opening: &[Step], insists: bool, state: &StorageState) -> Result<(), Error> {
        let options = Arc::clone(&self.shared.options);
        let url = match opening.last() {
            Some(Step::Navigate { url }) => self.resolve(url).ok_or_else(|| Error::OtherOrigin {
                url: options.target.clone(),
                destination: url.clone(),
            })?,
            _ => options.target.clone(),
        };
        let limit = self.load_timeout();
        let timed_out = || Error::LoadTimeout { url: url.clone(), seconds: limit.as_secs() };
        if self.status.borrow().documents > 0 {
            self.clear().await?;
        }
        self.set_cookies(state).await?;
        let mut terms = None;
        self.status.send_modify(|status| {
            status.answers.clear();
            status.failures.clear();
            (status.assumptions, status.interference) = Default::default();
            for step in opening {
                if let Step::Assume { that } = step {
                    status.assumptions.add(that.clone());
                }
            }
            terms = status.assumptions.begin(&Step::Reload, insists);
        });
        self.apply_assumptions(true).await?;
        self.install_runtime(terms.unwrap_or_default(), state).await?;
        let Conditions { width, height, .. } = self.conditions();
        self.resize(Viewport { width, height }).await?;
        self.shared.journal.lock().expect_clean_start(opening);

        let (documents, moves) = (self.status.borrow().documents, self.status.borrow().moves);
        self.status.send_modify(|status| status.refusal = None);
        let navigate = page::Navigate::new(url.as_str());
        let navigation = match self.session.call_within(limit, navigate).await {
            Err(CallError::TimedOut(_)) => return Err(timed_out()),
            other => other?,
        };
        if let Some(reason) = navigation.error_text {
            return Err(self.take_refusal().unwrap_or(Error::of_navigation(url, reason)));
        }
        // A target with a fragment only moves within a document that has its path.
        if navigation.loader_id.is_none() {
            self.wait_until(options.hang_timeout, |status| status.moves > moves).await;
            self.session.call(page::Reload::new()).await?;
        }
        if !self.wait_until(limit, |status| status.documents > documents).await {
            return Err(timed_out());
        }
        match self.settle(Step::PAUSE_MS, true).await {
            Ok(()) => {}
            Err(StepError::Hung) if self.status.borrow().phase == Phase::Loading => return Err(timed_out()),
            Err(error) => return Err(Error::PageFailed { url, reason: error.to_string() }),
        }
        // Otherwise `history.back()` would lead into the previous run.
        self.session.post(page::ResetNavigationHistory::new());
        Ok(())
    }

    fn conditions(&self) -> Conditions {
        self.lookout.conditions.unwrap_or_else(|| self.shared.options.conditions())
    }

    async fn clear(&self) -> Result<(), CallError> {
        self.note_secrets().await;
        if let Err(error @ CallError::TimedOut(_)) = self.runtime::<bool>("abandon", json!([])).await {
            return Err(error);
        }
        let origin = self.status.borrow().home.origin().ascii_serialization();
        let cookies = storage::ClearCookies::new(self.context.clone());
        let kinds = "local_storage,indexeddb,cache_storage,file_systems,service_workers";
        let data = self.session.call(storage::ClearDataForOrigin::new(origin, kinds));
        tokio::try_join!(self.browser.call(cookies), data).map(drop)
    }

    /// Replaces the script that starts the runtime in each document, so that it knows what has been sampled.
    pub(super) async fn install_runtime(
        &mut self,
        terms: Terms,
        state: &StorageState,
    ) -> Result<(), CallError> {
        let options = &self.shared.options;
        let settings = {
            let journal = self.shared.journal.lock();
            runtime::Settings {
                seed: fastrand::Rng::with_seed(self.conditions().seed).u32(..),
                start_time: self.conditions().epoch_ms,
                terms,
                is_replay: journal.is_replaying(),
                is_logging_in: self.shared.gate.is_logging_in(),
                host: options.target.host_str().unwrap_or_default(),
                stores: &state.origins,
                skip: &options.bounds.skip,
                // Without a login there is none to lose, and such a control is the app's like any other.
                avoids_logout: !options.bounds.allow_logout
                    && (options.access.is_given() || !options.events.is_empty()),
                instruments: options.instrument,
                mutes_sockets: options.bounds.read_only && !self.shared.gate.is_logging_in(),
                expected: journal.tab.probe.as_ref().map(|probe| probe.watch().expects.clone()),
                scrutiny: journal.tab.scrutiny,
                spec_words: options.spec.iter().flat_map(|spec| runtime::strings_of(&spec.code)).collect(),
                has_large_heap: journal.all.has_large_heap,
                send_catalogue: !journal.has_catalogue() && !journal.is_replaying(),
                record_exits: options.record_exits,
                times_bare_walks: journal.all.bare_walks.is_some(),
                samples: if journal.is_replaying() { Vec::new() } else { journal.samples() },
            }
        };
        let script = runtime::starter(&settings);
        if self.runtime_script.as_ref().is_some_and(|(_, installed)| *installed == script) {
            return Ok(());
        }
        if let Some((identifier, _)) = self.runtime_script.take() {
            self.session.post(page::RemoveScriptToEvaluateOnNewDocument::new(identifier));
        }
        let add = page::AddScriptToEvaluateOnNewDocument::new(&script);
        self.runtime_script = Some((self.session.call(add).await?.identifier, script));
        Ok(())
    }
}
