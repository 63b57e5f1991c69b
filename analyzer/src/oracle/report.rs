//! What the comparisons found, and their counts.

use std::fmt;

/// How the values that a call changed or made were covered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Precision {
    /// By the same constant, or by one certain object.
    pub exact: usize,
    /// By a set.
    pub bounded: usize,
    /// By an opaque value, or by lying behind a value that may be any object.
    pub opaque: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Covered(Precision),
    /// Says which value no path covers.
    Missed(String),
    Unfinished(&'static str),
}

/// The result for one call.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub label: String,
    /// The file and line of the callee.
    pub place: String,
    /// Whether it is the top level of a script, and no handler.
    pub is_script: bool,
    /// Whether a call into a library ran over its budget, so that its effects are missing.
    pub skipped_library_call: bool,
    pub verdict: Verdict,
}

/// It displays as one line for each call that is not covered, and then the counts.
#[derive(Clone, Debug)]
pub struct Verdicts(pub Vec<Comparison>);

impl Verdicts {
    /// False if there are none, since then nothing was checked.
    pub fn are_all_covered(&self) -> bool {
        !self.0.is_empty() && self.0.iter().all(|it| matches!(it.verdict, Verdict::Covered(_)))
    }

    fn write_counts(&self, formatter: &mut fmt::Formatter<'_>, name: &str, is_script: bool) -> fmt::Result {
        let (mut covered, mut missed, mut skipped, mut unfinished) = (0, 0, 0, 0);
        let mut values = Precision::default();
        for comparison in self.0.iter().filter(|it| it.is_script == is_script) {
            match comparison.verdict {
                Verdict::Covered(Precision { exact, bounded, opaque }) => {
                    covered += 1;
                    values.exact += exact;
                    values.bounded += bounded;
                    values.opaque += opaque;
                }
                Verdict::Missed(_) => {
                    missed += 1;
                    skipped += usize::from(comparison.skipped_library_call);
                }
                Verdict::Unfinished(_) => unfinished += 1,
            }
        }
        let (runs, Precision { exact, bounded, opaque }) = (covered + missed + unfinished, values);
        let changes = exact + bounded + opaque;
        writeln!(
            formatter,
            "{name}: {runs} runs, {covered} covered{}, {missed} missed ({skipped} after a skipped library call), \
             {unfinished} unfinished",
            share(covered, runs)
        )?;
        let share = share(exact, changes);
        writeln!(
            formatter,
            "  covered runs changed {changes} values: {exact} exact{share}, {bounded} in a set, {opaque} opaque"
        )
    }
}

fn share(part: usize, whole: usize) -> String {
    if whole == 0 { String::new() } else { format!(" ({:.1}%)", 100.0 * part as f64 / whole as f64) }
}

impl fmt::Display for Verdicts {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Comparison { label, place, skipped_library_call, verdict, .. } in &self.0 {
            let note = if *skipped_library_call { ", after a skipped library call" } else { "" };
            match verdict {
                Verdict::Covered(_) => {}
                Verdict::Missed(difference) => {
                    writeln!(formatter, "missed {label} ({place}){note}: {difference}")?
                }
                Verdict::Unfinished(reason) => {
                    writeln!(formatter, "unfinished {label} ({place}){note}: {reason}")?
                }
            }
        }
        self.write_counts(formatter, "handlers", false)?;
        self.write_counts(formatter, "scripts", true)
    }
}
