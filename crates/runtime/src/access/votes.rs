//! Who may make the calls on terms, ballots and tallies, beside registrars.

use super::ANY_ROLE;
use crate::Role::{self, Enrolment, Instructor, Service, Student};

pub(super) fn roles(service: &str, method: &str) -> Option<&'static [Role]> {
    Some(match service {
        "aula.v1.IntakeService" => match method {
            "GetTerm" | "ListTerms" | "ExportOffering" => ANY_ROLE,
            "CreateTerm" | "UpdateTerm" | "DeleteTerm" | "ImportTerm" | "ExportTerm" => &[],
            "ExportHistory" | "RestoreTerm" | "ImportRoll" | "ExportRoll" | "DeleteRoll" => &[],
            "OpenWindow" | "ScheduleWindow" | "CloseWindow" | "ListBallots" => &[],
            "SubmitBallot" | "WithdrawBallot" | "GetBallot" => &[Student],
            "ImportBallots" => &[Enrolment],
            "GetRanking" | "UpdateRanking" | "DeleteRanking" => &[Instructor],
            _ => return None,
        },
        "aula.v1.AggregatorService" => match method {
            "GetTally" | "WatchTally" | "SummariseTally" => &[],
            "ExportTally" | "BatchGetBallots" | "ListBallots" => &[Service],
            _ => return None,
        },
        _ => return None,
    })
}
