//! The physical groups and the extent of each geometric entity, in formats 4.0 and 4.1.

use super::scanner::{Scanner, Version};
use crate::diagnostic::{Limit, Result, Warning};
use crate::read::curves::{Entity, Extent};
use hashbrown::{HashMap, HashSet};

#[derive(Default)]
pub(super) struct Entities {
    /// By dimension and tag.
    groups: HashMap<(usize, i64), Vec<i64>>,
    /// The dimension and tag of the entity that each part of a partitioned one was cut from.
    parents: HashMap<(usize, i64), (i64, i64)>,
    /// Where the drawing's points are, also those that only place the centre of an arc.
    pub(super) points: Vec<[f64; 3]>,
    pub(super) curve_extents: HashMap<i64, Extent>,
    announced_partitions: u64,
    surface_partitions: HashSet<i64>,
}

impl Entities {
    pub(super) fn groups(&self, dimension: usize, tag: i64) -> &[i64] {
        self.groups.get(&(dimension, tag)).map_or(&[], Vec::as_slice)
    }

    /// The point or curve of the user's drawing that an entity is, or lies in.
    pub(super) fn drawn(&self, dimension: usize, tag: i64) -> Option<Entity> {
        match self.parents.get(&(dimension, tag)).copied().unwrap_or((dimension as i64, tag)) {
            (0, _) => Some(Entity::Point),
            (1, curve) if curve != 0 => Some(Entity::Curve(curve)),
            _ => None,
        }
    }

    pub(super) fn read(&mut self, scanner: &mut Scanner, version: Version) -> Result<()> {
        for (dimension, count) in counts(scanner)?.into_iter().enumerate() {
            for _ in 0..count {
                let tag = scanner.int()?;
                let (extent, groups) = description(scanner, version, dimension)?;
                if dimension == 0 {
                    self.points.push(extent[0]);
                } else if dimension == 1 {
                    self.curve_extents.insert(tag, extent);
                }
                self.groups.insert((dimension, tag), groups);
            }
        }
        Ok(())
    }

    pub(super) fn read_partitioned(&mut self, scanner: &mut Scanner, version: Version) -> Result<()> {
        self.announced_partitions = match version {
            Version::V40 => scanner.short_tag()?,
            _ => scanner.size()?,
        };
        for _ghost in 0..scanner.count(Limit::Records)? {
            let (_tag, _partition) = (scanner.int()?, scanner.int()?);
        }
        for (dimension, count) in counts(scanner)?.into_iter().enumerate() {
            for _ in 0..count {
                let tag = scanner.int()?;
                let (parent_dimension, parent) = (scanner.int()?, scanner.int()?);
                self.parents.insert((dimension, tag), (parent_dimension, parent));
                let partitions = list(scanner, Limit::Records)?;
                let (_, mut groups) = description(scanner, version, dimension)?;
                if parent_dimension != dimension as i64 {
                    // A cut between partitions, which Gmsh 4.8 labels with its surface's groups.
                    groups.clear();
                } else {
                    // Gmsh may have replaced the user's groups with its own, one for each partition.
                    groups.extend(self.groups(dimension, parent));
                    groups.sort_unstable();
                    groups.dedup();
                    scanner.check(Limit::GroupsPerEntity, groups.len() as u64)?;
                }
                if dimension == 2 {
                    self.surface_partitions.extend(partitions);
                }
                self.groups.insert((dimension, tag), groups);
            }
        }
        Ok(())
    }

    pub(super) fn missing_partitions(&self) -> Option<Warning> {
        let (found, total) = (self.surface_partitions.len(), self.announced_partitions);
        ((found as u64) < total).then_some(Warning::SomePartitions { found, total })
    }
}

fn counts(scanner: &mut Scanner) -> Result<Vec<usize>> {
    (0..4).map(|_| scanner.count(Limit::Records)).collect()
}

/// Reads an entity's extent, groups and boundary, and keeps the first two.
fn description(scanner: &mut Scanner, version: Version, dimension: usize) -> Result<(Extent, Vec<i64>)> {
    let is_bare_point = dimension == 0 && version == Version::V41;
    let mut corner = || -> Result<_> { Ok([scanner.real()?, scanner.real()?, scanner.real()?]) };
    let low = corner()?;
    let extent = [low, if is_bare_point { low } else { corner()? }];
    let groups = list(scanner, Limit::GroupsPerEntity)?;
    if dimension > 0 {
        list(scanner, Limit::Records)?;
    }
    Ok((extent, groups))
}

fn list(scanner: &mut Scanner, limit: Limit) -> Result<Vec<i64>> {
    (0..scanner.count(limit)?).map(|_| scanner.int()).collect()
}
