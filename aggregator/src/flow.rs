//! A flow as a report has it: its source in words, and one remark for each line on its way.

use foreclick_model::{Assumption, Flow, Remark, Rule, Span, Step, Witness, marker};

use crate::finding::remark;
use crate::source::Sources;

pub fn describe(flow: Flow<Span>, rule: Rule, witness: &Witness, sources: &Sources) -> Flow<Remark> {
    let fallback = if rule == Rule::SecretLeak { "a password field" } else { "text from outside" };
    let source = match flow.source.is_empty() {
        true => witness.steps.iter().rev().find_map(source_in).unwrap_or(fallback.to_owned()),
        false => flow.source,
    };
    let mut path: Vec<Remark> = Vec::new();
    for hop in flow.path.into_iter().filter_map(|span| remark(span, String::new(), sources)) {
        let is_on = |last: &Remark| {
            (&last.location.file, last.location.line) == (&hop.location.file, hop.location.line)
        };
        if !path.last().is_some_and(is_on) {
            let code = &hop.excerpt.marked;
            let message = if path.is_empty() {
                format!("`{code}` holds {source}")
            } else {
                format!("it goes on through `{code}`")
            };
            path.push(Remark { message, ..hop });
        }
    }
    Flow { source, sink: flow.sink, certainty: flow.certainty, path }
}

fn source_in(step: &Step) -> Option<String> {
    let (text, source) = match step {
        Step::Input { target, text } => (text, format!("the text typed into {target}")),
        Step::Navigate { url } => (url, "a part of the page's address".into()),
        Step::Message { json } => (json, "a message from another site".into()),
        Step::Assume { that: Assumption::WindowName { name } } => (name, "the window's name".into()),
        Step::Assume { that: Assumption::Referrer { url } } => (url, "the referrer".into()),
        Step::Assume { that: Assumption::Dialog { answer } } => {
            (answer.as_ref()?, "the answer to a prompt".into())
        }
        _ => return None,
    };
    text.contains(marker::STEM).then_some(source)
}
