//! Colours, where the reader can see them.

use std::env;
use std::io::IsTerminal;

use miette::GraphicalTheme;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Palette {
    Plain,
    Colored,
}

#[derive(Clone, Copy)]
pub enum Tone {
    Error,
    Warning,
    Note,
    Good,
    Strong,
    Quiet,
}

impl Palette {
    pub fn of(stream: &impl IsTerminal) -> Self {
        let is_refused = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || env::var_os("TERM").is_some_and(|name| name == "dumb");
        if stream.is_terminal() && !is_refused { Self::Colored } else { Self::Plain }
    }

    pub fn paint(self, tone: Tone, text: &str) -> String {
        let code = match tone {
            Tone::Error => "1;31",
            Tone::Warning => "1;33",
            Tone::Note => "36",
            Tone::Good => "1;32",
            Tone::Strong => "1",
            Tone::Quiet => "2",
        };
        match self {
            Self::Plain => text.to_owned(),
            Self::Colored => format!("\x1b[{code}m{text}\x1b[0m"),
        }
    }

    /// The look of a code frame whose mark has this tone.
    pub fn theme(self, tone: Tone) -> GraphicalTheme {
        let mut theme = match self {
            Self::Plain => GraphicalTheme::unicode_nocolor(),
            Self::Colored => GraphicalTheme::unicode(),
        };
        theme.styles.highlights = vec![match tone {
            Tone::Error => theme.styles.error,
            Tone::Warning => theme.styles.warning,
            _ => theme.styles.advice,
        }];
        theme
    }
}
