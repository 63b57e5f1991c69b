//! One script, from text to text.

use std::fmt::Write;
use std::sync::LazyLock;

use foreclick_model::{FunctionIndex, FunctionSite, Role, Script, ScriptId, ScriptKind, Watch};
use foreclick_syntax::{ParseError, Parsed, STACK_BYTES, ScopeTree};
use serde::{Deserialize, Serialize};

use crate::PositionMap;
use crate::emit::Output;
use crate::rewrite::{self, Subject, names};

const INLINE_URL_PREFIX: &str = "foreclick-inline:";

static FALLBACK: LazyLock<String> = LazyLock::new(|| {
    let lines = include_str!("../js/fallback.js").lines().map(str::trim);
    let code: String = lines
        .map(|line| line.split("//").next().and_then(|line| line.split("/*").next()).unwrap_or(""))
        .collect();
    code.trim_end_matches(';').to_owned()
});

#[derive(Clone, Debug)]
pub struct Instrumented {
    pub code: String,
    /// The functions that the author wrote.
    pub functions: Vec<FunctionSite>,
    pub positions: PositionMap,
    /// Empty in a script that only [`splice_watch`] has made.
    pub branches: Vec<BranchSite>,
}

/// The bytes of the original text that a coverage counter stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BranchSite {
    pub counter: u32,
    pub start: u32,
    pub end: u32,
}

/// Whether an entry into the app also tells the hooks how it ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exits {
    Silent,
    /// Each function then catches and rethrows, so a thrown value that has no stack loses its position.
    Reported,
}

/// Instruments a script that is a resource of its own.
pub fn instrument_script(
    id: ScriptId,
    text: &str,
    kind: ScriptKind,
    role: Role,
    exits: Exits,
) -> Result<Instrumented, ParseError> {
    instrument(&Subject { id, text, kind, role, exits, inline: false, recorded: None })
}

/// Instruments a script or an `on...` attribute that [`rewrite_document`](crate::rewrite_document) found.
///
/// The code names itself with a `sourceURL`. So V8 reports its frames under a URL that
/// [`inline_script_id`] knows, and counts their positions from the start of the code, not of the document.
pub fn instrument_inline(
    id: ScriptId,
    text: &str,
    kind: ScriptKind,
    role: Role,
    exits: Exits,
) -> Result<Instrumented, ParseError> {
    instrument(&Subject { id, text, kind, role, exits, inline: true, recorded: None })
}

/// Instruments a script of either sort. With a source map, each function gets the role of its own code.
pub fn instrument_recorded(script: &Script, exits: Exits) -> Result<Instrumented, ParseError> {
    instrument(&Subject::of(script, exits))
}

/// Instruments a script again, so that the hook `watch` gets each value of one expression.
///
/// Also returns what is watched, which may be an expression around the wanted one. `None` if there is none
/// that can be watched without changing what the script does.
pub fn instrument_watching(script: &Script, wanted: &Watch) -> Option<(Watch, Instrumented)> {
    let subject = Subject::of(script, Exits::Silent);
    let work = || {
        let mut parsed = foreclick_syntax::parse(&script.text, script.kind)?;
        let watch = crate::watch::insert(&mut parsed.program, wanted);
        Ok(watch.map(|watch| (watch, rewrite_and_print(parsed, &subject))))
    };
    on_large_stack(work).ok()?
}

/// The same as [`instrument_watching`], given the script's instrumented `code` and its `positions`. It reads only the
/// function around the expression, so its time and memory are a fraction of those for a whole bundle.
///
/// `None` if that function is too large, or is the top level, or has no expression to watch.
pub fn splice_watch(
    script: &Script,
    code: &str,
    positions: &PositionMap,
    wanted: &Watch,
) -> Option<(Watch, Instrumented)> {
    on_large_stack(|| Ok(crate::splice::splice(script, code, positions, wanted))).ok()?
}

/// The inline script that a stack frame's URL stands for, if it stands for one.
pub fn inline_script_id(url: &str) -> Option<ScriptId> {
    url.strip_prefix(INLINE_URL_PREFIX)?.parse().ok().map(ScriptId)
}

fn on_large_stack<T: Send>(work: impl FnOnce() -> Result<T, ParseError> + Send) -> Result<T, ParseError> {
    let failure = |message| Err(ParseError { message, offset: 0 });
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().name("instrumentor".into()).stack_size(STACK_BYTES);
        match thread.spawn_scoped(scope, work) {
            Ok(thread) => thread.join().unwrap_or_else(|_| failure("the instrumentor failed on it".into())),
            Err(error) => failure(format!("no thread could be started for it: {error}")),
        }
    })
}

fn instrument(subject: &Subject) -> Result<Instrumented, ParseError> {
    on_large_stack(|| Ok(rewrite_and_print(foreclick_syntax::parse(subject.text, subject.kind)?, subject)))
}

fn rewrite_and_print(Parsed { mut program, scopes }: Parsed, subject: &Subject) -> Instrumented {
    let (counters, branches) = rewrite::rewrite(&mut program, &scopes, subject);
    let functions = if subject.role == Role::App { scopes.functions().len() } else { 0 };

    let mut output = Output::new(subject.text, subject.inline);
    if subject.kind == ScriptKind::Handler {
        // The browser makes the function, and may be asked about it before it has ever run.
        output.write(&format!("/*foreclick:{}:{}*/", subject.id.0, percent_encode(subject.text)));
    }
    if scopes.function(FunctionIndex::TOP_LEVEL).strict {
        output.write("'use strict';");
    }
    // The source is there for `toString`, which needs nothing after the last function, such as an inline map.
    let end = scopes.functions().iter().skip(1).map(|function| function.end).max().unwrap_or(0);
    let source = serde_json::Value::from(&*subject.text_in_browser(end as usize));
    let (id, variables) = (subject.id.0, outer_variables(&scopes, subject));
    let load =
        format!("{},{}.load({id},{functions},{counters},{source},'{variables}')", *FALLBACK, names::HOOKS);
    output.write(&match subject.kind {
        ScriptKind::Module => format!("function {}(){{{load}}}\n", names::LOAD),
        // Unlike an expression, a declaration leaves the script's completion value alone.
        ScriptKind::Classic | ScriptKind::Handler | ScriptKind::CommonJs => format!("var{{}}=[{load}];\n"),
    });
    output.write_program(&program);
    if subject.inline {
        // `<!--` and `<script` in a string would hide the end tag from the HTML parser, until `-->`.
        output.write(&format!("\n//-->\n//# sourceURL={INLINE_URL_PREFIX}{}\n", subject.id.0));
    }
    let (code, positions) = output.finish();
    Instrumented { code, functions: scopes.sites(), positions, branches }
}

/// The table that `outerVariables` in `js/hooks.js` reads. Each function has a row: `1` if it is the app's, and then
/// the scope and the slot of each outer variable that it names.
fn outer_variables(scopes: &ScopeTree, subject: &Subject) -> String {
    let mut table = String::new();
    for (index, variables) in (0..).zip(scopes.outer_variables()) {
        if subject.is_app(scopes, FunctionIndex(index)) {
            table.push('1');
        }
        for (scope, slot) in variables {
            write!(table, ",{},{slot}", scope.0).expect("writing to a string cannot fail");
        }
        table.push(';');
    }
    table
}

fn percent_encode(text: &str) -> String {
    let encode = |byte: u8| match byte {
        b' '..=b'~' if !b"%*:<".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    text.bytes().map(encode).collect()
}
