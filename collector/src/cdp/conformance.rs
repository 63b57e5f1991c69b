//! Compares the declared commands with the protocol that the installed browser describes.

use serde_json::Value;

use super::DECLARED;
use crate::Options;
use crate::browser::Browser;

pub struct Declared {
    pub domain: &'static str,
    pub method: &'static str,
    pub needed: &'static [&'static str],
    pub optional: &'static [&'static str],
}

fn items<'a>(of: &'a Value, list: &str) -> &'a [Value] {
    of[list].as_array().map_or(&[], Vec::as_slice)
}

/// The name that serde gives a field.
fn camel_case(field: &str) -> String {
    let mut words = field.trim_start_matches("r#").split('_');
    let first = words.next().unwrap().to_owned();
    words.fold(first, |name, word| name + &word[..1].to_uppercase() + &word[1..])
}

#[tokio::test]
async fn each_command_has_the_parameters_that_the_browser_asks_for() {
    let browser = Browser::launch(&Options::new("http://127.0.0.1/".parse().unwrap())).await.unwrap();
    let client = reqwest::Client::builder().no_proxy().build().unwrap();
    let reply = client.get(format!("http://{}/json/protocol", browser.session.peer)).send().await.unwrap();
    let protocol: Value = serde_json::from_slice(&reply.bytes().await.unwrap()).unwrap();

    for Declared { domain, method, needed, optional } in DECLARED {
        let domains = items(&protocol, "domains").iter().filter(|it| it["domain"] == *domain);
        let command = domains.flat_map(|it| items(it, "commands")).find(|it| it["name"] == *method);
        let parameters = items(command.unwrap_or_else(|| panic!("no {domain}.{method}")), "parameters");
        for field in needed.iter().chain(*optional).map(|field| camel_case(field)) {
            assert!(parameters.iter().any(|it| it["name"] == field), "{domain}.{method} has no {field}");
        }
        for name in parameters.iter().filter(|it| it["optional"] != true).map(|it| &it["name"]) {
            assert!(needed.iter().any(|field| *name == camel_case(field)), "{domain}.{method} needs {name}");
        }
    }
}
