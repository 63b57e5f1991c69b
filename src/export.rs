//! `foreclick export`: writes a stored finding as a Playwright test or a DevTools recording.

use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result, anyhow};
use foreclick_aggregator::printable;
use foreclick_export::{Format, Site};
use foreclick_store::{Sighting, Store};
use url::Url;

use crate::Status;
use crate::cli::ExportOptions;
use crate::target::Target;
use crate::terminal::write_all;

pub async fn run(options: &ExportOptions, db: &Path) -> Result<Status> {
    let store = Store::open_existing(db).await?;
    let sighting = crate::stored_finding::look_up(&store, &options.id, options.name.as_deref()).await?;
    let output = Some(options.output.as_path()).filter(|path| *path != "-");
    let mut site = site(&sighting, options)?;
    // Only a test looks for a folder by itself, and it starts from its own.
    if let Some(output) = output.filter(|_| options.format == Format::Playwright) {
        site = site.seen_from(&folder_of(output)?);
    }
    let export = foreclick_export::export(options.format, &sighting.finding, &site, sighting.conditions)?;
    let mut notes: String =
        export.warnings.iter().map(|it| format!("warning: {}\n", printable(it))).collect();
    match output {
        None => write_all(io::stdout(), &export.text).context("cannot print the export")?,
        Some(output) => {
            let path = if output.is_dir() { output.join(&export.file_name) } else { output.to_owned() };
            fs::write(&path, &export.text).map_err(|error| cannot_write(&path, &error))?;
            notes += &format!("Wrote {}\n", path.display());
        }
    }
    write_all(io::stderr(), &notes)?;
    Ok(Status::Clean)
}

fn site(sighting: &Sighting, options: &ExportOptions) -> Result<Site> {
    if sighting.finding.is_of_node {
        return Err(foreclick_export::Error::OfNode { id: sighting.finding.id.clone() }.into());
    }
    let scanned = Site::scanned(&sighting.scan.app, &sighting.target)?;
    let Some(target) = options.target.as_deref().map(Target::parse).transpose()? else { return Ok(scanned) };
    Ok(match &target {
        Target::Url(url) => scanned.moved_to(url.as_str())?,
        Target::Folder { page, .. } => {
            let mut url = Url::parse("http://localhost/")?;
            if let Ok(mut segments) = url.path_segments_mut() {
                segments.pop_if_empty().extend(page);
            }
            Site::scanned(&target.app(), url.as_str())?
        }
    })
}

/// The folder that the export goes into, as an absolute path.
fn folder_of(output: &Path) -> Result<PathBuf> {
    let path = std::path::absolute(output).map_err(|error| cannot_write(output, &error))?;
    let folder = path.parent().filter(|_| !path.is_dir()).unwrap_or(&path);
    fs::canonicalize(folder).map_err(|error| cannot_write(output, &error))
}

fn cannot_write(path: &Path, error: &io::Error) -> anyhow::Error {
    anyhow!("cannot write {}: {error}; give --output another path", path.display())
}
