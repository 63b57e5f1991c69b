//! Recordings and alarms in, reports out.

mod ids;
mod locations;
mod merging;
mod recurrence;
mod runtime_errors;
mod verdicts;

use foreclick_aggregator::{Verdicts, aggregate};
use foreclick_model::*;

/// A recording and an analysis in the making.
#[derive(Default)]
struct Scan {
    recording: Recording,
    analysis: Analysis,
    verdicts: Verdicts,
}

impl Scan {
    /// An app with one script, `app.js`.
    fn of(text: &str) -> Self {
        let mut scan = Self::default();
        scan.recording.target = "http://127.0.0.1:8000/".into();
        scan.script("app.js", text);
        scan.analysis.units = ["click #a", "click #b"].map(unit).into();
        scan
    }

    /// Adds a script file, in which each `function NAME` reaches as far as the next line that starts with `}`.
    fn script(&mut self, file: &str, text: &str) -> &mut Script {
        let functions =
            text.match_indices("function ").zip(1..).map(|((start, keyword), index)| FunctionSite {
                index: FunctionIndex(index),
                start: start as u32,
                end: text[start..].find("\n}").map_or(text.len(), |end| start + end + 2) as u32,
                name: text[start + keyword.len()..].split('(').next().map(str::to_owned),
            });
        self.recording.files.insert(file.into(), text.into());
        self.recording.scripts.push_mut(Script {
            id: ScriptId(self.recording.scripts.len() as u32),
            url: format!("{}{file}", self.recording.target),
            file: file.into(),
            offset: 0,
            kind: ScriptKind::Classic,
            role: Role::App,
            map: None,
            text: text.into(),
            functions: functions.collect(),
        })
    }

    /// The first place at which a script has `text`.
    fn span(&self, text: &str) -> Span {
        let find = |script: &Script| Some((script.id, script.text.find(text)? as u32));
        let (script, start) = self.recording.scripts.iter().find_map(find).expect("a script has the text");
        Span { script, start, end: start + text.len() as u32 }
    }

    fn alarm(&mut self, rule: Rule, text: &str) -> &mut Alarm {
        let span = self.span(text);
        self.analysis.alarms.push_mut(Alarm {
            rule,
            severity: rule.severity(),
            confidence: Confidence::Likely,
            span,
            message: format!("alarm at {text}"),
            origin: None,
            cause: None,
            help: None,
            witness: clicks(2).into(),
            recorded_steps: 0,
            watch: None,
            in_every_state: false,
            is_reopened: false,
            flow: None,
            unit: Some(0),
        })
    }

    /// Adds an error, given as `Name: message`, whose frames are at the starts of the texts in `stack`.
    fn throw(&mut self, error: &str, stack: &[&str]) -> &mut RuntimeError {
        let (name, message) = error.split_once(": ").map_or((None, error), |(name, rest)| (Some(name), rest));
        let stack =
            stack.iter().map(|text| self.span(text)).map(|span| Span { end: span.start, ..span }).collect();
        self.recording.errors.push_mut(RuntimeError {
            name: name.map(str::to_owned),
            message: message.into(),
            rejection: false,
            stack,
            steps: clicks(3),
        })
    }

    fn report(&self) -> Report {
        aggregate(&self.recording, &self.analysis, &self.verdicts, Seconds::default())
    }

    #[track_caller]
    fn only_finding(&self) -> Finding {
        let mut findings = self.report().findings;
        assert_eq!(findings.len(), 1, "{findings:#?}");
        findings.remove(0)
    }
}

fn unit(label: &str) -> UnitOutcome {
    UnitOutcome {
        label: label.into(),
        function: None,
        fired: true,
        states: 1,
        steps: 10,
        time: Default::default(),
        unfinished: None,
    }
}

fn clicks(count: usize) -> Vec<Step> {
    vec![Step::Click { target: Selector("#a".into()), at: None, modifiers: Modifiers::default() }; count]
}

#[test]
fn stats_count_only_functions_that_the_app_wrote() {
    let mut scan = Scan::of("function a() {\n}\nfunction b() {\n}\nfunction c() {\n}");
    scan.script("lib.js", "function d() {\n}").role = Role::Library;
    let id = |script, index| FunctionId { script: ScriptId(script), index: FunctionIndex(index) };
    scan.recording.functions_run = [id(0, 0), id(0, 1), id(1, 1)].into();
    scan.analysis.functions_analyzed = [id(0, 1), id(0, 2), id(1, 1)].into();
    scan.analysis.units[1].unfinished = Some("out of steps".into());
    scan.analysis.units[1].function = Some(id(0, 2));

    let Report { stats, units, .. } = scan.report();
    assert_eq!((stats.functions, stats.functions_run, stats.functions_analyzed), (3, 1, 2));
    assert_eq!((stats.units, stats.units_finished), (2, 1));
    assert_eq!(units[1].location.as_ref().unwrap().to_string(), "app.js:3:1");
}

#[test]
fn a_repeated_notice_is_given_once() {
    let mut scan = Scan::of("");
    let notice = Notice { kind: NoticeKind::MissingScript, file: Some("a.js".into()), message: "404".into() };
    scan.recording.notices = vec![notice.clone(); 3];
    assert_eq!(scan.report().notices, [notice]);
}

#[test]
fn an_app_that_is_all_libraries_gets_a_notice() {
    let mut scan = Scan::of("function start() {}");
    let site = foreclick_model::FunctionSite {
        index: foreclick_model::FunctionIndex(1),
        start: 0,
        end: 19,
        name: None,
    };
    scan.recording.scripts[0].functions = vec![site];
    assert_eq!(scan.report().notices, []);
    scan.recording.scripts.iter_mut().for_each(|script| script.role = foreclick_model::Role::Library);
    assert!(scan.report().notices[0].message.contains("taken for a library"));
}
