//! All apps, and the overview of one.

use askama::Template;
use axum::extract::{Path, Query, State};
use foreclick_store::{App, Filter, Standing, Store, Tracked};

use super::{Page, render};
use crate::chart::Chart;
use crate::lookup::{self, Paging, ScanList};
use crate::view;

const FINDINGS_OF_A_KIND: u32 = 5;

#[derive(Template)]
#[template(path = "home.html")]
struct Home {
    apps: Vec<App>,
    list: ScanList,
}

#[derive(Template)]
#[template(path = "overview.html")]
struct Overview {
    app: App,
    charts: [Chart; 2],
    /// The gravest of the regressed and the new findings.
    news: Vec<Tracked>,
    list: ScanList,
}

pub(super) async fn home(State(store): State<Store>, Query(paging): Query<Paging>) -> Page {
    render(Home { apps: store.apps().await?, list: lookup::scans(&store, None, &paging).await? })
}

pub(super) async fn overview(
    State(store): State<Store>,
    Path(app): Path<String>,
    Query(paging): Query<Paging>,
) -> Page {
    let app = lookup::app(&store, &app).await?;
    let list = lookup::scans(&store, Some(app.id), &paging).await?;
    let mut news = Vec::new();
    for status in [Standing::Regressed, Standing::New] {
        let filter = Filter { status: Some(status), ..Filter::default() };
        news.extend(store.search(app.id, &filter, 0, FINDINGS_OF_A_KIND).await?);
    }
    render(Overview { charts: Chart::both(&list.scans), app, news, list })
}
