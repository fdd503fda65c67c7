//! Who may make the calls on solves, drafts and versions, beside registrars.

use super::ANY_ROLE;
use crate::Role::{self, Enrolment, Student};

pub(super) fn roles(service: &str, method: &str) -> Option<&'static [Role]> {
    Some(match service {
        "aula.v1.MatcherService" => match method {
            "SolveTerm" | "GetOperation" | "ListOperations" | "WatchOperation" => &[],
            "CancelOperation" | "GetDraft" | "ListDrafts" | "ExportDraft" => &[],
            _ => return None,
        },
        "aula.v1.PublisherService" => match method {
            "PublishDraft" => &[],
            "GetVersion" => ANY_ROLE,
            "ListVersions" | "WatchVersions" | "ExportVersion" => &[Enrolment],
            "GetSchedule" => &[Student, Enrolment],
            _ => return None,
        },
        _ => return None,
    })
}
