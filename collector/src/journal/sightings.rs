//! What goes wrong in a replay.

use foreclick_model::{Course, RuntimeError, Span, Step};

use super::Served;
use super::errors::{Errors, Thrown, merge, read_error, read_stack};

/// What a replay has shown so far.
#[derive(Clone, Debug, Default)]
pub struct Sightings {
    /// The exceptions and rejections that nothing has handled.
    pub uncaught: Vec<RuntimeError>,
    /// The errors that a library has caught or logged, as frameworks do with those of the app's handlers.
    pub logged: Vec<RuntimeError>,
    /// All errors that were thrown, if the replay looks out for caught ones.
    pub thrown: Vec<RuntimeError>,
    /// The stack at which the watched expression first had the expected value, innermost frame first.
    pub value: Option<Vec<Span>>,
    /// Those of bugs that throw nothing.
    pub signs: Vec<RuntimeError>,
    /// What the last reply that a newer one had overtaken did to the page.
    pub late_change: super::TextChange,
}

#[derive(Default)]
pub struct Trial {
    pub uncaught: Errors,
    pub others: Sightings,
    /// Without its errors.
    pub course: Course,
}

impl Trial {
    pub fn sightings(&self) -> Sightings {
        Sightings { uncaught: self.uncaught.all(), ..self.others.clone() }
    }

    pub fn course(&self) -> Course {
        Course { uncaught: self.uncaught.all(), ..self.course.clone() }
    }

    pub fn add_throw(&mut self, thrown: &Thrown, sources: Served, steps: &[Step]) {
        if let Some(error) = thrown.text().and_then(|text| read_error(text, sources, steps)) {
            merge(&mut self.others.thrown, error);
        }
    }

    pub fn add_logged(&mut self, error: RuntimeError) {
        merge(&mut self.others.logged, error);
    }

    pub fn add_value(&mut self, stack: &str, sources: Served) {
        let Some(probe) = sources.probe else { return };
        // The innermost frame is at the inserted call.
        let callers = read_stack(stack, sources).into_iter().skip(1);
        self.others.value.get_or_insert_with(|| std::iter::once(probe.watch().span).chain(callers).collect());
    }
}
