//! Reads a geometry in the form of GeoJSON, which is that of Python's `__geo_interface__`.

use super::value::{FromValue, Kind, Misfit, Value};
use crate::geometry::Point;
use crate::meshing::outline::RingRole;
use crate::meshing::shapes::Form;

/// One for each member of a collection, since those may overlap.
pub(super) fn forms(geometry: &Value) -> Result<Vec<Form>, Misfit> {
    let wrong = || geometry.expected("a polygon, a line or a point in the form of GeoJSON, as shapely's are");
    let entries = if let Kind::Table(entries) = &geometry.kind { &entries[..] } else { &[] };
    let field =
        |key: &str| entries.iter().find(|entry| entry.0 == key).map(|entry| &entry.1).ok_or_else(wrong);
    let kind = field("type")?.text().unwrap_or_default();
    let content = match kind {
        "Feature" => return forms(field("geometry")?),
        "FeatureCollection" => return Ok(each(field("features")?, forms)?.concat()),
        "GeometryCollection" => return Ok(each(field("geometries")?, forms)?.concat()),
        _ => field("coordinates")?,
    };
    Ok(vec![match kind {
        "Point" => Form::Points(vec![point(content)?]),
        "MultiPoint" => Form::Points(points(content)?),
        "LineString" | "LinearRing" => Form::Lines(vec![points(content)?]),
        "MultiLineString" => Form::Lines(each(content, points)?),
        "Polygon" => Form::Rings(rings(content)?),
        "MultiPolygon" => Form::Rings(each(content, rings)?.concat()),
        _ => return Err(wrong()),
    }])
}

fn each<T>(list: &Value, read: fn(&Value) -> Result<T, Misfit>) -> Result<Vec<T>, Misfit> {
    match list.items() {
        [] => Err(list.expected("a geometry that is not empty")),
        items => items.iter().map(read).collect(),
    }
}

/// A height is ignored.
fn point(list: &Value) -> Result<Point, Misfit> {
    let [x, y, ..] = list.items() else { return Err(list.expected("a point, as [x, y]")) };
    Ok([f64::read(x)?, f64::read(y)?])
}

fn points(list: &Value) -> Result<Vec<Point>, Misfit> {
    each(list, point)
}

fn rings(list: &Value) -> Result<Vec<(Vec<Point>, RingRole)>, Misfit> {
    let roles = [RingRole::Shell].into_iter().chain(std::iter::repeat(RingRole::Hole));
    Ok(each(list, points)?.into_iter().zip(roles).collect())
}
