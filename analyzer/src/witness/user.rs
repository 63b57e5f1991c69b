//! The steps with which a user gives inputs and causes events.

use foreclick_domain::dom::Node;
use foreclick_domain::{Address, Heap, InputKind, slots};
use foreclick_model::{Gesture, Modifiers, Selector, Step};
use foreclick_solver::Choice;

use super::text_of;

pub fn step_in_field(choice: &Choice, heap: &Heap) -> Option<Step> {
    let field = Node::at(heap, choice.input.subject.as_object()?)?;
    let target = field.selector(true);
    Some(match choice.input.kind {
        InputKind::Text => Step::Input { target, text: text_of(&choice.value) },
        InputKind::Option => {
            let is_option = |node: &Node| node.local_name().is_some_and(|name| name.is("option"));
            let grouped = field.children().flat_map(|child| std::iter::once(child).chain(child.children()));
            let option = grouped.filter(is_option).nth(choice.value.as_number()? as usize)?;
            let label = || {
                option
                    .children()
                    .filter_map(|text| heap.read(text.address, slots::data()))
                    .map(text_of)
                    .collect::<String>()
            };
            let value = option.attribute("value").map(ToString::to_string);
            Step::Select {
                target,
                value: value.unwrap_or_else(|| label().split_whitespace().collect::<Vec<_>>().join(" ")),
            }
        }
        _ => Step::Click { target, at: None, modifiers: Modifiers::default() },
    })
}

/// Puts a chosen key or modifier into the step that fires the unit.
pub fn adjust(last: &mut Option<Step>, choice: &Choice) {
    if let Some(Step::Input { target, .. }) = last {
        // Typing fired it; one key does as well.
        *last = Some(Step::Press {
            target: Some(target.clone()),
            key: "a".into(),
            modifiers: Modifiers::default(),
        });
    }
    match (last, choice.input.kind) {
        (Some(Step::Press { key, .. }), InputKind::Key) => *key = text_of(&choice.value),
        (Some(Step::Press { modifiers, .. } | Step::Click { modifiers, .. }), InputKind::Modifier) => {
            let held = match text_of(&choice.input.subject).as_str() {
                "ctrlKey" => &mut modifiers.ctrl,
                "altKey" => &mut modifiers.alt,
                "shiftKey" => &mut modifiers.shift,
                _ => &mut modifiers.meta,
            };
            *held = choice.value.truthiness() == Some(true);
        }
        _ => {}
    }
}

/// The step for a listener that never fired.
pub fn step_that_fires(event_type: &str, heap: &Heap) -> Option<Step> {
    let holder = heap.read(Address::ENTRY, slots::current_target())?.as_object()?;
    let element =
        Node::at(heap, holder).filter(|node| node.local_name().is_some()).map(|node| node.selector(true));
    let target = element.clone().unwrap_or(Selector("html".into()));
    let step = Gesture::causing(event_type).and_then(|gesture| {
        // A key goes to wherever the focus is, unless an element listens for it.
        gesture.plain_step(if gesture == Gesture::Press { element } else { Some(target.clone()) })
    });
    Some(step.unwrap_or(Step::Event { target, event_type: event_type.into() }))
}
