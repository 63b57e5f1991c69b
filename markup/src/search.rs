//! Finding elements.

use std::collections::BTreeSet;

use foreclick_domain::{Address, Data, Heap, Operation, Str, Types, Value, ValueSet, name, slots};

use crate::selector::{Selectors, Verdict};
use crate::text::{HAS_TOKEN, string_of, words};
use crate::tree::{Child, Node};

static IS_TEXT: Operation = Operation::new(
    "isText",
    |values| (values[0] == values[1]).into(),
    |sets| ValueSet::booleans(!sets[0].strings.meet(&sets[1].strings).is_empty(), true),
)
.refining(|sets, result| {
    if result.types() == Types::TRUE {
        sets[0] = sets[0].meet(&sets[1]);
        sets[1] = sets[0].clone();
    }
});

/// The matches among `places`: an array of elements if all is certain, and else the `candidates`.
fn collect<'a>(
    places: impl Iterator<Item = Child<'a>>,
    first_only: bool,
    mut judge: impl FnMut(Node<'a>) -> Verdict,
) -> Data {
    let mut found = Vec::new();
    let (mut is_open, mut has_typed_markup) = (false, false);
    for place in places {
        match place {
            Child::Opaque => is_open = true,
            Child::Typed => has_typed_markup = true,
            Child::Certain(node) | Child::Possible(node) if node.is_element() => {
                match (judge(node), place) {
                    (Verdict::Known(false), _) => {}
                    (_, Child::Possible(_)) => found.push((node, Verdict::opaque())),
                    (verdict, _) => found.push((node, verdict)),
                }
                if first_only && matches!(found.last(), Some((_, Verdict::Known(true)))) {
                    break;
                }
            }
            _ => {}
        }
    }
    is_open |= has_typed_markup && found.is_empty();
    if !is_open && found.iter().all(|(_, verdict)| matches!(verdict, Verdict::Known(true))) {
        return Data::Array(found.into_iter().map(|(node, _)| node.address.into()).collect());
    }
    let candidates = found.into_iter().map(|(node, verdict)| {
        Data::Object(vec![
            (name!("element").clone(), node.address.into()),
            (name!("verdict").clone(), verdict.into()),
        ])
    });
    Data::Object(vec![
        (name!("candidates").clone(), Data::Array(candidates.collect())),
        (name!("isOpen").clone(), is_open.into()),
    ])
}

fn unknown_matches() -> Data {
    collect([Child::Opaque].into_iter(), false, |_| Verdict::Known(false))
}

pub fn select(heap: &Heap, [root, selector, first_only]: [Value; 3]) -> Data {
    let (Some(root), Some(text)) = (Node::of(heap, &root), selector.as_string()) else {
        return unknown_matches();
    };
    let Some(selectors) = Selectors::parse(&text.to_string()) else { return Value::NULL.into() };
    let mut matcher = selectors.matcher(root);
    collect(root.descendants(), first_only == true.into(), |node| matcher.judge(node))
}

/// The first element under `root` that a selector surely matches.
pub fn find(heap: &Heap, root: Address, selector: &str) -> Option<Address> {
    let Data::Array(found) = select(heap, [root.into(), selector.into(), true.into()]) else { return None };
    if let Data::Value(element) = found.first()? { element.as_object() } else { None }
}

pub fn match_one(heap: &Heap, [element, selector, scope]: [Value; 3]) -> Data {
    let (Some(element), Some(text)) = (Node::of(heap, &element), selector.as_string()) else {
        return Verdict::opaque().into();
    };
    let Some(selectors) = Selectors::parse(&text.to_string()) else { return Value::NULL.into() };
    selectors.matcher(Node::of(heap, &scope).unwrap_or(element)).judge(element).into()
}

pub fn by_attribute(heap: &Heap, [root, name, wanted, first_only]: [Value; 4]) -> Data {
    let Some(root) = Node::of(heap, &root) else { return unknown_matches() };
    let name = string_of(&name);
    collect(root.descendants(), first_only == true.into(), |node| match node.attribute(&name) {
        Value::Absent => Verdict::Known(false),
        value => Verdict::of(IS_TEXT.apply(&[wanted.clone(), value])),
    })
}

pub fn by_classes(heap: &Heap, [root, names]: [Value; 2]) -> Data {
    let (Some(root), Some(names)) = (Node::of(heap, &root), names.as_string()) else {
        return unknown_matches();
    };
    let names: Vec<Value> = words(names).map(|name| Str::from(name).into()).collect();
    collect(root.descendants(), false, |node| {
        let classes = node.attribute("class");
        let tests = names.iter().map(|name| HAS_TOKEN.apply(&[classes.clone(), name.clone()]));
        tests.fold(Verdict::Known(!names.is_empty()), |rest, test| rest.and(test))
    })
}

pub fn by_tag(heap: &Heap, [root, name]: [Value; 2]) -> Data {
    let (Some(root), Some(name)) = (Node::of(heap, &root), name.as_string()) else {
        return unknown_matches();
    };
    let lower = Str::from(name.to_string().to_ascii_lowercase().as_str());
    collect(root.descendants(), false, |node| {
        let wanted = if node.is_html() { &lower } else { name };
        Verdict::of(match node.get(slots::local_name()) {
            _ if name.is("*") => true.into(),
            local_name => IS_TEXT.apply(&[local_name.clone(), wanted.clone().into()]),
        })
    })
}

pub fn child_elements(heap: &Heap, [parent]: [Value; 1]) -> Data {
    let Some(parent) = Node::of(heap, &parent) else { return unknown_matches() };
    collect(parent.children().into_iter(), false, |_| Verdict::Known(true))
}

/// Every node that an array of children may hold.
pub fn possible_nodes(heap: &Heap, [arrays]: [Value; 1]) -> Data {
    let mut addresses = BTreeSet::new();
    for array in arrays.set().objects().iter().filter_map(|&address| heap.get(address)) {
        for child in array.elements.iter().chain([&array.rest]) {
            addresses.extend(child.set().objects());
        }
    }
    Data::Array(addresses.into_iter().map(|address: Address| address.into()).collect())
}
