//! The automaton of the event orders that show one fault.
//!
//! Its events are those of the witness, and the clicks that can avert the fault. The graph of their states is often
//! infinite, as soon as something counts. So two states are one if the same continuations show the fault from both:
//! Angluin's L*, with the interpreter as the teacher, and random sequences as its test of equivalence.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Instant;

use foreclick_domain::{Address, Start, mix, slots};
use foreclick_interpreter::BUDGETS;
use foreclick_model::{Automaton, Flow, Gesture, Orders, Span, Step, Witness};
use rustc_hash::FxHashMap;

use super::enact::{Effect, Event};
use super::play::{self, Move};
use super::state::SearchNode;
use super::{Round, Search};
use crate::rules::Context;
use crate::rules::Identity;

const MOST_STATES: usize = 140;
/// How many other clicks are tried at how many places of the witness, and how many of them become events.
const MOST_CANDIDATES: usize = 8;
const PLACES_OF_A_CANDIDATE: usize = 5;
const MOST_OTHER_EVENTS: usize = 3;
const RANDOM_SEQUENCES: u64 = 60;
const LONGEST_RANDOM_END: u64 = 6;

/// Where a sequence of events leads.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Spot {
    /// An index into the states.
    At(usize),
    Fault,
    Nowhere,
}

type Word = Vec<usize>;

struct Teacher<'a> {
    round: Round<'a>,
    fault: Identity,
    events: Vec<Event>,
    states: Vec<Arc<SearchNode>>,
    by_identity: FxHashMap<u64, usize>,
    moves: FxHashMap<(usize, usize), Spot>,
    flow: Option<Flow<Span>>,
}

/// `None` if the interpreter cannot repeat the witness from `start`, which is the page that the witness opens.
pub fn learn(
    context: &Context,
    start: &Start,
    witness: &Witness,
    fault: Identity,
    deadline: Instant,
) -> Option<Orders> {
    let mut sequence = Event::all_of(&witness.steps);
    let mut heap = start.heap.clone();
    let address = heap.read(Address::PAGE, slots::url())?.as_string()?.to_string();
    let page = heap.get_mut(Address::PAGE)?;
    page.set(slots::is_enacting(), true.into());
    if let (Some(opening), _) = witness.opening() {
        page.set(slots::url(), url::Url::parse(&address).ok()?.join(opening).ok()?.as_str().into());
        page.set(slots::has_markers(), true.into());
        sequence.remove(0);
    }
    let (mut search, none) = (Search::default(), BTreeSet::new());
    let mut round = Round::new(&mut search, context, &none, deadline);
    let first = round.arrive(&Start { heap, steps: [].into() }, 0)?;
    let by_identity = [(first.outline.identity, 0)].into_iter().collect();
    let mut teacher = Teacher {
        round,
        fault,
        events: Vec::new(),
        states: vec![first],
        by_identity,
        moves: FxHashMap::default(),
        flow: None,
    };
    let word: Word = sequence.into_iter().map(|event| teacher.number_of(event)).collect();
    if teacher.walk(Spot::At(0), &word)? != Spot::Fault {
        return None;
    }
    let flow = teacher.flow.take();
    let automaton = teacher.add_other_events(&word).and_then(|()| teacher.learn(&word)).unwrap_or_else(|| {
        let names = teacher.names();
        let limit = format!("The automaton outgrew its cap of {MOST_STATES} states or its time, so it has only the steps that were found.");
        Automaton::chain(&Vec::from_iter(word.iter().map(|&event| names[event].clone())), &limit)
    });
    Some(Orders { rule: fault.1, span: fault.0, automaton, flow })
}

/// Each method gives `None` once the budget is spent.
impl Teacher<'_> {
    fn number_of(&mut self, event: Event) -> usize {
        self.events.iter().position(|it| *it == event).unwrap_or_else(|| {
            self.events.push(event);
            self.events.len() - 1
        })
    }

    fn step(&mut self, from: Spot, event: usize) -> Option<Spot> {
        let Spot::At(from) = from else { return Some(Spot::Nowhere) };
        if let Some(&known) = self.moves.get(&(from, event)) {
            return Some(known);
        }
        let to = match self.round.enact(&self.states[from], &self.events[event], self.fault) {
            _ if self.round.search.ticks > BUDGETS.orders_of_a_fault || self.round.is_late() => return None,
            Effect::Shows(alarm) => {
                self.flow = alarm.flow;
                Spot::Fault
            }
            Effect::LeadsTo(state) => {
                Spot::At(*self.by_identity.entry(state.outline.identity).or_insert_with(|| {
                    self.states.push(state);
                    self.states.len() - 1
                }))
            }
            Effect::Ends => Spot::Nowhere,
        };
        self.moves.insert((from, event), to);
        Some(to)
    }

    fn walk(&mut self, from: Spot, word: &[usize]) -> Option<Spot> {
        word.iter().try_fold(from, |spot, &event| self.step(spot, event))
    }

    /// Keeps the clicks after which the rest of the witness no longer shows the fault.
    fn add_other_events(&mut self, word: &[usize]) -> Option<()> {
        let (own, mut averting) = (self.events.len(), BTreeSet::new());
        for place in (1..word.len()).rev().take(PLACES_OF_A_CANDIDATE) {
            let Spot::At(from) = self.walk(Spot::At(0), &word[..place])? else { continue };
            let state = self.states[from].clone();
            let clicks =
                state.actions.iter().filter(|action| action.gesture == Gesture::Click && !action.is_covered);
            for &click in clicks.take(MOST_CANDIDATES) {
                let Some(action) = play::steps(&Move::plain(click), &[], &state.situation.heap).pop() else {
                    continue;
                };
                let event = self.number_of(Event { assumptions: Vec::new(), action });
                if event >= own
                    && let after @ Spot::At(_) = self.step(Spot::At(from), event)?
                    && !self.shows_within(after, &word[place..])?
                {
                    averting.insert(event);
                }
            }
        }
        let kept: Word = (0..own).chain(averting.into_iter().take(MOST_OTHER_EVENTS)).collect();
        self.events = kept.iter().map(|&event| self.events[event].clone()).collect();
        let renumber = |((from, event), to)| Some(((from, kept.iter().position(|&it| it == event)?), to));
        self.moves = self.moves.drain().filter_map(renumber).collect();
        Some(())
    }

    fn shows_within(&mut self, mut spot: Spot, word: &[usize]) -> Option<bool> {
        for &event in word {
            spot = if spot == Spot::Fault { spot } else { self.step(spot, event)? };
        }
        Some(spot == Spot::Fault)
    }

    fn learn(&mut self, witness: &[usize]) -> Option<Automaton> {
        let (mut ends, mut wrong) = (vec![Word::new()], witness.to_vec());
        loop {
            let known = ends.len();
            for start in 0..wrong.len() {
                ends.extend((!ends.iter().any(|it| *it == wrong[start..])).then(|| wrong[start..].to_vec()));
            }
            // States that seem equal and are not could be refuted for ever.
            let (automaton, ways) = self.conjecture(&ends).filter(|_| ends.len() > known)?;
            match self.refute(&automaton, &ways, witness)? {
                Some(word) => wrong = word,
                None => return Some(automaton),
            }
        }
    }

    /// One state for each set of the `ends` that show the fault, with a shortest way to each.
    fn conjecture(&mut self, ends: &[Word]) -> Option<(Automaton, Vec<Word>)> {
        let row = |this: &mut Self, spot| {
            ends.iter().map(|end| Some(this.walk(spot, end)? == Spot::Fault)).collect::<Option<Vec<_>>>()
        };
        let mut states = vec![(row(self, Spot::At(0))?, Spot::At(0), Word::new())];
        let mut transitions = Vec::new();
        while let Some((_, from, way)) = states.get(transitions.len()).cloned() {
            let mut targets = Vec::new();
            for event in 0..self.events.len() {
                let to = self.step(from, event)?;
                let row = row(self, to)?;
                targets.push(Some(states.iter().position(|it| it.0 == row).unwrap_or_else(|| {
                    states.push((row, to, [&way[..], &[event]].concat()));
                    states.len() - 1
                })));
            }
            transitions.push(targets);
            (states.len() <= MOST_STATES).then_some(())?;
        }
        let accepting = states.iter().position(|it| it.1 == Spot::Fault).unwrap_or(states.len());
        let automaton = Automaton { events: self.names(), transitions, accepting, limit: None };
        Some((automaton, states.into_iter().map(|it| it.2).collect()))
    }

    /// A sequence on which the automaton is wrong: the way to a state, a few random events, and an end of the witness.
    fn refute(&mut self, automaton: &Automaton, ways: &[Word], witness: &[usize]) -> Option<Option<Word>> {
        for number in 0..RANDOM_SEQUENCES {
            let draw = |salt: u64, bound: usize| (mix(mix(number, salt), salt) >> 8) as usize % bound;
            let middle = (0..number % LONGEST_RANDOM_END).map(|index| draw(index + 2, self.events.len()));
            let end = witness[draw(1, witness.len())..].iter().copied();
            let word = match number {
                0 => witness.to_vec(),
                _ => ways[draw(0, ways.len())].iter().copied().chain(middle).chain(end).collect(),
            };
            for length in 1..=word.len() {
                if (self.walk(Spot::At(0), &word[..length])? == Spot::Fault)
                    != automaton.accepts(&word[..length])
                {
                    return Some(Some(word[..length].to_vec()));
                }
            }
        }
        Some(None)
    }

    /// The short form of each event, or its sentences where two would be alike.
    fn names(&self) -> Vec<String> {
        let name = |event: &Event| {
            let short = event.action.to_string();
            if self.events.iter().filter(|other| other.action.to_string() == short).count() == 1 {
                return short;
            }
            let assumed = event.assumptions.iter().map(|that| Step::from(that.clone()).sentence());
            Vec::from_iter(assumed.chain([event.action.sentence()])).join(", ")
        };
        self.events.iter().map(name).collect()
    }
}
