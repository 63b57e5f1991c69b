//! Splits a shell script into the programs that it runs, without running any.

use std::path::PathBuf;

use anyhow::Result;

use super::environment::{self, Variable, Variables};

/// These run the program that follows them.
const WRAPPERS: &[&str] = &["cross-env", "env", "exec", "export", "set", "npx", "bunx", "pnpx"];
/// These load `.env` first.
const ENVIRONMENT_LOADERS: &[&str] = &["dotenv", "dotenvx", "env-cmd"];

/// Where a script runs, and with what.
#[derive(Clone)]
pub struct Context {
    pub folder: PathBuf,
    pub variables: Variables,
    /// How messages name the script.
    pub place: String,
}

/// One run of a program.
pub struct Call {
    /// It has no folder.
    pub program: String,
    pub arguments: Vec<String>,
    pub context: Context,
}

impl Call {
    /// The value of the last option with one of these names.
    pub fn option(&self, names: &[&str]) -> Option<&str> {
        self.arguments.iter().enumerate().rev().find_map(|(at, word)| match word.split_once('=') {
            Some((name, value)) if names.contains(&name) => Some(value),
            None if names.contains(&word.as_str()) => self.arguments.get(at + 1).map(String::as_str),
            _ => None,
        })
    }

    pub fn has(&self, word: &str) -> bool {
        self.arguments.iter().any(|argument| argument == word)
    }
}

pub fn calls(script: &str, mut context: Context) -> Result<Vec<Call>> {
    let mut calls = Vec::new();
    for words in commands(script).into_iter().filter_map(shlex::split) {
        let words: Vec<_> = words.iter().map(|word| expand(word, &context.variables)).collect();
        let (mut rest, mut own) = (&words[..], context.clone());
        while let [word, after @ ..] = rest {
            rest = after;
            let program = word.rsplit('/').next().unwrap_or_default();
            if let Some((name, value)) = word.split_once('=').filter(|(name, _)| is_name(name)) {
                own.variables.insert(name.into(), Variable { value: value.into(), place: own.place.clone() });
                // An assignment that no program follows holds for the rest of the script.
                if rest.is_empty() {
                    context = own.clone();
                }
            } else if ENVIRONMENT_LOADERS.contains(&program) {
                let mut files = Vec::new();
                while let [word, after @ ..] = rest
                    && (word.starts_with('-') || word == "run")
                {
                    rest = after;
                    if let ("-e" | "-f", [file, after @ ..]) = (word.as_str(), rest) {
                        files.push(file.as_str());
                        rest = after;
                    }
                }
                let loaded =
                    environment::read(&own.folder, if files.is_empty() { &[".env"] } else { &files })?;
                own.variables = loaded.into_iter().chain(own.variables).collect();
            } else if let ("cd", [folder]) = (program, rest) {
                context.folder.push(folder);
                break;
            } else if !WRAPPERS.contains(&program) && !word.starts_with('-') {
                calls.push(Call { program: program.to_owned(), arguments: rest.to_vec(), context: own });
                break;
            }
        }
    }
    Ok(calls)
}

/// The parts between the operators that are not in quotes.
fn commands(script: &str) -> Vec<&str> {
    let (mut quote, mut is_escaped) = (None, false);
    let is_operator = |character: char| {
        match (quote, character) {
            _ if is_escaped => is_escaped = false,
            (None | Some('"'), '\\') => is_escaped = true,
            (None, '"' | '\'') => quote = Some(character),
            (Some(open), _) if open == character => quote = None,
            (None, '&' | '|' | ';' | '(' | ')' | '\n') => return true,
            _ => {}
        }
        false
    };
    script.split(is_operator).collect()
}

fn is_name(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// Fills in `$NAME`, `${NAME}` or `${NAME:-default}` at the end of a word. A variable that is not known stays.
fn expand(word: &str, variables: &Variables) -> String {
    let Some((before, reference)) = word.split_once('$') else { return word.to_owned() };
    let inner = reference.strip_prefix('{').and_then(|inner| inner.strip_suffix('}')).unwrap_or(reference);
    let (name, default) = match inner.split_once(['-', '=']) {
        Some((name, default)) => (name.trim_end_matches(':'), Some(default)),
        None => (inner, None),
    };
    match variables.get(name).map(|variable| variable.value.as_str()).or(default) {
        Some(value) if is_name(name) => format!("{before}{value}"),
        _ => word.to_owned(),
    }
}
