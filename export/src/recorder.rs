//! A finding as a recording for the Recorder panel of Chrome's DevTools, and for `@puppeteer/replay`.
//!
//! What has no step of its own but can be done in the page is a `waitForExpression` that is true at once.

use foreclick_model::{Assumption, Button, Conditions, Finding, Modifiers, Point, Selector, Step};
use serde_json::{Value, json};
use url::Url;

use crate::javascript::{held_keys, numbers, string, time};
use crate::script::{self, Scene};
use crate::site::{Home, Site, locate};
use crate::title;

/// Where the user is asked to serve a folder.
const FOLDER_URL: &str = "http://localhost:8000/";
/// A click needs an offset, and an element's size is not known. This is inside a checkbox and a rounded button.
const DEFAULT_OFFSET: Point = Point { x: 8, y: 8 };
/// The format allows a step no longer `timeout`.
const LONGEST_TIMEOUT_MS: u32 = 30_000;
const LONGEST_WAIT_MS: u32 = 25_000;
const EVENT_WAIT_MS: u32 = 5000;
const LATENCY_MS: u32 = 3000;
/// Keys that the format has, beside printable ASCII and F1 to F24.
const NAMED_KEYS: &str = "Alt AltGraph ArrowDown ArrowLeft ArrowRight ArrowUp Backspace CapsLock Clear ContextMenu \
    Control Delete End Enter Escape Help Home Insert Meta NumLock PageDown PageUp Pause PrintScreen ScrollLock \
    Shift Tab";

struct Recording<'a> {
    base: Url,
    steps: Vec<Value>,
    warnings: &'a mut Vec<String>,
    is_network_changed: bool,
}

pub fn write(finding: &Finding, site: &Site, conditions: Conditions, warnings: &mut Vec<String>) -> String {
    let base = match &site.home {
        Home::Server(url) => url.clone(),
        Home::Folder(folder) => {
            let folder = folder.display();
            warnings
                .push(format!("serve {folder} at {FOLDER_URL}, or export with --target and the app's URL"));
            FOLDER_URL.parse().expect("it is a URL")
        }
    };
    warnings.push(
        "a recording runs in real time, with the browser's own date, random numbers and storage".into(),
    );
    let mut recording = Recording { base, steps: Vec::new(), warnings, is_network_changed: false };
    recording.resize(conditions.width, conditions.height);
    for scene in script::scenes(&finding.witness, &site.start) {
        recording.play(&scene);
    }
    recording.restore_network();
    let symptom = finding.proof.as_ref().map(|proof| &proof.symptom);
    let expected = json!({ "finding": finding.id, "message": finding.message, "symptom": symptom });
    recording.steps.push(json!({ "type": "customStep", "name": "foreclick:expect", "parameters": expected }));
    format!("{:#}\n", json!({ "title": title(finding), "steps": recording.steps }))
}

impl Recording<'_> {
    fn play(&mut self, scene: &Scene) {
        if scene.ends_assumptions {
            self.restore_network();
        }
        for assumption in &scene.assumptions {
            self.assume(assumption, scene.loads_page());
        }
        self.act(&scene.action);
        if self.steps.iter().any(|step| step.get("frame").is_some()) {
            self.warn(
                "the steps in a frame take the page's first; change their `frame` if it has several".into(),
            );
        }
        if !matches!(scene.action, Step::Wait { .. } | Step::Event { .. } | Step::Reply { .. }) {
            self.wait(Step::PAUSE_MS);
        }
    }

    fn assume(&mut self, assumption: &Assumption, during_load: bool) {
        let sentence = assumption.sentence();
        match assumption {
            Assumption::StorageLacks { key } if self.has_page() => {
                self.run(&format!("localStorage.removeItem({})", string(key)));
            }
            Assumption::WindowName { name } => self.run(&format!("window.name = {}", string(name))),
            // A new document has none of the patches, and must itself arrive.
            _ if during_load => self.custom("assume", json!(assumption), &sentence),
            Assumption::Random { values } => self.run(&format!(
                "((values, random) => (Math.random = () => values.shift() ?? random()))({}, Math.random)",
                numbers(values)
            )),
            Assumption::Clock { epoch_ms } => self.run(&format!(
                "((Real, shift) => (window.Date = new Proxy(Real, {{ \
                 get: (_, key) => (key === \"now\" ? () => Real.now() + shift : Real[key]), \
                 construct: (_, parts, kind) => Reflect.construct(Real, parts.length ? parts : [Real.now() + shift], kind) \
                 }})))(Date, new Date({}) - Date.now())",
                time(*epoch_ms as i64)
            )),
            Assumption::Referrer { url } => {
                self.run(&format!("Object.defineProperty(document, \"referrer\", {{ value: {}, configurable: true }})", string(url)));
            }
            Assumption::RequestFails { status: None, .. } => {
                self.change_network(0, 0);
                self.warn(format!("the whole network goes offline, so that {sentence}"));
            }
            Assumption::RequestLate { .. } => {
                self.change_network(-1, LATENCY_MS);
                self.warn(format!("every reply takes {LATENCY_MS} ms, so that {sentence}"));
            }
            _ => self.custom("assume", json!(assumption), &sentence),
        }
    }

    fn act(&mut self, step: &Step) {
        match step {
            Step::Click { target, at, modifiers } => {
                self.holding(*modifiers, [pointer("click", target, *at, None)]);
            }
            Step::DoubleClick { target, at } => self.steps.push(pointer("doubleClick", target, *at, None)),
            Step::RightClick { target, at } => {
                self.steps.push(pointer("click", target, *at, Some(("button", "secondary"))));
            }
            Step::AuxiliaryClick { target, at, button } => {
                let name = if *button == Button::Middle { "auxiliary" } else { button.name() };
                self.steps.push(pointer("click", target, *at, Some(("button", name))));
            }
            Step::Tap { target, at } => {
                self.steps.push(pointer("click", target, *at, Some(("deviceType", "touch"))));
                self.warn(format!("a player may use the mouse to {}", step.sentence()));
            }
            Step::Hover { target, at } => {
                self.steps.push(aimed(json!({ "type": "hover" }), target));
                if let Some(Point { x, y }) = at {
                    self.warn(format!("the pointer hovers over the middle of {target}, not at ({x}, {y})"));
                }
            }
            Step::Scroll { target, by } => {
                let mut scroll = json!({ "type": "scroll", "x": by.x.max(0), "y": by.y.max(0) });
                if !matches!(target.0.as_str(), ":root" | "html" | "body") {
                    scroll = aimed(scroll, target);
                }
                self.steps.push(scroll);
                self.warn(format!("{target} is scrolled to a position, and gets no wheel event"));
            }
            Step::Input { target, text: value } | Step::Select { target, value } => {
                self.steps.push(aimed(json!({ "type": "change", "value": value }), target));
            }
            Step::Press { target, key, modifiers } if is_known_key(key) => {
                if let Some(target) = target {
                    self.call(target, &["focus"]);
                }
                self.holding(
                    *modifiers,
                    ["keyDown", "keyUp"].map(|kind| json!({ "type": kind, "key": key })),
                );
            }
            Step::Focus { target } => self.call(target, &["focus"]),
            Step::Blur { target } => self.call(target, &["focus", "blur"]),
            Step::Submit { target } => self.call(target, &["requestSubmit"]),
            Step::Navigate { url } => {
                self.steps.push(json!({ "type": "navigate", "url": locate(&self.base, url) }));
            }
            Step::Message { json } => self.run(&format!(
                "dispatchEvent(new MessageEvent(\"message\", {{ data: JSON.parse({}), origin: {} }}))",
                string(json),
                string(foreclick_model::marker::FOREIGN_ORIGIN)
            )),
            Step::Reload => self.steps.push(json!({
                "type": "waitForExpression",
                "expression": "(setTimeout(() => location.reload(), 50), true)",
                "assertedEvents": [{ "type": "navigation" }],
            })),
            Step::Back | Step::Forward => {
                self.run(if *step == Step::Back { "history.back()" } else { "history.forward()" });
                self.wait(LATENCY_MS);
            }
            Step::Resize { width, height } => self.resize(*width, *height),
            Step::Wait { milliseconds } => self.wait(*milliseconds),
            Step::Event { .. } => self.wait(EVENT_WAIT_MS),
            Step::Reply { .. } => self.wait(LATENCY_MS),
            Step::Drag { .. }
            | Step::Press { .. }
            | Step::Append { .. }
            | Step::SelectMany { .. }
            | Step::Paste { .. }
            | Step::Drop { .. }
            | Step::ChooseFiles { .. }
            | Step::Receive { .. }
            | Step::Assume { .. } => {
                self.custom("step", json!(step), &step.sentence());
            }
        }
    }

    fn has_page(&self) -> bool {
        self.steps.iter().any(|step| step["type"] == "navigate")
    }

    fn holding(&mut self, modifiers: Modifiers, steps: impl IntoIterator<Item = Value>) {
        let keys =
            |kind| held_keys(modifiers).into_iter().map(move |key| json!({ "type": kind, "key": key }));
        self.steps.extend(keys("keyDown").chain(steps).chain(keys("keyUp").rev()));
    }

    fn resize(&mut self, width: u32, height: u32) {
        self.steps.push(json!({
            "type": "setViewport", "width": width, "height": height,
            "deviceScaleFactor": 1, "isMobile": false, "hasTouch": false, "isLandscape": false,
        }));
    }

    fn wait(&mut self, mut milliseconds: u32) {
        while milliseconds > 0 {
            let part = milliseconds.min(LONGEST_WAIT_MS);
            let expression = format!("new Promise((resolve) => setTimeout(resolve, {part}, true))");
            self.steps
                .push(json!({ "type": "waitForExpression", "expression": expression, "timeout": LONGEST_TIMEOUT_MS }));
            milliseconds -= part;
        }
    }

    fn run(&mut self, expression: &str) {
        self.steps
            .push(json!({ "type": "waitForExpression", "expression": format!("({expression}, true)") }));
    }

    /// Waits for an element, and calls methods of it.
    fn call(&mut self, target: &Selector, methods: &[&str]) {
        self.steps.push(aimed(json!({ "type": "waitForElement" }), target));
        let in_document = |selector: &str| {
            let parts = selector.split(" >>> ").map(|part| format!("querySelector({})", string(part)));
            Vec::from_iter(parts).join(".shadowRoot.")
        };
        let path =
            Vec::from_iter(target.0.split(Selector::INTO_FRAME).map(in_document)).join(".contentDocument.");
        let calls = methods.iter().map(|method| format!("document.{path}.{method}()"));
        self.run(&Vec::from_iter(calls).join(", "));
    }

    /// A `throughput` of 0 is offline, and -1 has no limit.
    fn change_network(&mut self, throughput: i32, latency: u32) {
        self.is_network_changed = (throughput, latency) != (-1, 0);
        self.steps.push(json!({
            "type": "emulateNetworkConditions", "download": throughput, "upload": throughput, "latency": latency,
        }));
    }

    fn restore_network(&mut self) {
        if self.is_network_changed {
            self.change_network(-1, 0);
        }
    }

    fn custom(&mut self, name: &str, parameters: Value, sentence: &str) {
        let name = format!("foreclick:{name}");
        self.steps.push(json!({ "type": "customStep", "name": name, "parameters": parameters }));
        self.warn(format!(
            "the format has no step for this, so it is a `customStep` that players skip: {sentence}"
        ));
    }

    fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

/// Gives the step one alternative, which is a chain through shadow roots. The format counts frames, and the steps
/// name them, so the first is taken.
fn aimed(mut step: Value, target: &Selector) -> Value {
    let mut documents = target.0.rsplit(Selector::INTO_FRAME);
    step["selectors"] = json!([Vec::from_iter(documents.next().unwrap_or_default().split(" >>> "))]);
    let frame: Vec<u32> = documents.map(|_| 0).collect();
    if !frame.is_empty() {
        step["frame"] = frame.into();
    }
    step
}

fn pointer(kind: &str, target: &Selector, at: Option<Point>, detail: Option<(&str, &str)>) -> Value {
    let Point { x, y } = at.unwrap_or(DEFAULT_OFFSET);
    let mut step = aimed(json!({ "type": kind, "offsetX": x, "offsetY": y }), target);
    if let Some((name, value)) = detail {
        step[name] = value.into();
    }
    step
}

fn is_known_key(key: &str) -> bool {
    matches!(key.as_bytes(), [b' '..=b'~'])
        || NAMED_KEYS.split_whitespace().any(|name| name == key)
        || (1..=24).any(|number| key == format!("F{number}"))
}
