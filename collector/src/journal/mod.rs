//! Builds the recording from what the page and the network report. It does no I/O.

mod errors;
mod sightings;
mod sources;

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use foreclick_model::{
    BuiltinId, FunctionId, FunctionIndex, Notice, NoticeKind, ObjectId, Page, Patch, Record, Recording,
    Reply, Role, Snapshot, Step,
};
use url::Url;

use self::errors::Errors;
pub use self::errors::{ExceptionDetails, StackTrace, Thrown};
pub use self::sightings::Sightings;
use self::sightings::Trial;
pub use self::sources::{Resource, ScriptKey, Sources, file_name};
use crate::wire::{self, Gap, Known, Message};
use crate::{Probe, Progress};

/// How many bytes of snapshots, as the page sends them, a recording takes in.
const SNAPSHOT_BYTES: usize = 192 << 20;
const MOST_NOTICES: usize = 100;
const MOST_REPLIES: usize = 500;
/// How many different replies to one request are kept.
const REPLIES_PER_REQUEST: usize = 3;

/// What one snapshot cost the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SnapshotCost {
    /// How many objects, scopes and nodes it walked.
    pub objects: u32,
    pub pause: Duration,
}

#[derive(Clone)]
pub struct SharedJournal(Arc<Mutex<Journal>>);

impl SharedJournal {
    pub fn new(target: &Url) -> Self {
        let recording = Recording { target: target.to_string(), ..Recording::default() };
        Self(Arc::new(Mutex::new(Journal { recording, ..Journal::default() })))
    }

    pub fn lock(&self) -> MutexGuard<'_, Journal> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Default)]
pub struct Journal {
    /// Without its files, scripts and errors, and without the current document.
    recording: Recording,
    pub sources: Sources,
    errors: Errors,
    document: Document,
    /// If the next document starts from a clean browser, the steps that open it.
    opening: Option<Vec<Step>>,
    /// The steps from each clean start before the last.
    pub earlier_runs: Vec<Vec<Step>>,
    /// Whether the snapshots that arrive now were asked for.
    pub is_insisting: bool,
    /// One copy of each record, since documents that start alike send the same ones.
    records: HashSet<Arc<Record>>,
    /// The fewest steps after which each function has run.
    routes: BTreeMap<FunctionId, Arc<[Step]>>,
    /// Set during a replay, of which the recording learns nothing but new scripts.
    trial: Option<Trial>,
    samples: BTreeSet<(u32, u32)>,
    costs: Vec<SnapshotCost>,
    snapshot_bytes: usize,
}

#[derive(Default)]
struct Document {
    page: Page,
    /// The protocol's id of its realm.
    context: Option<i64>,
    objects: HashSet<ObjectId>,
    patches: BTreeMap<BuiltinId, Arc<Patch>>,
    /// Set once a snapshot is lost, because all later ones build on it.
    is_broken: bool,
}

impl Journal {
    pub fn recording(&self) -> Recording {
        let mut recording = self.recording.clone();
        recording.files = self.sources.files().clone();
        recording.scripts = self.sources.scripts().to_vec();
        recording.errors = self.errors.all();
        if !self.document.page.snapshots.is_empty() {
            recording.pages.push(self.document.page.clone());
        }
        recording
    }

    pub fn progress(&self) -> Progress {
        let app = self.sources.scripts().iter().filter(|script| script.role == Role::App);
        Progress {
            actions: self.recording.actions,
            snapshots: self.costs.len(),
            functions: app.map(|script| script.functions.len()).sum(),
            functions_run: self.recording.functions_run.len(),
        }
    }

    pub fn costs(&self) -> &[SnapshotCost] {
        &self.costs
    }

    pub fn error_count(&self) -> usize {
        self.errors.count()
    }

    pub fn has_catalogue(&self) -> bool {
        !self.recording.builtins.is_empty()
    }

    /// What the sampler of a new document must know of earlier ones.
    pub fn samples(&self) -> Vec<(u32, u32)> {
        self.samples.iter().copied().collect()
    }

    /// Everything done since the browser was last clean.
    pub fn steps(&self) -> &[Step] {
        &self.document.page.steps
    }

    pub fn route_to(&self, function: FunctionId) -> Option<&[Step]> {
        self.routes.get(&function).map(|steps| &**steps)
    }

    /// Stops recording. The current document is no longer listened to.
    pub fn begin_replay(&mut self, probe: Option<Probe>) {
        self.trial = Some(Trial::default());
        self.sources.probe = probe;
        self.document.context = None;
    }

    pub fn end_replay(&mut self) {
        if self.trial.take().is_some() {
            self.sources.probe = None;
            self.document.context = None;
        }
    }

    pub fn is_replaying(&self) -> bool {
        self.trial.is_some()
    }

    pub fn sightings(&self) -> Sightings {
        self.trial.as_ref().map(Trial::sightings).unwrap_or_default()
    }

    pub fn expect_clean_start(&mut self, opening: &[Step]) {
        self.recording.actions += u64::from(!opening.is_empty() && !self.is_replaying());
        self.earlier_runs.extend(self.document.context.map(|_| self.document.page.steps.clone()));
        self.opening = Some(opening.to_vec());
    }

    pub fn begin_step(&mut self, step: Step) {
        self.recording.actions += u64::from(!matches!(step, Step::Assume { .. }) && !self.is_replaying());
        self.document.page.steps.push(step);
    }

    /// Forgets the last step, which turned out to be impossible, unless a snapshot has counted it.
    pub fn retract_step(&mut self) {
        let Page { steps, snapshots } = &mut self.document.page;
        if snapshots.last().is_none_or(|snapshot| snapshot.steps_begun < steps.len()) && steps.pop().is_some()
        {
            self.recording.actions -= u64::from(self.trial.is_none());
        }
    }

    pub fn notice(&mut self, kind: NoticeKind, file: Option<String>, message: String) {
        if self.is_replaying() && kind != NoticeKind::UnparsedScript {
            return;
        }
        let notice = Notice { kind, file, message };
        let notices = &mut self.recording.notices;
        if notices.len() < MOST_NOTICES && !notices.contains(&notice) {
            notices.push(notice);
        }
    }

    pub fn incomplete(&mut self, message: impl Into<String>) {
        self.notice(NoticeKind::Incomplete, None, message.into());
    }

    pub fn wants_reply(&self, method: &str, url: &str) -> bool {
        let replies = &self.recording.replies;
        let alike = replies.iter().filter(|reply| reply.method == method && reply.url == url);
        !self.is_replaying() && replies.len() < MOST_REPLIES && alike.count() < REPLIES_PER_REQUEST
    }

    pub fn add_reply(&mut self, reply: Reply) {
        if self.wants_reply(&reply.method, &reply.url) && !self.recording.replies.contains(&reply) {
            self.recording.replies.push(reply);
        }
    }

    pub fn add_exception(&mut self, details: &ExceptionDetails) {
        // Frames are not instrumented, so their errors have no place in the recording's scripts.
        if details.execution_context_id.is_none_or(|context| Some(context) == self.document.context) {
            let errors = self.trial.as_mut().map_or(&mut self.errors, |trial| &mut trial.uncaught);
            errors.add(details, &self.sources, &self.document.page.steps);
        }
    }

    /// Something was thrown, whether or not it will be caught.
    pub fn add_throw(&mut self, thrown: &Thrown) {
        if let (Some(trial), Some(_)) = (&mut self.trial, self.document.context) {
            trial.add_throw(thrown, &self.sources, &self.document.page.steps);
        }
    }

    /// The code at the top of `stack` has logged `values` as an error or a warning.
    pub fn add_log(&mut self, values: &[Thrown], stack: &StackTrace) {
        let Self { sources, document, trial, errors, .. } = self;
        let caller = stack.call_frames.first().and_then(|frame| frame.locate(sources));
        // An error that the app logs itself is one that it has handled.
        if document.context.is_none() || caller.is_none_or(|caller| sources.role_at(caller) == Role::App) {
            return;
        }
        for error in values.iter().filter_map(|value| value.as_error(sources, &document.page.steps)) {
            match trial {
                Some(trial) => trial.add_logged(error),
                None => errors.add_logged(error, sources),
            }
        }
    }

    /// A promise has got a handler after all.
    pub fn revoke_exception(&mut self, id: i64) {
        self.trial.as_mut().map_or(&mut self.errors, |trial| &mut trial.uncaught).revoke(id);
    }

    /// Takes in a message from the runtime in the realm `context`.
    pub fn receive(&mut self, context: i64, text: &str) {
        let known = Known {
            scripts: self.sources.scripts(),
            builtins: self.recording.builtins.len(),
            objects: &self.document.objects,
            previous: self.document.page.snapshots.last(),
        };
        match wire::decode(text, &known) {
            Ok(Message::Builtins(builtins)) if !self.has_catalogue() => self.recording.builtins = builtins,
            Ok(Message::Builtins(_)) => {}
            Ok(Message::Document { builtins }) => self.begin_document(context, builtins),
            _ if self.document.context.is_none() => {}
            Ok(Message::Covered(functions)) if !self.is_replaying() => self.cover(functions),
            _ if self.document.is_broken || self.document.context != Some(context) => {}
            Ok(Message::Watched(stack)) => {
                if let Some(trial) = &mut self.trial {
                    trial.add_value(&stack, &self.sources);
                }
            }
            Ok(Message::Covered(_)) => {}
            Ok(Message::Snapshot { snapshot, samples, cost }) => {
                self.samples.extend(samples);
                self.snapshot_bytes += text.len();
                if self.snapshot_bytes > SNAPSHOT_BYTES {
                    return self.break_off(format!("the snapshots passed {} MB", SNAPSHOT_BYTES >> 20));
                }
                self.costs.push(cost);
                self.add_snapshot(*snapshot);
            }
            Ok(Message::Gap(Gap::HeapTooLarge)) => {
                self.incomplete(
                    "the page has more objects than a snapshot holds, so the farthest were left out",
                );
            }
            Ok(Message::Gap(Gap::SnapshotFailed)) => self.incomplete("a state of the page could not be read"),
            Err(error) => self.break_off(format!("the page sent a damaged snapshot ({error})")),
        }
    }

    fn cover(&mut self, functions: Vec<FunctionId>) {
        let steps: Arc<[Step]> = self.steps().into();
        for function in functions.into_iter().filter(|function| function.index != FunctionIndex::TOP_LEVEL) {
            self.recording.functions_run.insert(function);
            // A document that is being left for a clean start may still run code that no step leads to.
            let is_shorter = self.routes.get(&function).is_none_or(|known| steps.len() < known.len());
            if is_shorter && self.opening.is_none() {
                self.routes.insert(function, Arc::clone(&steps));
            }
        }
    }

    fn break_off(&mut self, reason: String) {
        self.document.is_broken = true;
        self.incomplete(format!("{reason}, so later states of that page were not recorded"));
    }

    fn begin_document(&mut self, context: i64, builtins: usize) {
        let previous = std::mem::take(&mut self.document).page;
        self.document.page.steps = self.opening.take().unwrap_or_else(|| previous.steps.clone());
        if !previous.snapshots.is_empty() {
            self.recording.pages.push(previous);
        }
        self.errors.end_document();
        self.document.context = Some(context);
        if let Some(trial) = &mut self.trial {
            trial.uncaught.end_document();
        } else if builtins != self.recording.builtins.len() {
            self.break_off("a page has other built-in objects than the first".to_owned());
        }
    }

    fn add_snapshot(&mut self, mut snapshot: Snapshot) {
        let document = &mut self.document;
        snapshot.steps_begun = document.page.steps.len();
        snapshot.requested = self.is_insisting;
        for (id, record) in &mut snapshot.records {
            document.objects.insert(*id);
            match self.records.get(record) {
                Some(shared) => *record = Arc::clone(shared),
                None => _ = self.records.insert(Arc::clone(record)),
            }
        }
        document.patches.extend(snapshot.patches.drain(..).map(|patch| (patch.builtin, patch)));
        snapshot.patches = document.patches.values().cloned().collect();
        document.page.snapshots.push(snapshot);
    }
}
