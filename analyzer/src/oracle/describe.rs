//! Says where a miss is, in the app's own names.

use foreclick_domain::dom::Node;
use foreclick_domain::{Address, Heap, Key, Kind, Value, slots};
use foreclick_interpreter::program::Program;
use foreclick_interpreter::{Ending, Run};
use foreclick_model::{Exit, FunctionId};

use super::layout::Field;
use super::reach::{Reach, Way};
use super::simulation::Miss;

/// How many characters of a value are shown.
const LONGEST_VALUE: usize = 240;

/// `file:line`.
pub fn function(program: &Program, function: FunctionId) -> String {
    let start = program.code(function).map_or(0, |code| code.span.start);
    let position = program.source(function.script).map(|source| source.position(start)).unwrap_or_default();
    position.splitn(4, '/').last().unwrap_or_default().to_owned()
}

/// For a run in which no path ended as the browser's call did.
pub fn other_outcomes(exit: Exit, run: &Run) -> String {
    let outcome = |ending: &Ending| match ending {
        Ending::Finished(heap) => match heap.read(Address::ENTRY, slots::error()) {
            Some(error) => format!("threw {}", value(heap, error)),
            None => "returned".into(),
        },
        Ending::Threw(error) => format!("ended at the uncaught {error:?}"),
        Ending::Abandoned => "was abandoned".into(),
    };
    let real = if exit == Exit::Threw { "threw" } else { "returned" };
    match run.endings.first() {
        Some(ending) => format!("the call {real}, and no path did; the first {}", outcome(ending)),
        None => format!("the call {real}, and no path came to an end"),
    }
}

pub struct Describer<'a> {
    after: &'a Reach<'a>,
    analysed: &'a Heap,
}

impl<'a> Describer<'a> {
    pub fn new(after: &'a Reach<'a>, analysed: &'a Heap) -> Self {
        Self { after, analysed }
    }

    pub fn miss(&self, miss: &Miss) -> String {
        let start = miss.path.first().map(|(address, _)| self.path_to(*address));
        let steps = miss.path.iter().map(|(address, field)| self.step(*address, field));
        let path: String = start.into_iter().chain(steps).collect();
        if miss.is_of_identity {
            return format!("{path} is the same object as another on one side only");
        }
        let (real, analysed) =
            (value(self.after.state.heap, &miss.real), value(self.analysed, &miss.analysed));
        let another = if real == analysed { "another" } else { &analysed };
        format!("{path} is {real}, and the analysis has {another}")
    }

    fn path_to(&self, mut address: Address) -> String {
        let mut steps = Vec::new();
        while let Some(place) = self.after.places.get(&address) {
            let element = Node::at(self.after.state.heap, address).filter(|it| it.local_name().is_some());
            match (element.filter(Node::is_connected), &place.way) {
                (Some(element), _) => steps.push(format!("<{}>", element.selector(true).0)),
                (None, Way::Root(name)) => steps.push((*name).to_owned()),
                (None, Way::From(holder, field)) => {
                    steps.push(self.step(*holder, field));
                    address = *holder;
                    continue;
                }
            }
            break;
        }
        steps.into_iter().rev().collect()
    }

    fn step(&self, holder: Address, field: &Field) -> String {
        match field {
            Field::Value(key) | Field::Live(key) => self.key(holder, key),
            Field::Style(name) => format!(".style.{name}"),
            Field::Setter(key) => format!("{}(setter)", self.key(holder, key)),
            Field::Attributes(key) => format!("{}(attributes)", self.key(holder, key)),
            Field::Member(index) => format!("[{index}]"),
            Field::Length => ".length".into(),
            Field::Kind => "(kind)".into(),
            Field::Prototype => "(prototype)".into(),
            Field::Extensible => "(extensible)".into(),
            Field::Scope => "(scope)".into(),
            Field::Order => "(order of names)".into(),
        }
    }

    fn key(&self, holder: Address, key: &Key) -> String {
        let variable = |slot: u32| {
            let Kind::Scope { script, index, .. } = self.after.state.heap.get(holder)?.kind else {
                return None;
            };
            let scope = self.after.state.analyzer.program.scopes(script)?.scope(index);
            Some(format!(".{}", scope.slots().nth(slot as usize)?.name))
        };
        match key {
            Key::Index(index) => variable(*index).unwrap_or_else(|| format!("[{index}]")),
            _ => format!(".{key}"),
        }
    }
}

fn value(heap: &Heap, shown: &Value) -> String {
    let text = match shown {
        Value::Absent => "nothing".into(),
        Value::String(text) => format!("{:?}", text.to_string()),
        Value::Number(number) => number.to_string(),
        Value::Symbol(symbol) => format!("the symbol {}", Key::Symbol(symbol.clone())),
        Value::Unknown(unknown) => match unknown.set.constants(4) {
            Some(members) => members.iter().map(|it| value(heap, it)).collect::<Vec<_>>().join(" or "),
            None => format!("one of {:?}", unknown.set),
        },
        Value::Object(address) => {
            let part = |key| heap.read(*address, key).and_then(Value::as_string);
            match (part(slots::local_name()), part(foreclick_domain::name!("message"))) {
                (Some(name), _) => format!("a <{name}>"),
                (_, Some(message)) => format!("the error {:?}", message.to_string()),
                _ => if address.is_callable() { "a function" } else { "an object" }.into(),
            }
        }
        _ => shown.to_text().map(|text| text.to_string()).unwrap_or_default(),
    };
    match text.char_indices().nth(LONGEST_VALUE) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}
