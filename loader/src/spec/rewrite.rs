//! Turns a module into the body of a function. Each line stays where it is.

use std::ops::Range;

use foreclick_syntax::{bound_names, offset};
use swc_common::{Span, Spanned};
use swc_ecma_ast::{
    ArrowExpr, AwaitExpr, Decl, DefaultDecl, ExportSpecifier, Function, Ident, Import, ImportDecl,
    ImportSpecifier, MetaPropExpr, MetaPropKind, ModuleDecl, ModuleExportName, NamedExport, Program, Stmt,
    Str,
};
use swc_ecma_visit::{Visit, VisitWith};

use super::quoted;
use crate::Error;

#[derive(Clone)]
pub struct Export {
    pub name: String,
    /// An expression for it at the end of the body.
    pub value: String,
    /// The bytes that name it.
    pub range: Range<u32>,
}

pub trait Linker {
    /// An expression for the module that is imported at `offset`, and the names that it exports.
    fn link(&mut self, specifier: &str, offset: u32) -> Result<(String, Vec<String>), Error>;
    fn fault(&self, offset: u32, problem: &str) -> Error;
}

struct Rewriter<'a> {
    linker: &'a mut dyn Linker,
    /// The imports, which hold from the first line on.
    head: String,
    edits: Vec<(Range<u32>, &'static str)>,
    exports: Vec<Export>,
    function_depth: usize,
    fault: Option<Error>,
}

pub fn rewrite(
    code: &str,
    program: &Program,
    linker: &mut dyn Linker,
) -> Result<(String, Vec<Export>), Error> {
    let (head, edits, exports) = Default::default();
    let mut rewriter = Rewriter { linker, head, edits, exports, function_depth: 0, fault: None };
    if code.starts_with("#!") {
        rewriter.edits.push((0..2, "//"));
    }
    for item in program.as_module().into_iter().flat_map(|module| &module.body) {
        item.as_module_decl().map(|it| rewriter.declare(it)).transpose()?;
    }
    program.visit_with(&mut rewriter);
    if let Some(fault) = rewriter.fault {
        return Err(fault);
    }
    rewriter.edits.sort_by_key(|(range, _)| (range.start, range.end));
    let (mut body, mut done) = (rewriter.head, 0);
    for (range, text) in rewriter.edits {
        let (start, end) = (range.start as usize, range.end as usize);
        body.extend([&code[done..start], text]);
        body.extend(code[start..end].matches('\n'));
        done = end;
    }
    Ok((body + &code[done..], rewriter.exports))
}

fn range_of(span: Span) -> Range<u32> {
    offset(span.lo)..offset(span.hi)
}

fn text_of(name: &ModuleExportName) -> String {
    name.atom().to_string()
}

impl Rewriter<'_> {
    fn declare(&mut self, declaration: &ModuleDecl) -> Result<(), Error> {
        let whole = range_of(declaration.span());
        let (removed_until, replacement) = match declaration {
            ModuleDecl::Import(import) => self.import(import).map(|()| (whole.end, ";"))?,
            ModuleDecl::ExportNamed(named) => self.export_named(named).map(|()| (whole.end, ";"))?,
            ModuleDecl::ExportAll(all) => {
                let (module, names) = self.link(&all.src)?;
                for name in names.into_iter().filter(|name| name != "default") {
                    let value = format!("{module}[{}]", quoted(&name));
                    self.exports.push(Export { name, value, range: whole.clone() });
                }
                (whole.end, ";")
            }
            ModuleDecl::ExportDecl(export) => {
                let names = match &export.decl {
                    Decl::Var(variables) => bound_names(variables.decls.iter().map(|it| &it.name)),
                    Decl::Fn(function) => vec![&function.ident],
                    Decl::Class(class) => vec![&class.ident],
                    _ => Vec::new(),
                };
                for Ident { sym, span, .. } in names {
                    self.exports.push(Export {
                        name: sym.to_string(),
                        value: sym.to_string(),
                        range: range_of(*span),
                    });
                }
                (offset(export.decl.span().lo), ";")
            }
            ModuleDecl::ExportDefaultExpr(export) => {
                self.export_default(whole.clone(), export.expr.span(), None)
            }
            ModuleDecl::ExportDefaultDecl(export) => {
                let name = match &export.decl {
                    DefaultDecl::Fn(function) => function.ident.as_ref(),
                    DefaultDecl::Class(class) => class.ident.as_ref(),
                    DefaultDecl::TsInterfaceDecl(_) => None,
                };
                self.export_default(whole.clone(), export.decl.span(), name)
            }
            _ => return Err(self.linker.fault(whole.start, "a spec must be an ES module")),
        };
        self.edits.push((whole.start..removed_until, replacement));
        Ok(())
    }

    fn link(&mut self, source: &Str) -> Result<(String, Vec<String>), Error> {
        self.linker.link(&source.value.to_string_lossy(), offset(source.span.lo))
    }

    /// An expression for an export of another module.
    fn member(&self, (module, names): &(String, Vec<String>), name: &str, at: Span) -> Result<String, Error> {
        if names.iter().all(|other| other != name) {
            let problem = format!("that module has no export `{name}`; it has {}", names.join(", "));
            return Err(self.linker.fault(offset(at.lo), &problem));
        }
        Ok(format!("{module}[{}]", quoted(name)))
    }

    fn import(&mut self, import: &ImportDecl) -> Result<(), Error> {
        let source = self.link(&import.src)?;
        for specifier in &import.specifiers {
            let value = match specifier {
                ImportSpecifier::Namespace(_) => source.0.clone(),
                ImportSpecifier::Default(_) => self.member(&source, "default", specifier.span())?,
                ImportSpecifier::Named(named) => {
                    let name = named.imported.as_ref().map_or(named.local.sym.to_string(), text_of);
                    self.member(&source, &name, named.span)?
                }
            };
            self.head += &format!("const {} = {value}; ", specifier.local().sym);
        }
        Ok(())
    }

    fn export_named(&mut self, export: &NamedExport) -> Result<(), Error> {
        let source = export.src.as_deref().map(|source| self.link(source)).transpose()?;
        for specifier in &export.specifiers {
            let (name, value) = match (specifier, &source) {
                (ExportSpecifier::Named(named), _) => {
                    let original = text_of(&named.orig);
                    let member = source.as_ref().map(|source| self.member(source, &original, named.span));
                    (named.exported.as_ref().unwrap_or(&named.orig), member.transpose()?.unwrap_or(original))
                }
                (ExportSpecifier::Namespace(all), Some((module, _))) => (&all.name, module.clone()),
                _ => continue,
            };
            self.exports.push(Export { name: text_of(name), value, range: range_of(name.span()) });
        }
        Ok(())
    }

    fn export_default(
        &mut self,
        whole: Range<u32>,
        value: Span,
        name: Option<&Ident>,
    ) -> (u32, &'static str) {
        let local = name.map_or("__default".to_owned(), |name| name.sym.to_string());
        let keyword = whole.start..whole.start + "export".len() as u32;
        self.exports.push(Export { name: "default".into(), value: local, range: keyword });
        self.edits.push((whole.end..whole.end, ";"));
        (offset(value.lo), if name.is_some() { ";" } else { ";const __default = " })
    }

    fn refuse(&mut self, at: Span, what: &str) {
        let problem = format!("a spec cannot use {what}");
        self.fault.get_or_insert_with(|| self.linker.fault(offset(at.lo), &problem));
    }
}

impl Visit for Rewriter<'_> {
    /// Each turn of a loop asks whether the spec has had its time.
    fn visit_stmt(&mut self, statement: &Stmt) {
        let body = match statement {
            Stmt::For(it) => &it.body,
            Stmt::ForIn(it) => &it.body,
            Stmt::ForOf(it) => &it.body,
            Stmt::While(it) => &it.body,
            Stmt::DoWhile(it) => &it.body,
            _ => return statement.visit_children_with(self),
        };
        let Range { start, end } = range_of(body.span());
        self.edits.push((start..start, "{ __turn(); "));
        statement.visit_children_with(self);
        self.edits.push((end..end, " }"));
    }

    fn visit_function(&mut self, function: &Function) {
        self.function_depth += 1;
        function.visit_children_with(self);
        self.function_depth -= 1;
    }

    fn visit_arrow_expr(&mut self, function: &ArrowExpr) {
        self.function_depth += 1;
        function.visit_children_with(self);
        self.function_depth -= 1;
    }

    fn visit_await_expr(&mut self, expression: &AwaitExpr) {
        if self.function_depth == 0 {
            self.refuse(expression.span, "`await` outside a function");
        }
        expression.visit_children_with(self);
    }

    fn visit_import(&mut self, import: &Import) {
        self.refuse(import.span, "`import()`");
    }

    fn visit_meta_prop_expr(&mut self, property: &MetaPropExpr) {
        if property.kind == MetaPropKind::ImportMeta {
            self.refuse(property.span, "`import.meta`");
        }
    }
}
