//! Nodes and elements of formats 4.0 and 4.1, which come in one block for each entity.

use super::collector::{Block, Collector, Owner};
use super::element::ElementType;
use super::scanner::{Scanner, TagType, Version};
use crate::diagnostic::{Limit, Result};
use crate::read::curves::Entity;

pub(super) fn nodes(scanner: &mut Scanner, version: Version, mesh: &mut Collector) -> Result<()> {
    for _ in 0..block_count(scanner, version, Limit::Nodes)? {
        let (dimension, entity) = entity(scanner, version)?;
        let first = mesh.node_count();
        let parameters = if scanner.int()? == 0 { 0 } else { dimension };
        let count = scanner.count(Limit::Nodes)?;
        // Format 4.1 lists the tags first; 4.0 puts each before its coordinates.
        let listed: Vec<u64> = match version {
            Version::V41 => listed_tags(scanner, count)?,
            _ => Vec::new(),
        };
        for index in 0..count {
            let tag = match listed.get(index) {
                Some(&tag) => tag,
                None => scanner.short_tag()?,
            };
            mesh.read_node(scanner, tag)?;
            scanner.skip_reals(parameters)?;
        }
        if let Some(entity) = mesh.entities.drawn(dimension, entity) {
            mesh.place_nodes(first, entity);
        }
    }
    Ok(())
}

/// Grows with what is really there, not with what the header claims.
fn listed_tags(scanner: &mut Scanner, count: usize) -> Result<Vec<u64>> {
    let mut tags = Vec::new();
    while tags.len() < count {
        let start = tags.len();
        tags.resize(count.min(start + 1024), 0);
        scanner.tags(TagType::Size, &mut tags[start..])?;
    }
    Ok(tags)
}

pub(super) fn elements(scanner: &mut Scanner, version: Version, mesh: &mut Collector) -> Result<()> {
    for _ in 0..block_count(scanner, version, Limit::Elements)? {
        let (dimension, entity) = entity(scanner, version)?;
        let block = Block {
            owner: Owner::Entity(dimension, entity),
            entity: match mesh.entities.drawn(dimension, entity) {
                Some(Entity::Curve(curve)) => curve,
                _ => 0,
            },
            kind: ElementType::read(scanner)?,
            count: scanner.count(Limit::Elements)?,
            tag_type: if version == Version::V41 { TagType::Size } else { TagType::Int },
            is_numbered: true,
        };
        mesh.read_elements(scanner, block)?;
    }
    Ok(())
}

/// Reads a section's header. Other programs get its totals wrong, so only the blocks are trusted.
fn block_count(scanner: &mut Scanner, version: Version, limit: Limit) -> Result<usize> {
    let blocks = scanner.count(Limit::Records)?;
    let _total = scanner.count(limit)?;
    if version == Version::V41 {
        let (_lowest_tag, _highest_tag) = (scanner.size()?, scanner.size()?);
    }
    Ok(blocks)
}

/// The dimension and the tag, which the two versions write in opposite order.
fn entity(scanner: &mut Scanner, version: Version) -> Result<(usize, i64)> {
    if version == Version::V41 {
        Ok((scanner.dimension()?, scanner.int()?))
    } else {
        let tag = scanner.int()?;
        Ok((scanner.dimension()?, tag))
    }
}
