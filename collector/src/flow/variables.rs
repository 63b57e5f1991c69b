//! `${NAME}` in a text.

/// What is no such name, as in `${a + b}`, stays as it is.
pub fn expand(text: &str, variable: &dyn Fn(&str) -> Option<String>) -> Result<String, String> {
    let (mut done, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once("${") {
        done += before;
        rest = after;
        let is_name = |name: &str| {
            name.starts_with(|it: char| it.is_ascii_alphabetic() || it == '_')
                && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
        };
        match after.split_once('}').filter(|(name, _)| is_name(name)) {
            _ if before.ends_with('$') => done.push('{'),
            Some((name, after)) => {
                done +=
                    &variable(name).ok_or_else(|| format!("the environment variable {name} is not set"))?;
                rest = after;
            }
            None => done += "${",
        }
    }
    Ok(done + rest)
}

/// A text that `expand` turns into this one.
pub fn escape(text: &str) -> String {
    text.replace("${", "$${")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_replaced_once_and_escapes_are_undone() {
        let variable = |name: &str| (name == "A").then(|| "${B}".to_owned());
        assert_eq!(expand("<${A}> $${A} ${1 + 2} ${", &variable).unwrap(), "<${B}> ${A} ${1 + 2} ${");
        assert_eq!(expand(&escape("$${A} ${B}"), &variable).unwrap(), "$${A} ${B}");
        assert_eq!(expand("${B}", &variable).unwrap_err(), "the environment variable B is not set");
    }
}
