//! How steps name their controls: by a selector for replays, and by role or label for people.

use std::collections::BTreeSet;

use foreclick_collector::{Lookout, StepError};
use foreclick_model::{Assumption, NameKind, Selector, Step};

use crate::support::{Site, click, explore};

#[tokio::test]
async fn a_replay_reads_the_name_of_each_control_before_its_step() {
    use NameKind::{Label, Placeholder, Role, TestId};
    let site = Site::serve("names").await;
    let mut collector = site.launch().await;
    let mut replay = collector.replay(&[], &Lookout::default()).await.unwrap();
    // Each has the kind of its locator, if it has one.
    let cases = [
        ("#text", r#"button "Save all""#, Some(Role)),
        ("#blocks", r#"button "Two lines""#, Some(Role)),
        ("#icon", r#"button "Close""#, Some(Role)),
        ("#picture", r#"link "Home""#, Some(Role)),
        ("#submit", r#"button "Send""#, Some(Role)),
        ("#labelled", r#"textbox "Tags""#, Some(Role)),
        ("#wrapped", r#"checkbox "Agree""#, Some(Role)),
        ("#list", r#"combobox "Size""#, Some(Role)),
        ("#referenced", r#"slider "Volume""#, Some(Role)),
        ("#password", r#"textbox "Password""#, Some(Label)),
        ("#hinted", r#"textbox "Search...""#, Some(Placeholder)),
        ("#tested", r#"div with test id "card""#, Some(TestId)),
        ("#second", r#"button "Delete" (2 of 3)"#, None),
        ("#third", r#"button with test id "last""#, Some(TestId)),
        ("#starred", r#"button "Star""#, None),
        ("#muted", r#"button "Behind""#, None),
        ("#twin", r#"button "Open" (1 of 2)"#, None),
        ("#frame >> #inner", r#"button "Pay""#, None),
        ("#nameless", "#nameless", None),
    ];
    for (target, ..) in cases {
        replay.perform(&Step::Hover { target: Selector(target.into()), at: None }).await.unwrap();
    }
    assert_eq!(replay.perform(&click("#absent")).await, Err(StepError::Impossible));
    for step in [Assumption::Random { values: vec![0.5] }.into(), click("#toggle"), click("#toggle")] {
        replay.perform(&step).await.unwrap();
    }

    let witness = replay.witness();
    let sentences = witness.sentences();
    for (index, (_, name, kind)) in cases.into_iter().enumerate() {
        let locator = witness.names[index].as_ref().filter(|it| it.is_locator).map(|it| it.kind);
        assert_eq!((&sentences[index], locator), (&format!("hover over {name}"), kind));
    }
    assert_eq!(sentences[cases.len() + 1..], [r#"click button "Play""#, r#"click button "Pause""#]);
}

#[tokio::test]
async fn selectors_keep_plain_ids_and_avoid_generated_words() {
    let site = Site::serve("selectors").await;
    let recording = explore(site.options()).await;
    let steps = recording.pages.iter().flat_map(|page| &page.steps);
    let found: BTreeSet<_> = steps.filter_map(Step::target).map(|it| it.0.as_str()).collect();
    for selector in [
        "#list > li:nth-child(1) > a",
        "a.card__title",
        "#save",
        "input.new-todo",
        r#"[data-testid="menu"]"#,
        "input[name=email]",
        r#"input[placeholder="Search..."]"#,
        r#"input[placeholder="Secret"]"#,
        r#"button[aria-label="Close"]"#,
        r##"a[href="#orders"]"##,
        "body > div:nth-child(4) > a:nth-child(6)",
        r#"div[role="menu"] > button:nth-child(1)"#,
        r#"div[role="menu"] > button:nth-child(2)"#,
    ] {
        assert!(found.contains(selector), "{selector} is not among {found:#?}");
    }
}
