//! Reads and parses one file.

use std::path::Path;
use std::sync::Arc;

use foreclick_model::{FunctionSite, Role, ScriptKind, SourceMap};
use foreclick_syntax::{MOST_SCRIPT_BYTES, ParseError, Parsed, parse};

use crate::requests::{Request, requests};
use crate::typescript;

pub enum Content {
    Script(Code),
    Json(Arc<str>),
    Binary,
}

pub struct Code {
    /// JavaScript, whatever the file holds.
    pub text: Arc<str>,
    pub kind: ScriptKind,
    pub map: Option<Arc<SourceMap>>,
    pub functions: Vec<FunctionSite>,
    pub requests: Vec<Request>,
}

pub enum Fault {
    Unreadable(String),
    Syntax { place: (u32, u32), message: String },
}

impl Fault {
    pub fn describe(&self, file: &str) -> String {
        match self {
            Self::Unreadable(reason) => format!("cannot read {file}: {reason}"),
            Self::Syntax { place: (line, column), message } => {
                format!("{file}:{line}:{column}: syntax error: {message}")
            }
        }
    }

    fn of_syntax(error: ParseError, text: &str) -> Self {
        Self::Syntax { place: line_and_column(text, error.offset), message: error.message }
    }
}

/// Both count from 1.
pub fn line_and_column(text: &str, offset: u32) -> (u32, u32) {
    let before = &text[..text.floor_char_boundary(offset as usize)];
    let line = before.rsplit('\n').next().unwrap_or_default();
    (before.matches('\n').count() as u32 + 1, line.encode_utf16().count() as u32 + 1)
}

/// `name` is the file's in the report.
pub fn read(path: &Path, name: &str, is_module: bool, role: Role) -> Result<Content, Fault> {
    let extension = path.extension().and_then(|it| it.to_str()).unwrap_or_default();
    if matches!(extension, "node" | "wasm") {
        return Ok(Content::Binary);
    }
    let text = text_of(path).map_err(Fault::Unreadable)?;
    if extension == "json" {
        return match serde_json::from_str::<serde::de::IgnoredAny>(&text) {
            Ok(_) => Ok(Content::Json(text)),
            Err(error) => Err(Fault::Syntax {
                place: (error.line() as u32, error.column().max(1) as u32),
                message: "this is not valid JSON".into(),
            }),
        };
    }
    let (text, map) = match typescript::is_typescript(path) {
        true => {
            let (code, map) =
                typescript::strip(&text, name, role).map_err(|it| Fault::of_syntax(it, &text))?;
            (code.into(), Some(Arc::new(map)))
        }
        false => (text, None),
    };
    let kinds: &[ScriptKind] = match extension {
        "cjs" => &[ScriptKind::CommonJs],
        "mts" => &[ScriptKind::Module],
        _ if is_module => &[ScriptKind::Module],
        _ => &[ScriptKind::CommonJs, ScriptKind::Module],
    };
    let (kind, parsed) = parse_as(&text, kinds).map_err(|error| {
        match map.as_ref().and_then(|map| map.marks_up_to(error.offset).last()?.source) {
            Some(at) => Fault::Syntax { place: (at.line + 1, at.column + 1), message: error.message },
            None => Fault::of_syntax(error, &text),
        }
    })?;
    let (functions, requests) = (parsed.scopes.sites(), requests(&parsed.program));
    Ok(Content::Script(Code { text, kind, map, functions, requests }))
}

fn text_of(path: &Path) -> Result<Arc<str>, String> {
    if path.metadata().is_ok_and(|metadata| metadata.len() > MOST_SCRIPT_BYTES as u64) {
        return Err(format!("it is larger than {} MB", MOST_SCRIPT_BYTES >> 20));
    }
    let bytes = std::fs::read(path).map_err(|error| error.to_string())?;
    Ok(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').into())
}

/// As the first kind that fits. If none does, the one that got furthest has the telling error.
fn parse_as(text: &str, kinds: &[ScriptKind]) -> Result<(ScriptKind, Parsed), ParseError> {
    let mut furthest: Option<ParseError> = None;
    for &kind in kinds {
        match parse(text, kind) {
            Ok(parsed) => return Ok((kind, parsed)),
            Err(error) if furthest.as_ref().is_none_or(|it| it.offset < error.offset) => {
                furthest = Some(error)
            }
            Err(_) => {}
        }
    }
    Err(furthest.expect("a file has a kind"))
}
