//! What the models call as `$.name(...)`. `models/intrinsics.d.ts` describes each.

mod control;
mod modules;
mod objects;
mod platform;
mod unknowns;

use std::hash::BuildHasher;
use std::sync::LazyLock;

use foreclick_domain::{Address, Data, Kind, Object, Operation, Query, Str, Types, Value, mix, slots};
use foreclick_ir::Register;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::call::Values;
use super::frame::Delivery;
use super::{Control, Ending, Interrupt, Machine, derived_from};

/// What a query costs in ticks, besides one for each value of its answer.
const TICKS_OF_A_QUERY: u64 = 20;

/// The arguments of an intrinsic, and the register for its result.
pub struct Call {
    to: Register,
    arguments: Values,
}

impl Call {
    fn get(&self, index: usize) -> Value {
        self.arguments.get(index).cloned().unwrap_or(Value::UNDEFINED)
    }

    fn text(&self, index: usize) -> Str {
        self.get(index).to_text().unwrap_or_else(|| "unknown".into())
    }

    fn from(&self, index: usize) -> &[Value] {
        self.arguments.get(index..).unwrap_or_default()
    }
}

#[derive(Clone, Copy)]
pub(super) enum Native {
    Plain(fn(&mut Machine<'_>, &Call) -> Control<Value>),
    /// The first argument is one object. If it is opaque, so is the result, which has these types.
    OnObject(Types, fn(&mut Machine<'_>, Address, &Call) -> Control<Value>),
    /// Calls its first argument, with the second as the receiver.
    Call,
    IsArray,
    /// A question about its one argument alone.
    Test(fn(&Value) -> bool),
    Operation(&'static Operation),
    Query(&'static Query),
}

/// By the fingerprints of their names, which a test shows to differ.
static NATIVES: LazyLock<FxHashMap<u64, Native>> =
    LazyLock::new(|| natives().map(|(name, native)| (Str::from(name).fingerprint(), native)).collect());

fn natives() -> impl Iterator<Item = (&'static str, Native)> {
    let operations = foreclick_operations::OPERATIONS
        .iter()
        .map(|operation| (operation.name, Native::Operation(operation)));
    let queries = foreclick_operations::QUERIES.iter().chain(foreclick_markup::QUERIES);
    let own = [control::NATIVES, modules::NATIVES, objects::NATIVES, platform::NATIVES, unknowns::NATIVES]
        .into_iter()
        .flatten()
        .copied();
    operations.chain(queries.map(|query| (query.name, Native::Query(query)))).chain(own)
}

#[inline]
pub(super) fn native(name: &Str) -> Option<&'static Native> {
    NATIVES.get(&name.fingerprint())
}

impl Machine<'_> {
    pub(super) fn intrinsic(&mut self, to: Register, name: &Str, arguments: &[Register]) -> Control {
        let call = Call { to, arguments: self.values_of(arguments) };
        let result = match native(name) {
            Some(Native::Call) => {
                return Err(self.call(call.get(0), call.get(1), call.from(2), Delivery::To(to)));
            }
            Some(Native::IsArray) => self.is_array(call.get(0))?,
            Some(Native::Test(test)) => test(&call.get(0)).into(),
            Some(Native::Plain(run)) => run(self, &call)?,
            Some(Native::OnObject(types, run)) => match call.get(0) {
                Value::Object(address) => run(self, address, &call)?,
                joined if !super::is_untracked(&joined) && joined.types().intersects(Types::REFERENCE) => {
                    return Err(Interrupt::Split(joined));
                }
                other => {
                    let result = derived_from(&other);
                    result
                        .as_unknown()
                        .map_or(Value::UNDEFINED, |opaque| opaque.within(opaque.set.only(*types)))
                }
            },
            Some(Native::Operation(operation)) => self.apply(operation, &call.arguments),
            Some(Native::Query(query)) => {
                self.run.ticks += TICKS_OF_A_QUERY;
                self.materialize((query.run)(&self.state.heap, &call.arguments))
            }
            None => {
                self.run
                    .endings
                    .push(Ending::Threw(format!("there is no intrinsic `{name}` at {}", self.backtrace())));
                return Err(Interrupt::Stop);
            }
        };
        self.finish_again(to, result)
    }

    fn materialize(&mut self, data: Data) -> Value {
        self.run.ticks += 1;
        match data {
            Data::Value(value) => value,
            Data::Array(items) => {
                let elements = items.into_iter().map(|item| self.materialize(item)).collect();
                self.new_array(elements)
            }
            Data::Object(entries) => {
                let mut object = Object::new(Kind::Ordinary, Address::OBJECT_PROTOTYPE.into());
                for (key, item) in entries {
                    object.set(&key, self.materialize(item));
                }
                // Two paths may get different answers at one place. Only objects of one shape may be joined.
                let tag = object.get(slots::local_name()).map_or(0, Value::fingerprint);
                let shape = object.named().fold(tag, |hash, (key, _)| mix(hash, FxBuildHasher.hash_one(key)));
                let address = self.fresh_address(false).part(shape);
                self.allocate_at(address, object);
                address.into()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_names_have_one_fingerprint() {
        let names = std::collections::BTreeSet::from_iter(natives().map(|(name, _)| name));
        assert_eq!(NATIVES.len(), names.len());
    }
}
