//! `foreclick` with no command: it scans the project in this folder, and offers to set that up first.

use std::ffi::OsString;
use std::path::Path;

use anyhow::Result;
use clap::CommandFactory;

use crate::cli::Cli;
use crate::config::{FILE_NAME, init};

/// Puts `scan` before arguments that are only options of a scan. Any others stay as they are, as do those in a folder
/// with no project, which get the help.
pub fn complete(mut arguments: Vec<OsString>) -> Result<Vec<OsString>> {
    let (cli, at) = (Cli::command(), arguments.len().min(1));
    if arguments.get(at).is_some_and(|it| !it.to_string_lossy().starts_with("--"))
        || arguments
            .iter()
            .skip(at)
            .any(|it| cli.find_subcommand(it).is_some() || it == "--help" || it == "--version")
    {
        return Ok(arguments);
    }
    let is_named = |it: &OsString| it == "--no-config" || it.to_string_lossy().starts_with("--config");
    let is_set_up = Path::new(FILE_NAME).exists() || arguments.iter().any(is_named);
    let mut of_a_scan = arguments.clone();
    of_a_scan.insert(at, "scan".into());
    // A misspelt option is refused before anything is asked or written.
    let lenient = cli.mut_subcommand("scan", |scan| scan.mut_arg("target", |it| it.required(false)));
    let matches = lenient.try_get_matches_from(&of_a_scan).unwrap_or_else(|error| error.exit());
    let has_target = matches.subcommand().is_some_and(|(_, scan)| scan.contains_id("target"));
    if is_set_up || has_target || init::offer()? {
        arguments = of_a_scan;
    }
    Ok(arguments)
}
