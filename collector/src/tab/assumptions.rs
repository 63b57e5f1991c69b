//! Which assumptions hold at each moment. It does no I/O.

use foreclick_model::{Assumption, Step};
use serde::Serialize;
use url::{Position, Url};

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
    insists: bool,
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
            self.in_force.clear();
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
        has_news.then_some(terms)
    }

    pub fn concern_requests(&self) -> bool {
        let is_of_request =
            |it| matches!(it, &Assumption::RequestFails { .. } | &Assumption::RequestLate { .. });
        self.in_force.iter().any(is_of_request)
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
