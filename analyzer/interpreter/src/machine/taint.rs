//! Follows untrusted and secret text from its sources to its sinks.
//!
//! An unknown value carries its taint. Where one reaches a sink, the machine asks for inputs with which it would hold a
//! marker. Only a marker that arrives intact makes a flow certain, so no sanitiser needs to be known by name.

use foreclick_domain::{
    Address, Basis, Input, InputKind, Key, Reason, Term, Types, Value, ValueSet, dom::Node, slots,
};
use foreclick_ir::{Arguments, Dialect, Op, Range, Register, Site};
use foreclick_model::{Span, marker};
use foreclick_solver::{Assignment, Choice};
use rustc_hash::FxHashSet;

use super::guide::Guide;
use super::{Control, Interrupt, Machine};
use crate::observation::{AppSite, Arrival, Observation, Sink};
use crate::policy::Declared;

/// How far a secret is looked for in the objects that reach a sink.
const DEEPEST_OBJECT: usize = 4;
const MOST_VALUES: usize = 200;
/// The cases of an instruction that stand for the markers.
const FIRST_CASE: u64 = 16;

pub fn is_marked(value: &Value) -> bool {
    value.as_string().is_some_and(|text| text.includes(marker::STEM))
}

pub fn taint_of(value: &Value) -> Basis {
    match value.as_string() {
        Some(text) if text.includes(marker::SECRET) => Basis::SECRET,
        Some(text) if text.includes(marker::NAME) => Basis::UNTRUSTED,
        _ => value.basis() & Basis::TAINT,
    }
}

pub fn is_password(heap: &foreclick_domain::Heap, field: &Value) -> bool {
    let kind = field.as_object().and_then(|field| Node::at(heap, field)?.attribute("type"));
    kind.is_some_and(|kind| kind.to_string().eq_ignore_ascii_case("password"))
}

/// What a term is made of.
#[derive(Default)]
struct Parts {
    seen: FxHashSet<u64>,
    /// The tainted inputs.
    sources: Vec<Value>,
    /// Whether a constant opens the quotes of an attribute, for each of [`marker::ATTRIBUTES`].
    quotes: [bool; 2],
}

impl Parts {
    fn add(&mut self, value: &Value, taint: Basis) {
        if let Some(text) = value.as_string() {
            self.quotes = [self.quotes[0] || text.includes("=\""), self.quotes[1] || text.includes("='")];
        }
        match value.as_unknown().filter(|_| self.seen.insert(value.fingerprint())).map(|it| &it.term) {
            Some(Term::Input(_)) if value.basis().contains(taint) => self.sources.push(value.clone()),
            Some(Term::Apply(_, arguments)) => arguments.iter().for_each(|it| self.add(it, taint)),
            _ => {}
        }
    }

    /// Whether the term changes a marker's characters and lets its letters through, as an escaper does.
    fn escapes(&self, value: &Value, marker: &str) -> bool {
        let encoded = || {
            url::form_urlencoded::byte_serialize(marker.as_bytes()).collect::<String>().replace('+', "%20")
        };
        let choose = |source: &Value| {
            let Term::Input(input) = &source.as_unknown()?.term else { return None };
            let text = match input.kind {
                InputKind::Query | InputKind::Referrer => format!("?{}", encoded()),
                InputKind::Fragment => format!("#{}", encoded()),
                _ => marker.to_owned(),
            };
            Some(Choice { input: input.clone(), value: text.as_str().into() })
        };
        let choices: Assignment = self.sources.iter().filter_map(choose).collect();
        let result = Guide::new(&choices).evaluate(value);
        result.is_some_and(|it| is_marked(&it) && !it.as_string().is_some_and(|it| it.includes(marker)))
    }
}

impl Sink {
    fn markers(self, quotes: [bool; 2]) -> Vec<&'static str> {
        match self {
            Self::Markup | Self::InertMarkup => {
                let attributes = marker::ATTRIBUTES.into_iter().zip(quotes).filter(|it| it.1).map(|it| it.0);
                std::iter::once(marker::ELEMENT).chain(attributes).collect()
            }
            Self::Code | Self::Declared => vec![marker::CODE],
            Self::ScriptAddress => vec![marker::ADDRESS],
            Self::Log | Self::Storage | Self::Address | Self::DeclaredOutlet => vec![marker::SECRET],
        }
    }

    /// The marker that takes effect if the sink gets this text.
    fn live_marker(self, value: &Value) -> Option<&'static str> {
        let text = value.as_string().filter(|_| is_marked(value))?.to_string();
        let found = self.markers([true; 2]).into_iter().find(|marker| text.contains(marker))?;
        match self {
            Self::Markup | Self::InertMarkup => foreclick_markup::makes_name(&text, marker::NAME),
            Self::ScriptAddress => text.trim_start().starts_with(found),
            _ => true,
        }
        .then_some(found)
    }
}

impl Machine<'_> {
    pub(super) fn taint_of_input(&self, input: &Input) -> Basis {
        use InputKind::{Dialog, Fragment, Message, Parameter, Query, Referrer, Text, WindowName};
        match input.kind {
            Text if is_password(&self.state.heap, &input.subject) => Basis::SECRET,
            Text | Dialog | Parameter | Query | Fragment | WindowName | Referrer | Message => {
                Basis::UNTRUSTED
            }
            _ => Basis::empty(),
        }
    }

    /// The value itself, or the strings within an object that is no part of the page.
    fn texts_in(&self, value: &Value) -> Vec<Value> {
        let mut all = vec![(value.clone(), 0)];
        let mut next = 0;
        while let Some((value, depth)) = all.get(next).cloned() {
            next += 1;
            let address = value.as_object().filter(|it| depth < DEEPEST_OBJECT && !it.is_callable());
            let object = address.filter(|&it| it != Address::GLOBAL).and_then(|it| self.state.heap.get(it));
            let Some(object) = object.filter(|object| object.get(slots::node_type()).is_none()) else {
                continue;
            };
            let named =
                object.named().filter(|(key, _)| matches!(key, Key::Name(_))).map(|(_, it)| &it.value);
            let room = MOST_VALUES.saturating_sub(all.len());
            all.extend(
                object
                    .elements
                    .iter()
                    .chain(named)
                    .take(room)
                    .map(|it| (self.state.facts.resolve(it), depth + 1)),
            );
        }
        all.into_iter()
            .map(|(value, _)| value)
            .filter(|value| value.types().contains(Types::STRING))
            .collect()
    }

    pub(super) fn sink(&mut self, sink: Sink, name: &str, value: &Value) -> Control {
        // What a library does as it loads says nothing of the app.
        let is_of_the_app = self.mode.is_action() || self.place().is_some();
        if !self.program.policy.follows_flows || self.mode.is_survey() || !is_of_the_app {
            return Ok(());
        }
        if !self.mode.is_speculative() {
            self.program.policy.meet(sink);
        } else if !self.run.sinks.contains(&sink) {
            self.run.sinks.push(sink);
        }
        let taint = if sink.takes_secrets() { Basis::SECRET } else { Basis::UNTRUSTED };
        for text in if sink.takes_secrets() { self.texts_in(value) } else { vec![value.clone()] } {
            if let Some(marker) = sink.live_marker(&text) {
                return self.report_marker(sink, name, marker, &text);
            }
            if taint == Basis::UNTRUSTED && is_marked(&text) {
                self.run.defused.extend(self.place().map(|place| place.focus()));
            }
            if text.basis().contains(taint)
                && text.opacity().is_none()
                && text.types().contains(Types::STRING)
            {
                self.ask_for_markers(sink, name, &text, taint);
            }
        }
        Ok(())
    }

    fn ask_for_markers(&mut self, sink: Sink, name: &str, text: &Value, taint: Basis) {
        let mut parts = Parts::default();
        parts.add(text, taint);
        let wanted = if sink == Sink::ScriptAddress { "startsWith" } else { "includes" };
        let Some(operation) = foreclick_operations::OPERATIONS.iter().find(|it| it.name == wanted) else {
            return;
        };
        // A library takes another way for markup than for plain text, so its tests must not bind the solver.
        let called = self.state.frames().take_while(|frame| frame.code.dialect != Dialect::App);
        let library = called
            .filter(|frame| frame.code.dialect == Dialect::Library)
            .last()
            .filter(|_| self.place().is_some());
        let before = library.map(|frame| self.state.path.first(frame.forks as usize));
        for (case, marker) in (FIRST_CASE..).zip(sink.markers(parts.quotes)) {
            let test = self.apply(operation, &[text.clone(), marker.into(), 0.0.into()]);
            let is_possible = test.truthiness() != Some(false)
                && (before.is_some() || self.state.facts.clone().narrow(&test, &Value::Bool(true).set()))
                && !parts.escapes(text, marker);
            let mut path = before.clone().unwrap_or_else(|| self.state.path.clone());
            // Any other field could bring the marker there too.
            if let Some(password) = parts.sources.first().filter(|_| sink.takes_secrets()) {
                path.push(self.apply(operation, &[password.clone(), marker.into(), 0.0.into()]), true, None);
            }
            path.push(test.clone(), true, None);
            match self.place() {
                _ if !is_possible => {}
                _ if self.ask_guide(&test) == Some(false) => self.note_wanted_way(path.conditions(), case),
                Some(place) if self.mode.guide().is_none() => {
                    let arrival = Arrival::Taint { is_joined: text.basis().contains(Basis::JOINED) };
                    self.monitor.observe(&Observation::Flow { place, sink, name, arrival }, &path);
                }
                _ => {}
            }
        }
    }

    /// A library may get the text long before it uses it. The place is then the app's last expression that had it.
    fn report_marker(&mut self, sink: Sink, name: &str, marker: &'static str, text: &Value) -> Control {
        let mut route: Vec<Span> =
            text.as_string().and_then(|it| it.route()).into_iter().flat_map(|it| it.spans()).collect();
        route.reverse();
        let is_direct = self.caller() == Some(Dialect::App);
        let op = self
            .state
            .frames()
            .find(|frame| frame.code.dialect == Dialect::App)
            .map(|it| (it, &it.instruction().op));
        let argument = op.and_then(|(frame, op)| match op {
            Op::Call { arguments, .. } | Op::Eval { arguments, .. } | Op::Construct { arguments, .. } => {
                let Arguments::List(registers) = arguments else { return None };
                let holds_it = |register: &Register| {
                    self.texts_in(&frame.registers[register.0 as usize])
                        .iter()
                        .any(|it| it.as_string().is_some_and(|it| it.includes(marker)))
                };
                registers.iter().position(holds_it)
            }
            _ => None,
        });
        let is_written = matches!(op, Some((_, Op::Set { .. } | Op::SetGlobal { .. })));
        let at_hand = self.place().filter(|_| is_direct || argument.is_some());
        let at_last_hop = || {
            let Span { script, start, end } = *route.last()?;
            let range = Range { start, end };
            Some(AppSite {
                script,
                site: Site { whole: range, focus: range, ..Site::default() },
                direct: false,
            })
        };
        let Some(place) = at_hand.or_else(at_last_hop).or(self.place()) else { return Ok(()) };
        let source = self.state.heap.read(Address::PAGE, slots::declared_source()).and_then(Value::as_string);
        let arrival = Arrival::Marker {
            marker,
            route: &route,
            argument,
            is_whole: is_written || at_hand.is_none(),
            is_direct,
            declared_source: source.map(ToString::to_string),
        };
        let goes_on =
            self.monitor.observe(&Observation::Flow { place, sink, name, arrival }, &self.state.path);
        if goes_on { Ok(()) } else { Err(Interrupt::Stop) }
    }

    /// Gives the result of a call that the settings name, unless the call is to be made.
    pub(super) fn call_declared(&mut self, role: Declared, arguments: &[Value]) -> Control<Option<Value>> {
        let name = self.subject_text().to_owned();
        let sink = match role {
            Declared::Sanitizer => {
                let is_tainted = |it: &Value| self.texts_in(it).iter().any(|text| !taint_of(text).is_empty());
                let sanitised = || Value::opaque_in(ValueSet::of_types(Types::STRING), Reason::Sanitised);
                return Ok(arguments.iter().any(is_tainted).then(sanitised));
            }
            // Only the search keeps such a run apart from those in which other rules count.
            Declared::Source | Declared::SecretSource if !self.mode.is_action() => return Ok(None),
            Declared::Source => {
                return self.give_marker(&name, &[marker::ADDRESS, marker::ELEMENT, marker::CODE].concat());
            }
            Declared::SecretSource => return self.give_marker(&name, marker::SECRET),
            Declared::Sink => Sink::Declared,
            Declared::SecretSink => Sink::DeclaredOutlet,
        };
        arguments.iter().try_for_each(|argument| self.sink(sink, &name, argument))?;
        Ok(None)
    }

    fn give_marker(&mut self, name: &str, marker: &str) -> Control<Option<Value>> {
        let input = Input { kind: InputKind::Source, subject: name.into(), usual: false.into() };
        match self.read_input(input, ValueSet::of_types(Types::BOOLEAN)) {
            Value::Bool(false) => Ok(None),
            Value::Bool(true) => {
                self.store(Address::PAGE, slots::declared_source(), name.into());
                Ok(Some(marker.into()))
            }
            open => Err(Interrupt::Enumerate(open)),
        }
    }
}
