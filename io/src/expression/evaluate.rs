//! Runs a tape over batches of points, with forward differentiation on request.

use super::operation::{product, select};
use super::tape::{Node, Tape};
use std::cell::RefCell;

/// Enough points to hide the cost of dispatch, and few enough to stay in the first cache.
const BATCH: usize = 96;

/// One node's results for a batch.
type Row = [f64; BATCH];

thread_local! {
    /// Grows to the longest tape that this thread has run, so that calls do not allocate.
    static ROWS: RefCell<Vec<Row>> = const { RefCell::new(Vec::new()) };
}

fn with_rows(count: usize, work: impl FnOnce(&mut [Row])) {
    ROWS.with_borrow_mut(|rows| {
        if rows.len() < count {
            rows.resize(count, [0.0; BATCH]);
        }
        work(&mut rows[..count]);
    });
}

pub(super) fn values(tape: &Tape, x: &[f64], y: &[f64], out: &mut [f64]) {
    debug_assert!(x.len() == y.len() && x.len() == out.len());
    let count = tape.nodes.len();
    with_rows(count, |rows| {
        for ((x, y), out) in x.chunks(BATCH).zip(y.chunks(BATCH)).zip(out.chunks_mut(BATCH)) {
            run(tape, x, y, rows);
            out.copy_from_slice(&rows[count - 1][..x.len()]);
        }
    });
}

/// `out` receives the value, d/dx and d/dy.
pub(super) fn values_and_gradients(tape: &Tape, x: &[f64], y: &[f64], mut out: [&mut [f64]; 3]) {
    debug_assert!(x.len() == y.len() && out.iter().all(|out| out.len() == x.len()));
    let count = tape.nodes.len();
    with_rows(3 * count, |rows| {
        let (values, gradients) = rows.split_at_mut(count);
        let (gradients, _) = gradients.as_chunks_mut();
        for (batch, (x, y)) in x.chunks(BATCH).zip(y.chunks(BATCH)).enumerate() {
            let n = x.len();
            run(tape, x, y, values);
            differentiate(tape, n, values, gradients);
            let [dx, dy] = &gradients[count - 1];
            for (out, row) in out.iter_mut().zip([&values[count - 1], dx, dy]) {
                out[batch * BATCH..][..n].copy_from_slice(&row[..n]);
            }
        }
    });
}

fn run(tape: &Tape, x: &[f64], y: &[f64], rows: &mut [Row]) {
    for (index, &node) in tape.nodes.iter().enumerate() {
        let (earlier, rest) = rows.split_at_mut(index);
        let out = &mut rest[0][..x.len()];
        match node {
            Node::Constant(bits) => out.fill(f64::from_bits(bits)),
            Node::X => out.copy_from_slice(x),
            Node::Y => out.copy_from_slice(y),
            Node::Unary(operation, a) => operation.values(&earlier[a], out),
            Node::Binary(operation, a, b) => operation.values(&earlier[a], &earlier[b], out),
            Node::Select(operands) => select_rows(operands.map(|k| &earlier[k]), out),
        }
    }
}

/// Fills `gradients` for the first `n` points, from the `values` that [`run`] left.
fn differentiate(tape: &Tape, n: usize, values: &[Row], gradients: &mut [[Row; 2]]) {
    let varies = |node: usize| !matches!(tape.nodes[node], Node::Constant(_));
    let slopes = &mut [0.0; BATCH][..n];
    for (index, &node) in tape.nodes.iter().enumerate() {
        let (earlier, rest) = gradients.split_at_mut(index);
        let (out, value) = (&mut rest[0], &values[index][..n]);
        out[0][..n].fill(f64::from(node == Node::X));
        out[1][..n].fill(f64::from(node == Node::Y));
        match node {
            Node::Constant(_) | Node::X | Node::Y => {}
            Node::Unary(operation, a) => {
                operation.slopes(&values[a][..n], value, slopes);
                add_chained(slopes, &earlier[a], out);
            }
            Node::Binary(operation, a, b) => {
                let (left, right) = (&values[a][..n], &values[b][..n]);
                if varies(a) {
                    operation.left_slopes(left, right, value, slopes);
                    add_chained(slopes, &earlier[a], out);
                }
                if varies(b) {
                    operation.right_slopes(left, right, value, slopes);
                    add_chained(slopes, &earlier[b], out);
                }
            }
            Node::Select([condition, a, b]) => {
                for (axis, out) in out.iter_mut().enumerate() {
                    let rows = [&values[condition], &earlier[a][axis], &earlier[b][axis]];
                    select_rows(rows, &mut out[..n]);
                }
            }
        }
    }
}

/// The chain rule: adds `slopes` times an operand's gradient.
fn add_chained(slopes: &[f64], operand: &[Row; 2], out: &mut [Row; 2]) {
    for (out, operand) in out.iter_mut().zip(operand) {
        for ((out, &inner), &slope) in out.iter_mut().zip(operand).zip(slopes) {
            *out += product(slope, inner);
        }
    }
}

fn select_rows([condition, then, otherwise]: [&Row; 3], out: &mut [f64]) {
    for (((out, &condition), &a), &b) in out.iter_mut().zip(condition).zip(then).zip(otherwise) {
        *out = select(condition, a, b);
    }
}
