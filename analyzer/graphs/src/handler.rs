//! The states of event handlers, and what a path does to them (Yee, Badouraly, Lhoták, Tip and Vitek, 2019).

use std::cmp::Ordering;

use ascent::Lattice;
use imbl::OrdMap;
use imbl::ordmap::DiffItem;

pub type Handler = u32;

/// Another name of [`HandlerState`].
pub use self::HandlerState as State;

/// Where paths meet, the later state stands for both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum HandlerState {
    Infeasible,
    Start,
    Registered,
    Emitted,
}

impl Lattice for HandlerState {
    fn meet_mut(&mut self, other: Self) -> bool {
        std::mem::replace(self, other.min(*self)) != *self
    }

    fn join_mut(&mut self, other: Self) -> bool {
        std::mem::replace(self, other.max(*self)) != *self
    }
}

/// A monotone function of states: what it makes of `Start`, `Registered` and `Emitted`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Transition([HandlerState; 3]);

impl Transition {
    pub const NONE: Self = Self([HandlerState::Start, HandlerState::Registered, HandlerState::Emitted]);
    pub const REGISTER: Self =
        Self([HandlerState::Registered, HandlerState::Registered, HandlerState::Emitted]);
    pub const EMIT: Self = Self([HandlerState::Start, HandlerState::Emitted, HandlerState::Emitted]);
    pub const INVOKE: Self =
        Self([HandlerState::Infeasible, HandlerState::Infeasible, HandlerState::Emitted]);

    pub fn apply(self, state: HandlerState) -> HandlerState {
        (state as usize).checked_sub(1).map_or(HandlerState::Infeasible, |index| self.0[index])
    }

    pub fn then(self, next: Self) -> Self {
        Self(self.0.map(|state| next.apply(state)))
    }

    /// The least state from which it is feasible.
    pub fn needs(self) -> HandlerState {
        Self::NONE
            .0
            .into_iter()
            .find(|&state| self.apply(state) != HandlerState::Infeasible)
            .unwrap_or(HandlerState::Emitted)
    }
}

/// A transition for each handler. Those that it does not list stay as they are.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Transitions(OrdMap<Handler, Transition>);

impl Transitions {
    pub fn then(&self, step: Option<(Handler, Transition)>) -> Self {
        let Some((handler, next)) = step else { return self.clone() };
        let mut all = self.clone();
        all.set(handler, self.of(handler).then(next));
        all
    }

    pub fn iter(&self) -> impl Iterator<Item = (Handler, Transition)> {
        self.0.iter().map(|(handler, transition)| (*handler, *transition))
    }

    fn of(&self, handler: Handler) -> Transition {
        self.0.get(&handler).copied().unwrap_or(Transition::NONE)
    }

    fn set(&mut self, handler: Handler, transition: Transition) {
        match transition {
            Transition::NONE => self.0.remove(&handler),
            _ => self.0.insert(handler, transition),
        };
    }

    /// Combines them state by state, and says whether that has changed these.
    fn combine(&mut self, other: &Self, choose: fn(HandlerState, HandlerState) -> HandlerState) -> bool {
        let before = self.clone();
        let mut has_changed = false;
        for difference in before.0.diff(&other.0) {
            let (DiffItem::Add(&handler, _)
            | DiffItem::Remove(&handler, _)
            | DiffItem::Update { new: (&handler, _), .. }) = difference;
            let (own, theirs) = (before.of(handler), other.of(handler));
            let both = Transition(std::array::from_fn(|index| choose(own.0[index], theirs.0[index])));
            has_changed |= both != own;
            self.set(handler, both);
        }
        has_changed
    }
}

impl PartialOrd for Transitions {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self.clone().combine(other, Ord::max), other.clone().combine(self, Ord::max)) {
            (false, false) => Some(Ordering::Equal),
            (true, false) => Some(Ordering::Less),
            (false, true) => Some(Ordering::Greater),
            (true, true) => None,
        }
    }
}

impl Lattice for Transitions {
    fn meet_mut(&mut self, other: Self) -> bool {
        self.combine(&other, Ord::min)
    }

    fn join_mut(&mut self, other: Self) -> bool {
        self.combine(&other, Ord::max)
    }
}
