//! The things that could be done on a screen, and the steps that each stands for.

use std::collections::HashSet;

use fastrand::Rng;
use foreclick_model::{Modifiers, Point, Step};
use indexmap::IndexMap;

use super::text;
use crate::Viewport;
use crate::intercept::Shortcut;
use crate::survey::{Control, ControlRole, Field, Sense, Survey};

/// The keys that apps most often listen for come first.
const KEYS: &[&str] = &[
    "Enter",
    "Escape",
    "ArrowRight",
    "ArrowDown",
    "ArrowLeft",
    "ArrowUp",
    " ",
    "Backspace",
    "Delete",
    "Tab",
    "1",
    "e",
    "Home",
    "End",
    "PageDown",
    "?",
];
/// How many of a field's samples are typed before anything else is.
const FIRST_TEXTS: usize = 5;
/// An element larger than this each way, in pixels, may care where it is hit.
const SURFACE: i32 = 150;
/// How many steps fill in a form, and the fields that are in none.
const MOST_FIELDS: usize = 40;
const MOST_LOOSE_FIELDS: usize = 12;
/// About how many timers a wait may fire.
const FIRINGS_PER_WAIT: u32 = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gesture {
    Click,
    DoubleClick,
    RightClick,
    Hover,
    Drag,
    Tap,
    Scroll,
    Type,
    Choose,
    Key,
    Blur,
    /// Fills in the fields of a button's form, then clicks it.
    FillAndClick,
    /// Opens a combobox, and takes one of its options.
    Pick,
    /// A key that the app's code tests for.
    Shortcut,
    Resize,
    Wait,
    Reload,
}

/// A gesture at any member of a family of controls, or at the page as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Move {
    pub gesture: Gesture,
    pub family: Option<u32>,
}

pub struct Offer<'a> {
    /// How likely the move is to do something, from 0 to 1, before it has been tried.
    pub promise: f64,
    /// How many tries it takes to see its variants: its keys, texts or options.
    pub variants: usize,
    pub controls: Vec<&'a Control>,
}

/// In the order of the page. A family's number is no fit order, because it is made from script ids,
/// which depend on which script arrived first.
pub fn offers<'a>(survey: &'a Survey, shortcuts: &[Shortcut]) -> IndexMap<Move, Offer<'a>> {
    let mut offers = IndexMap::new();
    let fields = survey.controls.iter().filter(|control| matches!(control.role, ControlRole::Field(_)));
    let forms: HashSet<u32> = fields.map(|control| control.group).collect();
    for control in &survey.controls {
        for (gesture, promise) in promises(control, forms.contains(&control.group), survey.is_large) {
            if promise == 0.0 || (gesture == Gesture::Shortcut && shortcuts.is_empty()) {
                continue;
            }
            let variants = match (gesture, &control.role) {
                (Gesture::Type, ControlRole::Field(field)) => text::samples(field).len().min(FIRST_TEXTS),
                (Gesture::Choose, ControlRole::Select(options)) => options.len().min(8),
                (Gesture::Key, _) if control.own.has(Sense::Key) && !survey.is_large => 6,
                (Gesture::Shortcut, _) if !survey.is_large => shortcuts.len().min(6),
                _ => 1,
            };
            let offer = offers.entry(Move { gesture, family: Some(control.family) }).or_insert(Offer {
                promise,
                variants,
                controls: Vec::new(),
            });
            offer.controls.push(control);
        }
    }
    for (gesture, is_offered, promise, variants) in [
        (Gesture::Key, survey.page_senses.has(Sense::Key), 1.0, KEYS.len()),
        (
            Gesture::Shortcut,
            survey.page_senses.has(Sense::Key) && !shortcuts.is_empty(),
            1.0,
            shortcuts.len(),
        ),
        (Gesture::Resize, survey.page_senses.has(Sense::Resize), 0.05, 1),
        (Gesture::Wait, !survey.delays.is_empty(), 1.0, 3),
        (Gesture::Reload, !survey.controls.is_empty(), 0.02, 1),
    ] {
        if is_offered {
            offers.insert(Move { gesture, family: None }, Offer { promise, variants, controls: Vec::new() });
        }
    }
    offers
}

/// `has_fields` if the control's form has any.
fn promises(control: &Control, has_fields: bool, is_large: bool) -> [(Gesture, f64); 14] {
    let Control { own, delegated, role, .. } = control;
    let is_field = matches!(role, ControlRole::Field(_));
    let is_select = matches!(role, ControlRole::Select(options) if !options.is_empty());
    let is_clickable = matches!(role, ControlRole::Button | ControlRole::Combobox | ControlRole::Link(_));
    // A component library listens for keys, focus and hovering on each of its controls.
    let aside = if is_large && !is_field { 0.1 } else { 1.0 };
    let fills = match (control.submits, control.group) {
        (true, _) => 2.0,
        (false, 0) => 0.5 * aside,
        (false, _) => 0.5,
    };
    // A listener further up may be meant for any descendant, or for none.
    let inherited = if control.looks_active || *role != ControlRole::Plain { 0.3 } else { 0.08 };
    let heard = |sense| match (own.has(sense), delegated.has(sense)) {
        (true, _) => 1.0,
        (_, true) => inherited,
        _ => 0.0,
    };
    let when = |condition: bool, promise: f64| if condition { promise } else { 0.0 };
    let can_focus =
        is_field || (own.has(Sense::Key) || own.has(Sense::Focus)) && (is_clickable || control.looks_active);
    let tracks_moves = own.has(Sense::Move) || delegated.has(Sense::Move);
    [
        // A click on a `<select>` would open a list that takes all further input.
        (Gesture::Click, if is_clickable { 1.0 } else { when(!is_select && !is_field, heard(Sense::Click)) }),
        (Gesture::DoubleClick, when(!is_select, 0.7 * heard(Sense::DoubleClick))),
        (Gesture::RightClick, 0.5 * heard(Sense::RightClick)),
        (Gesture::Hover, 0.2 * aside * heard(Sense::Hover)),
        (
            Gesture::Drag,
            when(
                !is_select,
                heard(Sense::Press)
                    * if tracks_moves && !(is_large && is_clickable) { 0.6 } else { 0.1 * aside },
            ),
        ),
        (Gesture::Tap, when(!is_select, 0.2 * aside * heard(Sense::Touch))),
        (Gesture::Scroll, 0.2 * aside * heard(Sense::Wheel)),
        (Gesture::Type, when(is_field, 1.5)),
        (Gesture::Choose, when(is_select, 1.0)),
        (Gesture::Key, when(can_focus, 0.7 * aside * heard(Sense::Key))),
        (Gesture::Shortcut, when(can_focus && own.has(Sense::Key), 0.5 * aside)),
        (Gesture::Pick, when(*role == ControlRole::Combobox, 1.0)),
        (Gesture::Blur, when(can_focus, 0.4 * aside * heard(Sense::Focus))),
        (
            Gesture::FillAndClick,
            when(has_fields && *role == ControlRole::Button && !control.is_unticked, fills),
        ),
    ]
}

/// Makes up the details of a move.
pub struct Improviser<'a> {
    pub survey: &'a Survey,
    pub shortcuts: &'a [Shortcut],
    pub viewport: Viewport,
    pub random: &'a mut Rng,
    /// How often the move has been made before. Early tries go through its variants in order.
    pub tries: usize,
}

impl Improviser<'_> {
    pub fn steps(&mut self, gesture: Gesture, control: Option<&Control>) -> Vec<Step> {
        let Some(control) = control else { return vec![self.page_step(gesture)] };
        let target = control.selector.clone();
        let at = self.point_in(control);
        let modifiers = Modifiers::default();
        let step = match (gesture, &control.role) {
            (Gesture::Type, ControlRole::Field(field)) => {
                let samples = text::samples(field);
                let quotation = self.quotation(field).filter(|_| self.tries >= FIRST_TEXTS);
                let text = quotation.unwrap_or_else(|| self.variant(&samples).clone());
                let input = Step::Input { target: target.clone(), text };
                let commit = match self.random.u8(..6) {
                    _ if field.kind == "multiline" => return vec![input],
                    0 if self.tries > 0 => return vec![input],
                    1 if self.tries > 0 => Step::Blur { target },
                    _ => Step::Press { target: Some(target), key: "Enter".into(), modifiers },
                };
                return vec![input, commit];
            }
            (Gesture::FillAndClick, _) => {
                let mut steps = self.fill(control.group);
                steps.push(Step::Click { target, at, modifiers });
                return steps;
            }
            (Gesture::Pick, _) => return self.pick(control),
            (Gesture::Shortcut, _) => self.shortcut(Some(control)),
            (Gesture::Choose, ControlRole::Select(options)) => {
                // The first option is usually the one that is chosen already.
                self.tries += 1;
                Step::Select { target, value: self.variant(options).clone() }
            }
            (Gesture::DoubleClick, _) => Step::DoubleClick { target, at },
            (Gesture::RightClick, _) => Step::RightClick { target, at },
            (Gesture::Hover, _) => Step::Hover { target, at },
            (Gesture::Tap, _) => Step::Tap { target, at },
            (Gesture::Drag, _) => Step::Drag { target, at, by: self.drag_distance(control, at) },
            (Gesture::Scroll, _) => {
                Step::Scroll { target, by: Point { x: 0, y: *self.variant(&[400, -200, 3000]) } }
            }
            (Gesture::Key, _) => self.key_press(Some(control)),
            (Gesture::Blur, _) => Step::Blur { target },
            _ => Step::Click { target, at, modifiers },
        };
        vec![step]
    }

    fn page_step(&mut self, gesture: Gesture) -> Step {
        match gesture {
            Gesture::Key => self.key_press(None),
            Gesture::Shortcut => self.shortcut(None),
            Gesture::Wait => Step::Wait { milliseconds: self.wait_length() },
            Gesture::Resize => {
                let Viewport { width, height } = self.viewport;
                let &(width, height) =
                    self.variant(&[(width * 3 / 4, height * 3 / 4), (width, height), (400, 700)]);
                Step::Resize { width, height }
            }
            _ => Step::Reload,
        }
    }

    fn variant<'v, T>(&mut self, variants: &'v [T]) -> &'v T {
        variants.get(self.tries).unwrap_or_else(|| &variants[self.random.usize(..variants.len())])
    }

    fn key_press(&mut self, control: Option<&Control>) -> Step {
        let mut modifiers = Modifiers::default();
        let key = if self.tries >= KEYS.len() && self.random.bool() {
            // With Ctrl, only letters that are no command of the browser itself.
            modifiers.ctrl = self.random.u8(..4) == 0;
            if modifiers.ctrl {
                ['a', 'b', 'i', 'y', 'z'][self.random.usize(..5)]
            } else {
                self.random.lowercase()
            }
            .to_string()
        } else {
            (*self.variant(KEYS)).to_owned()
        };
        Step::Press { target: control.map(|control| control.selector.clone()), key, modifiers }
    }

    /// Half of the time, a word of the page.
    fn quotation(&mut self, field: &Field) -> Option<String> {
        text::quotation(field, &self.survey.text, self.random).filter(|_| self.random.bool())
    }

    fn shortcut(&mut self, control: Option<&Control>) -> Step {
        let Shortcut { key, ctrl, shift, alt } = self.variant(self.shortcuts).clone();
        let modifiers = Modifiers { ctrl, alt, shift, meta: false };
        Step::Press { target: control.map(|control| control.selector.clone()), key, modifiers }
    }

    /// The options show only once it is open, so they are reached by the keys that every combobox has.
    fn pick(&mut self, control: &Control) -> Vec<Step> {
        let modifiers = Modifiers::default();
        let press = |key: &str| Step::Press { target: None, key: key.into(), modifiers };
        let mut steps = vec![Step::Click { target: control.selector.clone(), at: None, modifiers }];
        steps.extend(vec![press("ArrowDown"); 1 + self.tries % 3]);
        steps.push(press("Enter"));
        steps
    }

    /// Gives each field of a form a value that it is likely to accept.
    fn fill(&mut self, group: u32) -> Vec<Step> {
        let (mut steps, mut ticked) = (Vec::new(), HashSet::new());
        for control in self.survey.controls.iter().filter(|control| control.group == group) {
            let target = control.selector.clone();
            match &control.role {
                _ if steps.len() >= if group == 0 { MOST_LOOSE_FIELDS } else { MOST_FIELDS } => break,
                ControlRole::Field(field) => {
                    let quotation = self.quotation(field).filter(|_| self.tries > 0);
                    let text = quotation.unwrap_or_else(|| text::ordinary(field, self.random));
                    steps.push(Step::Input { target, text });
                }
                ControlRole::Select(options) => {
                    let values: Vec<_> =
                        options.iter().filter(|value| !value.is_empty() || self.tries > 0).collect();
                    steps.extend(
                        self.random.choice(values).map(|value| Step::Select { target, value: value.clone() }),
                    );
                }
                ControlRole::Combobox if group > 0 => steps.extend(self.pick(control)),
                ControlRole::Button
                    if group > 0
                        && control.is_unticked
                        && (self.tries == 0 || self.random.bool())
                        && ticked.insert(control.family) =>
                {
                    steps.push(Step::Click { target, at: None, modifiers: Modifiers::default() });
                }
                _ => {}
            }
        }
        steps
    }

    /// A point for a large element that listens itself, such as a canvas, except at the first try.
    fn point_in(&mut self, Control { size, own, role, .. }: &Control) -> Option<Point> {
        let listens = [Sense::Click, Sense::Hover, Sense::Touch].into_iter().any(|sense| own.has(sense));
        (listens && *role == ControlRole::Plain && size.x.min(size.y) > SURFACE && self.tries > 0)
            .then(|| Point { x: self.random.i32(1..size.x), y: self.random.i32(1..size.y) })
    }

    /// To a drop zone if there is one, else to another control, or just some way off.
    fn drag_distance(&mut self, control: &Control, at: Option<Point>) -> Point {
        let middle = |Control { corner, size, .. }: &Control| (corner.x + size.x / 2, corner.y + size.y / 2);
        let from = at.map_or(middle(control), |at| (control.corner.x + at.x, control.corner.y + at.y));
        let others = || self.survey.controls.iter().filter(|other| other.selector != control.selector);
        let mut destinations: Vec<&Control> = others().filter(|other| other.own.has(Sense::Drop)).collect();
        if destinations.is_empty() && self.random.bool() {
            destinations.extend(others());
        }
        match self.random.choice(destinations).map(middle) {
            Some(to) => Point { x: to.0 - from.0, y: to.1 - from.1 },
            None => Point { x: self.random.i32(-200..=200), y: self.random.i32(-200..=200) },
        }
    }

    /// Until a timer that is pending, or long enough for a countdown, as far as busy timers allow.
    fn wait_length(&mut self) -> u32 {
        let delays = &self.survey.delays;
        let until_timer = self.random.choice(delays).map_or(0, |delay| delay.saturating_add(1));
        let wanted = (*self.variant(&[0, 1000, 0, 3000, 10_000, 0, 90_000])).max(until_timer).max(300);
        let shortest = delays.iter().copied().min().unwrap_or(0);
        wanted.min(shortest.max(16).saturating_mul(FIRINGS_PER_WAIT)).next_multiple_of(100)
    }
}
