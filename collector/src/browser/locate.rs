//! Finds the executable of Chromium or Chrome.

use std::env;
use std::path::{Path, PathBuf};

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

/// The browser that the user chose, by its path or its name on `PATH`, or else the first one found.
pub fn find_browser(chosen: Option<&Path>) -> Result<PathBuf, Error> {
    match chosen {
        Some(path) if path.is_file() => Ok(std::path::absolute(path).unwrap_or_else(|_| path.to_owned())),
        Some(name) => on_path(name).ok_or_else(|| Error::NoBrowserAt { path: name.to_owned() }),
        None => NAMES
            .iter()
            .find_map(|name| on_path(Path::new(name)))
            .or_else(|| usual_places().into_iter().find(|path| path.is_file()))
            .ok_or(Error::BrowserNotFound),
    }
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
