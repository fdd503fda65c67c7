//! A code all of whose timed classes meet with those of one other course is a listing of that course.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{FILE, Section, course};
use crate::import::classes::Class;
use crate::import::provenance::Provenance;

/// Each such code, with the course that it is listed with.
pub(super) fn find(classes: &[Class]) -> BTreeMap<&str, &str> {
    let by_course = classes.iter().into_group_map_by(|class| course(class));
    let hosted =
        by_course.into_iter().filter(|(_, own)| own.iter().all(|class| class.patterns.is_empty()));
    let listings = hosted.filter_map(|(code, own)| {
        let mut hosts =
            own.iter().flat_map(|class| &class.hosts).map(|&host| course(&classes[host]));
        Some((code, hosts.all_equal_value().ok()?))
    });
    listings.collect()
}

pub(super) fn add(
    listings: BTreeMap<&str, &str>,
    sections: &mut [Section],
    provenance: &mut Provenance,
) {
    let mut codes =
        listings.into_iter().map(|(code, host)| (host, code.to_owned())).into_group_map();
    for Section { row, .. } in sections {
        row.listed_as = codes.remove(row.course.as_str()).unwrap_or_default();
        if !row.listed_as.is_empty() {
            let basis = "codes that meet only together with this course";
            provenance.infer((FILE, &row.section, "listed_as"), row.listed_as.join(";"), basis);
        }
    }
}
