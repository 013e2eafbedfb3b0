//! People's start positions, from a table as spreadsheets save it.

use std::path::Path;

use glam::DVec2;

use super::notes::{Kind, Notes};
use super::plan::check_point;
use super::table::{Row, SEPARATORS, TITLE_ROWS, is_total, number, rows};
use super::{at_line, quoted, text, units};
use crate::error::{Error, Result};
use crate::limits;

#[derive(Debug)]
pub struct Positions {
    /// In meters, each with its line of the file.
    pub points: Vec<(DVec2, usize)>,
    pub notes: Notes,
}

struct Columns {
    /// The index of each of x and y, and its meters per unit.
    axes: [(usize, f64); 2],
    /// The columns that choose among the rows.
    floor: Option<usize>,
    frame: Option<usize>,
    names: Vec<String>,
}

/// Where the table has a column `floor`, only the rows of `floor` count.
pub fn read(path: &Path, floor: &str) -> Result<Positions> {
    parse(&text::read(path).map_err(|it| super::explain_ending(path, it))?.content, floor)
        .map_err(|error| error.within(path.display()))
}

fn parse(text: &str, floor: &str) -> Result<Positions> {
    let by_header = SEPARATORS.iter().find_map(|&separator| {
        let header = |(index, row): (usize, Row)| {
            let columns = Columns::of_header(row.fields)?
                .map_err(|it| it.within(format!("line {}", row.line)));
            Some(columns.map(|columns| (separator, index + 1, columns)))
        };
        rows(text, separator).take(TITLE_ROWS).enumerate().find_map(header)
    });
    let by_numbers = || {
        SEPARATORS.iter().find_map(|&separator| {
            let head = Vec::from_iter(rows(text, separator).take(TITLE_ROWS));
            let whole =
                head.iter().position(|row| row.fields.iter().all(|it| number(it).is_some()))?;
            // A row with a typing mistake is no title.
            let has_typo = |row: &Row| {
                row.fields.len() == 2
                    && row.fields.iter().all(|it| it.contains(|c: char| c.is_ascii_digit()))
                    && row.fields.iter().any(|it| number(it).is_some())
            };
            let first =
                head[..whole].iter().rposition(|row| !has_typo(row)).map_or(0, |title| title + 1);
            let is_pair = head[whole].fields.len() == 2;
            let columns = Columns {
                axes: [(0, 1.0), (1, 1.0)],
                floor: None,
                frame: None,
                names: vec!["x".into(), "y".into()],
            };
            is_pair.then_some(Ok((separator, first, columns)))
        })
    };
    let (separator, skipped, columns) = by_header.or_else(by_numbers).ok_or_else(|| {
        Error::input("has no columns `x` and `y`")
            .help("name them in a header, or list just those two")
    })??;

    let (mut found, mut marks, mut others, mut first_frame) =
        (Positions { points: Vec::new(), notes: Notes::default() }, [None; 2], 0, None);
    if columns.names == ["x", "y"]
        && let Some(header) = skipped
            .checked_sub(1)
            .and_then(|it| rows(text, separator).nth(it))
            .filter(|it| it.fields != columns.names && it.fields.len() == 2)
    {
        found.notes.add(
            Kind::Lost,
            format!("line {}, and took the two columns for x and y in meters", header.line),
        );
    }
    for row in rows(text, separator).skip(skipped) {
        if columns.axes.iter().all(|axis| axis.0 > 0)
            && columns.floor != Some(0)
            && is_total(&row.fields[0])
        {
            return Err(
                at_line(row.line, "is a total or an average, not a person").help("delete that row")
            );
        }
        if row.fields.len() > columns.names.len() {
            let cause = format!(
                "has {} values, but the table has {} columns",
                row.fields.len(),
                columns.names.len()
            );
            return Err(at_line(row.line, cause)
                .help("with decimal commas, separate the columns by semicolons"));
        }
        let field = |index: usize| row.fields.get(index).map_or("", String::as_str);
        let frame = columns.frame.map(field);
        let is_elsewhere = columns
            .floor
            .map(field)
            .is_some_and(|it| it.trim_start_matches('\'').to_lowercase() != floor.to_lowercase());
        if *first_frame.get_or_insert_with(|| frame.map(str::to_owned)) != frame.map(str::to_owned)
            || is_elsewhere
        {
            others += 1;
            continue;
        }
        let [x, y] = columns
            .axes
            .map(|(index, scale)| Ok(coordinate(field(index), row.line, &mut marks)? * scale));
        let point = DVec2::new(x?, y?);
        check_point(point).map_err(|error| at_line(row.line, error))?;
        found.points.push((point, row.line));
        if found.points.len() > limits::PEOPLE as usize {
            return Err(Error::input(format!("lists more than {} people", limits::PEOPLE)));
        }
    }
    if found.points.is_empty() {
        let cause = if others > 0 {
            format!("has no row whose floor is {}", quoted(floor))
        } else {
            "has no rows".to_owned()
        };
        return Err(Error::input(cause));
    }
    found.notes.count(Kind::Lost, others, "row", " of other floors or later frames");
    columns.note_unused(&mut found.notes);
    Ok(found)
}

/// `marks` has the first line with a decimal point, and the first with a decimal comma.
fn coordinate(field: &str, line: usize, marks: &mut [Option<usize>; 2]) -> Result<f64> {
    for (first, mark) in marks.iter_mut().zip(['.', ',']) {
        *first = first.or(field.contains(mark).then_some(line));
    }
    if let [Some(point), Some(comma)] = *marks {
        let cause = format!(
            "{} is ambiguous: line {point} has a point in a number, and line {comma} a comma",
            quoted(field)
        );
        return Err(
            at_line(line, cause).help("use one decimal mark, and no separators of thousands")
        );
    }
    number(field).ok_or_else(|| {
        at_line(
            line,
            format!(
                "expected a coordinate, but found {}",
                if field.is_empty() { "nothing".to_owned() } else { quoted(field) }
            ),
        )
    })
}

impl Columns {
    /// It takes names such as `X`, `pos_x`, `x (m)` and `x/cm`.
    fn of_header(names: Vec<String>) -> Option<Result<Self>> {
        let words = Vec::from_iter(names.iter().map(|name| {
            Vec::from_iter(
                name.to_lowercase()
                    .split(|c: char| !c.is_alphanumeric())
                    .filter(|it| !it.is_empty())
                    .map(str::to_owned),
            )
        }));
        let is_filler =
            |word: &str| ["pos", "position", "start", "coord", "coordinate", "in"].contains(&word);
        let axis = |letter: &str| {
            let named = words.iter().enumerate().filter_map(|(index, words)| {
                // As the last word, `in` means inches. Elsewhere it is a filler, as in `x in cm`.
                let kept = words
                    .iter()
                    .enumerate()
                    .filter(|(nth, it)| !is_filler(it) || (*it == "in" && nth + 1 == words.len()));
                match &Vec::from_iter(kept.map(|(_, word)| word))[..] {
                    [name] if *name == letter => Some(Ok((index, 1.0))),
                    [name, unit] if *name == letter => {
                        Some(units::meters(unit).map(|it| (index, it)))
                    }
                    _ => None,
                }
            });
            named.min_by_key(Result::is_err)
        };
        let column = |name: &str| {
            words.iter().position(|it| it.iter().filter(|it| !is_filler(it)).eq([name]))
        };
        let (x, y, floor, frame) = (axis("x")?, axis("y")?, column("floor"), column("frame"));
        Some(x.and_then(|x| Ok(Self { axes: [x, y?], floor, frame, names })))
    }

    fn note_unused(&self, notes: &mut Notes) {
        let used = [Some(self.axes[0].0), Some(self.axes[1].0), self.floor, self.frame];
        let is_unused = |(index, name): &(usize, &String)| {
            !used.contains(&Some(*index)) && !name.is_empty() && !name.eq_ignore_ascii_case("id")
        };
        let unused = Vec::from_iter(
            self.names.iter().enumerate().filter(is_unused).map(|(_, name)| quoted(name)).take(12),
        );
        if !unused.is_empty() {
            notes.add(Kind::Lost, format!("the columns other than x and y: {}", unused.join(", ")));
        }
    }
}
