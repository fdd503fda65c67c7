//! A tree of XML elements that know their lines.
//!
//! The parser does no input or output of its own, and the DOCTYPE is passed over unread, so no DTD
//! or external entity is ever loaded and no entity of the file's own is expanded.

use std::borrow::Cow;
use std::fmt::Display;
use std::path::Path;

use aula_model::{Clock, Days, Suggestion, Weeks};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::diagnostic::Report;
use crate::input::{Input, line_at};
use crate::limits::MAX_XML_DEPTH;
use crate::{Location, Position, ReadError};

/// Reads a file whose root is `root`, with `read`. `None` from it means that it has reported why.
pub(super) fn read<T>(
    path: &Path,
    root: &str,
    read: impl FnOnce(&mut Document, &Element) -> Option<T>,
) -> Result<T, ReadError> {
    let (input, mut report) = (Input::on_disk(path), Report::default());
    let file = input.location();
    let text = input.text(&mut report)?;
    let tree = parse(&text).map_err(|(offset, cause)| {
        file.clone().at(Position::Line(line_at(&text, offset))).says(cause)
    })?;
    let mut document = Document { file, report };
    if tree.name() != root {
        let message = format!("the root is <{}>; give an ITC-2019 file with <{root}>", tree.name());
        return Err(document.locate(&tree).says(message).into());
    }
    let read = read(&mut document, &tree);
    document.report.finish(read).map(|(read, _)| read)
}

pub(super) struct Element<'a> {
    tag: BytesStart<'a>,
    line: usize,
    pub children: Vec<Element<'a>>,
}

impl Element<'_> {
    pub(super) fn name(&self) -> &str {
        self.tag.local_name().into_inner()
    }

    /// The attribute's value, unless it is missing or blank.
    pub(super) fn attribute(&self, name: &str) -> Option<Cow<'_, str>> {
        let found = self.tag.try_get_attribute(name).ok()??;
        let value = match found.normalized_value(XmlVersion::Implicit1_0).ok()? {
            Cow::Borrowed(value) => Cow::Borrowed(value.trim()),
            Cow::Owned(value) => Cow::Owned(value.trim().to_owned()),
        };
        (!value.is_empty()).then_some(value)
    }
}

/// The root, or the offset and cause of what is malformed.
fn parse(text: &str) -> Result<Element<'_>, (usize, String)> {
    let malformed =
        |offset, cause: &dyn Display| (offset, format!("the XML is malformed: {cause}"));
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut open, mut root) = (Vec::<Element>::new(), None);
    let (mut line, mut counted) = (1, 0);
    loop {
        let offset = reader.buffer_position() as usize;
        match reader.read_event().map_err(|error| malformed(offset, &error))? {
            Event::Start(_) if root.is_some() => {
                return Err(malformed(offset, &"it has two roots"));
            }
            Event::Start(_) if open.len() == MAX_XML_DEPTH => {
                return Err((
                    offset,
                    format!("elements nest over the limit of {MAX_XML_DEPTH} deep"),
                ));
            }
            Event::Start(tag) => {
                for attribute in tag.attributes() {
                    let attribute = attribute.map_err(|error| malformed(offset, &error))?;
                    attribute
                        .normalized_value(XmlVersion::Implicit1_0)
                        .map_err(|error| malformed(offset, &error))?;
                }
                line +=
                    text.as_bytes()[counted..offset].iter().filter(|&&byte| byte == b'\n').count();
                counted = offset;
                open.push(Element { tag, line, children: Vec::new() });
            }
            Event::End(_) => match (open.pop(), open.last_mut()) {
                (Some(element), Some(parent)) => parent.children.push(element),
                (element, _) => root = element,
            },
            // It could stand for whole elements, which would go missing in silence.
            Event::GeneralRef(entity)
                if !entity.is_char_ref()
                    && quick_xml::escape::resolve_predefined_entity(&entity).is_none() =>
            {
                return Err((
                    offset,
                    format!(
                        "the entity `&{};` is never expanded; write its text in its place",
                        &*entity
                    ),
                ));
            }
            Event::Eof => {
                return root
                    .ok_or_else(|| malformed(offset, &"it ends early; copy the whole file again"));
            }
            _ => {}
        }
    }
}

/// Reads the values of a file's elements. Where one is wrong, it is reported and a default stands in.
pub(super) struct Document {
    file: Location,
    report: Report,
}

impl Document {
    fn locate(&self, element: &Element) -> Location {
        self.file.clone().at(Position::Line(element.line))
    }

    pub(super) fn error(&mut self, element: &Element, message: impl Display) {
        self.report.error(self.locate(element), message);
    }

    pub(super) fn is_sound(&self) -> bool {
        self.report.error_count() == 0
    }

    /// The children with each of `names`. Any other child is an error.
    pub(super) fn children<'e, 'a, const N: usize>(
        &mut self,
        parent: &'e Element<'a>,
        names: [&str; N],
    ) -> [Vec<&'e Element<'a>>; N] {
        let mut found = names.map(|_| Vec::new());
        for child in &parent.children {
            match names.iter().position(|&name| name == child.name()) {
                Some(kind) => found[kind].push(child),
                None => {
                    let advice = Suggestion::among(child.name(), names.into_iter()).or("remove it");
                    self.error(
                        child,
                        format!("<{}> cannot hold <{}>{advice}", parent.name(), child.name()),
                    );
                }
            }
        }
        found
    }

    /// Reads each child, of which all must be called `name`.
    pub(super) fn each<T>(
        &mut self,
        parent: &Element,
        name: &str,
        mut read: impl FnMut(&mut Self, &Element) -> T,
    ) -> Vec<T> {
        let [children] = self.children(parent, [name]);
        children.into_iter().map(|child| read(self, child)).collect()
    }

    pub(super) fn value<T, E: Display>(
        &mut self,
        element: &Element,
        name: &str,
        read: impl FnOnce(&str) -> Result<T, E>,
    ) -> Option<T> {
        let read = match element.attribute(name) {
            Some(text) => read(&text).map_err(|cause| cause.to_string()),
            None => Err(format!("<{}> needs this attribute; add it", element.name())),
        };
        read.map_err(|cause| self.report.error(self.locate(element).column(name), cause)).ok()
    }

    pub(super) fn text(&mut self, element: &Element, name: &str) -> String {
        self.value(element, name, |text| Ok::<_, String>(text.to_owned())).unwrap_or_default()
    }

    pub(super) fn number(&mut self, element: &Element, name: &str) -> u32 {
        self.number_up_to(element, name, u32::MAX)
    }

    /// A count of slots. Twice the most still fits a clock, so a start and a length can be added.
    pub(super) fn slots(&mut self, element: &Element, name: &str) -> u16 {
        self.number_up_to(element, name, u32::from(u16::MAX / 2)) as u16
    }

    fn number_up_to(&mut self, element: &Element, name: &str, most: u32) -> u32 {
        let read = |text: &str| {
            let number = text.parse().ok().filter(|&number| number <= most);
            number.ok_or_else(|| {
                format!("`{text}` is not a whole number from 0 to {most}; write digits only")
            })
        };
        self.value(element, name, read).unwrap_or(0)
    }

    /// The `days`, `weeks` and `start` by which a time is known.
    pub(super) fn time(&mut self, element: &Element) -> (Days, Weeks, Clock) {
        let days = self.bits(element, "days", 7) as u8;
        let weeks = self.bits(element, "weeks", Weeks::MAX as usize);
        (Days(days), Weeks(weeks), Clock(self.slots(element, "start")))
    }

    /// A string of ones and zeros, whose first is bit 0.
    fn bits(&mut self, element: &Element, name: &str, most: usize) -> u64 {
        let read = |text: &str| {
            let is_bits =
                text.len() <= most && text.bytes().all(|digit| matches!(digit, b'0' | b'1'));
            let bits =
                || text.bytes().rev().fold(0, |bits, digit| bits << 1 | u64::from(digit - b'0'));
            is_bits.then(bits).ok_or_else(|| {
                format!("`{text}` is not up to {most} ones and zeros; write one digit for each")
            })
        };
        self.value(element, name, read).unwrap_or(0)
    }
}
