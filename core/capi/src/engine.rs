//! A solver of either precision behind one face. Nothing here is unsafe.

use crate::quantity::*;
use crate::status::Status::{self, *};
use kondra_core::{Estimate, Quantity, Real, Solution, Solver, TermId};

pub(crate) trait Number: Real + Into<f64> + 'static {
    fn rounded(value: f64) -> Self;
    fn either(precise: &Precise<Self>) -> Either<'_>;
}

impl Number for f32 {
    fn rounded(value: f64) -> Self {
        value as f32
    }

    fn either(precise: &Precise<Self>) -> Either<'_> {
        Either::Single(precise)
    }
}

impl Number for f64 {
    fn rounded(value: f64) -> Self {
        value
    }

    fn either(precise: &Precise<Self>) -> Either<'_> {
        Either::Double(precise)
    }
}

pub(crate) enum Either<'a> {
    Single(&'a Precise<f32>),
    Double(&'a Precise<f64>),
}

/// Evaluates an expression for the engine's own precision.
macro_rules! precisely {
    ($engine:expr, |$precise:ident| $expression:expr) => {
        match $engine.either() {
            _ if !$crate::built::GAUGES => Err($crate::status::Status::KondraLeftOut),
            $crate::engine::Either::Single($precise) => $expression,
            $crate::engine::Either::Double($precise) if $crate::built::has_precision::<f64>() => $expression,
            _ => Err($crate::status::Status::KondraLeftOut),
        }
    };
}
pub(crate) use precisely;

/// A program links all these methods for the precision that it creates. What few programs need goes through
/// [`either`](Self::either), and is linked in both precisions, but only if it is called.
pub(crate) trait Engine {
    fn advance(&mut self, iterations: u32) -> Status;
    fn set_value(&mut self, term: u32, value: f64) -> Result<(), Status>;
    fn restart(&mut self);
    fn drive(&mut self, term: Option<u32>) -> Result<(), Status>;
    fn get(&self, quantity: u32, term: u32) -> Result<f64, Status>;
    fn probe(&self, point: [f64; 2]) -> Result<(f64, [f64; 2]), Status>;
    fn either(&self) -> Either<'_>;
}

pub(crate) struct Precise<T: 'static> {
    pub(crate) solver: Solver<'static, T>,
    pub(crate) term_count: usize,
}

impl<T: Number> Precise<T> {
    pub(crate) fn solution(&self) -> Result<Solution<'_, T>, Status> {
        self.solver.solution().ok_or(KondraNoSolution)
    }

    pub(crate) fn extrapolate(&self, quantity: u32, term: u32) -> Result<Estimate, Status> {
        let quantity = match quantity {
            KONDRA_ENERGY => Quantity::Energy,
            KONDRA_INTEGRAL => Quantity::Integral,
            KONDRA_FLUX => Quantity::Flux(self.term(term)?),
            KONDRA_POTENTIAL => Quantity::Potential(self.term(term)?),
            _ => return Err(KondraBadQuantity),
        };
        self.solution()?.extrapolated(quantity).ok_or(KondraNoEstimate)
    }

    pub(crate) fn visit_nodes(&self, visit: &mut dyn FnMut([f64; 2], f64)) -> Result<(), Status> {
        let solution = self.solution()?;
        solution.mesh(solution.level()).nodes().for_each(|node| visit(node.position, node.value.into()));
        Ok(())
    }

    fn term(&self, index: u32) -> Result<TermId, Status> {
        if (index as usize) < self.term_count { Ok(TermId::new(index)) } else { Err(KondraUnknownTerm) }
    }
}

impl<T: Number> Engine for Precise<T> {
    fn advance(&mut self, iterations: u32) -> Status {
        self.solver.advance(iterations).map_or_else(Status::from, |solution| solution.stop().into())
    }

    fn set_value(&mut self, term: u32, value: f64) -> Result<(), Status> {
        Ok(self.solver.set_value(TermId::new(term), T::rounded(value))?)
    }

    fn restart(&mut self) {
        self.solver.restart();
    }

    fn drive(&mut self, term: Option<u32>) -> Result<(), Status> {
        Ok(self.solver.drive(term.map(TermId::new))?)
    }

    fn get(&self, quantity: u32, term: u32) -> Result<f64, Status> {
        let solution = self.solution()?;
        Ok(match quantity {
            KONDRA_ENERGY => solution.energy(),
            KONDRA_INTEGRAL => solution.integral(),
            KONDRA_FLUX => solution.flux(self.term(term)?),
            KONDRA_POTENTIAL => solution.potential(TermId::new(term)).ok_or(KondraUnknownTerm)?,
            KONDRA_MIN => solution.min().into(),
            KONDRA_MAX => solution.max().into(),
            KONDRA_ALGEBRAIC_ERROR => solution.algebraic_error(),
            KONDRA_LEVEL => solution.level().into(),
            KONDRA_ITERATIONS => solution.iterations().into(),
            KONDRA_NODES => solution.size().nodes as f64,
            KONDRA_UNKNOWNS => solution.size().unknowns as f64,
            _ => return Err(KondraBadQuantity),
        })
    }

    fn probe(&self, [x, y]: [f64; 2]) -> Result<(f64, [f64; 2]), Status> {
        let solution = self.solution()?;
        let probe = solution.probe([T::rounded(x), T::rounded(y)]).ok_or(KondraOutside)?;
        Ok((probe.value.into(), [probe.gradient[0].into(), probe.gradient[1].into()]))
    }

    fn either(&self) -> Either<'_> {
        T::either(self)
    }
}
