use foreclick_model::ScriptKind;

use super::*;
use crate::sandbox::Sandbox;
use foreclick_interpreter::Models;

fn kinds(body: &str) -> Vec<HazardKind> {
    let text = format!("async function view(rows, box, id) {{ {body} }}");
    let analyzer = Sandbox::new(Models::embedded(), &text, ScriptKind::Classic).unwrap().into_analyzer();
    let mut hazards = Hazards::default();
    hazards.catch_up(&analyzer);
    hazards.all.iter().map(|hazard| hazard.kind).collect()
}

#[test]
fn a_use_without_a_test_is_a_hazard() {
    for (body, kind) in [
        ("return rows.find((row) => row.id === id).name", HazardKind::Missing),
        ("const row = rows.find(id); log(); row.seen = true", HazardKind::Missing),
        ("return rows[rows.length - 1].price", HazardKind::Empty),
        ("return rows[0].price", HazardKind::Empty),
        ("return rows.reduce(Math.min)", HazardKind::Empty),
        ("setTimeout(() => box.current.focus(), 9)", HazardKind::Late),
        ("await save(); box.value.classList.add('a')", HazardKind::Late),
        ("save().finally(() => document.querySelector('p').remove())", HazardKind::Late),
    ] {
        assert_eq!(kinds(body), [kind], "{body}");
    }
}

#[test]
fn a_tested_or_an_immediate_use_is_none() {
    for body in [
        "return rows.find(id)?.name",
        "const row = rows.find(id); if (!row) return; return row.name",
        "return rows[id].price + rows.reduce(Math.min, 0)",
        "box.current.focus()",
        "await save(); box.value.push(1)",
        "setTimeout(() => box.current?.focus(), 9)",
    ] {
        assert_eq!(kinds(body), [], "{body}");
    }
}
