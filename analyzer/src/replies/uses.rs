//! Reads from a function which properties it uses, and which it tests for being missing.

use std::collections::{BTreeMap, BTreeSet};

use foreclick_domain::Key;
use foreclick_ir::{Code, Name, Op, Range, Site, Usage};
use foreclick_replies::{Test, Uses};

/// `text` is that of the function's script.
pub fn read(code: &Code, text: &str, uses: &mut Uses) {
    let part = |Range { start, end }: Range| text.get(start as usize..end as usize).unwrap_or_default();
    let mut by_object: BTreeMap<String, Vec<(String, Option<Test>)>> = BTreeMap::new();
    for instruction in code.instructions.iter() {
        let Op::Get { name: Name::Constant(Key::Name(name)), .. } = &instruction.op else { continue };
        let (name, site) = (name.to_string(), &instruction.site);
        uses.add_read(&name, site.usage == Usage::Used);
        by_object.entry(part(site.subject).replace('?', "")).or_default().push((name, test_at(site, text)));
    }
    for (object, reads) in by_object.iter().filter(|(object, _)| !object.is_empty()) {
        for (name, test) in reads.iter().filter_map(|(name, test)| Some((name, (*test)?))) {
            let others = reads.iter().map(|(other, _)| other).filter(|other| *other != name);
            let last_name = object.rsplit('.').next().unwrap_or(object);
            uses.add_test(name, test, last_name, BTreeSet::from_iter(others.cloned()));
        }
    }
}

/// `None` also for a comparison with an ordinary value, which says nothing of a missing one.
fn test_at(site: &Site, text: &str) -> Option<Test> {
    if site.usage != Usage::Tested {
        return None;
    }
    let before = text.get(..site.whole.start as usize)?.trim_end();
    let after = text.get(site.whole.end as usize..)?.trim_start();
    // In `user?.bio ?? ""` the default is there for the missing user.
    if text.get(site.whole.start as usize..site.whole.end as usize)?.contains("?.")
        && !after.starts_with("?.")
    {
        return None;
    }
    let is_equality = |it: char| matches!(it, '=' | '!');
    let other = if after.starts_with("==") || after.starts_with("!=") {
        after.trim_start_matches(is_equality).trim_start().split(|it: char| !it.is_alphanumeric()).next()
    } else if before.ends_with("==") || before.ends_with("!=") {
        before.trim_end_matches(is_equality).trim_end().rsplit(|it: char| !it.is_alphanumeric()).next()
    } else {
        None
    };
    match other {
        Some("null") => Some(Test::Null),
        Some("undefined" | "void") => Some(Test::Undefined),
        Some(_) => None,
        None if after.starts_with("?.") || after.starts_with("??") => Some(Test::Null),
        None if before.ends_with('!') || ["?", "&&", "||"].iter().any(|it| after.starts_with(it)) => {
            Some(Test::Truth)
        }
        None => {
            before.strip_suffix('(').is_some_and(|it| it.trim_end().ends_with("if")).then_some(Test::Truth)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The read is between the brackets.
    fn test_in(code: &str) -> Option<Test> {
        let (start, end) = (code.find('[')? as u32, code.find(']')? as u32 - 1);
        let site = Site { whole: Range { start, end }, usage: Usage::Tested, ..Site::default() };
        test_at(&site, &code.replace(['[', ']'], ""))
    }

    #[test]
    fn only_a_test_of_the_field_itself_says_that_it_may_be_missing() {
        for (code, test) in [
            ("[user.bio] ?? ''", Some(Test::Null)),
            ("null !== [user.bio]", Some(Test::Null)),
            ("[user?.team]?.name", Some(Test::Null)),
            ("[user.bio] === void 0", Some(Test::Undefined)),
            ("if ([user.team]) go()", Some(Test::Truth)),
            ("[user?.bio] ?? ''", None),
            ("[user.role] === 'admin'", None),
            ("switch ([user.role]) {}", None),
        ] {
            assert_eq!(test_in(code), test, "{code}");
        }
    }
}
