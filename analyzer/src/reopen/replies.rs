//! Finds the copies of replies in the objects around a call, and makes unknowns of the places at which they may differ.
//!
//! Each spot of a reply is one input, which picks the recorded value or one of the alternatives in all its copies. So a
//! path forks only where the app looks at a spot, and only once for a list of any length.

use std::collections::BTreeSet;

use foreclick_domain::{
    Address, Heap, Input, InputKind, Key, Kind, Numbers, Object, Str, Unknown, Value, slots,
};
use foreclick_model::{Change, Variation};
use foreclick_operations::PICK;
use foreclick_replies::{Spot, values_at};
use foreclick_solver::Assignment;
use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};

use super::copies::members;
use crate::replies::Replies;

/// As many as `pickAmong` in `varied-replies.js` takes.
const MOST_ALTERNATIVES: usize = 6;
/// How many rows of a list are looked for.
const MOST_ROWS: usize = 100;
/// The lists that tell the models of the spots lie at parts of this part of the entry.
const LISTS: u64 = 0x7265_706c;

pub struct ReplyCopies<'a> {
    replies: &'a Replies,
    spots: Vec<&'a Spot>,
    /// A property that holds the recorded value of the spot with this number.
    copies: BTreeSet<(usize, Address, usize)>,
    keys: Vec<Key>,
}

/// An object of a reply, or a list that begins with it, which a copy can be known by.
enum Original<'a> {
    Holder { spot: usize, fields: &'a Json, key: &'a str },
    List { spot: usize, rows: &'a [Json] },
}

impl<'a> ReplyCopies<'a> {
    /// `None` if no reply may differ.
    pub fn find(heap: &Heap, objects: &[Address], replies: &'a Replies) -> Option<Self> {
        let (mut spots, mut originals) = (Vec::new(), FxHashMap::<u64, Vec<Original>>::default());
        for (spot, (varied, own)) in replies.spots().enumerate() {
            spots.push(own);
            if let Some((key, around)) = own.path.split_last() {
                for fields in
                    values_at(&varied.json, around).into_iter().filter(|it| it.is_object()).take(MOST_ROWS)
                {
                    originals.entry(anchor(fields)).or_default().push(Original::Holder { spot, fields, key });
                }
            }
            for rows in
                values_at(&varied.json, &own.path).into_iter().filter_map(Json::as_array).take(MOST_ROWS)
            {
                if let Some(first) = rows.first() {
                    originals.entry(anchor(first)).or_default().push(Original::List { spot, rows });
                }
            }
        }
        originals.remove(&0);
        let mut found = Self { replies, spots, copies: BTreeSet::new(), keys: Vec::new() };
        for &address in objects.iter().filter(|_| !originals.is_empty()) {
            found.look_at(heap, address, &originals);
        }
        (!found.spots.is_empty()).then_some(found)
    }

    fn look_at(&mut self, heap: &Heap, address: Address, originals: &FxHashMap<u64, Vec<Original>>) {
        let Some(object) = heap.get(address) else { return };
        let like = |value: &Value| originals.get(&value.fingerprint()).into_iter().flatten();
        for (own_key, value) in members(object).filter(|(key, _)| !matches!(key, Key::Slot(_))) {
            for original in like(value) {
                if let Original::Holder { spot, fields, key } = original
                    && is_copy(object, fields)
                    && object.get(&Key::from(*key)).is_some_and(|it| it.is_known() && !it.is_nullish())
                {
                    self.add(*spot, address, Key::from(*key));
                }
            }
            // A list may have been taken out of the object that it came in.
            let Some(list) =
                value.as_object().and_then(|it| heap.get(it)).filter(|it| it.kind == Kind::Array)
            else {
                continue;
            };
            let Some(first) = list.elements.first() else { continue };
            let row = first.as_object().and_then(|it| heap.get(it));
            for original in row.into_iter().flat_map(members).map(|(_, it)| it).chain([first]).flat_map(like)
            {
                if let Original::List { spot, rows } = original
                    && rows.len() == list.elements.len()
                    && row.map_or(!rows[0].is_object(), |row| is_copy(row, &rows[0]))
                {
                    self.add(*spot, address, own_key.clone());
                }
            }
        }
    }

    fn add(&mut self, spot: usize, holder: Address, key: Key) {
        let known = self.keys.iter().position(|other| *other == key);
        self.copies.insert((spot, holder, known.unwrap_or(self.keys.len())));
        self.keys.extend(known.is_none().then_some(key));
    }

    pub fn has_copies(&self) -> bool {
        !self.copies.is_empty()
    }

    fn changes(&self, spot: usize) -> impl Iterator<Item = &'a Change> + use<'a> {
        self.spots[spot].alternatives.iter().take(MOST_ALTERNATIVES).map(|it| &it.variation.edits[0].change)
    }

    /// Without choices, each spot is unknown.
    pub fn put_into(&self, heap: &mut Heap, choices: Option<&Assignment>) {
        for &(spot, holder, key) in &self.copies {
            let Some(usual) = heap.read(holder, &self.keys[key]).filter(|it| it.is_known()).cloned() else {
                continue;
            };
            let input = Input { kind: InputKind::Reply, subject: spot.into(), usual: 0.0.into() };
            let index = match choices.map(|all| all.iter().find(|it| it.input.id() == input.id())) {
                Some(Some(choice)) => choice.value.clone(),
                Some(None) => continue,
                None => {
                    Unknown::input(input, Numbers::integers(0.0, self.changes(spot).count() as f64).into())
                }
            };
            let mut arguments = vec![index, usual.clone()];
            for (number, change) in self.changes(spot).enumerate() {
                let address = holder.part(LISTS).part(key as u64).part(number as u64);
                arguments.push(changed(heap, &usual, change, address));
            }
            if let Some(holder) = heap.get_mut(holder) {
                holder.set(&self.keys[key], PICK.apply(&arguments));
            }
        }
        self.tell_the_models(heap);
    }

    /// They vary the replies that arrive during the run. The deepest places come first, while the way to them is known.
    fn tell_the_models(&self, heap: &mut Heap) {
        let (all, mut pairs, mut first) = (Address::ENTRY.part(LISTS), Vec::new(), 0);
        for (varied, body) in self.replies.varied() {
            let place = |(at, spot): (usize, &Spot)| json!({ "number": first + at, "path": spot.path, "changes": Vec::from_iter(self.changes(first + at)) });
            let places = Json::from_iter(varied.spots.iter().enumerate().rev().map(place)).to_string();
            let pair = all.part(first as u64);
            heap.insert(pair, list(vec![body.clone().into(), places.as_str().into()]));
            pairs.push(pair.into());
            first += varied.spots.len();
        }
        heap.insert(all, list(pairs));
        if let Some(entry) = heap.get_mut(Address::ENTRY) {
            entry.set(slots::varied_replies(), all.into());
        }
    }

    /// The variations that these choices stand for.
    pub fn chosen(&self, choices: &Assignment) -> Vec<&'a Variation> {
        let variations = choices.iter().filter(|it| it.input.kind == InputKind::Reply).filter_map(|choice| {
            let spot = self.spots.get(choice.input.subject.as_number()? as usize)?;
            Some(&spot.alternatives.get((choice.value.as_number()? as usize).checked_sub(1)?)?.variation)
        });
        variations.collect()
    }
}

fn list(elements: Vec<Value>) -> Object {
    Object::array(Address::ARRAY_PROTOTYPE.into(), elements)
}

fn primitive(json: &Json) -> Option<Value> {
    match json {
        Json::Null => Some(Value::NULL),
        Json::Bool(flag) => Some((*flag).into()),
        Json::Number(number) => number.as_f64().map(Value::from),
        Json::String(text) => Some(text.as_str().into()),
        _ => None,
    }
}

/// The fingerprint of the most telling value of an object, or 0 if it has none.
fn anchor(json: &Json) -> u64 {
    let fields = json.as_object().into_iter().flat_map(|fields| fields.values()).chain([json]);
    let telling = fields.filter(|it| it.is_string() || it.is_number());
    let best = telling.max_by_key(|it| it.as_str().map_or(0, |text| text.len().min(40)));
    best.and_then(primitive).map_or(0, |value| value.fingerprint())
}

/// The app may have added fields and dropped a few, but changed none.
fn is_copy(object: &Object, original: &Json) -> bool {
    let Some(fields) = original.as_object() else { return false };
    let shared =
        Vec::from_iter(fields.iter().filter_map(|(key, it)| Some((object.get(&Key::from(&**key))?, it))));
    let is_same = |(own, json): &(&Value, &Json)| primitive(json).is_none_or(|value| value == **own);
    shared.len() * 3 >= fields.len() * 2 && shared.iter().all(is_same)
}

/// What it needs of new objects lies at `address` and its parts.
fn changed(heap: &mut Heap, usual: &Value, change: &Change, address: Address) -> Value {
    match change {
        Change::Remove => Value::UNDEFINED,
        Change::Set { json } => materialize(heap, &serde_json::from_str(json).unwrap_or_default(), address),
        Change::Keep { rows } => {
            let elements = usual.as_object().and_then(|it| heap.get(it)).map_or(&[][..], |it| &it.elements);
            heap.insert(address, list(elements.iter().take(*rows).cloned().collect()));
            address.into()
        }
    }
}

fn materialize(heap: &mut Heap, json: &Json, address: Address) -> Value {
    let object = match json {
        Json::Array(items) => {
            list((0..).zip(items).map(|(at, item)| materialize(heap, item, address.part(at))).collect())
        }
        Json::Object(fields) => {
            let mut object = Object::new(Kind::Ordinary, Address::OBJECT_PROTOTYPE.into());
            for (at, (key, field)) in (0..).zip(fields) {
                object.set(&Str::from(key.as_str()).into(), materialize(heap, field, address.part(at)));
            }
            object
        }
        _ => return primitive(json).unwrap_or_default(),
    };
    heap.insert(address, object);
    address.into()
}
