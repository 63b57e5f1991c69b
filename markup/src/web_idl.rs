//! The result types of the web's APIs, from a table that is generated from their Web IDL.

use std::sync::LazyLock;

use foreclick_domain::{Data, Value, name};
use rustc_hash::FxHashMap;

use crate::text::string_of;

/// For each interface, groups like `string:title=,className=class,innerText`.
static INTERFACES: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
    include_str!("../data/web-idl.txt").lines().skip(1).filter_map(|line| line.split_once(' ')).collect()
});

/// What is known of the built-in with a name like `get Node.prototype.baseURI`, `CSS.escape` or `scrollTo`.
pub fn describe([name]: [Value; 1]) -> Data {
    let name = string_of(&name);
    let (role, path) = name.split_once(' ').unwrap_or(("call", &name));
    let (holder, member) = path.rsplit_once('.').unwrap_or(("Window", path));
    let groups = INTERFACES.get(holder.trim_end_matches(".prototype")).copied().unwrap_or_default();
    let mut entries =
        groups.split(' ').filter_map(|group| group.split_once(':')).flat_map(|(kind, entries)| {
            entries.split(',').map(move |entry| (kind, entry.split_once('=').ok_or(entry)))
        });
    let (kind, attribute) = entries
        .find_map(|(kind, entry)| match entry {
            Ok((key, "")) if key == member => Some((kind, Some(key.to_ascii_lowercase()))),
            Ok((key, attribute)) if key == member => Some((kind, Some(attribute.to_owned()))),
            Err(key) if key == member => Some((kind, None)),
            _ => None,
        })
        .unwrap_or(("any", None));
    Data::Object(vec![
        (name!("role").clone(), role.into()),
        (name!("member").clone(), member.into()),
        (name!("type").clone(), kind.trim_end_matches('?').into()),
        (name!("isNullable").clone(), kind.ends_with('?').into()),
        (name!("attribute").clone(), attribute.as_deref().into()),
    ])
}
