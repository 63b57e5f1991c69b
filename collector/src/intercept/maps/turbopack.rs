//! Turbopack's builds, which have all modules of a chunk on one line, and no mark where one ends.

use foreclick_model::Mark;

/// How much of a chunk's start may come before the name that it registers under.
const LONGEST_HEADER: usize = 1000;

/// The name under which the lines of [`is_a_footer`] count as a library's.
pub const FOOTER: &str = "[turbopack]/react-refresh";

/// Whether a line is of the statement that a development build ends each module with. No map has it, so it would
/// count as the module's own code.
pub fn is_a_footer(line: &str) -> bool {
    ["if (typeof globalThis.$RefreshHelpers$ ", "    __turbopack_context__.k.registerExports("]
        .iter()
        .any(|start| line.starts_with(start))
}

/// Ends the last mark of each module at its closing brace. Otherwise the chunk's footer and the start of the next
/// module would count as that module's code, and so a package's whole function as the app's.
pub fn end_modules(marks: &mut Vec<Mark>, code: &str, offset: u32) {
    if !code[..code.floor_char_boundary(LONGEST_HEADER)].contains("globalThis.TURBOPACK") {
        return;
    }
    let mut ends = Vec::new();
    for pair in marks.windows(2).filter(|pair| pair[0].offset >= offset) {
        let [own, next] = [pair[0], pair[1]].map(|mark| mark.source.map(|source| source.original));
        if own.is_some()
            && own != next
            && let Some(stretch) =
                code.get((pair[0].offset - offset) as usize..(pair[1].offset - offset) as usize)
            && let Some(end) = end_of_module(stretch).filter(|&end| end < stretch.len())
        {
            ends.push(Mark { offset: pair[0].offset + end as u32, source: None });
        }
    }
    marks.append(&mut ends);
    marks.sort_by_key(|mark| mark.offset);
}

/// A module is followed by the number of the next, or by the end of the list.
fn end_of_module(stretch: &str) -> Option<usize> {
    stretch.match_indices('}').map(|(at, _)| at + 1).find(|&end| {
        let rest = &stretch[end..];
        let after_number = rest.strip_prefix(',').filter(|it| it.starts_with(|it: char| it.is_ascii_digit()));
        rest == "]);" || after_number.is_some_and(|rest| rest.contains("=>") || rest.contains("function"))
    })
}

#[cfg(test)]
mod tests {
    use foreclick_model::Position;

    use super::*;

    #[test]
    fn neither_the_next_module_nor_the_footer_is_part_of_a_module() {
        let code = "(globalThis.TURBOPACK||=[]).push([0,1,e=>{app({},2)},7,(e,t)=>{kit()}]);";
        let at = |text: &str| code.find(text).unwrap() as u32;
        let mark = |text, original| Mark {
            offset: at(text),
            source: Some(Position { original, line: 0, column: 0 }),
        };
        let mut marks = vec![
            mark("app", 0),
            mark("2)", 0),
            mark("kit", 1),
            Mark { offset: code.len() as u32, source: None },
        ];
        end_modules(&mut marks, code, 0);
        let ends: Vec<_> = marks.iter().filter(|it| it.source.is_none()).map(|it| it.offset).collect();
        assert_eq!(ends, [at(",7"), at("]);"), code.len() as u32]);
    }
}
