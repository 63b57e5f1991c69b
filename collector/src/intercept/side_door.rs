//! Hands the browser a script that is too large for a message of its protocol.
//!
//! The script's response becomes a redirect to its own address with a ticket in the query. That request is sent to a
//! server of ours on loopback, which the page does not notice.

use std::collections::HashMap;
use std::io;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::Router;
use axum::extract::{Path, State};
use axum::http::header::{ACCESS_CONTROL_ALLOW_ORIGIN, CACHE_CONTROL, CONTENT_TYPE};
use axum::http::{HeaderName, StatusCode};
use axum::routing::get;
use tokio::net::TcpListener;
use tokio::sync::OnceCell;
use tokio::task::JoinHandle;
use url::Url;

use super::Paused;
use super::rewriter::Body;

/// Chromium closes the connection on a message of over 100 MB, and a body is sent in base64.
pub const MOST_BYTES_IN_A_MESSAGE: usize = 64 << 20;
/// A message is copied several times, and the connection keeps buffers of its size. So a browser on this machine gets
/// far shorter scripts through the side door.
pub const MOST_BYTES_WORTH_A_MESSAGE: usize = 16 << 20;
/// The name of the ticket in a query, and of a header that marks our response.
pub const TICKET: &str = "foreclick-ticket";

#[derive(Clone, Default)]
struct Waiting(Arc<Mutex<HashMap<String, Body>>>);

impl Waiting {
    fn lock(&self) -> MutexGuard<'_, HashMap<String, Body>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// It starts to listen when it is first needed.
#[derive(Default)]
pub struct SideDoor {
    waiting: Waiting,
    server: OnceCell<(SocketAddr, JoinHandle<io::Result<()>>)>,
}

impl SideDoor {
    /// Keeps the body for one request, and returns the address to redirect to.
    pub async fn deposit(&self, body: Body) -> io::Result<Url> {
        self.server.get_or_try_init(|| self.listen()).await?;
        let (mut url, ticket) = (body.url.clone(), format!("{:032x}", fastrand::u128(..)));
        let query = url.query().map(|query| format!("{query}&")).unwrap_or_default();
        url.set_query(Some(&format!("{query}{TICKET}={ticket}")));
        let mut waiting = self.waiting.lock();
        // A page that was left early has not come for its copy.
        waiting.retain(|_, earlier| earlier.url != body.url);
        waiting.insert(ticket, body);
        Ok(url)
    }

    /// Where to send a request, if it has a ticket.
    pub fn address_for(&self, paused: &Paused) -> Option<String> {
        let (_, ticket) = paused.request.url.rsplit_once(&format!("{TICKET}="))?;
        let (address, _) = self.server.get().filter(|_| self.waiting.lock().contains_key(ticket))?;
        Some(format!("http://{address}/{ticket}"))
    }

    async fn listen(&self) -> io::Result<(SocketAddr, JoinHandle<io::Result<()>>)> {
        let hand_out = |State(waiting): State<Waiting>, Path(ticket): Path<String>| async move {
            let body = waiting.lock().remove(&ticket).ok_or(StatusCode::NOT_FOUND)?;
            let headers = [
                (CONTENT_TYPE, body.content_type),
                (CACHE_CONTROL, "no-store".into()),
                (ACCESS_CONTROL_ALLOW_ORIGIN, "*".into()),
                (HeaderName::from_static(TICKET), ticket),
            ];
            Ok::<_, StatusCode>((headers, body.bytes))
        };
        let router = Router::new().route("/{ticket}", get(hand_out)).with_state(self.waiting.clone());
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
        Ok((listener.local_addr()?, tokio::spawn(axum::serve(listener, router).into_future())))
    }
}

impl Drop for SideDoor {
    fn drop(&mut self) {
        self.server.get().into_iter().for_each(|(_, server)| server.abort());
    }
}
