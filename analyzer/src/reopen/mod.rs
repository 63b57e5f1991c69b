//! Makes unknowns again of the values in a snapshot that have come from the user, the address or the server.
//!
//! The browser has run the framework, which has copied them through its stores, forms and routers. They are known here
//! only by their values, so an alarm that rests on them needs a replay.

mod copies;
mod given;
mod replies;

use std::sync::Arc;

use foreclick_domain::{Address, Heap, InputKind, Start, Unit, Unknown, Value, slots};
use foreclick_model::{Step, Variation};
use foreclick_solver::{Assignment, Choice};

use self::copies::Copy;
use self::given::Given;
use self::replies::ReplyCopies;
use crate::replies::Replies;

/// The inputs of one recorded state, and where they have got to.
pub struct Reopening<'a> {
    start: &'a Start,
    inputs: Vec<(Given, Vec<Copy>)>,
    replies: Option<ReplyCopies<'a>>,
}

pub fn is_reopened(unit: &Unit) -> bool {
    unit.starts.first().is_some_and(|start| start.heap.read(Address::ENTRY, slots::is_reopened()).is_some())
}

impl<'a> Reopening<'a> {
    /// `is_in_code` tells whether the app's code spells a text out. `None` if no input has reached the call.
    pub fn of(start: &'a Start, is_in_code: impl Fn(&str) -> bool) -> Option<Self> {
        let given = given::all(start, is_in_code);
        let copies = copies::find(&start.heap, &copies::objects_around(&start.heap), &given);
        let inputs = Vec::from_iter(given.into_iter().zip(copies).filter(|(_, copies)| !copies.is_empty()));
        (!inputs.is_empty()).then_some(Self { start, inputs, replies: None })
    }

    /// The same for what the last step has pasted, dropped or given in a file.
    pub fn of_transfer(start: &'a Start) -> Option<Self> {
        let inputs = vec![(given::transferred(start)?, vec![Copy::for_the_models()])];
        Some(Self { start, inputs, replies: None })
    }

    /// The same for the server's replies. `gets_a_reply` if one arrives during the call.
    pub fn of_replies(start: &'a Start, replies: &'a Replies, gets_a_reply: bool) -> Option<Self> {
        // One thing at a time is unusual.
        if replies.varied().next().is_none() || start.steps.iter().any(Step::is_lasting) {
            return None;
        }
        let copies = ReplyCopies::find(&start.heap, &copies::objects_around(&start.heap), replies)?;
        (gets_a_reply || copies.has_copies()).then_some(Self {
            start,
            inputs: Vec::new(),
            replies: Some(copies),
        })
    }

    /// The state in which each input is unknown.
    pub fn open_heap(&self) -> Heap {
        let mut heap = self.heap_with(|given| Some(Unknown::input(given.input(), given.range.clone())));
        self.replies.iter().for_each(|replies| replies.put_into(&mut heap, None));
        heap
    }

    /// The replies that differ under these choices.
    pub fn variations(&self, choices: &Assignment) -> Vec<&'a Variation> {
        self.replies.as_ref().map(|replies| replies.chosen(choices)).unwrap_or_default()
    }

    /// The state as it would be after these choices, and the steps that should lead there.
    pub fn start_with(&self, choices: &Assignment) -> Start {
        let mut steps = self.start.steps.to_vec();
        // A change of the address drops steps, so it comes after those that edit them.
        for (given, _) in &self.inputs {
            if let Some(text) = chosen(given, choices).and_then(Value::as_string) {
                given.put_into(&mut steps, &text.to_string());
            }
        }
        let mut heap = self.heap_with(|given| chosen(given, choices).cloned());
        self.replies.iter().for_each(|replies| replies.put_into(&mut heap, Some(choices)));
        Start { heap, steps: steps.into() }
    }

    fn heap_with(&self, value_of: impl Fn(&Given) -> Option<Value>) -> Heap {
        let mut heap = self.start.heap.clone();
        for (given, copies) in &self.inputs {
            if let Some(value) = value_of(given) {
                copies.iter().for_each(|copy| copy.replace(&mut heap, &value));
            }
        }
        heap
    }
}

fn chosen<'c>(given: &Given, choices: &'c Assignment) -> Option<&'c Value> {
    let id = given.input().id();
    choices.iter().find(|choice| choice.input.id() == id).map(|choice| &choice.value)
}

pub fn changes_any(choices: &Assignment) -> bool {
    choices.iter().any(|choice| matches!(choice.input.kind, InputKind::Reopened | InputKind::Reply))
}

/// The same choices with each text before, and then after, the one that it replaces. The app has accepted that one, and
/// its checks of a field's length or form are not among the unit's conditions.
pub fn nearer_to_the_usual(choices: &Assignment) -> [Assignment; 2] {
    [true, false].map(|is_first| {
        let blend = |Choice { input, value }: &Choice| {
            let value = match (input.kind, value, &input.usual) {
                (InputKind::Reopened, Value::String(own), Value::String(usual)) if is_first => {
                    own.concat(usual).into()
                }
                (InputKind::Reopened, Value::String(own), Value::String(usual)) => usual.concat(own).into(),
                _ => value.clone(),
            };
            Choice { input: Arc::clone(input), value }
        };
        choices.iter().map(blend).collect()
    })
}

/// The same choices with one spot of a reply at a time. That each variation can happen does not show that two can at once.
pub fn with_one_variation(choices: Assignment) -> Vec<Assignment> {
    let (spots, others): (Vec<_>, Vec<_>) =
        choices.into_iter().partition(|it| it.input.kind == InputKind::Reply);
    if spots.is_empty() {
        return vec![others];
    }
    spots.into_iter().map(|spot| [&others[..], &[spot]].concat()).collect()
}
