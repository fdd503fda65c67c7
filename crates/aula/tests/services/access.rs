//! Who gets in, and how much they may ask.

mod calls;
mod limits;
mod pages;
mod provider;
mod tls;
mod tokens;
