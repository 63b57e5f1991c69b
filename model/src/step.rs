//! What a user does to a page.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Assumption, ControlName, Transfer, UserFile, Variation};

/// A CSS selector for one element. ` >>> ` steps from a shadow host into its shadow root, and ` >> ` from a frame
/// into its document.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Selector(pub String);

impl Selector {
    pub const INTO_FRAME: &str = " >> ";
}

impl fmt::Display for Selector {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Modifiers {
    pub ctrl: bool,
    pub alt: bool,
    pub shift: bool,
    pub meta: bool,
}

impl fmt::Display for Modifiers {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let keys = [(self.ctrl, "Ctrl+"), (self.alt, "Alt+"), (self.shift, "Shift+"), (self.meta, "Meta+")];
        keys.iter().filter(|(held, _)| *held).try_for_each(|(_, name)| formatter.write_str(name))
    }
}

/// An offset in CSS pixels from the top left corner of an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Point {
    pub x: i32,
    pub y: i32,
}

/// A mouse button other than the left and the right one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Button {
    Middle,
    Back,
    Forward,
}

impl Button {
    pub fn name(self) -> &'static str {
        match self {
            Self::Middle => "middle",
            Self::Back => "back",
            Self::Forward => "forward",
        }
    }
}

/// One action. Where `at` is `None`, the pointer aims at any part of the target that it can hit.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(tag = "action", rename_all = "kebab-case")]
pub enum Step {
    Click {
        target: Selector,
        at: Option<Point>,
        modifiers: Modifiers,
    },
    DoubleClick {
        target: Selector,
        at: Option<Point>,
    },
    RightClick {
        target: Selector,
        at: Option<Point>,
    },
    AuxiliaryClick {
        target: Selector,
        at: Option<Point>,
        button: Button,
    },
    Hover {
        target: Selector,
        at: Option<Point>,
    },
    Tap {
        target: Selector,
        at: Option<Point>,
    },
    /// Presses on `target`, moves by `by`, and releases.
    Drag {
        target: Selector,
        at: Option<Point>,
        by: Point,
    },
    Scroll {
        target: Selector,
        by: Point,
    },
    /// Replaces the text of a field.
    Input {
        target: Selector,
        text: String,
    },
    /// Types at the end of a field's text, key by key.
    Append {
        target: Selector,
        text: String,
    },
    Select {
        target: Selector,
        value: String,
    },
    /// Leaves these options of a `select multiple` chosen, and no others.
    SelectMany {
        target: Selector,
        values: Vec<String>,
    },
    Paste {
        target: Selector,
        data: Transfer,
    },
    /// Drops something that was dragged in from outside the page.
    Drop {
        target: Selector,
        data: Transfer,
    },
    /// Answers the file chooser that an earlier step has opened.
    ChooseFiles {
        files: Vec<UserFile>,
    },
    /// Presses the key whose `KeyboardEvent.key` is `key`, in `target` or wherever the focus is.
    Press {
        target: Option<Selector>,
        key: String,
        modifiers: Modifiers,
    },
    Focus {
        target: Selector,
    },
    Blur {
        target: Selector,
    },
    /// Submits a form as its submit button would.
    Submit {
        target: Selector,
    },
    /// An event that no other step causes, such as `transitionend`.
    Event {
        target: Selector,
        event_type: String,
    },
    /// Another site posts a message to the window. Its data is given as JSON.
    Message {
        json: String,
    },
    /// Opens an address. One of the app's own origin starts with its path.
    Navigate {
        url: String,
    },
    Reload,
    /// Goes to the entry before this one in the history, which must be one of the app.
    Back,
    Forward,
    Resize {
        width: u32,
        height: u32,
    },
    Wait {
        milliseconds: u32,
    },
    /// Lets through the oldest reply that an [`Assumption::RequestLate`] with this `url` has held back.
    Reply {
        url: String,
    },
    /// A socket, an event stream, a worker or another tab gives this text. Without one, it gives the oldest message that
    /// an [`Assumption::MessagesHeld`] has held back.
    Receive {
        channel: String,
        text: Option<String>,
    },
    /// No action: it takes no time, and only sets up the next one.
    Assume {
        that: Assumption,
    },
}

impl Step {
    /// How much of the page's time passes after a load, and after each action that does not say otherwise.
    pub const PAUSE_MS: u32 = 100;

    /// Whether it is an action, and more than letting time pass or a reply through.
    pub fn is_by_the_user(&self) -> bool {
        !matches!(self, Self::Assume { .. } | Self::Wait { .. } | Self::Event { .. } | Self::Reply { .. })
    }

    /// Whether it is the assumption that a request fails.
    pub fn fails_a_request(&self) -> bool {
        self.failed_request().is_some()
    }

    /// The `url` of the request that it assumes to fail.
    pub fn failed_request(&self) -> Option<&str> {
        let Self::Assume { that } = self else { return None };
        match that {
            Assumption::RequestFails { url, .. }
            | Assumption::ReplyDiffers(Variation { url, status: Some(400..), .. }) => Some(url),
            _ => None,
        }
    }

    /// Whether it is an assumption that holds for all further steps.
    pub fn is_lasting(&self) -> bool {
        matches!(self, Self::Assume { that } if that.is_lasting())
    }

    /// The text that it pastes, drops or gives in a file.
    pub fn transferred_text(&mut self) -> Option<&mut String> {
        let (text, files) = match self {
            Self::Paste { data, .. } | Self::Drop { data, .. } => (Some(&mut data.text), &mut data.files),
            Self::ChooseFiles { files } => (None, files),
            _ => return None,
        };
        match files.first_mut() {
            Some(UserFile { is_binary: true, .. }) => None,
            Some(file) => Some(&mut file.content),
            None => text,
        }
    }

    /// The element that it acts on, if it names one.
    pub fn target(&self) -> Option<&Selector> {
        match self {
            Self::Click { target, .. }
            | Self::DoubleClick { target, .. }
            | Self::RightClick { target, .. }
            | Self::AuxiliaryClick { target, .. }
            | Self::Hover { target, .. }
            | Self::Tap { target, .. }
            | Self::Drag { target, .. }
            | Self::Scroll { target, .. }
            | Self::Input { target, .. }
            | Self::Append { target, .. }
            | Self::Select { target, .. }
            | Self::SelectMany { target, .. }
            | Self::Paste { target, .. }
            | Self::Drop { target, .. }
            | Self::Focus { target }
            | Self::Blur { target }
            | Self::Submit { target }
            | Self::Event { target, .. } => Some(target),
            Self::Press { target, .. } => target.as_ref(),
            _ => None,
        }
    }

    /// The step with its details, for people: `type "x" into #code`.
    pub fn sentence(&self) -> String {
        self.sentence_with(None)
    }

    /// The same with a name in place of the selector: `type "x" into textbox "Code"`.
    pub fn sentence_with(&self, name: Option<&ControlName>) -> String {
        let target = match name {
            Some(name) => name.to_string(),
            None => self.target().map(Selector::to_string).unwrap_or_default(),
        };
        match self {
            Self::Click { modifiers, .. } => format!("{modifiers}click {target}"),
            Self::DoubleClick { .. } => format!("double-click {target}"),
            Self::RightClick { .. } => format!("right-click {target}"),
            Self::AuxiliaryClick { button, .. } => {
                format!("click {target} with the {} button", button.name())
            }
            Self::Hover { .. } => format!("hover over {target}"),
            Self::Tap { .. } => format!("tap {target}"),
            Self::Drag { by, .. } => format!("drag {target} by ({}, {})", by.x, by.y),
            Self::Scroll { .. } => format!("scroll {target}"),
            Self::Input { text, .. } if text.is_empty() => format!("clear {target}"),
            Self::Input { text, .. } => format!("type {text:?} into {target}"),
            Self::Append { text, .. } => format!("type {text:?} after the text of {target}"),
            Self::Select { value, .. } => format!("choose {value:?} in {target}"),
            Self::SelectMany { values, .. } if values.is_empty() => format!("choose nothing in {target}"),
            Self::SelectMany { values, .. } => format!("choose {values:?} in {target}"),
            Self::Paste { data, .. } => format!("paste {} into {target}", data.phrase()),
            Self::Drop { data, .. } => format!("drop {} on {target}", data.phrase()),
            Self::ChooseFiles { files } => format!("choose {}", UserFile::phrase(files)),
            Self::Receive { channel, text: Some(text) } => format!("let {channel} give the message {text}"),
            Self::Receive { channel, text: None } => format!("let the next message of {channel} arrive"),
            Self::Press { target: within, key, modifiers } => {
                let key = if key == " " { "Space" } else { key };
                let place = if within.is_some() { format!(" in {target}") } else { String::new() };
                format!("press {modifiers}{key}{place}")
            }
            Self::Focus { .. } => format!("focus {target}"),
            Self::Blur { .. } => format!("leave {target}"),
            Self::Submit { .. } => format!("submit {target}"),
            Self::Event { event_type, .. } => format!("wait for {event_type} on {target}"),
            Self::Message { json } => format!("let another site post the message {json}"),
            Self::Navigate { url } => format!("open {url}"),
            Self::Resize { width, height } => format!("resize the window to {width}x{height}"),
            Self::Wait { milliseconds } => format!("wait {milliseconds} ms"),
            Self::Reply { url } => format!("let the reply to {url} arrive"),
            Self::Back => "go back".into(),
            Self::Forward => "go forward".into(),
            _ => self.to_string(),
        }
    }
}

/// The form that a report's `steps` use: an event type and its target.
impl fmt::Display for Step {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (event_type, target) = match self {
            Self::Click { target, .. } => ("click", target),
            Self::DoubleClick { target, .. } => ("dblclick", target),
            Self::RightClick { target, .. } => ("contextmenu", target),
            Self::AuxiliaryClick { target, .. } => ("auxclick", target),
            Self::Hover { target, .. } => ("mouseover", target),
            Self::Tap { target, .. } => ("tap", target),
            Self::Drag { target, .. } => ("drag", target),
            Self::Scroll { target, .. } => ("scroll", target),
            Self::Input { target, .. } | Self::Append { target, .. } => ("input", target),
            Self::Select { target, .. } | Self::SelectMany { target, .. } => ("change", target),
            Self::Paste { target, .. } => ("paste", target),
            Self::Drop { target, .. } => ("drop", target),
            Self::ChooseFiles { .. } => return formatter.write_str("choose files"),
            Self::Receive { channel, .. } => return write!(formatter, "message {channel}"),
            Self::Press { target: Some(target), .. } => ("keydown", target),
            Self::Press { target: None, .. } => return formatter.write_str("keydown document"),
            Self::Focus { target } => ("focus", target),
            Self::Blur { target } => ("blur", target),
            Self::Submit { target } => ("submit", target),
            Self::Event { target, event_type } => (event_type.as_str(), target),
            Self::Navigate { url } => return write!(formatter, "navigate {url}"),
            Self::Message { .. } => return formatter.write_str("message window"),
            Self::Reload => return formatter.write_str("reload"),
            Self::Back => return formatter.write_str("back"),
            Self::Forward => return formatter.write_str("forward"),
            Self::Resize { .. } => return formatter.write_str("resize window"),
            Self::Wait { milliseconds } => return write!(formatter, "wait {milliseconds}ms"),
            Self::Reply { url } => return write!(formatter, "reply {url}"),
            Self::Assume { that } => return write!(formatter, "assume that {}", that.sentence()),
        };
        write!(formatter, "{event_type} {target}")
    }
}
