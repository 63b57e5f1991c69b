//! Steps that try a screen's fields systematically, where chance would take long. It does no I/O.

use std::collections::HashSet;

use foreclick_model::{Modifiers, Step};

use crate::explore::text::neighbour;
use crate::survey::{Control, ControlRole, Survey};

/// How many combinations of a screen's options are gone through.
const MOST_COMBINATIONS: usize = 64;

/// The families of the controls that have had their steps.
#[derive(Default)]
pub struct Screens(HashSet<u32>);

impl Screens {
    /// Each starts from the screen as it is.
    pub fn plan(&mut self, survey: &Survey) -> Vec<Vec<Step>> {
        let is_new = |control: &&Control| !self.0.contains(&control.family);
        let mut all = Vec::from_iter(survey.controls.iter().filter(is_new).filter_map(another_code));
        // The options of a form count only once it is sent.
        let is_sent =
            |it: &Control| survey.controls.iter().any(|other| other.submits && other.group == it.group);
        let switches = Vec::from_iter(survey.controls.iter().filter(|it| positions(it) > 1 && !is_sent(it)));
        if !survey.is_large && switches.len() > 1 && switches.iter().any(is_new) {
            all.push(combinations(&switches));
        }
        self.0.extend(survey.controls.iter().map(|control| control.family));
        all
    }
}

/// A field that comes with a long number has one that the app knows. This enters one of the same form that it may not.
fn another_code(control: &Control) -> Option<Vec<Step>> {
    let ControlRole::Field(field) = &control.role else { return None };
    let target = control.selector.clone();
    let input = Step::Input { target: target.clone(), text: neighbour(&field.text)? };
    Some(vec![
        input,
        Step::Press { target: Some(target), key: "Enter".into(), modifiers: Modifiers::default() },
    ])
}

/// How many states a control has.
fn positions(control: &Control) -> usize {
    match &control.role {
        ControlRole::Select(options) => options.len(),
        _ => 1 + usize::from(control.is_unticked),
    }
}

/// A reflected Gray code, so that each step gives a new combination.
fn combinations(switches: &[&Control]) -> Vec<Step> {
    let position = |number: usize, index: usize| {
        let period =
            switches[..index].iter().fold(1_usize, |product, it| product.saturating_mul(positions(it)));
        let (count, turn) = (positions(switches[index]), number / period);
        if (turn / count).is_multiple_of(2) { turn % count } else { count - 1 - turn % count }
    };
    let total = switches.iter().fold(1_usize, |product, it| product.saturating_mul(positions(it)));
    let step = |number: usize| {
        let index =
            (0..switches.len()).find(|&index| position(number, index) != position(number - 1, index))?;
        let target = switches[index].selector.clone();
        Some(match &switches[index].role {
            ControlRole::Select(options) => {
                Step::Select { target, value: options[position(number, index)].clone() }
            }
            _ => Step::Click { target, at: None, modifiers: Modifiers::default() },
        })
    };
    (1..total.min(MOST_COMBINATIONS)).filter_map(step).collect()
}
