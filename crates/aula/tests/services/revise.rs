//! Explaining, re-solving and publishing again.
