//! What a person might paste, drop or choose in a file chooser. The most ordinary comes first.

use foreclick_model::{Transfer, UserFile};

/// One grey pixel.
const PICTURE: &str =
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNoAAAAggCBd81ytgAAAABJRU5ErkJggg==";
const WORDS: &str = "Some words";

fn text_file(name: &str, media_type: &str, content: &str) -> UserFile {
    UserFile { name: name.into(), media_type: media_type.into(), content: content.into(), is_binary: false }
}

fn picture() -> UserFile {
    UserFile { is_binary: true, ..text_file("picture.png", "image/png", PICTURE) }
}

/// A page that takes a table often names its heading.
fn tables(page_text: &str) -> Vec<UserFile> {
    let mut words = page_text.split_whitespace().map(|word| word.trim_end_matches('.'));
    let is_a_heading =
        |word: &&str| word.contains(',') && word.split(',').all(|it| it.starts_with(char::is_alphabetic));
    let heading = words.find(is_a_heading).unwrap_or("name,amount,year");
    let cells = ["Walnut", "2", "2024"].into_iter().cycle().take(heading.split(',').count());
    let row = Vec::from_iter(cells).join(",");
    let contents = [
        format!("{heading}\n{row}\n"),
        format!("{heading}\nWalnut\n"),
        format!("{heading}\n"),
        String::new(),
    ];
    contents.iter().map(|content| text_file("table.csv", "text/csv", content)).collect()
}

fn data_files() -> Vec<UserFile> {
    ["{}", "[]", r#"[{"name":"Walnut"}]"#, ""]
        .map(|content| text_file("data.json", "application/json", content))
        .into()
}

/// `accepted` is the `accept` attribute of the field.
pub fn files(accepted: &str, page_text: &str) -> Vec<UserFile> {
    let accepted = accepted.to_lowercase();
    let takes =
        |words: &[&str]| accepted.trim().is_empty() || words.iter().any(|word| accepted.contains(word));
    let mut kinds = Vec::new();
    if takes(&["text/plain", ".txt", "text/*"]) {
        kinds.push([WORDS, ""].map(|content| text_file("notes.txt", "text/plain", content)).into());
    }
    kinds.extend(takes(&["image", ".png", ".jp"]).then(|| vec![picture()]));
    kinds.extend(takes(&["csv"]).then(|| tables(page_text)));
    kinds.extend(takes(&["json"]).then(data_files));
    if kinds.is_empty() {
        let ending = accepted.split(',').map(str::trim).find(|it| it.starts_with('.')).unwrap_or(".bin");
        let media_type = accepted.split(',').map(str::trim).find(|it| it.contains('/') && !it.contains('*'));
        kinds.push(vec![text_file(&format!("file{ending}"), media_type.unwrap_or_default(), WORDS)]);
    }
    // The first of each kind comes before the second of any.
    let longest = kinds.iter().map(Vec::len).max().unwrap_or_default();
    (0..longest).flat_map(|at| kinds.iter().filter_map(move |kind| kind.get(at).cloned())).collect()
}

/// `usual` is a text that the field is likely to accept.
pub fn pastes(usual: &str) -> Vec<Transfer> {
    let texts = [
        usual.to_owned(),
        format!("{usual}\n{WORDS}\n"),
        format!("{usual}\t{usual}\n{usual}\t{usual}"),
        " ".into(),
    ];
    texts.into_iter().map(Transfer::of_text).chain([Transfer::of_file(picture())]).collect()
}

pub fn drops(page_text: &str) -> Vec<Transfer> {
    let mut all = Vec::from_iter(files("", page_text).into_iter().map(Transfer::of_file));
    all.insert(1, Transfer::of_text(WORDS));
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_of_a_kind_that_the_field_accepts_and_a_table_has_the_heading_of_the_page() {
        let first = |accepted| files(accepted, "Well, import a file with the heading name,size.").remove(0);
        assert_eq!(first(".csv").content, "name,size\nWalnut,2\n");
        assert_eq!(first("image/*"), picture());
        assert_eq!(first("application/pdf, .pdf"), text_file("file.pdf", "application/pdf", WORDS));
    }
}
