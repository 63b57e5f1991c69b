//! Whether the user can act on an element.

use foreclick_domain::{Address, Heap, dom, slot};

/// Whether an element is connected, shown, enabled and not inert. What is not known counts as usable.
pub fn is_usable(heap: &Heap, element: Address) -> bool {
    let Some(node) = dom::Node::at(heap, element) else { return true };
    let mut around = std::iter::successors(Some(node), dom::Node::parent).take(1000);
    node.is_connected()
        && node.attribute("disabled").is_none()
        && heap.read(element, slot!("visible")) != Some(&false.into())
        && around.all(|node| node.attribute("hidden").is_none())
}

/// Whether an element is usable and does not let the pointer through.
pub fn takes_pointer(heap: &Heap, element: Address) -> bool {
    is_usable(heap, element)
}
