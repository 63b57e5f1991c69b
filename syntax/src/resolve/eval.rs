//! Places the text of an `eval` in the scopes of its caller.

use foreclick_model::{FunctionIndex, ScopeIndex};

use super::Resolver;
use crate::{Binding, BindingKind, Caller, ParseError, Scope, ScopeKind};

impl Resolver {
    /// Appends copies of the caller's scopes and of their functions, after the text's own.
    pub(super) fn borrow_scopes(&mut self, Caller { script, tree, scope, .. }: Caller<'_>) {
        let (mut inner, mut function) = (ScopeIndex::TOP_LEVEL, None);
        for index in tree.chain(scope) {
            let original = tree.scope(index);
            if function.replace(original.function) != Some(original.function) {
                self.tree.functions.push(tree.function(original.function).clone());
            }
            let copy = ScopeIndex(self.tree.scopes.len() as u32);
            let owner = self.tree.functions.len() - 1;
            // The last of a function's scopes to be copied is that of its parameters.
            self.tree.functions[owner].scope = copy;
            self.tree.scopes.push(Scope {
                parent: None,
                function: FunctionIndex(owner as u32),
                borrowed_from: original.borrowed_from.or(Some((script, index))),
                ..original.clone()
            });
            self.tree.scopes[inner.0 as usize].parent = Some(copy);
            inner = copy;
        }
    }

    /// Whether a `var` of sloppy text would have to pass a declaration of its name on its way out.
    pub(super) fn clashes_in_caller(&self, name: &str) -> bool {
        let target = self.tree.variable_scope(ScopeIndex::TOP_LEVEL);
        for index in self.tree.chain(ScopeIndex::TOP_LEVEL).skip(1) {
            let scope = self.tree.scope(index);
            let clashes = |binding: &Binding| match binding.kind {
                BindingKind::Let | BindingKind::Const => true,
                BindingKind::Function => Some(index) != target,
                BindingKind::Parameter | BindingKind::Arguments => scope.has_body,
                _ => false,
            };
            if scope.kind != ScopeKind::Global && scope.binding(name).is_some_and(clashes) {
                return true;
            }
            if Some(index) == target {
                break;
            }
        }
        false
    }

    /// Takes the `var` variables and functions of sloppy text out of its own scope.
    pub(super) fn release_variables(&mut self) -> Result<(), ParseError> {
        let scope = &mut self.tree.scopes[0];
        let is_variable =
            |binding: &mut Binding| matches!(binding.kind, BindingKind::Var | BindingKind::Function);
        self.tree.released = scope.bindings.extract_if(.., is_variable).map(|binding| binding.name).collect();
        scope.by_name = scope.bindings.iter().map(|binding| binding.name.clone()).zip(0..).collect();
        match self.tree.released.iter().find(|name| self.clashes_in_caller(name)) {
            Some(name) => Err(ParseError { message: format!("`{name}` is already declared"), offset: 0 }),
            None => Ok(()),
        }
    }
}
