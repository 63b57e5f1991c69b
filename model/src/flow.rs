//! Untrusted or secret text on its way through an app, and the inert markers that stand for it.

use serde::{Deserialize, Serialize};

/// Texts that do nothing wherever they land, and that no escaper leaves as they are.
pub mod marker {
    /// Each marker has it, however it is encoded.
    pub const STEM: &str = "foreclick-";
    /// The element or the attribute that a marker makes if it is parsed as markup.
    pub const NAME: &str = "foreclick-marker";
    pub const ELEMENT: &str = "<foreclick-marker>";
    /// These break out of an attribute's quotes.
    pub const ATTRIBUTES: [&str; 2] = ["\" foreclick-marker \"", "' foreclick-marker '"];
    /// It is a syntax error as code, and within either kind of quotes.
    pub const CODE: &str = "<foreclick-marker'\">";
    /// As a script, it is only a comment.
    pub const ADDRESS: &str = "javascript://foreclick-marker";
    pub const SECRET: &str = "foreclick-Secret-1";
    /// The site that messages and referrers come from. Its name is reserved, and nothing is sent there.
    pub const FOREIGN_ORIGIN: &str = "https://sender.invalid";
    /// A script's request to that site is answered with [`ELEMENT`].
    pub const FOREIGN_HOST: &str = "sender.invalid";
}

/// `Place` is a span in an alarm, and a remark in a finding.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Flow<Place> {
    /// Such as "the text typed into #guest". In an alarm it is empty if the witness tells.
    pub source: String,
    /// Such as `innerHTML`.
    pub sink: String,
    pub certainty: Certainty,
    /// The expressions that the text has passed through before the sink, in order.
    pub path: Vec<Place>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Certainty {
    /// A value that is tainted in some of the states that it stands for reaches the sink.
    May,
    /// With the witness's steps, a marker reaches the sink intact.
    Must,
}

impl Certainty {
    pub fn name(self) -> &'static str {
        match self {
            Self::May => "may",
            Self::Must => "must",
        }
    }
}
