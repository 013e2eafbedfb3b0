//! Checks the `[[smoke]]` and the `[tenability]`.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;

use super::format::{self, Course, Document, Profile};
use super::mistake::{Checked, Key, Mistake};
use super::names::{Names, find};
use super::shape::Library;
use super::spec::{FdsOutput, Fire, Floor, Label, Smoke, UsableSlice};
use crate::digest::Digest;
use crate::import::fds::frames::Frames;
use crate::import::fds::quantities::{self, QUANTITIES};
use crate::import::fds::{Case, Slice};
use crate::limits;
use crate::model::smoke::conditions::Condition;

pub fn read(
    document: &Document,
    floors: &[Floor],
    library: Library,
    warnings: &mut Vec<Mistake>,
) -> Checked<Option<Fire>> {
    let (model, key) = (&document.model, Key::top("model"));
    if document.smoke.is_empty() {
        let idle = [
            model.smoke_speed.map(|_| key.field("smoke_speed")),
            model.smoke_detour.map(|_| key.field("smoke_detour")),
            document.tenability.as_ref().map(|_| Key::top("tenability")),
        ];
        warnings.extend(
            idle.into_iter().flatten().map(|it| it.mistake("has no effect without any [[smoke]]")),
        );
        return Ok(None);
    }
    let mut names = Names::of("smoke", limits::SMOKE, floors);
    let smoke = document
        .smoke
        .iter()
        .map(|it| smoke(it, names.next(&it.name, &it.floor)?, floors, library));
    let smoke: Vec<Smoke> = smoke.collect::<Checked<_>>()?;
    for (it, (condition, points)) in
        smoke.iter().flat_map(|it| it.given.iter().map(move |given| (it, given)))
    {
        if condition.key() == "o2_percent" && points.iter().all(|point| point[1] < 1.0) {
            warnings.push(
                it.label
                    .key
                    .field("o2_percent")
                    .mistake("is under 1, but in percent clean air has 20.9"),
            );
        }
    }
    let detour =
        model.smoke_detour.unwrap_or(if model.profile == Profile::Paper { 0.0 } else { 3.0 });
    let tenability = document.tenability.clone().unwrap_or_default();
    Ok(Some(Fire {
        smoke,
        speed: model.smoke_speed.unwrap_or_default(),
        detour: key.field("smoke_detour").within(detour, 0.0..=30.0, "")?,
        limits: limits_of(&tenability)?,
        dose_limit: limit("fed", tenability.fed.or(Some(0.3)), 0.001..=1.0)?,
        is_clothed: tenability.clothed == Some(true),
    }))
}

fn limit(
    field: &str,
    value: Option<f64>,
    range: std::ops::RangeInclusive<f64>,
) -> Checked<Option<f64>> {
    value
        .filter(|&it| it != f64::INFINITY)
        .map(|it| Key::top("tenability").field(field).within(it, range, ""))
        .transpose()
}

fn limits_of(written: &format::Tenability) -> Checked<Vec<(Condition, f64)>> {
    if written.extinction.is_some() && written.visibility.is_some() {
        return Err(Key::top("tenability")
            .field("visibility")
            .mistake("cannot go with `extinction`; give one of them"));
    }
    let by_visibility = limit("visibility", written.visibility, 0.1..=100.0)?.map(|it| 3.0 / it);
    let values = [
        written.extinction.or(by_visibility).or(Some(0.23)),
        written.co_ppm,
        written.co2_percent,
        written.o2_percent,
        written.hcn_ppm,
        written.temperature.or(Some(60.0)),
        written.heat_flux.or(Some(2.5)),
    ];
    let mut limits = Vec::new();
    for ((condition, value), clean) in
        Condition::all().into_iter().zip(values).zip(Condition::clean())
    {
        let Some(value) = limit(condition.key(), value, condition.range())? else { continue };
        if condition.is_worse(clean, value as f32) {
            let cause = format!(
                "is {value}, which even clean air with its {clean} {} does not keep",
                condition.unit()
            );
            return Err(Key::top("tenability").field(condition.key()).mistake(cause));
        }
        limits.push((condition, value));
    }
    Ok(limits)
}

fn smoke(
    written: &format::Smoke,
    label: Label,
    floors: &[Floor],
    library: Library,
) -> Checked<Smoke> {
    let (key, it) = (&label.key, written);
    let courses = [
        &it.extinction,
        &it.co_ppm,
        &it.co2_percent,
        &it.o2_percent,
        &it.hcn_ppm,
        &it.temperature,
        &it.heat_flux,
    ];
    let given = Condition::all().into_iter().zip(courses).filter_map(|(condition, course)| {
        Some(
            points_of(course.as_ref()?, condition, &key.field(condition.key()))
                .map(|it| (condition, it)),
        )
    });
    let given: Vec<_> = given.collect::<Checked<_>>()?;
    let area = written.area.as_ref().map(|it| library.place(label.clone(), it)).transpose()?;
    let for_a_file = [
        ("offset", it.offset.is_some()),
        ("start", it.start.is_some()),
        ("height", it.height.is_some()),
        ("floors", !it.floors.is_empty()),
    ];
    let fds = match (&written.file, given.first(), for_a_file.iter().find(|it| it.1)) {
        (Some(file), None, _) => Some(fds_output(written, file, &label, floors, library)?),
        (Some(_), Some((condition, _)), _) => {
            return Err(key
                .field(condition.key())
                .mistake("cannot go with `file`")
                .help("give it a [[smoke]] of its own"));
        }
        (None, _, Some((field, _))) => {
            return Err(key.field(field).mistake("has no meaning without a `file`"));
        }
        (None, Some(_), None) if area.is_some() => None,
        (None, ..) => {
            return Err(
                key.mistake("needs a `file`, or an `area` with values such as `extinction`")
            );
        }
    };
    Ok(Smoke { label, area, given, fds })
}

fn points_of(course: &Course, condition: Condition, key: &Key) -> Checked<Vec<[f64; 2]>> {
    let value =
        |key: &Key, value| key.within(value, condition.range(), &format!(" {}", condition.unit()));
    let points = match course {
        Course::Steady(steady) => return Ok(vec![[0.0, value(key, *steady)?]]),
        Course::Changing(points) if points.is_empty() => return Err(key.mistake("lists no value")),
        Course::Changing(points) => points,
    };
    for (index, &[time, level]) in points.iter().enumerate() {
        key.item(index).item(0).within(time, 0.0..=limits::SECONDS, " s")?;
        value(&key.item(index).item(1), level)?;
        if index > 0 && time < points[index - 1][0] {
            return Err(key.item(index).item(0).mistake("is earlier than the time before it"));
        }
    }
    Ok(points.clone())
}

fn fds_output(
    written: &format::Smoke,
    file: &str,
    label: &Label,
    floors: &[Floor],
    library: Library,
) -> Checked<FdsOutput> {
    let key = &label.key;
    let named = written
        .floors
        .iter()
        .map(|it| find(it, floors.iter().map(|it| &it.name), "floor", &key.field("floors")));
    let own: Vec<usize> =
        match (written.area.is_some() || written.floor.is_some(), written.floors.is_empty()) {
            (true, true) => vec![label.floor],
            (true, false) => {
                return Err(key.field("floors").mistake("cannot go with `floor` or `area`"));
            }
            (false, true) => (0..floors.len()).collect(),
            (false, false) => named.collect::<Checked<_>>()?,
        };
    own.iter()
        .try_for_each(|&it| super::lifts::elevation_of(floors, it, "smoke from FDS").map(drop))?;
    let offset = written.offset.unwrap_or_default();
    offset.iter().try_for_each(|&it| key.field("offset").within(it, -1e9..=1e9, " m").map(drop))?;

    let blame = |error| key.field("file").blame(error);
    let case = Case::read(&library.files.path_of(file)).map_err(blame)?;
    let slices = usable_slices(&case, &key.field("file"))?;
    let mut digest = Digest::default();
    digest.text(&format!(
        "{:?}",
        Vec::from_iter(case.meshes.iter().map(|it| (&it.nodes, &it.obstructions)))
    ));
    for usable in &slices {
        let Slice { mesh, is_centered, bounds, .. } = case.slices[usable.slice];
        digest
            .text(&format!("{:?}", (QUANTITIES[usable.quantity].name, mesh, is_centered, bounds)));
        usable.frames.iter().try_for_each(|it| it.add_to(&mut digest)).map_err(blame)?;
    }
    Ok(FdsOutput {
        file: file.to_owned(),
        case: Arc::new(case),
        slices,
        digest: digest.hex(),
        offset: DVec3::from(offset),
        start: key.field("start").within(
            written.start.unwrap_or(0.0),
            -limits::SECONDS..=limits::SECONDS,
            " s",
        )?,
        height: key.field("height").within(written.height.unwrap_or(1.8), 0.0..=10.0, " m")?,
        floors: own,
    })
}

fn usable_slices(case: &Case, key: &Key) -> Checked<Vec<UsableSlice>> {
    let is_level = |it: &Slice| it.bounds[..2].iter().all(|[low, high]| low < high);
    let usable = |(slice, it): (usize, &Slice)| {
        let quantity = quantities::find(&it.quantity).filter(|_| is_level(it))?;
        Some(UsableSlice { slice, quantity, frames: Frames::open(it).map(Arc::new) })
    };
    let slices: Vec<_> = case.slices.par_iter().enumerate().filter_map(usable).collect();
    for (slice, expected) in
        slices.iter().map(|it| (&case.slices[it.slice], QUANTITIES[it.quantity].unit))
    {
        if slice.unit != expected {
            return Err(key.mistake(format!(
                "the slice of {} is in `{}`, not in `{expected}`",
                slice.quantity.escape_debug(),
                slice.unit.escape_debug()
            )));
        }
    }
    if slices.is_empty() {
        let describe = |it: &Slice| {
            format!(
                "{}{}",
                it.quantity.escape_debug(),
                if is_level(it) { "" } else { " (upright)" }
            )
        };
        let found = Vec::from_iter(
            BTreeSet::from_iter(case.slices.iter().map(describe)).into_iter().take(12),
        );
        let found = if found.is_empty() { "none".to_owned() } else { found.join(", ") };
        let known = Vec::from_iter(QUANTITIES.iter().map(|it| it.name)).join(", ");
        return Err(key
            .mistake(format!(
                "has no horizontal or 3D slice of a known quantity; its slices are: {found}"
            ))
            .help(format!("add slices at head height of {known}")));
    }
    Ok(slices)
}
