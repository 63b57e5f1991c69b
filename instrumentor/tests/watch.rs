//! Which expression is watched for a wanted one.

use foreclick_instrumentor::instrument_watching;
use foreclick_model::{Expected, Role, Script, ScriptId, ScriptKind, Span, Watch};

/// The code that is watched for the part of `marked` between `«` and `»`, and what is expected of it.
fn watched(marked: &str, expects: Expected) -> Option<(String, Expected)> {
    let text = marked.replace(['«', '»'], "");
    let (start, end) =
        (marked.find('«').unwrap() as u32, (marked.find('»').unwrap() - '«'.len_utf8()) as u32);
    let script = Script {
        id: ScriptId(0),
        url: String::new(),
        file: String::new(),
        offset: 0,
        kind: ScriptKind::Classic,
        role: Role::App,
        map: None,
        text: text.as_str().into(),
        functions: Vec::new(),
    };
    let wanted = Watch { span: Span { script: script.id, start, end }, expects };
    let (Watch { span, expects }, instrumented) = instrument_watching(&script, &wanted)?;
    assert_eq!(instrumented.code.matches("__foreclick.watch(").count(), 1);
    Some((text[span.start as usize..span.end as usize].to_owned(), expects))
}

fn undefined() -> Expected {
    Expected::OfType { name: "undefined".into() }
}

#[test]
fn a_value_is_watched_where_it_is() {
    for (marked, code) in [
        ("1 + «a.b»", "a.b"),
        ("`${«(f(), a[i])»}`", "a[i]"),
        ("total += «fee»", "fee"),
        ("«a.b».c()", "a.b"),
        ("«a.b».c = 1", "a.b"),
        ("«a.b»?.c", "a.b"),
        ("async () => 1 + «await f()»", "await f()"),
        ("«a?.b».c", "a?.b.c"),
        ("«a.b»?.()", "a.b?.()"),
    ] {
        assert_eq!(watched(marked, undefined()), Some((code.into(), undefined())), "{marked}");
    }
}

#[test]
fn a_target_is_watched_by_the_result() {
    for (marked, code) in [("«a[k]» += 1;", "a[k] += 1"), ("f(«n»++)", "n++")] {
        assert_eq!(watched(marked, undefined()), Some((code.into(), Expected::Converted)));
    }
}

#[test]
fn what_a_call_around_it_would_change_is_not_watched() {
    for marked in [
        "«a.b»()",
        "(«a.b»)()",
        "«a.b»`text`",
        "new «a.b».c()",
        "delete «a.b»",
        "typeof «a»",
        "f({ «a» })",
        "[«a.b»] = c",
        "«a.b» ||= 1",
        "const { «a» } = b",
    ] {
        assert_eq!(watched(marked, undefined()), None, "{marked}");
    }
}

#[test]
fn that_code_runs_is_seen_from_the_nearest_expression_of_its_statement() {
    let code = |marked| watched(marked, Expected::Anything).map(|(code, _)| code);
    assert_eq!(code("if (a) b.«c» = 1;").as_deref(), Some("b.c = 1"));
    assert_eq!(code("x = a.«b»(1)").as_deref(), Some("a.b(1)"));
    assert_eq!(code("f(() => { const { «a» } = b; })"), None);
    assert_eq!(code("f(({ «a» }) => 1)"), None);
    assert_eq!(code("f(a?.«b»())"), None);
}
