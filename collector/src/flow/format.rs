//! The steps of a Recorder file, as `Schema.ts` of `@puppeteer/replay` defines them.

use serde::Deserialize;
use serde_json::{Map, Value};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct FlowStep {
    #[serde(flatten)]
    pub act: Act,
    #[serde(skip)]
    kind: String,
    /// Alternatives.
    #[serde(default)]
    selectors: Vec<Chain>,
    /// Child indices, from the top.
    #[serde(default)]
    pub frame: Vec<u32>,
    /// `main`, or the address of a popup.
    pub target: Option<String>,
    pub timeout: Option<f64>,
    /// The format has only one: a navigation.
    #[serde(default)]
    pub asserted_events: Vec<Value>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Chain {
    One(String),
    /// Through shadow roots, or from an ancestor down.
    Parts(Vec<String>),
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Act {
    Navigate {
        url: String,
    },
    SetViewport {
        width: f64,
        height: f64,
    },
    Click(Press),
    DoubleClick(Press),
    Hover {},
    /// The Recorder has none, but a Playwright trace presses keys on an element.
    Focus {},
    Change {
        value: String,
    },
    KeyDown {
        key: String,
    },
    KeyUp {
        key: String,
    },
    Scroll {
        x: Option<f64>,
        y: Option<f64>,
    },
    WaitForElement(Census),
    WaitForExpression {
        expression: String,
    },
    EmulateNetworkConditions {
        download: f64,
        upload: f64,
    },
    CustomStep {
        name: String,
        #[serde(default)]
        parameters: Value,
    },
    Close {},
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Press {
    pub offset_x: Option<f64>,
    pub offset_y: Option<f64>,
    pub button: Option<String>,
    pub device_type: Option<String>,
}

#[derive(Deserialize)]
pub struct Census {
    operator: Option<Operator>,
    count: Option<u32>,
    /// With `false`, the step waits for the opposite of all the rest.
    visible: Option<bool>,
    #[serde(default)]
    pub attributes: Map<String, Value>,
    #[serde(default)]
    pub properties: Map<String, Value>,
}

#[derive(Clone, Copy, Deserialize)]
enum Operator {
    #[serde(rename = ">=")]
    AtLeast,
    #[serde(rename = "==")]
    Exactly,
    #[serde(rename = "<=")]
    AtMost,
}

impl Census {
    /// `all_fit` says whether each of the elements has the attributes and properties.
    pub fn is_met(&self, found: u32, all_fit: bool) -> bool {
        let wanted = self.count.unwrap_or(1);
        let is_enough = match self.operator.unwrap_or(Operator::AtLeast) {
            Operator::AtLeast => found >= wanted,
            Operator::Exactly => found == wanted,
            Operator::AtMost => found <= wanted,
        };
        (is_enough && all_fit) == self.visible.unwrap_or(true)
    }
}

impl FlowStep {
    pub fn read(json: &Value) -> Result<Self, String> {
        // The message for a value of the wrong type would quote it.
        if json["type"] == "change" && !json["value"].is_string() {
            return Err("its `value` must be a string".into());
        }
        let step = Self::deserialize(json).map_err(|error| error.to_string().replace("variant", "type"))?;
        let needs_selectors = matches!(
            step.act,
            Act::Click(_) | Act::DoubleClick(_) | Act::Hover {} | Act::Change { .. } | Act::WaitForElement(_)
        );
        if needs_selectors && step.alternatives().is_empty() {
            return Err("it has no `selectors`".into());
        }
        Ok(Self { kind: json["type"].as_str().unwrap_or_default().to_owned(), ..step })
    }

    pub fn alternatives(&self) -> Vec<&[String]> {
        let chains = self.selectors.iter().map(|chain| match chain {
            Chain::One(part) => std::slice::from_ref(part),
            Chain::Parts(parts) => parts,
        });
        chains.filter(|parts| !parts.is_empty()).collect()
    }

    /// It leaves out what is typed.
    pub fn describe(&self) -> String {
        let chains: Vec<_> =
            self.alternatives().iter().map(|parts| format!("`{}`", parts.join(" >>> "))).collect();
        let detail = match &self.act {
            Act::WaitForExpression { expression } => format!("`{expression}`"),
            Act::Navigate { url } => url.split(['?', '#']).next().unwrap_or_default().to_owned(),
            _ => chains.join(" or "),
        };
        format!("{} {detail}", self.kind).trim_end().to_owned()
    }
}
