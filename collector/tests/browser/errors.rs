//! Uncaught exceptions and unhandled rejections.

use foreclick_model::{Recording, RuntimeError};

use crate::support::{click, record};

/// The first characters of the original code at each frame.
fn stack(recording: &Recording, error: &RuntimeError) -> Vec<String> {
    let code =
        error.stack.iter().map(|span| &recording.script(span.script).unwrap().text[span.start as usize..]);
    code.map(|code| code.chars().take_while(|character| character.is_alphabetic()).collect()).collect()
}

#[tokio::test]
async fn errors_have_their_original_places_and_their_shortest_steps() {
    let buttons = ["#type", "#plain", "#dom", "#attribute", "#surrogate", "#late", "#reject", "#type"];
    let recording = record("errors", &buttons.map(click)).await;
    let errors = recording.errors.iter().map(|error| {
        let RuntimeError { name, message, rejection, steps, .. } = error;
        let message: String = message.chars().take(22).collect();
        let name = name.as_deref().unwrap_or("-");
        format!("{name} | {message} | {rejection} | {} | {}", stack(&recording, error).join(" "), steps.len())
    });
    assert_eq!(
        errors.collect::<Vec<_>>(),
        [
            "TypeError | Cannot read properties | false | amount total | 1",
            "- | just text | false | throw | 2",
            "SyntaxError | Failed to execute 'que | false | querySelector | 3",
            "ReferenceError | missingFunction is not | false | missingFunction | 4",
            "Error | half \u{fffd} | false | new | 5",
            "RangeError | too far | true | new | 7",
        ]
    );
}
