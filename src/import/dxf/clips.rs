//! The outlines that inserts are clipped to. They lie among a file's objects, two dictionaries
//! away from their insert.

use std::collections::HashMap;

use glam::{DAffine3, DVec2, DVec3};

use super::curves::Path;
use super::records::{Fields, Pair, Record};

/// The dictionaries and filters, by their handles in capitals.
pub struct Clips<'a>(HashMap<String, Fields<'a>>);

impl<'a> Clips<'a> {
    pub fn new(objects: &'a [Record<'a>]) -> Self {
        Self(objects.iter().map(|it| (it.fields().text(5).to_uppercase(), it.fields())).collect())
    }

    /// The outline that an insert is clipped to, if any, in the coordinates of its block.
    pub fn of(&self, insert: &Record) -> Option<Path> {
        let object = |handle: &Pair| self.0.get(&handle.text.to_uppercase()).copied();
        let entry = |dictionary: Fields, name: &str| {
            let entry = dictionary.runs(3).find(|it| it.text(3).eq_ignore_ascii_case(name))?;
            object(entry.all(350).chain(entry.all(360)).next()?)
        };
        let extensions = object(insert.fields().all(360).next()?)?;
        let filter = entry(entry(extensions, "ACAD_FILTER")?, "SPATIAL")?;
        let corners = match filter.points(10)[..] {
            _ if filter.number_or(71, 1.0) == 0.0 => return None,
            [] | [_] => return None,
            [a, b] => vec![a, DVec2::new(b.x, a.y), b, DVec2::new(a.x, b.y)],
            ref corners => corners.to_vec(),
        };
        // Two matrices of three rows come last. The first undoes the insert as it was when clipped.
        let numbers = Vec::from_iter(filter.all(40).map(Pair::number));
        let to_block = numbers.last_chunk::<24>().map_or(DAffine3::IDENTITY, |rows| {
            let column = |nth: usize| DVec3::new(rows[nth], rows[4 + nth], rows[8 + nth]);
            DAffine3::from_cols(column(0), column(1), column(2), column(3))
        });
        Some(corners.iter().map(|it| to_block.transform_point3(it.extend(0.0))).collect())
    }
}
