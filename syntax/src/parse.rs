//! Text in, syntax tree and scopes out.

use foreclick_model::{ScopeIndex, ScriptId, ScriptKind};
use serde::{Deserialize, Serialize};
use swc_common::{BytePos, Spanned};
use swc_ecma_ast::{BlockStmt, EsVersion, Expr, IfStmt, Program, Stmt};
use swc_ecma_parser::error::{Error, SyntaxError};
use swc_ecma_parser::{EsSyntax, Parser, StringInput, Syntax, lexer::Lexer};
use swc_ecma_visit::{VisitMut, VisitMutWith};

use crate::resolve::{resolve, resolve_eval};
use crate::{ScopeTree, early};

/// A syntax tree takes some tens of times the memory of its text.
pub const MOST_SCRIPT_BYTES: usize = 64 << 20;

pub struct Parsed {
    /// A module for [`ScriptKind::Module`], else a script.
    pub program: Program,
    pub scopes: ScopeTree,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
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

/// Where a direct `eval` is called.
#[derive(Clone, Copy)]
pub struct Caller<'a> {
    pub script: ScriptId,
    pub tree: &'a ScopeTree,
    pub scope: ScopeIndex,
    pub strict: bool,
}

pub fn parse(text: &str, kind: ScriptKind) -> Result<Parsed, ParseError> {
    let program = read(text, kind, None)?;
    Ok(Parsed { scopes: resolve(&program, kind, text.len() as u32)?, program })
}

/// Parses the text of an `eval`, which is indirect if it has no caller.
pub fn parse_eval(text: &str, caller: Option<Caller<'_>>) -> Result<Parsed, ParseError> {
    let program = read(text, ScriptKind::Classic, caller)?;
    Ok(Parsed { scopes: resolve_eval(&program, caller, text.len() as u32)?, program })
}

/// Parses an expression that was cut out of a script that parses. What only the code around it allows, such as `super`,
/// is no error.
pub fn parse_excerpt(text: &str) -> Option<Box<Expr>> {
    parser_of(text, ScriptKind::Classic).parse_expr().ok()
}

/// Refuses text that a parser could not read on a stack of [`crate::STACK_BYTES`].
pub fn check_nesting(text: &str) -> Result<(), ParseError> {
    match crate::nesting::first_excess(text) {
        Some(at) => Err(ParseError { message: "the code is nested too deeply".into(), offset: at as u32 }),
        None => Ok(()),
    }
}

fn parser_of(text: &str, kind: ScriptKind) -> Parser<Lexer<'_>> {
    let syntax = Syntax::Es(EsSyntax {
        import_attributes: true,
        explicit_resource_management: true,
        allow_return_outside_function: matches!(kind, ScriptKind::Handler | ScriptKind::CommonJs),
        allow_super_outside_method: true,
        ..EsSyntax::default()
    });
    let input = StringInput::new(text, BytePos(1), BytePos(text.len() as u32 + 1));
    Parser::new_from(Lexer::new(syntax, EsVersion::latest(), input, None))
}

fn read(text: &str, kind: ScriptKind, caller: Option<Caller<'_>>) -> Result<Program, ParseError> {
    if text.len() > MOST_SCRIPT_BYTES {
        let message = format!("the script is larger than {} MB", MOST_SCRIPT_BYTES >> 20);
        return Err(ParseError { message, offset: 0 });
    }
    check_nesting(text)?;
    let mut parser = parser_of(text, kind);
    let program = match kind {
        ScriptKind::Module => parser.parse_module().map(Program::Module),
        _ => parser.parse_script().map(Program::Script),
    };
    // The parser recovers from some errors, which a browser does not. Of a few, `early` is the better judge.
    let errors = parser.take_errors();
    let counts =
        |error: &&Error| !matches!(error.kind(), SyntaxError::DeclNotAllowed | SyntaxError::InvalidNewTarget);
    if let Some(error) = errors.iter().find(counts) {
        return Err(error.into());
    }
    let mut program = program.map_err(|error| ParseError::from(&error))?;
    early::check(&program, text, kind, caller)?;
    if !errors.is_empty() {
        program.visit_mut_with(&mut FunctionsInBlocks);
    }
    Ok(program)
}

/// ECMAScript B.3.3: `if (a) function b() {}` means `if (a) { function b() {} }`.
struct FunctionsInBlocks;

impl VisitMut for FunctionsInBlocks {
    fn visit_mut_if_stmt(&mut self, statement: &mut IfStmt) {
        statement.visit_mut_children_with(self);
        for arm in std::iter::once(&mut statement.cons).chain(&mut statement.alt) {
            if arm.as_decl().is_some_and(|declaration| declaration.is_fn_decl()) {
                let (span, stmts) = (arm.span(), vec![std::mem::take(&mut **arm)]);
                **arm = Stmt::Block(BlockStmt { span, stmts, ..BlockStmt::default() });
            }
        }
    }
}

impl From<&Error> for ParseError {
    fn from(error: &Error) -> Self {
        Self { message: error.kind().msg().into_owned(), offset: offset(error.span().lo) }
    }
}
