//! The requests of the current run, and the bugs that show in them alone.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::LazyLock;

use foreclick_model::{Rule, Sign, Span, Step};
use indexmap::IndexMap;
use regex::Regex;
use url::Url;

use super::Journal;
use crate::browser::is_on_this_machine;
use crate::intercept::Request;
use crate::request_names::kind_of_request;
use crate::wire::{Form, Sender};

const MOST_EXCHANGES: usize = 300;
/// A request that an effect sends this often in one step, each time after the last reply, is sent for ever.
const MOST_REPEATS: usize = 8;
/// Shorter typed text is in a request by chance.
const SHORTEST_TYPED: usize = 2;
const CREATED: u16 = 201;

/// Two replies that differ in no more than this say the same.
static TIME: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\d{4}-\d\d-\d\dT[\d:.]+|\b1\d{12}\b").expect("it is valid"));

#[derive(Default)]
pub struct Exchanges {
    /// By their network ids, the oldest first.
    pub all: IndexMap<String, Exchange>,
    /// What the page has said of the last request for each address.
    announced: HashMap<String, (Sender, Vec<Span>)>,
}

/// A `fetch` or an `XMLHttpRequest`.
#[derive(Clone)]
pub struct Exchange {
    pub method: String,
    pub url: Url,
    body: String,
    /// Whether it asks for data and changes none.
    pub is_reading: bool,
    /// How many steps had begun when it was sent.
    pub steps: usize,
    /// The app's frames, the innermost first.
    pub callers: Vec<Span>,
    sender: Sender,
    /// The id of an equal request that was still under way then.
    overlaps: Option<String>,
    pub answer: Option<Answer>,
    is_judged: bool,
}

#[derive(Clone, Copy)]
pub struct Answer {
    /// It is 0 if none came.
    pub status: u16,
    /// Whether an assumption has made or changed it.
    pub is_faked: bool,
    pub digest: u64,
}

impl Answer {
    pub fn new(status: u16, is_faked: bool, body: &str) -> Self {
        let mut hasher = DefaultHasher::new();
        TIME.replace_all(body, "").hash(&mut hasher);
        Self { status, is_faked, digest: hasher.finish() }
    }

    pub fn is_good(self) -> bool {
        !self.is_faked && (200..300).contains(&self.status)
    }

    /// The other statuses from 500 on say that the server is down, or is no server for such requests.
    fn is_a_crash(self) -> bool {
        !self.is_faked && self.status >= 500 && !(501..=504).contains(&self.status)
    }
}

impl Exchange {
    /// Such as `POST /api/orders/*`.
    pub fn kind(&self) -> String {
        kind_of_request(&self.method, &self.url)
    }

    fn equals(&self, other: &Self) -> bool {
        (&self.method, &self.url, &self.body) == (&other.method, &other.url, &other.body)
    }

    /// Whether the same code has asked for other data.
    pub fn is_an_alternative_to(&self, other: &Self) -> bool {
        let has_one_caller =
            !self.callers.is_empty() && self.callers.iter().take(2).eq(other.callers.iter().take(2));
        self.is_reading
            && other.is_reading
            && !self.equals(other)
            && (has_one_caller || self.url.path() == other.url.path())
    }

    /// The indexes of the steps whose typed text it carries, the latest first.
    pub fn typed_in<'a>(&'a self, steps: &'a [Step]) -> impl Iterator<Item = (usize, &'a str)> {
        let address = percent_encoding::percent_decode_str(self.url.as_str()).decode_utf8_lossy();
        let form = percent_encoding::percent_decode_str(&self.body).decode_utf8_lossy();
        let path_and_query = address.splitn(4, '/').last().unwrap_or_default();
        let sent = format!("{path_and_query} {form}").replace('+', " ").to_lowercase();
        steps.iter().enumerate().take(self.steps).rev().filter_map(move |(index, step)| match step {
            Step::Input { text, .. } if text.trim().len() >= SHORTEST_TYPED => {
                sent.contains(&text.trim().to_lowercase()).then_some((index, text.as_str()))
            }
            _ => None,
        })
    }

    /// Whether it is a form's, and sending it twice may make two things.
    pub fn submits_a_form(&self, steps: &[Step]) -> bool {
        let is_of_a_form = match self.sender.form {
            Form::None => self.typed_in(steps).next().is_some(),
            form => form != Form::Login,
        };
        self.method == "POST" && !self.is_reading && is_of_a_form
    }

    /// The index of the user's action that has led to it, unless the page's load has.
    pub fn action(&self, steps: &[Step]) -> Option<usize> {
        let index = steps.get(..self.steps)?.iter().rposition(Step::is_by_the_user)?;
        (!matches!(steps[index], Step::Navigate { .. } | Step::Reload)).then_some(index)
    }

    /// Its origin and the first part of its path, which is as much as may be down on its own.
    fn service(&self) -> String {
        let first = self.url.path_segments().and_then(|mut parts| parts.next()).unwrap_or_default();
        format!("{}/{first}", self.url.origin().ascii_serialization())
    }
}

impl Exchanges {
    pub fn announce(&mut self, url: &str, sender: Sender, callers: Vec<Span>) {
        if self.announced.len() >= MOST_EXCHANGES {
            self.announced.clear();
        }
        self.announced.insert(url.split('#').next().unwrap_or(url).to_owned(), (sender, callers));
    }

    /// A request whose reply is still out, though that of a later one from the same code has come.
    pub fn overtaken(&self) -> Option<&Exchange> {
        let all = Vec::from_iter(self.all.values());
        let is_overtaken = |(index, old): &(usize, &&Exchange)| {
            let is_newer = |new: &&Exchange| new.steps > old.steps && new.answer.is_some_and(Answer::is_good);
            old.answer.is_none()
                && all[*index..].iter().any(|new| is_newer(new) && new.is_an_alternative_to(old))
        };
        all.iter().enumerate().find(is_overtaken).map(|(_, old)| *old)
    }
}

impl Journal<'_> {
    pub fn begin_exchange(&mut self, id: &str, request: &Request) {
        let (Ok(url), false) = (Url::parse(&request.url), self.tab.is_off_record) else { return };
        let steps = self.tab.steps.len();
        let Exchanges { all, announced } = &mut self.tab.exchanges;
        let (sender, callers) = announced.get(&request.url).cloned().unwrap_or_default();
        let mut exchange = Exchange {
            method: request.method.clone(),
            url,
            body: request.post_data.clone().unwrap_or_default(),
            is_reading: request.effective_method() == "GET",
            steps,
            callers,
            sender,
            overlaps: None,
            answer: None,
            is_judged: false,
        };
        let twin =
            all.iter().rfind(|(other, it)| *other != id && it.answer.is_none() && it.equals(&exchange));
        exchange.overlaps = twin.map(|(id, _)| id.clone());
        if all.len() >= MOST_EXCHANGES {
            all.shift_remove_index(0);
        }
        // A redirect keeps the id, and the app knows only of the first request.
        all.entry(id.to_owned()).or_insert(exchange);
    }

    pub fn end_exchange(&mut self, id: &str, answer: Answer) {
        let Some(exchange) = self.tab.exchanges.all.get_mut(id) else { return };
        exchange.answer = Some(answer);
        if !answer.is_faked && (200..500).contains(&answer.status) {
            self.all.live_services.insert(exchange.service());
        }
    }

    /// Adds the signs of the replies that have come since the last call.
    pub fn judge_exchanges(&mut self) {
        let mut signs = Vec::new();
        for exchange in self.tab.exchanges.all.values().filter(|it| it.answer.is_some() && !it.is_judged) {
            let kind = exchange.kind();
            let sign = if self.is_a_server_error(exchange) {
                let status = exchange.answer.map_or(0, |answer| answer.status);
                (Rule::ServerError, format!("{kind} gets status {status} for input that the page accepts"))
            } else if self.is_sent_twice(exchange) {
                (
                    Rule::DoubleSubmit,
                    format!(
                        "{kind} is sent a second time before its reply has come, and the server accepts both"
                    ),
                )
            } else if self.is_sent_for_ever(exchange) {
                (
                    Rule::EndlessLoop,
                    format!(
                        "the page renders for ever: each reply to {kind} makes it send that request again"
                    ),
                )
            } else {
                continue;
            };
            signs.push((sign, kind, exchange.callers.clone()));
        }
        self.tab.exchanges.all.values_mut().for_each(|it| it.is_judged = it.answer.is_some());
        for ((rule, message), subject, callers) in signs {
            self.add_sign(Sign { rule, subject: &subject, is_early: false }, message, callers);
        }
    }

    fn is_a_server_error(&self, exchange: &Exchange) -> bool {
        let steps = self.steps();
        let is_own = is_on_this_machine(&exchange.url)
            || Url::parse(&self.all.recording.target)
                .is_ok_and(|target| target.host() == exchange.url.host());
        exchange.answer.is_some_and(Answer::is_a_crash)
            && is_own
            && exchange.action(steps).is_some()
            && !steps.iter().any(|step| step.fails_a_request() || step.is_lasting())
            && (self.is_replaying() || self.all.live_services.contains(&exchange.service()))
    }

    fn is_sent_twice(&self, second: &Exchange) -> bool {
        let steps = self.steps();
        let Some(first) = second.overlaps.as_ref().and_then(|id| self.tab.exchanges.all.get(id)) else {
            return false;
        };
        let (Some(one), Some(other)) = (first.action(steps), second.action(steps)) else { return false };
        let is_repeated = match &steps[one] {
            Step::DoubleClick { .. } => one == other,
            step => {
                one < other
                    && *step == steps[other]
                    && !steps[one + 1..other].iter().any(Step::is_by_the_user)
            }
        };
        let makes_two = first.answer.zip(second.answer).is_some_and(|(one, other)| {
            // A lone button may be meant to count each press, and then each reply differs too.
            let differs = one.digest != other.digest && first.sender.form != Form::Button;
            one.is_good() && other.is_good() && (other.status == CREATED || differs)
        });
        is_repeated && makes_two && first.submits_a_form(steps)
    }

    fn is_sent_for_ever(&self, last: &Exchange) -> bool {
        let is_a_repeat = |it: &&Exchange| {
            let is_in_turn = it.overlaps.is_none() && it.answer.is_some_and(Answer::is_good);
            it.steps == last.steps && it.equals(last) && it.sender.is_an_effect && is_in_turn
        };
        self.tab.exchanges.all.values().filter(is_a_repeat).count() >= MOST_REPEATS
    }
}
