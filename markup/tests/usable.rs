//! The recorded style rules, and the recorded flag that overrules them.

use foreclick_domain::{Address, Heap, Object, Value, slot};
use foreclick_markup::{is_usable, look, takes_pointer};

struct Page {
    heap: Heap,
    panel: Address,
    button: Address,
}

impl Page {
    /// `<div class=panel><button class=go>`, as it was recorded.
    fn recorded(rules: &str, is_visible: Option<bool>) -> Self {
        let [document, panel, button, sheets] = [0, 1, 2, 3].map(|number| Address::PAGE.part(number));
        let mut heap = Heap::default();
        heap.insert(Address::PAGE, Object::bare().with(slot!("styleSheets"), sheets));
        heap.insert(sheets, Object::array(Value::NULL, vec![document.into(), rules.into()]));
        heap.insert(document, Object::bare().with(slot!("nodeType"), 9.0));
        for (address, parent, name, class) in
            [(panel, document, "div", "panel"), (button, panel, "button", "go")]
        {
            let attributes = Object::bare().with(&"class".into(), class);
            let element = Object::bare()
                .with(slot!("nodeType"), 1.0)
                .with(slot!("localName"), name)
                .with(slot!("parent"), parent)
                .with(slot!("attributes"), address.part(0))
                .with(slot!("visible"), is_visible)
                .with(slot!("recordedLook"), look(Some(parent), &attributes));
            heap.insert(address, element);
            heap.insert(address.part(0), attributes);
        }
        Self { heap, panel, button }
    }

    fn is_usable_in(&mut self, class: impl Into<Value>) -> bool {
        self.heap.get_mut(self.panel.part(0)).unwrap().set(&"class".into(), class.into());
        is_usable(&self.heap, self.button)
    }
}

#[test]
fn a_layer_counts_for_more_than_specificity_and_importance_reverses_layers() {
    for (rules, shows) in [
        ("div.panel{display: none;-layer: 0;}div{display: block;-layer: 1;}", true),
        ("div{display: none;}div.panel{display: block;-layer: 1;}", false),
        ("div{display: none !important;-layer: 0;}div.panel{display: block !important;}", false),
        ("div{display: none;}.panel{display: revert;}", true),
        ("div{display: none;}.panel{display: var(--uncertain);}", true),
        (".panel{content-visibility: hidden;}", false),
    ] {
        assert_eq!(Page::recorded(rules, None).is_usable_in("panel"), shows, "{rules}");
    }
}

#[test]
fn what_was_hidden_shows_once_its_class_changes() {
    let mut page = Page::recorded(".panel{display: none;}.panel.open{display: block;}", Some(false));
    assert_eq!(["panel", "panel open", "panel wide"].map(|it| page.is_usable_in(it)), [false, true, false]);
    assert!(page.is_usable_in(Value::opaque("a class that is not known")));
}

#[test]
fn the_recording_overrules_the_cascade_while_nothing_has_changed() {
    let mut page = Page::recorded("*{-partial: true;}", Some(false));
    assert_eq!(["panel", "panel open", "panel"].map(|it| page.is_usable_in(it)), [false, true, false]);
    let mut page = Page::recorded(".panel{display: none;}", Some(true));
    assert_eq!(["panel", "panel other"].map(|it| page.is_usable_in(it)), [true, false]);
}

#[test]
fn pointer_events_are_inherited() {
    let takes = |rules| {
        let page = Page::recorded(rules, Some(true));
        (is_usable(&page.heap, page.button), takes_pointer(&page.heap, page.button))
    };
    assert_eq!(takes(".panel{pointer-events: none;}"), (true, false));
    assert_eq!(takes(".panel{pointer-events: none;}.go{pointer-events: auto;}"), (true, true));
}
