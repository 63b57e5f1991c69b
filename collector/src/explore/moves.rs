//! The things that could be done on a screen, and the steps that each stands for.

use std::collections::HashSet;

use fastrand::Rng;
use foreclick_model::{EventSet, Gesture, Modifiers, Point, Selector, Step};
use indexmap::IndexMap;

use self::Tactic::Single;
use super::{text, transfers};
use crate::Viewport;
use crate::intercept::Shortcut;
use crate::survey::{Control, ControlRole, Field, Survey};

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
/// How many of the samples are pasted, dropped or chosen as files before anything else is.
const FIRST_TRANSFERS: usize = 4;
/// About how many timers a wait may fire.
const FIRINGS_PER_WAIT: u32 = 400;

/// The promise of a move that a component library answers on any control.
const ASIDE: f64 = 0.1;
/// An element larger than this each way, in pixels, holds the page's controls and is none.
const BACKGROUND: i32 = 500;

/// What listeners of the three parts of a drag wait for.
const GRAB: EventSet = EventSet::of(&["mousedown", "pointerdown", "dragstart"]);
const CARRY: EventSet = EventSet::of(&["mousemove", "pointermove", "drag", "dragstart"]);
const DROP: EventSet = EventSet::of(&["drop", "dragover"]);
const FOCUS: EventSet = Gesture::Focus.hints().with(Gesture::Blur.hints());

/// One gesture, or a few that belong together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tactic {
    Single(Gesture),
    /// Fills in the fields of a button's form, then clicks it.
    FillAndClick,
    /// Opens a combobox, and takes one of its options.
    Pick,
    /// A key that the app's code tests for.
    Shortcut,
}

/// A tactic at any member of a family of controls, or at the page as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Candidate {
    pub tactic: Tactic,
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
pub fn offers<'a>(survey: &'a Survey, shortcuts: &[Shortcut]) -> IndexMap<Candidate, Offer<'a>> {
    let mut offers = IndexMap::new();
    let fields = survey.controls.iter().filter(|control| matches!(control.role, ControlRole::Field(_)));
    let forms: HashSet<u32> = fields.map(|control| control.group).collect();
    for control in &survey.controls {
        for (tactic, promise) in promises(control, forms.contains(&control.group), survey.is_large) {
            if promise == 0.0 || (tactic == Tactic::Shortcut && shortcuts.is_empty()) {
                continue;
            }
            let variants = match (tactic, &control.role) {
                (Single(Gesture::Type), ControlRole::Field(field)) => {
                    text::samples(field).len().min(FIRST_TEXTS)
                }
                (Single(Gesture::Choose), ControlRole::Select(options)) => options.len().min(8),
                (Single(Gesture::Choose), ControlRole::SelectMany(_)) => 3,
                (Single(Gesture::Paste | Gesture::Drop | Gesture::ChooseFiles), _) if !survey.is_large => {
                    FIRST_TRANSFERS
                }
                (Single(Gesture::Press), _)
                    if control.own.any_of(Gesture::Press.hints()) && !survey.is_large =>
                {
                    6
                }
                (Tactic::Shortcut, _) if !survey.is_large => shortcuts.len().min(6),
                _ => 1,
            };
            let offer = offers.entry(Candidate { tactic, family: Some(control.family) }).or_insert(Offer {
                promise,
                variants,
                controls: Vec::new(),
            });
            offer.controls.push(control);
        }
    }
    // In a large app it is the libraries that listen for plain keys.
    let plain_keys = if survey.is_large { ASIDE } else { 1.0 };
    let messages = messages(survey).len();
    for (tactic, is_offered, promise, variants) in [
        (Single(Gesture::ChooseFiles), survey.chooser.is_some(), 1.0, FIRST_TRANSFERS),
        (Single(Gesture::Receive), messages > 0, if survey.is_large { ASIDE } else { 1.0 }, messages),
        (
            Single(Gesture::Paste),
            survey.page_events.any_of(Gesture::Paste.hints()),
            plain_keys,
            FIRST_TRANSFERS,
        ),
        (Single(Gesture::Drop), survey.page_events.any_of(DROP), plain_keys, FIRST_TRANSFERS),
        (Single(Gesture::Press), survey.page_events.any_of(Gesture::Press.hints()), plain_keys, KEYS.len()),
        (
            Tactic::Shortcut,
            survey.page_events.any_of(Gesture::Press.hints()) && !shortcuts.is_empty(),
            1.0,
            shortcuts.len(),
        ),
        (Single(Gesture::Resize), survey.page_events.any_of(Gesture::Resize.hints()), 0.05, 1),
        (Single(Gesture::Wait), !survey.delays.is_empty(), 1.0, 3),
        (Single(Gesture::Reload), !survey.controls.is_empty(), 0.02, 1),
        (Single(Gesture::Back), survey.can_go_back, 0.1, 1),
        (Single(Gesture::Forward), survey.can_go_forward, 0.1, 1),
    ] {
        if is_offered {
            offers.insert(
                Candidate { tactic, family: None },
                Offer { promise, variants, controls: Vec::new() },
            );
        }
    }
    offers
}

/// A step for each message that could arrive now. Those that have been held back come first.
fn messages(survey: &Survey) -> Vec<Step> {
    let held = survey.channels.iter().filter(|it| it.has_held_messages).map(|it| (it, None));
    let repeated =
        survey.channels.iter().flat_map(|it| it.repeatable.iter().map(move |text| (it, Some(text))));
    held.chain(repeated)
        .map(|(it, text)| Step::Receive { channel: it.name.clone(), text: text.cloned() })
        .collect()
}

/// `has_fields` if the control's form has any.
fn promises(control: &Control, has_fields: bool, is_large: bool) -> [(Tactic, f64); 17] {
    let Control { own, delegated, role, .. } = control;
    let is_field = matches!(role, ControlRole::Field(_));
    let is_select = matches!(role, ControlRole::Select(options) | ControlRole::SelectMany(options) if !options.is_empty());
    let is_for_files = matches!(role, ControlRole::File(_));
    let is_clickable = matches!(role, ControlRole::Button | ControlRole::Combobox | ControlRole::Link(_));
    // A component library listens for keys, focus and hovering on each of its controls.
    let aside = if is_large && !is_field { ASIDE } else { 1.0 };
    let fills = match (control.submits, control.group) {
        (true, _) => 2.0,
        (false, 0) => 0.5 * aside,
        (false, _) => 0.5,
    };
    // A listener further up may be meant for any descendant, or for none.
    let inherited = if control.looks_active || *role != ControlRole::Plain { 0.3 } else { 0.08 };
    let is_background = is_large && control.size.x.min(control.size.y) > BACKGROUND;
    let heard = |events| match (own.any_of(events), delegated.any_of(events)) {
        (true, _) => 1.0,
        (_, true) => inherited,
        _ => 0.0,
    };
    let when = |condition: bool, promise: f64| if condition { promise } else { 0.0 };
    let can_focus = is_field
        || (own.any_of(Gesture::Press.hints()) || own.any_of(FOCUS))
            && (is_clickable || control.looks_active);
    let tracks_moves = own.any_of(CARRY) || delegated.any_of(CARRY);
    let is_grabbed = *role == ControlRole::Plain && own.any_of(GRAB) && !is_background;
    [
        // A click on a `<select>` would open a list that takes all further input.
        (
            Single(Gesture::Click),
            match is_clickable {
                true => 1.0,
                false if is_background => ASIDE * heard(Gesture::Click.hints()),
                false => when(!is_select && !is_field && !is_for_files, heard(Gesture::Click.hints())),
            },
        ),
        (Single(Gesture::DoubleClick), when(!is_select, 0.7 * heard(Gesture::DoubleClick.hints()))),
        (Single(Gesture::RightClick), 0.5 * heard(Gesture::RightClick.hints())),
        (Single(Gesture::Hover), 0.2 * aside * heard(Gesture::Hover.hints())),
        (
            Single(Gesture::Drag),
            when(
                !is_select,
                heard(GRAB) * if tracks_moves && (!is_large || is_grabbed) { 0.6 } else { 0.1 * aside },
            ),
        ),
        (Single(Gesture::Tap), when(!is_select, 0.2 * aside * heard(Gesture::Tap.hints()))),
        (Single(Gesture::Scroll), 0.2 * aside * heard(Gesture::Scroll.hints())),
        (Single(Gesture::Type), when(is_field, 1.5)),
        (Single(Gesture::Choose), when(is_select, 1.0)),
        (Single(Gesture::ChooseFiles), when(is_for_files, 1.5)),
        (
            Single(Gesture::Paste),
            when(is_field || own.any_of(Gesture::Paste.hints()), heard(Gesture::Paste.hints())),
        ),
        (Single(Gesture::Drop), when(own.any_of(DROP), 0.7)),
        (Single(Gesture::Press), when(can_focus, 0.7 * aside * heard(Gesture::Press.hints()))),
        (Tactic::Shortcut, when(can_focus && own.any_of(Gesture::Press.hints()), 0.5 * aside)),
        (Tactic::Pick, when(*role == ControlRole::Combobox, 1.0)),
        (Single(Gesture::Blur), when(can_focus, 0.4 * aside * heard(FOCUS))),
        (
            Tactic::FillAndClick,
            when(has_fields && *role == ControlRole::Button && !control.is_unticked, fills),
        ),
    ]
}

/// Makes up the details of a move.
pub struct StepMaker<'a> {
    pub survey: &'a Survey,
    pub shortcuts: &'a [Shortcut],
    pub viewport: Viewport,
    pub random: &'a mut Rng,
    /// How often the move has been made before. Early tries go through its variants in order.
    pub tries: usize,
}

impl StepMaker<'_> {
    pub fn steps(&mut self, tactic: Tactic, control: Option<&Control>) -> Vec<Step> {
        let Some(control) = control else { return Vec::from_iter(self.page_step(tactic)) };
        let target = control.selector.clone();
        let at = self.point_in(control);
        let modifiers = Modifiers::default();
        let step = match (tactic, &control.role) {
            (Single(Gesture::Type), ControlRole::Field(field)) => {
                let samples = text::samples(field);
                let quotation = self.quotation(field).filter(|_| self.tries >= FIRST_TEXTS);
                let is_past_the_samples = self.tries >= samples.len() && quotation.is_none();
                let amount = if is_past_the_samples { text::amount(field, self.random) } else { None };
                let text = quotation.or(amount).unwrap_or_else(|| self.variant(&samples).clone());
                let input = Step::Input { target: target.clone(), text };
                let commit = match self.random.u8(..6) {
                    _ if field.kind == "multiline" => return vec![input],
                    0 if self.tries > 0 => return vec![input],
                    1 if self.tries > 0 => Step::Blur { target },
                    _ => Step::Press { target: Some(target), key: "Enter".into(), modifiers },
                };
                return vec![input, commit];
            }
            (Tactic::FillAndClick, _) => {
                let mut steps = self.fill(control.group);
                steps.push(Step::Click { target, at, modifiers });
                return steps;
            }
            (Tactic::Pick, _) => return self.pick(control),
            (Tactic::Shortcut, _) => self.shortcut(Some(control)),
            (Single(Gesture::Choose), ControlRole::Select(options)) => {
                // The first option is usually the one that is chosen already.
                self.tries += 1;
                Step::Select { target, value: self.variant(options).clone() }
            }
            (Single(Gesture::Choose), ControlRole::SelectMany(options)) => {
                let values = match self.tries {
                    0 => options.iter().take(2).cloned().collect(),
                    1 => Vec::new(),
                    2 => options.clone(),
                    _ => options.iter().filter(|_| self.random.bool()).cloned().collect(),
                };
                Step::SelectMany { target, values }
            }
            (Single(Gesture::ChooseFiles), ControlRole::File(accepted)) => {
                return vec![Step::Click { target, at: None, modifiers }, self.choose_file(accepted)];
            }
            (Single(Gesture::Paste), ControlRole::Field(field)) => {
                let usual = text::ordinary(field, self.random);
                Step::Paste { target, data: self.variant(&transfers::pastes(&usual)).clone() }
            }
            (Single(gesture @ (Gesture::Paste | Gesture::Drop)), _) => self.transfer(gesture, target),
            (Single(Gesture::DoubleClick), _) => Step::DoubleClick { target, at },
            (Single(Gesture::RightClick), _) => Step::RightClick { target, at },
            (Single(Gesture::Hover), _) => Step::Hover { target, at },
            (Single(Gesture::Tap), _) => Step::Tap { target, at },
            (Single(Gesture::Drag), _) => Step::Drag { target, at, by: self.drag_distance(control, at) },
            (Single(Gesture::Scroll), _) => {
                Step::Scroll { target, by: Point { x: 0, y: *self.variant(&[400, -200, 3000]) } }
            }
            (Single(Gesture::Press), _) => self.key_press(Some(control)),
            (Single(Gesture::Blur), _) => Step::Blur { target },
            _ => Step::Click { target, at, modifiers },
        };
        vec![step]
    }

    fn page_step(&mut self, tactic: Tactic) -> Option<Step> {
        Some(match tactic {
            Single(Gesture::Press) => self.key_press(None),
            Tactic::Shortcut => self.shortcut(None),
            Single(Gesture::Wait) => Step::Wait { milliseconds: self.wait_length() },
            Single(Gesture::Resize) => {
                let Viewport { width, height } = self.viewport;
                let &(width, height) =
                    self.variant(&[(width * 3 / 4, height * 3 / 4), (width, height), (400, 700)]);
                Step::Resize { width, height }
            }
            Single(Gesture::ChooseFiles) => self.choose_file(self.survey.chooser.as_ref()?),
            Single(Gesture::Receive) => {
                let messages = messages(self.survey);
                messages.get(self.tries).or_else(|| self.random.choice(&messages))?.clone()
            }
            Single(gesture @ (Gesture::Paste | Gesture::Drop)) => {
                self.transfer(gesture, Selector("body".into()))
            }
            Single(gesture) => gesture.plain_step(None)?,
            Tactic::FillAndClick | Tactic::Pick => return None,
        })
    }

    fn choose_file(&mut self, accepted: &str) -> Step {
        Step::ChooseFiles {
            files: vec![self.variant(&transfers::files(accepted, &self.survey.text)).clone()],
        }
    }

    fn transfer(&mut self, gesture: Gesture, target: Selector) -> Step {
        match gesture {
            Gesture::Paste => {
                Step::Paste { target, data: self.variant(&transfers::pastes("Walnut")).clone() }
            }
            _ => Step::Drop { target, data: self.variant(&transfers::drops(&self.survey.text)).clone() },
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
    pub fn fill(&mut self, group: u32) -> Vec<Step> {
        let (mut steps, mut ticked) = (Vec::new(), HashSet::new());
        for control in self.survey.controls.iter().filter(|control| control.group == group) {
            let target = control.selector.clone();
            match &control.role {
                _ if steps.len() >= if group == 0 { MOST_LOOSE_FIELDS } else { MOST_FIELDS } => break,
                ControlRole::Field(field) => {
                    let quotation = self.quotation(field).filter(|_| self.tries > 0);
                    let text = quotation.unwrap_or_else(|| text::ordinary(field, self.random));
                    let text = text::distinct(field, text, &steps);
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
        let listens = [Gesture::Click.hints(), Gesture::Hover.hints(), Gesture::Tap.hints()]
            .into_iter()
            .any(|events| own.any_of(events));
        (listens && *role == ControlRole::Plain && size.x.min(size.y) > SURFACE && self.tries > 0)
            .then(|| Point { x: self.random.i32(1..size.x), y: self.random.i32(1..size.y) })
    }

    /// To a drop zone if there is one, else to another control, or just some way off.
    fn drag_distance(&mut self, control: &Control, at: Option<Point>) -> Point {
        let middle = |Control { corner, size, .. }: &Control| (corner.x + size.x / 2, corner.y + size.y / 2);
        let from = at.map_or(middle(control), |at| (control.corner.x + at.x, control.corner.y + at.y));
        let others = || self.survey.controls.iter().filter(|other| other.selector != control.selector);
        let mut destinations: Vec<&Control> = others().filter(|other| other.own.any_of(DROP)).collect();
        if destinations.is_empty() && self.random.bool() {
            destinations.extend(others());
        }
        // A drop zone may have parts that are no place for what is dropped.
        let to = self.random.choice(destinations).map(|it| match it.own.any_of(DROP) && self.tries > 0 {
            true => (
                it.corner.x + self.random.i32(0..it.size.x.max(1)),
                it.corner.y + self.random.i32(0..it.size.y.max(1)),
            ),
            false => middle(it),
        });
        match to {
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
