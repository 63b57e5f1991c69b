//! What shows that the app is logged out. It does no I/O.

use std::collections::{BTreeSet, HashSet};

use crate::survey::Survey;

#[derive(Clone, Default)]
pub struct Signs {
    /// The families of the fields where the login first typed, or else where it last saw a password field.
    pub form: BTreeSet<u32>,
    /// The screen on which the login began.
    pub screen: Option<u32>,
    /// The addresses that have answered with success, and with 401.
    accepted: HashSet<String>,
    refused: HashSet<String>,
}

impl Signs {
    pub fn shows_form(&self, survey: &Survey) -> bool {
        !self.form.is_empty() && survey.fields() == self.form
    }

    pub fn is_outside(&self, survey: &Survey) -> bool {
        self.shows_form(survey) || self.screen == Some(survey.screen)
    }

    /// Takes in replies. An address that has only ever answered with 401 counts once, since no login may open it.
    pub fn is_refused(&mut self, answers: Vec<(String, u16)>) -> bool {
        let mut is_refused = false;
        for (address, status) in answers {
            match status {
                200..300 => _ = self.accepted.insert(address),
                401 => is_refused |= self.accepted.contains(&address) | self.refused.insert(address),
                _ => {}
            }
        }
        is_refused
    }
}

#[cfg(test)]
mod tests {
    use super::Signs;

    #[test]
    fn an_address_that_never_opens_is_no_sign_after_the_first_time() {
        let mut signs = Signs::default();
        let answers =
            [("/admin", 401), ("/admin", 401), ("/me", 200), ("/me", 401), ("/me", 401), ("/me", 500)];
        let refused = answers.map(|(address, status)| signs.is_refused(vec![(address.into(), status)]));
        assert_eq!(refused, [true, false, false, true, true, false]);
    }
}
