//! Reads and writes a solution.

use std::io::{self, Write};
use std::path::Path;

use aula_solver::itc::{Answer, Placement, Problem, Summary};
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, Event};

use super::xml::{self, Document, Element};
use crate::result::SUMMARY;
use crate::{Output, ReadError, WriteError, summary_json};

pub fn read_solution(path: &Path) -> Result<Answer, ReadError> {
    xml::read(path, "solution", |document, root| {
        Some(Answer { classes: document.each(root, "class", placement) })
    })
}

fn placement(document: &mut Document, element: &Element) -> Placement {
    let is_placed = ["days", "weeks", "start"].iter().any(|name| element.attribute(name).is_some());
    Placement {
        class: document.text(element, "id"),
        time: is_placed.then(|| document.time(element)),
        room: element.attribute("room").map(Into::into),
        students: document
            .each(element, "student", |document, student| document.text(student, "id")),
    }
}

/// Writes `solution.xml` and `summary.json`. Neither holds the running time, so equal runs give
/// equal bytes.
pub fn write_solution(
    mut output: Output,
    problem: &Problem,
    answer: &Answer,
    summary: &Summary,
) -> Result<(), WriteError> {
    output.file("solution.xml", |file| {
        let mut writer = Writer::new_with_indent(&mut *file, b' ', 2);
        writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
        let cores = summary.run.threads.to_string();
        let about = [("name", problem.name()), ("cores", &cores), ("technique", "Aula")];
        writer.create_element("solution").with_attributes(about).write_inner_content(|writer| {
            answer
                .classes
                .iter()
                .try_for_each(|class| write_class(writer, class, problem.week_count()))
        })?;
        writeln!(file)
    })?;
    output.text(SUMMARY, &summary_json(summary))?;
    output.commit()
}

fn write_class(
    writer: &mut Writer<impl Write>,
    class: &Placement,
    week_count: u32,
) -> io::Result<()> {
    let digits = |bits: u64, count: u32| {
        (0..count).map(|bit| if bits >> bit & 1 == 1 { '1' } else { '0' }).collect()
    };
    let mut attributes = vec![("id", class.class.clone())];
    if let Some((days, weeks, start)) = class.time {
        attributes.push(("days", digits(days.0.into(), 7)));
        attributes.push(("start", start.0.to_string()));
        attributes.push(("weeks", digits(weeks.0, week_count.max(weeks.last()))));
    }
    attributes.extend(class.room.clone().map(|room| ("room", room)));
    let attributes = attributes.iter().map(|(name, value)| (*name, value.as_str()));
    let element = writer.create_element("class").with_attributes(attributes);
    if class.students.is_empty() {
        return element.write_empty().map(drop);
    }
    let students = |writer: &mut Writer<_>| {
        class.students.iter().try_for_each(|id| {
            writer
                .create_element("student")
                .with_attribute(("id", id.as_str()))
                .write_empty()
                .map(drop)
        })
    };
    element.write_inner_content(students).map(drop)
}
