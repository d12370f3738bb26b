//! Reads a list of shapes, whose numbers may be formulas in the parameters.

use super::geometry;
use super::parameter::{Parameters, Unbound};
use super::value::{Fault, FromValue, Kind, Misfit, Spelling, Value};
use crate::diagnostic::Location;
use crate::expression::Expression;
use crate::meshing::shapes::Shape;

const KEYS: [&str; 9] =
    ["name", "hole", "edges", "rectangle", "circle", "polygon", "line", "point", "geometry"];

/// Outside a file, a misfit's offset is the index of its shape.
pub(crate) fn shapes(list: &Value, parameters: &mut Parameters<'_>) -> Result<Vec<Shape>, Misfit> {
    let (mut reader, mut all) = (Reader(parameters), Vec::new());
    for (index, table) in list.items().iter().enumerate() {
        let counted =
            |misfit| if place(table).is_some() { misfit } else { Misfit { offset: index, ..misfit } };
        for mut shape in reader.shapes(table).map_err(counted)? {
            shape.place = place(table).or(Some(Location::Item("shape", index)));
            all.push(shape);
        }
    }
    Ok(all)
}

struct Reader<'a, 'p>(&'a mut Parameters<'p>);

impl Reader<'_, '_> {
    fn shapes(&mut self, table: &Value) -> Result<Vec<Shape>, Misfit> {
        let [name, hole, edges, forms @ .., geometry] = table.fields(KEYS)?;
        let bare = match geometry.filter(|_| forms.iter().all(Option::is_none)) {
            Some(geometry) => geometry::forms(geometry)?.into_iter().map(Shape::of).collect(),
            None => vec![self.shape(table, forms.map(|form| form.filter(|_| geometry.is_none())))?],
        };
        let name = name.map(String::read).transpose()?.unwrap_or_default();
        let edges = edges.map(String::read_list).transpose()?.unwrap_or_default();
        let is_hole = hole.map(bool::read).transpose()? == Some(true);
        let named = bare.into_iter().map(|shape| shape.name(&name).edges(&edges));
        Ok(named.map(|shape| if is_hole { shape.hole() } else { shape }).collect())
    }

    fn shape(&mut self, table: &Value, forms: [Option<&Value>; 5]) -> Result<Shape, Misfit> {
        match forms {
            [Some(corners), None, None, None, None] => {
                let [x0, y0, x1, y1] = self.numbers(corners, "two opposite corners, as [x0, y0, x1, y1]")?;
                Ok(Shape::rectangle([x0, y0], [x1, y1]))
            }
            [None, Some(circle), None, None, None] => {
                let [x, y, radius] = self.numbers(circle, "a centre and a radius, as [x, y, r]")?;
                Ok(Shape::circle([x, y], radius))
            }
            [None, None, Some(corners), None, None] => self.through(corners, Shape::polygon),
            [None, None, None, Some(corners), None] => self.through(corners, Shape::line),
            [None, None, None, None, Some(point)] => {
                self.numbers(point, "a point, as [x, y]").map(Shape::point)
            }
            _ => Err(table.expected(
                "a shape with one of the keys rectangle, circle, polygon, line, point and geometry",
            )),
        }
    }

    fn through(&mut self, list: &Value, make: fn(Vec<[f64; 2]>) -> Shape) -> Result<Shape, Misfit> {
        const WANTED: &str = "a list of corners, each as [x, y], or as [x, y, r] to round it";
        let mut corner = |corner: &Value| match corner.items().len() {
            2 => self.numbers(corner, WANTED).map(|point| (point, 0.0)),
            _ => self.numbers(corner, WANTED).map(|[x, y, radius]| ([x, y], radius)),
        };
        let (points, radii): (_, Vec<_>) = list.items().iter().map(&mut corner).collect::<Result<_, _>>()?;
        let mut shape = make(points).radii(radii);
        shape.corner_places = list.items().iter().filter_map(place).collect();
        Ok(shape)
    }

    fn numbers<const N: usize>(&mut self, list: &Value, wanted: &str) -> Result<[f64; N], Misfit> {
        let (items, mut numbers) =
            (<&[Value; N]>::try_from(list.items()).map_err(|_| list.expected(wanted))?, [0.0; N]);
        for (number, item) in numbers.iter_mut().zip(items) {
            *number = match &item.kind {
                Kind::Text(_) => {
                    self.0.number(&Expression::read(item)?).map_err(|Unbound(_, fault)| item.misfit(fault))?
                }
                _ => f64::read(item).map_err(|_| item.misfit(Fault::Expected(wanted.into())))?,
            };
        }
        Ok(numbers)
    }
}

fn place(value: &Value) -> Option<Location> {
    (value.spelling == Spelling::File).then_some(Location::Line(value.offset))
}
