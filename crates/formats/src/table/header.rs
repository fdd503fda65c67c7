//! Finds a table's header, and which of its cells names which column.

use itertools::Itertools;

use crate::diagnostic::Report;
use crate::sheet::cell::key;
use crate::sheet::{Cells, Sheet};

/// Shorter names are one slip away from unrelated words, as `room` is from `zoom`.
const SHORTEST_CORRECTED: usize = 5;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Column {
    pub name: &'static str,
    /// Other headers for it, as [`key`]s with spaces between.
    synonyms: &'static str,
    /// `None` if the column is optional, or else the columns of which any one can stand in for it.
    required_unless: Option<&'static [&'static str]>,
    /// Whether a header that is one slip from its name is an error, while the column is missing.
    catches_slips: bool,
}

impl Column {
    pub(crate) const fn required(name: &'static str, synonyms: &'static str) -> Self {
        Self::optional(name, synonyms).required_unless(&[])
    }

    pub(crate) const fn optional(name: &'static str, synonyms: &'static str) -> Self {
        Self { name, synonyms, required_unless: None, catches_slips: true }
    }

    pub(crate) const fn required_unless(self, others: &'static [&'static str]) -> Self {
        Self { required_unless: Some(others), ..self }
    }

    pub(crate) const fn catching_slips(self, catches_slips: bool) -> Self {
        Self { catches_slips, ..self }
    }

    /// 2 for the column's own name, 1 for a synonym, and otherwise 0.
    fn fit(&self, header_key: &str) -> usize {
        if self.name.chars().filter(|&c| c != '_').eq(header_key.chars()) {
            return 2;
        }
        usize::from(self.synonyms.split_whitespace().contains(&header_key))
    }
}

/// The columns that a table may have.
#[derive(Debug)]
pub(crate) struct Schema<'a> {
    /// In groups, so that tables can share some.
    pub columns: &'a [&'a [Column]],
    /// Whether other columns are so usual that they deserve no warning.
    pub expects_others: bool,
}

impl Schema<'_> {
    fn columns(&self) -> impl Iterator<Item = &Column> {
        self.columns.iter().copied().flatten()
    }

    pub(crate) fn score(&self, text: &str) -> usize {
        let text = key(text);
        self.columns().map(|column| column.fit(&text)).max().unwrap_or(0)
    }

    /// The header's row, and the position of each column that it names.
    pub(super) fn find_header(
        &self,
        sheet: &Sheet,
        report: &mut Report,
    ) -> Option<(usize, Vec<(&'static str, usize)>)> {
        let Some((index, _)) = sheet.header(&|text| self.score(text)) else {
            let required = self.columns().filter(|column| column.required_unless.is_some());
            let names = required.map(|column| column.name).format(",");
            report.error(
                sheet.location(),
                format!("there is no header; start with a row such as `{names}`"),
            );
            return None;
        };
        let (header, errors) = (sheet.row(index), report.error_count());
        let found = self.match_columns(header, report);
        self.check_the_rest(header, &found, report);
        (report.error_count() == errors).then_some((index, found))
    }

    fn match_columns(&self, header: Cells, report: &mut Report) -> Vec<(&'static str, usize)> {
        let keys = header.iter().map(key).collect_vec();
        let mut found = Vec::new();
        for column in self.columns() {
            let fits = (0..keys.len()).filter(|&position| column.fit(&keys[position]) > 0);
            let best = fits.max_set_by_key(|&position| column.fit(&keys[position]));
            if let [first, second, ..] = best[..] {
                let message = format!(
                    "both `{}` and `{}` could be the column `{}`; rename or remove one",
                    header.get(first),
                    header.get(second),
                    column.name
                );
                report.error(header.location(), message);
            }
            found.extend(best.first().map(|&position| (column.name, position)));
        }
        found
    }

    /// Reports the columns that are missing, and the headers that name none.
    fn check_the_rest(&self, header: Cells, found: &[(&str, usize)], report: &mut Report) {
        let has = |column: &str| found.iter().any(|&(name, _)| name == column);
        let unused =
            (0..header.len()).filter(|position| found.iter().all(|(_, at)| at != position));
        let unused = unused.map(|position| header.get(position)).filter(|text| !text.is_empty());
        for Column { name, required_unless, catches_slips, .. } in
            self.columns().filter(|column| !has(column.name))
        {
            let is_required =
                required_unless.is_some_and(|others| !others.iter().copied().any(has));
            let is_slip = |text: &&str| {
                let (text, name) = (key(text), key(name));
                text.len().abs_diff(name.len()) <= 1 && strsim::osa_distance(&text, &name) == 1
            };
            let can_correct = is_required || (*catches_slips && name.len() >= SHORTEST_CORRECTED);
            if let Some(slip) = unused.clone().find(is_slip).filter(|_| can_correct) {
                let message = format!("there is no such column; did you mean `{name}`?");
                report.error(header.location().column(slip), message);
            } else if is_required {
                let message = format!(
                    "the column `{name}` is missing; add it, or rename the one that holds it"
                );
                report.error(header.location(), message);
            }
        }
        if !self.expects_others && unused.clone().next().is_some() {
            report.warn(header.location(), not_read(unused));
        }
    }
}

pub(crate) fn not_read<'a>(headers: impl Iterator<Item = &'a str>) -> String {
    format!("these columns are not read: `{}`", headers.format("`, `"))
}
