//! Makes one finding of all sites that have one cause.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use foreclick_model::{Confidence, Finding, Remark, Span, Triage};

use crate::fingerprint::Ids;
use crate::site::Site;
use crate::source::Sources;

/// The findings, in the order of their places.
pub fn findings(mut sites: Vec<Site>, sources: &Sources) -> Vec<Finding> {
    sites.sort_by(|a, b| (&a.location, a.rule, &a.message).cmp(&(&b.location, b.rule, &b.message)));
    let mut faults: Vec<Vec<Site>> = Vec::new();
    let mut by_cause = HashMap::new();
    for site in sites {
        let index = site.cause.map_or(faults.len(), |cause| *by_cause.entry(cause).or_insert(faults.len()));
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
    sites.sort_by(|a, b| a.location.cmp(&b.location));
    let reached = best.witness.is_some();
    let witness = best.witness.unwrap_or_default();
    Finding {
        id,
        rule: best.rule,
        severity: best.severity,
        confidence: best.confidence,
        found_by: found_by.into_iter().collect(),
        location: best.location,
        message: sources.in_own_words(&best.message, best.span),
        steps: witness.actions().map(ToString::to_string).collect(),
        assumptions: witness.assumptions().map(|(_, assumption)| assumption.sentence()).collect(),
        witness,
        reached,
        excerpt: best.span.and_then(|span| sources.excerpt(span)),
        origin: best.origin.and_then(|origin| remark(origin.span, origin.message, sources)),
        also_at: sites.into_iter().filter_map(|site| remark(site.span?, site.message, sources)).collect(),
        help: help.map(|help| sources.in_own_words(&help, best.span)),
        handlers: handlers.into_iter().collect(),
        proof: best.proof,
        unproven: best.unproven,
        status: None,
        triage: Triage::Open,
        ignored: false,
        conditions: None,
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

fn remark(span: Span, message: String, sources: &Sources) -> Option<Remark> {
    let message = sources.in_own_words(&message, Some(span));
    Some(Remark { location: sources.location(span)?, message, excerpt: sources.excerpt(span)? })
}
