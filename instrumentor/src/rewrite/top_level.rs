//! The top level of a classic script, of a module, and of an `on...` attribute.

use foreclick_model::{FunctionIndex, ScopeIndex};
use foreclick_syntax::implicit;
use swc_common::DUMMY_SP;
use swc_common::util::take::Take;
use swc_ecma_ast::*;
use swc_ecma_visit::VisitMutWith;

use super::functions::Shape;
use super::parameters::Parameters;
use super::{Rewriter, build, closures, names, scopes, suspension};

impl Rewriter<'_> {
    pub(super) fn handler(&mut self, script: &mut Script) {
        let mut body = build::function_body(script.body.take());
        // The browser names the parameters, and not always `event`.
        let parameters = Parameters { arguments: vec![build::variable("arguments")], declare_handle: false };
        self.body(&Shape::plain(FunctionIndex::TOP_LEVEL), parameters, &mut body);
        script.body = body.stmts;
    }

    pub(super) fn classic_script(&mut self, script: &mut Script) {
        script.shebang = None;
        script.body.visit_mut_with(self);

        let bindings = &self.tree.scope(ScopeIndex::TOP_LEVEL).bindings;
        let lexicals: Vec<&str> = bindings
            .iter()
            .filter(|binding| binding.kind.has_dead_zone())
            .map(|binding| &*binding.name)
            .collect();
        let mut first = Vec::new();
        if !lexicals.is_empty() {
            let header = build::array(lexicals.iter().map(|name| build::string(name)));
            let reader =
                scopes::reader(scopes::reader_body(lexicals.into_iter().map(build::variable), header));
            first.push(build::call_hook("addGlobals", [reader]));
        }
        first.push(build::call_hook(
            "begin",
            [self.script_id(), self.level(FunctionIndex::TOP_LEVEL), build::this()],
        ));
        script.body.splice(0..0, first.into_iter().map(build::silently));
        script.body.push(build::silently(build::call_hook("end", [self.script_id()])));
    }

    /// In a cycle of imports, a module's function declarations can be called before its first statement.
    /// So all that they need is hoisted too, and each of them begins by calling [`names::LINK`].
    pub(super) fn module(&mut self, module: &mut Module) {
        module.shebang = None;
        self.frame.can_suspend = true;
        let items: Vec<ModuleItem> = module.body.drain(..).flat_map(|item| self.module_item(item)).collect();
        let functions = || items.iter().filter_map(declared_function);

        let top = ScopeIndex::TOP_LEVEL;
        let mut link = vec![
            build::when(build::variable(names::LINKED), build::returns(None)),
            build::statement(build::set(names::LINKED, build::number(1))),
            build::statement(build::call(build::variable(names::LOAD), [])),
        ];
        let mut calls = self.stamp_declarations(functions());
        calls.extend(self.handle_in(top).map(|handle| build::call_hook("addModule", [handle])));
        if functions().any(|function| function.ident.sym == names::DEFAULT) {
            calls.push(build::call_hook("nameDefault", [build::variable(names::DEFAULT)]));
        }
        link.extend(calls.into_iter().map(build::statement));

        let mut first: Vec<Stmt> = self.declare_hoisted().collect();
        if self.has_slots(top) {
            first.push(build::function_declaration(
                &names::handle(top),
                &[names::SLOT],
                self.scope_reader_body(top),
            ));
        }
        let begin = [self.script_id(), self.level(FunctionIndex::TOP_LEVEL), build::undefined()]
            .into_iter()
            .chain(self.handle_in(top));
        first.extend([
            build::declare(VarDeclKind::Var, build::binding(names::LINKED), None).into(),
            build::function_declaration(names::LINK, &[], link),
            build::statement(build::call(build::variable(names::LINK), [])),
            build::constant(names::FRAME, build::call_hook("begin", begin)),
        ]);
        module.body.extend(first.into_iter().map(ModuleItem::from).chain(items));
        module.body.push(suspension::suspend().into());
    }

    fn module_item(&mut self, item: ModuleItem) -> Vec<ModuleItem> {
        let (mut item, export) = Self::separate_default_export(item);
        self.before_link = declared_function(&item).is_some();
        match &mut item {
            ModuleItem::ModuleDecl(ModuleDecl::ExportDefaultExpr(default)) => {
                let name = || build::string(implicit::DEFAULT);
                self.named(&mut default.expr, Some(name()));
                let value = closures::keep_name(*default.expr.take(), name());
                item = build::constant(names::DEFAULT, value).into();
            }
            _ => item.visit_mut_with(self),
        }
        [item].into_iter().chain(export).collect()
    }

    /// Splits a default export into a declaration that the module's reader can name, and an export of that.
    /// An expression stays as it is, for the caller to declare.
    fn separate_default_export(item: ModuleItem) -> (ModuleItem, Option<ModuleItem>) {
        let unnamed = || build::name(names::DEFAULT);
        let (local, item): (Ident, ModuleItem) = match item {
            ModuleItem::ModuleDecl(ModuleDecl::ExportDefaultDecl(ExportDefaultDecl { span, decl })) => {
                match decl {
                    DefaultDecl::Fn(FnExpr { ident, function }) => {
                        let ident = ident.unwrap_or_else(unnamed);
                        (ident.clone(), Stmt::from(FnDecl { ident, declare: false, function }).into())
                    }
                    DefaultDecl::Class(ClassExpr { ident: Some(ident), class }) => {
                        (ident.clone(), Stmt::from(ClassDecl { ident, declare: false, class }).into())
                    }
                    DefaultDecl::Class(class) => {
                        (unnamed(), ExportDefaultExpr { span, expr: class.into() }.into())
                    }
                    decl @ DefaultDecl::TsInterfaceDecl(_) => {
                        return (ExportDefaultDecl { span, decl }.into(), None);
                    }
                }
            }
            item @ ModuleItem::ModuleDecl(ModuleDecl::ExportDefaultExpr(_)) => (unnamed(), item),
            item => return (item, None),
        };
        let exported = Some(build::name(implicit::DEFAULT).into());
        let specifier =
            ExportNamedSpecifier { span: DUMMY_SP, orig: local.into(), exported, is_type_only: false };
        let export = NamedExport { specifiers: vec![specifier.into()], ..NamedExport::dummy() };
        (item, Some(export.into()))
    }
}

fn declared_function(item: &ModuleItem) -> Option<&FnDecl> {
    match item {
        ModuleItem::Stmt(statement) => statement.as_decl()?.as_fn_decl(),
        ModuleItem::ModuleDecl(declaration) => declaration.as_export_decl()?.decl.as_fn_decl(),
    }
}
