//! Finds the loop in which a page has hung.

use std::time::Duration;

use foreclick_model::{Role, Rule, Script, Sign, Span, Step};
use serde_json::json;

use super::{Tab, call_runtime};
use crate::browser::CallError;
use crate::cdp::{self, debugger};

const MOMENT: Duration = Duration::from_millis(400);
/// How often a traced page is paused, and how long it runs in between.
const SAMPLES: usize = 8;
const BETWEEN_SAMPLES: Duration = Duration::from_millis(15);
/// The further events of a step may each start the loop again.
const MOST_TERMINATIONS: usize = 4;
/// With a typed number from this size on, the work may just be long.
const LARGE_NUMBER: f64 = 1000.0;

impl Tab {
    /// Ends the script that keeps the page busy, if one does, and adds its sign.
    pub(super) async fn inspect_hang(&self) {
        if !self.is_busy().await {
            return;
        }
        let stacks = if self.traces(Rule::EndlessLoop) { self.sample_stacks().await } else { Vec::new() };
        for _ in 0..MOST_TERMINATIONS {
            let _ = self.session.call_within(MOMENT, cdp::runtime::TerminateExecution::new()).await;
            if !self.is_busy().await {
                return self.add_hang(&stacks).await;
            }
        }
    }

    async fn is_busy(&self) -> bool {
        let answer = call_runtime::<Option<(u32, u32)>>(&self.session, MOMENT, "lastEntry", json!([])).await;
        matches!(answer, Err(CallError::TimedOut(_)))
    }

    async fn sample_stacks(&self) -> Vec<Vec<Span>> {
        self.status.send_modify(|status| status.paused_stacks.clear());
        for count in 0..SAMPLES {
            self.session.post(debugger::Pause::new());
            if !self.wait_until(MOMENT, |status| status.paused_stacks.len() > count).await {
                break;
            }
            tokio::time::sleep(BETWEEN_SAMPLES).await;
        }
        self.status.borrow().paused_stacks.clone()
    }

    async fn add_hang(&self, stacks: &[Vec<Span>]) {
        if let Ok(Some(invariant)) = self.runtime::<Option<String>>("runningInvariant", json!([])).await {
            return self.shared.journal.lock().add_spec_fault(None, &invariant, "it does not end");
        }
        let Some(entry) = self.last_entry().await else { return };
        let mut journal = self.shared.journal.lock();
        let is_large = |step: &Step| matches!(step, Step::Input { text, .. } if text.trim().parse().is_ok_and(|it: f64| it.abs() >= LARGE_NUMBER));
        let scripts = journal.all.sources.scripts();
        let frames =
            if stacks.is_empty() { vec![journal.start_of(entry)] } else { lasting_frames(stacks, scripts) };
        let is_the_apps = |frame: &Span| journal.served().role_at(*frame) == Role::App;
        let (stack, message) = match frames.iter().position(is_the_apps) {
            _ if journal.steps().iter().any(is_large) => return,
            Some(0) => (frames, "this never ends, and the page hangs"),
            // The app has given a library long work.
            Some(_) => return,
            None if stacks.iter().flatten().any(is_the_apps) => (
                vec![journal.start_of(entry)],
                "the page hangs, since its framework calls this again and again",
            ),
            None => return,
        };
        let script = &scripts[entry.script.0 as usize];
        let subject = format!("hang in {} of {}", entry.index.0, script.file);
        journal.add_sign(
            Sign { rule: Rule::EndlessLoop, subject: &subject, is_early: false },
            message.into(),
            stack,
        );
    }
}

/// The calls that all the stacks have, the innermost first. That one is placed at its loop.
fn lasting_frames(stacks: &[Vec<Span>], scripts: &[Script]) -> Vec<Span> {
    let function = |frame: &Span| {
        scripts[frame.script.0 as usize].function_around(frame.start).map(|site| (frame.script, site.start))
    };
    let mut frames = Vec::new();
    for depth in 0.. {
        let at_depth: Option<Vec<Span>> =
            stacks.iter().map(|stack| stack.iter().rev().nth(depth).copied()).collect();
        let Some(places) = at_depth.filter(|all| all.iter().all(|it| function(it) == function(&all[0])))
        else {
            break;
        };
        frames.extend(places.iter().min());
        if places.iter().any(|place| *place != places[0]) {
            break;
        }
    }
    frames.reverse();
    // A loop that spends its time in one call is in a caller of the innermost frame.
    let with_a_loop =
        frames.iter().enumerate().find_map(|(at, frame)| Some((at, loop_before(*frame, scripts)?)));
    if let Some((at, start)) = with_a_loop {
        frames.splice(..=at, [start]);
    }
    frames
}

/// The keyword of the last loop that begins in the same function, at the place or before it.
fn loop_before(place: Span, scripts: &[Script]) -> Option<Span> {
    let script = &scripts[place.script.0 as usize];
    let start = script.function_around(place.start).map_or(0, |site| site.start as usize);
    let end = script.text.ceil_char_boundary(place.start as usize + "while".len());
    let code = script.text.get(start..end)?;
    let is_a_name = |letter: char| letter.is_alphanumeric() || "_$.".contains(letter);
    let keywords = ["for", "while", "do"].into_iter().flat_map(|word| code.match_indices(word));
    let is_a_keyword = |&(at, word): &(usize, &str)| {
        !code[..at].ends_with(is_a_name)
            && script.text[start + at + word.len()..].trim_start().starts_with(['(', '{'])
    };
    let start = (start + keywords.filter(is_a_keyword).map(|(at, _)| at).max()?) as u32;
    Some(Span { start, end: start, ..place })
}
