//! Writes the names of areas, doors and stairs on a plan, where they have room.

use geo::InteriorPoint;
use glam::{Vec2, vec2};

use super::pen::{CENTER, INK, Pen};
use super::sheet::Sheet;
use crate::geometry;
use crate::output::palette::Color;
use crate::scenario::spec::Spec;

const AREA: Color = [150, 40, 110];
const DOOR: Color = [0, 80, 140];
const HALO: Color = [255, 255, 255];
/// In pixels: the height of a line, and the mean width of a letter.
const SIZE: f32 = 12.0;
const LETTER: f32 = 6.6;

pub fn draw(spec: &Spec, sheet: &Sheet, pen: &mut Pen) {
    let mut taken = Vec::<[Vec2; 2]>::new();
    let mut write = |lines: &[&str], at: Vec2, color: Color| {
        let letters = lines.iter().map(|it| it.chars().count()).max().unwrap_or(0);
        let half = vec2(LETTER * letters as f32 + 2.0, SIZE * lines.len() as f32 + 2.0) / 2.0;
        let is_free = |at: &Vec2| {
            taken
                .iter()
                .all(|[low, high]| (at + half).cmplt(*low).any() || (at - half).cmpgt(*high).any())
        };
        let Some(at) =
            [0.0, 1.0, -1.0].map(|it| at + it * SIZE * Vec2::Y).into_iter().find(is_free)
        else {
            return;
        };
        taken.push([at - half, at + half]);
        pen.block([at - half, at + half], HALO);
        for (row, line) in lines.iter().enumerate() {
            pen.text(
                line,
                at + vec2(0.0, SIZE * (row as f32 + 0.5) + 1.0 - half.y),
                CENTER,
                SIZE - 1.0,
                color,
            );
        }
    };
    for stair in
        spec.stairs.iter().filter(|it| it.width as f32 * sheet.panels[0].scale > SIZE / 2.0)
    {
        let [(foot, below), (head, above)] = stair.ends();
        write(
            &[&stair.label.name],
            sheet.panels[stair.label.floor].within(head - 0.8 * above),
            INK,
        );
        if stair.joins_floors() {
            write(
                &[&format!("{} up", stair.label.name)],
                sheet.panels[stair.lower].within(foot - 0.6 * below),
                INK,
            );
        }
    }
    for door in spec.doors.iter().map(|it| &it.line) {
        let [from, to] = door.ends.map(|it| sheet.panels[door.label.floor].within(it));
        if from.distance(to) > SIZE / 2.0 {
            let aside = (to - from).normalize().perp()
                * vec2(LETTER * door.label.name.len() as f32 / 2.0 + 5.0, SIZE);
            write(&[&door.label.name], from.midpoint(to) + aside, DOOR);
        }
    }
    for place in spec.areas.iter().map(|it| &it.place) {
        let (panel, Some(at)) = (&sheet.panels[place.label.floor], place.region.interior_point())
        else {
            continue;
        };
        let room = geometry::size(&place.region).as_vec2() * panel.scale / vec2(LETTER, SIZE);
        if room.x >= 4.0 && room.y >= 1.0 {
            let lines = textwrap::wrap(&place.label.name, (room.x as usize).max(6));
            write(
                &Vec::from_iter(lines.iter().take((room.y as usize).min(3)).map(|it| &it[..])),
                panel.within(geometry::point(at.0)),
                AREA,
            );
        }
    }
}
