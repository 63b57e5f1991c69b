//! Requests to stop, caught so that the findings are saved and the browser is cleaned up first.

use std::future::poll_fn;
use std::io;
use std::pin::pin;
use std::task::Poll;
use std::time::Duration;

use tokio::signal::unix::{Signal, SignalKind, signal};

/// How long an interrupted analysis may take to give what it has.
const WIND_DOWN: Duration = Duration::from_secs(3);

/// The default listens to none.
#[derive(Default)]
pub struct Signals {
    streams: Vec<Signal>,
    have_come: bool,
}

impl Signals {
    /// From here on, these signals no longer end the process by themselves.
    pub fn listen() -> io::Result<Self> {
        let streams = vec![
            signal(SignalKind::interrupt())?,
            signal(SignalKind::terminate())?,
            signal(SignalKind::hangup())?,
        ];
        Ok(Self { streams, have_come: false })
    }

    /// Whether one has stopped some work.
    pub fn have_come(&self) -> bool {
        self.have_come
    }

    /// The result of `work`, or `None` if a signal comes first, in which case `work` is dropped.
    pub async fn until_stopped<T>(&mut self, work: impl Future<Output = T>) -> Option<T> {
        let any_signal =
            poll_fn(|context| match self.streams.iter_mut().any(|it| it.poll_recv(context).is_ready()) {
                true => Poll::Ready(()),
                false => Poll::Pending,
            });
        let result = tokio::select! {
            biased;
            () = any_signal => None,
            result = work => Some(result),
        };
        self.have_come |= result.is_none();
        result
    }

    /// The same for work that only a second signal may stop.
    pub async fn until_stopped_twice<T>(&mut self, work: impl Future<Output = T>) -> Option<T> {
        let mut work = pin!(work);
        if !self.have_come
            && let Some(result) = self.until_stopped(&mut work).await
        {
            return Some(result);
        }
        self.until_stopped(work).await
    }

    /// The result of an analysis, which a signal cuts short. `None` if it does not end soon after that.
    pub async fn outcome_of<T>(&mut self, analysis: impl Future<Output = T>) -> Option<T> {
        let mut analysis = pin!(analysis);
        if !self.have_come
            && let Some(result) = self.until_stopped(&mut analysis).await
        {
            return Some(result);
        }
        foreclick_analyzer::interrupt();
        self.until_stopped(tokio::time::timeout(WIND_DOWN, analysis)).await?.ok()
    }
}
