//! Damages messages at random. `FORECLICK_FUZZ_SEEDS=1000000` makes a longer run.

use std::collections::HashSet;

use fastrand::Rng;
use foreclick_model::{Content, RecordKind, Role, Script, ScriptId, ScriptKind, Snapshot, Value};

use super::tests::SNAPSHOT;
use super::{Known, Message, decode};
use crate::survey::Survey;

const SEEDS: u64 = 30_000;
const BUILTINS: usize = 2;

/// Between them they have each kind of message, cause, record and node.
const MESSAGES: &[&str] = &[
    SNAPSHOT,
    "ssnapshot|n1|n2|.|t|n0|n0|o2|u|i-5|y3:a|.|sevent|sclick|o3|b0|t|f|f|sx|z|.|o2|.|o1|smodalDialog|l|.|\
     n1|stimeout|o4|.|n5|n5|.|n1|sx-a|o4|.|sk|sv|.|.|shttp://a/|n5|n0|sk|n7|o5|.|sgone|.|sload|o4|f|f|t|.|.|\
     o1|snode|l|o6|.|sdocument|scomplete|l|b0|t|.|.|f|\
     o2|sscope|n0|n0|l|z|witerator|.|l|f|.|.|f|\
     o3|shost|sEvent|stype|sclick|.|b1|t|.|.|f|\
     o4|sclosure|n0|n0|o2|b1|t|#|n0|n3|sp|n8|u|o4|.|.|f|\
     o5|smap|rkey|o7|.|b1|t|.|.|t|\
     o6|snode|o1|o8|.|selement|sa|l|sid|sx|.|svalue|s|.|l|l|t|b1|t|.|sclick|o4|f|f|f|.|f|\
     o7|sbound|o4|u|o9|.|b1|t|.|.|f|\
     o8|snode|o6|.|stext|s%d800|b1|t|.|.|f|\
     o9|sarray|n2|b1|t|s0|n7|o10|s1|n7|o11|.|.|f|\
     o10|sproxy|o9|o5|l|t|.|.|f|o11|sregexp|sa+|sg|b1|t|.|.|f|.|f|n11|n0.5|",
    "sbuiltins|sglobalThis|sobject|b1|t|sf|n5|b1|.|.|f|sf|snative|l|t|.|.|f|.|",
    "sdocument|n2|f|",
    "scode|n1|selement|smodule|sf()|sError|shttp://a/|",
    "scovered|n0|n0|.|n0|n7|.|n0|n0|.|",
    "swatched|sError|",
    "scaught|sError|",
    "swalked|n1.5|",
    "sgap|sheap-too-large|",
];
const PIECES: &[&str] = &[
    "",
    "%",
    "s%d8",
    "s%é000",
    "é",
    "y",
    "i",
    "n-1",
    "nNaN",
    "n1e999",
    "n4294967295",
    "o99999999999",
    "o0",
    "b",
    "b9",
];

fn damaged(random: &mut Rng) -> String {
    let pick = |random: &mut Rng| {
        // The first two are the snapshots.
        let among = if random.bool() { 2 } else { MESSAGES.len() };
        Vec::from_iter(MESSAGES[random.usize(..among)].split('|'))
    };
    let mut tokens = pick(random);
    for _ in 0..random.usize(1..4) {
        let (at, other) = (random.usize(..=tokens.len()), pick(random));
        let from = random.usize(..other.len());
        let end = tokens.len().min(at + random.usize(..3));
        match random.u8(..4) {
            0 => drop(tokens.splice(at..end, [PIECES[random.usize(..PIECES.len())]])),
            1 => drop(tokens.splice(at..end, other[from..].iter().copied().take(random.usize(..12)))),
            2 => drop(tokens.splice(at..end, [other[from]].repeat(random.usize(..40)))),
            _ => drop(tokens.splice(at..tokens.len().min(at + 1), [other[from]])),
        }
    }
    tokens.join("|")
}

/// Later stages index by these ids.
fn assert_ids_exist(snapshot: &Snapshot, text: &str) {
    let exists = |value: &Value| match value {
        Value::Object(id) => snapshot.records.iter().any(|(other, _)| other == id),
        Value::Builtin(id) => (id.0 as usize) < BUILTINS,
        _ => true,
    };
    assert!(exists(&Value::Object(snapshot.document)), "{text}");
    for (_, record) in &snapshot.records {
        let is_whole = match &record.kind {
            RecordKind::Closure { function, .. } => function.script == ScriptId(0),
            RecordKind::Scope { script, slots, .. } => *script == ScriptId(0) && slots.iter().all(exists),
            RecordKind::Node(node) => node.children.iter().all(|child| exists(&Value::Object(*child))),
            _ => true,
        };
        let has_its_values = record.properties.iter().all(|property| match &property.content {
            Content::Data { value, .. } => exists(value),
            Content::Accessor { get, set } => exists(get) && exists(set),
        });
        assert!(is_whole && has_its_values && exists(&record.prototype), "{text}");
    }
}

#[test]
fn a_damaged_message_is_refused_or_names_only_what_exists() {
    let script = Script {
        id: ScriptId(0),
        url: "http://a/".into(),
        file: "index.html".into(),
        offset: 0,
        kind: ScriptKind::Classic,
        role: Role::App,
        text: "".into(),
        functions: Vec::new(),
        map: None,
    };
    let tags = &[(0, script.id)].into();
    let known =
        Known { scripts: &[script], tags, builtins: BUILTINS, objects: &HashSet::new(), previous: None };
    for message in MESSAGES {
        assert_eq!(decode(message, &known).err(), None, "{message}");
    }
    let seeds = std::env::var("FORECLICK_FUZZ_SEEDS").map_or(SEEDS, |count| count.parse().unwrap());
    let mut accepted = 0;
    for seed in 0..seeds {
        let texts = [damaged(&mut Rng::with_seed(seed))];
        if let Ok(Message::Snapshot { snapshot, .. }) = decode(&texts[0], &known) {
            assert_ids_exist(&snapshot, &texts[0]);
            accepted += 1;
        }
        drop(Survey::decode(&texts));
    }
    assert!((seeds / 100..seeds / 2).contains(&accepted), "{accepted} of {seeds}");
}
