//! Answers the app's dialogs, and those through which `js/made-code.mjs` asks for instrumented code.

use std::collections::VecDeque;

use serde::Deserialize;

use super::Watcher;
use crate::cdp::page;
use crate::wire::MadeCode;

const PROMPT_ANSWER: &str = "Sample text";
/// The code's number follows it.
const CODE_QUESTION: &str = "__foreclickCode ";
/// A page that is being left may send code and get no dialog.
const MOST_UNASKED: usize = 8;

/// The parameters of `Page.javascriptDialogOpening`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Dialog {
    #[serde(rename = "type")]
    kind: String,
    message: String,
    default_prompt: Option<String>,
}

/// The code and its dialog come by different ways, so either may be first.
#[derive(Default)]
pub struct CodeQuestions {
    unasked: VecDeque<MadeCode>,
    open: Option<u32>,
}

impl Watcher {
    pub(super) fn on_dialog(&mut self, dialog: Dialog) {
        if let Some(number) = dialog.message.strip_prefix(CODE_QUESTION).and_then(|it| it.parse().ok()) {
            self.code_questions.open = Some(number);
            return self.answer_with_code();
        }
        let mut assumed = None;
        if matches!(dialog.kind.as_str(), "confirm" | "prompt") {
            self.status.send_modify(|status| assumed = status.assumptions.take_answer());
        }
        let suggestion = dialog.default_prompt.filter(|text| !text.is_empty());
        self.session.post(answer(assumed.unwrap_or_else(|| suggestion.or(Some(PROMPT_ANSWER.to_owned())))));
    }

    pub(super) fn on_made_code(&mut self, code: MadeCode) {
        self.code_questions.unasked.push_front(code);
        self.code_questions.unasked.truncate(MOST_UNASKED);
        self.answer_with_code();
    }

    fn answer_with_code(&mut self) {
        let CodeQuestions { unasked, open } = &mut self.code_questions;
        let asked = unasked.iter().position(|code| Some(code.number) == *open);
        let Some(code) = asked.and_then(|at| unasked.remove(at)) else { return };
        *open = None;
        let is_own = code.page.parse().is_ok_and(|page| self.is_own(&page));
        let (session, interceptor) = (self.session.clone(), self.shared.interceptor.clone());
        tokio::spawn(async move {
            let instrumented = if is_own { interceptor.made_code(code).await } else { None };
            session.post(answer(instrumented.map(|text| text.to_string())));
        });
    }
}

fn answer(prompt_text: Option<String>) -> page::HandleJavaScriptDialog {
    let accept = page::HandleJavaScriptDialog::new(prompt_text.is_some());
    page::HandleJavaScriptDialog { prompt_text, ..accept }
}
