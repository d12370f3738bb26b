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
            Self::Group(group) => group.to_kernel(),
        }
    }

    pub(super) fn dimension(self) -> Dimension {
        match self {
            Self::Boundary => Dimension::Curve,
            Self::Domain => Dimension::Region,
            Self::Group(group) => group.dimension(),
        }
    }

    pub(super) fn is_region(self) -> bool {
        self.dimension() == Dimension::Region
    }
}

/// The members of curves, or of regions, together.
pub(super) fn merged(places: &[Place<'_>]) -> Members {
    let (mut edges, mut triangles) = (Vec::new(), Vec::new());
    for place in places {
        match place {
            Place::Group(Group { members: Members::Edges(own), .. }) => edges.extend(own),
            Place::Group(Group { members: Members::Triangles(own), .. }) => triangles.extend(own),
            _ => {}
        }
    }
    if edges.is_empty() { Members::Triangles(triangles) } else { Members::Edges(edges) }
}

/// The kinds of group that will do, the likeliest first, and what `all` then means.
#[derive(Clone, Copy)]
pub(super) struct Wanted(&'static [Dimension], Place<'static>, &'static str);

impl Wanted {
    /// For a mean or a peak.
    pub(super) const PART: Self =
        Self(&[Dimension::Curve, Dimension::Region], Place::Domain, "a curve or a region");

    pub(super) fn of(subject: &Subject) -> Self {
        match subject {
            Subject::Source => {
                Self(&[Dimension::Region, Dimension::Point], Place::Domain, "a region or points")
            }
            Subject::Conductivity | Subject::Anisotropic { .. } => {
                Self(&[Dimension::Region], Place::Domain, "a region")
            }
            Subject::Dirichlet | Subject::Floating => Self(Self::PART.0, Place::Boundary, Self::PART.2),
            Subject::Neumann | Subject::Robin { .. } => Self(&[Dimension::Curve], Place::Boundary, "a curve"),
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
        Wanted(dimensions, whole, wanted): Wanted,
        word: Option<&str>,
    ) -> Result<Vec<Place<'a>>, StatementFault> {
        let Some(word) = word else { return Ok(vec![whole]) };
        let keys = [Some(Key::Name(word)), word.trim().parse().ok().map(Key::Tag)];
        let matches = keys.map(|key| key.and_then(|key| self.groups.get(&key).cloned()).unwrap_or_default());
        let name = || word.to_owned();
        for &dimension in dimensions {
            for groups in &matches {
                let meant = || groups.iter().copied().filter(|group| group.dimension() == dimension);
                if meant().next().is_some() {
                    let places: Vec<_> = meant()
                        .filter(|group| {
                            group.measure() > 0.0
                                || matches!(&group.members, Members::Points(points) if !points.is_empty())
                        })
                        .map(Place::Group)
                        .collect();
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
    first_uncovered(model, places).is_none()
}

/// A triangle in none of the places.
pub(super) fn first_uncovered<'a>(model: &Model, places: impl Iterator<Item = Place<'a>>) -> Option<u32> {
    let mut is_covered = vec![false; model.triangles.len()];
    for place in places {
        let Place::Group(group) = place else { return None };
        if let Members::Triangles(triangles) = &group.members {
            triangles.iter().for_each(|&triangle| is_covered[triangle as usize] = true);
        }
    }
    (0..).zip(is_covered).find(|&(_, is_covered)| !is_covered).map(|(triangle, _)| triangle)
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
