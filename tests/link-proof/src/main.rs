//! A program whose panic handler calls a symbol that does not exist, and that has no allocator.
//! It links only if no panic is reachable from the kernel's public functions, and nothing allocates.
//! Every input goes through `black_box`, so the optimiser must assume any value.

#![no_std]
#![no_main]

use core::hint::black_box as any;
use kondra_core::*;

#[cfg(feature = "control-alloc")]
extern crate alloc;

#[cfg_attr(not(target_os = "none"), link(name = "c"))]
unsafe extern "C" {
    safe fn a_panic_is_reachable() -> !;
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    a_panic_is_reachable()
}

#[cfg_attr(target_os = "none", unsafe(export_name = "_start"))]
#[cfg_attr(not(target_os = "none"), unsafe(no_mangle))]
extern "C" fn main() -> i32 {
    #[cfg(feature = "control-panic")]
    any(any(&[0_u8][..])[any(0)]);
    #[cfg(feature = "control-alloc")]
    any(alloc::boxed::Box::new(any(0_u8)));
    any(everything::<f32, f32>(0.0).is_ok());
    any(everything::<f64, f32>(0.0).is_ok());
    any(everything::<f64, f64>(0.0).is_ok());
    0
}

fn everything<T: Real, P: Real>(number: T) -> Result<(), Error> {
    let number = || any(number);
    let field = |x: T, _: T| any(x);
    let (curve, region) = (Group::curve(any(&[])), Group::region(any(&[])));
    let terms = [
        Term::conductivity(region, number()),
        Term::source(Group::DOMAIN, number()).times(&field),
        Term::dirichlet(Group::BOUNDARY, number()),
        Term::neumann(curve, number()),
        Term::robin(curve, number(), number()),
        Term::anisotropic(region, [number(); 3]),
        Term::floating(curve, number()),
        Term::periodic(curve, number()),
        Term::contact(curve, number()),
        Term::source(Group::points(any(&[])), number()),
    ];
    let curves = [Curve::arc(any([0; 2]), any(0.0)), Curve::bezier(any([0; 2]), any(&[]))];
    let mesh = Mesh::new(any(&[]), any(&[])).curves(any(&curves));
    let problem = any(Problem::new(mesh, any(&terms))
        .levels(any(0))
        .kappa(any(0.5))
        .graded_for_limits()
        .graded_at(any(&[]))
        .axisymmetric()
        .quadratic());
    any(Plan::words(&problem));
    for census in [Census::at_most(any(0), any(0), any(0)), Census::from_counts(any(&[]))] {
        any((census.words::<T>(any(0)), census.size(any(0)), Solver::<T, P>::words(&census, any(0))));
        any(census.counts().last());
    }

    let mut workspace = Workspace::new(any(&mut []));
    let plan = Plan::new(&problem, &mut workspace)?;
    any(plan.stored(&problem).map(Iterator::last));
    let plan = Plan::restore(&problem, any(&[]), &mut workspace).unwrap_or(plan);
    let plan = any(plan.with_levels(any(0)).unwrap_or(plan));
    any((plan.levels(), plan.census(), plan.floating_parts(), plan.contains([number(), number()])));
    plan.corners().for_each(|corner| _ = any(corner.rate()));
    plan.assemble(&mut |entry| _ = any(entry))?;

    let settings = Settings::new().tolerance(any(0.0)).accuracy(any(0.0)).max_iterations(any(0));
    any((
        Solver::<T, P>::plain_words(&plan.census(), any(0)),
        Solver::<T, P>::plain(&plan, any(settings), &mut workspace).is_ok(),
    ));
    let mut solver =
        Solver::<T, P>::new(&plan, any(settings.parallel(true).vectorized(true)), &mut workspace)?;
    solver.set_value(TermId::new(any(0)), number())?;
    _ = any(any(&mut solver).advance(any(0))?);
    _ = any(any(&mut solver).solve_watched(&mut |status| _ = any(status))?);
    _ = any(any(&mut solver).solve_steered(&mut |status| _ = any(status), &mut |_| any(None))?);
    any(bounds(&problem, &plan, &mut solver, &mut workspace).is_ok());
    solver.drive(any(None))?;
    solver.restart();
    any(solver.solution());
    let solution = any(solver.solve()?);
    read(solution, number());
    plan.mesh(any(0)).iter().flat_map(GradedMesh::positions).for_each(|position| _ = any(position));
    plan.boxes().for_each(|bounds| _ = any(bounds));
    if let Some(place) = any(plan.locate([number(); 2], any(0..0))) {
        any(solution.mesh(any(0)).probe_at(&place));
        gauge(any(solution.gauge()), &place);
    }
    Ok(())
}

fn bounds<'a, T: Real, P: Real>(
    problem: &Problem<'a, T>,
    plan: &Plan<'a, T>,
    solver: &mut Solver<'_, T, P>,
    workspace: &mut Workspace<'a>,
) -> Result<(), Refusal> {
    use internal::{Candidate, Check, Data};
    any(Prover::words(problem, &any(plan.census()), &any(plan.census())));
    any(Prover::new(problem, plan, any(plan)).find(any(Bounded::Energy), any(&mut []))?);
    plan.find_apexes(any(&mut []));
    any(Check::words(problem));
    let (mut check, data) = (any(Check::new(problem, any(&[]), any(&[]), workspace)?), any(Data::Stated));
    let mut candidate = any(Candidate { v: &mut [], stream: &mut [], flows: &mut [], potentials: &mut [] });
    check.solve(&data, solver, any(0.0), &mut candidate)?;
    any(check.conjugate(&data, solver, any(0.0), &mut candidate, any(&mut []))?);
    let pair = any(check.admit(data, candidate)?);
    let product = check.product([&pair, any(&pair)], &mut |triangle, shares| _ = any((triangle, shares)))?;
    any(check
        .route(&data, any(Bounded::Energy), any([&mut [], &mut []]))?
        .enclose(&pair, any(Some(&product))));
    Ok(())
}

fn gauge<T: Real>(gauge: Gauge<'_, T>, place: &Place) {
    let part = any(Part::Region(&|_| any(true)));
    any((gauge.at(place), gauge.range(), gauge.mean(part), gauge.peak(part)));
    let mut series = any(Series::new());
    series.push(any(gauge.read(any(Quantity::Energy))) + any(gauge.read(Quantity::Integral)));
    any((series.limit(), series.relative_error(), series.reduction_for(any(0.0))));
}

fn read<T: Real>(solution: Solution<'_, T>, number: T) {
    any((
        solution.stop(),
        solution.level(),
        solution.size(),
        solution.iterations(),
        solution.algebraic_error(),
    ));
    any((
        solution.energy(),
        solution.integral(),
        solution.flux(TermId::new(any(0))),
        solution.min(),
        solution.max(),
    ));
    any((solution.dirichlet_jump(), solution.extrapolated(any(Quantity::Energy)), solution.relative_error()));
    any((solution.probe(any([number; 2])), solution.potential(TermId::new(any(0)))));
    any((solution.error(&|x: T, y: T| any((x, [x, y]))), solution.step_from(any(&solution))));
    let mesh = solution.mesh(any(0));
    any((mesh.size(), mesh.area(), mesh.probe(any([number; 2]))));
    mesh.nodes().for_each(|node| _ = any(node));
    mesh.cells().for_each(|cell| _ = any(cell));
    mesh.flux_densities().for_each(|density| _ = any(density));
    mesh.graded().quadratic_cells().for_each(|cell| _ = any(cell));
    mesh.quadratic_flux_densities().for_each(|densities| _ = any(densities));
    mesh.segments(|edge| any(edge)[0] == 0).for_each(|segment| _ = any(segment));
}
