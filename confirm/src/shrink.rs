//! Proposes shorter steps for a fault: cheap guesses, then delta debugging, then single changes.
//!
//! When it has no candidate left, no single step can be dropped.

use std::collections::{HashSet, VecDeque};

use foreclick_collector::EVENT_WAIT_MS;
use foreclick_model::{Assumption, Modifiers, Step};

use super::trial::Timing;

/// How many last actions, and last kinds of action, the guesses keep at most.
const LONGEST_GUESS: usize = 3;
/// How many rows are tried as the one row of a reply that has to differ.
const ROWS_TRIED: usize = 6;
const ROUND_WAITS_MS: [u32; 11] = [100, 200, 300, 500, 1000, 2000, 3000, 5000, 10_000, 30_000, 60_000];

#[derive(Clone)]
pub struct Candidate {
    pub steps: Vec<Step>,
    /// The time that its dropped actions took, which the fault may still need.
    pub linger_ms: u32,
}

pub struct Shrinker {
    /// They show the fault at their last step, and no sooner.
    best: Vec<Step>,
    timing: Timing,
    tried: HashSet<Vec<Step>>,
    guesses: VecDeque<Vec<Step>>,
    /// How many steps the next cut drops; 0 once all sizes have had their pass.
    chunk: usize,
    position: usize,
    /// Whether the last candidate was a cut.
    is_cutting: bool,
    /// The last candidate, until its replay has ended.
    pending: Option<Candidate>,
}

impl Shrinker {
    pub fn new(best: Vec<Step>, timing: Timing) -> Self {
        let guesses = guesses(&best).into();
        Self {
            chunk: best.len() / 2,
            best,
            timing,
            tried: HashSet::new(),
            guesses,
            position: 0,
            is_cutting: false,
            pending: None,
        }
    }

    /// Adds other steps that may show the same fault.
    pub fn suggest(&mut self, alternatives: impl Iterator<Item = Vec<Step>>) {
        self.guesses.extend(alternatives);
    }

    /// It is the same until [`Self::conclude`] is called, so a deadline that ends a replay loses no candidate.
    pub fn candidate(&mut self) -> Option<Candidate> {
        if self.pending.is_none() {
            self.pending = self.next_candidate();
        }
        self.pending.clone()
    }

    fn next_candidate(&mut self) -> Option<Candidate> {
        let steps = loop {
            self.is_cutting = self.guesses.is_empty() && self.chunk > 0;
            match self.guesses.pop_front().or_else(|| self.next_cut()).map(merge_waits) {
                Some(steps) if self.is_promising(&steps) => break steps,
                Some(_) => {}
                None => break changes(&self.best).map(merge_waits).find(|steps| self.is_promising(steps))?,
            }
        };
        self.tried.insert(steps.clone());
        let drops_actions = cost(&steps).0 < cost(&self.best).0;
        let linger_ms = if drops_actions { duration(&self.best).saturating_sub(duration(&steps)) } else { 0 };
        Some(Candidate { steps, linger_ms })
    }

    /// Takes the steps with which the candidate showed the fault, if it did. Returns whether they are the best yet.
    pub fn conclude(&mut self, shown: Option<(Vec<Step>, Timing)>) -> bool {
        self.pending = None;
        let Some((steps, timing)) = shown.filter(|(steps, _)| cost(steps) < cost(&self.best)) else {
            return false;
        };
        if self.is_cutting {
            self.position = self.position.saturating_sub(self.chunk);
            self.chunk = self.chunk.min(steps.len().div_ceil(2));
        } else if steps.len() < self.best.len() {
            (self.chunk, self.position) = (steps.len() / 2, 0);
        }
        (self.best, self.timing) = (steps, timing);
        true
    }

    /// The first steps alone are known to show nothing, unless all that is missing is time. One try settles
    /// that, so a long run of one step that is all needed costs one replay.
    fn is_promising(&self, steps: &[Step]) -> bool {
        let is_idle = self.timing == Timing::Idle;
        let is_start = self.best.starts_with(steps) && (is_idle || steps.len() + 1 < self.best.len());
        let only_waits = is_idle && matches!(steps, [Step::Wait { .. }]);
        cost(steps) < cost(&self.best) && !is_start && !only_waits && !self.tried.contains(steps)
    }

    fn next_cut(&mut self) -> Option<Vec<Step>> {
        if self.position >= self.best.len() {
            (self.chunk, self.position) = (self.chunk / 2, 0);
        }
        if self.chunk == 0 {
            self.is_cutting = false;
            return None;
        }
        let start = self.position;
        self.position += self.chunk;
        Some([&self.best[..start], self.best.get(self.position..).unwrap_or_default()].concat())
    }
}

/// The last few actions, all steps of the last few kinds, and only the time that they all take.
fn guesses(steps: &[Step]) -> Vec<Vec<Step>> {
    // Each is an action, after its assumptions.
    let mut moves: Vec<&[Step]> =
        steps.split_inclusive(|step| !matches!(step, Step::Assume { .. })).collect();
    let opens = moves.first().is_some_and(|first| matches!(first.last(), Some(Step::Navigate { .. })));
    let opening = if opens { moves.remove(0) } else { &[] };
    let after_opening = |steps: &[Step]| [opening, steps].concat();

    let ends = (1..=LONGEST_GUESS.min(moves.len())).map(|count| moves[moves.len() - count..].concat());
    let mut guesses: Vec<_> = ends.map(|end| after_opening(&end)).collect();
    let plain: Vec<_> = steps[opening.len()..].iter().flat_map(plainly).collect();
    let mut kinds: Vec<&Step> = Vec::new();
    for step in plain.iter().rev() {
        if kinds.len() < LONGEST_GUESS && !kinds.contains(&step) {
            kinds.push(step);
            let kept: Vec<_> = plain.iter().filter(|step| kinds.contains(step)).cloned().collect();
            guesses.push(after_opening(&kept));
        }
    }
    if moves.len() > LONGEST_GUESS {
        guesses.push(after_opening(&[Step::Wait { milliseconds: duration(steps) }]));
    }
    guesses
}

/// The steps with all details dropped, then with one wait shortened, one detail or one step dropped, or less of a reply patched.
fn changes(steps: &[Step]) -> impl Iterator<Item = Vec<Step>> {
    let with = move |index: usize, others: &[Step]| [&steps[..index], others, &steps[index + 1..]].concat();
    let waits = steps.iter().enumerate().filter(|(_, step)| matches!(step, Step::Wait { .. }));
    let shorter = waits.flat_map(move |(index, _)| {
        ROUND_WAITS_MS.into_iter().map(move |milliseconds| with(index, &[Step::Wait { milliseconds }]))
    });
    let plainer = steps.iter().enumerate().map(move |(index, step)| with(index, &plainly(step)));
    let fewer = (0..steps.len()).map(move |index| with(index, &[]));
    let narrower = steps.iter().enumerate().flat_map(move |(index, step)| {
        (0..ROWS_TRIED).filter_map(move |row| Some(with(index, &[for_row(step, row)?])))
    });
    let all_plain = std::iter::once(steps.iter().flat_map(plainly).collect());
    all_plain.chain(shorter).chain(plainer).chain(fewer).chain(narrower)
}

/// If the step assumes that each row of a reply differs, the same for one row.
fn for_row(step: &Step, row: usize) -> Option<Step> {
    let Step::Assume { that: Assumption::ReplyDiffers(variation) } = step else { return None };
    Some(Assumption::ReplyDiffers(variation.for_row(row)?).into())
}

/// What a person would do in place of the step, if its details do not matter.
fn plainly(step: &Step) -> Vec<Step> {
    let click = |target| Step::Click { target, at: None, modifiers: Modifiers::default() };
    vec![match step.clone() {
        Step::DoubleClick { target, .. } => return vec![click(target); 2],
        Step::Click { target, .. } => click(target),
        Step::RightClick { target, .. } => Step::RightClick { target, at: None },
        Step::AuxiliaryClick { target, button, .. } => Step::AuxiliaryClick { target, at: None, button },
        Step::Hover { target, .. } => Step::Hover { target, at: None },
        Step::Tap { target, .. } => Step::Tap { target, at: None },
        Step::Drag { target, by, .. } => Step::Drag { target, at: None, by },
        other => other,
    }]
}

fn merge_waits(mut steps: Vec<Step>) -> Vec<Step> {
    steps.dedup_by(|next, previous| match (next, previous) {
        (Step::Wait { milliseconds: more }, Step::Wait { milliseconds }) => {
            *milliseconds = milliseconds.saturating_add(*more);
            true
        }
        _ => false,
    });
    steps
}

/// The user's actions, the other steps, the steps with details, and the time. Less is better, in that order.
fn cost(steps: &[Step]) -> (usize, usize, usize, u32) {
    let (others, actions): (Vec<_>, Vec<_>) =
        steps.iter().partition(|step| matches!(step, Step::Wait { .. } | Step::Assume { .. }));
    let wide = |step: &Step| std::iter::successors(for_row(step, 0), |step| for_row(step, 0)).count();
    let detailed =
        steps.iter().map(|step| usize::from(plainly(step) != std::slice::from_ref(step)) + wide(step)).sum();
    (actions.into_iter().flat_map(plainly).count(), others.len(), detailed, duration(steps))
}

fn duration(steps: &[Step]) -> u32 {
    let time = |step: &Step| match step {
        Step::Wait { milliseconds } => *milliseconds,
        Step::Event { .. } => EVENT_WAIT_MS,
        Step::Assume { .. } => 0,
        _ => Step::PAUSE_MS,
    };
    steps.iter().map(time).fold(0, u32::saturating_add)
}

#[cfg(test)]
mod tests {
    use foreclick_model::{Point, Selector};

    use super::*;

    fn click(target: impl ToString) -> Step {
        Step::Click { target: Selector(target.to_string()), at: None, modifiers: Modifiers::default() }
    }

    fn junk(count: usize) -> Vec<Step> {
        (0..count).map(|number| click(number % 17)).collect()
    }

    /// The shrunk steps for an app that fails as soon as `fails` holds of its steps, and the number of replays.
    /// Its button `start` sets a timer.
    fn shrink(steps: Vec<Step>, fails: impl Fn(&[Step]) -> bool) -> (Vec<Step>, usize) {
        let run = |steps: &[Step]| (0..=steps.len()).map(|end| steps[..end].to_vec()).find(|it| fails(it));
        let timing = if steps.contains(&click("start")) { Timing::Busy } else { Timing::Idle };
        let mut shrinker = Shrinker::new(run(&steps).unwrap(), timing);
        let mut replays = 0;
        while let Some(Candidate { steps, linger_ms }) = shrinker.candidate() {
            replays += 1;
            let linger = (linger_ms > 0).then_some(Step::Wait { milliseconds: linger_ms });
            let shown = run(&steps.into_iter().chain(linger).collect::<Vec<_>>());
            shrinker.conclude(shown.map(|steps| (steps, timing)));
        }
        (shrinker.best, replays)
    }

    fn has_in_order(steps: &[Step], needed: &[Step]) -> bool {
        let mut steps = steps.iter();
        needed.iter().all(|needed| steps.any(|step| step == needed))
    }

    #[test]
    fn a_last_action_that_is_enough_is_found_at_once() {
        let steps = [junk(200), vec![click("pay")]].concat();
        assert_eq!(shrink(steps, |steps| steps.contains(&click("pay"))), (vec![click("pay")], 1));
    }

    #[test]
    fn only_the_needed_steps_and_assumptions_are_left() {
        let assume = |epoch_ms| Step::from(Assumption::Clock { epoch_ms });
        let needed = [click("open"), assume(1.0), click("delete"), click("undo"), click("save")];
        let steps = needed.iter().flat_map(|step| [junk(30), vec![assume(2.0), step.clone()]].concat());
        let (shrunk, replays) = shrink(steps.collect(), |steps| has_in_order(steps, &needed));
        assert_eq!(shrunk, needed);
        assert!(replays < 80, "{replays}");
    }

    #[test]
    fn a_long_run_that_is_all_needed_takes_few_replays() {
        let needed = vec![click("stamp"); 100];
        let steps = (0..120).flat_map(|number| [click(number % 7), click("stamp")]).collect();
        let (shrunk, replays) = shrink(steps, |steps| has_in_order(steps, &needed));
        assert_eq!(shrunk, needed);
        assert!(replays <= 4, "{replays}");
    }

    #[test]
    fn steps_that_only_pass_time_become_one_wait() {
        let steps = [vec![click("start")], junk(40)].concat();
        let is_late = |steps: &[Step]| {
            let start = steps.iter().position(|step| *step == click("start"));
            start.is_some_and(|start| duration(&steps[start..]) >= 1750)
        };
        assert_eq!(shrink(steps, is_late).0, [click("start"), Step::Wait { milliseconds: 1700 }]);
    }

    #[test]
    fn details_stay_only_where_they_matter() {
        let at = |target: &str| Step::Click {
            target: Selector(target.into()),
            at: Some(Point { x: 3, y: 4 }),
            modifiers: Modifiers::default(),
        };
        let fails = |steps: &[Step]| steps.len() == 2 && steps[1] == at("board");
        assert_eq!(shrink(vec![at("start"), at("board")], fails).0, [click("start"), at("board")]);
    }
}
