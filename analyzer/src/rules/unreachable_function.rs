use std::collections::BTreeSet;

use foreclick_interpreter::program::words;
use foreclick_ir::Code;
use foreclick_model::{FunctionId, Rule, Span};
use foreclick_syntax::{BindingKind, FunctionKind, ScopeKind};
use rustc_hash::FxHashMap;

use super::{Absence, Check, Claim, Context, Definition, Draft, Explanation, MOST_CLAIMS, Runs, Traits};

pub const RULE: Definition = Definition {
    rule: Rule::UnreachableFunction,
    explanation: Explanation {
        summary: "No event order runs a function.",
        details: "Nothing has run it, and only unreachable code has its name. A method, an export, and a global function \
            in an app that computes global names could be called from elsewhere, so they are only `possible`.",
        wrong: "function greet() { alert(\"Hello\"); }\nalert(\"Hello\");",
        right: "function greet() { alert(\"Hello\"); }\ngreet();",
    },
    checks: &[Check::AllRuns(|| Box::new(LastLook::default()))],
    traits: Traits::NONE,
};

struct Candidate<'a> {
    span: Span,
    name: &'a str,
    /// The text of its script up to it.
    before: &'a str,
    is_variable: bool,
    is_global: bool,
}

/// `reached` are the functions that the browser or the interpreter has run.
/// The version of the vocabulary, and the functions that had been reached, when the claims were last made.
#[derive(Default)]
struct LastLook(u64, BTreeSet<FunctionId>);

impl Absence for LastLook {
    fn claims(&mut self, runs: &Runs<'_>, context: &Context<'_>) -> Option<Vec<Claim>> {
        if self.0 == context.vocabulary.version() && self.1 == *runs.reached {
            return None;
        }
        *self = Self(context.vocabulary.version(), runs.reached.clone());
        Some(claims(runs.reached, context))
    }
}

fn claims(reached: &BTreeSet<FunctionId>, context: &Context<'_>) -> Vec<Claim> {
    let (program, vocabulary) = (context.program, context.vocabulary);
    let unreached = program.app_codes(0).filter(|code| !reached.contains(&code.id));
    let mut open: Vec<_> = unreached.filter_map(|code| candidate(code, context)).collect();
    // The words of dead code keep nothing alive.
    let mut in_dead_code: FxHashMap<&str, u32> = FxHashMap::default();
    let mut dead: Vec<Candidate> = Vec::new();
    let is_within = |inner: Span, outer: Span| {
        inner.script == outer.script && outer.start <= inner.start && inner.end <= outer.end
    };
    loop {
        let known = dead.len();
        for it in std::mem::take(&mut open) {
            if dead.iter().any(|outer| is_within(it.span, outer.span)) {
                continue;
            }
            let (text, elsewhere) =
                (program.text(it.span), in_dead_code.get(it.name).copied().unwrap_or_default());
            let own = || {
                words(text).filter(|word| *word == it.name).count() as u32
                    + u32::from(!has_own_name(text, it.name))
            };
            let count = vocabulary.count_of_word(it.name);
            if count > elsewhere + MOST_OWN_MENTIONS || count > elsewhere + own() {
                open.push(it);
                continue;
            }
            let is_outside = |inner: &Candidate| !is_within(inner.span, it.span);
            for inner in dead.extract_if(.., |inner| !is_outside(inner)) {
                words(program.text(inner.span)).for_each(|word| *in_dead_code.entry(word).or_insert(1) -= 1);
            }
            words(text).for_each(|word| *in_dead_code.entry(word).or_default() += 1);
            dead.push(it);
        }
        if dead.len() <= known {
            break;
        }
    }
    let claim = |candidate: Candidate| {
        let Candidate { span, name, .. } = candidate;
        let head =
            program.text(span).find(['(', '\n', '{']).map_or(span.end, |at| span.start + (at as u32).max(1));
        let draft = Draft::new(
            Rule::UnreachableFunction,
            Span { end: head, ..span },
            format!("nothing calls `{name}`"),
        );
        Claim { draft, help: None, is_sure: candidate.is_sure(context) }
    };
    dead.into_iter().take(MOST_CLAIMS).map(claim).collect()
}

/// It saves counting in the text of a function whose name is common.
const MOST_OWN_MENTIONS: u32 = 8;

fn has_own_name(text: &str, name: &str) -> bool {
    words(text.split(['(', '=']).next().unwrap_or_default()).any(|word| word == name)
}

fn candidate<'a>(code: &Code, context: &Context<'a>) -> Option<Candidate<'a>> {
    let (tree, source) =
        (context.program.scopes(code.id.script)?, &context.program.source(code.id.script)?.text);
    let function = tree.function(code.id.index);
    let name = function.name.as_deref().filter(|name| words(name).eq([*name]))?;
    let mut around = tree.chain(function.scope).skip(1).map(|scope| tree.scope(scope));
    let declared = around.find_map(|scope| Some((scope.kind, scope.binding(name)?.kind)));
    let before = source.get(..code.span.start as usize)?.trim_end();
    let is_variable = match (function.kind, declared) {
        (FunctionKind::Method, _) => false,
        (FunctionKind::Ordinary, Some((_, BindingKind::Function))) => true,
        // A function expression is used where it stands, whatever its name.
        (FunctionKind::Ordinary, _) if has_own_name(context.program.text(code.span), name) => return None,
        (FunctionKind::Ordinary | FunctionKind::Arrow, _) => declared.is_some() && before.ends_with('='),
        _ => return None,
    };
    let is_global = declared.is_some_and(|(scope, _)| scope == ScopeKind::Global);
    if (!is_variable || is_global) && context.vocabulary.may_be_read_by_others(name) {
        return None;
    }
    Some(Candidate { span: code.span, name, before, is_variable, is_global })
}

impl Candidate<'_> {
    /// It looks at the whole line, which in a bundle is long, so only a function that is reported is asked.
    fn is_sure(&self, context: &Context<'_>) -> bool {
        let is_exported = || self.before.rsplit('\n').next().is_some_and(|line| line.contains("export"));
        let tree = context.program.scopes(self.span.script);
        let is_computed = tree.is_some_and(|tree| tree.has_dynamic_names(self.span.start))
            || (self.is_global && context.vocabulary.computes_globals());
        self.is_variable && !is_computed && !context.vocabulary.texts.has_unseen_code && !is_exported()
    }
}
