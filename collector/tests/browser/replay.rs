//! Replays, which say what goes wrong and leave the recording alone.

use foreclick_collector::{Lookout, StepError};
use foreclick_model::{Expected, RuntimeError, Span, Watch};

use crate::support::{Site, click};

fn messages(errors: &[RuntimeError]) -> Vec<&str> {
    errors.iter().map(|error| error.message.as_str()).collect()
}

#[tokio::test]
async fn a_replay_reports_errors_and_changes_nothing_in_the_recording() {
    let site = Site::serve("errors").await;
    let mut collector = site.launch().await;
    let before = serde_json::to_string(&collector.recording()).unwrap();

    let mut replay = collector.replay(&[], &Lookout::default()).await.unwrap();
    assert_eq!(replay.perform(&click("#absent")).await, Err(StepError::Impossible));
    for target in ["#late", "#reject"] {
        replay.perform(&click(target)).await.unwrap();
    }
    assert_eq!(replay.steps(), [click("#late"), click("#reject")]);
    assert_eq!(messages(&replay.sightings().uncaught), ["too far"]);
    assert!(replay.screenshot().await.unwrap().starts_with(b"\x89PNG"));
    assert!(serde_json::to_string(&collector.recording()).unwrap() == before);

    assert_eq!(collector.perform(&click("#plain")).await, Err(StepError::NeedsRestart));
    collector.restart().await.unwrap();
    collector.perform(&click("#plain")).await.unwrap();
    assert_eq!(messages(&collector.recording().errors), ["just text"]);
}

#[tokio::test]
async fn an_expression_is_watched_in_one_replay_only_and_errors_keep_their_places() {
    let site = Site::serve("errors").await;
    let mut collector = site.launch().await;
    let script = collector.recording().scripts.into_iter().find(|script| script.file == "app.js").unwrap();
    let span = |code: &str, length: u32| {
        let start = script.text.find(code).unwrap() as u32;
        Span { script: script.id, start, end: start + length }
    };
    let watch =
        Watch { span: span("cart.amount", 4), expects: Expected::OfType { name: "undefined".into() } };
    let probe = collector.probe(&watch).await;

    for lookout in [Lookout { probe, caught_errors: true, conditions: None }, Lookout::default()] {
        let mut replay = collector.replay(&[], &lookout).await.unwrap();
        replay.perform(&click("#type")).await.unwrap();
        let seen = replay.sightings();
        let stack = [watch.span, span("total(undefined)", 0)];
        assert_eq!(seen.value.as_deref(), lookout.probe.is_some().then_some(&stack[..]));
        assert_eq!(seen.thrown.len(), usize::from(lookout.caught_errors));
        // V8 blames the dot after a call, and the name after a variable.
        let access = span(if lookout.probe.is_some() { ".amount" } else { "amount" }, 0);
        for error in seen.uncaught.iter().chain(&seen.thrown) {
            assert_eq!(error.stack, [access, stack[1]]);
        }
        assert_eq!(seen.uncaught.len(), 1);
    }
}
