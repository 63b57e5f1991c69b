//! Presses the app's shortcuts while something is selected, since most of them do nothing otherwise.

use std::collections::HashSet;

use foreclick_model::{EventSet, Modifiers, Step};

use super::Visit;
use super::plan::Move;
use crate::Progress;
use crate::intercept::Shortcut;
use crate::survey::{Control, ControlRole};

/// What a user can select and move listens for one of these.
const SELECTING: EventSet = EventSet::of(&["mousedown", "pointerdown"]);
/// How many kinds of thing get the keys in one scan, and how many keys.
const MOST_THINGS: usize = 4;
const MOST_KEYS: usize = 40;

impl<P: FnMut(Progress)> Visit<'_, P> {
    /// If `maker` has put a thing on the page, selects that before each shortcut. `before` are the earlier families.
    pub(super) async fn try_keys_on_a_new_thing(&mut self, maker: &Move, before: &HashSet<u32>) {
        let is_a_new_thing = |it: &&Control| {
            it.role == ControlRole::Plain && it.own.any_of(SELECTING) && !before.contains(&it.family)
        };
        let things = self.explorer.survey.controls.iter().filter(is_a_new_thing);
        let Some(family) =
            things.max_by_key(|it| i64::from(it.size.x) * i64::from(it.size.y)).map(|it| it.family)
        else {
            return;
        };
        let keys = {
            let app_map = &mut *self.explorer.app_map();
            if app_map.agenda.things.len() >= MOST_THINGS || !app_map.agenda.things.insert(family) {
                return;
            }
            app_map.strategy.shortcuts.clone()
        };
        tracing::debug!(%self.url, keys = keys.len(), "pressing keys on a thing");
        for Shortcut { key, ctrl, shift, alt } in keys.into_iter().take(MOST_KEYS) {
            if !self.arrive().await {
                break;
            }
            // An earlier key may have deleted it.
            if self.click_on(family).is_none() {
                self.perform_again(maker).await;
            }
            let Some(click) = self.click_on(family) else { break };
            let modifiers = Modifiers { ctrl, alt, shift, meta: false };
            self.perform(&[click, Step::Press { target: None, key, modifiers }]).await;
        }
    }

    fn click_on(&self, family: u32) -> Option<Step> {
        let thing = self.explorer.survey.controls.iter().find(|it| it.family == family)?;
        Some(Step::Click { target: thing.selector.clone(), at: None, modifiers: Modifiers::default() })
    }
}
