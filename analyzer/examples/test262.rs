//! Runs Test262 on the interpreter and the models of the language.
//!
//!     cargo run -p foreclick-analyzer --example test262 -- CHECKOUT [--every N] [--imprecise] [PATH...]
//!
//! A path is relative to the checkout's `test` folder; the default is `language` and `built-ins`. `--every N`
//! takes each Nth test, and `--imprecise` names those tests as well as the wrong ones. A test that is for both
//! strict and sloppy mode runs in both, and the worse result counts.

#[path = "test262/case.rs"]
mod case;
#[path = "test262/scope.rs"]
mod scope;

use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use foreclick_analyzer::Models;

use case::{Case, Grade};

const USAGE: &str = "usage: test262 CHECKOUT [--every N] [--imprecise] [PATH...]";

struct Options {
    checkout: PathBuf,
    paths: Vec<String>,
    every: usize,
    names_imprecise: bool,
}

#[derive(Clone, Copy, Default)]
struct Counts {
    /// By [`Grade`].
    graded: [usize; 3],
    skipped: usize,
}

fn main() -> Result<(), Box<dyn Error>> {
    let options = options()?;
    let (models, tests) = (models()?, options.checkout.join("test"));
    let mut files = Vec::new();
    for path in &options.paths {
        find_tests(&tests.join(path), &mut files)
            .map_err(|error| format!("{}: {error}", tests.join(path).display()))?;
    }

    let mut folders = BTreeMap::<String, Counts>::new();
    let mut skips = BTreeMap::<&str, usize>::new();
    for file in files.iter().step_by(options.every) {
        let name = file.strip_prefix(&tests)?;
        let folder: PathBuf = name.parent().unwrap_or(name).components().take(2).collect();
        let counts = folders.entry(folder.display().to_string()).or_default();
        let text = fs::read_to_string(file)?;
        let case = Case::new(&text);
        if let Some(reason) = scope::reason_to_skip(&case) {
            counts.skipped += 1;
            *skips.entry(reason).or_default() += 1;
            continue;
        }
        let (grade, detail) = case.grade(&models, &options.checkout.join("harness"))?;
        counts.graded[grade as usize] += 1;
        if grade == Grade::Wrong || (grade == Grade::Imprecise && options.names_imprecise) {
            println!("{grade:?} {}: {detail}", name.display());
        }
    }
    print_table(&folders);
    for (reason, count) in skips {
        println!("skipped {count}: {reason}");
    }
    Ok(())
}

fn options() -> Result<Options, Box<dyn Error>> {
    let mut arguments = env::args().skip(1);
    let checkout = arguments.next().filter(|first| !first.starts_with("--")).ok_or(USAGE)?.into();
    let mut options = Options { checkout, paths: Vec::new(), every: 1, names_imprecise: false };
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--every" => {
                options.every = arguments.next().ok_or(USAGE)?.parse::<std::num::NonZero<usize>>()?.get()
            }
            "--imprecise" => options.names_imprecise = true,
            unknown if unknown.starts_with("--") => return Err(USAGE.into()),
            _ => options.paths.push(argument),
        }
    }
    if options.paths.is_empty() {
        options.paths = vec!["language".into(), "built-ins".into()];
    }
    Ok(options)
}

/// The models as they are on disk, with the host that Test262 asks for in place of the browser.
fn models() -> Result<Models, Box<dyn Error>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("models");
    let list = fs::read_to_string(folder.join("files.txt"))?;
    let names = list.split_whitespace().filter(|name| !name.starts_with("browser/"));
    let texts = names
        .map(|name| Ok((name, fs::read_to_string(folder.join(name))?)))
        .collect::<io::Result<Vec<_>>>()?;
    let files = texts.iter().map(|(name, text)| (*name, text.as_str()));
    Ok(Models::new(&files.chain([("host.js", include_str!("test262/host.js"))]).collect::<Vec<_>>())?)
}

fn find_tests(path: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    if fs::metadata(path)?.is_dir() {
        let mut entries =
            fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
        entries.sort();
        return entries.iter().try_for_each(|entry| find_tests(entry, files));
    }
    let name = path.to_string_lossy();
    if name.ends_with(".js") && !name.contains("_FIXTURE") {
        files.push(path.into());
    }
    Ok(())
}

fn print_table(folders: &BTreeMap<String, Counts>) {
    println!("\n{:<44}{:>15}{:>15}{:>15}{:>9}", "folder", "exact", "imprecise", "wrong", "skipped");
    let mut totals = BTreeMap::<&str, Counts>::new();
    for (folder, counts) in folders {
        print_row(folder, counts);
        let total =
            totals.entry(folder.split(std::path::MAIN_SEPARATOR).next().unwrap_or(folder)).or_default();
        total.skipped += counts.skipped;
        total.graded.iter_mut().zip(counts.graded).for_each(|(sum, count)| *sum += count);
    }
    for (top, counts) in totals {
        print_row(&format!("all of {top}"), &counts);
    }
}

fn print_row(label: &str, counts: &Counts) {
    let run = counts.graded.iter().sum::<usize>().max(1) as f64;
    let cells = counts.graded.map(|count| format!("{count:>8}{:>6.1}%", 100.0 * count as f64 / run));
    println!("{label:<44}{}{:>9}", cells.concat(), counts.skipped);
}
