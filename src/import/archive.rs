//! Takes one file out of a ZIP archive, up to a stated size.

use std::io::{Cursor, Read};

use super::{CUT_SHORT, quoted};
use crate::error::{Error, Result};

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK")
}

/// The one file whose name has an `ending`, which is in lower case.
pub fn file(bytes: &[u8], ending: &str, limit: u64) -> Result<Vec<u8>> {
    let damaged = |error: &dyn std::fmt::Display| {
        Error::input(format!("is not a sound ZIP archive: {error}")).help(CUT_SHORT)
    };
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|it| damaged(&it))?;
    // macOS adds a twin of each file, for its attributes.
    let is_wanted =
        |name: &String| name.to_lowercase().ends_with(ending) && !name.starts_with("__MACOSX");
    let names = (0..archive.len())
        .filter_map(|index| Some((index, archive.name_for_index(index)?.ok()?.into_owned())));
    let index = match &Vec::from_iter(names.filter(|it| is_wanted(&it.1)))[..] {
        [(only, _)] => *only,
        [] => return Err(Error::input(format!("holds no file whose name ends in {ending}"))),
        [(_, first), (_, second), ..] => {
            let cause = format!("holds both {} and {}", quoted(first), quoted(second));
            return Err(Error::input(cause).help("unpack it, and name one of them"));
        }
    };
    let (file, mut content) = (archive.by_index(index).map_err(|it| damaged(&it))?, Vec::new());
    // The size that it declares may be false, so what comes out is counted too.
    let is_too_large = file.size() > limit
        || file.take(limit + 1).read_to_end(&mut content).map_err(|it| damaged(&it))? as u64
            > limit;
    if is_too_large {
        return Err(Error::input(format!("unpacks to more than the limit of {} MiB", limit >> 20)));
    }
    Ok(content)
}
