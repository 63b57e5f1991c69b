//! What replays have shown of a place, and the proof that a finding keeps of it.

use std::collections::BTreeMap;
use std::sync::Arc;

use foreclick_model::{
    Alarm, Course, Expected, Proof, Role, Rule, RuntimeError, Span, StackFrame, Symptom, Watch, Witness,
};

use crate::source::Sources;
use crate::{Place, anchor};

pub type Verdicts = BTreeMap<Place, Verdict>;

#[derive(Clone, Debug)]
pub enum Verdict {
    Shown(Box<Demonstration>),
    /// The browser has spoken against its alarms. The sentence says how.
    Refuted(String),
    /// The sentence says why nothing was learnt.
    Undecided(String),
}

/// Steps that have made a fault happen.
#[derive(Clone, Debug)]
pub struct Demonstration {
    pub witness: Witness,
    /// The alarm from whose witness they came.
    pub alarm: Option<Alarm>,
    pub sight: Sight,
    pub course: Course,
    pub screenshot: Option<Arc<[u8]>>,
}

#[derive(Clone, Debug)]
pub enum Sight {
    Error { error: RuntimeError, caught: bool },
    Value { watch: Watch, stack: Vec<Span> },
}

impl Sight {
    pub fn sign(&self) -> Option<foreclick_model::Sign<'_>> {
        if let Self::Error { error, .. } = self { error.sign() } else { None }
    }

    pub fn stack(&self) -> &[Span] {
        let (Self::Error { error: RuntimeError { stack, .. }, .. } | Self::Value { stack, .. }) = self;
        stack
    }
}

impl Demonstration {
    pub(crate) fn proof(&self, sources: &Sources) -> Option<Proof> {
        let (symptom, stack) = match &self.sight {
            Sight::Error { error, .. } if let Some(sign) = error.sign() => {
                let spec = sources.recording().spec.as_ref();
                let spec = spec.filter(|spec| {
                    sign.rule == Rule::BrokenInvariant && spec.place_of(sign.subject).is_some()
                });
                let (subject, message) = (sign.subject.to_owned(), error.message.clone());
                (
                    Symptom::Shows { subject, message, spec: spec.map(|spec| spec.code.to_string()) },
                    &error.stack,
                )
            }
            Sight::Error { error: RuntimeError { name, message, stack, .. }, caught } => {
                (Symptom::Throws { name: name.clone(), message: message.clone(), caught: *caught }, stack)
            }
            Sight::Value { watch, stack } => {
                let mut expression = anchor::of(watch.span, sources)?;
                if let Expected::Marked { .. } = watch.expects {
                    expression.lead = anchor::lead_of(&expression);
                }
                (Symptom::Value { expression, is: watch.expects.clone() }, stack)
            }
        };
        let stack = stack.iter().filter_map(|&span| frame(span, sources)).collect();
        Some(Proof { symptom, stack, screenshot: self.screenshot.clone() })
    }
}

pub(crate) fn frame(span: Span, sources: &Sources) -> Option<StackFrame> {
    let (script, _) = sources.resolve(span)?;
    Some(StackFrame {
        function: sources.function_around(span).and_then(|function| function.name.clone()),
        location: sources.location(span)?,
        is_library: script.role_at(span.start) == Role::Library,
    })
}
