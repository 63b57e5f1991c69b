//! Says from a performance whether a bug is still there. If it cannot tell, that is an error.

use anyhow::{Result, anyhow, bail};
use foreclick_aggregator::{Recurrence, Sight};
use foreclick_collector::{Presence, StepError};
use foreclick_model::{Confidence, Finding, Location, NoticeKind, Rule, Selector, Step, Symptom};

use super::performance::{Obstacle, Performance, target_of};

pub enum Judgement {
    /// `now` is the finding at its new place.
    Present {
        what: String,
        location: Option<Location>,
        now: Box<Finding>,
    },
    Fixed {
        reason: String,
        other_errors: Vec<String>,
    },
}

/// Whether the rule's faults show as errors.
pub fn throws(rule: Rule) -> bool {
    matches!(rule, Rule::NullAccess | Rule::NotCallable | Rule::UndeclaredVariable | Rule::UncaughtException)
}

pub fn judge(finding: &Finding, performance: &Performance, was_watched: bool) -> Result<Judgement> {
    let now = Recurrence::new(finding, &performance.recording);
    let seen_at = |span, sight: &Sight| Box::new(now.seen_at(span, sight.stack(), &performance.course));
    match &performance.sight {
        Some(sight @ Sight::Error { error, caught }) => {
            let (what, location) = now.describe(error);
            let what = if *caught { what.replacen("uncaught", "a caught", 1) } else { what };
            return Ok(Judgement::Present { what, location, now: seen_at(now.place_of(error), sight) });
        }
        Some(sight @ Sight::Value { watch, .. }) => {
            return Ok(Judgement::Present {
                what: finding.message.clone(),
                location: now.location(watch.span),
                now: seen_at(Some(watch.span), sight),
            });
        }
        None => {}
    }
    let guard = performance.obstacle.as_ref().map(|it| as_guard(it, finding, performance)).transpose()?;
    check_is_the_app(finding, performance, &now, guard.is_some())?;
    if finding.confidence != Confidence::Confirmed {
        bail!(
            "these steps do not show {}, but they never have; scan again to see whether it is fixed",
            finding.id
        );
    }
    let is_of_a_value =
        matches!(finding.proof.as_ref().map(|proof| &proof.symptom), Some(Symptom::Value { .. }));
    if is_of_a_value && !was_watched && guard.is_none() && now.has_its_original_line() {
        let file = &finding.location.file;
        bail!(
            "{file} still has the line with the bug, but is built in another way; scan again to see whether it is fixed"
        );
    }
    if let Some(doubt) = now.doubt_of_a_fix(&performance.course) {
        bail!("{doubt}; these steps do not show the bug now, but that is no sign of a fix");
    }
    let reason = guard.unwrap_or_else(|| match finding.proof.as_ref().map(|proof| &proof.symptom) {
        Some(Symptom::Value { expression, .. }) if was_watched => {
            format!("with these steps, `{}` no longer goes wrong", expression.code)
        }
        Some(Symptom::Value { expression, .. }) => {
            format!("{} no longer uses `{}` in that way", expression.file, expression.code)
        }
        Some(Symptom::Shows { .. }) => "these steps no longer show it".to_owned(),
        _ => "these steps no longer cause the error".to_owned(),
    });
    let other_errors = performance.course.uncaught.iter().map(|error| match now.describe(error) {
        (message, Some(location)) => format!("{location}: {message}"),
        (message, None) => message,
    });
    Ok(Judgement::Fixed { reason, other_errors: other_errors.collect() })
}

/// Nothing goes wrong either on a page that is another app's, or whose script does not run.
fn check_is_the_app(
    finding: &Finding,
    performance: &Performance,
    now: &Recurrence,
    is_guarded: bool,
) -> Result<()> {
    let file = &finding.location.file;
    let mut notices = performance.recording.notices.iter().filter(|it| it.kind == NoticeKind::UnparsedScript);
    if let Some(notice) = notices.find(|it| it.file.as_deref().is_some_and(|file| now.is_its_file(file))) {
        bail!("{file} does not run ({}); mend that first", notice.message);
    }
    // A step that is no longer possible may be the one that loaded the file.
    let was_needed = !performance.course.missing_scripts.is_empty()
        || performance.recording.notices.iter().any(|it| it.kind == NoticeKind::MissingScript);
    if !now.has_its_file() && !now.has_its_function() && (!is_guarded || was_needed) {
        bail!(
            "the page did not load {file}, which had the bug; check that it is the same app, or scan again"
        );
    }
    if performance.met.is_empty() && !now.has_familiar_code() {
        bail!(
            "{file} has none of the code from around the bug; check that it is the same app, or scan again"
        );
    }
    Ok(())
}

/// How the app now keeps a user from taking the step, which is one way to fix a bug.
fn as_guard(obstacle: &Obstacle, finding: &Finding, performance: &Performance) -> Result<String> {
    let steps = &finding.witness.steps;
    let Some(step) = steps.get(obstacle.index) else {
        bail!("{} after the last step; check that the app works in a browser", obstacle.error);
    };
    let earlier = &steps[..obstacle.index];
    let is_first = earlier.iter().all(|step| matches!(step, Step::Assume { .. } | Step::Navigate { .. }));
    let is_in_the_code = || target_of(step).is_some_and(|target| is_named(target, performance));
    let state = match (&obstacle.error, obstacle.presence, step) {
        // A page that has failed to start has its controls off too.
        _ if is_first && !performance.course.uncaught.is_empty() => None,
        (StepError::Impossible, Some(Presence::Disabled), _) => Some("its control is disabled"),
        (StepError::Impossible, Some(Presence::Hidden), _) => Some("its control is hidden"),
        (StepError::Impossible, Some(Presence::Shown), _) if !is_first => {
            Some("its control does not allow it")
        }
        (StepError::Impossible, Some(Presence::Missing), _)
            if !is_first && (obstacle.was_met || is_in_the_code()) =>
        {
            Some("its control is not on the page")
        }
        (StepError::Impossible, _, Step::Reply { .. }) if earlier.contains(step) => {
            Some("no such request is under way")
        }
        _ => None,
    };
    let sentence = step.sentence();
    state.map(|state| format!("the app no longer allows the step \"{sentence}\", since {state} by then")).ok_or_else(|| {
        let cause = match (step, obstacle.presence) {
            (Step::Reply { .. }, _) if obstacle.error == StepError::Impossible => "no such request was made".into(),
            (_, Some(Presence::Missing)) => "the page has no such element".into(),
            _ => obstacle.error.to_string(),
        };
        anyhow!(
            "the step \"{sentence}\" cannot be performed: {cause}; check that it is the same app, or scan again"
        )
    })
}

/// Whether the selector has ids or classes, and the app's files still have each of them.
fn is_named(Selector(selector): &Selector, performance: &Performance) -> bool {
    let is_name = |letter: char| letter.is_alphanumeric() || matches!(letter, '-' | '_');
    let parts = selector.split(['#', '.']).skip(1);
    let mut names = parts.filter_map(|part| part.split(|letter| !is_name(letter)).next()).peekable();
    let has = |text: &str, name: &str| {
        let mut quoted = text.match_indices(name).map(|(at, _)| (&text[..at], &text[at + name.len()..]));
        quoted.any(|(before, after)| {
            before.ends_with(['"', '\'', '`', '#']) && after.starts_with(['"', '\'', '`', ' '])
        })
    };
    names.peek().is_some()
        && names.all(|name| performance.recording.files.values().any(|text| has(text, name)))
}
