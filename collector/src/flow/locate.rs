//! Asks a frame of the page about the selectors and expressions of a step.

use foreclick_model::{Point, Selector};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::format::{Census, FlowStep};
use crate::browser::CallError;
use crate::cdp::{self, Raw, RemoteObject};
use crate::runtime::HANDLE;
use crate::tab::Tab;

/// How many elements with one accessible name are looked at.
const MOST_NAMED: usize = 50;
const OBJECT_GROUP: &str = "foreclick";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Located {
    pub selector: Selector,
    pub is_select: bool,
    pub is_password: bool,
    pub scrolled: Point,
}

pub struct Finder<'a> {
    pub tab: &'a Tab,
    pub step: &'a FlowStep,
}

impl Finder<'_> {
    /// Without selectors, it gives the root element.
    pub async fn locate(&self) -> Result<Option<Located>, CallError> {
        let (alternatives, root) = (self.step.alternatives(), [":root".to_owned()]);
        self.note_names().await?;
        self.call("locate", json!([if alternatives.is_empty() { vec![&root[..]] } else { alternatives }]))
            .await
    }

    pub async fn is_met(&self, census: &Census) -> Result<bool, CallError> {
        self.note_names().await?;
        let (found, all_fit) = self
            .call("census", json!([self.step.alternatives(), census.attributes, census.properties]))
            .await?;
        Ok(census.is_met(found, all_fit))
    }

    /// Whether the expression is truthy. It may wait for a timer, so the page's time must pass meanwhile.
    pub fn test(&self, expression: &str) -> impl Future<Output = Result<bool, CallError>> + use<> {
        let source = match self.step.frame[..] {
            [] => expression.to_owned(),
            _ => format!("{}.eval({})", self.window(), Value::from(expression)),
        };
        let call = self.tab.session.call(cdp::runtime::Evaluate {
            await_promise: Some(true),
            ..cdp::runtime::Evaluate::new(source)
        });
        async move {
            let reply = call.await?;
            Ok(reply.exception_details.is_none() && is_truthy(&reply.result))
        }
    }

    fn window(&self) -> String {
        self.step.frame.iter().fold("window".to_owned(), |window, index| format!("{window}[{index}]"))
    }

    async fn call<T: DeserializeOwned>(&self, method: &str, arguments: Value) -> Result<T, CallError> {
        let expression = format!("{}.{HANDLE}.{method}(...{arguments})", self.window());
        let mut reply =
            self.raw("Runtime.evaluate", json!({ "expression": expression, "returnByValue": true })).await?;
        if reply.get("exceptionDetails").is_some() {
            return Err(CallError::Refused("its frame is missing, or is of another origin".into()));
        }
        serde_json::from_value(reply["result"]["value"].take())
            .map_err(|error| CallError::Refused(error.to_string()))
    }

    async fn raw(&self, method: &'static str, parameters: Value) -> Result<Value, CallError> {
        self.tab.session.call_within(self.tab.options().hang_timeout, Raw(method, parameters)).await
    }

    /// Only the browser knows accessible names, so it tells the runtime which elements each `aria/` selector means.
    async fn note_names(&self) -> Result<(), CallError> {
        let alternatives = self.step.alternatives();
        for part in alternatives.iter().copied().flatten() {
            let Some(mut query) = part.strip_prefix("aria/").map(aria_query) else { continue };
            self.call::<bool>("noteNamed", json!([part])).await?;
            let document =
                json!({ "expression": format!("{}.document", self.window()), "objectGroup": OBJECT_GROUP });
            query["objectId"] = self.raw("Runtime.evaluate", document).await?["result"]["objectId"].take();
            let tree = self.raw("Accessibility.queryAXTree", query).await?;
            let is_element = |node: &&Value| {
                node["ignored"] != true
                    && !matches!(
                        node["role"]["value"].as_str(),
                        Some("StaticText" | "InlineTextBox" | "RootWebArea")
                    )
            };
            for node in tree["nodes"].as_array().into_iter().flatten().filter(is_element).take(MOST_NAMED) {
                let wanted =
                    json!({ "backendNodeId": node["backendDOMNodeId"], "objectGroup": OBJECT_GROUP });
                let note = json!({
                    "objectId": self.raw("DOM.resolveNode", wanted).await?["object"]["objectId"],
                    "functionDeclaration": format!("function (part) {{ {HANDLE}.noteNamed(part, this); }}"),
                    "arguments": [{ "value": part }],
                });
                self.raw("Runtime.callFunctionOn", note).await?;
            }
            self.raw("Runtime.releaseObjectGroup", json!({ "objectGroup": OBJECT_GROUP })).await?;
        }
        Ok(())
    }
}

/// `Name[role="button"]`, of which either part may be missing, or `[name="Name"]`.
fn aria_query(selector: &str) -> Value {
    let (mut query, mut name) = (json!({}), selector.trim());
    while let Some((before, attribute)) = name.strip_suffix(']').and_then(|it| it.rsplit_once('['))
        && let Some((key @ ("role" | "name"), value)) =
            attribute.split_once('=').map(|(key, value)| (key.trim(), value.trim()))
    {
        query[if key == "role" { "role" } else { "accessibleName" }] = value.trim_matches(['"', '\'']).into();
        name = before.trim_end();
    }
    if !name.is_empty() {
        query["accessibleName"] = name.into();
    }
    query
}

fn is_truthy(object: &RemoteObject) -> bool {
    match (&object.value, &object.unserializable_value) {
        (Some(value), _) => ![json!(false), json!(0), json!(""), Value::Null].contains(value),
        (None, Some(text)) => !matches!(text.as_ref(), "NaN" | "-0" | "0n"),
        (None, None) => object.object_id.is_some(),
    }
}
