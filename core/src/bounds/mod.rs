//! Proves intervals that hold the true values, from nodal values that need not be trusted.
//!
//! A *pair* is a continuous function v with the Dirichlet values, and a flux s that balances the sources
//! exactly. The distance between s and k grad v, the *gap*, bounds the errors of both. `docs/bounds.md`
//! has the proof. In the order of that page:
//!
//! - [`data`] says which problem a pair is for, and [`domain`] reads the mesh and the terms.
//! - [`admit`] verifies the nodal values, and [`balance`] completes the flux.
//! - [`product`] integrates over each [`patch`], and [`quantity`] turns that into an interval.
//! - [`ball`] carries the rounding along, and [`lift`] is needed only on curves.
//!
//! Nothing here comes from the plan or the solver.

pub(crate) mod admit;
pub(crate) mod balance;
pub(crate) mod ball;
pub(crate) mod data;
pub(crate) mod domain;
pub(crate) mod lift;
pub(crate) mod patch;
pub(crate) mod product;
pub(crate) mod quantity;
