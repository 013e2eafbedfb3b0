//! An office block of any height, as drawings and as an IFC model: five rooms along a corridor, and two stairs that
//! turn back on a landing.

use crate::drawings::{dxf, polyline};
use crate::helpers::point;

type Rect = [f64; 4];

pub const STORY: f64 = 3.5;
pub const ROOMS: [(&str, Rect); 8] = [
    ("Office", [0.0, 0.0, 7.9, 4.8]),
    ("Meeting", [8.1, 0.0, 13.9, 4.8]),
    ("Office", [14.1, 0.0, 24.0, 4.8]),
    ("Corridor", [0.0, 5.0, 24.0, 7.0]),
    ("Stair", [0.0, 7.2, 2.6, 12.0]),
    ("Office", [2.8, 7.2, 15.9, 12.0]),
    ("Storage", [16.1, 7.2, 21.2, 12.0]),
    ("Stair", [21.4, 7.2, 24.0, 12.0]),
];
/// The west side of each stairwell. Its flights are 1.2 m wide, and have nine treads of 0.25 m from y = 8.5.
const WELLS: [f64; 2] = [0.0, 21.4];

/// The people on one floor, at 6 m² each in offices, 1 in the meeting room and 30 in the store, each rounded up.
pub const LOAD: u64 = 25 + 28 + 1;

/// Each wall, with the openings of its doors.
fn walls(floor: usize) -> Vec<(Rect, Vec<Rect>)> {
    let exit = |x: f64| Vec::from_iter((floor == 0).then_some([x, 5.4, x + 0.3, 6.6]));
    let doors = |y: f64, all: &[f64]| Vec::from_iter(all.iter().map(|&x| [x, y, x + 1.0, y + 0.2]));
    let mut walls = vec![
        ([-0.3, -0.3, 24.3, 0.0], vec![]),
        ([-0.3, 12.0, 24.3, 12.3], vec![]),
        ([-0.3, 0.0, 0.0, 12.0], exit(-0.3)),
        ([24.0, 0.0, 24.3, 12.0], exit(24.0)),
        ([0.0, 4.8, 24.0, 5.0], doors(4.8, &[5.0, 10.5, 18.0])),
        ([0.0, 7.0, 24.0, 7.2], doors(7.0, &[0.8, 8.0, 16.5, 22.2])),
    ];
    walls.extend([7.9, 13.9].map(|x| ([x, 0.0, x + 0.2, 4.8], vec![])));
    walls.extend([2.6, 15.9, 21.2].map(|x| ([x, 7.2, x + 0.2, 12.0], vec![])));
    walls
}

fn corners([x0, y0, x1, y1]: Rect) -> [[f64; 2]; 4] {
    [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stairs {
    WithArrows,
    Treads,
    Outlines,
    /// In a model, with a railing 0.35 m into each flight.
    WithRailings,
}

#[derive(Clone, Copy, Debug)]
pub struct Office {
    pub floors: usize,
    pub degrees: f64,
    pub shift: [f64; 2],
    pub stairs: Stairs,
    /// Whether a drawing has the outlines of the rooms, or just their names.
    pub has_outlines: bool,
}

impl Office {
    pub fn new(floors: usize, degrees: f64) -> Self {
        Self { floors, degrees, shift: [0.0; 2], stairs: Stairs::WithArrows, has_outlines: true }
    }

    pub fn drawing(&self, floor: usize) -> String {
        dxf("", "", &self.entities(floor, ""))
    }

    /// On the layers WALL, DOOR, STAIR and ROOM, each after a prefix.
    pub fn entities(&self, floor: usize, prefix: &str) -> String {
        let place = |at| [0, 1].map(|axis| point(self.degrees, at)[axis] + self.shift[axis]);
        let line = |layer: &str, is_closed, all: &[[f64; 2]]| {
            let all = Vec::from_iter(all.iter().copied().map(place));
            polyline(&format!("{prefix}{layer}"), is_closed, &all)
        };
        let mut text = String::new();
        for (mut wall, doors) in walls(floor) {
            let along = usize::from(wall[3] - wall[1] > wall[2] - wall[0]);
            for door in doors {
                let mut piece = wall;
                (piece[along + 2], wall[along]) = (door[along], door[along + 2]);
                text += &line("WALL", true, &corners(piece));
                // The leaf, open, and its swing.
                let (hinge, width) = ([door[0], door[1]], door[along + 2] - door[along]);
                let [x, y] = place(hinge);
                let start = self.degrees + if along == 0 { -90.0 } else { 90.0 };
                let tip = point(if along == 0 { -90.0 } else { 180.0 }, [width, 0.0]);
                text += &line("DOOR", false, &[hinge, [hinge[0] + tip[0], hinge[1] + tip[1]]]);
                text += &format!(
                    "0 ARC 8 {prefix}DOOR 10 {x} 20 {y} 40 {width} 50 {start} 51 {} ",
                    start + 90.0
                );
            }
            text += &line("WALL", true, &corners(wall));
        }
        for x in WELLS {
            text += &line("STAIR", true, &corners([x, 8.5, x + 2.6, 12.0]));
            for y in (0..10).filter(|_| self.stairs != Stairs::Outlines) {
                let y = 8.5 + 0.25 * f64::from(y);
                text += &line("STAIR", false, &[[x, y], [x + 1.2, y]]);
                text += &line("STAIR", false, &[[x + 1.4, y], [x + 2.6, y]]);
            }
            if self.stairs == Stairs::WithArrows {
                let arrow = [[x + 0.6, 8.5], [x + 0.6, 11.4], [x + 2.0, 11.4], [x + 2.0, 8.5]];
                text += &line("STAIR", false, &arrow);
            }
        }
        for (number, (name, room)) in (1..).zip(ROOMS) {
            let [x, y] = place([room[0] + 1.0, room[1] + 0.7]);
            text += &format!("0 TEXT 8 {prefix}ROOM 10 {x} 20 {y} 1 {name}-{floor}0{number} ");
            if self.has_outlines {
                text += &line("ROOM", true, &corners(room));
            }
        }
        text
    }

    /// In a schema such as `IFC4`, in meters or in millimeters, and without the classes or the names that it `lacks`.
    pub fn model(&self, schema: &str, is_in_millimeters: bool, lacks: &[&str]) -> String {
        let mut file = Ifc::new(self, is_in_millimeters, lacks);
        for floor in 0..self.floors {
            file.start_storey(floor);
            let slabs = [[-0.3, -0.3, 24.3, 8.5], [2.6, 8.5, 21.4, 12.3]];
            let whole = [[-0.3, -0.3, 24.3, 12.3]];
            let slabs = if floor == 0 { &whole[..] } else { &slabs };
            file.element("SLAB", "Floor", slabs.iter().map(|it| (*it, [-0.2, 0.0])), "$,.FLOOR.");
            for (wall, doors) in walls(floor) {
                let wall = file.element("WALL", "Wall", [(wall, [0.0, STORY])], "$,$");
                for shape in doors.into_iter().map(|it| [(it, [0.0, 2.1])]) {
                    let opening = file.element("OPENINGELEMENT", "Opening", shape, "$,$");
                    let door = file.element("DOOR", "Door", shape, "$,$,$,$,$,$");
                    file.relate("VOIDSELEMENT", &wall, &opening);
                    file.relate("FILLSELEMENT", &opening, &door);
                }
            }
            for x in WELLS.into_iter().filter(|_| floor + 1 < self.floors) {
                let top = |step: u8| [-0.05, 0.0].map(|it| it + STORY * f64::from(step) / 20.0);
                let steps = (1..20).map(|step| {
                    let y = 8.25 + 0.25 * f64::from(step.min(20 - step));
                    let tread = match step {
                        ..10 => [x, y, x + 1.2, y + 0.25],
                        10 => [x, y, x + 2.6, 12.0],
                        _ => [x + 1.4, y, x + 2.6, y + 0.25],
                    };
                    (tread, top(step))
                });
                file.element("STAIR", "Stair", steps, "$,.HALF_TURN_STAIR.");
                let rails =
                    [x + 0.3, x + 2.25].map(|x| ([x, 8.5, x + 0.05, 10.75], [0.0, STORY + 1.0]));
                file.element(
                    "RAILING",
                    "Railing",
                    rails.into_iter().filter(|_| self.stairs == Stairs::WithRailings),
                    "$,$",
                );
            }
            for (number, (name, room)) in (1..).zip(ROOMS) {
                let rest = format!("'{name}',.ELEMENT.,.INTERNAL.,$");
                file.element("SPACE", &format!("{floor}0{number}"), [(room, [0.0, 3.0])], &rest);
            }
            if floor + 1 == self.floors {
                file.element("SLAB", "Roof", [(whole[0], [STORY, STORY + 0.2])], "$,.ROOF.");
            }
            file.end_storey();
        }
        format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [ReferenceView]'),'2;1');\n\
             FILE_NAME('office.ifc','2026-01-01T00:00:00',(''),(''),'','Throng','');\n\
             FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
            String::from_iter(file.lines)
        )
    }
}

/// The entities of a model. Each is known by a reference such as `#12`.
#[derive(Default)]
struct Ifc<'a> {
    lines: Vec<String>,
    per_meter: f64,
    lacks: &'a [&'a str],
    /// The building and the storey that is being filled, each with its placement.
    building: [String; 2],
    storey: [String; 2],
    /// The storey's elements, and its spaces.
    contents: [Vec<String>; 2],
}

impl<'a> Ifc<'a> {
    fn new(office: &Office, is_in_millimeters: bool, lacks: &'a [&'a str]) -> Self {
        let (per_meter, prefix) = if is_in_millimeters { (1e3, ".MILLI.") } else { (1.0, "$") };
        let mut file = Self { per_meter, lacks, ..Self::default() };
        // #1 is up, #3 is no placement at all, and #4 is the context of every shape.
        file.add("DIRECTION((0.,0.,1.))".into());
        file.frame([0.0; 3], "$,$");
        file.add("GEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#3,$)".into());
        let unit = file.add(format!("SIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.)"));
        let units = file.add(format!("UNITASSIGNMENT(({unit}))"));
        let project = file.root("PROJECT", &format!("'Office',$,$,$,$,(#4),{units}"));
        let [x, y] = point(office.degrees, [1.0, 0.0]);
        let east = file.add(format!("DIRECTION(({x:.12},{y:.12},0.))"));
        let frame = file.frame([office.shift[0], office.shift[1], 0.0], &format!("#1,{east}"));
        let placement = file.add(format!("LOCALPLACEMENT($,{frame})"));
        let building =
            file.root("BUILDING", &format!("'Office',$,$,{placement},$,$,.ELEMENT.,$,$,$"));
        file.relate("AGGREGATES", &project, &format!("({building})"));
        Self { building: [building, placement], ..file }
    }

    fn add(&mut self, entity: String) -> String {
        let id = format!("#{}", self.lines.len() + 1);
        self.lines.push(format!("{id}=IFC{entity};\n"));
        id
    }

    fn root(&mut self, class: &str, rest: &str) -> String {
        self.add(format!("{class}('{:022}',$,{rest})", self.lines.len()))
    }

    fn relate(&mut self, how: &str, from: &str, to: &str) {
        if !from.is_empty() && !to.is_empty() {
            self.root(&format!("REL{how}"), &format!("$,$,{from},{to}"));
        }
    }

    fn lengths(&self, meters: &[f64]) -> String {
        let number =
            |it: &f64| format!("{:.4}", it * self.per_meter).trim_end_matches('0').to_owned();
        Vec::from_iter(meters.iter().map(number)).join(",")
    }

    fn frame(&mut self, origin: [f64; 3], axes: &str) -> String {
        let origin = self.add(format!("CARTESIANPOINT(({}))", self.lengths(&origin)));
        self.add(format!("AXIS2PLACEMENT3D({origin},{axes})"))
    }

    fn start_storey(&mut self, floor: usize) {
        let (height, [building, within]) = (STORY * floor as f64, self.building.clone());
        let frame = self.frame([0.0, 0.0, height], "$,$");
        let placement = self.add(format!("LOCALPLACEMENT({within},{frame})"));
        let rest =
            format!("'Level {floor}',$,$,{placement},$,$,.ELEMENT.,{}", self.lengths(&[height]));
        let storey = self.root("BUILDINGSTOREY", &rest);
        self.relate("AGGREGATES", &building, &format!("({storey})"));
        self.storey = [storey, placement];
    }

    fn end_storey(&mut self) {
        let [elements, spaces] =
            std::mem::take(&mut self.contents).map(|it| format!("({})", it.join(",")));
        let storey = self.storey[0].clone();
        self.relate("CONTAINEDINSPATIALSTRUCTURE", &elements, &storey);
        self.relate("AGGREGATES", &storey, &spaces);
    }

    /// Its shape is boxes, each a rectangle between two heights. Returns nothing for a class that the model lacks.
    fn element(
        &mut self,
        class: &str,
        name: &str,
        boxes: impl IntoIterator<Item = (Rect, [f64; 2])>,
        rest: &str,
    ) -> String {
        let boxes = Vec::from_iter(boxes);
        if boxes.is_empty() || self.lacks.contains(&class) || self.lacks.contains(&name) {
            return String::new();
        }
        let mut solids = Vec::new();
        for ([x0, y0, x1, y1], [low, high]) in boxes {
            let size = self.lengths(&[x1 - x0, y1 - y0]);
            let profile = self.add(format!("RECTANGLEPROFILEDEF(.AREA.,$,$,{size})"));
            let frame = self.frame([x0.midpoint(x1), y0.midpoint(y1), low], "$,$");
            let height = self.lengths(&[high - low]);
            solids.push(self.add(format!("EXTRUDEDAREASOLID({profile},{frame},#1,{height})")));
        }
        let body =
            self.add(format!("SHAPEREPRESENTATION(#4,'Body','SweptSolid',({}))", solids.join(",")));
        let shape = self.add(format!("PRODUCTDEFINITIONSHAPE($,$,({body}))"));
        let placement = self.add(format!("LOCALPLACEMENT({},#3)", self.storey[1]));
        let id = self.root(class, &format!("'{name}',$,$,{placement},{shape},{rest}"));
        self.contents[usize::from(class == "SPACE")]
            .extend((class != "OPENINGELEMENT").then(|| id.clone()));
        id
    }
}
