//! What a user could do with the page now, as `js/survey.mjs` reports it.

use foreclick_model::{Point, Selector};

use crate::wire::{Malformed, Result, Tokens};

#[derive(Clone, Debug, Default)]
pub struct Survey {
    pub controls: Vec<Control>,
    /// A hash of the path and of the families of the controls.
    pub screen: u32,
    /// A hash of the keys in local storage, and 0 if there are none.
    pub stored_keys: u32,
    /// What the window and the document listen for.
    pub page_senses: Senses,
    /// In how many milliseconds each pending timer is due, and each animation ends.
    pub delays: Vec<u32>,
    /// The start of the visible text, if there is a field to type into.
    pub text: String,
    /// How often events have entered the app since the last survey.
    pub entries: u32,
    /// How many of the app's functions and branches have run in this document.
    pub covered: u32,
}

/// An element that is visible, enabled and not covered.
#[derive(Clone, Debug)]
pub struct Control {
    pub selector: Selector,
    /// The same for elements that look alike and have the same listeners.
    pub family: u32,
    pub own: Senses,
    /// What its ancestors listen for.
    pub delegated: Senses,
    /// Whether its style or attributes invite a click.
    pub looks_active: bool,
    /// Its top left corner in the viewport.
    pub corner: Point,
    pub size: Point,
    pub role: ControlRole,
}

/// What the browser makes of input to a control.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ControlRole {
    Plain,
    Button,
    Link,
    Field(Field),
    /// The values of its options.
    Select(Vec<String>),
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
}

/// A kind of input, in the order of `SENSES` in `js/survey.mjs`.
#[derive(Clone, Copy)]
pub enum Sense {
    Click,
    DoubleClick,
    RightClick,
    Hover,
    Press,
    Move,
    Drop,
    Touch,
    Wheel,
    Key,
    Focus,
    Resize,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Senses(u32);

impl Senses {
    pub fn has(self, sense: Sense) -> bool {
        self.0 & (1 << sense as u32) != 0
    }
}

impl Survey {
    /// Whether neither input nor time can do anything.
    pub fn is_inert(&self) -> bool {
        self.controls.is_empty() && self.delays.is_empty() && !self.page_senses.has(Sense::Key)
    }

    pub fn decode(text: &str) -> Result<Self> {
        let tokens = &mut Tokens::new(text);
        Ok(Self {
            controls: tokens.list(control)?,
            screen: tokens.whole()?,
            stored_keys: tokens.whole()?,
            page_senses: Senses(tokens.whole()?),
            delays: tokens.list(|tokens| Ok(tokens.number()? as u32))?,
            text: tokens.string()?,
            entries: tokens.whole()?,
            covered: tokens.whole()?,
        })
    }
}

fn control(tokens: &mut Tokens) -> Result<Control> {
    Ok(Control {
        selector: Selector(tokens.string()?),
        family: tokens.whole()?,
        own: Senses(tokens.whole()?),
        delegated: Senses(tokens.whole()?),
        looks_active: tokens.boolean()?,
        corner: point(tokens)?,
        size: point(tokens)?,
        role: match tokens.word()? {
            "plain" => ControlRole::Plain,
            "button" => ControlRole::Button,
            "link" => ControlRole::Link,
            "field" => ControlRole::Field(Field {
                kind: tokens.string()?,
                hint: tokens.string()?,
                placeholder: tokens.string()?,
                minimum: tokens.string()?,
                maximum: tokens.string()?,
            }),
            "select" => ControlRole::Select(tokens.list(Tokens::string)?),
            _ => return Err(Malformed("a role")),
        },
    })
}

/// Small enough that sums of a few cannot overflow.
fn point(tokens: &mut Tokens) -> Result<Point> {
    let mut coordinate = || Ok(tokens.number()?.clamp(-1e7, 1e7) as i32);
    Ok(Point { x: coordinate()?, y: coordinate()? })
}
