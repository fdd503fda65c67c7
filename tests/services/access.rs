//! Who gets in, and how much they may ask.

mod calls;
mod limits;
mod pages;
pub(crate) mod provider;
pub(crate) mod tls;
mod tokens;
