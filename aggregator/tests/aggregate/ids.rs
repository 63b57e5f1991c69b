use super::*;

const CART: &str = "function apply(code) {\n  total -= coupons.get('a', code).amount;\n}\n";

/// The id of an alarm at the last `amount` of a file.
fn id_in(file: &str, text: &str) -> String {
    let mut scan = Scan::of("");
    scan.script(file, text);
    let start = text.rfind("amount").unwrap() as u32;
    let span = &mut scan.alarm(Rule::NullAccess, "amount").span;
    (span.start, span.end) = (start, start + 6);
    scan.only_finding().id
}

#[test]
fn the_recipe_is_fixed() {
    assert_eq!(id_in("cart.js", CART), "b9ac652347cd");
}

#[test]
fn an_id_survives_edits_elsewhere_and_reformatting() {
    for text in [
        format!("// new\n\nfunction other() {{\n  coupons.get('a', code).amount;\n}}\n{CART}"),
        CART.replace("  total", "  log(code);\n  // coupons.get('a', code).amount\n  total"),
        CART.replace(".get('a', code).", "\r\n.get(\r\n\"a\",\r\ncode,\r\n)\r\n."),
    ] {
        assert_eq!(id_in("cart.js", &text), id_in("cart.js", CART), "{text}");
    }
}

#[test]
fn an_id_survives_a_new_bundle_hash() {
    assert_eq!(id_in("main.3f2a9c1b.js", CART), id_in("main.77aa01fe.js", CART));
    assert_eq!(id_in("my-app-BdK3x9_a.js", CART), id_in("my-app-C-9xQw1z.js", CART));
    assert_ne!(id_in("cart-checkout.js", CART), id_in("cart-overview.js", CART));
}

#[test]
fn an_id_tells_places_apart() {
    let others = [
        id_in("shop.js", CART),
        id_in("cart.js", &CART.replace("apply", "remove")),
        id_in("cart.js", &CART.replace("coupons", "vouchers")),
        id_in("cart.js", &CART.replace("  total", "  log(coupons.get('a', code).amount);\n  total")),
    ];
    assert!(!others.contains(&id_in("cart.js", CART)), "{others:?}");
}

#[test]
fn an_id_does_not_depend_on_the_port_or_on_who_found_it() {
    let mut scan = Scan::of("");
    scan.recording.target = "http://localhost:5173/".into();
    scan.script("cart.js", CART);
    scan.throw("TypeError: Cannot read properties of undefined (reading 'amount')", &["amount"]);
    assert_eq!(scan.only_finding().id, id_in("cart.js", CART));
}

#[test]
fn an_id_does_not_depend_on_which_place_the_explorer_confirmed() {
    let mut scan = Scan::of("a.size;\na.width;");
    let cause = Some(scan.span("a"));
    scan.alarm(Rule::NullAccess, "size").cause = cause;
    scan.alarm(Rule::NullAccess, "width").cause = cause;
    let unconfirmed = scan.only_finding();
    scan.throw("TypeError: Cannot read properties of null (reading 'width')", &["width"]);
    let confirmed = scan.only_finding();
    assert_eq!((unconfirmed.location.line, confirmed.location.line), (1, 2));
    assert_eq!(confirmed.id, unconfirmed.id);
}

#[test]
fn identical_inline_scripts_get_different_ids() {
    let mut scan = Scan::of("a.size");
    scan.script("app.js", "a.size");
    scan.alarm(Rule::NullAccess, "size");
    scan.alarm(Rule::NullAccess, "size").span.script = ScriptId(1);
    let findings = scan.report().findings;
    assert_ne!(findings[0].id, findings[1].id);
}
