//! Compiling and running patterns.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, PoisonError, mpsc};
use std::time::Duration;

use foreclick_domain::Str;
use rustc_hash::FxHashMap;

use super::shape::Shape;
use crate::convert::{code_point_at, code_points};
use crate::natives::replacement::Found;

/// The cache is emptied when it holds this many patterns.
const MAX_CACHED: usize = 4096;

/// On a text up to this long, even exponential backtracking soon ends.
const SAFE_LENGTH: usize = 20;

const TIME_LIMIT: Duration = Duration::from_secs(3);

pub(super) struct Pattern {
    regex: regress::Regex,
    pub shape: Shape,
    pub global: bool,
    sticky: bool,
    unicode: bool,
    /// Set once a search has passed the time limit.
    runaway: AtomicBool,
}

/// The search took too long.
pub(super) struct Runaway;

/// The models ask for the start, the end and each group of one match in turn.
struct LastSearch {
    pattern: Arc<Pattern>,
    text: Str,
    from: usize,
    found: Option<Found>,
}

type Cache = FxHashMap<(Str, Str), Option<Arc<Pattern>>>;

thread_local! {
    static LAST_SEARCH: RefCell<Option<LastSearch>> = const { RefCell::new(None) };
}

impl Pattern {
    /// `None` if the source or the flags are not valid.
    pub(super) fn get(source: Str, flags: Str) -> Option<Arc<Self>> {
        // All threads share it, so that a runaway pattern is given up once.
        static CACHE: LazyLock<Mutex<Cache>> = LazyLock::new(Mutex::default);
        let mut cache = CACHE.lock().unwrap_or_else(PoisonError::into_inner);
        if cache.len() >= MAX_CACHED {
            cache.retain(|_, pattern| pattern.as_ref().is_some_and(|pattern| pattern.is_runaway()));
        }
        let entry = cache.entry((source, flags));
        entry
            .or_insert_with_key(|(source, flags)| Self::compile(source, &flags.to_string()).map(Arc::new))
            .clone()
    }

    fn compile(source: &[u16], flags: &str) -> Option<Self> {
        let has = |flag| flags.contains(flag);
        let each_once = "dgimsuvy".chars().filter(|&flag| has(flag)).count() == flags.len();
        if !each_once || (has('u') && has('v')) {
            return None;
        }
        let unicode = has('u') || has('v');
        let options = regress::Flags { unicode, ..flags.into() };
        let points: Vec<u32> = if unicode {
            code_points(source).collect()
        } else {
            source.iter().map(|&unit| unit.into()).collect()
        };
        let mut regex = regress::Regex::from_unicode(points.iter().copied(), options).ok()?;
        if has('y') {
            // The engine cannot anchor a search. An empty alternative, marked by a group, stops it at the start.
            let (open, close) = ("(?:".chars().map(u32::from), ")|()".chars().map(u32::from));
            regex = regress::Regex::from_unicode(open.chain(points).chain(close), options).ok()?;
        }
        let shape = Shape::of(source, unicode, has('v'));
        Some(Self { regex, shape, global: has('g'), sticky: has('y'), unicode, runaway: false.into() })
    }

    fn is_runaway(&self) -> bool {
        self.runaway.load(Ordering::Relaxed)
    }

    /// The engine has no limit on steps. So a search that may explode runs on a thread that can be left behind.
    fn guarded<T: Send + 'static>(
        self: &Arc<Self>,
        text: &Str,
        search: impl FnOnce(&Self, &[u16]) -> T + Send + 'static,
    ) -> Result<T, Runaway> {
        if !self.shape.explosive || text.len() <= SAFE_LENGTH {
            return Ok(search(self, text));
        }
        if self.is_runaway() {
            return Err(Runaway);
        }
        let (sender, receiver) = mpsc::channel();
        let (pattern, text) = (self.clone(), text.clone());
        let thread = std::thread::Builder::new().name("regex".into());
        thread.spawn(move || drop(sender.send(search(&pattern, &text)))).map_err(|_| Runaway)?;
        receiver.recv_timeout(TIME_LIMIT).map_err(|_| {
            self.runaway.store(true, Ordering::Relaxed);
            Runaway
        })
    }

    fn is_pair_at(&self, text: &[u16], index: usize) -> bool {
        self.unicode && code_point_at(text, index).is_some_and(|point| point > u16::MAX.into())
    }

    /// AdvanceStringIndex.
    fn after(&self, text: &[u16], index: usize) -> usize {
        index + 1 + usize::from(self.is_pair_at(text, index))
    }

    fn search(&self, text: &[u16], from: usize) -> Option<Found> {
        if from > text.len() {
            return None;
        }
        let from = from - usize::from(from > 0 && self.is_pair_at(text, from - 1));
        let found = match self.unicode {
            true => self.regex.find_from_utf16(text, from).next()?,
            false => self.regex.find_from_ucs2(text, from).next()?,
        };
        let mut groups = found.captures;
        let failed = self.sticky && groups.pop().flatten().is_some();
        (!failed).then_some(Found { whole: found.range, groups })
    }

    pub(super) fn find(self: &Arc<Self>, text: &Str, from: usize) -> Result<Option<Found>, Runaway> {
        LAST_SEARCH.with_borrow_mut(|last| match last {
            Some(last) if Arc::ptr_eq(&last.pattern, self) && last.from == from && last.text == *text => {
                Ok(last.found.clone())
            }
            _ => {
                let found = self.guarded(text, move |pattern, text| pattern.search(text, from))?;
                *last = Some(LastSearch {
                    pattern: self.clone(),
                    text: text.clone(),
                    from,
                    found: found.clone(),
                });
                Ok(found)
            }
        })
    }

    /// The first `limit` matches that repeated searches from the start find.
    pub(super) fn find_all(self: &Arc<Self>, text: &Str, limit: usize) -> Result<Vec<Found>, Runaway> {
        self.guarded(text, move |pattern, text| {
            let mut from = 0;
            let matches = std::iter::from_fn(|| {
                let found = pattern.search(text, from)?;
                from = if found.whole.is_empty() {
                    pattern.after(text, found.whole.end)
                } else {
                    found.whole.end
                };
                Some(found)
            });
            matches.take(limit).collect()
        })
    }
}
