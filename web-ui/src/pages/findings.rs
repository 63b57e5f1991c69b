//! The list of an app's findings, and their triage.

use askama::Template;
use axum::Form;
use axum::extract::{Path, Query, RawQuery, State};
use axum::response::{IntoResponse, Redirect, Response};
use foreclick_model::Rule;
use foreclick_store::{App, Store};

use super::{FailedPage, render};
use crate::lookup::{self, Failure, PAGE_SIZE};
use crate::search::{Found, Search, choice};
use crate::view;

#[derive(Template)]
#[template(path = "findings.html")]
struct Findings {
    app: App,
    search: Search,
    found: Found,
}

/// A `<select>`: the name of its parameter, its label, and its values. The first of those is the default.
struct Choice<'a> {
    name: &'static str,
    label: &'static str,
    values: Vec<&'static str>,
    chosen: &'a str,
}

impl Findings {
    fn list(&self) -> &str {
        if self.search.list.is_empty() { "open" } else { &self.search.list }
    }

    fn of_list(&self, list: &str) -> String {
        Search { list: list.into(), status: String::new(), page: String::new(), ..self.search.clone() }
            .query()
    }

    fn of_page(&self, page: u32) -> String {
        Search { page: page.to_string(), ..self.search.clone() }.query()
    }

    /// Such as "51 to 100 of 120 findings".
    fn extent(&self) -> String {
        let Found { findings, page, total, .. } = &self.found;
        let before = (*page as usize - 1) * PAGE_SIZE;
        let part = format!("{} to {} of ", before + 1, before + findings.len());
        format!(
            "{}{total} finding{}",
            if *total > PAGE_SIZE { &part } else { "" },
            if *total == 1 { "" } else { "s" }
        )
    }

    fn choices(&self) -> [Choice<'_>; 5] {
        let Search { status, rule, severity, confidence, sort, .. } = &self.search;
        let choice = |name, label, values: &[&'static str], chosen| Choice {
            name,
            label,
            values: values.into(),
            chosen,
        };
        [
            choice("status", "Status", &["", "new", "regressed", "known", "unchecked"], status.as_str()),
            choice("rule", "Rule", &[&[""], &Rule::ALL.map(Rule::name)[..]].concat(), rule),
            choice("severity", "Severity", &["", "error", "warning", "note"], severity),
            choice("confidence", "Confidence", &["", "confirmed", "likely", "possible"], confidence),
            choice("sort", "Sort by", &["gravest", "newest", "oldest", "last-seen", "file"], sort),
        ]
    }
}

pub(super) async fn list(
    State(store): State<Store>,
    Path(app): Path<String>,
    Query(search): Query<Search>,
) -> Result<Response, FailedPage> {
    let app = lookup::app(&store, &app).await?;
    let page = Findings { found: search.run(&store, &app).await?, app, search };
    // Triage may have emptied the last page.
    let last = page.found.total.div_ceil(PAGE_SIZE).max(1) as u32;
    if page.found.page > last {
        return Ok(
            Redirect::to(&format!("/apps/{}/findings{}", page.app.id, page.of_page(last))).into_response()
        );
    }
    Ok(render(page)?.into_response())
}

pub(super) async fn of_latest_app(
    State(store): State<Store>,
    RawQuery(query): RawQuery,
) -> Result<Redirect, FailedPage> {
    let to_list = |app: &App| format!("/apps/{}/findings?{}", app.id, query.unwrap_or_default());
    Ok(Redirect::to(&store.apps().await?.first().map_or("/".into(), to_list)))
}

/// Then goes back to the page that the form was on.
pub(super) async fn triage(
    State(store): State<Store>,
    Path(app): Path<String>,
    Form(fields): Form<Vec<(String, String)>>,
) -> Result<Redirect, FailedPage> {
    let app = lookup::app(&store, &app).await?;
    let values = |name: &'static str| {
        fields.iter().filter(move |(key, _)| key == name).map(|(_, value)| value.as_str())
    };
    let value = |name| values(name).next().unwrap_or_default();
    let ids = Vec::from_iter(values("id").map(str::to_owned));
    if value("triage") == "undo" {
        lookup::undo(&store, &app, &ids).await?;
    } else {
        let triage =
            choice("triage", value("triage"))?.ok_or_else(|| Failure::bad_request("`triage` is missing."))?;
        lookup::decide(&store, &app, &ids, triage, value("comment")).await?;
    }
    let is_own = |back: &&str| {
        ["/apps/", "/scans/"].iter().any(|it| back.starts_with(it))
            && back.bytes().all(|it| it.is_ascii_graphic())
    };
    Ok(Redirect::to(
        &Some(value("back")).filter(is_own).map_or(format!("/apps/{}/findings", app.id), str::to_owned),
    ))
}
