//! The state that steering adds.

use bytemuck::Zeroable;
use glam::{UVec2, Vec2};

use super::{MANEUVERING, MOST_SEEN, NUDGE_X, NUDGE_Y};
use crate::model::agents::{NOBODY, Person};
use crate::model::grid::{Cell, Grid};
use crate::model::time::Time;

crate::gpu::shared_struct! {
    /// The parameters of a run, in meters and seconds.
    pub struct Steering {
        pub cell_size: f32,
        pub tick: f32,
        /// People and walls are sorted into square buckets, and this is how many span a meter.
        pub bucket_scale: f32,
        pub columns: u32,
        pub rows: u32,
        /// The largest radius.
        pub widest: f32,
        /// A bucket lists the walls that are this near to it.
        pub wall_reach: f32,
        pub time_gap: f32,
        pub careful_gap: f32,
        pub patience: f32,
        /// The ticks from one beat to the next. The slow phases run only on a person's beat.
        pub beat: u32,
        /// The time between two short-term plans, and between two looks around.
        pub plan_interval: Time,
        pub look_interval: Time,
        /// 1 if those two follow from each person's situation instead (section 5.3).
        pub is_adaptive: u32,
        /// The speed that nobody exceeds.
        pub top_speed: f32,
        /// 1 if the host plans maneuvers out of deadlocks.
        pub space_time_planning: u32,
        /// The tick at which the path layers were last planned.
        pub epoch: u32,
    }
}

impl Steering {
    pub fn center_of(&self, grid: &Grid, cell: Cell) -> Vec2 {
        (grid.spot(cell).as_vec2() + 0.5) * self.cell_size + Vec2::new(NUDGE_X, NUDGE_Y)
    }

    /// The cell that a position is in, or the nearest that has eight neighbors.
    pub fn cell_at(&self, grid: &Grid, position: Vec2) -> Cell {
        let last = UVec2::new(grid.width, grid.height) - 2;
        let spot = (position / self.cell_size).as_uvec2().clamp(UVec2::ONE, last);
        Cell(spot.y * grid.width + spot.x)
    }

    pub fn buckets(&self) -> usize {
        (self.columns * self.rows) as usize
    }

    /// The column and row of the bucket that is nearest to a position.
    pub fn spot_of(&self, position: Vec2) -> UVec2 {
        (position * self.bucket_scale).as_uvec2().min(UVec2::new(self.columns, self.rows) - 1)
    }

    pub fn bucket_of(&self, position: Vec2) -> usize {
        let spot = self.spot_of(position);
        (spot.y * self.columns + spot.x) as usize
    }
}

crate::gpu::shared_struct! {
    pub struct Body {
        pub position: Vec2,
        /// Where it was a tick ago.
        pub before: Vec2,
        pub velocity: Vec2,
        /// A unit vector, or 0 for someone who will face wherever they first go.
        pub heading: Vec2,
        /// The velocity that reaction asks of locomotion.
        pub command: Vec2,
        /// The local target of Fig. 3.
        pub aim: Vec2,
        /// The direction that it wants to go in, or 0.
        pub way: Vec2,
        /// What the soft layers add to the direction toward its aim.
        pub sway: Vec2,
        /// What prediction adds to its velocity, along its way and to the left, in m/s.
        pub dodge: Vec2,
        pub radius: f32,
        /// The meters to its goal at its last plan. Whoever has less has the right of way.
        pub beyond: f32,
        /// A factor on its own speed, for the goal at hand.
        pub tempo: f32,
        /// The seconds for which someone has been in its way, less what it has made up since.
        pub strain: f32,
        /// How far it may overlap others to squeeze past, as a share of the sum of both radii.
        pub give: f32,
        /// How far it has come along its way since its cell last moved.
        pub headway: f32,
        /// The sums of the paper's score, for a mass of 1.
        pub energy: f32,
        pub acceleration: f32,
        /// A collision is counted for only one of the two bodies.
        pub collisions: u32,
        /// The state of Fig. 5.
        pub mode: u32,
        pub flags: u32,
        /// When it next plans, looks around, reacts, and may ask the host for help.
        pub plan_at: Time,
        pub look_at: Time,
        pub react_at: Time,
        pub request_at: Time,
        /// The epoch, the path layer and whether it dwells, packed. A change calls for a new aim.
        pub purpose: u32,
        /// With goals of its own, the nearest node of its route, and otherwise `NOBODY`.
        pub node: u32,
        /// The first node of its maneuver.
        pub maneuver: u32,
        /// When it goes on from a goal of its own, or has made up for a change of floors.
        pub deadline: Time,
        /// The id of the person that it is avoiding.
        pub threat: u32,
        /// How many people it sees.
        pub seen: u32,
        /// The cell from which its route leads to another floor, if that is its aim.
        pub link: Cell,
    }
}

impl Body {
    pub fn is(&self, flags: u32) -> bool {
        self.flags & flags != 0
    }

    pub fn set(&mut self, flags: u32, on: bool) {
        self.flags = if on { self.flags | flags } else { self.flags & !flags };
    }
}

/// The ids of the people whom someone sees, the nearest first.
pub type Sight = [u32; MOST_SEEN as usize];

crate::gpu::shared_struct! {
    /// A point of a route or of a maneuver. The host writes them all.
    pub struct Node {
        pub position: Vec2,
        /// For a goal, half the size of its rectangle.
        pub extent: Vec2,
        /// The index of the goal that it leads to, which the nodes to the next goal follow. After
        /// the last goal comes a node with `NOBODY`. In a maneuver, the index of its last node.
        pub goal: u32,
        pub tempo: f32,
        /// For a goal, how long it is tried for. For the first node of a maneuver, when that
        /// starts.
        pub time: Time,
        /// How long to stay at a goal.
        pub wait: Time,
    }
}

impl Node {
    pub fn at(position: Vec2) -> Self {
        Self { position, ..Self::zeroed() }
    }

    pub fn nearest_to(&self, position: Vec2) -> Vec2 {
        position.clamp(self.position - self.extent, self.position + self.extent)
    }
}

/// Everything that steering changes besides the people's own state. It is empty in a layered run.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Bodies {
    pub bodies: Vec<Body>,
    pub sights: Vec<Sight>,
    pub ways: Vec<Node>,
}

impl Bodies {
    /// Appends nodes whose `goal` counts from the start of `nodes`. Returns where they now start.
    pub fn add_way(&mut self, nodes: &[Node]) -> u32 {
        let first = self.ways.len() as u32;
        self.ways
            .extend(nodes.iter().map(|it| Node { goal: it.goal.saturating_add(first), ..*it }));
        first
    }

    /// What is left of a body's route to its next goal, with that goal.
    pub fn leg_of(&self, body: &Body) -> &[Node] {
        self.ways
            .get(body.node as usize)
            .map_or(&[], |it| &self.ways[body.node as usize..=it.goal as usize])
    }

    pub fn goals_of(&self, body: &Body) -> Vec<Node> {
        let rest = (body.node..).map(|index| (index, self.ways[index as usize]));
        let goals =
            rest.take_while(|(_, it)| it.goal != NOBODY).filter(|(index, it)| it.goal == *index);
        goals.map(|(_, goal)| goal).collect()
    }

    /// The points of what is left of a body's route. There are none if it has no route.
    pub fn route_of(&self, body: &Body) -> Vec<Vec2> {
        let (mut points, mut last) = (Vec::new(), body.position);
        for node in self.ways.iter().skip(body.node as usize).take_while(|it| it.goal != NOBODY) {
            last = node.nearest_to(last);
            points.push(last);
        }
        points
    }

    pub fn route_length(&self, body: &Body) -> Option<f32> {
        let points = self.route_of(body);
        points.first().map(|_| points.windows(2).map(|ends| ends[0].distance(ends[1])).sum())
    }

    pub fn drop_unused_ways(&mut self, people: &[Person]) {
        let old = std::mem::take(&mut self.ways);
        let mut keep = |first: u32, last: usize| {
            let start = self.ways.len() as u32;
            let moved = |it: &Node| Node {
                goal: if it.goal == NOBODY { NOBODY } else { it.goal - first + start },
                ..*it
            };
            self.ways.extend(old[first as usize..=last].iter().map(moved));
            start
        };
        for (person, body) in people.iter().zip(&mut self.bodies) {
            let end = (body.node as usize..old.len()).find(|&it| old[it].goal == NOBODY);
            body.node = end.filter(|_| person.remains()).map_or(NOBODY, |end| keep(body.node, end));
            if body.mode == MANEUVERING && person.remains() {
                body.maneuver = keep(body.maneuver, old[body.maneuver as usize].goal as usize);
            }
        }
    }
}
