//! The arguments that an entry reports, and the handle that closures in default values need.

use std::mem;

use foreclick_model::FunctionIndex;
use foreclick_syntax::{BindingKind, FunctionKind};
use swc_common::DUMMY_SP;
use swc_ecma_ast::*;
use swc_ecma_visit::VisitMutWith;

use super::functions::Shape;
use super::{Rewriter, build, names};

pub struct Parameters {
    /// The arguments, and maybe an array of further ones.
    pub arguments: Vec<Expr>,
    /// Whether the list declares the handle of the function's scope.
    pub declare_handle: bool,
}

impl Rewriter<'_> {
    pub(super) fn parameters(&mut self, list: &mut Vec<Pat>, shape: &Shape, body_start: u32) -> Parameters {
        let function = self.tree.function(shape.index);
        let can_grow = !shape.is_setter && !list.last().is_some_and(Pat::is_rest);
        // Functions are numbered in the order of the walk, so the next one is the first inside.
        let makes_closure = self.tree.functions().get(shape.index.0 as usize + 1).is_some_and(|next| {
            next.start < body_start && self.tree.chain(next.scope).any(|scope| scope == function.scope)
        });
        let declare_handle = can_grow && makes_closure && self.has_slots(function.scope);
        if declare_handle {
            self.in_scope(function.scope, |this| list.visit_mut_with(this));
        } else {
            self.in_unplaced_scope(function.scope, |this| list.visit_mut_with(this));
        }

        let has_pattern = list.iter().any(|parameter| variable_of(parameter).is_none());
        let is_arrow = function.kind == FunctionKind::Arrow;
        if declare_handle || (can_grow && has_pattern && is_arrow && self.makes_entries(shape)) {
            let handle = declare_handle.then(|| {
                build::with_default(
                    build::binding(&names::handle(function.scope)),
                    self.scope_reader(function.scope),
                )
            });
            self.intercept(list, handle);
            let raw = list.iter().filter(|it| !it.is_rest()).filter_map(variable_of).map(build::variable);
            let arguments = self.arguments_object(shape.index, false).unwrap_or_else(|| build::array(raw));
            return Parameters { arguments: vec![arguments], declare_handle };
        }

        let value = |it| variable_of(it).map_or_else(|| build::hook("UNREADABLE").into(), build::variable);
        let arguments = match self.arguments_object(shape.index, has_pattern) {
            Some(object) => vec![object],
            None => {
                let named = build::array(list.iter().filter(|it| !it.is_rest()).map(value));
                let rest = list.last().filter(|it| it.is_rest()).and_then(variable_of).map(build::variable);
                [named].into_iter().chain(rest).collect()
            }
        };
        Parameters { arguments, declare_handle }
    }

    /// `arguments`, if the function has it and the parameters may tell less. Naming it slows each call.
    fn arguments_object(&self, index: FunctionIndex, has_pattern: bool) -> Option<Expr> {
        let function = self.tree.function(index);
        let wanted = match self.tree.scope(function.scope).binding("arguments") {
            Some(binding) => binding.kind == BindingKind::Arguments,
            None => has_pattern && function.kind != FunctionKind::Arrow,
        };
        wanted.then(|| build::variable("arguments"))
    }

    /// Takes each argument in a plain parameter, and then binds the original ones from those:
    ///
    /// ```js
    /// ({ a }, b = 1) => ...
    /// (t1, t2 = void 0, ...{ absent: { a } = t1, absent: { 0: b = 1 } = [t2] }) => ...
    /// ```
    ///
    /// They are still parameters, so their order, scope and dead zones stay, and so does `length`.
    fn intercept(&mut self, list: &mut Vec<Pat>, first: Option<Pat>) {
        let mut bindings: Vec<Pat> = first.into_iter().collect();
        let mut optional = false;
        for parameter in list.iter_mut() {
            optional |= parameter.is_assign();
            let name = self.temporary();
            let plain = build::binding(&name);
            let plain = if optional { build::with_default(plain, build::undefined()) } else { plain };
            let (original, argument) = (mem::replace(parameter, plain), build::variable(&name));
            bindings.push(if original.is_assign() {
                let first_element = PropName::Num(0.into());
                build::with_default(
                    build::object_pattern([(first_element, original)]),
                    build::array([argument]),
                )
            } else {
                build::with_default(original, argument)
            });
        }
        let absent = |binding| (PropName::Ident(build::name(names::ABSENT).into()), binding);
        let arg = build::object_pattern(bindings.into_iter().map(absent)).into();
        list.push(RestPat { span: DUMMY_SP, dot3_token: DUMMY_SP, arg, type_ann: None }.into());
    }
}

/// Whether a parameter takes any argument, or none, without running code or throwing.
pub fn is_inert(parameter: &Pat) -> bool {
    let default = parameter.as_assign().map(|parameter| &*parameter.right);
    variable_of(parameter).is_some()
        && default.is_none_or(|default| match default {
            Expr::Array(array) => array.elems.is_empty(),
            Expr::Object(object) => object.props.is_empty(),
            _ => default.is_lit(),
        })
}

/// The one variable that takes a whole argument.
fn variable_of(parameter: &Pat) -> Option<&str> {
    match parameter {
        Pat::Ident(name) => Some(&name.sym),
        Pat::Assign(AssignPat { left: inner, .. }) | Pat::Rest(RestPat { arg: inner, .. }) => {
            variable_of(inner)
        }
        _ => None,
    }
}
