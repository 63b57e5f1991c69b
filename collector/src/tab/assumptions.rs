//! Which assumptions hold at each moment. It does no I/O.

use foreclick_model::{Assumption, Step, Variation};
use foreclick_replies::has_operation;
use serde::Serialize;
use url::{Position, Url};

use crate::intercept::Request;

#[derive(Clone, Default)]
pub struct Assumptions {
    /// Those for the next action.
    pending: Vec<Assumption>,
    in_force: Vec<Assumption>,
}

/// The part that the page sees to: `Terms` in `js/terms.mjs`.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Terms {
    random: Option<Vec<f64>>,
    date: Option<f64>,
    lacks: Vec<String>,
    window_name: Option<String>,
    referrer: Option<String>,
    surroundings: Surroundings,
    insists: bool,
}

/// What the lasting assumptions say of the browser. The page sees to the part that is serialised.
#[derive(Clone, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Surroundings {
    held_channels: Vec<String>,
    is_storage_full: bool,
    pub locale: Option<String>,
    #[serde(skip)]
    pub time_zone: Option<String>,
    #[serde(skip)]
    pub denied: Vec<String>,
}

/// What the browser must pause, which is only worth its time under an assumption.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Pauses {
    /// `fetch` and `XMLHttpRequest`.
    pub requests: bool,
    /// The scripts whose addresses end so.
    pub scripts: Vec<String>,
}

/// How a request goes wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    NoAnswer,
    Status(u16),
}

/// What is assumed of one request.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Fate {
    pub failure: Option<Failure>,
    /// The `url` of the assumption that holds its reply back.
    pub late: Option<String>,
    pub variations: Vec<Variation>,
}

impl Assumptions {
    pub fn add(&mut self, assumption: Assumption) {
        self.pending.push(assumption);
    }

    /// Puts those for `action` in force. Returns what the page must be told, if anything.
    pub fn begin(&mut self, action: &Step, insists: bool) -> Option<Terms> {
        let mut terms = Terms { insists, ..Terms::default() };
        let has_news = insists || !self.pending.is_empty() || !self.in_force.is_empty();
        if !matches!(action, Step::Wait { .. } | Step::Event { .. } | Step::Reply { .. }) {
            self.in_force.retain(Assumption::is_lasting);
            terms.random = Some(Vec::new());
        }
        for assumption in &self.pending {
            match assumption {
                Assumption::Random { values } => terms.random = Some(values.clone()),
                Assumption::Clock { epoch_ms } => terms.date = Some(*epoch_ms),
                Assumption::WindowName { name } => terms.window_name = Some(name.clone()),
                Assumption::Referrer { url } => terms.referrer = Some(url.clone()),
                _ => {}
            }
        }
        self.in_force.append(&mut self.pending);
        for assumption in &self.in_force {
            if let Assumption::StorageLacks { key } = assumption {
                terms.lacks.push(key.clone());
            }
        }
        terms.surroundings = self.surroundings();
        has_news.then_some(terms)
    }

    pub fn surroundings(&self) -> Surroundings {
        let mut all = Surroundings::default();
        for assumption in &self.in_force {
            match assumption {
                Assumption::MessagesHeld { channel } => all.held_channels.push(channel.clone()),
                Assumption::StorageFull => all.is_storage_full = true,
                Assumption::Locale { tag } => all.locale = Some(tag.clone()),
                Assumption::TimeZone { name } => all.time_zone = Some(name.clone()),
                Assumption::PermissionDenied { name } => all.denied.push(name.clone()),
                _ => {}
            }
        }
        all
    }

    pub fn pauses(&self) -> Pauses {
        let mut pauses = Pauses::default();
        for assumption in &self.in_force {
            match assumption {
                Assumption::RequestFails { url, .. } | Assumption::RequestLate { url } => {
                    pauses.requests = true;
                    pauses.scripts.extend(Some(url.clone()).filter(|url| may_name_a_script(url)));
                }
                Assumption::ReplyDiffers(_) => pauses.requests = true,
                _ => {}
            }
        }
        pauses
    }

    /// The same as [`Self::fate`], with the variations of its reply.
    pub fn fate_of(&self, request: &Request, url: &Url, home: &Url) -> Fate {
        let is_preflight = request.method == "OPTIONS";
        let applies = |it: &&Variation| {
            let is_meant = |operation: &String| {
                has_operation(request.post_data.as_deref().unwrap_or_default(), operation)
            };
            !is_preflight
                && it.method == request.method
                && covers(&it.url, url, home)
                && it.operation.iter().all(is_meant)
        };
        let all = self.in_force.iter().filter_map(|it| match it {
            Assumption::ReplyDiffers(variation) => Some(variation),
            _ => None,
        });
        Fate { variations: all.filter(applies).cloned().collect(), ..self.fate(url, home) }
    }

    /// Of two assumptions of one kind, the later counts.
    pub fn fate(&self, request: &Url, home: &Url) -> Fate {
        let mut fate = Fate::default();
        for assumption in &self.in_force {
            match assumption {
                Assumption::RequestFails { url, status } if covers(url, request, home) => {
                    fate.failure = Some(status.map_or(Failure::NoAnswer, Failure::Status));
                }
                Assumption::RequestLate { url } if covers(url, request, home) => {
                    fate.late = Some(url.clone())
                }
                _ => {}
            }
        }
        fate
    }

    /// Uses up the next answer to a dialog, if one is assumed.
    pub fn take_answer(&mut self) -> Option<Option<String>> {
        let position = self.in_force.iter().position(|it| matches!(it, Assumption::Dialog { .. }))?;
        match self.in_force.remove(position) {
            Assumption::Dialog { answer } => Some(answer),
            _ => None,
        }
    }
}

/// A pattern with a star, or without the name of a file, is about the app's data.
fn may_name_a_script(pattern: &str) -> bool {
    let name = pattern.split('?').next().and_then(|path| path.rsplit('/').next()).unwrap_or_default();
    name.contains('.') && !name.ends_with(".json") && !pattern.ends_with('*')
}

fn covers(pattern: &str, request: &Url, home: &Url) -> bool {
    let is_path = pattern.starts_with('/') && request.origin() == home.origin();
    let address = if is_path {
        &request[Position::BeforePath..Position::AfterQuery]
    } else {
        &request[..Position::AfterQuery]
    };
    // A fragment is never sent.
    let pattern = pattern.split('#').next().unwrap_or(pattern);
    pattern.strip_suffix('*').map_or(address == pattern, |start| address.starts_with(start))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn url(text: &str) -> Url {
        text.parse().unwrap()
    }

    #[test]
    fn a_path_covers_only_the_apps_origin_and_a_star_any_rest() {
        let check = |pattern, request| covers(pattern, &url(request), &url("http://app.test/shop/"));
        assert!(check("/api/cart", "http://app.test/api/cart"));
        assert!(check("/api/cart#top", "http://app.test/api/cart"));
        assert!(check("/api/cart?*", "http://app.test/api/cart?id=3"));
        assert!(check("http://cdn.test/*", "http://cdn.test/a"));
        assert!(check("*", "http://cdn.test/a"));
        assert!(!check("/api/cart", "http://app.test/api/cart?id=3"));
        assert!(!check("/api/cart", "http://app.test:81/api/cart"));
    }

    #[test]
    fn an_assumption_lasts_through_waits_and_ends_at_the_next_action_of_the_user() {
        let home = url("http://app.test/");
        let mut assumptions = Assumptions::default();
        assumptions.add(Assumption::RequestFails { url: "*".into(), status: None });
        assert_eq!(assumptions.fate(&home, &home), Fate::default());
        let fails = [Step::Reload, Step::Wait { milliseconds: 1 }, Step::Reload].map(|action| {
            assumptions.begin(&action, false);
            assumptions.fate(&home, &home).failure.is_some()
        });
        assert_eq!(fails, [true, true, false]);
    }
}
