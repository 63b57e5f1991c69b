//! Chooses inputs that lead down a path.
//!
//! The conditions of a path are split into groups that share no input. Each group gets a best-first
//! search, guided by how far its false conditions are from being true. The moves come from the terms:
//! their constants and patterns are written into texts, and their comparisons are bisected.
//!
//! Every assignment is checked by evaluation, so a result is right. The search is bounded by a count of
//! steps, so it repeats exactly, and no result does not prove that there is none.

mod address;
mod machine;
mod moves;
mod pattern;
mod problem;
mod search;
mod taste;

use std::sync::Arc;

use foreclick_domain::{Input, Value};

use crate::problem::Problem;
use crate::search::Solution;

/// A value for one input.
#[derive(Clone, Debug)]
pub struct Choice {
    pub input: Arc<Input>,
    pub value: Value,
}

/// The inputs that differ from their usual value, in order of first appearance.
pub type Assignment = Vec<Choice>;

/// Up to `limit` assignments under which every condition that can be evaluated is true, simplest first.
///
/// A condition that depends on an opaque or a joined value may count as true. The assignments after the
/// first differ in kind as much as they can, above all in the inputs of such conditions.
pub fn solve(conditions: &[Value], limit: usize) -> Vec<Assignment> {
    if limit == 0 {
        return Vec::new();
    }
    let problems = problem::split(conditions);
    let simplest = problems.iter().map(|problem| Some(vec![search::simplest(problem)?]));
    let Some(mut solutions) = simplest.collect::<Option<Vec<_>>>() else { return Vec::new() };

    // Each further assignment departs from the simplest in one group. The groups take turns.
    let mut groups: Vec<usize> = (0..problems.len()).collect();
    groups.sort_by_key(|&group| !solutions[group][0].is_undecided);
    let mut departures = Vec::new();
    let mut varied = 0;
    for group in groups {
        if varied == limit - 1 {
            break;
        }
        solutions[group] = search::variations(&problems[group], &solutions[group][0], limit);
        varied += usize::from(solutions[group].len() > 1);
        departures.extend((1..solutions[group].len()).map(|rank| (group, rank)));
    }
    departures.sort_by_key(|&(group, rank)| (!solutions[group][0].is_undecided, rank));
    departures.truncate(limit - 1);
    departures
        .sort_by_key(|&(group, rank)| solutions[group][rank].cost.saturating_sub(solutions[group][0].cost));

    let assignments = [None].into_iter().chain(departures.into_iter().map(Some)).map(|departure| {
        let rank = |group| departure.filter(|&(departing, _)| departing == group).map_or(0, |(_, rank)| rank);
        assignment(problems.iter().zip(solutions.iter().enumerate().map(|(group, all)| &all[rank(group)])))
    });
    assignments.collect()
}

fn assignment<'a>(parts: impl Iterator<Item = (&'a Problem, &'a Solution)>) -> Assignment {
    let mut changed: Vec<_> = parts
        .flat_map(|(problem, solution)| problem.variables.iter().zip(&solution.values))
        .filter(|(variable, value)| **value != variable.input.usual)
        .collect();
    changed.sort_by_key(|(variable, _)| variable.appearance);
    let choices = changed.into_iter();
    choices.map(|(variable, value)| Choice { input: variable.input.clone(), value: value.clone() }).collect()
}
