//! Reads a text file as any editor may have saved it.

use std::fs;
use std::path::Path;

use anyhow::{Result, anyhow};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// UTF-8 or UTF-16, with or without a byte order mark. Lines end in `\n`.
pub fn read(path: &Path) -> Result<String> {
    let shown = path.display();
    let bytes = fs::read(path).map_err(|error| anyhow!("cannot read {shown}: {error}"))?;
    // JSON and TOML begin with an ASCII character, half of which is zero in UTF-16.
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or(match bytes[..] {
        [1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    let text = text.ok_or_else(|| anyhow!("{shown} is not valid {}; save it as UTF-8", encoding.name()))?;
    Ok(text.replace("\r\n", "\n"))
}
