//! What each instruction reads and writes, and where control goes after it.

use crate::{Arguments, Binary, Instruction, Name, Op, Register, Scope, Unary};

/// Matches the instructions that have one result, by shared or by mutable reference.
macro_rules! result_of {
    ($op:expr) => {
        match $op {
            Op::Constant { to, .. }
            | Op::Move { to, .. }
            | Op::NewScope { to, .. }
            | Op::ModuleScope { to, .. }
            | Op::GetSlot { to, .. }
            | Op::GetImport { to, .. }
            | Op::GetGlobal { to, .. }
            | Op::GetModel { to, .. }
            | Op::NewObject { to }
            | Op::NewArray { to, .. }
            | Op::NewClosure { to, .. }
            | Op::ToKey { to, .. }
            | Op::Get { to, .. }
            | Op::Has { to, .. }
            | Op::Delete { to, .. }
            | Op::Unary { to, .. }
            | Op::Binary { to, .. }
            | Op::Call { to, .. }
            | Op::Eval { to, .. }
            | Op::Construct { to, .. }
            | Op::Intrinsic { to, .. } => Some(to),
            _ => None,
        }
    };
}

impl Op {
    pub(crate) fn result_mut(&mut self) -> Option<&mut Register> {
        result_of!(self)
    }

    /// The registers that it sets, unless it throws.
    pub fn writes(&self) -> impl Iterator<Item = Register> + use<> {
        let registers = match self {
            Self::Suspend { received, mode, .. } => [Some(*received), Some(*mode)],
            Self::CopyScope { scope } => [Some(*scope), None],
            _ => [result_of!(self).copied(), None],
        };
        registers.into_iter().flatten()
    }

    /// The registers that it names as operands.
    pub fn reads(&self) -> impl Iterator<Item = Register> {
        let key = |name: &Name| if let Name::Computed(key) = name { Some(*key) } else { None };
        let own = |scope: &Scope| if let Scope::Own(scope) = scope { Some(*scope) } else { None };
        let single = match self {
            Self::Move { from: value, .. }
            | Self::CheckInitialized { value, .. }
            | Self::CheckCoercible { value }
            | Self::CopyScope { scope: value }
            | Self::InitializeGlobal { from: value, .. }
            | Self::SetGlobal { from: value, .. }
            | Self::ToKey { from: value, .. }
            | Self::Unary { value, .. }
            | Self::Return { value }
            | Self::Throw { value, .. }
            | Self::Branch { test: value, .. }
            | Self::Suspend { value, .. } => [Some(*value), None, None, None],
            Self::NewScope { parent: scope, .. } | Self::NewClosure { scope, .. } => {
                [*scope, None, None, None]
            }
            Self::GetSlot { scope, .. } => [own(scope), None, None, None],
            Self::SetSlot { scope, from, .. } => [own(scope), Some(*from), None, None],
            Self::Get { object, name, receiver, .. } => [Some(*object), key(name), *receiver, None],
            Self::Set { object, name, from, receiver } => [Some(*object), key(name), Some(*from), *receiver],
            Self::Has { object, name, .. } | Self::Delete { object, name, .. } => {
                [Some(*object), key(name), None, None]
            }
            Self::Define { object, name, from, .. } => [Some(*object), key(name), Some(*from), None],
            Self::Binary { left, right, .. } => [Some(*left), Some(*right), None, None],
            Self::Call { callee, this: other, .. } | Self::Construct { callee, new_target: other, .. } => {
                [Some(*callee), *other, None, None]
            }
            Self::Eval { callee, this, scope, .. } => [Some(*callee), *this, *scope, None],
            _ => [None; 4],
        };
        let list = match self {
            Self::NewArray { elements: list, .. } | Self::Intrinsic { arguments: list, .. } => &list[..],
            Self::Call { arguments, .. }
            | Self::Eval { arguments, .. }
            | Self::Construct { arguments, .. } => match arguments {
                Arguments::List(list) => list,
                Arguments::Array(array) => std::slice::from_ref(array),
            },
            _ => &[],
        };
        single.into_iter().flatten().chain(list.iter().copied())
    }

    /// Only such an instruction has a [`crate::Handler`].
    pub fn may_throw(&self) -> bool {
        match self {
            Self::Unary { operator, .. } => !matches!(
                operator,
                Unary::Not | Unary::TypeOf | Unary::IsNullish | Unary::IsUndefined | Unary::IsObject
            ),
            Self::Binary { operator, .. } => *operator != Binary::StrictEqual,
            Self::CheckInitialized { .. }
            | Self::CheckCoercible { .. }
            | Self::Fail { .. }
            | Self::GetImport { .. }
            | Self::DeclareGlobal { .. }
            | Self::InitializeGlobal { .. }
            | Self::GetGlobal { .. }
            | Self::SetGlobal { .. }
            | Self::ToKey { .. }
            | Self::Get { .. }
            | Self::Set { .. }
            | Self::Has { .. }
            | Self::Delete { .. }
            | Self::Define { .. }
            | Self::Call { .. }
            | Self::Eval { .. }
            | Self::Construct { .. }
            | Self::Intrinsic { .. }
            | Self::Throw { .. } => true,
            _ => false,
        }
    }

    /// Whether the next instruction can follow it.
    pub fn falls_through(&self) -> bool {
        !matches!(
            self,
            Self::Fail { .. }
                | Self::Return { .. }
                | Self::Throw { .. }
                | Self::Jump { .. }
                | Self::LoopBack { .. }
        )
    }

    /// Where it may jump to.
    pub fn target(&self) -> Option<u32> {
        match self {
            Self::Jump { target } | Self::Branch { target, .. } | Self::LoopBack { head: target, .. } => {
                Some(*target)
            }
            _ => None,
        }
    }
}

impl Instruction {
    /// Where it may jump or throw to.
    pub(crate) fn targets(&self) -> impl Iterator<Item = u32> + use<> {
        self.op.target().into_iter().chain(self.handler.map(|handler| handler.target))
    }

    pub(crate) fn retarget(&mut self, renumber: impl Fn(u32) -> u32) {
        if let Op::Jump { target } | Op::Branch { target, .. } | Op::LoopBack { head: target, .. } =
            &mut self.op
        {
            *target = renumber(*target);
        }
        if let Some(handler) = &mut self.handler {
            handler.target = renumber(handler.target);
        }
    }
}
