//! What the firmware's programs share. They also build for the host, to compare results.

#![no_std]

#[cfg_attr(not(target_os = "none"), path = "host.rs")]
pub mod board;

/// What `kondra embed` writes; the script `run` calls it.
pub mod generated {
    pub mod bracket;
    pub mod even_bracket;
    pub mod lshape;
    pub mod manual;
    pub mod spheres;
}

use kondra_core::{Error, Plan, Real, Settings, Solution, Solver, Stop, Word, Workspace};

/// What went wrong, if anything did.
pub type Outcome = Result<(), &'static str>;

/// Fails with `reason` unless `value` is within a relative `tolerance` of `wanted`.
pub fn expect(value: f64, wanted: f64, tolerance: f64, reason: &'static str) -> Outcome {
    if (value - wanted).abs() <= tolerance * wanted.abs() { Ok(()) } else { Err(reason) }
}

/// Prints a line that ends in a hexadecimal number. `core::fmt` would bring in panics.
#[inline(never)]
pub fn show(topic: &str, name: &str, number: u64) {
    let mut digits = *b"0000000000000000\n";
    for (digit, place) in digits.iter_mut().zip((0..16).rev()) {
        *digit = b"0123456789abcdef"[(number >> (4 * place)) as usize & 15];
    }
    for text in [topic.as_bytes(), b" ", name.as_bytes(), b" 0x", &digits] {
        board::print(text);
    }
}

/// Prints an interval between 0 and 1000 to four decimals, rounded outward.
pub fn show_interval(title: &str, [lower, upper]: [f64; 2]) {
    board::print(title.as_bytes());
    for (word, mut number) in [(" from ", (1e4 * lower) as u32), (" to ", (1e4 * upper) as u32 + 1)] {
        let mut digits = *b"000.0000";
        for digit in digits.iter_mut().rev().filter(|digit| **digit != b'.') {
            (*digit, number) = (b'0' + (number % 10) as u8, number / 10);
        }
        board::print(word.as_bytes());
        board::print(&digits);
    }
    board::print(b"\n");
}

/// Prints a hash (FNV-1a) of the bits of every node's position and value.
#[inline(never)]
pub fn show_nodes<T: Real + Into<f64>>(topic: &str, solution: &Solution<'_, T>) {
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    solution.mesh(solution.level()).nodes().for_each(|node| {
        for number in [node.position[0], node.position[1], node.value.into()] {
            for byte in number.to_le_bytes() {
                hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
            }
        }
    });
    show(topic, "nodes", hash);
}

/// Solves the L-shape with a probe and a flux: the program whose flash and RAM are measured.
pub fn solve_lshape<T: Real + From<f32> + Into<f64>>(
    topic: &str,
    memory: &'static mut [Word],
    plan: impl FnOnce(&mut Workspace<'static>) -> Result<Plan<'static, T>, Error>,
    solver: impl FnOnce(&Plan<'static, T>, Settings, &mut Workspace<'static>) -> Result<Solver<'static, T>, Error>,
) -> Outcome {
    let mut workspace = Workspace::new(memory);
    let plan = plan(&mut workspace).map_err(|_| "the plan is refused")?;
    let mut solver = solver(&plan, Settings::new(), &mut workspace);
    // Borrowed where it lies: moving it out of the `Result` would take its size in stack again.
    let solver = solver.as_mut().map_err(|_| "the solver is refused")?;
    let solution = solver.solve().map_err(|_| "the data are refused")?;
    if solution.stop() != Stop::Converged || solution.size().unknowns != 705 {
        return Err("705 unknowns were not solved");
    }
    let probe = solution.probe([(-0.5).into(), 0.5.into()]).ok_or("the probe is outside")?.value.into();
    let flux = solution.flux(generated::lshape::terms::DIRICHLET);
    show(topic, "iterations", solution.iterations().into());
    show(topic, "energy", solution.energy().to_bits());
    show(topic, "probe", probe.to_bits());
    show(topic, "flux", flux.to_bits());
    // The true values, which this level misses by about one percent.
    expect(solution.energy(), 0.214_075_8, 2e-2, "the energy is wrong")?;
    expect(probe, 0.131, 1e-2, "the probe is wrong")?;
    expect(flux, -3.0, 1e-4, "not all the heat leaves")
}
