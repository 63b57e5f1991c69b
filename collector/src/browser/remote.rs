//! Connects to a browser that someone else has started.

use std::time::Duration;

use serde_json::{Value, json};
use url::{Position, Url};

use super::Session;
use crate::Error;
use crate::cdp::Raw;

const TIMEOUT: Duration = Duration::from_secs(20);

/// `url` is that of the browser's WebSocket, or the `http` address of its debugging port.
pub async fn connect(url: &Url, is_insecure: bool) -> Result<Session, Error> {
    let connect = async {
        let socket = if url.scheme() == "http" { socket_of(url).await? } else { url.to_string() };
        Session::connect(&socket).await.map_err(|error| error.to_string())
    };
    let session =
        tokio::time::timeout(TIMEOUT, connect).await.unwrap_or_else(|_| Err("it did not answer".into()));
    // The rest of the address may hold a token.
    let address = url[Position::BeforeHost..Position::AfterPort].to_owned();
    let session = session.map_err(|reason| Error::NoBrowserThere { address, reason })?;
    if is_insecure {
        session.call(Raw("Security.setIgnoreCertificateErrors", json!({ "ignore": true }))).await?;
    }
    Ok(session)
}

async fn socket_of(url: &Url) -> Result<String, String> {
    let mut version = url.clone();
    version.set_path("/json/version");
    let describe = |error: reqwest::Error| error.without_url().to_string();
    let client = reqwest::Client::builder().no_proxy().build().map_err(describe)?;
    // The browser answers only to `localhost` and IP addresses, and then names that host for its socket.
    let reply = client.get(version).header("Host", "localhost").send().await.map_err(describe)?;
    let reply: Value = serde_json::from_slice(&reply.bytes().await.map_err(describe)?).unwrap_or_default();
    let socket = reply["webSocketDebuggerUrl"].as_str().and_then(|socket| Url::parse(socket).ok());
    let socket = socket.ok_or("what answers there is no browser")?;
    // The socket has the same rule, so it gets an address.
    let addresses = url.socket_addrs(|| None).map_err(|error| error.to_string())?;
    let address =
        addresses.iter().find(|it| it.is_ipv4()).or(addresses.first()).ok_or("its name has no address")?;
    Ok(format!("ws://{address}{}", &socket[Position::BeforePath..]))
}
