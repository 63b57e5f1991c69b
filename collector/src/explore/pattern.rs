//! Text that fits the `pattern` of a field.

use regex_syntax::hir::{Class, Hir, HirKind};

const MOST_REPEATS: u32 = 100;

/// An open repetition is made `stretch` times if it can be. `None` for a pattern with a look-around or a
/// back-reference.
pub fn example(pattern: &str, stretch: u32) -> Option<String> {
    let mut text = String::new();
    write(&regex_syntax::parse(pattern).ok()?, stretch, &mut text)?;
    Some(text)
}

fn write(hir: &Hir, stretch: u32, text: &mut String) -> Option<()> {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => *text += str::from_utf8(&literal.0).ok()?,
        HirKind::Class(Class::Unicode(class)) => {
            let has =
                |wanted: &char| class.iter().any(|range| (range.start()..=range.end()).contains(wanted));
            text.push(
                "aA1 -".chars().find(has).or(class.iter().map(|range| range.start()).find(|it| *it > ' '))?,
            );
        }
        HirKind::Class(Class::Bytes(_)) => return None,
        HirKind::Repetition(repetition) => {
            let count = stretch.min(repetition.max.unwrap_or(u32::MAX)).max(repetition.min);
            (count <= MOST_REPEATS && text.len() < 1000).then_some(())?;
            (0..count).try_for_each(|_| write(&repetition.sub, stretch, text))?;
        }
        HirKind::Capture(capture) => write(&capture.sub, stretch, text)?,
        HirKind::Concat(parts) => parts.iter().try_for_each(|part| write(part, stretch, text))?,
        HirKind::Alternation(choices) => write(choices.first()?, stretch, text)?,
    }
    Some(())
}
