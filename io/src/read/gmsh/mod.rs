//! Gmsh's MSH formats 1, 2.x, 4.0 and 4.1: the walk over a file's sections.

mod blocks;
mod collector;
mod element;
mod entities;
mod legacy;
mod names;
mod node_tags;
mod scanner;

use crate::diagnostic::{Allowance, Cause, Excerpt, Result};
use crate::model::Model;
use collector::Collector;
use nom::number::Endianness;
use scanner::{Encoding, Scanner, Version};

pub(super) fn read(bytes: &[u8], allowance: Allowance) -> Result<Model> {
    let mut scanner = Scanner::new(bytes);
    let mut mesh = Collector::new(bytes.len(), allowance);
    let mut version = None;
    let mut has_elements = false;
    while let Some(section) = scanner.open_section() {
        match (section, version) {
            (b"MeshFormat", _) => version = Some(header(&mut scanner)?),
            (b"PhysicalNames", _) => names::read(&mut scanner, &mut mesh.names)?,
            (b"NOD", _) => legacy::nodes_v1(&mut scanner, &mut mesh)?,
            (b"Nodes", Some(Version::V2)) => legacy::nodes(&mut scanner, &mut mesh)?,
            (b"ParametricNodes", _) => legacy::parametric_nodes(&mut scanner, &mut mesh)?,
            (b"ELM", _) => legacy::elements_v1(&mut scanner, &mut mesh)?,
            (b"Elements", Some(Version::V2)) => legacy::elements_v2(&mut scanner, &mut mesh)?,
            (b"Nodes", Some(version)) => blocks::nodes(&mut scanner, version, &mut mesh)?,
            (b"Elements", Some(version)) => blocks::elements(&mut scanner, version, &mut mesh)?,
            (b"Nodes" | b"Elements", None) => {
                return Err(scanner.error(Cause::expected("$MeshFormat first", section)));
            }
            (b"Entities", Some(version @ (Version::V40 | Version::V41))) => {
                mesh.entities.read(&mut scanner, version)?;
            }
            (b"PartitionedEntities", Some(version @ (Version::V40 | Version::V41))) => {
                mesh.entities.read_partitioned(&mut scanner, version)?;
            }
            (b"Periodic", _) => {
                mesh.is_periodic |= has_links(&mut scanner, version);
                scanner.skip_section()?;
            }
            _ => scanner.skip_section()?,
        }
        scanner.close_section()?;
        has_elements |= matches!(section, b"ELM" | b"Elements");
    }
    if !has_elements && mesh.node_count() > 0 {
        return Err(Cause::EndsBefore("the elements").at(scanner.end()));
    }
    mesh.finish().into_model(|offset| scanner.place(offset))
}

fn header(scanner: &mut Scanner) -> Result<Version> {
    scanner.encoding = Encoding::Ascii;
    let version = match scanner.word() {
        b"2" | [b'2', b'.', ..] => Version::V2,
        b"4" | b"4.0" => Version::V40,
        b"4.1" => Version::V41,
        other => return Err(scanner.error(Cause::Version(Excerpt::of(other)))),
    };
    let is_binary = scanner.int()? != 0;
    let data_size = scanner.int()?;
    if is_binary {
        // The size is that of a count in 4.1, and of a coordinate before.
        let wide_counts = match (data_size, version) {
            (8, _) => true,
            (4, Version::V41) => false,
            _ => return Err(scanner.unexpected("the data size 8")),
        };
        scanner.line();
        let order = match scanner.take(4)? {
            [1, 0, 0, 0] => Endianness::Little,
            [0, 0, 0, 1] => Endianness::Big,
            _ => return Err(scanner.unexpected("the binary number 1")),
        };
        scanner.encoding = Encoding::Binary { order, wide_counts };
    }
    Ok(version)
}

/// Whether a `$Periodic` section is not empty.
fn has_links(scanner: &mut Scanner, version: Option<Version>) -> bool {
    let count = match version {
        Some(Version::V41) => scanner.size(),
        Some(Version::V40) => scanner.int().map(i64::unsigned_abs),
        _ => scanner.ascii_size(),
    };
    !matches!(count, Ok(0))
}
