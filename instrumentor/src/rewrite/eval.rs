//! Lets the hooks instrument the code of an indirect `eval`.
//!
//! `eval` itself cannot be wrapped, since a direct call must reach the built-in. The code of a direct call sees the
//! variables around it, so it is no script of its own, and runs as it is.

use swc_common::util::take::Take;
use swc_ecma_ast::{CallExpr, Expr};

use super::build;

const GLOBAL_OBJECTS: [&str; 3] = ["window", "self", "globalThis"];

pub fn offer_code(call: &mut CallExpr) {
    let is_indirect = call.callee.as_expr().is_some_and(|callee| match callee.unwrap_parens() {
        Expr::Seq(sequence) => sequence.exprs.last().is_some_and(|last| last.is_ident_ref_to("eval")),
        Expr::Member(member) => {
            member.prop.is_ident_with("eval")
                && GLOBAL_OBJECTS.iter().any(|name| member.obj.is_ident_ref_to(name))
        }
        _ => false,
    });
    if let Some(code) = call.args.first_mut().filter(|code| is_indirect && code.spread.is_none()) {
        *code.expr = build::call_hook("code", [*code.expr.take()]);
    }
}
