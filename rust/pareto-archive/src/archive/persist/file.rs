//! The saved file: a line that names the format, a line of JSON, and a line with a checksum.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::payload_check::check_payload;
use super::snapshot::{FORMAT_VERSION, Snapshot};
use crate::archive::Archive;
use crate::contract::Reduce;
use crate::support::Error;

const SIGNATURE: &str = "pareto-archive ";
/// As many as Linux follows. It ends a loop of links.
const MAX_LINKS: usize = 40;

impl<P: Serialize> Archive<P> {
    /// The contents of a saved file.
    ///
    /// # Errors
    ///
    /// [`Error::Unsavable`], if the rule has no settings, or a payload could not be read back from
    /// JSON: it holds a float that is not finite, has over 124 levels, or fails to serialize.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        self.check_savable()?;
        self.payloads().try_for_each(|(id, payload)| check_payload(id, payload))?;
        encode(&self.snapshot(Some))
    }

    /// Saves the archive. If this fails or the process dies, any file already there stays whole.
    ///
    /// # Errors
    ///
    /// Those of [`to_bytes`](Archive::to_bytes), and if the path names something other than a file.
    /// [`Error::Io`], if the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        replace_file(path.as_ref(), &self.to_bytes()?)
    }
}

impl<P> Archive<P> {
    /// Like `to_bytes`, for a caller that keeps the rule and the payloads by other means.
    #[doc(hidden)]
    pub fn to_bare_bytes(&self) -> Result<Vec<u8>, Error> {
        encode(&self.snapshot(|_| Some(())))
    }
}

impl<P: DeserializeOwned> Archive<P> {
    /// The archive in a saved file's contents. It goes on exactly as the original would.
    ///
    /// # Errors
    ///
    /// [`Error::BadFile`], if the bytes are not a whole saved archive with payloads of this type.
    /// [`Error::NewerFormat`], if only a later release can read them.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        decode(bytes)?.restore(None)
    }

    /// Like [`from_bytes`](Archive::from_bytes), for a rule from another crate.
    ///
    /// `rule` must have the [`settings`](Reduce::settings) that were saved.
    ///
    /// # Errors
    ///
    /// Those of `from_bytes`, and if the rule's settings differ from those saved.
    pub fn from_bytes_with(bytes: &[u8], rule: impl Into<Box<dyn Reduce>>) -> Result<Self, Error> {
        decode(bytes)?.restore(Some(rule.into()))
    }

    /// Loads a saved file. With `serde_json::Value` as the payload, any file can be read.
    ///
    /// # Errors
    ///
    /// Those of [`from_bytes`](Archive::from_bytes), and [`Error::Io`] if the file cannot be read.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let mut file = File::open(path)?;
        let mut bytes = Vec::new();
        // A foreign file may be huge or endless, so its start decides whether the rest is read.
        (&mut file).take(SIGNATURE.len() as u64).read_to_end(&mut bytes)?;
        if bytes == SIGNATURE.as_bytes() {
            file.read_to_end(&mut bytes)?;
        }
        Self::from_bytes(&bytes)
    }
}

fn checksum_line(checked: &[u8]) -> String {
    format!("crc32 {:08x}\n", crc32fast::hash(checked))
}

fn encode<P: Serialize>(snapshot: &Snapshot<P>) -> Result<Vec<u8>, Error> {
    let mut bytes = format!("{SIGNATURE}{FORMAT_VERSION}\n").into_bytes();
    serde_json::to_writer(&mut bytes, snapshot).map_err(|e| Error::Unsavable(e.to_string()))?;
    bytes.push(b'\n');
    bytes.extend(checksum_line(&bytes).into_bytes());
    Ok(bytes)
}

fn decode<P: DeserializeOwned>(bytes: &[u8]) -> Result<Snapshot<P>, Error> {
    let bad = |cause: &str| Error::BadFile(cause.into());
    let rest = bytes.strip_prefix(SIGNATURE.as_bytes()).ok_or_else(|| bad(bad_start(bytes)))?;
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let version = String::from_utf8_lossy(&rest[..digits]).parse();
    let found = version.ok().filter(|&found: &u64| found > 0);
    let cause =
        if rest.is_empty() { "it was cut short" } else { "its first line has no format version" };
    let found = found.ok_or_else(|| bad(cause))?;
    if found > FORMAT_VERSION {
        return Err(Error::NewerFormat { found, supported: FORMAT_VERSION });
    }
    if rest[digits..].starts_with(b"\r") {
        return Err(bad("its line endings were changed from LF; copy it as a binary file"));
    }
    let (checked, last_line) = bytes.split_at(bytes.len().saturating_sub(checksum_line(b"").len()));
    if last_line != checksum_line(checked).as_bytes() {
        return Err(bad("its checksum does not match, so it was cut short or edited"));
    }
    let body = checked.get(SIGNATURE.len() + digits..).unwrap_or_default();
    serde_json::from_slice(body).map_err(|error| Error::BadFile(error.to_string()))
}

/// Why a file does not begin with the signature.
fn bad_start(bytes: &[u8]) -> &'static str {
    match bytes {
        [] => "the file is empty",
        _ if SIGNATURE.as_bytes().starts_with(bytes) => "it was cut short",
        [0xEF, 0xBB, 0xBF, b'p', ..] | [0xFF, 0xFE, b'p', ..] | [0xFE, 0xFF, 0, b'p', ..] => {
            "it begins with a byte-order mark, so it is not a saved archive, or an editor rewrote it"
        }
        [0x80, 2..=5, ..] => "this is not a saved archive, but looks like a pickle",
        _ => "this is not a saved archive, as it does not begin with \"pareto-archive\"",
    }
}

/// Where a link leads, even if nothing is there yet.
fn target_of(path: &Path) -> PathBuf {
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MAX_LINKS).last().unwrap_or_default()
}

/// Writes beside the target and then renames, so that the target is the old file or the new one.
fn replace_file(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    // A link keeps pointing at the file, and the file keeps its permissions.
    let path = target_of(path);
    let existing = fs::metadata(&path).ok();
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        return Err(Error::Unsavable(format!("{} is not a regular file", path.display())));
    }
    let folder = path.parent().filter(|parent| parent != &Path::new("")).unwrap_or(Path::new("."));
    let mut draft = tempfile::Builder::new()
        .prefix(".pareto-archive-")
        .make_in(folder, |draft| File::create_new(draft))?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    draft.persist(&path).map_err(|failure| failure.error)?;
    // The new name outlasts a power cut once the folder is on disk. Not every system can say so.
    _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}
