//! Gives a finding its earlier id when its place has another name: its function has moved, its bundle has a new hash, or
//! its page is that of another row.

use std::collections::HashSet;

use foreclick_model::{Finding, Report};

pub fn keep_ids(earlier: &[&Finding], report: &mut Report) {
    let mut taken: HashSet<String> = earlier.iter().map(|it| it.id.clone()).collect();
    let tests: [fn(&Finding, &Finding) -> bool; 3] = [has_its_own_id, has_its_code, has_its_words];
    for is_the_same in tests {
        for old in earlier {
            // Code that is still in its file has been copied, not moved. A page's name says nothing of that.
            let has_stayed = old.location.file.contains('.')
                && report.sources.get(&old.location.file).zip(old.excerpt.as_ref()).is_some_and(
                    |(text, excerpt)| {
                        text.replace(char::is_whitespace, "").contains(&excerpt.squeezed_line())
                    },
                );
            let is_heir = |new: &&mut Finding| {
                !taken.contains(&new.id)
                    && new.rule == old.rule
                    && (!has_stayed || new.location.file == old.location.file)
                    && is_the_same(old, new)
            };
            if report.findings.iter().all(|it| it.id != old.id)
                && let Some(heir) = report.findings.iter_mut().find(is_heir)
            {
                taken.insert(std::mem::replace(&mut heir.id, old.id.clone()));
            }
        }
    }
}

fn has_its_own_id(old: &Finding, new: &Finding) -> bool {
    old.footprint.as_ref().is_some_and(|it| it.own_id == new.id)
}

/// The same line, in a function that is the same or has the same name.
fn has_its_code(old: &Finding, new: &Finding) -> bool {
    let Some((then, now)) = old.excerpt.as_ref().zip(new.excerpt.as_ref()) else { return false };
    let squeeze = |text: String| text.replace(char::is_whitespace, "");
    let is_in_its_function = match old.footprint.as_ref().zip(new.footprint.as_ref()) {
        Some((old, new)) if old.place.is_some() => {
            old.place.map(|it| it.1) == new.place.map(|it| it.1)
                || (old.function.is_some() && old.function == new.function)
        }
        _ => squeeze(then.text()) == squeeze(now.text()),
    };
    is_in_its_function && then.marked == now.marked && then.squeezed_line() == now.squeezed_line()
}

/// The same message, in a file whose path has gained or lost some folders.
fn has_its_words(old: &Finding, new: &Finding) -> bool {
    let (then, now) = (&old.location.file, &new.location.file);
    let is_below = |long: &str, short: &str| long.strip_suffix(short).is_some_and(|rest| rest.ends_with('/'));
    old.message == new.message && (is_below(then, now) || is_below(now, then))
}
