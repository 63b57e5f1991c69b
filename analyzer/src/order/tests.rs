use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use foreclick_domain::Start;
use foreclick_model::ScriptKind;

use super::{Ground, Search};
use crate::{Ending, Models, Sandbox};

/// Its handlers make code from text and meet sinks, which are the two ways in which a run changes the program.
const WITH_EFFECTS: &str = r#"
    document.body.innerText = "";
    let total = 0, note = "";
    for (const name of "abcdef") {
        const button = document.body.appendChild(document.createElement("button"));
        button.id = name;
        button.onclick = () => { total = eval(`({ ${name}: ${total % 3} + 1 })`)[name]; if (total > 2) eval(note); };
    }
    window.addEventListener("hashchange", () => { note = location.hash.slice(1); });
"#;

/// All that the search has done and found, and how many moves were made ahead.
fn search_with(threads: usize, text: &str) -> (String, u64) {
    let sandbox = Sandbox::new(Models::embedded(), text, ScriptKind::Classic).unwrap();
    let Ending::Finished(heap) = sandbox.run(10_000_000).endings.remove(0) else {
        panic!("the script fails")
    };
    let (analyzer, mut search) = (sandbox.into_analyzer(), Search::default());
    search.add(Start { heap, steps: [].into() }, Ground::Prime);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(foreclick_syntax::STACK_BYTES);
    let deadline = Instant::now() + Duration::from_secs(3600);
    pool.build().unwrap().install(|| {
        for _ in 0..3 {
            search.go_on(&analyzer.context(), &BTreeSet::new(), 700_000, deadline);
        }
    });
    let leads = search.harvest.take_leads();
    let Search { steps, moves, harvest, .. } = &search;
    let found = (steps, moves, leads, &harvest.alarms, &harvest.entered, harvest.wiring.edges());
    (format!("{found:#?}"), search.moves_ahead)
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let mut moves_ahead = 0;
    for text in [
        include_str!("../../tests/snippets/orders/counter.js"),
        include_str!("../../tests/snippets/orders/earlier-text.js"),
        include_str!("../../tests/snippets/orders/limits.js"),
        include_str!("../../tests/snippets/orders/races.js"),
        include_str!("../../tests/snippets/orders/sequence.js"),
        include_str!("../../tests/snippets/flows/orders/outside.js"),
        include_str!("../../tests/snippets/flows/orders/secrets.js"),
        WITH_EFFECTS,
    ] {
        let ((alone, _), (together, ahead)) = (search_with(1, text), search_with(4, text));
        assert_eq!(alone, together, "{text}");
        moves_ahead += ahead;
    }
    assert!(moves_ahead > 0);
}
