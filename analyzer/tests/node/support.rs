use std::path::Path;
use std::time::{Duration, Instant};

use foreclick_analyzer::{LoopSettings, NodeAnalysis, NodeAnalyzer};
use foreclick_loader::Loader;

pub fn check_file(path: &Path, settings: &LoopSettings) -> NodeAnalysis {
    let loader = Loader::open(path).unwrap();
    NodeAnalyzer::new(loader.program(), settings).analyze(Instant::now() + Duration::from_secs(3600))
}

pub fn check_text(text: &str, settings: &LoopSettings) -> NodeAnalysis {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("main.js"), text).unwrap();
    check_file(&folder.path().join("main.js"), settings)
}
