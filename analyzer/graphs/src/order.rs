//! May-happen-before between operations that take time, and the races that follow from it.

use std::collections::BTreeSet;

use ascent::{Dual, ascent_run};

use crate::Node;

pub type Operation = u32;
pub type Task = u64;

#[derive(Default)]
pub struct Timeline {
    /// From each node to those that can come right after it.
    pub edges: Vec<(Node, Node)>,
    /// The nodes at which the event loop starts a task.
    pub turns: BTreeSet<Node>,
    /// The nodes that rest on a guess.
    pub unsure: BTreeSet<Node>,
    pub begins: Vec<(Node, Operation)>,
    /// A synchronous operation finishes at the node at which it begins.
    pub finishes: BTreeSet<(Node, Operation)>,
    pub schedules: Vec<(Node, Task)>,
    /// From a task to each that goes on with its work.
    pub leads_to: Vec<(Task, Task)>,
    /// The pairs whose order matters, both ways round.
    pub conflicts: Vec<(Operation, Operation)>,
}

/// Where something shows. The least is the best: a sure node before an unsure one, and an early one before a late one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Evidence {
    pub is_unsure: bool,
    pub node: Node,
}

/// The conflicting pairs of which the second may begin after the first has begun and before it has finished.
pub fn overlaps(timeline: &Timeline) -> Vec<(Operation, Operation, Evidence)> {
    let evidence = |node: Node| Dual((timeline.unsure.contains(&node), node));
    let rules = ascent_run! {
        relation edge(Node, Node) = timeline.edges.clone();
        relation begins(Node, Operation) = timeline.begins.clone();
        relation conflict(Operation, Operation) = timeline.conflicts.clone();
        relation is_contested(Operation);
        relation is_under_way(Operation, Node);
        relation meets(Operation, Operation, Node);
        lattice race(Operation, Operation, Dual<(bool, Node)>);

        is_contested(first) <-- conflict(first, _);
        is_under_way(first, node) <-- is_contested(first), begins(node, first);
        is_under_way(first, next) <--
            is_under_way(first, node), edge(node, next), if !timeline.finishes.contains(&(*node, *first));
        meets(first, second, node) <-- is_under_way(first, node), begins(node, second);
        race(first, second, evidence(*node)) <-- meets(first, second, node), conflict(first, second);
    };
    let race = |(first, second, Dual((is_unsure, node)))| (first, second, Evidence { is_unsure, node });
    let mut races: Vec<_> = rules.race.into_iter().map(race).collect();
    races.sort();
    races
}

/// For each of these operations, the tasks that its own turn has set in motion before it. They come after it all the
/// same, whatever the order of the code suggests.
pub fn overtaken(timeline: &Timeline, operations: &[Operation]) -> BTreeSet<(Operation, Task)> {
    let rules = ascent_run! {
        relation edge(Node, Node) = timeline.edges.clone();
        relation begins(Node, Operation) = timeline.begins.clone();
        relation schedules(Node, Task) = timeline.schedules.clone();
        relation leads_to(Task, Task) = timeline.leads_to.clone();
        relation in_question(Operation) = operations.iter().map(|&it| (it,)).collect();
        relation is_earlier_in_its_turn(Node, Operation);
        relation overtakes(Operation, Task);

        is_earlier_in_its_turn(node, operation) <-- in_question(operation), begins(node, operation);
        is_earlier_in_its_turn(before, operation) <--
            is_earlier_in_its_turn(node, operation), edge(before, node), if !timeline.turns.contains(node);
        overtakes(operation, task) <-- is_earlier_in_its_turn(node, operation), schedules(node, task);
        overtakes(operation, later) <-- overtakes(operation, task), leads_to(task, later);
    };
    rules.overtakes.into_iter().collect()
}
