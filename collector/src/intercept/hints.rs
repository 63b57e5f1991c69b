//! What the text of the app's own code says of its pages, of the keys that it listens for, and of what it asks the browser.

use std::sync::LazyLock;

use foreclick_model::{Role, Script};
use indexmap::IndexSet;
use regex::Regex;

const MOST_HINTS: usize = 1000;
/// How far from the test of a key that of a modifier may stand, in bytes.
const REACH: usize = 120;

/// A path that is navigated to, or is given a name such as `href`. It may have a template's `${...}` in it.
static PATH: LazyLock<Regex> = LazyLock::new(|| {
    let before = r#"(?:(?:\b(?:router|history|navigation|location|[a-zA-Z_$]{1,2})\.(?:push|replace|assign)|\b(?:navigate|navigateTo|navigateByUrl|goto|redirect))\(\s*\[?|\b(?:href|to|url|link|routerLink)["']?\s*[:=,]\s*)"#;
    pattern(&format!(r#"{before}\s*["'`](/(?:[\w\-/.~]|\$\{{[^}}]*\}})*)["'`?#]"#))
});
static HOLE: LazyLock<Regex> = LazyLock::new(|| pattern(r"\$\{[^}]*?(\w*)\W*?\}"));
/// A comparison of `key` or `code` with a text or with a constant.
static KEY_TEST: LazyLock<Regex> = LazyLock::new(|| {
    let key = r"\.(?:key|code)(?:\.to\w+Case\(\))?";
    pattern(&format!(
        r#"{key}\s*[!=]==?\s*(?:["'`]([^"'`]{{1,12}})["'`]|([A-Z_]{{4,}}))|["'`]([^"'`]{{1,12}})["'`]\s*[!=]==?\s*[\w$]+{key}"#
    ))
});
static KEY_SWITCH: LazyLock<Regex> = LazyLock::new(|| pattern(r"switch\s*\(\s*[\w$]+\.(?:key|code)\b"));
static CASE: LazyLock<Regex> = LazyLock::new(|| pattern(r#"case\s*["'`]([^"'`]{1,12})["'`]"#));
/// A shortcut as libraries for hotkeys spell it: `mod+shift+k`, `meta_k`.
static SHORTCUT: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r#"(?i)["'`{,\s]((?:(?:mod|ctrl|control|meta|cmd|shift|alt)[+_])+)(\w|enter|escape|delete)["'`:,]"#,
    )
});

/// What of its surroundings an app reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Surrounding {
    Width,
    /// By its name in the Permissions API.
    Permission(&'static str),
    /// It is ready for storage to refuse a write. Otherwise all that a full one shows is that it is not.
    Quota,
    TimeZone,
    Locale,
}

static SURROUNDINGS: LazyLock<Vec<(Surrounding, Regex)>> = LazyLock::new(|| {
    let all = [
        (
            Surrounding::Width,
            r"matchMedia\(|\binnerWidth\b|\buse(?:MediaQuery|Breakpoints?|WindowSize|Display)\(",
        ),
        (Surrounding::Permission("geolocation"), r"\.geolocation\b|\buseGeolocation\("),
        (Surrounding::Permission("notifications"), r"\bNotification\.(?:requestPermission|permission)\b"),
        (Surrounding::Permission("clipboard-read"), r"\.clipboard\??\.read"),
        (Surrounding::Permission("camera"), r"\.getUserMedia\(|\buseUserMedia\("),
        (Surrounding::Quota, r"\btry\s*\{[^}]*localStorage\.setItem\(|QuotaExceeded"),
        (
            Surrounding::TimeZone,
            r"\.getTimezoneOffset\(|\.resolvedOptions\(\)\.timeZone|\.toISOString\(\)\.(?:slice|split|substr)",
        ),
        (
            Surrounding::Locale,
            r"\bnavigator\.languages?\b|\.toLocale(?:Date|Time)?String\((?:undefined[^)]*)?\)\s*\.|\.resolvedOptions\(\)\.locale",
        ),
    ];
    all.map(|(surrounding, text)| (surrounding, pattern(text))).into()
});

fn pattern(text: &str) -> Regex {
    // Words are ASCII here, which keeps the search on the fast engines.
    let text =
        text.replace(r"\b", r"(?-u:\b)").replace(r"\w", "[0-9A-Za-z_]").replace(r"\W", "[^0-9A-Za-z_]");
    Regex::new(&text).expect("the patterns are fixed")
}

/// A key as `KeyboardEvent.key` names it, and what is held with it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shortcut {
    pub key: String,
    pub ctrl: bool,
    pub shift: bool,
    pub alt: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Hints {
    /// A part such as `:id` stands for any.
    pub paths: IndexSet<String>,
    pub shortcuts: IndexSet<Shortcut>,
    pub surroundings: IndexSet<Surrounding>,
}

impl Hints {
    pub fn of(script: &Script) -> Self {
        let mut hints = Self::default();
        match &script.map {
            _ if script.role == Role::Library => {}
            Some(map) => {
                let texts =
                    map.originals.iter().filter(|it| it.role == Role::App).filter_map(|it| it.text.as_ref());
                texts.for_each(|text| hints.read(text));
            }
            None => hints.read(&script.text),
        }
        hints
    }

    pub fn absorb(&mut self, other: Self) {
        self.surroundings.extend(other.surroundings);
        self.paths.extend(other.paths.into_iter().take(MOST_HINTS.saturating_sub(self.paths.len())));
        self.shortcuts
            .extend(other.shortcuts.into_iter().take(MOST_HINTS.saturating_sub(self.shortcuts.len())));
    }

    fn read(&mut self, text: &str) {
        self.surroundings
            .extend(SURROUNDINGS.iter().filter(|(_, it)| it.is_match(text)).map(|(own, _)| *own));
        for found in PATH.captures_iter(text) {
            let path = HOLE.replace_all(&found[1], ":$1");
            if !path.starts_with("//") && !path.starts_with("/api/") {
                self.paths.insert(path.into_owned());
            }
        }
        let around = |start: usize, before: usize, after: usize| {
            &text[text.floor_char_boundary(start.saturating_sub(before))
                ..text.floor_char_boundary(start + after)]
        };
        for found in KEY_TEST.captures_iter(text) {
            let constant = found.get(2).and_then(|name| value_of(name.as_str(), text));
            let key = found.get(1).or(found.get(3)).map(|it| it.as_str()).or(constant);
            self.add_tested(key.unwrap_or_default(), around(found.get_match().start(), REACH, REACH));
        }
        for found in KEY_SWITCH.find_iter(text) {
            for case in CASE.captures_iter(around(found.end(), 0, 10 * REACH)) {
                self.add_tested(&case[1], around(found.start(), REACH, 0));
            }
        }
        for found in SHORTCUT.captures_iter(text) {
            let held = found[1].to_ascii_lowercase();
            let (first, rest) = found[2].split_at(1);
            let key = if rest.is_empty() {
                first.to_lowercase()
            } else {
                first.to_uppercase() + &rest.to_lowercase()
            };
            let ctrl = ["mod", "ctrl", "control", "meta", "cmd"].iter().any(|name| held.contains(name));
            self.shortcuts.insert(Shortcut {
                key,
                ctrl,
                shift: held.contains("shift"),
                alt: held.contains("alt"),
            });
        }
    }

    /// `code` is what stands near the test. It may ask for a modifier or rule one out, so both are tried.
    fn add_tested(&mut self, name: &str, code: &str) {
        let key = match name.strip_prefix("Key").or(name.strip_prefix("Digit")) {
            Some(character) => character.to_lowercase(),
            None if name == "Space" => " ".to_owned(),
            None => name.to_owned(),
        };
        if crate::keyboard::by_value(&key).is_none() {
            return;
        }
        let ctrl = code.contains("ctrlKey") || code.contains("metaKey");
        let (shift, alt) = (code.contains("shiftKey"), code.contains("altKey"));
        for (ctrl, shift, alt) in
            [(ctrl, false, false), (ctrl, shift, false), (false, false, alt), (false, false, false)]
        {
            self.shortcuts.insert(Shortcut { key: key.clone(), ctrl, shift, alt });
        }
    }
}

/// The text that a constant is declared as.
fn value_of<'a>(name: &str, text: &'a str) -> Option<&'a str> {
    text.split(name).skip(1).find_map(|rest| {
        let value = rest.trim_start().strip_prefix('=')?.trim_start().strip_prefix(['"', '\''])?;
        value.split(['"', '\'']).next()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hints(text: &str) -> Hints {
        let mut hints = Hints::default();
        hints.read(text);
        hints
    }

    #[test]
    fn paths_count_where_they_are_navigated_to_and_not_where_they_are_fetched() {
        let text = r#"router.push("/billing"); navigate(`/orders/${order.id}/edit`); <a href="/help?x=1">
            const menu = [{ url: '/team' }, { url: '/api/team' }, { href: '//cdn.test/a' }];
            fetch("/export"); folders.push("/tmp"); text.replace("/", "-");"#;
        assert_eq!(Vec::from_iter(hints(text).paths), ["/billing", "/orders/:id/edit", "/help", "/team"]);
    }

    #[test]
    fn keys_come_with_the_modifiers_that_are_tested_beside_them() {
        let keys = |text: &str| -> Vec<String> {
            let name = |it: Shortcut| {
                format!("{}{}{}", ["", "^"][it.ctrl as usize], ["", "+"][it.shift as usize], it.key)
            };
            hints(text).shortcuts.into_iter().map(name).collect()
        };
        assert_eq!(keys(r#"if (e.key === "j" && (e.metaKey || e.ctrlKey)) open()"#), ["^j", "j"]);
        assert_eq!(
            keys(r#"const TOGGLE = "b"; "F2"===e.key; e.key == TOGGLE; e.code === 'KeyW'"#),
            ["F2", "b", "w"]
        );
        assert_eq!(keys("switch (event.key) { case 'PageUp': up(); case 'x': cut(); }"), ["PageUp", "x"]);
        assert_eq!(keys(r#"useHotkeys("mod+shift+d", copy); shortcuts({ meta_k: open })"#), ["^+d", "^k"]);
        assert!(keys(r#"column.key === "status""#).is_empty());
    }
}
