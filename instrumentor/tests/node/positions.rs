//! An error is reported at the same place, and in the same words, as in the original.

use foreclick_instrumentor::{Exits, instrument_script, original_message};
use foreclick_model::{Role, ScriptId, ScriptKind};

use crate::support::Realm;

const FAULTS: &str = include_str!("../fixtures/faults.js");

/// Prints each fault's message, then the line and column of each of its frames in the first script.
const REPORT: &str = r"
    (async () => {
        for (const fault of faults) {
            try { await fault(); print('no error'); } catch (error) {
                print(error.message);
                for (const [, line, column] of error.stack.matchAll(/faults\.js:(\d+):(\d+)/g)) print('at', line - 1, column - 1);
            }
        }
    })();";

fn report(text: &str, role: Option<Role>, locate: impl Fn(u32, u32) -> usize) -> Vec<String> {
    let printed =
        Realm::default().add("faults.js", ScriptKind::Classic, role, text).script(None, REPORT).run();
    let describe = |line: String| match line.strip_prefix("at ").and_then(|place| place.split_once(' ')) {
        Some((line, column)) => {
            let at = locate(line.parse().unwrap(), column.parse().unwrap());
            format!("at {at}: {}", text[at..].lines().next().unwrap())
        }
        None => original_message(&line),
    };
    printed.into_iter().map(describe).collect()
}

fn offset_in(text: &str, line: u32, column: u32) -> usize {
    let start: usize = text.split_inclusive(['\n', '\u{2028}']).take(line as usize).map(str::len).sum();
    let units: Vec<u16> = text[start..].encode_utf16().take(column as usize).collect();
    start + String::from_utf16(&units).unwrap().len()
}

#[test]
fn stacks_map_back_to_the_same_tokens() {
    for text in [FAULTS.to_owned(), FAULTS.replace('\n', "\r\n").replace("SEPARATOR", "\u{2028}")] {
        let expected = report(&text, None, |line, column| offset_in(&text, line, column));
        assert!(!expected.contains(&"no error".to_owned()));
        let positions = instrument_script(ScriptId(0), &text, ScriptKind::Classic, Role::App, Exits::Silent)
            .unwrap()
            .positions;
        let actual =
            report(&text, Some(Role::App), |line, column| positions.original_offset(line, column) as usize);
        let differences: Vec<_> = expected.iter().zip(&actual).filter(|(one, other)| one != other).collect();
        assert!(differences.is_empty() && expected.len() == actual.len(), "{differences:#?}");
    }
}
