use std::fs;
use std::path::Path;

use foreclick_model::{EventSet, Gesture, Selector};

/// With `UPDATE=1`, as from `make generate`, it writes the files instead.
#[test]
fn the_generated_tables_are_current() {
    for (file, text) in [
        ("../collector/js/gestures.mjs", Gesture::table_for_the_page()),
        ("../analyzer/models/browser/gestures.js", Gesture::table_for_the_models()),
    ] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(file);
        if std::env::var_os("UPDATE").is_some_and(|it| it == "1") {
            fs::write(&path, &text).unwrap();
        }
        assert!(fs::read_to_string(&path).unwrap() == text, "{file} is out of date: run `make generate`");
    }
}

#[test]
fn a_plain_step_is_of_its_own_gesture() {
    for &gesture in Gesture::ALL {
        let step = gesture.plain_step(Some(Selector("#go".into())));
        assert!(step.is_none_or(|step| step.gesture() == Some(gesture)), "{gesture:?}");
    }
}

#[test]
fn a_set_has_the_members_that_it_was_made_of() {
    let set = EventSet::of(&["message", "click"]);
    assert_eq!(Vec::from_iter(set.members().map(|(name, _)| name)), ["click", "message"]);
    assert!(set.any_of(Gesture::Click.causes()) && !set.any_of(Gesture::Hover.hints()));
    assert_eq!(EventSet::named("clic"), None);
}
