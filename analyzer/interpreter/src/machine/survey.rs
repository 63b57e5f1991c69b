//! Runs one function for every state at once.
//!
//! Its parameters, its receiver and all variables that other code can change are opaque; only its own locals
//! and the built-ins are known. So what fails here on every visit fails in every state that reaches it.
//! Feature tests come out as they do in the recorded browser.

use foreclick_domain::{Address, Heap, Key, Reason, Types, Value, ValueSet};
use foreclick_ir::{Arguments, Code, Instruction, Name, Op, Register, Usage};

use super::frame::{Delivery, Frame};
use super::read::Found;
use super::{Budget, Control, Interrupt, Machine, Mode, is_untracked};
use crate::Silent;
use crate::observation::Fault;
use crate::program::Program;

#[derive(Clone, Default)]
pub struct Visits {
    pub count: u32,
    pub failures: u32,
    pub fault: Option<Fault>,
    /// Whether it reads a property that a built-in or a primitive lacks.
    pub has_known_object: bool,
}

/// What the app, its libraries and the browser do with a name, anywhere. It stands in for the state that a survey lacks.
pub trait KnownNames {
    /// Whether anything has a property with this name.
    fn defines(&self, name: &str) -> bool;
    /// Whether a script writes such a property, or a recorded object has it.
    fn is_assigned(&self, name: &str) -> bool;
    /// Whether the app reads it somewhere only to see if it is there.
    fn is_tested(&self, name: &str) -> bool;
    fn is_built_in_method(&self, name: &str) -> bool;
    fn may_be_global(&self, name: &str) -> bool;
    /// Whether a variable of this name is false in every state.
    fn is_always_off(&self, name: &str) -> bool;
    /// Whether no element has the id that the call with the text `lookup` asks for.
    fn is_misspelt_id(&self, id: &str, lookup: &str) -> bool;
}

pub struct Survey<'p> {
    names: &'p dyn KnownNames,
    /// One for each instruction of the function.
    visits: Vec<Visits>,
    entered_handlers: Vec<u32>,
}

/// Gives what happened at each instruction, and whether the run finished.
pub fn survey(
    program: &Program,
    names: &dyn KnownNames,
    realm: Heap,
    code: &Code,
    budget: Budget,
) -> (Vec<Visits>, bool) {
    let mut frame = Frame::new(code, None, 0, Delivery::Drop);
    let given = (0..Register::FIRST_PARAMETER.0 + code.parameters)
        .map(Register)
        .chain(code.rest)
        .chain(code.arguments);
    for register in given.filter(|&register| register != Register::THIS || !code.is_derived) {
        frame.registers[register.0 as usize] = any_state();
    }
    let visits = vec![Visits::default(); code.instructions.len()];
    let (mode, mut monitor) = (Mode::Survey(Survey { names, visits, entered_handlers: Vec::new() }), Silent);
    let mut machine = Machine::new(program, mode, frame, realm.into(), budget, &mut monitor);
    machine.run_all_paths();
    let visits = if let Mode::Survey(survey) = machine.mode { survey.visits } else { Vec::new() };
    (visits, machine.run.unfinished.is_none())
}

impl<'p> Machine<'p> {
    /// Runs an instruction of the surveyed function.
    pub(super) fn execute_surveyed(&mut self, instruction: &'p Instruction) -> Control {
        let Mode::Survey(survey) = &mut self.mode else { return self.execute(instruction) };
        let names = survey.names;
        survey.visits[self.state.frame.position as usize].count += 1;
        if let Some(handler) =
            instruction.handler.filter(|handler| !survey.entered_handlers.contains(&handler.target))
        {
            // Opaque code may throw anywhere, when any variable may have been set.
            survey.entered_handlers.push(handler.target);
            let mut catching = self.state.clone();
            catching.frame.registers.iter_mut().for_each(|register| *register = any_state());
            catching.frame.loops.truncate(handler.loops as usize);
            catching.frame.position = handler.target;
            self.waiting.arrive(catching);
        }
        let (program, code) = (self.program, self.state.frame.code);
        let text = |range| program.text(code.span_of(range));
        match &instruction.op {
            Op::GetSlot { to, .. } | Op::GetImport { to, .. } | Op::GetGlobal { to, .. }
                if instruction.site.usage == Usage::Tested
                    && names.is_always_off(text(instruction.site.focus)) =>
            {
                self.finish(*to, false.into())
            }
            Op::Call { to, arguments: Arguments::List(arguments), .. }
                if let Some(id) = self.id_asked_for(text(instruction.site.focus), arguments)
                    && let Some(lookup) =
                        text(instruction.site.whole).rfind(text(instruction.site.focus))
                    && names.is_misspelt_id(&id, &text(instruction.site.whole)[lookup..]) =>
            {
                self.deliver(*to, Value::NULL)
            }
            Op::GetSlot { to, .. } | Op::GetImport { to, .. } => self.finish(*to, any_state()),
            Op::Eval { to, .. } => self.finish(*to, any_state()),
            Op::NewClosure { to, .. } => {
                self.finish(*to, Value::opaque_in(ValueSet::of_types(Types::FUNCTION), Reason::AnyState))
            }
            Op::GetGlobal { to, key, optional } => {
                self.finish(*to, self.global_in_any_state(names, key, *optional))
            }
            Op::Get { to, object, name, .. } if self.state.get(*object) == Address::GLOBAL.into() => {
                let Name::Constant(key) = name else { return self.finish(*to, any_state()) };
                self.finish(
                    *to,
                    self.global_in_any_state(names, key, instruction.site.usage == Usage::Tested),
                )
            }
            Op::Has { to, object, .. } if self.state.get(*object) == Address::GLOBAL.into() => {
                self.finish(*to, any_state())
            }
            Op::Set { object, .. } if self.state.get(*object).as_object().is_some() => self.advance(),
            Op::SetGlobal { key, .. } if self.program.is_global_constant(key) => Err(self.raise(
                crate::observation::Failure::Thrown,
                "TypeError",
                "Assignment to constant variable.",
            )),
            Op::DeclareGlobal { .. }
            | Op::InitializeGlobal { .. }
            | Op::SetGlobal { .. }
            | Op::SetSlot { .. } => self.advance(),
            Op::Get { to, object, name: Name::Constant(key @ Key::Name(name)), .. } => {
                let (object, name) = (self.state.get(*object), name.to_string());
                let is_tested = instruction.site.usage == Usage::Tested;
                let holder = object.as_object().or_else(|| Some(self.class_of_primitive(object.types())?.1));
                let is_missing =
                    holder.is_some_and(|holder| matches!(self.look_up(holder, key), Ok(Found::Nothing)));
                if let Mode::Survey(survey) = &mut self.mode {
                    survey.visits[self.state.frame.position as usize].has_known_object |= is_missing;
                }
                if is_missing && !is_tested && names.is_tested(&name) && !names.is_assigned(&name) {
                    // This code is for browsers that have the feature, and its callers test for it.
                    Err(Interrupt::Stop)
                } else if !names.defines(&name) && !object.is_nullish() {
                    self.finish(*to, if is_tested { Value::UNDEFINED } else { any_state() })
                } else if is_missing && names.is_assigned(&name) {
                    self.finish(*to, any_state())
                } else if is_tested
                    && is_untracked(&object)
                    && names.is_built_in_method(&name)
                    && !names.is_assigned(&name)
                {
                    self.finish(*to, Value::opaque_in(ValueSet::of_types(Types::FUNCTION), Reason::AnyState))
                } else {
                    self.execute(instruction)
                }
            }
            Op::StartCoroutine { .. } => self.advance(),
            Op::Suspend { received, mode, .. } => {
                self.state.set(*mode, 0.0.into());
                self.finish(*received, any_state())
            }
            Op::Return { .. } => Err(Interrupt::Stop),
            // Objects are opaque too, for any call may change them. Only built-ins get to see the known values.
            Op::NewObject { to } | Op::NewArray { to, .. } | Op::Construct { to, .. }
                if !self.calls_nothing(instruction) =>
            {
                self.finish(*to, Value::opaque_in(ValueSet::of_types(Types::REFERENCE), Reason::AnyState))
            }
            Op::Call { to, .. } if !self.calls_nothing(instruction) => self.finish(*to, any_state()),
            _ => self.execute(instruction),
        }
    }

    /// The id of the element that a call of `method` looks for.
    fn id_asked_for(&self, method: &str, arguments: &[Register]) -> Option<String> {
        let prefix = match method {
            "getElementById" => "",
            "querySelector" => "#",
            _ => return None,
        };
        let query = self.state.get(*arguments.first()?).as_string()?.to_string();
        let id = query.strip_prefix(prefix)?;
        id.chars().all(|it| it.is_alphanumeric() || "-_".contains(it)).then(|| id.to_owned())
    }

    fn global_in_any_state(&self, names: &dyn KnownNames, key: &Key, is_tested: bool) -> Value {
        let name = key.to_string();
        match self.state.heap.get(Address::GLOBAL).and_then(|global| global.property(key)) {
            Some(_) if name == "window" || name == "self" && !names.is_assigned(&name) => {
                Address::GLOBAL.into()
            }
            // The global object's accessors give the page's state.
            Some(property) if !property.is_accessor() && !names.is_assigned(&name) => property.value,
            None if is_tested && !names.may_be_global(&name) => Value::UNDEFINED,
            _ => any_state(),
        }
    }

    /// Whether the instruction calls a value that may be known not to be a function.
    fn calls_nothing(&self, instruction: &Instruction) -> bool {
        let (Op::Call { callee, .. } | Op::Construct { callee, .. }) = instruction.op else { return false };
        let callee = self.state.get(callee);
        callee.is_known() && callee.types() != Types::FUNCTION
    }

    /// Notes that the current instruction of the surveyed function fails.
    pub(super) fn note_failure(&mut self, fault: Option<usize>) {
        if let Mode::Survey(survey) = &mut self.mode
            && self.state.ranks.is_empty()
        {
            let visits = &mut survey.visits[self.state.frame.position as usize];
            visits.failures += 1;
            visits.fault = fault.map(|index| self.faults[index].clone());
        }
    }
}

fn any_state() -> Value {
    Value::opaque(Reason::AnyState)
}
