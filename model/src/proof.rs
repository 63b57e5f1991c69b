//! What a replay looks for, and what it keeps when it sees it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Location, Span};

/// How an alarm that throws nothing shows in the browser.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Watch {
    /// A whole expression of the app.
    pub span: Span,
    pub expects: Expected,
}

/// The value of an expression that shows a fault.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Expected {
    /// One for which `typeof` gives this, or `"null"`.
    OfType { name: String },
    /// This string.
    Text { text: String },
    /// NaN, or a string that includes "undefined": what `+=`, `++` or `Math.max` makes of undefined.
    Converted,
    /// A string that includes this marker, or an object that holds one. With `in_page`, the page must also have the
    /// element or attribute that the marker makes.
    Marked { text: String, in_page: bool },
    /// Any: it is wrong that the expression runs at all.
    Anything,
}

/// What the browser did when a finding's witness was replayed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Proof {
    pub symptom: Symptom,
    /// Innermost first.
    pub stack: Vec<StackFrame>,
    /// The viewport just after it, as a PNG image. It is stored beside the report, not in it.
    #[serde(skip)]
    pub screenshot: Option<Arc<[u8]>>,
}

/// What to look for in a later version of the app, in which lines may have moved.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Symptom {
    Throws {
        /// The error's `name`, or `None` if what was thrown is no error.
        name: Option<String>,
        message: String,
        /// Whether the app or a library catches it, so that it never reaches the window.
        caught: bool,
    },
    Value {
        expression: Anchor,
        is: Expected,
    },
    /// The sign of one of the rules whose bugs throw nothing.
    Shows {
        /// See [`Sign::subject`](crate::Sign::subject).
        subject: String,
        message: String,
        /// For an invariant, the [code](crate::Spec::code) of its spec.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        spec: Option<String>,
    },
}

/// Code that is named by its text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Anchor {
    /// The file as the server sent it: the URL's path without its first `/` (`index.html` for `/`).
    pub file: String,
    pub code: String,
    /// Some of the text on either side, which tells this occurrence of `code` from others.
    pub before: String,
    pub after: String,
    /// What must still come directly before it, spaces apart, such as `html(`.
    #[serde(default)]
    pub lead: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StackFrame {
    pub function: Option<String>,
    #[serde(flatten)]
    pub location: Location,
    pub is_library: bool,
}

/// What a scan held fixed, and a replay must too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Conditions {
    /// The scan's seed, from which that of `Math.random` is made.
    pub seed: u64,
    /// The page's time at each clean start, in milliseconds since 1970.
    pub epoch_ms: u64,
    pub width: u32,
    pub height: u32,
    /// Whether the scan was given a login, which its steps take for granted.
    #[serde(default)]
    pub is_logged_in: bool,
}
