//! Recordings in the format of Chrome's DevTools Recorder, which calls them user flows.

mod format;
mod locate;
mod player;
mod recorder;
mod trace;
mod variables;

use std::fmt;
use std::sync::Arc;

use foreclick_model::Step;
use serde_json::Value;
use url::{Position, Url};

use self::format::{Act, FlowStep};
pub use self::player::{Player, Stage};
pub use self::recorder::Recorder;
use crate::Secrets;

/// The format's default, in milliseconds.
const TIMEOUT_MS: u32 = 5000;

#[derive(Clone)]
pub struct UserFlow {
    /// What errors call it, such as the path of its file.
    name: String,
    steps: Arc<[FlowStep]>,
    timeout_ms: u32,
}

/// A step of a flow that could not be performed.
#[derive(Debug)]
pub struct FailedStep {
    pub flow: String,
    /// It counts from 1.
    pub number: usize,
    /// Its type, and its selectors if it has any.
    pub step: String,
    pub reason: String,
    /// The page at that moment, as a PNG image.
    pub screenshot: Option<Vec<u8>>,
}

impl fmt::Display for FailedStep {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "step {} of {} ({}) failed: {}", self.number, self.flow, self.step, self.reason)
    }
}

impl fmt::Debug for UserFlow {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Flow({})", self.name)
    }
}

impl UserFlow {
    /// If the bytes are those of a Playwright trace, the text of a Recorder file with its actions.
    pub fn text_of_trace(bytes: &[u8]) -> Option<Result<String, String>> {
        trace::is_a_trace(bytes).then(|| trace::as_recording(bytes))
    }

    /// In typed values and addresses, `${NAME}` becomes what `variable` gives for that name, and `$${` becomes `${`.
    pub fn parse(
        name: &str,
        text: &str,
        variable: &dyn Fn(&str) -> Option<String>,
        secrets: &Secrets,
    ) -> Result<Self, String> {
        let file: Value = serde_json::from_str(text).map_err(|error| format!("it is not JSON: {error}"))?;
        let listed =
            file["steps"].as_array().ok_or("it has no list of `steps`, so it is no Recorder file")?;
        let read = |step: &Value| {
            let mut step = FlowStep::read(step)?;
            if let Act::Change { value: text } | Act::Navigate { url: text } = &mut step.act {
                *text = Self::expand(text, variable, secrets)?;
            }
            Ok(step)
        };
        let steps = (1..)
            .zip(listed)
            .map(|(number, step)| read(step).map_err(|fault: String| format!("step {number}: {fault}")));
        let timeout_ms = file["timeout"].as_f64().map_or(TIMEOUT_MS, |timeout| timeout as u32);
        Ok(Self { name: name.to_owned(), steps: steps.collect::<Result<_, _>>()?, timeout_ms })
    }

    /// The same for any text. What looks secret of the values goes to `secrets`.
    pub fn expand(
        text: &str,
        variable: &dyn Fn(&str) -> Option<String>,
        secrets: &Secrets,
    ) -> Result<String, String> {
        variables::expand(text, &|name| variable(name).inspect(|value| secrets.add_named(name, value)))
    }

    /// The index of the step that opens its first page, if that comes before all others that need a page.
    fn first_page(&self) -> Option<(usize, Url)> {
        let needs_none = |step: &FlowStep| match &step.act {
            Act::Navigate { url } => !url.starts_with("http"),
            act => matches!(
                act,
                Act::SetViewport { .. } | Act::EmulateNetworkConditions { .. } | Act::CustomStep { .. }
            ),
        };
        let index = self.steps.iter().position(|step| !needs_none(step))?;
        let Act::Navigate { url } = &self.steps[index].act else { return None };
        Some((index, url.parse().ok()?))
    }

    /// The origin of its first page stands for the target's, so a file works on whichever port the app has.
    fn rebase(&self, url: &Url, target: &Url) -> String {
        let is_of_the_app = url.origin() == target.origin()
            || self.first_page().is_some_and(|(_, first)| first.origin() == url.origin());
        if is_of_the_app { url[Position::BeforePath..].to_owned() } else { url.to_string() }
    }

    /// The step that opens its first page, unless that is the target.
    pub(crate) fn opening(&self, target: &Url) -> Option<Step> {
        let url = self.rebase(&self.first_page()?.1, target);
        (url != target[Position::BeforePath..]).then_some(Step::Navigate { url })
    }

    pub(crate) fn opens_a_page(&self) -> bool {
        self.first_page().is_some()
    }
}
