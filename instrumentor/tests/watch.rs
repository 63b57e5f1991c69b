//! Which expression is watched for a wanted one.

use foreclick_instrumentor::{Exits, Instrumented, instrument_recorded, instrument_watching, splice_watch};
use foreclick_model::{Expected, Role, Script, ScriptId, ScriptKind, Span, Watch};
use swc_common::Spanned;
use swc_ecma_ast::Expr;
use swc_ecma_visit::{Visit, VisitWith};

fn script_of(text: &str) -> Script {
    Script {
        id: ScriptId(0),
        url: String::new(),
        file: String::new(),
        offset: 0,
        kind: ScriptKind::Classic,
        role: Role::App,
        map: None,
        text: text.into(),
        functions: Vec::new(),
    }
}

/// The code that is watched for the part of `marked` between `«` and `»`, and what is expected of it.
fn watched(marked: &str, expects: Expected) -> Option<(String, Expected)> {
    let text = marked.replace(['«', '»'], "");
    let (start, end) =
        (marked.find('«').unwrap() as u32, (marked.find('»').unwrap() - '«'.len_utf8()) as u32);
    let script = script_of(&text);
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

struct Expressions(Vec<Span>);

impl Visit for Expressions {
    fn visit_expr(&mut self, expression: &Expr) {
        let [start, end] = [expression.span().lo, expression.span().hi].map(foreclick_syntax::offset);
        self.0.push(Span { script: ScriptId(0), start, end });
        expression.visit_children_with(self);
    }
}

/// The author's words in the code, each with the original byte that its place leads to.
fn located_words<'a>(
    Instrumented { code, positions, .. }: &'a Instrumented,
    original: &str,
) -> Vec<(&'a str, u32)> {
    let mut located = Vec::new();
    for (line, text) in (0..).zip(code.split('\n')) {
        let mut column = 0;
        for piece in text.split_inclusive(|it: char| !it.is_alphanumeric()) {
            let word = piece.trim_end_matches(|it: char| !it.is_alphanumeric());
            let byte = positions.original_offset(line, column);
            if !word.is_empty() && original[byte as usize..].starts_with(word) {
                located.push((word, byte));
            }
            column += piece.encode_utf16().count() as u32;
        }
    }
    located
}

#[test]
fn splicing_a_watch_gives_what_instrumenting_anew_does() {
    let mut script = script_of(
        "function total(rows, { fee = 1 }) { const mark = '💶'; let sum = mark.length;
           for (const row of rows) { if (row?.price.net) sum += (row.price.net * fee); else return(row.id); }
           return rows.map((row) => ({ ...row, label: `${row.name}!`, show() { return super.show(sum) } })).at(-1);
         }
         class Cart extends Base {
           #rows = [];
           constructor(rows) { super(rows.length); this.#rows = rows[0] ? [rows] : new Set(rows); }
           static async *load(url) { const next = (await fetch(url)).body + await url; yield next.done; }
           get #size() { return typeof this.#rows.size === 'number' && /[)]/.test(this.name); }
         }",
    );
    let plain = instrument_recorded(&script, Exits::Silent).unwrap();
    script.functions = plain.functions.clone();
    let mut expressions = Expressions(Vec::new());
    foreclick_syntax::parse(&script.text, script.kind).unwrap().program.visit_with(&mut expressions);

    let mut left_out = Vec::new();
    for span in expressions.0 {
        let (wanted, text) = (
            Watch { span, expects: Expected::Anything },
            &script.text[span.start as usize..span.end as usize],
        );
        let whole = instrument_watching(&script, &wanted);
        match (splice_watch(&script, &plain.code, &plain.positions, &wanted), whole) {
            (Some((watch, spliced)), Some((expected_watch, expected))) => {
                assert_eq!(watch, expected_watch, "{text}");
                assert_eq!(spliced.code.replace(' ', ""), expected.code.replace(' ', ""), "{text}");
                assert_eq!(
                    located_words(&spliced, &script.text),
                    located_words(&expected, &script.text),
                    "{text}"
                );
            }
            (Some(_), None) => panic!("{text} cannot be watched"),
            (None, Some(_)) => left_out.push(text),
            (None, None) => {}
        }
    }
    assert_eq!(left_out, ["1", "[]", "Base"], "all in the body of a function is spliced");
}
