use foreclick_domain::OriginKind;
use foreclick_ir::{Dialect, Op, Range, Usage};
use foreclick_model::ScriptKind;

use crate::{function, script};

/// The usage of the read of `a.b` in a statement.
fn usage(statement: &str) -> Usage {
    let text = format!("function f(a, x) {{ {statement} }}");
    let code = function(&text);
    let read = code.instructions.iter().find(|it| it.op.to_string().ends_with("r3.b"));
    read.unwrap().site.usage
}

#[test]
fn usage_follows_the_code_around() {
    let tested = [
        "a.b",
        "if (a.b) x()",
        "x = !a.b",
        "x = typeof a.b",
        "x = a.b || 1",
        "x = a.b ?? 1",
        "x = a.b === 1",
        "x = a.b != null",
        "x = a.b?.c",
        "a.b?.()",
        "if (x && a.b) x()",
        "if (x = a.b) x()",
        "x = (x ? a.b : 1) || 2",
        "switch (a.b) {}",
        "var { b = 1 } = a",
        "a.b ||= 1",
    ];
    let passed =
        ["x = a.b", "x(a.b)", "return a.b", "x = x || a.b", "x = [a.b]", "x = { c: a.b }", "var { b } = a"];
    let used = [
        "a.b()",
        "a.b.c",
        "x = a.b + 1 || 1",
        "(x || a.b).c",
        "`${a.b}`",
        "x[a.b]",
        "a.b++",
        "for (x of a.b);",
        "new a.b",
    ];
    for (statements, expected) in
        [(&tested[..], Usage::Tested), (&passed, Usage::Passed), (&used, Usage::Used)]
    {
        statements.iter().for_each(|statement| assert_eq!(usage(statement), expected, "{statement}"));
    }
}

/// The `whole`, `focus`, `subject` and `other` of the last instruction whose listing holds `op`.
fn site(statement: &str, op: &str) -> [String; 4] {
    let text = format!("function f(a) {{ {statement} }}");
    let code = function(&text);
    let site = code.instructions.iter().rfind(|it| it.op.to_string().contains(op)).unwrap().site;
    [site.whole, site.focus, site.subject, site.other]
        .map(|Range { start, end }| text[start as usize..end as usize].into())
}

#[test]
fn sites_name_the_parts() {
    assert_eq!(site("'é'; a.b.c", ".c"), ["a.b.c", "c", "a.b", ""]);
    assert_eq!(site("a?.b.c", ".c"), ["a?.b.c", "c", "a?.b", ""]);
    assert_eq!(site("(a.b)[a.k] = 1", "] = "), ["(a.b)[a.k]", "a.k", "a.b", ""]);
    assert_eq!(site("a.b(1)", "("), ["a.b(1)", "b", "a.b", ""]);
    assert_eq!(site("new a.B(1)", "new"), ["new a.B(1)", "B", "a.B", ""]);
    assert_eq!(site("a.b * (a.c)", "Multiply"), ["a.b * (a.c)", "a.b * (a.c)", "a.b", "a.c"]);
    assert_eq!(site("a.b += 2", "Add"), ["a.b += 2", "a.b += 2", "a.b", "2"]);
    assert_eq!(site("const { c: d } = a.b", ".c"), ["c", "c", "a.b", ""]);
    assert_eq!(site("for (const c of a.b);", "coercible"), ["a.b", "a.b", "a.b", ""]);
    assert_eq!(site("missing", "global"), ["missing", "missing", "", ""]);
}

#[test]
fn only_the_app_gives_origins() {
    let text = "function f() { var a; let b; g(a, b, null, undefined); }";
    let origins = |dialect| {
        let script = script(text, ScriptKind::Classic, dialect);
        let origins = script.functions[1].instructions.iter().filter_map(|it| match &it.op {
            Op::Constant { value, .. } => value.origin(),
            _ => None,
        });
        origins
            .map(|it| (it.kind, &text[it.span().start as usize..it.span().end as usize]))
            .collect::<Vec<_>>()
    };
    let (declaration, literal) = (OriginKind::Declaration, OriginKind::Literal);
    assert_eq!(
        origins(Dialect::App),
        [(declaration, "a"), (declaration, "b"), (literal, "null"), (literal, "undefined")]
    );
    assert_eq!(origins(Dialect::Library), []);
}
