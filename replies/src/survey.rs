//! Lists the variations of each recorded reply, with their evidence.

use std::collections::HashMap;
use std::sync::Arc;

use foreclick_model::{Change, Edit, Priority, Recording, Reply, Variation};
use serde_json::Value;
use url::{Position, Url};

use crate::places::{Place, places};
use crate::request::{is_a_file_of_the_app, is_a_graphql_query, kind_of};
use crate::schema::{Exchange, Rules, Schema};
use crate::seen::Seen;
use crate::uses::Uses;

/// How many replies to one kind of request are varied.
const REPLIES_OF_A_KIND: usize = 4;
const LONGEST_ERROR_BODY: usize = 2000;

/// A recorded reply of JSON, and how it may differ.
pub struct Varied {
    /// Its place among the recording's replies.
    pub index: usize,
    /// The same for requests that differ only in their ids.
    pub kind: String,
    pub json: Arc<Value>,
    pub spots: Vec<Spot>,
    /// Replies with another status.
    pub others: Vec<Alternative>,
}

/// A field or a list of a reply that may hold something else.
pub struct Spot {
    pub path: Vec<String>,
    /// Those with evidence come first.
    pub alternatives: Vec<Alternative>,
}

pub struct Alternative {
    pub variation: Variation,
    pub priority: Priority,
}

/// It follows a recording while that grows.
#[derive(Default)]
pub struct Survey {
    pub varied: Vec<Varied>,
    seen: Seen,
    replies: usize,
    /// By origin, the first body of JSON that came with an error.
    error_bodies: HashMap<String, String>,
}

/// What is known of one reply while its variations are listed.
struct Subject<'a> {
    exchange: Exchange<'a>,
    kind: &'a str,
    json: &'a Value,
    /// Without a status, edits or a reason.
    plain: Variation,
    rules: Option<(&'a Schema, Rules<'a>)>,
}

impl Survey {
    /// Takes in the new replies, and lists all variations anew, since each reply is evidence for the others.
    pub fn catch_up(&mut self, recording: &Recording, schemas: &[Arc<Schema>], uses: &Uses) {
        for (index, reply) in recording.replies.iter().enumerate().skip(self.replies) {
            self.take_in(index, reply, recording);
        }
        self.replies = recording.replies.len();
        let mut varied = std::mem::take(&mut self.varied);
        for one in &mut varied {
            let (reply, request) = (&recording.replies[one.index], recording.requests.get(one.index));
            let Ok(url) = &reply.url.parse() else { continue };
            let body = request.and_then(|it| it.body.as_deref());
            let exchange = Exchange { method: &reply.method, url, body, status: reply.status };
            let plain = Variation {
                method: reply.method.clone(),
                url: pattern_of(url, &recording.target),
                operation: request.and_then(|it| it.operation.clone()),
                status: None,
                edits: Vec::new(),
                reason: None,
            };
            let rules = schemas.iter().find_map(|it| Some((&**it, it.rules(exchange, &one.json)?)));
            let subject = Subject { exchange, kind: &one.kind, json: &one.json, plain, rules };
            if subject.rules.is_some() || !is_a_file_of_the_app(url) {
                one.spots = places(&one.json).iter().filter_map(|it| self.spot(&subject, it, uses)).collect();
                one.others = self.others(&subject);
            }
        }
        self.varied = varied;
    }

    fn take_in(&mut self, index: usize, reply: &Reply, recording: &Recording) {
        let (Ok(url), Some(body)) = (Url::parse(&reply.url), &reply.body) else { return };
        let json: Value = serde_json::from_str(body).unwrap_or_default();
        if reply.status >= 400 && json.is_object() && body.len() <= LONGEST_ERROR_BODY {
            self.error_bodies.entry(url.origin().ascii_serialization()).or_insert_with(|| json.to_string());
        }
        if !(200..300).contains(&reply.status) || (json.is_null() && !body.is_empty()) {
            return;
        }
        let kind = kind_of(
            &reply.method,
            &url,
            recording.requests.get(index).and_then(|it| it.operation.as_deref()),
        );
        self.seen.add(&json, &kind, url.path());
        if self.varied.iter().filter(|it| it.kind == kind).count() < REPLIES_OF_A_KIND {
            self.varied.push(Varied {
                index,
                kind,
                json: json.into(),
                spots: Vec::new(),
                others: Vec::new(),
            });
        }
    }

    /// `None` for a field that the app never reads, and for a place that can hold nothing else.
    fn spot(&self, subject: &Subject, place: &Place, uses: &Uses) -> Option<Spot> {
        if place.key().is_some_and(|key| !uses.reads(key)) && !is_a_list_of_rows(subject, place) {
            return None;
        }
        let is_relied_on = place.key().is_none_or(|key| uses.relies_on(key));
        let mut alternatives: Vec<Alternative> = Vec::new();
        for (change, reason) in self.changes(subject, place, uses) {
            let priority = match &change {
                Change::Keep { rows } if place.value.as_array().is_none_or(|it| it.len() <= *rows) => {
                    continue;
                }
                Change::Set { json }
                    if serde_json::from_str::<Value>(json).is_ok_and(|it| it == *place.value) =>
                {
                    continue;
                }
                _ if alternatives.iter().any(|it| it.variation.edits[0].change == change) => continue,
                Change::Keep { rows: 0 } if !place.is_in_a_row() => Priority::High,
                Change::Keep { rows: 0 } => Priority::Middle,
                Change::Keep { .. } => Priority::Low,
                _ if is_relied_on => Priority::High,
                _ => Priority::Middle,
            };
            let mut edits = counts(subject.json, place, &change);
            edits.insert(0, Edit { path: place.path.clone(), change });
            alternatives.push(Alternative {
                variation: Variation { edits, reason, ..subject.plain.clone() },
                priority,
            });
        }
        (!alternatives.is_empty()).then(|| Spot { path: place.path.clone(), alternatives })
    }

    /// Each with its reason. A schema overrules all other evidence.
    fn changes(&self, subject: &Subject, place: &Place, uses: &Uses) -> Vec<(Change, Option<String>)> {
        if let Some((schema, rules)) = &subject.rules
            && let Some(changes) = rules(&place.exact_path)
        {
            return changes.into_iter().map(|it| (it, Some(format!("as {} allows", schema.name)))).collect();
        }
        let mut all = Vec::new();
        if is_a_list_of_rows(subject, place) {
            all.extend(
                [0, 1].map(|rows| (Change::Keep { rows }, Some("as any list of rows can".to_owned()))),
            );
        }
        for (change, address) in self.seen.changes(place, subject.kind) {
            all.push((change, Some(format!("as it was for a like object from {address}"))));
        }
        let tested = "which the app tests for elsewhere";
        all.extend(uses.changes(place).into_iter().map(|change| (change, Some(tested.to_owned()))));
        if place.key().is_some_and(|key| uses.relies_on(key)) {
            all.push((Change::null(), None));
        }
        all
    }

    fn others(&self, subject: &Subject) -> Vec<Alternative> {
        let other = |status, body: Option<String>, reason, priority| {
            let edits =
                Vec::from_iter(body.map(|json| Edit { path: Vec::new(), change: Change::Set { json } }));
            let variation =
                Variation { status: Some(status), edits, reason: Some(reason), ..subject.plain.clone() };
            Alternative { variation, priority }
        };
        let mut all = Vec::new();
        if let Some((schema, _)) = &subject.rules {
            let priority = if subject.exchange.method == "GET" { Priority::Low } else { Priority::Middle };
            for (status, body) in schema.other_replies(subject.exchange) {
                all.push(other(
                    status,
                    body.map(|it| it.to_string()),
                    format!("as {} declares", schema.name),
                    priority,
                ));
            }
        }
        let body = self.error_bodies.get(&subject.exchange.url.origin().ascii_serialization());
        if body.is_some() && all.is_empty() {
            all.push(other(
                500,
                body.cloned(),
                "as the server has sent for another error".into(),
                Priority::Low,
            ));
        }
        all
    }
}

/// A list of numbers is more often a point or a colour. What a write gives back is what it was sent.
fn is_a_list_of_rows(Subject { exchange, .. }: &Subject, place: &Place) -> bool {
    let Some(first) = place.value.as_array().and_then(|rows| rows.first()) else { return false };
    let is_read = exchange.method == "GET" || exchange.body.is_some_and(is_a_graphql_query);
    is_read
        && place.key() != Some("errors")
        && (first.is_object() || (first.is_string() && !place.is_in_a_row()))
}

/// Edits to the numbers that count the rows of a list which is cut down: those beside it, and those in an object beside it.
fn counts(json: &Value, place: &Place, change: &Change) -> Vec<Edit> {
    let (Change::Keep { rows }, Some(holder), Some((key, around))) =
        (change, place.holder, place.path.split_last())
    else {
        return Vec::new();
    };
    let is_the_only_list = holder.values().filter(|it| it.is_array()).count() == 1;
    let stem = key.trim_end_matches('s').to_lowercase();
    let beside =
        holder.iter().filter(|_| !place.is_in_a_row()).filter_map(|(key, it)| Some((key, it.as_object()?)));
    let at_the_root = json.as_object().filter(|_| !around.is_empty() && !place.is_in_a_row());
    let objects = std::iter::once((around.to_vec(), holder))
        .chain(beside.map(|(key, fields)| ([around, std::slice::from_ref(key)].concat(), fields)))
        .chain(at_the_root.map(|fields| (Vec::new(), fields)));
    let mut edits = Vec::new();
    for (path, fields) in objects {
        for (name, value) in
            fields.iter().filter(|(_, value)| value.as_u64().is_some_and(|it| it > *rows as u64))
        {
            let word = name.to_lowercase();
            let is_a_count = ["count", "total"].iter().any(|it| word.starts_with(it) || word.ends_with(it))
                && !word.ends_with("account");
            let fits = is_the_only_list || value.as_u64() == place.value.as_array().map(|it| it.len() as u64);
            if is_a_count && (word.contains(&stem) || (fits && !place.is_in_a_row())) {
                let path = [&path[..], std::slice::from_ref(name)].concat();
                edits.push(Edit { path, change: Change::Set { json: rows.to_string() } });
            }
        }
    }
    edits
}

/// The address as an assumption names it. Its query is left open, since that may hold a time or a token.
fn pattern_of(url: &Url, target: &str) -> String {
    let is_own = Url::parse(target).is_ok_and(|target| target.origin() == url.origin());
    let start = if is_own { Position::BeforePath } else { Position::BeforeScheme };
    format!("{}{}", &url[start..Position::AfterPath], if url.query().is_some() { "?*" } else { "" })
}
