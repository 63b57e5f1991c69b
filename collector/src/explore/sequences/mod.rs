//! Tries orders of events in the browser, on the pages of a large app whose code has a [`Hazard`].
//!
//! Each of the page's moves is made once, to see which functions it runs. Then [`plan`] proposes sequences of those that
//! bear on the hazards.

mod agenda;
mod plan;
mod things;

use std::collections::{BTreeSet, HashSet};

use foreclick_model::{FunctionId, Gesture, Hazard, Modifiers, Point, Selector, Step};
use url::Url;

use self::agenda::Task;
pub use self::agenda::{Agenda, Occasion};
use self::plan::{Move, Part};
use super::moves::{Candidate, Tactic, offers};
use super::{Explorer, Limits, opening_of};
use crate::driver::Driver;
use crate::survey::{Control, ControlRole};
use crate::{Progress, StepError};

/// How many of a page's moves are looked at, and how many of those in one menu or dialog.
const MOST_MOVES: usize = 36;
const MOST_IN_A_POPUP: usize = 3;
/// Once the functions of all hazards have run, the look ends after this many moves in a row that bear on none.
const PATIENCE: usize = 8;
const MOST_REPEATS: usize = 8;
/// How often a control that has no like is used in a row.
const MOST_REPEATS_OF_ONE: usize = 3;
/// The waits of [`Part::Linger`].
const LINGER_MS: [u32; 2] = [1000, 4000];
const TACTICS: [Tactic; 5] = [
    Tactic::Single(Gesture::Click),
    Tactic::FillAndClick,
    Tactic::Single(Gesture::Choose),
    Tactic::Pick,
    Tactic::Single(Gesture::Type),
];

/// The work on one page.
struct Visit<'a, P> {
    explorer: &'a mut Explorer,
    driver: &'a mut Driver,
    limits: Limits,
    on_progress: &'a mut P,
    url: Url,
}

impl Explorer {
    /// Returns whether any of them is new.
    pub fn attend_to(&self, hazards: &[Hazard]) -> bool {
        self.app_map().agenda.learn(hazards)
    }

    /// Returns whether a page was due for its sequences.
    pub(super) async fn try_sequences(
        &mut self,
        driver: &mut Driver,
        limits: Limits,
        on_progress: &mut impl FnMut(Progress),
    ) -> bool {
        let (has_routes, actions) =
            (!self.destinations(driver).is_empty(), driver.journal().progress().actions);
        let Some(task) = self.app_map().agenda.take(has_routes.then_some(actions)) else { return false };
        let address = match &task {
            Task::Departure(start) => &start.address,
            Task::Page(address, _) => address,
        };
        let Ok(url) = address.parse() else { return true };
        let mut visit = Visit { explorer: self, driver, limits, on_progress, url };
        match task {
            Task::Departure(start) => visit.leave_early(&start).await,
            Task::Page(_, hazards) => visit.try_orders(&hazards).await,
        }
        true
    }
}

impl<P: FnMut(Progress)> Visit<'_, P> {
    async fn leave_early(&mut self, Occasion { way, requests, .. }: &Occasion) {
        let Some((last, earlier)) = way.split_last() else { return };
        tracing::debug!(%self.url, step = last.sentence(), "leaving early");
        if self.explorer.go_along(self.driver, earlier, self.limits, self.on_progress).await.is_ok() {
            for part in plan::departure(last, requests) {
                self.perform_part(part).await;
            }
        }
    }

    async fn try_orders(&mut self, hazards: &[Hazard]) {
        let moves = self.try_each_move(hazards).await;
        let sequences = plan::sequences(&moves, hazards);
        tracing::debug!(%self.url, hazards = hazards.len(), moves = moves.len(), sequences = sequences.len(), "planned");
        for sequence in sequences {
            if !self.arrive().await {
                break;
            }
            for part in sequence {
                if !self.explorer.has_crashed {
                    self.perform_part(part).await;
                }
            }
        }
    }

    fn is_on_the_page(&self) -> bool {
        let page = |url: &Url| {
            (url.path().to_owned(), url.fragment().and_then(|it| it.split('?').next()).map(str::to_owned))
        };
        self.driver.is_ready()
            && self.driver.survey().address.parse().is_ok_and(|url| page(&url) == page(&self.url))
    }

    /// Goes to the page unless it is there, and returns whether it can go on.
    async fn arrive(&mut self) -> bool {
        if self.limits.is_late() {
            return false;
        }
        // The last move may have shown a form, here or on another page.
        if self.driver.is_ready() && !self.explorer.has_crashed {
            self.explorer.enter_texts(self.driver, self.limits, self.on_progress).await;
        }
        if self.has_popup().await {
            self.escape().await;
        }
        if self.is_on_the_page() && self.driver.survey().has_own_controls() && !self.explorer.has_crashed {
            return true;
        }
        let Self { explorer, driver, limits, on_progress, url } = self;
        let route = opening_of(url);
        match explorer.has_crashed {
            true => _ = explorer.travel(driver, &route, 0, *limits, on_progress).await,
            false => _ = explorer.go_along(driver, &route, *limits, on_progress).await,
        }
        explorer.has_crashed = false;
        self.is_on_the_page()
    }

    async fn has_popup(&self) -> bool {
        let Ok(tab) = self.driver.tab() else { return false };
        self.driver.is_ready() && tab.has_open_popup().await == Ok(true)
    }

    async fn escape(&mut self) {
        let escape = Step::Press { target: None, key: "Escape".into(), modifiers: Modifiers::default() };
        for step in [escape, Step::Wait { milliseconds: super::tour::PAUSE_MS }] {
            let _ = self.take(&step).await;
        }
        // Some close only at a click beside them.
        let area = |it: &&Control| i64::from(it.size.x) * i64::from(it.size.y);
        let backdrop =
            self.explorer.survey.controls.iter().max_by_key(area).filter(|it| it.role == ControlRole::Plain);
        if let Some(target) = backdrop.map(|it| it.selector.clone())
            && self.has_popup().await
        {
            let click =
                Step::Click { target, at: Some(Point { x: 2, y: 2 }), modifiers: Modifiers::default() };
            for step in [click, Step::Wait { milliseconds: super::tour::PAUSE_MS }] {
                let _ = self.take(&step).await;
            }
        }
    }

    async fn take(&mut self, step: &Step) -> Result<(), StepError> {
        if !self.driver.is_ready() || self.limits.is_late() {
            return Err(StepError::NeedsRestart);
        }
        self.explorer.app_map().agenda.steps += 1;
        self.explorer.perform(self.driver, step, self.on_progress).await.map(drop)
    }

    /// Returns the functions that the steps have run. A menu that an earlier move has left open is closed if it is in the way.
    async fn perform(&mut self, steps: &[Step]) -> BTreeSet<FunctionId> {
        let mut functions = BTreeSet::new();
        for step in steps {
            let mut result = self.take(step).await;
            if result == Err(StepError::Impossible) && step.target().is_some() && self.has_popup().await {
                self.escape().await;
                result = self.take(step).await;
            }
            if result.is_ok() {
                functions.append(&mut self.explorer.functions);
            }
        }
        functions
    }

    /// The moves that the page offers now, each with one control. Those that other pages have too come last, and of the
    /// others those come first that are nearest to the family `near`.
    fn offers(&self, near: Option<u32>) -> Vec<(Candidate, Control)> {
        let (survey, app_map) = (&self.explorer.survey, self.explorer.app_map());
        let mut all = Vec::new();
        for (candidate, offer) in offers(survey, &[]) {
            let Some(&control) = offer.controls.first() else { continue };
            let is_apt = match (candidate.tactic, &control.role) {
                (_, ControlRole::Link(_)) | (Tactic::Single(Gesture::Click), ControlRole::Combobox) => false,
                (Tactic::FillAndClick, _) => control.submits,
                (tactic, _) => TACTICS.contains(&tactic) && offer.promise >= 1.0,
            };
            if is_apt && !app_map.strategy.is_fatal(candidate) {
                all.push((candidate, control.clone()));
            }
        }
        let anchor = survey.controls.iter().find(|control| Some(control.family) == near).map(|it| it.corner);
        all.sort_by_key(|(candidate, Control { family, corner, .. })| {
            let distance = anchor.map(|anchor| anchor.x.abs_diff(corner.x) + anchor.y.abs_diff(corner.y));
            (app_map.is_shared(*family), TACTICS.iter().position(|it| *it == candidate.tactic), distance)
        });
        all
    }

    /// It goes into a menu or a dialog only if the move that opens it bears on a hazard.
    async fn try_each_move(&mut self, hazards: &[Hazard]) -> Vec<Move> {
        let (mut moves, mut families, mut targets) = (Vec::<Move>::new(), HashSet::new(), HashSet::new());
        let (mut opening, mut in_popup) = (Vec::new(), 0);
        let bears = |it: &Move| hazards.iter().any(|hazard| it.bears_on(hazard));
        while moves.len() < MOST_MOVES && !self.limits.is_late() {
            if in_popup >= MOST_IN_A_POPUP || opening.is_empty() {
                (opening, in_popup) = (Vec::new(), 0);
                if !self.arrive().await {
                    break;
                }
            }
            let last_hit = moves.iter().rposition(bears);
            let is_new = |(candidate, control): &(Candidate, Control)| {
                families.insert(*candidate) && targets.insert((candidate.tactic, control.selector.clone()))
            };
            let next =
                self.offers(last_hit.and_then(|at| moves[at].candidate.family)).into_iter().find(is_new);
            let have_all_run = hazards.iter().all(|hazard| self.explorer.app_map().agenda.has_run(hazard));
            let (candidate, control) = match next {
                _ if have_all_run && moves.len() > last_hit.unwrap_or(0) + PATIENCE => break,
                Some(next) => next,
                None if opening.is_empty() => break,
                None => {
                    opening.clear();
                    continue;
                }
            };
            let steps =
                self.explorer.app_map().strategy.steps_for(candidate, &control, &self.explorer.survey);
            let before = HashSet::from_iter(self.explorer.survey.controls.iter().map(|it| it.family));
            let made =
                Move { candidate, opening: opening.clone(), functions: self.perform(&steps).await, steps };
            match self.has_popup().await {
                true if !opening.is_empty() => in_popup += 1,
                true if bears(&made) => opening.clone_from(&made.steps),
                true => opening.clear(),
                false => {
                    opening.clear();
                    self.try_keys_on_a_new_thing(&made, &before).await;
                }
            }
            moves.push(made);
        }
        moves
    }

    async fn perform_part(&mut self, part: Part) {
        match part {
            Part::Steps(steps) => {
                self.perform(&steps).await;
            }
            Part::Again(made) => self.perform_again(&made).await,
            Part::Repeat(candidate) => self.repeat(candidate).await,
            Part::Leave => {
                if let Some(link) = self.link_away().await {
                    self.perform(&[Step::Click { target: link, at: None, modifiers: Modifiers::default() }])
                        .await;
                }
            }
            Part::Linger => {
                _ = self.perform(&LINGER_MS.map(|milliseconds| Step::Wait { milliseconds })).await
            }
        }
    }

    /// The page may have changed, so a click finds its control anew.
    async fn perform_again(&mut self, made: &Move) {
        if made.opening.is_empty() && self.has_popup().await {
            self.escape().await;
        }
        self.perform(&made.opening).await;
        let family =
            self.explorer.survey.controls.iter().filter(|it| Some(it.family) == made.candidate.family);
        let mut steps = made.steps.clone();
        if let [Step::Click { target, .. }] = &mut steps[..]
            && let Some(control) = family.min_by_key(|it| it.selector != *target)
        {
            target.clone_from(&control.selector);
        }
        self.perform(&steps).await;
    }

    async fn repeat(&mut self, candidate: Candidate) {
        let (mut used, mut has_likes) = (Vec::<Selector>::new(), false);
        for count in 0..MOST_REPEATS {
            let controls = &self.explorer.survey.controls;
            let members = Vec::from_iter(controls.iter().filter(|it| Some(it.family) == candidate.family));
            has_likes |= members.len() > 1;
            // The rows of a list move up as it empties, so a selector may be used again.
            let member = members.iter().find(|it| !used.contains(&it.selector)).or(members.first());
            let Some(target) = member.map(|it| it.selector.clone()) else { break };
            if !has_likes && count >= MOST_REPEATS_OF_ONE {
                break;
            }
            used.push(target.clone());
            self.perform(&[Step::Click { target, at: None, modifiers: Modifiers::default() }]).await;
        }
    }

    /// A link to the shortest other address, which is most often the start page.
    async fn link_away(&self) -> Option<Selector> {
        let survey = self.driver.survey();
        let links = survey.controls.iter().filter_map(|control| match &control.role {
            ControlRole::Link(to) if *to != survey.address => Some(to.as_str()),
            _ => None,
        });
        let mut links = Vec::from_iter(links);
        links.sort_by_key(|address| address.len());
        Some(self.driver.tab().ok()?.link_to_any(&links).await.ok()??.1)
    }
}
