use std::collections::{BTreeMap, BTreeSet};

use foreclick_interpreter::program::Program;
use foreclick_interpreter::program::words;
use foreclick_ir::{Code, Op};
use foreclick_model::{FunctionIndex, Rule, Span};

use super::{Absence, Check, Claim, Context, Definition, Draft, Explanation, Runs, Traits};

pub const RULE: Definition = Definition {
    rule: Rule::UnreadWrite,
    explanation: Explanation {
        summary: "A function writes state that nothing reads.",
        details: "The variable outlives the function, and the app has its name only to declare it and to write it. A \
            property may be read without its name, as by `JSON.stringify`, so it is only `possible`.",
        wrong: "let clicks = 0;\ndocument.body.onclick = () => { clicks = 1; };",
        right: "let clicks = 0;\ndocument.body.onclick = () => { alert(clicks); clicks = 1; };",
    },
    checks: &[Check::AllRuns(|| Box::new(Variables::default()))],
    // A misspelt write is the better name for the same fault.
    traits: Traits { gives_way: true, ..Traits::NONE },
};

#[derive(Default)]
struct Uses {
    /// Those that declare nothing.
    writes: BTreeSet<Span>,
    /// The first that gives it no function, since that is `unreachable-function`'s.
    first_in_a_function: Option<Span>,
    is_read: bool,
    is_property: bool,
    is_global: bool,
}

/// How the app's code uses each name.
#[derive(Default)]
struct Variables {
    /// The version of the vocabulary when the claims were last made.
    version: u64,
    /// How many of the app's functions have been looked at.
    functions: usize,
    all: BTreeMap<String, Uses>,
}

impl Absence for Variables {
    fn claims(&mut self, _: &Runs<'_>, context: &Context<'_>) -> Option<Vec<Claim>> {
        let version = context.vocabulary.version();
        if std::mem::replace(&mut self.version, version) == version {
            return None;
        }
        self.catch_up(context.program);
        Some(self.unread(context))
    }
}

impl Variables {
    fn catch_up(&mut self, program: &Program) {
        let known = std::mem::replace(&mut self.functions, program.app_functions().len());
        program.app_codes(known).for_each(|code| self.add(code, program));
    }

    fn add(&mut self, code: &Code, program: &Program) {
        let previous = std::iter::once(None).chain(code.instructions.iter().map(|it| Some(&it.op)));
        for (previous, instruction) in previous.zip(&code.instructions) {
            let is_write = match instruction.op {
                Op::SetSlot { .. } | Op::SetGlobal { .. } | Op::Set { .. } => true,
                Op::GetSlot { .. } | Op::GetGlobal { .. } | Op::Get { .. } => false,
                _ => continue,
            };
            let span = code.span_of(instruction.site.focus);
            let name = program.text(span);
            if name.len() > 64 || !words(name).eq([name]) {
                continue;
            }
            let uses = self.all.entry(name.into()).or_default();
            uses.is_read |= !is_write;
            let after = program
                .source(span.script)
                .and_then(|it| it.text.get(span.end as usize..))
                .unwrap_or_default();
            let before = program.text(Span { start: 0, end: span.start, ..span }).trim_end();
            let is_declaration = ["let", "const", "var", ",", "("].iter().any(|word| before.ends_with(word));
            if is_write && !is_declaration && after.trim_start().starts_with('=') {
                uses.writes.insert(span);
                uses.is_property |= matches!(instruction.op, Op::Set { .. });
                uses.is_global |= matches!(instruction.op, Op::SetGlobal { .. });
                if code.id.index != FunctionIndex::TOP_LEVEL
                    && !matches!(previous, Some(Op::NewClosure { .. }))
                {
                    uses.first_in_a_function.get_or_insert(span);
                }
            }
        }
    }

    fn unread(&self, context: &Context<'_>) -> Vec<Claim> {
        let vocabulary = context.vocabulary;
        let claim = |(name, uses): (&String, &Uses)| {
            let span = uses.first_in_a_function.filter(|_| !uses.is_read)?;
            let is_shared = uses.is_property || uses.is_global;
            if vocabulary.count_of_word(name) as usize > uses.writes.len() + 1
                || (is_shared && vocabulary.may_be_read(name))
            {
                return None;
            }
            let is_hidden =
                uses.is_global && (vocabulary.computes_globals() || vocabulary.texts.has_unseen_code);
            let draft = Draft::new(
                Rule::UnreadWrite,
                span,
                format!("`{name}` is written here, and nothing reads it"),
            );
            Some(Claim { draft, help: None, is_sure: !uses.is_property && !is_hidden })
        };
        self.all.iter().filter_map(claim).collect()
    }
}
