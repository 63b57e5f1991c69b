//! Steps under assumptions, and snapshots on request.

use foreclick_collector::{Collector, StepError};
use foreclick_model::{Assumption, Step};

use crate::state::State;
use crate::support::{Site, click, name_of, wait};

/// The value of a global after the steps, from a clean start.
async fn after(collector: &mut Collector, steps: &[Step], global: &str) -> String {
    let used = collector.begin(steps).await.unwrap();
    for step in &steps[used..] {
        collector.perform(step).await.unwrap_or_else(|error| panic!("{step}: {error}"));
    }
    look(collector, global).await
}

async fn look(collector: &mut Collector, global: &str) -> String {
    collector.insist();
    collector.perform(&wait(0)).await.unwrap();
    State::last(&collector.recording()).show_global(global)
}

fn open(url: &str) -> Step {
    Step::Navigate { url: url.into() }
}

fn random(values: &[f64]) -> Step {
    Assumption::Random { values: values.to_vec() }.into()
}

#[tokio::test]
async fn random_numbers_and_answers_hold_for_one_action_and_its_waits() {
    let site = Site::serve("assumptions").await;
    let collector = &mut site.launch().await;
    let steps = [random(&[0.25, 0.75, 0.25]), click("#roll"), wait(500), click("#roll")];
    assert_eq!(after(collector, &steps, "log").await, "[0, 1, -1]");
    assert_eq!(collector.recording().pages.last().unwrap().steps[..4], steps);
    assert_eq!(collector.progress().actions, 4);

    after(collector, &steps[..2], "log").await;
    assert_eq!(collector.perform(&click("#absent")).await, Err(StepError::Impossible));
    collector.perform(&wait(500)).await.unwrap();
    assert_eq!(look(collector, "log").await, "[0, 1]");

    let answer = |answer: Option<&str>| Assumption::Dialog { answer: answer.map(Into::into) }.into();
    let steps = [answer(None), answer(Some("Eve")), click("#ask")];
    assert_eq!(after(collector, &steps, "log").await, "[Undefined, false, Eve, true]");
}

#[tokio::test]
async fn assumptions_hold_while_a_page_loads() {
    let site = Site::serve("assumptions").await;
    let collector = &mut site.launch().await;
    let clock = Step::from(Assumption::Clock { epoch_ms: 5000.0 });
    let steps = [random(&[0.5]), clock.clone(), open("/#first")];
    assert_eq!(after(collector, &steps, "start").await, "[#first, 0.5, 5000, Null]");
    assert_eq!(collector.recording().pages.last().unwrap().steps[..3], steps);

    collector.perform(&open("/#second")).await.unwrap();
    assert_eq!(look(collector, "log").await, "[#second]");
    collector.perform(&open("/?third")).await.unwrap();
    let start = look(collector, "start").await;
    assert!(
        start.starts_with("[?third, ") && start.ends_with(", 5200, Bob]") && !start.contains(" 0.5,"),
        "{start}"
    );

    let lacks = Assumption::StorageLacks { key: "name".into() }.into();
    let steps = [random(&[0.1, 0.2]), clock, lacks, click("#leave")];
    let start = after(collector, &steps, "start").await;
    assert!(start.starts_with("[?next, 0.2, 5") && start.ends_with("Null]"), "{start}");

    for address in ["/absent.html", "javascript:log.push(1)"] {
        collector.restart().await.unwrap();
        assert_eq!(collector.perform(&open(address)).await, Err(StepError::LeftApp));
    }
}

#[tokio::test]
async fn a_request_fails_without_reaching_the_server_or_the_recording() {
    let site = Site::serve("assumptions").await;
    let collector = &mut site.launch().await;
    let fails = |url: &str, status| Step::from(Assumption::RequestFails { url: url.into(), status });
    let steps = [
        fails("/visited", None),
        open("/?load"),
        fails("/visited?*", Some(500)),
        click("#load"),
        fails("*", Some(404)),
        click("#abroad"),
    ];
    let log = "[TypeError, 500 Internal Server Error, timer, 404 Not Found]";
    assert_eq!(after(collector, &steps, "log").await, log);
    assert_eq!((site.visits(), collector.recording().replies.len()), (0, 0));

    collector.perform(&click("#load")).await.unwrap();
    assert_eq!((site.visits(), collector.recording().replies.len()), (1, 1));
}

#[tokio::test]
async fn a_late_reply_waits_for_its_step_while_time_passes() {
    let site = Site::serve("assumptions").await;
    let collector = &mut site.launch().await;
    let late = Step::from(Assumption::RequestLate { url: "/visited?*".into() });
    let reply = Step::Reply { url: "/visited?*".into() };
    let steps = [late.clone(), click("#load"), click("#load"), reply.clone()];
    assert_eq!(after(collector, &steps, "log").await, "[timer, 200 1, timer, 200 0]");
    assert_eq!(collector.perform(&reply).await, Err(StepError::Impossible));

    let fails = Assumption::RequestFails { url: "/visited?0".into(), status: None }.into();
    let steps = [late.clone(), fails, click("#load"), reply.clone()];
    assert_eq!(after(collector, &steps, "log").await, "[timer, TypeError]");
    assert_eq!(
        after(collector, &[late, click("#load"), click("#abort"), reply], "log").await,
        "[timer, AbortError]"
    );
}

#[tokio::test]
async fn insisting_records_a_step_that_the_sampler_would_skip() {
    let site = Site::serve("assumptions").await;
    let collector = &mut site.launch().await;
    for insists in [false, false, true] {
        collector.restart().await.unwrap();
        if insists {
            collector.insist();
        }
        for step in [random(&[0.25]), click("#roll"), wait(500)] {
            collector.perform(&step).await.unwrap();
        }
    }
    collector.insist();
    collector.restart().await.unwrap();

    let recording = collector.recording();
    let requested = recording.pages.iter().flat_map(|page| &page.snapshots).filter(|it| it.requested);
    let requested: Vec<_> = requested
        .map(|it| (it.steps_begun, it.entry.as_ref().map(|entry| name_of(&recording, entry.function))))
        .collect();
    assert_eq!(requested, [(2, Some("onRoll")), (2, None), (0, Some("")), (0, None)]);
}
