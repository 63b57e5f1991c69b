//! The ways in which documents and scripts reach a page.

use foreclick_collector::{Collector, Options};
use foreclick_model::{Role, ScriptKind};

use crate::state::State;
use crate::support::{AMPLE, Site, name_of, notices, record, wait};

#[tokio::test]
async fn scripts_run_as_they_would_have_whatever_their_encoding_or_integrity() {
    let site = Site::serve("delivery").await;
    for instrument in [true, false] {
        let recording =
            Collector::launch(Options { instrument, ..site.options() }).await.unwrap().recording();
        let state = State::last(&recording);
        assert_eq!(
            ["inline", "encoding", "legacy", "wide", "checked", "injected"]
                .map(|name| state.show_global(name)),
            ["café", "windows-1252", "naïve", "日本", "ran", "ran"]
        );
    }
}

#[tokio::test]
async fn scripts_are_recorded_with_their_kind_and_role_or_named_in_a_notice() {
    let recording = record("delivery", &[]).await;
    let script = |file| recording.scripts.iter().find(|script| script.file == file).unwrap();
    assert_eq!(
        ["bare-module.js", "checked.js", "injected.js"].map(|file| script(file).kind),
        [ScriptKind::Module, ScriptKind::Classic, ScriptKind::Classic]
    );
    assert_eq!([script("vendor/widgets.js").role, script("moved.js").role], [Role::Library, Role::App]);
    for script in &recording.scripts {
        assert!(recording.files[&script.file][script.offset as usize..].starts_with(&*script.text));
    }
    assert_eq!(notices(&recording), ["MissingScript missing.js", "UnparsedScript broken.js"]);

    let moved = recording.errors.iter().find(|error| error.message.contains("moved")).unwrap();
    assert_eq!(moved.stack[0].script, script("moved.js").id);
    let entries = recording.pages[0].snapshots.iter().filter_map(|snapshot| snapshot.entry.as_ref());
    let named = entries.map(|entry| (name_of(&recording, entry.function), entry.through_library));
    assert_eq!(named.filter(|(name, _)| !name.is_empty()).collect::<Vec<_>>(), [("called", true)]);

    let mut replies: Vec<_> =
        recording.replies.iter().map(|reply| (reply.status, reply.body.as_deref())).collect();
    replies.sort();
    assert_eq!(replies, [(200, Some("{\"answer\": 42}\n")), (404, Some(""))]);
}

#[tokio::test]
async fn a_policy_that_pins_inline_scripts_admits_them_instrumented_and_no_others() {
    let recording = record("pinned", &[]).await;
    assert_eq!(State::last(&recording).show_global("ran"), "true");
    let loads = recording.pages[0].snapshots.iter().filter(|snapshot| snapshot.entry.is_some());
    assert_eq!((loads.count(), notices(&recording)), (1, vec![]));
}

#[tokio::test]
async fn a_frame_is_recorded_and_workers_run_unchanged_and_are_named() {
    let site = Site::serve("neighbours").await;
    let mut collector = site.launch().await;
    // Workers run in real time.
    let all_heard = async {
        while !collector.recording().errors.iter().any(|error| error.message == "all have answered") {
            collector.perform(&wait(100)).await.unwrap();
        }
    };
    tokio::time::timeout(AMPLE, all_heard).await.unwrap();

    let recording = collector.recording();
    assert_eq!(recording.files.keys().collect::<Vec<_>>(), ["frame.html", "frame.js", "index.html"]);
    assert_eq!(notices(&recording), ["Incomplete module-worker.js", "Incomplete worker.js"]);
    assert_eq!(recording.pages.len(), 2);
    assert!(recording.errors.iter().any(|error| error.message == "in the frame" && !error.stack.is_empty()));
}
