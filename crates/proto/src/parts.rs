//! Messages too large for gRPC's default 4 MiB, as streams of small ones.

use std::iter;
use std::mem::take;

use prost::Message;

use crate::v1::{
    Catalogue, Difference, ExportDraftResponse, ExportFileResponse, ExportTermResponse,
    ExportVersionResponse, ImportTermRequest, TalliedTerm, Timetable, WatchChangesResponse,
};

/// A part ends at the first item that takes it past this.
const PART_BYTES: usize = 512 << 10;

/// A message that can be cut into parts which merge, in order, back into it.
pub trait Parts: Message + Default + 'static {
    /// There is always at least one part.
    fn split(self) -> impl Iterator<Item = Self> + Send;

    fn absorb(&mut self, part: Self);
}

/// Groups `items` into lists that each fit a part, and hold at most `most`.
pub fn batches<T: Message>(
    items: impl IntoIterator<Item = T>,
    most: usize,
) -> impl Iterator<Item = Vec<T>> {
    let mut items = items.into_iter();
    iter::from_fn(move || {
        let (mut batch, mut bytes) = (Vec::new(), 0);
        while bytes < PART_BYTES
            && batch.len() < most
            && let Some(item) = items.next()
        {
            // An item also costs its tag and its length.
            bytes += item.encoded_len() + 2;
            batch.push(item);
        }
        (!batch.is_empty()).then_some(batch)
    })
}

/// Every field is listed, so that a new one cannot be lost in transit.
macro_rules! parts {
    ($type:ident { whole: [$($whole:ident),*], nested: [$($nested:ident),*], lists: [$($list:ident),*] }) => {
        impl Parts for $type {
            fn split(mut self) -> impl Iterator<Item = Self> + Send {
                $(let $nested = self.$nested.take().into_iter().flat_map(Parts::split);)*
                $(let $list = batches(take(&mut self.$list), usize::MAX);)*
                iter::once(self)
                    $(.chain($nested.map(|part| Self { $nested: Some(part), ..Self::default() })))*
                    $(.chain($list.map(|$list| Self { $list, ..Self::default() })))*
            }

            fn absorb(&mut self, Self { $($whole,)* $($nested,)* $($list,)* }: Self) {
                $(keep_if_set(&mut self.$whole, $whole);)*
                $(if let Some(part) = $nested {
                    self.$nested.get_or_insert_default().absorb(part);
                })*
                $(self.$list.extend($list);)*
            }
        }
    };
}

fn keep_if_set<T: Default + PartialEq>(field: &mut T, value: T) {
    if value != T::default() {
        *field = value;
    }
}

parts!(Catalogue {
    whole: [],
    nested: [],
    lists: [times, rooms, sections, rankings, unavailable, travel, rules, tables]
});
parts!(Timetable { whole: [], nested: [], lists: [placements, enrolments, pins] });
parts!(TalliedTerm {
    whole: [tally, settings, whole_ballots],
    nested: [catalogue],
    lists: [courses, requests]
});
parts!(ImportTermRequest { whole: [term, open_window, complete], nested: [catalogue], lists: [] });
parts!(ExportTermResponse { whole: [term], nested: [catalogue], lists: [] });
parts!(ExportDraftResponse { whole: [draft], nested: [timetable, inputs], lists: [] });
parts!(ExportVersionResponse { whole: [version], nested: [timetable], lists: [] });
parts!(Difference { whole: [], nested: [], lists: [sections, instructors, students] });
parts!(WatchChangesResponse { whole: [version, complete], nested: [difference], lists: [] });

impl Parts for ExportFileResponse {
    fn split(mut self) -> impl Iterator<Item = Self> + Send {
        let chunks: Vec<_> = take(&mut self.data).chunks(PART_BYTES).map(<[u8]>::to_vec).collect();
        iter::once(self).chain(chunks.into_iter().map(|data| Self { sections: 0, data }))
    }

    fn absorb(&mut self, Self { sections, data }: Self) {
        keep_if_set(&mut self.sections, sections);
        self.data.extend(data);
    }
}
