//! The nodes and their values as comma-separated text.

use super::Sampled;
use super::sink::Sink;
use crate::model::Model;
use std::io::{self, Write};

/// Writes `x,y,u`, or `x,y,z,u` off the plane z = 0, in the fewest digits that read back exactly.
pub(crate) fn write_csv(model: &Model, sampled: &impl Sampled, out: impl Write) -> io::Result<()> {
    let plane = model.plane;
    let has_z = [plane.origin, plane.axes[0], plane.axes[1]].iter().any(|vector| vector[2] != 0.0);
    let (header, dimensions) = if has_z { ("x,y,z,u\n", 3) } else { ("x,y,u\n", 2) };
    let mut sink = Sink::new(out);
    let mut digits = zmij::Buffer::new();
    sink.put(header.as_bytes());
    sampled.for_each_node(|position, u| {
        for &coordinate in &plane.point(position)[..dimensions] {
            sink.put(digits.format(coordinate).as_bytes());
            sink.put(b",");
        }
        sink.put(digits.format(u).as_bytes());
        sink.put(b"\n");
    });
    sink.finish()
}

#[cfg(test)]
mod tests {
    use super::super::fixture::{Grid, UPRIGHT};
    use super::*;

    fn text(model: &Model) -> String {
        let mut bytes = Vec::new();
        write_csv(model, &Grid::new(1, |x, y| x / 3.0 + y * 1e-20), &mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    }

    #[test]
    fn values_have_their_shortest_exact_digits() {
        assert_eq!(
            text(&Grid::model()),
            "x,y,u\n0.0,0.0,0.0\n1.0,0.0,0.3333333333333333\n\
             0.0,1.0,1e-20\n1.0,1.0,0.3333333333333333\n"
        );
    }

    #[test]
    fn another_plane_adds_z() {
        let model = Model { plane: UPRIGHT, ..Grid::model() };
        assert!(text(&model).starts_with("x,y,z,u\n5.0,0.0,0.0,0.0\n5.0,1.0,0.0,0.33"));
    }

    #[test]
    fn a_full_disk_is_an_error() {
        let result = write_csv(&Grid::model(), &Grid::new(200, |x, _| x), &mut [0; 64][..]);
        assert_eq!(result.unwrap_err().kind(), io::ErrorKind::WriteZero);
    }
}
