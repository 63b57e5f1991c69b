//! Code as text, one instruction to a line.
//!
//! A `>` marks an instruction at which paths merge, and a `!` comes before its handler.

use std::fmt::{self, Display, Formatter};

use foreclick_domain::{Key, Value, number_to_string};

use crate::{Arguments, Code, Member, Name, Op, Register, Scope};

impl Display for Code {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let Self { id, name, parameters, registers, .. } = self;
        writeln!(
            formatter,
            "function {} {name:?}: {parameters} parameters, {registers} registers",
            id.index.0
        )?;
        for (position, instruction) in self.instructions.iter().enumerate() {
            write!(
                formatter,
                "{position:>4}{} {}",
                if instruction.merges { '>' } else { ' ' },
                instruction.op
            )?;
            if let Some(handler) = instruction.handler {
                let kind = if handler.catches { "catch" } else { "finally" };
                write!(formatter, " ! {kind} {} at {}", handler.exception, handler.target)?;
            }
            writeln!(formatter)?;
        }
        Ok(())
    }
}

impl Display for Register {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::CALLEE => formatter.write_str("callee"),
            Self::THIS => formatter.write_str("this"),
            Self::NEW_TARGET => formatter.write_str("new.target"),
            Self(number) => write!(formatter, "r{number}"),
        }
    }
}

impl Display for Scope {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Own(register) => register.fmt(formatter),
            Self::Outer(index) => write!(formatter, "scope{}", index.0),
            Self::Borrowed(script, index) => write!(formatter, "script{}.scope{}", script.0, index.0),
        }
    }
}

impl Display for Name {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(key @ Key::Slot(name)) if name.first() != Some(&u16::from(b'#')) => {
                write!(formatter, ".${key}")
            }
            Self::Constant(Key::Index(index)) => write!(formatter, "[{index}]"),
            Self::Constant(key) => write!(formatter, ".{key}"),
            Self::Computed(key) => write!(formatter, "[{key}]"),
        }
    }
}

impl Display for Arguments {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::List(registers) => write!(formatter, "({})", list(registers)),
            Self::Array(array) => write!(formatter, "(...{array})"),
        }
    }
}

impl Display for Op {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if !matches!(self, Self::CopyScope { .. }) && self.writes().next().is_some() {
            write!(out, "{} = ", list(&self.writes().collect::<Vec<_>>()))?;
        }
        let with = |label: &str, register: &Option<Register>| {
            register.map_or(String::new(), |register| format!(" {label} {register}"))
        };
        match self {
            Self::Constant { value, .. } => write_constant(out, value),
            Self::Move { from, .. } => from.fmt(out),
            Self::CheckInitialized { value, name } => write!(out, "check initialized {value} {name:?}"),
            Self::CheckCoercible { value } => write!(out, "check coercible {value}"),
            Self::Fail { class, message } => write!(out, "fail {class} {message:?}"),
            Self::NewScope { index, parent, slots, .. } => {
                write!(out, "new scope{} of {slots}{}", index.0, with("in", parent))
            }
            Self::ModuleScope { slots, .. } => write!(out, "module scope of {slots}"),
            Self::CopyScope { scope } => write!(out, "copy scope {scope}"),
            Self::GetSlot { scope, slot, .. } => write!(out, "{scope}:{slot}"),
            Self::SetSlot { scope, slot, from } => write!(out, "{scope}:{slot} = {from}"),
            Self::GetImport { import, slot, .. } => write!(out, "import {import} or slot {slot}"),
            Self::DeclareGlobal { key, declaration } => write!(out, "declare {declaration:?} {key}"),
            Self::InitializeGlobal { key, from } => write!(out, "initialize global {key} = {from}"),
            Self::GetGlobal { key, optional, .. } => {
                write!(out, "global {key}{}", if *optional { "?" } else { "" })
            }
            Self::SetGlobal { key, from } => write!(out, "global {key} = {from}"),
            Self::GetModel { key, .. } => write!(out, "model {key}"),
            Self::NewObject { .. } => out.write_str("{}"),
            Self::NewArray { elements, .. } => write!(out, "[{}]", list(elements)),
            Self::NewClosure { function, scope, .. } => {
                write!(out, "function {}{}", function.0, with("in", scope))
            }
            Self::ToKey { from, .. } => write!(out, "ToKey {from}"),
            Self::Get { object, name, receiver, .. } => write!(out, "{object}{name}{}", with("on", receiver)),
            Self::Set { object, name, from, receiver } => {
                write!(out, "{object}{name} = {from}{}", with("on", receiver))
            }
            Self::Has { object, name, .. } => write!(out, "has {object}{name}"),
            Self::Delete { object, name, .. } => write!(out, "delete {object}{name}"),
            Self::Define { object, name, from, member, attributes } => {
                let kind = if *member == Member::Value { String::new() } else { format!("{member:?} ") };
                write!(out, "define {kind}{object}{name} = {from} as {}", attributes.bits())
            }
            Self::Unary { operator, value, .. } => write!(out, "{operator:?} {value}"),
            Self::Binary { operator, left, right, .. } => write!(out, "{operator:?} {left}, {right}"),
            Self::Call { callee, this, arguments, .. } => {
                write!(out, "{callee}{arguments}{}", with("on", this))
            }
            Self::Eval { callee, this, arguments, index, scope, .. } => {
                write!(
                    out,
                    "eval {callee}{arguments}{} at scope{}{}",
                    with("on", this),
                    index.0,
                    with("in", scope)
                )
            }
            Self::Construct { callee, new_target, arguments, .. } => {
                write!(out, "new {callee}{arguments}{}", with("for", new_target))
            }
            Self::Intrinsic { name, arguments, .. } => write!(out, "$.{name}({})", list(arguments)),
            Self::Return { value } => write!(out, "return {value}"),
            Self::Throw { value, again } => {
                write!(out, "{} {value}", if *again { "rethrow" } else { "throw" })
            }
            Self::Jump { target } => write!(out, "jump {target}"),
            Self::Branch { test, when, target, in_loop_test } => {
                let (word, note) =
                    (if *when { "if" } else { "unless" }, if *in_loop_test { " (loop test)" } else { "" });
                write!(out, "{word} {test} jump {target}{note}")
            }
            Self::LoopEnter { depth } => write!(out, "enter loop {depth}"),
            Self::LoopBack { depth, head, live } => {
                write!(out, "repeat loop {depth} at {head}, dead from r{live}")
            }
            Self::LoopExit { depth } => write!(out, "exit loop {depth}"),
            Self::StartCoroutine { hook, .. } => write!(out, "coroutine {hook}"),
            Self::Suspend { value, suspension, .. } => write!(out, "{suspension:?} {value}"),
        }
    }
}

fn list(registers: &[Register]) -> String {
    registers.iter().map(Register::to_string).collect::<Vec<_>>().join(", ")
}

fn write_constant(formatter: &mut Formatter<'_>, value: &Value) -> fmt::Result {
    match value {
        Value::Absent => formatter.write_str("absent"),
        Value::Undefined(_) => formatter.write_str("undefined"),
        Value::Null(_) => formatter.write_str("null"),
        Value::Bool(truth) => truth.fmt(formatter),
        Value::Number(number) if *number == 0.0 => number.fmt(formatter),
        Value::Number(number) => number_to_string(*number).fmt(formatter),
        Value::BigInt(number) => write!(formatter, "{number}n"),
        Value::String(text) => write!(formatter, "{text:?}"),
        other => write!(formatter, "{other:?}"),
    }
}
