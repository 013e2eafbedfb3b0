//! Fruin's levels of service (Pedestrian Planning and Design, 1971). The figures for stairs and queues are
//! second-hand.

use crate::scenario::spec::AreaKind;

pub const LETTERS: [char; 6] = ['A', 'B', 'C', 'D', 'E', 'F'];

/// The m² per person that the levels A to E need.
pub fn areas(kind: AreaKind) -> [f64; 5] {
    match kind {
        AreaKind::Walkway => [3.25, 2.32, 1.39, 0.93, 0.46],
        AreaKind::Stair => [1.86, 1.39, 0.93, 0.65, 0.37],
        AreaKind::Queue => [1.21, 0.93, 0.65, 0.28, 0.19],
    }
}

/// From 0 for A to 5 for F.
pub fn level(kind: AreaKind, density: f64) -> usize {
    areas(kind).iter().take_while(|&area| area * density > 1.0).count()
}

pub fn letter(kind: AreaKind, density: f64) -> char {
    LETTERS[level(kind, density)]
}

#[test]
fn levels_of_service_change_at_fruins_areas_per_person() {
    let letters =
        |kind, areas: &[f64]| String::from_iter(areas.iter().map(|it| letter(kind, 1.0 / it)));
    let walkway = [100.0, 3.3, 3.2, 2.4, 2.3, 1.4, 1.3, 1.0, 0.9, 0.5, 0.4];
    assert_eq!(letters(AreaKind::Walkway, &walkway), "AABBCCDDEEF");
    assert_eq!(letters(AreaKind::Stair, &[1.9, 1.8, 1.3, 0.9, 0.6, 0.4, 0.3]), "ABCDEEF");
    assert_eq!(letters(AreaKind::Queue, &[1.3, 1.2, 0.9, 0.6, 0.3, 0.2, 0.18]), "ABCDDEF");
}
