//! The pictures of an app's routes and steps. A scan's picture takes the place of an earlier one with its name.

use std::collections::HashSet;

use foreclick_model::Pictures;
use sqlx::AnyConnection;

use crate::{AppId, Error, Problem, ScanId, Store, hash};

impl Store {
    /// A JPEG image.
    pub async fn picture(&self, app: AppId, name: &str) -> Result<Option<Vec<u8>>, Error> {
        let query = sqlx::query_scalar("SELECT jpeg FROM pictures WHERE app_id = $1 AND name = $2");
        self.attempt(async { Ok(query.bind(app.0).bind(hash(name)).fetch_optional(&self.pool).await?) }).await
    }

    /// Tells of a name whether the app has such a picture.
    pub async fn picture_index(&self, app: AppId) -> Result<impl Fn(&str) -> bool + use<>, Error> {
        let query = sqlx::query_scalar("SELECT name FROM pictures WHERE app_id = $1").bind(app.0);
        let names: Vec<String> = self.attempt(async { Ok(query.fetch_all(&self.pool).await?) }).await?;
        let names: HashSet<_> = names.into_iter().collect();
        Ok(move |name: &str| names.contains(&hash(name)))
    }
}

pub(crate) async fn save(
    connection: &mut AnyConnection,
    (app, scan): (AppId, ScanId),
    pictures: &Pictures,
) -> Result<(), Problem> {
    for (name, jpeg) in pictures {
        let insert = sqlx::query(
            "INSERT INTO pictures (app_id, name, scan_id, jpeg) VALUES ($1, $2, $3, $4)
             ON CONFLICT (app_id, name) DO UPDATE SET scan_id = $3, jpeg = $4",
        );
        insert.bind(app.0).bind(hash(name)).bind(scan.0).bind(&jpeg[..]).execute(&mut *connection).await?;
    }
    Ok(())
}
