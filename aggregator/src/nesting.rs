//! Which function is around a byte. A report asks that for each function of a bundle, so it must not take a pass over all.

use std::cmp::Reverse;

use foreclick_model::FunctionSite;

/// The functions of one script in the order of their starts, each with the position of the one around it.
pub struct Nesting<'a>(Vec<(&'a FunctionSite, Option<usize>)>);

impl<'a> Nesting<'a> {
    pub fn new(functions: &'a [FunctionSite]) -> Self {
        let mut sorted = Vec::from_iter(functions);
        sorted.sort_by_key(|site| (site.start, Reverse(site.end)));
        let mut nesting = Self(Vec::with_capacity(sorted.len()));
        for site in sorted {
            nesting.0.push((site, nesting.position_around(site.start)));
        }
        nesting
    }

    /// The innermost one.
    pub fn around(&self, offset: u32) -> Option<&'a FunctionSite> {
        self.position_around(offset).map(|position| self.0[position].0)
    }

    fn position_around(&self, offset: u32) -> Option<usize> {
        let last_begun = self.0.partition_point(|(site, _)| site.start <= offset).checked_sub(1);
        std::iter::successors(last_begun, |&position| self.0[position].1)
            .find(|&position| offset < self.0[position].0.end)
    }
}

#[cfg(test)]
mod tests {
    use foreclick_model::FunctionIndex;

    use super::*;

    #[test]
    fn each_byte_has_its_innermost_function_whatever_their_numbers() {
        let ranges = [(10, 12), (1, 9), (2, 4), (4, 8), (5, 6), (1, 2)];
        let functions = Vec::from_iter(ranges.into_iter().zip(0..).map(|((start, end), index)| {
            FunctionSite { index: FunctionIndex(index), start, end, name: None }
        }));
        let nesting = Nesting::new(&functions);
        let name = |offset| nesting.around(offset).map_or("-".to_owned(), |site| site.index.0.to_string());
        assert_eq!(String::from_iter((0..13).map(name)), "-52234331-00-");
    }
}
