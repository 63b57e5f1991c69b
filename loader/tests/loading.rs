use std::fs;

use foreclick_loader::Loader;
use foreclick_model::{LinkTarget, NodeProgram, Role, ScriptKind};

/// The first file is the entry.
fn load(files: &[(&str, &str)]) -> Result<NodeProgram, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let loader = Loader::open(&folder.path().join(files[0].0));
    loader.map(|it| it.program().clone()).map_err(|error| error.to_string())
}

fn scripts(program: &NodeProgram) -> Vec<(&str, ScriptKind, Role)> {
    program.recording.scripts.iter().map(|script| (&*script.file, script.kind, script.role)).collect()
}

#[test]
fn a_package_gives_each_kind_of_module_its_own_export() {
    let program = load(&[
        ("src/main.js", "import 'kit'; import './old.cjs'; import 'node:fs'; import '#own';"),
        ("src/old.cjs", "require('kit'); return;"),
        ("src/own.js", ""),
        ("package.json", r##"{ "type": "module", "imports": { "#own": "./src/own.js" } }"##),
        (
            "node_modules/kit/package.json",
            r#"{ "exports": { "import": "./new.mjs", "require": "./old.js" } }"#,
        ),
        ("node_modules/kit/new.mjs", ""),
        ("node_modules/kit/old.js", ""),
    ])
    .unwrap();
    let expected = [
        ("src/main.js", ScriptKind::Module, Role::App),
        ("node_modules/kit/new.mjs", ScriptKind::Module, Role::Library),
        ("src/old.cjs", ScriptKind::CommonJs, Role::App),
        ("src/own.js", ScriptKind::Module, Role::App),
        ("node_modules/kit/old.js", ScriptKind::CommonJs, Role::Library),
    ];
    assert_eq!(scripts(&program), expected);
    assert_eq!(program.links[0][2].target, LinkTarget::Core("fs".into()));
}

#[test]
fn typescript_finds_its_files_as_tsc_does_and_drops_imports_of_types() {
    let program = load(&[
        ("main.ts", "import { a } from './a.js'; import { b } from '@/b'; import { T } from 'types';\nlet t: T = a + b;"),
        ("a.ts", "export enum a { One }"),
        ("lib/b.ts", "export class b { constructor(private size: number) {} }"),
        ("tsconfig.json", r#"{ "compilerOptions": { "paths": { "@/*": ["./lib/*"] } } }"#),
    ])
    .unwrap();
    assert_eq!(Vec::from_iter(scripts(&program).iter().map(|it| it.0)), ["main.ts", "a.ts", "lib/b.ts"]);
    assert_eq!(program.recording.notices, []);
}

#[test]
fn a_fault_beyond_the_entry_is_a_notice_with_its_place() {
    let program = load(&[
        ("main.js", "require('./bad');\n  require('./gone');\ntry { require('extra') } catch {}\nrequire('./a.json');\nrequire('./t.ts')"),
        ("bad.js", "import a from 'a';\nlet = = 1;"),
        ("a.json", "{\n  port: 80 }"),
        ("t.ts", "type A = 1;\n\nimport 'gone';"),
    ])
    .unwrap();
    let notices: Vec<_> = program.recording.notices.iter().map(|notice| &*notice.message).collect();
    assert!(notices[0].starts_with("bad.js:2:") && notices[0].contains("syntax error"), "{notices:?}");
    let others = [
        "main.js:2:11: cannot resolve `./gone`: there is no such file",
        "a.json:2:3: syntax error: this is not valid JSON",
        "t.ts:3:8: cannot resolve `gone`: it is not installed",
    ];
    assert_eq!(notices[1..], others);
    assert_eq!(program.links[0][2].target, LinkTarget::Absent);
}

#[test]
fn a_broken_entry_is_an_error_with_its_place() {
    for (name, text, wanted) in [
        ("main.js", "let a;\nlet b = ;", "main.js:2:9: syntax error"),
        ("main.ts", "let a: number;\nlet b: = 1;", "main.ts:2:8: syntax error"),
        ("main.json", "{}", "main.json is no script"),
    ] {
        let error = load(&[(name, text)]).unwrap_err();
        assert!(error.contains(wanted), "{error}");
    }
}
