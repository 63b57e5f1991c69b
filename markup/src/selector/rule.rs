//! The selector of a style rule, matched against the page as it is, with no question put to the models.

use foreclick_domain::{Address, Value, slots};
use selectors::Element;
use selectors::matching::{self, SelectorCaches};
use selectors::parser::{Combinator, Component, Selector};

use super::element::{Candidate, Inquiry};
use super::syntax::Grammar;
use super::{MAX_RUNS, Question, context};
use crate::open_address;
use crate::tree::Node;

/// Something that an element must have for a selector to match it.
pub enum Feature<'a> {
    Id(&'a str),
    Class(&'a str),
    Attribute(&'a str),
    Name(&'a str),
    /// It must be the host of the shadow root that has the rule.
    Host,
}

pub struct RuleSelector {
    selector: Selector<Grammar>,
    /// Whether the attributes of an element and its ancestors decide it.
    pub is_local: bool,
}

impl RuleSelector {
    /// `None` if it is invalid, or styles something other than an element of its own tree.
    pub fn parse(parser: &mut cssparser::Parser) -> Option<Self> {
        let selector = Selector::parse(&Grammar, parser).ok()?;
        let is_plain = !(selector.has_pseudo_element() || selector.is_slotted() || selector.is_part());
        is_plain.then(|| Self { is_local: is_local(&selector), selector })
    }

    pub fn specificity(&self) -> u32 {
        self.selector.specificity()
    }

    /// The rarest of those that it asks for.
    pub fn feature(&self) -> Option<Feature<'_>> {
        let features = self.selector.iter().filter_map(|component| match component {
            Component::Host(_) => Some((0, Feature::Host)),
            Component::ID(id) => Some((1, Feature::Id(&id.0))),
            Component::Class(name) => Some((2, Feature::Class(&name.0))),
            Component::AttributeInNoNamespaceExists { local_name_lower: name, .. }
            | Component::AttributeInNoNamespace { local_name: name, .. } => {
                Some((3, Feature::Attribute(&name.0)))
            }
            Component::LocalName(name) => Some((4, Feature::Name(&name.name.0))),
            _ => None,
        });
        features.min_by_key(|(rank, _)| *rank).map(|(_, feature)| feature)
    }

    /// `None` if it hangs on something that is not known. `host` is that of the tree which has the rule.
    pub fn matches(&self, element: Node, host: Option<Node>) -> Option<bool> {
        let mut pending = vec![Vec::new()];
        let mut outcome = None;
        for _ in 0..MAX_RUNS {
            let Some(answers) = pending.pop() else { return outcome };
            let inquiry = Inquiry::given(answers);
            let mut caches = SelectorCaches::default();
            let mut context = context(&mut caches);
            context.current_host = host.map(|host| Candidate::new(host, &inquiry).opaque());
            let candidate = Candidate::new(element, &inquiry);
            let matches = matching::matches_selector(&self.selector, 0, None, &candidate, &mut context);
            if let Some(question) = inquiry.unanswered.get() {
                let known = answer(question, element);
                let possible = [true, false].into_iter().filter(|&it| known.is_none_or(|known| known == it));
                pending.extend(possible.map(|it| [&inquiry.answers[..], &[(question.clone(), it)]].concat()));
            } else if inquiry.is_lost.get() || *outcome.get_or_insert(matches) != matches {
                return None;
            }
        }
        None
    }
}

fn is_local(selector: &Selector<Grammar>) -> bool {
    selector.iter_raw_match_order().all(|component| match component {
        Component::Combinator(combinator) => matches!(combinator, Combinator::Child | Combinator::Descendant),
        Component::Is(list) | Component::Where(list) | Component::Negation(list) => {
            list.slice().iter().all(is_local)
        }
        Component::Has(_) | Component::Nth(_) | Component::NthOf(_) | Component::Empty => false,
        Component::NonTSPseudoClass(_) => false,
        _ => true,
    })
}

/// What the heap says of a state. The pointer and the focus are the user's to move, so their states are open.
fn answer(question: &Question, near: Node) -> Option<bool> {
    let Question::PseudoClass(address, state) = *question else { return None };
    let node = Node::of(near.heap, &address.into())?;
    match state {
        "checked" => {
            let is_option = node.is_one_of(&["option"]);
            match node.get(if is_option { slots::selected() } else { slots::checked() }) {
                Value::Absent | Value::Undefined(_) => {
                    node.has(if is_option { "selected" } else { "checked" })
                }
                stored => stored.truthiness(),
            }
        }
        "disabled" => Some(node.is_disabled()),
        "enabled" => Some(!node.is_disabled()),
        "required" => node.has("required"),
        "optional" => node.has("required").map(|is_required| !is_required),
        "open" => node.has("open"),
        "modal" => Some(crate::usable::top_modal(node.heap).is_some_and(|top| top.address == address)),
        "popover-open" => node.get(slots::popover_open()).truthiness(),
        "target" => {
            let of_page = |key| node.heap.read(Address::PAGE, key);
            let is_chosen = of_page(slots::chosen_for()) == of_page(slots::url());
            let url = of_page(if is_chosen { slots::chosen_url() } else { slots::url() })?;
            let fragment = open_address::part([url.clone(), "hash".into()]);
            match node.attribute("id") {
                Value::Absent => Some(false),
                id => Some(fragment.as_string()?.get(1..) == Some(&id.as_string()?[..])),
            }
        }
        _ => None,
    }
}
