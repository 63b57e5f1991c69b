//! Performs steps with the browser's own input events.

use foreclick_model::{Button, Modifiers, Point, Selector, Step, marker};
use futures::future::try_join_all;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::status::{Phase, Status};
use super::{Tab, keys};
use crate::browser::CallError;
use crate::cdp::{
    self, Command, DragEventType, MouseButton, MouseEventType, TouchEventType, TouchPoint, page,
};
use crate::{StepError, Viewport};

/// How much of the page's time a [`Step::Event`] gives its event.
pub const EVENT_WAIT_MS: u32 = 5000;
/// In how many moves a drag covers its distance.
const DRAG_MOVES: u32 = 3;

/// A point of the viewport.
type Position = (f64, f64);

impl Tab {
    /// Performs a step, notes it in the journal, and waits for what it sets off.
    ///
    /// With `insists`, each callback that it enters gets a snapshot.
    pub async fn perform(&self, step: &Step, insists: bool) -> Result<(), StepError> {
        let result = self.perform_and_inspect(step, insists).await;
        if result == Err(StepError::Hung) {
            self.inspect_hang().await;
        }
        result
    }

    async fn perform_and_inspect(&self, step: &Step, insists: bool) -> Result<(), StepError> {
        self.take_refusal();
        self.shared.journal.lock().begin_step(step.clone());
        if let Step::Assume { that } = step {
            self.status.send_modify(|status| status.assumptions.add(that.clone()));
            return Ok(());
        }
        let before = self.status.borrow().assumptions.clone();
        let has_terms = self.put_in_force(step, insists).await?;
        let outset = self.outset_of(step).await?;
        if let Err(error) = self.act(step).await {
            if error == StepError::Impossible {
                self.shared.journal.lock().retract_step();
                self.status.send_modify(|status| status.assumptions = before);
                if has_terms {
                    self.runtime::<bool>("retractTerms", json!([])).await?;
                }
            }
            return Err(error);
        }
        if !matches!(step, Step::Wait { .. }) {
            self.catch_up().await?;
        }
        let duration = match step {
            Step::Wait { milliseconds } => *milliseconds,
            Step::Event { .. } => EVENT_WAIT_MS,
            _ => Step::PAUSE_MS,
        };
        let render = matches!(
            step,
            Step::Scroll { .. } | Step::Resize { .. } | Step::Navigate { .. } | Step::Back | Step::Forward
        );
        self.settle(duration, render).await?;
        if self.take_refusal().is_some() {
            return Err(StepError::LeftApp);
        }
        self.inspect(step.is_by_the_user(), duration, outset).await
    }

    /// Returns once the page has told of the requests that it has made so far. The browser may acknowledge an
    /// input event before that, and time would then pass during the request.
    async fn catch_up(&self) -> Result<(), StepError> {
        if self.status.borrow().phase != Phase::Loaded {
            return Ok(());
        }
        match self.call_page(cdp::runtime::Evaluate::new("0")).await {
            Ok(_) | Err(CallError::Refused(_)) => Ok(()),
            Err(error) => Err(error.into()),
        }
    }

    /// Makes the assumptions for `action` hold. Returns whether the page had to be told.
    async fn put_in_force(&self, action: &Step, insists: bool) -> Result<bool, StepError> {
        let mut terms = None;
        self.status.send_modify(|status| terms = status.assumptions.begin(action, insists));
        let Some(terms) = terms else { return Ok(false) };
        self.apply_assumptions(false).await?;
        Ok(self.runtime("imposeTerms", json!([terms])).await?)
    }

    async fn act(&self, step: &Step) -> Result<(), StepError> {
        let plain = Modifiers::default();
        match step {
            Step::Click { target, at, modifiers } => {
                self.click(target, *at, MouseButton::Left, 1, *modifiers).await
            }
            Step::DoubleClick { target, at } => self.click(target, *at, MouseButton::Left, 2, plain).await,
            Step::RightClick { target, at } => self.click(target, *at, MouseButton::Right, 1, plain).await,
            Step::AuxiliaryClick { target, at, button } => {
                let button = match button {
                    Button::Middle => MouseButton::Middle,
                    Button::Back => MouseButton::Back,
                    Button::Forward => MouseButton::Forward,
                };
                self.click(target, *at, button, 1, plain).await
            }
            Step::Hover { target, at } => self.dispatch([mouse_move(self.aim(target, *at).await?)]).await,
            Step::Tap { target, at } => {
                let (x, y) = self.aim(target, *at).await?;
                let touch = |kind| cdp::input::DispatchTouchEvent::new(kind, vec![TouchPoint { x, y }]);
                self.dispatch([TouchEventType::TouchStart, TouchEventType::TouchEnd].map(touch)).await
            }
            Step::Drag { target, at, by } => self.drag(self.aim(target, *at).await?, *by).await,
            Step::Scroll { target, by } => {
                let (x, y) = self.aim(target, None).await?;
                self.dispatch([cdp::input::DispatchMouseEvent {
                    delta_x: Some(by.x.into()),
                    delta_y: Some(by.y.into()),
                    ..cdp::input::DispatchMouseEvent::new(MouseEventType::Wheel, x, y)
                }])
                .await
            }
            Step::Input { target, text } => self.replace_text(target, text).await,
            Step::Select { target, value } => {
                self.ask::<bool>("choose", json!([target, value])).await.map(drop)
            }
            Step::Append { target, text } => {
                self.ask::<bool>("focus", json!([target])).await?;
                let keys = text.chars().flat_map(|key| keys::stroke(&key.to_string(), plain));
                self.dispatch(keys::stroke("End", Modifiers { ctrl: true, ..plain }).into_iter().chain(keys))
                    .await
            }
            Step::SelectMany { target, values } => {
                self.ask::<bool>("chooseMany", json!([target, values])).await.map(drop)
            }
            Step::Paste { target, data } => {
                let is_inserted =
                    self.ask::<bool>("paste", json!([target, data])).await? && !data.text.is_empty();
                self.dispatch(is_inserted.then(|| cdp::input::InsertText::new(&data.text))).await
            }
            Step::Drop { target, data } => self.ask::<bool>("drop", json!([target, data])).await.map(drop),
            Step::ChooseFiles { files } => self.ask::<bool>("chooseFiles", json!([files])).await.map(drop),
            Step::Receive { channel, text } => {
                self.ask::<bool>("receive", json!([channel, text])).await.map(drop)
            }
            Step::Press { target, key, modifiers } => {
                if let Some(target) = target {
                    self.ask::<bool>("focus", json!([target])).await?;
                }
                self.dispatch(keys::stroke(key, *modifiers)).await
            }
            Step::Focus { target } => self.ask::<bool>("focus", json!([target])).await.map(drop),
            Step::Blur { target } => self.ask::<bool>("blur", json!([target])).await.map(drop),
            Step::Submit { target } => self.ask::<bool>("submit", json!([target])).await.map(drop),
            Step::Message { json } => {
                self.ask::<bool>("receiveMessage", json!([json, marker::FOREIGN_ORIGIN])).await.map(drop)
            }
            Step::Navigate { url } => self.navigate(url).await,
            Step::Reload => {
                self.status.send_modify(|status| status.phase = Phase::Loading);
                self.dispatch([page::Reload::new()]).await
            }
            Step::Back => self.traverse_history(-1).await,
            Step::Forward => self.traverse_history(1).await,
            Step::Resize { width, height } => {
                Ok(self.resize(Viewport { width: *width, height: *height }).await?)
            }
            Step::Reply { url } => {
                let was_held =
                    self.status.send_if_modified(|status| status.interference.release(&self.session, url));
                if was_held { Ok(()) } else { Err(StepError::Impossible) }
            }
            Step::Wait { .. } | Step::Event { .. } | Step::Assume { .. } => Ok(()),
        }
    }

    async fn navigate(&self, address: &str) -> Result<(), StepError> {
        let url = self.resolve(address).ok_or(StepError::LeftApp)?;
        // A replay loads the page, as whoever follows the steps would.
        let is_expected = self.status.borrow().destination.as_deref() == Some(url.path());
        if is_expected && self.runtime("routeTo", json!([address])).await? {
            return Ok(());
        }
        let limit = self.shared.options.load_timeout;
        let (documents, moves) = (self.status.borrow().documents, self.status.borrow().moves);
        let has_arrived = |status: &Status| status.documents > documents || status.moves > moves;
        let navigation = self.session.call_within(limit, page::Navigate::new(url)).await?;
        match navigation.error_text {
            Some(_) if self.take_refusal().is_some() => Err(StepError::LeftApp),
            Some(reason) => Err(StepError::Failed(reason)),
            None if self.wait_until(limit, has_arrived).await => Ok(()),
            None => Err(StepError::Hung),
        }
    }

    async fn traverse_history(&self, by: i64) -> Result<(), StepError> {
        let history = self.call_page(page::GetNavigationHistory::new()).await?;
        let index = usize::try_from(history.current_index + by).ok();
        let entry = index.and_then(|index| history.entries.get(index)).ok_or(StepError::Impossible)?;
        self.resolve(&entry.url).ok_or(StepError::Impossible)?;
        let (documents, moves) = (self.status.borrow().documents, self.status.borrow().moves);
        self.call_page(page::NavigateToHistoryEntry::new(entry.id)).await?;
        let has_arrived = |status: &Status| {
            status.documents > documents || status.moves > moves || status.refusal.is_some()
        };
        if self.wait_until(self.shared.options.load_timeout, has_arrived).await {
            Ok(())
        } else {
            Err(StepError::Hung)
        }
    }

    /// Calls one of `acts` in `js/acts.mjs`.
    async fn ask<T: DeserializeOwned>(&self, method: &str, arguments: Value) -> Result<T, StepError> {
        self.runtime::<Option<T>>(method, arguments).await?.ok_or(StepError::Impossible)
    }

    async fn aim(&self, target: &Selector, at: Option<Point>) -> Result<Position, StepError> {
        self.ask("aim", json!([target, at])).await
    }

    /// Sends all the events before it waits.
    async fn dispatch<C: Command>(&self, events: impl IntoIterator<Item = C>) -> Result<(), StepError> {
        let calls: Vec<_> = events.into_iter().map(|event| self.call_page(event)).collect();
        Ok(try_join_all(calls).await.map(drop)?)
    }

    async fn click(
        &self,
        target: &Selector,
        at: Option<Point>,
        button: MouseButton,
        times: i64,
        modifiers: Modifiers,
    ) -> Result<(), StepError> {
        let position = self.aim(target, at).await?;
        let mut events = vec![mouse_move(position)];
        for count in 1..=times {
            for kind in [MouseEventType::Pressed, MouseEventType::Released] {
                events.push(cdp::input::DispatchMouseEvent {
                    modifiers: Some(keys::modifier_bits(modifiers)),
                    click_count: Some(count),
                    ..mouse_button(kind, position, button)
                });
            }
        }
        self.dispatch(events).await
    }

    async fn drag(&self, from: Position, by: Point) -> Result<(), StepError> {
        let along = |part: f64| (from.0 + f64::from(by.x) * part, from.1 + f64::from(by.y) * part);
        let left = |kind, position| mouse_button(kind, position, MouseButton::Left);
        self.status.send_modify(|status| status.dragged = None);
        self.dispatch([mouse_move(from), left(MouseEventType::Pressed, from)]).await?;
        let (x, y) = along(1.0);
        for count in 1..=DRAG_MOVES {
            let position = along(f64::from(count) / f64::from(DRAG_MOVES));
            let event = left(MouseEventType::Moved, position);
            self.dispatch([cdp::input::DispatchMouseEvent { click_count: None, ..event }]).await?;
            let dragged = self.status.borrow().dragged.clone();
            if let Some(data) = dragged {
                use DragEventType::{DragEnter, DragOver, Drop};
                for kind in [DragEnter, DragOver, Drop] {
                    self.dispatch([cdp::input::DispatchDragEvent::new(kind, x, y, data.clone())]).await?;
                }
                return Ok(());
            }
        }
        self.dispatch([left(MouseEventType::Released, (x, y))]).await
    }

    /// Inserts all but the last character at once, as a paste would, and types that one.
    async fn replace_text(&self, target: &Selector, text: &str) -> Result<(), StepError> {
        if !self.ask::<bool>("beginInput", json!([target, text])).await? {
            return Ok(());
        }
        let (pasted, key) = match text.char_indices().last() {
            None => ("", Some("Backspace")),
            Some((at, ' '..='~')) => (&text[..at], Some(&text[at..])),
            Some(_) => (text, None),
        };
        if !pasted.is_empty() {
            self.dispatch([cdp::input::InsertText::new(pasted)]).await?;
        }
        self.dispatch(key.into_iter().flat_map(|key| keys::stroke(key, Modifiers::default()))).await
    }
}

fn mouse_move((x, y): Position) -> cdp::input::DispatchMouseEvent {
    cdp::input::DispatchMouseEvent::new(MouseEventType::Moved, x, y)
}

fn mouse_button(
    kind: MouseEventType,
    (x, y): Position,
    button: MouseButton,
) -> cdp::input::DispatchMouseEvent {
    let held = match (&kind, &button) {
        (MouseEventType::Released, _) => 0,
        (_, MouseButton::Right) => 2,
        (_, MouseButton::Middle) => 4,
        (_, MouseButton::Back) => 8,
        (_, MouseButton::Forward) => 16,
        _ => 1,
    };
    cdp::input::DispatchMouseEvent {
        button: Some(button),
        buttons: Some(held),
        click_count: Some(1),
        ..cdp::input::DispatchMouseEvent::new(kind, x, y)
    }
}
