//! The modules that a script names.

use foreclick_syntax::offset;
use swc_ecma_ast::{CallExpr, Callee, ExportAll, Expr, ImportDecl, Lit, NamedExport, Program, Str, TryStmt};
use swc_ecma_visit::{Visit, VisitWith};

pub struct Request {
    pub specifier: String,
    pub manner: Manner,
    /// `None` if the script computes the name.
    pub offset: Option<u32>,
    /// Whether a `catch` is around it.
    pub is_optional: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    Require,
    /// `import ... from` or `export ... from`.
    Declaration,
    Import,
}

pub fn requests(program: &Program) -> Vec<Request> {
    let mut finder = Finder::default();
    program.visit_with(&mut finder);
    finder.found
}

#[derive(Default)]
struct Finder {
    found: Vec<Request>,
    is_caught: bool,
}

impl Finder {
    fn add(&mut self, name: &Str, manner: Manner) {
        self.found.push(Request {
            specifier: name.value.to_string_lossy().into_owned(),
            manner,
            offset: Some(offset(name.span.lo)),
            is_optional: self.is_caught,
        });
    }
}

impl Visit for Finder {
    fn visit_import_decl(&mut self, import: &ImportDecl) {
        self.add(&import.src, Manner::Declaration);
    }

    fn visit_export_all(&mut self, export: &ExportAll) {
        self.add(&export.src, Manner::Declaration);
    }

    fn visit_named_export(&mut self, export: &NamedExport) {
        export.src.iter().for_each(|source| self.add(source, Manner::Declaration));
    }

    fn visit_try_stmt(&mut self, statement: &TryStmt) {
        let before = self.is_caught;
        self.is_caught |= statement.handler.is_some();
        statement.block.visit_with(self);
        self.is_caught = before;
        statement.handler.visit_with(self);
        statement.finalizer.visit_with(self);
    }

    fn visit_call_expr(&mut self, call: &CallExpr) {
        let manner = match &call.callee {
            Callee::Import(_) => Some(Manner::Import),
            Callee::Expr(callee) if callee.is_ident_ref_to("require") => Some(Manner::Require),
            _ => None,
        };
        if let (Some(manner), Some(Expr::Lit(Lit::Str(name)))) =
            (manner, call.args.first().map(|it| &*it.expr))
        {
            self.add(name, manner);
        }
        call.visit_children_with(self);
    }
}
