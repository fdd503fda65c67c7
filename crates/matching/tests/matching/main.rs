//! The mechanism, against brute force on tiny terms and against the hard constraints on any.

mod any_term;
