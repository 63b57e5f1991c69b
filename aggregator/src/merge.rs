//! Makes one report of those of several shards.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use foreclick_model::{Absence, BranchCoverage, FileCoverage, Finding, Reach, Report, Route, Seconds};

/// `all` takes in `other`.
pub fn merge(mut all: Report, mut other: Report) -> Report {
    // Each shard has its own date, which its witnesses may need.
    for finding in other.findings.iter_mut().filter(|_| other.conditions != all.conditions) {
        finding.conditions = finding.conditions.or(other.conditions);
    }
    all.findings = merge_findings(all.findings, other.findings);
    let mut settled: HashSet<String> = all.findings.iter().map(|finding| finding.id.clone()).collect();
    let mut keep = |first: Vec<Absence>, second: Vec<Absence>| {
        first.into_iter().chain(second).filter(|it| settled.insert(it.finding.id.clone())).collect()
    };
    all.fixed = keep(all.fixed, other.fixed);
    all.unchecked = keep(all.unchecked, other.unchecked);
    all.fixed_earlier.extend(other.fixed_earlier);
    all.fixed_earlier.retain(|id| settled.insert(id.clone()));

    for FileCoverage { file, functions } in other.coverage {
        match all.coverage.binary_search_by(|known| known.file.cmp(&file)) {
            Ok(at) => all.coverage[at].absorb(functions),
            Err(at) => all.coverage.insert(at, FileCoverage { file, functions }),
        }
    }
    all.branches.append(&mut other.branches);
    BranchCoverage::unite(&mut all.branches);
    all.pictures.append(&mut other.pictures);
    all.routes.append(&mut other.routes);
    all.routes.sort_by_cached_key(|it| {
        (it.route.clone(), !it.reached, it.reason.as_deref() == Some(Route::OF_ANOTHER_SHARD))
    });
    all.routes.dedup_by(|later, first| later.route == first.route);
    all.cut_short = all.cut_short.or(other.cut_short);
    all.not_started = all.not_started.or(other.not_started);
    all.corpus.unite(other.corpus);
    for (own, other) in all.changed.iter_mut().zip(other.changed) {
        own.extend(other);
        own.sort_by_key(|it| (it.file.clone(), it.line, Reverse(it.reach)));
        own.dedup_by_key(|it| (it.file.clone(), it.line));
        let loaded = Vec::from_iter(own.iter().filter(|it| it.reach.is_some()).map(|it| it.file.clone()));
        own.retain(|it| it.reach.is_some() || !loaded.iter().any(|file| it.file.ends_with(file)));
    }
    all.event_graph = crate::graph::unite(all.event_graph, other.event_graph);
    unite(&mut all.libraries, other.libraries);
    all.sources.append(&mut other.sources);
    other.notices.retain(|notice| !all.notices.contains(notice));
    all.notices.append(&mut other.notices);
    for unit in other.units {
        match all
            .units
            .iter_mut()
            .find(|known| (&known.label, &known.location) == (&unit.label, &unit.location))
        {
            Some(known) => {
                known.fired |= unit.fired;
                known.states += unit.states;
                known.steps += unit.steps;
                known.seconds += unit.seconds;
                known.unfinished = known.unfinished.take().and(unit.unfinished);
            }
            None => all.units.push(unit),
        }
    }

    let count = |reach| all.coverage.iter().map(|file| file.count(reach)).sum::<usize>();
    let (stats, more) = (&mut all.stats, other.stats);
    stats.actions += more.actions;
    stats.branches_run = stats.branches_run.max(more.branches_run);
    stats.branches_in_corpus = all.corpus.count_branches();
    stats.snapshots += more.snapshots;
    stats.units = all.units.len();
    stats.units_finished = all.units.iter().filter(|unit| unit.unfinished.is_none()).count();
    stats.functions_run = count(Reach::Run);
    stats.functions_analyzed = stats.functions_run + count(Reach::Analyzed);
    stats.functions = stats.functions_analyzed + count(Reach::NotReached);
    // A report does not say which functions these are, so this is the least that they can be.
    stats.functions_from_states = stats.functions_from_states.max(more.functions_from_states);
    more.opaque.into_iter().for_each(|(reason, count)| *stats.opaque.entry(reason).or_default() += count);
    let (own, more) = (stats.seconds, more.seconds);
    stats.seconds = Seconds {
        load: own.load.max(more.load),
        collect: own.collect + more.collect,
        build: own.build + more.build,
        analyze: own.analyze + more.analyze,
        confirm: own.confirm + more.confirm,
        total: own.total.max(more.total),
    };
    all.is_exhaustive &= other.is_exhaustive;
    all
}

/// Of two with one id, the better proven stays.
fn merge_findings(first: Vec<Finding>, second: Vec<Finding>) -> Vec<Finding> {
    let mut all: Vec<Finding> = first.into_iter().chain(second).collect();
    all.sort_by_key(|it| (Reverse((it.confidence, it.proof.is_some(), it.reached)), it.steps.len()));
    let mut by_id: BTreeMap<String, Finding> = BTreeMap::new();
    for finding in all {
        let Some(best) = by_id.get_mut(&finding.id) else {
            by_id.insert(finding.id.clone(), finding);
            continue;
        };
        unite(&mut best.handlers, finding.handlers);
        unite(&mut best.found_by, finding.found_by);
    }
    let mut findings: Vec<_> = by_id.into_values().collect();
    crate::sort(&mut findings);
    findings
}

fn unite<T: Ord>(set: &mut Vec<T>, more: Vec<T>) {
    set.extend(more);
    set.sort();
    set.dedup();
}
