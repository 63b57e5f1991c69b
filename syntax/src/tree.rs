//! The functions, scopes and variables of one script.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::OnceLock;

use foreclick_model::{FunctionIndex, FunctionSite, ScopeIndex, ScriptId, ScriptKind};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use swc_common::Span;

/// The names of variables that no declaration makes. None of them is an identifier that code can declare.
pub mod implicit {
    /// The receiver of a function that is no arrow.
    pub const THIS: &str = "this";
    pub const NEW_TARGET: &str = "new.target";
    /// The method or constructor itself, from which `super` starts.
    pub const SUPER: &str = "super";
    /// The object of a `with` statement.
    pub const WITH: &str = "with";
    /// A module's default export that has no name.
    pub const DEFAULT: &str = "default";
}

/// One that has been deserialised knows nothing of the nodes of the syntax tree, so nothing can be found by its span.
/// Nor does it know the functions' outer variables.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct ScopeTree {
    pub(crate) functions: Vec<Function>,
    pub(crate) scopes: Vec<Scope>,
    #[serde(skip)]
    pub(crate) function_by_span: FxHashMap<Span, FunctionIndex>,
    #[serde(skip)]
    pub(crate) scope_by_span: FxHashMap<(Span, ScopeKind), ScopeIndex>,
    pub(crate) hoisted_from_blocks: FxHashSet<FunctionIndex>,
    pub(crate) free_names: BTreeSet<Box<str>>,
    pub(crate) released: Vec<Box<str>>,
    /// Each use of a variable of another function: the function that uses it, its scope, and its position there.
    #[serde(skip)]
    pub(crate) captures: Vec<(FunctionIndex, ScopeIndex, u32)>,
    #[serde(skip)]
    dynamic_ranges: OnceLock<Vec<Range<u32>>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum FunctionKind {
    /// The top level of a script or a module.
    TopLevel,
    /// The text of an `on...` attribute, with the parameter `event`.
    Handler,
    /// The function that Node.js puts around a CommonJS module.
    CommonJs,
    /// A `function` declaration or expression.
    Ordinary,
    Arrow,
    /// A method, getter or setter.
    Method,
    /// A class, whose code is its constructor's.
    Class,
    /// A field's initializer or a static block. It has a `this` of its own, and no closure that code can see.
    Initializer,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Function {
    pub kind: FunctionKind,
    /// Byte offsets in the text.
    pub start: u32,
    pub end: u32,
    /// Its own name, or that of the variable or property that it is assigned to.
    pub name: Option<String>,
    /// The scope of its parameters.
    pub scope: ScopeIndex,
    pub strict: bool,
    /// True if its own code calls `eval` by that name.
    pub calls_eval: bool,
    /// True for a class that extends another.
    pub is_derived: bool,
}

/// Each kind names the node whose span [`ScopeTree::scope_at`] takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum ScopeKind {
    /// The top level of a classic script. Its variables belong to the realm, so it has no slots.
    Global,
    /// The top level of a module. Every variable has a slot, imports included.
    Module,
    /// The top level of the text of an `eval`. Copies of the caller's scopes are around it.
    Eval,
    /// Parameters and, unless there is a `Body` scope, the variables of the body. See [`Function::scope`].
    Function,
    /// The `FunctionBody` of a function whose parameters hold expressions, which must not see its variables.
    Body,
    /// A `BlockStmt`, other than that of a static block.
    Block,
    /// A `ForStmt`, `ForInStmt` or `ForOfStmt`: the variables of its head, fresh in each iteration.
    Loop,
    /// A `SwitchStmt`: its cases, without the discriminant.
    Switch,
    /// A `CatchClause`: its parameter. The clause's block is a scope inside this one.
    Catch,
    /// A `Class`: its inner name. It surrounds the `extends` clause and all members.
    Class,
    /// A `WithStmt`: its body, with the one variable [`implicit::WITH`].
    With,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Scope {
    pub kind: ScopeKind,
    pub parent: Option<ScopeIndex>,
    /// The function whose frame runs this scope's code.
    pub function: FunctionIndex,
    pub bindings: Vec<Binding>,
    /// How many of the bindings have a slot.
    pub slot_count: u32,
    /// Byte offsets of the node that opens it.
    pub range: std::ops::Range<u32>,
    /// Whether an `eval` in sloppy code may add variables to it.
    pub hosts_eval: bool,
    /// The private names that a class declares, without `#`.
    pub private_names: Vec<Box<str>>,
    /// In the text of an `eval`, the caller's scope of which this is a copy.
    pub borrowed_from: Option<(ScriptId, ScopeIndex)>,
    /// Whether it holds only parameters, with a [`ScopeKind::Body`] inside.
    pub(crate) has_body: bool,
    pub(crate) by_name: FxHashMap<Box<str>, usize>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Binding {
    pub name: Box<str>,
    pub kind: BindingKind,
    /// Its place among the scope's captured variables, or `None` if no inner function uses it.
    pub slot: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum BindingKind {
    Var,
    /// A function declaration.
    Function,
    Parameter,
    /// A `let` variable or a class declaration.
    Let,
    /// A `const` variable or the inner name of a class.
    Const,
    CatchParameter,
    Import,
    /// The name of a function expression, inside that function.
    OwnName,
    /// `arguments`, where it is used and not declared.
    Arguments,
    /// One of [`implicit`], where it is used.
    Implicit,
}

impl BindingKind {
    /// Whether reading it before its declaration has run throws.
    pub fn has_dead_zone(self) -> bool {
        matches!(self, Self::Let | Self::Const | Self::Import)
    }
}

impl Scope {
    /// The position of `name` in [`Self::bindings`].
    pub fn position(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    pub fn binding(&self, name: &str) -> Option<&Binding> {
        self.position(name).map(|position| &self.bindings[position])
    }

    /// The captured variables, in the order of their slots.
    pub fn slots(&self) -> impl Iterator<Item = &Binding> {
        self.bindings.iter().filter(|binding| binding.slot.is_some())
    }
}

impl ScopeTree {
    pub fn function(&self, index: FunctionIndex) -> &Function {
        &self.functions[index.0 as usize]
    }

    pub fn scope(&self, index: ScopeIndex) -> &Scope {
        &self.scopes[index.0 as usize]
    }

    /// All functions, in the order of their numbers.
    pub fn functions(&self) -> &[Function] {
        &self.functions
    }

    /// All scopes, in the order of their numbers.
    pub fn scopes(&self) -> &[Scope] {
        &self.scopes
    }

    /// The function whose node has this span: a `Function`, `ArrowExpr`, `Class`, `StaticBlock`, or a
    /// `ClassProp` or `PrivateProp` that has a value.
    pub fn function_at(&self, span: Span) -> Option<FunctionIndex> {
        self.function_by_span.get(&span).copied()
    }

    /// The scope of this kind that the node with this span opens.
    pub fn scope_at(&self, span: Span, kind: ScopeKind) -> Option<ScopeIndex> {
        self.scope_by_span.get(&(span, kind)).copied()
    }

    /// `from` and the scopes around it, innermost first.
    pub fn chain(&self, from: ScopeIndex) -> impl Iterator<Item = ScopeIndex> {
        std::iter::successors(Some(from), |&index| self.scope(index).parent)
    }

    /// The innermost scope at or around `from` that has slots.
    pub fn nearest_with_slots(&self, from: ScopeIndex) -> Option<ScopeIndex> {
        self.chain(from).find(|&index| self.scope(index).slot_count > 0)
    }

    /// The variable that `name` means in `from`, or `None` if it is global. It ignores `with`.
    pub fn lookup(&self, from: ScopeIndex, name: &str) -> Option<(ScopeIndex, &Binding)> {
        self.chain(from)
            .filter(|&index| self.scope(index).kind != ScopeKind::Global)
            .find_map(|index| Some((index, self.scope(index).binding(name)?)))
    }

    /// The scope that gets a `var` in `from`, or `None` if that is global.
    pub fn variable_scope(&self, from: ScopeIndex) -> Option<ScopeIndex> {
        self.chain(from).find(|&index| match self.scope(index) {
            Scope { kind: ScopeKind::Eval, function, .. } => self.function(*function).strict,
            scope => matches!(scope.kind, ScopeKind::Module | ScopeKind::Function | ScopeKind::Body),
        })
    }

    /// The function that gives the code in `from` its `this`, or else the outermost top level.
    pub fn receiver_function(&self, from: ScopeIndex) -> &Function {
        let has_receiver =
            |function: &&Function| !matches!(function.kind, FunctionKind::Arrow | FunctionKind::TopLevel);
        let functions = || self.chain(from).map(|index| self.function(self.scope(index).function));
        functions().find(has_receiver).or_else(|| functions().last()).expect("a chain holds its start")
    }

    /// The `var` variables and functions that the sloppy text of an `eval` declares in its caller.
    pub fn released_variables(&self) -> impl Iterator<Item = &str> {
        self.released.iter().map(AsRef::as_ref)
    }

    /// Whether a name at this offset may mean a variable that `eval` or `with` brings in.
    pub fn has_dynamic_names(&self, offset: u32) -> bool {
        let ranges = self.dynamic_ranges.get_or_init(|| {
            let of_eval = self.functions.iter().filter(|it| it.calls_eval).map(|it| it.start..it.end);
            let of_with =
                self.scopes.iter().filter(|it| it.kind == ScopeKind::With).map(|it| it.range.clone());
            of_eval.chain(of_with).collect()
        });
        ranges.iter().any(|range| range.contains(&offset))
    }

    /// Whether a function that is declared in a block also sets a `var` of its name, as in sloppy code.
    pub fn is_hoisted_from_block(&self, function: FunctionIndex) -> bool {
        self.hoisted_from_blocks.contains(&function)
    }

    /// The names that the script looks up in the realm.
    pub fn free_names(&self) -> impl Iterator<Item = &str> {
        self.free_names.iter().map(AsRef::as_ref)
    }

    /// For each function, the scopes and slots of the outer variables that it or a function inside it names.
    pub fn outer_variables(&self) -> Vec<BTreeSet<(ScopeIndex, u32)>> {
        let mut variables = vec![BTreeSet::new(); self.functions.len()];
        for &(mut user, index, position) in &self.captures {
            let scope = self.scope(index);
            let Some(slot) = scope.bindings[position as usize].slot else { continue };
            while user != scope.function && variables[user.0 as usize].insert((index, slot)) {
                let Some(around) = self.scope(self.function(user).scope).parent else { break };
                user = self.scope(around).function;
            }
        }
        variables
    }

    /// The functions that the author wrote.
    pub fn sites(&self) -> Vec<FunctionSite> {
        let written = |function: &Function| {
            !matches!(
                function.kind,
                FunctionKind::TopLevel
                    | FunctionKind::Handler
                    | FunctionKind::CommonJs
                    | FunctionKind::Initializer
            )
        };
        (0..)
            .zip(&self.functions)
            .filter(|(_, function)| written(function))
            .map(|(index, function)| FunctionSite {
                index: FunctionIndex(index),
                start: function.start,
                end: function.end,
                name: function.name.clone(),
            })
            .collect()
    }
}

impl FunctionKind {
    /// That of a script's outermost code.
    pub fn of_script(kind: ScriptKind) -> Self {
        match kind {
            ScriptKind::Classic | ScriptKind::Module => Self::TopLevel,
            ScriptKind::Handler => Self::Handler,
            ScriptKind::CommonJs => Self::CommonJs,
        }
    }

    /// The parameters that the host gives a script which is a function's body.
    pub fn unwritten_parameters(self) -> &'static [&'static str] {
        match self {
            Self::Handler => &["event"],
            Self::CommonJs => &["exports", "require", "module", "__filename", "__dirname"],
            _ => &[],
        }
    }
}
