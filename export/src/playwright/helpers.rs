//! Copies from `runtime/` the functions that a test calls, and no others.

use std::collections::BTreeSet;

/// In these, a blank line and no indentation start each declaration.
const MODULES: &[&str] = &[
    include_str!("../../runtime/steps.mjs"),
    include_str!("../../runtime/assumptions.mjs"),
    include_str!("../../runtime/replies.mjs"),
    include_str!("../../runtime/transfers.mjs"),
    include_str!("../../runtime/channels.mjs"),
    include_str!("../../runtime/symptoms.mjs"),
    include_str!("../../runtime/signs.mjs"),
    include_str!("../../runtime/controls.mjs"),
    include_str!("../../runtime/app.mjs"),
    include_str!("../../runtime/folder.mjs"),
];

/// A function, or a group of types.
struct Declaration {
    names: Vec<&'static str>,
    text: &'static str,
}

fn declarations(module: &'static str) -> impl Iterator<Item = Declaration> {
    module.split("\n\n").filter_map(|text| {
        let name = |line: &'static str| match line.strip_prefix("/** @typedef ") {
            Some(rest) => rest.strip_suffix(" */")?.rsplit(' ').next(),
            None => {
                let line = line.trim_start_matches("export ").trim_start_matches("async ");
                line.strip_prefix("function ")?.split('(').next()
            }
        };
        let names: Vec<_> = text.lines().filter_map(name).collect();
        (!names.is_empty()).then_some(Declaration { names, text: text.trim_end() })
    })
}

/// Whether `text` names a type, or calls or passes a function that is no method.
fn uses(text: &str, name: &str) -> bool {
    text.match_indices(name).any(|(at, _)| {
        let (before, after) = (&text[..at], &text[at + name.len()..]);
        let is_whole = !before.ends_with(|it: char| it.is_alphanumeric() || it == '.')
            && !after.starts_with(char::is_alphanumeric);
        let is_passed = before.ends_with('(') && after.starts_with([',', ')']);
        is_whole && (name.starts_with(char::is_uppercase) || after.starts_with('(') || is_passed)
    })
}

/// The declarations of these functions and of all that they use.
pub fn source(called: &BTreeSet<&str>) -> String {
    let all: Vec<_> = MODULES.iter().flat_map(|module| declarations(module)).collect();
    let mut needed: Vec<_> = all.iter().map(|it| it.names.iter().any(|name| called.contains(name))).collect();
    let mut waiting: Vec<_> = (0..all.len()).filter(|&index| needed[index]).collect();
    while let Some(user) = waiting.pop() {
        for (index, other) in all.iter().enumerate() {
            if !needed[index] && other.names.iter().any(|name| uses(all[user].text, name)) {
                needed[index] = true;
                waiting.push(index);
            }
        }
    }
    let texts = all.iter().zip(needed).filter(|(_, is_needed)| *is_needed);
    texts.map(|(it, _)| format!("\n{}\n", it.text.replace("\nexport ", "\n"))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_function_has_a_blank_line_that_would_cut_it() {
        for part in MODULES.iter().flat_map(|module| module.split("\n\n")) {
            assert!(part.starts_with(['/', 'i']), "{part}");
        }
    }

    #[test]
    fn a_function_brings_what_it_uses_and_no_more() {
        let text = source(&["focus"].into());
        for name in ["takeFocus", "useControl", "findControl", "aimAt", "step", "settle"] {
            assert!(text.contains(&format!("function {name}(")), "{name}");
        }
        for part in ["function click(", "function select(", "function locate(", "export ", "@import"] {
            assert!(!text.contains(part), "{part}");
        }
    }
}
