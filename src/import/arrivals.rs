//! An arrival profile, from a table as spreadsheets save it.

use std::path::Path;

use super::table::{Row, SEPARATORS, TITLE_ROWS, is_total, number, rows};
use super::{at_line, quoted, text};
use crate::error::{Error, Result};
use crate::limits;

const DAY: f64 = 86_400.0;

struct Columns {
    time: usize,
    /// The seconds that a 1 in that column stands for.
    unit: f64,
    people: usize,
    count: usize,
}

/// Each time in seconds, with how many come from then to the next. Times of day count from the
/// first.
pub fn read(path: &Path) -> Result<Vec<[f64; 2]>> {
    parse(&text::read(path).map_err(|it| super::explain_ending(path, it))?.content)
        .map_err(|error| error.within(path.display()))
}

fn parse(text: &str) -> Result<Vec<[f64; 2]>> {
    let header = SEPARATORS.iter().find_map(|&separator| {
        let mut head = rows(text, separator).take(TITLE_ROWS).enumerate();
        head.find_map(|(index, row)| Some((separator, index + 1, Columns::of_header(&row)?)))
    });
    let (separator, skipped, columns) = header.ok_or_else(|| {
        Error::input("has no columns `time` and `people`")
            .help("name them in a header; a time is in seconds, or a time of day such as 18:30")
    })?;

    let (mut profile, mut first_clock) = (Vec::<[f64; 2]>::new(), None);
    for row in rows(text, separator).skip(skipped) {
        let field = |index: usize| row.fields.get(index).map_or("", String::as_str);
        let refuse = |cause: String| Err(at_line(row.line, cause));
        if is_total(field(0)) {
            return Err(at_line(row.line, "is a total or an average").help("delete that row"));
        }
        if row.fields.len() > columns.count {
            let (values, count) = (row.fields.len(), columns.count);
            return refuse(format!("has {values} values, but the table has {count} columns"));
        }
        let (clock, before) = (time_of_day(field(columns.time)), profile.last().map(|it| it[0]));
        let time = match (clock, *first_clock.get_or_insert(clock)) {
            // It may go on past midnight.
            (Some(clock), Some(first)) => Some((clock - first).rem_euclid(DAY)),
            (None, None) => plain_number(field(columns.time)).map(|it| it * columns.unit),
            _ => None,
        };
        let Some(time) = time.filter(|it| (0.0..=limits::SECONDS).contains(it)) else {
            let found = quoted(field(columns.time));
            return refuse(format!(
                "expected a time within a day, written like the others, but found {found}"
            ));
        };
        // A time of day over 12 hours after the one above is taken for a step back.
        if before.is_some_and(|it| time <= it || (clock.is_some() && time - it > DAY / 2.0)) {
            return refuse("its time must be later than the one above".to_owned());
        }
        let people = plain_number(field(columns.people));
        let Some(people) = people.filter(|it| (0.0..=limits::PEOPLE.into()).contains(it)) else {
            let found = quoted(field(columns.people));
            let error =
                at_line(row.line, format!("expected a number of people, but found {found}"));
            let is_ambiguous = people.is_none() && number(field(columns.people)).is_some();
            let help =
                is_ambiguous.then_some("write it without a point or a comma between the thousands");
            return Err(help.into_iter().fold(error, Error::help));
        };
        profile.push([time, people]);
    }
    Ok(profile)
}

/// A number, unless it is one such as `1,500`, whose mark may be a decimal one or not.
fn plain_number(field: &str) -> Option<f64> {
    let is_ambiguous = field.split_once(['.', ',']).is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len()) && whole != "0" && rest.len() == 3
    });
    number(field.trim_end_matches('%').trim_end()).filter(|_| !is_ambiguous)
}

/// The seconds since midnight of `18:30`, `18:30:15` or `6:30 PM`.
fn time_of_day(field: &str) -> Option<f64> {
    let field = field.to_lowercase();
    let half = ["am", "pm"].iter().position(|it| field.ends_with(it));
    let digits = if half.is_some() { field[..field.len() - 2].trim_end() } else { &field };
    let parts: Vec<u32> = digits.split(':').map(|it| it.parse().ok()).collect::<Option<_>>()?;
    let (hour, minute, second) = match parts[..] {
        [hour @ 0..=24, minute @ 0..60] => (hour, minute, 0),
        [hour @ 0..=24, minute @ 0..60, second @ 0..60] => (hour, minute, second),
        _ => return None,
    };
    let hour = half.map_or(hour, |half| hour % 12 + 12 * half as u32);
    Some(f64::from(3600 * hour + 60 * minute + second))
}

impl Columns {
    /// It takes names such as `Time`, `time_s` and `time (min)`, and `people` or `arrivals`.
    fn of_header(row: &Row) -> Option<Self> {
        let names = Vec::from_iter(row.fields.iter().map(|it| it.to_lowercase()));
        let words = Vec::from_iter(names.iter().map(|name| {
            Vec::from_iter(name.split(|c: char| !c.is_alphanumeric()).filter(|it| !it.is_empty()))
        }));
        let unit_of = |words: &[&str]| match words {
            ["time" | "start" | "from"] | ["time" | "start" | "from", "s" | "seconds"] => Some(1.0),
            ["time" | "start" | "from", "min" | "minutes"] => Some(60.0),
            ["time" | "start" | "from", "h" | "hours"] => Some(3600.0),
            _ => None,
        };
        let (time, unit) =
            words.iter().enumerate().find_map(|(nth, it)| Some((nth, unit_of(it)?)))?;
        let is_people =
            |it: &Vec<&str>| matches!(it[..], ["people" | "persons" | "arrivals" | "count"]);
        Some(Self { time, unit, people: words.iter().position(is_people)?, count: names.len() })
    }
}
