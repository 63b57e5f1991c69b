//! What a user brings into a page from outside it.

use serde::{Deserialize, Serialize};

/// What is pasted or dropped.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Transfer {
    #[serde(default)]
    pub text: String,
    #[serde(default)]
    pub files: Vec<UserFile>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct UserFile {
    pub name: String,
    pub media_type: String,
    pub content: String,
    /// Whether `content` is bytes in Base64, and not text.
    #[serde(default)]
    pub is_binary: bool,
}

impl Transfer {
    pub fn of_text(text: impl Into<String>) -> Self {
        Self { text: text.into(), files: Vec::new() }
    }

    pub fn of_file(file: UserFile) -> Self {
        Self { text: String::new(), files: vec![file] }
    }

    pub(crate) fn phrase(&self) -> String {
        if self.files.is_empty() { format!("{:?}", self.text) } else { UserFile::phrase(&self.files) }
    }
}

impl UserFile {
    pub(crate) fn phrase(files: &[Self]) -> String {
        let name = |file: &Self| match file.is_binary {
            true => format!("the file {}", file.name),
            false => format!("the file {} with {:?}", file.name, file.content),
        };
        Vec::from_iter(files.iter().map(name)).join(" and ")
    }
}
