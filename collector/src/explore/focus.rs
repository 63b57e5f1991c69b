//! Steers the explorer to the code that a diff touches.

use std::collections::BTreeSet;
use std::time::Instant;

use foreclick_model::{Diff, FunctionId, FunctionSite, Script, Step};

use super::corpus::Share;
use super::{Explorer, Limits, Run};
use crate::Progress;
use crate::driver::Driver;
use crate::journal::Journal;

/// Once changed code has run, the places where it did get this share of the explorers' time.
const SHARE_OF_CHANGED_CODE: f64 = 0.6;
const MOVES_AT_A_CHANGE: u64 = 12;
/// A name is only a hint, so this many of the routes that are named like the changed files go before all other work.
const ROUTES_AHEAD: usize = 4;

#[derive(Default)]
pub struct Focus {
    /// The changed functions that have not run yet.
    waiting: BTreeSet<FunctionId>,
    /// How many scripts have been looked through.
    scripts: usize,
    /// The ways to those that have, which are taken in turn.
    ways: Vec<Vec<Step>>,
    visits: usize,
    routes_ahead: usize,
    share: Share,
}

impl Focus {
    /// `way` leads to the page as it is now.
    pub fn observe(&mut self, journal: &Journal, diff: &Diff, way: &[Step]) {
        let scripts = journal.all.sources.scripts();
        for script in &scripts[std::mem::replace(&mut self.scripts, scripts.len())..] {
            let document = journal.all.sources.files().get(&script.file).map_or("", |text| text);
            let touched = script.app_functions().filter(|site| is_touched(script, document, site, diff));
            self.waiting.extend(touched.map(|site| FunctionId { script: script.id, index: site.index }));
        }
        let before = self.waiting.len();
        self.waiting
            .retain(|function| journal.route_to(*function).is_none_or(|steps| steps != journal.steps()));
        if self.waiting.len() < before && self.ways.iter().all(|known| known != way) {
            self.ways.push(way.to_vec());
        }
    }
}

fn is_touched(script: &Script, document: &str, site: &FunctionSite, diff: &Diff) -> bool {
    let Some(map) = &script.map else {
        let lines =
            |text: &str, end: u32| text.bytes().take(end as usize).filter(|it| *it == b'\n').count() as u32;
        let line = |offset| 1 + lines(document, script.offset) + lines(&script.text, offset);
        return diff.has(&script.file) && diff.touches(&script.file, line(site.start)..=line(site.end));
    };
    let marks = &map.marks_up_to(site.end)[map.marks_up_to(site.start).len().saturating_sub(1)..];
    let mut positions = marks.iter().filter_map(|mark| mark.source);
    let Some(first) = positions.next() else { return false };
    let Some(original) = map.originals.get(first.original as usize).filter(|it| diff.has(&it.file)) else {
        return false;
    };
    let last = positions.filter(|it| it.original == first.original).map(|it| it.line).max();
    diff.touches(&original.file, first.line + 1..=last.unwrap_or(first.line) + 1)
}

/// How many letters of a route are words of a changed file's path, as `invoice` is of `app/invoice/table.tsx`.
pub fn likeness(route: &str, diff: &Diff) -> usize {
    let words =
        |text: &str| Vec::from_iter(text.split(|it: char| !it.is_alphanumeric()).map(str::to_lowercase));
    let shared = |path: &str| {
        let path = words(path).concat();
        words(route).iter().filter(|word| word.len() > 2 && path.contains(*word)).map(String::len).sum()
    };
    diff.paths().map(shared).max().unwrap_or_default()
}

impl Explorer {
    /// Whether a route is waiting that may show changed code. What one page offers to try could keep the scan from it.
    pub(super) fn has_a_route_ahead(&self, driver: &Driver) -> bool {
        let diff = &driver.options().changed;
        if diff.paths().next().is_none() || self.app_map().focus.routes_ahead >= ROUTES_AHEAD {
            return false;
        }
        let is_alike = self.destinations(driver).first().is_some_and(|it| likeness(&it.route(), diff) > 0);
        self.app_map().focus.routes_ahead += usize::from(is_alike);
        is_alike
    }

    /// Returns whether it was time for that.
    pub(super) async fn return_to_a_change(
        &mut self,
        driver: &mut Driver,
        limits: Limits,
        on_progress: &mut impl FnMut(Progress),
    ) -> bool {
        let way = {
            let app_map = &mut *self.app_map();
            let focus = &mut app_map.focus;
            if focus.ways.is_empty() || !focus.share.is_due(SHARE_OF_CHANGED_CODE, app_map.time_spent) {
                return false;
            }
            focus.visits += 1;
            focus.ways[focus.visits % focus.ways.len()].clone()
        };
        let began = Instant::now();
        if self.go_along(driver, &way, limits, on_progress).await.is_ok() {
            self.run(driver, Run::OnThePage(MOVES_AT_A_CHANGE), limits, on_progress).await;
        }
        self.app_map().focus.share.add(began);
        true
    }
}
