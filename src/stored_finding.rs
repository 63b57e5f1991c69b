//! Finds the finding that `replay` or `export` is asked for.

use std::path::Path;

use anyhow::Result;
use foreclick_nightly::revision;
use foreclick_store::{Preference, Sighting, Store};

use crate::terminal::print_notice;

/// Without a `name`, a scan of the git branch that is checked out comes first. It says so when there was a choice.
pub async fn look_up(store: &Store, id: &str, name: Option<&str>) -> Result<Sighting> {
    let branch = revision::of(Path::new(".")).branch;
    let preference = name.map(Preference::Named).or(branch.as_deref().map(Preference::Branch));
    let (sighting, names) = store.look_up_in(id, preference.unwrap_or(Preference::Newest)).await?;
    let scan = &sighting.scan;
    let is_of_another_branch =
        branch.is_some() && scan.revision.branch.is_some() && branch != scan.revision.branch;
    if name.is_none() && (names.len() > 1 || is_of_another_branch) {
        let of_branch =
            scan.revision.branch.as_ref().map(|it| format!(", made on the branch {it}")).unwrap_or_default();
        let others = match &names[1..] {
            [] => String::new(),
            others => format!("; --name chooses another history that has it: {}", others.join(", ")),
        };
        print_notice(&format!("this is the finding of scan {} of {}{of_branch}{others}", scan.id, names[0]));
    }
    Ok(sighting)
}
