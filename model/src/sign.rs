//! What the browser shows of a bug that throws nothing.

use crate::{Rule, RuntimeError, Span, Step};

const AT_REST: &str = "at-rest";
const EARLY: &str = "early";

/// It travels as a [`RuntimeError`], so that it is merged, replayed and shrunk as errors are. That error's `name` has
/// spaces, which no name of a thrown error has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sign<'a> {
    pub rule: Rule,
    /// What it is about, in words that stay the same from run to run: a request such as `POST /api/orders`, the
    /// selector of a control, or the name of an invariant.
    pub subject: &'a str,
    /// Whether the page had not come to rest, so that a little more time may yet put it right.
    pub is_early: bool,
}

impl Sign<'_> {
    /// What React, Vue, Svelte and Angular say when the server's markup differs, as a regular expression.
    pub const WORDS_FOR_A_MISMATCH: &'static str = "Hydration failed|hydrated but some attributes|Text content d(id|oes) not match|\
        did not match\\. Server:|Expected server HTML to contain|Did not expect server HTML|error (occurred during|while) hydrat|\
        React error #4(18|23|25)\\b|Hydration [a-z ]*mismatch|Hydration completed but contains|\
        hydration_(mismatch|attribute_changed|html_changed)|NG050[0-2]";
    /// The same for when they stop a component that renders for ever, and the subject of that sign.
    pub const WORDS_FOR_A_RUNAWAY: &'static str = "Maximum update depth exceeded|Too many re-renders|React error #(185|301)\\b|\
        Maximum recursive updates exceeded|effect_update_depth_exceeded|NG0103";
    pub const STOPPED_UPDATES: &'static str = "updates";

    pub fn into_error(self, message: String, stack: Vec<Span>, steps: Vec<Step>) -> RuntimeError {
        let name = format!("{} {} {}", self.rule, if self.is_early { EARLY } else { AT_REST }, self.subject);
        RuntimeError { name: Some(name), message, rejection: false, stack, steps }
    }
}

impl RuntimeError {
    /// `None` if something was thrown.
    pub fn sign(&self) -> Option<Sign<'_>> {
        let (rule, rest) = self.name.as_ref()?.split_once(' ')?;
        let (moment, subject) = rest.split_once(' ')?;
        Some(Sign { rule: Rule::from_name(rule)?, subject, is_early: moment == EARLY })
    }
}
