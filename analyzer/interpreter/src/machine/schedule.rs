//! Which path runs next, and what happens where paths meet.
//!
//! All jumps but a loop's go forward. So if the path that is furthest behind always runs, every path that
//! can reach a place has done so before any goes on from it, and they can be merged there.

use std::collections::BTreeMap;
use std::rc::Rc;

use foreclick_domain::{Reason, Types, Value, ValueSet};
use foreclick_ir::Op;

use super::Unfinished;
use super::quick::Halt;
use super::state::PathState;
use super::{Control, Interrupt, Machine};
use crate::BUDGETS;

/// How many paths that differ in their inputs are kept apart at one place.
const MAX_APART: usize = 6;
const MAX_APART_IN_A_SHORT_RUN: usize = 16;

/// A loop is widened when its doubt reaches this.
pub const MAX_DOUBT: u32 = 256;

/// What an iteration adds to the doubt if it forks anywhere.
const DOUBT_OF_A_FORK: u32 = 3;

const MAX_WIDENINGS: u32 = 24;

const TICKS_BETWEEN_CLOCK_READINGS: u64 = 1 << 14;

#[derive(Default)]
struct Group<'p> {
    arrived: Vec<PathState<'p>>,
    /// Those that must not be merged here (again).
    released: Vec<PathState<'p>>,
}

/// The paths that wait, by the ranks of all their frames.
#[derive(Default)]
pub struct Waiting<'p>(BTreeMap<Vec<u64>, Group<'p>>);

impl<'p> Waiting<'p> {
    fn group(&mut self, state: &PathState<'p>) -> &mut Group<'p> {
        self.0.entry([&state.ranks[..], &[state.frame.rank()]].concat()).or_default()
    }

    pub fn arrive(&mut self, state: PathState<'p>) {
        self.group(&state).arrived.push(state);
    }

    pub fn release(&mut self, state: PathState<'p>) {
        self.group(&state).released.push(state);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn any_at_or_behind(&self, state: &PathState<'p>) -> bool {
        self.0.first_key_value().is_some_and(|(first, _)| {
            first.iter().copied().le(state.ranks.iter().copied().chain([state.frame.rank()]))
        })
    }
}

impl<'p> Machine<'p> {
    pub(super) fn run_all_paths(&mut self) {
        self.look_for_markers();
        loop {
            self.run_path();
            if self.run.unfinished.is_some() {
                return;
            }
            let Some(next) = self.next_path() else { return };
            self.state = next;
        }
    }

    fn run_path(&mut self) {
        let mut next_reading = self.run.ticks;
        loop {
            if self.run.ticks >= next_reading {
                next_reading = self.budget.ticks.min(self.run.ticks + TICKS_BETWEEN_CLOCK_READINGS);
                if self.run.ticks >= self.budget.ticks {
                    self.run.unfinished = Some(Unfinished::OutOfTicks);
                } else if self.budget.deadline.is_some_and(crate::deadline::has_passed) {
                    self.run.unfinished = Some(Unfinished::OutOfTime);
                }
                if self.run.unfinished.is_some() || self.check_allowance().is_err() {
                    return;
                }
            }
            let last_tick = if self.watch() { self.run.ticks + 1 } else { next_reading };
            let is_surveyed = self.mode.is_survey() && self.state.ranks.is_empty();
            let outcome = match if is_surveyed { Halt::Hard } else { self.run_quickly(last_tick) } {
                Halt::Done => Ok(()),
                Halt::Diverted => continue,
                Halt::Hard => {
                    self.run.ticks += 1;
                    self.allocations = 0;
                    let instruction = self.state.frame.instruction();
                    if is_surveyed { self.execute_surveyed(instruction) } else { self.execute(instruction) }
                }
            };
            let goes_on = match outcome {
                Ok(()) if !self.waiting.is_empty() && self.state.frame.instruction().merges => {
                    self.wait_for_others()
                }
                Ok(()) | Err(Interrupt::Diverted) => Ok(()),
                Err(Interrupt::Throw(value)) => self.throw(value),
                Err(Interrupt::Split(value)) => self.split(&value),
                Err(Interrupt::Enumerate(value)) => self.enumerate(&value),
                Err(Interrupt::Stop) => return,
            };
            if goes_on.is_err() {
                return;
            }
        }
    }

    /// Shows the next instruction to those that follow each one, and says whether there are any.
    #[inline]
    fn watch(&mut self) -> bool {
        if self.is_followed {
            let instruction = self.state.frame.instruction();
            self.with_monitor(|monitor, view| monitor.instruction(instruction, view));
        }
        if self.has_markers {
            self.follow_marker(self.state.frame.instruction());
        }
        self.is_followed || self.has_markers || self.mode.is_survey()
    }

    /// A run that has used half of its ticks trades precision for getting to the end.
    fn is_in_haste(&self) -> bool {
        self.run.ticks > self.budget.ticks / 2
    }

    /// Lets the paths that are behind this one catch up.
    pub(super) fn wait_for_others(&mut self) -> Control {
        if self.waiting.any_at_or_behind(&self.state) {
            self.waiting.arrive(self.state.clone());
            return Err(Interrupt::Stop);
        }
        Ok(())
    }

    fn next_path(&mut self) -> Option<PathState<'p>> {
        loop {
            let apart = match self.run.ticks {
                _ if self.is_in_haste() => 1,
                ticks if ticks < BUDGETS.short_run => MAX_APART_IN_A_SHORT_RUN,
                _ => MAX_APART,
            };
            let mut first = self.waiting.0.first_entry()?;
            if let Some(state) = first.get_mut().released.pop() {
                if first.get().released.is_empty() && first.get().arrived.is_empty() {
                    first.remove();
                }
                return Some(state);
            }
            let arrived = first.remove().arrived;
            let &Op::LoopBack { depth, head, live } = &arrived.first()?.frame.instruction().op else {
                self.merge_some(arrived, apart)
                    .into_iter()
                    .rev()
                    .for_each(|state| self.waiting.release(state));
                continue;
            };
            // All start the next iteration together, or the first would lap the others.
            let doubt =
                |state: &PathState| state.frame.loops.get(depth as usize).map_or(0, |around| around.doubt);
            let widening = arrived.iter().any(|state| doubt(state) >= MAX_DOUBT);
            for state in self.merge_some(arrived, if widening { 1 } else { apart }).into_iter().rev() {
                self.state = state;
                if self.loop_back(depth, head, live).is_ok() {
                    self.waiting.release(self.state.clone());
                }
            }
        }
    }

    /// Starts the next iteration, unless the loop is widened and this one has shown nothing new.
    pub(super) fn loop_back(&mut self, depth: u32, head: u32, live: u32) -> Control {
        let doubt_of_a_fork = if self.is_in_haste() { MAX_DOUBT } else { DOUBT_OF_A_FORK };
        let (state, depth) = (&mut self.state, depth as usize);
        state.frame.position = head;
        state.frame.loops.resize(depth + 1, Default::default());
        let this = &mut state.frame.loops[depth];
        let forked = std::mem::replace(&mut this.forks, state.forks) != state.forks;
        if this.doubt < MAX_DOUBT {
            this.doubt += if forked { doubt_of_a_fork } else { 0 };
            this.iteration += 1;
            return Ok(());
        }

        let (before, widenings) = (this.head.take(), this.widenings + 1);
        state.frame.registers[live as usize..].fill(Value::Absent);
        state.widened = true;
        match before {
            None => state.frame.loops[depth].iteration += 1,
            Some(_) if widenings > MAX_WIDENINGS => return Err(self.abandon(Reason::EndlessLoop)),
            Some(before) => self.state = self.widen(&before).ok_or(Interrupt::Stop)?,
        }
        self.state.frame.loops[depth].widenings = widenings;
        self.state.frame.loops[depth].head = Some(Rc::new(self.state.clone()));
        // The same tests come up in each round, so this tells the rounds' paths apart.
        self.state.path.push(Value::one_of(ValueSet::of_types(Types::BOOLEAN)), true, None);
        Ok(())
    }
}
