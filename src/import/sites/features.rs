//! GeoJSON.

use geo::{LineString, Polygon};
use geojson::{GeoJson, GeometryValue, Position};

use super::{Feature, Map};
use crate::error::{Error, Result};
use crate::import::CUT_SHORT;

pub fn read(text: &str) -> Result<Map> {
    let refuse = |error: serde_json::Error| {
        let help = if error.is_eof() {
            CUT_SHORT
        } else {
            "it needs a FeatureCollection, a Feature or a geometry"
        };
        Error::input(format!("is not GeoJSON: {error}")).help(help)
    };
    let value: serde_json::Value = serde_json::from_str(text).map_err(refuse)?;
    let system = value["crs"]["properties"]["name"].as_str().unwrap_or("CRS84").to_owned();
    if system.ends_with("3857") || system.ends_with("900913") {
        return Err(Error::input("is in Web Mercator, whose meters are not true ones")
            .help("export it in WGS 84 (EPSG:4326)"));
    }
    let features = match serde_json::from_value(value).map_err(refuse)? {
        GeoJson::FeatureCollection(all) => all.features,
        GeoJson::Feature(one) => vec![one],
        GeoJson::Geometry(one) => vec![one.into()],
    };
    let mut map = Map {
        is_projected: !["CRS84", "4326", "4258", "4269"].iter().any(|it| system.ends_with(it)),
        ..Map::default()
    };
    for (index, written) in features.into_iter().enumerate() {
        let tags = written.properties.into_iter().flatten().filter(|it| !it.1.is_null());
        let tags =
            tags.map(|(key, value)| (key, value.as_str().map_or(value.to_string(), str::to_owned)));
        let mut feature = Feature { tags: tags.collect(), ..Feature::default() };
        let whole = written.geometry.map_or(Some(()), |it| add(&it.value, &mut feature));
        whole.ok_or_else(|| {
            Error::input(format!(
                "feature {}: has a position with fewer than two numbers",
                index + 1
            ))
        })?;
        map.features.push(feature);
    }
    Ok(map)
}

fn add(geometry: &GeometryValue, feature: &mut Feature) -> Option<()> {
    let line = |positions: &[Position]| -> Option<LineString> {
        positions.iter().map(|it| it.as_slice().first_chunk::<2>().copied()).collect()
    };
    let polygon = |rings: &[Vec<Position>]| {
        let mut rings = rings.iter().map(|it| line(it)).collect::<Option<Vec<_>>>()?.into_iter();
        Some(rings.next().map(|outer| Polygon::new(outer, rings.collect())))
    };
    match geometry {
        GeometryValue::Point { coordinates } => {
            feature.lines.push(line(std::slice::from_ref(coordinates))?)
        }
        GeometryValue::MultiPoint { coordinates } => {
            feature.lines.extend(coordinates.chunks(1).map(line).collect::<Option<Vec<_>>>()?)
        }
        GeometryValue::LineString { coordinates } => feature.lines.push(line(coordinates)?),
        GeometryValue::MultiLineString { coordinates } => {
            feature.lines.extend(coordinates.iter().map(|it| line(it)).collect::<Option<Vec<_>>>()?)
        }
        GeometryValue::Polygon { coordinates } => feature.polygons.extend(polygon(coordinates)?),
        GeometryValue::MultiPolygon { coordinates } => feature.polygons.extend(
            coordinates
                .iter()
                .map(|it| polygon(it))
                .collect::<Option<Vec<_>>>()?
                .into_iter()
                .flatten(),
        ),
        GeometryValue::GeometryCollection { geometries } => {
            geometries.iter().try_for_each(|it| add(&it.value, feature))?
        }
    }
    feature.lines.retain(|it| !it.0.is_empty());
    Some(())
}
