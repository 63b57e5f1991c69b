//! How to make something happen in a browser.

use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};

use crate::{ControlName, Step, Variation};

/// From this many equal steps in a row, they are told as one even if their control changes its name.
const LONG_RUN: usize = 3;

/// Steps from a clean browser. It opens the target first, unless its first action is a [`Step::Navigate`].
///
/// In JSON the assumptions are a list of their own, each with the index of the action that it precedes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "Apart", into = "Apart")]
pub struct Witness {
    pub steps: Vec<Step>,
    /// The name of each action's control, where a replay has read one. It is empty for steps that were not replayed.
    pub names: Vec<Option<ControlName>>,
}

impl Witness {
    /// Each step, with the name to show for its control.
    ///
    /// A long run of one step keeps its selector if the name changes on the way, as that of a counter does.
    pub fn named_steps(&self) -> Vec<(&Step, Option<&ControlName>)> {
        let mut names = self.names.iter().map(Option::as_ref);
        let mut named = Vec::new();
        for step in &self.steps {
            let is_action = !matches!(step, Step::Assume { .. });
            named.push((step, if is_action { names.next().flatten() } else { None }));
        }
        for run in named.chunk_by_mut(|one, next| one.0 == next.0) {
            if run.len() >= LONG_RUN && run.iter().any(|(_, name)| *name != run[0].1) {
                run.iter_mut().for_each(|(_, name)| *name = None);
            }
        }
        named
    }

    /// The steps that are no assumptions.
    pub fn actions(&self) -> impl Iterator<Item = &Step> + Clone {
        self.steps.iter().filter(|step| !matches!(step, Step::Assume { .. }))
    }

    /// The steps for people, with the assumptions in their places, and with each run of one step folded:
    /// `click button "Stamp" (12 times)`.
    pub fn sentences(&self) -> Vec<String> {
        let sentences: Vec<_> =
            self.named_steps().into_iter().map(|(step, name)| step.sentence_with(name)).collect();
        let fold = |run: &[String]| match run.len() {
            1 => run[0].clone(),
            count => format!("{} ({count} times)", run[0]),
        };
        sentences.chunk_by(PartialEq::eq).map(fold).collect()
    }

    /// The address that it starts at, if that is not the target's, and the actions after that.
    pub fn opening(&self) -> (Option<&str>, Vec<&Step>) {
        let actions: Vec<&Step> = self.actions().collect();
        match actions.split_first() {
            Some((Step::Navigate { url }, rest)) => (Some(url), rest.to_vec()),
            _ => (None, actions),
        }
    }

    /// Whether it assumes that a request fails.
    pub fn fails_a_request(&self) -> bool {
        self.steps.iter().any(Step::fails_a_request)
    }

    /// Whether it assumes a reply that nothing shows to be possible.
    pub fn is_unfounded(&self) -> bool {
        self.assumptions()
            .any(|(_, that)| matches!(that, Assumption::ReplyDiffers(it) if it.reason.is_none()))
    }

    /// Each assumption, with the index of the action that it precedes.
    pub fn assumptions(&self) -> impl Iterator<Item = (usize, &Assumption)> {
        let mut actions = 0;
        self.steps.iter().filter_map(move |step| match step {
            Step::Assume { that } => Some((actions, that)),
            _ => {
                actions += 1;
                None
            }
        })
    }
}

impl From<Vec<Step>> for Witness {
    fn from(steps: Vec<Step>) -> Self {
        Self { steps, names: Vec::new() }
    }
}

/// A choice of the outside world that a witness needs and no user makes.
///
/// It holds for the next action, and for each [`Step::Wait`], [`Step::Event`] and [`Step::Reply`] that directly
/// follows that one. If the action loads a page, it holds during the load. A [lasting](Self::is_lasting) one holds from
/// the next action to the last.
///
/// A `url` of the app's own origin starts with its path. If it ends in `*`, any rest matches.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Assumption {
    /// What `Math.random()` returns, call by call.
    Random { values: Vec<f64> },
    /// The date is set to this many milliseconds since 1970, and runs on from there for good. Timers do not notice.
    Clock { epoch_ms: f64 },
    /// The request gets this status, or with `None` no answer.
    RequestFails { url: String, status: Option<u16> },
    /// The request's reply is held back until a [`Step::Reply`] lets it through, however much later that is.
    RequestLate { url: String },
    /// The key is removed from `localStorage`.
    StorageLacks { key: String },
    /// The answer to the next `confirm` or `prompt` that has none yet; `None` dismisses the dialog.
    Dialog { answer: Option<String> },
    /// The site that opened the window has given it this name.
    WindowName { name: String },
    /// The user has come from this address.
    Referrer { url: String },
    /// Each reply to such a request is patched.
    ReplyDiffers(Variation),
    /// The messages of a socket, an event stream or a worker wait until a [`Step::Receive`] lets them through.
    MessagesHeld { channel: String },
    /// The user has refused the permission with this name, such as `geolocation`.
    PermissionDenied { name: String },
    /// `localStorage` takes nothing more.
    StorageFull,
    /// By its name in the time zone database.
    TimeZone { name: String },
    /// The browser's language, as a tag such as `de-DE`.
    Locale { tag: String },
}

/// Its numbers are never NaN.
impl Eq for Assumption {}

impl Hash for Assumption {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        std::mem::discriminant(self).hash(hasher);
    }
}

impl From<Assumption> for Step {
    fn from(that: Assumption) -> Self {
        Self::Assume { that }
    }
}

impl Assumption {
    /// Whether it holds for all further steps.
    pub fn is_lasting(&self) -> bool {
        matches!(
            self,
            Self::ReplyDiffers(_)
                | Self::MessagesHeld { .. }
                | Self::PermissionDenied { .. }
                | Self::StorageFull
                | Self::TimeZone { .. }
                | Self::Locale { .. }
        )
    }

    /// The steps, with this assumed as their first page opens. `start` is that page's address, unless they name one.
    pub fn ahead_of(self, steps: &[Step], start: &str) -> Vec<Step> {
        let first = steps.iter().find(|step| !matches!(step, Step::Assume { .. }));
        let mut opening = vec![self.into()];
        if !matches!(first, Some(Step::Navigate { .. })) {
            opening.push(Step::Navigate { url: start.to_owned() });
        }
        [&opening, steps].concat()
    }

    /// Such as "the request for /api/cart fails".
    pub fn sentence(&self) -> String {
        match self {
            Self::Random { values } => {
                let values: Vec<_> = values.iter().map(ToString::to_string).collect();
                format!("Math.random() returns {}", values.join(", then "))
            }
            Self::Clock { epoch_ms } => match jiff::Timestamp::from_millisecond(*epoch_ms as i64) {
                Ok(time) => format!("it is {} UTC", time.strftime("%A, %Y-%m-%d %H:%M")),
                Err(_) => format!("Date.now() returns {epoch_ms}"),
            },
            Self::RequestFails { url, status: Some(status) } => {
                format!("the request for {url} gets status {status}")
            }
            Self::RequestFails { url, status: None } => format!("the request for {url} fails"),
            Self::RequestLate { url } => format!("the reply to {url} is late"),
            Self::StorageLacks { key } => format!("storage has no key {key:?}"),
            Self::Dialog { answer: Some(answer) } if answer.is_empty() => "the dialog is accepted".to_owned(),
            Self::Dialog { answer: Some(answer) } => format!("the dialog is answered with {answer:?}"),
            Self::Dialog { answer: None } => "the dialog is dismissed".to_owned(),
            Self::WindowName { name } => format!("the window's name is {name:?}"),
            Self::Referrer { url } => format!("the user comes from {url}"),
            Self::ReplyDiffers(variation) => variation.sentence(),
            Self::MessagesHeld { channel } => format!("the messages of {channel} are late"),
            Self::PermissionDenied { name } => format!("the permission for {name} is denied"),
            Self::StorageFull => "storage is full".to_owned(),
            Self::TimeZone { name } => format!("the time zone is {name}"),
            Self::Locale { tag } => format!("the browser's language is {tag}"),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Apart {
    steps: Vec<Step>,
    assumptions: Vec<Placed>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    names: Vec<Option<ControlName>>,
}

#[derive(Serialize, Deserialize)]
struct Placed {
    #[serde(flatten)]
    assumption: Assumption,
    /// Without it, the last action.
    #[serde(default)]
    step: Option<usize>,
}

impl From<Witness> for Apart {
    fn from(witness: Witness) -> Self {
        let placed = |(step, that): (_, &Assumption)| Placed { assumption: that.clone(), step: Some(step) };
        Self {
            steps: witness.actions().cloned().collect(),
            assumptions: witness.assumptions().map(placed).collect(),
            names: witness.names,
        }
    }
}

impl From<Apart> for Witness {
    fn from(Apart { steps, assumptions, names }: Apart) -> Self {
        let count = steps.len();
        let place = |placed: &Placed| placed.step.unwrap_or(count.saturating_sub(1)).min(count);
        let assumptions = assumptions.into_iter().map(|placed| (place(&placed), placed.assumption.into()));
        let mut all: Vec<(usize, Step)> = assumptions.chain(steps.into_iter().enumerate()).collect();
        all.sort_by_key(|(place, _)| *place);
        Self { steps: all.into_iter().map(|(_, step)| step).collect(), names }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::{NameKind, Selector};

    #[test]
    fn sentences_name_controls_and_a_run_is_still_folded() {
        let name = |text: &str, count| {
            let (role, text) = ("button".into(), text.into());
            Some(ControlName { kind: NameKind::Role, role, text, position: count, count, is_locator: true })
        };
        let tap = |target: &str| Step::Tap { target: Selector(target.into()), at: None };
        let late = Step::from(Assumption::RequestLate { url: "/cart".into() });
        let witness = Witness {
            steps: vec![tap("#a"), tap("#a"), late, tap("#b"), tap("#c"), tap("#c"), tap("#c")],
            names: [("Add", 1), ("Add", 1), ("\"Go\"", 2), ("1", 1), ("2", 1), ("3", 1)]
                .map(|(text, count)| name(text, count))
                .into(),
        };
        let expected = [
            r#"tap button "Add" (2 times)"#,
            "assume that the reply to /cart is late",
            r#"tap button "\"Go\"" (2 of 2)"#,
            "tap #c (3 times)",
        ];
        assert_eq!(witness.sentences(), expected);
        assert_eq!(serde_json::from_value::<Witness>(json!(witness)).unwrap(), witness);
    }

    #[test]
    fn assumptions_keep_their_places_in_json() {
        let lacks = |key: &str| Step::from(Assumption::StorageLacks { key: key.into() });
        let witness =
            Witness::from(vec![lacks("a"), lacks("b"), Step::Reload, lacks("c"), Step::Reload, lacks("d")]);
        let mut value = serde_json::to_value(&witness).unwrap();
        assert_eq!(value["assumptions"][2], json!({ "kind": "storage-lacks", "key": "c", "step": 1 }));
        assert_eq!(serde_json::from_value::<Witness>(value.clone()).unwrap(), witness);

        value["assumptions"] = json!([{ "kind": "storage-lacks", "key": "a" }]);
        let unplaced: Witness = serde_json::from_value(value).unwrap();
        assert_eq!(unplaced.steps, [Step::Reload, lacks("a"), Step::Reload]);
    }
}
