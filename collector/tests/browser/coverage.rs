//! The count of functions run, checked against V8's.

#[path = "../../examples/coverage/comparison.rs"]
mod comparison;
#[path = "../../examples/coverage/repeat.rs"]
mod repeat;

use std::collections::BTreeSet;

use foreclick_collector::Collector;

use self::comparison::Comparison;
use crate::support::{Site, click};

/// Sorted, and without their places.
fn names(functions: &BTreeSet<String>) -> String {
    let mut names: Vec<_> = functions.iter().map(|label| label.split_once(' ').unwrap().1).collect();
    names.sort_unstable();
    names.join(" ")
}

#[tokio::test]
async fn the_counters_agree_with_v8_on_every_kind_of_function() {
    let site = Site::serve("functions").await;
    let options = site.options();
    let mut collector = Collector::launch(options.clone()).await.unwrap();
    collector.perform(&click("#all")).await.unwrap();
    collector.restart().await.unwrap();
    collector.perform(&click("#attribute")).await.unwrap();
    let (mut recording, runs) = (collector.recording(), collector.runs());
    collector.close().await;
    assert_eq!(runs, [vec![click("#all")], vec![click("#attribute")]]);

    let repeated = repeat::uninstrumented(options, &runs).await.unwrap();
    assert_eq!(repeated.mishaps, [""; 0]);
    let comparison = Comparison::new(&recording, &repeated.functions);
    assert!(comparison.agrees(), "{comparison}");
    assert_eq!(names(&comparison.bare_classes), "Bare");
    assert_eq!(comparison.both.len(), 18, "{:#?}", comparison.both);
    assert_eq!(
        names(&comparison.neither),
        "(anonymous) Idle idleArrow idleAsync idleField idleGenerator idleInline idleInner idleMethod \
         idleOuter leave size"
    );

    recording.functions_run.pop_first();
    assert_eq!(names(&Comparison::new(&recording, &repeated.functions).only_v8), "inAttribute");
}

#[tokio::test]
async fn v8_is_asked_before_a_document_leaves() {
    let site = Site::serve("functions").await;
    let repeated = repeat::uninstrumented(site.options(), &[vec![click("#leave")]]).await.unwrap();
    assert!(repeated.functions.iter().any(|function| function.name == "leave" && function.ran));
}
