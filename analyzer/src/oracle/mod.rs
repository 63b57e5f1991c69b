//! The browser as oracle: the analysis of a call must cover the state in which the browser ended it.
//!
//! The callee runs alone from the recorded entry state, with the budgets of any other run. Fields, storage and
//! the event are as recorded. Random numbers, the clock and dialogs are inputs. The call is *covered* if some
//! path ends as the browser did, by returning or by throwing, in a state that simulates the real one.
//!
//! | Part | Job |
//! |---|---|
//! | `layout` | Which values an object has, and which are left out. |
//! | `reach` | What a recorded state holds, and what the call changed. |
//! | `simulation` | Whether an abstract state covers a real one. |
//! | `describe`, `report` | Paths, values and counts for people. |

mod describe;
mod layout;
mod reach;
mod report;
mod simulation;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use foreclick_domain::{
    Address, Facts, Heap, Key, Lattice, ObservedCall, Reason, Trigger, Value, name, slots,
};
use foreclick_interpreter::{BUDGETS, Budget, Ending, Run, Silent, on_large_stacks, run_hook};
use foreclick_model::Exit;
use rayon::prelude::*;

use crate::analyzer::Analyzer;
use describe::Describer;
use layout::ComparedHeap;
use reach::Reach;
pub use report::{Comparison, Precision, Verdict, Verdicts};
use simulation::Simulation;

/// Only steps end a run, so that results repeat. A run without a deadline would get more of them than in a scan.
const DISTANT: Duration = Duration::from_secs(24 * 3600);

impl Analyzer {
    /// Analyses each call from its entry state, and compares the result with the state that the browser reached.
    pub fn compare(&self, calls: &[ObservedCall]) -> Verdicts {
        let compare = |call: &ObservedCall| {
            let judged = catch_unwind(AssertUnwindSafe(|| self.judge(call)));
            let (verdict, skipped_library_call) =
                judged.unwrap_or((Verdict::Unfinished("the analyzer failed"), false));
            Comparison {
                label: call.label.clone(),
                place: describe::function(&self.program, call.function),
                is_script: matches!(call.trigger, Trigger::Script(_)),
                skipped_library_call,
                verdict,
            }
        };
        Verdicts(on_large_stacks(|| calls.par_iter().map(compare).collect()))
    }

    fn judge(&self, call: &ObservedCall) -> (Verdict, bool) {
        let run = self.run_hook(name!("runCallAlone"), call.before.clone());
        let verdict = match run.unfinished {
            Some(_) if run.varied_random => {
                Verdict::Unfinished("it ran out of steps with random numbers as inputs")
            }
            Some(reason) => Verdict::Unfinished(reason.text()),
            None => self.best_ending(call, &run),
        };
        tracing::debug!(call.label, run.ticks, paths = run.endings.len(), ?run.opaque, ?verdict, "compared");
        (verdict, run.has_met(Reason::LibraryCallSkipped))
    }

    fn run_hook(&self, hook: &Key, heap: Heap) -> Run {
        let deadline = Some(Instant::now() + DISTANT);
        let budget = Budget { ticks: BUDGETS.unit_run, deadline, varies_random: true };
        run_hook(&self.program, hook, heap, budget, &mut Silent)
    }

    /// The first ending that covers the real one, or else the one that differs in the fewest objects.
    fn best_ending(&self, call: &ObservedCall, run: &Run) -> Verdict {
        let no_facts = Facts::default();
        let recorded = |heap| ComparedHeap { heap, facts: &no_facts, analyzer: self };
        let (before, after) =
            (Reach::before(recorded(&call.before), call), Reach::after(recorded(&call.after), call));
        let threw = Value::from(call.exit == Exit::Threw);
        let mut nearest: Option<(usize, String)> = None;
        for (heap, facts) in finished(run) {
            let outcome = heap.read(Address::ENTRY, slots::threw());
            if !outcome.is_some_and(|outcome| facts.resolve(outcome).set().contains(&threw)) {
                continue;
            }
            let simulation = Simulation::new(&before, &after, ComparedHeap { heap, facts, analyzer: self });
            let miss = match simulation.check() {
                Ok(precision) => return Verdict::Covered(precision),
                Err(miss) => miss,
            };
            let text = Describer::new(&after, heap).miss(&miss);
            tracing::debug!(miss.objects, "a path does not cover it: {text}");
            if nearest.as_ref().is_none_or(|(objects, _)| miss.objects < *objects) {
                nearest = Some((miss.objects, text));
            }
        }
        Verdict::Missed(nearest.map_or_else(|| describe::other_outcomes(call.exit, run), |(_, text)| text))
    }

    /// What the model's getter gives for an attribute of a host object or a node, on any of its paths.
    fn read_attribute(&self, heap: &Heap, object: Address, attribute: &Key) -> Value {
        let mut heap = heap.clone();
        if let (Some(entry), Key::Slot(attribute)) = (heap.get_mut(Address::ENTRY), attribute) {
            entry.set(slots::this(), object.into());
            entry.set(slots::attribute(), attribute.clone().into());
        }
        let run = self.run_hook(name!("readAttribute"), heap);
        let values = finished(&run)
            .filter_map(|(heap, facts)| Some(facts.resolve(heap.read(Address::ENTRY, slots::result())?)));
        any_of(&values.collect::<Vec<_>>())
    }
}

fn finished(run: &Run) -> impl Iterator<Item = (&Heap, &Facts)> {
    let heaps =
        run.endings.iter().filter_map(|it| if let Ending::Finished(heap) = it { Some(heap) } else { None });
    heaps.zip(&run.final_facts)
}

/// A value that may be each of these. It is absent if there are none.
fn any_of(values: &[Value]) -> Value {
    match values.iter().find(|value| value.opacity().is_some()) {
        Some(opaque) => opaque.clone(),
        None => values
            .iter()
            .map(Value::set)
            .reduce(|all, set| all.join(&set))
            .map_or(Value::Absent, Value::one_of),
    }
}
