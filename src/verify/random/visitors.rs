//! The part of a random scenario that has an alarm, types of occupants, a refuge, services and a stage.
//!
//! All of it is in a yard of its own, where no obstacle can cut it off.

use super::Sketch;

impl Sketch {
    pub(super) fn visitors(&mut self) {
        if !self.happens() {
            return;
        }
        self.line(
            "[[floors]]\nname = 'yard'\nwalkable = { rect = [-22, -8, -6, 4] }
             obstacles = { rect = [-9.2, -9, -9, 5], except = [{ rect = [-10, -6, -8, -4] }, { rect = [-10, -1, -8, -0.3] }] }
             [[floors]]\nname = 'terrace'\nwalkable = { rect = [-3, 0, 0, 3] }
             [[stairs]]\nname = 'steps'\nlower = 'yard'\nupper = 'terrace'\npath = [[-7, 1.5], [-3, 1.5]]\nwidth = 1
             [[exits]]\nname = 'bridge'\nfloor = 'terrace'\narea = { rect = [-0.5, 0, 0, 3] }
             [[exits]]\nname = 'gate'\nfloor = 'yard'\narea = { rect = [-6.5, -8, -6, -6] }\nclosed = [[0, 9], [30, 36]]
             [[refuges]]\nfloor = 'yard'\narea = { rect = [-22, -8, -20, -6.5] }\ncapacity = 2\nfor = 'wide'"
                .to_owned(),
        );
        let has_alarm = self.happens();
        if has_alarm {
            let response = self.pick(&["0", "4", "{ gamma = [2, 3], shift = 1 }"]);
            let at = self.pick(&[0.0, 20.0, 33.33]);
            self.line(format!("[alarm]\nat = {at}\nresponse = {response}"));
        }
        let limit = self.pick(&["barred_from = 'steps'", "unaware_of = 'gate'"]);
        self.line(format!(
            "[[occupants]]\nname = 'wide'\nwidth = 0.8\nspeed = 0.9
             [[occupants]]\nname = 'guest'\nlike = 'imo-passengers'\n{limit}"
        ));
        self.venues();
        let arrivals = self.pick(&[
            "rate = 1.5\narrivals = 'random'\ncount = 30",
            "profile = [[0, 25], [5, 5], [40, 0]]",
        ]);
        let phase = if has_alarm { "alarm_delay = 7" } else { "" };
        self.line(format!(
            "[[crowds]]\nfloor = 'yard'\narea = {{ rect = [-20, -6, -10, 0] }}\ncount = 40\n{phase}
             occupants = {{ guest = 0.9, wide = 0.1 }}\nvia = [{{ lane = 0.5, bar = 0.3, none = 0.2 }}, 'show']
             [[crowds]]\nfloor = 'yard'\narea = {{ rect = [-8, -8, -6, 0] }}\ncount = 6\noccupants = 'imo-crew'
             exit = {{ bridge = 0.5, gate = 0.5 }}\nwaits_for_exit = true
             [[sources]]\nfloor = 'yard'\narea = {{ rect = [-8.5, -4, -6, -2] }}\n{arrivals}\nvia = ['lane', 'show', 'bar']"
        ));
    }

    fn venues(&mut self) {
        let (time, servers) = (self.pick(&["4", "{ exponential = 5 }"]), self.pick(&[1, 3]));
        let (density, until) = (self.pick(&[2, 5]), self.pick(&["45", "{ uniform = [20, 60] }"]));
        self.line(format!(
            "[[services]]\nname = 'lane'\nfloor = 'yard'\narea = {{ rect = [-12, 3, -11, 4] }}\ntime = {time}
             repeat = {{ count = 3, step = [-1.5, 0] }}
             [[services]]\nname = 'bar'\nfloor = 'yard'\narea = {{ rect = [-16, -8, -13, -7] }}\ntime = 6\nservers = {servers}
             [[stages]]\nname = 'show'\nfloor = 'yard'\narea = {{ rect = [-22, -5, -16, 4] }}
             front = [[-22, -3], [-22, 2]]\nmax_density = {density}\nuntil = {until}"
        ));
    }
}
