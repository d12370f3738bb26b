//! Nodes and elements of formats 1 and 2.x, where each element names its own group.

use super::collector::{Block, Collector, Owner};
use super::element::ElementType;
use super::scanner::{Encoding, Scanner, TagType};
use crate::diagnostic::{Limit, Result};

pub(super) fn nodes_v1(scanner: &mut Scanner, mesh: &mut Collector) -> Result<()> {
    for _ in 0..scanner.count_line(Limit::Nodes)? {
        let tag = scanner.short_tag()?;
        mesh.read_node(scanner, tag)?;
        // Parameters may follow, which nothing in this format announces.
        scanner.line();
    }
    Ok(())
}

pub(super) fn nodes(scanner: &mut Scanner, mesh: &mut Collector) -> Result<()> {
    for _ in 0..scanner.count_line(Limit::Nodes)? {
        let tag = scanner.short_tag()?;
        mesh.read_node(scanner, tag)?;
    }
    Ok(())
}

pub(super) fn parametric_nodes(scanner: &mut Scanner, mesh: &mut Collector) -> Result<()> {
    for _ in 0..scanner.count_line(Limit::Nodes)? {
        let (tag, first) = (scanner.short_tag()?, mesh.node_count());
        mesh.read_node(scanner, tag)?;
        let (dimension, entity) = (scanner.dimension()?, scanner.int()?);
        if let Some(entity) = mesh.entities.drawn(dimension, entity) {
            mesh.place_nodes(first, entity);
        }
        // Nodes in a volume have no parameters.
        scanner.skip_reals(dimension % 3)?;
    }
    Ok(())
}

pub(super) fn elements_v1(scanner: &mut Scanner, mesh: &mut Collector) -> Result<()> {
    for _ in 0..scanner.count_line(Limit::Elements)? {
        let _number = scanner.short_tag()?;
        let kind = ElementType::read(scanner)?;
        let (group, entity) = (scanner.int()?, scanner.int()?);
        if scanner.short_tag()? != kind.nodes as u64 {
            return Err(scanner.unexpected("the number of nodes of this element type"));
        }
        mesh.read_elements(scanner, single(kind, group, entity))?;
    }
    Ok(())
}

pub(super) fn elements_v2(scanner: &mut Scanner, mesh: &mut Collector) -> Result<()> {
    let mut left = scanner.count_line(Limit::Elements)? as u64;
    while left > 0 {
        if scanner.encoding == Encoding::Ascii {
            let _number = scanner.short_tag()?;
            let kind = ElementType::read(scanner)?;
            let tags = scanner.short_tag()?;
            tagged_element(scanner, mesh, kind, tags)?;
            left -= 1;
        } else {
            let kind = ElementType::read(scanner)?;
            let (count, tags) = (scanner.short_tag()?, scanner.short_tag()?);
            left = left.checked_sub(count).ok_or_else(|| scanner.miscounted())?;
            for _ in 0..count {
                let _number = scanner.short_tag()?;
                tagged_element(scanner, mesh, kind, tags)?;
            }
        }
    }
    Ok(())
}

/// The first tag is the physical group; the entity and any partitions follow.
fn tagged_element(scanner: &mut Scanner, mesh: &mut Collector, kind: ElementType, tags: u64) -> Result<()> {
    let group = if tags > 0 { scanner.int()? } else { 0 };
    let entity = if tags > 1 { scanner.int()? } else { 0 };
    for _ in 2..tags {
        scanner.int()?;
    }
    mesh.read_elements(scanner, single(kind, group, entity))
}

fn single(kind: ElementType, group: i64, entity: i64) -> Block {
    Block { kind, owner: Owner::Group(group), entity, tag_type: TagType::Int, is_numbered: false, count: 1 }
}
