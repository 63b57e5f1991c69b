//! What a project's files tell about its server.

use std::num::NonZero;

pub struct Server {
    pub command: String,
    pub address: Guess,
    /// What else the user may have to do.
    pub advice: Option<String>,
}

/// The error says why the address cannot be told, in words that follow "because".
pub type Guess = Result<Address, String>;

#[derive(Clone)]
pub struct Address {
    pub port: NonZero<u16>,
    /// Where the port is from, in words that follow "The port is".
    pub source: String,
    pub is_https: bool,
    /// The path below which the app is served.
    pub base: String,
}

impl Address {
    /// `port` is the text that `place` gives, which may be no number.
    pub fn given(port: &str, place: &str) -> Guess {
        let port = port.trim().parse().map_err(|_| format!("{place} gives no fixed port"))?;
        Ok(Self { port, source: format!("from {place}"), is_https: false, base: String::new() })
    }

    pub fn usual(port: u16, framework: &str) -> Guess {
        let address = Self::given(&port.to_string(), framework)?;
        Ok(Self { source: format!("the default of {framework}"), ..address })
    }

    pub fn url(&self) -> String {
        let scheme = if self.is_https { "https" } else { "http" };
        // A relative base, or one on a CDN, leaves the dev server at its root.
        let path = if self.base.starts_with('/') && !self.base.starts_with("//") { &self.base } else { "/" };
        format!("{scheme}://localhost:{}{path}", self.port)
    }
}
