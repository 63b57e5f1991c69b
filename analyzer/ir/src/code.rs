//! Lowered functions and scripts.

use foreclick_domain::Str;
use foreclick_model::{FunctionId, Span};
use foreclick_syntax::{FunctionKind, ScopeTree};
use serde::{Deserialize, Serialize};

use crate::{Op, Register, portable};

/// Whose code a script is, which decides what it may do and where its faults are reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Dialect {
    App,
    Library,
    /// Strict code in which `object.$name` and `{ $name: value }` mean an internal slot, and
    /// `$.name(...)` is an [`Op::Intrinsic`].
    Model,
}

pub struct Script {
    /// One for each function of `scopes`, in the same order, except those of the caller of an `eval`.
    pub functions: Vec<Code>,
    pub scopes: ScopeTree,
    pub imports: Vec<Import>,
    pub exports: Vec<Export>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Import {
    pub specifier: String,
    /// `None` for the whole namespace.
    pub name: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Export {
    /// A slot of the module's scope.
    Local { name: String, slot: u32 },
    /// `export { a as b } from`, `export * as b from`, or the export of an import.
    Indirect { name: String, from: Import },
    /// `export * from`.
    All { specifier: String },
}

/// One function.
///
/// A call fills the registers [`Register::CALLEE`], [`Register::THIS`] and [`Register::NEW_TARGET`], then
/// one for each of `parameters` (undefined if the argument is missing), then `rest` and `arguments`. All
/// other registers start absent.
#[derive(Serialize, Deserialize)]
pub struct Code {
    pub id: FunctionId,
    pub kind: FunctionKind,
    pub dialect: Dialect,
    pub strict: bool,
    pub is_async: bool,
    pub is_generator: bool,
    /// A class that extends another. Its `this` starts absent.
    pub is_derived: bool,
    /// The function's `name` and `length`.
    #[serde(with = "portable")]
    pub name: Str,
    pub length: u32,
    pub span: Span,
    /// How many parameters there are before a rest parameter.
    pub parameters: u32,
    /// Receives an array of the arguments after `parameters`.
    pub rest: Option<Register>,
    /// Receives an `arguments` object.
    pub arguments: Option<Register>,
    pub registers: u32,
    /// Every path ends in [`Op::Return`] or a throw. Every jump but [`Op::LoopBack`] goes forward, handlers
    /// included, so that the interpreter can merge paths by running the one furthest behind.
    pub instructions: Vec<Instruction>,
    /// The position of each [`Op::StartCoroutine`] and [`Op::Suspend`], by its `point`.
    pub resume_points: Vec<u32>,
}

#[derive(Serialize, Deserialize)]
pub struct Instruction {
    pub op: Op,
    #[serde(with = "portable")]
    pub site: Site,
    /// Where a throw goes.
    pub handler: Option<Handler>,
    /// True if more than one instruction can come before this one.
    pub merges: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Handler {
    pub target: u32,
    pub exception: Register,
    /// How many loops are around the target.
    pub loops: u32,
    /// Whether a `catch` clause of this function gets the exception, at once or after `finally` blocks.
    pub catches: bool,
}

/// Byte offsets in the script.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Range {
    pub start: u32,
    pub end: u32,
}

/// The source of an instruction, for messages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Site {
    /// The whole expression: `a.b.c` for a read, `a.b(c)` for a call. In a pattern, the key.
    pub whole: Range,
    /// Where a failure shows: the name of the property, method or variable; a computed key; else `whole`.
    pub focus: Range,
    /// What is worked on: the object of an access, the callee of a call, the value that a pattern takes
    /// apart or a loop runs over, the first operand. Empty if the source has no text for it.
    pub subject: Range,
    /// The second operand of a binary operator.
    pub other: Range,
    pub usage: Usage,
}

/// What the code around an expression does with its value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Usage {
    /// It is called, computed with, or has a property accessed.
    #[default]
    Used,
    /// It is stored, passed or returned, so that others may yet test it.
    Passed,
    /// It is a condition, an operand of `!`, `typeof`, `&&`, `||`, `??` or an equality, the base of `?.`, the
    /// subject of a `switch`, has a default in a pattern, or is dropped.
    Tested,
}

impl Code {
    pub fn span_of(&self, range: Range) -> Span {
        Span { script: self.id.script, start: range.start, end: range.end }
    }
}
