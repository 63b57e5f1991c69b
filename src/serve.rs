//! `foreclick serve`: the dashboard.

use std::io::{self, ErrorKind, Write};
use std::path::Path;

use anyhow::{Result, anyhow};
use foreclick_store::Store;
use tokio::net::TcpListener;

use crate::Status;
use crate::cli::ServeOptions;
use crate::signals::Signals;

pub async fn run(
    ServeOptions { host, port }: &ServeOptions,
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
    if !address.ip().is_loopback() {
        eprintln!(
            "warning: the dashboard has no login, so whoever can reach {address} can read the apps' code"
        );
    }
    writeln!(io::stdout(), "The dashboard is at http://{address}/ (Ctrl-C stops it)")?;
    let server = axum::serve(listener, foreclick_web_ui::router(store, host)).into_future();
    signals.until_stopped(server).await.transpose()?;
    Ok(Status::Clean)
}
