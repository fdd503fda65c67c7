//! Who may make the calls on solves, drafts and versions, beside registrars.

use super::ANY_ROLE;
use crate::Role::{self, Enrolment, Instructor, Student};

pub(super) fn roles(service: &str, method: &str) -> Option<&'static [Role]> {
    Some(match service {
        "aula.v1.MatcherService" => match method {
            "SolveTerm" | "GetOperation" | "ListOperations" | "WatchOperation" => &[],
            "CancelOperation" | "GetDraft" | "ListDrafts" | "ExportDraft" => &[],
            "EditDraft" | "GetDraftPolicy" | "UpdateDraftPolicy" => &[],
            "DiagnoseTerm" => &[],
            "ExplainSection" => &[Instructor],
            "ExplainStudent" => &[Student],
            _ => return None,
        },
        "aula.v1.PublisherService" => match method {
            "PublishDraft" | "RollBack" | "CheckTimetable" => &[],
            "GetVersion" => ANY_ROLE,
            "ListVersions" | "WatchVersions" | "ExportVersion" => &[Enrolment],
            "CompareTimetables" | "WatchChanges" | "ExportFile" => &[Enrolment],
            "GetSchedule" => &[Student, Enrolment],
            "GetTeaching" => &[Instructor, Enrolment],
            "CreateSubscription" | "DeleteSubscription" => &[Student, Instructor, Enrolment],
            _ => return None,
        },
        _ => return None,
    })
}
