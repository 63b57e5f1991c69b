//! An element in a heap, as the `selectors` crate wants to see it.

use std::cell::{Cell, OnceCell};
use std::fmt;

use foreclick_domain::{Operation, Value, ValueSet, slots};
use html5ever::Namespace;
use scraper::selector::{CssLocalName, CssString};
use selectors::attr::{AttrSelectorOperation, AttrSelectorOperator, CaseSensitivity, NamespaceConstraint};
use selectors::bloom::BloomFilter;
use selectors::matching::{ElementSelectorFlags, MatchingContext};
use selectors::{Element, OpaqueElement};

use super::Question;
use super::syntax::{Grammar, PseudoClass, PseudoElement};
use crate::text::{HAS_TOKEN, any_boolean, may_contain, string_of, words};
use crate::tree::{CONTROLS, DOCUMENT, MAX_DEPTH, Node, TEXT};

const OPERATORS: [AttrSelectorOperator; 6] = {
    use AttrSelectorOperator::*;
    [Equal, Includes, DashMatch, Prefix, Substring, Suffix]
};

static IS_PRESENT: Operation =
    Operation::new("isPresent", |values| (!values[0].is_absent()).into(), any_boolean);

/// Its arguments are an attribute, the wanted text, the index of an operator, and whether case counts.
static ATTRIBUTE_MATCHES: Operation = Operation::new(
    "attributeMatches",
    |values| {
        let operator = OPERATORS[values[2].as_number().unwrap_or_default() as usize];
        let case = match values[3].truthiness() {
            Some(true) => CaseSensitivity::CaseSensitive,
            _ => CaseSensitivity::AsciiCaseInsensitive,
        };
        (!values[0].is_absent() && operator.eval_str(&string_of(&values[0]), &string_of(&values[1]), case))
            .into()
    },
    |sets| match (sets[1].constant(), sets[3].truthiness()) {
        (Some(Value::String(wanted)), Some(true)) => {
            ValueSet::booleans(may_contain(&sets[0].strings, &wanted), true)
        }
        _ => any_boolean(sets),
    },
);

/// What one run of the matcher was told, and what it still lacked.
#[derive(Default)]
pub struct Inquiry {
    pub answers: Vec<(Question, bool)>,
    pub unanswered: OnceCell<Question>,
    /// Whether it needed a link of the tree that is not known.
    pub is_lost: Cell<bool>,
}

impl Inquiry {
    pub fn given(answers: Vec<(Question, bool)>) -> Self {
        Self { answers, ..Self::default() }
    }

    fn ask(&self, question: Question) -> bool {
        let answer = self.answers.iter().find(|(asked, _)| *asked == question);
        if answer.is_none() {
            self.unanswered.get_or_init(|| question);
        }
        answer.is_some_and(|(_, answer)| *answer)
    }

    fn test(&self, test: Value) -> bool {
        test.truthiness().unwrap_or_else(|| self.ask(Question::Test(test)))
    }

    fn need<T>(&self, known: Option<T>) -> Option<T> {
        self.is_lost.set(self.is_lost.get() || known.is_none());
        known
    }
}

#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    node: Node<'a>,
    inquiry: &'a Inquiry,
    /// How many parents were followed to get here.
    height: usize,
}

impl fmt::Debug for Candidate<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.node.address.fmt(formatter)
    }
}

impl<'a> Candidate<'a> {
    pub fn new(node: Node<'a>, inquiry: &'a Inquiry) -> Self {
        Self { node, inquiry, height: 0 }
    }

    fn parent(&self) -> Option<Node<'a>> {
        match self.node.get(slots::parent()) {
            parent if parent.is_nullish() => None,
            parent => self.inquiry.need(Node::of(self.node.heap, parent).filter(|_| self.height < MAX_DEPTH)),
        }
    }

    fn first_element(&self, nodes: impl Iterator<Item = &'a Value>) -> Option<Self> {
        let node = nodes.filter_map(|value| Node::of(self.node.heap, value)).find(Node::is_element)?;
        Some(Self { node, ..*self })
    }

    /// The siblings before it and after it.
    fn siblings(&self) -> Option<(&'a [Value], &'a [Value])> {
        let all = self.inquiry.need(self.parent()?.exact_children())?;
        let index = self.inquiry.need(all.iter().position(|it| it.as_object() == Some(self.node.address)))?;
        Some((&all[..index], &all[index + 1..]))
    }

    fn attribute_matches(
        &self,
        name: &str,
        operator: AttrSelectorOperator,
        wanted: &str,
        exact: bool,
    ) -> bool {
        let value = self.node.attribute(name);
        let operator = OPERATORS.iter().position(|other| *other == operator).unwrap_or_default();
        !value.is_absent()
            && self.inquiry.test(ATTRIBUTE_MATCHES.apply(&[
                value,
                wanted.into(),
                operator.into(),
                exact.into(),
            ]))
    }
}

impl Element for Candidate<'_> {
    type Impl = Grammar;

    fn opaque(&self) -> OpaqueElement {
        OpaqueElement::new(self.node.object)
    }

    fn parent_element(&self) -> Option<Self> {
        let node = self.parent().filter(Node::is_element)?;
        Some(Self { node, height: self.height + 1, ..*self })
    }

    fn parent_node_is_shadow_root(&self) -> bool {
        self.parent().is_some_and(|parent| parent.linked(slots::host()).is_some())
    }

    fn containing_shadow_host(&self) -> Option<Self> {
        Some(Self { node: self.node.root().linked(slots::host())?, height: self.height + 1, ..*self })
    }

    fn is_pseudo_element(&self) -> bool {
        false
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.first_element(self.siblings()?.0.iter().rev())
    }

    fn next_sibling_element(&self) -> Option<Self> {
        self.first_element(self.siblings()?.1.iter())
    }

    fn first_element_child(&self) -> Option<Self> {
        self.first_element(self.inquiry.need(self.node.exact_children())?.iter())
    }

    fn is_html_element_in_html_document(&self) -> bool {
        self.node.is_html()
    }

    fn has_local_name(&self, name: &CssLocalName) -> bool {
        self.inquiry.need(self.node.local_name()).is_some_and(|own| own.is(&name.0))
    }

    fn has_namespace(&self, namespace: &Namespace) -> bool {
        self.node.get(slots::namespace()).as_string().is_some_and(|own| own.is(namespace))
    }

    fn is_same_type(&self, other: &Self) -> bool {
        self.inquiry.need(self.node.local_name()) == self.inquiry.need(other.node.local_name())
    }

    fn attr_matches(
        &self,
        _: &NamespaceConstraint<&Namespace>,
        name: &CssLocalName,
        operation: &AttrSelectorOperation<&CssString>,
    ) -> bool {
        match *operation {
            AttrSelectorOperation::Exists => {
                self.inquiry.test(IS_PRESENT.apply(&[self.node.attribute(&name.0)]))
            }
            AttrSelectorOperation::WithValue { operator, case_sensitivity, value } => {
                let exact = case_sensitivity == CaseSensitivity::CaseSensitive;
                self.attribute_matches(&name.0, operator, &value.0, exact)
            }
        }
    }

    fn match_non_ts_pseudo_class(&self, state: &PseudoClass, _: &mut MatchingContext<Grammar>) -> bool {
        let applies = match state.0 {
            "any-link" | "link" => return self.is_link(),
            "visited" => false,
            "checked" => self.node.is_one_of(&["input", "option"]),
            "disabled" | "enabled" | "optional" | "required" => self.node.is_one_of(CONTROLS),
            "valid" | "invalid" => self.node.is_one_of(CONTROLS) || self.node.is_one_of(&["form"]),
            _ => true,
        };
        applies && self.inquiry.ask(Question::PseudoClass(self.node.address, state.0))
    }

    fn match_pseudo_element(&self, _: &PseudoElement, _: &mut MatchingContext<Grammar>) -> bool {
        false
    }

    fn apply_selector_flags(&self, _: ElementSelectorFlags) {}

    fn is_link(&self) -> bool {
        self.node.is_one_of(&["a", "area"])
            && self.inquiry.test(IS_PRESENT.apply(&[self.node.attribute("href")]))
    }

    fn is_html_slot_element(&self) -> bool {
        self.node.is_one_of(&["slot"])
    }

    fn has_id(&self, id: &CssLocalName, _: CaseSensitivity) -> bool {
        match self.node.attribute("id") {
            Value::String(own) => own.is(&id.0),
            _ => self.attribute_matches("id", AttrSelectorOperator::Equal, &id.0, true),
        }
    }

    fn has_class(&self, name: &CssLocalName, _: CaseSensitivity) -> bool {
        match self.node.attribute("class") {
            Value::Absent => false,
            Value::String(all) => words(&all).any(|word| word.iter().copied().eq(name.0.encode_utf16())),
            all => self.inquiry.test(HAS_TOKEN.apply(&[all, (&*name.0).into()])),
        }
    }

    fn has_custom_state(&self, _: &CssLocalName) -> bool {
        false
    }

    fn imported_part(&self, _: &CssLocalName) -> Option<CssLocalName> {
        None
    }

    fn is_part(&self, _: &CssLocalName) -> bool {
        false
    }

    fn is_empty(&self) -> bool {
        let children = self.inquiry.need(self.node.exact_children()).unwrap_or_default();
        children.iter().filter_map(|child| Node::of(self.node.heap, child)).all(|child| {
            !child.is_element()
                && (child.kind() != Some(TEXT) || !self.inquiry.test(child.get(slots::data()).clone()))
        })
    }

    fn is_root(&self) -> bool {
        self.parent().is_some_and(|parent| parent.kind() == Some(DOCUMENT))
    }

    fn add_element_unique_hashes(&self, _: &mut BloomFilter) -> bool {
        false
    }
}
