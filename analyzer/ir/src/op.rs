//! The instruction set.
//!
//! An instruction reads all its operands before it writes its result, so the two may share a register.

use foreclick_domain::{Attributes, Key, Str, Value};
use foreclick_model::{FunctionIndex, ScopeIndex, ScriptId};
use serde::{Deserialize, Serialize};

use crate::portable;

/// The name of a built-in class of errors. Serde would try to borrow a field that is spelt as a reference.
pub type ErrorClass = &'static str;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Register(pub u32);

impl Register {
    pub const CALLEE: Self = Self(0);
    /// In sloppy code, the call has already turned it into an object.
    pub const THIS: Self = Self(1);
    pub const NEW_TARGET: Self = Self(2);
    pub const FIRST_PARAMETER: Self = Self(3);
}

/// A scope that has slots. Variables that no closure captures live in registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Scope {
    /// One of this function's scopes, which the register holds.
    Own(Register),
    /// A scope around this function, found from its closure.
    Outer(ScopeIndex),
    /// The same in another script, from the text of an `eval`.
    Borrowed(ScriptId, ScopeIndex),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Name {
    Constant(#[serde(with = "portable")] Key),
    /// Has been through [`Op::ToKey`].
    Computed(Register),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Arguments {
    List(Box<[Register]>),
    /// An array of them, for a call with a spread.
    Array(Register),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Member {
    Value,
    Getter,
    Setter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Declaration {
    /// Also a function declaration, whose value then comes by [`Op::InitializeGlobal`].
    Var,
    Let,
    Const,
}

/// Becomes the coroutine's slot `state`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Suspension {
    /// `"yield"`.
    Yield,
    /// `"delegate"`: a synchronous `yield*` passes on the inner iterator's result as it is.
    Delegate,
    /// `"await"`.
    Await,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Unary {
    Not,
    Negate,
    /// `+value`.
    ToNumber,
    /// The old value of `value++`.
    ToNumeric,
    /// A template's substitution.
    ToString,
    BitNot,
    Increment,
    Decrement,
    TypeOf,
    IsNullish,
    IsUndefined,
    IsObject,
}

/// `!=` and `!==` are an equality and then [`Unary::Not`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    StrictEqual,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Op {
    /// In app code, a null or undefined that the author wrote, or left in a declaration, has its origin.
    Constant {
        to: Register,
        #[serde(with = "portable")]
        value: Value,
    },
    Move {
        to: Register,
        from: Register,
    },
    /// Throws a `ReferenceError` if the variable that was just read is absent, that is in its dead zone.
    CheckInitialized {
        value: Register,
        #[serde(with = "portable")]
        name: Str,
    },
    /// Throws a `TypeError` if the value is null or undefined, before it is taken apart or iterated.
    CheckCoercible {
        value: Register,
    },
    /// Throws a new error of this class, such as for an assignment to a constant.
    Fail {
        #[serde(with = "portable")]
        class: ErrorClass,
        #[serde(with = "portable")]
        message: Str,
    },

    /// All slots start absent. With no `parent`, the parent is the closure's scope.
    NewScope {
        to: Register,
        index: ScopeIndex,
        parent: Option<Register>,
        slots: u32,
    },
    /// The module's own scope, which exists once in a page. It is made if it is not there yet.
    ModuleScope {
        to: Register,
        slots: u32,
    },
    /// Replaces a loop's scope by a copy, for the next iteration.
    CopyScope {
        scope: Register,
    },
    GetSlot {
        to: Register,
        scope: Scope,
        slot: u32,
    },
    SetSlot {
        scope: Scope,
        slot: u32,
        from: Register,
    },
    /// Reads what [`crate::Script::imports`] names at `import`, or if that is not known, the module's `slot`.
    GetImport {
        to: Register,
        import: u32,
        slot: u32,
    },

    /// Keeps what is there, so a script can start over from a state in which it has begun.
    DeclareGlobal {
        #[serde(with = "portable")]
        key: Key,
        declaration: Declaration,
    },
    InitializeGlobal {
        #[serde(with = "portable")]
        key: Key,
        from: Register,
    },
    /// It checks the dead zone itself. With `optional`, as for `typeof`, a missing variable is undefined.
    GetGlobal {
        to: Register,
        #[serde(with = "portable")]
        key: Key,
        optional: bool,
    },
    SetGlobal {
        #[serde(with = "portable")]
        key: Key,
        from: Register,
    },
    /// Reads a top-level variable of the models, in order to call a hook.
    GetModel {
        to: Register,
        #[serde(with = "portable")]
        key: Key,
    },

    NewObject {
        to: Register,
    },
    /// An absent element is a hole.
    NewArray {
        to: Register,
        elements: Box<[Register]>,
    },
    /// Gives it `length`, `name`, and unless it is a class the `prototype` that its kind has. With no
    /// `scope`, it gets the scope of the running closure.
    NewClosure {
        to: Register,
        function: FunctionIndex,
        scope: Option<Register>,
    },

    /// Turns an object into a primitive, and leaves a primitive as it is.
    ToKey {
        to: Register,
        from: Register,
    },
    /// A private name that the object lacks throws. `receiver` is for `super`.
    Get {
        to: Register,
        object: Register,
        name: Name,
        receiver: Option<Register>,
    },
    Set {
        object: Register,
        name: Name,
        from: Register,
        receiver: Option<Register>,
    },
    /// `name in object`.
    Has {
        to: Register,
        object: Register,
        name: Name,
    },
    Delete {
        to: Register,
        object: Register,
        name: Name,
    },
    /// Adds an own property, private member or slot without running setters. A getter keeps the setter that
    /// is there, and the other way round.
    Define {
        object: Register,
        name: Name,
        from: Register,
        member: Member,
        #[serde(with = "portable")]
        attributes: Attributes,
    },

    Unary {
        to: Register,
        operator: Unary,
        value: Register,
    },
    Binary {
        to: Register,
        operator: Binary,
        left: Register,
        right: Register,
    },

    Call {
        to: Register,
        callee: Register,
        this: Option<Register>,
        arguments: Arguments,
    },
    /// A call by the name `eval`. If the callee is the realm's, the text runs in the scope `index`, whose
    /// variables are in `scope` as for [`Op::NewClosure`].
    Eval {
        to: Register,
        callee: Register,
        this: Option<Register>,
        arguments: Arguments,
        index: ScopeIndex,
        scope: Option<Register>,
    },
    /// `new_target` is for `super()`.
    Construct {
        to: Register,
        callee: Register,
        new_target: Option<Register>,
        arguments: Arguments,
    },
    /// `$.name(...)` in a model, or a service of the interpreter that lowering asks for.
    Intrinsic {
        to: Register,
        #[serde(with = "portable")]
        name: Str,
        arguments: Box<[Register]>,
    },
    /// Under `new`, a result that is no object gives way to [`Register::THIS`].
    Return {
        value: Register,
    },
    /// `again` marks the throw at the end of a `finally` block, which is no new fault.
    Throw {
        value: Register,
        again: bool,
    },

    Jump {
        target: u32,
    },
    /// Jumps if ToBoolean of `test` is `when`. `in_loop_test` marks the branches of a loop's condition, and
    /// all those of a loop that has no condition or a constant one, inner loops' bodies excepted.
    Branch {
        test: Register,
        when: bool,
        target: u32,
        in_loop_test: bool,
    },
    /// Comes once before a loop's head. `depth` is how many loops of this function are around the loop.
    LoopEnter {
        depth: u32,
    },
    /// The one way back to a loop's head, and its last instruction. Registers from `live` up are dead there.
    LoopBack {
        depth: u32,
        head: u32,
        live: u32,
    },
    /// Comes wherever control lands after leaving loops, other than at a handler. `depth` loops remain.
    LoopExit {
        depth: u32,
    },

    /// Saves the frame as a coroutine, which goes on after this instruction when it is first resumed.
    /// The call's result is `hook(coroutine, callee)`, where `hook` is a function of the models.
    StartCoroutine {
        #[serde(with = "portable")]
        hook: Key,
        point: u32,
    },
    /// Saves the frame and hands `value` to whoever resumed it. The next resumption puts its value into
    /// `received`, and into `mode` 0 to go on, 1 to throw the value, or 2 to return it.
    Suspend {
        value: Register,
        suspension: Suspension,
        received: Register,
        mode: Register,
        point: u32,
    },
}
