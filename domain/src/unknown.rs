//! Values that are not constants, and the pure operations that build one from another.

use std::fmt;
use std::hash::BuildHasher;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use bitflags::bitflags;
use rustc_hash::FxBuildHasher;

use crate::{Lattice, Opacity, Reason, Str, Types, Value, ValueSet, mix};

/// A term deeper than this is forgotten, which bounds every recursion over terms.
const MAX_TERM_DEPTH: u16 = 200;

/// Up to this many combinations of arguments, an operation is run on each of them.
const MAX_COMBINATIONS: usize = 32;

/// Stands for one value in each execution. The same operation on the same values has the same id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UnknownId(pub(crate) u64);

bitflags! {
    /// Why a value is not known, and whose text it may hold. Operations and joins hand both on.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Basis: u8 {
        /// The outside world chooses.
        const INPUT = 1;
        /// States were merged.
        const JOINED = 2;
        /// Something is not modelled.
        const OPAQUE = 4;
        /// Someone other than the app may have written it.
        const UNTRUSTED = 8;
        /// It may hold a password.
        const SECRET = 16;
        const TAINT = Self::UNTRUSTED.bits() | Self::SECRET.bits();
    }
}

impl Basis {
    /// Whether the value follows from inputs alone.
    pub fn is_chosen(self) -> bool {
        self - Self::TAINT == Self::INPUT
    }
}

#[derive(Clone, Debug)]
pub struct Unknown {
    pub id: UnknownId,
    pub set: ValueSet,
    pub term: Term,
    pub basis: Basis,
    /// Why the set is only a guess. Such a value never raises an alarm.
    pub opacity: Option<Str>,
    /// It counts only if there is an `opacity`.
    reason: Reason,
    depth: u16,
}

#[derive(Clone, Debug)]
pub enum Term {
    Input(Arc<Input>),
    Apply(&'static Operation, Arc<[Value]>),
    /// What a loop may hold in any later iteration.
    Widened,
    Unrelated,
}

/// Something that the outside world chooses.
#[derive(Clone, Debug)]
pub struct Input {
    pub kind: InputKind,
    /// Which one of its kind it is; see [`InputKind`].
    pub subject: Value,
    /// What it is when nobody interferes.
    pub usual: Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum InputKind {
    /// What is typed into the field that is the subject.
    Text,
    /// The index of the chosen option of a `select`.
    Option,
    /// Whether a checkbox or radio button is checked.
    Checked,
    /// The `key` of the unit's keyboard event.
    Key,
    /// The modifier of the unit's event that the subject names, such as `ctrlKey`.
    Modifier,
    /// The call of `Math.random` with this number.
    Random,
    /// Milliseconds since 1970.
    Clock,
    /// The answer to the dialog with this number: a string, a boolean or null.
    Dialog,
    /// Whether the storage lacks this key.
    StorageLacks,
    /// What becomes of the request for this URL: `"ok"`, `"error"` (a status of 500), `"offline"` or `"late"`.
    Request,
    /// The decoded value of the parameter with this name in the page's URL, or null if it has none.
    Parameter,
    /// `location.search`: empty, or `?` and more.
    Query,
    /// `location.hash`: empty, or `#` and more.
    Fragment,
    /// `window.name`.
    WindowName,
    /// The query of `document.referrer`: empty, or `?` and more.
    Referrer,
    /// A part of a message from another site. The subject is its path, such as `.user.name`. With `{}` after the
    /// path, whether that part is an object.
    Message,
    /// Whether the call that the configuration names as a source gives a marker.
    Source,
    /// What was typed, chosen or in the address before the snapshot. The subject is the text that it was then.
    Reopened,
    /// Which alternative a place of a reply has, with 0 for the recorded value. The subject is the number of the place.
    Reply,
}

impl InputKind {
    pub fn is_of_the_url(self) -> bool {
        matches!(self, Self::Query | Self::Fragment | Self::Parameter)
    }
}

/// A pure, total function of constants, with what it means for sets.
pub struct Operation {
    pub name: &'static str,
    pub concrete: fn(&[Value]) -> Value,
    /// A set that holds the result for all arguments in the given sets.
    pub forward: fn(&[ValueSet]) -> ValueSet,
    /// Removes from the arguments' sets values that cannot give a result in the given set.
    pub backward: fn(&mut [ValueSet], &ValueSet),
}

impl fmt::Debug for Operation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name)
    }
}

impl Operation {
    pub const fn new(
        name: &'static str,
        concrete: fn(&[Value]) -> Value,
        forward: fn(&[ValueSet]) -> ValueSet,
    ) -> Self {
        Self { name, concrete, forward, backward: |_, _| {} }
    }

    pub const fn refining(self, backward: fn(&mut [ValueSet], &ValueSet)) -> Self {
        Self { backward, ..self }
    }

    pub fn apply(&'static self, arguments: &[Value]) -> Value {
        if arguments.iter().all(Value::is_known) {
            return (self.concrete)(arguments);
        }
        let set = self.on_each_combination(arguments).unwrap_or_else(|| {
            let sets: Vec<ValueSet> = arguments.iter().map(Value::set).collect();
            (self.forward)(&sets)
        });
        let opacity = arguments.iter().find_map(Value::why_opaque);
        Unknown::applied(self, arguments, set, opacity).into_value()
    }

    fn on_each_combination(&self, arguments: &[Value]) -> Option<ValueSet> {
        let mut choices = Vec::with_capacity(arguments.len());
        let mut combinations = 1;
        for argument in arguments {
            let constants = match argument {
                Value::Unknown(unknown) => unknown.set.constants(MAX_COMBINATIONS / combinations)?,
                known => vec![known.clone()],
            };
            combinations *= constants.len().max(1);
            choices.push(constants);
        }
        let mut set = ValueSet::default();
        for mut number in 0..combinations {
            let chosen = choices.iter().map(|constants| {
                let choice = constants.get(number % constants.len().max(1)).cloned();
                number /= constants.len().max(1);
                choice
            });
            set = set.join(&(self.concrete)(&chosen.collect::<Option<Vec<_>>>()?).set());
        }
        Some(set)
    }
}

impl Unknown {
    pub(crate) fn fresh(set: ValueSet, term: Term, basis: Basis, opacity: Option<Opacity>) -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let id = UnknownId(mix(3, COUNT.fetch_add(1, Ordering::Relaxed)));
        Self::new(id, set, term, basis, opacity, 0)
    }

    fn new(
        id: UnknownId,
        set: ValueSet,
        term: Term,
        basis: Basis,
        opacity: Option<Opacity>,
        depth: u16,
    ) -> Self {
        let reason = opacity.as_ref().map_or(Reason::Unmodelled, |opacity| opacity.reason);
        Self { id, set, term, basis, opacity: opacity.map(|opacity| opacity.text), reason, depth }
    }

    pub(crate) fn why_opaque(&self) -> Option<Opacity> {
        Some(Opacity { text: self.opacity.clone()?, reason: self.reason })
    }

    pub(crate) fn applied(
        operation: &'static Operation,
        arguments: &[Value],
        set: ValueSet,
        opacity: Option<Opacity>,
    ) -> Self {
        let name = FxBuildHasher.hash_one(operation.name);
        let id = UnknownId(arguments.iter().fold(name, |hash, argument| mix(hash, argument.fingerprint())));
        let basis = arguments.iter().fold(Basis::empty(), |basis, argument| basis | argument.basis());
        let depth = arguments.iter().filter_map(Value::as_unknown).map(|unknown| unknown.depth).max();
        match depth.unwrap_or(0) + 1 {
            MAX_TERM_DEPTH.. => Self::new(id, set, Term::Unrelated, basis | Basis::JOINED, opacity, 0),
            depth => Self::new(id, set, Term::Apply(operation, arguments.into()), basis, opacity, depth),
        }
    }

    pub fn input(input: Input, set: ValueSet) -> Value {
        let id = input.id();
        Self::new(id, set, Term::Input(Arc::new(input)), Basis::INPUT, None, 0).into_value()
    }

    /// The same value, now known to lie in `set`.
    pub fn within(&self, set: ValueSet) -> Value {
        Self::new(self.id, set, self.term.clone(), self.basis, self.why_opaque(), self.depth).into_value()
    }

    /// Another value of which as much is known as of this one, and no more.
    pub fn sibling(&self) -> Value {
        Self::fresh(self.set.clone(), Term::Unrelated, self.basis | Basis::JOINED, self.why_opaque())
            .into_value()
    }

    pub(crate) fn into_value(mut self) -> Value {
        if self.opacity.is_none() && self.set.has_untracked_objects() {
            let Opacity { text, reason } = Reason::TooManyObjects.into();
            (self.opacity, self.reason) = (Some(text), reason);
            self.basis |= Basis::OPAQUE;
        }
        // An opaque value stays opaque when a test finds it null, so that it raises no alarm then either.
        let stays_opaque = self.opacity.is_some() && self.set.types().intersects(Types::NULLISH);
        match self.set.constant() {
            Some(constant) if !stays_opaque => constant,
            _ => Value::Unknown(Arc::new(self)),
        }
    }
}

impl Input {
    pub fn id(&self) -> UnknownId {
        UnknownId(mix(mix(4, self.kind as u64), self.subject.fingerprint()))
    }
}
