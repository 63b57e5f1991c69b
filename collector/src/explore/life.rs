//! Whether the app has started at all. It does no I/O.

use foreclick_model::Gesture;
use foreclick_model::Role;
use url::Url;

use crate::journal::Sources;
use crate::survey::Survey;
use crate::tab::Failure;

/// A longer script without a map may be a bundle with a framework in it.
const LONGEST_PLAIN_SCRIPT: usize = 30_000;

/// What the screens so far have shown.
#[derive(Default)]
pub struct Life {
    /// Those of the first load, once it is over.
    failures: Option<Vec<Failure>>,
    has_content: bool,
    has_control: bool,
    needs_no_control: bool,
    /// The path of a login form that stands in place of the target, until the scan has got past it.
    wall: Option<String>,
}

impl Life {
    pub fn begin(&mut self, survey: &Survey, target: &Url, failures: Vec<Failure>) {
        let Ok(address) = Url::parse(&survey.address) else { return };
        let page = |url: &Url| {
            (
                url.path().trim_end_matches('/').to_owned(),
                url.fragment().map(|it| it.trim_matches('/').to_owned()).unwrap_or_default(),
            )
        };
        let is_refused = failures.iter().any(|it| matches!(it, Failure::Unauthorized));
        if survey.asks_for_a_password() && (page(&address) != page(target) || is_refused) {
            self.wall = Some(address.path().to_owned());
        }
        self.failures = Some(failures);
    }

    /// Controls that the scan is told to skip are in no survey.
    pub fn expect_no_controls(&mut self) {
        self.needs_no_control = true;
    }

    /// `is_inside` if the page is one that a visitor who is not logged in could not have.
    pub fn observe(&mut self, survey: &Survey, is_inside: bool) {
        self.has_content |= !survey.is_blank;
        self.has_control |= survey.has_own_controls()
            || (!survey.is_blank
                && (!survey.controls.is_empty() || survey.page_events.any_of(Gesture::Press.hints())));
        if is_inside && !survey.asks_for_a_password() && !survey.controls.is_empty() {
            self.wall = None;
        }
    }

    /// What shows that the app never started, as a clause with its remedy.
    pub fn objection(&self, sources: &Sources) -> Option<String> {
        let has_code = sources.scripts().iter().any(|script| script.role == Role::App && !script.is_inline());
        let missing = self.failures.iter().flatten().find_map(|failure| match failure {
            Failure::Script(reason) => Some(reason),
            Failure::Unauthorized => None,
        });
        if let Some(reason) =
            missing.filter(|_| !self.has_control || (!has_code && sources.app_functions == 0))
        {
            return Some(format!("its script {reason}; check the build and the server"));
        }
        if let Some(path) = &self.wall {
            return Some(format!(
                "it asks for a login at {path}; give a --login or --storage-state that works"
            ));
        }
        let remedy = "check that it opens in a browser, or give --wait-for";
        match (self.has_control || takes_input_from_outside(sources), self.has_content) {
            (true, _) => None,
            (false, false) => Some(format!("the page stayed blank; {remedy}")),
            (false, true) if self.needs_no_control => None,
            (false, true) => Some(format!("the page has no control at all; {remedy}")),
        }
    }
}

/// A widget may have no control, and work on its address or on messages. Every framework reads those too, so this
/// holds only for a page that has none.
fn takes_input_from_outside(sources: &Sources) -> bool {
    const INPUTS: [&str; 7] = [
        "location.hash",
        "location.search",
        "window.name",
        ".referrer",
        "onmessage",
        "\"message\"",
        "'message'",
    ];
    let is_plain = sources.scripts().iter().filter(|script| !script.url.starts_with("spec:")).all(|script| {
        script.role == Role::App && script.map.is_none() && script.text.len() < LONGEST_PLAIN_SCRIPT
    });
    is_plain && sources.scripts().iter().any(|script| INPUTS.iter().any(|input| script.text.contains(input)))
}
