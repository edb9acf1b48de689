//! Files that are written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

/// Lets `write` fill a buffered temporary file beside `path`, which then takes its place.
///
/// A symbolic link is followed, and an existing file keeps its permissions. A device or a pipe is written directly.
pub fn write_whole(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let permissions = match fs::metadata(path) {
        Ok(existing) => {
            // Opening refuses a read-only file, which renaming would not.
            let file = File::options().write(true).open(path)?;
            if !existing.is_file() {
                return fill(&file, write);
            }
            Some(existing.permissions())
        }
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let target = follow_links(path);
    let (mut temporary, file) = Temporary::beside(&target)?;
    if let Some(permissions) = permissions {
        file.set_permissions(permissions)?;
    }
    fill(&file, write)?;
    file.sync_all()?;
    drop(file);
    fs::rename(&temporary.path, target)?;
    temporary.renamed = true;
    Ok(())
}

fn fill(file: &File, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut buffered = BufWriter::with_capacity(64 << 10, file);
    write(&mut buffered)?;
    buffered.flush()
}

/// Unlike `canonicalize`, this also follows a link to a file that is yet to be made.
fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(destination) = fs::read_link(&path) else { break };
        path.pop();
        path.push(destination);
    }
    path
}

/// A file that is removed unless it was renamed.
struct Temporary {
    path: PathBuf,
    renamed: bool,
}

impl Temporary {
    fn beside(target: &Path) -> io::Result<(Self, File)> {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        loop {
            let number = COUNT.fetch_add(1, Ordering::Relaxed);
            let path = target.with_file_name(format!(".lp-dsl-{}-{number}.tmp", std::process::id()));
            match File::create_new(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                file => return file.map(|file| (Self { path, renamed: false }, file)),
            }
        }
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        if !self.renamed {
            // The error that brought us here matters more than a failure to tidy up.
            let _ = fs::remove_file(&self.path);
        }
    }
}
