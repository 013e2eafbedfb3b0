//! One floor's trajectories in JuPedSim's SQLite format, version 2.

use geo::{Area, BooleanOps, MultiPolygon, Polygon};
use glam::DVec2;
use rstar::RTree;
use rusqlite::{Connection, params};
use wkt::ToWkt;

use crate::error::Result;
use crate::geometry::{self, point};
use crate::output::file::PendingFile;
use crate::scenario::spec::Floor;

/// The file is of no use unless it is finished, so it needs no journal. Rows come in the order of
/// the index, which therefore needs no sorting.
const SCHEMA: &str = "
    PRAGMA journal_mode = OFF;
    PRAGMA synchronous = OFF;
    BEGIN;
    CREATE TABLE trajectory_data (
        frame INTEGER NOT NULL, id INTEGER NOT NULL,
        pos_x REAL NOT NULL, pos_y REAL NOT NULL, ori_x REAL NOT NULL, ori_y REAL NOT NULL
    );
    CREATE INDEX frame_id_idx ON trajectory_data (frame, id);
    CREATE TABLE metadata (key TEXT NOT NULL UNIQUE PRIMARY KEY, value TEXT NOT NULL);
    CREATE TABLE geometry (hash INTEGER NOT NULL, wkt TEXT NOT NULL);
    CREATE TABLE frame_data (frame INTEGER NOT NULL, geometry_hash INTEGER NOT NULL);";
/// The key of the only geometry.
const GEOMETRY: i64 = 1;
/// In meters: the width of a slit between two parts, and the margin that keeps rounded positions
/// inside.
const SLIT: f64 = 0.002;
const MARGIN: f64 = 0.0002;

pub struct Database {
    connection: Connection,
    file: PendingFile,
}

impl Database {
    pub fn create(file: PendingFile, floor: &Floor, fps: f64) -> Result<Self> {
        let outline = connected(&floor.walkable)?;
        let [low, high] = geometry::bounds(&floor.walkable).unwrap_or_default();
        let open = || {
            let connection = Connection::open(file.scratch_path())?;
            connection.execute_batch(SCHEMA)?;
            let numbers = [
                ("version", 2.0),
                ("fps", fps),
                ("xmin", low.x),
                ("xmax", high.x),
                ("ymin", low.y),
                ("ymax", high.y),
            ];
            for (key, value) in numbers
                .map(|(key, value)| (key, value.to_string()))
                .into_iter()
                .chain([("floor", floor.name.clone())])
            {
                connection.execute("INSERT INTO metadata VALUES (?, ?)", params![key, value])?;
            }
            connection.execute(
                "INSERT INTO geometry VALUES (?, ?)",
                params![GEOMETRY, outline.wkt_string()],
            )?;
            Ok(connection)
        };
        Ok(Self { connection: open().map_err(|error: rusqlite::Error| file.failure(error))?, file })
    }

    /// Each row has an id, a position and a heading.
    pub fn add_frame(&self, frame: u32, rows: &[(usize, [DVec2; 2])]) -> Result<()> {
        let add = || {
            let mut insert =
                self.connection.prepare("INSERT INTO trajectory_data VALUES (?, ?, ?, ?, ?, ?)")?;
            for (id, [at, heading]) in rows {
                insert.execute(params![frame, *id as u32, at.x, at.y, heading.x, heading.y])?;
            }
            self.connection
                .execute("INSERT INTO frame_data VALUES (?, ?)", params![frame, GEOMETRY])
        };
        add().map(drop).map_err(|error| self.file.failure(error))
    }

    pub fn finish(self) -> Result<()> {
        let Self { connection, file } = self;
        let committed = connection.execute_batch("COMMIT");
        committed
            .and(connection.close().map_err(|(_, error)| error))
            .map_err(|error| file.failure(error))?;
        file.finish()
    }
}

/// PedPy takes only one polygon, so separate parts are joined by slits that nobody could pass.
fn connected(floor: &MultiPolygon) -> Result<Polygon> {
    let corners =
        |part: &Polygon| Vec::from_iter(part.rings().flatten().map(|&it| point(it).to_array()));
    let by_area = |a: &Polygon, b: &Polygon| a.unsigned_area().total_cmp(&b.unsigned_area());
    let mut parts = geometry::grow(floor, MARGIN).0;
    parts.sort_by(|a, b| by_area(b, a));
    let (mut joined, mut slits) = (RTree::<[f64; 2]>::new(), Vec::new());
    for part in &parts {
        let pairs = corners(part)
            .into_iter()
            .filter_map(|own| Some([own, *joined.nearest_neighbor(own)?].map(DVec2::from)));
        if let Some([own, other]) =
            pairs.min_by(|a, b| a[0].distance(a[1]).total_cmp(&b[0].distance(b[1])))
        {
            let beyond = SLIT * (other - own).normalize_or(DVec2::X);
            slits.push(geometry::band(&geometry::path([own - beyond, other + beyond]), SLIT));
        }
        corners(part).into_iter().for_each(|corner| joined.insert(corner));
    }
    slits.push(MultiPolygon(parts));
    // Of the two operations, only the second gives rings that are valid by the OGC's rules.
    let whole = geometry::union(&slits)?.union(&MultiPolygon::empty());
    Ok(whole.into_iter().max_by(by_area).unwrap_or(Polygon::empty()))
}
