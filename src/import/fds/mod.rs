//! The output of the Fire Dynamics Simulator, from version 6.6 on: the `.smv` index of a case, with
//! its meshes, obstructions and slices. The values of a slice are in a file of their own, which
//! [`frames`] reads.

pub mod frames;
pub mod quantities;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::{at_line, quoted, text};
use crate::error::{Error, Result};
use crate::limits;

/// The lowest and the highest index along x, y and z.
pub type Bounds = [[usize; 2]; 3];

#[derive(Debug, Default)]
pub struct Case {
    pub meshes: Vec<Mesh>,
    pub slices: Vec<Slice>,
}

#[derive(Debug, Default)]
pub struct Mesh {
    /// Along each axis, the coordinates of its grid lines. They rise.
    pub nodes: [Vec<f64>; 3],
    /// By the indices of nodes. Those that appear or vanish during the fire are among them.
    pub obstructions: Vec<Bounds>,
}

/// One mesh's part of a slice.
#[derive(Debug)]
pub struct Slice {
    pub mesh: usize,
    pub path: PathBuf,
    pub quantity: String,
    pub unit: String,
    /// Whether its values are those of cells, or else of nodes.
    pub is_centered: bool,
    pub bounds: Bounds,
}

/// Where a slice has values, along one axis.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub points: Vec<f64>,
    /// What they cover.
    pub span: [f64; 2],
    /// How many values of the file come before the first, and how many it has in all.
    skipped: usize,
    stored: usize,
}

impl Axis {
    /// The index of the point that is nearest to a coordinate. Of two, it is the higher.
    pub fn nearest(&self, coordinate: f64) -> usize {
        let above = self.points.partition_point(|&it| it < coordinate).min(self.points.len() - 1);
        let below = above.saturating_sub(1);
        if coordinate - self.points[below] < self.points[above] - coordinate - 1e-9 {
            below
        } else {
            above
        }
    }
}

/// Where in a frame the value at a point of these axes is.
pub fn offset_of(axes: &[Axis; 3], indices: [usize; 3]) -> usize {
    axes.iter()
        .zip(indices)
        .rev()
        .fold(0, |offset, (axis, index)| offset * axis.stored + axis.skipped + index)
}

impl Case {
    pub fn read(path: &Path) -> Result<Self> {
        if !path.extension().is_some_and(|it| it.eq_ignore_ascii_case("smv")) {
            return Err(Error::input(format!(
                "{}: is not the index of an FDS case",
                path.display()
            ))
            .help("name the file that ends in .smv, and keep its .sf files beside it"));
        }
        let folder = path.parent().unwrap_or(Path::new(""));
        Self::parse(&text::read(path)?.content, folder).map_err(|it| it.within(path.display()))
    }

    fn parse(text: &str, folder: &Path) -> Result<Self> {
        let (mut case, mut lines, mut cells) = (Self::default(), Lines(text.lines(), 0), [0; 3]);
        while let Ok(line) = lines.next() {
            // A keyword starts its line, and data are indented.
            let keyword = line.split(' ').next().unwrap_or_default();
            match (keyword, case.meshes.last_mut()) {
                ("GRID", _) => {
                    cells = lines.numbers::<usize, 3>()?;
                    case.meshes.push(Mesh::default());
                }
                ("TRNX" | "TRNY" | "TRNZ", Some(mesh)) => {
                    let axis = usize::from(keyword.as_bytes()[3] - b'X');
                    mesh.nodes[axis] = lines.nodes(cells[axis])?;
                }
                ("OBST", Some(mesh)) => {
                    let [count] = lines.numbers::<usize, 1>()?;
                    (0..count).try_for_each(|_| lines.next().map(drop))?;
                    let boxes = (0..count).map(|_| lines.numbers().map(in_pairs));
                    mesh.obstructions = boxes.collect::<Result<_>>()?;
                }
                ("SLCF" | "SLCC", _) => {
                    case.slices.push(lines.slice(line, &case.meshes, folder)?)
                }
                _ => {}
            }
            if case.meshes.len().max(case.slices.len()) > limits::SLICES {
                return Err(lines.mistake(format!(
                    "has more than the limit of {} meshes or slices",
                    limits::SLICES
                )));
            }
        }
        match case.meshes.iter().position(|it| it.nodes.iter().any(Vec::is_empty)) {
            Some(index) => Err(Error::input(format!(
                "mesh {} lacks its grid lines, so the file is cut short",
                index + 1
            ))),
            None if case.meshes.is_empty() => {
                Err(Error::input("has no mesh, so it is not the index of an FDS case"))
            }
            None => Ok(case),
        }
    }

    pub fn axes(&self, slice: &Slice) -> [Axis; 3] {
        [0, 1, 2].map(|axis| {
            let (nodes, [low, high]) = (&self.meshes[slice.mesh].nodes[axis], slice.bounds[axis]);
            let stored = high - low + 1;
            if !slice.is_centered {
                return Axis {
                    points: nodes[low..=high].to_vec(),
                    span: [nodes[low], nodes[high]],
                    skipped: 0,
                    stored,
                };
            }
            // Cell i lies between nodes i − 1 and i, so the first value along an axis is from
            // outside.
            let cells = if low < high { low + 1..=high } else { low.max(1)..=low.max(1) };
            let span = [nodes[cells.start() - 1], nodes[*cells.end()]];
            let points = cells.map(|it| nodes[it - 1].midpoint(nodes[it])).collect();
            Axis { points, span, skipped: usize::from(low < high), stored }
        })
    }
}

fn in_pairs([a, b, c, d, e, f]: [usize; 6]) -> Bounds {
    [[a, b], [c, d], [e, f]]
}

/// The lines of an index, and the number of the last that was read.
struct Lines<'a>(std::str::Lines<'a>, usize);

impl<'a> Lines<'a> {
    fn mistake(&self, cause: impl Into<String>) -> Error {
        at_line(self.1, cause.into())
    }

    fn next(&mut self) -> Result<&'a str> {
        let line = self
            .0
            .next()
            .ok_or_else(|| self.mistake("the file ends within an entry, so it is cut short"))?;
        self.1 += 1;
        Ok(line)
    }

    /// The first numbers of the next line.
    fn numbers<T: FromStr, const N: usize>(&mut self) -> Result<[T; N]> {
        let line = self.next()?;
        self.numbers_in(line)
    }

    fn numbers_in<T: FromStr, const N: usize>(&self, text: &str) -> Result<[T; N]> {
        let numbers =
            Vec::from_iter(text.split_whitespace().take(N).map_while(|it| it.parse().ok()));
        numbers.try_into().map_err(|_| {
            self.mistake(format!("expected {N} numbers, but found {}", quoted(text.trim())))
        })
    }

    fn nodes(&mut self, cells: usize) -> Result<Vec<f64>> {
        let [transforms] = self.numbers::<usize, 1>()?;
        (0..transforms).try_for_each(|_| self.next().map(drop))?;
        let nodes: Vec<f64> =
            (0..=cells).map(|_| self.numbers().map(|[_, it]| it)).collect::<Result<_>>()?;
        if cells == 0 || !nodes.is_sorted_by(|a, b| a < b) || nodes.iter().any(|it| it.abs() > 1e9)
        {
            return Err(self.mistake("the grid lines of this mesh do not rise"));
        }
        Ok(nodes)
    }

    /// `head` is a line such as `SLCF 1 # STRUCTURED & 0 30 0 20 9 9`.
    fn slice(&mut self, head: &str, meshes: &[Mesh], folder: &Path) -> Result<Slice> {
        let [number] = self.numbers_in::<usize, 1>(&head[4..])?;
        let (_, indices) = head.rsplit_once('&').ok_or_else(|| {
            self.mistake("this slice does not say where it lies")
                .help("the output has to be from FDS 6.6 or later")
        })?;
        let (mesh, bounds) = (number.wrapping_sub(1), in_pairs(self.numbers_in(indices)?));
        let fits = |it: &Mesh| {
            bounds
                .iter()
                .zip(&it.nodes)
                .all(|([low, high], nodes)| low <= high && *high < nodes.len())
        };
        if !meshes.get(mesh).is_some_and(fits) {
            return Err(
                self.mistake(format!("this slice lies outside its mesh, which is number {number}"))
            );
        }
        let [file, quantity, _, unit] =
            [self.next()?, self.next()?, self.next()?, self.next()?].map(str::trim);
        let (quantity, unit, is_centered) =
            (quantity.to_owned(), unit.to_owned(), head.starts_with("SLCC"));
        Ok(Slice { mesh, path: folder.join(file), quantity, unit, is_centered, bounds })
    }
}
