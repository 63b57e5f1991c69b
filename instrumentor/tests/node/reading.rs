//! What the hooks read from a program.

use foreclick_model::{Role, ScriptKind};

use crate::support::Realm;

/// The fixtures hold their own assertions, and end by printing "done".
fn holds(text: &str) {
    for role in [Role::App, Role::Library] {
        assert_eq!(Realm::default().script(Some(role), text).run(), ["done"]);
    }
}

crate::fixtures!("reading", holds: scopes, every_kind_of_function, private_members, patched_builtins);

#[test]
fn global_lexicals_are_read_across_scripts() {
    let printed = Realm::default()
        .script(Some(Role::App), "let a = 1; var notLexical; const b = 2")
        .script(Some(Role::Library), "a = 3; throw 'expected'; class C {}")
        .script(None, "for (const { name, value } of __foreclick.readGlobalLexicals()) print(name, value)")
        .run();
    assert_eq!(printed, ["a 3", "b 2", "C Symbol(uninitialized)"]);
}

#[test]
fn describing_a_function_runs_none_of_it() {
    let app = "
        var runs = 0, inWith;
        var made = (function (secret) {
            with (new Proxy({}, { has() { runs++; } })) inWith = () => secret;
            function Subclass() { runs += secret; }
            Object.setPrototypeOf(Subclass, Array);
            Object.defineProperty(Subclass, 'name', { get() { runs++; } });
            return [() => runs++, (a = runs++) => {}, ({ x }) => runs++, async () => runs++, Subclass];
        })(1);
        runs = 0;";
    let check = "
        __foreclick.takeCovered();
        __foreclick.onEntry(() => print('entry'));
        const described = (functions) => functions.map((it) => Boolean(__foreclick.describeFunction(it)?.scope));
        print(described([...made, inWith]), runs, __foreclick.takeCovered().length);
        const frame = loadElsewhere(0);
        Object.setPrototypeOf(frame.made[4], Array);
        print(frame.made.filter(__foreclick.describeFunction).length, frame.runs);";
    for role in [Role::App, Role::Library] {
        let printed = Realm::default().script(Some(role), app).script(None, check).run();
        assert_eq!(printed, ["true,true,true,true,true,true 0 0", "0 0"]);
    }
}

#[test]
fn modules_show_all_their_variables() {
    let main = "import { count, add } from './counter'; add(); export default 'main'";
    let check = "for (const scope of __foreclick.moduleScopes()) print(...__foreclick.readScope(scope).slots.map((it) => it.name ?? it))";
    let printed = Realm::default()
        .add("./main", ScriptKind::Module, Some(Role::App), main)
        .add(
            "./counter",
            ScriptKind::Module,
            Some(Role::App),
            "export let count = 0; export function add() { count++ }",
        )
        .script(None, check)
        .run();
    assert_eq!(printed, ["1 add", "1 add main"]);
}

#[test]
fn coverage_is_the_apps_and_is_taken_once() {
    let check = "
        const report = () => print(__foreclick.takeCovered().map(nameOf), __foreclick.countCovered());
        report();
        pick(true); helper(); report();
        pick(true); report();
        pick(false); report();";
    let printed = Realm::default()
        .script(Some(Role::App), "function pick(x) { if (x) return 1; else return other(); } function other() {} function never() {}")
        .script(Some(Role::Library), "function helper() {}")
        .script(None, check)
        .run();
    assert_eq!(printed, [" 0", "pick 2", " 2", "other 4"]);
}

#[test]
fn an_attribute_is_known_before_it_runs() {
    let text = "/* é 100% */ return event ? [this.id, () => event] : null";
    let code = foreclick_instrumentor::instrument_inline(
        foreclick_model::ScriptId(0),
        text,
        ScriptKind::Handler,
        Role::App,
        foreclick_instrumentor::Exits::Silent,
    );
    let check = format!(
        "const code = {};
        const handler = (0, eval)(`(function onclick(event) {{\\n${{code}}\\n}})`);
        print(__foreclick.describeFunction(handler).index, __foreclick.originalHandler(code));
        print(handler);
        __foreclick.onEntry((entry) => print(entry.topLevel, entry.this.id, entry.arguments));
        const [id, closure] = handler.call({{ id: 'button' }}, 'click');
        print(id, closure, __foreclick.readScope(__foreclick.describeFunction(closure).scope).slots);",
        serde_json::Value::from(code.unwrap().code)
    );
    let whole = format!("function onclick(event) {{\n{text}\n}}");
    let expected = [&format!("0 {text}"), &whole, "false button click", "button () => event click"];
    assert_eq!(Realm::default().script(None, &check).run(), expected);
}
