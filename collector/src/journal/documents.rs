//! Takes in what the runtimes of the top document and its frames send.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use foreclick_model::{BuiltinId, FunctionId, FunctionIndex, ObjectId, Page, Patch, Role, Snapshot, Step};

use super::{Journal, Log, Served};
use crate::wire::{self, Branch, Gap, Known, MadeCode, Message};

/// How many bytes of snapshots, as the page sends them, a recording holds at most.
const SNAPSHOT_BYTES: usize = 192 << 20;
/// More than any app has. A page could otherwise name counters without end.
const MOST_BRANCHES: usize = 4 << 20;

#[derive(Default)]
pub struct Document {
    /// Its place among the recording's pages, once it has a snapshot.
    pub page: Option<usize>,
    objects: HashSet<ObjectId>,
    patches: BTreeMap<BuiltinId, Arc<Patch>>,
    /// Set once a snapshot is lost, because all later ones build on it.
    is_broken: bool,
}

impl Journal<'_> {
    /// Takes in a message from the runtime in the realm `context`. Returns the code if it is one that asks for that.
    pub fn receive(&mut self, context: i64, text: &str) -> Option<MadeCode> {
        let unknown = Document { is_broken: true, ..Document::default() };
        let document = self.tab.documents.get(&context).unwrap_or(&unknown);
        let known = Known {
            scripts: self.all.sources.scripts(),
            tags: &self.all.sources.tags,
            builtins: self.all.recording.builtins.len(),
            objects: &document.objects,
            previous: document.page.and_then(|page| self.all.recording.pages[page].snapshots.last()),
        };
        let is_broken = document.is_broken;
        match wire::decode(text, &known) {
            Ok(Message::Code(code)) => return Some(code),
            Ok(Message::Builtins(builtins)) if !self.has_catalogue() => {
                self.all.recording.builtins = builtins
            }
            Ok(Message::Builtins(_)) => {}
            Ok(Message::Document { builtins, is_frame }) => self.begin_document(context, builtins, is_frame),
            _ if self.tab.documents.is_empty() => {}
            Ok(Message::Covered(functions, branches, run)) => match &mut self.tab.trial {
                Some(trial) => trial.course.functions.extend(functions),
                None => {
                    self.tab.functions.extend(run);
                    self.cover(functions, branches)
                }
            },
            Ok(Message::Caught(stack)) => self.add_caught(&stack),
            Ok(Message::Handled(stack)) => self.add_handled(stack),
            Ok(Message::Notification(notification)) => self.add_notification(notification),
            _ if is_broken => {}
            Ok(Message::Watched(stack)) => {
                let is_listening = self.is_listening();
                let Log { trial, probe, .. } = &mut *self.tab;
                if let (true, Some(trial)) = (is_listening, trial) {
                    trial.add_value(&stack, Served { sources: &self.all.sources, probe: probe.as_ref() });
                }
            }
            Ok(Message::Snapshot { snapshot, samples, cost }) => {
                self.all.samples.extend(samples);
                if self.all.held_bytes() + text.len() > SNAPSHOT_BYTES {
                    self.break_off(context, format!("the snapshots passed {} MB", SNAPSHOT_BYTES >> 20));
                } else {
                    tracing::trace!(?cost, bytes = text.len(), "snapshot");
                    self.all.costs.push(cost);
                    self.add_snapshot(context, *snapshot, text.len());
                }
            }
            Ok(Message::BareWalk(walk)) => {
                let timing = self.all.costs.last().map(|cost| (cost.pause, walk));
                self.all.bare_walks.iter_mut().for_each(|walks| walks.extend(timing));
            }
            Ok(Message::Gap(gap)) => self.add_gap(gap),
            Err(error) => self.break_off(context, format!("the page sent a damaged snapshot ({error})")),
        }
        None
    }

    fn add_gap(&mut self, gap: Gap) {
        self.all.has_large_heap |= matches!(gap, Gap::LargeHeap);
        self.incomplete(match gap {
            Gap::LargeHeap => "the page has a large heap, so each callback was analysed with the objects near it only",
                Gap::HeapTooLarge => "the page has more text than a snapshot holds, so the farthest objects were left out",
                Gap::SnapshotFailed => "a state of the page could not be read",
                Gap::SandboxedFrame => "a sandboxed frame is out of reach, and its code was not analysed",
                Gap::ForeignCode => {
                    "some code was not instrumented, such as a listener that a direct `eval` made, and was not analysed"
                }
            });
    }

    fn cover(&mut self, functions: Vec<FunctionId>, branches: Vec<Branch>) {
        let steps: Arc<[Step]> = self.steps().into();
        // A document that is being left for a clean start may still run code that no step leads to.
        let is_a_way = self.tab.opening.is_none() && !self.tab.is_off_record;
        for branch in branches.into_iter().take(MOST_BRANCHES.saturating_sub(self.all.branches.len())) {
            self.tab.first_runs += usize::from(!self.all.branches.contains_key(&branch));
            let known = self.all.branches.entry(branch).or_default();
            if is_a_way && known.as_ref().is_none_or(|known| steps.len() < known.len()) {
                *known = Some(Arc::clone(&steps));
            }
        }
        for function in functions.into_iter().filter(|function| function.index != FunctionIndex::TOP_LEVEL) {
            let script = &self.all.sources.scripts()[function.script.0 as usize];
            if script.role_of_function(function.index) != Role::App {
                continue;
            }
            self.tab.first_runs += usize::from(self.all.recording.functions_run.insert(function));
            let is_shorter = self.all.routes.get(&function).is_none_or(|known| steps.len() < known.len());
            if is_shorter && is_a_way {
                self.all.routes.insert(function, Arc::clone(&steps));
            }
        }
    }

    fn break_off(&mut self, context: i64, reason: String) {
        self.tab.documents.entry(context).or_default().is_broken = true;
        self.incomplete(format!("{reason}, so later states of that page were not recorded"));
    }

    fn begin_document(&mut self, context: i64, builtins: usize, is_frame: bool) {
        if !is_frame {
            self.end_documents();
            self.tab.is_outdated = false;
            if let Some(opening) = self.tab.opening.take() {
                self.tab.steps = opening;
                self.tab.exchanges = Default::default();
            }
            let (number, known) = (self.tab.number, self.all.errors.count());
            self.all.errors.end_document(number);
            self.tab.first_errors += self.all.errors.count() - known;
            self.tab.trial.iter_mut().for_each(|trial| trial.uncaught.end_document(number));
        } else if self.tab.documents.is_empty() {
            return;
        }
        self.tab.documents.insert(context, Document::default());
        if !self.is_replaying() && builtins != self.all.recording.builtins.len() {
            self.break_off(context, "a page has other built-in objects than the first".to_owned());
        }
    }

    /// The current documents are no longer listened to.
    pub(super) fn end_documents(&mut self) {
        for page in std::mem::take(&mut self.tab.documents).into_values().filter_map(|document| document.page)
        {
            self.all.recording.pages[page].steps = self.tab.steps.clone();
            self.all.holdings[page].is_closed = true;
        }
    }

    /// The last of each current document.
    pub(super) fn current_snapshots(&self) -> impl Iterator<Item = &Snapshot> {
        self.tab
            .documents
            .values()
            .filter_map(|document| self.all.recording.pages[document.page?].snapshots.last())
    }

    /// Puts steps before the one at `index`, as if they had been there all along.
    pub(super) fn insert_steps(&mut self, index: usize, steps: Vec<Step>) {
        for page in self.tab.documents.values().filter_map(|document| document.page) {
            let snapshots = self.all.recording.pages[page].snapshots.iter_mut();
            for snapshot in
                snapshots.filter(|snapshot| snapshot.steps_begun > index || index == 0 && steps.len() > 1)
            {
                snapshot.steps_begun += steps.len();
            }
        }
        self.tab.steps.splice(index..index, steps);
        for page in self.tab.documents.values().filter_map(|document| document.page) {
            self.all.recording.pages[page].steps.clone_from(&self.tab.steps);
        }
    }

    fn add_snapshot(&mut self, context: i64, mut snapshot: Snapshot, bytes: usize) {
        let log = &mut *self.tab;
        let document = log.documents.entry(context).or_default();
        snapshot.steps_begun = log.steps.len();
        snapshot.requested = log.is_insisting;
        for (id, record) in &mut snapshot.records {
            document.objects.insert(*id);
            match self.all.records.get(record) {
                Some(shared) => *record = Arc::clone(shared),
                None => _ = self.all.records.insert(Arc::clone(record)),
            }
        }
        document.patches.extend(snapshot.patches.drain(..).map(|patch| (patch.builtin, patch)));
        snapshot.patches = document.patches.values().cloned().collect();
        let pages = &mut self.all.recording.pages;
        let page = *document.page.get_or_insert_with(|| {
            pages.push(Page::default());
            pages.len() - 1
        });
        pages[page].snapshots.push(snapshot);
        // Another tab may hand out the recording while this page is still open.
        pages[page].steps.clone_from(&log.steps);
        let count = pages.len();
        self.all.holdings.resize_with(count, Default::default);
        self.all.holdings[page].bytes += bytes;
    }
}
