//! The selectors that Chromium accepts from a page.

use std::fmt;

use cssparser::{CowRcStr, ParseError, ToCss};
use html5ever::Namespace;
use scraper::selector::{CssLocalName, CssString};
use selectors::parser::{self, SelectorParseErrorKind};

/// The pseudo-classes that do not follow from the tree's shape, apart from those with a vendor's prefix.
const STATES: &str = "active active-view-transition any-link autofill checked corner-present decrement default \
    defined disabled double-button enabled end focus focus-visible focus-within fullscreen future has-slotted \
    horizontal hover in-range increment indeterminate invalid link modal no-button open optional out-of-range \
    past picture-in-picture placeholder-shown popover-open read-only read-write required single-button start \
    target target-current user-invalid user-valid valid vertical visited window-inactive xr-overlay";

const FUNCTIONAL_STATES: [&str; 6] =
    ["-webkit-any", "active-view-transition-type", "dir", "host-context", "lang", "state"];

const PSEUDO_ELEMENTS: &str = "after backdrop before checkmark column cue details-content \
    file-selector-button first-letter first-line grammar-error marker picker-icon placeholder scroll-marker \
    scroll-marker-group selection spelling-error target-text view-transition";

/// The state of a pseudo-class that has an argument or a vendor's prefix. No model decides it.
const OTHER_STATE: &str = "other";

#[derive(Clone, Debug)]
pub struct Grammar;

impl parser::SelectorImpl for Grammar {
    type ExtraMatchingData<'a> = ();
    type AttrValue = CssString;
    type Identifier = CssLocalName;
    type LocalName = CssLocalName;
    type NamespaceUrl = Namespace;
    type NamespacePrefix = CssLocalName;
    type BorrowedNamespaceUrl = Namespace;
    type BorrowedLocalName = CssLocalName;
    type NonTSPseudoClass = PseudoClass;
    type PseudoElement = PseudoElement;
}

type Parsed<T> = Result<T, ParseError<SelectorParseErrorKind>>;

fn unsupported<T>() -> Parsed<T> {
    Err(ParseError::custom(SelectorParseErrorKind::UnsupportedPseudoClassOrElement))
}

fn find(names: &'static str, name: &str) -> Option<&'static str> {
    let listed = names.split(' ').find(|listed| listed.eq_ignore_ascii_case(name));
    listed.or(name.starts_with("-webkit-").then_some(OTHER_STATE))
}

impl<'i> parser::Parser<'i> for Grammar {
    type Impl = Self;
    type Error = SelectorParseErrorKind;

    fn parse_slotted(&self) -> bool {
        true
    }

    fn parse_part(&self) -> bool {
        true
    }

    fn parse_nth_child_of(&self) -> bool {
        true
    }

    fn parse_is_and_where(&self) -> bool {
        true
    }

    fn parse_has(&self) -> bool {
        true
    }

    fn parse_parent_selector(&self) -> bool {
        true
    }

    fn parse_host(&self) -> bool {
        true
    }

    fn parse_non_ts_pseudo_class(&self, name: CowRcStr<'i>) -> Parsed<PseudoClass> {
        find(STATES, &name).map_or_else(unsupported, |name| Ok(PseudoClass(name)))
    }

    fn parse_non_ts_functional_pseudo_class(
        &self,
        name: CowRcStr<'i>,
        arguments: &mut cssparser::Parser<'i>,
        _after_part: bool,
    ) -> Parsed<PseudoClass> {
        while arguments.next().is_ok() {}
        let is_listed = FUNCTIONAL_STATES.iter().any(|listed| listed.eq_ignore_ascii_case(&name));
        if is_listed { Ok(PseudoClass(OTHER_STATE)) } else { unsupported() }
    }

    fn parse_pseudo_element(&self, name: CowRcStr<'i>) -> Parsed<PseudoElement> {
        find(PSEUDO_ELEMENTS, &name).map_or_else(unsupported, |name| Ok(PseudoElement(name)))
    }
}

/// A pseudo-class, by its name in lower case.
#[derive(Clone, PartialEq, Eq)]
pub struct PseudoClass(pub &'static str);

impl parser::NonTSPseudoClass for PseudoClass {
    fn is_active_or_hover(&self) -> bool {
        matches!(self.0, "active" | "hover")
    }

    fn is_user_action_state(&self) -> bool {
        self.is_active_or_hover() || self.0.starts_with("focus")
    }
}

impl ToCss for PseudoClass {
    fn to_css<W: fmt::Write>(&self, output: &mut W) -> fmt::Result {
        write!(output, ":{}", self.0)
    }
}

/// No element matches one.
#[derive(Clone, PartialEq, Eq)]
pub struct PseudoElement(&'static str);

impl parser::PseudoElement for PseudoElement {}

impl ToCss for PseudoElement {
    fn to_css<W: fmt::Write>(&self, output: &mut W) -> fmt::Result {
        write!(output, "::{}", self.0)
    }
}
