//! Makes one finding of all sites that have one cause.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use foreclick_model::{
    Automaton, Confidence, Finding, Footprint, Remark, Rule, Severity, Span, Step, Triage,
};

use crate::fingerprint::Ids;
use crate::site::Site;
use crate::source::Sources;
use crate::{automaton, flow, footprint};

const NOT_REPEATED: &str = "The interpreter has not repeated these steps, so the automaton has them alone.";
const COMPILED: &str = "The line and the code are those of the React Compiler's output, not of the file. To get the \
    file's, run the scan in the project's folder, or name that with `--start-in`.";

/// The findings, in the order of their places.
pub fn findings(mut sites: Vec<Site>, sources: &Sources) -> Vec<Finding> {
    sites.sort_by(|a, b| (&a.location, a.rule, &a.message).cmp(&(&b.location, b.rule, &b.message)));
    let mut faults: Vec<Vec<Site>> = Vec::new();
    let (mut by_cause, mut by_template) = (HashMap::new(), HashMap::new());
    let mut previous = None;
    for site in sites {
        // A development server may serve several versions of one file, and each has the fault.
        let traced = site.span.filter(|&span| sources.trace(span).is_some());
        let place = traced.map(|span| (site.location.clone(), site.rule, span.script));
        let usual = match (&previous, &place) {
            (Some((Some((location, rule, script)), index)), Some(own))
                if (location, rule) == (&own.0, &own.1) && *script != own.2 =>
            {
                *index
            }
            _ => faults.len(),
        };
        let usual = template_of(&site, sources).map_or(usual, |it| *by_template.entry(it).or_insert(usual));
        let index = cause_of(&site).map_or(usual, |cause| *by_cause.entry(cause).or_insert(usual));
        previous = Some((place, index));
        match faults.get_mut(index) {
            Some(fault) => fault.push(site),
            None => faults.push(vec![site]),
        }
    }

    let mut ids = Ids::default();
    let mut findings: Vec<_> = faults.into_iter().map(|fault| finding(fault, &mut ids, sources)).collect();
    findings.sort_by(|a, b| a.location.cmp(&b.location));
    findings
}

/// What the sites of one finding share.
#[derive(PartialEq, Eq, Hash)]
enum Cause {
    Name(Span),
    /// A request whose failure nothing handles, and the action that sends it. With no network the call throws, and with
    /// an error's status some later line does.
    Request(String, Option<Step>),
}

/// A server makes many pages from one template, each with a copy of its script. This is the same for one place in all
/// copies: the rule, and the function's text before and after the place, without its numbers.
fn template_of(site: &Site, sources: &Sources) -> Option<(Rule, [String; 2])> {
    let span = site.span?;
    let (script, range) = sources.resolve(span).filter(|(script, _)| script.offset > 0)?;
    let function =
        sources.function_around(span).map_or(0..script.text.len(), |it| it.start as usize..it.end as usize);
    let sides = [script.text.get(function.start..range.start)?, script.text.get(range.start..function.end)?];
    (!sources.recording().is_static).then(|| (site.rule, sides.map(|it| it.replace(char::is_numeric, ""))))
}

fn cause_of(site: &Site) -> Option<Cause> {
    let steps = site.witness.as_ref().map_or(&[][..], |witness| &witness.steps);
    match steps.iter().rposition(Step::fails_a_request).map(|at| &steps[at..]) {
        Some([failure, rest @ ..]) if site.rule == Rule::UncaughtException => Some(Cause::Request(
            failure.failed_request()?.to_owned(),
            rest.iter().find(|step| !matches!(step, Step::Assume { .. })).cloned(),
        )),
        _ => site.cause.map(Cause::Name),
    }
}

/// `sites` is not empty, and is in the order of its places.
fn finding(mut sites: Vec<Site>, ids: &mut Ids, sources: &Sources) -> Finding {
    // What the browser happened to confirm depends on the seed and the budget, so it has no say in the id.
    sites.sort_by_key(|site| (site.is_doubted, Reverse(site.rule.severity()), !is_root(site)));
    let id = ids.next(&sites[0], sources);
    sites.sort_by_key(|site| {
        let steps = site.witness.as_ref().map_or(usize::MAX, |witness| witness.steps.len());
        let rank = (!is_root(site), site.proof.is_none(), steps);
        let is_possible = site.confidence == Confidence::Possible;
        (is_possible, Reverse((site.severity, site.confidence)), rank)
    });

    let found_by: BTreeSet<_> = sites.iter().flat_map(|site| site.found_by.iter().copied()).collect();
    let handlers: BTreeSet<_> = sites.iter().flat_map(|site| site.handlers.iter().cloned()).collect();
    let help = sites.iter().find_map(|site| site.help.clone());
    let best = sites.remove(0);
    sites.retain(|site| (&site.location, site.rule) != (&best.location, best.rule));
    sites.sort_by(|a, b| a.location.cmp(&b.location));
    let causes = Vec::from_iter(
        best.stack.iter().copied().chain(best.origin.as_ref().map(|it| it.span)).chain(best.cause),
    );
    let footprint = (best.confidence > Confidence::Possible && best.severity != Severity::Note).then(|| {
        Footprint { own_id: id.clone(), ..footprint::take(best.span, &causes, best.course.as_ref(), sources) }
    });
    let reached = best.witness.is_some();
    let witness = best.witness.unwrap_or_default();
    let flow = best.flow.map(|flow| flow::describe(flow, best.rule, &witness, sources));
    let (opening, events) = witness.opening();
    let events: Vec<String> = events.iter().map(ToString::to_string).collect();
    let mut steps: Vec<String> = witness.actions().map(ToString::to_string).collect();
    let mut assumptions: Vec<String> =
        witness.assumptions().map(|(_, assumption)| assumption.sentence()).collect();
    // The address is the source of such a flow, and no event on its way.
    if let Some(url) = opening.filter(|url| flow.is_some() && url.contains(foreclick_model::marker::STEM)) {
        assumptions.insert(0, format!("the page is opened as {url}"));
        steps.remove(0);
    }
    let has_orders = best.confidence > Confidence::Possible && (flow.is_some() || events.len() > 1);
    let automaton =
        has_orders.then(|| best.automaton.unwrap_or_else(|| Automaton::chain(&events, NOT_REPEATED)));
    let (automaton, pattern) = automaton.as_ref().map(automaton::with_pattern).unzip();
    let source = flow.as_ref().and_then(|flow| flow.path.first().cloned());
    let excerpt = best.span.and_then(|span| sources.excerpt(span));
    let mut help = help.map(|help| sources.in_own_words(&help, best.span));
    if excerpt.as_ref().is_some_and(|excerpt| excerpt.is_compiled) {
        help = Some(
            help.map_or(COMPILED.to_owned(), |help| format!("{}. {COMPILED}", help.trim_end_matches('.'))),
        );
    }
    Finding {
        reply_diffs: Vec::new(),
        id,
        rule: best.rule,
        severity: best.severity,
        confidence: best.confidence,
        found_by: found_by.into_iter().collect(),
        location: best.location,
        message: sources.in_own_words(&best.message, best.span),
        steps,
        assumptions,
        witness,
        reached,
        excerpt,
        origin: best.origin.and_then(|origin| remark(origin.span, origin.message, sources)).or(source),
        also_at: sites.into_iter().filter_map(|site| remark(site.span?, site.message, sources)).collect(),
        help,
        handlers: handlers.into_iter().collect(),
        proof: best.proof,
        unproven: best.unproven,
        status: None,
        triage: Triage::Open,
        ignored: false,
        is_of_node: false,
        footprint,
        conditions: None,
        flow,
        shortest: automaton.as_ref().map(automaton::shortest).unwrap_or_default(),
        automaton,
        pattern: pattern.flatten(),
        generated: best
            .span
            .filter(|&span| sources.trace(span).is_some())
            .and_then(|it| sources.served_location(it)),
    }
}

/// Whether the site is at its own cause, where the fault is to be mended.
fn is_root(site: &Site) -> bool {
    site.span.zip(site.cause).is_some_and(|(span, cause)| {
        span.script == cause.script && span.start < cause.end && cause.start < span.end
    })
}

pub fn remark(span: Span, message: String, sources: &Sources) -> Option<Remark> {
    let message = sources.in_own_words(&message, Some(span));
    Some(Remark { location: sources.location(span)?, message, excerpt: sources.excerpt(span)? })
}
