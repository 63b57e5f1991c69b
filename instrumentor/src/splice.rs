//! Puts a watch into code that is instrumented already.
//!
//! The function around the expression is parsed twice: as the author wrote it, to choose the expression, and as it was
//! rewritten, to find where that expression now starts and ends. The position map leads from one to the other.

use std::mem::{Discriminant, discriminant};
use std::ops::Range;

use foreclick_model::{FunctionSite, Script, Span, Watch};
use foreclick_syntax::{offset, parse_excerpt};
use swc_common::Spanned;
use swc_ecma_ast::{ArrowExpr, Expr, Function, FunctionBody};
use swc_ecma_visit::{Visit, VisitWith};

use crate::positions::Position;
use crate::rewrite::names;
use crate::{Instrumented, PositionMap};

/// A larger function is most of its script, and reading it twice would cost more than instrumenting it once.
const MOST_FUNCTION_BYTES: usize = 256 << 10;
/// What makes an expression of a function, of a method, and of a member that only a class can have.
const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("({", "})"), ("(class{", "})")];

pub(crate) fn splice(
    script: &Script,
    code: &str,
    positions: &PositionMap,
    wanted: &Watch,
) -> Option<(Watch, Instrumented)> {
    let mut functions = Vec::from_iter(script.functions.iter().filter(|site| {
        site.start <= wanted.span.start
            && wanted.span.end <= site.end
            && site.range().len() <= MOST_FUNCTION_BYTES
    }));
    functions.sort_by_key(|site| site.range().len());
    let choice = functions.into_iter().find_map(|site| Choice::make(&script.text, site, wanted))?;
    let [(start, from), (end, to)] = choice.find_in(code, positions)?;

    // The space keeps the name apart from a keyword before it.
    let call = format!(" {}.watch(", names::HOOKS);
    let code = [&code[..start], &call, &code[start..end], ")", &code[end..]].concat();
    let positions = positions.widened(to, 1).widened(from, call.len() as u32);
    Some((
        choice.watch,
        Instrumented { code, functions: script.functions.clone(), positions, branches: Vec::new() },
    ))
}

/// The expression to watch, in the original text.
struct Choice {
    watch: Watch,
    kind: Discriminant<Expr>,
    /// The body, with its braces, of a function around it.
    body: Range<u32>,
    /// What must stand before that body for it to be a function of the same sort.
    head: &'static str,
}

impl Choice {
    fn make(text: &str, function: &FunctionSite, wanted: &Watch) -> Option<Self> {
        let text = text.get(function.start as usize..function.end as usize)?;
        let (excerpt, bracket) = BRACKETS.iter().find_map(|(open, close)| {
            Some((parse_excerpt(&format!("{open}{text}{close}"))?, open.len() as u32))
        })?;
        let in_excerpt = |byte: u32| byte - function.start + bracket;
        let in_script = |byte: u32| byte + function.start - bracket;
        let moved = |watch: &Watch, by: &dyn Fn(u32) -> u32| Watch {
            span: Span { start: by(watch.span.start), end: by(watch.span.end), ..watch.span },
            expects: watch.expects.clone(),
        };
        let chosen = crate::watch::choose(&excerpt, &moved(wanted, &in_excerpt))?;
        let around = Around::of(&excerpt, chosen.span.start..chosen.span.end);
        let (body, head) = around.body?;
        Some(Self {
            watch: moved(&chosen, &in_script),
            kind: around.expressions.last()?.kind,
            body: in_script(body.start)..in_script(body.end),
            head,
        })
    }

    /// The byte and the position at which the expression starts in the rewritten code, and those at which it ends.
    fn find_in(&self, code: &str, positions: &PositionMap) -> Option<[(usize, Position); 2]> {
        let tokens = Vec::from_iter(positions.tokens().filter(|(_, original)| self.body.contains(original)));
        let Span { start, end, .. } = self.watch.span;
        let (open, _) = *tokens.iter().find(|(_, original)| *original == self.body.start)?;
        let (close, _) = *tokens.iter().rfind(|(_, original)| *original == self.body.end - 1)?;
        let (first, _) = *tokens.iter().rfind(|(_, original)| *original == start)?;
        let (last, _) = *tokens.iter().rfind(|(_, original)| (start..end).contains(original))?;

        let rest = Position::default().skip_to(open, code);
        let in_body = |place: Position| rest.len() - open.skip_to(place, rest).len();
        let body = rest.get(..=in_body(close))?;
        let excerpt = parse_excerpt(&format!("{}{body}", self.head))?;
        let in_excerpt = |place: Position| (in_body(place) + self.head.len()) as u32;
        let mut around = Around::of(&excerpt, in_excerpt(first)..in_excerpt(last) + 1).expressions;
        let mut found = around.pop().filter(|innermost| innermost.kind == self.kind)?;
        if found.suspends {
            // The call around it puts the function back on the stack, which must come first.
            found = around.pop()?;
        }
        Some([found.range.start, found.range.end].map(|byte| {
            let (before, mut position) = (&body[..byte as usize - self.head.len()], open);
            position.advance(before);
            (code.len() - rest.len() + before.len(), position)
        }))
    }
}

/// What lies around a range of an excerpt.
struct Around {
    range: Range<u32>,
    /// From the outermost to the innermost.
    expressions: Vec<Enclosing>,
    /// The innermost body, and the head of a function of its sort.
    body: Option<(Range<u32>, &'static str)>,
    head: &'static str,
}

struct Enclosing {
    range: Range<u32>,
    kind: Discriminant<Expr>,
    suspends: bool,
}

impl Around {
    fn of(excerpt: &Expr, range: Range<u32>) -> Self {
        let mut around = Self { range, expressions: Vec::new(), body: None, head: head_of(false, false) };
        excerpt.visit_with(&mut around);
        around
    }

    fn range_if_around(&self, node: &impl Spanned) -> Option<Range<u32>> {
        let range = offset(node.span().lo)..offset(node.span().hi);
        (range.start <= self.range.start && self.range.end <= range.end).then_some(range)
    }

    fn visit_under(&mut self, head: &'static str, function: &impl VisitWith<Self>) {
        let outer = std::mem::replace(&mut self.head, head);
        function.visit_children_with(self);
        self.head = outer;
    }
}

fn head_of(is_async: bool, is_generator: bool) -> &'static str {
    match (is_async, is_generator) {
        (false, false) => "function()",
        (false, true) => "function*()",
        (true, false) => "async function()",
        (true, true) => "async function*()",
    }
}

impl Visit for Around {
    fn visit_expr(&mut self, expression: &Expr) {
        let Some(range) = self.range_if_around(expression) else { return };
        let suspends = matches!(expression, Expr::Await(_) | Expr::Yield(_));
        self.expressions.push(Enclosing { range, kind: discriminant(expression), suspends });
        expression.visit_children_with(self);
    }

    fn visit_function(&mut self, function: &Function) {
        self.visit_under(head_of(function.is_async, function.is_generator), function);
    }

    fn visit_arrow_expr(&mut self, arrow: &ArrowExpr) {
        self.visit_under(head_of(arrow.is_async, false), arrow);
    }

    fn visit_function_body(&mut self, body: &FunctionBody) {
        let Some(range) = self.range_if_around(body) else { return };
        self.body = Some((range, self.head));
        body.visit_children_with(self);
    }
}
