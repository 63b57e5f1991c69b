//! webpack's development builds, which hold each module as the text of an `eval`.

use foreclick_model::Role;
use url::Url;

use super::names::Namer;
use super::{Mapping, inline_content};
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
        let Module { code, source, map } = Module::read(inner)?;
        let (offset, first) = (text.len() as u32, mapping.originals.len());
        // The map of a package may name its sources as if they were the app's, so the module's own name decides.
        let file = Namer::alone(address).resolve(source).file;
        let map = map.filter(|_| roles.of_original(source, &file) == Role::App).and_then(inline_content);
        if map.is_none_or(|map| mapping.add(&map, address, &code, offset, roles).is_err()) {
            mapping.add_verbatim(source, address, &code, offset, roles);
        }
        // Only that name says where in a whole path the project's root is.
        for original in &mut mapping.originals[first..] {
            if original.path.as_ref().is_some_and(|path| path.ends_with(&format!("/{file}"))) {
                original.file.clone_from(&file);
            }
        }
        text += &code;
        text += "\n";
    }
    Some((text + rest, mapping))
}

/// The text of an `eval`, apart from the comments that webpack has put at its end.
struct Module<'a> {
    code: String,
    source: &'a str,
    map: Option<&'a str>,
}

impl<'a> Module<'a> {
    fn read(text: &'a str) -> Option<Self> {
        let (mut code, mut source, mut map) = (text, None, None);
        // A package that was bundled itself has such comments in the middle, which are not this module's.
        while let Some((before, comment)) = code.trim_end().rsplit_once("\n//# source")
            && !comment.contains('\n')
        {
            source = source.or(comment.strip_prefix("URL="));
            map = map.or(comment.strip_prefix("MappingURL="));
            code = before;
        }
        // The browser would name the whole bundle after such a comment, and no stack could be read.
        let code =
            code.trim_end_matches("//# sourceURL=[module]").replace("\n//# sourceURL=", "\n//  sourceURL=");
        Some(Self { code, source: source.filter(|source| source.starts_with("webpack"))?, map })
    }
}

#[cfg(test)]
mod tests {
    use base64::prelude::{BASE64_STANDARD, Engine};
    use serde_json::json;

    use super::*;

    #[test]
    fn a_module_of_next_keeps_the_code_after_a_comment_and_is_named_from_the_root() {
        let address: Url = "http://localhost/_next/static/chunks/app/page.js".parse().unwrap();
        let module = |code: &str, file: &str, source: &str| {
            let map = json!({ "version": 3, "sources": [source], "names": [], "mappings": "AAAA" });
            let map = BASE64_STANDARD.encode(map.to_string());
            let text = format!(
                "{code}//# sourceURL=[module]\n//# sourceMappingURL=data:application/json;base64,{map}\n\
                 //# sourceURL=webpack-internal:///(app-pages-browser)/./{file}\n"
            );
            format!("\neval(__webpack_require__.ts({}));", json!(text))
        };
        let kit = "one();\n//# sourceMappingURL=one.js.map\n//# sourceURL=one.js\ntwo();";
        let bundle = module("app();", "app/page.tsx", "/home/shop/app/page.tsx")
            + &module(kit, "node_modules/kit/index.js", "/home/src/index.ts");
        let (text, mapping) = unwrap_evals(&bundle, &address, &Roles::new(address.clone(), &[])).unwrap();
        assert!(!text.contains("//# sourceURL"), "{text}");
        let (map, _) = mapping.finish(text.len() as u32).unwrap();
        let of =
            |code| map.original_at(text.find(code).unwrap() as u32).map(|it| (it.file.as_str(), it.role));
        assert_eq!(of("app()"), Some(("app/page.tsx", Role::App)));
        assert_eq!(of("two()"), Some(("node_modules/kit/index.js", Role::Library)));
    }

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
