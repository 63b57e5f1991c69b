//! Notes the calls, registrations and emissions of a run, for the event graph.

use foreclick_domain::dom::Node;
use foreclick_domain::{Address, Heap, Key, Str, Value, slots};
use foreclick_interpreter::{Frame, Monitor, Signal, Special, View};
use foreclick_ir::{Code, Dialect};
use foreclick_model::{FunctionId, Span};

use super::{Delivery, Emit, Listen, Phase, Wiring, target};

pub struct Recorder {
    pub wiring: Wiring,
    /// The event that the app's last call of jQuery has sent.
    pub(super) triggered: Option<String>,
    is_on: bool,
}

impl Recorder {
    /// One that is not on leaves its wiring empty.
    pub fn new(is_on: bool) -> Self {
        Self { wiring: Wiring::default(), triggered: None, is_on }
    }
}

impl Monitor for Recorder {
    fn signal(&mut self, signal: Signal<'_>, view: &mut View<'_, '_>) -> Option<Value> {
        match signal {
            _ if !self.is_on => {}
            Signal::Entry(code) => self.note_entry(view, code),
            Signal::WatchedCall { receiver, arguments } => self.note_jquery_call(view, receiver, arguments),
            Signal::Listen { target, event_type, callback, capture } => {
                self.listen(view, target, event_type, callback, capture)
            }
            Signal::Dispatch { target, event } => self.emit(view, target, event),
            _ => {}
        }
        None
    }
}

fn text<'a>(heap: &'a Heap, object: Address, key: &Key) -> Option<&'a Str> {
    heap.read(object, key)?.as_string()
}

impl Recorder {
    /// A function of the app is about to be entered.
    fn note_entry(&mut self, view: &View<'_, '_>, code: &Code) {
        let is_dispatch =
            |frame: &Frame<'_>| frame.code.dialect == Dialect::Model && frame.code.name.is("callListener");
        let cause = view.frames().find(|frame| frame.code.dialect == Dialect::App || is_dispatch(frame));
        let Some(frame) = cause else { return };
        let (heap, wiring) = (view.heap(), &mut self.wiring);
        if frame.code.dialect == Dialect::App {
            let special =
                view.program().policy.special_call(frame.code.id.script, frame.instruction().site.whole);
            let through_library = view.frame().code.dialect != Dialect::App;
            match self.triggered.as_ref().filter(|_| special == Some(Special::Watched) && through_library) {
                Some(event) => {
                    wiring.deliver(Delivery { event: event.clone(), listener: code.id, phase: Phase::Target })
                }
                None => _ = wiring.calls.insert((frame.code.id, code.id)),
            }
        } else if let Some(event) = frame.parameter(2).as_object()
            && let Some(event_type) = text(heap, event, slots::event_type())
            && let Some(at) = heap.read(event, slots::target()).and_then(Value::as_object)
        {
            let phase = match heap.read(event, slots::event_phase()).and_then(Value::as_number) {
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

    /// A model registers a listener. A timer has no target.
    fn listen(
        &mut self,
        view: &View<'_, '_>,
        target: &Value,
        event_type: &Value,
        callback: &Value,
        capture: bool,
    ) {
        let Some(event_type) = event_type.as_string() else { return };
        if view.caller() == Some(Dialect::App) && callback.as_object().is_some() {
            self.add_listen(view, target.as_object(), &event_type.to_string(), callback, capture);
        }
    }

    pub(super) fn add_listen(
        &mut self,
        view: &View<'_, '_>,
        at: Option<Address>,
        event_type: &str,
        callback: &Value,
        capture: bool,
    ) {
        let Some((span, registrar)) = place_naming(view, event_type) else { return };
        let heap = view.heap();
        let listen = Listen {
            span,
            registrar,
            listener: view.app_function(callback),
            event_type: event_type.to_owned(),
            target: at.map(|at| target::describe(heap, at, event_type, capture)),
            capture,
            is_loading: is_loading(view),
        };
        self.wiring.listens.insert(listen);
    }

    /// A model is about to dispatch an event that a script has made.
    fn emit(&mut self, view: &View<'_, '_>, target: &Value, event: &Value) {
        let Some(event) = event.as_object() else { return };
        let is_set = |key| view.heap().read(event, key).and_then(Value::truthiness) != Some(false);
        let (bubbles, is_composed) = (is_set(slots::bubbles()), is_set(slots::composed()));
        if let Some(event_type) = text(view.heap(), event, slots::event_type()).map(ToString::to_string) {
            let is_direct = view.caller() == Some(Dialect::App);
            self.add_emit(view, target.as_object(), &event_type, bubbles, is_composed, is_direct);
        }
    }

    /// Returns the event's name in the graph. Unless `can_tell`, it counts as heard.
    pub(super) fn add_emit(
        &mut self,
        view: &View<'_, '_>,
        at: Option<Address>,
        event_type: &str,
        bubbles: bool,
        is_composed: bool,
        can_tell: bool,
    ) -> String {
        let heap = view.heap();
        let path = at.and_then(|at| target::path(heap, at, is_composed));
        let event = format!(
            "{event_type} {}",
            at.map_or("an unknown target".into(), |at| target::short_name(heap, at))
        );
        let Some((span, emitter)) = place_naming(view, event_type) else { return event };
        // The rest of the load comes before the replies and timers that it brings about.
        let can_tell = can_tell && !(is_loading(view) && view.is_following_up());
        let element = at.and_then(|at| Node::at(heap, at)?.local_name());
        let emit = Emit {
            span,
            emitter,
            event: event.clone(),
            event_type: event_type.to_owned(),
            bubbles,
            is_heard: !can_tell
                || path.as_ref().is_none_or(|path| target::is_heard(heap, path, event_type, bubbles)),
            path: path.iter().flatten().map(|&it| target::label(heap, it)).collect(),
            is_of_a_component: element.is_some_and(|name| name.includes("-")),
            is_at_an_element: element.is_some(),
            is_loading: is_loading(view),
        };
        self.wiring.emits.insert(emit);
        event
    }
}

/// The innermost call of the app that spells out the type, since a helper may stand between; else the innermost.
pub fn place_naming(view: &View<'_, '_>, event_type: &str) -> Option<(Span, FunctionId)> {
    let frames = || view.frames().filter(|frame| frame.code.dialect == Dialect::App);
    let literal = |frame: &Frame<'_>| {
        let whole = frame.code.span_of(frame.instruction().site.whole);
        let after_callee = Span { start: frame.instruction().site.subject.end.max(whole.start), ..whole };
        let quoted = ['"', '\'', '`'].map(|quote| format!("{quote}{event_type}{quote}"));
        let at = quoted.iter().filter_map(|it| view.program().text(after_callee).find(it)).min()?;
        let start = after_callee.start + at as u32;
        // A call that starts on another line has its literal in a callback.
        let is_near = !view.program().text(Span { end: start, ..after_callee }).contains(['{', ';']);
        is_near.then_some((Span { start, end: start + event_type.len() as u32 + 2, ..whole }, frame.code.id))
    };
    let innermost = || frames().next().map(|it| (it.code.span_of(it.instruction().site.focus), it.code.id));
    frames().take(3).find_map(literal).or_else(innermost)
}

fn is_loading(view: &View<'_, '_>) -> bool {
    view.heap().read(Address::PAGE, slots::is_loading()) == Some(&true.into())
}
