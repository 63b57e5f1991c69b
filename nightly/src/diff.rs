//! Asks git which lines differ from a revision.

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};
use foreclick_model::Diff;

fn git(folder: &Path, arguments: &[&str]) -> Result<String> {
    let mut command = Command::new("git");
    command.arg("-C").arg(folder).args(["-c", "core.quotePath=false"]).args(arguments).stdin(Stdio::null());
    let output = command.output().context("git could not be run")?;
    if !output.status.success() {
        bail!("{}", String::from_utf8_lossy(&output.stderr).lines().next().unwrap_or("git has failed"));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// The working tree against the commit at which it left `revision`, as in a pull request. A file that git does not
/// track yet is new as a whole.
pub fn since(revision: &str, folder: &Path) -> Result<Diff> {
    let fault =
        || format!("cannot compare with `{revision}`; give --changed a revision that this clone has fetched");
    let base = git(folder, &["merge-base", "--end-of-options", revision, "HEAD"]).with_context(fault)?;
    let options =
        ["--unified=0", "--no-color", "--no-ext-diff", "--no-textconv", "--no-relative", "--no-prefix"];
    let patch = git(folder, &[&["diff"], &options[..], &[base.trim(), "--"]].concat()).with_context(fault)?;
    let mut diff = read(&patch);
    let untracked = git(folder, &["ls-files", "-z", "--others", "--exclude-standard", "--full-name"])?;
    diff.0.extend(untracked.split_terminator('\0').map(|path| (path.to_owned(), vec![1..=u32::MAX])));
    Ok(diff)
}

fn read(patch: &str) -> Diff {
    let mut diff = Diff::default();
    for file in format!("\n{patch}").split("\ndiff --git ").skip(1) {
        let mut hunks = file.split("\n@@ ");
        let path = hunks.next().and_then(|header| header.lines().find_map(|line| line.strip_prefix("+++ ")));
        let lines = |hunk: &str| {
            let range = hunk.split(' ').nth(1)?.strip_prefix('+')?;
            let (start, count) = range.split_once(',').unwrap_or((range, "1"));
            let (start, count): (u32, u32) = (start.parse().ok()?, count.parse().ok()?);
            // Lines that were deleted count as the one before them.
            Some(start.max(1)..=start.max(1) + count.saturating_sub(1))
        };
        if let Some(path) = path.filter(|path| *path != "/dev/null") {
            diff.0.push((
                path.trim_end_matches('\t').trim_matches('"').to_owned(),
                hunks.filter_map(lines).collect(),
            ));
        }
    }
    diff
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_lines_are_those_of_the_new_text() {
        let patch = "diff --git a b.js a b.js\n--- a b.js\t\n+++ a b.js\t\n@@ -3 +3,2 @@ f()\n-x\n+++ y\n+z\n\
            @@ -9,2 +9,0 @@\n-u\n-v\ndiff --git old.js old.js\n--- old.js\n+++ /dev/null\n@@ -1 +0,0 @@\n-w\n";
        assert_eq!(super::read(patch).0, [("a b.js".to_owned(), vec![3..=4, 9..=9])]);
    }
}
