//! The kernel on arbitrary meshes, data and workspaces, in every precision.
//!
//! Run it with `-a`: the kernel checks its indices only with debug assertions on.
#![no_main]

mod case;

use case::{Bend, Dice, Number, Shape, Statement};
use kondra_core::*;
use std::hint::black_box;

/// Levels that need more, beyond level 1, get too small a workspace. That keeps each run short.
const MOST_WORDS: usize = 30_000;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    #[cfg(fuzzing)]
    internal::lower_flags();
    let dice = &mut Dice(bytes);
    let outcome = match dice.below(4) {
        0 => run::<f64, f32>(dice),
        1 => run::<f64, f64>(dice),
        2 => run::<f32, f32>(dice),
        _ => run::<f32, f64>(dice),
    };
    if let Err(error) = outcome {
        assert!(!matches!(error, Error::Workspace { needed, given, .. } if needed <= given));
    }
});

fn run<T: Number, P: Real>(dice: &mut Dice<'_>) -> Result<(), Error> {
    let levels = if dice.rarely() { dice.index(40) } else { dice.below(5) as u32 };
    let shape = Shape::new(dice);
    let statements: Vec<_> = (0..dice.below(7)).map(|_| Statement::new(dice, &shape)).collect();
    let terms: Vec<Term<'_, T>> = statements.iter().map(Statement::term).collect();
    let points: Vec<_> = shape.points.iter().map(|point| point.map(T::rounded)).collect();
    let bends: Vec<_> = (0..dice.below(8).saturating_sub(4)).map(|_| Bend::new(dice, &shape)).collect();
    let curves: Vec<_> = bends.iter().map(Bend::curve).collect();
    let mut problem =
        Problem::new(Mesh::new(&points, &shape.triangles).curves(&curves), &terms).levels(levels);
    let (has_axis, is_quadratic) = (dice.below(4) == 3, dice.below(4) == 3);
    problem = if has_axis { problem.axisymmetric() } else { problem };
    problem = if is_quadratic { problem.quadratic() } else { problem };
    let is_plain =
        curves.is_empty() && !has_axis && !is_quadratic && statements.iter().all(Statement::is_plain);
    if dice.rarely() {
        problem = problem.kappa(0.5 * dice.number().recip());
    }

    let garbage = Word::from_le_bytes([!dice.byte(); 8]);
    let mut roomy = vec![garbage; Plan::words(&problem)];
    let plan = Plan::new(&problem, &mut Workspace::new(&mut roomy));
    assert!(!matches!(plan, Err(Error::Workspace { .. })), "Plan::words is too small");
    let plan = plan?;
    let census = plan.census();
    if let Some(stored) = dice.rarely().then(|| plan.stored(&problem)).flatten() {
        let stored: Vec<_> = stored.collect();
        let restored =
            Plan::restore(&problem, &stored, &mut Workspace::new(&mut [])).expect("it was just stored");
        let mut words = vec![garbage; Solver::<T, P>::words(&census, levels).min(MOST_WORDS)];
        return solve::<T, P>(restored, terms.len(), &mut Workspace::new(&mut words), dice);
    }
    let bound = Census::at_most(points.len() as u32, shape.triangles.len() as u32, terms.len() as u32);
    assert!(!is_plain || census.words::<T>(levels) <= bound.words::<T>(levels));

    let promised = census.words::<T>(levels).saturating_mul(size_of::<P>() / size_of::<f32>());
    let given = if levels > 1 { promised.min(MOST_WORDS) } else { promised };
    let given = if dice.rarely() { given * dice.below(256) / 256 } else { given };
    let mut words = vec![garbage; given];
    let workspace = &mut Workspace::new(&mut words);
    let outcome =
        Plan::new(&problem, workspace).and_then(|plan| solve::<T, P>(plan, terms.len(), workspace, dice));
    assert!(
        given < promised || !matches!(outcome, Err(Error::Workspace { .. })),
        "Census::words is too small"
    );
    outcome
}

fn solve<'a, T: Number, P: Real>(
    mut plan: Plan<'a, T>,
    terms: usize,
    workspace: &mut Workspace<'a>,
    dice: &mut Dice<'_>,
) -> Result<(), Error> {
    if dice.rarely() {
        plan = plan.with_levels(plan.levels().saturating_sub(1)).unwrap_or(plan);
    }
    black_box((plan.contains(dice.point()), plan.corners().map(|corner| corner.rate()).sum::<f64>()));
    let make = if dice.below(4) == 3 { Solver::<T, P>::plain } else { Solver::new };
    let mut solver = make(&plan, dice.settings(), workspace)?;
    if dice.rarely() {
        plan.assemble(&mut |entry| _ = black_box(entry))?;
    }
    // A control loop goes on after an error, so these are not passed up.
    for _ in 0..dice.below(6) {
        match dice.below(5) {
            0 => solver.restart(),
            4 => _ = solver.drive((!dice.rarely()).then(|| TermId::new(dice.index(terms)))),
            1 => _ = solver.set_value(TermId::new(dice.index(terms)), T::rounded(dice.number())),
            _ => _ = solver.advance(dice.below(30) as u32),
        }
    }
    if let Some(solution) = solver.solution() {
        read(&solution, terms, dice);
    }
    let solution = solver.solve()?;
    assert_ne!(solution.stop(), Stop::Paused);
    read(&solution, terms, dice);
    if dice.below(4) == 3 {
        gauge(&plan, &solution, dice);
    }
    Ok(())
}

fn gauge<T: Number>(plan: &Plan<'_, T>, solution: &Solution<'_, T>, dice: &mut Dice<'_>) {
    let (gauge, chosen) = (solution.gauge(), u32::from(dice.byte()));
    for part in
        [Part::Region(&|triangle| triangle & chosen == 0), Part::Curve(&|[a, b]| (a + b) & chosen == 0)]
    {
        black_box((gauge.mean(part), gauge.peak(part)));
    }
    let place = plan.locate(dice.point(), 0..dice.index(plan.boxes().len() + 1) as usize % 10_000);
    black_box((gauge.range(), place.map(|place| gauge.at(&place))));
}

fn read<T: Number>(solution: &Solution<'_, T>, terms: usize, dice: &mut Dice<'_>) {
    let term = TermId::new(dice.index(terms));
    black_box((
        solution.flux(term),
        solution.potential(term),
        solution.min(),
        solution.max(),
        solution.relative_error(),
    ));
    for quantity in [Quantity::Energy, Quantity::Integral, Quantity::Flux(term)] {
        assert!(
            solution.extrapolated(quantity).is_none_or(|limit| limit.value.is_finite() && limit.error >= 0.0)
        );
    }
    black_box((solution.probe(dice.point()), solution.step_from(solution)));

    let mesh = solution.mesh(solution.level().saturating_sub(dice.below(3) as u32));
    let size = mesh.size();
    let nodes: Vec<_> = mesh.nodes().collect();
    assert_eq!(nodes.len() as u64, size.nodes);
    if solution.stop() == Stop::Converged {
        assert!(nodes.iter().all(|node| node.value.into().is_finite()), "a converged solution is not finite");
    }
    black_box(solution.probe(nodes[dice.below(nodes.len())].position.map(T::rounded)));
    if dice.rarely() {
        let exist = |indices: &[u32]| indices.iter().all(|&node| u64::from(node) < size.nodes);
        assert_eq!(mesh.cells().filter(|cell| exist(&cell.nodes)).count() as u64, size.triangles);
        assert_eq!(mesh.flux_densities().map(black_box).count() as u64, size.triangles);
        assert!(mesh.graded().quadratic_cells().all(|cell| exist(&cell.nodes)));
        black_box((mesh.quadratic_flux_densities().last(), mesh.area()));
        assert!(mesh.segments(|_| true).all(|segment| exist(&segment.nodes)));
        black_box(solution.error(&|x: T, y: T| (x, [y, x])));
    }
}
