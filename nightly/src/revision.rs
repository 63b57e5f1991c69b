//! The git repository that a scan is run in.

use std::path::{Component, Path, PathBuf};
use std::process::{Command, Stdio};

use foreclick_model::Revision;

/// CI systems check out a commit with no branch, and name the branch in one of these.
const BRANCH_VARIABLES: &[&str] =
    &["GITHUB_HEAD_REF", "GITHUB_REF_NAME", "CI_COMMIT_REF_NAME", "BRANCH_NAME"];
const COMMIT_VARIABLES: &[&str] = &["GITHUB_SHA", "CI_COMMIT_SHA", "GIT_COMMIT"];

fn git(folder: &Path, arguments: &[&str]) -> Option<String> {
    let output =
        Command::new("git").arg("-C").arg(folder).args(arguments).stdin(Stdio::null()).output().ok()?;
    let text = String::from_utf8_lossy(&output.stdout).trim_end_matches('\n').to_owned();
    (output.status.success() && !text.is_empty()).then_some(text)
}

pub fn of(folder: &Path) -> Revision {
    let variable = |names: &[&str]| {
        names.iter().find_map(|name| std::env::var(name).ok().filter(|value| !value.is_empty()))
    };
    Revision {
        commit: git(folder, &["rev-parse", "--verify", "HEAD"]).or_else(|| variable(COMMIT_VARIABLES)),
        branch: git(folder, &["symbolic-ref", "--short", "HEAD"]).or_else(|| variable(BRANCH_VARIABLES)),
    }
}

/// Finds a report's files in the repository.
pub struct Repository {
    top: PathBuf,
    /// From its top to the folder of the app.
    prefix: PathBuf,
    files: Vec<String>,
}

impl Repository {
    /// Without git, the current folder stands for its top.
    pub fn around(folder: &Path) -> Self {
        let files = git(folder, &["ls-files", "-z", "--full-name", ":/"]).unwrap_or_default();
        let top = git(folder, &["rev-parse", "--show-toplevel"]).map(PathBuf::from);
        let top = top.as_deref().unwrap_or(Path::new(".")).canonicalize().unwrap_or_default();
        let prefix = folder.canonicalize().ok().and_then(|it| Some(it.strip_prefix(&top).ok()?.to_owned()));
        Self {
            top,
            prefix: prefix.unwrap_or_default(),
            files: files.split('\0').map(str::to_owned).collect(),
        }
    }

    /// The text on disk, if the repository has the file.
    pub fn text_of(&self, file: &str) -> Option<String> {
        let path = self.path_of(file);
        let is_inside = Path::new(&path).components().all(|part| matches!(part, Component::Normal(_)));
        let bytes = std::fs::read(Some(self.top.join(path)).filter(|it| is_inside && it.is_file())?).ok()?;
        Some(String::from_utf8_lossy(&bytes).into_owned())
    }

    /// A server may have its files in a folder such as `public`, which no URL shows.
    pub fn path_of(&self, file: &str) -> String {
        let file = &*percent_encoding::percent_decode_str(file.split('#').next().unwrap_or(file))
            .decode_utf8_lossy();
        let beside = self.prefix.join(file).to_string_lossy().into_owned();
        let alike: Vec<_> = self.files.iter().filter(|path| Path::new(path).ends_with(file)).collect();
        let nearby: Vec<_> =
            alike.iter().copied().filter(|path| Path::new(path).starts_with(&self.prefix)).collect();
        match (&nearby[..], &alike[..]) {
            _ if self.files.contains(&beside) => beside,
            ([only], _) | (_, [only]) => (*only).clone(),
            _ => beside,
        }
    }
}
