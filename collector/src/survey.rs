//! What a user could do with the page now, as `js/survey.mjs` reports it.

use std::collections::BTreeSet;

use foreclick_model::{EventSet, Gesture, Point, Selector};

use crate::wire::{Malformed, Result, Tokens};

#[derive(Clone, Debug, Default)]
pub struct Survey {
    pub controls: Vec<Control>,
    /// That of the top document.
    pub address: String,
    /// A hash of the path and of the families of the controls.
    pub screen: u32,
    /// A hash of the keys in local storage and of whether a database has been written, and 0 if nothing is stored.
    pub stored_keys: u32,
    /// What the window and the document listen for.
    pub page_events: EventSet,
    /// In how many milliseconds each pending timer is due, and each animation ends.
    pub delays: Vec<u32>,
    /// The start of the visible text, if there is a field to type into.
    pub text: String,
    /// How often events have entered the app since the last survey.
    pub entries: u32,
    /// How many of the app's functions and branches have run in this document.
    pub covered: u32,
    /// Whether it has no control, no text and no picture.
    pub is_blank: bool,
    /// Whether the page has a large heap, as one built on a component library has.
    pub is_large: bool,
    /// The addresses of the links that no earlier survey of this document had, whether or not they are shown.
    pub links: Vec<String>,
    /// If the last step has opened a file chooser, what that accepts.
    pub chooser: Option<String>,
    pub channels: Vec<Channel>,
    /// Whether the history has an entry of this run before the current one, and one after it.
    pub can_go_back: bool,
    pub can_go_forward: bool,
}

/// A socket, an event stream, a worker or another tab.
#[derive(Clone, Debug)]
pub struct Channel {
    pub name: String,
    pub sender: Sender,
    pub has_held_messages: bool,
    /// The messages that it could give again.
    pub repeatable: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sender {
    Server,
    Worker,
    Tab,
}

/// An element that is visible, enabled and not covered.
#[derive(Clone, Debug)]
pub struct Control {
    pub selector: Selector,
    /// The same for elements that look alike and have the same listeners.
    pub family: u32,
    pub own: EventSet,
    /// What its ancestors listen for.
    pub delegated: EventSet,
    /// Whether its style or attributes invite a click.
    pub looks_active: bool,
    /// Whether the spec has its text in a string.
    pub is_in_the_spec: bool,
    /// Its top left corner in the viewport.
    pub corner: Point,
    pub size: Point,
    /// The same for the controls of one form or dialog, and 0 outside of any.
    pub group: u32,
    pub submits: bool,
    /// Whether it is a checkbox or a radio button that is off.
    pub is_unticked: bool,
    pub role: ControlRole,
}

/// What the browser makes of input to a control.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ControlRole {
    Plain,
    Button,
    /// It opens a list of options that the page draws itself.
    Combobox,
    /// Its address, which an image map's area leaves empty.
    Link(String),
    Field(Field),
    /// The values of its options.
    Select(Vec<String>),
    /// The same for a `select multiple`.
    SelectMany(Vec<String>),
    /// It opens a file chooser that accepts this.
    File(String),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Field {
    /// The `type` of an `<input>`, or else `multiline`.
    pub kind: String,
    /// Its id, name and the like.
    pub hint: String,
    pub placeholder: String,
    pub minimum: String,
    pub maximum: String,
    pub pattern: String,
    pub least_length: Option<usize>,
    pub most_length: Option<usize>,
    /// The start of the text that it holds. A password is not given away.
    pub text: String,
}

impl Survey {
    /// Whether neither input nor time can do anything.
    pub fn is_inert(&self) -> bool {
        self.controls.is_empty() && self.delays.is_empty() && !self.page_events.any_of(Gesture::Press.hints())
    }

    /// The first text is that of the top document, and the others are those of its frames.
    pub fn decode(texts: &[String]) -> Result<Self> {
        let mut documents = texts.iter().map(|text| Self::of_document(text));
        let mut all = documents.next().ok_or(Malformed("a document"))??;
        for frame in documents {
            let frame = frame?;
            all.controls.extend(frame.controls);
            all.delays.extend(frame.delays);
            all.chooser = all.chooser.or(frame.chooser);
            all.channels.extend(frame.channels);
            all.text.extend([" ", &frame.text]);
            all.screen = all.screen.wrapping_add(frame.screen);
            all.is_blank &= frame.is_blank;
            all.page_events = all.page_events.with(frame.page_events);
            all.entries = all.entries.saturating_add(frame.entries);
            all.covered = all.covered.saturating_add(frame.covered);
        }
        Ok(all)
    }

    /// Whether it has a control that is more than a part of something that listens.
    pub fn has_own_controls(&self) -> bool {
        self.controls
            .iter()
            .any(|control| control.role != ControlRole::Plain || control.own != EventSet::NONE)
    }

    /// Whether a large app still shows a splash screen, which a timer or a transition will end.
    pub fn is_covered(&self) -> bool {
        self.is_large && !self.has_own_controls() && !self.delays.is_empty()
    }

    pub fn asks_for_a_password(&self) -> bool {
        self.controls
            .iter()
            .any(|it| matches!(&it.role, ControlRole::Field(field) if field.kind == "password"))
    }

    /// The families of its fields.
    pub fn fields(&self) -> BTreeSet<u32> {
        let fields = self.controls.iter().filter(|control| matches!(control.role, ControlRole::Field(_)));
        fields.map(|control| control.family).collect()
    }

    fn of_document(text: &str) -> Result<Self> {
        let tokens = &mut Tokens::new(text);
        Ok(Self {
            controls: tokens.list(control)?,
            address: tokens.string()?,
            screen: tokens.whole()?,
            stored_keys: tokens.whole()?,
            page_events: event_set(tokens)?,
            delays: tokens.list(|tokens| Ok(tokens.number()? as u32))?,
            text: tokens.string()?,
            is_blank: tokens.boolean()?,
            is_large: tokens.boolean()?,
            entries: tokens.whole()?,
            covered: tokens.whole()?,
            links: tokens.list(Tokens::string)?,
            chooser: tokens.list(Tokens::string)?.pop(),
            channels: tokens.list(channel)?,
            can_go_back: false,
            can_go_forward: false,
        })
    }
}

fn control(tokens: &mut Tokens) -> Result<Control> {
    Ok(Control {
        selector: Selector(tokens.string()?),
        family: tokens.whole()?,
        own: event_set(tokens)?,
        delegated: event_set(tokens)?,
        looks_active: tokens.boolean()?,
        is_in_the_spec: tokens.boolean()?,
        corner: point(tokens)?,
        size: point(tokens)?,
        group: tokens.whole()?,
        submits: tokens.boolean()?,
        is_unticked: tokens.boolean()?,
        role: match tokens.word()? {
            "plain" => ControlRole::Plain,
            "button" => ControlRole::Button,
            "combobox" => ControlRole::Combobox,
            "link" => ControlRole::Link(tokens.string()?),
            "field" => ControlRole::Field(Field {
                kind: tokens.string()?,
                hint: tokens.string()?,
                placeholder: tokens.string()?,
                minimum: tokens.string()?,
                maximum: tokens.string()?,
                pattern: tokens.string()?,
                least_length: tokens.string()?.parse().ok(),
                most_length: tokens.string()?.parse().ok(),
                text: tokens.string()?,
            }),
            "select" => match (tokens.list(Tokens::string)?, tokens.boolean()?) {
                (options, true) => ControlRole::SelectMany(options),
                (options, false) => ControlRole::Select(options),
            },
            "file" => ControlRole::File(tokens.string()?),
            _ => return Err(Malformed("a role")),
        },
    })
}

fn channel(tokens: &mut Tokens) -> Result<Channel> {
    Ok(Channel {
        name: tokens.string()?,
        sender: match tokens.word()? {
            "server" => Sender::Server,
            "worker" => Sender::Worker,
            _ => Sender::Tab,
        },
        has_held_messages: tokens.boolean()?,
        repeatable: tokens.list(Tokens::string)?,
    })
}

fn event_set(tokens: &mut Tokens) -> Result<EventSet> {
    tokens.big_whole().map(EventSet::from_bits)
}

/// Small enough that sums of a few cannot overflow.
fn point(tokens: &mut Tokens) -> Result<Point> {
    let mut coordinate = || Ok(tokens.number()?.clamp(-1e7, 1e7) as i32);
    Ok(Point { x: coordinate()?, y: coordinate()? })
}
