//! Makes the people of each crowd: their goals, speeds and delays.

use std::collections::BTreeSet;

use super::layout::Layout;
use super::reach::Reach;
use super::walls::Walls;
use super::{Crowd, positions};
use crate::model::grid::{Cell, Grid};
use crate::model::layered::Person;
use crate::model::planning::ANY_EXIT;
use crate::model::time::Time;
use crate::random::Dice;
use crate::scenario::mistake::{Checked, Mistake};
use crate::scenario::spec::{self, Spec};

/// The building that people are put into.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub spec: &'a Spec,
    pub layout: &'a Layout,
    pub walls: &'a [Walls<'a>],
    pub grid: &'a Grid,
    pub goals: &'a [u32],
}

fn goal_of(exit: Option<usize>) -> u32 {
    exit.map_or(ANY_EXIT, |index| index as u32 + 1)
}

/// The goals that need a path layer, in ascending order.
pub fn goals(crowds: &[spec::Crowd]) -> Vec<u32> {
    let shares = crowds.iter().flat_map(|crowd| &crowd.exits).filter(|(_, share)| *share > 0.0);
    shares.map(|(exit, _)| goal_of(*exit)).collect::<BTreeSet<u32>>().into_iter().collect()
}

#[derive(Default)]
pub struct Population {
    pub people: Vec<Person>,
    pub crowds: Vec<Crowd>,
    pub trapped: Vec<u32>,
}

pub fn populate(site: Site, seed: u64, warnings: &mut Vec<Mistake>) -> Checked<Population> {
    let reach = Reach::new(site.grid);
    let is_trapped = |person: &Person| {
        person.is_inside() && !reach.connects(person.cell, site.goals[person.layer as usize])
    };
    let mut all = Population::default();
    for (crowd, cells) in
        site.spec.crowds.iter().zip(positions::find(site, &reach, seed, warnings)?)
    {
        let ids = all.people.len()..all.people.len() + cells.len();
        all.people.extend(members(site, crowd, &cells, seed));
        let trapped: Vec<usize> = ids.clone().filter(|&id| is_trapped(&all.people[id])).collect();
        if let Some(&example) = trapped.first() {
            warnings.push(no_way_out(site, crowd, trapped.len(), &all.people[example]));
        }
        all.trapped.extend(trapped.into_iter().map(|id| id as u32));
        all.crowds.push(Crowd { name: crowd.name.as_str().into(), ids });
    }
    Ok(all)
}

fn members(site: Site, crowd: &spec::Crowd, cells: &[Cell], seed: u64) -> Vec<Person> {
    let dice = |what: &str| Dice::new(seed, &format!("{what} of {}", crowd.name));
    let (mut speeds, mut delays) = (dice("speeds"), dice("delays"));
    let mut goals = apportion(&crowd.exits, cells.len());
    dice("exits").draw_to_front(&mut goals, cells.len());

    let member = |(&cell, goal): (&Cell, u32)| {
        let layer = site.goals.partition_point(|&other| other < goal) as u32;
        let pace = Time::at_least(site.layout.cell_size / crowd.speed.draw(&mut speeds));
        let person =
            Person::new(cell, layer, pace, Time::from_seconds(crowd.delay.draw(&mut delays)));
        Person { exit: site.grid.at(cell).exit(), ..person }
    };
    cells.iter().zip(goals).map(member).collect()
}

/// A goal for each of `count` people. Every exit gets its share to within one person.
fn apportion(shares: &[(Option<usize>, f64)], count: usize) -> Vec<u32> {
    let (mut goals, mut so_far) = (Vec::new(), 0.0);
    for &(exit, share) in shares {
        so_far += share;
        goals.resize((so_far * count as f64).round() as usize, goal_of(exit));
    }
    goals
}

fn no_way_out(site: Site, crowd: &spec::Crowd, count: usize, example: &Person) -> Mistake {
    let at = site.layout.floors[crowd.floor].position(example.cell);
    let exit = match site.goals[example.layer as usize] {
        ANY_EXIT => "any exit".to_owned(),
        number => format!("the exit `{}`", site.spec.exits[number as usize - 1].name),
    };
    let who = if count == 1 { "1 person has".to_owned() } else { format!("{count} people have") };
    (crowd.key)
        .mistake(format!(
            "{who} no way out: from ({:.1}, {:.1}) no route leads to {exit}",
            at.x, at.y
        ))
        .help(format!(
            "look for a sealed room, or a door too narrow for cells of {} m",
            site.layout.cell_size
        ))
}
