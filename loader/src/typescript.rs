//! Takes the types out of TypeScript.

use std::path::Path;
use std::sync::Arc;

use foreclick_model::{Mark as Mapped, Original, Position, Role, ScriptKind, SourceMap};
use foreclick_syntax::{ParseError, check_nesting, offset};
use swc_common::sync::Lrc;
use swc_common::{BytePos, FileName, GLOBALS, Globals, LineCol, Mark};
use swc_ecma_ast::{EsVersion, Program};
use swc_ecma_codegen::Emitter;
use swc_ecma_codegen::text_writer::JsWriter;
use swc_ecma_parser::{Syntax, TsSyntax, parse_file_as_program};
use swc_ecma_transforms_base::{fixer::fixer, hygiene::hygiene, resolver};
use swc_ecma_transforms_typescript::{Config, TsImportExportAssignConfig, typescript};

/// What a file with `import` has as well if `tsc` makes it CommonJS.
const COMMON_JS_NAMES: [(&str, &str); 4] = [
    ("require", "process.getBuiltinModule('module').createRequire(import.meta.url)"),
    ("module", "import.meta.filename === process.mainModule.filename ? process.mainModule : { exports: {} }"),
    ("__filename", "import.meta.filename"),
    ("__dirname", "import.meta.dirname"),
];

pub fn is_typescript(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == "ts" || it == "mts" || it == "cts")
}

/// The JavaScript, and the way back from it. Enums and parameter properties become code.
pub fn strip(text: &Arc<str>, file: &str, role: Role) -> Result<(String, SourceMap), ParseError> {
    check_nesting(text)?;
    let sources = Lrc::new(swc_common::SourceMap::default());
    let source = sources.new_source_file(FileName::Anon.into(), text.to_string());
    let (syntax, mut errors) = (Syntax::Typescript(TsSyntax::default()), Vec::new());
    let program = parse_file_as_program(&source, syntax, EsVersion::latest(), None, &mut errors);
    let mut program = match (program, errors.first()) {
        (_, Some(error)) => return Err(error.into()),
        (Err(error), _) => return Err((&error).into()),
        (Ok(program), None) => program,
    };
    GLOBALS.set(&Globals::new(), || lower(&mut program));

    let (mut bytes, mut places) = (Vec::new(), Vec::new());
    let wr = JsWriter::new(sources.clone(), "\n", &mut bytes, Some(&mut places));
    let mut emitter = Emitter { cfg: Default::default(), cm: sources, comments: None, wr };
    emitter.emit_program(&program).expect("writing to memory cannot fail");
    let code = String::from_utf8_lossy(&bytes);
    let prelude = if program.is_module() { prelude_for(&code) } else { String::new() };
    let marks = marks(text, &code, prelude.len() as u32, &places);
    let code = prelude + &code;
    let map = SourceMap {
        originals: vec![Original { file: file.into(), text: Some(text.clone()), role, path: None }],
        marks,
        app_code: Vec::from_iter((role == Role::App).then_some(0..code.len() as u32)),
    };
    Ok((code, map))
}

fn lower(program: &mut Program) {
    let (unresolved, top_level) = (Mark::new(), Mark::new());
    let config = Config {
        native_class_properties: true,
        no_empty_export: true,
        import_export_assign_config: TsImportExportAssignConfig::Classic,
        ..Config::default()
    };
    program.mutate(resolver(unresolved, top_level, true));
    program.mutate(typescript(config, unresolved, top_level));
    program.mutate(hygiene());
    program.mutate(fixer(None));
}

/// Nothing, if the code is CommonJS as it stands.
fn prelude_for(code: &str) -> String {
    let is_module = foreclick_syntax::parse(code, ScriptKind::CommonJs).is_err();
    let Some(parsed) = foreclick_syntax::parse(code, ScriptKind::Module).ok().filter(|_| is_module) else {
        return String::new();
    };
    let used = COMMON_JS_NAMES.iter().filter(|(name, _)| parsed.scopes.free_names().any(|it| it == *name));
    used.map(|(name, value)| format!("const {name} = {value};\n")).collect()
}

/// `places` pairs positions in `original` with lines and UTF-16 columns of `code`, which will start at byte `shift`.
fn marks(original: &str, code: &str, shift: u32, places: &[(BytePos, LineCol)]) -> Vec<Mapped> {
    let starts = |text: &str| -> Vec<usize> {
        std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect()
    };
    let (original_lines, code_lines) = (starts(original), starts(code));
    let mark = |&(position, LineCol { line, col }): &(BytePos, LineCol)| {
        let (start, mut units) = (*code_lines.get(line as usize)?, 0);
        let before = code[start..].chars().take_while(|it| {
            units += it.len_utf16() as u32;
            units <= col
        });
        let generated = shift + (start + before.map(char::len_utf8).sum::<usize>()) as u32;
        let at = offset(position) as usize;
        let line = original_lines.partition_point(|&start| start <= at) - 1;
        let column = original.get(original_lines[line]..at)?.encode_utf16().count() as u32;
        Some(Mapped { offset: generated, source: Some(Position { original: 0, line: line as u32, column }) })
    };
    let mut marks: Vec<Mapped> = places.iter().filter(|(at, _)| !at.is_dummy()).filter_map(mark).collect();
    marks.sort_by_key(|mark| mark.offset);
    marks
}
