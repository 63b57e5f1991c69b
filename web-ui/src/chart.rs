//! The geometry of a line chart over scans. `parts.html` draws it.

use foreclick_store::Scan;

const LEFT: f64 = 42.0;
const RIGHT: f64 = 508.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = 142.0;

pub struct Chart {
    pub title: &'static str,
    /// All that it shows of the last scan, for those who cannot see it.
    pub summary: String,
    pub series: Vec<Series>,
    /// The height and the label of each line of the grid.
    pub ticks: Vec<(f64, String)>,
    /// The dates of the first scan and of the last.
    pub span: (String, String),
}

pub struct Series {
    pub name: &'static str,
    /// A class of the style sheet.
    pub tone: &'static str,
    /// Each with its tooltip.
    pub dots: Vec<(f64, f64, String)>,
}

type Measure = (&'static str, &'static str, fn(&Scan) -> usize);

impl Series {
    pub fn points(&self) -> String {
        Vec::from_iter(self.dots.iter().map(|(x, y, _)| format!("{x},{y}"))).join(" ")
    }
}

impl Chart {
    /// `scans` are newest first.
    pub fn both(scans: &[Scan]) -> [Self; 2] {
        let findings: [Measure; 5] = [
            ("Open", "accent", |scan| scan.findings.open),
            ("New", "error", |scan| scan.findings.new),
            ("Regressed", "warning", |scan| scan.findings.regressed),
            ("Dismissed", "dismissed", |scan| scan.dismissed),
            ("Fixed", "good", |scan| scan.findings.fixed),
        ];
        let coverage: [Measure; 2] = [
            ("Analysed", "accent", |scan| percent(scan.stats.functions_analyzed, scan.stats.functions)),
            ("Run", "good", |scan| percent(scan.stats.functions_run, scan.stats.functions)),
        ];
        let most =
            scans.iter().flat_map(|scan| findings.map(|(.., measure)| measure(scan))).max().unwrap_or(0);
        [
            Self::new("Findings", scans, &findings, most.max(1).next_multiple_of(2), ""),
            Self::new("Functions", scans, &coverage, 100, "%"),
        ]
    }

    fn new(title: &'static str, scans: &[Scan], measures: &[Measure], most: usize, unit: &str) -> Self {
        let height = |value: usize| (BOTTOM - (BOTTOM - TOP) * value as f64 / most as f64).round();
        let across =
            |age: usize| (RIGHT - (RIGHT - LEFT) * age as f64 / (scans.len().max(2) - 1) as f64).round();
        let series = measures.iter().map(|&(name, tone, measure)| {
            let dot = |(age, scan): (usize, &Scan)| {
                (
                    across(age),
                    height(measure(scan)),
                    format!("Scan {}: {name} {}{unit}", scan.id, measure(scan)),
                )
            };
            Series { name, tone, dots: scans.iter().enumerate().map(dot).collect() }
        });
        let series: Vec<_> = series.collect();
        let last: Vec<_> =
            series.iter().filter_map(|it| it.dots.first()).map(|(.., label)| label.as_str()).collect();
        let date = |scan: Option<&Scan>| {
            scan.map(|it| it.started.strftime("%b %-d").to_string()).unwrap_or_default()
        };
        Self {
            title,
            summary: format!("{title} over {} scans. {}.", scans.len(), last.join(". ")),
            ticks: [0, most / 2, most].map(|value| (height(value), format!("{value}{unit}"))).into(),
            span: (date(scans.last().filter(|_| scans.len() > 1)), date(scans.first())),
            series,
        }
    }
}

fn percent(part: usize, whole: usize) -> usize {
    (100 * part).checked_div(whole).unwrap_or(0).min(100)
}
