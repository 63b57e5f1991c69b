//! What a scan took for other people's code.

use serde::{Deserialize, Serialize};

/// A package, a folder or a file that counted as library code.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Library {
    /// A package's name, or a path. That of a folder ends in `/`.
    pub name: String,
    /// Why it counted, as in "it is in node_modules".
    pub reason: String,
}
