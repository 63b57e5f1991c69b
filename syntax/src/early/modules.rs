//! The exports of a module.

use rustc_hash::FxHashSet;
use swc_common::{Span, Spanned};
use swc_ecma_ast::*;

use super::Checker;
use super::declarations::bound_names;

impl Checker<'_> {
    /// Comes after the walk, when all that the module declares is known.
    pub(super) fn exports(&mut self, module: &Module) {
        let mut seen = FxHashSet::default();
        for declaration in module.body.iter().filter_map(ModuleItem::as_module_decl) {
            for (name, span) in exported_names(declaration) {
                if let Some(name) = seen.replace(name) {
                    self.reject(span, format!("`{name}` is exported twice"));
                }
            }
            let ModuleDecl::ExportNamed(NamedExport { specifiers, src: None, .. }) = declaration else {
                continue;
            };
            for ExportNamedSpecifier { orig, .. } in specifiers.iter().filter_map(ExportSpecifier::as_named) {
                if !matches!(orig, ModuleExportName::Ident(name) if self.scopes[0].declares(&name.sym)) {
                    self.reject(orig.span(), format!("`{}` is exported and not declared", text_of(orig)));
                }
            }
        }
    }
}

fn exported_names(declaration: &ModuleDecl) -> Vec<(String, Span)> {
    let declared = |name: &Ident| (name.sym.to_string(), name.span);
    match declaration {
        ModuleDecl::ExportDecl(export) => match &export.decl {
            Decl::Class(ClassDecl { ident, .. }) | Decl::Fn(FnDecl { ident, .. }) => vec![declared(ident)],
            Decl::Var(variables) => {
                bound_names(variables.decls.iter().map(|it| &it.name)).into_iter().map(declared).collect()
            }
            _ => Vec::new(),
        },
        ModuleDecl::ExportNamed(export) => (export.specifiers.iter())
            .filter_map(|specifier| match specifier {
                ExportSpecifier::Named(named) => Some(named.exported.as_ref().unwrap_or(&named.orig)),
                ExportSpecifier::Namespace(namespace) => Some(&namespace.name),
                ExportSpecifier::Default(_) => None,
            })
            .map(|name| (text_of(name), name.span()))
            .collect(),
        ModuleDecl::ExportDefaultDecl(_) | ModuleDecl::ExportDefaultExpr(_) => {
            vec![("default".into(), declaration.span())]
        }
        _ => Vec::new(),
    }
}

fn text_of(name: &ModuleExportName) -> String {
    match name {
        ModuleExportName::Ident(name) => name.sym.to_string(),
        ModuleExportName::Str(text) => text.value.to_string_lossy().into_owned(),
    }
}
