//! `foreclick serve`: the dashboard.

use std::io::{self, ErrorKind, Write};
use std::path::Path;

use anyhow::{Result, anyhow, bail};
use foreclick_scan::Signals;
use foreclick_store::Store;
use foreclick_web_ui::Access;
use tokio::net::TcpListener;

use crate::Status;
use crate::cli::ServeOptions;

const SHORTEST_TOKEN: usize = 16;

pub async fn run(
    ServeOptions { host, port, token, allow_host }: &ServeOptions,
    db: &Path,
    mut signals: Signals,
) -> Result<Status> {
    let store = Store::open(db).await?;
    let listener = TcpListener::bind((host.trim_matches(['[', ']']), *port)).await.map_err(|error| {
        let remedy = match error.kind() {
            ErrorKind::AddrInUse | ErrorKind::PermissionDenied => "choose another with --port",
            _ => "give --host an address of this machine",
        };
        anyhow!("cannot listen on {host}, port {port}: {error}; {remedy}")
    })?;
    let address = listener.local_addr()?;
    // A proxy in front makes a loopback address as reachable as any other.
    let is_exposed = !address.ip().is_loopback() || !allow_host.is_empty();
    let (token, key) = match token.clone() {
        Some(token)
            if token.len() < SHORTEST_TOKEN
                || !token.chars().all(|it| it.is_ascii_alphanumeric() || "-_.~".contains(it)) =>
        {
            bail!(
                "the token is too short, or has a character that a URL cannot; give {SHORTEST_TOKEN} or more letters and digits"
            )
        }
        Some(token) => (Some(token), "?token=TOKEN".to_owned()),
        None if is_exposed => {
            let token = random_token()?;
            (Some(token.clone()), format!("?token={token}"))
        }
        None => (None, String::new()),
    };
    writeln!(io::stdout(), "The dashboard is at http://{address}/{key} (Ctrl-C stops it)")?;
    let access = Access { hosts: [allow_host.as_slice(), std::slice::from_ref(host)].concat(), token };
    let server = axum::serve(listener, foreclick_web_ui::guarded_router(store, access)).into_future();
    signals.until_stopped(server).await.transpose()?;
    Ok(Status::Clean)
}

fn random_token() -> Result<String> {
    let mut bytes = [0; SHORTEST_TOKEN];
    getrandom::fill(&mut bytes)
        .map_err(|error| anyhow!("cannot make a token ({error}); give one with --token"))?;
    Ok(bytes.iter().map(|byte| format!("{byte:02x}")).collect())
}
