//! Finds the groups that a user's word stands for.

use crate::job::error::{StatementFault, nearest};
use crate::job::statement::Subject;
use crate::model::{Dimension, Group, Members, Model};
use hashbrown::HashMap;

/// So many groups are listed in a message at most.
const LISTED: usize = 24;

#[derive(Debug, Clone, Copy)]
pub(super) enum Place<'a> {
    Boundary,
    Domain,
    Group(&'a Group),
}

impl<'a> Place<'a> {
    pub(super) fn members(self) -> kondra_core::Group<'a> {
        match self {
            Self::Boundary => kondra_core::Group::BOUNDARY,
            Self::Domain => kondra_core::Group::DOMAIN,
            Self::Group(group) => match &group.members {
                Members::Edges(edges) => kondra_core::Group::curve(edges),
                Members::Triangles(triangles) => kondra_core::Group::region(triangles),
                Members::Points(_) => kondra_core::Group::curve(&[]),
            },
        }
    }

    pub(super) fn is_region(self) -> bool {
        match self {
            Self::Group(group) => group.dimension() == Dimension::Region,
            other => matches!(other, Self::Domain),
        }
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    Name(&'a str),
    Tag(i64),
}

/// A model's groups, by name and by number.
pub(super) struct Directory<'a> {
    model: &'a Model,
    groups: HashMap<Key<'a>, Vec<&'a Group>>,
}

impl<'a> Directory<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let mut groups = HashMap::<_, Vec<_>>::new();
        for group in model.groups() {
            for key in group.name().map(Key::Name).into_iter().chain([Key::Tag(group.tag())]) {
                groups.entry(key).or_default().push(group);
            }
        }
        Self { model, groups }
    }

    /// Several groups of one dimension may share a name, and then all are meant.
    pub(super) fn find(
        &self,
        subject: &Subject,
        word: Option<&str>,
    ) -> Result<Vec<Place<'a>>, StatementFault> {
        let (dimensions, whole, wanted): (&[_], _, _) = match subject {
            Subject::Source | Subject::Conductivity => (&[Dimension::Region], Place::Domain, "a region"),
            Subject::Dirichlet => {
                (&[Dimension::Curve, Dimension::Region], Place::Boundary, "a curve or a region")
            }
            Subject::Neumann | Subject::Robin { .. } => (&[Dimension::Curve], Place::Boundary, "a curve"),
        };
        let Some(word) = word else { return Ok(vec![whole]) };
        let keys = [Some(Key::Name(word)), word.trim().parse().ok().map(Key::Tag)];
        let matches = keys.map(|key| key.and_then(|key| self.groups.get(&key).cloned()).unwrap_or_default());
        let name = || word.to_owned();
        for &dimension in dimensions {
            for groups in &matches {
                let meant = || groups.iter().copied().filter(|group| group.dimension() == dimension);
                if meant().next().is_some() {
                    let places: Vec<_> =
                        meant().filter(|group| group.measure() > 0.0).map(Place::Group).collect();
                    return if places.is_empty() {
                        Err(StatementFault::EmptyGroup(name()))
                    } else {
                        Ok(places)
                    };
                }
            }
        }
        match matches.iter().flatten().map(|group| group.dimension()).min() {
            Some(found) => {
                Err(StatementFault::WrongDimension { name: name(), found: article(found), wanted })
            }
            None if word == "all" => Ok(vec![whole]),
            None => {
                let names = self.model.groups().iter().filter_map(Group::name).chain(["all"]);
                Err(StatementFault::UnknownGroup {
                    name: name(),
                    nearest: nearest(word, names),
                    known: list(self.model),
                })
            }
        }
    }
}

/// Whether the places take in all of the domain, or name all of the boundary as such.
pub(super) fn covers<'a>(model: &Model, places: impl Iterator<Item = Place<'a>>) -> bool {
    let mut is_covered = vec![false; model.triangles.len()];
    for place in places {
        let Place::Group(group) = place else { return true };
        if let Members::Triangles(triangles) = &group.members {
            triangles.iter().for_each(|&triangle| is_covered[triangle as usize] = true);
        }
    }
    !is_covered.contains(&false)
}

fn article(dimension: Dimension) -> &'static str {
    match dimension {
        Dimension::Point => "a set of points",
        Dimension::Curve => "a curve",
        Dimension::Region => "a region",
    }
}

fn list(model: &Model) -> String {
    let of = |dimension, title: &str| {
        let groups: Vec<_> = model.groups().iter().filter(|group| group.dimension() == dimension).collect();
        let label = |group: &&Group| match group.name() {
            Some(name) => format!("{name:?} ({})", group.tag()),
            None => group.tag().to_string(),
        };
        let labels: Vec<_> = groups.iter().take(LISTED).map(label).collect();
        match groups.len() {
            0 => format!("it has no {title}"),
            1..=LISTED => format!("its {title} are {}", labels.join(", ")),
            count => format!("its {title} are {} and {} more", labels.join(", "), count - LISTED),
        }
    };
    format!(
        "\"all\" is the mesh's whole boundary, {}, and {}",
        of(Dimension::Curve, "curves"),
        of(Dimension::Region, "regions")
    )
}
