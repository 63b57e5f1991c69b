//! Selectors, HTML and URLs, as queries that the models of the browser call.
//!
//! `models/markup.d.ts` describes each query. They read the tree that [`foreclick_domain::dom`] lays
//! out, and never guess: where an answer hangs on an unknown value it is a term over that value, and
//! where it hangs on a part of the tree that is not known, it says so.

mod address;
mod appearance;
mod cascade;
mod events;
mod field;
mod html;
mod keyboard;
mod open_address;
mod pieces;
mod search;
mod selector;
mod style;
mod text;
mod tree;
mod usable;
mod web_idl;

use foreclick_domain::{Address, Query, Value};

pub use appearance::look;
pub use events::{event_targets, event_types};
pub use html::makes_name;
pub use search::find;
pub use style::{css_property_names, declarations as style_declarations, value_of as style_value};
pub use usable::{is_usable, takes_pointer};

/// A query that applies an operation to its first `$count` arguments.
macro_rules! term {
    ($name:literal, $operation:expr, $count:literal) => {
        Query { name: $name, run: |_, values| $operation.apply(&padded::<$count>(values)).into() }
    };
}

pub static QUERIES: &[Query] = &[
    Query { name: "select", run: |heap, values| search::select(heap, padded(values)) },
    Query { name: "matchSelector", run: |heap, values| search::match_one(heap, padded(values)) },
    Query { name: "selectByAttribute", run: |heap, values| search::by_attribute(heap, padded(values)) },
    Query { name: "selectByClasses", run: |heap, values| search::by_classes(heap, padded(values)) },
    Query { name: "selectByTag", run: |heap, values| search::by_tag(heap, padded(values)) },
    Query { name: "childElements", run: |heap, values| search::child_elements(heap, padded(values)) },
    Query { name: "possibleNodes", run: |heap, values| search::possible_nodes(heap, padded(values)) },
    Query { name: "parseHtml", run: |_, values| html::parse(padded(values)) },
    Query { name: "markupOf", run: |heap, values| html::markup_of(heap, padded(values)).into() },
    Query { name: "textOf", run: |heap, values| html::text_of(heap, padded(values)).into() },
    Query { name: "styleValue", run: |_, values| style::value_of(padded(values)).into() },
    Query { name: "styleText", run: |_, values| style::text_of(padded(values)).into() },
    Query { name: "styleNames", run: |_, values| style::names(padded(values)) },
    Query { name: "computedKeyword", run: |heap, values| appearance::computed(heap, padded(values)).into() },
    Query {
        name: "isUsable",
        run: |heap, values| object(values).is_none_or(|it| is_usable(heap, it)).into(),
    },
    Query { name: "describeWebApi", run: |_, values| web_idl::describe(padded(values)) },
    Query { name: "resolveUrl", run: |_, values| open_address::resolve(padded(values)).into() },
    Query { name: "urlPart", run: |_, values| open_address::part(padded(values)).into() },
    Query { name: "withUrlPart", run: |_, values| open_address::with_part(padded(values)).into() },
    Query { name: "usualQuery", run: |_, values| open_address::usual_query(padded(values)).into() },
    Query { name: "anyUrlPart", run: |_, values| open_address::any_part(padded(values)).into() },
    Query { name: "parseQuery", run: |_, values| address::parse_query(padded(values)) },
    Query { name: "knownPrefix", run: |_, values| pieces::prefix_of(&padded::<1>(values)[0]).into() },
    Query { name: "tokensOf", run: |_, values| text::tokens_of(padded(values)) },
    term!("cssPropertyName", style::PROPERTY_NAME, 1),
    term!("withDeclaration", style::WITH_DECLARATION, 3),
    term!("hasToken", text::HAS_TOKEN, 2),
    term!("withToken", text::WITH_TOKEN, 3),
    term!("asciiCase", text::ASCII_CASE, 2),
    term!("dashed", text::DASHED, 1),
    term!("camelCased", text::CAMEL_CASED, 1),
    term!("collapseSpace", text::COLLAPSE_SPACE, 1),
    term!("isValidName", text::IS_VALID_NAME, 2),
    term!("isSelector", selector::IS_SELECTOR, 1),
    term!("queryParameter", address::PARAMETER, 2),
    term!("queryCount", address::PAIR_COUNT, 1),
    term!("queryPart", address::PAIR_PART, 3),
    term!("encodeQueryPart", address::ENCODE_QUERY_PART, 1),
    term!("sanitizeField", field::SANITIZE, 2),
    term!("rangeValue", field::RANGE_VALUE, 4),
    term!("isEmailAddress", field::IS_EMAIL_ADDRESS, 1),
    term!("keyCodeOf", keyboard::KEY_CODE, 1),
    term!("charCodeOf", keyboard::CHAR_CODE, 1),
    term!("physicalKeyOf", keyboard::PHYSICAL_KEY, 1),
];

fn object(values: &[Value]) -> Option<Address> {
    values.first()?.as_object()
}

/// The first arguments, with undefined for those that are missing.
fn padded<const COUNT: usize>(values: &[Value]) -> [Value; COUNT] {
    std::array::from_fn(|index| values.get(index).cloned().unwrap_or(Value::UNDEFINED))
}
