//! What can be read from a solution.

/// A quantity: the integral of k grad u . grad u.
pub const KONDRA_ENERGY: u32 = 201;
/// A quantity: the integral of u.
pub const KONDRA_INTEGRAL: u32 = 202;
/// A quantity: the integral of k du/dn over where a condition holds, positive into the domain.
pub const KONDRA_FLUX: u32 = 203;
/// A quantity: the least value of u.
pub const KONDRA_MIN: u32 = 204;
/// A quantity: the greatest value of u.
pub const KONDRA_MAX: u32 = 205;
/// A quantity: the estimated algebraic error in the energy norm, over the solution's norm.
pub const KONDRA_ALGEBRAIC_ERROR: u32 = 206;
/// A quantity: the level that the solve has reached.
pub const KONDRA_LEVEL: u32 = 207;
/// A quantity: the iterations on that level.
pub const KONDRA_ITERATIONS: u32 = 208;
/// A quantity: the nodes of that level.
pub const KONDRA_NODES: u32 = 209;
/// A quantity: the nodes of that level without a Dirichlet value.
pub const KONDRA_UNKNOWNS: u32 = 210;
/// A quantity: u on a floating conductor.
pub const KONDRA_POTENTIAL: u32 = 211;
