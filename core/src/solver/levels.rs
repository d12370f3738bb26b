//! The work on one level: setting it up, and the passes that are not CG's own.

use super::state::Progress;
use super::{Solver, context};
use crate::assembly::data::Data;
use crate::assembly::flux::find_fluxes;
use crate::assembly::load::load;
use crate::assembly::shapes::Stencils;
use crate::assembly::totals::Totals;
use crate::cg::fine::Fine;
use crate::cg::plain::Plain;
use crate::cg::{Cg, Space};
use crate::extrapolation::Algebraic;
use crate::lattice::Lattice;
use crate::lattice::transfer::interpolate;
use crate::multigrid::diagonal::Diagonal;
use crate::problem::Error;
use crate::support::access::Access;
use crate::support::real::Real;
use crate::support::workspace::{Arena, Word, Words};

/// The solution, the residual and what follows them, packed so that a coarse level touches few pages.
fn vectors<T: Real>(words: &mut [Word], lattice: Lattice) -> (&mut [T], &mut [T], Arena<'_>) {
    let mut arena = Arena(words);
    (arena.take(lattice.slots), arena.take(lattice.slots), arena)
}

impl<T: Real, P: Real> Solver<'_, T, P> {
    pub(super) fn lattice(&self) -> Lattice {
        Lattice::of_elements(&self.plan.system.layout, self.progress.level)
    }

    /// Whether CG works on level 0's own matrix and vectors.
    pub(super) fn is_assembled(&mut self) -> bool {
        self.preconditioner.cycle().is_some() && self.lattice().level == 0
    }

    pub(super) fn u(&self) -> &[T] {
        bytemuck::try_cast_slice(self.vectors).unwrap_or_default()
    }

    pub(super) fn residual(&self) -> &[T] {
        let after_u = self.vectors.after(Words::of::<T>(self.lattice().slots as u64).get());
        bytemuck::try_cast_slice(after_u).unwrap_or_default()
    }

    pub(super) fn clear_solution(&mut self) {
        let lattice = self.lattice();
        vectors::<T>(self.vectors, lattice).0.fill(T::ZERO);
    }

    /// Sets the level in hand up if need be, and starts it from the one before, or from zero.
    #[inline(never)]
    pub(super) fn enter_level(&mut self) -> Result<(), Error> {
        let (context, lattice) = (context(&self.plan, &self.settings), self.lattice());
        let Some(multigrid) = self.preconditioner.cycle() else { return self.enter_last_level() };
        let before = lattice.level.checked_sub(1).map(|level| Lattice::new(&context.system.layout, level));
        let kept = before.filter(|_| self.progress.level > 0).map_or(0, |before| before.slots);
        // The set-up takes all vectors for scratch, so the last solution waits in the level's z.
        fn stash<P: Real, T: Real>(z: &mut [P], len: usize) -> &mut [T] {
            bytemuck::try_cast_slice_mut(z.span_mut(0, (len * size_of::<T>()).div_ceil(size_of::<P>())))
                .unwrap_or_default()
        }
        let (u, ..) = vectors::<T>(self.vectors, lattice);
        let (top, _) = multigrid.top(context, lattice);
        stash::<P, T>(top.z, kept).iter_mut().zip(u).for_each(|(kept, value)| *kept = *value);

        let [weights, coarse_weights] = self.store.weigh(context.system, lattice, context.runner)?;
        // The level before was halved while it was on top, and is graded from now on.
        if let Some(before) = before.filter(|_| lattice.is_halved()) {
            multigrid.set_up(context, before, coarse_weights, Arena(self.vectors));
            multigrid.clear(context, before);
        }
        if lattice.level >= self.ready.into() || lattice.is_halved() {
            multigrid.set_up(context, lattice, weights, Arena(self.vectors));
            self.ready = lattice.level as u8 + 1;
        }

        let ((top, _), (u, ..)) = (multigrid.top(context, lattice), vectors::<T>(self.vectors, lattice));
        match kept {
            0 => u.fill(T::ZERO),
            _ => interpolate(&top.grid, stash::<P, T>(top.z, kept), u),
        }
        multigrid.clear(context, lattice);
        Ok(())
    }

    /// Without the cycle, the coarser levels would save little.
    #[inline(always)]
    fn enter_last_level(&mut self) -> Result<(), Error> {
        self.progress.level = self.plan.levels;
        let (context, lattice, shapes) =
            (context(&self.plan, &self.settings), self.lattice(), self.store.shapes);
        if let Some(diagonal) = self.preconditioner.diagonal() {
            let [weights, _] = self.store.weigh(context.system, lattice, context.runner)?;
            diagonal.set_up(
                context,
                lattice,
                &Stencils { shapes, weights, masses: &[] },
                Arena(self.vectors).take(lattice.slots),
            );
            self.clear_solution();
        }
        Ok(())
    }

    /// Sets all levels of the cycle up at once, for a solve that starts on the last.
    pub(super) fn set_up_all(&mut self) -> Result<(), Error> {
        let (context, layout) = (context(&self.plan, &self.settings), &self.plan.system.layout);
        let top = Lattice::of_elements(layout, self.plan.levels);
        let multigrid = self.preconditioner.cycle().ok_or(Error::Corrupt)?;
        for lattice in (0..top.level).map(|level| Lattice::new(layout, level)).chain([top]) {
            let [weights, _] = self.store.weigh(context.system, lattice, context.runner)?;
            multigrid.set_up(context, lattice, weights, Arena(self.vectors));
            multigrid.clear(context, lattice);
        }
        self.ready = top.level as u8 + 1;
        Ok(())
    }

    /// Puts the Dirichlet data into the solution, and finds its residual.
    #[inline(always)]
    pub(super) fn find_residual(&mut self) -> Result<(), Error> {
        self.find_parts_of_residual()?;
        self.add_to_residual(&|_| {});
        Ok(())
    }

    /// The same, but each slot has only what the elements of its strip leave.
    #[inline(never)]
    fn find_parts_of_residual(&mut self) -> Result<(), Error> {
        let (context, lattice) = (context(&self.plan, &self.settings), self.lattice());
        let ((grid, _), (u, residual, _)) =
            (self.preconditioner.top(context, lattice), vectors::<T>(self.vectors, lattice));
        let data = Data { system: context.system, constants: self.constants, driven: self.driven };
        let mut equations = self.store.equations(context.system, grid);
        data.set_dirichlet(lattice, u)?;
        if context.system.is_periodic() {
            data.set_jumps(lattice, u);
        }
        load(&data, &mut equations, residual)?;
        self.ungrounded.balance(&mut equations, residual);
        equations.subtract(T::ONE, u, residual);
        Ok(())
    }

    /// Lets `add` add to any slots of the residual, and then hands it to CG.
    #[inline(never)]
    pub(super) fn add_to_residual(&mut self, add: &dyn Fn(&mut [T])) {
        let (context, lattice) = (context(&self.plan, &self.settings), self.lattice());
        let (_, residual, _) = vectors::<T>(self.vectors, lattice);
        add(residual);
        self.preconditioner.top(context, lattice).1.concentrate(residual);
        if let Some(multigrid) = self.preconditioner.cycle().filter(|_| lattice.level == 0) {
            let (top, coarse) = multigrid.top(context, lattice);
            top.copies.gather(context.runner, residual, T::ONE, coarse.residual);
            coarse.correction.fill(T::ZERO);
        }
    }

    pub(super) fn with_space(&mut self, act: &mut dyn FnMut(&mut Cg, &mut dyn Space)) {
        let (context, lattice) = (context(&self.plan, &self.settings), self.lattice());
        let (Progress { cg, scales, .. }, store) = (&mut self.progress, &mut self.store);
        let (u, residual, mut rest) = vectors(self.vectors, lattice);
        if let Some(Diagonal { cursors, copies, inverses, direction, spectrum }) =
            self.preconditioner.diagonal()
        {
            let equations = store.equations(context.system, context.grid(lattice, cursors));
            return act(cg, &mut Plain { equations, copies, inverses, u, residual, direction, spectrum });
        }
        match self.preconditioner.cycle() {
            Some(multigrid) if lattice.level == 0 => act(cg, &mut multigrid.coarse),
            Some(multigrid) => {
                let direction = rest.take(lattice.slots);
                act(cg, &mut Fine { context, lattice, store, multigrid, scales, u, residual, direction });
            }
            None => {}
        }
    }

    /// Brings the solution up to date, and sums over it.
    #[inline(never)]
    pub(super) fn totals(&mut self) -> Totals {
        let (context, lattice) = (context(&self.plan, &self.settings), self.lattice());
        let (u, ..) = vectors::<T>(self.vectors, lattice);
        if let Some(multigrid) = self.preconditioner.cycle().filter(|_| lattice.level == 0) {
            let (top, coarse) = multigrid.top(context, lattice);
            top.copies.for_each(|slot, node| u.add(slot, coarse.correction.at(node)));
            coarse.correction.fill(T::ZERO);
        }
        let mut equations = self.store.equations(context.system, self.preconditioner.top(context, lattice).0);
        self.ungrounded.centre(&mut equations, u);
        equations.measure(u)
    }

    /// Enters the level's numbers into the history.
    pub(super) fn record_numbers(&mut self, totals: &Totals, algebraic: Algebraic) -> Result<(), Error> {
        let (lattice, is_periodic) = (self.lattice(), self.plan.system.is_periodic());
        // CG keeps only the sum of the two sides' residuals, and the flux is that of one.
        if is_periodic {
            self.find_parts_of_residual()?;
        }
        let (u, residual, _) = vectors::<T>(self.vectors, lattice);
        let fluxes = self.history.record(self.progress.level, totals, algebraic);
        let data = Data { system: &self.plan.system, constants: self.constants, driven: self.driven };
        find_fluxes(&data, lattice, u, residual, fluxes)?;
        if is_periodic {
            self.add_to_residual(&|_| {});
        }
        Ok(())
    }
}
