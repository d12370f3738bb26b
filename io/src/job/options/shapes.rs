//! Reads a list of shapes, whose numbers may be formulas in the parameters.

use super::parameter::{Parameters, Unbound};
use super::value::{Fault, FromValue, Kind, Misfit, Spelling, Value};
use crate::diagnostic::Location;
use crate::expression::Expression;
use crate::meshing::shapes::Shape;

const KEYS: [&str; 8] = ["name", "hole", "edges", "rectangle", "circle", "polygon", "line", "point"];

pub(crate) fn shapes(list: &Value, parameters: &mut Parameters<'_>) -> Result<Vec<Shape>, Misfit> {
    let mut reader = Reader(parameters);
    list.items().iter().map(|table| reader.shape(table)).collect()
}

struct Reader<'a, 'p>(&'a mut Parameters<'p>);

impl Reader<'_, '_> {
    fn shape(&mut self, table: &Value) -> Result<Shape, Misfit> {
        let [name, hole, edges, forms @ ..] = table.fields(KEYS)?;
        let mut shape = match forms {
            [Some(corners), None, None, None, None] => {
                let [x0, y0, x1, y1] = self.numbers(corners, "two opposite corners, as [x0, y0, x1, y1]")?;
                Shape::rectangle([x0, y0], [x1, y1])
            }
            [None, Some(circle), None, None, None] => {
                let [x, y, radius] = self.numbers(circle, "a centre and a radius, as [x, y, r]")?;
                Shape::circle([x, y], radius)
            }
            [None, None, Some(corners), None, None] => self.through(corners, Shape::polygon)?,
            [None, None, None, Some(corners), None] => self.through(corners, Shape::line)?,
            [None, None, None, None, Some(point)] => Shape::point(self.numbers(point, "a point, as [x, y]")?),
            _ => {
                return Err(
                    table.expected("a shape with one of the keys rectangle, circle, polygon, line and point")
                );
            }
        };
        if let Some(name) = name {
            shape = shape.name(String::read(name)?);
        }
        if hole.map(bool::read).transpose()? == Some(true) {
            shape = shape.hole();
        }
        if let Some(edges) = edges {
            shape = shape.edges(String::read_list(edges)?);
        }
        shape.place = place(table);
        Ok(shape)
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
