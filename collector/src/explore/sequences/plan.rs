//! Proposes short sequences of the moves that a page has been seen to allow. It does no I/O.
//!
//! What a move writes shows in the functions that it makes the framework run again. A move bears on a hazard if it runs
//! the hazard's function, or one that shares its variables.

use std::collections::BTreeSet;

use foreclick_model::{Assumption, FunctionId, Gesture, Hazard, HazardKind, Step};

use crate::explore::moves::{Candidate, Tactic};

/// How many of a page's moves its sequences are made of.
const MOST_MOVES: usize = 8;
const MOST_REPEATED: usize = 4;

/// A move that has been made, and what came of it.
#[derive(Clone, Debug, PartialEq)]
pub struct Move {
    pub candidate: Candidate,
    /// The steps that opened the menu or the dialog that its control is in.
    pub opening: Vec<Step>,
    pub steps: Vec<Step>,
    pub functions: BTreeSet<FunctionId>,
}

#[derive(Debug, PartialEq)]
pub enum Part {
    Steps(Vec<Step>),
    Again(Move),
    /// Makes a move on one member of its family after another, which fills a list or empties one.
    Repeat(Candidate),
    /// Follows a link to another page of the app.
    Leave,
    /// Lets the timers fire that are pending.
    Linger,
}

impl Move {
    pub fn runs(&self, hazard: &Hazard) -> bool {
        self.functions.contains(&hazard.function)
    }

    pub fn bears_on(&self, hazard: &Hazard) -> bool {
        self.runs(hazard) || hazard.neighbours.iter().any(|function| self.functions.contains(function))
    }

    fn again(&self) -> Part {
        Part::Again(self.clone())
    }
}

/// Each sequence starts on the page, in whatever state the one before has left it.
pub fn sequences(moves: &[Move], hazards: &[Hazard]) -> Vec<Vec<Part>> {
    let of_lists = Vec::from_iter(hazards.iter().filter(|hazard| hazard.kind != HazardKind::Late));
    let reads = |it: &Move| of_lists.iter().any(|hazard| it.runs(hazard));
    let mut related =
        Vec::from_iter(moves.iter().filter(|it| of_lists.iter().any(|hazard| it.bears_on(hazard))));
    let is_click = |it: &Move| it.candidate.tactic == Tactic::Single(Gesture::Click) && it.opening.is_empty();
    // Many moves render a component again. A function that few of them run is a handler of its own.
    let sharers =
        |function: &FunctionId| moves.iter().filter(|other| other.functions.contains(function)).count();
    let near = BTreeSet::from_iter(of_lists.iter().flat_map(|it| it.neighbours.iter().chain([&it.function])));
    let rarity =
        |it: &Move| it.functions.iter().filter(|function| near.contains(function)).map(sharers).min();
    related.sort_by_key(|it| (!reads(it), !is_click(it), rarity(it)));
    // Moves that run the same functions are alike, as the headings of a table are.
    let mut seen = BTreeSet::new();
    related.retain(|it| seen.insert(&it.functions));
    related.truncate(MOST_MOVES);

    let mut all = Vec::new();
    if related.iter().any(|it| reads(it)) {
        // There and back, each move comes once before and once after each other.
        all.push(related.iter().chain(related.iter().rev().skip(1)).map(|it| it.again()).collect());
        for repeated in related.iter().filter(|it| is_click(it)).take(MOST_REPEATED) {
            let readers = related.iter().filter(|it| reads(it) && it.candidate != repeated.candidate).take(2);
            all.push(
                [Part::Repeat(repeated.candidate)].into_iter().chain(readers.map(|it| it.again())).collect(),
            );
        }
    }
    all
}

/// The last of the steps, and a departure before its replies and timers come.
pub fn departure(last: &Step, requests: &[String]) -> Vec<Part> {
    let late = requests.iter().map(|url| Assumption::RequestLate { url: url.clone() }.into());
    let replies = requests.iter().map(|url| Step::Reply { url: url.clone() });
    vec![
        Part::Steps(late.chain([last.clone()]).collect()),
        Part::Leave,
        Part::Steps(replies.collect()),
        Part::Linger,
    ]
}

#[cfg(test)]
mod tests {
    use foreclick_model::{FunctionIndex, ScriptId, Selector};

    use super::*;

    fn function(index: u32) -> FunctionId {
        FunctionId { script: ScriptId(0), index: FunctionIndex(index) }
    }

    fn tap(family: u32) -> Step {
        Step::Tap { target: Selector(format!("#c{family}")), at: None }
    }

    fn click(family: u32, functions: &[u32]) -> Move {
        Move {
            candidate: Candidate { tactic: Tactic::Single(Gesture::Click), family: Some(family) },
            opening: Vec::new(),
            steps: vec![tap(family)],
            functions: functions.iter().copied().map(function).collect(),
        }
    }

    fn hazard(kind: HazardKind) -> Hazard {
        Hazard {
            function: function(3),
            kind,
            owners: vec![function(2)],
            neighbours: vec![function(2), function(4)],
        }
    }

    #[test]
    fn a_list_is_emptied_before_the_move_that_reads_it_and_other_moves_are_left_out() {
        let (remove, add, other) = (click(1, &[4]), click(2, &[3]), click(3, &[9]));
        let all = sequences(&[remove.clone(), add.clone(), other], &[hazard(HazardKind::Empty)]);
        let expected = [
            vec![add.again(), remove.again(), add.again()],
            vec![Part::Repeat(add.candidate)],
            vec![Part::Repeat(remove.candidate), add.again()],
        ];
        assert_eq!(all, expected);
    }

    #[test]
    fn a_page_is_left_before_the_reply_comes() {
        let (late, reply) =
            (Assumption::RequestLate { url: "/save".into() }, Step::Reply { url: "/save".into() });
        let expected =
            [Part::Steps(vec![late.into(), tap(1)]), Part::Leave, Part::Steps(vec![reply]), Part::Linger];
        assert_eq!(departure(&tap(1), &["/save".into()]), expected);
    }
}
