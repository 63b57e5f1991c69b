//! webpack's development builds, which hold each module as the text of an `eval`.

use url::Url;

use super::{Mapping, directive, inline_content, reference};
use crate::intercept::role::Roles;

/// With and without Trusted Types.
const CALLS: [(&str, &str); 2] = [("\neval(\"", ");"), ("\neval(__webpack_require__.ts(\"", "));")];

/// The bundle with each module's code in the place of its `eval`, and where that code is from. Each `eval` is all
/// that its function does, so this changes nothing that the code can see.
pub fn unwrap_evals(bundle: &str, address: &Url, roles: &Roles) -> Option<(String, Mapping)> {
    let (opening, closing) = CALLS.into_iter().find(|(opening, _)| bundle.contains(opening))?;
    let (mut text, mut mapping) = (String::new(), Mapping::default());
    let mut rest = bundle;
    while let Some(start) = rest.find(opening) {
        let literal = &rest[start + opening.len() - 1..];
        let mut strings = serde_json::Deserializer::from_str(literal).into_iter::<String>();
        let module = strings.next()?.ok()?;
        text += &rest[..=start];
        rest = literal[strings.byte_offset()..].strip_prefix(closing)?;

        // Newer versions put braces around the module.
        let inner =
            module.strip_prefix('{').and_then(|it| it.trim_end().strip_suffix('}')).unwrap_or(&module);
        let source = directive(inner, "sourceURL").filter(|source| source.starts_with("webpack"))?;
        let code = &inner[..inner.find("\n//# source")?];
        let offset = text.len() as u32;
        let map = reference(inner).and_then(inline_content);
        if map.is_none_or(|map| mapping.add(&map, address, code, offset, roles).is_err()) {
            mapping.add_verbatim(source, address, code, offset, roles);
        }
        text += code;
        text += "\n";
    }
    Some((text + rest, mapping))
}

#[cfg(test)]
mod tests {
    use foreclick_model::Role;

    use super::*;

    #[test]
    fn modules_become_code_under_their_own_names() {
        let address: Url = "http://localhost/main.js".parse().unwrap();
        let roles = Roles::new(address.clone(), &[]);
        let bundle = r#"[() => {
eval("app(\"x\");\n\n//# sourceURL=webpack://shop/./src/a.js?");
}, () => {
eval("{kit();\n\n//# sourceURL=webpack://shop/./node_modules/kit/index.js?\n}");
}]"#;
        let (text, mapping) = unwrap_evals(bundle, &address, &roles).unwrap();
        assert_eq!(text, "[() => {\napp(\"x\");\n\n\n}, () => {\nkit();\n\n\n}]");
        let (map, _) = mapping.finish(text.len() as u32).unwrap();
        let of =
            |code| map.original_at(text.find(code).unwrap() as u32).map(|it| (it.file.as_str(), it.role));
        assert_eq!(of("app"), Some(("src/a.js", Role::App)));
        assert_eq!(of("kit"), Some(("node_modules/kit/index.js", Role::Library)));
        assert!(unwrap_evals("\neval(\"1 + 1\");", &address, &roles).is_none());
    }
}
