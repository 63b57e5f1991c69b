//! What a scan has reached: its routes, its files, and the lines of one file.

use std::collections::BTreeMap;

use askama::Template;
use axum::extract::{Path, Query, State};
use foreclick_model::{BranchCoverage, FileCoverage, Finding, Reach, Report, Route, picture_of_route};
use foreclick_store::{App, Scan, Store};
use serde::Deserialize;

use super::{Page, render};
use crate::listing::{self, Line};
use crate::lookup::{self, Failure};
use crate::{gaps, view};

#[derive(Template)]
#[template(path = "coverage.html")]
struct CoveragePage {
    app: App,
    scan: Scan,
    report: Report,
    /// The routes by the section of the app that they are in, each with whether it has a thumbnail.
    map: BTreeMap<String, Vec<(Route, bool)>>,
}

impl CoveragePage {
    fn reached(&self) -> usize {
        self.report.routes.iter().filter(|it| it.reached).count()
    }
}

#[derive(Template)]
#[template(path = "source.html")]
struct SourcePage {
    app: App,
    scan: Scan,
    file: FileCoverage,
    branches: Vec<BranchCoverage>,
    text: Option<String>,
    findings: Vec<Finding>,
}

impl SourcePage {
    fn findings_at(&self, line: u32) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(move |finding| finding.location.line == line)
    }

    /// In a function that has run, a line is `skipped` if a branch that has not covers it, and `partial` if one starts
    /// in its middle.
    fn class_of(&self, line: &Line) -> &'static str {
        let reach = self.file.reach_at(line.number);
        let indent =
            line.pieces.iter().flat_map(|it| it.0.chars()).take_while(|it| it.is_whitespace()).count();
        let started = &self.branches[..self.branches.partition_point(|it| it.line <= line.number)];
        match started.iter().find(|it| !it.has_run && it.end_line >= line.number) {
            Some(_) if reach != Some(Reach::Run) => view::class_of(reach),
            Some(branch) if branch.line == line.number && branch.column as usize > indent + 1 => "partial",
            Some(_) => "skipped",
            None => view::class_of(reach),
        }
    }
}

#[derive(Deserialize)]
pub(super) struct FileChoice {
    file: Option<String>,
}

pub(super) async fn page(
    State(store): State<Store>,
    Path(name): Path<String>,
    Query(choice): Query<FileChoice>,
) -> Page {
    let (scan, report) = lookup::report(&store, &name).await?;
    let app = lookup::app(&store, &scan.app_id.to_string()).await?;
    let Some(name) = choice.file else {
        let map = map_of(&report.routes, store.picture_index(app.id).await?);
        return render(CoveragePage { app, scan, report, map });
    };
    let (text, branches) = (store.source(scan.id, &name).await?, view::branches_of(&report, &name).to_vec());
    let file = match report.coverage.into_iter().find(|it| it.file == name) {
        Some(file) => file,
        None if text.is_some() => FileCoverage { file: name, functions: Vec::new() },
        None => return Err(Failure::not_found(&format!("source of {name} in scan {}", scan.id)).into()),
    };
    let findings =
        report.findings.into_iter().filter(|it| it.is_shown() && it.location.file == file.file).collect();
    render(SourcePage { app, scan, file, branches, text, findings })
}

/// A route's section is the longest start of its path that has two routes or more below it.
fn map_of(routes: &[Route], has_picture: impl Fn(&str) -> bool) -> BTreeMap<String, Vec<(Route, bool)>> {
    let starts = |route: &Route| {
        let path = format!("{}/", route.route.trim_end_matches('/'));
        Vec::from_iter(path.match_indices('/').map(|(at, _)| path[..=at].to_owned()))
    };
    let mut sizes: BTreeMap<String, usize> = BTreeMap::new();
    for start in routes.iter().flat_map(|route| starts(route).into_iter().rev().skip(1)) {
        *sizes.entry(start).or_default() += 1;
    }
    let mut map: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for route in routes {
        let section = starts(route).into_iter().rfind(|it| sizes.get(it) > Some(&1)).unwrap_or("/".into());
        map.entry(section)
            .or_default()
            .push((route.clone(), route.reached && has_picture(&picture_of_route(&route.route))));
    }
    map
}
