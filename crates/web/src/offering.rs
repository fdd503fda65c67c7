//! What a term offers, kept ready to search.

use std::sync::Arc;

use aula_model::catalogue::{Hours, SectionRow};
use aula_model::{CourseId, IndexVec, SectionId, Term, TimeId};
use aula_proto::v1::ExportOfferingRequest;
use aula_runtime::client::gather;
use itertools::Itertools;

use crate::Problem;
use crate::problem::{Result, blocking};
use crate::view::{Query, words};
use crate::visit::Visit;

pub(crate) struct Offering {
    /// With only the tables that anyone may see.
    pub term: Term,
    /// Each course's codes, titles and instructors, as a [`Query`] reads them.
    keywords: IndexVec<CourseId, String>,
}

/// Sections that choose among the same times.
pub(crate) struct Pattern<'a> {
    /// As in "Lecture, 3 × 50 minutes".
    pub caption: String,
    pub times: &'a [TimeId],
}

impl Visit {
    /// Whoever may read the term may read its offering, and its etag changes with it.
    pub(crate) async fn offering(&self) -> Result<Arc<Offering>> {
        let load = || async {
            let request = ExportOfferingRequest { name: self.term.name.clone() };
            let export = gather(self.intake().export_offering(request)).await?;
            let settings = export.term.and_then(|term| term.settings).unwrap_or_default();
            let (id, catalogue) = (self.term.id.clone(), export.catalogue.unwrap_or_default());
            let read = blocking(move || catalogue.into_term(&id, &settings).map(Offering::new));
            read.await?.map_err(Problem::internal)
        };
        self.site.offerings.get(&self.term.etag, load).await
    }
}

impl Offering {
    pub(crate) fn new(term: Term) -> Self {
        let mut offering = Self { term, keywords: IndexVec::new() };
        let keywords = offering.term.courses.indices().map(|course| {
            let rows = offering.sections(course).map(|section| offering.row(section));
            let words = rows.flat_map(|row| {
                [&row.course, &row.title].into_iter().chain(&row.listed_as).chain(&row.instructors)
            });
            Query::keywords(words.unique())
        });
        offering.keywords = keywords.collect();
        offering
    }

    /// Those whose code starts as the query does come first.
    pub(crate) fn search(&self, query: &Query) -> Vec<CourseId> {
        let found = self.keywords.indices().filter(|&id| query.matches(&self.keywords[id]));
        let (first, rest): (Vec<_>, _) = found.partition(|&id| query.leads(&self.keywords[id]));
        [first, rest].concat()
    }

    pub(crate) fn sections(&self, course: CourseId) -> impl Iterator<Item = SectionId> {
        let components = self.term.courses[course].components.iter();
        components.flat_map(|&component| &self.term.components[component].sections).copied()
    }

    pub(crate) fn row(&self, section: SectionId) -> &SectionRow {
        &self.term.catalogue().sections[section.index()]
    }

    /// Blank if the course has none, or has left the catalogue.
    pub(crate) fn title(&self, code: &str) -> &str {
        let sections = self.term.course(code).into_iter().flat_map(|course| self.sections(course));
        let mut titles = sections.map(|section| self.row(section).title.as_str());
        titles.find(|title| !title.is_empty()).unwrap_or_default()
    }

    pub(crate) fn hours(&self, time: TimeId) -> Hours {
        self.term.catalogue().times[time.index()].hours
    }

    /// A time's hours in words, or its id if it has left the catalogue.
    pub(crate) fn when(&self, time: &str) -> String {
        self.term.time_names.id(time).map_or(time.to_owned(), |id| words::hours(self.hours(id)))
    }

    /// The patterns of some sections, in their order.
    pub(crate) fn patterns(&self, sections: impl Iterator<Item = SectionId>) -> Vec<Pattern<'_>> {
        let sections = sections.filter(|&section| !self.term.is_arranged(section)).collect_vec();
        let firsts = sections.iter().unique_by(|&&section| &self.row(section).pattern);
        let patterns = firsts.filter_map(|&first| {
            let times = self.term.times_of_pattern(first);
            let alike = sections.iter().map(|&section| self.row(section));
            let alike = alike.filter(|row| row.pattern == self.row(first).pattern);
            let kinds = alike.map(|row| row.component.as_str()).filter(|kind| !kind.is_empty());
            let shapes = times.iter().map(|&time| words::shape(self.hours(time)));
            let parts =
                [kinds.unique().join(" or "), shapes.dedup().exactly_one().unwrap_or_default()];
            let caption = parts.iter().filter(|part| !part.is_empty()).join(", ");
            let caption =
                if caption.is_empty() { "Times".into() } else { words::sentence(&caption) };
            (!times.is_empty()).then_some(Pattern { caption, times })
        });
        patterns.collect()
    }
}
