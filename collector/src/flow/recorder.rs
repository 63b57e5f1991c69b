//! Writes down what a person does in a browser. The app runs as it is, in real time.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde_json::{Value, json};
use tokio::sync::oneshot;

use super::variables;
use crate::browser::{Browser, Event};
use crate::cdp::{self, page, target};
use crate::{Error, Options, Viewport, runtime};

/// What stands for the text of the first password field. Further ones are numbered.
const PASSWORD_VARIABLE: &str = "FORECLICK_PASSWORD";

pub struct Recorder {
    _browser: Browser,
    notes: Arc<Mutex<Notes>>,
    /// Its sender goes when the tab does.
    closed: oneshot::Receiver<()>,
}

#[derive(Default)]
struct Notes {
    steps: Vec<Value>,
    /// The number of each password field, by its selectors.
    passwords: HashMap<String, usize>,
    /// Set from when the page asks for a navigation until it has happened. Any other comes from the address bar.
    is_page_leaving: bool,
}

impl Recorder {
    /// Opens the target.
    pub async fn start(options: &Options) -> Result<Self, Error> {
        let browser = Browser::launch(options).await?;
        let target_id = browser.session.call(target::CreateTarget::new("about:blank")).await?.target_id;
        let attach = target::AttachToTarget::new(target_id.clone(), true);
        let session = browser.session.attached(browser.session.call(attach).await?.session_id);

        let Viewport { width, height } = options.viewport;
        let viewport = json!({
            "type": "setViewport", "width": width, "height": height,
            "deviceScaleFactor": 1, "isMobile": false, "hasTouch": false, "isLandscape": false,
        });
        let notes = Arc::new(Mutex::new(Notes { steps: vec![viewport], ..Notes::default() }));
        let (alive, closed) = oneshot::channel::<()>();
        let shared = Arc::clone(&notes);
        session.listen(move |event| {
            let _ = &alive;
            lock(&shared).take(event, target_id.as_str());
        });
        session.call(page::Enable::new()).await?;
        session.call(cdp::runtime::Enable::new()).await?;
        session.call(cdp::runtime::AddBinding::new(runtime::BINDING)).await?;
        session.call(page::AddScriptToEvaluateOnNewDocument::new(runtime::recorder())).await?;
        let url = options.target.clone();
        match session.call_within(options.load_timeout, page::Navigate::new(url.as_str())).await?.error_text {
            Some(reason) => Err(Error::of_navigation(url, reason)),
            None => Ok(Self { _browser: browser, notes, closed }),
        }
    }

    /// Returns when the person has closed the tab or the browser.
    pub async fn until_closed(&mut self) {
        let _ = (&mut self.closed).await;
    }

    /// The file so far.
    pub fn file(&self, title: &str) -> Value {
        json!({ "title": title, "steps": lock(&self.notes).steps })
    }

    /// The environment variables that the file has in place of passwords.
    pub fn variables(&self) -> Vec<String> {
        (0..lock(&self.notes).passwords.len()).map(variable).collect()
    }
}

fn lock(notes: &Mutex<Notes>) -> MutexGuard<'_, Notes> {
    notes.lock().unwrap_or_else(PoisonError::into_inner)
}

fn variable(number: usize) -> String {
    if number == 0 { PASSWORD_VARIABLE.to_owned() } else { format!("{PASSWORD_VARIABLE}_{}", number + 1) }
}

impl Notes {
    fn take(&mut self, event: Event, main_frame: &str) -> Option<()> {
        let (method, details) = (event.method.clone(), event.read::<Value>()?);
        let is_main = details["frameId"] == main_frame;
        match method.as_str() {
            "Runtime.bindingCalled" => self.add(serde_json::from_str(details["payload"].as_str()?).ok()?)?,
            "Page.frameRequestedNavigation" if is_main => {
                self.is_page_leaving = details["disposition"] == "currentTab"
            }
            "Page.frameStartedNavigating" if is_main && !std::mem::take(&mut self.is_page_leaving) => {
                let url = details["url"].as_str().filter(|url| url.starts_with("http"))?;
                self.steps.push(json!({ "type": "navigate", "url": variables::escape(url) }));
            }
            _ => {}
        }
        Some(())
    }

    /// Takes in a report of `js/recorder.mjs`.
    fn add(&mut self, mut step: Value) -> Option<()> {
        let members = step.as_object_mut()?;
        let held = members
            .remove("held")
            .and_then(|held| serde_json::from_value::<Vec<String>>(held).ok())
            .unwrap_or_default();
        members.retain(|name, value| *value != json!([]) && !(name == "button" && *value == "primary"));
        let is_like_last = |steps: &[Value], kind: &str| {
            steps.last().is_some_and(|last| {
                last["type"] == kind
                    && last["selectors"] == step["selectors"]
                    && last["frame"] == step["frame"]
            })
        };
        let key = |kind: &str, key: &str| json!({ "type": kind, "key": key });
        let (kind, mut own) = (step["type"].as_str()?, vec![step.clone()]);
        match kind {
            "key" => {
                own = ["keyDown", "keyUp"]
                    .map(|kind| key(kind, step["key"].as_str().unwrap_or_default()))
                    .into()
            }
            "change" => {
                let count = self.passwords.len();
                own[0]["value"] = match step["value"].as_str() {
                    Some(text) => variables::escape(text).into(),
                    None => format!(
                        "${{{}}}",
                        variable(*self.passwords.entry(step["selectors"].to_string()).or_insert(count))
                    )
                    .into(),
                };
            }
            _ => {}
        }
        // Typing and scrolling come bit by bit, and a double click begins as a click.
        let replaced = match kind {
            "change" | "scroll" => kind,
            "doubleClick" => "click",
            _ => "",
        };
        if is_like_last(&self.steps, replaced) {
            self.steps.pop();
        }
        self.steps.extend(
            held.iter().map(|it| key("keyDown", it)).chain(own).chain(held.iter().map(|it| key("keyUp", it))),
        );
        Some(())
    }
}
