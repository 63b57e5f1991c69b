//! Reads from a script's text whether a variable is a flag that is never set.

/// What is written to the variables of one name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Writes {
    #[default]
    None,
    OnlyOff,
    Other,
}

fn is_in_a_name(letter: char) -> bool {
    letter.is_alphanumeric() || "_$".contains(letter)
}

/// What stands before and after each place at which `phrase` is not part of a longer word.
pub fn whole_words<'a>(text: &'a str, phrase: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
    let around = text.match_indices(phrase).map(|(at, _)| (&text[..at], &text[at + phrase.len()..]));
    around.filter(|(before, after)| !before.ends_with(is_in_a_name) && !after.starts_with(is_in_a_name))
}

pub fn writes_of(text: &str, name: &str) -> Writes {
    let write = |(before, after): (&str, &str)| {
        let (before, after) = (before.trim_end(), after.trim_start());
        let operator =
            &after[..after.len() - after.trim_start_matches(|it| "=!<>+-*|&?^".contains(it)).len()];
        let value = after.strip_prefix('=').map(str::trim_start).unwrap_or_default();
        let ends = |rest: &str| rest.trim_start_matches(' ').starts_with([';', ',', '\n', '\r']);
        let is_a_comparison = ["==", "!=", "<=", ">="].iter().any(|it| operator.starts_with(it));
        if ["false", "!1"].iter().any(|off| value.strip_prefix(off).is_some_and(ends))
            && !before.ends_with(['(', '{'])
        {
            Writes::OnlyOff
        } else if (operator.contains('=') && !is_a_comparison)
            || after.starts_with([',', ']', '}', ':', '"', '\''])
        {
            // It may also be the target of a pattern, a parameter or a computed key.
            Writes::Other
        } else {
            Writes::None
        }
    };
    whole_words(text, name).map(write).max().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flag_is_off_only_if_nothing_could_set_it() {
        let with = |rest: &str| {
            writes_of(&format!("let beta = false;\nif (beta && beta !== 0) go(betas = 1);\n{rest}"), "beta")
        };
        assert_eq!(with(""), Writes::OnlyOff);
        for rest in [
            "beta = true;",
            "beta = !beta",
            "beta ||= on",
            "[beta] = list",
            "window.beta = 1",
            "beta = false || on",
        ] {
            assert_eq!(with(rest), Writes::Other, "{rest}");
        }
        assert_eq!(writes_of("if (beta) go()", "beta"), Writes::None);
    }
}
