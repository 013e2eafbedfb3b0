//! Reads a file of bounded size, and decodes text the way editors really save it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};
use crate::limits;

/// A file's text with `\n` line ends, and a warning if its encoding had to be guessed.
pub struct Text {
    pub content: String,
    pub warning: Option<String>,
}

pub fn bytes(path: &Path) -> Result<Vec<u8>> {
    bytes_up_to(path, limits::FILE_BYTES)
}

pub fn bytes_up_to(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let name = path.display();
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|error| Error::input(format!("{name}: cannot be read: {error}")))?;
    if bytes.len() as u64 > limit {
        let limit = limit >> 20;
        return Err(Error::input(format!("{name}: is larger than the limit of {limit} MiB")));
    }
    Ok(bytes)
}

pub fn read(path: &Path) -> Result<Text> {
    decode(&bytes(path)?, path.display(), None)
}

/// `name` is what messages call the file, and `declared` the code page that it names.
pub fn decode(
    bytes: &[u8],
    name: impl std::fmt::Display,
    declared: Option<&'static Encoding>,
) -> Result<Text> {
    let encoding = encoding_of(bytes).or(declared).unwrap_or(WINDOWS_1252);
    let (text, _, damaged) = encoding.decode(bytes);
    // Ctrl-Z is the end-of-file mark of DOS tools.
    let content = text
        .trim_end_matches(['\x1a', '\0'])
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    if damaged || content.contains('\0') {
        return Err(Error::input(format!("{name}: is not a text file, or is damaged"))
            .help("save it as plain text in UTF-8"));
    }
    let warning = (encoding == WINDOWS_1252).then(|| {
        let line = content.lines().position(|line| !line.is_ascii()).unwrap_or(0) + 1;
        format!(
            "{name}:{line}: not UTF-8, so read as Windows-1252; if that is wrong, save it as UTF-8"
        )
    });
    Ok(Text { content, warning })
}

fn encoding_of(bytes: &[u8]) -> Option<&'static Encoding> {
    Some(match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (None, [1..=127, 0, ..]) => UTF_16LE,
        (None, [0, 1..=127, ..]) => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => return None,
    })
}
