//! Builds the scope tree in two passes: a walk declares, and then every use is matched to its variable.

mod eval;
mod walk;

use std::ops::Range;

use foreclick_model::{FunctionIndex, ScopeIndex, ScriptKind};
use rustc_hash::{FxHashMap, FxHashSet};
use swc_common::Span;
use swc_ecma_ast::{Expr, Lit, Program, Stmt};
use swc_ecma_visit::VisitWith;

use crate::{
    Binding, BindingKind, Caller, Function, FunctionKind, ParseError, Scope, ScopeKind, ScopeTree, implicit,
    offset,
};

pub(crate) fn resolve(program: &Program, kind: ScriptKind, length: u32) -> Result<ScopeTree, ParseError> {
    let function_kind = FunctionKind::of_script(kind);
    let scope_kind = match kind {
        ScriptKind::Classic => ScopeKind::Global,
        ScriptKind::Module => ScopeKind::Module,
        ScriptKind::Handler | ScriptKind::CommonJs => ScopeKind::Function,
    };
    let mut resolver = Resolver::new(program, (function_kind, scope_kind), false, length);
    for name in function_kind.unwritten_parameters() {
        resolver.declare(name, BindingKind::Parameter);
    }
    program.visit_children_with(&mut resolver);
    resolver.finish()
}

pub(crate) fn resolve_eval(
    program: &Program,
    caller: Option<Caller<'_>>,
    length: u32,
) -> Result<ScopeTree, ParseError> {
    let strict = caller.is_some_and(|caller| caller.strict);
    let mut resolver = Resolver::new(program, (FunctionKind::TopLevel, ScopeKind::Eval), strict, length);
    program.visit_children_with(&mut resolver);
    if let Some(caller) = caller {
        resolver.borrow_scopes(caller);
    }
    resolver.finish()
}

pub(crate) fn asks_for_strict(statements: &[Stmt]) -> bool {
    statements
        .iter()
        .map_while(|statement| match &*statement.as_expr()?.expr {
            Expr::Lit(Lit::Str(text)) => text.raw.as_deref(),
            _ => None,
        })
        .any(|raw| matches!(raw, "'use strict'" | "\"use strict\""))
}

struct Resolver {
    tree: ScopeTree,
    scope: ScopeIndex,
    strict: bool,
    /// The name of what the next function is assigned to.
    pending_name: Option<String>,
    uses: Vec<(ScopeIndex, Box<str>)>,
    seen_uses: FxHashSet<(ScopeIndex, Box<str>)>,
    /// Function declarations in blocks of sloppy code.
    block_functions: Vec<(ScopeIndex, Box<str>, Span)>,
    /// The scopes that call `eval`.
    evals: Vec<ScopeIndex>,
}

impl Resolver {
    fn new(
        program: &Program,
        (kind, scope_kind): (FunctionKind, ScopeKind),
        strict: bool,
        length: u32,
    ) -> Self {
        let strict = strict || program.as_script().is_none_or(|script| asks_for_strict(&script.body));
        let mut resolver = Self {
            tree: ScopeTree::default(),
            scope: ScopeIndex::TOP_LEVEL,
            strict,
            pending_name: None,
            uses: Vec::new(),
            seen_uses: FxHashSet::default(),
            block_functions: Vec::new(),
            evals: Vec::new(),
        };
        resolver.tree.functions.push(Function {
            kind,
            start: 0,
            end: length,
            name: None,
            scope: ScopeIndex::TOP_LEVEL,
            strict,
            calls_eval: false,
            is_derived: false,
        });
        resolver.push_scope(scope_kind, None, FunctionIndex::TOP_LEVEL, 0..length);
        resolver
    }

    fn push_scope(
        &mut self,
        kind: ScopeKind,
        parent: Option<ScopeIndex>,
        function: FunctionIndex,
        range: Range<u32>,
    ) {
        self.scope = ScopeIndex(self.tree.scopes.len() as u32);
        self.tree.scopes.push(Scope {
            kind,
            parent,
            function,
            bindings: Vec::new(),
            slot_count: 0,
            range,
            hosts_eval: false,
            private_names: Vec::new(),
            borrowed_from: None,
            has_body: false,
            by_name: FxHashMap::default(),
        });
    }

    fn current_scope(&mut self) -> &mut Scope {
        &mut self.tree.scopes[self.scope.0 as usize]
    }

    fn current_function(&mut self) -> &mut Function {
        let index = self.current_scope().function;
        &mut self.tree.functions[index.0 as usize]
    }

    fn in_scope(&mut self, kind: ScopeKind, span: Span, walk: impl FnOnce(&mut Self)) {
        let outer = self.scope;
        self.push_scope(kind, Some(outer), self.tree.scope(outer).function, offset(span.lo)..offset(span.hi));
        self.tree.scope_by_span.insert((span, kind), self.scope);
        walk(self);
        self.scope = outer;
    }

    fn in_function(&mut self, kind: FunctionKind, span: Span, body: &[Stmt], walk: impl FnOnce(&mut Self)) {
        let (outer, outer_strict) = (self.scope, self.strict);
        let index = FunctionIndex(self.tree.functions.len() as u32);
        self.strict |= asks_for_strict(body);
        self.push_scope(ScopeKind::Function, Some(outer), index, offset(span.lo)..offset(span.hi));
        self.tree.function_by_span.insert(span, index);
        self.tree.functions.push(Function {
            kind,
            start: offset(span.lo),
            end: offset(span.hi),
            name: self.pending_name.take(),
            scope: self.scope,
            strict: self.strict,
            calls_eval: false,
            is_derived: false,
        });
        walk(self);
        (self.scope, self.strict) = (outer, outer_strict);
    }

    fn var_scope(&self, from: ScopeIndex) -> ScopeIndex {
        use ScopeKind::{Body, Eval, Function, Global, Module};
        let holds_vars = |&index: &ScopeIndex| {
            matches!(self.tree.scope(index).kind, Global | Module | Eval | Function | Body)
        };
        self.tree.chain(from).find(holds_vars).unwrap_or(ScopeIndex::TOP_LEVEL)
    }

    fn declare(&mut self, name: &str, kind: BindingKind) {
        let scope = if kind == BindingKind::Var { self.var_scope(self.scope) } else { self.scope };
        self.declare_in(scope, name, kind);
    }

    /// A second declaration of a name is the same variable.
    fn declare_in(&mut self, scope: ScopeIndex, name: &str, kind: BindingKind) -> usize {
        let scope = &mut self.tree.scopes[scope.0 as usize];
        scope.position(name).unwrap_or_else(|| {
            scope.by_name.insert(name.into(), scope.bindings.len());
            scope.bindings.push(Binding { name: name.into(), kind, slot: None });
            scope.bindings.len() - 1
        })
    }

    fn note_use(&mut self, name: &str) {
        if self.seen_uses.insert((self.scope, name.into())) {
            self.uses.push((self.scope, name.into()));
        }
    }

    /// Whether this is the text of an `eval` whose `var` variables are its caller's.
    fn is_sloppy_eval(&self) -> bool {
        self.tree.scopes[0].kind == ScopeKind::Eval && !self.tree.functions[0].strict
    }

    fn finish(mut self) -> Result<ScopeTree, ParseError> {
        for (block, name, span) in std::mem::take(&mut self.block_functions) {
            self.hoist_from_block(block, &name, span);
        }
        if self.is_sloppy_eval() {
            self.release_variables()?;
        }
        for (scope, name) in std::mem::take(&mut self.uses) {
            self.match_use(scope, name);
        }
        // The text that `eval` runs may name any variable around it.
        let mut open: FxHashSet<ScopeIndex> =
            self.evals.iter().flat_map(|&scope| self.tree.chain(scope)).collect();
        if self.tree.scopes[0].kind == ScopeKind::Module {
            open.insert(ScopeIndex::TOP_LEVEL);
        }
        for (index, scope) in (0..).zip(&mut self.tree.scopes).filter(|(_, it)| it.borrowed_from.is_none()) {
            let all = scope.kind != ScopeKind::Global && open.contains(&ScopeIndex(index));
            for binding in scope.bindings.iter_mut().filter(|binding| all || binding.slot.is_some()) {
                binding.slot = Some(scope.slot_count);
                scope.slot_count += 1;
            }
        }
        Ok(self.tree)
    }

    /// ECMAScript B.3.2: the function is also a `var`, unless a `var` of that name would be an error there.
    fn hoist_from_block(&mut self, block: ScopeIndex, name: &str, span: Span) {
        let target = self.var_scope(block);
        let parameters = self.tree.function(self.tree.scope(target).function).scope;
        for index in self.tree.chain(block).skip(1) {
            let clashes = self.tree.scope(index).binding(name).is_some_and(|binding| match binding.kind {
                BindingKind::Let | BindingKind::Const | BindingKind::Parameter => true,
                BindingKind::Function => index != target,
                _ => false,
            });
            if clashes {
                return;
            }
            if index == parameters {
                break;
            }
        }
        if target == ScopeIndex::TOP_LEVEL && self.is_sloppy_eval() && self.clashes_in_caller(name) {
            return;
        }
        let position = self.declare_in(target, name, BindingKind::Var);
        let binding = &mut self.tree.scopes[target.0 as usize].bindings[position];
        if binding.kind == BindingKind::OwnName {
            binding.kind = BindingKind::Var;
        }
        self.tree.hoisted_from_blocks.extend(self.tree.function_at(span));
    }

    fn match_use(&mut self, from: ScopeIndex, name: Box<str>) {
        let user = self.tree.scope(from).function;
        let implicit_kind = match &*name {
            implicit::THIS | implicit::NEW_TARGET | implicit::SUPER => Some(BindingKind::Implicit),
            "arguments" => Some(BindingKind::Arguments),
            _ => None,
        };
        let mut next = Some(from);
        while let Some(index) = next {
            let scope = self.tree.scope(index);
            let (kind, owner, mut found) = (scope.kind, scope.function, scope.position(&name));
            next = scope.parent;
            if kind == ScopeKind::Global {
                break;
            } else if scope.borrowed_from.is_some() {
                // All that the caller has is in slots already.
                return;
            }
            let has_receiver =
                kind == ScopeKind::Function && self.tree.function(owner).kind != FunctionKind::Arrow;
            if let Some(implicit_kind) = implicit_kind.filter(|_| has_receiver) {
                let position = self.declare_in(index, &name, implicit_kind);
                let binding = &mut self.tree.scopes[index.0 as usize].bindings[position];
                if matches!(binding.kind, BindingKind::Var | BindingKind::OwnName) {
                    binding.kind = implicit_kind;
                }
                found = Some(position);
            }
            let passes_with = kind == ScopeKind::With && implicit_kind != Some(BindingKind::Implicit);
            if let Some(position) = found.or(passes_with.then_some(0)).filter(|_| owner != user) {
                // `finish` gives the slots their numbers.
                self.tree.scopes[index.0 as usize].bindings[position].slot = Some(0);
                self.tree.captures.push((user, index, position as u32));
            }
            if found.is_some() {
                return;
            }
        }
        if implicit_kind != Some(BindingKind::Implicit) {
            self.tree.free_names.insert(name);
        }
    }
}
