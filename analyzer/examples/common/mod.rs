//! What the analyzer's command-line tools share.

use std::error::Error;
use std::fs;
use std::path::Path;

use foreclick_analyzer::Models;

/// The models as they are in the source folder now, so that a change to them needs no build.
pub fn models_from_disk() -> Result<Models, Box<dyn Error>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("models");
    let list = fs::read_to_string(folder.join("files.txt"))?;
    let read =
        |name| Ok((name, fs::read_to_string(folder.join(name)).map_err(|error| format!("{name}: {error}"))?));
    let files: Vec<(&str, String)> = list.split_whitespace().map(read).collect::<Result<_, String>>()?;
    Ok(Models::new(&files.iter().map(|(name, text)| (*name, text.as_str())).collect::<Vec<_>>())?)
}
