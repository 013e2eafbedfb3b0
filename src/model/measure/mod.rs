//! Counts people over lines and within areas. Measuring never affects how people move.

pub mod cpu;
pub mod gpu;

use std::collections::HashMap;

use bytemuck::Zeroable;

use super::agents::Person;
use super::grid::Cell;
use super::math::Sum;
use super::passages::PassageTally;
use super::time::Time;

crate::gpu::shared_struct! {
    /// One thing that is measured at a cell, and a link to the next.
    #[derive(Eq, Hash)]
    pub struct Mark {
        /// The index of a line or an area.
        pub gauge: u32,
        /// For a line, the directions in which it lies between this cell and the neighbor. For an
        /// area, 0.
        pub across: u32,
        /// The index of the next mark, or 0.
        pub next: u32,
    }
}

impl Mark {
    fn is_area(&self) -> bool {
        self.across == 0
    }
}

/// Where lines and areas lie. Cells with the same marks share one list of them.
#[derive(Clone, Debug)]
pub struct Gauges {
    /// For each cell, the index of its first mark, or 0. Empty where nothing is measured.
    pub first_mark: Vec<u32>,
    pub marks: Vec<Mark>,
    known: HashMap<Mark, u32>,
    cells: usize,
}

impl Gauges {
    pub fn new(cells: usize) -> Self {
        Self { first_mark: Vec::new(), marks: vec![Mark::zeroed()], known: HashMap::new(), cells }
    }

    pub fn is_empty(&self) -> bool {
        self.first_mark.is_empty()
    }

    pub fn mark(&mut self, cell: Cell, gauge: usize, across: u32) {
        self.first_mark.resize(self.cells, 0);
        let first = &mut self.first_mark[cell.index()];
        let mark = Mark { gauge: gauge as u32, across, next: *first };
        *first = *self.known.entry(mark).or_insert_with(|| {
            self.marks.push(mark);
            self.marks.len() as u32 - 1
        });
    }

    fn marks_at(&self, cell: Cell) -> impl Iterator<Item = &Mark> {
        let follow = |index: u32| (index != 0).then(|| &self.marks[index as usize]);
        std::iter::successors(
            self.first_mark.get(cell.index()).copied().and_then(follow),
            move |mark| follow(mark.next),
        )
    }
}

crate::gpu::shared_struct! {
    pub struct LineTally {
        pub count: u32 as atomic,
        pub first: Time as atomic,
        pub last: Time as atomic,
    }
}

impl LineTally {
    pub const EMPTY: Self = Self { count: 0, first: Time::NEVER, last: Time::ZERO };

    pub fn add(&mut self, time: Time) {
        *self =
            Self { count: self.count + 1, first: self.first.min(time), last: self.last.max(time) };
    }
}

crate::gpu::shared_struct! {
    pub struct AreaTally {
        /// The ticks after `start`, up to and including `end`, are measured.
        pub start: Time,
        pub end: Time,
        /// The people who are in it.
        pub present: i32 as atomic,
        /// How far they got along their routes, in this tick.
        pub headway: i32 as atomic,
        pub ticks: u32,
        pub most_present: i32,
        pub total_present: Sum,
        pub total_headway: Sum,
        /// What the maps say where those people stand, in this tick: the sum, and the most.
        pub entropy: i32 as atomic,
        pub surprise: u32 as atomic,
        /// The people who were in it on a whole second, when the maps are read.
        pub polled: Sum,
        pub total_entropy: Sum,
        pub most_surprise: u32,
    }
}

/// Everything that is counted.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Tallies {
    pub lines: Vec<LineTally>,
    pub areas: Vec<AreaTally>,
    /// For each person, a bit per line that they have crossed.
    pub crossed: Vec<u32>,
    pub passages: Vec<PassageTally>,
    /// For each person, the opening that they last passed, and which way.
    pub last_passages: Vec<u32>,
}

impl Tallies {
    /// The tallies at time 0. Each of `periods` is the start and the end for one area.
    pub fn new(
        gauges: &Gauges,
        people: &[Person],
        lines: usize,
        periods: impl Iterator<Item = (Time, Time)>,
    ) -> Self {
        let mut areas: Vec<_> =
            periods.map(|(start, end)| AreaTally { start, end, ..AreaTally::zeroed() }).collect();
        let marks = people
            .iter()
            .filter(|person| person.is_inside())
            .flat_map(|person| gauges.marks_at(person.cell));
        for mark in marks.filter(|mark| mark.is_area()) {
            areas[mark.gauge as usize].present += 1;
        }
        Self {
            lines: vec![LineTally::EMPTY; lines],
            areas,
            crossed: vec![0; (people.len() * lines).div_ceil(32)],
            passages: Vec::new(),
            last_passages: Vec::new(),
        }
    }

    fn count_once(&mut self, id: u32, line: u32, now: Time) {
        let index = id as usize * self.lines.len() + line as usize;
        let (word, bit) = (&mut self.crossed[index / 32], 1 << (index % 32));
        if *word & bit == 0 {
            *word |= bit;
            self.lines[line as usize].add(now);
        }
    }
}
