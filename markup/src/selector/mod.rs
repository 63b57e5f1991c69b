//! Matching selectors against a tree of which parts may be unknown.
//!
//! The matcher of the `selectors` crate wants a yes or a no for each test. Where the heap has none,
//! it is run again for each answer, and the runs make a decision tree for the models to walk.

mod element;
mod rule;
mod syntax;

use foreclick_domain::{Address, Data, Operation, Reason, Value, name};
use selectors::matching::{self, MatchingContext, SelectorCaches};
use selectors::parser::{ParseRelative, SelectorList};
use selectors::{Element, OpaqueElement};

use crate::text::{any_boolean, string_of};
use crate::tree::Node;
use element::{Candidate, Inquiry};
pub use rule::{Feature, RuleSelector};
use syntax::Grammar;

/// An element that needs more runs than this has an opaque verdict.
const MAX_RUNS: usize = 32;

pub static IS_SELECTOR: Operation = Operation::new(
    "isSelector",
    |values| Selectors::parse(&string_of(&values[0])).is_some().into(),
    any_boolean,
);

/// What the heap does not decide.
#[derive(Clone, PartialEq)]
pub enum Question {
    /// Whether this unknown boolean is true.
    Test(Value),
    /// Whether the element is in the state that a pseudo-class names.
    PseudoClass(Address, &'static str),
}

#[derive(Clone, PartialEq)]
pub enum Verdict {
    Known(bool),
    Depends(Question, Box<[Verdict; 2]>),
}

impl Verdict {
    pub fn of(test: Value) -> Self {
        Self::Known(true).and(test)
    }

    pub fn opaque() -> Self {
        Self::of(Value::opaque_in(any_boolean(&[]), Reason::UnknownPage))
    }

    pub fn and(self, test: Value) -> Self {
        match test.truthiness() {
            Some(true) => self,
            Some(false) => Self::Known(false),
            None => Self::depending(Question::Test(test), self, Self::Known(false)),
        }
    }

    fn depending(question: Question, yes: Self, no: Self) -> Self {
        if yes == no { yes } else { Self::Depends(question, Box::new([yes, no])) }
    }
}

impl From<Verdict> for Data {
    fn from(verdict: Verdict) -> Self {
        let (question, [yes, no]) = match verdict {
            Verdict::Known(matches) => return matches.into(),
            Verdict::Depends(question, branches) => (question, *branches),
        };
        let mut members = vec![(name!("yes").clone(), yes.into()), (name!("no").clone(), no.into())];
        match question {
            Question::Test(test) => members.push((name!("test").clone(), test.into())),
            Question::PseudoClass(element, state) => {
                members.push((name!("element").clone(), element.into()));
                members.push((name!("state").clone(), state.into()));
            }
        }
        Self::Object(members)
    }
}

pub struct Selectors(SelectorList<Grammar>);

impl Selectors {
    /// `None` if a browser would refuse the text.
    pub fn parse(text: &str) -> Option<Self> {
        SelectorList::parse(&Grammar, &mut cssparser::Parser::new(text), ParseRelative::No).ok().map(Self)
    }

    pub fn matcher(&self, scope: Node) -> Matcher<'_> {
        let scope = scope.is_element().then(|| Candidate::new(scope, &Inquiry::default()).opaque());
        Matcher { selectors: self, scope, caches: SelectorCaches::default() }
    }
}

pub struct Matcher<'a> {
    selectors: &'a Selectors,
    scope: Option<OpaqueElement>,
    caches: SelectorCaches,
}

impl Matcher<'_> {
    pub fn judge(&mut self, element: Node) -> Verdict {
        self.explore(element, Vec::new(), &mut 0).unwrap_or_else(Verdict::opaque)
    }

    fn explore(
        &mut self,
        element: Node,
        answers: Vec<(Question, bool)>,
        runs: &mut usize,
    ) -> Option<Verdict> {
        *runs += 1;
        let inquiry = Inquiry::given(answers);
        let mut context = context(&mut self.caches);
        context.scope_element = self.scope;
        let candidate = Candidate::new(element, &inquiry);
        let matches = matching::matches_selector_list(&self.selectors.0, &candidate, &mut context);

        let Inquiry { answers, unanswered, is_lost } = inquiry;
        let unanswered = unanswered.into_inner();
        if is_lost.get() || unanswered.is_some() || !answers.is_empty() {
            // What the run has cached holds only for its answers.
            self.caches = SelectorCaches::default();
        }
        let Some(question) = unanswered else {
            return (!is_lost.get()).then_some(Verdict::Known(matches));
        };
        let mut branch = |answer| {
            let answers = answers.iter().cloned().chain([(question.clone(), answer)]).collect();
            if *runs < MAX_RUNS { self.explore(element, answers, runs) } else { None }
        };
        let (yes, no) = (branch(true)?, branch(false)?);
        Some(Verdict::depending(question, yes, no))
    }
}

fn context(caches: &mut SelectorCaches) -> MatchingContext<'_, Grammar> {
    MatchingContext::new(
        matching::MatchingMode::Normal,
        None,
        caches,
        matching::QuirksMode::NoQuirks,
        matching::NeedsSelectorFlags::No,
        matching::MatchingForInvalidation::No,
    )
}
