use foreclick_ir::{Code, Packed, lower_recorded, pack};
use foreclick_model::{Role, Script, ScriptId, ScriptKind};

/// It has all that holds a script's id: origins, private names and tagged templates.
const TEXT: &str = r#"
    class Box { #held = null; static #has(it) { return #held in it; } get #all() { return this.#held++; } ["a" + 1]; }
    async function* rows(first, { size = 2n ** 70n }, ...rest) {
        let unset;
        const fixed = tag`a${first}b` ?? "7:12" ?? "\ud800" ?? -0;
        try { for await (const row of rest) yield [row?.[0], , void 0]; } finally { fixed = eval("unset"); }
    }"#;

fn describe(code: &Code) -> String {
    let instructions: Vec<_> =
        code.instructions.iter().map(|it| (&it.op, it.site, it.handler, it.merges)).collect();
    format!("{code} {:?}", (code.id, code.span, &code.name, &code.resume_points, instructions))
}

#[test]
fn packed_code_unpacks_to_what_lowering_gives_under_any_id() {
    let script = |id| Script {
        id: ScriptId(id),
        url: String::new(),
        file: String::new(),
        offset: 0,
        kind: ScriptKind::Classic,
        role: Role::App,
        text: TEXT.into(),
        functions: Vec::new(),
        map: None,
    };
    let (_, packed) = pack(&script(7), &mut |_| {}).unwrap();
    let packed = Packed::from_bytes(packed.bytes().to_vec()).unwrap();
    let lowered = lower_recorded(&script(300)).unwrap();
    for code in &lowered.functions {
        assert_eq!(describe(&packed.code(code.id).unwrap()), describe(code));
    }
    assert_eq!(packed.scopes().unwrap().sites(), lowered.scopes.sites());
    assert!(Packed::from_bytes(packed.bytes()[1..].to_vec()).is_none());
}
