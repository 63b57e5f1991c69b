//! Holds the models against a real run.

use std::time::{Duration, Instant};

use foreclick_domain::mix;
use foreclick_graphs::Node;
use foreclick_interpreter::on_large_stacks;
use rustc_hash::{FxHashMap, FxHashSet};

use super::search::{LoopState, World};
use super::tasks::NodeWorld;
use super::turn::{Arrival, Runner};
use super::{NodeAnalyzer, fingerprint};
use crate::ledger::{Effect, Ledger, Turn};

const NO_HURRY: Duration = Duration::from_secs(3600);
const MOST_STATES: usize = 100_000;

impl NodeAnalyzer<'_> {
    /// Whether some order of events makes the program log exactly these constant lines and exit. If none does, it
    /// gives how many of them the best order logs.
    pub fn allows(&self, lines: &[&str]) -> Result<(), usize> {
        on_large_stacks(|| {
            let context = self.analyzer.context();
            let mut runner = Runner::new(&context, Instant::now() + NO_HURRY);
            let mut progress =
                Progress { lines, counts: FxHashMap::from_iter([(0, vec![0])]), edges: 0, best: 0 };
            let (mut open, mut seen) = (vec![self.start(&mut runner)], FxHashSet::default());
            while let Some(arrivals) = open.pop().filter(|_| seen.len() < MOST_STATES) {
                if progress.catch_up(&runner.ledger) {
                    return Ok(());
                }
                for Arrival { situation, node, .. } in arrivals {
                    let (Some(counts), heap) = (progress.counts.get(&node), &situation.heap) else {
                        continue;
                    };
                    let hash = fingerprint::update(0, &self.analyzer.realm.heap, heap);
                    if !seen.insert((mix(hash, NodeWorld.order(heap)), counts.clone())) {
                        continue;
                    }
                    let mut state = LoopState::default();
                    (state.situation, state.node) = (situation, node);
                    // A rare event may come at any time, so it would allow any order.
                    let moves = NodeWorld.moves(&state.situation.heap, &mut runner.ledger);
                    for step in moves.into_iter().filter(|step| !step.is_surprise) {
                        let turn = Turn { handler: Some(step.handler), ..Turn::default() };
                        open.push(
                            runner.run(NodeWorld.hook(), &state, step.entry, step.identity.bits(), turn).0,
                        );
                    }
                }
            }
            Err(progress.best)
        })
    }
}

struct Progress<'a> {
    lines: &'a [&'a str],
    /// For each node that fits, how many of the lines the paths to it have logged.
    counts: FxHashMap<Node, Vec<usize>>,
    /// How many of the ledger's edges it has seen.
    edges: usize,
    best: usize,
}

impl Progress<'_> {
    /// Returns whether a path has logged all lines and exited.
    fn catch_up(&mut self, ledger: &Ledger) -> bool {
        for (from, to) in &ledger.edges[std::mem::replace(&mut self.edges, ledger.edges.len())..] {
            for count in self.counts.get(from).cloned().unwrap_or_default() {
                let count = match &ledger.entries[*to as usize].effect {
                    Effect::Exit if count == self.lines.len() => return true,
                    Effect::Print(line) if self.lines.get(count) != Some(&line.as_str()) => continue,
                    Effect::Print(_) => count + 1,
                    _ => count,
                };
                let counts = self.counts.entry(*to).or_default();
                counts.extend((!counts.contains(&count)).then_some(count));
                self.best = self.best.max(count);
            }
        }
        false
    }
}
