//! Generates the code for `proto/`, which is linked into this crate so that a package holds it.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use prost::Message;

const SERVICES: [&str; 4] = [
    "aula/v1/aggregator.proto",
    "aula/v1/intake.proto",
    "aula/v1/matcher.proto",
    "aula/v1/publisher.proto",
];
const RECORDS: &str = "aula/log/v1/records.proto";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=proto");
    let api = protox::compile(SERVICES, ["proto"])?;
    fs::write(PathBuf::from(env::var("OUT_DIR")?).join("api.binpb"), api.encode_to_vec())?;

    let everything = protox::compile(SERVICES.into_iter().chain([RECORDS]), ["proto"])?;
    tonic_prost_build::configure()
        .build_transport(false)
        // Ordered, so that equal records have equal bytes.
        .btree_map(".")
        .boxed(".aula.v1.Operation.result.draft")
        .compile_fds(everything)?;
    Ok(())
}
