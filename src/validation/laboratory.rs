//! Reads the laboratory's measurements, which are other people's and do not ship with Throng.

use std::path::{Path, PathBuf};

use super::{Trial, Verdict};
use crate::error::{Error, Result};
use crate::import::text;

impl Trial<'_> {
    /// The pairs of numbers in a file, or in all files of a folder. `None` without any data.
    pub(super) fn table(&self, name: &str) -> Result<Option<Vec<[f64; 2]>>> {
        let Some(path) = self.data.map(|data| data.join("experiments").join(name)) else {
            return Ok(None);
        };
        let mut files: Vec<PathBuf> = match path.read_dir() {
            Ok(entries) => {
                entries.flatten().map(|entry| entry.path()).filter(|it| !is_hidden(it)).collect()
            }
            Err(_) => vec![path.clone()],
        };
        files.sort();
        let rows = files.iter().map(|file| pairs(file)).collect::<Result<Vec<_>>>()?.concat();
        if rows.is_empty() {
            return Err(Error::input(format!("{}: holds no measurements", path.display())));
        }
        Ok(Some(rows))
    }

    pub(super) fn lacks_data(&mut self, what: &str) {
        self.note(what, "", "needs --data".to_owned(), Verdict::NotRun);
    }

    /// A comparison with the data that has no tolerance.
    pub(super) fn report(&mut self, what: &str, measured: Option<String>) {
        match measured {
            Some(measured) => self.note(what, "", measured, Verdict::Reported),
            None => self.lacks_data(what),
        }
    }
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.to_string_lossy().starts_with('.'))
}

fn pairs(file: &Path) -> Result<Vec<[f64; 2]>> {
    let content = text::read(file)?.content;
    let lines = (1..)
        .zip(content.lines().map(str::trim))
        .filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
    let pair = |(number, line): (u32, &str)| {
        let values =
            line.split_whitespace().map(|word| word.parse().ok().filter(|it: &f64| it.is_finite()));
        (values.collect::<Option<Vec<f64>>>().and_then(|values| values.try_into().ok())).ok_or_else(
            || {
                Error::input(format!(
                    "{}:{number}: expected two numbers, with decimal points",
                    file.display()
                ))
            },
        )
    };
    lines.map(pair).collect()
}

/// How far the points are above or below a curve, on average. It goes on level beyond its ends.
pub fn mean_distance(curve: &[[f64; 2]], points: &[[f64; 2]]) -> f64 {
    let distance = |&[x, y]: &[f64; 2]| {
        let after = curve.partition_point(|point| point[0] < x).clamp(1, curve.len() - 1);
        let ([x0, y0], [x1, y1]) = (curve[after - 1], curve[after]);
        (y0 + (y1 - y0) * ((x - x0) / (x1 - x0)).clamp(0.0, 1.0) - y).abs()
    };
    points.iter().map(distance).sum::<f64>() / points.len() as f64
}
