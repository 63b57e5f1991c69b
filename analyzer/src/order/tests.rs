use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use foreclick_domain::Start;
use foreclick_domain::dom::Node;
use foreclick_model::ScriptKind;

use super::action::{Action, Screen};
use super::{Search, SeedKind, heard};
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
    search.add(Start { heap, steps: [].into() }, SeedKind::Prime);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(foreclick_syntax::STACK_BYTES);
    let deadline = Instant::now() + Duration::from_secs(3600);
    pool.build().unwrap().install(|| {
        for _ in 0..3 {
            search.go_on(&analyzer.context(), &BTreeSet::new(), 700_000, deadline);
        }
    });
    let leads = search.results.take_leads();
    let Search { ticks, moves, results, .. } = &search;
    let found = (ticks, moves, leads, &results.alarms, &results.entered, results.wiring.edges());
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

/// What a user can do to this page, as the steps of the gestures.
fn offers(markup: &str, script: &str) -> Vec<String> {
    let text = format!("document.body.innerHTML = {markup:?}; {script}");
    let sandbox = Sandbox::new(Models::embedded(), &text, ScriptKind::Classic).unwrap();
    let Ending::Finished(heap) = sandbox.run(10_000_000).endings.remove(0) else {
        panic!("the script fails")
    };
    let describe = |action: Action| {
        let target = action.target.and_then(|address| Node::at(&heap, address)?.attribute("id"));
        format!("{} {}", action.gesture.name(), target.map(ToString::to_string).unwrap_or_default())
            .trim()
            .to_owned()
    };
    Screen::of(&heap, heard::MODELLED).actions.into_iter().map(describe).collect()
}

#[test]
fn a_gesture_is_offered_only_where_it_is_heard_and_possible() {
    let markup = "<b id=on>a</b><b id=deaf>b</b><b id=gone hidden>c</b><input id=field><button id=off disabled></button>";
    let script = "on.ondblclick = gone.onclick = off.onclick = field.oninput = () => {};";
    assert_eq!(offers(markup, script), ["double-click on", "type field"]);
}

#[test]
fn of_many_like_rows_the_first_two_and_the_last_get_a_click() {
    let rows: String = (1..=5).map(|row| format!("<li id=row{row}>{row}</li>")).collect();
    let script = "for (const row of document.querySelectorAll('li')) row.onclick = () => {};";
    assert_eq!(offers(&format!("<ul>{rows}</ul>"), script), ["click row1", "click row2", "click row5"]);
}
