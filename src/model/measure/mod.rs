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
use super::trips::Trip;
use crate::limits;

crate::gpu::shared_constants! {
    pub const LINES_PER_WORD: u32 = 22;
    const LINE_WORDS: u32 = size_of::<LineTally>() as u32 / 4;
}

const _: () =
    assert!(limits::LINES + limits::DOORS <= (LINES_PER_WORD as usize) << (32 - LINES_PER_WORD));

/// Enough for every line, if that takes at most 64 MB, and else for at least 16 of them.
pub fn words_per_person(people: usize, lines: usize) -> usize {
    lines.div_ceil(LINES_PER_WORD as usize).min(((1 << 24) / people.max(1)).max(16))
}

crate::gpu::shared_struct! {
    /// One thing that is measured at a cell, and a link to the next.
    #[derive(Eq, Hash)]
    pub struct Mark {
        /// The index of a line or an area.
        pub gauge: u32,
        /// For a line, the directions in which it lies between this cell and the neighbor. For an
        /// area, 0.
        pub across: u32,
        /// For a line, 1 if those directions cross it forward.
        pub is_forward: u32,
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

    pub fn mark(&mut self, cell: Cell, gauge: usize, across: u32, is_forward: bool) {
        self.first_mark.resize(self.cells, 0);
        let first = &mut self.first_mark[cell.index()];
        let mark =
            Mark { gauge: gauge as u32, across, is_forward: is_forward.into(), next: *first };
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
        /// Every crossing, by its direction.
        pub backward: u32 as atomic,
        pub forward: u32 as atomic,
    }
}

impl LineTally {
    pub const EMPTY: Self =
        Self { count: 0, first: Time::NEVER, last: Time::ZERO, backward: 0, forward: 0 };

    pub fn add(&mut self, time: Time) {
        (self.count, self.first, self.last) =
            (self.count + 1, self.first.min(time), self.last.max(time));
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
        /// The end of the tick after the last one in which anyone was in it, whatever its period.
        pub cleared_at: Time,
    }
}

/// Everything that is counted.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Tallies {
    pub lines: Vec<LineTally>,
    pub areas: Vec<AreaTally>,
    /// For each person, a small hash table of the lines that they have crossed. A word has the number
    /// of a group of lines, and a bit for each line of that group.
    pub crossed: Vec<u32>,
    pub words_per_person: u32,
    pub passages: Vec<PassageTally>,
    /// For each person, the opening that they last passed, and which way.
    pub last_passages: Vec<u32>,
    /// One for each person, if the run keeps them.
    pub trips: Vec<Trip>,
    /// One for each person, if the run has smoke.
    pub exposures: Vec<super::smoke::Exposure>,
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
            crossed: vec![0; people.len() * words_per_person(people.len(), lines)],
            words_per_person: words_per_person(people.len(), lines) as u32,
            passages: Vec::new(),
            last_passages: Vec::new(),
            trips: Vec::new(),
            exposures: Vec::new(),
        }
    }

    /// Whether someone has crossed so many lines that they may have been counted twice at one.
    pub fn may_count_twice(&self) -> bool {
        let words = self.words_per_person as usize;
        words * (LINES_PER_WORD as usize) < self.lines.len()
            && self.crossed.chunks(words).any(|table| !table.contains(&0))
    }

    fn count_once(&mut self, id: u32, line: u32, now: Time) {
        let (words, group, bit) =
            (self.words_per_person, line / LINES_PER_WORD, 1 << (line % LINES_PER_WORD));
        for probe in 0..words {
            let word = &mut self.crossed[(id * words + (group + probe) % words) as usize];
            if *word == 0 || *word >> LINES_PER_WORD == group {
                if *word & bit != 0 {
                    return;
                }
                *word |= group << LINES_PER_WORD | bit;
                break;
            }
        }
        self.lines[line as usize].add(now);
    }
}
