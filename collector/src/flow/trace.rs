//! The actions of a Playwright trace, as the steps of a Recorder file.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use serde_json::{Value, json};
use url::Url;
use zip::ZipArchive;

use super::variables::escape;

/// A list of events that is longer, in bytes, is refused.
const LONGEST_LIST: u64 = 256 << 20;
/// Actions that change the page, and that no step stands for.
const UNPLAYABLE: [&str; 7] = [
    "dragAndDrop",
    "setInputFiles",
    "dispatchEvent",
    "mouseClick",
    "mouseDown",
    "touchscreenTap",
    "setContent",
];

pub fn is_a_trace(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK")
}

pub fn as_recording(bytes: &[u8]) -> Result<String, String> {
    let damaged = |error: &dyn std::fmt::Display| format!("it is a damaged archive ({error})");
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(&error))?;
    // The test runner's own list repeats the actions of the browser's.
    let names = (0..archive.len()).filter_map(|at| Some(archive.by_index_raw(at).ok()?.name().to_owned()));
    let mut names = Vec::from_iter(names.filter(|name| name.ends_with(".trace") && name != "test.trace"));
    names.sort();
    let mut steps = Vec::new();
    for name in names {
        let mut text = String::new();
        let file = archive.by_name(&name).map_err(|error| damaged(&error))?;
        if file.take(LONGEST_LIST).read_to_string(&mut text).map_err(|error| damaged(&error))? as u64
            == LONGEST_LIST
        {
            return Err(format!("its {name} is longer than {} MB", LONGEST_LIST >> 20));
        }
        steps.extend(steps_of(&text).map_err(|fault| format!("{name}: {fault}"))?);
    }
    if steps.is_empty() {
        return Err("it has no actions on a page, so it is no Playwright trace".into());
    }
    Ok(json!({ "steps": steps }).to_string())
}

fn steps_of(text: &str) -> Result<Vec<Value>, String> {
    let lines =
        (1..).zip(text.lines()).filter(|(_, line)| !line.is_empty() && !line.contains("\"frame-snapshot\""));
    let read = |(number, line)| serde_json::from_str(line).map_err(|_| format!("line {number} is not JSON"));
    let events: Vec<Value> = lines.map(read).collect::<Result<_, _>>()?;
    let of_type = |kind: &'static str| events.iter().filter(move |event| event["type"] == kind);
    let by_call =
        |kind| HashMap::<_, _>::from_iter(of_type(kind).map(|event| (event["callId"].as_str(), event)));
    let (endings, inputs) = (by_call("after"), by_call("input"));
    let base =
        of_type("context-options").find_map(|it| it["options"]["baseURL"].as_str()?.parse::<Url>().ok());
    let mut steps = Vec::new();
    for call in of_type("before").filter(|call| call["class"] == "Frame" || call["class"] == "Page") {
        let id = call["callId"].as_str();
        // An action that failed, as the last one of a failed test may have, has changed nothing.
        if let Some(ending) = endings.get(&id).filter(|ending| ending["error"].is_null()) {
            steps.extend(steps_of_call(call, &ending["result"], inputs.contains_key(&id), base.as_ref())?);
        }
    }
    Ok(steps)
}

fn steps_of_call(
    call: &Value,
    result: &Value,
    has_acted: bool,
    base: Option<&Url>,
) -> Result<Vec<Value>, String> {
    let (method, parameters) = (call["method"].as_str().unwrap_or_default(), &call["params"]);
    let text = |name: &str| parameters[name].as_str().unwrap_or_default();
    let on = |kind: &str| json!({ "type": kind, "selectors": [format!("playwright/{}", text("selector"))] });
    let with = |mut step: Value, name: &str, value: Value| {
        step[name] = value;
        step
    };
    let change = |value: &str| vec![with(on("change"), "value", escape(value).into())];
    let own =
        |step: Value| vec![json!({ "type": "customStep", "name": "foreclick:step", "parameters": step })];
    let focused = |steps: Vec<Value>| [vec![on("focus")], steps].concat();
    let modifiers = parameters["modifiers"].as_array().into_iter().flatten().filter_map(Value::as_str);
    let typing = || text("text").chars().flat_map(|it| holding(&[&it.to_string()], None)).collect();
    Ok(match method {
        "goto" => {
            let url = Url::options().base_url(base).parse(text("url"));
            let url = url.map_err(|error| format!("an address of `goto` is no URL ({error})"))?;
            vec![json!({ "type": "navigate", "url": escape(url.as_str()) })]
        }
        // A box that is as the test wants it gets no click.
        "check" | "uncheck" if !has_acted => Vec::new(),
        "click" | "dblclick" | "tap" | "check" | "uncheck" => {
            let kind =
                if method == "dblclick" || parameters["clickCount"] == 2 { "doubleClick" } else { "click" };
            let button = match text("button") {
                "right" => "secondary",
                "middle" => "auxiliary",
                _ => "primary",
            };
            holding(&Vec::from_iter(modifiers), Some(with(on(kind), "button", button.into())))
        }
        "hover" | "focus" => vec![on(method)],
        "fill" => change(text("value")),
        "selectOption" => change(result["values"][0].as_str().unwrap_or_default()),
        "press" => focused(holding(&keys_of(text("key")), None)),
        "keyboardPress" => holding(&keys_of(text("key")), None),
        "type" => focused(typing()),
        "keyboardType" | "keyboardInsertText" => typing(),
        "reload" => own(json!({ "action": "reload" })),
        "goBack" => own(json!({ "action": "back" })),
        "goForward" => own(json!({ "action": "forward" })),
        "setViewportSize" => vec![with(parameters["viewportSize"].clone(), "type", "setViewport".into())],
        _ if UNPLAYABLE.contains(&method) => return Err(format!("its action `{method}` cannot be played")),
        _ => Vec::new(),
    })
}

/// The keys of `Control+Shift++`.
fn keys_of(chord: &str) -> Vec<&str> {
    let split =
        chord[..chord.floor_char_boundary(chord.len().saturating_sub(1))].rfind('+').map_or(0, |at| at + 1);
    chord[..split].split_terminator('+').chain([&chord[split..]]).collect()
}

/// Presses the keys in turn, takes the step, and lets go of them.
fn holding(keys: &[&str], step: Option<Value>) -> Vec<Value> {
    let event =
        |kind: &str, key: &&str| json!({ "type": kind, "key": key.replace("ControlOrMeta", "Control") });
    let releases = keys.iter().rev().map(|key| event("keyUp", key));
    keys.iter().map(|key| event("keyDown", key)).chain(step).chain(releases).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_chord_may_end_in_a_plus() {
        assert_eq!(
            ["+", "a", "Control+Shift++"].map(super::keys_of),
            [&["+"][..], &["a"], &["Control", "Shift", "+"]]
        );
    }
}
