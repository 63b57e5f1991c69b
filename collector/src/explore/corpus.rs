//! Takes the ways that earlier scans have found, and gathers those of this one.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet, VecDeque};
use std::time::{Duration, Instant};

use foreclick_model::{Corpus, Landmark, Step, Way};

use super::{Explorer, Limits, Run, opening_of};
use crate::driver::Driver;
use crate::{Options, Progress};

/// While there is anything else to try, the old ways get this share of the explorers' time.
const SHARE_OF_OLD_WAYS: f64 = 0.4;
/// How many moves are made from the end of an old way.
const MOVES_AFTER_A_WAY: u64 = 3;

/// Keeps one kind of work to a share of the time of all tabs.
#[derive(Default)]
pub struct Share {
    spent: Duration,
}

impl Share {
    /// `all` is the time that has been spent on exploring.
    pub fn is_due(&self, share: f64, all: Duration) -> bool {
        self.spent <= all.mul_f64(share)
    }

    pub fn add(&mut self, began: Instant) {
        self.spent += began.elapsed();
    }
}

#[derive(Default)]
pub struct OldWays {
    /// Each with whether it leads to changed code.
    waiting: VecDeque<(Vec<Step>, bool)>,
    taken: HashSet<Vec<Step>>,
    routes: HashSet<String>,
    share: Share,
}

impl OldWays {
    /// Those to changed code go first, and then those that have waited longest.
    pub fn new(corpus: &Corpus, options: &Options) -> Self {
        let leads_to_a_change = |way: &Way| way.files.iter().any(|file| options.changed.has(file));
        let starts: HashSet<&[Step]> = corpus
            .ways
            .iter()
            .flat_map(|way| (0..way.steps.len()).map(|length| &way.steps[..length]))
            .collect();
        let is_needed = |way: &&Way| leads_to_a_change(way) || !starts.contains(&way.steps[..]);
        let mut ways =
            Vec::from_iter(corpus.ways.iter().filter(|way| !way.steps.is_empty()).filter(is_needed));
        ways.sort_by_key(|way| (!leads_to_a_change(way), way.taken, Reverse(way.landmarks.len())));
        let own = ways.into_iter().enumerate().filter(|(at, _)| options.shard.is_none_or(|it| it.owns(*at)));
        let routes =
            corpus.landmarks().filter_map(|it| if let Landmark::Route(it) = it { Some(it) } else { None });
        Self {
            waiting: own.map(|(_, way)| (way.steps.clone(), leads_to_a_change(way))).collect(),
            routes: routes.cloned().collect(),
            ..Self::default()
        }
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    pub fn has_reached(&self, route: &str) -> bool {
        self.routes.contains(route)
    }
}

impl Explorer {
    /// Returns whether it was time for one.
    pub(super) async fn take_an_old_way(
        &mut self,
        driver: &mut Driver,
        limits: Limits,
        on_progress: &mut impl FnMut(Progress),
    ) -> bool {
        let is_weary = self.is_weary(driver);
        let next = {
            let app_map = &mut *self.app_map();
            let is_due = is_weary || app_map.old_ways.share.is_due(SHARE_OF_OLD_WAYS, app_map.time_spent);
            let is_next = app_map.old_ways.waiting.front().is_some_and(|(_, is_urgent)| is_due || *is_urgent);
            is_next.then(|| app_map.old_ways.waiting.pop_front()).flatten()
        };
        let Some((steps, _)) = next else { return false };
        let (began, firsts) = (Instant::now(), self.firsts);
        if self.go_along(driver, &steps, limits, on_progress).await.is_ok() && self.firsts > firsts {
            self.renew_patience();
            self.run(driver, Run::OnThePage(MOVES_AFTER_A_WAY), limits, on_progress).await;
        }
        let old_ways = &mut self.app_map().old_ways;
        old_ways.share.add(began);
        if !limits.is_late() {
            old_ways.taken.extend((1..=steps.len()).map(|length| steps[..length].to_vec()));
        }
        true
    }

    /// Adds what this scan has found. Steps that need an assumption or a secret are left out.
    pub fn add_to(&self, corpus: &mut Corpus, driver: &Driver) {
        let (journal, app_map, options) = (driver.journal(), self.app_map(), driver.options());
        let sources = &journal.all.sources;
        let tags: HashMap<_, _> = sources.tags.iter().map(|(tag, script)| (*script, *tag)).collect();
        let openings =
            Vec::from_iter(app_map.route_list.reached().map(|(route, url)| (route, opening_of(url))));
        let mut found: HashMap<&[Step], Way> = HashMap::new();
        for ((script, counter), steps) in &journal.all.branches {
            if let Some((tag, steps)) = tags.get(script).zip(steps.as_ref()) {
                found.entry(steps).or_default().landmarks.insert(Landmark::Branch(*tag, *counter));
            }
        }
        for (screen, steps) in app_map.strategy.screens() {
            found.entry(steps).or_default().landmarks.insert(Landmark::State(screen));
        }
        for (route, steps) in &openings {
            found.entry(steps).or_default().landmarks.insert(Landmark::Route(route.clone()));
        }
        for (function, steps) in &journal.all.routes {
            let script = &sources.scripts()[function.script.0 as usize];
            let original =
                script.function(function.index).and_then(|it| script.map.as_ref()?.original_at(it.start));
            if let Some(way) = found.get_mut(&steps[..]) {
                way.files.insert(original.map_or(&script.file, |it| &it.file).clone());
            }
        }
        let shorten =
            |steps: &[Step]| app_map.shortcuts.shorten(steps).filter(|_| journal.all.has_large_heap);
        let found = found
            .into_iter()
            .map(|(steps, way)| Way { steps: shorten(steps).unwrap_or_else(|| steps.into()), ..way });
        let mut found = Vec::from_iter(found.filter(|way| {
            let text = serde_json::to_string(way).unwrap_or_default();
            !way.steps.iter().any(|step| matches!(step, Step::Assume { .. }))
                && options.secrets.scrub(&text) == text
        }));
        found.sort_by(|one, other| one.landmarks.cmp(&other.landmarks));
        corpus.add_scan(found, &app_map.old_ways.taken);
    }
}
