//! Checks each program in `rules`. `// likely: RULE` or `// possible: RULE` marks an alarm on its line, and any other
//! likely alarm fails. `// bus: ROLE NAME` declares a call.

use std::collections::BTreeSet;

use foreclick_analyzer::{BusRole, LoopSettings};
use foreclick_model::{Confidence, NodeProgram};

use crate::support::check_file;

#[test]
fn programs_get_the_alarms_that_their_comments_name() {
    let mut report = String::new();
    for path in crate::programs("rules") {
        let text = std::fs::read_to_string(&path).unwrap();
        let declare = |line: &str| {
            let (role, name) = line.strip_prefix("// bus: ")?.split_once(' ')?;
            let roles = [BusRole::Register, BusRole::Emit, BusRole::Invoke];
            Some((name.to_owned(), roles.into_iter().find(|it| it.name() == role)?))
        };
        let settings =
            LoopSettings { bus: text.lines().filter_map(declare).collect(), ..LoopSettings::default() };
        let analysis = check_file(&path, &settings).analysis;
        let marks =
            (1..).zip(text.lines()).filter_map(|(number, line)| Some((number, line.rsplit_once(" // ")?.1)));
        let wanted: BTreeSet<_> = marks
            .filter(|(_, mark)| mark.starts_with("likely: ") || mark.starts_with("possible: "))
            .map(|(number, mark)| (number, mark.to_owned()))
            .collect();
        let found: BTreeSet<_> = (analysis.alarms.iter())
            .map(|alarm| {
                let before =
                    text.get(..alarm.span.start as usize).filter(|_| alarm.span.script == NodeProgram::ENTRY);
                let line = before.map_or(0, |before| before.matches('\n').count() + 1);
                (alarm.confidence, (line, format!("{}: {}", alarm.confidence, alarm.rule)))
            })
            .filter(|(confidence, mark)| *confidence == Confidence::Likely || wanted.contains(mark))
            .map(|(_, mark)| mark)
            .collect();
        if found != wanted {
            let (lacks, extra) = (&wanted - &found, &found - &wanted);
            report += &format!("{}: lacks {lacks:?}, and has {extra:?}\n", path.display());
        }
        if analysis.opaque.contains_key("a model failed") {
            report += &format!("{}: a model failed\n", path.display());
        }
    }
    assert!(report.is_empty(), "\n{report}");
}
