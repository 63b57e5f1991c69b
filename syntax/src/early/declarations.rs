//! Names that are declared twice, and declarations where only a statement may be.

use rustc_hash::{FxHashMap, FxHashSet};
use swc_common::Spanned;
use swc_ecma_ast::*;
use swc_ecma_visit::VisitWith;

use super::Checker;

/// What one scope declares.
#[derive(Default)]
pub(super) struct Names {
    /// Each with whether it is a plain function of sloppy code, which may be declared again as one.
    lexical: FxHashMap<Box<str>, bool>,
    /// Parameters, and the `var` declarations in the scope or in its blocks.
    variables: FxHashSet<Box<str>>,
    holds_variables: bool,
}

impl Names {
    pub fn of_function<'a>(parameters: impl IntoIterator<Item = &'a str>) -> Self {
        Self {
            variables: parameters.into_iter().map(Into::into).collect(),
            holds_variables: true,
            ..Self::default()
        }
    }

    pub fn declares(&self, name: &str) -> bool {
        self.lexical.contains_key(name) || self.variables.contains(name)
    }
}

impl Checker<'_> {
    pub(super) fn in_scope(&mut self, names: Names, walk: impl FnOnce(&mut Self)) {
        self.scopes.push(names);
        walk(self);
        self.scopes.pop();
    }

    pub(super) fn reject_duplicate(&mut self, name: &Ident) {
        self.reject(name.span, format!("`{}` is already declared", name.sym));
    }

    fn declare_variable(&mut self, name: &Ident) {
        for scope in self.scopes.iter_mut().rev() {
            if scope.lexical.contains_key(&*name.sym) {
                return self.reject_duplicate(name);
            }
            scope.variables.insert(name.sym.as_str().into());
            if scope.holds_variables {
                return;
            }
        }
    }

    pub(super) fn declare_lexical(&mut self, name: &Ident, may_repeat: bool) {
        let Some(scope) = self.scopes.last_mut() else { return };
        let earlier = scope.lexical.insert(name.sym.as_str().into(), may_repeat);
        if scope.variables.contains(&*name.sym) || earlier.is_some_and(|earlier| !(earlier && may_repeat)) {
            self.reject_duplicate(name);
        }
    }

    pub(super) fn declare_function(&mut self, name: &Ident, function: &Function) {
        let is_in_module = self.is_module && self.scopes.len() == 1;
        if !is_in_module && self.scopes.last().is_some_and(|scope| scope.holds_variables) {
            self.declare_variable(name);
        } else {
            self.declare_lexical(name, self.is_sloppy_function(function));
        }
    }

    pub(super) fn declarators(&mut self, declarators: &[VarDeclarator], is_lexical: bool) {
        for name in bound_names(declarators.iter().map(|declarator| &declarator.name)) {
            match is_lexical {
                true if name.sym == "let" => self.reject(name.span, "`let` cannot be declared like this"),
                true => self.declare_lexical(name, false),
                false => self.declare_variable(name),
            }
        }
        declarators.visit_with(self);
    }

    /// A `var` may repeat a plain parameter, and no name of a pattern.
    pub(super) fn catch_clause(&mut self, clause: &CatchClause) {
        let plain = clause.param.as_ref().and_then(Pat::as_ident);
        let variables = plain.iter().map(|name| name.sym.as_str().into()).collect();
        self.in_scope(Names { variables, ..Names::default() }, |this| {
            for name in bound_names(clause.param.iter().filter(|_| plain.is_none())) {
                this.declare_lexical(name, false);
            }
            clause.param.visit_with(this);
            clause.body.stmts.visit_with(this);
        });
    }

    pub(super) fn is_sloppy_function(&self, function: &Function) -> bool {
        !self.context.strict && !function.is_async && !function.is_generator
    }

    /// The body of a loop or of `with`.
    pub(super) fn body(&mut self, statement: &Stmt) {
        if let Stmt::Decl(declaration) = without_labels(statement)
            && declaration.as_var().is_none_or(|variables| variables.kind != VarDeclKind::Var)
        {
            self.reject(declaration.span(), "a declaration cannot be here");
        }
        statement.visit_with(self);
    }

    /// ECMAScript B.3.3: in sloppy code, a function counts as if it had a block to itself.
    pub(super) fn arm(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Decl(Decl::Fn(declaration)) if self.is_sloppy_function(&declaration.function) => {
                self.in_scope(Names::default(), |this| statement.visit_with(this));
            }
            _ => self.body(statement),
        }
    }
}

pub(super) fn without_labels(mut statement: &Stmt) -> &Stmt {
    while let Stmt::Labeled(labelled) = statement {
        statement = &labelled.body;
    }
    statement
}

/// The names that the patterns declare, in order.
pub fn bound_names<'a>(patterns: impl IntoIterator<Item = &'a Pat>) -> Vec<&'a Ident> {
    fn collect<'a>(pattern: &'a Pat, names: &mut Vec<&'a Ident>) {
        match pattern {
            Pat::Ident(name) => names.push(name),
            Pat::Array(array) => array.elems.iter().flatten().for_each(|element| collect(element, names)),
            Pat::Rest(RestPat { arg: inner, .. }) | Pat::Assign(AssignPat { left: inner, .. }) => {
                collect(inner, names);
            }
            Pat::Object(object) => object.props.iter().for_each(|property| match property {
                ObjectPatProp::KeyValue(pair) => collect(&pair.value, names),
                ObjectPatProp::Assign(shorthand) => names.push(&shorthand.key),
                ObjectPatProp::Rest(rest) => collect(&rest.arg, names),
            }),
            Pat::Invalid(_) | Pat::Expr(_) => {}
        }
    }
    let mut names = Vec::new();
    patterns.into_iter().for_each(|pattern| collect(pattern, &mut names));
    names
}
