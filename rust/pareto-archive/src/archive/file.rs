//! The saved file: a line that names the format, a line of JSON, and a line with a checksum.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Archive;
use super::snapshot::{FORMAT_VERSION, Snapshot};
use crate::{Error, Reduce};

const SIGNATURE: &str = "pareto-archive ";

impl<P: Serialize> Archive<P> {
    /// The contents of a saved file.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        self.check_savable()?;
        encode(&self.snapshot(Some))
    }

    /// Saves the archive. If this fails or the process dies, any file already there stays whole.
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
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        decode(bytes)?.restore(None)
    }

    /// Like [`from_bytes`](Archive::from_bytes), for a rule from another crate.
    ///
    /// `rule` must have the [`settings`](Reduce::settings) that were saved.
    pub fn from_bytes_with(bytes: &[u8], rule: impl Into<Box<dyn Reduce>>) -> Result<Self, Error> {
        decode(bytes)?.restore(Some(rule.into()))
    }

    /// Loads a saved file. With `serde_json::Value` as the payload, any file can be read.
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
    let foreign =
        || bad("this is not a saved archive, as it does not begin with \"pareto-archive\"");
    let rest = bytes.strip_prefix(SIGNATURE.as_bytes()).ok_or_else(foreign)?;
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let version = String::from_utf8_lossy(&rest[..digits]).parse();
    let found: u64 = version.map_err(|_| bad("its first line has no format version"))?;
    if found > FORMAT_VERSION {
        return Err(Error::NewerFormat { found, supported: FORMAT_VERSION });
    }
    let (checked, last_line) = bytes.split_at(bytes.len().saturating_sub(checksum_line(b"").len()));
    if last_line != checksum_line(checked).as_bytes() {
        return Err(bad("its checksum does not match, so it was cut short or edited"));
    }
    let body = checked.get(SIGNATURE.len() + digits..).unwrap_or_default();
    serde_json::from_slice(body).map_err(|error| Error::BadFile(error.to_string()))
}

/// Writes beside the target and then renames, so that the target is the old file or the new one.
fn replace_file(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    // A link keeps pointing at the file, and the file keeps its permissions.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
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
    Ok(())
}
