//! The parts of the page's URL as inputs.

use std::sync::LazyLock;

use foreclick_domain::{InputKind, Value};
use url::{Url, quirks};

/// What the page reads after a text is put into a part of its URL: the part's mark and the escaped text, or
/// nothing. The value of any other input stays as it is.
pub fn as_browser_leaves(kind: InputKind, value: Value) -> Value {
    static PAGE: LazyLock<Url> = LazyLock::new(|| Url::parse("http://page/").expect("a valid URL"));
    let (InputKind::Query | InputKind::Fragment | InputKind::Referrer, Value::String(text)) = (kind, &value)
    else {
        return value;
    };
    let mut url = PAGE.clone();
    if kind != InputKind::Fragment {
        quirks::set_search(&mut url, &text.to_string());
        quirks::search(&url).into()
    } else {
        quirks::set_hash(&mut url, &text.to_string());
        quirks::hash(&url).into()
    }
}
