//! Where a scan may go, and what it may send. It does no I/O.

use url::{Position, Url};
use wildmatch::WildMatchPattern;

/// What a scan leaves alone.
///
/// A pattern that starts with `/` is compared with an address from its path on, and any other with all of it. `*`
/// stands for any text. Without one, a pattern also covers what lies below it: `/admin` covers `/admin/users`.
#[derive(Clone, Debug, Default)]
pub struct Bounds {
    /// CSS selectors of elements that get no input, nor does anything in them.
    pub skip: Vec<String>,
    /// If there are any patterns, only these pages and the target are opened.
    pub include: Vec<String>,
    /// Patterns of addresses that are never asked for.
    pub exclude: Vec<String>,
    /// Sends only `GET`, `HEAD`, `OPTIONS` and queries of GraphQL, and nothing through a WebSocket.
    pub read_only: bool,
    pub allow_logout: bool,
}

/// Why a request is not sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objection {
    Writes,
    LogsOut,
    Filtered,
}

/// In the protocol's syntax, patterns that cover at least the addresses that log out.
pub const LOGOUT_PATTERNS: &[&str] = &[
    "*og?ut*",
    "*og??ut*",
    "*og?ff*",
    "*og??ff*",
    "*ign?ut*",
    "*ign??ut*",
    "*ign?ff*",
    "*ign??ff*",
    "*LOG*",
    "*SIGN*",
];

impl Bounds {
    /// `kind` is the protocol's type of resource.
    pub(crate) fn objection(&self, method: &str, url: &Url, kind: &str) -> Option<Objection> {
        let is_asset = matches!(kind, "Script" | "Stylesheet" | "Font" | "Image");
        if self.exclude.iter().any(|pattern| covers(pattern, url)) {
            Some(Objection::Filtered)
        } else if !self.allow_logout && !is_asset && logs_out(url) {
            Some(Objection::LogsOut)
        } else {
            (self.read_only && !matches!(method, "GET" | "HEAD" | "OPTIONS")).then_some(Objection::Writes)
        }
    }

    pub(crate) fn allows_page(&self, url: &Url, target: &Url) -> bool {
        let is_included = self.include.is_empty() || self.include.iter().any(|pattern| covers(pattern, url));
        url == target || (is_included && self.objection("GET", url, "Document").is_none())
    }
}

fn covers(pattern: &str, url: &Url) -> bool {
    let address = if pattern.starts_with('/') { &url[Position::BeforePath..] } else { url.as_str() };
    let decoded = percent_encoding::percent_decode_str(address).decode_utf8_lossy();
    [address, &decoded].into_iter().any(|address| {
        if pattern.contains('*') {
            let glob = WildMatchPattern::<'*', '\0'>::new(pattern);
            return glob.matches(address)
                || address.split(['?', '#']).next().is_some_and(|path| glob.matches(path));
        }
        address.strip_prefix(pattern).is_some_and(|rest| {
            rest.is_empty() || pattern.ends_with('/') || rest.starts_with(['/', '?', '#', '&'])
        })
    })
}

/// Whether one part of the address is a word for it, as in `/logout.php`, `/api/sign_out` and `?do=logOff`.
fn logs_out(url: &Url) -> bool {
    let mut parts = url[Position::BeforePath..].split(['/', '?', '&', '=', '#', '.', ';']);
    parts.any(|part| {
        let word = part.replace(['-', '_'], "").to_ascii_lowercase();
        ["logout", "logoff", "signout", "signoff"].iter().any(|end| match word.strip_suffix(end) {
            // `user-logout` and `doLogout`, but not `design-out` or `blogout`.
            Some(start) => ["", "do", "user", "account", "auth", "session", "admin", "wp"].contains(&start),
            None => false,
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn url(path: &str) -> Url {
        format!("http://app.test{path}").parse().unwrap()
    }

    #[test]
    fn a_pattern_covers_what_lies_below_it_and_not_its_neighbours() {
        let covered = ["/admin", "/admin/users", "/admin?x=1", "/%61dmin"];
        assert!(covered.iter().all(|path| covers("/admin", &url(path))));
        assert!(!covers("/admin", &url("/administrator")) && !covers("/admin", &url("/a/admin")));
        assert!(covers("/users/*/delete", &url("/users/7/delete?sure=1")));
        assert!(covers("/#/billing", &url("/#/billing/cards")));
        assert!(covers("*.pdf", &url("/terms.pdf")) && !covers("/a?c*", &url("/abc")));
    }

    #[test]
    fn the_browser_pauses_each_address_that_logs_out() {
        let is_paused =
            |url: &Url| LOGOUT_PATTERNS.iter().any(|it| wildmatch::WildMatch::new(it).matches(url.as_str()));
        for path in
            ["/logout", "/users/sign_out", "/Account/LogOff", "/a.php?do=log-out", "/SIGNOUT", "/#/signOut"]
        {
            assert!(logs_out(&url(path)) && is_paused(&url(path)), "{path}");
        }
        for path in ["/blog/outline", "/catalog-out", "/design-offer", "/logs/out", "/how-logout-works"] {
            assert!(!logs_out(&url(path)), "{path}");
        }
    }
}
