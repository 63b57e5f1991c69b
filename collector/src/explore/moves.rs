//! The things that could be done on a screen, and the steps that each stands for.

use fastrand::Rng;
use foreclick_model::{Modifiers, Point, Step};
use indexmap::IndexMap;

use super::text;
use crate::Viewport;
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
    /// Fills in the fields of the screen, then clicks.
    FillAndClick,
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
pub fn offers(survey: &Survey) -> IndexMap<Move, Offer<'_>> {
    let mut offers = IndexMap::new();
    let has_fields = survey.controls.iter().any(|control| matches!(control.role, ControlRole::Field(_)));
    for control in &survey.controls {
        for (gesture, promise) in promises(control, has_fields) {
            if promise == 0.0 {
                continue;
            }
            let variants = match (gesture, &control.role) {
                (Gesture::Type, ControlRole::Field(field)) => text::samples(field).len().min(FIRST_TEXTS),
                (Gesture::Choose, ControlRole::Select(options)) => options.len().min(8),
                (Gesture::Key, _) if control.own.has(Sense::Key) => 6,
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

fn promises(control: &Control, has_fields: bool) -> [(Gesture, f64); 12] {
    let Control { own, delegated, role, .. } = control;
    let is_field = matches!(role, ControlRole::Field(_));
    let is_select = matches!(role, ControlRole::Select(options) if !options.is_empty());
    let is_clickable = matches!(role, ControlRole::Button | ControlRole::Link(_));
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
        (Gesture::Hover, 0.2 * heard(Sense::Hover)),
        (Gesture::Drag, when(!is_select, heard(Sense::Press) * if tracks_moves { 0.6 } else { 0.1 })),
        (Gesture::Tap, when(!is_select, 0.2 * heard(Sense::Touch))),
        (Gesture::Scroll, 0.2 * heard(Sense::Wheel)),
        (Gesture::Type, when(is_field, 1.5)),
        (Gesture::Choose, when(is_select, 1.0)),
        (Gesture::Key, when(can_focus, 0.7 * heard(Sense::Key))),
        (Gesture::Blur, when(can_focus, 0.4 * heard(Sense::Focus))),
        (Gesture::FillAndClick, when(has_fields && *role == ControlRole::Button, 0.5)),
    ]
}

/// Makes up the details of a move.
pub struct Improviser<'a> {
    pub survey: &'a Survey,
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
                let mut steps = self.fill();
                steps.push(Step::Click { target, at, modifiers });
                return steps;
            }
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

    fn fill(&mut self) -> Vec<Step> {
        let controls = &self.survey.controls;
        let fill = |control: &Control| {
            let target = control.selector.clone();
            match &control.role {
                ControlRole::Field(field) => {
                    let quotation = self.quotation(field).filter(|_| self.tries > 0);
                    Some(Step::Input {
                        target,
                        text: quotation.unwrap_or_else(|| text::ordinary(field, self.random)),
                    })
                }
                ControlRole::Select(options) => {
                    Some(Step::Select { target, value: self.random.choice(options)?.clone() })
                }
                _ => None,
            }
        };
        controls.iter().filter_map(fill).take(12).collect()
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
