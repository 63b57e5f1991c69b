//! Reads a call of jQuery as the registration or emission that it is, for the event graph.

use foreclick_domain::dom::Node;
use foreclick_domain::{Address, Key, Value, name};
use foreclick_interpreter::View;

use super::Recorder;

const METHODS: [&str; 6] = ["on", "one", "bind", "delegate", "trigger", "triggerHandler"];

/// Of a jQuery object's elements, only the first count.
const TARGETS_OF_A_CALL: u32 = 4;

/// The types in jQuery's `"keyup.menu change"`.
fn types_in(list: &str) -> impl Iterator<Item = &str> {
    list.split_whitespace().filter_map(|word| word.split('.').next()).filter(|it| !it.is_empty())
}

/// Whether a callee with this text registers a listener or sends an event, if its receiver is a jQuery object.
pub fn may_be_called(callee: &str) -> bool {
    let Some(method) = callee.rsplit_once('.').map(|(_, method)| method.trim()) else { return false };
    METHODS.contains(&method) || method == "ready" || foreclick_markup::event_targets(method).is_some()
}

impl Recorder {
    /// jQuery keeps its own lists of listeners, and sends its events past the browser.
    pub(super) fn note_jquery_call(&mut self, view: &View<'_, '_>, receiver: &Value, arguments: &[Value]) {
        self.triggered = None;
        let is_jquery = |&it: &Address| matches!(view.look_up(it, name!("jquery")), Some(Value::String(_)));
        let Some(receiver) = receiver.as_object().filter(is_jquery) else {
            return;
        };
        let site = view.frame().instruction().site;
        let callee = view.program().text(view.frame().code.span_of(site.subject));
        let method = callee.rsplit('.').next().unwrap_or(callee).trim();
        let targets: Vec<Address> = (0..TARGETS_OF_A_CALL)
            .map_while(|index| view.heap().read(receiver, &Key::Index(index))?.as_object())
            .collect();
        let callback = arguments.iter().rev().find(|it| it.as_object().is_some_and(Address::is_callable));
        let first = arguments.get(usize::from(method == "delegate"));
        let given = || match first {
            Some(Value::String(list)) => vec![(list.to_string(), callback.cloned())],
            Some(Value::Object(map)) => (view.heap().get(*map).into_iter().flat_map(|map| map.named()))
                .filter(|(key, property)| {
                    matches!(key, Key::Name(_))
                        && property.value.as_object().is_some_and(Address::is_callable)
                })
                .map(|(key, property)| (key.to_string(), Some(property.value.clone())))
                .collect(),
            _ => Vec::new(),
        };
        let (is_emit, lists) = match method {
            "trigger" | "triggerHandler" => (true, given()),
            "on" | "one" | "bind" | "delegate" => (false, given()),
            "ready" => {
                return callback.map_or((), |callback| self.add_listen(view, None, method, callback, false));
            }
            _ => (arguments.is_empty(), vec![(method.to_owned(), callback.cloned())]),
        };
        // With a selector it listens for the elements below, and turns `focus` and its like into types that bubble.
        let is_delegated = method == "delegate"
            || (matches!(method, "on" | "one")
                && arguments.get(1).is_some_and(|it| it.as_string().is_some()));
        for (list, callback) in &lists {
            for (event_type, &at) in types_in(list).flat_map(|it| targets.iter().map(move |at| (it, at))) {
                match callback {
                    _ if is_emit => {
                        let can_tell = at == Address::GLOBAL || Node::at(view.heap(), at).is_some();
                        self.triggered = Some(self.add_emit(
                            view,
                            Some(at),
                            event_type,
                            method != "triggerHandler",
                            false,
                            can_tell,
                        ));
                    }
                    Some(callback) => self.add_listen(view, Some(at), event_type, callback, is_delegated),
                    None => {}
                }
            }
        }
    }
}
