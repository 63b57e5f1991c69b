//! The draft for a text that reaches a sink.

use foreclick_interpreter::observation::{Arrival, Observation, Sink};
use foreclick_model::{Certainty, Expected, Flow, Rule, Watch};

use super::watch;
use crate::rules::{Context, Draft};

/// `what` is what the message calls the text.
pub fn draft(rule: Rule, what: &str, observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    let Observation::Flow { place, sink, name, arrival } = observation else { return None };
    let named = if name.contains(' ') { (*name).to_owned() } else { format!("`{name}`") };
    let target = match sink {
        Sink::Markup | Sink::InertMarkup => format!("{named}, and is parsed as markup"),
        Sink::Code => format!("{named}, and is run as code"),
        Sink::ScriptAddress => format!("{named}, where it can be a script's address"),
        Sink::Address => format!("the address of {named}"),
        Sink::Log | Sink::Storage | Sink::Declared | Sink::DeclaredOutlet => named,
    };
    let flow =
        |certainty| Flow { source: String::new(), sink: (*name).to_owned(), certainty, path: Vec::new() };
    let draft = |verb| Draft::new(rule, place.focus(), format!("{what} {verb} {target}"));
    Some(match arrival {
        Arrival::Taint { is_joined } => {
            Draft { flow: Some(flow(Certainty::May)), is_joined: *is_joined, ..draft("may reach") }
        }
        Arrival::Marker { marker, route, argument, is_whole, is_direct, declared_source } => {
            let whole = is_whole.then(|| place.span(place.site.whole));
            let span = argument.and_then(|position| watch::argument_at(place, position, context)).or(whole);
            // What a library or a template has done with the marker shows only in the page.
            let in_page = *sink == Sink::InertMarkup || (*sink == Sink::Markup && !is_direct);
            let expects = Expected::Marked { text: (*marker).to_owned(), in_page };
            let source =
                declared_source.as_ref().map(|name| format!("the result of `{name}`")).unwrap_or_default();
            Draft {
                watch: span.filter(|_| source.is_empty()).map(|span| Watch { span, expects }),
                flow: Some(Flow { source, path: route.to_vec(), ..flow(Certainty::Must) }),
                ..draft("reaches")
            }
        }
    })
}
