//! Intrinsics that make unknown values, and ask about them.

use foreclick_domain::{
    Address, Data, Input, InputKind, Key, Lattice, Numbers, Opacity, Reason, Str, Strings, Types, Unknown,
    Value, ValueSet,
};
use foreclick_ir::Dialect;

use super::Call;
use super::Native::{self, OnObject, Plain, Test};
use crate::machine::fork::can_enumerate;
use crate::machine::{Ending, Interrupt, Machine, is_untracked};

const INPUT_KINDS: [(&str, InputKind); 17] = [
    ("text", InputKind::Text),
    ("option", InputKind::Option),
    ("checked", InputKind::Checked),
    ("key", InputKind::Key),
    ("modifier", InputKind::Modifier),
    ("random", InputKind::Random),
    ("clock", InputKind::Clock),
    ("dialog", InputKind::Dialog),
    ("storage-lacks", InputKind::StorageLacks),
    ("request", InputKind::Request),
    ("parameter", InputKind::Parameter),
    ("query", InputKind::Query),
    ("fragment", InputKind::Fragment),
    ("window-name", InputKind::WindowName),
    ("referrer", InputKind::Referrer),
    ("message", InputKind::Message),
    ("reply", InputKind::Reply),
];

pub(super) static NATIVES: &[(&str, Native)] = &[
    ("isKnown", Test(Value::is_known)),
    ("isOpaque", Test(|value| value.opacity().is_some())),
    ("isUntracked", Test(is_untracked)),
    (
        "split",
        Plain(|_, call| match call.get(0) {
            few if can_enumerate(&few) => Err(Interrupt::Enumerate(few)),
            value => Ok(value),
        }),
    ),
    (
        "assume",
        Plain(|machine, call| {
            let test = machine.test_of(call.get(0));
            if !test.is_known() && machine.ask_guide(&test) == Some(false) {
                machine.note_untaken(&test, true, 0);
            } else if test.truthiness().unwrap_or_else(|| machine.state.assume(&test, true)) {
                return Ok(Value::UNDEFINED);
            }
            machine.run.endings.push(Ending::Abandoned);
            Err(Interrupt::Stop)
        }),
    ),
    (
        "anyString",
        Plain(|_, call| {
            let bound = |index, default| call.get(index).as_number().map_or(default, |number| number as u32);
            Ok(Value::one_of(Strings::with_length(bound(0, 0), bound(1, u32::MAX)).into()))
        }),
    ),
    (
        "anyNumber",
        Plain(|_, call| {
            let bound = |index, default| {
                call.get(index).as_number().filter(|number| !number.is_nan()).unwrap_or(default)
            };
            let (min, max) = (bound(0, f64::NEG_INFINITY), bound(1, f64::INFINITY));
            let whole = call.get(2).truthiness() == Some(true);
            let numbers = if whole { Numbers::integers(min, max) } else { Numbers::range(min, max) };
            Ok(Value::one_of(numbers.or_nan(call.arguments.is_empty()).into()))
        }),
    ),
    (
        "anyOf",
        Plain(|_, call| {
            let set = call.arguments.iter().fold(ValueSet::default(), |all, value| all.join(&value.set()));
            Ok(match call.arguments.iter().find_map(Value::why_opaque) {
                Some(reason) => Value::opaque_in(set, reason),
                None => Value::one_of(set),
            })
        }),
    ),
    ("opaque", Plain(|machine, call| Ok(machine.opaque_like(call.text(0).into(), call.from(1))))),
    (
        "unrecordedReply",
        Plain(|machine, call| Ok(machine.opaque_like(Reason::ReplyNotRecorded.into(), call.from(0)))),
    ),
    ("opaqueInNode", Plain(|machine, call| Ok(machine.opaque_like(in_node(call.text(0)), call.from(1))))),
    (
        "isOpaqueInNode",
        Test(|value| value.why_opaque().is_some_and(|it| it.reason == Reason::UnmodelledInNode)),
    ),
    ("maybe", Plain(|_, call| Ok(Value::opaque_in(ValueSet::of_types(Types::BOOLEAN), call.text(0))))),
    ("open", OnObject(Types::ANY, |machine, object, call| Ok(machine.open(object, call.text(1).into())))),
    (
        "openInNode",
        OnObject(Types::ANY, |machine, object, call| Ok(machine.open(object, in_node(call.text(1))))),
    ),
    ("pick", Native::Operation(&foreclick_operations::PICK)),
    ("input", Plain(|machine, call| Ok(machine.input(call)))),
    (
        "witness",
        Plain(|machine, _| {
            let Some(choices) = machine.mode.chosen() else { return Ok(Value::UNDEFINED) };
            let describe = |choice: &foreclick_solver::Choice| {
                let kind =
                    INPUT_KINDS.iter().find(|(_, kind)| *kind == choice.input.kind).map(|(name, _)| *name);
                let fields = [
                    ("kind", kind.into()),
                    ("subject", choice.input.subject.clone()),
                    ("value", choice.value.clone()),
                ];
                Data::Object(fields.map(|(name, value)| (Key::from(name), Data::Value(value))).into())
            };
            Ok(machine.materialize(Data::Array(choices.iter().map(describe).collect())))
        }),
    ),
];

fn in_node(name: Str) -> Opacity {
    Opacity { text: format!("Node's {name}").as_str().into(), reason: Reason::UnmodelledInNode }
}

impl Machine<'_> {
    /// A counted opaque value, in the set of the first of `like` if there is one.
    fn opaque_like(&mut self, opacity: Opacity, like: &[Value]) -> Value {
        self.count_opaque(opacity.clone());
        Value::opaque_in(like.first().map_or(ValueSet::of_types(Types::ANY), Value::set), opacity)
    }

    /// Makes opaque the properties that an object lacks.
    fn open(&mut self, address: Address, opacity: Opacity) -> Value {
        if let Some(object) = self.state.heap.get_mut(address).filter(|object| !is_untracked(&object.rest)) {
            object.rest = Value::opaque(opacity);
        }
        Value::UNDEFINED
    }

    fn input(&mut self, call: &Call) -> Value {
        let (subject, usual, set) = (call.get(1), call.get(2), call.get(3).set());
        let kind = INPUT_KINDS.iter().find(|(name, _)| call.text(0).is(name)).filter(|_| subject.is_known());
        let Some(&(_, kind)) = kind else {
            self.count_opaque(Reason::UnnamedInput);
            return Value::opaque_in(set, Reason::UnnamedInput);
        };
        // A framework looks at fields for its own ends. What it hands to the app comes with the field's own events.
        let is_of_a_field = matches!(kind, InputKind::Text | InputKind::Option | InputKind::Checked);
        let is_running = |dialect| self.state.frames().any(|frame| frame.code.dialect == dialect);
        if self.mode.is_action() && is_of_a_field && is_running(Dialect::Library) && !is_running(Dialect::App)
        {
            return usual;
        }
        self.read_input(Input { kind, subject, usual }, set)
    }

    pub(in crate::machine) fn read_input(&mut self, input: Input, set: ValueSet) -> Value {
        if input.kind == InputKind::Random && self.mode.chosen().is_none() && !self.varies_random() {
            return input.usual;
        }
        match self.mode.chosen() {
            Some(choices) => {
                let chosen = choices
                    .iter()
                    .find(|choice| choice.input.id() == input.id() && set.contains(&choice.value));
                let value = chosen.map_or(&input.usual, |choice| &choice.value).clone();
                self.run.inputs.push(foreclick_solver::Choice { input: input.into(), value: value.clone() });
                value
            }
            None => {
                let taint = self.taint_of_input(&input);
                self.state.facts.resolve(&Unknown::input(input, set).tainted(taint))
            }
        }
    }
}
