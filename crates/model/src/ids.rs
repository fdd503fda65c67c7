//! Positions in a term's tables. They mean nothing outside the term that gave them out, so
//! whatever is stored or shown uses the names instead.

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        index_vec::define_index_type! { $(#[$doc])* pub struct $name = u32; }
    )*};
}

index_vec::define_index_type! {
    /// A building that some room is in.
    pub(crate) struct BuildingId = u32;
}

ids! {
    /// A campus. Rooms with none share an unnamed one.
    CampusId;
    /// One component of one course, such as its labs.
    ComponentId;
    /// A course, under whichever code it is listed.
    CourseId;
    /// An instructor who teaches at least one section.
    InstructorId;
    /// A row of the policies table.
    PolicyId;
    /// One policy on one of its groups.
    QuotaId;
    /// A row of the rooms table.
    RoomId;
    /// A row of the rules table, on one of its groups.
    RuleId;
    /// A row of the sections table.
    SectionId;
    /// A student with a ballot, in the order of their ids.
    StudentId;
    /// A row of the times table.
    TimeId;
}
