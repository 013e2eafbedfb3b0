//! Reads a text file the way editors really save them.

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

pub fn read(path: &Path) -> Result<Text> {
    let name = path.display();
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| Error::input(format!("{name}: cannot be read: {error}")))?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        let limit = limits::FILE_BYTES >> 20;
        return Err(Error::input(format!("{name}: is larger than the limit of {limit} MiB")));
    }

    let encoding = encoding_of(&bytes);
    let (text, _, damaged) = encoding.decode(&bytes);
    // Ctrl-Z is the end-of-file mark of DOS tools.
    let content = text.trim_end_matches(['\x1a', '\0']).replace("\r\n", "\n").replace('\r', "\n");
    if damaged || content.contains('\0') {
        return Err(Error::input(format!("{name}: is not a text file, or is damaged"))
            .help("a scenario is a TOML file, saved as UTF-8"));
    }
    let warning = (encoding == WINDOWS_1252).then(|| {
        let line = content.lines().position(|line| !line.is_ascii()).unwrap_or(0) + 1;
        format!(
            "{name}:{line}: not UTF-8, so read as Windows-1252; if that is wrong, save it as UTF-8"
        )
    });
    Ok(Text { content, warning })
}

fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (None, [1..=127, 0, ..]) => UTF_16LE,
        (None, [0, 1..=127, ..]) => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}
