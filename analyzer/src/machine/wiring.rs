//! Notes the calls, registrations and emissions of a run, for the event graph.

use foreclick_domain::dom::Node;
use foreclick_domain::{Address, Heap, Key, Kind, Str, Value, slot};
use foreclick_ir::{Code, Dialect, Register};
use foreclick_model::{FunctionId, Span};

use super::Machine;
use super::frame::Frame;
use crate::events::{Delivery, Emit, Listen, Phase, target};
use crate::policy::Special;

fn text<'a>(heap: &'a Heap, object: Address, key: &Key) -> Option<&'a Str> {
    heap.read(object, key)?.as_string()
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
        self.program.is_app_function(function).then_some(function)
    }

    /// A model registers a listener. A timer has no target.
    pub(super) fn listen(&mut self, target: &Value, event_type: &Value, callback: &Value, capture: bool) {
        let Some(event_type) = event_type.as_string().filter(|_| self.follows_events()) else { return };
        if self.caller() == Some(Dialect::App) && callback.as_object().is_some() {
            self.add_listen(target.as_object(), &event_type.to_string(), callback, capture);
        }
    }

    pub(super) fn add_listen(
        &mut self,
        at: Option<Address>,
        event_type: &str,
        callback: &Value,
        capture: bool,
    ) {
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
    pub(super) fn add_emit(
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
}
