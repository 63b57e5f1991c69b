//! Embeds the models that `../models/files.txt` and `../models/node/files.txt` list.

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("../models");
    let mut list = String::from("[\n");
    for names in ["files.txt", "node/files.txt"] {
        println!("cargo::rerun-if-changed=../models/{names}");
        for name in fs::read_to_string(folder.join(names))?.split_whitespace() {
            writeln!(list, "({name:?}, include_str!({:?})),", folder.join(name))?;
        }
    }
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("models.rs"), list + "]")?)
}
