//! Cuts a region into triangles.

use geo::MultiPolygon;
use glam::{DVec2, Vec2};
use lyon_tessellation::path::{Path, Polygon};
use lyon_tessellation::{BuffersBuilder, FillOptions, FillTessellator, FillVertex, VertexBuffers};

use crate::error::{Error, Result};
use crate::geometry::{point, rings};

pub type Mesh<V> = VertexBuffers<V, u32>;

pub fn triangles(region: &MultiPolygon, place: impl Fn(DVec2) -> Vec2) -> Result<Mesh<Vec2>> {
    let mut outline = Path::builder();
    for ring in rings(region) {
        let points =
            Vec::from_iter(ring.coords().map(|&corner| place(point(corner)).to_array().into()));
        outline.add_polygon(Polygon { points: &points, closed: true });
    }
    let mut mesh = Mesh::new();
    let mut builder =
        BuffersBuilder::new(&mut mesh, |it: FillVertex| Vec2::from(it.position().to_array()));
    // At the default tolerance, edges that pass within a few centimeters of each other are merged.
    (FillTessellator::new().tessellate_path(
        &outline.build(),
        &FillOptions::tolerance(1e-4),
        &mut builder,
    ))
    .map_err(|error| Error::machine(format!("the plan cannot be drawn: {error}")))?;
    Ok(mesh)
}
