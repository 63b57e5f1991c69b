//! Reads a setting from a config module, such as `vite.config.ts`, without running it.

use std::cell::Cell;
use std::collections::HashMap;

use swc_common::BytePos;
use swc_ecma_ast::{
    ArrowExpr, ArrowFunctionBody, AssignExpr, BinaryOp, Callee, ExportDefaultDecl, ExportDefaultExpr, Expr,
    Function, Lit, MemberExpr, MemberProp, Prop, PropName, PropOrSpread, ReturnStmt, UnaryOp, VarDeclarator,
};
use swc_ecma_parser::{Parser, StringInput, Syntax, TsSyntax};
use swc_ecma_visit::{Visit, VisitWith};

use super::environment::Variables;

/// How many expressions one look-up may visit. Variables may refer to each other in a circle.
const MOST_STEPS: usize = 500;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Setting {
    Absent,
    /// The value as text. Any object is `true`.
    Is(String),
    Unknown,
}

pub struct JsConfig<'a> {
    outline: Outline,
    variables: &'a Variables,
    steps: Cell<usize>,
}

/// The export of a module, and its variables in all scopes.
#[derive(Default)]
struct Outline {
    export: Option<Expr>,
    /// A name that is declared twice, or assigned later, has no known value.
    bindings: HashMap<String, Option<Expr>>,
}

impl<'a> JsConfig<'a> {
    /// Every setting of a module that does not parse is unknown.
    pub fn parse(text: &str, variables: &'a Variables) -> Self {
        let mut outline = Outline::default();
        if foreclick_syntax::check_nesting(text).is_ok() {
            let input = StringInput::new(text, BytePos(1), BytePos(1 + text.len() as u32));
            if let Ok(program) =
                Parser::new(Syntax::Typescript(TsSyntax::default()), input, None).parse_program()
            {
                program.visit_with(&mut outline);
            }
        }
        Self { outline, variables, steps: Cell::new(0) }
    }

    /// `path` names a property of the export, such as `server.port`.
    pub fn get(&self, path: &str) -> Setting {
        self.steps.set(0);
        let path: Vec<_> = path.split('.').collect();
        self.outline.export.as_ref().map_or(Setting::Unknown, |export| self.read(export, &path))
    }

    fn read(&self, expression: &Expr, path: &[&str]) -> Setting {
        if self.steps.replace(self.steps.get() + 1) > MOST_STEPS {
            return Setting::Unknown;
        }
        let read = |inner: &Expr| self.read(inner, path);
        match expression {
            Expr::Paren(it) => read(&it.expr),
            Expr::Await(it) => read(&it.arg),
            Expr::TsAs(it) => read(&it.expr),
            Expr::TsNonNull(it) => read(&it.expr),
            Expr::TsSatisfies(it) => read(&it.expr),
            Expr::Unary(it) if it.op == UnaryOp::Plus => read(&it.arg),
            Expr::Ident(name) if name.sym == "undefined" => Setting::Absent,
            Expr::Ident(name) => match self.outline.bindings.get(name.sym.as_str()) {
                Some(Some(value)) => read(value),
                _ => Setting::Unknown,
            },
            Expr::Member(member) => self.read_member(member, path),
            Expr::Object(_) if path.is_empty() => Setting::Is("true".to_owned()),
            Expr::Object(object) => last_set(object.props.iter().map(|it| self.read_property(it, path))),
            Expr::Lit(_) if !path.is_empty() => Setting::Absent,
            Expr::Lit(Lit::Num(number)) => Setting::Is(number.value.to_string()),
            Expr::Lit(Lit::Bool(flag)) => Setting::Is(flag.value.to_string()),
            Expr::Lit(Lit::Str(text)) => Setting::Is(text.value.to_string_lossy().into_owned()),
            Expr::Bin(it) if matches!(it.op, BinaryOp::LogicalOr | BinaryOp::NullishCoalescing) => {
                match read(&it.left) {
                    Setting::Absent => read(&it.right),
                    left => left,
                }
            }
            Expr::Bin(it) if it.op == BinaryOp::LogicalAnd => agreed([Setting::Absent, read(&it.right)]),
            Expr::Cond(it) => match self.read(&it.test, &[]) {
                Setting::Absent => read(&it.alt),
                Setting::Is(value) => {
                    read(if matches!(&*value, "false" | "0" | "") { &it.alt } else { &it.cons })
                }
                Setting::Unknown => agreed([read(&it.cons), read(&it.alt)]),
            },
            Expr::Call(call) => {
                let Callee::Expr(callee) = &call.callee else { return Setting::Unknown };
                match (&call.args[..], path) {
                    ([text, ..], []) if is_conversion(callee) => read(&text.expr),
                    (_, []) | ([], _) => Setting::Unknown,
                    ([first, ..], _) if first.expr.is_lit() => Setting::Unknown,
                    // A helper such as `defineConfig` or `mergeConfig` passes on the settings that it is given.
                    (arguments, _) => last_set(arguments.iter().map(|argument| read(&argument.expr))),
                }
            }
            Expr::Arrow(arrow) => match &*arrow.body {
                ArrowFunctionBody::Expr(body) => read(body),
                ArrowFunctionBody::FunctionBody(body) => agreed(Returns::of(body).iter().map(read)),
            },
            Expr::Fn(it) => agreed(Returns::of(&it.function.body).iter().map(read)),
            _ => Setting::Unknown,
        }
    }

    fn read_member(&self, member: &MemberExpr, path: &[&str]) -> Setting {
        let name = match &member.prop {
            MemberProp::Ident(name) => name.sym.to_string(),
            MemberProp::Computed(key) => match self.read(&key.expr, &[]) {
                Setting::Is(name) => name,
                _ => return Setting::Unknown,
            },
            MemberProp::PrivateName(_) => return Setting::Unknown,
        };
        if last_name(&member.obj) == Some("env") {
            return self.variables.get(&name).map_or(Setting::Absent, |it| Setting::Is(it.value.clone()));
        }
        self.read(&member.obj, &[&[name.as_str()], path].concat())
    }

    fn read_property(&self, property: &PropOrSpread, path: &[&str]) -> Setting {
        let property = match property {
            PropOrSpread::Spread(spread) => return self.read(&spread.expr, path),
            PropOrSpread::Prop(property) => property,
        };
        let is_wanted = |key: &PropName| match key {
            PropName::Ident(name) => name.sym == path[0],
            PropName::Str(name) => name.value.to_string_lossy() == path[0],
            _ => false,
        };
        match &**property {
            Prop::Shorthand(name) if name.sym == path[0] => self.read(&name.clone().into(), &path[1..]),
            Prop::KeyValue(pair) if is_wanted(&pair.key) => self.read(&pair.value, &path[1..]),
            _ => Setting::Absent,
        }
    }
}

/// A later part of an object overrules an earlier one.
fn last_set(parts: impl DoubleEndedIterator<Item = Setting>) -> Setting {
    parts.rev().find(|part| *part != Setting::Absent).unwrap_or(Setting::Absent)
}

/// The setting of all branches, if they have the same.
fn agreed(branches: impl IntoIterator<Item = Setting>) -> Setting {
    let agree = |one, other| if one == other { one } else { Setting::Unknown };
    branches.into_iter().reduce(agree).unwrap_or(Setting::Unknown)
}

/// The name of a variable, or of the last property in a chain.
fn last_name(expression: &Expr) -> Option<&str> {
    match expression {
        Expr::Ident(name) => Some(&name.sym),
        Expr::Member(member) => member.prop.as_ident().map(|name| name.sym.as_str()),
        _ => None,
    }
}

fn is_conversion(callee: &Expr) -> bool {
    matches!(last_name(callee), Some("Number" | "parseInt" | "String"))
}

impl Visit for Outline {
    fn visit_export_default_expr(&mut self, export: &ExportDefaultExpr) {
        self.export = Some((*export.expr).clone());
        export.visit_children_with(self);
    }

    fn visit_export_default_decl(&mut self, export: &ExportDefaultDecl) {
        self.export = export.decl.as_fn_expr().cloned().map(Expr::Fn);
        export.visit_children_with(self);
    }

    fn visit_var_declarator(&mut self, declarator: &VarDeclarator) {
        if let Some(name) = declarator.name.as_ident() {
            let value = declarator.init.as_deref().cloned();
            self.bindings.entry(name.sym.to_string()).and_modify(|known| *known = None).or_insert(value);
        }
        declarator.visit_children_with(self);
    }

    fn visit_assign_expr(&mut self, assignment: &AssignExpr) {
        let member = assignment.left.as_simple().and_then(|target| target.as_member());
        if let Some(name) = assignment.left.as_ident() {
            self.bindings.insert(name.sym.to_string(), None);
        } else if member
            .is_some_and(|it| it.obj.is_ident_ref_to("module") && it.prop.is_ident_with("exports"))
        {
            self.export = Some((*assignment.right).clone());
        }
        assignment.visit_children_with(self);
    }
}

/// What a function's own `return` statements give.
struct Returns(Vec<Expr>);

impl Returns {
    fn of(body: &impl VisitWith<Self>) -> Vec<Expr> {
        let mut returns = Self(Vec::new());
        body.visit_with(&mut returns);
        returns.0
    }
}

impl Visit for Returns {
    fn visit_return_stmt(&mut self, statement: &ReturnStmt) {
        self.0.extend(statement.arg.as_deref().cloned());
    }

    fn visit_function(&mut self, _: &Function) {}

    fn visit_arrow_expr(&mut self, _: &ArrowExpr) {}
}

#[cfg(test)]
mod tests {
    use super::super::environment::Variable;
    use super::*;

    fn port(text: &str) -> Setting {
        let variables =
            Variables::from([("SET".into(), Variable { value: "81".into(), place: String::new() })]);
        JsConfig::parse(text, &variables).get("server.port")
    }

    #[test]
    fn a_port_is_followed_through_helpers_variables_and_defaults() {
        for text in [
            "export default { preview: { port: 1 }, server: { hmr: { port: 2 }, /* port: 3 */ 'port': 81 } }",
            "const port: number = 81; export default defineConfig(({ mode }) => ({ server: { port } }))",
            "export default defineConfig(async () => { const f = () => { return 1 }; return { server: { port: '81' } } })",
            "module.exports = { server: { port: Number(process.env.UNSET) || 81 } }",
            "export default { server: { port: process.env['SET'] ? parseInt(process.env.SET!, 10) : 1 } }",
            "const ports = { web: 81 }, config = { server: { port: ports.web } } satisfies C; export default config",
            "import base from './base'; export default mergeConfig(base, { server: { port: 81 } })",
            "const own = { port: 81 }; export default function () { return { server: { port: 1, ...own } } }",
        ] {
            assert_eq!(port(text), Setting::Is("81".into()), "{text}");
        }
        assert_eq!(port("export default { plugins: [api({ server: { port: 1 } })] }"), Setting::Absent);
    }

    #[test]
    fn a_port_that_only_a_run_would_tell_is_unknown() {
        for text in [
            "export default { server: { port: await freePort() } }",
            "import { port } from './shared'; export default { server: { port } }",
            "export default ({ mode }) => ({ server: { port: mode === 'test' ? 1 : 2 } })",
            "let port = 1; if (x) port = 2; export default { server: { port } }",
            "const a = b, b = a; export default a",
            "module.exports = require('./other')",
            "export default {",
        ] {
            assert_eq!(port(text), Setting::Unknown, "{text}");
        }
    }
}
