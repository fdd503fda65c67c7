//! Pins. Their rules are in the model.

use aula_model::catalogue::TimeRow;
use aula_model::{Catalogue, Pin};
use itertools::Itertools;

use crate::v1;

impl<'a> From<&'a v1::Pin> for Pin<'a> {
    fn from(v1::Pin { section, time, room }: &'a v1::Pin) -> Self {
        Self::new(section, time, room)
    }
}

impl v1::Catalogue {
    #[deprecated(note = "use `aula_model::Catalogue::allows`")]
    pub fn allows(&self, pin: &v1::Pin) -> bool {
        let times = self.times.iter().cloned();
        let times = times.map(|v1::Time { time, pattern, .. }| TimeRow {
            time,
            pattern,
            ..TimeRow::default()
        });
        let named = Catalogue {
            times: times.collect(),
            rooms: self.rooms.iter().cloned().map_into().collect(),
            sections: self.sections.iter().cloned().map_into().collect(),
            ..Catalogue::default()
        };
        named.allows(pin.into())
    }
}
