//! Why a fault that needs an unusual outside world may be none, even if the browser has shown it.

use foreclick_model::{Assumption, Finder, Recording, Rule, Severity, Step};

use crate::site::Site;

const UNFOUNDED: &str = "Nothing shows that the server can give this reply. If it can, say so in a schema, and give \
    that with --openapi or --graphql.";
const MERE_REFUSAL: &str = "All that goes wrong is that the refusal which was assumed is not caught.";
const MERE_REPETITION: &str = "It needs nothing but the same message twice, which the server may never send.";

/// The sentence is for `Finding::unproven`.
pub fn doubt(site: &Site, recording: &Recording) -> Option<&'static str> {
    let witness = site.witness.as_ref()?;
    let is_a_script = |url: &str| {
        let path = url.split('?').next().unwrap_or(url).trim_start_matches('/');
        recording.scripts.iter().any(|script| !script.is_inline() && script.file == path)
    };
    let refuses = |that: &Assumption| match that {
        // The analysis lets only `fetch` and `XMLHttpRequest` fail, and those may ask for a script's text.
        Assumption::RequestFails { url, .. } => {
            is_a_script(url) && !site.found_by.contains(&Finder::Analysis)
        }
        that => matches!(that, Assumption::PermissionDenied { .. } | Assumption::StorageFull),
    };
    let is_a_repeat = |step: &&Step| matches!(step, Step::Receive { channel, text: Some(_) } if !channel.starts_with("another tab"));
    let mut actions = witness
        .actions()
        .filter(|step| !matches!(step, Step::Wait { .. } | Step::Navigate { .. }))
        .peekable();
    if witness.is_unfounded() {
        Some(UNFOUNDED)
    } else if (site.rule, site.severity) == (Rule::UncaughtException, Severity::Warning)
        && witness.assumptions().any(|(_, that)| refuses(that))
    {
        Some(MERE_REFUSAL)
    } else {
        (actions.peek().is_some() && actions.all(|step| is_a_repeat(&step))).then_some(MERE_REPETITION)
    }
}
