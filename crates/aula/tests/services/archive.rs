//! Backup, restore and audit.
