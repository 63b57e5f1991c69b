//! Notes the calls, registrations and emissions of a run, for the event graph.

use foreclick_domain::dom::Node;
use foreclick_domain::{Address, Heap, Key, Kind, Str, Value, name, slot};
use foreclick_ir::{Code, Dialect, Register};
use foreclick_model::{FunctionId, Span};

use super::Machine;
use super::read::Found;
use super::state::Frame;
use crate::events::{Delivery, Emit, Listen, Phase, target};
use crate::policy::Special;

/// Of a jQuery object's elements, only the first count.
const TARGETS_OF_A_CALL: u32 = 4;

fn text<'a>(heap: &'a Heap, object: Address, key: &Key) -> Option<&'a Str> {
    heap.read(object, key)?.as_string()
}

/// The types in jQuery's `"keyup.menu change"`.
fn types_in(list: &str) -> impl Iterator<Item = &str> {
    list.split_whitespace().filter_map(|word| word.split('.').next()).filter(|it| !it.is_empty())
}

impl Machine<'_, '_> {
    pub(super) fn follows_events(&self) -> bool {
        self.program.policy.settings.follows_events && self.survey.is_none()
    }

    /// A function of the app is about to be entered.
    pub(super) fn note_entry(&mut self, code: &Code) {
        let is_dispatch =
            |frame: &Frame<'_>| frame.code.dialect == Dialect::Model && frame.code.name.is("callListener");
        let cause =
            self.state.frames().find(|frame| frame.code.dialect == Dialect::App || is_dispatch(frame));
        let Some(frame) = cause else { return };
        let (heap, wiring) = (&self.state.heap, &mut self.run.wiring);
        if frame.code.dialect == Dialect::App {
            let special =
                self.program.policy.special_call(frame.code.id.script, frame.instruction().site.whole);
            let through_library = self.state.frame.code.dialect != Dialect::App;
            match self.triggered.as_ref().filter(|_| special == Some(Special::JQuery) && through_library) {
                Some(event) => {
                    wiring.deliver(Delivery { event: event.clone(), listener: code.id, phase: Phase::Target })
                }
                None => _ = wiring.calls.insert((frame.code.id, code.id)),
            }
        } else if let Some(event) = frame.registers[Register::FIRST_PARAMETER.0 as usize + 2].as_object()
            && let Some(event_type) = text(heap, event, slot!("type"))
            && let Some(at) = heap.read(event, slot!("target")).and_then(Value::as_object)
        {
            let phase = match heap.read(event, slot!("eventPhase")).and_then(Value::as_number) {
                Some(1.0) => Phase::Capture,
                Some(3.0) => Phase::Bubble,
                _ => Phase::Target,
            };
            wiring.deliver(Delivery {
                event: format!("{event_type} {}", target::short_name(heap, at)),
                listener: code.id,
                phase,
            });
        }
    }

    /// The innermost call of the app that spells out the type, since a helper may stand between; else the innermost.
    pub(super) fn place_naming(&self, event_type: &str) -> Option<(Span, FunctionId)> {
        let frames = || self.state.frames().filter(|frame| frame.code.dialect == Dialect::App);
        let literal = |frame: &Frame<'_>| {
            let whole = frame.code.span_of(frame.instruction().site.whole);
            let after_callee = Span { start: frame.instruction().site.subject.end.max(whole.start), ..whole };
            let quoted = ['"', '\'', '`'].map(|quote| format!("{quote}{event_type}{quote}"));
            let at = quoted.iter().filter_map(|it| self.program.text(after_callee).find(it)).min()?;
            let start = after_callee.start + at as u32;
            // A call that starts on another line has its literal in a callback.
            let is_near = !self.program.text(Span { end: start, ..after_callee }).contains(['{', ';']);
            is_near
                .then_some((Span { start, end: start + event_type.len() as u32 + 2, ..whole }, frame.code.id))
        };
        let innermost =
            || frames().next().map(|it| (it.code.span_of(it.instruction().site.focus), it.code.id));
        frames().take(3).find_map(literal).or_else(innermost)
    }

    pub(super) fn app_function(&self, callback: &Value) -> Option<FunctionId> {
        let Kind::Closure { function, .. } = self.state.heap.get(callback.as_object()?)?.kind else {
            return None;
        };
        self.program.code(function).filter(|code| code.dialect == Dialect::App).map(|code| code.id)
    }

    /// A model registers a listener. A timer has no target.
    pub(super) fn listen(&mut self, target: &Value, event_type: &Value, callback: &Value, capture: bool) {
        let Some(event_type) = event_type.as_string().filter(|_| self.follows_events()) else { return };
        if self.caller() == Some(Dialect::App) && callback.as_object().is_some() {
            self.add_listen(target.as_object(), &event_type.to_string(), callback, capture);
        }
    }

    fn add_listen(&mut self, at: Option<Address>, event_type: &str, callback: &Value, capture: bool) {
        let Some((span, registrar)) = self.place_naming(event_type) else { return };
        let heap = &self.state.heap;
        let listen = Listen {
            span,
            registrar,
            listener: self.app_function(callback),
            event_type: event_type.to_owned(),
            target: at.map(|at| target::describe(heap, at, event_type, capture)),
            capture,
            is_loading: self.is_loading(),
        };
        self.run.wiring.listens.insert(listen);
    }

    fn is_loading(&self) -> bool {
        self.state.heap.read(Address::PAGE, slot!("isLoading")) == Some(&true.into())
    }

    /// A model is about to dispatch an event that a script has made.
    pub(super) fn emit(&mut self, target: &Value, event: &Value) {
        let Some(event) = event.as_object().filter(|_| self.follows_events()) else { return };
        let is_set = |key| self.state.heap.read(event, key).and_then(Value::truthiness) != Some(false);
        let (bubbles, is_composed) = (is_set(slot!("bubbles")), is_set(slot!("composed")));
        if let Some(event_type) = text(&self.state.heap, event, slot!("type")).map(ToString::to_string) {
            let is_direct = self.caller() == Some(Dialect::App);
            self.add_emit(target.as_object(), &event_type, bubbles, is_composed, is_direct);
        }
    }

    /// Returns the event's name in the graph. Unless `can_tell`, it counts as heard.
    fn add_emit(
        &mut self,
        at: Option<Address>,
        event_type: &str,
        bubbles: bool,
        is_composed: bool,
        can_tell: bool,
    ) -> String {
        let heap = &self.state.heap;
        let path = at.and_then(|at| target::path(heap, at, is_composed));
        let event = format!(
            "{event_type} {}",
            at.map_or("an unknown target".into(), |at| target::short_name(heap, at))
        );
        let Some((span, emitter)) = self.place_naming(event_type) else { return event };
        // The rest of the load comes before the replies and timers that it brings about.
        let can_tell = can_tell && !(self.is_loading() && self.is_following_up);
        let emit = Emit {
            span,
            emitter,
            event: event.clone(),
            event_type: event_type.to_owned(),
            bubbles,
            is_heard: !can_tell
                || path.as_ref().is_none_or(|path| target::is_heard(heap, path, event_type, bubbles)),
            path: path.iter().flatten().map(|&it| target::label(heap, it)).collect(),
            is_of_a_component: at
                .and_then(|at| Node::at(heap, at)?.local_name())
                .is_some_and(|name| name.includes("-")),
            is_loading: self.is_loading(),
        };
        self.run.wiring.emits.insert(emit);
        event
    }

    /// jQuery keeps its own lists of listeners, and sends its events past the browser.
    pub(super) fn note_jquery_call(&mut self, receiver: &Value, arguments: &[Value]) {
        self.triggered = None;
        let is_jquery =
            |&it: &Address| matches!(self.look_up(it, name!("jquery")), Ok(Found::Value(Value::String(_))));
        let Some(receiver) = receiver.as_object().filter(|it| self.follows_events() && is_jquery(it)) else {
            return;
        };
        let site = self.state.frame.instruction().site;
        let callee = self.program.text(self.state.frame.code.span_of(site.subject));
        let method = callee.rsplit('.').next().unwrap_or(callee).trim();
        let targets: Vec<Address> = (0..TARGETS_OF_A_CALL)
            .map_while(|index| self.state.heap.read(receiver, &Key::Index(index))?.as_object())
            .collect();
        let callback = arguments.iter().rev().find(|it| it.as_object().is_some_and(Address::is_callable));
        let first = arguments.get(usize::from(method == "delegate"));
        let given = || match first {
            Some(Value::String(list)) => vec![(list.to_string(), callback.cloned())],
            Some(Value::Object(map)) => (self.state.heap.get(*map).into_iter().flat_map(|map| map.named()))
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
            "ready" => return callback.map_or((), |callback| self.add_listen(None, method, callback, false)),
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
                        let can_tell = at == Address::GLOBAL || Node::at(&self.state.heap, at).is_some();
                        self.triggered = Some(self.add_emit(
                            Some(at),
                            event_type,
                            method != "triggerHandler",
                            false,
                            can_tell,
                        ));
                    }
                    Some(callback) => self.add_listen(Some(at), event_type, callback, is_delegated),
                    None => {}
                }
            }
        }
    }
}
