use std::collections::{BTreeMap, BTreeSet};

use foreclick_graphs::Node;
use foreclick_graphs::order::{Operation, Timeline, overlaps, overtaken};
use foreclick_model::{Origin, Rule, Span};
use rustc_hash::FxHashMap;

use super::{Context, Definition, Draft, Explanation, Verdict, Whole};
use crate::whole::ledger::{Access, Effect, Ledger, Mode, Resource};

pub const RULE: Definition = Definition {
    rule: Rule::IoRace,
    explanation: Explanation {
        summary: "Two operations on one file or stream may run in the wrong order.",
        details: "One starts before the other has finished, a file is read before the write that was set in motion \
            first, or a stream or descriptor is used after it is closed. Only `foreclick check` has this rule. If \
            the two go back to different connections or ticks, it is `possible`.",
        wrong: "const fs = require(\"fs\");\nfs.writeFile(\"notes.txt\", \"milk\", () => {});\nfs.readFile(\"notes.txt\", () => {});",
        right: "const fs = require(\"fs\");\nfs.writeFile(\"notes.txt\", \"milk\", () => {\n  fs.readFile(\"notes.txt\", () => {});\n});",
    },
    check: |_, _| None,
};

/// `waiter` should wait for `other`.
struct Race {
    waiter: Operation,
    other: Operation,
    node: Node,
    is_sure: bool,
}

pub fn verdicts(whole: &Whole<'_>, _: &Context<'_>) -> Vec<Verdict> {
    let ledger = whole.ledger;
    let conflicts = conflicts(ledger);
    if conflicts.is_empty() {
        return Vec::new();
    }
    let timeline = timeline(ledger, conflicts);
    // Where each first begins, surely if it does.
    let mut beginnings: FxHashMap<Operation, Node> = FxHashMap::default();
    for &(node, operation) in &timeline.begins {
        let known = beginnings.entry(operation).or_insert(node);
        if timeline.unsure.contains(known) && !timeline.unsure.contains(&node) {
            *known = node;
        }
    }
    let mut races = overlapping(ledger, &timeline, &beginnings);
    races.extend(too_early(ledger, &timeline, &beginnings));

    let span_of = |operation: Operation| ledger.accesses[operation as usize].span;
    races.sort_by_key(|race| (!race.is_sure, std::cmp::Reverse(span_of(race.waiter)), race.node));
    // Two places that race both ways round are one fault, at the later one.
    let (mut pairs, mut places) = (BTreeSet::new(), BTreeMap::<Span, Race>::new());
    for race in races {
        let (one, other) = (span_of(race.waiter), span_of(race.other));
        if pairs.insert((one.min(other), one.max(other))) {
            places.entry(one).or_insert(race);
        }
    }
    places.into_values().map(|race| verdict(&race, ledger)).collect()
}

fn overlapping(ledger: &Ledger, timeline: &Timeline, beginnings: &FxHashMap<Operation, Node>) -> Vec<Race> {
    let access = |operation: Operation| &ledger.accesses[operation as usize];
    let race = |(first, second, evidence): (Operation, Operation, foreclick_graphs::order::Evidence)| {
        let (earlier, later) = (ledger.turn_of(beginnings[&first]), ledger.turn_of(evidence.node));
        // A read of what a later turn has yet to write has come too soon.
        let is_read_to_blame =
            access(first).is_blind && access(second).mode == Mode::Write && earlier.task != later.task;
        let (waiter, other) = if is_read_to_blame { (first, second) } else { (second, first) };
        let is_sure = !evidence.is_unsure && earlier.root == later.root;
        (access(second).mode != Mode::End).then_some(Race { waiter, other, node: evidence.node, is_sure })
    };
    overlaps(timeline).into_iter().filter_map(race).collect()
}

/// The synchronous reads of a file that only a task which is already on its way will write.
fn too_early(ledger: &Ledger, timeline: &Timeline, beginnings: &FxHashMap<Operation, Node>) -> Vec<Race> {
    let access = |operation: Operation| &ledger.accesses[operation as usize];
    let is_candidate = |&&(read, write): &&(Operation, Operation)| {
        access(read).is_blind && access(read).is_synchronous && access(write).mode == Mode::Write
    };
    let pairs: Vec<_> = timeline.conflicts.iter().filter(is_candidate).collect();
    let overtaken = overtaken(timeline, &Vec::from_iter(pairs.iter().map(|(read, _)| *read)));
    let race = |&(read, write): &(Operation, Operation)| {
        let (node, later) = (*beginnings.get(&read)?, *beginnings.get(&write)?);
        let is_sure = !timeline.unsure.contains(&node) && !timeline.unsure.contains(&later);
        let is_overtaken = overtaken.contains(&(read, ledger.turn_of(later).task?.bits()));
        (is_overtaken && ledger.turn_of(node).root == ledger.turn_of(later).root).then_some(Race {
            waiter: read,
            other: write,
            node,
            is_sure,
        })
    };
    pairs.into_iter().filter_map(race).collect()
}

fn timeline(ledger: &Ledger, conflicts: Vec<(Operation, Operation)>) -> Timeline {
    let mut timeline = Timeline { edges: ledger.edges.clone(), conflicts, ..Timeline::default() };
    for (node, entry) in ledger.effects() {
        match entry.effect {
            Effect::Turn(_) => _ = timeline.turns.insert(node),
            Effect::Begin(operation) => {
                timeline.begins.push((node, operation));
                timeline.unsure.extend((!entry.is_sure).then_some(node));
            }
            Effect::Finish(operation) => _ = timeline.finishes.insert((node, operation)),
            Effect::Schedule { task, .. } => {
                timeline.schedules.push((node, task.bits()));
                timeline.leads_to.extend(ledger.turn_of(node).task.map(|cause| (cause.bits(), task.bits())));
            }
            _ => {}
        }
    }
    timeline.leads_to.sort_unstable();
    timeline.leads_to.dedup();
    timeline
}

fn conflicts(ledger: &Ledger) -> Vec<(Operation, Operation)> {
    let mut by_resource: FxHashMap<&Resource, Vec<(Operation, &Access)>> = FxHashMap::default();
    for (operation, access) in (0..).zip(&ledger.accesses) {
        by_resource.entry(&access.resource).or_default().push((operation, access));
    }
    let mut pairs = Vec::new();
    for (operation, access) in (0..).zip(&ledger.accesses) {
        let same = by_resource[&access.resource].iter().filter(|(_, other)| clash(access, other));
        pairs.extend(same.map(|(other, _)| (operation, *other)));
        let Resource::Path(path) = &access.resource else { continue };
        for (depth, (at, _)) in path.rmatch_indices('/').enumerate() {
            let folder = Resource::Path(path[..at].into());
            let above =
                by_resource.get(&folder).into_iter().flatten().filter(|(_, other)| match other.mode {
                    Mode::Make => access.mode != Mode::Make || access.is_blind,
                    Mode::Remove => true,
                    Mode::List => depth == 0 && !matches!(access.mode, Mode::Read | Mode::List),
                    _ => false,
                });
            pairs.extend(above.flat_map(|(other, _)| [(operation, *other), (*other, operation)]));
        }
    }
    pairs
}

/// Whether the order of two operations on one resource matters.
fn clash(one: &Access, other: &Access) -> bool {
    use Mode::{Close, End, List, Make, Read, Remove};
    one.owner != other.owner
        && !matches!(
            (one.mode, other.mode),
            (Read | List, Read | List) | (Make, Make) | (Remove, Remove) | (Close | End, Close | End)
        )
}

fn verdict(race: &Race, ledger: &Ledger) -> Verdict {
    let (waiter, other) = (&ledger.accesses[race.waiter as usize], &ledger.accesses[race.other as usize]);
    let subject = match &other.resource {
        Resource::Path(path) => format!(" of `{}`", path.rsplit('/').next().unwrap_or_default()),
        Resource::Other(_) => String::new(),
    };
    let (name, other_name) = (&waiter.name, &other.name);
    let (message, help) = match other.mode {
        Mode::Close | Mode::End => (
            format!("`{name}` can come after `{other_name}`"),
            format!("call `{other_name}` once this is done"),
        ),
        _ if waiter.span == other.span => (
            format!("`{name}`{subject} can start again before it has finished"),
            "wait for each call before the next".into(),
        ),
        _ => (
            format!("`{name}` can run before `{other_name}`{subject} has finished"),
            format!("wait for `{other_name}`, in its callback or with `await`"),
        ),
    };
    let origin = Origin { span: other.span, message: format!("`{other_name}` is called here") };
    let draft = Draft {
        origin: Some(origin).filter(|it| it.span != waiter.span),
        ..Draft::new(Rule::IoRace, waiter.span, message)
    };
    Verdict { draft, help: Some(help), is_sure: race.is_sure, node: race.node }
}
