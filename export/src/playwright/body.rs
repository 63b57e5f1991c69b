//! The statements of a test: its steps and assumptions, as calls of the functions in `runtime/`.

use std::collections::BTreeSet;

use foreclick_model::{
    Assumption, Change, ControlName, Edit, Modifiers, NameKind, Point, Selector, Step, Transfer, UserFile,
    Variation,
};

use crate::javascript::{array, held_keys, numbers, object, point, string, time};
use crate::script::Scene;

/// From this many equal steps in a row, they are written as a loop.
const LOOP_FROM: usize = 3;
/// What a report has in place of a secret. No element goes by a name that holds it.
const REDACTED: &str = "[secret]";

#[derive(Default)]
pub struct Body {
    pub lines: Vec<String>,
    /// The functions of `runtime/` that the lines call.
    pub called: BTreeSet<&'static str>,
    pub enters_shadow_root: bool,
}

impl Body {
    pub fn call(&mut self, function: &'static str, arguments: impl IntoIterator<Item = String>) -> String {
        self.called.insert(function);
        format!("{function}({})", Vec::from_iter(arguments).join(", "))
    }

    /// A call that takes the app first, and is awaited.
    pub fn command(&mut self, function: &'static str, arguments: impl IntoIterator<Item = String>) -> String {
        format!("await {};", self.call(function, std::iter::once("app".to_owned()).chain(arguments)))
    }

    pub fn add(&mut self, function: &'static str, arguments: impl IntoIterator<Item = String>) {
        let line = self.command(function, arguments);
        self.lines.push(line);
    }

    pub fn play(&mut self, scenes: &[Scene]) {
        let is_repeat = |one: &Scene, next: &Scene| one == next && one.assumptions.is_empty();
        for run in scenes.chunk_by(is_repeat) {
            if run[0].ends_assumptions {
                self.add("endAssumptions", []);
            }
            self.assume(&run[0].assumptions);
            let Some(line) = self.action(&run[0].action, run[0].name) else { continue };
            match run.len() {
                count @ LOOP_FROM.. => {
                    self.lines.push(format!("for (let count = 0; count < {count}; count++) {line}"));
                }
                count => self.lines.extend(vec![line; count]),
            }
        }
    }

    fn assume(&mut self, assumptions: &[&Assumption]) {
        let mut urls = BTreeSet::new();
        for assumption in assumptions {
            match assumption {
                Assumption::Random { values } => self.add("assumeRandom", [numbers(values)]),
                Assumption::Clock { epoch_ms } => {
                    let date = time(*epoch_ms as i64);
                    self.lines.push(format!("await page.clock.setSystemTime(new Date({date}));"));
                }
                Assumption::RequestFails { url, .. } | Assumption::RequestLate { url } => {
                    if urls.insert(url) {
                        self.add("assumeRequest", std::iter::once(string(url)).chain(fate(url, assumptions)));
                    }
                }
                Assumption::StorageLacks { key } => self.add("assumeStorageLacks", [string(key)]),
                Assumption::WindowName { name } => self.add("assumeWindowName", [string(name)]),
                Assumption::Referrer { url } => self.add("assumeReferrer", [string(url)]),
                Assumption::ReplyDiffers(Variation { method, url, operation, status, edits, .. }) => {
                    let edits = array(edits.iter().filter_map(|Edit { path, change }| {
                        let path = ("path", Some(array(path.iter().map(|part| string(part)))));
                        object([
                            path,
                            match change {
                                Change::Set { json } => ("json", Some(string(json))),
                                Change::Remove => ("removes", Some("true".into())),
                                Change::Keep { rows } => ("rows", Some(rows.to_string())),
                            },
                        ])
                    }));
                    let details = object([
                        ("method", Some(string(method))),
                        ("operation", operation.as_deref().map(string)),
                        ("status", status.map(|status| status.to_string())),
                        ("edits", Some(edits)),
                    ]);
                    self.add("assumeReply", std::iter::once(string(url)).chain(details));
                }
                Assumption::MessagesHeld { channel } => self.add("holdMessages", [string(channel)]),
                Assumption::PermissionDenied { .. } => self.add("denyPermissions", []),
                Assumption::StorageFull => self.add("assumeStorageFull", []),
                // The test's options set these.
                Assumption::TimeZone { .. } | Assumption::Locale { .. } => {}
                Assumption::Dialog { answer } => {
                    self.add("assumeAnswer", [answer.as_deref().map_or("null".to_owned(), string)]);
                }
            }
        }
    }

    fn action(&mut self, step: &Step, name: Option<&ControlName>) -> Option<String> {
        let at = |at: &Option<Point>| ("at", at.map(point));
        let by = |by: &Point| ("by", Some(point(*by)));
        let (function, target, detail) = match step {
            Step::Click { target, at: place, modifiers } => {
                ("click", target, object([at(place), holding(*modifiers)]))
            }
            Step::DoubleClick { target, at: place } => {
                ("click", target, object([at(place), ("clickCount", Some("2".into()))]))
            }
            Step::RightClick { target, at: place } => {
                ("click", target, object([at(place), ("button", Some(string("right")))]))
            }
            Step::AuxiliaryClick { target, at: place, button } => {
                ("clickWith", target, object([("button", Some(string(button.name()))), at(place)]))
            }
            Step::Hover { target, at: place } => ("hover", target, object([at(place)])),
            Step::Tap { target, at: place } => ("tap", target, object([at(place)])),
            Step::Drag { target, at: place, by: way } => ("drag", target, object([at(place), by(way)])),
            Step::Scroll { target, by: way } => ("scroll", target, object([by(way)])),
            Step::Input { target, text } => ("fill", target, Some(string(text))),
            Step::Select { target, value } => ("select", target, Some(string(value))),
            Step::Append { target, text } => ("typeOn", target, Some(string(text))),
            Step::SelectMany { target, values } => {
                ("selectMany", target, Some(array(values.iter().map(|value| string(value)))))
            }
            Step::Paste { target, data } => ("paste", target, transfer(data)),
            Step::Drop { target, data } => ("drop", target, transfer(data)),
            Step::ChooseFiles { files: chosen } => return Some(self.command("chooseFiles", [files(chosen)])),
            Step::Receive { channel, text } => {
                return Some(self.command(
                    "receive",
                    std::iter::once(string(channel)).chain(text.as_deref().map(string)),
                ));
            }
            Step::Focus { target } => ("focus", target, None),
            Step::Blur { target } => ("blur", target, None),
            Step::Submit { target } => ("submit", target, None),
            Step::Event { target, event_type } => ("waitForEvent", target, Some(string(event_type))),
            Step::Press { target, key, modifiers } => {
                let within = ("within", target.as_ref().map(|target| self.target(target, name)));
                let options = object([within, holding(*modifiers)]);
                return Some(self.command("press", std::iter::once(string(key)).chain(options)));
            }
            Step::Navigate { url } => return Some(self.command("open", [string(url)])),
            Step::Message { json } => {
                return Some(self.command(
                    "receiveMessage",
                    [string(json), string(foreclick_model::marker::FOREIGN_ORIGIN)],
                ));
            }
            Step::Reload => return Some(self.command("reload", [])),
            Step::Back => return Some(self.command("goBack", [])),
            Step::Forward => return Some(self.command("goForward", [])),
            Step::Resize { width, height } => {
                return Some(self.command("resize", [width.to_string(), height.to_string()]));
            }
            Step::Wait { milliseconds } => return Some(self.command("wait", [milliseconds.to_string()])),
            Step::Reply { url } => return Some(self.command("deliverReply", [string(url)])),
            Step::Assume { .. } => return None,
        };
        let target = self.target(target, name);
        Some(self.command(function, std::iter::once(target).chain(detail)))
    }

    fn target(&mut self, Selector(text): &Selector, name: Option<&ControlName>) -> String {
        self.enters_shadow_root |= text.contains(" >>> ");
        name.and_then(locator).unwrap_or_else(|| string(text))
    }
}

/// `None` unless the name leads to one element only.
fn locator(name: &ControlName) -> Option<String> {
    if !name.is_locator || name.text.contains(REDACTED) || name.role.contains(REDACTED) {
        return None;
    }
    let text = string(&name.text);
    Some(match name.kind {
        NameKind::Role => format!("page.getByRole({}, {{ name: {text}, exact: true }})", string(&name.role)),
        NameKind::Label => format!("page.getByLabel({text}, {{ exact: true }})"),
        NameKind::Placeholder => format!("page.getByPlaceholder({text}, {{ exact: true }})"),
        NameKind::TestId => format!("page.getByTestId({text})"),
    })
}

fn files(all: &[UserFile]) -> String {
    array(all.iter().filter_map(|UserFile { name, media_type, content, is_binary }| {
        let content = (if *is_binary { "base64" } else { "text" }, Some(string(content)));
        object([("name", Some(string(name))), ("type", Some(string(media_type))), content])
    }))
}

fn transfer(Transfer { text, files: all }: &Transfer) -> Option<String> {
    object([("text", Some(string(text))), ("files", Some(files(all)))])
}

fn holding(modifiers: Modifiers) -> (&'static str, Option<String>) {
    let keys = held_keys(modifiers);
    ("holding", (!keys.is_empty()).then(|| array(keys.into_iter().map(string))))
}

/// All that is assumed of the requests for one address: one may be late and fail.
fn fate(address: &str, assumptions: &[&Assumption]) -> Option<String> {
    let (mut fails, mut late) = (None, None);
    for assumption in assumptions {
        match assumption {
            Assumption::RequestFails { url, status } if url == address => {
                fails = Some(status.map_or(string("unanswered"), |status| status.to_string()));
            }
            Assumption::RequestLate { url } if url == address => late = Some("true".to_owned()),
            _ => {}
        }
    }
    object([("fails", fails), ("late", late)])
}
