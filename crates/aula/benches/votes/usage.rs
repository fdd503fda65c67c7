//! What a process has used, by Linux's account.

use std::fs;

use crate::process::Process;

/// The most memory that it has held, in MiB.
pub(crate) fn peak_mib(process: &Process) -> f64 {
    let status = fs::read_to_string(format!("/proc/{}/status", process.0.id())).unwrap();
    let kib = status.split_whitespace().skip_while(|&word| word != "VmHWM:").nth(1);
    kib.unwrap().parse::<f64>().unwrap() / 1024.0
}
