//! Checks the `[[criteria]]`. Whether the results have the value that one names is found out with them.

use super::format;
use super::mistake::Checked;
use super::spec::{Criterion, Label};

pub fn criterion(
    written: &format::Criterion,
    Label { key, name, .. }: Label,
) -> Checked<Criterion> {
    let (field, limit) = match (written.max, written.min) {
        (Some(max), None) => ("max", max),
        (None, Some(min)) => ("min", min),
        _ => {
            return Err(key
                .mistake("needs either a `max` or a `min`")
                .help("for a range, write two criteria"));
        }
    };
    Ok(Criterion {
        limit: key.field(field).within(limit, -1e12..=1e12, "")?,
        is_max: written.max.is_some(),
        path: written.value.trim().to_owned(),
        name,
        key,
    })
}
