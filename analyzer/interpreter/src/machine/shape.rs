//! Guesses what an opaque value is from how the app uses it.
//!
//! This is the use analysis of Madsen, Livshits and Fanning (2013). A function that reads `player.name` and calls
//! `player.stop()` is taken to hold an object that has both, so the app's `stop` methods of such objects are
//! followed. The call's result stays opaque, and the path on which none is called stays open.

use foreclick_domain::{Address, Key, Kind, Value};
use foreclick_ir::{Dialect, Name, Op};

use super::Machine;
use super::read::Found;

/// A name that more methods have than this says too little.
const MAX_METHODS: usize = 3;

impl Machine<'_> {
    /// The app's methods that the current call of an opaque receiver's method may mean, each followed by an object
    /// that has it.
    pub(super) fn inferred_methods(&mut self) -> Vec<Value> {
        let place = self.state.frame.rank();
        if !self.inferred.contains_key(&place) {
            self.inferred.insert(place, self.infer().unwrap_or_default());
        }
        let present =
            self.inferred[&place].iter().filter(|(_, holder)| self.state.heap.get(*holder).is_some());
        present.flat_map(|&(method, holder)| [method.into(), holder.into()]).collect()
    }

    fn infer(&self) -> Option<Vec<(Address, Address)>> {
        let (code, call) = (self.state.frame.code, self.state.frame.instruction());
        let reads = code.instructions.iter().filter_map(|instruction| match &instruction.op {
            Op::Get { name: Name::Constant(key @ Key::Name(_)), .. } if code.dialect == Dialect::App => {
                Some((key, instruction.site))
            }
            _ => None,
        });
        let (method, site) = reads.clone().find(|(_, site)| site.whole == call.site.subject)?;
        let text = |range| self.program.text(code.span_of(range));
        let uses: Vec<&Key> = reads
            .filter(|(_, other)| text(other.subject) == text(site.subject))
            .map(|(key, _)| key)
            .collect();

        let is_of_the_app = |function: Address| match self.state.heap.get(function).map(|object| &object.kind)
        {
            Some(Kind::Closure { function, .. }) => self.program.is_app_function(*function),
            _ => false,
        };
        let mut found: Vec<(Address, Address)> = Vec::new();
        for (holder, _) in self.state.heap.written().filter(|(_, object)| object.kind == Kind::Ordinary) {
            let Ok(Found::Value(Value::Object(function))) = self.look_up(holder, method) else { continue };
            let has =
                |key: &&Key| matches!(self.look_up(holder, key), Ok(Found::Value(_) | Found::Getter(_)));
            if is_of_the_app(function)
                && found.iter().all(|(known, _)| *known != function)
                && uses.iter().all(has)
            {
                found.push((function, holder));
            }
        }
        (found.len() <= MAX_METHODS).then_some(found)
    }
}
