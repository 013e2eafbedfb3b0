//! The layer that keeps groups together and followers with their leader (Banerjee et al. 2009,
//! section 9). Twin of `layered/company.wgsl`.

use glam::IVec2;

use super::{Map, Person, STEP_WORTH};
use crate::model::grid::{Direction, STRAIGHT};

/// How a person's company draws them.
#[derive(Clone, Copy, Default)]
pub struct Pull {
    /// Toward the centroid of the others, and the stronger the farther off that is.
    slope: IVec2,
    /// Whether the person is nearer to the goal than the others are on average.
    ahead: bool,
}

pub fn pull_on(map: Map, people: &[Person], id: u32) -> Pull {
    let person = &people[id as usize];
    let (mut count, mut sum, mut lead) = (0, IVec2::ZERO, 0);
    for other in person.company().filter(|&other| other != id as usize).map(|other| &people[other])
    {
        let offset = map.grid.spot(other.cell) - map.grid.spot(person.cell);
        if other.is_inside()
            && offset.abs().max_element() <= map.rules.company_range as i32
            && map.leads_from(person.layer, other.cell)
        {
            (count, sum, lead) =
                (count + 1, sum + offset, lead - map.gain(person.layer, person.cell, other.cell));
        }
    }
    Pull { slope: sum * map.rules.cohesion as i32 / count.max(1), ahead: lead > 0 }
}

/// A bowl around the centroid. It draws less than the goal does, so that nobody turns back, and
/// holds back only those who are ahead, so that the others can follow them around a wall.
pub fn company_layer(pull: Pull, direction: Direction) -> i32 {
    let toward = pull.slope.dot(direction.offset()) / direction.length() as i32 * STRAIGHT as i32;
    let worth = STEP_WORTH as i32;
    (-toward).clamp(-(worth / 2), if pull.ahead { 2 * worth } else { 0 })
}
