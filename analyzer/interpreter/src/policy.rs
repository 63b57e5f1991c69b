//! What the user has asked the analysis to look for, and which calls of the app that concerns.

use std::sync::atomic::{AtomicU16, Ordering};

use foreclick_ir::{Code, Instruction, Op, Range};
use foreclick_model::ScriptId;
use rustc_hash::FxHashMap;

use crate::observation::Sink;

const SANITIZERS: [&str; 1] = ["DOMPurify.sanitize"];
const MARKUP_SINKS: [&str; 4] = ["innerHTML", "outerHTML", "insertAdjacentHTML", "html"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declared {
    /// Its result is untrusted text.
    Source,
    SecretSource,
    /// It treats its arguments as markup or code.
    Sink,
    SecretSink,
    /// Its result is safe for any sink.
    Sanitizer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Special {
    Declared(Declared),
    Watched,
    Bus(BusRole),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BusRole {
    Register,
    Emit,
    /// It delivers what has been emitted.
    Invoke,
}

impl BusRole {
    pub fn name(self) -> &'static str {
        match self {
            Self::Register => "register",
            Self::Emit => "emit",
            Self::Invoke => "invoke",
        }
    }
}

#[derive(Default)]
pub struct Policy {
    /// Whether untrusted and secret text is followed to its sinks.
    pub follows_flows: bool,
    /// By how many call sites the calls of a function are told apart. Without a limit, no two are merged.
    pub context_depth: Option<usize>,
    /// Functions by the name that calls give them, or by its end after a dot.
    pub declared: Vec<(String, Declared)>,
    /// The calls of an app's own bus, named in the same way.
    pub bus: Vec<(String, BusRole)>,
    /// Picks, by the text of their callee, the calls of which the monitor is told.
    pub is_watched: Option<fn(&str) -> bool>,
    /// By the script and the range of the whole call.
    calls: FxHashMap<(ScriptId, u32, u32), Special>,
    /// A bit for each kind of sink that some run has reached, with any value.
    met_sinks: AtomicU16,
}

impl Policy {
    /// `codes` are the script's functions that are the app's.
    pub(crate) fn add_script<'a>(
        &mut self,
        id: ScriptId,
        codes: impl Iterator<Item = &'a Code> + Clone,
        text: &str,
    ) {
        // A sink that runs only after a reload is met too late for the marker that must be stored before.
        let names_a_sink = |it: &Instruction| {
            let Range { start, end } = it.site.focus;
            MARKUP_SINKS.contains(&text.get(start as usize..end as usize).unwrap_or_default())
        };
        if self.follows_flows && codes.clone().flat_map(|code| &code.instructions).any(names_a_sink) {
            self.meet(Sink::Markup);
        }
        for call in codes.flat_map(|code| &code.instructions).filter(|it| matches!(it.op, Op::Call { .. })) {
            let (Range { start, end }, whole) = (call.site.subject, call.site.whole);
            if let Some(special) = self.classify(text.get(start as usize..end as usize).unwrap_or_default()) {
                self.calls.insert((id, whole.start, whole.end), special);
            }
        }
    }

    fn classify(&self, callee: &str) -> Option<Special> {
        let is_named =
            |name: &str| callee.strip_suffix(name).is_some_and(|it| it.is_empty() || it.ends_with('.'));
        if let Some((_, role)) = self.bus.iter().find(|(name, _)| is_named(name)) {
            return Some(Special::Bus(*role));
        }
        let own = self.declared.iter().map(|(name, role)| (name.as_str(), *role));
        let mut all = own.chain(SANITIZERS.map(|name| (name, Declared::Sanitizer)));
        if let Some((_, role)) = all.find(|(name, _)| self.follows_flows && is_named(name)) {
            return Some(Special::Declared(role));
        }
        self.is_watched?(callee).then_some(Special::Watched)
    }

    pub fn special_call(&self, script: ScriptId, whole: Range) -> Option<Special> {
        self.calls.get(&(script, whole.start, whole.end)).copied()
    }

    pub fn meet(&self, sink: Sink) {
        self.met_sinks.fetch_or(1 << sink as u8, Ordering::Relaxed);
    }

    pub fn has_met(&self, sink: Sink) -> bool {
        self.met_sinks.load(Ordering::Relaxed) & 1 << sink as u8 != 0
    }

    /// Whether text from another site could do harm.
    pub fn is_open_to_outside(&self) -> bool {
        Sink::ALL.into_iter().any(|sink| !sink.takes_secrets() && self.has_met(sink))
    }
}
