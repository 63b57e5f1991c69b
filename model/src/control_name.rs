//! What a user calls the control of a step.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A control's name in the terms of Playwright's locators, as the page had it just before a step.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ControlName {
    pub kind: NameKind,
    /// Its ARIA role, or else its tag.
    pub role: String,
    /// It is text of the scanned app.
    pub text: String,
    /// Its place among the elements that have this name, from 1.
    pub position: u32,
    pub count: u32,
    /// Whether Playwright finds this element by the name, and no other.
    pub is_locator: bool,
}

/// Where a name comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum NameKind {
    /// It is the accessible name, and goes with the role.
    Role,
    Label,
    Placeholder,
    TestId,
}

/// Such as `button "Save"`, or `button "Delete" (2 of 5)`.
impl fmt::Display for ControlName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { role, text, position, count, .. } = self;
        let source = if self.kind == NameKind::TestId { " with test id" } else { "" };
        // Only quotes and backslashes are escaped, so that the marks of any script stay readable.
        write!(formatter, "{role}{source} \"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))?;
        if *count > 1 {
            write!(formatter, " ({position} of {count})")?;
        }
        Ok(())
    }
}
