//! The field's standard tests, and comparisons with laboratory data.
//!
//! A case runs built-in scenarios with some of their values overridden, and records what it
//! expected and what it found.

mod corridors;
mod doors;
mod generated;
mod laboratory;
mod nist;
mod open_ground;
pub mod page;
mod routes;
mod setups;
mod stairs;
mod trial;
mod walking;

use std::path::Path;

use serde::Serialize;
use setups::{Setup, Turned, setup, written};
use trial::Trial;

use crate::error::Result;
use crate::output::chart::Chart;
use crate::simulation::{Device, Results};

pub struct Case {
    /// For the command line, and for its plot.
    pub name: &'static str,
    pub title: &'static str,
    run: fn(&mut Trial) -> Result<()>,
}

const fn case(name: &'static str, title: &'static str, run: fn(&mut Trial) -> Result<()>) -> Case {
    Case { name, title, run }
}

pub const CASES: [Case; 54] = [
    case("rimea-1", "RiMEA 1, IMO 1: speed in a corridor", walking::in_a_corridor),
    case("rimea-2", "RiMEA 2, IMO 2: speed up a stair", stairs::speed_up),
    case("rimea-3", "RiMEA 3, IMO 3: speed down a stair", stairs::speed_down),
    case("rimea-4", "RiMEA 4, IMO 12: speed against density", corridors::against_weidmann),
    case("imo-4", "IMO 4: flow through an exit", doors::one_exit),
    case("rimea-5", "RiMEA 5, IMO 5: delays", walking::after_delays),
    case("rimea-6", "RiMEA 6, IMO 6: around a corner", walking::around_a_corner),
    case("rimea-7", "RiMEA 7, IMO 7: drawn speeds", walking::at_drawn_speeds),
    case("rimea-8", "RiMEA 8: three storeys", stairs::three_storeys),
    case("rimea-9", "RiMEA 9, IMO 9: half of the doors", doors::half_of_them),
    case("rimea-10", "RiMEA 10, IMO 10: given exits", routes::given_exits),
    case("rimea-11", "RiMEA 11: choice of exit", routes::choice_of_exit),
    case("rimea-12", "RiMEA 12: bottlenecks", doors::between_rooms),
    case("rimea-13", "RiMEA 13, IMO 11: a queue at a stair", stairs::queue),
    case("rimea-14", "RiMEA 14: over stairs or on the level", routes::stairs_or_level),
    case("rimea-15", "RiMEA 15: a crowd around a corner", routes::wide_corner),
    case("rimea-16", "RiMEA 16: single file", corridors::single_file),
    case("imo-8", "IMO 8: counterflow", routes::counterflow),
    case("nist-1-1", "NIST 1.1, ISO 1: response times", nist::responses),
    case("nist-2-1", "NIST 2.1, ISO 2: speed in a corridor", nist::speed_in_a_corridor),
    case("nist-2-2", "NIST 2.2, ISO 3: speed on a stair", nist::speed_on_a_stair),
    case("nist-2-3", "NIST 2.3, ISO 4: around a corner", walking::around_a_corner),
    case("nist-2-4", "NIST 2.4, ISO 5: drawn speeds", nist::drawn_speeds),
    case("nist-2-5", "NIST 2.5, ISO 18: speed in smoke", nist::speed_in_smoke),
    case("nist-2-6", "NIST 2.6, ISO 19: incapacitation", nist::incapacitation),
    case("nist-2-7", "NIST 2.7, ISO 20: a lift", nist::lift),
    case("nist-2-8", "NIST 2.8, ISO 6: counterflow", routes::counterflow),
    case("nist-2-9", "NIST 2.9, ISO 14: a group", nist::group),
    case("nist-2-10", "NIST 2.10, ISO 7: someone in a wheelchair", nist::wheelchair),
    case("nist-3-1", "NIST 3.1, ISO 8: given exits", routes::given_exits),
    case("nist-3-2", "NIST 3.2, ISO 15: social influence", nist::social_influence),
    case("nist-3-3", "NIST 3.3, ISO 16: a familiar exit", nist::affiliation),
    case("nist-4-1", "NIST 4.1, ISO 9: an exit that closes", nist::closing_exit),
    case("nist-5-1", "NIST 5.1, ISO 10: congestion", nist::congestion),
    case("nist-5-2", "NIST 5.2, ISO 11: the greatest flow", nist::greatest_flow),
    case("stair-flow", "The capacity of a stair", stairs::capacity),
    case("door-flow", "Laboratory: flow against width", doors::against_the_laboratory),
    case("grid", "The grid does not show in doors and bends", doors::on_any_grid),
    case("any-door", "A door passes its limit, however it is drawn", generated::doors),
    case("any-stair", "A stair passes its limit, however it turns", generated::stairs),
    case("seat-rows", "Rows of seats empty alike in any pose", generated::rows_of_seats),
    case(
        "corridors",
        "Laboratory: one-way and two-way corridors",
        corridors::against_the_laboratory,
    ),
    case("open-ground", "The grid does not show on open ground", open_ground::without_spokes),
    case("whole-width", "Crowds use the whole width of gates and roads", open_ground::whole_width),
    case("rotation", "Turning a whole scenario changes nothing", open_ground::turned),
    case("steering-rimea-1", "Steering, RiMEA 1: speed in a corridor", |it| {
        it.steer(walking::in_a_corridor)
    }),
    case("steering-rimea-6", "Steering, RiMEA 6: around a corner", |it| {
        it.steer(walking::around_a_corner)
    }),
    case("steering-rimea-9", "Steering, RiMEA 9: half of the doors", |it| {
        it.steer(doors::half_of_them)
    }),
    case("steering-imo-8", "Steering, IMO 8: counterflow", |it| it.steer(routes::counterflow)),
    case("steering-nist-2-5", "Steering, NIST 2.5: speed in smoke", |it| {
        it.steer(nist::speed_in_smoke)
    }),
    case("steering-nist-2-6", "Steering, NIST 2.6: incapacitation", |it| {
        it.steer(nist::incapacitation)
    }),
    case("steering-nist-2-7", "Steering, NIST 2.7: a lift", |it| it.steer(nist::lift)),
    case("steering-bend", "Steering: a crowd around a wide bend", |it| {
        it.steer(open_ground::wide_bend)
    }),
    case("steering-door-flow", "Steering, laboratory: flow against width", |it| {
        it.steer(doors::at_each_width)
    }),
];

#[derive(Serialize)]
pub struct Findings {
    pub name: &'static str,
    pub title: &'static str,
    pub checks: Vec<Check>,
    #[serde(skip)]
    pub chart: Option<Chart>,
}

#[derive(Serialize)]
pub struct Check {
    pub what: String,
    pub expected: String,
    pub measured: String,
    pub verdict: Verdict,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Holds,
    Fails,
    /// It has no tolerance.
    Reported,
    /// It needs laboratory data.
    NotRun,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Fails => "FAILS",
            Self::Reported => "reported",
            Self::NotRun => "not run",
        }
    }
}

impl Case {
    /// `data` is the folder that holds `experiments`.
    pub fn run(&self, device: &Device, data: Option<&Path>, is_thorough: bool) -> Result<Findings> {
        let mut trial =
            Trial { device, data, is_thorough, steers: false, checks: Vec::new(), chart: None };
        (self.run)(&mut trial)?;
        Ok(Findings {
            name: self.name,
            title: self.title,
            checks: trial.checks,
            chart: trial.chart,
        })
    }
}

/// A value that does not exist makes it not a number, which no check accepts.
fn mean_of(runs: &[Results], measure: impl Fn(&Results) -> Option<f64>) -> f64 {
    runs.iter().map(|results| measure(results).unwrap_or(f64::NAN)).sum::<f64>() / runs.len() as f64
}

fn listed(values: &[f64], decimals: usize) -> String {
    Vec::from_iter(values.iter().map(|value| format!("{value:.decimals$}"))).join(", ")
}

fn ys(points: &[[f64; 2]]) -> Vec<f64> {
    points.iter().map(|point| point[1]).collect()
}

fn evacuation_time(results: &Results) -> Option<f64> {
    results.evacuation_time_s
}

/// From the first line to the second, or the other way.
fn time_between_lines(results: &Results) -> Option<f64> {
    Some((results.lines[1].last_s? - results.lines[0].last_s?).abs())
}

fn flow_over_line(results: &Results) -> Option<f64> {
    results.lines[0].flow_per_s
}
