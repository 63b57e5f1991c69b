//! `foreclick.toml`. Each key is the name of an option, so the file becomes further arguments.
//!
//! The keys at the top are those of `scan`, and other commands take the ones that they have too. A table such as
//! `[serve]` holds the options of that command alone. The command line wins, but adds to a list.

pub mod init;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, Command, CommandFactory, ValueHint};
use foreclick_nightly::text_file;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::cli::Cli;

pub const FILE_NAME: &str = "foreclick.toml";

const TARGET: &str = "target";
/// Options that make no sense in the file.
const NOT_KEYS: &[&str] = &["config", "no-config", "help", "version"];

struct Setting {
    /// `None` at the top.
    command: Option<String>,
    key: String,
    /// A flag that is set has one, which is empty.
    values: Vec<OsString>,
}

struct File<'a> {
    path: &'a Path,
    text: &'a str,
    cli: &'a Command,
}

/// The arguments, with those that the config file adds.
pub fn complete(mut arguments: Vec<OsString>) -> Result<Vec<OsString>> {
    let mut cli = Cli::command().ignore_errors(true);
    cli.build();
    let Ok(matches) = cli.clone().try_get_matches_from(&arguments) else { return Ok(arguments) };
    let Some((name, given)) = matches
        .subcommand()
        .filter(|(name, _)| !matches!(*name, "init" | "explain" | "completions" | "measure"))
    else {
        return Ok(arguments);
    };
    let named = given.try_get_one::<PathBuf>("config").ok().flatten().cloned();
    let is_wanted = given.value_source("no_config") != Some(ValueSource::CommandLine);
    let usual = Some(PathBuf::from(FILE_NAME)).filter(|path| is_wanted && path.exists());
    let (Some(path), Some(command)) = (named.or(usual), cli.find_subcommand(name)) else {
        return Ok(arguments);
    };
    let mut settings = File { path: &path, text: &text_file::read(&path)?, cli: &cli }.settings()?;
    if let Some(folder) = path.parent().filter(|folder| !folder.as_os_str().is_empty()) {
        settings.insert(0, Setting { command: None, key: "start-in".into(), values: vec![folder.into()] });
    }

    let (mut options, mut done) = (Vec::new(), Vec::new());
    settings.sort_by_key(|setting| setting.command.is_some());
    for Setting { command: table, key, mut values } in settings.into_iter().rev() {
        let Some(option) = option_for(command, &key) else { continue };
        // A replay's or an export's target is the one that was scanned, unless it is told otherwise.
        let applies = table.as_deref().map_or(key != TARGET || option.is_positional(), |table| table == name);
        let is_given =
            given.value_source(option.get_id().as_str()).is_some_and(|it| it != ValueSource::DefaultValue);
        let is_list = matches!(option.get_action(), ArgAction::Append);
        if !applies || ((is_given || done.contains(&key)) && (!is_list || option.is_positional())) {
            continue;
        }
        values.truncate(if is_list { usize::MAX } else { 1 });
        options.extend(values.into_iter().map(|value| argument(option, value)));
        done.push(key);
    }
    // Before the given ones, so that the file's events are played first.
    let takes_value =
        |at: usize| at > 0 && ["--db", "--config"].iter().any(|flag| arguments[at - 1] == *flag);
    let at = (1..arguments.len())
        .find(|&at| arguments[at] == name && !takes_value(at))
        .map_or(arguments.len(), |at| at + 1);
    arguments.splice(at..at, options);
    Ok(arguments)
}

fn key_of(option: &Arg) -> Option<&str> {
    let positional = [TARGET, "entry"].into_iter().find(|name| option.get_id() == name);
    option.get_long().or(positional).filter(|key| !NOT_KEYS.contains(key))
}

fn option_for<'a>(command: &'a Command, key: &str) -> Option<&'a Arg> {
    command.get_arguments().find(|option| key_of(option) == Some(key))
}

fn argument(option: &Arg, value: OsString) -> OsString {
    match option.get_long() {
        None => value,
        Some(name) if option.get_action().takes_values() => {
            [format!("--{name}=").into(), value].join("".as_ref() as &std::ffi::OsStr)
        }
        Some(name) => format!("--{name}").into(),
    }
}

impl File<'_> {
    /// It checks all of the file, whichever command is run.
    fn settings(&self) -> Result<Vec<Setting>> {
        // The parser's own message would quote the line, which may hold a token.
        let top = DeTable::parse(self.text).map_err(|error| {
            let advice =
                if error.message().contains("escape") { "; put a Windows path in single quotes" } else { "" };
            self.fault(error.span().map_or(0, |span| span.start), format!("{}{advice}", error.message()))
        })?;
        let mut settings = Vec::new();
        for (key, value) in top.get_ref() {
            match (value.get_ref(), self.cli.find_subcommand(key.get_ref().as_ref())) {
                (DeValue::Table(table), Some(command)) => {
                    for (key, value) in table {
                        settings.push(self.setting(
                            Some(command),
                            (key.get_ref(), key.span().start),
                            value,
                        )?);
                    }
                }
                (DeValue::Table(levels), None) if key.get_ref() == "rules" => {
                    for (rule, level) in levels {
                        let text =
                            format!("{}={}", rule.get_ref(), level.get_ref().as_str().unwrap_or_default());
                        let value = Spanned::new(level.span(), DeValue::String(text.into()));
                        settings.push(self.setting(None, ("rule", rule.span().start), &value)?);
                    }
                }
                _ => settings.push(self.setting(None, (key.get_ref(), key.span().start), value)?),
            }
        }
        Ok(settings)
    }

    fn setting(
        &self,
        table: Option<&Command>,
        (key, at): (&str, usize),
        value: &Spanned<DeValue>,
    ) -> Result<Setting> {
        let command = table.or(self.cli.find_subcommand("scan")).expect("there is a command `scan`");
        let option = option_for(command, key)
            .ok_or_else(|| self.fault(at, self.unknown(command, key, value.get_ref())))?;
        let fault = |message: &str| self.fault(value.span().start, format!("`{key}` {message}"));
        let values = match (value.get_ref(), option.get_action()) {
            (DeValue::Boolean(is_set), ArgAction::SetTrue) => Vec::from_iter(is_set.then(OsString::new)),
            (_, ArgAction::SetTrue) => return Err(fault("must be true or false, without quotes")),
            (DeValue::Array(items), ArgAction::Append) => {
                let values = items.iter().map(|item| self.text_of(option, item.get_ref()));
                values.collect::<Option<_>>().ok_or_else(|| fault("must be a list of strings"))?
            }
            (single, _) => {
                vec![self.text_of(option, single).ok_or_else(|| fault("must be one string or number"))?]
            }
        };
        for value in values.iter().filter(|_| option.get_action().takes_values()) {
            let alone = Command::new("")
                .no_binary_name(true)
                .arg(Arg::new(TARGET).value_parser(option.get_value_parser().clone()));
            if let Err(error) = alone.try_get_matches_from(["--".into(), value.clone()]) {
                let reason = std::error::Error::source(&error)
                    .map_or_else(|| error.kind().to_string(), ToString::to_string);
                return Err(fault(&format!("has an invalid value: {reason}")));
            }
        }
        Ok(Setting {
            command: table.map(|command| command.get_name().to_owned()),
            key: key.to_owned(),
            values,
        })
    }

    /// A path is relative to the file.
    fn text_of(&self, option: &Arg, value: &DeValue) -> Option<OsString> {
        let text = match value {
            DeValue::String(text) => text.to_string(),
            DeValue::Integer(number) => u64::from_str_radix(number.as_str(), number.radix())
                .map_or_else(|_| number.to_string(), |it| it.to_string()),
            DeValue::Float(number) => number.to_string(),
            _ => return None,
        };
        let is_word =
            text == "-" || text.contains("://") || (text == "last" && key_of(option) == Some("baseline"));
        let beside = self.path.with_file_name(&text);
        let is_path = option.get_value_hint() == ValueHint::AnyPath
            || (key_of(option) == Some(TARGET) && beside.exists());
        Some(if is_path && !is_word { beside.into() } else { text.into() })
    }

    fn unknown(&self, command: &Command, key: &str, value: &DeValue) -> String {
        let owner =
            self.cli.get_subcommands().find(|other| !other.is_hide_set() && option_for(other, key).is_some());
        let known: Vec<&str> = match value {
            DeValue::Table(_) => self.cli.get_subcommands().map(Command::get_name).chain(["rules"]).collect(),
            _ => command.get_arguments().filter_map(key_of).collect(),
        };
        let likeness = |other: &&str| strsim::jaro_winkler(&key.to_lowercase().replace('_', "-"), other);
        let nearest = known
            .into_iter()
            .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
            .filter(|it| likeness(it) > 0.75);
        let advice = match (owner.map(Command::get_name), nearest) {
            (Some("scan"), _) => "move it above the first table".to_owned(),
            (Some(owner), _) => format!("move it under [{owner}]"),
            (None, Some(nearest)) => format!("did you mean `{nearest}`?"),
            (None, None) => {
                format!("the keys are the options that `foreclick {} --help` lists", command.get_name())
            }
        };
        format!("unknown key `{key}`; {advice}")
    }

    fn fault(&self, offset: usize, message: String) -> anyhow::Error {
        let line = 1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        anyhow!("{}:{line}: {message}", self.path.display())
    }
}
