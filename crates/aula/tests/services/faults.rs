//! The promises, while things break.
