//! The DevTools protocol over one socket, with a deadline on every call.
//!
//! Events stay JSON until a listener reads the few fields that it needs.
//!
//! Listeners run on the task that reads the socket. So by the time a call returns, every event that the
//! browser sent before its reply has been handled.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use futures::stream::SplitSink;
use futures::{SinkExt, StreamExt};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tokio::net::TcpStream;
use tokio::sync::{mpsc, oneshot};
use tokio_tungstenite::tungstenite::protocol::WebSocketConfig;
use tokio_tungstenite::tungstenite::{self, Message};
use tokio_tungstenite::{MaybeTlsStream, WebSocketStream, connect_async_with_config};

use crate::cdp::{Command, SessionId};

type Socket = WebSocketStream<MaybeTlsStream<TcpStream>>;

/// How long the browser itself may take to answer, on a busy machine.
const CALL_TIMEOUT: Duration = Duration::from_secs(30);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CallError {
    #[error("no answer to {0}")]
    TimedOut(&'static str),
    #[error("it crashed or was closed")]
    Gone,
    #[error("{0}")]
    Refused(String),
}

#[derive(Debug)]
pub struct Event {
    pub method: String,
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

/// A reply, which has an `id`, or an event.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Incoming {
    id: Option<u64>,
    result: Value,
    error: Option<Refusal>,
    method: String,
    session_id: Option<SessionId>,
    params: Value,
}

#[derive(Deserialize)]
struct Refusal {
    message: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Outgoing<'a> {
    id: u64,
    method: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    session_id: Option<&'a SessionId>,
    params: Value,
}

type Listener = Box<dyn FnMut(Event) + Send>;
type Reply = oneshot::Sender<Result<Value, CallError>>;

enum Request {
    Call { method: &'static str, params: Value, reply: Reply },
    Listen(Listener),
}

/// A channel to the browser as a whole, or to one of its targets.
#[derive(Clone)]
pub struct Session {
    id: Option<SessionId>,
    requests: mpsc::UnboundedSender<(Option<SessionId>, Request)>,
    #[cfg(test)]
    pub peer: std::net::SocketAddr,
}

impl Session {
    /// Opens the browser's own session. The socket is read until the browser closes it.
    pub async fn connect(address: &str) -> Result<Self, tungstenite::Error> {
        // A snapshot may be of any size. Nagle's algorithm would hold a command back until the one before is acknowledged.
        let config = WebSocketConfig::default().max_message_size(None).max_frame_size(None);
        let (socket, _) = connect_async_with_config(address, Some(config), true).await?;
        let (requests, queue) = mpsc::unbounded_channel();
        let session = Self {
            id: None,
            requests,
            #[cfg(test)]
            peer: socket.get_ref().get_ref().peer_addr()?,
        };
        tokio::spawn(Router::run(socket, queue));
        Ok(session)
    }

    pub fn attached(&self, id: SessionId) -> Self {
        Self { id: Some(id), ..self.clone() }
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
        let answer = self.answer_within(limit, command.method(), parameters_of(command));
        async move { serde_json::from_value(answer.await?).map_err(|error| CallError::Refused(error.to_string())) }
    }

    fn answer_within(
        &self,
        limit: Duration,
        method: &'static str,
        params: Value,
    ) -> impl Future<Output = Result<Value, CallError>> + use<> {
        let sent = Instant::now();
        let answer = tokio::time::timeout(limit, self.enqueue(method, params));
        async move {
            let answer = answer.await;
            tracing::trace!(%method, elapsed = ?sent.elapsed());
            answer.map_err(|_| CallError::TimedOut(method))?.map_err(|_| CallError::Gone)?
        }
    }

    /// Sends a command whose outcome changes nothing for the sender.
    pub fn post(&self, command: impl Command) {
        drop(self.enqueue(command.method(), parameters_of(command)));
    }

    fn enqueue(&self, method: &'static str, params: Value) -> oneshot::Receiver<Result<Value, CallError>> {
        let (reply, answer) = oneshot::channel();
        let request = Request::Call { method, params, reply };
        let _ = self.requests.send((self.id.clone(), request));
        answer
    }
}

fn parameters_of(command: impl Command) -> Value {
    serde_json::to_value(command).expect("commands are plain data")
}

struct Router {
    outbox: mpsc::UnboundedSender<String>,
    last_id: u64,
    calls: HashMap<u64, (Option<SessionId>, Reply)>,
    listeners: HashMap<Option<SessionId>, Listener>,
    /// The sessions whose targets have crashed or closed.
    ended: HashSet<Option<SessionId>>,
}

impl Router {
    async fn run(socket: Socket, mut queue: mpsc::UnboundedReceiver<(Option<SessionId>, Request)>) {
        let (writer, mut reader) = socket.split();
        let (outbox, texts) = mpsc::unbounded_channel();
        let mut router = Self {
            outbox,
            last_id: 0,
            calls: HashMap::new(),
            listeners: HashMap::new(),
            ended: HashSet::new(),
        };
        let read = async {
            loop {
                tokio::select! {
                    biased;
                    Some((session, request)) = queue.recv() => router.submit(session, request),
                    message = reader.next() => match message {
                        Some(Ok(Message::Text(text))) => router.receive(&text),
                        Some(Ok(Message::Close(_)) | Err(_)) | None => return,
                        Some(Ok(_)) => {}
                    },
                }
            }
        };
        // Reading goes on during a long write, since the browser may be writing too.
        tokio::select! {
            () = read => {}
            () = write(writer, texts) => {}
        }
    }

    fn submit(&mut self, session: Option<SessionId>, request: Request) {
        match request {
            _ if self.ended.contains(&session) => {}
            Request::Call { method, params, reply } => {
                self.last_id += 1;
                let call = Outgoing { id: self.last_id, method, session_id: session.as_ref(), params };
                let _ = self.outbox.send(serde_json::to_string(&call).expect("commands are plain data"));
                self.calls.insert(self.last_id, (session, reply));
            }
            Request::Listen(listener) => {
                self.listeners.insert(session, listener);
            }
        }
    }

    fn receive(&mut self, text: &str) {
        match serde_json::from_str(text).or_else(|_| serde_json::from_str(&replace_lone_surrogates(text))) {
            Ok(Incoming { id: Some(id), result, error, .. }) => self.answer(id, result, error),
            Ok(Incoming { method, session_id, params, .. }) => {
                self.announce(session_id, Event { method, params })
            }
            Err(error) => tracing::debug!(%error, "unreadable message"),
        }
    }

    fn answer(&mut self, id: u64, result: Value, error: Option<Refusal>) {
        let Some((_, reply)) = self.calls.remove(&id) else { return };
        let _ = reply.send(match error {
            Some(error) => {
                tracing::debug!(error.message, "call refused");
                Err(CallError::Refused(error.message))
            }
            None => Ok(result),
        });
    }

    fn announce(&mut self, session: Option<SessionId>, event: Event) {
        let ended = match event.method.as_str() {
            "Inspector.targetCrashed" => session.clone(),
            "Target.detachedFromTarget" => SessionId::deserialize(&event.params["sessionId"]).ok(),
            _ => None,
        };
        if let Some(listener) = self.listeners.get_mut(&session) {
            listener(event);
        }
        if ended.is_some() {
            self.calls.retain(|_, (session, _)| *session != ended);
            self.listeners.remove(&ended);
            self.ended.insert(ended);
        }
    }
}

/// Returns when the socket takes no more.
async fn write(mut socket: SplitSink<Socket, Message>, mut texts: mpsc::UnboundedReceiver<String>) {
    while let Some(text) = texts.recv().await {
        if socket.send(Message::text(text)).await.is_err() {
            return;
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
