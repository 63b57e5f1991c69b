//! One page of a list of findings, in a time that hardly depends on the list's length.
//!
//! Where many findings match, it is fastest to walk the index of the order until the page is full. Where few do, it is
//! fastest to look those up and sort them. PostgreSQL chooses by its statistics. SQLite has none for single values, so
//! it is asked how many match each condition, and then told.

use foreclick_model::{Confidence, Rule, Severity};
use serde::{Deserialize, Serialize};
use sqlx::AssertSqlSafe;
use sqlx::any::AnyRow;

use crate::open::Address;
use crate::tracked::{List, Standing, Tracked, tracked_of};
use crate::words::Word;
use crate::{AppId, Error, Problem, Store, count};

/// More would only make a long query.
const MOST_WORDS: usize = 8;
const FEW: usize = 200;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Order {
    #[default]
    Gravest,
    Newest,
    Oldest,
    LastSeen,
    File,
}

#[derive(Clone, Debug, Default)]
pub struct Filter {
    pub list: List,
    pub status: Option<Standing>,
    pub rule: Option<Rule>,
    pub severity: Option<Severity>,
    pub confidence: Option<Confidence>,
    /// Words, each of which must be in its id, rule, file or message, or be its place, as `cart.js:41` is.
    pub search: String,
    pub order: Order,
}

impl Order {
    /// Its columns, and the index that has them.
    fn in_sql(self) -> (&'static str, &'static str) {
        match self {
            Self::Gravest => ("rank, file, line, id", "tracked_by_rank"),
            Self::Newest => ("first_scan DESC, id DESC", "tracked_by_first"),
            Self::Oldest => ("first_scan, id", "tracked_by_first"),
            Self::LastSeen => ("last_scan DESC, id DESC", "tracked_by_last"),
            Self::File => ("file, line, id", "tracked_by_file"),
        }
    }
}

impl Filter {
    fn columns(&self) -> impl Iterator<Item = (&'static str, String)> {
        let all = [
            ("status", self.status.map(|it| it.name().to_owned())),
            ("rule", self.rule.map(|it| it.to_string())),
            ("severity", self.severity.map(|it| it.to_string())),
            ("confidence", self.confidence.map(|it| it.to_string())),
        ];
        all.into_iter().filter_map(|(column, value)| Some((column, value?)))
    }

    fn words(&self) -> impl Iterator<Item = Word> {
        self.search.split_whitespace().take(MOST_WORDS).map(Word::new)
    }
}

impl Store {
    /// At most `limit` of those that match, after the first `offset`.
    pub async fn search(
        &self,
        app: AppId,
        filter: &Filter,
        offset: u32,
        limit: u32,
    ) -> Result<Vec<Tracked>, Error> {
        let ending = format!("ORDER BY {} LIMIT {limit} OFFSET {offset}", filter.order.in_sql().0);
        self.attempt(async { self.select("*", app, filter, &ending).await?.iter().map(tracked_of).collect() })
            .await
    }

    /// How many match. Unlike a page, this takes longer the more they are.
    pub async fn count(&self, app: AppId, filter: &Filter) -> Result<usize, Error> {
        self.attempt(async {
            let rows = self.select("count(*) AS total", app, filter, "").await?;
            rows.first().map_or(Ok(0), |row| count(row, "total"))
        })
        .await
    }

    async fn select(
        &self,
        columns: &str,
        app: AppId,
        filter: &Filter,
        ending: &str,
    ) -> Result<Vec<AnyRow>, Problem> {
        // Only constants and numbers go into the text.
        let mut sql = format!("SELECT {columns} FROM {} app_id = $1", self.plan(app, filter).await?);
        let mut values = Vec::new();
        let mut bind = |value| {
            values.push(value);
            format!("${}", values.len() + 1)
        };
        for (column, value) in filter.columns().chain([("list", filter.list.name().to_owned())]) {
            sql += &format!(" AND {column} = {}", bind(value));
        }
        for word in filter.words() {
            sql += &format!(" AND {}", word.condition(&mut bind));
        }
        // The plan of a kept statement would not follow its values.
        let query = sqlx::query(AssertSqlSafe(format!("{sql} {ending}"))).persistent(false).bind(app.0);
        Ok(values.into_iter().fold(query, |query, value| query.bind(value)).fetch_all(&self.pool).await?)
    }

    /// The part of the query between `FROM` and its conditions.
    async fn plan(&self, app: AppId, filter: &Filter) -> Result<String, Problem> {
        Ok(match (&self.address, filter.status, filter.order) {
            (Address::Postgres(_), ..) => "tracked WHERE".into(),
            _ if let Some(numbers) = self.few_candidates(app, filter).await? => {
                format!("tracked NOT INDEXED WHERE number IN ({numbers}) AND")
            }
            (_, Some(_), Order::Gravest) => "tracked INDEXED BY tracked_by_status WHERE".into(),
            (.., order) => format!("tracked INDEXED BY {} WHERE", order.in_sql().1),
        })
    }

    /// The numbers of the findings that meet some one condition, with commas between, if they are few.
    async fn few_candidates(&self, app: AppId, filter: &Filter) -> Result<Option<String>, Problem> {
        let probe = |rows: &str| {
            let sql = format!(
                "SELECT coalesce(group_concat(rowid), '') FROM (SELECT rowid FROM {rows} LIMIT {FEW}) HAVING count(*) < {FEW}"
            );
            sqlx::query_scalar::<_, String>(AssertSqlSafe(sql))
        };
        let phrases: Vec<_> =
            filter.words().filter_map(|it| Some(format!("\"{}\"", it.indexed_part()?))).collect();
        let mut probes = Vec::new();
        if !phrases.is_empty() {
            probes.push(probe("tracked_words WHERE words MATCH $1").bind(phrases.join(" ")));
        }
        for (column, value) in filter.columns() {
            let rows = format!("tracked WHERE app_id = $1 AND list = $2 AND {column} = $3");
            probes.push(probe(&rows).bind(app.0).bind(filter.list.name()).bind(value));
        }
        for probe in probes {
            if let Some(numbers) = probe.fetch_optional(&self.pool).await? {
                return Ok(Some(numbers));
            }
        }
        Ok(None)
    }
}
