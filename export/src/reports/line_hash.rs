//! The fingerprint that GitHub's upload computes for a line. It warns of a result that has another.

const WINDOW: usize = 100;
const BASE: u64 = 37;
const END_OF_FILE: u16 = u16::MAX;

/// A polynomial hash of the first characters from the line's start on, spaces and tabs apart, and how many lines up to
/// this one have that hash. Lines count from 1.
pub fn line_hash(text: &str, line: u32) -> Option<String> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n").replace([' ', '\t'], "");
    let units = Vec::from_iter(text.encode_utf16().chain([END_OF_FILE]));
    let starts = (0..units.len()).filter(|&at| at == 0 || units[at - 1] == u16::from(b'\n'));
    let hash = |start: usize| {
        let window = units[start..].iter().chain(std::iter::repeat(&0)).take(WINDOW);
        window.fold(0_u64, |hash, &unit| hash.wrapping_mul(BASE).wrapping_add(unit.into()))
    };
    let hashes = Vec::from_iter(starts.take(line as usize).map(hash));
    let own = hashes.get(line.checked_sub(1)? as usize)?;
    Some(format!("{own:x}:{}", hashes.iter().filter(|other| *other == own).count()))
}

#[cfg(test)]
mod tests {
    use super::line_hash;

    /// The values are those that `github/codeql-action` expects in its own tests.
    #[test]
    fn it_is_the_hash_of_the_upload() {
        assert_eq!(line_hash("", 1).unwrap(), "c129715d7a2bc9a3:1");
        assert_eq!(line_hash(" a\r\nb\n  \t\tc\n d", 1).unwrap(), "271789c17abda88f:1");
        assert_eq!(line_hash("a", 2), None);
    }
}
