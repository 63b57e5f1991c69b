//! Calls of `eval`, and the start of the text that they run.
//!
//! Variables that sloppy text adds to a function are the properties of an object, which is in one more slot
//! after those of the function's scope. Names are looked up there much as in the object of a `with`.

use foreclick_model::ScopeIndex;
use foreclick_syntax::ScopeKind;
use swc_ecma_ast::{CallExpr, Expr, Stmt};

use super::Builder;
use super::closure::Naming;
use super::statement::hoisted;
use crate::{Op, Register, Site};

impl<'a> Builder<'a, '_> {
    pub(super) fn call_eval(&mut self, call: &'a CallExpr, callee: &'a Expr, to: Register, site: Site) {
        let (callee, this) = self.callee(callee, None, to, call.span);
        let arguments = self.arguments(&call.args, call.span);
        // The text does not see the variables of a loop from what the loop runs over, for they have no scope yet.
        let exists = |index: ScopeIndex, register: Option<Register>| {
            let scope = self.tree.scope(index);
            register.is_some() || scope.kind != ScopeKind::Loop
        };
        let open = self.scopes.iter().rfind(|open| exists(open.index, open.register));
        let (index, scope) = (open.expect("a function's scope is open").index, self.scope_register());
        self.code.emit(Op::Eval { to, callee, this, arguments, index, scope }, site);
    }

    /// Gives a scope that has just been opened the object for the variables that `eval` adds.
    pub(super) fn prepare_for_eval(&mut self, index: ScopeIndex, site: Site) {
        self.scoped(|this| {
            let (from, scope, slot) =
                (this.code.allocate(), this.scope_operand(index), this.tree.scope(index).slot_count);
            this.emit_intrinsic(from, "newEvalVariables", &[], site);
            this.code.emit(Op::SetSlot { scope, slot, from }, site);
        });
    }

    pub(super) fn eval_variables_into(&mut self, to: Register, index: ScopeIndex, site: Site) {
        let (scope, slot) = (self.scope_operand(index), self.tree.scope(index).slot_count);
        self.code.emit(Op::GetSlot { to, scope, slot }, site);
    }

    /// Declares the `var` variables and functions of sloppy text in its caller.
    pub(super) fn hoist_into_caller(&mut self, statements: &'a [Stmt], site: Site) {
        for name in self.tree.released_variables() {
            self.scoped(|this| this.declare_in_caller(name, None, site));
        }
        for (name, function) in statements.iter().filter_map(hoisted) {
            self.scoped(|this| {
                let closure = this.code.allocate();
                this.function_into(function, closure, Naming::Variable(name));
                this.declare_in_caller(name, Some(closure), site);
            });
        }
    }

    /// With no `value`, a variable that is there keeps its own.
    pub(super) fn declare_in_caller(&mut self, name: &'a str, value: Option<Register>, site: Site) {
        let holder = self.code.allocate();
        match self.tree.variable_scope(ScopeIndex::TOP_LEVEL) {
            Some(scope) if self.tree.scope(scope).binding(name).is_some() => {
                return value
                    .into_iter()
                    .for_each(|value| self.write(self.variable_from(scope, name), value, site));
            }
            Some(scope) => self.eval_variables_into(holder, scope, site),
            None => self.global_object(holder, site),
        }
        let name = self.string(name);
        let arguments: Vec<_> = [holder, self.code.load(name, site)].into_iter().chain(value).collect();
        self.emit_intrinsic(holder, "declareEvalVariable", &arguments, site);
    }
}
