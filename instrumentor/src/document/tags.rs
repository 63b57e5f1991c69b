//! Finds a document's start tags and their positions.
//!
//! What counts as a tag depends on the tree so far: `<b>` is text in an HTML `<title>`, and a tag in
//! an SVG one. So html5ever's tree builder steers its tokenizer, although no tree is kept. The
//! tokenizer reports no offsets. It is fed in pieces that end where a tag could start or end, and
//! what it emits for a piece tells which of them did.

use std::borrow::Cow;
use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use html5ever::interface::{ElementFlags, NodeOrText, QuirksMode, TreeSink};
use html5ever::tendril::StrTendril;
use html5ever::tokenizer::states::RawKind;
use html5ever::tokenizer::{
    BufferQueue, Tag, TagKind, Token, TokenSink, TokenSinkResult, Tokenizer, TokenizerOpts,
};
use html5ever::tree_builder::TreeBuilder;
use html5ever::{Attribute, QualName, TokenizerResult, local_name, ns};

pub struct StartTag {
    pub tag: Tag,
    pub range: Range<usize>,
    /// What a `<script>` holds, if it is closed and holds only text.
    pub content: Option<Content>,
}

pub enum Content {
    Raw(Range<usize>),
    /// In SVG, the markup's place and the text that it stands for.
    Foreign(Range<usize>, String),
}

enum Event {
    Start(Tag, Option<Content>),
    ScriptEnd,
    Text(StrTendril),
    Other,
}

pub fn start_tags(html: &str) -> Vec<StartTag> {
    let observer =
        Observer { builder: TreeBuilder::new(NoTree, Default::default()), events: RefCell::default() };
    let tokenizer =
        Tokenizer::new(observer, TokenizerOpts { discard_bom: false, ..TokenizerOpts::default() });
    let input = BufferQueue::default();

    let mut tags: Vec<StartTag> = Vec::new();
    let mut open_script: Option<Content> = None;
    // The first `<` since the last token.
    let mut opening = None;
    let mut end = html.len() - html.trim_start_matches('\u{feff}').len();
    while end < html.len() {
        let start = end;
        let piece = next_piece(&html[start..]);
        end += piece.len();
        input.push_back(piece.into());
        while !matches!(tokenizer.feed(&input), TokenizerResult::Done) {}

        let tag_start = opening.unwrap_or(start);
        for event in tokenizer.sink.events.take() {
            opening = None;
            match (event, &mut open_script) {
                (Event::Start(tag, content), _) => {
                    tags.push(StartTag { tag, range: tag_start..end, content: None });
                    open_script = content;
                }
                (Event::Text(text), Some(Content::Foreign(_, so_far))) => so_far.push_str(&text),
                (Event::Text(_), _) => {}
                (Event::ScriptEnd, Some(Content::Raw(range) | Content::Foreign(range, _))) => {
                    if let Some(script) = tags.last_mut() {
                        *range = script.range.end..tag_start;
                        script.content = open_script.take();
                    }
                }
                (Event::ScriptEnd | Event::Other, _) => open_script = None,
            }
        }
        if piece == "<" {
            opening.get_or_insert(start);
        } else if &html[tag_start..end] == "</>" {
            // The only markup that makes no token.
            opening = None;
        }
    }
    tags
}

/// A lone `<`, or else the text before the next `<` or up to the next `>`.
fn next_piece(rest: &str) -> &str {
    match rest.find(['<', '>']) {
        Some(at) if at == 0 || rest[at..].starts_with('>') => &rest[..=at],
        Some(at) => &rest[..at],
        None => rest,
    }
}

struct Observer {
    builder: TreeBuilder<Rc<QualName>, NoTree>,
    events: RefCell<Vec<Event>>,
}

impl TokenSink for Observer {
    type Handle = Rc<QualName>;

    fn process_token(&self, token: Token, line: u64) -> TokenSinkResult<Self::Handle> {
        let mut event = match &token {
            Token::ParseError(_) => return TokenSinkResult::Continue,
            Token::TagToken(tag) if tag.kind == TagKind::StartTag => Event::Start(tag.clone(), None),
            Token::TagToken(tag) if tag.name == local_name!("script") => Event::ScriptEnd,
            Token::CharacterTokens(text) => Event::Text(text.clone()),
            _ => Event::Other,
        };
        let result = self.builder.process_token(token, line);
        if let Event::Start(tag, content) = &mut event
            && tag.name == local_name!("script")
        {
            if matches!(result, TokenSinkResult::RawData(RawKind::ScriptData)) {
                *content = Some(Content::Raw(0..0));
            } else if !tag.self_closing && self.adjusted_current_node_present_but_not_in_html_namespace() {
                *content = Some(Content::Foreign(0..0, String::new()));
            }
        }
        self.events.borrow_mut().push(event);
        result
    }

    fn adjusted_current_node_present_but_not_in_html_namespace(&self) -> bool {
        self.builder.adjusted_current_node_present_but_not_in_html_namespace()
    }
}

/// Gives the tree builder the names of its open elements, which is all that it reads back.
struct NoTree;

impl NoTree {
    fn nameless() -> Rc<QualName> {
        Rc::new(QualName::new(None, ns!(), local_name!("")))
    }
}

impl TreeSink for NoTree {
    type Handle = Rc<QualName>;
    type Output = ();
    type ElemName<'a> = &'a QualName;

    fn elem_name<'a>(&'a self, element: &'a Self::Handle) -> &'a QualName {
        element
    }

    fn create_element(&self, name: QualName, _: Vec<Attribute>, _: ElementFlags) -> Self::Handle {
        Rc::new(name)
    }

    fn same_node(&self, one: &Self::Handle, other: &Self::Handle) -> bool {
        Rc::ptr_eq(one, other)
    }

    fn get_document(&self) -> Self::Handle {
        Self::nameless()
    }

    fn get_template_contents(&self, _: &Self::Handle) -> Self::Handle {
        Self::nameless()
    }

    fn create_comment(&self, _: StrTendril) -> Self::Handle {
        Self::nameless()
    }

    fn create_pi(&self, _: StrTendril, _: StrTendril) -> Self::Handle {
        Self::nameless()
    }

    fn finish(self) {}
    fn parse_error(&self, _: Cow<'static, str>) {}
    fn set_quirks_mode(&self, _: QuirksMode) {}
    fn append(&self, _: &Self::Handle, _: NodeOrText<Self::Handle>) {}
    fn append_before_sibling(&self, _: &Self::Handle, _: NodeOrText<Self::Handle>) {}
    fn append_based_on_parent_node(&self, _: &Self::Handle, _: &Self::Handle, _: NodeOrText<Self::Handle>) {}
    fn append_doctype_to_document(&self, _: StrTendril, _: StrTendril, _: StrTendril) {}
    fn add_attrs_if_missing(&self, _: &Self::Handle, _: Vec<Attribute>) {}
    fn remove_from_parent(&self, _: &Self::Handle) {}
    fn reparent_children(&self, _: &Self::Handle, _: &Self::Handle) {}
}
