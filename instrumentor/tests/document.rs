//! Finding and replacing the scripts of a document.

use foreclick_instrumentor::{Exits, inline_script_id, instrument_inline, rewrite_document};
use foreclick_model::ScriptKind::{self, Classic, Handler, Module};
use foreclick_model::{Role, ScriptId};

fn scripts(html: &str) -> Vec<(ScriptKind, String, usize)> {
    let mut found = Vec::new();
    rewrite_document(html, |script| {
        found.push((script.kind, script.text.to_owned(), script.offset as usize));
        None
    });
    found
}

/// Expects these scripts, each at the place where its text occurs.
#[track_caller]
fn assert_finds(html: &str, expected: &[(ScriptKind, &str)]) {
    let expected: Vec<_> =
        expected.iter().map(|&(kind, text)| (kind, text.to_owned(), html.find(text).unwrap())).collect();
    assert_eq!(scripts(html), expected);
}

#[test]
fn finds_the_scripts_that_a_browser_runs() {
    assert_finds(
        "\u{feff}<!doctype html><title>é</title><SCRIPT>one()\r\n</SCRIPT ><script type=' Module '>two()</script>
         <script type=text/JavaScript>three()</script><script language=JavaScript1.2>four()</script>
         <template><script type>five()</script></template><svg><script>six()</script></svg>",
        &[(Classic, "one()\r\n"), (Module, "two()"), (Classic, "three()"), (Classic, "four()"), (Classic, "five()"), (Classic, "six()")],
    );
}

#[test]
fn passes_over_what_only_looks_like_a_script() {
    assert_finds(
        "<script type=application/json>{}</script><script type=importmap>{}</script>
         <script type=text/template><a onclick=no()></script><script src=a.js>no()</script>
         <script nomodule>no()</script><script> </script><!-- <script>no()</script> -->
         <textarea><script>no()</script></textarea><noscript><a onclick=no()></noscript>
         <title><a onclick=no()></title><a title='<a onclick=no()>' online=no() onclick='{{no}}' onblur>
         <svg><script href=a.js>no()</script><script/></svg><script>unclosed()",
        &[],
    );
}

#[test]
fn finds_handlers_however_they_are_written() {
    assert_finds(
        "a < b &amp<a/ONCLICK = 'one(1 > 0)'onblur=two() onblur=no() =x onfocus=\"three('<b>')\"/></><<b onkeyup=four()>
         <svg><title><g onload=five()></g></title></svg><template><p onclick=six()></template>",
        &[(Handler, "one(1 > 0)"), (Handler, "two()"), (Handler, "three('<b>')"), (Handler, "four()"), (Handler, "five()"), (Handler, "six()")],
    );
}

#[test]
fn decodes_what_the_parser_decodes() {
    assert_eq!(scripts("<a onclick='a &amp;&amp; b(&quot;&quot;)'>"), [(Handler, "a && b(\"\")".into(), 12)]);
    assert_eq!(scripts("<svg><script><![CDATA[a < b]]></script>"), [(Classic, "a < b".into(), 22)]);
    assert_finds("<script>a &amp; '</scrip' <b></script>", &[(Classic, "a &amp; '</scrip' <b>")]);
}

#[test]
fn changes_nothing_but_the_code() {
    let html = "<P  onclick = a() id=x>\r\n&nbsp<script>b()</script\n><svg><script>c()</script></svg><b onclick=kept>";
    let rewritten = rewrite_document(html, |script| (script.text != "kept").then(|| "1 < \"&\"".into()));
    assert_eq!(
        rewritten,
        "<P  onclick=\"1 < &quot;&amp;&quot;\" id=x>\r\n&nbsp<script>1 < \"&\"</script\n>\
         <svg><script>1 &lt; \"&amp;\"</script></svg><b onclick=kept>"
    );
}

#[test]
fn drops_integrity_only_from_scripts() {
    let tags = ["script src=a", "link rel=modulepreload", "link rel=preload as=script"];
    for tag in tags {
        assert_eq!(
            rewrite_document(&format!("<{tag} integrity='x' integrity=y id=a>"), |_| None),
            format!("<{tag}   id=a>")
        );
    }
    let style = "<link rel=stylesheet integrity=x>";
    assert_eq!(rewrite_document(style, |_| None), style);
}

#[test]
fn instrumented_code_survives_the_html_parser() {
    let html = r#"<script><!--
        document.write("<script></script>"); //--></script><script>"<!--" /* --> */; `<script>`</script>
        <a onclick='f("&amp;lt;", /* </a> */ `&#39;`)'><svg><script>a &lt; "]]>&amp;lt;"</script></svg>"#;
    let mut codes = Vec::new();
    let rewritten = rewrite_document(html, |script| {
        let code =
            instrument_inline(ScriptId(7), script.text, script.kind, Role::App, Exits::Silent).unwrap().code;
        codes.push(code.clone());
        Some(code)
    });
    assert_eq!(codes.len(), 4);
    assert_eq!(scripts(&rewritten).into_iter().map(|(_, text, _)| text).collect::<Vec<_>>(), codes);
    for code in codes {
        let url = code.trim_end().rsplit_once("//# sourceURL=").unwrap().1;
        assert_eq!(inline_script_id(url), Some(ScriptId(7)));
    }
}
