//! The page's clock and random numbers.

use std::time::{Duration, UNIX_EPOCH};

use foreclick_collector::{Collector, Options};
use foreclick_model::Step;

use crate::state::State;
use crate::support::{Site, click, record, wait};

#[tokio::test]
async fn timers_transitions_and_replies_keep_their_order_when_time_is_skipped() {
    let recording = record("clock", &[click("#box"), wait(3_600_000)]).await;
    assert_eq!(
        State::last(&recording).show_global("log"),
        "[tick 2, tick 4, reply 9, transition 20, hour 3600]"
    );
}

#[tokio::test]
async fn the_options_set_the_time_and_the_random_numbers_and_a_reload_keeps_the_time() {
    let site = Site::serve("clock").await;
    let mut randoms = Vec::new();
    for seed in [1, 1, 2] {
        let clock = UNIX_EPOCH + Duration::from_secs(1_000_000_000);
        let mut collector = Collector::launch(Options { seed, clock, ..site.options() }).await.unwrap();
        let recording = collector.recording();
        assert_eq!(State::last(&recording).show_global("started"), "1000000000000");
        randoms.push(State::last(&recording).show_global("random"));

        for step in [wait(5000), Step::Reload, click("#box")] {
            collector.perform(&step).await.unwrap();
        }
        let recording = collector.recording();
        assert!(State::last(&recording).show_global("started").starts_with("1000000005"));
        assert_eq!(recording.pages[1].steps.len(), 3);
    }
    assert!(randoms[0] == randoms[1] && randoms[1] != randoms[2], "{randoms:?}");
}
