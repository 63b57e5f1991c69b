//! Some signs are bugs only if the same steps go otherwise in the ordinary course of things. A second replay tells.

use foreclick_aggregator::Sight;
use foreclick_collector::{Collector, Replay, Scrutiny, StepError, TextChange};
use foreclick_model::{Assumption, Rule, Selector, Sign, Step};

use crate::trial::{Goal, perform_when_ready};

/// What the replay with the sign has shown, for the ordinary one to be compared with.
pub enum Claim {
    StaleReply(TextChange),
    DoubleSubmit { request: String, count: usize },
    StuckUi { control: Selector, text: String },
    ListenerLeak { effect: String },
}

/// The sentences are for `Finding::unproven`.
pub enum Objection {
    /// It is no bug.
    Harmless(&'static str),
    /// The ordinary steps could not be performed.
    Unknown(String),
}

impl From<StepError> for Objection {
    fn from(error: StepError) -> Self {
        Self::Unknown(format!("The replay to compare it with failed: {error}."))
    }
}

impl Claim {
    /// `None` for a sign that is a bug as it stands. It may go on with the replay, so take its picture first.
    async fn of(sign: Sign<'_>, replay: &mut Replay<'_>) -> Result<Option<Self>, Objection> {
        Ok(Some(match sign.rule {
            Rule::StaleReply => Self::StaleReply(replay.sightings().late_change),
            Rule::DoubleSubmit => Self::DoubleSubmit {
                request: sign.subject.into(),
                count: replay.count_requests(sign.subject),
            },
            Rule::ListenerLeak => Self::ListenerLeak { effect: replay.effect().await? },
            Rule::StuckUi => {
                let (control, text) = (Selector(sign.subject.into()), replay.shown_text().await?);
                for remedy in replay.remedies(&control).await? {
                    match replay.perform(&remedy).await {
                        Ok(()) | Err(StepError::Impossible) if replay.is_stuck(&control).await? => {}
                        Ok(()) => return Err(Objection::Harmless("Another control of the page frees it.")),
                        Err(_) => break,
                    }
                }
                Self::StuckUi { control, text }
            }
            _ => return Ok(None),
        }))
    }

    /// `steps` are those that have shown the sign.
    async fn check(&self, collector: &mut Collector, steps: &[Step], goal: &Goal) -> Result<(), Objection> {
        let steps = self.ordinary(steps);
        let scrutiny = matches!(self, Self::ListenerLeak { .. }).then_some(Scrutiny::MuteCopies);
        let mut replay = (collector.replay_with(&steps, &goal.lookout, scrutiny).await).map_err(|error| {
            Objection::Unknown(format!("The app did not load for a comparison: {error}."))
        })?;
        let mut texts = vec![replay.shown_text().await?];
        for index in replay.opening()..steps.len() {
            perform_when_ready(&mut replay, &steps[..=index]).await?;
            texts.push(replay.shown_text().await?);
        }
        let last = texts.pop().unwrap_or_default();
        let has = |text: &str, line: &String| text.lines().any(|other| other == line);
        let (is_a_bug, otherwise) = match self {
            Self::StaleReply(TextChange { lost, gained }) => {
                let is_replaced =
                    |line: &String| !has(&last, line) && texts.iter().any(|text| has(text, line));
                let differs = lost.iter().any(|line| has(&last, line)) || gained.iter().any(is_replaced);
                (differs, "The page ends up the same when the replies come in order.")
            }
            Self::DoubleSubmit { request, count } => {
                (replay.count_requests(request) < *count, "Sending the form once makes as many requests.")
            }
            Self::StuckUi { control, text } => {
                let is_a_spinner = replay.presence(control).await? == foreclick_collector::Presence::Shown;
                let is_the_same = replay.is_stuck(control).await? && (is_a_spinner || *text == last);
                (!is_the_same, "It is the same when the request works.")
            }
            Self::ListenerLeak { effect } => {
                (replay.effect().await? != *effect, "One copy alone has the same effect.")
            }
        };
        if is_a_bug { Ok(()) } else { Err(Objection::Harmless(otherwise)) }
    }

    /// The steps with each reply on time and well, and with a form sent once.
    fn ordinary(&self, steps: &[Step]) -> Vec<Step> {
        let mut steps = steps.to_vec();
        if matches!(self, Self::ListenerLeak { .. }) {
            return steps;
        }
        steps.retain(|step| match step {
            Step::Assume { that: Assumption::RequestLate { .. } } | Step::Reply { .. } => false,
            step => !(matches!(self, Self::StuckUi { .. }) && step.fails_a_request()),
        });
        if let (Self::DoubleSubmit { .. }, Some(last)) = (self, steps.iter().rposition(Step::is_by_the_user))
        {
            match steps.remove(last) {
                Step::DoubleClick { target, at } => {
                    steps.insert(last, Step::Click { target, at, modifiers: Default::default() })
                }
                _ => steps.truncate(last),
            }
        }
        steps
    }
}

/// The claim of a sight, if it has one.
pub async fn claim_of(sight: &Sight, replay: &mut Replay<'_>) -> Result<Option<Claim>, Objection> {
    match sight.sign() {
        Some(sign) => Claim::of(sign, replay).await,
        None => Ok(None),
    }
}

/// Whether a claim stands, or none was needed.
pub async fn uphold(
    claim: Result<Option<Claim>, Objection>,
    collector: &mut Collector,
    steps: &[Step],
    goal: &Goal,
) -> Result<(), Objection> {
    match claim? {
        Some(claim) => claim.check(collector, steps, goal).await,
        None => Ok(()),
    }
}
