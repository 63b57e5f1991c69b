//! The pages of an app.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Route {
    /// A path, in which a part such as `:id` stands for any.
    pub route: String,
    pub reached: bool,
    /// Why it was not reached.
    #[serde(default)]
    pub reason: Option<String>,
}

impl Route {
    /// The reason that one shard gives for the routes of the others.
    pub const OF_ANOTHER_SHARD: &str = "another shard goes there";
}
