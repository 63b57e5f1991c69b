//! What all analyses of one app share: its code, its realm and its names.

use std::sync::Arc;

use foreclick_domain::{Heap, Realm};
use foreclick_interpreter::program::{Program, Store};
use foreclick_interpreter::{Models, build_realm, on_large_stacks};
use foreclick_model::Recording;

use crate::replies::Replies;
use crate::rules::Context;
use crate::settings::Settings;
use crate::vocabulary::Vocabulary;

pub struct Analyzer {
    pub(crate) program: Program,
    pub(crate) realm: Realm,
    pub(crate) vocabulary: Vocabulary,
    pub(crate) replies: Replies,
    /// See [`Settings::follows_events`].
    pub(crate) follows_events: bool,
}

impl Analyzer {
    pub fn new(recording: &Recording) -> Self {
        Self::with_models(recording, Models::embedded())
    }

    pub fn with_models(recording: &Recording, models: &Models) -> Self {
        Self::with_settings(recording, models, Settings::default())
    }

    pub fn with_settings(recording: &Recording, models: &Models, settings: Settings) -> Self {
        Self::with_store(recording, models, settings, None)
    }

    /// The store keeps the lowered scripts, these and those that [`Self::catch_up`] takes in, for later scans.
    pub fn with_store(
        recording: &Recording,
        models: &Models,
        settings: Settings,
        store: Option<Arc<dyn Store>>,
    ) -> Self {
        on_large_stacks(|| {
            let mut program = Program::new(models, recording, settings.policy(), store);
            let realm = build_realm(models, &recording.builtins);
            let mut replies = Replies::new(settings.schemas.clone());
            replies.catch_up(&program, recording);
            Self {
                replies,
                vocabulary: Vocabulary::new(&mut program, &realm, recording),
                program,
                realm,
                follows_events: settings.follows_events,
            }
        })
    }

    /// The built-ins are those of the models alone, in `heap`, and the program has all of the recording's scripts.
    pub(crate) fn without_a_browser(mut program: Program, heap: Heap, recording: &Recording) -> Self {
        let realm = Realm { heap, builtins: Vec::new() };
        Self {
            vocabulary: Vocabulary::new(&mut program, &realm, recording),
            program,
            realm,
            replies: Replies::default(),
            follows_events: true,
        }
    }

    pub(crate) fn context(&self) -> Context<'_> {
        Context {
            program: &self.program,
            vocabulary: &self.vocabulary,
            replies: &self.replies,
            follows_events: self.follows_events,
            unit: None,
        }
    }

    /// The heap that the units' states are built on.
    pub fn realm(&self) -> &Realm {
        &self.realm
    }

    /// Takes in the scripts and names that a recording has gained since it was last seen, and costs no more than those.
    pub fn catch_up(&mut self, recording: &Recording) {
        on_large_stacks(|| {
            self.program.extend(recording);
            self.vocabulary.catch_up(&mut self.program, recording);
            self.replies.catch_up(&self.program, recording);
        });
    }
}
