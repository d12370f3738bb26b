//! The linear system of a level in Matrix Market format.
//!
//! Rows are the nodes, in the order of the other output files. A node with Dirichlet data has a
//! row of the identity and its value as the load, and its column is moved to the load, so the
//! matrix is symmetric and the solution is u at every node.

use kondra_core::{Entry, Error, Plan, Size};
use std::io::{self, BufWriter, Write};

#[derive(Debug)]
pub(crate) struct LinearSystem {
    diagonal: Vec<f64>,
    /// By column and row, below the diagonal.
    lower: Vec<([u32; 2], f64)>,
    load: Vec<f64>,
}

impl LinearSystem {
    pub(crate) fn bytes(size: Size) -> u64 {
        size.nodes.saturating_mul(32).saturating_add(size.triangles.saturating_mul(64))
    }

    pub(crate) fn assemble(plan: &Plan<'_, f64>) -> Result<Self, Error> {
        let size = plan.census().size(plan.levels());
        let nodes = size.nodes as usize;
        let (mut diagonal, mut load, mut fixed) = (vec![0.0; nodes], vec![0.0; nodes], vec![None; nodes]);
        let mut lower = Vec::with_capacity(8 * nodes);
        plan.assemble(&mut |entry| match entry {
            Entry::Matrix { row, column, value } if row == column => diagonal[row as usize] += value,
            Entry::Matrix { row, column, value } if row > column => lower.push(([column, row], value)),
            Entry::Load { row, value } => load[row as usize] += value,
            Entry::Fixed { node, value } => fixed[node as usize] = Some(value),
            _ => {}
        })?;
        lower.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        lower.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0.0 };
            next.0 == kept.0
        });
        lower.retain(|&(ends, value)| {
            let [a, b] = ends.map(|node| node as usize);
            load[a] -= value * fixed[b].unwrap_or(0.0);
            load[b] -= value * fixed[a].unwrap_or(0.0);
            fixed[a].is_none() && fixed[b].is_none()
        });
        for (node, value) in fixed.into_iter().enumerate() {
            if let Some(value) = value {
                (diagonal[node], load[node]) = (1.0, value);
            }
        }
        Ok(Self { diagonal, lower, load })
    }

    pub(crate) fn write_matrix(&self, out: impl Write) -> io::Result<()> {
        let (mut out, mut digits, rows) = (BufWriter::new(out), zmij::Buffer::new(), self.diagonal.len());
        writeln!(
            out,
            "%%MatrixMarket matrix coordinate real symmetric\n{rows} {rows} {}",
            rows + self.lower.len()
        )?;
        let mut lower = self.lower.iter().peekable();
        for (column, &diagonal) in (0..).zip(&self.diagonal) {
            writeln!(out, "{0} {0} {1}", column + 1, digits.format(diagonal))?;
            while let Some(&([_, row], value)) = lower.next_if(|([own, _], _)| *own == column) {
                writeln!(out, "{} {} {}", row + 1, column + 1, digits.format(value))?;
            }
        }
        out.flush()
    }

    pub(crate) fn write_load(&self, out: impl Write) -> io::Result<()> {
        let (mut out, mut digits) = (BufWriter::new(out), zmij::Buffer::new());
        writeln!(out, "%%MatrixMarket matrix array real general\n{} 1", self.load.len())?;
        self.load.iter().try_for_each(|&value| writeln!(out, "{}", digits.format(value)))?;
        out.flush()
    }
}
