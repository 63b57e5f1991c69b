//! What must be known of a function before it is lowered.

use rustc_hash::FxHashMap;
use swc_common::{BytePos, Span};
use swc_ecma_ast::*;
use swc_ecma_visit::{Visit, VisitWith};

/// Covers one function's own code, and not that of the functions in it.
#[derive(Default)]
pub(super) struct Survey {
    /// Where each name is assigned to, in ascending order.
    assignments: FxHashMap<Box<str>, Vec<BytePos>>,
    /// The first `var` of each name.
    pub var_declarations: FxHashMap<Box<str>, Span>,
    pub awaits: bool,
}

impl Survey {
    /// Whether the code in `span` may assign to a variable of this name.
    pub fn assigns(&self, name: &str, span: Span) -> bool {
        self.assignments.get(name).is_some_and(|positions| {
            positions.get(positions.partition_point(|&at| at < span.lo)).is_some_and(|&at| at < span.hi)
        })
    }

    fn note(&mut self, name: &Ident) {
        let positions = self.assignments.entry(name.sym.as_str().into()).or_default();
        positions.insert(positions.partition_point(|&at| at < name.span.lo), name.span.lo);
    }

    fn note_target(&mut self, target: &Expr) {
        match target.unwrap_parens() {
            Expr::Ident(name) => self.note(name),
            other => other.visit_with(self),
        }
    }
}

impl Visit for Survey {
    fn visit_function(&mut self, _: &Function) {}

    fn visit_arrow_expr(&mut self, _: &ArrowExpr) {}

    fn visit_constructor(&mut self, _: &Constructor) {}

    fn visit_static_block(&mut self, _: &StaticBlock) {}

    fn visit_binding_ident(&mut self, name: &BindingIdent) {
        self.note(name);
    }

    fn visit_update_expr(&mut self, update: &UpdateExpr) {
        self.note_target(&update.arg);
    }

    fn visit_pat(&mut self, pattern: &Pat) {
        match pattern {
            Pat::Expr(target) => self.note_target(target),
            _ => pattern.visit_children_with(self),
        }
    }

    fn visit_simple_assign_target(&mut self, target: &SimpleAssignTarget) {
        match target {
            SimpleAssignTarget::Paren(inner) => self.note_target(&inner.expr),
            _ => target.visit_children_with(self),
        }
    }

    fn visit_var_decl(&mut self, declaration: &VarDecl) {
        for declarator in &declaration.decls {
            if let (VarDeclKind::Var, Pat::Ident(name)) = (declaration.kind, &declarator.name) {
                self.var_declarations.entry(name.sym.as_str().into()).or_insert(name.span);
            }
            declarator.visit_with(self);
        }
    }

    fn visit_await_expr(&mut self, expression: &AwaitExpr) {
        self.awaits = true;
        expression.visit_children_with(self);
    }

    fn visit_for_of_stmt(&mut self, statement: &ForOfStmt) {
        self.awaits |= statement.is_await;
        statement.visit_children_with(self);
    }
}
