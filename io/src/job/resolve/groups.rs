//! Finds the groups that a user's word stands for.

use crate::diagnostic::Suggestion;
use crate::job::error::StatementFault;
use crate::job::options::Subject;
use crate::model::{Dimension, Group, Model, Support};
use hashbrown::HashMap;

/// So many groups are listed in a message at most.
const LISTED: usize = 24;

/// The kinds of group that will do, the likeliest first, and what `all` then means.
#[derive(Clone, Copy)]
pub(super) struct Wanted(&'static [Dimension], Support, &'static str);

impl Wanted {
    /// For a mean or a peak.
    pub(super) const PART: Self =
        Self(&[Dimension::Curve, Dimension::Region], Support::Domain, "a curve or a region");

    pub(super) fn of(subject: &Subject) -> Self {
        match subject {
            Subject::Source => {
                Self(&[Dimension::Region, Dimension::Point], Support::Domain, "a region or points")
            }
            Subject::Conductivity | Subject::Anisotropic { .. } => {
                Self(&[Dimension::Region], Support::Domain, "a region")
            }
            Subject::Dirichlet | Subject::Floating => Self(Self::PART.0, Support::Boundary, Self::PART.2),
            Subject::Neumann | Subject::Robin { .. } | Subject::Periodic { .. } | Subject::Contact => {
                Self(&[Dimension::Curve], Support::Boundary, "a curve")
            }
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
    groups: HashMap<Key<'a>, Vec<usize>>,
}

impl<'a> Directory<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let mut groups = HashMap::<_, Vec<_>>::new();
        for (index, group) in model.groups().iter().enumerate() {
            for key in group.name().map(Key::Name).into_iter().chain([Key::Tag(group.tag())]) {
                groups.entry(key).or_default().push(index);
            }
        }
        Self { model, groups }
    }

    /// Several groups of one dimension may share a name, and then all are meant.
    pub(super) fn find(
        &self,
        Wanted(dimensions, whole, wanted): Wanted,
        word: Option<&str>,
    ) -> Result<Vec<Support>, StatementFault> {
        let Some(word) = word else { return Ok(vec![whole]) };
        let keys = [Some(Key::Name(word)), word.trim().parse().ok().map(Key::Tag)];
        let matches = keys.map(|key| key.and_then(|key| self.groups.get(&key).cloned()).unwrap_or_default());
        let name = || word.to_owned();
        let group = |index: usize| &self.model.groups[index];
        for &dimension in dimensions {
            for indices in &matches {
                let meant = || indices.iter().copied().filter(|&index| group(index).dimension() == dimension);
                if meant().next().is_some() {
                    let supports: Vec<_> =
                        meant().filter(|&index| !group(index).is_empty()).map(Support::Group).collect();
                    return if supports.is_empty() {
                        Err(StatementFault::EmptyGroup(name()))
                    } else {
                        Ok(supports)
                    };
                }
            }
        }
        match matches.iter().flatten().map(|&index| group(index).dimension()).min() {
            Some(found) => {
                Err(StatementFault::WrongDimension { name: name(), found: article(found), wanted })
            }
            None if word == "all" => Ok(vec![whole]),
            None => {
                let names = self.model.groups().iter().filter_map(Group::name).chain(["all"]);
                Err(StatementFault::UnknownGroup {
                    name: name(),
                    nearest: Suggestion::for_name(word, names),
                    known: list(self.model),
                })
            }
        }
    }
}

/// A triangle in none of the supports, unless one of them is the whole domain or the whole boundary.
pub(crate) fn first_uncovered(model: &Model, supports: impl Iterator<Item = Support>) -> Option<u32> {
    let mut is_covered = vec![false; model.triangles.len()];
    for support in supports {
        let Support::Group(index) = support else { return None };
        model.groups[index].triangles().iter().for_each(|&triangle| is_covered[triangle as usize] = true);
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
