//! Small scenarios made from a seed, to try the combinations that nobody would think of.

mod fire;
mod visitors;

use std::fmt::Write;

use glam::DVec2;

use crate::random::Rng;

/// The text of a scenario with oblique thin walls, pillars, several goals, lines and areas. Three
/// in four also have some of the things that change during a run.
pub fn scenario(seed: u64) -> String {
    let mut rng = Rng::new(seed, "a random scenario");
    let (width, height) = (rng.between(10.0, 28.0), rng.between(8.0, 20.0));
    let mut plan =
        Sketch { rng, eventful: !seed.is_multiple_of(4), width, height, text: String::new() };
    plan.line(format!("name = \"random-{seed}\"\nseed = {}\ntime_limit = 300", seed % (1 << 63)));
    plan.model();
    plan.floor();
    let exits = plan.exits();
    plan.crowds(exits);
    plan.loft();
    plan.zones();
    plan.leaders();
    plan.gauges();
    plan.hazards();
    plan.doors();
    plan.maps();
    plan.actions();
    plan.visitors();
    plan.smoke();
    plan.house();
    plan.text
}

/// A random scenario with people who steer, and with each kind of decimation in turn.
pub fn steered(seed: u64) -> crate::error::Result<crate::scenario::Scenario> {
    let decimation = ["none", "adaptive", "static", "adaptive"][(seed % 4) as usize];
    let model = format!("[model]\nmovement = \"steering\"\ndecimation = \"{decimation}\"");
    crate::scenario::Scenario::from_toml(
        &scenario(seed).replace("[model]", &model).replace("random-", "steered-"),
    )
}

struct Sketch {
    rng: Rng,
    eventful: bool,
    width: f64,
    height: f64,
    text: String,
}

impl Sketch {
    fn line(&mut self, line: String) {
        let _ = writeln!(self.text, "{line}");
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.rng.below(options.len())]
    }

    /// In an eventful scenario, half of the time.
    fn happens(&mut self) -> bool {
        self.eventful && self.pick(&[true, false])
    }

    /// Half of all points are on round numbers, as in real plans.
    fn point(&mut self) -> String {
        let digits = self.pick(&[1, 3]);
        let (x, y) = (self.rng.between(0.0, self.width), self.rng.between(0.0, self.height));
        format!("{x:.digits$}, {y:.digits$}")
    }

    fn model(&mut self) {
        let profile = self.pick(&["measured", "measured", "design", "paper"]);
        let cell_size = self.pick(&[0.4, 0.4, 0.4, 0.3, 0.5]);
        let diagonal_costs = self.pick(&[true, true, true, false]);
        self.line(format!("[model]\nprofile = \"{profile}\"\ncell_size = {cell_size}\ndiagonal_costs = {diagonal_costs}"));
        let parameter = match profile {
            "paper" => format!("discount = {}", self.pick(&[0.3, 0.9])),
            _ => self
                .pick(&[
                    "",
                    "patience = 0.3",
                    "time_gap = 0",
                    "neighbor_cost = 0.6",
                    "swap_time = 0",
                    "boundary_layers = true",
                ])
                .to_owned(),
        };
        self.line(parameter);
        if self.happens() {
            self.line("smoke_speed = \"fridolf\"".to_owned());
        }
        if self.happens() {
            let congestion = self.pick(&["avoid", "reroute"]);
            self.line(format!("congestion = \"{congestion}\""));
        }
    }

    /// A room with a stub of corridor on each side, and obstacles in the room.
    fn floor(&mut self) {
        let room = format!("{{ rect = [0, 0, {:.2}, {:.2}] }}", self.width, self.height);
        let stubs = self.stubs(0.0).join(", ");
        self.line(format!("[[floors]]\nwalkable = [{room}, {stubs}]\nobstacles = ["));
        for _ in 0..self.rng.below(8) {
            let obstacle = match self.rng.below(3) {
                0 => format!("circle = [{}, {:.2}]", self.point(), self.rng.between(0.05, 1.2)),
                _ => format!(
                    "line = [[{}], [{}1]], width = {}",
                    self.point(),
                    self.point(),
                    self.pick(&[0.01, 0.1, 0.5])
                ),
            };
            self.line(format!("  {{ {obstacle} }},"));
        }
        self.line("]".to_owned());
    }

    /// The four stubs, without the first `skipped` meters of each.
    fn stubs(&self, skipped: f64) -> Vec<String> {
        let (width, height) = (self.width, self.height);
        let (near, far) = (skipped - 0.1, 3.0);
        [
            [-far, 1.0, -near, 2.0],
            [width + near, height - 3.0, width + far, height - 1.0],
            [width - 3.0, -far, width - 1.5, -near],
            [2.0, height + near, 2.6, height + far],
        ]
        .map(|[x0, y0, x1, y1]| format!("{{ rect = [{x0:.2}, {y0:.2}, {x1:.2}, {y1:.2}] }}"))
        .into()
    }

    fn exits(&mut self) -> usize {
        let count = 1 + self.rng.below(4);
        for area in self.stubs(2.0).into_iter().take(count) {
            self.line(format!("[[exits]]\narea = {area}"));
            self.access();
        }
        count
    }

    fn access(&mut self) {
        if self.happens() {
            let closed = self.pick(&[
                "[[0, 12]]",
                "[[5.25, 20], [30, 33]]",
                "[[15, inf]]",
                "[[3, 9], [25, inf]]",
            ]);
            self.line(format!("closed = {closed}"));
        }
        if self.happens() {
            let max_flow = self.pick(&[0.7, 1.5, 25.0]);
            self.line(format!("max_flow = {max_flow}"));
        }
    }

    /// Across the first two stubs, where no obstacle reaches.
    fn doors(&mut self) {
        for x in [-1.3, self.width + 1.3] {
            if self.happens() {
                let top = self.height;
                self.line(format!("[[doors]]\nfrom = [{x:.2}, 0]\nto = [{x:.2}, {top:.2}]"));
                self.access();
            }
        }
    }

    fn hazards(&mut self) {
        while self.happens() {
            let (center, radius, start) =
                (self.point(), self.rng.between(0.0, 2.0), self.rng.between(0.0, 20.0));
            let intensity = self.pick(&[0.0, 1.0, 1.0, 3.5]);
            let course = self.pick(&[
                "",
                "end = 40",
                "growth = 0.2\nmax_radius = 4",
                "growth = 0.5\nend = 22",
            ]);
            self.line(format!(
                "[[hazards]]\ncenter = [{center}]\ninner_radius = {radius:.2}\nouter_radius = 6\n\
                 intensity = {intensity}\nstart = {start:.2}\n{course}"
            ));
        }
    }

    fn crowds(&mut self, exits: usize) {
        let room = format!("{{ rect = [0, 0, {:.2}, {:.2}] }}", self.width, self.height);
        // Round times make moments coincide that drawn ones never do.
        let dwell = self.pick(&["{ uniform = [0, 8] }", "0.8", "4"]);
        self.line(format!("[[waypoints]]\narea = {room}\ndwell = {dwell}"));
        for _ in 0..1 + self.rng.below(3) {
            let (density, delay) = (
                self.rng.between(0.02, 0.4),
                self.pick(&["0", "0", "{ uniform = [0, 10] }", "25"]),
            );
            self.line(format!(
                "[[crowds]]\narea = {room}\ndensity = {density:.2}\ndelay = {delay}"
            ));
            self.habits(exits);
        }
        if self.happens() {
            let (rate, start) = (self.pick(&[0.8, 30.0]), self.rng.below(20));
            self.line(format!("[[sources]]\narea = {{ rect = [-2, 1, -1.4, 2] }}\ncount = 30\nrate = {rate}\nstart = {start}"));
            self.habits(exits);
        }
    }

    /// A round floor over the east, with a stair or a ramp from that stub and streams both ways.
    fn loft(&mut self) {
        if !self.happens() {
            return;
        }
        let (foot, way) = (
            DVec2::new(self.width + 1.6, self.height - 2.0),
            DVec2::from_angle(self.pick(&[0.0, 0.3, -0.7])),
        );
        let (turn, onward) = (foot + 3.0 * way, self.pick(&[way, way.perp()]));
        let [foot, turn, head, center] = [foot, turn, turn + 3.0 * onward, turn + 6.0 * onward]
            .map(|it| format!("{:.3}, {:.3}", it.x, it.y));
        let (kind, width) = (self.pick(&["stairs", "stairs", "ramps"]), self.pick(&[1.0, 1.5]));
        let access = self.pick(&["", "", "closed = [[6, 18]]", "max_density = 2"]);
        self.line(format!(
            "[[floors]]\nname = 'loft'\nwalkable = {{ circle = [{center}, 3.2] }}
             [[{kind}]]\nlower = 'ground'\nupper = 'loft'\npath = [[{foot}], [{turn}], [{head}]]\nwidth = {width}\n{access}
             [[exits]]\nname = 'roof'\nfloor = 'loft'\narea = {{ circle = [{center}, 0.5] }}
             [[crowds]]\nfloor = 'loft'\narea = {{ circle = [{center}, 3] }}\ncount = 25\nexit = 'exit-1'\naggressive_share = 0.3
             [[crowds]]\narea = {{ rect = [0, 0, 10, 8] }}\ncount = 15\nexit = 'roof'"
        ));
    }

    fn zones(&mut self) {
        while self.happens() {
            let (x, y) = (self.width / 2.0, self.height / 2.0);
            let effect = self.pick(&[
                "speed_factor = 0.3",
                "speed_factor = 2",
                "one_way = 90",
                "one_way = 200",
                "max_density = 0.5",
            ]);
            self.line(format!("[[zones]]\narea = {{ circle = [{x:.2}, {y:.2}, 3] }}\n{effect}"));
        }
    }

    /// The guide and the party start in a stub, so that they can reach each other.
    fn leaders(&mut self) {
        if self.happens() {
            self.line("[[crowds]]\nname = \"guide\"\npositions = [[-0.9, 1.3]]\nexit = \"exit-1\"\nspeed = 0.7".to_owned());
            self.line(
                "[[crowds]]\npositions = [[-0.9, 1.7], [-1.3, 1.3]]\nfollows = \"guide\""
                    .to_owned(),
            );
        }
    }

    fn habits(&mut self, exits: usize) {
        let exit = match self.rng.below(3) {
            0 => "\"nearest\"".to_owned(),
            1 => format!("\"exit-{}\"", 1 + self.rng.below(exits)),
            _ => format!("{{ nearest = 0.4, exit-{} = 0.6 }}", 1 + self.rng.below(exits)),
        };
        let speed = self.pick(&[
            "1",
            "{ uniform = [0.5, 2] }",
            "{ lognormal = [0.2, 0.4], min = 0.4, max = 6 }",
        ]);
        self.line(format!("exit = {exit}\nspeed = {speed}"));
        let temperament = self.pick(&[
            "aggressiveness = 1",
            "carefulness = { uniform = [0, 1] }",
            "aggressive_share = 0.6\ncareful_share = 0.5",
            "f0 = 1\nf2 = { uniform = [0.5, 1] }",
            "f1 = 1\nf3 = 0.3\nf4 = 1",
        ]);
        for habit in [
            "group_size = { uniform = [1, 6] }",
            "via = [\"waypoint-1\", \"waypoint-1\"]",
            temperament,
            "takes_stairs = false",
        ] {
            if self.happens() {
                self.line(habit.to_owned());
            }
        }
    }

    fn maps(&mut self) {
        if self.happens() {
            let (size, memory) = (self.pick(&[0.5, 1.2, 3.0, 19.0]), self.pick(&[2, 10, 60]));
            let weight = self.pick(&[0.0, 0.3, 1.0, 1.0]);
            let period = self.pick(&["", "start = 4\nend = 21"]);
            self.line(format!("[maps]\n{period}\nenabled = true\ncell_size = {size}\nmemory = {memory}\nentropy_weight = {weight}"));
        }
    }

    fn actions(&mut self) {
        let mut at = 0.0;
        while self.happens() {
            at += self.pick(&[0.0, 2.0, 7.35]);
            let hazard = format!(
                "hazard = {{ name = \"{}\", center = [{}], inner_radius = 1 }}",
                self.rng.bits(),
                self.point()
            );
            let kind = self.pick(&[
                &hazard,
                "close_exit = \"exit-1\"",
                "open_exit = \"exit-1\"",
                "aggressive_share = 0.7",
                "careful_share = 0",
                "entropy_weight = 0.9",
            ]);
            self.line(format!("[[actions]]\nat = {at}\n{kind}"));
        }
    }

    fn gauges(&mut self) {
        for _ in 0..self.rng.below(3) {
            let line = format!("[[lines]]\nfrom = [{}]\nto = [{}1]", self.point(), self.point());
            self.line(line);
        }
        for _ in 0..self.rng.below(3) {
            let (center, start) = (self.point(), self.rng.below(10));
            self.line(format!(
                "[[areas]]\narea = {{ circle = [{center}, 5] }}\nstart = {start}\nend = 40"
            ));
        }
    }
}
