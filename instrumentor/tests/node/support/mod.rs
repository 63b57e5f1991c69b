//! Runs programs under `node`, plain or instrumented.

use std::io::Write;
use std::process::{Command, Stdio};

use foreclick_instrumentor::{Exits, HOOKS, Instrumented, instrument_script};
use foreclick_model::{Role, ScriptId, ScriptKind};
use serde_json::{Value, json};

/// Scripts that run in order in one realm. One may `throw "expected"`; any other error fails the test.
#[derive(Default)]
pub struct Realm {
    scripts: Vec<Value>,
}

impl Realm {
    /// Adds a classic script, which is instrumented if it has a role.
    pub fn script(self, role: Option<Role>, text: &str) -> Self {
        self.add("script.js", ScriptKind::Classic, role, text)
    }

    pub fn add(mut self, name: &str, kind: ScriptKind, role: Option<Role>, text: &str) -> Self {
        let id = ScriptId(self.scripts.len() as u32);
        let instrumented = role.map(|role| instrument_script(id, text, kind, role, Exits::Silent).unwrap());
        let code = instrumented.as_ref().map_or(text, |Instrumented { code, .. }| code);

        let tree = foreclick_syntax::parse(text, kind).unwrap().scopes;
        let slots: Vec<Vec<&str>> =
            tree.scopes().iter().map(|scope| scope.slots().map(|binding| &*binding.name).collect()).collect();
        let describe = |function: &foreclick_syntax::Function| {
            let around = tree.chain(function.scope).skip(1);
            let chain: Vec<u32> = around.filter(|&it| tree.scope(it).slot_count > 0).map(|it| it.0).collect();
            json!({ "name": function.name, "chain": chain })
        };
        let functions: Vec<Value> = tree.functions().iter().map(describe).collect();
        let is_module = kind == ScriptKind::Module;
        self.scripts.push(
            json!({ "name": name, "code": code, "isModule": is_module, "slots": slots, "functions": functions }),
        );
        self
    }

    /// Runs the scripts after the hooks, and returns what they printed.
    pub fn run(&self) -> Vec<String> {
        self.run_after(Some(HOOKS))
    }

    pub fn run_after(&self, hooks: Option<&str>) -> Vec<String> {
        let mut node = Command::new("node")
            .args(["--experimental-vm-modules", "--no-warnings"])
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/node/support/run.mjs"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .expect("these tests need `node` on the PATH");
        let input = json!({ "hooks": hooks, "scripts": self.scripts }).to_string();
        node.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = node.wait_with_output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        serde_json::from_slice(&output.stdout).unwrap()
    }
}
