//! A term's whole history in one checksummed file.
