//! Constructors for inserted syntax.
//!
//! The printer adds no parentheses. Whatever here takes an operand of the author's protects it itself.

use swc_common::{DUMMY_SP, Spanned};
use swc_ecma_ast::*;

use super::names;

pub fn name(name: &str) -> Ident {
    Ident::new_no_ctxt(name.into(), DUMMY_SP)
}

pub fn variable(variable: &str) -> Expr {
    name(variable).into()
}

pub fn binding(variable: &str) -> Pat {
    name(variable).into()
}

pub fn this() -> Expr {
    ThisExpr { span: DUMMY_SP }.into()
}

pub fn number(value: u32) -> Expr {
    Lit::Num(Number { span: DUMMY_SP, value: value.into(), raw: Some(value.to_string().into()) }).into()
}

pub fn string(value: &str) -> Expr {
    Lit::Str(value.into()).into()
}

/// `void 0`, since `undefined` can be shadowed.
pub fn undefined() -> Expr {
    UnaryExpr { span: DUMMY_SP, op: UnaryOp::Void, arg: number(0).into() }.into()
}

pub fn parenthesized(expression: Expr) -> Expr {
    ParenExpr { span: expression.span(), expr: expression.into() }.into()
}

fn operand(expression: Expr) -> Box<Expr> {
    Box::new(if expression.is_seq() { parenthesized(expression) } else { expression })
}

pub fn binary(left: Expr, op: BinaryOp, right: Expr) -> Expr {
    BinExpr { span: DUMMY_SP, op, left: left.into(), right: right.into() }.into()
}

pub fn sequence(expressions: impl IntoIterator<Item = Expr>) -> Expr {
    parenthesized(SeqExpr { span: DUMMY_SP, exprs: expressions.into_iter().map(Box::new).collect() }.into())
}

pub fn array(elements: impl IntoIterator<Item = Expr>) -> Expr {
    ArrayLit { span: DUMMY_SP, elems: elements.into_iter().map(|it| Some(operand(it).into())).collect() }
        .into()
}

pub fn member(object: Expr, property: &str) -> MemberExpr {
    MemberExpr { span: DUMMY_SP, obj: object.into(), prop: MemberProp::Ident(name(property).into()) }
}

pub fn element(object: Expr, key: Expr) -> MemberExpr {
    MemberExpr { span: DUMMY_SP, obj: object.into(), prop: MemberProp::Computed(computed(key)) }
}

pub fn computed(key: Expr) -> ComputedPropName {
    ComputedPropName { span: DUMMY_SP, expr: key.into() }
}

pub fn call(callee: Expr, arguments: impl IntoIterator<Item = Expr>) -> Expr {
    let args = arguments.into_iter().map(|argument| operand(argument).into()).collect();
    CallExpr { callee: Callee::Expr(callee.into()), args, ..CallExpr::default() }.into()
}

/// `__foreclick.property`
pub fn hook(property: &str) -> MemberExpr {
    member(variable(names::HOOKS), property)
}

pub fn call_hook(method: &str, arguments: impl IntoIterator<Item = Expr>) -> Expr {
    call(hook(method).into(), arguments)
}

pub fn call_frame(method: &str, arguments: impl IntoIterator<Item = Expr>) -> Expr {
    call(member(variable(names::FRAME), method).into(), arguments)
}

pub fn assign(target: impl Into<AssignTarget>, value: Expr) -> Expr {
    AssignExpr { span: DUMMY_SP, op: AssignOp::Assign, left: target.into(), right: operand(value) }.into()
}

pub fn set(variable: &str, value: Expr) -> Expr {
    assign(BindingIdent::from(name(variable)), value)
}

pub fn with_default(pattern: Pat, value: Expr) -> Pat {
    AssignPat { span: DUMMY_SP, left: pattern.into(), right: value.into() }.into()
}

pub fn object_pattern(properties: impl IntoIterator<Item = (PropName, Pat)>) -> Pat {
    let pair = |(key, value)| ObjectPatProp::KeyValue(KeyValuePatProp { key, value: Box::new(value) });
    let props = properties.into_iter().map(pair).collect();
    ObjectPat { span: DUMMY_SP, props, optional: false, type_ann: None }.into()
}

pub fn function_body(statements: Vec<Stmt>) -> FunctionBody {
    FunctionBody { span: DUMMY_SP, stmts: statements }
}

pub fn arrow(parameters: Vec<Pat>, body: ArrowFunctionBody) -> Expr {
    ArrowExpr { params: parameters, body: body.into(), ..ArrowExpr::default() }.into()
}

pub fn function_declaration(function: &str, parameters: &[&str], body: Vec<Stmt>) -> Stmt {
    let params = parameters.iter().map(|parameter| binding(parameter).into()).collect();
    let definition = Function { params, body: Some(function_body(body)), ..Function::default() };
    FnDecl { ident: name(function), declare: false, function: definition.into() }.into()
}

pub fn statement(expression: impl Into<Expr>) -> Stmt {
    ExprStmt { span: DUMMY_SP, expr: expression.into().into() }.into()
}

/// `var {} = [effect]`: unlike an expression statement, it leaves a script's completion value alone.
pub fn silently(effect: Expr) -> Stmt {
    declare(VarDeclKind::Var, object_pattern([]), Some(array([effect]))).into()
}

pub fn declarator(pattern: Pat, value: Option<Expr>) -> VarDeclarator {
    VarDeclarator { span: DUMMY_SP, name: pattern, init: value.map(operand), definite: false }
}

pub fn declare(kind: VarDeclKind, pattern: Pat, value: Option<Expr>) -> Decl {
    VarDecl { kind, decls: vec![declarator(pattern, value)], ..VarDecl::default() }.into()
}

pub fn constant(variable: &str, value: Expr) -> Stmt {
    declare(VarDeclKind::Const, binding(variable), Some(value)).into()
}

pub fn returns(value: Option<Expr>) -> Stmt {
    ReturnStmt { span: DUMMY_SP, arg: value.map(Box::new) }.into()
}

pub fn when(test: impl Into<Expr>, consequence: Stmt) -> Stmt {
    IfStmt { span: DUMMY_SP, test: test.into().into(), cons: consequence.into(), alt: None }.into()
}

pub fn block(statements: Vec<Stmt>) -> BlockStmt {
    BlockStmt { stmts: statements, ..BlockStmt::default() }
}

pub fn try_finally(statements: Vec<Stmt>, last: Stmt) -> Stmt {
    TryStmt { span: DUMMY_SP, block: block(statements), handler: None, finalizer: Some(block(vec![last])) }
        .into()
}

pub fn case(test: Expr, statements: Vec<Stmt>) -> SwitchCase {
    SwitchCase { span: DUMMY_SP, test: Some(test.into()), cons: statements }
}

/// How many statements at the start are directives.
pub fn directive_count(statements: &[Stmt]) -> usize {
    let is_directive = |it: &&Stmt| it.as_expr().is_some_and(|it| matches!(*it.expr, Expr::Lit(Lit::Str(_))));
    statements.iter().take_while(is_directive).count()
}

/// The statement inside any labels.
pub fn unlabelled(mut statement: &mut Stmt) -> &mut Stmt {
    while let Stmt::Labeled(labelled) = statement {
        statement = &mut labelled.body;
    }
    statement
}
