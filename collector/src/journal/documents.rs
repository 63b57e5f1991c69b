//! Takes in what the runtimes of the top document and its frames send.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use foreclick_model::{BuiltinId, FunctionId, FunctionIndex, ObjectId, Page, Patch, Role, Snapshot, Step};

use super::Journal;
use crate::wire::{self, Gap, Known, MadeCode, Message};

/// How many bytes of snapshots, as the page sends them, a recording takes in.
const SNAPSHOT_BYTES: usize = 192 << 20;

#[derive(Default)]
pub struct Document {
    /// Its place among the recording's pages, once it has a snapshot.
    pub page: Option<usize>,
    objects: HashSet<ObjectId>,
    patches: BTreeMap<BuiltinId, Arc<Patch>>,
    /// Set once a snapshot is lost, because all later ones build on it.
    is_broken: bool,
}

impl Journal {
    /// Takes in a message from the runtime in the realm `context`. Returns the code if it is one that asks for that.
    pub fn receive(&mut self, context: i64, text: &str) -> Option<MadeCode> {
        let unknown = Document { is_broken: true, ..Document::default() };
        let document = self.documents.get(&context).unwrap_or(&unknown);
        let known = Known {
            scripts: self.sources.scripts(),
            builtins: self.recording.builtins.len(),
            objects: &document.objects,
            previous: document.page.and_then(|page| self.recording.pages[page].snapshots.last()),
        };
        let is_broken = document.is_broken;
        match wire::decode(text, &known) {
            Ok(Message::Code(code)) => return Some(code),
            Ok(Message::Builtins(builtins)) if !self.has_catalogue() => self.recording.builtins = builtins,
            Ok(Message::Builtins(_)) => {}
            Ok(Message::Document { builtins, is_frame }) => self.begin_document(context, builtins, is_frame),
            _ if self.documents.is_empty() => {}
            Ok(Message::Covered(functions)) if !self.is_replaying() => self.cover(functions),
            _ if is_broken => {}
            Ok(Message::Watched(stack)) => {
                if let (true, Some(trial)) = (self.is_listening(), &mut self.trial) {
                    trial.add_value(&stack, &self.sources);
                }
            }
            Ok(Message::Covered(_)) => {}
            Ok(Message::Snapshot { snapshot, samples, cost }) => {
                self.samples.extend(samples);
                self.snapshot_bytes += text.len();
                if self.snapshot_bytes > SNAPSHOT_BYTES {
                    self.break_off(context, format!("the snapshots passed {} MB", SNAPSHOT_BYTES >> 20));
                } else {
                    self.costs.push(cost);
                    self.add_snapshot(context, *snapshot);
                }
            }
            Ok(Message::BareWalk(walk)) => {
                let timing = self.costs.last().map(|cost| (cost.pause, walk));
                self.bare_walks.iter_mut().for_each(|walks| walks.extend(timing));
            }
            Ok(Message::Gap(gap)) => self.incomplete(match gap {
                Gap::HeapTooLarge => "the page has more objects or text than a snapshot holds, so the farthest were left out",
                Gap::SnapshotFailed => "a state of the page could not be read",
                Gap::SandboxedFrame => "a sandboxed frame is out of reach, and its code was not analysed",
                Gap::ForeignCode => {
                    "some code was not instrumented, such as a listener that a direct `eval` made, and was not analysed"
                }
            }),
            Err(error) => self.break_off(context, format!("the page sent a damaged snapshot ({error})")),
        }
        None
    }

    fn cover(&mut self, functions: Vec<FunctionId>) {
        let steps: Arc<[Step]> = self.steps().into();
        for function in functions.into_iter().filter(|function| function.index != FunctionIndex::TOP_LEVEL) {
            let script = &self.sources.scripts()[function.script.0 as usize];
            if script
                .functions
                .iter()
                .any(|site| site.index == function.index && script.role_of(site.range()) != Role::App)
            {
                continue;
            }
            self.recording.functions_run.insert(function);
            // A document that is being left for a clean start may still run code that no step leads to.
            let is_shorter = self.routes.get(&function).is_none_or(|known| steps.len() < known.len());
            if is_shorter && self.opening.is_none() && !self.is_off_record {
                self.routes.insert(function, Arc::clone(&steps));
            }
        }
    }

    fn break_off(&mut self, context: i64, reason: String) {
        self.documents.entry(context).or_default().is_broken = true;
        self.incomplete(format!("{reason}, so later states of that page were not recorded"));
    }

    fn begin_document(&mut self, context: i64, builtins: usize, is_frame: bool) {
        if !is_frame {
            self.end_documents();
            if let Some(opening) = self.opening.take() {
                self.steps = opening;
            }
            self.errors.end_document();
            self.trial.iter_mut().for_each(|trial| trial.uncaught.end_document());
        } else if self.documents.is_empty() {
            return;
        }
        self.documents.insert(context, Document::default());
        if !self.is_replaying() && builtins != self.recording.builtins.len() {
            self.break_off(context, "a page has other built-in objects than the first".to_owned());
        }
    }

    /// The current documents are no longer listened to.
    pub(super) fn end_documents(&mut self) {
        for page in std::mem::take(&mut self.documents).into_values().filter_map(|document| document.page) {
            self.recording.pages[page].steps = self.steps.clone();
        }
    }

    /// The last of each current document.
    pub(super) fn current_snapshots(&self) -> impl Iterator<Item = &Snapshot> {
        self.documents.values().filter_map(|document| self.recording.pages[document.page?].snapshots.last())
    }

    /// Puts steps before the one at `index`, as if they had been there all along.
    pub(super) fn insert_steps(&mut self, index: usize, steps: Vec<Step>) {
        for page in self.documents.values().filter_map(|document| document.page) {
            let snapshots = self.recording.pages[page].snapshots.iter_mut();
            for snapshot in
                snapshots.filter(|snapshot| snapshot.steps_begun > index || index == 0 && steps.len() > 1)
            {
                snapshot.steps_begun += steps.len();
            }
        }
        self.steps.splice(index..index, steps);
    }

    fn add_snapshot(&mut self, context: i64, mut snapshot: Snapshot) {
        let document = self.documents.entry(context).or_default();
        snapshot.steps_begun = self.steps.len();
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
        let pages = &mut self.recording.pages;
        let page = *document.page.get_or_insert_with(|| {
            pages.push(Page::default());
            pages.len() - 1
        });
        pages[page].snapshots.push(snapshot);
    }
}
