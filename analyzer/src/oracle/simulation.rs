//! Whether an analysed state covers a real one.
//!
//! An object from before the call stands for itself. One that the call made is related to each analysed object
//! that may be in its place, and the greatest relation is kept in which every value of a real object is among
//! the values of its partner. Where a place holds one certain object, the relation must also be one to one.
//!
//! An opaque value covers anything. Symbols match by their descriptions.

use foreclick_domain::{Address, Key, Multiplicity, Types, Value, name};
use foreclick_markup::{style_declarations, style_value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::layout::{Cell, ComparedHeap, Field, Role};
use super::reach::Reach;
use super::{Precision, any_of};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    real: Address,
    analysed: Address,
    role: Role,
}

/// One value of a real object, and what it takes to cover it.
struct Demand {
    field: Field,
    real: Value,
    analysed: Value,
    /// The pairs of which one must hold. `None` if the value is covered as it is.
    partners: Option<Vec<usize>>,
}

/// The first value that is not covered.
pub struct Miss {
    /// In how many of the old objects, or behind them, there is one.
    pub objects: usize,
    /// The real objects and their fields that lead to it, from an old object.
    pub path: Vec<(Address, Field)>,
    pub real: Value,
    pub analysed: Value,
    /// Whether the objects are alike, but one side has two where the other has one.
    pub is_of_identity: bool,
}

pub struct Simulation<'a> {
    before: &'a Reach<'a>,
    after: &'a Reach<'a>,
    analysed: ComparedHeap<'a>,
    /// The first ones are of the old objects that either side has changed.
    pairs: Vec<Pair>,
    numbers: FxHashMap<Pair, usize>,
    demands: Vec<Vec<Demand>>,
}

impl<'a> Simulation<'a> {
    pub fn new(before: &'a Reach<'a>, after: &'a Reach<'a>, analysed: ComparedHeap<'a>) -> Self {
        Self {
            before,
            after,
            analysed,
            pairs: Vec::new(),
            numbers: FxHashMap::default(),
            demands: Vec::new(),
        }
    }

    pub fn check(mut self) -> Result<Precision, Miss> {
        let start = self.before.state.heap;
        let written = start.differences(self.after.state.heap).chain(start.differences(self.analysed.heap));
        let owner = |address| self.before.places.get(&address).map_or(address, |place| place.owner);
        let changed: FxHashSet<Address> = written.map(owner).collect();
        for &address in self.after.order.iter().filter(|it| changed.contains(it) && self.before.has(**it)) {
            self.number(Pair { real: address, analysed: address, role: Role::Object });
        }
        let roots = self.pairs.len();
        while let Some(&pair) = self.pairs.get(self.demands.len()) {
            let demands = self.demands_of(pair);
            self.demands.push(demands);
        }
        let failures = self.failures();
        match (0..roots).find(|&root| failures[root].is_some()) {
            Some(root) => Err(self.explain(root, &failures, failures[..roots].iter().flatten().count())),
            None => self.measure(roots, &failures),
        }
    }

    fn number(&mut self, pair: Pair) -> usize {
        *self.numbers.entry(pair).or_insert_with(|| {
            self.pairs.push(pair);
            self.pairs.len() - 1
        })
    }

    fn demands_of(&mut self, pair: Pair) -> Vec<Demand> {
        let real = self.after.state.cells(pair.real, pair.role);
        let analysed = self.analysed.cells(pair.analysed, pair.role);
        let values: FxHashMap<&Field, &Value> =
            analysed.iter().map(|cell| (&cell.field, &cell.value)).collect();
        let recorded: FxHashSet<&Field> = real.iter().map(|cell| &cell.field).collect();
        let rest = |state: ComparedHeap, address| {
            state.heap.get(address).map_or(Value::Absent, |object| state.facts.resolve(&object.rest))
        };
        let (others, is_complete) =
            (rest(self.analysed, pair.analysed), rest(self.after.state, pair.real).is_absent());

        // The members of a list that is not certain may be anywhere in it.
        let any_member = values.get(&Field::Length).filter(|length| !length.is_known()).map(|length| {
            let members = analysed.iter().filter(|cell| matches!(cell.field, Field::Member(_)));
            let members =
                members.map(|cell| cell.value.clone()).chain(length.opacity().map(|_| (*length).clone()));
            any_of(&members.collect::<Vec<_>>())
        });
        let mut renamed = FxHashSet::default();
        let mut demands = Vec::new();
        for cell in real.iter().filter(|cell| cell.value.is_known()) {
            let own = values.get(&cell.field).map(|value| (*value).clone());
            let value = match (&cell.field, own) {
                (Field::Member(_), own) => any_member.clone().or(own).unwrap_or_default(),
                (Field::Live(key), _) => {
                    self.analysed.analyzer.read_attribute(self.analysed.heap, pair.analysed, key)
                }
                (Field::Value(Key::Slot(_)), None) if cell.role == Role::Listeners => {
                    let listeners =
                        cell.value.as_object().map(|list| self.after.state.cells(list, cell.role));
                    if listeners.is_some_and(|cells| cells.len() == 1) { continue } else { Value::Absent }
                }
                (Field::Value(Key::Slot(_)), own) => own.unwrap_or_default(),
                (Field::Value(Key::Symbol(symbol)), None) => {
                    let is_namesake = |other: &&Cell| {
                        matches!(&other.field, Field::Value(Key::Symbol(it)) if it.description() == symbol.description())
                            && !recorded.contains(&other.field)
                            && renamed.insert(other.field.clone())
                    };
                    analysed.iter().find(is_namesake).map_or(others.clone(), |other| other.value.clone())
                }
                (Field::Value(_), Some(own)) if !others.is_absent() && own.set().contains(&Value::Absent) => {
                    any_of(&[own, others.clone()])
                }
                (Field::Value(_), own) => own.unwrap_or_else(|| others.clone()),
                // The other fields are there only as far as they are certain.
                (Field::Attributes(_) | Field::Setter(_) | Field::Order, None) => continue,
                (_, own) => own.unwrap_or_default(),
            };
            if pair.role == Role::Attributes && cell.field == Field::Value(name!("style").clone()) {
                demands.extend(self.style_demands(cell, value));
            } else {
                demands.push(self.demand(cell, value));
            }
        }
        let length = self.after.state.read(pair.real, name!("length")).as_number();
        let is_open_ended = !self.analysed.read(pair.analysed, name!("length")).is_known();
        for cell in
            analysed.iter().filter(|cell| !recorded.contains(&cell.field) && !renamed.contains(&cell.field))
        {
            let is_expected = match &cell.field {
                Field::Value(Key::Slot(name)) => name.first() == Some(&u16::from(b'#')),
                Field::Value(Key::Index(index)) => {
                    !(is_open_ended && length.is_some_and(|it| f64::from(*index) >= it))
                }
                Field::Value(_) => true,
                _ => false,
            };
            if is_expected && is_complete && !real.is_empty() {
                demands.push(self.demand(&Cell { value: Value::Absent, ..cell.clone() }, cell.value.clone()));
            }
        }
        // A missing or surplus property says more than the order that follows from it.
        demands.sort_by_key(|demand| demand.field == Field::Order);
        demands
    }

    /// Unless the texts agree, each declaration must be what the analysis gives for `element.style`.
    fn style_demands(&mut self, cell: &Cell, analysed: Value) -> Vec<Demand> {
        if analysed.set().contains(&cell.value) || !analysed.types().contains(Types::STRING) {
            return vec![self.demand(cell, analysed)];
        }
        let mut declarations = style_declarations(&cell.value);
        for (name, _) in style_declarations(&analysed) {
            if style_value([cell.value.clone(), name.as_str().into()]) == "".into() {
                declarations.push((name, String::new()));
            }
        }
        let mut demands = Vec::new();
        let mut whole = analysed.clone();
        for (name, value) in declarations {
            let read = style_value([analysed.clone(), name.as_str().into()]);
            if read.opacity().is_some() {
                whole = read.clone();
            }
            let value = value.trim_end_matches("!important").trim_end().into();
            demands
                .push(self.demand(&Cell { field: Field::Style(name.as_str().into()), value, ..*cell }, read));
        }
        // The attribute counts as one value, which is as precise as its least precise declaration.
        demands.push(Demand {
            field: cell.field.clone(),
            real: cell.value.clone(),
            analysed: whole,
            partners: None,
        });
        demands
    }

    fn demand(&mut self, cell: &Cell, analysed: Value) -> Demand {
        let set = analysed.set();
        let partners = match &cell.value {
            _ if analysed.opacity().is_some() => None,
            Value::Object(_) if set.has_untracked_objects() => None,
            &Value::Object(real) => {
                let has_identity = |address| cell.role == Role::Object && self.before.has(address);
                // The browser makes some of its objects anew for each read.
                let is_view = self.after.state.is_view(real)
                    || self.after.state.is_host(real) && !self.before.has(real);
                let is_builtin = |other: &Address| other.is_callable() && self.analysed.is_builtin(*other);
                if has_identity(real) && set.contains(&cell.value)
                    || self.after.state.is_nameless_native(real) && set.objects().iter().any(is_builtin)
                {
                    None
                } else if is_view && set.objects().iter().any(|it| self.analysed.heap.get(*it).is_none()) {
                    // A getter made it just now.
                    None
                } else {
                    let fits = |other: &&Address| is_view || !(has_identity(real) || has_identity(**other));
                    let others: Vec<Address> = set.objects().iter().filter(fits).copied().collect();
                    Some(
                        others
                            .into_iter()
                            .map(|analysed| self.number(Pair { real, analysed, role: cell.role }))
                            .collect(),
                    )
                }
            }
            real if set.contains(real) => None,
            Value::Symbol(real) if matches!(&analysed, Value::Symbol(it) if it.description() == real.description()) => {
                None
            }
            _ => Some(Vec::new()),
        };
        Demand { field: cell.field.clone(), real: cell.value.clone(), analysed, partners }
    }

    /// For each pair that does not hold, the demand that first showed it.
    fn failures(&self) -> Vec<Option<usize>> {
        let mut failures = vec![None; self.pairs.len()];
        let mut dependents = vec![Vec::new(); self.pairs.len()];
        let mut pending = std::collections::VecDeque::new();
        for (pair, demands) in self.demands.iter().enumerate() {
            for (index, demand) in demands.iter().enumerate() {
                let Some(partners) = &demand.partners else { continue };
                partners.iter().for_each(|&partner| dependents[partner].push((pair, index)));
                if partners.is_empty() {
                    pending.push_back((pair, index));
                }
            }
        }
        while let Some((pair, index)) = pending.pop_front() {
            let mut partners = self.demands[pair][index].partners.iter().flatten();
            if failures[pair].is_none() && partners.all(|&partner| failures[partner].is_some()) {
                failures[pair] = Some(index);
                pending.extend(&dependents[pair]);
            }
        }
        failures
    }

    /// All partners of a failed demand failed before it, so this ends.
    fn explain(&self, mut pair: usize, failures: &[Option<usize>], objects: usize) -> Miss {
        let mut path = Vec::new();
        loop {
            let demand = &self.demands[pair][failures[pair].unwrap_or_default()];
            path.push((self.pairs[pair].real, demand.field.clone()));
            let Some(&partner) = demand.partners.iter().flatten().next() else {
                let (real, analysed) = (demand.real.clone(), demand.analysed.clone());
                return Miss { objects, path, real, analysed, is_of_identity: false };
            };
            pair = partner;
        }
    }

    /// Follows one partner for each value. It checks identities, and counts how closely the changes are covered.
    fn measure(&self, roots: usize, failures: &[Option<usize>]) -> Result<Precision, Miss> {
        let mut pending: Vec<(usize, bool)> = (0..roots).map(|root| (root, true)).collect();
        let mut seen: FxHashSet<(usize, bool)> = pending.iter().copied().collect();
        let (mut to_analysed, mut to_real) = (FxHashMap::default(), FxHashMap::default());
        let mut covers: FxHashMap<(Address, &Field), &Value> = FxHashMap::default();
        while let Some((number, is_certain)) = pending.pop() {
            let holder = self.pairs[number].real;
            for demand in &self.demands[number] {
                covers.entry((holder, &demand.field)).or_insert(&demand.analysed);
                let Some(&partner) = demand.partners.iter().flatten().find(|it| failures[**it].is_none())
                else {
                    continue;
                };
                let Pair { real, analysed, role } = self.pairs[partner];
                let is_single =
                    self.analysed.heap.get(analysed).is_some_and(|it| it.multiplicity == Multiplicity::One);
                let is_certain = is_certain && is_single && demand.analysed.is_known();
                if is_certain
                    && role == Role::Object
                    && !self.after.state.is_host(real)
                    && (*to_analysed.entry(real).or_insert(analysed) != analysed
                        || *to_real.entry(analysed).or_insert(real) != real)
                {
                    let path = vec![(holder, demand.field.clone())];
                    return Err(Miss {
                        objects: 1,
                        path,
                        real: real.into(),
                        analysed: analysed.into(),
                        is_of_identity: true,
                    });
                }
                if seen.insert((partner, is_certain)) {
                    pending.push((partner, is_certain));
                }
            }
        }
        let mut precision = Precision::default();
        for (address, field) in self.changes() {
            // What no pair reaches lies behind a value that covers any object.
            match covers.get(&(address, &field)) {
                Some(value) if value.is_known() => precision.exact += 1,
                Some(value) if value.opacity().is_none() => precision.bounded += 1,
                _ => precision.opaque += 1,
            }
        }
        Ok(precision)
    }

    /// The values that the call really changed or made.
    fn changes(&self) -> Vec<(Address, Field)> {
        let mut changes = Vec::new();
        for address in self.before.state.heap.differences(self.after.state.heap) {
            let Some(place) = self.after.places.get(&address) else { continue };
            let old = if self.before.has(address) {
                self.before.state.cells(address, place.role)
            } else {
                Vec::new()
            };
            let old: FxHashMap<Field, Value> = old.into_iter().map(|cell| (cell.field, cell.value)).collect();
            let is_change = |cell: &Cell| {
                cell.field.is_value()
                    && (cell.role == Role::Object && cell.value.is_known())
                    && old.get(&cell.field) != Some(&cell.value)
            };
            let cells = self.after.state.cells(address, place.role);
            changes.extend(cells.into_iter().filter(is_change).map(|cell| (address, cell.field)));
        }
        changes
    }
}
