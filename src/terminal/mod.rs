//! A report as text for a terminal. All that comes from the app passes through `printable`.

mod changed;
mod frame;
mod next_step;
mod palette;
mod stream;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use foreclick_aggregator::printable;
use foreclick_model::{Absence, Confidence, Excerpt, Finding, Location, Notice, Report, Severity, Status};

pub use palette::Palette;
use palette::Tone;
pub use stream::{print_error, print_notice, write_all};

/// How many entries of a list are printed. The JSON report and the dashboard have them all.
const LIST_LENGTH: usize = 5;

/// A longer one is left to the dashboard, which also draws it.
const LONGEST_PATTERN: usize = 200;

#[derive(Clone, Copy)]
pub struct View<'a> {
    /// The folder that was scanned. Files in it are named by a path that opens from here.
    pub root: Option<&'a Path>,
    pub show_possible: bool,
    /// With one, a known finding gets a single line.
    pub has_baseline: bool,
    pub palette: Palette,
}

impl View<'_> {
    /// `elapsed` is the scan's time. That of its stages adds up to more, since they overlap.
    pub fn render(&self, report: &Report, elapsed: Duration) -> String {
        let mut blocks: Vec<_> = self.printed(report).map(|finding| self.finding(finding)).collect();
        blocks.push(self.earlier(report));
        blocks.push(self.gaps(report));
        blocks.push(self.summary(report, elapsed));
        blocks.retain(|lines| !lines.is_empty());
        blocks.iter().map(|lines| lines.join("\n") + "\n").collect::<Vec<_>>().join("\n")
    }

    fn printed<'r>(&self, report: &'r Report) -> impl Iterator<Item = &'r Finding> + Clone {
        let is_wanted = |finding: &Finding| {
            finding.is_open() || (self.show_possible && !finding.ignored && !finding.triage.dismisses())
        };
        report.findings.iter().filter(move |finding| is_wanted(finding) && !self.is_known(finding))
    }

    fn is_known(&self, finding: &Finding) -> bool {
        self.has_baseline && finding.status == Some(Status::Known)
    }

    /// What has become of the findings of earlier scans.
    fn earlier(&self, report: &Report) -> Vec<String> {
        let line = |finding: &Finding, detail: &str| {
            format!("{} {} ({}): {detail}", finding.rule, self.place(&finding.location), finding.id)
        };
        let known = report.findings.iter().filter(|finding| finding.is_open() && self.is_known(finding));
        let absent =
            |absences: &[Absence]| shortened(absences.iter().map(|it| line(&it.finding, &it.reason)));
        let groups = [
            (Tone::Quiet, "known:", shortened(known.map(|finding| line(finding, &finding.message)))),
            (Tone::Good, "fixed:", absent(&report.fixed)),
            (Tone::Note, "unchecked:", absent(&report.unchecked)),
        ];
        let paint =
            |tone, label, text: &str| format!("{} {}", self.palette.paint(tone, label), printable(text));
        groups
            .iter()
            .flat_map(|(tone, label, texts)| texts.iter().map(|text| paint(*tone, label, text)))
            .collect()
    }

    /// What a replay is about to do.
    pub fn introduction(&self, finding: &Finding) -> String {
        let start = [self.headline(finding), self.field("found at", &self.place(&finding.location))];
        start.into_iter().chain(self.steps(finding)).map(|line| line + "\n").collect::<String>() + "\n"
    }

    fn headline(&self, finding: &Finding) -> String {
        let status = finding.status.filter(|status| self.has_baseline || *status == Status::Regressed);
        let status = status.map(|status| format!(", {status}")).unwrap_or_default();
        format!(
            "{} {} {}",
            self.palette
                .paint(tone_of(finding.severity), &format!("{}[{}]:", finding.severity, finding.rule)),
            self.palette.paint(Tone::Strong, &printable(&finding.message)),
            self.palette.paint(Tone::Quiet, &format!("({}{status})", finding.confidence)),
        )
    }

    fn finding(&self, finding: &Finding) -> Vec<String> {
        let tone = tone_of(finding.severity);
        let mut lines = vec![self.headline(finding)];
        lines.push(match &finding.excerpt {
            Some(excerpt) => self.frame(&finding.location, excerpt, None, tone),
            None => self.field("in", &self.path(&finding.location.file)),
        });
        if let Some(origin) = &finding.origin {
            lines.push(self.frame(&origin.location, &origin.excerpt, Some(&origin.message), Tone::Note));
        }
        if let Some(flow) = &finding.flow {
            let places = flow.path.iter().map(|hop| match hop.location.file == finding.location.file {
                true => format!("line {}", hop.location.line),
                false => self.place(&hop.location),
            });
            let way =
                Vec::from_iter(std::iter::once(flow.source.clone()).chain(places).chain([flow.sink.clone()]));
            lines.push(self.field(&format!("{} flow", flow.certainty.name()), &way.join(" → ")));
        }
        if !finding.also_at.is_empty() {
            let places = finding.also_at.iter().map(|remark| self.place(&remark.location));
            lines.push(self.field("also shows at", &shortened(places).join(", ")));
        }
        lines.extend(finding.help.iter().map(|help| self.field("help", help)));
        if !finding.rule.is_of_an_absence() {
            lines.extend(self.steps(finding));
        }
        let is_learnt =
            finding.automaton.as_ref().is_some_and(|it| it.limit.is_none()) && !finding.shortest.is_empty();
        lines.extend(
            finding
                .pattern
                .iter()
                .filter(|it| is_learnt && it.len() <= LONGEST_PATTERN)
                .map(|pattern| self.field("pattern", pattern)),
        );
        lines.extend(
            finding.unproven.iter().filter(|_| finding.reached).map(|why| self.field("no proof", why)),
        );
        lines.push(self.field("id", &finding.id));
        lines
    }

    fn steps(&self, finding: &Finding) -> Vec<String> {
        let (steps, name) = match finding.is_of_node {
            true => (finding.steps.clone(), "order of events"),
            false => (finding.witness.sentences(), "to reproduce"),
        };
        let field = |text: &str| self.field(name, text);
        match steps.len() {
            0 if finding.is_of_node => Vec::new(),
            0 if finding.reached => vec![field("open the app")],
            0 => vec![field("the scan found no steps that lead to this code")],
            1..=3 => vec![field(&steps.join(", "))],
            _ => {
                let numbered =
                    steps.iter().zip(1..).map(|(step, number)| format!("{number:6}. {}", printable(step)));
                std::iter::once(field(&count(finding.witness.actions().count(), "step")))
                    .chain(numbered)
                    .collect()
            }
        }
    }

    /// What the scan could not look at, so that "no findings" is not taken for more than it is.
    fn gaps(&self, report: &Report) -> Vec<String> {
        let notices = report.notices.iter().map(|notice| self.notice(notice));
        let unfinished = report.units.iter().filter_map(|unit| {
            Some(format!("the analysis of `{}` stopped early: {}", unit.label, unit.unfinished.as_ref()?))
        });
        let label = self.palette.paint(Tone::Note, "notice:");
        let all = shortened(notices).into_iter().chain(shortened(unfinished));
        let mut lines: Vec<_> = all.map(|text| format!("{label} {}", printable(&text))).collect();
        let mut missed: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for route in report.routes.iter().filter(|route| !route.reached) {
            missed.entry(route.reason.as_deref().unwrap_or_default()).or_default().push(&route.route);
        }
        let label = self.palette.paint(Tone::Note, "not reached:");
        let line = |(reason, routes): (_, Vec<_>)| {
            format!(
                "{label} {}",
                printable(&foreclick_export::decoded(&format!("{}: {reason}", routes.join(", "))))
            )
        };
        lines.extend(missed.into_iter().map(line));
        lines
    }

    fn notice(&self, notice: &Notice) -> String {
        match notice.file.as_deref().filter(|file| !notice.message.contains(file)) {
            Some(file) => format!("{}: {}", self.path(file), notice.message),
            None => notice.message.clone(),
        }
    }

    fn summary(&self, report: &Report, elapsed: Duration) -> Vec<String> {
        let (counts, stats) = (report.counts(), &report.stats);
        let errors = self.palette.paint(Tone::Error, &count(counts.errors, "error"));
        let warnings = self.palette.paint(Tone::Warning, &count(counts.warnings, "warning"));
        let mut verdict = match (counts.errors, counts.warnings) {
            (0, 0) if report.not_started.is_some() => self.palette.paint(Tone::Error, "Nothing was scanned"),
            (0, 0) => self.palette.paint(Tone::Good, "No findings"),
            (_, 0) => format!("Found {errors}"),
            (0, _) => format!("Found {warnings}"),
            _ => format!("Found {errors} and {warnings}"),
        };
        verdict += &format!(" in {:.1} s.", elapsed.as_secs_f64());
        if self.has_baseline {
            let with = |status| {
                report.findings.iter().filter(|it| it.is_open() && it.status == Some(status)).count()
            };
            let [new, regressed, known] = [Status::New, Status::Regressed, Status::Known].map(with);
            verdict +=
                &format!(" {new} new, {regressed} regressed, {known} known, {} fixed.", report.fixed.len());
        }
        let waived = report.findings.iter().filter(|it| it.ignored || it.triage.dismisses()).count();
        if counts.hidden > waived {
            let remedy = if self.show_possible { "" } else { " (--show-possible prints them)" };
            let is_note =
                |it: &&Finding| it.severity == Severity::Note && !it.ignored && !it.triage.dismisses();
            let notes = report.findings.iter().filter(is_note).count();
            let kinds = [(counts.hidden - waived - notes, "possible finding"), (notes, "note")];
            let kinds = Vec::from_iter(
                kinds.into_iter().filter(|it| it.0 > 0).map(|(number, noun)| count(number, noun)),
            );
            verdict += &format!(" Not counted: {}{remedy}.", kinds.join(" and "));
        }
        if waived > 0 {
            verdict += &format!(" {waived} ignored or dismissed.");
        }
        let coverage =
            if stats.is_of_node { coverage_of_a_check(report) } else { coverage_of_a_scan(report) };
        let mut printed = self.printed(report);
        let replay =
            (printed.clone().find(|finding| finding.confidence == Confidence::Confirmed)).map(|finding| {
                format!("`foreclick replay {}` shows a finding, or that it is fixed.", finding.id)
            });
        let explain =
            printed.next().map(|it| format!("`foreclick explain {}` says more of a rule.", it.rule));
        let quiet = replay
            .into_iter()
            .chain(explain)
            .chain([coverage])
            .map(|line| self.palette.paint(Tone::Quiet, &line));
        let next = next_step::next_step(report)
            .map(|step| format!("{} {}", self.palette.paint(Tone::Strong, "Next:"), printable(&step)));
        // The last line says how much of the app all this holds for.
        let mut lines = Vec::from_iter(std::iter::once(verdict).chain(quiet));
        lines.splice(lines.len() - 1..lines.len() - 1, next);
        lines
    }

    fn frame(&self, location: &Location, excerpt: &Excerpt, label: Option<&str>, tone: Tone) -> String {
        let place = self.place(location) + if excerpt.is_formatted { ", formatted" } else { "" };
        let place = place + if excerpt.is_compiled { ", compiled" } else { "" };
        frame::render(place, excerpt, label, self.palette.theme(tone))
    }

    fn field(&self, name: &str, text: &str) -> String {
        format!("  {} {}", self.palette.paint(Tone::Note, &format!("{name}:")), printable(text))
    }

    pub fn place(&self, location: &Location) -> String {
        Location { file: self.path(&location.file), ..location.clone() }.to_string()
    }

    fn path(&self, file: &str) -> String {
        let file = &*foreclick_export::decoded(file);
        let on_disk = self.root.map(|root| root.join(file)).filter(|path| path.is_file());
        on_disk.map_or_else(
            || file.to_owned(),
            |path| path.strip_prefix(".").unwrap_or(&path).display().to_string(),
        )
    }
}

fn coverage_of_a_scan(Report { stats, routes, changed, .. }: &Report) -> String {
    let changed: String = changed.iter().flat_map(|it| changed::lines(it)).map(|line| line + "\n").collect();
    format!(
        "{changed}{} reached {} of {}, and ran {} of {}. {} analysed from a state, {} only surveyed; {} of {} finished.",
        count(stats.actions as usize, "action"),
        routes.iter().filter(|route| route.reached).count(),
        count(routes.len(), "route"),
        stats.functions_run,
        count(stats.functions, "function"),
        stats.functions_from_states,
        stats.functions_analyzed.saturating_sub(stats.functions_from_states),
        stats.units_finished,
        count(stats.units, "handler"),
    )
}

fn coverage_of_a_check(report: &Report) -> String {
    let orders = if report.is_exhaustive { "all" } else { "some" };
    let (reached, all) = (report.stats.functions_analyzed, count(report.stats.functions, "function"));
    format!("The analysis followed {orders} orders of events, and reached {reached} of {all}.")
}

fn tone_of(severity: Severity) -> Tone {
    match severity {
        Severity::Error => Tone::Error,
        Severity::Warning => Tone::Warning,
        Severity::Note => Tone::Note,
    }
}

fn shortened(entries: impl Iterator<Item = String>) -> Vec<String> {
    let mut entries: Vec<_> = entries.collect();
    if entries.len() > LIST_LENGTH + 1 {
        let more = entries.split_off(LIST_LENGTH).len();
        entries.push(format!("and {more} more (`foreclick serve` lists them)"));
    }
    entries
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
