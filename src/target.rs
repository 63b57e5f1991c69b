//! From the TARGET argument to a URL that the browser can open.

use std::ffi::OsStr;
use std::fs;
use std::io::ErrorKind;
use std::net::Ipv4Addr;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use foreclick_collector::{Secrets, is_loopback, is_on_this_machine};
use foreclick_scan::without_credentials;
use tokio::net::TcpListener;
use url::Url;

use crate::cli::{BrowserOptions, ServerOptions};
use crate::dev_server::DevServer;
use crate::folder;

const INDEX: &str = "index.html";

#[derive(Debug, PartialEq, Eq)]
pub enum Target {
    Url(Url),
    /// A folder that foreclick serves, and the page in it to start from, if that is not its index.
    Folder {
        root: PathBuf,
        page: Option<String>,
    },
}

impl Target {
    pub fn parse(argument: &OsStr) -> Result<Self> {
        let text = argument.to_string_lossy();
        let text = text.trim();
        if Path::new(argument).exists() {
            Self::of_path(Path::new(argument))
        } else if text.contains("://") {
            Self::of_url(text)
        } else if is_host_and_port(text) {
            Self::of_url(&format!("http://{text}"))
        } else {
            Self::of_path(Path::new(argument))
        }
    }

    fn of_url(text: &str) -> Result<Self> {
        let url = Url::parse(text).map_err(|error| {
            anyhow!("{text} is not a URL ({error}); give one like http://localhost:3000/")
        })?;
        match (url.scheme(), url.to_file_path()) {
            ("http" | "https", _) => Ok(Self::Url(url)),
            ("file", Ok(path)) => Self::of_path(&path),
            _ => bail!(
                "{text} is not a web address; give an http:// or https:// URL, a folder or an HTML file"
            ),
        }
    }

    fn of_path(path: &Path) -> Result<Self> {
        let shown = path.display();
        let metadata = fs::metadata(path).map_err(|error| match error.kind() {
            ErrorKind::NotFound => anyhow!(
                "there is no file or folder `{shown}`; give a folder, an HTML file, or a URL that starts with \
                 http:// or https://"
            ),
            _ => anyhow!("cannot read {shown}: {error}; check the path and its permissions"),
        })?;
        if metadata.is_dir() {
            if !path.join(INDEX).is_file() {
                bail!("{shown} has no {INDEX}; {}", suggest_page(path));
            }
            return Ok(Self::Folder { root: path.to_owned(), page: None });
        }
        let Some(name) = path.file_name().and_then(OsStr::to_str).filter(|_| is_html(path)) else {
            bail!("{shown} is not an HTML file; give the page that loads the app, or its folder");
        };
        let root = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        Ok(Self::Folder { root: root.to_owned(), page: (name != INDEX).then(|| name.to_owned()) })
    }

    /// The name under which its scans are stored. Unlike a served folder's URL, it is the same each time.
    pub fn app(&self) -> String {
        match self {
            Self::Url(url) => without_credentials(url).into(),
            Self::Folder { root, page } => {
                let mut path = fs::canonicalize(root).unwrap_or_else(|_| root.clone());
                path.extend(page);
                path.display().to_string()
            }
        }
    }

    pub fn root(&self) -> Option<&Path> {
        match self {
            Self::Url(_) => None,
            Self::Folder { root, .. } => Some(root),
        }
    }

    /// The URL to open. It keeps to this machine and starts the app's server, as the options say.
    pub async fn reach(
        &self,
        options: &ServerOptions,
        browser: &BrowserOptions,
        secrets: &Secrets,
    ) -> Result<(Url, Option<DevServer>)> {
        let url = self.open().await?;
        url.password().into_iter().for_each(|password| secrets.add(password));
        // A browser that runs elsewhere does not go by this machine's hosts file.
        let is_local =
            if browser.browser_url.is_some() { is_loopback(&url) } else { is_on_this_machine(&url) };
        if !is_local && !options.allow_remote {
            bail!(
                "{} is not on this machine, and a scan clicks everything, Delete buttons too; serve the app on \
                 localhost, or give --allow-remote if it is yours and its data can be lost",
                without_credentials(&url)
            );
        }
        let Some(command) = options.start.as_deref().filter(|command| !command.trim().is_empty()) else {
            return Ok((url, None));
        };
        if self.root().is_some() {
            bail!(
                "--start needs the URL that its server listens on, and the target is a folder; give that URL, or --start ''"
            );
        }
        let server = DevServer::start(command, options, &url).await?;
        Ok((url, Some(server)))
    }

    /// The address of a further page to start from. This target is open at `url`.
    pub fn entrance(&self, url: &Url, argument: &OsStr) -> Result<Url> {
        let text = argument.to_string_lossy();
        let inside = |root: &Path| {
            Some(fs::canonicalize(argument).ok()?.strip_prefix(fs::canonicalize(root).ok()?).ok()?.to_owned())
        };
        let entrance = match self.root().and_then(inside) {
            Some(file) => url.join("/").ok().map(|mut url| {
                url.path_segments_mut().into_iter().for_each(|mut path| {
                    _ = path.pop_if_empty().extend(file.iter().filter_map(OsStr::to_str))
                });
                url
            }),
            None if is_host_and_port(&text) => Url::parse(&format!("http://{text}")).ok(),
            None => url.join(&text).ok(),
        };
        entrance.filter(|entrance| entrance.origin() == url.origin()).with_context(|| {
            format!(
                "{text} is not a page of the first target; give a path such as /cart, or scan it by itself"
            )
        })
    }

    /// A folder is served at its URL for as long as the runtime lives.
    async fn open(&self) -> Result<Url> {
        let (root, page) = match self {
            Self::Url(url) => return Ok(url.clone()),
            Self::Folder { root, page } => (root, page),
        };
        let listener =
            TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await.context("cannot listen on loopback")?;
        let mut url = Url::parse(&format!("http://{}/", listener.local_addr()?))?;
        if let (Some(page), Ok(mut segments)) = (page, url.path_segments_mut()) {
            segments.pop_if_empty().push(page);
        }
        let files = folder::router(root).with_context(|| format!("cannot read {}", root.display()))?;
        tokio::spawn(axum::serve(listener, files).into_future());
        Ok(url)
    }
}

/// Whether it is what people type into an address bar: `localhost:3000/shop`.
fn is_host_and_port(text: &str) -> bool {
    let authority = text.split(['/', '?', '#']).next().unwrap_or_default();
    let has_port = authority
        .rsplit_once(':')
        .is_some_and(|(host, port)| !host.is_empty() && port.parse::<u16>().is_ok());
    has_port || authority == "localhost" || authority.parse::<Ipv4Addr>().is_ok()
}

fn is_html(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| ["html", "htm"].iter().any(|it| extension.eq_ignore_ascii_case(it)))
}

fn suggest_page(folder: &Path) -> String {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    match entries.filter(|path| is_html(path) || path.join(INDEX).is_file()).min() {
        Some(path) => format!("name the page or the folder to scan, such as {}", path.display()),
        None => "name the folder of the built app, or start its server and give the URL".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_may_lack_its_scheme() {
        for (typed, url) in [
            (" https://localhost/a?b ", "https://localhost/a?b"),
            ("localhost:3000/shop", "http://localhost:3000/shop"),
            ("127.0.0.1", "http://127.0.0.1/"),
            ("[::1]:8080", "http://[::1]:8080/"),
        ] {
            assert_eq!(Target::parse(typed.as_ref()).unwrap(), Target::Url(url.parse().unwrap()));
        }
    }

    #[test]
    fn a_folder_is_one_app_however_it_is_named() {
        let folder = tempfile::tempdir().unwrap();
        let index = folder.path().join(INDEX);
        fs::write(&index, "").unwrap();
        let app = |argument: &OsStr| Target::parse(argument).unwrap().app();
        assert_eq!(app(index.as_ref()), app(folder.path().join(".").as_ref()));
        assert_eq!(app(Url::from_file_path(&index).unwrap().as_str().as_ref()), app(index.as_ref()));
    }

    #[test]
    fn an_app_name_holds_no_password() {
        assert_eq!(Target::parse("http://me:secret@localhost/".as_ref()).unwrap().app(), "http://localhost/");
    }
}
