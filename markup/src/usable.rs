//! Whether the user can act on an element.

use foreclick_domain::{Address, Heap, Value, slots};

use crate::appearance::Appearance;
use crate::tree::{MAX_DEPTH, Node};

/// Whether an element is connected, shown, enabled and not inert. What is not known counts as usable.
pub fn is_usable(heap: &Heap, element: Address) -> bool {
    element_in(heap, &element.into()).is_none_or(|element| if_usable(element).is_some())
}

/// Whether an element is usable and does not let the pointer through.
pub fn takes_pointer(heap: &Heap, element: Address) -> bool {
    element_in(heap, &element.into())
        .is_none_or(|element| if_usable(element).is_some_and(|it| it.lets_pointer_through != Some(true)))
}

fn element_in<'a>(heap: &'a Heap, value: &Value) -> Option<Node<'a>> {
    Node::of(heap, value).filter(Node::is_element)
}

fn if_usable(element: Node) -> Option<Appearance> {
    if element.is_disabled() {
        return None;
    }
    let appearance = Appearance::of(element);
    (appearance.is_connected != Some(false) && !appearance.is_hidden() && !is_inert(&appearance))
        .then_some(appearance)
}

/// A modal dialog escapes the `inert` of its ancestors, and makes all else inert.
fn is_inert(appearance: &Appearance) -> bool {
    let modal = top_modal(appearance.line[0].heap);
    for node in &appearance.line {
        if node.is_html() && node.has("inert") == Some(true) {
            return true;
        }
        if modal.is_some_and(|modal| modal.address == node.address) {
            return false;
        }
    }
    modal.is_some() && appearance.is_connected == Some(true)
}

/// The window's `modalDialog` is the last that was shown, and a dialog's `modalBelow` the one before it.
pub fn top_modal(heap: &Heap) -> Option<Node<'_>> {
    let last = Node::of(heap, heap.read(Address::GLOBAL, slots::modal_dialog())?);
    let mut dialogs =
        std::iter::successors(last, |dialog| dialog.linked(slots::modal_below())).take(MAX_DEPTH);
    dialogs.find(|dialog| {
        dialog.has("open") == Some(true)
            && dialog.get(slots::is_modeless()).truthiness() == Some(false)
            && foreclick_domain::dom::Node::at(heap, dialog.address).is_some_and(|it| it.is_connected())
    })
}
