//! What is asked of a solution, and which of it the accuracy is for.

use super::groups::{Directory, Wanted};
use super::problem::Problem;
use crate::diagnostic::printable;
use crate::job::error::{Cause, Result};
use crate::job::options::{Goal, Key, Options, Subject};
use crate::model::{Support, TermKind};
use crate::report::Topic;
use hashbrown::{HashMap, HashSet};
use kondra_core::{Quantity, TermId};

#[derive(Debug, Clone)]
pub(crate) struct Question {
    pub(crate) topic: Topic,
    pub(crate) measure: Measure,
    pub(crate) role: Role,
    /// What the summary calls it, if not by its topic.
    pub(crate) title: Option<&'static str>,
}

#[derive(Debug, Clone)]
pub(crate) enum Measure {
    Sum(Vec<Quantity>),
    /// The flux in through the first curve of a periodic pair.
    Outflow(TermId),
    /// Over a part of the domain.
    Integral(Vec<Support>),
    Mean(Vec<Support>),
    Peak(Vec<Support>),
    /// The least value of u, or the greatest.
    Range(usize),
    /// At a probe: u, or its derivative by x or by y.
    Probe(usize, usize),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Reported,
    /// A goal by default, unless it is infinite.
    Implied,
    Named,
}

impl Question {
    pub(super) fn new(topic: Topic, measure: Measure) -> Self {
        let role = if matches!(Goal::of(&topic), None | Some(Goal::Probes)) {
            Role::Reported
        } else {
            Role::Implied
        };
        Self { topic, measure, role, title: None }
    }

    fn about(topic: Topic, quantity: Quantity) -> Self {
        Self::new(topic, Measure::Sum(vec![quantity]))
    }
}

#[derive(Clone)]
pub(crate) struct Questions {
    /// For each terminal, its term and its column of the matrix.
    columns: Vec<(TermId, Vec<Question>)>,
    pub(crate) main: Vec<Question>,
}

impl Questions {
    pub(super) fn new(problem: &Problem, options: &Options) -> Result<Self> {
        let (conditions, mut main) = (conditions(problem), Vec::new());
        for (name, terms) in &conditions {
            if let Subject::Periodic { first } =
                &problem.terms[terms[terms.len() - 1].index()].statement.subject
            {
                main.push(Question::new(
                    Topic::Flux(first.clone()),
                    Measure::Outflow(terms[terms.len() - 1]),
                ));
            }
            let floating = terms.iter().find(|term| problem.terms[term.index()].kind == TermKind::Floating);
            main.extend(
                floating
                    .map(|&term| Question::about(Topic::Floating(name.clone()), Quantity::Potential(term))),
            );
            main.push(Question::new(
                Topic::Flux(name.clone()),
                Measure::Sum(terms.iter().copied().map(Quantity::Flux).collect()),
            ));
        }
        if problem.open.is_none()
            && problem
                .terms
                .first()
                .is_some_and(|term| term.statement.is_condition() && term.statement.group.is_none())
        {
            main.push(Question::about(Topic::RimFlux, Quantity::Flux(TermId::new(0))));
        }
        main.extend([
            Question::about(Topic::Energy, Quantity::Energy),
            match problem.drawn() {
                Support::Domain => Question::about(Topic::Integral, Quantity::Integral),
                drawn => Question::new(Topic::Integral, Measure::Integral(vec![drawn])),
            },
        ]);
        let directory = Directory::new(&problem.model);
        let find = |what: &str, group: &str| {
            let refuse =
                |fault| Cause::Statement { statement: format!("the {what} on {}", printable(group)), fault };
            let drawn = |supports: Vec<_>| {
                if supports == [Support::Domain] { vec![problem.drawn()] } else { supports }
            };
            directory.find(Wanted::PART, Some(group)).map(drawn).map_err(refuse)
        };
        for group in distinct(&options.means) {
            main.push(Question::new(Topic::Mean(group.clone()), Measure::Mean(find("mean", group)?)));
        }
        for group in distinct(&options.peaks) {
            main.push(Question::new(Topic::Peak(group.clone()), Measure::Peak(find("peak", group)?)));
        }
        main.extend([
            Question::new(Topic::Min, Measure::Range(0)),
            Question::new(Topic::Max, Measure::Range(1)),
        ]);
        for index in 0..options.probes.len() {
            let topics = [Topic::Probe(index), Topic::Slope(index, 0), Topic::Slope(index, 1)];
            main.extend(
                topics
                    .into_iter()
                    .zip(0..)
                    .map(|(topic, part)| Question::new(topic, Measure::Probe(index, part))),
            );
        }

        let last_term: HashMap<_, _> =
            conditions.iter().filter_map(|(name, terms)| Some((name, *terms.last()?))).collect();
        let terminals: Vec<_> =
            options.terminals.iter().filter_map(|name| last_term.get(name).copied()).collect();
        let column = |(column, &driven)| {
            let entry = |(row, &term)| Question::about(Topic::Matrix(row, column), Quantity::Flux(term));
            (driven, terminals.iter().enumerate().map(entry).collect())
        };
        Ok(Self { columns: terminals.iter().enumerate().map(column).collect(), main })
    }

    /// The terminal that each solve drives, and what it answers. The main solve is the last.
    pub(crate) fn solves(&self) -> impl Iterator<Item = (Option<TermId>, &[Question])> {
        let columns = self.columns.iter().map(|(driven, questions)| (Some(*driven), &questions[..]));
        columns.chain([(None, &self.main[..])])
    }

    /// Those with an interval need no estimate. `intervals` are in the order of the solves.
    pub(crate) fn settle(&mut self, intervals: &[Option<[f64; 2]>]) {
        let all = self.columns.iter_mut().flat_map(|column| &mut column.1).chain(&mut self.main);
        all.zip(intervals)
            .filter(|(_, interval)| interval.is_some())
            .for_each(|(question, _)| question.role = Role::Reported);
    }

    pub(crate) fn has_goals(&self) -> bool {
        self.solves().flat_map(|(_, questions)| questions).any(|question| question.role != Role::Reported)
    }

    pub(crate) fn without_goals(&self) -> Self {
        let mut same = self.clone();
        let all = same.columns.iter_mut().flat_map(|column| &mut column.1).chain(&mut same.main);
        all.for_each(|question| question.role = Role::Reported);
        same
    }

    /// If any goals are named, only they count. One that nothing answers is refused.
    pub(super) fn with_goals(mut self, options: &Options) -> Result<Self> {
        let (named, mut answered) = (options.goals.iter().collect::<HashSet<_>>(), HashSet::new());
        let all = self.columns.iter_mut().flat_map(|column| &mut column.1).chain(&mut self.main);
        for question in all.filter(|_| !named.is_empty()) {
            let goal = Goal::of(&question.topic).filter(|goal| named.contains(goal));
            question.role = if goal.is_some() { Role::Named } else { Role::Reported };
            answered.extend(goal);
        }
        let Some(goal) = options.goals.iter().find(|&goal| !answered.contains(goal)) else { return Ok(self) };
        let add = |key| format!("give {} too", options.spelled(key));
        let cure = match goal {
            Goal::Flux(_) => "write the group as its condition does".into(),
            Goal::Probes => add(Key::Probes),
            Goal::Peak => add(Key::Peaks),
            Goal::Mean => add(Key::Means),
            Goal::Matrix => add(Key::Terminals),
            Goal::Line => add(Key::Impedance),
            _ => add(Key::Floating),
        };
        Err(Cause::UnknownGoal(goal.clone(), cure).into())
    }
}

fn distinct(groups: &[String]) -> impl Iterator<Item = &String> {
    let mut seen = HashSet::new();
    groups.iter().filter(move |&group| seen.insert(group))
}

/// Each group with a boundary condition, as the user wrote it, with the terms on it.
fn conditions(problem: &Problem) -> Vec<(String, Vec<TermId>)> {
    let (mut groups, mut rows) = (Vec::<(String, Vec<TermId>)>::new(), HashMap::new());
    for (index, term) in (0..).zip(&problem.terms) {
        let Some(name) = term
            .statement
            .group
            .as_ref()
            .filter(|_| term.statement.is_condition() && !matches!(term.kind, TermKind::Contact { .. }))
        else {
            continue;
        };
        let row = *rows.entry(name).or_insert_with(|| {
            groups.push((name.clone(), Vec::new()));
            groups.len() - 1
        });
        groups[row].1.push(TermId::new(index));
    }
    groups
}
