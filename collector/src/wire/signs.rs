//! What the page says of bugs that throw nothing, of its requests, and of the spec.

use foreclick_model::{FunctionId, Rule};

use super::records::Decoder;
use super::{Malformed, Result};

pub enum Notification {
    Sign(PageSign),
    /// A script is about to send a request.
    Request {
        url: String,
        sender: Sender,
        places: Places,
    },
    SpecFault {
        invariant: String,
        problem: String,
        stack: String,
    },
    /// An invariant has a condition, which may have come true.
    Condition {
        invariant: String,
        is_met: bool,
    },
}

/// `Sign` in `js/signs.mjs`.
pub struct PageSign {
    pub rule: Rule,
    pub subject: String,
    pub message: String,
    pub is_early: bool,
    pub places: Places,
}

/// Where something may come from, the likeliest first.
#[derive(Default)]
pub struct Places {
    /// The texts of stacks. One that begins with `direct` counts only if the app made the innermost call.
    pub stacks: Vec<String>,
    pub functions: Vec<FunctionId>,
}

#[derive(Clone, Copy, Default)]
pub struct Sender {
    pub form: Form,
    /// Whether a library has called the app for it, with no timer since the last request.
    pub is_an_effect: bool,
}

/// The form that the user has just sent.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Form {
    #[default]
    None,
    Login,
    Fields,
    /// It has nothing but a button.
    Button,
}

pub fn decode(kind: &str, decoder: &mut Decoder) -> Result<Notification> {
    Ok(match kind {
        "sign" => Notification::Sign(PageSign {
            rule: Rule::from_name(decoder.tokens.word()?)
                .filter(|rule| rule.is_silent())
                .ok_or(Malformed("a rule"))?,
            subject: decoder.tokens.string()?,
            message: decoder.tokens.string()?,
            is_early: decoder.tokens.boolean()?,
            places: places(decoder)?,
        }),
        "request" => Notification::Request {
            url: decoder.tokens.string()?,
            sender: Sender {
                form: match decoder.tokens.word()? {
                    "login" => Form::Login,
                    "fields" => Form::Fields,
                    "button" => Form::Button,
                    _ => Form::None,
                },
                is_an_effect: decoder.tokens.boolean()?,
            },
            places: places(decoder)?,
        },
        "spec-fault" => Notification::SpecFault {
            invariant: decoder.tokens.string()?,
            problem: decoder.tokens.string()?,
            stack: decoder.tokens.string()?,
        },
        "spec-condition" => {
            Notification::Condition { invariant: decoder.tokens.string()?, is_met: decoder.tokens.boolean()? }
        }
        _ => return Err(Malformed("a kind of message")),
    })
}

fn places(decoder: &mut Decoder) -> Result<Places> {
    Ok(Places { stacks: decoder.list(|it| it.tokens.string())?, functions: decoder.list(Decoder::function)? })
}
