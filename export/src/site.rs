//! Where an export finds the app.

use std::path::{Path, PathBuf};

use url::{Position, Url};

use crate::Error;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Site {
    pub(crate) home: Home,
    /// The page that the scan opened, from its path on.
    pub(crate) start: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Home {
    /// Its path is the folder that the app's own addresses are in, and ends in `/`.
    Server(Url),
    Folder(PathBuf),
}

impl Site {
    /// `app` is the URL, folder or file that was scanned, and `target` the URL that the scan opened.
    pub fn scanned(app: &str, target: &str) -> Result<Self, Error> {
        let url = web_address(target)?;
        let home = if web_address(app).is_ok() {
            Home::Server(web_address(&url.origin().ascii_serialization())?)
        } else {
            let parent = Path::new(app).parent().filter(|_| url.path() != "/");
            Home::Folder(parent.unwrap_or(Path::new(app)).to_owned())
        };
        Ok(Self { home, start: url[Position::BeforePath..].to_owned() })
    }

    /// The same app at another base URL. If that names an HTML file or has a query, the steps start there.
    pub fn moved_to(self, address: &str) -> Result<Self, Error> {
        let mut url = web_address(address)?;
        if !url.username().is_empty() || url.password().is_some() {
            return Err(Error::Credentials);
        }
        let path = url.path().to_owned();
        let is_file = [".html", ".htm"].iter().any(|end| path.to_ascii_lowercase().ends_with(end));
        let is_start = is_file || url.query().is_some() || url.fragment().is_some();
        let start = if is_start { url[Position::BeforePath..].to_owned() } else { self.start };
        let folder = match path.rsplit_once('/') {
            Some((folder, _)) if is_file => folder,
            _ => path.trim_end_matches('/'),
        };
        url.set_path(&format!("{folder}/"));
        url.set_query(None);
        url.set_fragment(None);
        Ok(Self { home: Home::Server(url), start })
    }

    /// Names a scanned folder by the way to it from `origin`, which is absolute and holds the export. So
    /// the export works in another copy of a repository that holds both.
    pub fn seen_from(mut self, origin: &Path) -> Self {
        if let Home::Folder(folder) = &mut self.home
            && let Some((steps_up, rest)) = (origin.ancestors().enumerate())
                .filter(|(_, shared)| shared.parent().is_some())
                .find_map(|(steps_up, shared)| Some((steps_up, folder.strip_prefix(shared).ok()?)))
        {
            let start = if steps_up == 0 { vec!["."] } else { vec![".."; steps_up] };
            *folder = start.into_iter().map(AsRef::as_ref).chain(rest).collect();
        }
        self
    }
}

/// Where an address of the scanned app is under `base`, as `locate` in `runtime/app.mjs` has it.
pub(crate) fn locate(base: &Url, address: &str) -> String {
    if !address.starts_with('/') {
        return address.to_owned();
    }
    let path = address.split(['?', '#']).next().unwrap_or(address);
    let is_inside = format!("{path}/").starts_with(base.path());
    let folder = if is_inside { "" } else { base.path().trim_end_matches('/') };
    format!("{}{folder}{address}", base.origin().ascii_serialization())
}

fn web_address(text: &str) -> Result<Url, Error> {
    let url = Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
    url.ok_or_else(|| Error::BadUrl { url: text.to_owned() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_is_named_from_the_export() {
        let folder = |app, target, origin: &str| match Site::scanned(app, target)
            .unwrap()
            .seen_from(origin.as_ref())
            .home
        {
            Home::Folder(folder) => folder,
            Home::Server(url) => panic!("{url}"),
        };
        assert_eq!(folder("/repo/dist", "http://127.0.0.1:1/", "/repo/tests/e2e"), Path::new("../../dist"));
        assert_eq!(folder("/repo/shop.html", "http://127.0.0.1:1/shop.html", "/repo"), Path::new("."));
        assert_eq!(folder("/repo/dist", "http://127.0.0.1:1/", "/tmp"), Path::new("/repo/dist"));
    }

    #[test]
    fn the_start_moves_with_the_base_url() {
        let start = |scanned, address| {
            let site = Site::scanned(scanned, scanned).unwrap().moved_to(address).unwrap();
            let Home::Server(base) = &site.home else { panic!("{site:?}") };
            locate(base, &site.start)
        };
        assert_eq!(start("http://a.test/shop.html?x#y", "http://b.test"), "http://b.test/shop.html?x#y");
        assert_eq!(start("http://a.test/", "http://b.test/app"), "http://b.test/app/");
        assert_eq!(start("http://a.test/app/", "http://b.test/app/"), "http://b.test/app/");
        assert_eq!(start("http://a.test/", "http://b.test/app/main.html"), "http://b.test/app/main.html");
        assert_eq!(start("http://a.test//c.test/", "http://b.test/"), "http://b.test//c.test/");
    }
}
