//! The DevTools protocol over one socket, with a deadline on every call.
//!
//! Commands use chromiumoxide's generated types. Events stay JSON until a listener reads the few fields
//! that it needs, because the generated types reject a whole event for one value newer than they are.
//!
//! Listeners run on the task that reads the socket. So by the time a call returns, every event that the
//! browser sent before its reply has been handled.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use chromiumoxide::cdp::browser_protocol::target::SessionId;
use chromiumoxide::error::CdpError;
use chromiumoxide::types::{CallId, EventMessage, Message, MethodId};
use chromiumoxide::{Command, Connection, Method};
use futures::StreamExt;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use tokio::sync::{mpsc, oneshot};

/// How long the browser itself may take to answer, on a busy machine.
const CALL_TIMEOUT: Duration = Duration::from_secs(30);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CallError {
    #[error("no answer to {0}")]
    TimedOut(MethodId),
    #[error("it crashed or was closed")]
    Gone,
    #[error("{0}")]
    Refused(String),
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Event {
    pub method: String,
    session_id: Option<SessionId>,
    #[serde(default)]
    params: Value,
}

impl Event {
    /// The event's parameters, if they have the expected form.
    pub fn read<T: DeserializeOwned>(self) -> Option<T> {
        serde_json::from_value(self.params)
            .inspect_err(|error| tracing::debug!(self.method, %error, "unreadable event"))
            .ok()
    }
}

impl Method for Event {
    fn identifier(&self) -> MethodId {
        self.method.clone().into()
    }
}

impl EventMessage for Event {
    fn session_id(&self) -> Option<&str> {
        self.session_id.as_ref().map(AsRef::as_ref)
    }
}

type Listener = Box<dyn FnMut(Event) + Send>;
type Reply = oneshot::Sender<Result<Value, CallError>>;

enum Request {
    Call { method: MethodId, params: Value, reply: Reply },
    Listen(Listener),
}

/// A command with plain JSON for its parameters and its result, where the generated types would refuse what a newer
/// browser sends.
#[derive(serde::Serialize)]
#[serde(transparent)]
pub struct Raw(#[serde(skip)] pub &'static str, pub Value);

impl chromiumoxide::Method for Raw {
    fn identifier(&self) -> MethodId {
        self.0.into()
    }
}

impl Command for Raw {
    type Response = Value;
}

/// A channel to the browser as a whole, or to one of its targets.
#[derive(Clone)]
pub struct Session {
    id: Option<SessionId>,
    requests: mpsc::UnboundedSender<(Option<SessionId>, Request)>,
}

impl Session {
    /// Opens the browser's own session. The socket is read until the browser closes it.
    pub async fn connect(address: &str) -> Result<Self, CdpError> {
        let connection = Connection::connect(address).await?;
        let (requests, queue) = mpsc::unbounded_channel();
        let router =
            Router { connection, calls: HashMap::new(), listeners: HashMap::new(), ended: HashSet::new() };
        tokio::spawn(router.run(queue));
        Ok(Self { id: None, requests })
    }

    pub fn attached(&self, id: SessionId) -> Self {
        Self { id: Some(id), requests: self.requests.clone() }
    }

    pub fn listen(&self, listener: impl FnMut(Event) + Send + 'static) {
        let _ = self.requests.send((self.id.clone(), Request::Listen(Box::new(listener))));
    }

    /// Sends at once, not when the result is awaited, so several calls can be under way in order.
    pub fn call<C: Command>(
        &self,
        command: C,
    ) -> impl Future<Output = Result<C::Response, CallError>> + use<C> {
        self.call_within(CALL_TIMEOUT, command)
    }

    pub fn call_within<C: Command>(
        &self,
        limit: Duration,
        command: C,
    ) -> impl Future<Output = Result<C::Response, CallError>> + use<C> {
        let method = command.identifier();
        let sent = Instant::now();
        let answer = tokio::time::timeout(limit, self.enqueue(command));
        async move {
            let answer = answer.await;
            tracing::trace!(%method, elapsed = ?sent.elapsed());
            let answer = answer.map_err(|_| CallError::TimedOut(method))?;
            let result = answer.map_err(|_| CallError::Gone)??;
            C::response_from_value(result).map_err(|error| CallError::Refused(error.to_string()))
        }
    }

    /// Sends a command whose outcome changes nothing for the sender.
    pub fn post(&self, command: impl Command) {
        drop(self.enqueue(command));
    }

    fn enqueue(&self, command: impl Command) -> oneshot::Receiver<Result<Value, CallError>> {
        let (reply, answer) = oneshot::channel();
        let params = serde_json::to_value(&command).expect("commands are plain data");
        let request = Request::Call { method: command.identifier(), params, reply };
        let _ = self.requests.send((self.id.clone(), request));
        answer
    }
}

struct Router {
    connection: Connection<Event>,
    calls: HashMap<CallId, (Option<SessionId>, Reply)>,
    listeners: HashMap<Option<SessionId>, Listener>,
    /// The sessions whose targets have crashed or closed.
    ended: HashSet<Option<SessionId>>,
}

impl Router {
    async fn run(mut self, mut queue: mpsc::UnboundedReceiver<(Option<SessionId>, Request)>) {
        loop {
            tokio::select! {
                biased;
                Some((session, request)) = queue.recv() => self.submit(session, request),
                message = self.connection.next() => match message {
                    Some(Ok(message)) => self.route(message),
                    Some(Err(CdpError::InvalidMessage(text, _))) => {
                        match serde_json::from_str(&replace_lone_surrogates(&text)) {
                            Ok(message) => self.route(message),
                            Err(error) => tracing::debug!(%error, "unreadable message"),
                        }
                    }
                    Some(Err(_)) | None => return,
                },
            }
        }
    }

    fn submit(&mut self, session: Option<SessionId>, request: Request) {
        match request {
            _ if self.ended.contains(&session) => {}
            Request::Call { method, params, reply } => {
                if let Ok(id) = self.connection.submit_command(method, session.clone(), params) {
                    self.calls.insert(id, (session, reply));
                }
            }
            Request::Listen(listener) => {
                self.listeners.insert(session, listener);
            }
        }
    }

    fn route(&mut self, message: Message<Event>) {
        match message {
            Message::Response(response) => {
                let Some((_, reply)) = self.calls.remove(&response.id) else { return };
                let _ = reply.send(match response.error {
                    Some(error) => {
                        tracing::debug!(error.message, "call refused");
                        Err(CallError::Refused(error.message))
                    }
                    None => Ok(response.result.unwrap_or_default()),
                });
            }
            Message::Event(event) => {
                let ended = match event.method.as_str() {
                    "Inspector.targetCrashed" => event.session_id.clone(),
                    "Target.detachedFromTarget" => SessionId::deserialize(&event.params["sessionId"]).ok(),
                    _ => None,
                };
                if let Some(listener) = self.listeners.get_mut(&event.session_id) {
                    listener(event);
                }
                if ended.is_some() {
                    self.calls.retain(|_, (session, _)| *session != ended);
                    self.listeners.remove(&ended);
                    self.ended.insert(ended);
                }
            }
        }
    }
}

/// Replaces each escape of an unpaired surrogate, which JavaScript allows and Rust does not.
fn replace_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut repaired = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(backslash) = rest.find('\\') {
        repaired.push_str(&rest[..backslash]);
        rest = &rest[backslash..];
        let length = match unit(rest) {
            Some(0xD800..=0xDBFF) if matches!(unit(&rest[6..]), Some(0xDC00..=0xDFFF)) => 12,
            Some(0xD800..=0xDFFF) => {
                repaired.push(char::REPLACEMENT_CHARACTER);
                rest = &rest[6..];
                continue;
            }
            _ if rest.starts_with("\\\\") => 2,
            _ => 1,
        };
        repaired.push_str(&rest[..length]);
        rest = &rest[length..];
    }
    repaired + rest
}

#[cfg(test)]
mod tests {
    use super::replace_lone_surrogates;

    #[test]
    fn only_unpaired_surrogates_are_replaced() {
        let json = r#""\ud83d\ude00 \ud83d \ude00 \\ud83d \n\u00e9""#;
        let text: String = serde_json::from_str(&replace_lone_surrogates(json)).unwrap();
        assert_eq!(text, "😀 \u{fffd} \u{fffd} \\ud83d \né");
    }
}
