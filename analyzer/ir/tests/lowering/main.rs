//! The shape of lowered code. What the code does when it runs is tested with the interpreter, in the
//! analyzer's snippets.

mod code;
mod pack;
mod sites;
mod tables;
mod violations;

use foreclick_ir::{Code, Dialect, Script, lower, verify};
use foreclick_model::{ScriptId, ScriptKind};

/// Lowers a script and verifies each of its functions.
fn script(text: &str, kind: ScriptKind, dialect: Dialect) -> Script {
    let script = lower(ScriptId(7), text, kind, dialect).unwrap();
    for code in &script.functions {
        assert_eq!(verify(code), Ok(()), "{code}");
    }
    script
}

/// The first function that an app's classic script declares.
fn function(text: &str) -> Code {
    script(text, ScriptKind::Classic, Dialect::App).functions.swap_remove(1)
}

/// The instructions, separated by `; `.
fn ops(code: &Code) -> String {
    code.instructions.iter().map(|it| it.op.to_string()).collect::<Vec<_>>().join("; ")
}
