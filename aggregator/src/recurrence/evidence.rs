//! Whether a finding's absence means anything: has its code changed, and did the app get as far as its place?

use std::collections::HashSet;

use foreclick_model::{CodeDigest, Course, ExchangeDigest, Footprint, Reply, Role, Rule};
use url::Url;

use super::{Recurrence, squeeze};
use crate::code::{Piece, digest_of_text};
use crate::footprint::{
    digest_of_error, digest_of_request, elements, exchanges, has_failed, pieces_run, static_files,
    whole_files, whole_script,
};

/// What has become of the code that a finding rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    None,
    /// Only code that ran on the way to it has changed.
    Elsewhere,
    /// The function that failed has changed, or one that called it or gave it the bad value.
    Own,
}

/// The code that the app has now.
struct Inventory {
    files: HashSet<u32>,
    code: HashSet<u32>,
}

impl Inventory {
    /// Code that has only moved is not gone, and of a file that has not loaded nothing is known.
    fn has_lost(&self, CodeDigest(file, code): &CodeDigest) -> bool {
        self.files.contains(file) && !self.code.contains(code)
    }
}

impl Recurrence<'_> {
    fn footprint(&self) -> Option<&Footprint> {
        self.finding.footprint.as_ref().filter(|it| it.file_text.is_none())
    }

    fn all_pieces(&self) -> impl Iterator<Item = &Piece> {
        self.sources.scripts().iter().flat_map(|script| self.sources.pieces(script.id))
    }

    fn inventory(&self, replies: &[Reply]) -> Inventory {
        let libraries =
            self.sources.scripts().iter().filter(|it| it.role == Role::Library || it.map.is_some());
        let all = (self.all_pieces().map(|piece| piece.digest))
            .chain(whole_files(&self.sources))
            .chain(libraries.map(whole_script))
            .chain(static_files(replies, &self.sources));
        let (files, code) = all.map(|CodeDigest(file, code)| (file, code)).unzip();
        Inventory { files, code }
    }

    /// `replies` are those that the app has had now.
    pub fn change(&self, replies: &[Reply]) -> Change {
        let Some(footprint) = self.footprint() else { return self.change_of_text() };
        let now = self.inventory(replies);
        if footprint.causes.iter().any(|it| now.has_lost(it)) || self.has_gained_an_element(footprint) {
            Change::Own
        } else if footprint.others.iter().any(|it| now.has_lost(it)) {
            Change::Elsewhere
        } else {
            Change::None
        }
    }

    /// A missing element is mended in the markup.
    fn has_gained_an_element(&self, footprint: &Footprint) -> bool {
        let origin = self.finding.origin.iter().map(|origin| &origin.excerpt);
        let lines = self.finding.excerpt.iter().chain(origin).map(|excerpt| excerpt.squeezed_line());
        elements(lines, &self.sources).iter().any(|id| !footprint.elements.contains(id))
    }

    /// Without a footprint there is only the text around the finding, and perhaps a digest of its file.
    fn change_of_text(&self) -> Change {
        let Some(text) = self.sources.text_of(&self.finding.location.file) else { return Change::None };
        let (old, now) = (self.finding.excerpt.as_ref().filter(|it| !it.is_formatted), squeeze(text));
        let file_text = self.finding.footprint.as_ref().and_then(|it| it.file_text);
        if old.is_some_and(|old| old.text().lines().any(|line| !now.contains(&squeeze(line)))) {
            Change::Own
        } else if file_text.is_some_and(|old| old != digest_of_text(text)) {
            Change::Elsewhere
        } else {
            Change::None
        }
    }

    /// Whether the function that failed is in the app as it was, in any file.
    pub fn has_its_function(&self) -> bool {
        let place = self.footprint().and_then(|it| it.place);
        place.is_some_and(|place| self.all_pieces().any(|piece| piece.digest.1 == place.1))
    }

    /// Whether the function that failed has run, or the one that now stands for it.
    pub fn has_reached_its_place(&self, course: &Course) -> bool {
        let mut run = pieces_run(course, &self.sources);
        let Some(footprint) = self.footprint() else {
            let frame = self.finding.proof.iter().flat_map(|proof| &proof.stack).find(|it| !it.is_library);
            let name = frame.and_then(|frame| frame.function.as_ref());
            return run.any(|piece| name.is_none() || piece.name.as_ref() == name);
        };
        let Some(place) = footprint.place else { return false };
        if self.has_its_function() {
            return run.any(|piece| piece.digest.1 == place.1);
        }
        let is_named_alike = |piece: &Piece| piece.name.is_some() && piece.name == footprint.function;
        let has_its_name = self.all_pieces().any(|piece| piece.digest.0 == place.0 && is_named_alike(piece));
        run.filter(|piece| piece.digest.0 == place.0).any(|piece| {
            if has_its_name { is_named_alike(piece) } else { !footprint.others.contains(&piece.digest) }
        })
    }

    /// Why a replay that has not shown the finding is no evidence of a fix, as a clause.
    pub fn doubt_of_a_fix(&self, course: &Course) -> Option<String> {
        let change = self.change(&course.replies);
        let has_reached = self.has_reached_its_place(course) && !self.has_thrown_before_its_place(course);
        if let Some(file) = course.missing_scripts.first().filter(|_| !has_reached) {
            return Some(format!("{file} did not load, so the steps did not get to its code"));
        }
        if let Some(reply) = self.new_failure(course) {
            let path = Url::parse(&reply.url).map(|url| url.path().to_owned()).unwrap_or_default();
            let fate = if reply.status == 0 { "no reply".into() } else { format!("status {}", reply.status) };
            return Some(format!(
                "{} {path} got {fate}, which it did not when the bug was seen",
                reply.method
            ));
        }
        if self.finding.rule == Rule::ServerError && self.has_its_requests_answered(course) {
            return None;
        }
        if change == Change::None {
            return Some("its code has not changed, so the server's data may be what hides it".into());
        }
        if (change == Change::Elsewhere || !has_reached) && self.has_other_data(course) {
            return Some("the server's replies have other fields than when the bug was seen".into());
        }
        if has_reached {
            return None;
        }
        let known = self.footprint().map_or(&[][..], |it| &it.errors);
        match course.uncaught.iter().find(|error| !known.contains(&digest_of_error(error))) {
            Some(error) => {
                Some(format!("the steps did not get to its code, after an {}", self.describe(error).0))
            }
            None if self.has_run_a_change(course) => None,
            None => Some("the steps did not get to its code, nor to any code that has changed".into()),
        }
    }

    fn has_thrown_before_its_place(&self, course: &Course) -> bool {
        let Some(place) = self.place() else { return false };
        let function = |span| self.sources.function_around(span).map(|site| site.index);
        course.uncaught.iter().flat_map(|error| &error.stack).any(|frame| {
            frame.script == place.script && function(*frame) == function(place) && frame.start < place.start
        })
    }

    /// A request that has only failed now, and did not fail then.
    fn new_failure<'c>(&self, course: &'c Course) -> Option<&'c Reply> {
        let (then, now) = (self.footprint().map(|it| &it.exchanges), exchanges(&course.replies));
        let has = |all: &[ExchangeDigest], reply: &Reply, has_failed: bool| {
            all.iter().any(|it| (it.request, it.has_failed) == (digest_of_request(reply), has_failed))
        };
        course.replies.iter().filter(|reply| has_failed(reply) && !has(&now, reply, false)).find(|reply| {
            then.map_or(reply.status >= 500, |then| has(then, reply, false) && !has(then, reply, true))
        })
    }

    /// Whether each request that failed is sent again, and works. Its fix lies in the server, whose code is not known.
    fn has_its_requests_answered(&self, course: &Course) -> bool {
        let mut failed =
            self.footprint().into_iter().flat_map(|it| &it.exchanges).filter(|it| it.has_failed).peekable();
        let is_answered = |old: &ExchangeDigest| {
            let mut replies =
                course.replies.iter().filter(|reply| digest_of_request(reply) == old.request).peekable();
            replies.peek().is_some()
                && replies
                    .all(|reply| (200..500).contains(&reply.status) && !matches!(reply.status, 401 | 403))
        };
        failed.peek().is_some() && failed.all(is_answered)
    }

    /// Whether a request that is still sent has lost a shape of reply that it had.
    fn has_other_data(&self, course: &Course) -> bool {
        let now = exchanges(&course.replies);
        let mut then = self.footprint().into_iter().flat_map(|it| &it.exchanges);
        !self.recording.is_static
            && then.any(|old| now.iter().any(|it| it.request == old.request) && !now.contains(old))
    }

    /// Whether changed code has run, and so may be what now keeps the app from the place.
    fn has_run_a_change(&self, course: &Course) -> bool {
        let Some(footprint) = self.footprint() else { return true };
        let (now, then) =
            (self.inventory(&course.replies), [&footprint.causes[..], &footprint.others].concat());
        let changed: HashSet<u32> = then.iter().filter(|it| now.has_lost(it)).map(|it| it.0).collect();
        let run = pieces_run(course, &self.sources).map(|piece| piece.digest);
        let mut run = run.chain(static_files(&course.replies, &self.sources));
        run.any(|it| changed.contains(&it.0) && !then.contains(&it))
            || (footprint.place.is_none() && footprint.causes.iter().any(|it| now.has_lost(it)))
    }
}
