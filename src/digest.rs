//! Short digests that tell whether two scenarios, or two outcomes, are the same.
//!
//! They are made from named values, so that no change to how Throng lays out its memory or prints
//! its types can alter them. They guard against accidents, not against forgery.

use geo::MultiPolygon;
use glam::DVec2;
use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::geometry;
use crate::random::mix;

#[derive(Default)]
pub struct Digest(u64);

impl Digest {
    /// The digest of a value's fields by name, in whatever order they are declared. A field that is `None` or
    /// an empty list does not count, so that a new feature leaves the digests of those who do not
    /// use it as they were.
    pub fn of(value: &impl Serialize) -> Self {
        let mut digest = Self::default();
        digest.value(&serde_json::to_value(value).unwrap_or_default());
        digest
    }

    fn value(&mut self, value: &Value) {
        match value {
            Value::Null => self.text("null"),
            Value::Bool(it) => self.text(if *it { "true" } else { "false" }),
            Value::Number(it) => self.number(it.as_f64().unwrap_or_default()),
            Value::String(it) => self.text(it),
            Value::Array(items) => {
                self.number(items.len() as f64);
                items.iter().for_each(|item| self.value(item));
            }
            Value::Object(fields) => {
                let is_set =
                    |it: &Value| !it.is_null() && it.as_array().is_none_or(|it| !it.is_empty());
                let mut fields = Vec::from_iter(fields.iter().filter(|(_, it)| is_set(it)));
                fields.sort_by_key(|(name, _)| *name);
                self.number(fields.len() as f64);
                for (name, field) in fields {
                    self.text(name);
                    self.value(field);
                }
            }
        }
    }

    pub fn number(&mut self, number: f64) {
        // Adding 0 turns −0 into 0.
        self.0 = mix(self.0, (number + 0.0).to_bits());
    }

    pub fn text(&mut self, text: &str) {
        self.bytes(text.as_bytes());
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(mix(self.0, bytes.len() as u64), |all, &it| mix(all, it.into()));
    }

    fn points(&mut self, points: impl ExactSizeIterator<Item = DVec2>) {
        self.number(points.len() as f64);
        points.flat_map(|it| it.to_array()).for_each(|it| self.number(it));
    }

    /// As 16 hexadecimal digits.
    pub fn hex(&self) -> String {
        format!("{:016x}", self.0)
    }
}

/// Serializes a region as its digest, since it may have millions of corners.
pub fn region<S: Serializer>(region: &MultiPolygon, serializer: S) -> Result<S::Ok, S::Error> {
    let mut digest = Digest::default();
    for ring in geometry::rings(region) {
        digest.points(ring.0.iter().copied().map(geometry::point));
    }
    serializer.serialize_str(&digest.hex())
}

/// Serializes a list of points as its digest.
pub fn points<S: Serializer>(points: &[DVec2], serializer: S) -> Result<S::Ok, S::Error> {
    let mut digest = Digest::default();
    digest.points(points.iter().copied());
    serializer.serialize_str(&digest.hex())
}

#[test]
fn a_digest_goes_by_names_and_values_alone() {
    use serde_json::json;
    let hex = |value| Digest::of(&value).hex();
    let plain = hex(json!({ "width": 1.0, "ends": [2, 3] }));
    assert_eq!(hex(json!({ "ends": [2.0, 3.0], "width": 1, "alarm": null, "lifts": [] })), plain);
    for other in [
        json!({ "depth": 1.0, "ends": [2, 3] }),
        json!({ "width": 1.0, "ends": [3, 2] }),
        json!({ "width": 1.0, "ends": [2, 3], "alarm": 0 }),
    ] {
        assert_ne!(hex(other), plain);
    }
}
