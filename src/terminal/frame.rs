//! A code frame: a few numbered lines with a mark under one place.

use std::fmt;

use foreclick_aggregator::printable;
use foreclick_model::Excerpt;
use miette::{
    Diagnostic, GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents,
    SourceCode, SourceSpan, SpanContents,
};

/// A frame with a label is an aside, and shows only its own line.
pub fn render(place: String, excerpt: &Excerpt, label: Option<&str>, theme: GraphicalTheme) -> String {
    let (lines_before, lines_after) = if label.is_some() { (0, 0) } else { (2, 1) };
    let before: Vec<_> = excerpt.before.split('\n').map(printable).collect();
    let after: Vec<_> = excerpt.after.split('\n').take(lines_after + 1).map(printable).collect();
    let skipped = before.len().saturating_sub(lines_before + 1);
    let (before, marked) = (before[skipped..].join("\n"), printable(&excerpt.marked));
    let frame = Frame {
        place: printable(&place),
        first_line: excerpt.first_line as usize + skipped,
        mark: LabeledSpan::new(label.map(printable), before.len(), marked.len()),
        text: format!("{before}{marked}{}\n", after.join("\n")),
    };

    let mut text = String::new();
    match GraphicalReportHandler::new_themed(theme)
        .without_primary_span_start()
        .render_report(&mut text, &frame)
    {
        // The first line is miette's heading, which the caller words itself.
        Ok(()) => text.lines().skip(1).map(str::trim_end).collect::<Vec<_>>().join("\n"),
        Err(fmt::Error) => format!("  {}", frame.place),
    }
}

#[derive(Debug)]
struct Frame {
    place: String,
    first_line: usize,
    text: String,
    mark: LabeledSpan,
}

impl fmt::Display for Frame {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        Ok(())
    }
}

impl std::error::Error for Frame {}

impl Diagnostic for Frame {
    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(std::iter::once(self.mark.clone())))
    }
}

impl SourceCode for Frame {
    /// The text is already cut to size, so every request gets all of it.
    fn read_span(
        &self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'_> + '_>, MietteError> {
        Ok(Box::new(MietteSpanContents::new_named(
            self.place.clone(),
            self.text.as_bytes(),
            (0..self.text.len()).into(),
            self.first_line.saturating_sub(1),
            0,
            self.text.lines().count(),
        )))
    }
}
