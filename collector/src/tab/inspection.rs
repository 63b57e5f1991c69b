//! Looks for the signs of bugs that throw nothing, after each step.

use foreclick_model::{Assumption, FunctionId, FunctionIndex, Rule, Selector, Sign, Step};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use url::Url;

use super::Tab;
use crate::browser::CallError;
use crate::journal::{Exchange, TextChange};
use crate::request_names::kind_of_request;
use crate::wire::Places;
use crate::{Scrutiny, StepError};

/// How much of the page's time an app gets to recover from a failed request, unless it has no timer left.
pub const RECOVERY_MS: u32 = 10_000;
/// An app that has sent a request this often is still trying.
const MOST_TRIES: usize = 5;

/// The page before a step.
#[derive(Default)]
pub(super) struct Outset {
    /// If the step lets through a reply that a newer one has overtaken: its request, and the page's text.
    overtaken: Option<(Exchange, String)>,
}

impl Tab {
    /// Call it once the step is in the journal.
    pub(super) async fn outset_of(&self, step: &Step) -> Result<Outset, StepError> {
        if step.is_by_the_user() && self.note_whether_a_request_fails() {
            self.ask_page::<bool>("expectFailure", json!([])).await?;
        }
        let overtaken = self.shared.journal.lock().tab.exchanges.overtaken().cloned();
        Ok(match overtaken.filter(|_| matches!(step, Step::Reply { .. })) {
            Some(exchange) => Outset { overtaken: Some((exchange, self.shown_text().await?)) },
            None => Outset::default(),
        })
    }

    /// For the last action of the journal.
    pub(super) fn note_whether_a_request_fails(&self) -> bool {
        let fails = {
            let journal = self.shared.journal.lock();
            let mut assumed =
                journal.steps().iter().rev().skip(1).take_while(|it| matches!(it, Step::Assume { .. }));
            assumed.any(|it| matches!(it, Step::Assume { that: Assumption::RequestFails { .. } }))
        };
        self.status.send_modify(|status| status.since_the_failure = fails.then_some(0));
        fails
    }

    /// `None` if the page is between two documents.
    async fn ask_page<T: DeserializeOwned>(
        &self,
        method: &str,
        arguments: Value,
    ) -> Result<Option<T>, StepError> {
        match self.runtime(method, arguments).await {
            Ok(answer) => Ok(answer),
            Err(CallError::Refused(_)) => Ok(None),
            Err(error) => Err(error.into()),
        }
    }

    /// `duration` is the page's time that the step took.
    pub(super) async fn inspect(
        &self,
        follows_an_action: bool,
        duration: u32,
        outset: Outset,
    ) -> Result<(), StepError> {
        if self.shared.journal.lock().tab.is_off_record {
            return Ok(());
        }
        let awaits_a_reply = {
            let status = self.status.borrow();
            status.interference.holds_any() || !status.requests.is_empty()
        };
        let is_restless =
            self.ask_page("inspect", json!([follows_an_action, awaits_a_reply])).await? == Some(true);
        self.shared.journal.lock().judge_exchanges();
        self.inspect_markup().await?;
        self.inspect_failure(duration).await?;
        if let Some((exchange, before)) = outset.overtaken {
            let change = TextChange::between(&before, &self.shown_text().await?);
            if let Some(line) = change.gained.first().or(change.lost.first()) {
                let (subject, fate) =
                    (exchange.kind(), if change.gained.is_empty() { "loses" } else { "shows" });
                let message = format!(
                    "the reply to an older {subject} overwrites that of a newer one, and the page {fate} {:?}",
                    line.trim()
                );
                let mut journal = self.shared.journal.lock();
                journal.add_sign(
                    Sign { rule: Rule::StaleReply, subject: &subject, is_early: false },
                    message,
                    exchange.callers,
                );
                journal.add_text_change(change);
            }
        }
        if is_restless { Err(StepError::RendersForEver) } else { Ok(()) }
    }

    async fn inspect_markup(&self) -> Result<(), StepError> {
        let Some(text) = self.shared.journal.lock().tab.mismatch.take() else { return Ok(()) };
        let stacks = self.ask_page("readsOfTheFirstRender", json!([])).await?.unwrap_or_default();
        let functions = Vec::from_iter(self.last_entry().await);
        let address =
            self.ask_page::<String>("address", json!([])).await?.and_then(|it| Url::parse(&it).ok());
        let page = address.map(|url| kind_of_request("", &url)).unwrap_or_default();
        self.shared.journal.lock().add_mismatch(&text, page.trim(), Places { stacks, functions });
        Ok(())
    }

    pub(super) async fn last_entry(&self) -> Option<FunctionId> {
        let (tag, index) = self.ask_page::<(u32, u32)>("lastEntry", json!([])).await.ok()??;
        Some(FunctionId {
            script: *self.shared.journal.lock().all.sources.tags.get(&tag)?,
            index: FunctionIndex(index),
        })
    }

    async fn inspect_failure(&self, duration: u32) -> Result<(), StepError> {
        let mut passed = None;
        self.status.send_modify(|status| {
            status.since_the_failure = status.since_the_failure.map(|time| time.saturating_add(duration));
            passed = status.since_the_failure;
        });
        let (Some(passed), Some(request)) = (passed, self.failed_request()) else { return Ok(()) };
        let Some((selector, text, is_disabled)) =
            self.ask_page::<(String, String, bool)>("stuckControl", json!([])).await?
        else {
            return Ok(());
        };
        let is_early = passed < RECOVERY_MS && !self.pending_delays().await?.is_empty();
        let name = if text.is_empty() { format!("`{selector}`") } else { format!("{text:?}") };
        let fate = if is_disabled { "stays disabled" } else { "is shown for ever" };
        let message = format!("after {} has failed, {name} {fate}", request.kind());
        self.shared.journal.lock().add_sign(
            Sign { rule: Rule::StuckUi, subject: &selector, is_early },
            message,
            request.callers,
        );
        Ok(())
    }

    /// The request that has failed by the last action's assumption, unless the app still tries or has thrown over it.
    fn failed_request(&self) -> Option<Exchange> {
        let journal = self.shared.journal.lock();
        let action = journal.steps().iter().rposition(Step::is_by_the_user)?;
        let has_failed =
            |it: &&Exchange| it.answer.is_some_and(|it| it.is_faked && !(200..400).contains(&it.status));
        let failed = Vec::from_iter(
            journal.tab.exchanges.all.values().filter(|it| it.steps > action).filter(has_failed),
        );
        let has_thrown = journal.sightings().uncaught.iter().any(|error| error.steps.len() > action);
        failed.first().filter(|_| failed.len() < MOST_TRIES && !has_thrown).map(|&first| first.clone())
    }

    pub(super) fn traces(&self, rule: Rule) -> bool {
        self.shared.journal.lock().tab.scrutiny == Some(Scrutiny::Trace(rule))
    }

    /// Draws a frame around what shows a sign.
    pub async fn mark(&self, sign: Sign<'_>) -> Result<(), StepError> {
        self.ask_page::<bool>("mark", json!([sign.rule, sign.subject])).await.map(drop)
    }

    /// The page's text, and how many requests it has sent.
    pub async fn effect(&self) -> Result<String, StepError> {
        Ok(self.runtime("effect", json!([])).await?)
    }

    pub async fn is_stuck(&self, control: &Selector) -> Result<bool, StepError> {
        Ok(self.runtime("isStuck", json!([control])).await?)
    }

    /// What a user might try to free a control.
    pub async fn remedies(&self, control: &Selector) -> Result<Vec<Step>, StepError> {
        let controls: Vec<(Selector, bool)> = self.runtime("remedies", json!([control])).await?;
        let step = |(target, takes_text)| match takes_text {
            true => Step::Append { target, text: "1".into() },
            false => Step::Click { target, at: None, modifiers: Default::default() },
        };
        Ok(controls.into_iter().map(step).collect())
    }
}
