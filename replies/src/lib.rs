//! How the replies of an app's server may differ from the recorded ones, and what shows that. It does no I/O.
//!
//! Any field can be made null, and that finds a fault on every line. So each variation comes with its evidence.
//!
//! | Part | Job |
//! |---|---|
//! | `survey` | Lists the variations of each recorded reply. |
//! | `places` | Finds the fields and lists of a reply, taking like rows together. |
//! | `schema`, `openapi`, `graphql` | Say what a schema allows at a place. |
//! | `seen` | Says what other objects of the same kind have held. |
//! | `uses` | Says what the app's code reads and tests. |
//! | `request` | Tells requests apart, by their addresses and their bodies. |
//! | `patch` | Makes the edits of a variation. |

mod graphql;
mod openapi;
mod patch;
mod places;
mod request;
mod schema;
mod seen;
mod survey;
mod uses;

pub use graphql::INTROSPECTION_QUERY;
pub use patch::{patched, values_at};
pub use request::{has_operation, is_a_graphql_query, operation_of};
pub use schema::{Schema, SchemaError};
pub use survey::{Alternative, Spot, Survey, Varied};
pub use uses::{Test, Uses};
