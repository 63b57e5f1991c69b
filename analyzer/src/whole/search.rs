//! Unfolds an event loop.
//!
//! The states between two turns are sorted into contexts. Each context keeps its first states apart, and joins the
//! others into one, which is run again until it stops growing.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};
use std::rc::Rc;
use std::time::Instant;

use foreclick_domain::{Address, Heap, Join, Key, Object, mix};
use foreclick_graphs::Node;
use foreclick_graphs::handler::Handler;
use foreclick_interpreter::{BUDGETS, Situation, has_passed};
use rustc_hash::{FxHashMap, FxHashSet};

use super::turn::{Arrival, Runner};
use super::{Sensitivity, fingerprint};
use crate::ledger::{Effect, Ledger, Turn};

/// How many states a context keeps apart.
const STATES_APART: usize = 64;
/// These two bound the memory.
const MOST_STATES: usize = 20_000;
const MOST_EFFECTS: usize = 2_000_000;

/// A program's platform.
pub trait World {
    /// The function of the models that runs a move.
    fn hook(&self) -> &'static Key;

    /// What can happen next, the most usual first.
    fn moves(&self, heap: &Heap, ledger: &mut Ledger) -> Vec<NextTurn>;

    /// Hashes of the code that waits to be called, beyond the listeners in the ledger.
    fn waiting(&self, heap: &Heap) -> Vec<u64>;

    /// Whether a failure or a rare event lies behind the state. No path has two.
    fn is_surprised(&self, _: &Heap) -> bool {
        false
    }

    fn has_failed(&self, _: &Heap) -> bool {
        false
    }

    /// A hash of the order of the tasks, where that matters.
    fn order(&self, _: &Heap) -> u64 {
        0
    }
}

#[derive(Clone)]
pub struct NextTurn {
    /// What the hook finds at [`Address::ENTRY`].
    pub entry: Object,
    /// The same for the same move from another state.
    pub identity: Address,
    pub handler: Handler,
    pub root: Option<Address>,
    /// False if only some of the joined states allow it.
    pub is_certain: bool,
    pub is_surprise: bool,
}

/// A state between two turns.
#[derive(Clone, Default)]
pub struct LoopState {
    pub situation: Situation,
    pub node: Node,
    /// The turn that first led to it.
    pub turn: Option<u32>,
    pub is_sure: bool,
    /// Whether the app has tested an opaque value on the way.
    pub has_tested_opaque: bool,
    pub is_joined: bool,
    /// Whether the turn that led to it was the one with the failure.
    pub has_just_failed: bool,
    hash: u64,
    /// What the sensitivity remembers of the way to it, and the sum of that.
    history: imbl::HashSet<u64>,
    history_hash: u64,
    /// How often that way has left the usual order.
    detours: u32,
}

#[derive(Default)]
struct Context {
    apart: usize,
    joined: Option<Rc<LoopState>>,
}

/// The least runs first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Class {
    /// Its callback has never run.
    Novel,
    Usual,
    Surprised,
    Joined,
}

struct Job {
    state: Rc<LoopState>,
    step: NextTurn,
    class: Class,
    detours: u32,
    context: u64,
}

pub struct Search<'a, 'p> {
    runner: &'a mut Runner<'p>,
    world: &'a dyn World,
    sensitivity: Sensitivity,
    contexts: FxHashMap<u64, Context>,
    seen: FxHashMap<u64, Node>,
    jobs: BTreeMap<usize, Job>,
    queue: BinaryHeap<Reverse<(Class, u32, usize)>>,
    issued: usize,
    tried: FxHashSet<(Handler, Class)>,
    spent: BTreeMap<Class, u64>,
    left_out: BTreeSet<Class>,
}

/// How far a search has got.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    /// Whether all orders without a surprise were followed, if need be in joined states.
    pub is_thorough: bool,
    pub has_left_out_surprises: bool,
}

impl<'a, 'p> Search<'a, 'p> {
    pub fn new(runner: &'a mut Runner<'p>, world: &'a dyn World, sensitivity: Sensitivity) -> Self {
        let (contexts, seen, jobs, queue, issued, tried, spent, left_out) = Default::default();
        Self { runner, world, sensitivity, contexts, seen, jobs, queue, issued, tried, spent, left_out }
    }

    /// `first` are the states in which the loop is entered, and `realm` a heap with their base.
    pub fn run(mut self, realm: Heap, first: Vec<Arrival>, deadline: Instant) -> Extent {
        let outset = LoopState { situation: realm.into(), ..LoopState::default() };
        for (index, arrival) in first.into_iter().enumerate() {
            self.arrive(&outset, arrival, None, index.min(1) as u32);
        }
        while let Some(Reverse((rank, _, number))) = self.queue.pop() {
            let Some(job) = self.jobs.remove(&number) else { continue };
            let is_replaced = |it: &Rc<LoopState>| job.state.is_joined && !Rc::ptr_eq(it, &job.state);
            if self.contexts[&job.context].joined.as_ref().is_some_and(is_replaced) {
                continue;
            }
            if rank == Class::Novel && !self.tried.insert((job.step.handler, job.class)) {
                self.enqueue(job);
            } else if has_passed(deadline) || !self.can_afford(rank) {
                self.left_out.insert(job.class);
            } else {
                self.work(job);
            }
        }
        Extent {
            is_thorough: self.left_out.iter().all(|&class| class == Class::Surprised),
            has_left_out_surprises: self.left_out.contains(&Class::Surprised),
        }
    }

    fn can_afford(&self, class: Class) -> bool {
        let limit = match class {
            Class::Novel | Class::Usual => BUDGETS.all_turns,
            Class::Surprised => BUDGETS.turns_after_surprises,
            Class::Joined => BUDGETS.turns_after_joins,
        };
        self.spent.get(&class).is_none_or(|&spent| spent < limit)
            && self.spent.values().sum::<u64>() < BUDGETS.all_turns
            && self.runner.ledger.entries.len() < MOST_EFFECTS
    }

    fn work(&mut self, Job { state, step, class, detours, .. }: Job) {
        let turn = Turn {
            after: state.turn,
            task: Some(step.identity),
            handler: Some(step.handler),
            root: step.root,
            is_sure: state.is_sure && step.is_certain,
            is_joined: state.is_joined,
            follows_a_failure: state.has_just_failed,
            has_run_the_app: false,
            depth: state.turn.map_or(0, |turn| self.runner.ledger.turns[turn as usize].depth + 1),
        };
        // The turns of a joined state make their objects at the same addresses each time, so that it stops growing.
        let salt = if state.is_joined { step.handler.into() } else { step.identity.bits() };
        let (arrivals, ticks) = self.runner.run(self.world.hook(), &state, step.entry, salt, turn);
        *self.spent.entry(class).or_default() += ticks;
        for arrival in arrivals {
            self.arrive(&state, arrival, Some(step.handler), detours);
        }
    }

    fn arrive(&mut self, from: &LoopState, arrival: Arrival, handler: Option<Handler>, detours: u32) {
        let (heap, before) = (&arrival.situation.heap, &from.situation.heap);
        let is_surprised = self.world.is_surprised(heap);
        let mut state = LoopState {
            hash: fingerprint::update(from.hash, before, heap),
            has_just_failed: self.world.has_failed(heap) && !self.world.has_failed(before),
            situation: arrival.situation,
            node: arrival.node,
            turn: arrival.turn,
            is_sure: arrival.is_sure,
            has_tested_opaque: from.has_tested_opaque || arrival.has_tested_opaque,
            detours,
            ..from.clone()
        };
        let remembered: Vec<u64> = match self.sensitivity {
            Sensitivity::Baseline => Vec::new(),
            Sensitivity::Event => Vec::from_iter(handler.map(u64::from)),
            Sensitivity::Listener => arrival.listens.iter().map(|&listen| listen.into()).collect(),
        };
        for item in remembered.into_iter().filter(|&item| state.history.insert(item).is_none()) {
            state.history_hash = state.history_hash.wrapping_add(mix(1, item));
        }
        let heap = &state.situation.heap;
        let identity = mix(mix(state.hash, self.world.order(heap)), state.is_sure.into());
        if let Some(&known) = self.seen.get(&identity).filter(|_| !state.is_joined) {
            return self.runner.ledger.edges.push((state.node, known));
        }
        if is_surprised && !self.can_afford(Class::Surprised) {
            self.left_out.insert(Class::Surprised);
            return;
        }
        let key = self.context_of(&state, is_surprised);
        let context = self.contexts.entry(key).or_default();
        let limit = if self.sensitivity == Sensitivity::Baseline { 0 } else { STATES_APART };
        if !state.is_joined && ((context.apart < limit && self.seen.len() < MOST_STATES) || handler.is_none())
        {
            context.apart += 1;
            state.node = self.runner.ledger.add(Effect::Rest, 0, state.is_sure, &[state.node]);
            self.seen.insert(identity, state.node);
            self.offer(Rc::new(state), key, if is_surprised { Class::Surprised } else { Class::Usual });
        } else if is_surprised {
            self.left_out.insert(Class::Surprised);
        } else {
            self.join(state, key);
        }
    }

    fn context_of(&self, state: &LoopState, is_surprised: bool) -> u64 {
        let mut waiting = match self.sensitivity {
            Sensitivity::Listener => self.world.waiting(&state.situation.heap),
            Sensitivity::Baseline | Sensitivity::Event => Vec::new(),
        };
        waiting.sort_unstable();
        waiting.dedup();
        waiting.into_iter().fold(mix(state.history_hash, is_surprised.into()), mix)
    }

    fn join(&mut self, mut state: LoopState, key: u64) {
        let (context, ledger) = (self.contexts.entry(key).or_default(), &mut self.runner.ledger);
        match &context.joined {
            None => state.node = ledger.add(Effect::Rest, 0, false, &[state.node]),
            Some(joined) => {
                ledger.edges.push((state.node, joined.node));
                let (left, right) = (&joined.situation, &state.situation);
                let mut join = Join::new(&left.facts, &right.facts).widening();
                let mut situation = Situation::from(join.heap(&left.heap, &right.heap));
                situation.facts = join.facts();
                *self.spent.entry(Class::Joined).or_default() +=
                    10 * left.heap.differences(&right.heap).count() as u64;
                if !join.grew {
                    return;
                }
                state = LoopState { situation, ..(**joined).clone() };
            }
        }
        let state = Rc::new(LoopState { is_sure: false, is_joined: true, ..state });
        context.joined = Some(state.clone());
        self.offer(state, key, Class::Joined);
    }

    fn offer(&mut self, state: Rc<LoopState>, context: u64, class: Class) {
        let mut has_usual = false;
        for step in self.world.moves(&state.situation.heap, &mut self.runner.ledger) {
            if step.is_surprise && state.is_joined {
                continue;
            }
            let class = if step.is_surprise { Class::Surprised } else { class };
            let detours = state.detours + u32::from(has_usual || step.is_surprise || !state.is_sure);
            has_usual |= !step.is_surprise;
            self.enqueue(Job { state: state.clone(), step, class, detours, context });
        }
    }

    fn enqueue(&mut self, job: Job) {
        let is_novel = job.class != Class::Joined && !self.tried.contains(&(job.step.handler, job.class));
        let detours = if job.class == Class::Joined { 0 } else { job.detours };
        self.queue.push(Reverse((if is_novel { Class::Novel } else { job.class }, detours, self.issued)));
        self.jobs.insert(self.issued, job);
        self.issued += 1;
    }
}
