//! A report as a JSON file. That of a shard also holds what `foreclick merge` needs to store it.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, anyhow, bail};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use foreclick_collector::Shard;
use foreclick_model::{Corpus, REPORT_FORMAT, Report};
use serde::{Deserialize, Serialize};

use crate::text_file;

#[derive(Serialize, Deserialize)]
pub struct ReportFile {
    #[serde(flatten)]
    pub report: Report,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<Part>,
    #[serde(default, skip_serializing_if = "Corpus::is_empty")]
    corpus: Corpus,
}

#[derive(Serialize, Deserialize)]
pub struct Part {
    #[serde(flatten)]
    pub shard: Shard,
    /// The URL, folder or file that was scanned.
    pub app: String,
    sources: BTreeMap<String, Arc<str>>,
    /// In Base64, by the ids of their findings.
    screenshots: BTreeMap<String, String>,
    /// In Base64, by their names.
    #[serde(default)]
    pictures: BTreeMap<String, String>,
}

pub fn text(report: &Report, app: &str, shard: Option<Shard>) -> Result<String> {
    let part = |shard| {
        let images =
            report.findings.iter().filter_map(|it| Some((&it.id, it.proof.as_ref()?.screenshot.as_ref()?)));
        let screenshots = images.map(|(id, image)| (id.clone(), BASE64_STANDARD.encode(image))).collect();
        let pictures =
            report.pictures.iter().map(|(name, it)| (name.clone(), BASE64_STANDARD.encode(it))).collect();
        Part { shard, app: app.to_owned(), sources: report.sources.clone(), screenshots, pictures }
    };
    Ok(serde_json::to_string_pretty(&ReportFile {
        report: report.clone(),
        shard: shard.map(part),
        corpus: report.corpus.clone(),
    })? + "\n")
}

pub fn read(path: &Path) -> Result<ReportFile> {
    let shown = path.display();
    let fault = |error: serde_json::Error| {
        anyhow!("{shown} is not a report ({error}); give a file that --json has written")
    };
    let json: serde_json::Value = serde_json::from_str(&text_file::read(path)?).map_err(fault)?;
    if json["format"].as_u64().is_some_and(|format| format > REPORT_FORMAT.into()) {
        bail!("a newer foreclick wrote {shown}; upgrade, or give another file");
    }
    let mut file: ReportFile = serde_json::from_value(json).map_err(fault)?;
    file.report.corpus = std::mem::take(&mut file.corpus);
    if let Some(part) = &mut file.shard {
        file.report.sources = std::mem::take(&mut part.sources);
        let pictures = std::mem::take(&mut part.pictures).into_iter();
        file.report.pictures =
            pictures.filter_map(|(name, it)| Some((name, BASE64_STANDARD.decode(it).ok()?.into()))).collect();
        for finding in &mut file.report.findings {
            let image =
                part.screenshots.get(&finding.id).and_then(|image| BASE64_STANDARD.decode(image).ok());
            finding.proof.iter_mut().for_each(|proof| proof.screenshot = image.as_deref().map(Into::into));
        }
    }
    Ok(file)
}
