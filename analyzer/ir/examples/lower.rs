//! Lowers and verifies scripts: `lower [--list] [--model] FILE...`.
//!
//! A file that is no classic script is tried as a module.

use std::process::ExitCode;

use foreclick_ir::{Dialect, Script, lower, verify};
use foreclick_model::{ScriptId, ScriptKind};
use foreclick_syntax::STACK_BYTES;

fn main() -> ExitCode {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(run);
    thread.expect("a thread starts").join().unwrap_or(ExitCode::FAILURE)
}

fn run() -> ExitCode {
    let (options, files): (Vec<_>, Vec<_>) = std::env::args().skip(1).partition(|it| it.starts_with("--"));
    let has = |option: &str| options.iter().any(|it| it == option);
    let dialect = if has("--model") { Dialect::Model } else { Dialect::App };
    let (mut lowered, mut functions, mut instructions, mut violations) = (0, 0, 0, 0);
    for file in &files {
        let Ok(script) = read(file, dialect).inspect_err(|error| eprintln!("{file}: {error}")) else {
            continue;
        };
        lowered += 1;
        for code in &script.functions {
            functions += 1;
            instructions += code.instructions.len();
            if has("--list") {
                println!("{code}");
            }
            if let Err(violation) = verify(code) {
                violations += 1;
                eprintln!("{file}: function {}, {violation}", code.id.index.0);
            }
        }
    }
    println!(
        "{lowered} of {} files, {functions} functions, {instructions} instructions, {violations} violations",
        files.len()
    );
    if lowered == files.len() && violations == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn read(file: &str, dialect: Dialect) -> Result<Script, Box<dyn std::error::Error>> {
    let text = std::fs::read_to_string(file)?;
    let lower_as = |kind| lower(ScriptId(0), &text, kind, dialect);
    let script =
        lower_as(ScriptKind::Classic).or_else(|error| lower_as(ScriptKind::Module).map_err(|_| error));
    Ok(script.map_err(|error| format!("byte {}: {error}", error.offset))?)
}
