//! A draft or a version, and its sections kept ready to browse.

use std::collections::BTreeMap;
use std::sync::Arc;

use aula_model::Score;
use aula_proto::names;
use aula_proto::v1::{
    Draft, ExportDraftRequest, ExportVersionRequest, GetDraftRequest, GetVersionRequest,
    ListVersionsRequest, Mode, Pin, Placement, Stamp, Version,
};
use aula_runtime::client::gather;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;

use crate::problem::{Result, blocking};
use crate::url::Url;
use crate::view::{Query, Tab};
use crate::visit::{Visit, segment};
use crate::{Problem, Site};

/// Enough of a draft's random id to tell it from the term's others.
const SHORT_ID: usize = 4;

/// What drafts and versions have in common. Neither ever changes.
pub(super) struct Timetable {
    pub name: String,
    pub title: String,
    pub created: Option<Stamp>,
    pub score: Score,
    pub link: Url,
    /// Unset for a version.
    pub draft: Option<Draft>,
    /// The name of the draft that it is, or was.
    pub editable: String,
}

impl Timetable {
    pub(super) fn of_draft(visit: &Visit, draft: Draft) -> Self {
        let kind = match (&draft.what_if, &draft.edit, draft.run.as_ref().map(|run| run.mode())) {
            (Some(_), ..) => "What-if",
            (_, Some(_), _) => "Edited",
            (.., Some(Mode::Stable)) => "Stable",
            (.., Some(Mode::Matching)) => "Matching",
            _ => "Balanced",
        };
        let id = last_id(&draft.name);
        Self {
            name: draft.name.clone(),
            title: format!("{kind} draft {}", id.get(..SHORT_ID).unwrap_or(id)),
            created: draft.created.clone(),
            score: draft.figures.clone().unwrap_or_default().into(),
            link: visit.link(Tab::Drafts).join(id),
            editable: draft.name.clone(),
            draft: Some(draft),
        }
    }

    pub(super) fn of_version(visit: &Visit, version: Version) -> Self {
        let Version { name, number, created, draft, figures, restores, .. } = version;
        let again = if restores > 0 { format!(" (as version {restores})") } else { String::new() };
        Self {
            name,
            title: format!("Version {number}{again}"),
            created,
            score: figures.unwrap_or_default().into(),
            link: visit.link(Tab::Versions).join(&number.to_string()),
            draft: None,
            editable: draft,
        }
    }

    /// Succeeds only for a visitor who may export it, which is what allows reading the caches.
    pub(super) async fn get(visit: &Visit, name: &str) -> Result<Self> {
        if names::DRAFT.parse("name", name).is_ok() {
            let draft = visit.matcher().get_draft(GetDraftRequest { name: name.into() }).await?;
            return Ok(Self::of_draft(visit, draft.into_inner()));
        }
        // Any role may call GetVersion, so ListVersions is called to test for the exporting role.
        let [parent, _] =
            names::VERSION.parse("name", name).map_err(|_| Problem::no_such_page())?;
        let list = ListVersionsRequest {
            parent: names::TERM.name([&parent]),
            page_size: 1,
            page_token: String::new(),
        };
        visit.publisher().list_versions(list).await?;
        let version =
            visit.publisher().get_version(GetVersionRequest { name: name.into() }).await?;
        Ok(Self::of_version(visit, version.into_inner()))
    }

    /// Whether it is a draft of a term that has been edited since.
    pub(super) fn is_out_of_date(&self) -> bool {
        self.draft.as_ref().is_some_and(|draft| draft.out_of_date)
    }

    pub(super) fn tab(&self) -> Tab {
        if self.draft.is_some() { Tab::Drafts } else { Tab::Versions }
    }

    /// Includes its stamp, since a term that is deleted and made again uses the same names.
    pub(super) fn cache_key(&self) -> String {
        format!("{:?}", (&self.name, &self.created))
    }

    pub(super) async fn sections(&self, visit: &Visit) -> Result<Arc<SectionIndex>> {
        let load = || async {
            let name = self.name.clone();
            let timetable = if self.draft.is_some() {
                let request = ExportDraftRequest { name, include_inputs: false };
                gather(visit.matcher().export_draft(request)).await?.timetable
            } else {
                let request = ExportVersionRequest { name, omit_enrolments: true };
                gather(visit.publisher().export_version(request)).await?.timetable
            };
            let timetable = timetable.unwrap_or_default();
            blocking(move || SectionIndex::new(timetable.placements, timetable.pins)).await
        };
        visit.site.timetables.get(&self.cache_key(), load).await
    }
}

/// The id at the end of a draft's or an operation's name, which needs no escapes.
pub(super) fn last_id(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or_default()
}

/// A visit to the timetable that the address names.
pub(super) struct Viewing(pub Visit, pub Timetable);

impl FromRequestParts<Arc<Site>> for Viewing {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, site: &Arc<Site>) -> Result<Self> {
        let visit = Visit::from_request_parts(parts, site).await?;
        let pattern = match segment(parts, "kind").await?.as_str() {
            "drafts" => names::DRAFT,
            "versions" => names::VERSION,
            _ => return Err(Problem::no_such_page()),
        };
        let name = pattern.name([&visit.term.id, &segment(parts, "id").await?]);
        let timetable = Timetable::get(&visit, &name).await?;
        Ok(Self(visit, timetable))
    }
}

/// A way to group sections.
pub(super) struct Facet {
    pub key: &'static str,
    pub plural: &'static str,
    of: fn(&Placement) -> &[String],
}

pub(super) const FACETS: [Facet; 4] = [
    Facet { key: "room", plural: "Rooms", of: |it| std::slice::from_ref(&it.room) },
    Facet { key: "instructor", plural: "Instructors", of: |it| &it.instructors },
    Facet { key: "course", plural: "Courses", of: |it| std::slice::from_ref(&it.course) },
    Facet { key: "campus", plural: "Campuses", of: |it| std::slice::from_ref(&it.campus) },
];

/// The sections of one room, instructor, course or campus.
pub(super) struct Group {
    pub name: String,
    /// Blank unless the group is a course.
    pub title: String,
    pub keywords: String,
    pub members: Vec<usize>,
}

pub(crate) struct SectionIndex {
    /// With those that have no place first.
    pub(super) placements: Vec<Placement>,
    /// The search words of each placement.
    pub(super) keywords: Vec<String>,
    /// For each of [`FACETS`], in the order of their names.
    pub(super) groups: [Vec<Group>; FACETS.len()],
    pub(super) pins: Vec<Pin>,
}

impl SectionIndex {
    fn new(mut placements: Vec<Placement>, pins: Vec<Pin>) -> Self {
        placements.sort_by_key(|placement| !placement.time.is_empty());
        let keywords = placements.iter().map(|it| {
            Query::keywords(
                [&it.section, &it.course, &it.title, &it.room].into_iter().chain(&it.instructors),
            )
        });
        let groups = FACETS.map(|facet| {
            let mut members: BTreeMap<&String, Vec<usize>> = BTreeMap::new();
            for (index, placement) in placements.iter().enumerate() {
                let names = (facet.of)(placement).iter().filter(|name| !name.is_empty());
                names.for_each(|name| members.entry(name).or_default().push(index));
            }
            let group = |(name, members): (&String, Vec<usize>)| {
                let title = if facet.key == "course" {
                    placements[members[0]].title.clone()
                } else {
                    String::new()
                };
                Group {
                    name: name.clone(),
                    keywords: Query::keywords([name, &title]),
                    title,
                    members,
                }
            };
            members.into_iter().map(group).collect()
        });
        Self { keywords: keywords.collect(), groups, placements, pins }
    }
}
