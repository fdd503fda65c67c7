//! Aula's reasons: why a section is where it is, and what cannot work.
