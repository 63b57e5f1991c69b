//! `// foreclick-ignore RULE`, at the end of a finding's line or alone on the line above.

use foreclick_model::{Finding, Notice, NoticeKind, Rule};

use crate::lines::Lines;
use crate::source::Sources;

const DIRECTIVE: &str = "foreclick-ignore";
const COMMENT_STARTS: [&str; 3] = ["//", "/*", "<!--"];

/// Marks the findings that a comment covers. Returns a notice for each such comment that names no known rule.
pub fn apply(findings: &mut [Finding], sources: &Sources) -> Vec<Notice> {
    let mut notices = Vec::new();
    for finding in findings {
        let Some(lines) = sources.text_of(&finding.location.file).map(Lines::new) else { continue };
        let line =
            |back| Some(&lines.text[lines.range((finding.location.line as usize).checked_sub(back)?)?]);
        let above = line(2).and_then(directive).filter(|(code, _)| matches!(code.trim(), "" | "{"));
        for (_, names) in line(1).and_then(directive).into_iter().chain(above) {
            finding.ignored |= names.is_empty() || names.contains(&finding.rule.name());
            notices.extend(names.iter().find(|name| Rule::from_name(name).is_none()).map(|name| Notice {
                kind: NoticeKind::Incomplete,
                file: Some(finding.location.file.clone()),
                message: format!(
                    "the comment for line {} names `{name}`, which is no rule; put `--` before a reason",
                    finding.location.line
                ),
            }));
        }
    }
    notices.dedup();
    notices
}

/// The code before the comment, and the names that it lists.
fn directive(line: &str) -> Option<(&str, Vec<&str>)> {
    let (before, after) = line.split_once(DIRECTIVE)?;
    let code = COMMENT_STARTS.iter().find_map(|start| before.trim_end().strip_suffix(start))?;
    let list = ["--", "*/"].iter().fold(after, |list, end| list.split(end).next().unwrap_or(list));
    let is_whole_word = list.is_empty() || list.starts_with([' ', '\t', ':']);
    is_whole_word.then(|| (code, list.split([' ', '\t', ',', ':']).filter(|name| !name.is_empty()).collect()))
}

#[cfg(test)]
mod tests {
    use super::directive;

    #[test]
    fn only_a_comment_is_a_directive_and_a_reason_names_no_rule() {
        let names = |line| directive(line).map(|(_, names)| names.join("+"));
        assert_eq!(
            names("a.b; // foreclick-ignore null-access, not-callable -- on purpose").unwrap(),
            "null-access+not-callable"
        );
        assert_eq!(names("{/* foreclick-ignore null-access */}").unwrap(), "null-access");
        assert_eq!(names("<!-- foreclick-ignore -->").unwrap(), "");
        assert_eq!([names("log('foreclick-ignore')"), names("// foreclick-ignored")], [None, None]);
    }
}
