//! The terms to measure on.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use aula_generator::Design;
use aula_model::TalliedTerm;

pub(crate) struct NamedTerm {
    pub name: String,
    pub path: PathBuf,
    pub tallied: TalliedTerm,
}

/// Every term folder in `folder`, from the fewest sections to the most.
pub(crate) fn read_all(folder: &Path) -> Result<Vec<NamedTerm>> {
    let mut terms = Vec::new();
    for entry in folder.read_dir().with_context(|| format!("cannot list {}", folder.display()))? {
        let entry = entry?;
        let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
        if path.join("term.toml").exists() {
            let files = aula_formats::read_term(&path)?;
            terms.push(NamedTerm {
                name,
                path,
                tallied: aula_tally::count(files.term, &files.ballots),
            });
        }
    }
    ensure!(
        !terms.is_empty(),
        "{} holds no term folder; name the folder above them",
        folder.display()
    );
    terms.sort_by_key(|given| (given.tallied.options.len(), given.name.clone()));
    Ok(terms)
}

pub(crate) fn simulate(design: &Design) -> Result<TalliedTerm> {
    let simulation = aula_generator::generate(design)?;
    Ok(aula_tally::count(simulation.term().clone(), &simulation.ballots().collect()))
}
