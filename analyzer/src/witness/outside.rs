//! The inputs that no user gives: chance, the clock, the network, storage and the page's address.

use std::collections::BTreeMap;

use foreclick_domain::{Address, Heap, InputKind, Value, slots};
use foreclick_model::{Assumption, Step, marker};
use foreclick_solver::Choice;
use url::{Position, Url};

use super::{is_chosen, text_of};

/// More random numbers than this are left to chance, unless one of them was chosen.
const MOST_UNCHOSEN_DRAWS: usize = 64;

/// What must be assumed before an action that reads these inputs.
pub fn assumptions(inputs: &[Choice], heap: &Heap) -> Vec<Step> {
    let mut all = Vec::new();
    for choice in inputs.iter().filter(|choice| is_chosen(choice)) {
        let subject = text_of(&choice.input.subject);
        let assumption = match choice.input.kind {
            InputKind::Clock => choice.value.as_number().map(|epoch_ms| Assumption::Clock { epoch_ms }),
            InputKind::StorageLacks => Some(Assumption::StorageLacks { key: subject }),
            InputKind::WindowName => Some(Assumption::WindowName { name: text_of(&choice.value) }),
            InputKind::Referrer => Some(Assumption::Referrer {
                url: format!("{}/{}", marker::FOREIGN_ORIGIN, text_of(&choice.value)),
            }),
            InputKind::Request => {
                let url = relative(&subject, heap);
                Some(match text_of(&choice.value).as_str() {
                    "late" => Assumption::RequestLate { url },
                    fate => Assumption::RequestFails { url, status: (fate == "error").then_some(500) },
                })
            }
            _ => None,
        };
        all.extend(assumption.filter(|assumption| !all.contains(assumption)));
    }

    // One number or answer has its effect only among those before it. The browser's usual numbers are not ours.
    let draws = in_turn(inputs, InputKind::Random);
    if draws.iter().any(|draw| is_chosen(draw)) || (1..=MOST_UNCHOSEN_DRAWS).contains(&draws.len()) {
        all.push(Assumption::Random {
            values: draws.iter().filter_map(|draw| draw.value.as_number()).collect(),
        });
    }
    let dialogs = in_turn(inputs, InputKind::Dialog);
    let needed = dialogs.iter().rposition(|dialog| is_chosen(dialog)).map_or(0, |last| last + 1);
    all.extend(dialogs[..needed].iter().map(|dialog| Assumption::Dialog {
        answer: match &dialog.value {
            Value::Bool(accepted) => accepted.then(String::new),
            answer => answer.as_string().map(ToString::to_string),
        },
    }));
    all.into_iter().map(Step::from).collect()
}

/// The inputs of a kind whose subjects count calls, each once.
fn in_turn(inputs: &[Choice], kind: InputKind) -> Vec<&Choice> {
    let of_kind = inputs.iter().rev().filter(|choice| choice.input.kind == kind);
    let numbered = of_kind.filter_map(|choice| Some((choice.input.subject.as_number()? as u64, choice)));
    numbered.collect::<BTreeMap<_, _>>().into_values().collect()
}

/// See `address.js` for how a URL that was chosen at the load is kept.
fn page_url(heap: &Heap) -> Option<Url> {
    let read = |key| heap.read(Address::PAGE, key);
    let url =
        if read(slots::chosen_for()) == read(slots::url()) { slots::chosen_url() } else { slots::url() };
    read(url)?.as_string()?.to_string().parse().ok()
}

/// Without the page's origin, whose port may be another at the next scan.
pub fn relative(url: &str, heap: &Heap) -> String {
    let origin = page_url(heap).map(|page| page.origin().ascii_serialization());
    let path = origin.and_then(|origin| url.strip_prefix(&origin));
    // Two slashes would start a host's name.
    path.filter(|path| path.starts_with('/') && !path.starts_with("//")).unwrap_or(url).to_owned()
}

/// The page's address with the parts that were chosen.
pub fn address_with(inputs: &[Choice], heap: &Heap) -> String {
    let Some(mut url) = page_url(heap) else { return "/".into() };
    let chosen = |kind| inputs.iter().filter(move |choice| choice.input.kind == kind && is_chosen(choice));
    for query in chosen(InputKind::Query) {
        url.set_query(text_of(&query.value).strip_prefix('?'));
    }
    for fragment in chosen(InputKind::Fragment) {
        url.set_fragment(text_of(&fragment.value).strip_prefix('#'));
    }
    for parameter in chosen(InputKind::Parameter) {
        let name = text_of(&parameter.input.subject);
        let mut pairs: Vec<_> = url.query_pairs().into_owned().filter(|(other, _)| *other != name).collect();
        pairs.extend(parameter.value.as_string().map(|value| (name, value.to_string())));
        url.set_query(None);
        if !pairs.is_empty() {
            url.query_pairs_mut().extend_pairs(pairs);
        }
    }
    relative(&format!("{}{}", url.origin().ascii_serialization(), &url[Position::BeforePath..]), heap)
}
