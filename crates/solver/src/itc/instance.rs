//! A problem as its file gives it.

use aula_model::{Meeting, RuleKind};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Instance {
    pub name: String,
    pub weeks: u32,
    pub weights: Weights,
    pub rooms: Vec<Room>,
    pub courses: Vec<Course>,
    pub distributions: Vec<Distribution>,
    pub students: Vec<Student>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Weights {
    pub time: u32,
    pub room: u32,
    pub distribution: u32,
    pub student: u32,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Room {
    pub id: String,
    /// The slots to other rooms, either way.
    pub travel: Vec<(String, u16)>,
    pub unavailable: Vec<Meeting>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Course {
    pub id: String,
    pub configurations: Vec<Configuration>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Configuration {
    /// A student takes one class of each.
    pub subparts: Vec<Vec<Class>>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Class {
    pub id: String,
    pub limit: u32,
    pub parent: Option<String>,
    /// Each with its penalty.
    pub times: Vec<(Meeting, u32)>,
    /// Each with its penalty. A class that lists none needs none.
    pub rooms: Vec<(String, u32)>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Distribution {
    pub kind: RuleKind,
    pub classes: Vec<String>,
    /// Unset if it is required.
    pub penalty: Option<u32>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Student {
    pub id: String,
    pub courses: Vec<String>,
}
