//! The elements of an IFC file with their shapes. Only this module knows the library, and checks
//! what it returns.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use glam::DVec3;
use ifc_lite_core::{
    AttributeValue, DecodedEntity, EntityDecoder, EntityScanner, IfcType, ifc_type_from_keyword,
};
use ifc_lite_processing::{ExportedElement, Features, ProcessingRequest};

use super::solid::Solid;
use crate::error::{Error, Result};
use crate::import::notes::{Kind, Notes};
use crate::import::{CUT_SHORT, quoted};
use crate::limits;

/// What an element is to someone who walks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Slab,
    Roof,
    Space,
    Door,
    Opening,
    /// A stair or a ramp, or a flight or a landing of one.
    Stair,
    Wall,
    Lift,
    Furniture,
    /// Of no stated class.
    Proxy,
    /// Whatever else is in the way.
    Obstacle,
}

pub struct Element {
    pub id: u32,
    pub class: Class,
    pub name: String,
    long_name: String,
    /// Its enumerations, such as its predefined type and how it opens.
    pub tags: Vec<String>,
    /// The element that it is a part of, or its own id.
    pub whole: u32,
    /// For a door, the opening that it fills. For an opening, the element that it is cut from.
    pub host: Option<u32>,
    /// A door's `IsExternal`, and the occupancy of a space.
    properties: HashMap<String, f64>,
    /// It is empty if the element has no shape.
    pub solid: Solid,
}

impl Element {
    pub fn label(&self) -> String {
        format!("#{} {}", self.id, quoted(&self.name))
    }

    /// What a space is called: as a rule its use, and then its number.
    pub fn title(&self) -> String {
        match self.long_name == self.name {
            true => self.name.clone(),
            false => format!("{} {}", self.long_name, self.name).trim().to_owned(),
        }
    }

    pub fn is_external(&self) -> bool {
        self.properties.get("IsExternal") == Some(&1.0)
    }

    /// How many people a space of so many m² is stated to hold.
    pub fn occupants(&self, area: f64) -> Option<f64> {
        let get = |name: &str| {
            self.properties.get(name).copied().filter(|it| *it > 0.0 && it.is_finite())
        };
        get("OccupancyNumberPeak")
            .or(get("OccupancyNumber"))
            .or(get("AreaPerOccupant").map(|it| area / it))
    }
}

pub struct Storey {
    pub name: String,
    /// Its height in the world, and above the building's zero.
    pub height: f64,
    pub elevation: f64,
    elements: usize,
}

pub struct Model {
    /// In the order of their ids.
    pub elements: Vec<Element>,
    pub storeys: Vec<Storey>,
    pub notes: Notes,
}

impl Model {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        check_frame(bytes)?;
        // What it reports is found out here too, and then said in the user's words.
        ifc_lite_core::set_report_sink(|_| {});
        let read = || ifc_lite_processing::run_on_geometry_pool(|| Self::parse(bytes));
        let outcome = catch_unwind(AssertUnwindSafe(read))
            .map_err(|_| Error::input("is damaged: its shapes cannot be built"))?;
        outcome.map_err(|error| Error::machine(error.to_string()))?
    }

    pub fn of(&self, class: Class) -> impl Iterator<Item = &Element> {
        self.elements.iter().filter(move |it| it.class == class && !it.solid.is_empty())
    }

    pub fn get(&self, id: u32) -> Option<&Element> {
        self.elements.binary_search_by_key(&id, |it| it.id).ok().map(|index| &self.elements[index])
    }

    /// The story nearest to a floor's height, of those that start below it or just above it. Of
    /// several at one height, it is the one with the most elements.
    pub fn storey_at(&self, height: f64) -> Option<&Storey> {
        let distance = |it: &Storey| ((height - it.height).abs() * 10.0).round() as i64;
        let below = self.storeys.iter().filter(|it| it.height < height + 0.6);
        below.min_by_key(|it| (distance(it), std::cmp::Reverse(it.elements)))
    }

    fn parse(bytes: &[u8]) -> Result<Self> {
        let (mut records, mut scanner) = (Records::new(bytes), EntityScanner::new(bytes));
        let (mut products, mut storeys, mut count) = (Vec::new(), Vec::new(), 0);
        let mut project = None;
        while let Some((id, keyword, ..)) = scanner.next_entity() {
            count += 1;
            match ifc_type_from_keyword(keyword) {
                IfcType::IfcProject => project = Some(id),
                IfcType::IfcBuildingStorey => storeys.push(id),
                kind if kind.is_subtype_of(IfcType::IfcRelationship) => records.relate(id, kind)?,
                kind if kind.is_subtype_of(IfcType::IfcProduct) => products.push((id, kind)),
                _ => {}
            }
        }
        if count == 0 {
            return Err(Error::input("is an empty model: it has no entities"));
        }
        let kinds = HashMap::from_iter(products.iter().cloned());
        let (mut elements, mut shaped) = (Vec::new(), HashSet::new());
        for (id, kind) in products {
            let entity = records.get(id)?;
            if let Some(element) = records.element(&entity, &kind, &kinds)? {
                shaped.extend(entity.get_ref(REPRESENTATION).map(|_| id));
                elements.push(element);
            }
        }
        elements.sort_by_key(|it| it.id);
        let unit = project.map_or(1.0, |id| records.square_meters(id));
        for element in &mut elements {
            element.properties.get_mut("AreaPerOccupant").into_iter().for_each(|it| *it *= unit);
        }
        let storeys = storeys.into_iter().map(|id| records.storey(id)).collect::<Result<_>>()?;
        let mut model = Self { elements, storeys, notes: Notes::default() };
        model.mesh(bytes, shaped)?;
        Ok(model)
    }

    fn mesh(&mut self, bytes: &[u8], shaped: HashSet<u32>) -> Result<()> {
        let features = Features::default().properties(false).presentation_layers(false);
        let mut request = ProcessingRequest::full_pass().features(features);
        request.entity_ids = Some(Arc::new(shaped.iter().copied().collect()));
        let result = ifc_lite_processing::process(bytes, &request, &mut ());
        if result.stats.total_triangles > limits::TRIANGLES {
            let cause = format!("has more than {} triangles", limits::TRIANGLES);
            return Err(
                Error::input(cause).help("export it without furniture and building services")
            );
        }
        let (shift, placement) =
            (result.metadata.coordinate_info.origin_shift, result.frame.site_placement());
        let export = ifc_lite_processing::build_geometry_data_export(
            &result.meshes,
            shift,
            placement.as_ref().map(|it| &it[..]),
        );
        let mut meshes: BTreeMap<u32, ExportedElement> = export.elements;
        for element in &mut self.elements {
            let Some(ExportedElement { vertices, faces, .. }) = meshes.remove(&element.id) else {
                continue;
            };
            let corner =
                |index: u32| vertices.get(index as usize).copied().map_or(DVec3::NAN, DVec3::from);
            let triangles = faces.iter().map(|it| it.map(corner));
            let is_sound = |it: &[DVec3; 3]| {
                it.iter().all(|at| at.abs().cmplt(DVec3::splat(limits::COORDINATE)).all())
            };
            element.solid = Solid::new(triangles.filter(is_sound).collect());
        }
        let lost = Vec::from_iter(self.elements.iter().filter(|it| {
            shaped.contains(&it.id)
                && it.solid.is_empty()
                && ![Class::Door, Class::Opening].contains(&it.class)
        }));
        let (walls, others): (Vec<_>, Vec<_>) =
            lost.into_iter().partition(|it| it.class == Class::Wall);
        super::note_skipped(
            &mut self.notes,
            Kind::Lost,
            "wall",
            "whose shape cannot be built, so that people pass through",
            &walls,
        );
        super::note_skipped(
            &mut self.notes,
            Kind::Skipped,
            "element",
            "with no body that can be built",
            &others,
        );
        let failures = result.stats.products_with_failures as usize;
        self.notes.count(
            Kind::Assumed,
            failures,
            "element",
            " to be right, of which an opening or a cut could not be made exactly",
        );
        Ok(())
    }
}

/// The positions of attributes that all products have in all schemas.
const NAME: usize = 2;
const PLACEMENT: usize = 5;
const REPRESENTATION: usize = 6;
/// And of those that spaces and storeys have.
const LONG_NAME: usize = 7;
const ELEVATION: usize = 9;

/// The library takes a file that is cut short, or is no model at all, for one with few elements.
fn check_frame(bytes: &[u8]) -> Result<()> {
    let holds = |part: &[u8], mark: &str| {
        part.windows(mark.len()).any(|it| it.eq_ignore_ascii_case(mark.as_bytes()))
    };
    let (head, tail) =
        (&bytes[..bytes.len().min(4096)], &bytes[bytes.len().saturating_sub(4096)..]);
    if bytes.trim_ascii().is_empty() {
        Err(Error::input("is empty"))
    } else if !holds(head, "ISO-10303-21") {
        Err(Error::input("is not an IFC model: it does not start with ISO-10303-21")
            .help("export it as IFC, not as ifcXML"))
    } else if !holds(tail, "END-ISO-10303-21") {
        Err(Error::input("ends before the model does: END-ISO-10303-21 is missing").help(CUT_SHORT))
    } else {
        Ok(())
    }
}

/// The entities of a file, and the relations among them.
struct Records<'a> {
    decoder: EntityDecoder<'a>,
    wholes: HashMap<u32, u32>,
    hosts: HashMap<u32, u32>,
    property_sets: HashMap<u32, Vec<u32>>,
    types: HashMap<u32, u32>,
    /// How many elements each storey has.
    contents: HashMap<u32, usize>,
}

impl<'a> Records<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        Self {
            decoder: EntityDecoder::with_index(bytes, ifc_lite_core::build_entity_index(bytes)),
            wholes: HashMap::new(),
            hosts: HashMap::new(),
            property_sets: HashMap::new(),
            types: HashMap::new(),
            contents: HashMap::new(),
        }
    }

    fn get(&mut self, id: u32) -> Result<DecodedEntity> {
        self.decoder.decode_by_id(id).map_err(|_| {
            Error::input(format!("is damaged: the entity #{id} is missing, or cannot be read"))
        })
    }

    fn relate(&mut self, id: u32, kind: IfcType) -> Result<()> {
        use IfcType::*;
        let wanted = [
            IfcRelAggregates,
            IfcRelVoidsElement,
            IfcRelFillsElement,
            IfcRelDefinesByProperties,
            IfcRelDefinesByType,
            IfcRelContainedInSpatialStructure,
        ];
        if !wanted.contains(&kind) {
            return Ok(());
        }
        let relation = self.get(id)?;
        let [first, second] = [4, 5].map(|index| references(&relation, index));
        for (&a, &b) in first.iter().flat_map(|a| second.iter().map(move |b| (a, b))) {
            match kind {
                IfcRelAggregates => drop(self.wholes.insert(b, a)),
                IfcRelVoidsElement | IfcRelFillsElement => drop(self.hosts.insert(b, a)),
                IfcRelDefinesByProperties => self.property_sets.entry(a).or_default().push(b),
                IfcRelDefinesByType => drop(self.types.insert(a, b)),
                _ => *self.contents.entry(b).or_default() += 1,
            }
        }
        Ok(())
    }

    fn element(
        &mut self,
        entity: &DecodedEntity,
        kind: &IfcType,
        kinds: &HashMap<u32, IfcType>,
    ) -> Result<Option<Element>> {
        let id = entity.id;
        let is_element =
            |id: &u32| kinds.get(id).is_some_and(|it| it.is_subtype_of(IfcType::IfcElement));
        let wholes =
            std::iter::successors(Some(id), |it| self.wholes.get(it).copied().filter(is_element));
        let whole = wholes.take(limits::NESTING).last().unwrap_or(id);
        let mut tags = enumerations(entity);
        if let Some(&its_type) = self.types.get(&id) {
            tags.extend(self.get(its_type).iter().flat_map(enumerations));
        }
        let Some(class) = class_of(kind, &kinds[&whole], &tags) else { return Ok(None) };
        let text = |index| {
            entity.get_string(index).unwrap_or_default().trim().replace(char::is_control, " ")
        };
        Ok(Some(Element {
            id,
            class,
            name: text(NAME),
            long_name: if class == Class::Space { text(LONG_NAME) } else { String::new() },
            tags,
            whole,
            host: self.hosts.get(&id).copied(),
            properties: if [Class::Door, Class::Space].contains(&class) {
                self.properties(id)
            } else {
                HashMap::new()
            },
            solid: Solid::new(Vec::new()),
        }))
    }

    /// An element's properties that are numbers, or true (1) or false (0). Any that cannot be read
    /// are left out.
    fn properties(&mut self, id: u32) -> HashMap<String, f64> {
        let mut properties = HashMap::new();
        for set in self.property_sets.get(&id).cloned().unwrap_or_default() {
            let members = self.get(set).map_or(Vec::new(), |it| references(&it, 4));
            for property in members.into_iter().filter_map(|it| self.get(it).ok()) {
                let value = property.get(2).map(AttributeValue::unwrap_typed);
                let number = value
                    .and_then(|it| it.as_float().or(it.as_enum().map(|it| f64::from(it == "T"))));
                properties.extend(property.get_string(0).map(str::to_owned).zip(number));
            }
        }
        properties
    }

    /// The size of a project's unit of area.
    fn square_meters(&mut self, project: u32) -> f64 {
        let units = ifc_lite_core::ProjectUnits::resolve(&mut self.decoder, project);
        units.unit_for_measure("IfcAreaMeasure").map_or(1.0, |it| it.si_scale)
    }

    fn storey(&mut self, id: u32) -> Result<Storey> {
        let (entity, scale) = (self.get(id)?, self.decoder.length_unit_scale());
        // Placements above a storey are upright, so their heights add up.
        let (mut height, mut next) = (0.0, entity.get_ref(PLACEMENT));
        for _ in 0..limits::NESTING {
            let Some(placement) = next.map(|it| self.get(it)).transpose()? else { break };
            let origin = placement.get_ref(1).and_then(|it| self.get(it).ok()?.get_ref(0));
            height += origin.and_then(|it| self.decoder.point3(it).ok()).map_or(0.0, |it| it[2]);
            next = placement.get_ref(0);
        }
        Ok(Storey {
            name: entity.get_string(NAME).unwrap_or_default().trim().replace(char::is_control, " "),
            height: height * scale,
            elevation: entity.get_float(ELEVATION).unwrap_or(height) * scale,
            elements: self.contents.get(&id).copied().unwrap_or(0),
        })
    }
}

fn references(entity: &DecodedEntity, index: usize) -> Vec<u32> {
    entity.get_ref(index).map(|it| vec![it]).or_else(|| entity.get_refs(index)).unwrap_or_default()
}

fn enumerations(entity: &DecodedEntity) -> Vec<String> {
    entity.attributes.iter().filter_map(|it| it.as_enum().map(str::to_uppercase)).collect()
}

/// `None` for what is never in the way. `whole` is the kind of the element that it is a part of.
fn class_of(kind: &IfcType, whole: &IfcType, tags: &[String]) -> Option<Class> {
    use IfcType::*;
    let is = |parents: &[IfcType]| parents.iter().any(|it| kind.is_subtype_of(it.clone()));
    let within = |parents: &[IfcType]| parents.iter().any(|it| whole.is_subtype_of(it.clone()));
    let has = |wanted: &[&str]| tags.iter().any(|it| wanted.contains(&it.as_str()));
    let is_hidden =
        is(&[IfcFeatureElement, IfcVirtualElement, IfcGeographicElement, IfcElementComponent])
            && !is(&[IfcBuildingElementPart]);
    Some(match () {
        _ if is(&[IfcSpace]) && !has(&["GFA"]) => Class::Space,
        _ if is(&[IfcOpeningElement]) => Class::Opening,
        _ if is(&[IfcDoor]) => Class::Door,
        _ if !is(&[IfcElement])
            || is_hidden
            || within(&[IfcDoor])
            || has(&["PROVISIONFORVOID", "PROVISIONFORSPACE"]) =>
        {
            return None;
        }
        _ if is(&[IfcStair, IfcStairFlight, IfcRamp, IfcRampFlight]) => Class::Stair,
        _ if within(&[IfcStair, IfcRamp]) && !is(&[IfcRailing, IfcMember]) || has(&["LANDING"]) => {
            Class::Stair
        }
        _ if within(&[IfcRoof]) => Class::Roof,
        _ if within(&[IfcSlab]) => Class::Slab,
        _ if is(&[IfcCovering])
            && !has(&[
                "CEILING",
                "CLADDING",
                "ROOFING",
                "INSULATION",
                "MOLDING",
                "SKIRTINGBOARD",
            ]) =>
        {
            Class::Slab
        }
        _ if within(&[IfcWall, IfcCurtainWall]) => Class::Wall,
        _ if is(&[IfcTransportElement])
            && !has(&["ESCALATOR", "MOVINGWALKWAY", "CRANEWAY", "LIFTINGGEAR"]) =>
        {
            Class::Lift
        }
        _ if is(&[IfcFurnishingElement, IfcFlowTerminal]) => Class::Furniture,
        _ if is(&[IfcBuildingElementProxy]) => Class::Proxy,
        _ => Class::Obstacle,
    })
}
