//! Builds the recording from what the page and the network report. It does no I/O.
//!
//! Each tab has a [`Log`] of its own, with its steps and its documents. All of them write into one [`Archive`].

mod caught;
mod documents;
mod drift;
mod errors;
mod exchanges;
mod holdings;
mod replies;
mod sightings;
mod signs;
mod sources;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use foreclick_model::{
    Assumption, Course, FunctionId, Notice, NoticeKind, Record, Recording, Reply, Role, Script, ScriptId,
    ScriptKind, Spec, Step,
};
use indexmap::{IndexMap, IndexSet};
use url::{Position, Url};

use self::caught::Logs;
use self::documents::Document;
use self::drift::Drift;
use self::errors::Errors;
pub use self::errors::{ExceptionDetails, StackTrace, Thrown, read_stack};
use self::exchanges::Exchanges;
pub use self::exchanges::{Answer, Exchange};
use self::holdings::Holding;
pub use self::replies::LONGEST_REPLY;
pub use self::sightings::Sightings;
use self::sightings::Trial;
pub use self::signs::TextChange;
pub use self::sources::{Resource, Rewritten, ScriptKey, Served, Sources, file_name};
use crate::bounds::Objection;
use crate::wire::Branch;
use crate::{Probe, Progress};

const MOST_ENTRANCES: usize = 50;
const MOST_NOTICES: usize = 100;

/// What one snapshot cost the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SnapshotCost {
    /// How many objects, scopes and nodes it walked.
    pub objects: u32,
    pub pause: Duration,
}

/// The way of one tab to its journal.
#[derive(Clone)]
pub struct SharedJournal {
    archive: Arc<Mutex<Archive>>,
    log: Arc<Mutex<Log>>,
}

impl SharedJournal {
    pub fn new(target: &Url) -> Self {
        let recording = Recording { target: target.to_string(), ..Recording::default() };
        Self {
            archive: Arc::new(Mutex::new(Archive { recording, ..Archive::default() })),
            log: Arc::default(),
        }
    }

    /// The journal of a further tab, which adds to the same recording.
    pub fn for_another_tab(&self) -> Self {
        let mut journal = self.lock();
        journal.all.further_tabs += 1;
        let log = Log { number: journal.all.further_tabs, ..Log::default() };
        Self { archive: Arc::clone(&self.archive), log: Arc::new(Mutex::new(log)) }
    }

    pub fn lock(&self) -> Journal<'_> {
        let all = self.archive.lock().unwrap_or_else(PoisonError::into_inner);
        Journal { all, tab: self.log.lock().unwrap_or_else(PoisonError::into_inner) }
    }
}

pub struct Journal<'a> {
    pub all: MutexGuard<'a, Archive>,
    pub tab: MutexGuard<'a, Log>,
}

/// What all tabs have seen.
#[derive(Default)]
pub struct Archive {
    /// Without its files, scripts and errors.
    pub recording: Recording,
    pub sources: Sources,
    errors: Errors,
    /// The fewest steps after which each has run, unless it has run only where no steps lead.
    pub branches: HashMap<Branch, Option<Arc<[Step]>>>,
    /// Pages that the app has opened in other windows.
    entrances: IndexSet<Url>,
    /// One copy of each record, since documents that start alike send the same ones.
    records: HashSet<Arc<Record>>,
    /// The fewest steps after which each function has run.
    pub routes: BTreeMap<FunctionId, Arc<[Step]>>,
    samples: BTreeSet<(u32, u32)>,
    costs: Vec<SnapshotCost>,
    /// If they are wanted, the pause for each snapshot and the time of a bare walk of its objects.
    pub bare_walks: Option<Vec<(Duration, Duration)>>,
    /// One for each page of the recording.
    holdings: Vec<Holding>,
    /// Whether a document has had too many objects for a snapshot to hold them all.
    pub has_large_heap: bool,
    /// How long a clean start takes once the server is warm: the less of the last two.
    pub usual_load: Duration,
    last_load: Option<Duration>,
    drift: Drift,
    /// By address, the scripts that the app's code has asked for, each with the steps that made it do so.
    pub demanded: IndexMap<String, Vec<Step>>,
    /// The addresses, without their queries, whose replies have been cut off.
    cut_off: HashSet<String>,
    further_tabs: usize,
    /// The parts of the server that have answered a request well.
    live_services: HashSet<String>,
    /// The first thing that went wrong in the spec itself, with its file and line.
    pub spec_fault: Option<String>,
    /// For each invariant that has a condition, whether that has come true.
    pub conditions: BTreeMap<String, bool>,
}

/// What one tab is doing.
#[derive(Default)]
pub struct Log {
    number: usize,
    /// The top document and its frames, by the protocol's ids of their realms.
    documents: BTreeMap<i64, Document>,
    /// Everything done since the browser was last clean.
    steps: Vec<Step>,
    /// Set during a login, of which the recording learns nothing but its scripts and which functions ran.
    pub is_off_record: bool,
    /// If the next document starts from a clean browser, the steps that open it.
    opening: Option<Vec<Step>>,
    /// The steps from each clean start before the last.
    pub earlier_runs: Vec<Vec<Step>>,
    /// Whether the snapshots that arrive now were asked for.
    pub is_insisting: bool,
    /// Set during a replay, of which the recording learns nothing but new scripts.
    trial: Option<Trial>,
    pub probe: Option<Probe>,
    pub scrutiny: Option<crate::Scrutiny>,
    logs: Logs,
    pub exchanges: Exchanges,
    /// What a framework has said in this step of markup that differs from the server's.
    pub mismatch: Option<String>,
    /// Set once a development server has withdrawn a script of the current document, as Vite does when it bundles the
    /// packages anew. What the page throws then is not its fault.
    pub is_outdated: bool,
    /// How many functions and branches this tab was the first to run.
    pub first_runs: usize,
    /// How many errors it was the first to see.
    pub first_errors: usize,
    /// The method and the address of each request that its scripts have sent since the explorer last looked.
    pub requests: Vec<(String, Url)>,
    /// In a large page, the functions of the app that have run since the explorer last looked.
    pub functions: BTreeSet<FunctionId>,
}

impl Journal<'_> {
    pub fn recording(&self) -> Recording {
        let Archive { recording, sources, errors, .. } = &*self.all;
        let mut recording = recording.clone();
        recording.files = sources.files().clone();
        recording.scripts = sources.scripts().to_vec();
        recording.errors = errors.all();
        recording.import_map = sources.import_map.clone();
        for page in self.tab.documents.values().filter_map(|document| document.page) {
            recording.pages[page].steps = self.tab.steps.clone();
        }
        recording
    }

    /// Call it before any script is served.
    pub fn add_spec(&mut self, spec: &Arc<Spec>) {
        let (file, text, kind) = (spec.files[0].clone(), Arc::clone(&spec.text), ScriptKind::Module);
        let key = ScriptKey { path: file.clone(), kind, text: Arc::clone(&text), occurrence: 0 };
        let id = ScriptId(self.all.sources.claim_tag(key.digest()));
        let (url, file) = (format!("spec:{file}"), self.all.sources.add_file(&file, &text));
        let script = Script {
            id,
            url,
            file,
            offset: 0,
            kind,
            role: Role::Library,
            text,
            functions: Vec::new(),
            map: None,
        };
        self.all.sources.add_script(key, script, None);
        self.all.recording.spec = Some(Arc::clone(spec));
    }

    /// Without the spec.
    pub fn scripts_of_the_page(&self) -> &[Script] {
        &self.all.sources.scripts()[usize::from(self.all.recording.spec.is_some())..]
    }

    pub fn served(&self) -> Served<'_> {
        Served { sources: &self.all.sources, probe: self.tab.probe.as_ref() }
    }

    pub fn progress(&self) -> Progress {
        Progress {
            actions: self.all.recording.actions,
            snapshots: self.all.costs.len(),
            functions: self.all.sources.app_functions,
            functions_run: self.all.recording.functions_run.len(),
        }
    }

    pub fn costs(&self) -> &[SnapshotCost] {
        &self.all.costs
    }

    pub fn note_load(&mut self, time: Duration) {
        self.all.usual_load = self.all.last_load.replace(time).unwrap_or(time).min(time);
    }

    pub fn error_count(&self) -> usize {
        self.all.errors.count() + self.all.errors.count_revocable()
    }

    pub fn replies(&self) -> &[Reply] {
        &self.all.recording.replies
    }

    pub fn has_catalogue(&self) -> bool {
        !self.all.recording.builtins.is_empty()
    }

    /// What the sampler of a new document must know of earlier ones.
    pub fn samples(&self) -> Vec<(u32, u32)> {
        self.all.samples.iter().copied().collect()
    }

    pub fn steps(&self) -> &[Step] {
        &self.tab.steps
    }

    pub fn route_to(&self, function: FunctionId) -> Option<&[Step]> {
        self.all.routes.get(&function).map(|steps| &**steps)
    }

    /// Stops recording. The current document is no longer listened to.
    pub fn begin_replay(&mut self, probe: Option<Probe>) {
        self.tab.trial = Some(Trial::default());
        self.tab.probe = probe;
        self.end_documents();
    }

    pub fn end_replay(&mut self) {
        if self.tab.trial.take().is_some() {
            (self.tab.probe, self.tab.scrutiny) = (None, None);
            self.end_documents();
        }
    }

    pub fn is_replaying(&self) -> bool {
        self.tab.trial.is_some()
    }

    pub fn sightings(&self) -> Sightings {
        self.tab.trial.as_ref().map(Trial::sightings).unwrap_or_default()
    }

    pub fn course(&self) -> Course {
        self.tab.trial.as_ref().map(Trial::course).unwrap_or_default()
    }

    /// One of the app's own scripts did not load.
    pub fn add_missing_script(&mut self, file: &str) {
        self.tab.trial.iter_mut().for_each(|trial| trial.course.missing_scripts.push(file.to_owned()));
    }

    pub fn expect_clean_start(&mut self, opening: &[Step]) {
        self.all.recording.actions += u64::from(!opening.is_empty() && !self.is_replaying());
        let log = &mut *self.tab;
        if !log.documents.is_empty() {
            log.earlier_runs.push(log.steps.clone());
        }
        // A start may follow one that showed the login to be lost.
        log.trial = log.trial.take().map(|_| Trial::default());
        log.opening = Some(opening.to_vec());
    }

    pub fn begin_step(&mut self, step: Step) {
        if self.tab.is_off_record {
            return;
        }
        self.all.recording.actions += u64::from(!matches!(step, Step::Assume { .. }) && !self.is_replaying());
        self.tab.steps.push(step);
    }

    /// Forgets the last step, which turned out to be impossible, unless a snapshot has counted it.
    pub fn retract_step(&mut self) {
        let count = self.tab.steps.len();
        if self.current_snapshots().all(|snapshot| snapshot.steps_begun < count)
            && self.tab.steps.pop().is_some()
        {
            self.all.recording.actions -= u64::from(!self.is_replaying());
        }
    }

    pub fn notice(&mut self, kind: NoticeKind, file: Option<String>, message: String) {
        if (self.is_replaying() || self.tab.is_off_record) && kind != NoticeKind::UnparsedScript {
            return;
        }
        self.all.add_notice(Notice { kind, file, message });
    }

    pub fn incomplete(&mut self, message: impl Into<String>) {
        self.notice(NoticeKind::Incomplete, None, message.into());
    }

    pub fn add_exception(&mut self, details: &ExceptionDetails) {
        if self.add_complaint(details.description(), &read_stack(details.description(), self.served())) {
            return;
        }
        let (Archive { sources, errors, .. }, log) = (&mut *self.all, &mut *self.tab);
        // The errors of other frames have no place in the recording's scripts.
        if !log.is_off_record
            && !log.is_outdated
            && details.execution_context_id.is_none_or(|it| log.documents.contains_key(&it))
        {
            let (known, served) = (errors.count(), Served { sources, probe: log.probe.as_ref() });
            match &mut log.trial {
                Some(trial) => trial.uncaught.add(log.number, details, served, &log.steps),
                None => errors.add(log.number, details, served, &log.steps),
            }
            log.first_errors += errors.count() - known;
        }
    }

    /// Something was thrown, whether or not it will be caught.
    pub fn add_throw(&mut self, thrown: &Thrown) {
        let is_listening = self.is_listening();
        let Log { trial, probe, steps, .. } = &mut *self.tab;
        if let (true, Some(trial)) = (is_listening, trial) {
            trial.add_throw(thrown, Served { sources: &self.all.sources, probe: probe.as_ref() }, steps);
        }
    }

    /// A promise has got a handler after all.
    pub fn revoke_exception(&mut self, id: i64) {
        let number = self.tab.number;
        self.tab.trial.as_mut().map_or(&mut self.all.errors, |trial| &mut trial.uncaught).revoke(number, id);
    }

    fn is_listening(&self) -> bool {
        !self.tab.documents.is_empty() && !self.tab.is_off_record
    }

    pub fn add_entrance(&mut self, url: Url) {
        if !self.tab.is_off_record && self.all.entrances.len() < MOST_ENTRANCES {
            self.all.entrances.insert(url);
        }
    }

    pub fn entrances(&self) -> impl Iterator<Item = &Url> {
        self.all.entrances.iter()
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
        let is_own =
            Url::parse(&self.all.recording.target).is_ok_and(|target| target.origin() == url.origin());
        let address = if is_own {
            &url[Position::BeforePath..Position::AfterQuery]
        } else {
            &url[..Position::AfterQuery]
        };
        let assumed =
            Step::Assume { that: Assumption::RequestFails { url: address.to_owned(), status: None } };
        let action = self.tab.steps.iter().rposition(Step::is_by_the_user);
        let added = match action {
            Some(at)
                if self.tab.steps[..at]
                    .iter()
                    .rev()
                    .take_while(|it| !it.is_by_the_user())
                    .any(|it| *it == assumed) =>
            {
                return;
            }
            Some(_) => vec![assumed],
            // It was sent as the page loaded.
            None => {
                let target =
                    Url::parse(&self.all.recording.target).map(|it| it[Position::BeforePath..].to_owned());
                vec![assumed, Step::Navigate { url: target.unwrap_or_default() }]
            }
        };
        self.insert_steps(action.unwrap_or(0), added);
    }
}

impl Archive {
    fn add_notice(&mut self, notice: Notice) {
        let notices = &mut self.recording.notices;
        if notices.len() < MOST_NOTICES && !notices.contains(&notice) {
            notices.push(notice);
        }
    }
}
