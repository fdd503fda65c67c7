//! The running count, against a recount and against the paper's tables.

#![cfg(test)]

mod paper;
mod recount;
