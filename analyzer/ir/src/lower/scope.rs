//! Scopes, and where each variable lives.

use foreclick_domain::Value;
use foreclick_model::ScopeIndex;
use foreclick_syntax::{BindingKind, FunctionKind, ScopeKind, implicit};
use swc_common::Span;

use super::Builder;
use crate::{Op, Register, Scope, Site};

/// A scope, and a position in its bindings.
pub(super) type VariableId = (ScopeIndex, usize);

/// A scope of the function that is being lowered.
pub(super) struct OpenScope {
    pub index: ScopeIndex,
    /// Holds its slots, if it has any.
    pub register: Option<Register>,
    /// By binding, for those that have no slot.
    variables: Vec<Option<Register>>,
    /// By binding, whether its declaration has surely run.
    initialized: Vec<bool>,
}

#[derive(Clone, Copy)]
pub(super) struct Variable<'a> {
    pub name: &'a str,
    pub storage: Storage,
    /// `None` for a global.
    pub declared: Option<(VariableId, BindingKind)>,
    pub state: Initialization,
}

#[derive(Clone, Copy)]
pub(super) enum Storage {
    Register(Register),
    Slot(Scope, u32),
    Import {
        import: u32,
        slot: u32,
    },
    /// An import of the module that calls `eval`.
    BorrowedImport,
    Global,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Initialization {
    Initialized,
    /// It is absent if it is in its dead zone.
    Unsure,
    /// It is in its dead zone, and its register may hold anything.
    Dead,
}

impl Variable<'_> {
    pub fn kind(&self) -> Option<BindingKind> {
        self.declared.map(|(_, kind)| kind)
    }

    /// Its register, if reading that is all that a read takes.
    pub fn readable_register(&self) -> Option<Register> {
        match (self.storage, self.state) {
            (Storage::Register(register), Initialization::Initialized) => Some(register),
            _ => None,
        }
    }
}

impl<'a> Builder<'a, '_> {
    pub(super) fn current_scope(&self) -> ScopeIndex {
        self.scopes.last().expect("a function's scope is open").index
    }

    /// The innermost of this function's scopes that has slots.
    pub(super) fn scope_register(&self) -> Option<Register> {
        self.scopes.iter().rev().find_map(|scope| scope.register)
    }

    /// Lowers code in the scope that the node at `span` opens.
    pub(super) fn in_scope(&mut self, span: Span, kind: ScopeKind, lower: impl FnOnce(&mut Self)) {
        let index = self.tree.scope_at(span, kind).expect("the resolver opens the same scopes");
        self.scoped(|this| {
            this.open_scope(index, Site::at(span), |_| None);
            lower(this);
            this.scopes.pop();
        });
    }

    /// Lowers what a `for...in` or `for...of` runs over, where the loop's variables are in their dead zone.
    pub(super) fn in_dead_scope(&mut self, span: Span, lower: impl FnOnce(&mut Self)) {
        let index = self.tree.scope_at(span, ScopeKind::Loop).expect("each loop has a scope");
        let count = self.tree.scope(index).bindings.len();
        // Every access throws before it gets to the register.
        let variables = vec![Some(self.code.next_register()); count];
        self.scopes.push(OpenScope { index, register: None, variables, initialized: vec![false; count] });
        lower(self);
        self.scopes.pop();
    }

    /// `given` names the register in which the call has put a variable's value.
    pub(super) fn open_scope(
        &mut self,
        index: ScopeIndex,
        site: Site,
        given: impl Fn(&str) -> Option<Register>,
    ) {
        let scope = self.tree.scope(index);
        let (parent, slots) = (self.scope_register(), scope.slot_count + u32::from(scope.hosts_eval));
        let register = (slots > 0 || scope.kind == ScopeKind::Module).then(|| self.code.allocate());
        match register {
            Some(to) if scope.kind == ScopeKind::Module => {
                self.code.emit(Op::ModuleScope { to, slots }, site)
            }
            Some(to) => self.code.emit(Op::NewScope { to, index, parent, slots }, site),
            None => {}
        }
        let mut variables = Vec::with_capacity(scope.bindings.len());
        for binding in &scope.bindings {
            let in_register = binding.slot.is_none() && scope.kind != ScopeKind::Global;
            let register = in_register.then(|| given(&binding.name).unwrap_or_else(|| self.code.allocate()));
            // A jump to a case may skip the declaration.
            if let Some(to) =
                register.filter(|_| scope.kind == ScopeKind::Switch && binding.kind.has_dead_zone())
            {
                self.code.constant(to, Value::Absent, site);
            }
            variables.push(register);
        }
        self.scopes.push(OpenScope { index, register, initialized: vec![false; variables.len()], variables });
        if scope.hosts_eval {
            self.prepare_for_eval(index, site);
        }
    }

    /// How an instruction names a scope that has slots.
    pub(super) fn scope_operand(&self, index: ScopeIndex) -> Scope {
        let own = self.scopes.iter().rfind(|open| open.index == index).and_then(|open| open.register);
        match (own, self.tree.scope(index).borrowed_from) {
            (Some(register), _) => Scope::Own(register),
            (None, Some((script, index))) => Scope::Borrowed(script, index),
            (None, None) => Scope::Outer(index),
        }
    }

    /// At a `case`, no declaration of the `switch` has surely run.
    pub(super) fn forget_initializations(&mut self) {
        if let Some(scope) = self.scopes.last_mut() {
            scope.initialized.fill(false);
        }
    }

    pub(super) fn mark_initialized(&mut self, variable: Variable<'a>) {
        let Some(((index, position), _)) = variable.declared else { return };
        if let Some(scope) = self.scopes.iter_mut().rfind(|scope| scope.index == index) {
            scope.initialized[position] = true;
            let tree_scope = self.tree.scope(index);
            if tree_scope.kind != ScopeKind::Switch && tree_scope.bindings[position].slot.is_some() {
                self.shared.clock += 1;
                self.shared.initialized_at.entry((index, position)).or_insert(self.shared.clock);
            }
        }
    }

    /// What `name` means here, apart from `with`.
    pub(super) fn variable(&self, name: &'a str) -> Variable<'a> {
        self.variable_from(self.current_scope(), name)
    }

    pub(super) fn variable_from(&self, from: ScopeIndex, name: &'a str) -> Variable<'a> {
        let Some((index, binding)) = self.tree.lookup(from, name) else {
            return Variable {
                name,
                storage: Storage::Global,
                declared: None,
                state: Initialization::Initialized,
            };
        };
        let scope = self.tree.scope(index);
        let position = scope.position(name).expect("the lookup found it there");
        let open = self.scopes.iter().rfind(|open| open.index == index);
        let register = open.and_then(|open| open.variables[position]);
        let storage = register.map(Storage::Register).unwrap_or_else(|| {
            let slot = binding.slot.expect("a variable has a register or a slot");
            match binding.kind {
                BindingKind::Import if scope.borrowed_from.is_some() => Storage::BorrowedImport,
                BindingKind::Import => Storage::Import { import: self.shared.links.import_named(name), slot },
                _ => Storage::Slot(self.scope_operand(index), slot),
            }
        });
        let has_dead_zone = match binding.kind {
            BindingKind::Parameter | BindingKind::CatchParameter => true,
            BindingKind::Implicit => name == implicit::THIS && self.this_starts_absent(index),
            kind => kind.has_dead_zone(),
        };
        let state = match open {
            _ if !has_dead_zone => Initialization::Initialized,
            Some(open) if open.initialized[position] => Initialization::Initialized,
            Some(_) if register.is_some() && scope.kind != ScopeKind::Switch && name != implicit::THIS => {
                Initialization::Dead
            }
            None if self.is_initialized_before_closure((index, position)) => Initialization::Initialized,
            _ => Initialization::Unsure,
        };
        Variable { name, storage, declared: Some(((index, position), binding.kind)), state }
    }

    fn this_starts_absent(&self, scope: ScopeIndex) -> bool {
        self.tree.function(self.tree.scope(scope).function).is_derived
    }

    /// Whether an outer function initializes its variable before it makes the closure that this code is in.
    fn is_initialized_before_closure(&self, variable: VariableId) -> bool {
        let owner = self.tree.scope(variable.0).function;
        let functions = self.tree.chain(self.current_scope()).map(|index| self.tree.scope(index).function);
        let closure = functions.take_while(|&function| function != owner).last();
        let created = closure.and_then(|closure| self.shared.created_at[closure.0 as usize]);
        self.shared.initialized_at.get(&variable).zip(created).is_some_and(|(&at, created)| at < created)
    }

    /// The scopes between here and the declaration of a variable in which an object may stand in for it,
    /// innermost first: those of `with`, and those to which `eval` may add variables.
    pub(super) fn objects_around(
        &self,
        variable: Variable<'a>,
    ) -> impl Iterator<Item = ScopeIndex> + use<'a> {
        let (tree, home) = (self.tree, variable.declared.map(|((scope, _), _)| scope));
        tree.chain(self.current_scope())
            .take_while(move |&index| Some(index) != home)
            .filter(|&index| tree.scope(index).kind == ScopeKind::With || tree.scope(index).hosts_eval)
    }

    /// Whether an `on...` attribute looks for the variable on its element first.
    pub(super) fn is_in_handler_scope(&self, variable: Variable<'a>) -> bool {
        variable.declared.is_none() && self.tree.function(self.index).kind == FunctionKind::Handler
    }

    /// The variable that `name` means, unless an object may stand in for it.
    pub(super) fn static_variable(&self, name: &'a str) -> Option<Variable<'a>> {
        let variable = self.variable(name);
        (self.objects_around(variable).next().is_none() && !self.is_in_handler_scope(variable))
            .then_some(variable)
    }

    /// Gives the register that holds the variable's value: its own, or else `scratch`.
    pub(super) fn read(&mut self, variable: Variable<'a>, scratch: Register, site: Site) -> Register {
        let mut value = scratch;
        match variable.storage {
            Storage::Register(_) if variable.state == Initialization::Dead => {
                self.code.constant(scratch, Value::Absent, site)
            }
            Storage::Register(register) => value = register,
            Storage::Slot(scope, slot) => self.code.emit(Op::GetSlot { to: scratch, scope, slot }, site),
            Storage::Import { import, slot } => {
                self.code.emit(Op::GetImport { to: scratch, import, slot }, site)
            }
            Storage::BorrowedImport => {
                self.code.constant(scratch, "an import, in evaluated text", site);
                self.emit_intrinsic(scratch, "opaque", &[scratch], site);
            }
            Storage::Global => {
                let key = self.key(variable.name);
                self.code.emit(Op::GetGlobal { to: scratch, key, optional: false }, site);
            }
        }
        if variable.state != Initialization::Initialized {
            let name = self.string(variable.name);
            self.code.emit(Op::CheckInitialized { value, name }, site);
        }
        value
    }

    /// Gives a variable a value, whatever its kind and state.
    pub(super) fn overwrite(&mut self, variable: Variable<'a>, from: Register, site: Site) {
        match variable.storage {
            Storage::Register(to) => self.code.copy(to, from, site),
            Storage::Slot(scope, slot) => self.code.emit(Op::SetSlot { scope, slot, from }, site),
            Storage::Import { .. } | Storage::BorrowedImport => {
                self.reject_at(site.whole.start, "an import is declared again")
            }
            Storage::Global => {
                let key = self.key(variable.name);
                self.code.emit(Op::InitializeGlobal { key, from }, site);
            }
        }
    }

    pub(super) fn initialize(&mut self, variable: Variable<'a>, from: Register, site: Site) {
        self.overwrite(variable, from, site);
        self.mark_initialized(variable);
    }

    /// Assigns to a variable, as `=` does.
    pub(super) fn write(&mut self, variable: Variable<'a>, from: Register, site: Site) {
        if variable.state != Initialization::Initialized && variable.kind() != Some(BindingKind::Import) {
            self.scoped(|this| {
                let scratch = this.code.allocate();
                this.read(variable, scratch, site);
            });
        }
        match variable.kind() {
            None => {
                let key = self.key(variable.name);
                self.code.emit(Op::SetGlobal { key, from }, site);
            }
            Some(BindingKind::OwnName) if !self.strict => {}
            Some(BindingKind::Const | BindingKind::Import | BindingKind::OwnName) => {
                self.code.fail("TypeError", "Assignment to constant variable.", site);
            }
            Some(_) => {
                self.overwrite(variable, from, site);
                self.update_argument(variable, from, site);
            }
        }
    }

    /// Reads `this`, `new.target` or the method that `super` starts from, into a new register if need be.
    pub(super) fn implicit(&mut self, name: &'static str, site: Site) -> Register {
        self.implicit_register(name).unwrap_or_else(|| {
            let scratch = self.code.allocate();
            self.implicit_in(name, scratch, site)
        })
    }

    /// The frame's register for an implicit variable, if that holds it for sure.
    pub(super) fn implicit_register(&self, name: &'static str) -> Option<Register> {
        match (self.tree.function(self.index).kind, name) {
            (FunctionKind::Arrow | FunctionKind::TopLevel, _) => None,
            (_, implicit::THIS) if self.is_derived => self.variable(name).readable_register(),
            _ => frame_register(name),
        }
    }

    pub(super) fn implicit_in(&mut self, name: &'static str, scratch: Register, site: Site) -> Register {
        if let Some(register) = self.implicit_register(name) {
            return register;
        }
        let variable = self.variable(name);
        if variable.declared.is_some() {
            return self.read(variable, scratch, site);
        }
        let is_in_module =
            self.tree.chain(self.current_scope()).any(|it| self.tree.scope(it).kind == ScopeKind::Module);
        if name == implicit::THIS && !is_in_module {
            self.global_object(scratch, site);
        } else {
            self.code.constant(scratch, Value::UNDEFINED, site);
        }
        scratch
    }

    pub(super) fn global_object(&mut self, to: Register, site: Site) {
        self.emit_intrinsic(to, "global", &[], site);
    }
}

/// The register in which a call puts the implicit variable of this name.
pub(super) fn frame_register(name: &str) -> Option<Register> {
    match name {
        implicit::THIS => Some(Register::THIS),
        implicit::NEW_TARGET => Some(Register::NEW_TARGET),
        implicit::SUPER => Some(Register::CALLEE),
        _ => None,
    }
}
