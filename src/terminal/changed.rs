//! What a scan with `--changed` says of the changed code.

use foreclick_aggregator::printable;
use foreclick_model::{ChangedCode, Reach};

const MOST_LISTED: usize = 10;

pub fn lines(changed: &[ChangedCode]) -> Vec<String> {
    if changed.is_empty() {
        return vec!["No function of the app has changed.".into()];
    }
    let count = |wanted: fn(Option<Reach>) -> bool| changed.iter().filter(|it| wanted(it.reach)).count();
    let (run, functions) = (count(|it| it == Some(Reach::Run)), count(|it| it.is_some()));
    let mut lines = vec![format!("Changed functions: {run} of {functions} ran.")];
    let missed = Vec::from_iter(changed.iter().filter(|it| it.reach != Some(Reach::Run)));
    lines.extend(missed.iter().take(MOST_LISTED).map(|ChangedCode { file, line, function, reach }| {
        let fate = match reach {
            None => "no page that the scan opened loads this file",
            Some(Reach::Analyzed) => "analysed, but not run",
            Some(_) => "not reached",
        };
        let name = function.as_ref().map(|name| format!(" {name}")).unwrap_or_default();
        printable(&format!("  {file}:{line}{name}: {fate}"))
    }));
    lines.extend((missed.len() > MOST_LISTED).then(|| format!("  and {} more", missed.len() - MOST_LISTED)));
    lines
}
