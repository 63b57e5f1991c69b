//! Turns the steps of a flow into ordinary [`Step`]s as it performs them, so that a witness can repeat them.

use std::pin::pin;
use std::time::{Duration, Instant};

use foreclick_model::{Assumption, Button, Modifiers, Point, Step};
use serde::Deserialize;
use url::Url;

use super::format::{Act, FlowStep, Press};
use super::locate::{Finder, Located};
use super::{FailedStep, UserFlow};
use crate::browser::CallError;
use crate::keyboard;
use crate::tab::Tab;
use crate::{Error, Presence, StepError, Viewport};

/// How long an expression may take before the page's time passes for it.
const MOMENT: Duration = Duration::from_millis(100);

/// Where a flow is played.
pub trait Stage {
    fn tab(&self) -> Result<&Tab, StepError>;

    /// `is_last` is set from the flow's last action on.
    async fn perform(&mut self, step: &Step, is_last: bool) -> Result<(), StepError>;
}

pub struct Player<'a, S> {
    flow: &'a UserFlow,
    stage: S,
    /// The index of the step that is under way.
    index: usize,
    held: Modifiers,
    is_offline: bool,
    /// The step's `target`, and the address at which the main page was left for a popup's.
    popup: Option<(String, String)>,
}

/// Why a step failed.
struct Fault(String);

impl From<StepError> for Fault {
    fn from(error: StepError) -> Self {
        Self(error.to_string())
    }
}

/// Waits that double, in the page's time and in real time, until a step's timeout has passed in both.
struct Patience {
    started: Instant,
    waited_ms: u32,
    timeout_ms: u32,
}

impl<'a, S: Stage> Player<'a, S> {
    /// The flow's first page must be open.
    pub fn new(flow: &'a UserFlow, stage: S) -> Self {
        Self { flow, stage, index: 0, held: Modifiers::default(), is_offline: false, popup: None }
    }

    pub async fn play(&mut self) -> Result<(), Error> {
        let opened = self.flow.first_page().map(|(index, _)| index);
        for (index, step) in self.flow.steps.iter().enumerate().filter(|(index, _)| Some(*index) != opened) {
            self.index = index;
            if matches!(step.act, Act::Close {})
                && step.target.as_deref().is_none_or(|target| target == "main")
            {
                break;
            }
            if let Err(fault) = self.play_step(step).await {
                return Err(self.failure(fault).await);
            }
        }
        Ok(())
    }

    /// Waits until a login has worked, as `has_worked` says.
    pub async fn await_outcome(
        &mut self,
        has_worked: impl AsyncFn(&S) -> Result<bool, StepError>,
    ) -> Result<(), Error> {
        let mut patience = self.patience(None);
        let wait = async {
            while !has_worked(&self.stage).await? {
                self.wait(
                    &mut patience,
                    "the login form still shows after it; check the name and the password",
                )
                .await?;
            }
            Ok(())
        };
        match wait.await {
            Ok(()) => Ok(()),
            Err(fault) => Err(self.failure(fault).await),
        }
    }

    async fn failure(&self, Fault(reason): Fault) -> Error {
        let screenshot = match self.stage.tab() {
            Ok(tab) => tab.screenshot().await.ok(),
            Err(_) => None,
        };
        let step = self.flow.steps.get(self.index).map(FlowStep::describe).unwrap_or_default();
        Error::StepFailed(Box::new(FailedStep {
            flow: self.flow.name.clone(),
            number: self.index + 1,
            step,
            reason,
            screenshot,
        }))
    }

    fn patience(&self, step: Option<&FlowStep>) -> Patience {
        let timeout_ms =
            step.and_then(|step| step.timeout).map_or(self.flow.timeout_ms, |timeout| timeout as u32);
        Patience { started: Instant::now(), waited_ms: 0, timeout_ms }
    }

    /// Fails with `complaint` once the patience is used up.
    async fn wait(&mut self, patience: &mut Patience, complaint: &str) -> Result<(), Fault> {
        let Patience { started, waited_ms, timeout_ms } = patience;
        if waited_ms < timeout_ms {
            let milliseconds = (*waited_ms).max(Step::PAUSE_MS).min(*timeout_ms - *waited_ms);
            *waited_ms += milliseconds;
            return Ok(self.stage.perform(&Step::Wait { milliseconds }, false).await?);
        }
        // What it waits for may come from a socket or a worker.
        if started.elapsed() >= Duration::from_millis((*timeout_ms).into()) {
            return Err(Fault(complaint.to_owned()));
        }
        tokio::time::sleep(MOMENT).await;
        Ok(self.stage.tab()?.settle(0, false).await?)
    }

    async fn play_step(&mut self, step: &FlowStep) -> Result<(), Fault> {
        self.switch_to(step.target.as_deref().filter(|target| *target != "main")).await?;
        let navigations = self.stage.tab()?.navigations();
        let mut patience = self.patience(Some(step));
        match &step.act {
            Act::Navigate { url } if !url.starts_with("http") => return Ok(()),
            Act::Navigate { url } => return self.open(url).await,
            Act::SetViewport { width, height } => {
                let (width, height) = (*width as u32, *height as u32);
                if self.stage.tab()?.options().viewport != (Viewport { width, height }) {
                    self.act(&Step::Resize { width, height }).await?;
                }
            }
            Act::KeyDown { key } | Act::KeyUp { key } => {
                self.key(key, matches!(step.act, Act::KeyDown { .. })).await?
            }
            Act::WaitForElement(census) => {
                while !unless_loading(Finder { tab: self.stage.tab()?, step }.is_met(census).await)?
                    .unwrap_or(false)
                {
                    self.wait(&mut patience, "the elements did not come to be as it says").await?;
                }
            }
            Act::WaitForExpression { expression } => {
                self.await_expression(step, expression, &mut patience).await?
            }
            // The page's time stands still during a request, so a slow network is as good as a fast one.
            Act::EmulateNetworkConditions { download, upload } => {
                self.is_offline = *download == 0.0 && *upload == 0.0
            }
            Act::CustomStep { name, parameters } => {
                let own = match name.as_str() {
                    "foreclick:step" => Some(Step::deserialize(parameters)),
                    "foreclick:assume" => {
                        Some(Assumption::deserialize(parameters).map(|that| Step::Assume { that }))
                    }
                    _ => None,
                };
                if let Some(own) = own {
                    self.act(&own.map_err(|error| Fault(error.to_string()))?).await?;
                }
            }
            Act::Close {} => return self.switch_to(None).await,
            _ => {
                while let Some(complaint) = self.use_element(step).await? {
                    self.wait(&mut patience, complaint).await?;
                }
            }
        }
        // Only the main frame's navigations are counted.
        while !step.asserted_events.is_empty()
            && step.frame.is_empty()
            && self.stage.tab()?.navigations() == navigations
        {
            if self
                .flow
                .steps
                .get(self.index + 1)
                .is_some_and(|next| next.target != step.target || matches!(next.act, Act::KeyUp { .. }))
            {
                break;
            }
            self.wait(&mut patience, "it should lead to another page, and did not").await?;
        }
        Ok(())
    }

    /// The steps of a popup are played on its page in the one tab.
    async fn switch_to(&mut self, target: Option<&str>) -> Result<(), Fault> {
        if target == self.popup.as_ref().map(|(popup, _)| popup.as_str()) {
            return Ok(());
        }
        let main = match self.popup.take() {
            Some((_, main)) => main,
            None => self.stage.tab()?.survey(false).await?.address,
        };
        self.open(target.unwrap_or(&main)).await?;
        self.popup = target.map(|target| (target.to_owned(), main));
        Ok(())
    }

    async fn open(&mut self, address: &str) -> Result<(), Fault> {
        let url = Url::parse(address).map_err(|error| Fault(format!("its address is no URL ({error})")))?;
        let url = self.flow.rebase(&url, &self.stage.tab()?.options().target);
        Ok(self.act(&Step::Navigate { url }).await?)
    }

    async fn act(&mut self, step: &Step) -> Result<(), StepError> {
        let is_action = |step: &FlowStep| {
            matches!(
                step.act,
                Act::Click(_)
                    | Act::DoubleClick(_)
                    | Act::Change { .. }
                    | Act::KeyDown { .. }
                    | Act::Navigate { .. }
            )
        };
        let is_last = !self.flow.steps[self.index + 1..].iter().any(is_action);
        if self.is_offline {
            self.stage
                .perform(
                    &Step::Assume { that: Assumption::RequestFails { url: "*".into(), status: None } },
                    false,
                )
                .await?;
        }
        self.stage.perform(step, is_last).await
    }

    async fn key(&mut self, name: &str, is_down: bool) -> Result<(), StepError> {
        // The format also takes the names of physical keys, such as `KeyA` and `ShiftLeft`.
        let key = keyboard::by_value(name).or_else(|| keyboard::by_code(name)).map_or(name, |it| &it.key);
        match key {
            "Control" => self.held.ctrl = is_down,
            "Alt" => self.held.alt = is_down,
            "Shift" => self.held.shift = is_down,
            "Meta" => self.held.meta = is_down,
            _ if is_down => {
                return self
                    .act(&Step::Press { target: None, key: key.to_owned(), modifiers: self.held })
                    .await;
            }
            _ => {}
        }
        Ok(())
    }

    async fn await_expression(
        &mut self,
        step: &FlowStep,
        expression: &str,
        patience: &mut Patience,
    ) -> Result<(), Fault> {
        const COMPLAINT: &str = "the expression did not become true";
        loop {
            let mut test = pin!(Finder { tab: self.stage.tab()?, step }.test(expression));
            let result = loop {
                match tokio::time::timeout(MOMENT, &mut test).await {
                    Ok(result) => break result,
                    Err(_) => self.wait(patience, COMPLAINT).await?,
                }
            };
            if unless_loading(result)? == Some(true) {
                return Ok(());
            }
            self.wait(patience, COMPLAINT).await?;
        }
    }

    /// Returns what stands in the way, if it cannot be done yet.
    async fn use_element(&mut self, step: &FlowStep) -> Result<Option<&'static str>, Fault> {
        let Some(located) = unless_loading(Finder { tab: self.stage.tab()?, step }.locate().await)? else {
            return Ok(Some("its frame is missing, or is of another origin"));
        };
        let Some(located) = located else { return Ok(Some("no visible element matches")) };
        for attempt in self.attempts(&step.act, &located)? {
            match self.act(&attempt).await {
                Err(StepError::Impossible) => {}
                other => return Ok(other.map(|()| None)?),
            }
        }
        Ok(Some(match self.stage.tab()?.presence(&located.selector).await? {
            Presence::Disabled => "the element is disabled",
            Presence::OffLimits => {
                return Err(Fault(
                    "the element is skipped, or logs out; see --skip and --allow-logout".into(),
                ));
            }
            _ if located.is_select => "the element is covered, or has no such option",
            _ => "the element is covered, or takes no such input",
        }))
    }

    /// The steps to try in turn.
    fn attempts(&self, act: &Act, located: &Located) -> Result<Vec<Step>, Fault> {
        let target = located.selector.clone();
        Ok(match act {
            Act::Click(press) | Act::DoubleClick(press) => {
                let Press { offset_x, offset_y, button, device_type } = press;
                let step = |at| match (button.as_deref().unwrap_or("primary"), target.clone()) {
                    ("primary", target) if matches!(act, Act::DoubleClick(_)) => {
                        Ok(Step::DoubleClick { target, at })
                    }
                    ("primary", target) if device_type.as_deref() == Some("touch") => {
                        Ok(Step::Tap { target, at })
                    }
                    // A click would open a list that takes all further input.
                    ("primary", target) if located.is_select => Ok(Step::Focus { target }),
                    ("primary", target) => Ok(Step::Click { target, at, modifiers: self.held }),
                    ("secondary", target) => Ok(Step::RightClick { target, at }),
                    ("auxiliary", target) => Ok(Step::AuxiliaryClick { target, at, button: Button::Middle }),
                    ("back", target) => Ok(Step::AuxiliaryClick { target, at, button: Button::Back }),
                    ("forward", target) => Ok(Step::AuxiliaryClick { target, at, button: Button::Forward }),
                    (other, _) => Err(Fault(format!("the format has no mouse button `{other}`"))),
                };
                // The layout may differ from that of the recording.
                let at = offset_x.zip(*offset_y).map(|(x, y)| Point { x: x as i32, y: y as i32 });
                vec![step(at)?, step(None)?]
            }
            Act::Focus {} => vec![Step::Focus { target }],
            Act::Change { value } if located.is_select => vec![Step::Select { target, value: value.clone() }],
            Act::Change { value } => {
                if located.is_password {
                    self.stage.tab()?.options().secrets.add(value);
                }
                vec![Step::Input { target, text: value.clone() }]
            }
            Act::Scroll { x, y } => {
                let way = |to: &Option<f64>, from: i32| (to.unwrap_or(0.0) as i32).saturating_sub(from);
                vec![Step::Scroll {
                    target,
                    by: Point { x: way(x, located.scrolled.x), y: way(y, located.scrolled.y) },
                }]
            }
            _ => vec![Step::Hover { target, at: None }],
        })
    }
}

/// `None` if the document or the frame is not there, which may change.
fn unless_loading<T>(result: Result<T, CallError>) -> Result<Option<T>, StepError> {
    match result {
        Err(CallError::Refused(_)) => Ok(None),
        other => Ok(Some(other?)),
    }
}
