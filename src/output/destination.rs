//! Standard output, or a file that is written whole or not at all.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;

enum Target {
    Stream(Box<dyn Write + Send>),
    Whole(AtomicWriteFile),
}

pub struct Destination {
    target: Target,
    name: String,
}

/// Whether `-o` with this path means standard output.
pub fn is_standard_output(path: &Path) -> bool {
    ["-", "/dev/stdout", "/dev/fd/1"].iter().any(|name| path == Path::new(name))
}

impl Destination {
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let Some(path) = path.filter(|path| !is_standard_output(path)) else {
            return Ok(Self {
                target: Target::Stream(Box::new(io::stdout())),
                name: "the output".into(),
            });
        };
        let name = path.display().to_string();
        Ok(Self { target: open_file(path).map_err(|error| explain(&name, &error))?, name })
    }

    /// Puts a file in place. Dropping the destination instead leaves the old file as it was.
    pub fn commit(mut self) -> io::Result<()> {
        self.flush()?;
        match self.target {
            Target::Stream(_) => Ok(()),
            Target::Whole(file) => file.commit().map_err(|error| explain(&self.name, &error)),
        }
    }

    /// Whether committing would replace a file.
    pub fn is_file(&self) -> bool {
        matches!(self.target, Target::Whole(_))
    }

    pub fn write_whole(mut self, text: &[u8]) -> io::Result<()> {
        self.write_all(text)?;
        self.commit()
    }

    fn writer(&mut self) -> &mut dyn Write {
        match &mut self.target {
            Target::Stream(stream) => stream,
            Target::Whole(file) => file,
        }
    }
}

fn open_file(path: &Path) -> io::Result<Target> {
    let existing = fs::metadata(path).ok();
    let is_descriptor =
        ["/dev/fd", "/dev/stderr", "/proc"].iter().any(|start| path.starts_with(start));
    // A device or a pipe cannot be replaced, only written to.
    if is_descriptor || existing.as_ref().is_some_and(|about| !about.is_file()) {
        return Ok(Target::Stream(Box::new(File::options().append(true).open(path)?)));
    }
    if existing.is_some_and(|about| about.permissions().readonly()) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
    }
    AtomicWriteFile::open(behind_links(path)).map(Target::Whole)
}

/// Replacing a link would cut it, so the file that it leads to is replaced.
fn behind_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS).last().unwrap_or_default()
}

fn explain(name: &str, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {name}: {error}"))
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes).map_err(|error| explain(&self.name, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush().map_err(|error| explain(&self.name, &error))
    }
}
