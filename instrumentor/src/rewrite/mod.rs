//! The transformation of a syntax tree.
//!
//! One walk rewrites each node after its children, so it never meets the code that it inserts. This
//! file holds the walk's state and sends each kind of node to the file that deals with it:
//!
//! - [`scopes`]: a reader for each scope that has captured variables
//! - [`closures`] and [`classes`]: the way from each function to its scope's reader
//! - [`functions`] and [`parameters`]: entries, coverage, and the marker that identifies a function
//! - [`suspension`]: leaving the stack at `await` and `yield`
//! - [`catches`]: who catches an error
//! - [`top_level`]: the same for a script as a whole

mod build;
mod catches;
mod classes;
mod closures;
mod eval;
mod functions;
pub(crate) mod names;
mod parameters;
mod scopes;
mod suspension;
mod top_level;

use std::borrow::Cow;
use std::collections::HashSet;

use foreclick_model::{FunctionIndex, Role, ScopeIndex, Script, ScriptId, ScriptKind};
use foreclick_syntax::{ScopeKind, ScopeTree, offset};
use swc_common::util::take::Take;
use swc_common::{Span, Spanned};
use swc_ecma_ast::*;
use swc_ecma_visit::{VisitMut, VisitMutWith};

pub(crate) use self::build::call_hook;
use self::functions::TextRanges;
pub use self::names::original_message;
use crate::{BranchSite, Exits};

/// The script that is being instrumented.
pub(crate) struct Subject<'a> {
    pub id: ScriptId,
    pub text: &'a str,
    pub kind: ScriptKind,
    pub role: Role,
    pub exits: Exits,
    pub inline: bool,
    /// Knows the roles of single functions.
    pub recorded: Option<&'a Script>,
}

impl<'a> Subject<'a> {
    pub fn of(script: &'a Script, exits: Exits) -> Self {
        let Script { id, ref text, kind, role, .. } = *script;
        Self { id, text, kind, role, exits, inline: script.is_inline(), recorded: Some(script) }
    }

    pub fn is_app(&self, tree: &ScopeTree, index: FunctionIndex) -> bool {
        let function = tree.function(index);
        let recorded = self.recorded.filter(|_| index != FunctionIndex::TOP_LEVEL);
        recorded.map_or(self.role, |script| script.role_of(function.start..function.end)) == Role::App
    }

    /// The text before `end`, as the engine would get it: the HTML parser drops the CR of a CRLF.
    pub fn text_in_browser(&self, end: usize) -> Cow<'_, str> {
        let text = &self.text[..end];
        if self.inline { text.replace("\r\n", "\n").into() } else { text.into() }
    }
}

/// Instruments `program`. Returns how many coverage counters it uses, and the branches among them.
pub(crate) fn rewrite(program: &mut Program, tree: &ScopeTree, subject: &Subject) -> (u32, Vec<BranchSite>) {
    let mut rewriter = Rewriter {
        subject,
        tree,
        nearest_with_slots: scopes::nearest_with_slots(tree),
        ranges: TextRanges::new(subject),
        scope: ScopeIndex::TOP_LEVEL,
        unplaced: Vec::new(),
        homes: Vec::new(),
        answering: HashSet::new(),
        frame: Frame::default(),
        in_with: false,
        before_link: false,
        counters: if subject.role == Role::App { tree.functions().len() as u32 } else { 0 },
        branches: Vec::new(),
        temporaries: 0,
    };
    match program {
        Program::Module(module) => rewriter.module(module),
        Program::Script(script) if subject.kind == ScriptKind::Handler => rewriter.handler(script),
        Program::Script(script) => rewriter.classic_script(script),
    }
    (rewriter.counters, rewriter.branches)
}

struct Rewriter<'a> {
    subject: &'a Subject<'a>,
    tree: &'a ScopeTree,
    nearest_with_slots: Vec<Option<ScopeIndex>>,
    ranges: TextRanges,
    scope: ScopeIndex,
    /// The scopes around this point, outermost first, whose handles are not declared yet.
    unplaced: Vec<ScopeIndex>,
    /// The methods around this point for which [`names::home`] is declared.
    homes: Vec<FunctionIndex>,
    /// The functions so far that can be asked for their scope.
    answering: HashSet<FunctionIndex>,
    frame: Frame,
    /// Whether a `with` statement is around this point, so that any name may be looked up in a proxy.
    in_with: bool,
    /// Whether a module that imports this one in a cycle can run this code before the top level.
    before_link: bool,
    counters: u32,
    branches: Vec<BranchSite>,
    temporaries: usize,
}

/// What the walk knows of the function that it is in.
#[derive(Default)]
struct Frame {
    /// Whether [`names::FRAME`] is declared.
    can_suspend: bool,
    /// Whether `return` awaits its value, as in an async generator.
    return_awaits: bool,
    /// How many `await` and `yield` expressions there were so far.
    suspensions: usize,
    counts_branches: bool,
    has_branches: bool,
    /// Inserted variables that the function must declare.
    hoisted: Vec<String>,
}

impl Rewriter<'_> {
    fn is_app(&self, index: FunctionIndex) -> bool {
        self.subject.is_app(self.tree, index)
    }

    fn script_id(&self) -> Expr {
        build::number(self.subject.id.0)
    }

    fn function_at(&self, span: Span) -> FunctionIndex {
        self.tree.function_at(span).expect("the scope tree has every function")
    }

    fn scope_at(&self, span: Span, kind: ScopeKind) -> ScopeIndex {
        self.tree.scope_at(span, kind).expect("the scope tree has every scope")
    }

    fn temporary(&mut self) -> String {
        self.temporaries += 1;
        names::temporary(self.temporaries)
    }

    /// The expression that notes that a new branch has run, if branches are counted here. `code` is the author's.
    fn count_branch(&mut self, code: Option<Span>) -> Option<Expr> {
        self.frame.counts_branches.then(|| {
            let (code, counter) = (code.filter(|it| !it.is_dummy()), self.counters);
            self.branches.extend(code.map(|it| BranchSite {
                counter,
                start: offset(it.lo),
                end: offset(it.hi),
            }));
            self.frame.has_branches = true;
            self.counters += 1;
            let counter = build::element(build::variable(names::RAN), build::number(self.counters - 1));
            build::assign(counter, build::number(1))
        })
    }

    fn branch(&mut self, statement: &mut Stmt) {
        let code = statement.as_block().map_or(Some(statement.span()), |block| span_of_all(&block.stmts));
        statement.visit_mut_with(self);
        prepend(statement, self.count_branch(code).map(build::statement));
    }

    /// A statement that evaluates `expression` and has no other effect.
    fn effect(&self, expression: Expr) -> Stmt {
        let has_completion_value = self.subject.kind == ScriptKind::Classic
            && self.tree.scope(self.scope).function == FunctionIndex::TOP_LEVEL;
        if has_completion_value { build::silently(expression) } else { build::statement(expression) }
    }
}

fn span_of_all(statements: &[Stmt]) -> Option<Span> {
    Some(statements.first()?.span().with_hi(statements.last()?.span().hi))
}

/// Makes `first` run before `statement`, and outside its scope.
fn prepend(statement: &mut Stmt, first: impl IntoIterator<Item = Stmt>) {
    let mut first: Vec<Stmt> = first.into_iter().collect();
    if !first.is_empty() {
        first.push(statement.take());
        *statement = build::block(first).into();
    }
}

impl VisitMut for Rewriter<'_> {
    fn visit_mut_expr(&mut self, expression: &mut Expr) {
        match expression {
            Expr::Fn(_) | Expr::Arrow(_) | Expr::Class(_) => self.closure(expression, None),
            Expr::Object(_) => self.object_literal(expression),
            Expr::Await(_) | Expr::Yield(_) => self.suspension(expression),
            Expr::Call(call) => {
                call.visit_mut_children_with(self);
                if self.subject.role == Role::App {
                    eval::offer_code(call);
                }
            }
            _ => expression.visit_mut_children_with(self),
        }
    }

    fn visit_mut_stmt(&mut self, labelled: &mut Stmt) {
        let statement = build::unlabelled(labelled);
        let mut suspends_in_head = false;
        match statement {
            Stmt::For(_) | Stmt::ForIn(_) => self.for_loop(statement),
            Stmt::ForOf(_) => {
                self.for_loop(statement);
                suspends_in_head = statement.as_mut_for_of().is_some_and(suspension::for_await);
            }
            Stmt::Switch(_) => self.switch(statement),
            Stmt::With(_) => self.with(statement),
            _ => statement.visit_mut_children_with(self),
        }
        if suspends_in_head {
            *labelled = build::try_finally(vec![labelled.take()], suspension::resume());
        }
    }

    fn visit_mut_stmts(&mut self, statements: &mut Vec<Stmt>) {
        statements.visit_mut_children_with(self);
        if statements.iter().any(suspension::is_await_using) {
            *statements = statements.drain(..).flat_map(|it| self.await_using(it)).collect();
        }
    }

    fn visit_mut_block_stmt(&mut self, block: &mut BlockStmt) {
        self.block(self.scope_at(block.span, ScopeKind::Block), &mut block.stmts);
    }

    fn visit_mut_catch_clause(&mut self, clause: &mut CatchClause) {
        self.catch(clause);
    }

    fn visit_mut_try_stmt(&mut self, statement: &mut TryStmt) {
        statement.visit_mut_children_with(self);
        self.resume_in_handlers(statement);
    }

    fn visit_mut_return_stmt(&mut self, statement: &mut ReturnStmt) {
        statement.visit_mut_children_with(self);
        if let Some(value) = statement.arg.as_deref_mut().filter(|_| self.frame.return_awaits) {
            suspension::suspend_after(value);
        }
    }

    fn visit_mut_if_stmt(&mut self, statement: &mut IfStmt) {
        statement.test.visit_mut_with(self);
        self.branch(&mut statement.cons);
        match statement.alt.as_deref_mut() {
            Some(chained @ Stmt::If(_)) => chained.visit_mut_with(self),
            Some(alternative) => self.branch(alternative),
            None => {}
        }
    }

    fn visit_mut_cond_expr(&mut self, choice: &mut CondExpr) {
        let (first, second) = (choice.cons.span(), choice.alt.span());
        choice.visit_mut_children_with(self);
        for (arm, code) in [(&mut *choice.cons, first), (&mut *choice.alt, second)] {
            if let Some(count) = (!arm.is_cond()).then(|| self.count_branch(Some(code))).flatten() {
                *arm = build::sequence([count, arm.take()]);
            }
        }
    }

    fn visit_mut_decl(&mut self, declaration: &mut Decl) {
        match declaration {
            Decl::Fn(function) => self.function(&mut function.function),
            Decl::Class(class) => {
                *declaration = self.class_declaration(class.ident.take(), class.class.take())
            }
            _ => declaration.visit_mut_children_with(self),
        }
    }

    // The places at which an anonymous function takes the name of a variable.

    fn visit_mut_var_declarator(&mut self, declarator: &mut VarDeclarator) {
        declarator.name.visit_mut_with(self);
        if let Some(value) = &mut declarator.init {
            self.assigned(declarator.name.as_ident(), value);
        }
    }

    fn visit_mut_assign_expr(&mut self, assignment: &mut AssignExpr) {
        assignment.left.visit_mut_with(self);
        let gives_name = assignment.op == AssignOp::Assign || assignment.op.may_short_circuit();
        let variable = assignment.left.as_simple().and_then(SimpleAssignTarget::as_ident);
        self.assigned(variable.filter(|_| gives_name), &mut assignment.right);
    }

    fn visit_mut_assign_pat(&mut self, default: &mut AssignPat) {
        default.left.visit_mut_with(self);
        self.assigned(default.left.as_ident(), &mut default.right);
    }

    fn visit_mut_assign_pat_prop(&mut self, default: &mut AssignPatProp) {
        if let Some(value) = &mut default.value {
            self.assigned(Some(&default.key), value);
        }
    }
}
