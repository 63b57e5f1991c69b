use std::collections::{BTreeMap, BTreeSet};

use foreclick_graphs::Node;
use foreclick_graphs::order::{Evidence, Operation, Timeline, overlaps, overtaken};
use foreclick_model::{Origin, Rule, Span};
use rustc_hash::FxHashMap;

use super::{Check, Context, Definition, Draft, Explanation, Traits, Verdict, Whole};
use crate::ledger::{Access, Effect, Ledger, Mode, Resource};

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
    checks: &[Check::Ledger(verdicts)],
    traits: Traits::NONE,
};

/// `waiter` should wait for `other`.
struct Race {
    waiter: Operation,
    other: Operation,
    node: Node,
    is_sure: bool,
}

fn verdicts(whole: &Whole<'_>, _: &Context<'_>) -> Vec<Verdict> {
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
    let mut races = races(ledger, &timeline, &beginnings);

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

fn races(ledger: &Ledger, timeline: &Timeline, beginnings: &FxHashMap<Operation, Node>) -> Vec<Race> {
    let access = |operation: Operation| &ledger.accesses[operation as usize];
    let is_waited_for = |first: Operation, second: Operation| {
        access(second).mode == Mode::End && access(first).mode != Mode::Pipe
    };
    let mut pairs = overlaps(timeline);
    pairs.retain(|&(first, second, _)| !is_waited_for(first, second));
    // A synchronous operation overlaps with none that begins after it, but can still come too soon.
    let is_too_soon = |first: &Access, second: &Access| {
        (first.is_blind && second.mode == Mode::Write) || (first.mode == Mode::Remove && second.is_blind)
    };
    let sudden = (timeline.conflicts.iter().copied()).filter(|&(first, second)| {
        access(first).is_synchronous && is_too_soon(access(first), access(second))
    });
    let firsts: BTreeSet<_> = pairs.iter().map(|it| it.0).chain(sudden.clone().map(|it| it.0)).collect();
    let overtaken = overtaken(timeline, &Vec::from_iter(firsts));
    let overtakes = |first: Operation, node: Node| {
        ledger.turn_of(node).task.is_some_and(|task| overtaken.contains(&(first, task.bits())))
    };
    pairs.extend(sudden.filter_map(|(first, second)| {
        let node = *beginnings.get(&second).filter(|&&node| overtakes(first, node))?;
        let is_unsure = timeline.unsure.contains(&node) || timeline.unsure.contains(&beginnings[&first]);
        Some((first, second, Evidence { is_unsure, node }))
    }));

    let race = |(first, second, evidence): (Operation, Operation, Evidence)| {
        let (earlier, later) = (ledger.turn_of(beginnings[&first]), ledger.turn_of(evidence.node));
        let needs = |reader, writer| access(reader).is_blind && access(writer).mode == Mode::Write;
        // The one that needs the other's file should wait, and else the one that the code comes to last.
        let is_first_to_blame = match () {
            _ if needs(second, first) => false,
            _ if needs(first, second) && earlier.task != later.task => true,
            _ => overtakes(first, evidence.node),
        };
        let (waiter, other) = if is_first_to_blame { (first, second) } else { (second, first) };
        Race {
            waiter,
            other,
            node: evidence.node,
            is_sure: !evidence.is_unsure && earlier.root == later.root,
        }
    };
    pairs.into_iter().map(race).collect()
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
