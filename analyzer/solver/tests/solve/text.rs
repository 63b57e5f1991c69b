use foreclick_domain::{InputKind, Strings, Value};
use foreclick_solver::solve;

use crate::{field, input, is, matches, not, op, solved, solved_text};

const END: f64 = f64::INFINITY;

#[test]
fn equality_through_case_trim_and_slices() {
    let text = field("code");
    assert_eq!(solved_text(&[is(&op!("toUpperCase", op!("trim", text)), "SPRING24")]), "spring24");
    assert!(solved_text(&[is(&op!("slice", text, 4.0, END), "north")]).ends_with("north"));
    assert_eq!(solved_text(&[is(&op!("add", "user-", op!("add", text, ".png")), "user-kim.png")]), "kim");
    solved(&[is(&op!("characterAt", text, 5.0), "#"), is(&op!("characterAt", text, 0.0), "q")]);
}

#[test]
fn prefix_suffix_inclusion_and_length_together() {
    let text = field("path");
    let found = solved_text(&[
        op!("startsWith", text, "/img/", 0.0),
        op!("endsWith", text, ".webp", END),
        op!("includes", text, "@2x", 0.0),
        op!("greater", op!("length", text), 40.0),
    ]);
    assert_eq!(found.len(), 41);
}

#[test]
fn lengths() {
    let text = field("bio");
    assert_eq!(solved_text(&[is(&op!("length", text), 17.0)]).len(), 17);
    assert_eq!(solved_text(&[op!("less", op!("subtract", 2000.0, op!("length", text)), 0.0)]).len(), 2001);
    assert_eq!(solved_text(&[op!("truthy", text), not(op!("truthy", op!("trim", text)))]), " ");
}

#[test]
fn patterns() {
    let text = field("text");
    for source in [
        r"^[A-Z]{2}\d{2} ?[A-Z]{3}$",
        r"^(?:[01]\d|2[0-3]):[0-5]\dh$",
        r"^(?=.*[A-Z])(?=.*\d)(?=.*[^\w\s]).{12,}$",
        r"^(?<quote>[~|])[^]+\k<quote>$",
        r"(?<=\$)\d+\.\d\d\b",
        r"^[\w-.]+@[\w-]+\.(org|net)$",
        r"^\u00e4{x}\/[\]a]$",
    ] {
        assert_eq!(solved(&[matches(&text, source)]).len(), 1, "{source}");
    }
    solved(&[op!("greaterOrEqual", op!("regexIndex", r"^\p{Script=Greek}{3}$", "u", text, 0.0), 0.0)]);
}

#[test]
fn a_prefix_with_and_without_a_match() {
    let text = field("link");
    let prefix = is(&op!("indexOf", text, "ftp://files.test/", 0.0), 0.0);
    assert_eq!(solved_text(&[prefix.clone(), not(matches(&text, r"/\d+$"))]), "ftp://files.test/");
    solved(&[prefix, matches(&text, r"[?&]part=\d{3}"), not(matches(&text, r"\?"))]);
    solved(&[
        matches(&text, r"^[A-Z]{2}\d{6}$"),
        op!("startsWith", text, "NL", 0.0),
        op!("endsWith", text, "77", END),
    ]);
    solved(&[matches(&text, r"^\w{3,9}$"), not(matches(&text, "^[a-z]")), not(matches(&text, r"^\d"))]);
}

#[test]
fn captured_groups() {
    let (text, source) = (field("span"), r"^(\d+)-(\d+)(px|em)?$");
    let group = |number: f64| op!("regexGroup", source, "", text, 0.0, number);
    solved(&[
        matches(&text, source),
        op!("greater", op!("number", group(1.0)), op!("number", group(2.0))),
        op!("greater", op!("number", group(2.0)), 640.0),
        is(&group(3.0), "em"),
    ]);
}

#[test]
fn split_parts() {
    let text = field("command");
    let (count, part) = (op!("splitCount", text, ";"), |index: f64| op!("splitPart", text, ";", index));
    let conditions = [
        is(&count, 3.0),
        is(&part(0.0), "move"),
        is(&part(2.0), "left"),
        is(&op!("number", part(1.0)), 45.0),
    ];
    assert_eq!(solved_text(&conditions), "move;45;left");
    solved(&[op!("greater", count, 25.0)]);
    solved(&[op!("greater", op!("regexMatchCount", r"#\w+", "g", text), 5.0)]);
}

#[test]
fn lookup_keys() {
    let key = op!("toLowerCase", field("unit"));
    let factor = op!("select", key, Value::UNDEFINED, "mile", 1609.0, "yard", 0.9, "league", Value::NULL);
    assert_eq!(solved_text(&[is(&factor, 0.9)]), "yard");
    assert_eq!(solved_text(&[is(&factor, Value::NULL)]), "league");
    assert_eq!(solved_text(&[op!("truthy", key), is(&factor, Value::UNDEFINED)]), "a");
}

#[test]
fn what_builtins_reject() {
    let text = field("text");
    let long = op!("greaterOrEqual", op!("length", text), 6.0);
    for rejected in [
        op!("isNullish", op!("decodeURIComponent", text)),
        op!("isNullish", op!("btoa", op!("add", "name=", text))),
        not(op!("isRegex", op!("add", "^", text), "i")),
        not(op!("isJson", text)),
    ] {
        solved(&[long.clone(), op!("startsWith", text, "id", 0.0), rejected]);
    }
}

#[test]
fn character_codes_and_filters() {
    let text = field("text");
    let code = op!("charCodeAt", text, 0.0);
    solved(&[op!("greaterOrEqual", code, 1040.0), op!("lessOrEqual", code, 1071.0)]);
    let long = op!("greaterOrEqual", op!("length", text), 3.0);
    solved(&[long, op!("includes", "quince jelly", text, 0.0), not(op!("includes", "quiche", text, 0.0))]);
}

#[test]
fn two_fields() {
    let (first, second) = (field("first"), field("second"));
    solved(&[op!("greater", op!("length", first), 9.0), is(&first, second.clone())]);
    let full = op!("add", op!("add", first, " "), second);
    assert_eq!(solved(&[is(&full, "Grace Hopper")]), ["Grace".into(), "Hopper".into()]);
}

#[test]
fn a_text_stays_in_its_domain() {
    let short = input(InputKind::Text, "pin", "", Strings::with_length(0, 4).into());
    assert!(solve(&[is(&op!("trim", short), "12345")], 1).is_empty());
    assert_eq!(solved_text(&[is(&op!("trim", short), "1234")]), "1234");
}

#[test]
fn a_group_that_a_table_lacks() {
    let (text, source) = (field("seat"), r"^([H-M][1-4])(x|y)?$");
    let mut conditions = vec![matches(&text, source)];
    for (row, number) in ('H'..='L').flat_map(|row| (1..=4).map(move |number| (row, number))) {
        let seat = format!("{row}{number}");
        conditions.push(not(is(&op!("regexGroup", source, "", text, 0.0, 1.0), seat.as_str())));
    }
    assert!(solved_text(&conditions).starts_with('M'));
}

#[test]
fn a_piece_that_a_built_in_has_to_parse() {
    let (text, source) = (field("command"), r"^due:(.*)$");
    let date = op!("parseDate", op!("regexGroup", source, "", text, 0.0, 1.0));
    assert!(solved_text(&[matches(&text, source), op!("greater", date, 1.8e12)]).starts_with("due:20"));
}
