//! A finding as one file for `@playwright/test`: the test first, then the helpers that it calls.

mod body;
mod helpers;
mod verdict;

use foreclick_model::{Assumption, Conditions, Finding, Proof, Rule, Symptom, marker};

use self::body::Body;
use crate::javascript::{string, time};
use crate::site::{Home, Site};
use crate::{plain_id, script, title};

/// With more steps than this, a test asks for more time than Playwright's default.
const MANY_STEPS: usize = 15;
const TIMEOUT_PER_STEP_MS: usize = 2000;

pub fn write(finding: &Finding, site: &Site, conditions: Conditions, warnings: &mut Vec<String>) -> String {
    let scenes = script::scenes(&finding.witness, &site.start);
    let mut body = Body::default();
    body.play(&scenes);
    let steps = std::mem::take(&mut body.lines);

    if scenes.len() > MANY_STEPS {
        body.lines.push(format!("test.setTimeout({});", scenes.len() * TIMEOUT_PER_STEP_MS));
    }
    set_up(&mut body, site, conditions);
    if finding.rule == Rule::DomXss
        && finding.witness.sentences().iter().any(|it| it.contains(marker::FOREIGN_HOST))
    {
        body.add("answerAsAStranger", [string(marker::FOREIGN_HOST), string(marker::ELEMENT)]);
    }
    let (mut locale, mut time_zone) = ("en-US", "UTC");
    for (_, assumption) in finding.witness.assumptions() {
        match assumption {
            Assumption::Locale { tag } => locale = tag,
            Assumption::TimeZone { name } => time_zone = name,
            _ => {}
        }
    }
    let watched = verdict::watch(&mut body, finding, warnings);
    body.lines.extend([String::new()].into_iter().chain(steps).chain([String::new()]));
    verdict::conclude(&mut body, finding, watched, conditions.is_logged_in);

    let indent = |line: &str| if line.is_empty() { "\n".to_owned() } else { format!("  {line}\n") };
    let statements: String = body.lines.join("\n").split('\n').map(indent).collect();
    let promise = match finding.proof {
        Some(_) => "It fails while the bug is there, and passes once it is fixed.",
        None => "No replay has shown the bug, so see this test fail before you rely on it.",
    };
    let imports = if body.called.contains("assumeRequest") {
        "import { STATUS_CODES } from \"node:http\";\n"
    } else {
        ""
    };
    // A policy that pins a script by its hash would refuse it once it holds the probe.
    let has_probe = matches!(finding.proof, Some(Proof { symptom: Symptom::Value { .. }, .. }));
    format!(
        include_str!("frame.txt"),
        id = plain_id(finding),
        promise = promise,
        imports = imports,
        width = conditions.width,
        height = conditions.height,
        locale = string(locale),
        time_zone = string(time_zone),
        options = if has_probe { "  bypassCSP: true,\n" } else { "" },
        title = string(&title(finding)),
        statements = statements,
        helpers = helpers::source(&body.called),
    )
}

fn set_up(body: &mut Body, site: &Site, conditions: Conditions) {
    let default = match &site.home {
        Home::Server(url) => string(url.as_str()),
        Home::Folder(folder) => {
            format!(
                "(await {})",
                body.call("serveFolder", ["page".into(), string(&folder.to_string_lossy())])
            )
        }
    };
    body.lines.push(format!("const url = process.env.FORECLICK_BASE_URL || baseURL || {default};"));
    let options = format!("{{ url, time: {} }}", time(conditions.epoch_ms as i64));
    let start = body.call("start", ["page".into(), options]);
    body.lines.push(format!("const app = await {start};"));
    // The collector derives the page's seed from the scan's in this way.
    body.add("seedRandom", [fastrand::Rng::with_seed(conditions.seed).u32(..).to_string()]);
    if body.enters_shadow_root {
        body.add("openShadowRoots", []);
    }
    if body.called.contains("chooseFiles") {
        body.add("catchChoosers", []);
    }
    if body.called.contains("receive") || body.called.contains("holdMessages") {
        body.add("trackChannels", []);
    }
}
