//! How much of each page's snapshots the recording holds, and which pages it can do without.

use std::sync::Arc;

use foreclick_model::Recording;

use super::Archive;

/// How many bytes of snapshots, as the page sends them, are kept once they have been analysed. With the heaps that are
/// built from them, they take up to twenty times that: in a large heap most values lie beyond the snapshot, and each of
/// those is a byte or two when sent, but an unknown of its own in a heap.
const BYTES_KEPT: usize = 16 << 20;

#[derive(Default)]
pub struct Holding {
    pub bytes: usize,
    pub is_closed: bool,
}

impl Archive {
    pub(super) fn held_bytes(&self) -> usize {
        self.holdings.iter().map(|holding| holding.bytes).sum()
    }

    /// The steps and the entries of a released page stay, since replays are planned from them.
    pub fn release_old_pages(&mut self, analysed: &Recording) -> Vec<usize> {
        let is_analysed = |page: usize| {
            let count = self.recording.pages[page].snapshots.len();
            analysed.pages.get(page).is_some_and(|seen| seen.snapshots.len() == count)
        };
        let released = surplus(&self.holdings, BYTES_KEPT, is_analysed);
        for &page in &released {
            self.holdings[page].bytes = 0;
            for snapshot in &mut self.recording.pages[page].snapshots {
                (snapshot.records, snapshot.patches, snapshot.module_scopes) = Default::default();
            }
        }
        // What a copy of the recording still holds goes with a later call.
        let has_released_any = self.holdings.iter().any(|holding| holding.bytes == 0);
        if has_released_any {
            self.records.retain(|record| Arc::strong_count(record) > 1);
        }
        released
    }
}

/// The oldest pages without which the rest fit. The first stays, since orders of events are learnt from it.
fn surplus(holdings: &[Holding], room: usize, is_analysed: impl Fn(usize) -> bool) -> Vec<usize> {
    let mut held: usize = holdings.iter().map(|holding| holding.bytes).sum();
    let mut pages = Vec::new();
    for (page, holding) in holdings.iter().enumerate().skip(1) {
        if held > room && holding.bytes > 0 && holding.is_closed && is_analysed(page) {
            held -= holding.bytes;
            pages.push(page);
        }
    }
    pages
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_oldest_pages_that_are_closed_and_analysed_are_released() {
        let holdings = [(10, true), (0, true), (10, false), (10, true), (10, true), (10, true), (10, true)]
            .map(|(bytes, is_closed)| Holding { bytes, is_closed });
        assert_eq!(surplus(&holdings, 60, |_| true), [0; 0]);
        assert_eq!(surplus(&holdings, 45, |page| page != 4), [3, 5]);
    }
}
