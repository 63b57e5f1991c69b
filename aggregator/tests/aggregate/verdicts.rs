use foreclick_aggregator::{Demonstration, Sight, Suspects, Verdict};

use super::*;

const NULL: &str = "TypeError: Cannot read properties of null (reading 'size')";

impl Scan {
    fn rule(&mut self, text: &str, verdict: Verdict) {
        let suspects = Suspects::new(&self.recording, &self.analysis);
        let suspect = suspects.iter().find(|suspect| suspect.place.span == Some(self.span(text))).unwrap();
        self.verdicts.insert(suspect.place.clone(), verdict);
    }

    /// Has a replay of `steps` throw an error at the place of `text`.
    pub fn show(&mut self, error: &str, text: &str, steps: Vec<Step>) {
        self.throw(error, &[text]).steps.clone_from(&steps);
        let sight = Sight::Error { error: self.recording.errors.pop().unwrap(), caught: false };
        self.show_by(sight, text, steps);
    }

    pub fn show_by(&mut self, sight: Sight, text: &str, steps: Vec<Step>) {
        let shown = Demonstration {
            witness: steps.into(),
            course: Default::default(),
            alarm: None,
            sight,
            screenshot: None,
        };
        self.rule(text, Verdict::Shown(Box::new(shown)));
    }
}

#[test]
fn a_replay_confirms_an_alarm_with_its_own_steps_and_a_proof() {
    let mut scan = Scan::of("function grow() {\n  a.size;\n}");
    scan.alarm(Rule::NullAccess, "size").confidence = Confidence::Possible;
    scan.show(NULL, "size", clicks(1));
    let finding = scan.only_finding();
    assert_eq!((finding.confidence, finding.found_by), (Confidence::Confirmed, vec![Finder::Analysis]));
    assert_eq!(finding.steps, ["click #a"]);
    let frame = &finding.proof.unwrap().stack[0];
    assert_eq!((frame.function.as_deref(), frame.location.line), (Some("grow"), 2));
}

#[test]
fn a_refutation_lowers_an_alarm_but_not_what_the_page_threw() {
    let mut scan = Scan::of("a.size");
    scan.alarm(Rule::NullAccess, "size");
    scan.rule("size", Verdict::Undecided("No time.".into()));
    assert_eq!(scan.only_finding().confidence, Confidence::Likely);
    scan.rule("size", Verdict::Refuted("Nothing.".into()));
    let finding = scan.only_finding();
    assert_eq!((finding.confidence, finding.unproven.as_deref()), (Confidence::Possible, Some("Nothing.")));

    scan.throw(NULL, &["size"]);
    let finding = scan.only_finding();
    assert_eq!((finding.confidence, finding.steps.len()), (Confidence::Confirmed, 3));
}

#[test]
fn an_exception_is_a_warning_only_if_its_shortest_steps_fail_a_request() {
    let failing =
        vec![Assumption::RequestFails { url: "/cart".into(), status: Some(500) }.into(), Step::Reload];
    let mut scan = Scan::of("throw new Error()");
    scan.throw("Error: no cart", &["throw"]).steps.clone_from(&failing);
    scan.show("Error: no cart", "throw", failing);
    assert_eq!(scan.only_finding().severity, Severity::Warning);
    scan.show("Error: no cart", "throw", clicks(1));
    assert_eq!(scan.only_finding().severity, Severity::Error);
}

#[test]
fn an_id_does_not_depend_on_verdicts() {
    let mut scan = Scan::of("a.width;\na.size;");
    let cause = Some(scan.span("a"));
    scan.alarm(Rule::NullAccess, "width").cause = cause;
    let doubted = scan.alarm(Rule::NullAccess, "size");
    (doubted.cause, doubted.confidence) = (cause, Confidence::Possible);
    let id = scan.only_finding().id;
    scan.rule("width", Verdict::Refuted(String::new()));
    scan.show(NULL, "size", clicks(1));
    let finding = scan.only_finding();
    assert_eq!((finding.location.line, finding.id), (2, id));
}

#[test]
fn an_error_shows_only_the_nearest_alarm() {
    let mut scan = Scan::of("one() + two()");
    scan.alarm(Rule::NotCallable, "one");
    scan.alarm(Rule::NotCallable, "two");
    let error = scan.throw("TypeError: two is not a function", &["two"]).clone();
    let suspects = Suspects::new(&scan.recording, &scan.analysis);
    assert_eq!(suspects.iter().map(|it| suspects.is_shown_by(it, &error)).collect::<Vec<_>>(), [false, true]);
}
