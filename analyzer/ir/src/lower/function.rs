//! The code that starts and ends a function.

use foreclick_domain::{Key, Str, Value};
use foreclick_model::{FunctionId, FunctionIndex};
use foreclick_syntax::{BindingKind, FunctionKind, ScopeKind, ScopeTree, implicit};
use swc_common::{Span, Spanned};
use swc_ecma_ast::*;
use swc_ecma_visit::VisitWith;

use super::assembler::Assembler;
use super::closure::Naming;
use super::pattern::Mode;
use super::scope::frame_register;
use super::statement::hoisted;
use super::survey::Survey;
use super::{Builder, Shared};
use crate::{Arguments, Code, Declaration, Dialect, Member, Name, Op, Range, Register, Site, tidy};

/// A function that is still to be lowered.
pub(super) struct Job<'a> {
    pub index: FunctionIndex,
    pub source: Source<'a>,
    pub name: Str,
    pub classes: Vec<&'a Class>,
    pub constructs: Option<&'a Class>,
}

#[derive(Clone)]
pub(super) enum Source<'a> {
    Program(&'a Program),
    Function(&'a Function),
    Arrow(&'a ArrowExpr),
    Class(&'a Class),
    /// A field's initializer. With no `key`, it gets the computed one as its argument.
    Field {
        value: &'a Expr,
        key: Option<Key>,
    },
    StaticBlock(&'a BlockStmt),
}

#[derive(Clone, Copy)]
enum Body<'a> {
    Program(&'a Program),
    Statements(Span, &'a [Stmt]),
    Expression(&'a Expr),
    /// That of a class without a constructor.
    Missing,
}

impl<'a> Source<'a> {
    fn parameters_and_body(&self) -> (Vec<&'a Pat>, Body<'a>) {
        let statements = |body: &'a FunctionBody| Body::Statements(body.span, &body.stmts);
        let (parameters, body) = match *self {
            Self::Program(program) => (Vec::new(), Some(Body::Program(program))),
            Self::Function(function) => {
                (function.params.iter().map(|it| &it.pat).collect(), function.body.as_ref().map(statements))
            }
            Self::Arrow(arrow) => match &*arrow.body {
                ArrowFunctionBody::FunctionBody(body) => {
                    (arrow.params.iter().collect(), Some(statements(body)))
                }
                ArrowFunctionBody::Expr(result) => {
                    (arrow.params.iter().collect(), Some(Body::Expression(result)))
                }
            },
            Self::Class(class) => match class.body.iter().find_map(ClassMember::as_constructor) {
                Some(Constructor { params, body, .. }) => (
                    params.iter().filter_map(|it| Some(&it.as_param()?.pat)).collect(),
                    body.as_ref().map(statements),
                ),
                None => (Vec::new(), None),
            },
            Self::Field { value, .. } => (Vec::new(), Some(Body::Expression(value))),
            Self::StaticBlock(block) => (Vec::new(), Some(Body::Statements(block.span, &block.stmts))),
        };
        (parameters, body.unwrap_or(Body::Missing))
    }
}

/// The registers that a call fills.
struct Frame {
    parameters: u32,
    rest: Option<Register>,
    arguments: Option<Register>,
}

pub(super) fn lower<'a>(shared: &mut Shared<'a>, tree: &'a ScopeTree, job: Job<'a>) -> Code {
    let Job { index, source, name, classes, constructs } = job;
    let (function, (parameters, body)) = (tree.function(index), source.parameters_and_body());
    let mut survey = Survey::default();
    parameters.iter().for_each(|parameter| parameter.visit_with(&mut survey));
    match body {
        Body::Program(program) => program.visit_with(&mut survey),
        Body::Statements(_, statements) => statements.visit_with(&mut survey),
        Body::Expression(result) => result.visit_with(&mut survey),
        Body::Missing => {}
    }
    let (is_async, is_generator) = match source {
        Source::Function(function) => (function.is_async, function.is_generator),
        Source::Arrow(arrow) => (arrow.is_async, false),
        Source::Program(program) => (program.is_module() && survey.awaits, false),
        _ => (false, false),
    };
    let is_derived = matches!(source, Source::Class(class) if class.super_class.is_some());
    let (script, dialect) = (shared.id, shared.dialect);
    let strict = function.strict || dialect == Dialect::Model;
    let mut builder = Builder {
        shared,
        tree,
        index,
        strict,
        is_async,
        is_generator,
        is_derived,
        can_suspend: false,
        survey,
        code: Assembler::default(),
        scopes: Vec::new(),
        controls: Vec::new(),
        classes,
        constructs,
        completion: None,
        mapped: None,
    };
    let frame = builder.function(&source, &parameters, body);
    let (instructions, registers) = builder.code.finish();
    let required = parameters.iter().take_while(|parameter| !parameter.is_assign() && !parameter.is_rest());
    let mut code = Code {
        id: FunctionId { script, index },
        kind: function.kind,
        dialect,
        strict,
        is_async,
        is_generator,
        is_derived,
        name,
        length: (required.count() + function.kind.unwritten_parameters().len()) as u32,
        span: foreclick_model::Span { script, start: function.start, end: function.end },
        parameters: frame.parameters,
        rest: frame.rest,
        arguments: frame.arguments,
        registers,
        instructions,
        resume_points: Vec::new(),
    };
    tidy::tidy(&mut code);
    code
}

impl<'a> Builder<'a, '_> {
    fn function(&mut self, source: &Source<'a>, parameters: &[&'a Pat], body: Body<'a>) -> Frame {
        let function = self.tree.function(self.index);
        let edge =
            |start, end| Site { whole: Range { start, end }, focus: Range { start, end }, ..Site::default() };
        let (site, end) =
            (edge(function.start, function.end), edge(function.end.saturating_sub(1), function.end));
        let frame = self.frame(source, parameters, body);
        // An error in the parameters rejects an async function's promise, but a generator throws it at once.
        if self.is_async && !self.is_generator {
            self.start_coroutine(site);
        }
        self.open_function_scope(&frame, parameters, site);
        if let Source::Class(class) = *source
            && !self.is_derived
        {
            self.initialize_instance(class, Register::CALLEE, Register::THIS);
        }
        self.bind_parameters(parameters);
        if let Some(arguments) = frame.arguments {
            self.map_arguments(arguments, parameters);
        }
        match (body, source) {
            (Body::Program(Program::Module(module)), _) => self.module(module, site),
            (Body::Program(Program::Script(script)), _) if function.kind == FunctionKind::TopLevel => {
                self.script(&script.body, site, end);
            }
            (Body::Program(Program::Script(script)), _) => self.body(&script.body, site),
            (Body::Statements(span, statements), _) => {
                if let Some(scope) = self.tree.scope_at(span, ScopeKind::Body) {
                    let arguments = frame.arguments.filter(|_| !self.has_binding(self.index, "arguments"));
                    self.open_scope(scope, site, |_| None);
                    self.hoist(statements.iter().filter_map(hoisted), site);
                    let is_var = |_: &Register| self.variable("arguments").kind() == Some(BindingKind::Var);
                    if let Some(arguments) = arguments.filter(is_var) {
                        self.overwrite(self.variable("arguments"), arguments, site);
                    }
                    self.run_body(statements, site);
                } else {
                    self.body(statements, site);
                }
            }
            (Body::Expression(value), Source::Field { key, .. }) => {
                let name = key.clone().map_or(Name::Computed(Register::FIRST_PARAMETER), Name::Constant);
                let value = self.named_operand(value, Naming::Key(name, Member::Value));
                self.return_value(value, site);
            }
            (Body::Expression(result), _) => self.return_expression(result, result.span()),
            (Body::Missing, _) => {
                if let Some(rest) = frame.rest {
                    let instance = self.code.allocate();
                    self.super_call(instance, site, |_| Arguments::Array(rest));
                    self.mark_initialized(self.variable(implicit::THIS));
                }
            }
        }
        self.return_nothing(end);
        frame
    }

    fn frame(&mut self, source: &Source<'a>, parameters: &[&'a Pat], body: Body<'a>) -> Frame {
        let kind = self.tree.function(self.index).kind;
        let has_rest = parameters.last().is_some_and(|last| last.is_rest());
        let unwritten = kind.unwritten_parameters().len()
            + usize::from(matches!(source, Source::Field { key: None, .. }));
        let count = (parameters.len() + unwritten) as u32 - u32::from(has_rest);
        for _ in 0..Register::FIRST_PARAMETER.0 + count {
            self.code.allocate();
        }
        let passes_all_on = self.is_derived && matches!(body, Body::Missing);
        let rest = (has_rest || passes_all_on).then(|| self.code.allocate());
        let kind_in = |scope| self.tree.scope(scope).binding("arguments").map(|binding| binding.kind);
        let uses_arguments = match (kind_in(self.tree.function(self.index).scope), body) {
            (None, Body::Statements(span, _)) if kind != FunctionKind::Arrow => {
                self.tree.scope_at(span, ScopeKind::Body).and_then(kind_in) == Some(BindingKind::Var)
            }
            (declared, _) => declared == Some(BindingKind::Arguments),
        };
        Frame { parameters: count, rest, arguments: uses_arguments.then(|| self.code.allocate()) }
    }

    /// Opens the scope of the parameters, and initializes the variables that no pattern names.
    fn open_function_scope(&mut self, frame: &Frame, parameters: &[&'a Pat], site: Site) {
        let function = self.tree.function(self.index);
        let scope = self.tree.scope(function.scope);
        let unwritten = function.kind.unwritten_parameters();
        let given = |name: &str| match scope.binding(name)?.kind {
            BindingKind::Parameter if !unwritten.is_empty() => {
                unwritten.iter().position(|it| *it == name).map(parameter_register)
            }
            BindingKind::Parameter => parameters
                .iter()
                .rposition(|parameter| plain_name(parameter) == Some(name))
                .map(parameter_register),
            BindingKind::OwnName => Some(Register::CALLEE),
            BindingKind::Arguments => frame.arguments,
            BindingKind::Implicit => frame_register(name),
            _ => None,
        };
        self.open_scope(function.scope, site, given);
        for binding in &scope.bindings {
            let comes_later = (binding.kind == BindingKind::Parameter && unwritten.is_empty())
                || (self.is_derived && &*binding.name == implicit::THIS);
            if let Some(register) = given(&binding.name).filter(|_| !comes_later) {
                self.initialize(self.variable(&binding.name), register, site);
            }
        }
    }

    fn bind_parameters(&mut self, parameters: &[&'a Pat]) {
        for (position, &parameter) in parameters.iter().enumerate() {
            // Of two parameters with one name, the last counts.
            let name = plain_name(parameter).filter(|_| !self.strict);
            if name.is_none() || parameters[position + 1..].iter().all(|later| plain_name(later) != name) {
                let pattern = parameter.as_rest().map_or(parameter, |rest| &rest.arg);
                self.bind_element(pattern, Mode::Initialize, Range::default(), |_, _, _| {
                    parameter_register(position)
                });
            }
        }
    }

    fn body(&mut self, statements: &'a [Stmt], site: Site) {
        self.hoist(statements.iter().filter_map(hoisted), site);
        self.run_body(statements, site);
    }

    fn run_body(&mut self, statements: &'a [Stmt], site: Site) {
        if self.is_generator {
            self.start_coroutine(site);
        }
        for statement in statements {
            self.statement(statement);
            if self.is_derived && statement.as_expr().is_some_and(|statement| calls_super(&statement.expr)) {
                self.mark_initialized(self.variable(implicit::THIS));
            }
        }
    }

    fn script(&mut self, statements: &'a [Stmt], site: Site, end: Site) {
        let scope = self.tree.scope(self.current_scope());
        for binding in scope.bindings.iter().filter(|_| scope.kind == ScopeKind::Global) {
            let declaration = match binding.kind {
                BindingKind::Let => Declaration::Let,
                BindingKind::Const => Declaration::Const,
                _ => Declaration::Var,
            };
            let site = self.survey.var_declarations.get(&binding.name).map_or(site, |&span| Site::at(span));
            let key = self.key(&binding.name);
            self.code.emit(Op::DeclareGlobal { key, declaration }, site);
        }
        if scope.kind == ScopeKind::Eval && !self.strict {
            self.hoist_into_caller(statements, site);
        } else {
            self.hoist(statements.iter().filter_map(hoisted), site);
        }
        // Nothing before the last expression statement can decide the completion value.
        let (early, late) = statements.split_at(statements.iter().rposition(Stmt::is_expr).unwrap_or(0));
        early.iter().for_each(|statement| self.statement(statement));
        let value = self.code.load(Value::UNDEFINED, site);
        self.completion = Some(value);
        late.iter().for_each(|statement| self.statement(statement));
        self.code.emit(Op::Return { value }, end);
    }

    pub(super) fn has_binding(&self, function: FunctionIndex, name: &str) -> bool {
        self.tree.scope(self.tree.function(function).scope).binding(name).is_some()
    }
}

/// A rest parameter's register comes right after the others.
fn parameter_register(position: usize) -> Register {
    Register(Register::FIRST_PARAMETER.0 + position as u32)
}

/// The name of a parameter that is not taken apart.
fn plain_name(parameter: &Pat) -> Option<&str> {
    match parameter {
        Pat::Ident(name) => Some(&name.sym),
        Pat::Assign(AssignPat { left: target, .. }) | Pat::Rest(RestPat { arg: target, .. }) => {
            plain_name(target)
        }
        _ => None,
    }
}

/// Whether evaluating the expression surely calls `super`.
fn calls_super(expression: &Expr) -> bool {
    match expression {
        Expr::Call(call) => call.callee.is_super_(),
        Expr::Seq(sequence) => sequence.exprs.iter().any(|part| calls_super(part)),
        _ => false,
    }
}
