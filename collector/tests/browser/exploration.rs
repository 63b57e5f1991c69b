//! What the explorer reaches by itself.

use std::time::{Duration, Instant};

use foreclick_collector::{Options, StepError};
use foreclick_model::{Recording, Step};

use crate::state::State;
use crate::support::{Site, click, explore, functions_not_run};

#[tokio::test]
async fn it_runs_all_that_a_user_could_and_nothing_else() {
    let site = Site::serve("gestures").await;
    let recording = explore(site.options()).await;
    assert_eq!(
        functions_not_run(&recording),
        ["neverHidden", "neverDisabled", "neverCovered", "neverClipped"]
    );
    assert_eq!((recording.errors, recording.notices), (vec![], vec![]));
}

#[tokio::test]
async fn one_seed_gives_one_run() {
    let site = Site::serve("errors").await;
    let steps = |recording: Recording| -> Vec<Vec<Step>> {
        recording.pages.into_iter().map(|page| page.steps).collect()
    };
    let first = steps(explore(site.options()).await);
    assert_eq!(first, steps(explore(site.options()).await));
    assert_ne!(first, steps(explore(Options { seed: 2, ..site.options() }).await));
}

#[tokio::test]
async fn a_page_with_nothing_to_do_takes_no_actions() {
    let site = Site::serve("pinned").await;
    assert_eq!(explore(site.options()).await.actions, 0);
}

#[tokio::test]
async fn it_can_go_on_after_a_deadline() {
    let site = Site::serve("errors").await;
    let mut collector = site.launch().await;
    collector.explore(Instant::now() + Duration::from_millis(5), |_| {}).await;
    collector.explore(Instant::now() + crate::support::AMPLE, |_| {}).await;
    assert_eq!(functions_not_run(&collector.recording()), [""; 0]);
}

#[tokio::test]
async fn an_impossible_step_is_refused_and_not_recorded() {
    let site = Site::serve("gestures").await;
    let mut collector = site.launch().await;
    for target in ["#hidden", "#covered", "#absent", "'\"`); not a selector"] {
        assert_eq!(collector.perform(&click(target)).await, Err(StepError::Impossible), "{target}");
    }
    collector.perform(&click("#host >>> button")).await.unwrap();
    assert_eq!(collector.recording().pages[0].steps, [click("#host >>> button")]);
}

#[tokio::test]
async fn a_reload_keeps_what_the_app_stored_and_a_restart_does_not() {
    let site = Site::serve("storage").await;
    let mut collector = site.launch().await;
    collector.perform(&click("#save")).await.unwrap();
    collector.perform(&Step::Reload).await.unwrap();
    assert_eq!(State::last(&collector.recording()).show_global("found"), "1,1,saved=yes,yes");

    collector.restart().await.unwrap();
    collector.perform(&click("#look")).await.unwrap();
    let recording = collector.recording();
    assert_eq!(State::last(&recording).show_global("found"), "0,0,,");
    assert_eq!(recording.pages.last().unwrap().steps, [click("#look")]);
}

#[tokio::test]
async fn it_comes_back_with_each_new_set_of_stored_keys() {
    let site = Site::serve("return-visit").await;
    assert_eq!(functions_not_run(&explore(site.options()).await), [""; 0]);
}

#[tokio::test]
async fn it_repeats_a_click_until_a_counter_is_high() {
    let site = Site::serve("counter").await;
    assert_eq!(functions_not_run(&explore(site.options()).await), [""; 0]);
}
