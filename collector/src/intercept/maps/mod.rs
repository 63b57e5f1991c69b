//! Turns a script's source map into the model's.

mod locate;
mod names;
mod turbopack;
mod webpack;

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use foreclick_model::{FunctionSite, Mark, Original, Position, Role, SourceMap};
use sourcemap::DecodedMap;
use url::Url;

pub use self::locate::{directive, hidden_address, inline_content, reference};
use self::names::{Namer, Source};
pub use self::names::{SOURCE_FOLDERS, request_of, root_by_vite, turbopack_modules};
pub use self::webpack::unwrap_evals;
use super::role::Roles;

/// Reading one takes several times its size in memory.
pub const MOST_MAP_BYTES: usize = 128 << 20;
/// How far from a function's start its name may be, beside the name's own length: `async function* `.
const REACH_OF_A_NAME: usize = 16;
/// A map is for other code if more than one in this many of its marks is in the middle of a word.
const MARKS_FOR_A_STRAY_ONE: usize = 25;

const IGNORE_LIST: &str = "\"ignoreList\"";
const OLD_IGNORE_LIST: &str = "\"x_google_ignoreList\"";

/// A source map while it is put together.
#[derive(Default)]
pub struct Mapping {
    originals: Vec<Original>,
    /// By original: where the server may have it.
    addresses: Vec<Option<Url>>,
    marks: Vec<Mark>,
    /// The author's name for the identifier at a byte.
    names: HashMap<u32, String>,
}

impl Mapping {
    /// Takes in the map `json`, from `address`, of the code that starts at byte `offset` of the script.
    pub fn add(
        &mut self,
        json: &[u8],
        address: &Url,
        code: &str,
        offset: u32,
        roles: &Roles,
    ) -> Result<(), String> {
        let map = decode(json)?;
        let first = self.originals.len() as u32;
        let ignored: HashSet<u32> = map.ignore_list().copied().collect();
        let namer = Namer::new(address, code, map.get_file(), map.sources());
        for (index, source) in (0..).zip(map.sources()) {
            let Source { file, address, path } = namer.resolve(source);
            let role =
                if ignored.contains(&index) { Role::Library } else { roles.of_original(source, &file) };
            let text = map.get_source_contents(index).filter(|_| role == Role::App);
            let text = text.map(|text| text.trim_start_matches('\u{feff}').into());
            self.originals.push(Original { file, text, role, path });
            self.addresses.push(address);
        }

        let mut tokens: Vec<_> = map.tokens().collect();
        tokens.sort_by_key(|token| token.get_dst());
        let mut tokens = tokens.into_iter().peekable();
        for (number, line) in (0..).zip(lines(code)) {
            if turbopack::is_a_footer(&code[line.clone()]) {
                if self.originals.last().is_none_or(|last| last.file != turbopack::FOOTER) {
                    self.originals.push(Original {
                        file: turbopack::FOOTER.into(),
                        text: None,
                        role: Role::Library,
                        path: None,
                    });
                    self.addresses.push(None);
                }
                let original = self.originals.len() as u32 - 1;
                self.mark(offset + line.start as u32, Some(Position { original, line: 0, column: 0 }));
            }
            let mut characters = code[line.clone()].chars();
            let (mut at, mut column) = (line.start, 0);
            while let Some(token) = tokens.next_if(|token| token.get_dst_line() == number) {
                while column < token.get_dst_col()
                    && let Some(character) = characters.next()
                {
                    (at, column) = (at + character.len_utf8(), column + character.len_utf16() as u32);
                }
                let source = (token.get_src_id() < map.get_source_count()).then(|| Position {
                    original: first + token.get_src_id(),
                    line: token.get_src_line(),
                    column: token.get_src_col(),
                });
                self.mark(offset + at as u32, source);
                if let Some(name) = token.get_name()
                    && source.is_some_and(|it| self.originals[it.original as usize].role == Role::App)
                {
                    self.names.insert(offset + at as u32, name.to_owned());
                }
            }
            // No mapping goes on past the end of its line.
            self.mark(offset + line.end as u32, None);
        }
        turbopack::end_modules(&mut self.marks, code, offset);
        Ok(())
    }

    /// Takes in code that is its own original.
    fn add_verbatim(&mut self, source: &str, address: &Url, code: &str, offset: u32, roles: &Roles) {
        let Source { file, path, .. } = Namer::alone(address).resolve(source);
        let (original, role) = (self.originals.len() as u32, roles.of_original(source, &file));
        self.originals.push(Original { file, text: (role == Role::App).then(|| code.into()), role, path });
        self.addresses.push(None);
        for (line, range) in (0..).zip(lines(code)) {
            self.mark(offset + range.start as u32, Some(Position { original, line, column: 0 }));
        }
        self.mark(offset + code.len() as u32, None);
    }

    fn mark(&mut self, offset: u32, source: Option<Position>) {
        match self.marks.last_mut() {
            Some(last) if last.offset == offset => last.source = source.or(last.source),
            Some(last) if last.source.is_none() && source.is_none() => {}
            _ => self.marks.push(Mark { offset, source }),
        }
    }

    /// Whether it was made for this code, and not left over from an earlier build.
    pub fn fits(&self, code: &str) -> bool {
        let is_letter = |at: Option<u32>| {
            at.and_then(|at| code.as_bytes().get(at as usize)).is_some_and(u8::is_ascii_alphabetic)
        };
        let strays =
            self.marks.iter().filter(|it| is_letter(it.offset.checked_sub(1)) && is_letter(Some(it.offset)));
        strays.count() * MARKS_FOR_A_STRAY_ONE <= self.marks.len()
    }

    /// The app's originals that the map does not hold, each with where to ask for it.
    pub fn missing_texts(&mut self) -> impl Iterator<Item = (&mut Original, &Url)> {
        let originals = self.originals.iter_mut().zip(&self.addresses);
        originals
            .filter(|(original, _)| original.role == Role::App && original.text.is_none())
            .filter_map(|(original, address)| Some((original, address.as_ref()?)))
    }

    /// `None` if it maps nothing.
    pub fn finish(self, length: u32) -> Option<(SourceMap, Names)> {
        let Self { originals, mut marks, names, .. } = self;
        // No report names a line of a library, so one mark stands for each stretch of it.
        marks.dedup_by(|next, first| match (next.source, first.source) {
            (Some(next), Some(first)) => {
                next.original == first.original && originals[first.original as usize].role == Role::Library
            }
            _ => false,
        });
        marks.shrink_to_fit();
        let mut app_code: Vec<Range<u32>> = Vec::new();
        let ends = marks.iter().skip(1).map(|mark| mark.offset).chain([length]);
        for (mark, end) in marks.iter().zip(ends) {
            if mark.source.is_some_and(|source| originals[source.original as usize].role == Role::App) {
                match app_code.last_mut() {
                    Some(last) if last.end == mark.offset => last.end = end,
                    _ => app_code.push(mark.offset..end),
                }
            }
        }
        let maps_something = marks.iter().any(|mark| mark.source.is_some());
        maps_something.then_some((SourceMap { originals, marks, app_code }, Names(names)))
    }
}

/// The author's names for the identifiers of a script, by byte.
#[derive(Default)]
pub struct Names(HashMap<u32, String>);

impl Names {
    /// Gives a function the name that a minifier has taken from it.
    pub fn restore(&self, site: &mut FunctionSite, text: &str) {
        let Some(name) = site.name.as_deref().filter(|_| !self.0.is_empty()) else { return };
        let start = site.start as usize;
        let is_word = |character: char| character.is_alphanumeric() || "_$".contains(character);
        let is_the_name = |&at: &usize| {
            text.get(at..)
                .and_then(|rest| rest.strip_prefix(name))
                .is_some_and(|rest| !rest.starts_with(is_word))
        };
        let near = start.saturating_sub(name.len() + REACH_OF_A_NAME / 4)..=start + REACH_OF_A_NAME;
        if let Some(own) = near.filter(is_the_name).find_map(|at| self.0.get(&(at as u32))) {
            site.name = Some(own.clone());
        }
    }
}

pub fn too_large() -> String {
    format!("it is larger than {} MB", MOST_MAP_BYTES >> 20)
}

fn decode(json: &[u8]) -> Result<sourcemap::SourceMap, String> {
    if json.len() > MOST_MAP_BYTES {
        return Err(too_large());
    }
    let text = encoding_rs::UTF_8.decode(json).0;
    // A first line of this form keeps a map from being run as a script.
    let text =
        text.strip_prefix(")]}").and_then(|rest| rest.split_once('\n')).map_or(&*text, |(_, rest)| rest);
    // Many bundlers still write `ignoreList` under its earlier name. Inside a string, its quotes would be escaped.
    let has_only_the_old_name = text.contains(OLD_IGNORE_LIST) && !text.contains(IGNORE_LIST);
    let text = if has_only_the_old_name { &text.replace(OLD_IGNORE_LIST, IGNORE_LIST) } else { text };
    let describe = |error| match error {
        sourcemap::Error::BadJson(error) if !error.is_data() => "it is not JSON".to_owned(),
        other => other.to_string(),
    };
    match sourcemap::decode_slice(text.as_bytes()).map_err(describe)? {
        DecodedMap::Regular(map) => Ok(map),
        DecodedMap::Index(index) => index.flatten().map_err(|error| error.to_string()),
        DecodedMap::Hermes(map) => Ok((*map).clone()),
    }
}

/// Each line without its end.
fn lines(text: &str) -> Vec<Range<usize>> {
    let mut lines = Vec::new();
    let mut start = 0;
    for (at, end) in text.match_indices(['\n', '\r']) {
        if end == "\r" || !text[..at].ends_with('\r') {
            lines.push(start..at);
        }
        start = at + 1;
    }
    lines.push(start..text.len());
    lines
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    fn map_of(json: &Value, code: &str) -> SourceMap {
        let address: Url = "http://localhost/assets/main.js.map".parse().unwrap();
        let mut mapping = Mapping::default();
        mapping
            .add(json.to_string().as_bytes(), &address, code, 0, &Roles::new(address.clone(), &[]))
            .unwrap();
        mapping.finish(code.len() as u32).unwrap().0
    }

    #[test]
    fn only_a_closing_comment_names_the_map() {
        assert_eq!(reference("run();\r\n//# sourceMappingURL=a.map\r\n//# debugId=1\n"), Some("a.map"));
        assert_eq!(reference("run();/*# sourceMappingURL=a.map */"), Some("a.map"));
        assert_eq!(reference("css += '/*# sourceMappingURL=a.map */';"), None);
        assert_eq!(reference("//# sourceMappingURL=a.map\nrun();"), None);
    }

    #[test]
    fn columns_count_utf16_and_a_mapping_ends_with_its_line() {
        let json = json!({ "version": 3, "sources": ["../src/a.ts"], "names": [], "mappings": "GACA" });
        let map = map_of(&json, "é😀run()\r\nadded()");
        assert_eq!(map.originals[0].file, "src/a.ts");
        assert_eq!(map.app_code, vec![Range { start: 6, end: 11 }]);
    }

    #[test]
    fn the_footer_of_a_module_under_turbopack_is_not_the_apps() {
        let json = json!({ "version": 3, "sources": ["../src/a.ts"], "names": [], "mappings": "AAAA" });
        let map = map_of(&json, "run();\nif (typeof globalThis.$RefreshHelpers$ === 'object') {\n}");
        assert_eq!([1, 20].map(|at| map.original_at(at).unwrap().role), [Role::App, Role::Library]);
    }

    #[test]
    fn a_map_of_other_code_does_not_fit() {
        let address: Url = "http://localhost/main.js.map".parse().unwrap();
        let json = json!({ "version": 3, "sources": ["a.js"], "names": [], "mappings": "AAAA,IAAI,IAAI" });
        let fits = |code| {
            let (mut mapping, roles) = (Mapping::default(), Roles::new(address.clone(), &[]));
            mapping.add(json.to_string().as_bytes(), &address, code, 0, &roles).unwrap();
            mapping.fits(code)
        };
        assert_eq!(["let one=two", "const one=two"].map(fits), [true, false]);
    }

    #[test]
    fn each_section_of_an_indexed_map_keeps_its_ignore_list() {
        let section = |line, source, ignored: &[u32]| {
            let map = json!({
                "version": 3, "sources": [source], "names": [], "mappings": "AAAA", "x_google_ignoreList": ignored,
            });
            json!({ "offset": { "line": line, "column": 0 }, "map": map })
        };
        let json =
            json!({ "version": 3, "sections": [section(0, "/kit.js", &[0]), section(1, "/app.js", &[])] });
        let map = map_of(&json, "kit()\napp()");
        let at = |offset| map.original_at(offset).map(|it| (it.file.as_str(), it.role));
        assert_eq!([at(1), at(7)], [Some(("kit.js", Role::Library)), Some(("app.js", Role::App))]);
    }
}
