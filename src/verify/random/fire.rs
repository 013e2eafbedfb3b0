//! The part of a random scenario that has smoke, and a house of its own with a lift, an escalator and helpers.

use super::Sketch;

impl Sketch {
    pub(super) fn smoke(&mut self) {
        while self.happens() {
            let (center, radius) = (self.point(), self.rng.between(2.0, 12.0));
            let values = self.pick(&[
                "extinction = 2",
                "extinction = [[3, 0], [20.5, 9], [40, 0.4]]",
                "extinction = [[0, 0], [30, 3]]\nco_ppm = 40000\nco2_percent = 5",
                "temperature = [[5, 20], [25, 330]]\nheat_flux = 4",
            ]);
            self.line(format!(
                "[[smoke]]\narea = {{ circle = [{center}, {radius:.1}] }}\n{values}"
            ));
        }
    }

    pub(super) fn house(&mut self) {
        if !self.happens() {
            return;
        }
        let has_alarm = self.text.contains("[alarm]");
        let (choice, cars) =
            (self.pick(&["", "choice = 'time'", "max_wait = 12"]), self.pick(&[1, 2]));
        let walking = self.pick(&[false, true]);
        self.line(format!(
            "[[floors]]\nname = 'hall'\nelevation = 0\nwalkable = {{ rect = [0, 0, 8, 8] }}
             [[floors]]\nname = 'upstairs'\nelevation = 4\nwalkable = {{ rect = [0, 0, 8, 8] }}
             [[exits]]\nname = 'porch'\nfloor = 'hall'\narea = {{ rect = [0, 0, 0.4, 2] }}
             [[stairs]]\nname = 'flight'\nlower = 'hall'\nupper = 'upstairs'\npath = [[8, 1], [11, 1], [11, 3], [8, 3]]\nwidth = 1.4
             [[escalators]]\nfrom = 'upstairs'\nto = 'hall'\npath = [[8, 7], [11, 7], [11, 5], [8, 5]]
             walking = {walking}\nstops_at_alarm = {has_alarm}
             [[lifts]]\narea = {{ rect = [0, 6, 1, 8] }}\nto = 'hall'\nfloors = 'upstairs'\ncars = {cars}\ncapacity = 5
             speed = 1.5\ndoor_time = 4\nshare = 0.4\n{choice}
             [[crowds]]\nfloor = 'upstairs'\narea = {{ rect = [2, 0, 8, 8] }}\ncount = 24\ndelay = 1\nexit_choice = {{ herding = 5 }}
             [[crowds]]\nfloor = 'upstairs'\narea = {{ rect = [2, 0, 8, 8] }}\ncount = 2\ntakes_stairs = false
             [[crowds]]\nname = 'frail'\nfloor = 'upstairs'\npositions = [[0.6, 0.6], [0.6, 3]]\nspeed = 0.8
             [[crowds]]\nfloor = 'hall'\npositions = [[4, 4], [4.4, 4]]\ngroup_size = 2\nhelps = 'frail'\npreparation = 3"
        ));
    }
}
