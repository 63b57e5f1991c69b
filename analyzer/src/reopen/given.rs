//! The texts that the steps to a state, and its address, have given the app.

use foreclick_domain::dom::Node;
use foreclick_domain::{Address, Heap, Input, InputKind, Start, Str, Strings, Value, ValueSet, slots};
use foreclick_model::Step;
use url::form_urlencoded::{byte_serialize, parse};
use url::{Position, Url};

/// A shorter text is found in too many places that it has never been to.
const SHORTEST_TEXT: usize = 2;
/// How many of the last steps are looked at. A form has about as many fields.
const LATEST_STEPS: usize = 24;

pub struct Given {
    pub text: String,
    /// What it could have been.
    pub range: ValueSet,
    way: Way,
}

enum Way {
    /// The indexes of the steps that have entered it. A form may ask for one text twice.
    Steps(Vec<usize>),
    /// What stands before and after it in the address.
    Address(String, String),
}

impl Given {
    pub fn input(&self) -> Input {
        let text = Value::from(self.text.as_str());
        Input { kind: InputKind::Reopened, subject: text.clone(), usual: text }
    }

    /// Changes the steps to a state so that they give `other` in its place.
    pub fn put_into(&self, steps: &mut Vec<Step>, other: &str) {
        match &self.way {
            Way::Steps(indexes) => {
                for &index in indexes {
                    let text = match steps.get_mut(index) {
                        Some(Step::Input { text, .. } | Step::Select { value: text, .. }) => Some(text),
                        step => step.and_then(Step::transferred_text),
                    };
                    text.into_iter().for_each(|text| other.clone_into(text));
                }
            }
            Way::Address(before, after) => {
                let part = String::from_iter(byte_serialize(other.as_bytes())).replace('+', "%20");
                // The last step may be what runs the callback on that page. A replay ends at the first sight of the fault.
                let last = steps.pop().filter(|step| step.target().is_some());
                steps.retain(Step::is_lasting);
                steps.push(Step::Navigate { url: format!("{before}{part}{after}") });
                steps.extend(last);
            }
        }
    }
}

/// Those of the steps come first, the latest first.
pub fn all(start: &Start, is_in_code: impl Fn(&str) -> bool) -> Vec<Given> {
    let mut all: Vec<Given> = Vec::new();
    for given in entered(start).into_iter().chain(in_address(&start.heap, is_in_code)) {
        if given.text.chars().count() >= SHORTEST_TEXT && all.iter().all(|other| other.text != given.text) {
            all.push(given);
        }
    }
    all
}

/// The text that the last step has pasted, dropped or given in a file.
pub fn transferred(Start { steps, .. }: &Start) -> Option<Given> {
    let text = steps.last()?.clone().transferred_text()?.clone();
    Some(Given { text, range: Strings::ALL.into(), way: Way::Steps(vec![steps.len() - 1]) })
}

fn entered(Start { steps, heap }: &Start) -> Vec<Given> {
    let (mut all, mut fields) = (Vec::new(), Vec::new());
    for (index, step) in steps.iter().enumerate().rev().take(LATEST_STEPS) {
        if step.target().is_some_and(|target| fields.contains(&target)) {
            continue;
        }
        let (text, range, indexes) = match step {
            Step::Input { text, .. } => {
                let form = (0..=index).rev().take_while(|&at| matches!(steps[at], Step::Input { .. }));
                let alike =
                    form.filter(|&at| matches!(&steps[at], Step::Input { text: other, .. } if other == text));
                (text, Strings::ALL, alike.collect())
            }
            Step::Select { value, .. } => (value, Strings::among(options_beside(value, heap)), vec![index]),
            Step::Navigate { .. } | Step::Reload => break,
            _ => continue,
        };
        fields.extend(step.target());
        if !range.is_empty() {
            all.push(Given { text: text.clone(), range: range.into(), way: Way::Steps(indexes) });
        }
    }
    all
}

/// The values of the options of the `select` in which the one with this value is chosen.
fn options_beside(value: &str, heap: &Heap) -> Vec<Str> {
    let is_named = |node: &Node, name| node.local_name().is_some_and(|own| own.is(name));
    let value_of = |option: Node| {
        let label = || heap.read(option.children().next()?.address, slots::data())?.as_string();
        option.attribute("value").or_else(label).cloned()
    };
    let document = heap.read(Address::PAGE, slots::document()).and_then(Value::as_object);
    let mut pending = Vec::from_iter(document.and_then(|document| Node::at(heap, document)));
    // A damaged recording may close the tree to a ring.
    let mut seen = rustc_hash::FxHashSet::default();
    while let Some(node) = pending.pop() {
        if is_named(&node, "select") {
            let grouped = node.children().flat_map(|child| std::iter::once(child).chain(child.children()));
            let enabled = grouped.filter(|it| is_named(it, "option") && it.attribute("disabled").is_none());
            let values = Vec::from_iter(enabled.filter_map(value_of));
            if values.iter().any(|other| other.is(value)) {
                return values;
            }
        }
        pending.extend(node.children().filter(|child| seen.insert(child.address)));
    }
    Vec::new()
}

/// The values of the query, and the parts of the path that are ids or slugs. A router may keep both in the fragment.
fn in_address(heap: &Heap, is_in_code: impl Fn(&str) -> bool) -> Vec<Given> {
    let url = heap.read(Address::PAGE, slots::url()).and_then(Value::as_string);
    let Some(url) = url.and_then(|url| url.to_string().parse::<Url>().ok()) else { return Vec::new() };
    let address = &url[Position::BeforePath..];
    let (mut all, mut start) = (Vec::new(), 0);
    for part in address.split(['/', '?', '&', '=', '#']) {
        let (before, after) = (&address[..start], &address[start + part.len()..]);
        start += part.len() + 1;
        let is_value = before.ends_with('=');
        let is_id =
            before.ends_with('/') && part.contains(|it: char| it.is_ascii_digit() || "%-".contains(it));
        let Some((text, _)) = parse(part.as_bytes()).next() else { continue };
        if is_value || (is_id && !is_in_code(&text)) {
            let range = Strings::with_length(u32::from(!is_value), u32::MAX).into();
            all.push(Given { text: text.into(), range, way: Way::Address(before.into(), after.into()) });
        }
    }
    all
}

#[cfg(test)]
mod tests {
    use foreclick_domain::Object;
    use foreclick_model::Selector;

    use super::*;

    fn typed(field: &str, text: &str) -> Step {
        Step::Input { target: Selector(field.into()), text: text.into() }
    }

    fn start(url: &str, steps: &[Step]) -> Start {
        let mut heap = Heap::default();
        heap.insert(Address::PAGE, Object::bare().with(slots::url(), url));
        Start { heap, steps: steps.into() }
    }

    #[test]
    fn another_text_goes_into_each_field_of_the_form_that_had_it() {
        let steps =
            [typed("#a", "old"), typed("#pin", "secret"), typed("#a", "Ada"), typed("#again", "secret")];
        let all = all(&start("http://a.test/", &steps), |_| false);
        assert_eq!(Vec::from_iter(all.iter().map(|it| &it.text)), ["secret", "Ada"]);
        let mut changed = steps.to_vec();
        all[0].put_into(&mut changed, "[");
        assert_eq!(
            changed,
            [typed("#a", "old"), typed("#pin", "["), typed("#a", "Ada"), typed("#again", "[")]
        );
    }

    #[test]
    fn ids_and_values_of_the_address_vary_and_the_names_of_pages_do_not() {
        let all = all(&start("http://a.test/my-shop/orders/a-17#/tab?sort=by%20name&x=1", &[]), |it| {
            it == "my-shop"
        });
        let opened = all.iter().map(|given| {
            let mut steps = vec![Step::Back];
            given.put_into(&mut steps, "a/ b");
            (given.text.as_str(), steps)
        });
        let at = |url: &str| vec![Step::Navigate { url: url.into() }];
        assert_eq!(
            Vec::from_iter(opened),
            [
                ("a-17", at("/my-shop/orders/a%2F%20b#/tab?sort=by%20name&x=1")),
                ("by name", at("/my-shop/orders/a-17#/tab?sort=a%2F%20b&x=1"))
            ]
        );
    }
}
