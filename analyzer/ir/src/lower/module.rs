//! Modules: their top-level code, and the tables of what they import and export.

use foreclick_model::ScopeIndex;
use foreclick_syntax::{BindingKind, ScopeTree, bound_names, implicit};
use rustc_hash::FxHashMap;
use swc_ecma_ast::*;

use super::Builder;
use super::closure::Naming;
use super::statement::{Hoisted, declared_function, hoisted};
use crate::{Export, Import, Site, Usage};

#[derive(Default)]
pub(super) struct Links<'a> {
    pub imports: Vec<Import>,
    pub exports: Vec<Export>,
    /// The position in `imports` of each imported variable.
    by_variable: FxHashMap<&'a str, u32>,
}

impl<'a> Links<'a> {
    pub fn of(module: &'a Module, tree: &ScopeTree) -> Self {
        let mut links = Self::default();
        let declarations = module.body.iter().filter_map(ModuleItem::as_module_decl);
        declarations.clone().filter_map(ModuleDecl::as_import).for_each(|import| links.import(import));
        for declaration in declarations {
            links.export(declaration, tree);
        }
        links
    }

    pub fn import_named(&self, variable: &str) -> u32 {
        self.by_variable[variable]
    }

    fn import(&mut self, declaration: &'a ImportDecl) {
        for specifier in &declaration.specifiers {
            let name = match specifier {
                ImportSpecifier::Named(named) => {
                    Some(named.imported.as_ref().map_or_else(|| named.local.sym.to_string(), export_name))
                }
                ImportSpecifier::Default(_) => Some(implicit::DEFAULT.into()),
                ImportSpecifier::Namespace(_) => None,
            };
            self.by_variable.insert(&specifier.local().sym, self.imports.len() as u32);
            self.imports.push(Import { specifier: text(&declaration.src), name });
        }
    }

    fn export(&mut self, declaration: &'a ModuleDecl, tree: &ScopeTree) {
        match declaration {
            ModuleDecl::ExportDecl(export) => {
                let names = match &export.decl {
                    Decl::Class(ClassDecl { ident, .. }) | Decl::Fn(FnDecl { ident, .. }) => vec![ident],
                    Decl::Var(variables) => bound_names(variables.decls.iter().map(|it| &it.name)),
                    _ => Vec::new(),
                };
                names
                    .into_iter()
                    .for_each(|name| self.export_variable(&name.sym, name.sym.to_string(), tree));
            }
            ModuleDecl::ExportDefaultDecl(export) => {
                self.export_variable(default_variable(&export.decl), implicit::DEFAULT.into(), tree);
            }
            ModuleDecl::ExportDefaultExpr(_) => {
                self.export_variable(implicit::DEFAULT, implicit::DEFAULT.into(), tree);
            }
            ModuleDecl::ExportNamed(export) => {
                for specifier in &export.specifiers {
                    let (original, name) = match specifier {
                        ExportSpecifier::Named(ExportNamedSpecifier { orig, exported, .. }) => {
                            (Some(export_name(orig)), export_name(exported.as_ref().unwrap_or(orig)))
                        }
                        ExportSpecifier::Namespace(namespace) => (None, export_name(&namespace.name)),
                        ExportSpecifier::Default(default) => {
                            (Some(implicit::DEFAULT.into()), default.exported.sym.to_string())
                        }
                    };
                    match &export.src {
                        Some(source) => {
                            let from = Import { specifier: text(source), name: original };
                            self.exports.push(Export::Indirect { name, from });
                        }
                        None => self.export_variable(&original.unwrap_or_default(), name, tree),
                    }
                }
            }
            ModuleDecl::ExportAll(export) => self.exports.push(Export::All { specifier: text(&export.src) }),
            _ => {}
        }
    }

    fn export_variable(&mut self, variable: &str, name: String, tree: &ScopeTree) {
        let binding = tree.scope(ScopeIndex::TOP_LEVEL).binding(variable);
        let binding = binding.expect("an undeclared export is an early error");
        self.exports.push(match binding.kind {
            BindingKind::Import => {
                Export::Indirect { name, from: self.imports[self.import_named(variable) as usize].clone() }
            }
            _ => Export::Local { name, slot: binding.slot.expect("a module's variables have slots") },
        });
    }
}

impl<'a> Builder<'a, '_> {
    pub(super) fn module(&mut self, module: &'a Module, site: Site) {
        self.hoist(module.body.iter().filter_map(hoisted_item), site);
        for item in &module.body {
            self.scoped(|this| match item {
                ModuleItem::Stmt(statement) => this.statement(statement),
                ModuleItem::ModuleDecl(ModuleDecl::ExportDecl(export)) => this.declaration(&export.decl),
                ModuleItem::ModuleDecl(ModuleDecl::ExportDefaultDecl(export)) => {
                    if let DefaultDecl::Class(ClassExpr { class, .. }) = &export.decl {
                        this.class_declaration(default_variable(&export.decl), class);
                    }
                }
                ModuleItem::ModuleDecl(ModuleDecl::ExportDefaultExpr(export)) => {
                    let (mut place, scratch) =
                        (this.declared_place(implicit::DEFAULT, export.span), this.code.allocate());
                    this.assign(
                        &mut place,
                        &export.expr,
                        Naming::Variable(implicit::DEFAULT),
                        scratch,
                        Usage::Passed,
                    );
                }
                ModuleItem::ModuleDecl(_) => {}
            });
        }
    }
}

fn hoisted_item(item: &ModuleItem) -> Option<Hoisted<'_>> {
    match item {
        ModuleItem::Stmt(statement) => hoisted(statement),
        ModuleItem::ModuleDecl(ModuleDecl::ExportDecl(export)) => declared_function(&export.decl),
        ModuleItem::ModuleDecl(ModuleDecl::ExportDefaultDecl(export)) => {
            Some((default_variable(&export.decl), &export.decl.as_fn_expr()?.function))
        }
        ModuleItem::ModuleDecl(_) => None,
    }
}

/// The variable that holds a default export.
fn default_variable(declaration: &DefaultDecl) -> &str {
    match declaration {
        DefaultDecl::Class(ClassExpr { ident: Some(name), .. })
        | DefaultDecl::Fn(FnExpr { ident: Some(name), .. }) => &name.sym,
        _ => implicit::DEFAULT,
    }
}

fn text(literal: &Str) -> String {
    literal.value.to_string_lossy().into_owned()
}

fn export_name(name: &ModuleExportName) -> String {
    match name {
        ModuleExportName::Ident(name) => name.sym.to_string(),
        ModuleExportName::Str(literal) => text(literal),
    }
}
