//! What can happen next in a state: what the user can do to something that listens, and what is pending.

use std::hash::BuildHasher;

use foreclick_domain::dom::Node;
use foreclick_domain::{Address, Heap, Key, Kind, Value, mix, slots};
use foreclick_markup::{is_usable, takes_pointer};
use foreclick_model::{EventSet, Gesture};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::heard::{self, heard_at};

/// Of the elements that look alike, such as the rows of a list, the first ones and the last get actions.
const TARGETS_OF_A_FAMILY: usize = 3;
const MOST_WAITS: usize = 3;
/// No real tree is this deep, and no real list of tasks this long; a joined one may have a cycle.
const MAX_LINKS: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Action {
    pub gesture: Gesture,
    /// An element, a task or a held reply.
    pub target: Option<Address>,
    /// A hash of the gesture, the kind of target and its listeners. It is the same in all states and page loads.
    pub family: u64,
    pub heard: EventSet,
    /// The browser saw something lie over the target, which the analysis cannot see go.
    pub is_covered: bool,
    /// How long a wait takes that is for no task.
    pub milliseconds: Option<u32>,
}

impl Action {
    pub fn new(gesture: Gesture, target: Option<Address>, family: u64, heard: EventSet) -> Self {
        Self {
            gesture,
            target,
            family: mix(family, gesture as u64),
            heard,
            is_covered: false,
            milliseconds: None,
        }
    }
}

/// What one walk over the page gives.
#[derive(Default)]
pub struct Screen {
    pub actions: Vec<Action>,
    /// For each element, a hash of its position, and one of its attributes, form state and number of children.
    pub elements: FxHashMap<u64, u64>,
    /// A hash of all the text.
    pub text: u64,
    /// What is heard at each form control.
    pub controls: FxHashMap<Address, EventSet>,
}

/// What an element inherits from those around it.
#[derive(Clone, Copy)]
struct Surroundings {
    heard: EventSet,
    family: u64,
    position: u64,
    depth: usize,
}

struct Walk<'a> {
    heap: &'a Heap,
    screen: Screen,
    /// The indexes of each family's actions.
    members: FxHashMap<u64, Vec<usize>>,
    anywhere: EventSet,
    relevant: EventSet,
}

impl Screen {
    /// Only listeners for the `relevant` types count.
    pub fn of(heap: &Heap, relevant: EventSet) -> Self {
        let mut walk = Walk {
            heap,
            screen: Self::default(),
            members: FxHashMap::default(),
            anywhere: EventSet::NONE,
            relevant,
        };
        let (on_window, family) = heard_at(heap, Address::GLOBAL, relevant);
        if let Some(document) = link(heap, Address::PAGE, slots::document()).and_then(|it| Node::at(heap, it))
        {
            walk.visit(document, Surroundings { heard: on_window, family, position: 0, depth: 0 });
        }
        if on_window.any_of(heard::ADDRESS) {
            walk.screen.actions.push(Action::new(Gesture::ChangeFragment, None, family, on_window));
            for (gesture, entry) in
                [(Gesture::Back, slots::earlier_entry()), (Gesture::Forward, slots::later_entry())]
            {
                if link(heap, Address::PAGE, entry).is_some() {
                    walk.screen.actions.push(Action::new(gesture, None, family, on_window));
                }
            }
        }
        if on_window.any_of(heard::MESSAGE) {
            walk.screen.actions.push(Action::new(Gesture::Message, None, family, on_window));
        }
        // The focus leaves one element as it enters another, so a listener anywhere may hear of it.
        let focus =
            if walk.anywhere.with(on_window).any_of(heard::FOCUS) { heard::FOCUS } else { EventSet::NONE };
        let leaving = walk.anywhere.within(heard::LEAVING);
        let mut screen = walk.screen;
        screen.actions.iter_mut().for_each(|action| action.heard = action.heard.with(focus).with(leaving));
        screen.controls.values_mut().for_each(|heard| *heard = heard.with(focus));
        screen.actions.extend(pending(heap));
        screen
    }
}

impl Walk<'_> {
    fn visit(&mut self, node: Node, around: Surroundings) {
        if let Some(data) = self.heap.read(node.address, slots::data()) {
            self.screen.text = mix(self.screen.text, mix(around.position, data.fingerprint()));
            return;
        }
        let (own, listeners) = heard_at(self.heap, node.address, self.relevant);
        self.anywhere = self.anywhere.with(own);
        let heard = around.heard.with(own);
        let here =
            Surroundings { heard, family: mix(mix(around.family, listeners), kind_of(node)), ..around };
        if let Some(name) = node.local_name() {
            if ["head", "script", "style", "template"].iter().any(|unseen| name.is(unseen)) {
                return;
            }
            self.screen.elements.insert(here.position, self.state_of(node));
            self.offer(node, own, here);
        }
        let open_inputs =
            link(self.heap, node.address, slots::shadow_root()).and_then(|it| Node::at(self.heap, it));
        for (index, child) in (0..).zip(open_inputs.into_iter().chain(node.children())) {
            let position = child.attribute("id").map_or(mix(here.position, index), |id| id.fingerprint());
            if here.depth < MAX_LINKS {
                self.visit(child, Surroundings { position, depth: here.depth + 1, ..here });
            }
        }
    }

    fn state_of(&self, element: Node) -> u64 {
        let attributes =
            link(self.heap, element.address, slots::attributes()).and_then(|it| self.heap.get(it));
        // In any order, since an attribute that is removed and set again goes last.
        let attributes =
            attributes.into_iter().flat_map(|it| it.named()).fold(0, |sum: u64, (key, property)| {
                sum.wrapping_add(mix(FxBuildHasher.hash_one(key), property.value.fingerprint()))
            });
        let form_state = [slots::value(), slots::checked(), slots::selected()].map(|key| {
            let value =
                self.heap.read(element.address, key).filter(|value| value.truthiness() != Some(false));
            value.map_or(0, Value::fingerprint)
        });
        let children = element.children().filter(|child| child.local_name().is_some()).count();
        form_state.into_iter().fold(mix(attributes, children as u64), mix)
    }

    fn offer(&mut self, element: Node, own: EventSet, here: Surroundings) {
        let is = |names: &[&str]| element.local_name().is_some_and(|name| names.iter().any(|it| name.is(it)));
        let has_type = |types: &[&str]| {
            is(&["input"]) && element.attribute("type").is_some_and(|it| types.iter().any(|name| it.is(name)))
        };
        let heard = here.heard;
        let is_checkable = has_type(&["checkbox", "radio"]);
        let is_button = is(&["button", "a", "summary"]) || has_type(&["submit", "reset", "button", "image"]);
        let is_field =
            is(&["input", "textarea"]) && !is_checkable && !is_button && !has_type(&["file", "hidden"]);
        let is_select = is(&["select"]);
        if is_field || is_select || is_checkable {
            self.screen.controls.insert(element.address, heard);
        }
        if is(&["body"]) && heard.any_of(heard::KEY) {
            self.screen.actions.push(Action::new(Gesture::Press, None, here.family, heard));
        }
        // A listener further up may be meant for any element that has something of its own to hit.
        let is_container =
            element.children().all(|child| child.local_name().is_some() || is_blank(self.heap, child))
                && element.children().any(|child| child.local_name().is_some());
        let is_plain = !is_field && !is_select && !is(&["option", "optgroup", "html", "br"]);
        let hears =
            |types| own.any_of(types) || (heard.any_of(types) && is_plain && (is_button || !is_container));
        let is_focusable =
            is_field || (own.any_of(heard::KEY) && (is_button || element.attribute("tabindex").is_some()));
        let activates = (is_checkable && heard.any_of(heard::EDIT))
            || (is_button && heard.any_of(heard::FORM.with(heard::ADDRESS)))
            || is(&["summary"]);
        let click = [(Gesture::Click, !is_select && (hears(heard::CLICK) || activates))];
        let pointing = heard::POINTING.map(|gesture| (gesture, hears(gesture.causes())));
        let in_fields = [
            (Gesture::Type, is_field && heard.any_of(heard::EDIT.with(heard::KEY))),
            (
                Gesture::Choose,
                is_select && heard.any_of(heard::EDIT) && element.attribute("multiple").is_none(),
            ),
            (Gesture::Press, is_focusable && heard.any_of(heard::KEY.with(heard::FORM))),
            (Gesture::Blur, is_field && (heard.any_of(heard::FOCUS) || own.any_of(heard::CHANGE))),
        ];
        let gestures = click.into_iter().chain(pointing).chain(in_fields);
        if !gestures.clone().any(|(_, applies)| applies) || !is_usable(self.heap, element.address) {
            return;
        }
        let flag = |key| self.heap.read(element.address, key).and_then(Value::truthiness) == Some(true);
        let is_covered = own != EventSet::NONE && flag(slots::visible()) && !flag(slots::exposed());
        let is_hit = takes_pointer(self.heap, element.address);
        for (gesture, _) in gestures.filter(|(_, applies)| *applies && is_hit) {
            let action =
                Action { is_covered, ..Action::new(gesture, Some(element.address), here.family, heard) };
            let members = self.members.entry(action.family).or_default();
            match members.get(TARGETS_OF_A_FAMILY - 1) {
                Some(&last) => self.screen.actions[last] = action,
                None => {
                    members.push(self.screen.actions.len());
                    self.screen.actions.push(action);
                }
            }
        }
    }
}

/// A hash that the rows of a list share. Classes are left out, since they come and go with the state.
fn kind_of(node: Node) -> u64 {
    let name = node.local_name().map_or(0, |name| name.fingerprint());
    let letters = |attribute| {
        let text = node.attribute(attribute).into_iter().flat_map(|text| text.iter());
        text.filter(|&&unit| !(48..58).contains(&unit)).fold(0, |hash, &unit| mix(hash, unit.into()))
    };
    // Buttons with nothing else to tell them apart differ in their place in the row.
    let is_button = node.local_name().is_some_and(|name| name.is("button")) && node.attribute("id").is_none();
    let siblings = node.parent().filter(|_| is_button).into_iter().flat_map(|parent| parent.children());
    let place = siblings.take_while(|sibling| sibling.address != node.address).take(16).count();
    ["id", "name", "type"].map(letters).into_iter().fold(mix(name, place as u64), mix)
}

fn is_blank(heap: &Heap, text: Node) -> bool {
    let data = heap.read(text.address, slots::data()).and_then(Value::as_string);
    data.is_some_and(|data| data.iter().all(|&unit| unit <= 32))
}

pub fn link(heap: &Heap, from: Address, key: &Key) -> Option<Address> {
    heap.read(from, key)?.as_object()
}

/// A hash of the code that a value runs when it is called.
pub fn code_of(heap: &Heap, callback: Option<Address>) -> u64 {
    match callback.and_then(|callback| heap.get(callback)).map(|callback| &callback.kind) {
        Some(Kind::Closure { function, .. }) => FxBuildHasher.hash_one(function),
        _ => 0,
    }
}

/// In how many milliseconds a task is due.
pub fn time_until(heap: &Heap, task: Address) -> Option<u32> {
    let elapsed = heap.read(Address::PAGE, slots::elapsed()).map_or(Some(0.0), Value::as_number)?;
    Some((heap.read(task, slots::due())?.as_number()? - elapsed).max(1.0).ceil() as u32)
}

/// A wait for each of the next few timers, and the arrival of each reply that is held back.
fn pending(heap: &Heap) -> Vec<Action> {
    let earlier = |&task: &Address| link(heap, task, slots::previous());
    let tasks = std::iter::successors(link(heap, Address::PAGE, slots::last_task()), earlier).take(MAX_LINKS);
    let wait = |task| {
        let timer = link(heap, task, slots::timer())?;
        let is_over = heap.read(task, slots::is_over()).is_some_and(|it| it.truthiness() != Some(false));
        let is_frame = heap.read(timer, slots::kind())?.as_string()?.is("frame");
        let family = code_of(heap, link(heap, timer, slots::callback()));
        let time = time_until(heap, task).filter(|_| !is_over && !is_frame)?;
        Some((time, Action::new(Gesture::Wait, Some(task), family, EventSet::NONE)))
    };
    let mut waits: Vec<_> = tasks.filter_map(wait).collect();
    waits.sort_by_key(|(time, _)| *time);
    waits.dedup_by_key(|(_, action)| action.family);
    let held = link(heap, Address::PAGE, slots::held_replies()).and_then(|list| heap.get(list));
    let mut replies: Vec<Action> = Vec::new();
    for reply in held.into_iter().flat_map(|list| &list.elements).filter_map(Value::as_object) {
        let family = heap.read(reply, slots::subject()).map_or(0, Value::fingerprint);
        let action = Action::new(Gesture::Reply, Some(reply), family, EventSet::NONE);
        // A step names the oldest reply to its URL.
        if replies.iter().all(|earlier| earlier.family != action.family) {
            replies.push(action);
        }
    }
    waits.into_iter().map(|(_, action)| action).take(MOST_WAITS).chain(replies).collect()
}
