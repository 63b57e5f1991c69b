//! Finds an executable of Chromium or Chrome that starts.

use std::collections::HashSet;
use std::env;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::Error;

const NAMES: &[&str] = &["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"];

const LINUX_PLACES: &[&str] = &[
    "/usr/bin/chromium",
    "/usr/bin/chromium-browser",
    "/usr/bin/google-chrome",
    "/opt/google/chrome/chrome",
    "/snap/bin/chromium",
];

/// Below `/` and the home folder.
const MACOS_PLACES: &[&str] = &[
    "Applications/Chromium.app/Contents/MacOS/Chromium",
    "Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
];

/// Below each folder that programs are installed in.
const WINDOWS_PLACES: &[&str] =
    &[r"Chromium\Application\chrome.exe", r"Google\Chrome\Application\chrome.exe"];

/// A scan starts several browsers, and only the first start should have to find one that works.
static LAST_STARTED: Mutex<Option<PathBuf>> = Mutex::new(None);

/// The browser that the user chose, by its path or its name on `PATH`, or else the first one found.
pub fn find_browser(chosen: Option<&Path>) -> Result<PathBuf, Error> {
    match chosen {
        Some(path) if path.is_file() => Ok(std::path::absolute(path).unwrap_or_else(|_| path.to_owned())),
        Some(name) => on_path(name).ok_or_else(|| Error::NoBrowserAt { path: name.to_owned() }),
        None => installed().into_iter().next().ok_or(Error::BrowserNotFound),
    }
}

/// Starts the browser that the user chose, or else the first installed one that will start.
pub async fn start_browser<T, Start>(
    chosen: Option<&Path>,
    start: impl Fn(PathBuf) -> Start,
) -> Result<T, Error>
where
    Start: Future<Output = Result<T, String>>,
{
    if chosen.is_some() {
        return Ok(first_to_start(vec![find_browser(chosen)?], start).await?.1);
    }
    let (path, started) = first_to_start(installed(), start).await?;
    *LAST_STARTED.lock().unwrap_or_else(PoisonError::into_inner) = Some(path);
    Ok(started)
}

async fn first_to_start<T, Start>(
    paths: Vec<PathBuf>,
    start: impl Fn(PathBuf) -> Start,
) -> Result<(PathBuf, T), Error>
where
    Start: Future<Output = Result<T, String>>,
{
    let mut failures = Vec::new();
    for path in paths {
        match start(path.clone()).await {
            Ok(started) => return Ok((path, started)),
            Err(reason) => {
                tracing::info!(browser = %path.display(), reason, "a browser would not start");
                failures.push((path, reason));
            }
        }
    }
    Err(match <[_; 1]>::try_from(failures) {
        Ok([(path, reason)]) => Error::BrowserWouldNotStart { path, reason },
        Err(failures) if failures.is_empty() => Error::BrowserNotFound,
        Err(failures) => Error::NoBrowserWouldStart { failures },
    })
}

/// Each installed browser once, in the order in which they are tried.
fn installed() -> Vec<PathBuf> {
    let last = LAST_STARTED.lock().unwrap_or_else(PoisonError::into_inner).clone();
    let named = NAMES.iter().filter_map(|name| on_path(Path::new(name)));
    let mut paths: Vec<PathBuf> = last.into_iter().chain(named).chain(usual_places()).collect();
    // A link is started by its own name, because that name tells a launcher such as snap what to run.
    let mut files = HashSet::new();
    paths.retain(|path| path.is_file() && path.canonicalize().is_ok_and(|file| files.insert(file)));
    paths
}

fn on_path(name: &Path) -> Option<PathBuf> {
    let mut file = name.as_os_str().to_owned();
    file.push(env::consts::EXE_SUFFIX);
    env::split_paths(&env::var_os("PATH")?)
        .filter(|folder| folder.is_absolute())
        .map(|folder| folder.join(&file))
        .find(|path| path.is_file())
}

fn usual_places() -> Vec<PathBuf> {
    let (roots, places): (Vec<PathBuf>, _) = if cfg!(windows) {
        let variables = ["ProgramFiles", "ProgramFiles(x86)", "LocalAppData"];
        (variables.iter().filter_map(env::var_os).map(PathBuf::from).collect(), WINDOWS_PLACES)
    } else if cfg!(target_os = "macos") {
        (std::iter::once("/".into()).chain(env::home_dir()).collect(), MACOS_PLACES)
    } else {
        (vec!["/".into()], LINUX_PLACES)
    };
    roots.iter().flat_map(|root| places.iter().map(|place| root.join(place))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn if_none_starts_each_is_named_with_its_cause() {
        let fail = |path: PathBuf| async move { Err::<(), _>(format!("{} is broken", path.display())) };
        let error = first_to_start(vec!["one".into(), "two".into()], fail).await.unwrap_err().to_string();
        assert!(error.contains("one: one is broken") && error.contains("two: two is broken"), "{error}");
    }
}
