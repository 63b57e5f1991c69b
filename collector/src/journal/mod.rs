//! Builds the recording from what the page and the network report. It does no I/O.

mod documents;
mod errors;
mod sightings;
mod sources;

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use foreclick_model::{Assumption, FunctionId, Notice, NoticeKind, Record, Recording, Reply, Role, Step};
use indexmap::IndexSet;
use url::{Position, Url};

use self::documents::Document;
use self::errors::Errors;
pub use self::errors::{ExceptionDetails, StackTrace, Thrown, read_stack};
pub use self::sightings::Sightings;
use self::sightings::Trial;
pub use self::sources::{Resource, ScriptKey, Sources, file_name};
use crate::bounds::Objection;
use crate::{Probe, Progress};

const MOST_ENTRANCES: usize = 50;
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
    /// Without its files, scripts and errors, and without the steps of the current documents.
    recording: Recording,
    pub sources: Sources,
    errors: Errors,
    /// The top document and its frames, by the protocol's ids of their realms.
    documents: BTreeMap<i64, Document>,
    /// Everything done since the browser was last clean.
    steps: Vec<Step>,
    /// Set during a login, of which the recording learns nothing but its scripts and which functions ran.
    pub is_off_record: bool,
    /// Pages that the app has opened in other windows.
    entrances: IndexSet<Url>,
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
    /// If they are wanted, the pause for each snapshot and the time of a bare walk of its objects.
    pub bare_walks: Option<Vec<(Duration, Duration)>>,
    snapshot_bytes: usize,
}

impl Journal {
    pub fn recording(&self) -> Recording {
        let mut recording = self.recording.clone();
        recording.files = self.sources.files().clone();
        recording.scripts = self.sources.scripts().to_vec();
        recording.errors = self.errors.all();
        recording.import_map = self.sources.import_map.clone();
        for page in self.documents.values().filter_map(|document| document.page) {
            recording.pages[page].steps = self.steps.clone();
        }
        recording
    }

    pub fn progress(&self) -> Progress {
        Progress {
            actions: self.recording.actions,
            snapshots: self.costs.len(),
            functions: self.sources.app_functions,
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

    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    pub fn route_to(&self, function: FunctionId) -> Option<&[Step]> {
        self.routes.get(&function).map(|steps| &**steps)
    }

    /// Stops recording. The current document is no longer listened to.
    pub fn begin_replay(&mut self, probe: Option<Probe>) {
        self.trial = Some(Trial::default());
        self.sources.probe = probe;
        self.end_documents();
    }

    pub fn end_replay(&mut self) {
        if self.trial.take().is_some() {
            self.sources.probe = None;
            self.end_documents();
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
        if !self.documents.is_empty() {
            self.earlier_runs.push(self.steps.clone());
        }
        // A start may follow one that showed the login to be lost.
        self.trial = self.trial.take().map(|_| Trial::default());
        self.opening = Some(opening.to_vec());
    }

    pub fn begin_step(&mut self, step: Step) {
        if self.is_off_record {
            return;
        }
        self.recording.actions += u64::from(!matches!(step, Step::Assume { .. }) && !self.is_replaying());
        self.steps.push(step);
    }

    /// Forgets the last step, which turned out to be impossible, unless a snapshot has counted it.
    pub fn retract_step(&mut self) {
        let count = self.steps.len();
        if self.current_snapshots().all(|snapshot| snapshot.steps_begun < count) && self.steps.pop().is_some()
        {
            self.recording.actions -= u64::from(self.trial.is_none());
        }
    }

    pub fn notice(&mut self, kind: NoticeKind, file: Option<String>, message: String) {
        if (self.is_replaying() || self.is_off_record) && kind != NoticeKind::UnparsedScript {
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
        !self.is_replaying()
            && !self.is_off_record
            && replies.len() < MOST_REPLIES
            && alike.count() < REPLIES_PER_REQUEST
    }

    pub fn add_reply(&mut self, reply: Reply) {
        if self.wants_reply(&reply.method, &reply.url) && !self.recording.replies.contains(&reply) {
            self.recording.replies.push(reply);
        }
    }

    pub fn add_exception(&mut self, details: &ExceptionDetails) {
        // The errors of other frames have no place in the recording's scripts.
        if !self.is_off_record
            && details.execution_context_id.is_none_or(|it| self.documents.contains_key(&it))
        {
            let errors = self.trial.as_mut().map_or(&mut self.errors, |trial| &mut trial.uncaught);
            errors.add(details, &self.sources, &self.steps);
        }
    }

    /// Something was thrown, whether or not it will be caught.
    pub fn add_throw(&mut self, thrown: &Thrown) {
        if let (true, Some(trial)) = (self.is_listening(), &mut self.trial) {
            trial.add_throw(thrown, &self.sources, &self.steps);
        }
    }

    /// The code at the top of `stack` has logged `values` as an error or a warning.
    pub fn add_log(&mut self, values: &[Thrown], stack: &StackTrace) {
        let is_listening = self.is_listening();
        let Self { sources, steps, trial, errors, .. } = self;
        let caller = stack.call_frames.first().and_then(|frame| frame.locate(sources));
        // An error that the app logs itself is one that it has handled.
        if !is_listening || caller.is_none_or(|caller| sources.role_at(caller) == Role::App) {
            return;
        }
        for error in values.iter().filter_map(|value| value.as_error(sources, steps)) {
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

    fn is_listening(&self) -> bool {
        !self.documents.is_empty() && !self.is_off_record
    }

    pub fn add_entrance(&mut self, url: Url) {
        if !self.is_off_record && self.entrances.len() < MOST_ENTRANCES {
            self.entrances.insert(url);
        }
    }

    pub fn entrances(&self) -> impl Iterator<Item = &Url> {
        self.entrances.iter()
    }

    /// A request was not sent. What the app makes of that must not pass for what it does when all goes well, so the
    /// action that is under way gets the assumption that the request fails.
    pub fn add_refusal(&mut self, url: &Url, objection: Objection, is_for_a_script: bool) {
        let reason = match objection {
            Objection::Writes => {
                Some("requests that write were not sent, so what follows a write was not explored")
            }
            Objection::LogsOut => Some("requests that log out were not sent; --allow-logout sends them"),
            Objection::Filtered => None,
        };
        reason.into_iter().for_each(|reason| self.incomplete(reason));
        if !is_for_a_script || !self.is_listening() {
            return;
        }
        let is_own = Url::parse(&self.recording.target).is_ok_and(|target| target.origin() == url.origin());
        let address = if is_own {
            &url[Position::BeforePath..Position::AfterQuery]
        } else {
            &url[..Position::AfterQuery]
        };
        let assumed =
            Step::Assume { that: Assumption::RequestFails { url: address.to_owned(), status: None } };
        let is_lasting = |step: &Step| {
            !matches!(step, Step::Assume { .. } | Step::Wait { .. } | Step::Event { .. } | Step::Reply { .. })
        };
        let action = self.steps.iter().rposition(is_lasting);
        let added = match action {
            Some(at)
                if self.steps[..at]
                    .iter()
                    .rev()
                    .take_while(|it| !is_lasting(it))
                    .any(|it| *it == assumed) =>
            {
                return;
            }
            Some(_) => vec![assumed],
            // It was sent as the page loaded.
            None => {
                let target =
                    Url::parse(&self.recording.target).map(|it| it[Position::BeforePath..].to_owned());
                vec![assumed, Step::Navigate { url: target.unwrap_or_default() }]
            }
        };
        self.insert_steps(action.unwrap_or(0), added);
    }
}
