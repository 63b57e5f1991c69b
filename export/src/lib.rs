//! Turns a finding into a Playwright test, or into a recording for Chrome's DevTools, and a report into the
//! formats of CI systems.
//!
//! It does no I/O. Text from the app enters generated code only as string literals, and never a comment.

mod javascript;
mod names;
mod playwright;
mod recorder;
mod reports;
mod script;
mod site;

use std::str::FromStr;

use foreclick_model::{Conditions, Finding};

pub use names::decoded;
pub use reports::{Context, dot, finding_in_markdown, junit, markdown, sarif};
pub use site::Site;

/// What a report without conditions is exported with: a scan's default seed and viewport, and 2026-01-01.
const DEFAULT_CONDITIONS: Conditions =
    Conditions { seed: 1, epoch_ms: 1_767_225_600_000, width: 1280, height: 800, is_logged_in: false };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Playwright,
    Recorder,
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "playwright" => Ok(Self::Playwright),
            "recorder" => Ok(Self::Recorder),
            _ => Err(Error::UnknownFormat),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Export {
    pub text: String,
    /// A name for the file. It holds only letters, digits, `-` and `.`.
    pub file_name: String,
    /// What the user should know of this export, as sentences. They may quote text from the app.
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("the formats are `playwright` and `recorder`")]
    UnknownFormat,
    #[error(
        "no known steps lead to the code of finding {id}, so there is nothing to export; a scan with a larger \
         --budget may find some"
    )]
    Unreached { id: String },
    #[error("finding {id} is in a Node.js program, so it has no steps for a browser")]
    OfNode { id: String },
    #[error("{url} is not a web address; give one like http://localhost:3000/")]
    BadUrl { url: String },
    #[error("the URL holds a user name or a password, which would be written into the export; leave it out")]
    Credentials,
}

pub fn export(
    format: Format,
    finding: &Finding,
    site: &Site,
    conditions: Option<Conditions>,
) -> Result<Export, Error> {
    if finding.is_of_node {
        return Err(Error::OfNode { id: finding.id.clone() });
    }
    if !finding.reached {
        return Err(Error::Unreached { id: finding.id.clone() });
    }
    let mut warnings = Vec::new();
    if finding.proof.is_none() {
        let reason = finding.unproven.as_ref().map(|reason| format!(" ({reason})")).unwrap_or_default();
        warnings
            .push(format!("no replay has shown this finding{reason}, so its steps may not show it either"));
    }
    if conditions.is_none() {
        warnings.push("the scan did not keep its date and seed, so the export has others".to_owned());
    }
    let conditions = conditions.unwrap_or(DEFAULT_CONDITIONS);
    if conditions.is_logged_in {
        warnings.push(
            match format {
                Format::Playwright => {
                    "the scan was logged in, and the test holds no credentials; give it a `storageState`"
                }
                Format::Recorder => {
                    "the scan was logged in, and the recording holds no credentials; log in first"
                }
            }
            .to_owned(),
        );
    }
    let (text, extension) = match format {
        Format::Playwright => (playwright::write(finding, site, conditions, &mut warnings), "spec.js"),
        Format::Recorder => (recorder::write(finding, site, conditions, &mut warnings), "json"),
    };
    let file_name = format!("{}-{}.{extension}", finding.rule.name(), plain_id(finding));
    Ok(Export { text, file_name, warnings })
}

/// The id, fit for a comment or a file name whatever the database held.
fn plain_id(finding: &Finding) -> String {
    finding.id.chars().filter(char::is_ascii_alphanumeric).collect()
}

/// It names no line, which a fix would make wrong.
fn title(finding: &Finding) -> String {
    format!("{} in {}: {}", finding.rule.name(), finding.location.file, finding.message)
}
