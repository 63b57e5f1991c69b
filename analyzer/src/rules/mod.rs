//! The rules. Each is one file with a [`Definition`], and one line of [`RULES`].

mod absences;
mod context;
mod draft;
mod shared;

mod absent_property;
mod bad_argument;
mod broken_invariant;
mod dead_emit;
mod dead_listener;
mod dom_xss;
mod double_submit;
mod endless_loop;
mod garbled_text;
mod hydration_mismatch;
mod io_race;
mod listener_leak;
mod misspelt_write;
mod not_callable;
mod null_access;
mod secret_leak;
mod server_error;
mod stale_reply;
mod stuck_ui;
mod uncaught_exception;
mod undeclared_variable;
mod undefined_conversion;
mod uninitialized_read;
mod unreachable_function;
mod unread_write;

use std::cell::OnceCell;
use std::collections::BTreeSet;

use foreclick_domain::Heap;
use foreclick_interpreter::observation::Observation;
use foreclick_model::{Alarm, FunctionId, Rule};

pub use self::absences::Absences;
use self::absences::{Absence, Claim, MOST_CLAIMS, Runs};
pub use self::context::Context;
use self::context::kind_of;
use self::draft::Suspect;
pub use self::draft::{Draft, Identity};
use self::shared::node_events::NodeEvents;
use self::shared::watch;
use crate::ledger::Ledger;
use crate::settings::LoopSettings;

/// The first rule that has something to say of an observation is the one that counts.
const RULES: &[Definition] = &[
    null_access::RULE,
    not_callable::RULE,
    undeclared_variable::RULE,
    uncaught_exception::RULE,
    absent_property::RULE,
    undefined_conversion::RULE,
    misspelt_write::RULE,
    bad_argument::RULE,
    dom_xss::RULE,
    secret_leak::RULE,
    dead_listener::RULE,
    dead_emit::RULE,
    io_race::RULE,
    uninitialized_read::RULE,
    unreachable_function::RULE,
    unread_write::RULE,
    garbled_text::RULE,
    stale_reply::RULE,
    double_submit::RULE,
    stuck_ui::RULE,
    listener_leak::RULE,
    server_error::RULE,
    endless_loop::RULE,
    hydration_mismatch::RULE,
    broken_invariant::RULE,
];

struct Definition {
    rule: Rule,
    explanation: Explanation,
    /// A rule with none is known only by its sign in the browser.
    checks: &'static [Check],
    traits: Traits,
}

/// When a rule looks, and at what.
enum Check {
    /// At each thing that the interpreter observes.
    Observation(fn(&Observation<'_>, &Context<'_>) -> Option<Draft>),
    /// At the page after an action. It may add to the drafts of that action, and withdraw its own.
    EndOfAction(fn(&ActionEnd<'_>, &mut Vec<Draft>)),
    /// At all runs in a page together, for what never happens. The function makes what it remembers between looks.
    AllRuns(fn() -> Box<dyn Absence>),
    /// At the ledger of a whole program.
    Ledger(fn(&Whole<'_>, &Context<'_>) -> Vec<Verdict>),
}

/// How the searches weigh a rule's alarms.
#[derive(Clone, Copy)]
pub struct Traits {
    /// The app may mean it, as its answer to a failed request or to a value that never occurs.
    pub is_deliberate: bool,
    /// The name is wrong in any state, whatever code has been skipped or has not been loaded.
    pub needs_no_state: bool,
    /// Its cause is one variable, and not every use of the same name.
    pub has_own_cause: bool,
    /// It is dropped where another rule reports the same place.
    pub gives_way: bool,
    /// It is worth a try in the browser only with inputs for which a run has met it.
    pub needs_a_run: bool,
}

impl Traits {
    const NONE: Self = Self {
        is_deliberate: false,
        needs_no_state: false,
        has_own_cause: false,
        gives_way: false,
        needs_a_run: false,
    };
}

/// A rule's documentation. Tests run both examples.
#[derive(Clone, Copy, Debug)]
pub struct Explanation {
    pub summary: &'static str,
    pub details: &'static str,
    /// A script that the rule reports.
    pub wrong: &'static str,
    /// The same script, mended.
    pub right: &'static str,
}

/// The heaps at the start and at the end of an action.
pub struct ActionEnd<'a> {
    pub before: &'a Heap,
    pub after: &'a Heap,
}

/// What the analysis of a whole program has seen.
pub struct Whole<'a> {
    pub ledger: &'a Ledger,
    pub settings: &'a LoopSettings,
    pub entered: &'a BTreeSet<FunctionId>,
    /// The alarms of the rules that observe.
    pub alarms: &'a [Alarm],
    /// Whether it has followed every order of events to its end.
    pub is_thorough: bool,
    /// What the rules about events share, once the first has asked for it.
    pub events: OnceCell<NodeEvents<'a>>,
}

/// What a rule concludes from the ledger.
pub struct Verdict {
    pub draft: Draft,
    pub help: Option<String>,
    pub is_sure: bool,
    /// Where it shows.
    pub node: foreclick_graphs::Node,
}

fn definition(rule: Rule) -> Option<&'static Definition> {
    RULES.iter().find(|definition| definition.rule == rule)
}

fn checks() -> impl Iterator<Item = &'static Check> {
    RULES.iter().flat_map(|definition| definition.checks)
}

pub fn explain(rule: Rule) -> Option<Explanation> {
    definition(rule).map(|definition| definition.explanation)
}

pub fn traits(rule: Rule) -> Traits {
    definition(rule).map_or(Traits::NONE, |definition| definition.traits)
}

pub fn draft(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    checks().find_map(
        |check| if let Check::Observation(check) = check { check(observation, context) } else { None },
    )
}

/// Lets the rules revise the drafts of an action, now that it is over.
pub fn end_action(end: &ActionEnd<'_>, drafts: &mut Vec<Draft>) {
    for check in checks() {
        if let Check::EndOfAction(check) = check {
            check(end, drafts);
        }
    }
}

/// Whether [`end_action`] may withdraw a draft of this rule.
pub fn awaits_the_end(rule: Rule) -> bool {
    definition(rule).is_some_and(|it| it.checks.iter().any(|check| matches!(check, Check::EndOfAction(_))))
}

pub fn of_whole_program(whole: &Whole<'_>, context: &Context<'_>) -> Vec<Verdict> {
    let mut verdicts = Vec::new();
    for check in checks() {
        if let Check::Ledger(check) = check {
            verdicts.extend(check(whole, context));
        }
    }
    verdicts
}
