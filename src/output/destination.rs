//! Standard output, or a file that is written whole or not at all.

use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf, is_separator};

use atomic_write_file::AtomicWriteFile;

enum Target {
    Stream(Box<dyn Write + Send>),
    /// A file with no name until it is committed, so that even a killed run leaves nothing.
    Unnamed(AtomicWriteFile),
    /// Where the system cannot give such a file a name later, its bytes are copied at the end.
    Spooled {
        spool: File,
        path: PathBuf,
    },
}

/// Where a command's output goes.
pub struct Destination {
    target: Target,
    name: String,
}

/// Whether `-o` with this path means standard output, by any name or through any link.
pub fn is_standard_output(path: &Path) -> bool {
    let own = PathBuf::from(format!("/proc/{}/fd/1", std::process::id()));
    path == Path::new("-")
        || [Path::new("/dev/stdout"), Path::new("/dev/fd/1"), &own].contains(&&*behind_links(path))
}

/// Whether a path, such as `/dev/tty`, leads to a terminal.
pub fn is_terminal(path: &Path) -> bool {
    // Only a device is opened to find out, since opening a named pipe would wait for its reader.
    #[cfg(unix)]
    let is_device = fs::metadata(path)
        .is_ok_and(|about| std::os::unix::fs::FileTypeExt::is_char_device(&about.file_type()));
    #[cfg(not(unix))]
    let is_device = false;
    is_device && File::options().append(true).open(path).is_ok_and(|file| file.is_terminal())
}

impl Destination {
    /// Opens `path`, or standard output for `None`. An existing file is not touched yet.
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let Some(path) = path.filter(|path| !is_standard_output(path)) else {
            let target = Target::Stream(Box::new(io::stdout()));
            return Ok(Self { target, name: "the output".into() });
        };
        let name = path.display().to_string();
        Ok(Self { target: open_file(path).map_err(|error| explain(&name, &error))?, name })
    }

    /// Puts a file in place. Dropping the destination instead leaves the old file as it was.
    pub fn commit(mut self) -> io::Result<()> {
        self.flush()?;
        let committed = match self.target {
            Target::Stream(_) => Ok(()),
            Target::Unnamed(file) => file.commit(),
            Target::Spooled { spool, path } => replace_from(spool, &path),
        };
        committed.map_err(|error| explain(&self.name, &error))
    }

    /// Whether committing would replace a file.
    pub fn is_file(&self) -> bool {
        !matches!(self.target, Target::Stream(_))
    }

    /// Writes all the output and commits it.
    pub fn write_whole(mut self, text: &[u8]) -> io::Result<()> {
        self.write_all(text)?;
        self.commit()
    }

    fn writer(&mut self) -> &mut dyn Write {
        match &mut self.target {
            Target::Stream(stream) => stream,
            Target::Unnamed(file) => file,
            Target::Spooled { spool, .. } => spool,
        }
    }
}

fn open_file(path: &Path) -> io::Result<Target> {
    let existing = fs::metadata(path).ok();
    let text = path.to_string_lossy();
    let ends_like_folder = text.strip_suffix('.').unwrap_or(&text).ends_with(is_separator);
    if ends_like_folder || existing.as_ref().is_some_and(fs::Metadata::is_dir) {
        return Err(io::Error::new(ErrorKind::IsADirectory, "that is a folder; add a file's name"));
    }
    let path = behind_links(path);
    // A device or a pipe cannot be replaced, only written to.
    if is_descriptor(&path) || existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return Ok(Target::Stream(Box::new(File::options().append(true).open(path)?)));
    }
    if let Some(metadata) = existing {
        if metadata.permissions().readonly() {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
        }
        // Replacing a file needs only the right to write its folder, so its own is tried here.
        File::options().write(true).open(&path)?;
    }
    let file = AtomicWriteFile::open(&path)?;
    if is_unnamed(file.as_file()) && take_rights(file.as_file(), &path) {
        return Ok(Target::Unnamed(file));
    }
    file.discard()?;
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    Ok(Target::Spooled { spool: tempfile::tempfile_in(folder.unwrap_or(Path::new(".")))?, path })
}

fn replace_from(mut spool: File, path: &Path) -> io::Result<()> {
    spool.rewind()?;
    let mut file = AtomicWriteFile::open(path)?;
    if take_rights(file.as_file(), path) {
        io::copy(&mut spool, &mut file)?;
        return file.commit();
    }
    // Only the old file itself can keep rights that the user cannot give.
    file.discard()?;
    io::copy(&mut spool, &mut File::create(path)?)?;
    Ok(())
}

#[cfg(unix)]
fn is_unnamed(file: &File) -> bool {
    use std::os::unix::fs::MetadataExt;
    file.metadata().is_ok_and(|metadata| metadata.nlink() == 0)
}

/// Gives `file` the group and the access control list of the one that it will replace, and says
/// whether it has them. With the mode alone, the list's mask would become the group's rights.
fn take_rights(file: &File, replaced: &Path) -> bool {
    !replaced.exists() || (take_group(file, replaced) && take_acl(file, replaced))
}

#[cfg(target_os = "linux")]
fn take_acl(file: &File, replaced: &Path) -> bool {
    use rustix::fs::{XattrFlags, fremovexattr, fsetxattr, getxattr};
    use rustix::io::Errno;
    const NAME: &str = "system.posix_acl_access";
    const LONGEST_ATTRIBUTE: usize = 64 << 10;
    let mut list = vec![0; LONGEST_ATTRIBUTE];
    match getxattr(replaced, NAME, &mut list[..]) {
        Ok(length) => fsetxattr(file, NAME, &list[..length], XattrFlags::empty()).is_ok(),
        // The new file may have inherited a list from its folder.
        Err(Errno::NODATA) => matches!(fremovexattr(file, NAME), Ok(()) | Err(Errno::NODATA)),
        Err(error) => error == Errno::NOTSUP,
    }
}

#[cfg(not(target_os = "linux"))]
fn take_acl(_: &File, _: &Path) -> bool {
    true
}

#[cfg(unix)]
fn take_group(file: &File, replaced: &Path) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    let Ok(old) = fs::metadata(replaced) else { return true };
    file.metadata().is_ok_and(|new| new.gid() == old.gid())
        || fchown(file, None, Some(old.gid())).is_ok()
}

#[cfg(not(unix))]
fn is_unnamed(_: &File) -> bool {
    false
}

#[cfg(not(unix))]
fn take_group(_: &File, _: &Path) -> bool {
    true
}

/// Whether a path names a file that some process has open, such as a log on its standard output.
fn is_descriptor(path: &Path) -> bool {
    ["/dev/fd", "/proc"].iter().any(|folder| path.starts_with(folder))
}

/// Follows links up to a file or a descriptor. Replacing a link itself would cut it.
fn behind_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { break };
        let Ok(folder) = Path::new(".").join(folder).canonicalize() else { break };
        path = folder.join(name);
        match fs::read_link(&path) {
            Ok(target) if !is_descriptor(&path) => path = folder.join(target),
            _ => break,
        }
    }
    path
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spooled_file_has_no_name_until_it_replaces_the_old_one() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.csv");
        fs::write(&path, "old").unwrap();
        let spool = tempfile::tempfile_in(folder.path()).unwrap();
        let target = Target::Spooled { spool, path: path.clone() };
        let mut out = Destination { target, name: String::new() };
        out.write_all(b"new").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert!(cfg!(windows) || folder.path().read_dir().unwrap().count() == 1);
        out.commit().unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"new");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
