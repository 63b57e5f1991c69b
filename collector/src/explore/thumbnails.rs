//! Takes one picture of each route.

use std::collections::HashSet;
use std::sync::Arc;

use foreclick_model::{Pictures, picture_of_route};
use url::Url;

use super::Explorer;
use crate::driver::Driver;

const MOST_THUMBNAILS: usize = 200;

#[derive(Default)]
pub struct Thumbnails {
    /// The routes that have had their turn.
    tried: HashSet<String>,
    /// By address, since an address may come under another route once the router's table is known.
    images: Vec<(Url, Arc<[u8]>)>,
}

impl Explorer {
    /// Call it when the page is at rest. It does nothing on a route that has had its turn.
    pub(super) async fn take_thumbnail(&self, driver: &Driver) {
        let (true, Ok(tab), Ok(url)) = (driver.is_ready(), driver.tab(), driver.survey().address.parse())
        else {
            return;
        };
        let is_due = {
            let app_map = &mut *self.app_map();
            let tried = &mut app_map.thumbnails.tried;
            tried.len() < MOST_THUMBNAILS && tried.insert(app_map.route_list.route_of(&url))
        };
        if is_due && let Some(image) = tab.picture().await {
            self.app_map().thumbnails.images.push((url, image));
        }
    }

    pub fn thumbnails(&self) -> Pictures {
        let app_map = self.app_map();
        let images = app_map.thumbnails.images.iter().rev();
        images
            .map(|(url, image)| (picture_of_route(&app_map.route_list.route_of(url)), Arc::clone(image)))
            .collect()
    }
}
