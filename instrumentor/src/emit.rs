//! Prints a syntax tree, and notes where each original token lands.
//!
//! swc gives the positions of nodes, but V8 also blames tokens between them: the `=` of a store, the
//! `[` of a load, the `(` of a call. So the writer keeps a cursor in the original text, which each
//! node sets and each token that is found there moves on.

use std::io::Result;

use foreclick_syntax::offset;
use swc_common::sync::Lrc;
use swc_common::{BytePos, SourceMap, Span};
use swc_ecma_ast::Program;
use swc_ecma_codegen::text_writer::WriteJs;
use swc_ecma_codegen::{Config, Emitter};

use crate::PositionMap;
use crate::positions::{Position, skip_trivia};

pub(crate) struct Output<'a> {
    original: &'a str,
    /// The original text from the next token on.
    cursor: &'a str,
    /// Whether nothing was written since a node set the cursor.
    at_node: bool,
    /// Whether the code goes into a document.
    inline: bool,
    code: String,
    end: Position,
    positions: PositionMap,
}

impl<'a> Output<'a> {
    pub fn new(original: &'a str, inline: bool) -> Self {
        let (code, end, positions) = Default::default();
        Self { original, cursor: "", at_node: false, inline, code, end, positions }
    }

    pub fn write_program(&mut self, program: &Program) {
        let sources = Lrc::new(SourceMap::default());
        let mut emitter = Emitter { cfg: Config::default(), cm: sources, comments: None, wr: self };
        emitter.emit_program(program).expect("writing to a string cannot fail");
    }

    /// Appends text that has no place in the original.
    pub fn write(&mut self, text: &str) {
        self.at_node = false;
        let start = self.code.len();
        if self.inline {
            push_without_end_tag(&mut self.code, text);
        } else {
            self.code.push_str(text);
        }
        self.end.advance(&self.code[start..]);
    }

    pub fn finish(self) -> (String, PositionMap) {
        (self.code, self.positions)
    }

    fn seek(&mut self, position: BytePos) {
        if !position.is_dummy() {
            self.cursor = skip_trivia(self.original.get(offset(position) as usize..).unwrap_or(""));
            self.at_node = true;
        }
    }

    fn mark(&mut self) {
        self.positions.push(self.end, (self.original.len() - self.cursor.len()) as u32);
    }

    /// A token that may be the next one of the original.
    fn token(&mut self, text: &str) -> Result<()> {
        if let Some(rest) = self.cursor.strip_prefix(text).filter(|_| !text.is_empty()) {
            self.mark();
            self.cursor = skip_trivia(rest);
        }
        self.write(text);
        Ok(())
    }

    /// A name or a literal, which knows its place, however it was spelt there.
    fn leaf(&mut self, span: Span, text: &str) -> Result<()> {
        if span.is_dummy() {
            return self.token(text);
        }
        self.seek(span.lo);
        self.mark();
        self.seek(span.hi);
        self.write(text);
        Ok(())
    }
}

/// `</script` can only be in a string, a template or a character class, where `\/` means `/`.
fn push_without_end_tag(code: &mut String, text: &str) {
    let mut pieces = text.split("</");
    code.extend(pieces.next());
    for piece in pieces {
        let is_end_tag = piece.get(..6).is_some_and(|name| name.eq_ignore_ascii_case("script"));
        code.push_str(if is_end_tag { "<\\/" } else { "</" });
        code.push_str(piece);
    }
}

impl WriteJs for Output<'_> {
    // Indentation would make the code's size quadratic in its depth.
    fn increase_indent(&mut self) -> Result<()> {
        Ok(())
    }

    fn decrease_indent(&mut self) -> Result<()> {
        Ok(())
    }

    fn write_space(&mut self) -> Result<()> {
        self.code.push(' ');
        self.end.column += 1;
        Ok(())
    }

    fn write_line(&mut self) -> Result<()> {
        if self.end.column > 0 {
            self.write("\n");
        }
        Ok(())
    }

    fn write_comment(&mut self, text: &str) -> Result<()> {
        self.write(text);
        Ok(())
    }

    fn write_semi(&mut self, _: Option<Span>) -> Result<()> {
        self.token(";")
    }

    fn write_keyword(&mut self, _: Option<Span>, text: &'static str) -> Result<()> {
        // V8 blames `return` for an undeclared result, also where it was inserted in an arrow.
        if text == "return" && self.at_node && !self.cursor.starts_with(text) {
            self.mark();
        }
        self.token(text)
    }

    fn write_operator(&mut self, _: Option<Span>, text: &str) -> Result<()> {
        self.token(text)
    }

    fn write_punct(&mut self, _: Option<Span>, text: &'static str, _: bool) -> Result<()> {
        self.token(text)
    }

    fn write_param(&mut self, text: &str) -> Result<()> {
        self.token(text)
    }

    fn write_property(&mut self, text: &str) -> Result<()> {
        self.token(text)
    }

    fn write_str(&mut self, text: &str) -> Result<()> {
        self.token(text)
    }

    fn write_lit(&mut self, span: Span, text: &str) -> Result<()> {
        self.leaf(span, text)
    }

    fn write_str_lit(&mut self, span: Span, text: &str) -> Result<()> {
        self.leaf(span, text)
    }

    fn write_symbol(&mut self, span: Span, text: &str) -> Result<()> {
        self.leaf(span, text)
    }

    fn care_about_srcmap(&self) -> bool {
        true
    }

    fn add_srcmap(&mut self, position: BytePos) -> Result<()> {
        self.seek(position);
        Ok(())
    }

    fn commit_pending_semi(&mut self) -> Result<()> {
        Ok(())
    }

    /// Literals are printed as they were written.
    fn can_ignore_invalid_unicodes(&mut self) -> bool {
        true
    }
}
