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
    pub const OUT_OF_TIME: &str = "the scan ended before it got there";
    pub const OUT_OF_BOUNDS: &str = "it is excluded, or logs out";
    /// The starts of reasons that go on with an address, a status and a parameter.
    pub const LEADS_TO: &str = "it leads to ";
    pub const HAS_STATUS: &str = "it answered with HTTP status ";
    pub const LACKS_A_VALUE: &str = "no link leads to it, and no value for ";
}
