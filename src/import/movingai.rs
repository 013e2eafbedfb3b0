//! The grid maps of the Moving AI benchmarks (Sturtevant 2012).

use glam::IVec2;

use super::mask::Mask;
use super::notes::Kind;
use super::{CUT_SHORT, Options, Plan, at_line, quoted};
use crate::error::{Error, Result};
use crate::limits;

pub fn read(text: &str, options: &Options) -> Result<Plan> {
    let mut lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
    let size = header(&mut lines)?;
    let (mut bits, mut rows) = (Vec::new(), 0);
    for (number, line) in lines {
        for letter in line.chars() {
            bits.push(match letter.to_ascii_uppercase() {
                '.' | 'G' | 'S' => true,
                '@' | 'O' | 'T' | 'W' => false,
                _ => {
                    return Err(at_line(number, format!("unknown terrain {letter:?}"))
                        .help("choose from . G S @ O T W"));
                }
            });
        }
        if line.len() != size.x as usize {
            return Err(at_line(
                number,
                format!("has {} cells, but the width is {}", line.len(), size.x),
            ));
        }
        rows += 1;
    }
    if rows != size.y {
        let error = Error::input(format!("has {rows} rows, but the height is {}", size.y));
        return Err(if rows < size.y { error.help(CUT_SHORT) } else { error });
    }
    let mut plan = Plan::new(options.scale.unwrap_or(options.cell_size));
    plan.notes.add(Kind::Took, format!("{} × {} cells of {} m", size.x, size.y, plan.scale));
    plan.walkable = Mask { size, bits }.squares(plan.scale)?;
    Ok(plan)
}

/// The columns and rows.
fn header<'a>(lines: impl Iterator<Item = (usize, &'a str)>) -> Result<IVec2> {
    let mut size = [None; 2];
    for (number, line) in lines {
        let words = Vec::from_iter(line.split_whitespace().take(3).map(str::to_lowercase));
        let length = |word: &str| {
            let limit = limits::CELLS_PER_SIDE as i32;
            (word.parse().ok().filter(|length| (1..=limit).contains(length))).ok_or_else(|| {
                at_line(number, format!("{} is not a whole number from 1 to {limit}", quoted(word)))
            })
        };
        match (&Vec::from_iter(words.iter().map(String::as_str))[..], size) {
            (["type", _], _) => {}
            (["width", word], _) => size[0] = Some(length(word)?),
            (["height", word], _) => size[1] = Some(length(word)?),
            (["map"], [Some(width), Some(height)])
                if width as u64 * height as u64 > limits::CELLS =>
            {
                return Err(Error::input(format!(
                    "has {width} × {height} cells, and the limit is {}",
                    limits::CELLS
                )));
            }
            (["map"], [Some(width), Some(height)]) => return Ok(IVec2::new(width, height)),
            _ => {
                return Err(at_line(
                    number,
                    format!(
                        "expected `type`, `height`, `width` and then `map`, but found {}",
                        quoted(line)
                    ),
                ));
            }
        }
    }
    Err(Error::input("ends before its `map` line").help(CUT_SHORT))
}
