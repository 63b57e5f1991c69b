//! Text in, syntax tree and scopes out.

use foreclick_model::ScriptKind;
use swc_common::{BytePos, Spanned};
use swc_ecma_ast::{EsVersion, Program};
use swc_ecma_parser::error::Error;
use swc_ecma_parser::{EsSyntax, Parser, StringInput, Syntax, lexer::Lexer};

use crate::ScopeTree;

pub struct Parsed {
    /// A module for [`ScriptKind::Module`], else a script.
    pub program: Program,
    pub scopes: ScopeTree,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ParseError {
    pub message: String,
    /// The byte of the text at which parsing failed.
    pub offset: u32,
}

/// The byte offset in the parsed text of a position in the syntax tree.
pub fn offset(position: BytePos) -> u32 {
    // Position 0 is swc's "nowhere", so the text starts at 1.
    position.0.saturating_sub(1)
}

pub fn parse(text: &str, kind: ScriptKind) -> Result<Parsed, ParseError> {
    let Ok(end) = u32::try_from(text.len() + 1) else {
        return Err(ParseError { message: "the script is larger than 4 GB".into(), offset: 0 });
    };
    if let Some(at) = crate::nesting::first_excess(text) {
        return Err(ParseError { message: "the code is nested too deeply".into(), offset: at as u32 });
    }
    let syntax = Syntax::Es(EsSyntax {
        import_attributes: true,
        explicit_resource_management: true,
        allow_return_outside_function: kind == ScriptKind::Handler,
        ..EsSyntax::default()
    });
    let input = StringInput::new(text, BytePos(1), BytePos(end));
    let mut parser = Parser::new_from(Lexer::new(syntax, EsVersion::latest(), input, None));
    let program = match kind {
        ScriptKind::Module => parser.parse_module().map(Program::Module),
        ScriptKind::Classic | ScriptKind::Handler => parser.parse_script().map(Program::Script),
    };
    // The parser recovers from some errors, which a browser does not.
    let program = match (program, parser.take_errors().into_iter().next()) {
        (Ok(program), None) => program,
        (_, Some(error)) | (Err(error), None) => return Err(describe(&error)),
    };
    let scopes = crate::resolve::resolve(&program, kind, end - 1)?;
    Ok(Parsed { program, scopes })
}

fn describe(error: &Error) -> ParseError {
    ParseError { message: error.kind().msg().into_owned(), offset: offset(error.span().lo) }
}
