//! From an entry of a map's `sources` to the name that a report uses.

use percent_encoding::percent_decode_str;
use url::Url;

/// The name of `source`, and its address if that is on the server of the map at `map`.
pub fn resolve(source: &str, map: &Url) -> (String, Option<Url>) {
    let source = source.replace('\\', "/");
    let path = match source.split_once("://") {
        Some(("http" | "https", _)) | None if !is_on_a_drive(&source) => {
            let Ok(url) = map.join(&source) else { return (source, None) };
            let is_own = url.origin() == map.origin();
            return (shortened(tidy(url.path()), map), is_own.then_some(url));
        }
        // What stands in place of a host is the name of the package, which may have a scope.
        Some((_, rest)) => rest.splitn(if rest.starts_with('@') { 3 } else { 2 }, '/').last().unwrap_or(rest),
        None => &source,
    };
    (shortened(tidy(path.split('?').next().unwrap_or(path)), map), None)
}

fn is_on_a_drive(source: &str) -> bool {
    matches!(source.as_bytes(), [b'a'..=b'z' | b'A'..=b'Z', b':', b'/', ..])
}

fn tidy(path: &str) -> String {
    let path = percent_decode_str(path).decode_utf8_lossy();
    let mut parts = Vec::new();
    for part in path.split('/') {
        match part {
            "" | "." => {}
            ".." => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

/// A development server may give the whole path on its disk of the file that it serves.
fn shortened(path: String, map: &Url) -> String {
    let served = tidy(map.path());
    if served.contains('/') && path.ends_with(&format!("/{served}")) { served } else { path }
}

#[cfg(test)]
mod tests {
    #[test]
    fn sources_are_named_from_the_root_of_the_project() {
        for (map, source, name) in [
            ("/assets/index.js.map", "../../src/App.tsx", "src/App.tsx"),
            ("/src/cart/Cart.tsx?t=1", "Cart.tsx", "src/cart/Cart.tsx"),
            ("/src/App.vue", "/home/someone/shop/src/App.vue", "src/App.vue"),
            ("/src/App.vue", "C:\\shop\\src\\App.vue", "src/App.vue"),
            ("/main.js.map", "webpack://shop/./src/a b.js?3f2a", "src/a b.js"),
            ("/main.js.map", "webpack://@scope/shop/./src/a.js", "src/a.js"),
            ("/main.js.map", "webpack:///./src/a.js", "src/a.js"),
            ("/js/main.js.map", "../src/größe.ts?vue&type=script", "src/größe.ts"),
        ] {
            let map = format!("http://localhost{map}").parse().unwrap();
            assert_eq!(super::resolve(source, &map).0, name);
        }
    }
}
