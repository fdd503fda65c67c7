//! Writes a folder's files whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::sheet::cell;

#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {source}", path.display())]
#[non_exhaustive]
pub struct WriteError {
    pub path: PathBuf,
    pub source: io::Error,
}

/// Files on their way into a folder. They are written aside, and moved into place only when all
/// are complete. Dropping it leaves the folder as it was.
#[derive(Debug)]
pub struct Output {
    folder: PathBuf,
    aside: TempDir,
    written: Vec<String>,
    obsolete: Vec<String>,
}

impl Output {
    /// Fails at once if the folder cannot be written to, so make one before any long work.
    pub fn new(folder: &Path) -> Result<Self, WriteError> {
        // A move is atomic only within one file system.
        let nearest = folder.ancestors().find(|path| path.exists()).unwrap_or(Path::new("."));
        let aside = match nearest.is_dir() {
            true => tempfile::Builder::new().prefix(".aula-").tempdir_in(nearest),
            false => Err(ErrorKind::NotADirectory.into()),
        };
        // The library's own message would name the temporary folder.
        let aside = aside.map_err(|error| failed(folder)(error.kind().into()))?;
        Ok(Self { folder: folder.into(), aside, written: Vec::new(), obsolete: Vec::new() })
    }

    /// Adds a file. Its name may start with a subfolder.
    pub fn file(
        &mut self,
        name: &str,
        write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<(), WriteError> {
        let attempt = || {
            let mut file = BufWriter::new(File::create(self.aside_path(self.written.len()))?);
            write(&mut file)?;
            file.into_inner()?.sync_all()
        };
        attempt().map_err(failed(&self.folder.join(name)))?;
        self.written.push(name.into());
        Ok(())
    }

    pub fn text(&mut self, name: &str, text: &str) -> Result<(), WriteError> {
        self.file(name, |file| file.write_all(text.as_bytes()))
    }

    /// Adds a CSV file, whose cells a spreadsheet will never run as formulas.
    pub(crate) fn table(
        &mut self,
        name: &str,
        header: &[&str],
        write: impl FnOnce(&mut Rows) -> io::Result<()>,
    ) -> Result<(), WriteError> {
        self.file(name, |file| {
            let mut rows = Rows(csv::Writer::from_writer(file));
            rows.add(header)?;
            write(&mut rows)?;
            rows.0.flush()
        })
    }

    /// Has a file removed, if an earlier output left it.
    pub(crate) fn remove(&mut self, name: &str) {
        self.obsolete.push(name.into());
    }

    /// Moves every file into place.
    pub fn commit(self) -> Result<(), WriteError> {
        let targets: Vec<_> = self.written.iter().map(|name| self.folder.join(name)).collect();
        // Whatever would stop a move must be found before the first one.
        for target in &targets {
            if target.is_dir() {
                return Err(failed(target)(ErrorKind::IsADirectory.into()));
            }
            target.parent().map_or(Ok(()), fs::create_dir_all).map_err(failed(target))?;
        }
        for (index, target) in targets.iter().enumerate() {
            fs::rename(self.aside_path(index), target).map_err(failed(target))?;
        }
        let obsolete = self.obsolete.iter().map(|name| self.folder.join(name));
        obsolete
            .filter(|path| path.exists())
            .try_for_each(|path| fs::remove_file(&path).map_err(failed(&path)))
    }

    fn aside_path(&self, index: usize) -> PathBuf {
        self.aside.path().join(index.to_string())
    }
}

fn failed(path: &Path) -> impl FnOnce(io::Error) -> WriteError {
    move |source| WriteError { path: path.into(), source }
}

/// The rows of a CSV file being written.
pub(crate) struct Rows<'a>(csv::Writer<&'a mut BufWriter<File>>);

impl Rows<'_> {
    pub(crate) fn add(&mut self, cells: &[impl AsRef<str>]) -> io::Result<()> {
        for text in cells {
            self.0.write_field(cell::escape(text.as_ref()).as_bytes())?;
        }
        Ok(self.0.write_record(None::<&[u8]>)?)
    }
}
