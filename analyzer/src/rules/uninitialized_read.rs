use std::collections::BTreeMap;

use foreclick_graphs::Node;
use foreclick_graphs::ide::{Fact, Problem, ZERO, solve_ide, solve_ifds};
use foreclick_model::{Origin, Rule, Span};

use super::{Check, Context, Definition, Draft, Explanation, Traits, Verdict, Whole};
use crate::ledger::supergraph::fold;
use crate::ledger::{Effect, Variable};

pub const RULE: Definition = Definition {
    rule: Rule::UninitializedRead,
    explanation: Explanation {
        summary: "Some order of events uses a variable before its first assignment.",
        details: "One callback sets the variable and another uses it, and nothing makes the first run first. Only \
            `foreclick check` has this rule. It is `possible` if the handlers' order allows it but no state has \
            shown it, as where a counter or a flag guards the use.",
        wrong: "const fs = require(\"fs\");\nlet size;\nfs.stat(__filename, (error, stats) => { size = error ? 0 : stats.size; });\nsetImmediate(() => console.log(size + 1));",
        right: "const fs = require(\"fs\");\nlet size;\nfs.stat(__filename, (error, stats) => {\n  size = error ? 0 : stats.size;\n  setImmediate(() => console.log(size + 1));\n});",
    },
    checks: &[Check::Ledger(verdicts)],
    traits: Traits { has_own_cause: true, ..Traits::NONE },
};

/// The IFDS problem. Its facts are the variables that may have no value.
struct Unset<'a>(Vec<&'a Effect>);

fn fact_of(variable: Variable) -> Fact {
    variable + 1
}

impl Problem for Unset<'_> {
    fn flow(&self, node: Node, fact: Fact) -> impl IntoIterator<Item = Fact> {
        match *self.0[node as usize] {
            Effect::Declare(variable) if fact == ZERO => Some(fact_of(variable)),
            Effect::Declare(variable) | Effect::Settle(variable) if fact == fact_of(variable) => None,
            _ => (fact != ZERO).then_some(fact),
        }
    }

    fn is_asked(&self, node: Node, fact: Fact) -> bool {
        matches!(*self.0[node as usize], Effect::Read { variable, .. } if fact == fact_of(variable))
    }
}

/// The graph analysis proposes reads. One is sure if the interpreter has seen the lack of a value do harm there.
fn verdicts(whole: &Whole<'_>, context: &Context<'_>) -> Vec<Verdict> {
    let ledger = whole.ledger;
    if ledger.variables.is_empty() {
        return Vec::new();
    }
    let (graph, effects) = fold(ledger);
    let problem = Unset(effects);
    let solve = if whole.settings.keeps_infeasible_paths { solve_ifds } else { solve_ide };
    let reads: BTreeMap<Span, Variable> = (solve(&graph, &problem).into_iter())
        .filter_map(|(node, _)| match *problem.0[node as usize] {
            Effect::Read { variable, span, .. } => Some((span, variable)),
            _ => None,
        })
        .collect();

    // A conversion does harm only if its own rule says so.
    let is_reported = |variable: Variable| {
        let mut origins = whole.alarms.iter().filter_map(|alarm| alarm.origin.as_ref());
        origins.any(|origin| origin.span == ledger.variables[variable as usize])
    };
    let mut best: BTreeMap<Span, (bool, Node)> = BTreeMap::new();
    for (node, entry) in ledger.effects() {
        let (span, is_sure) = match entry.effect {
            Effect::Misuse { variable, read, is_conversion } if !is_conversion || is_reported(variable) => {
                (read, entry.is_sure)
            }
            Effect::Read { span, is_used: true, .. } => (span, false),
            _ => continue,
        };
        let rank = |&(is_sure, node): &(bool, Node)| (!is_sure, ledger.turn_of(node).depth);
        if reads.contains_key(&span)
            && best.get(&span).is_none_or(|known| rank(&(is_sure, node)) < rank(known))
        {
            best.insert(span, (is_sure, node));
        }
    }
    let verdict = |(span, (is_sure, node)): (Span, (bool, Node))| {
        let (declaration, name) = (ledger.variables[reads[&span] as usize], context.quote(span));
        let draft = Draft {
            origin: Some(Origin { span: declaration, message: format!("{name} starts without a value") }),
            cause: Some(declaration),
            ..Draft::new(
                Rule::UninitializedRead,
                span,
                format!("{name} can be used here before it is first assigned"),
            )
        };
        Verdict { draft, help: None, is_sure, node }
    };
    best.into_iter().map(verdict).collect()
}
