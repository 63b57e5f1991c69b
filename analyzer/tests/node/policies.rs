//! What the sensitivities and the IDE filter change, and how the work grows.

use foreclick_analyzer::{LoopSettings, Sensitivity};
use foreclick_model::{Confidence, Rule};

use crate::support::check_text;

fn alarms(text: &str, settings: &LoopSettings) -> Vec<(Rule, Confidence)> {
    check_text(text, settings).analysis.alarms.iter().map(|alarm| (alarm.rule, alarm.confidence)).collect()
}

#[test]
fn only_the_baseline_loses_the_order_of_nested_callbacks() {
    let text = "const fs = require('fs'); let isMoved = false;
        fs.rename('a', 'b', () => fs.stat('b', () => fs.unlink('b', () => {})));
        setImmediate(() => { isMoved = !isMoved; });";
    let with = |sensitivity| alarms(text, &LoopSettings { sensitivity, ..LoopSettings::default() });
    assert!(with(Sensitivity::Baseline).contains(&(Rule::IoRace, Confidence::Possible)));
    assert_eq!(with(Sensitivity::Event), []);
    assert_eq!(with(Sensitivity::Listener), []);
}

#[test]
fn the_ide_filter_drops_a_read_whose_handler_is_registered_after_the_write() {
    let text = "let total;
        setTimeout(() => { total = 1; setTimeout(() => console.log(total + 1), 1); }, 1);";
    let with =
        |keeps_infeasible_paths| alarms(text, &LoopSettings { keeps_infeasible_paths, ..Default::default() });
    assert_eq!(with(true), [(Rule::UninitializedRead, Confidence::Possible)]);
    assert_eq!(with(false), []);
}

#[test]
fn a_chain_of_listeners_takes_steps_in_proportion_to_its_length() {
    let steps = |count: usize, send: &str| {
        let link = |index: usize| {
            let send = send.replace("NEXT", &format!("bus.emit('e{}')", index + 1));
            format!("function f{index}() {{ bus.once('e{}', f{}); {send}; }}\n", index + 1, index + 1)
        };
        let links = String::from_iter((0..count).map(link));
        let text = format!(
            "const bus = new (require('events'))(); let last;\n{links}function f{count}() {{ last.stop(); }}\nf0();"
        );
        let analysis = check_text(&text, &LoopSettings::default()).analysis;
        let found: Vec<_> = analysis.alarms.iter().map(|alarm| (alarm.rule, alarm.confidence)).collect();
        assert_eq!(found, [(Rule::UninitializedRead, Confidence::Likely)]);
        analysis.units.iter().map(|unit| unit.steps).sum::<u64>()
    };
    for send in ["NEXT", "setImmediate(() => NEXT)"] {
        assert!(steps(1000, send) <= 11 * steps(100, send), "{send}");
    }
}
