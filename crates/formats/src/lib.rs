//! Aula's files: terms in, timetables out.
