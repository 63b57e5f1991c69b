//! Turns a recorded state and chosen inputs into steps that a person can follow.

mod outside;
mod user;

use foreclick_domain::{Address, Heap, InputKind, Start, Trigger, Unit, Value, slots};
use foreclick_model::{Step, Witness, marker};
use foreclick_solver::Choice;

pub use outside::{address_with, assumptions, relative};
pub use user::{adjust, step_in_field};

/// `inputs` are the chosen ones, and any others that the run read.
pub fn describe(unit: &Unit, start: &Start, inputs: &[Choice]) -> Witness {
    if is_part_of_load(unit, &start.heap) {
        return load(start, inputs).into();
    }
    let mut steps = start.steps.to_vec();
    let mut last = match &unit.trigger {
        Trigger::Event(event_type) if !unit.fired => user::step_that_fires(event_type, &start.heap),
        _ if unit.fired => steps.pop(),
        _ => None,
    };
    let mut in_fields = Vec::new();
    for choice in inputs.iter().filter(|choice| is_chosen(choice)) {
        match choice.input.kind {
            InputKind::Text | InputKind::Option | InputKind::Checked => {
                in_fields.extend(step_in_field(choice, &start.heap).filter(|step| !in_fields.contains(step)));
            }
            InputKind::Key | InputKind::Modifier => adjust(&mut last, choice),
            _ => {}
        }
    }
    // The unit's own event may be one of these very changes.
    let own = in_fields.iter().position(|step| Some(step.to_string()) == last.as_ref().map(Step::to_string));
    last = own.map(|index| in_fields.remove(index)).or(last);
    let assumptions = assumptions(inputs, &start.heap);
    if last.is_none() && !assumptions.is_empty() {
        if steps.is_empty() && unit.fired {
            return load(start, inputs).into();
        }
        last = Some(Step::Wait { milliseconds: Step::PAUSE_MS });
    }
    // What was assumed for the last step stays with it.
    let earlier = steps.iter().rposition(|step| !matches!(step, Step::Assume { .. })).map_or(0, |at| at + 1);
    let earlier = steps.split_off(earlier);
    steps
        .into_iter()
        .chain(in_fields)
        .chain(earlier)
        .chain(assumptions)
        .chain(last)
        .collect::<Vec<_>>()
        .into()
}

pub fn is_part_of_load(unit: &Unit, heap: &Heap) -> bool {
    let document = heap.read(Address::PAGE, slots::document()).and_then(Value::as_object);
    let state = document.and_then(|document| heap.read(document, slots::ready_state())?.as_string());
    match &unit.trigger {
        Trigger::Script(_) => true,
        Trigger::Event(event_type) if event_type == "load" && unit.fired => {
            heap.read(Address::ENTRY, slots::current_target()) == Some(&Address::GLOBAL.into())
        }
        _ => state.is_some_and(|state| !state.is("complete")),
    }
}

/// The steps to a state during a page's load, the last of which began that load, with other inputs for it.
pub fn load(start: &Start, inputs: &[Choice]) -> Vec<Step> {
    let mut steps = start.steps.to_vec();
    let assumptions = assumptions(inputs, &start.heap);
    let (usual, address) = (address_with(&[], &start.heap), address_with(inputs, &start.heap));
    let is_same_document = usual.split('#').next() == address.split('#').next();
    let last = match steps.pop() {
        None if address == usual && assumptions.is_empty() => return steps,
        Some(cause) if address == usual => cause,
        None => Step::Navigate { url: address },
        Some(cause) => {
            steps.extend(Some(cause).filter(|cause| !matches!(cause, Step::Reload | Step::Navigate { .. })));
            let navigate = Step::Navigate { url: address };
            // A change of the fragment alone loads nothing.
            if is_same_document && steps.iter().any(|step| !matches!(step, Step::Assume { .. })) {
                steps.push(navigate);
                Step::Reload
            } else {
                navigate
            }
        }
    };
    steps.into_iter().chain(assumptions).chain([last]).collect()
}

/// How many of a witness's first steps the browser has performed.
pub fn recorded_steps(witness: &Witness, start: &Start) -> usize {
    witness.steps.iter().zip(start.steps.iter()).take_while(|(planned, recorded)| planned == recorded).count()
}

/// Whether the marker of a password is given in some other way, so that nothing would be wrong with showing it.
pub fn misplaces_secret(choices: &[Choice], heap: &Heap) -> bool {
    let has_it =
        |choice: &&Choice| choice.value.as_string().is_some_and(|text| text.includes(marker::SECRET));
    choices
        .iter()
        .filter(has_it)
        .any(|choice| !foreclick_interpreter::is_password(heap, &choice.input.subject))
}

fn is_chosen(choice: &Choice) -> bool {
    choice.value != choice.input.usual
}

fn text_of(value: &Value) -> String {
    value.to_text().map(|text| text.to_string()).unwrap_or_default()
}
