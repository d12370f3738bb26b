//! Compiles postfix steps to a tape, folding constants and sharing repeated parts.

use super::operation::{Binary, Unary};
use std::collections::HashMap;

/// Beyond this, repeated multiplication loses more digits than it is worth.
const MAX_MULTIPLIED_POWER: f64 = 16.0;

/// One step of an expression in postfix order.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Step {
    Number(f64),
    X,
    Y,
    Radius,
    Angle,
    Unary(Unary),
    Binary(Binary),
    Select,
}

/// One instruction. Its operands are the indices of earlier nodes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// The bits of the value, which can be hashed.
    Constant(u64),
    X,
    Y,
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
    Select([usize; 3]),
}

impl Node {
    fn with_operands(self, mut f: impl FnMut(usize) -> usize) -> Self {
        match self {
            Self::Constant(_) | Self::X | Self::Y => self,
            Self::Unary(operation, a) => Self::Unary(operation, f(a)),
            Self::Binary(operation, a, b) => Self::Binary(operation, f(a), f(b)),
            Self::Select(operands) => Self::Select(operands.map(f)),
        }
    }
}

/// Instructions in the order of evaluation. The last gives the result.
#[derive(Debug, Clone)]
pub(super) struct Tape {
    pub(super) nodes: Vec<Node>,
}

impl Tape {
    /// `steps` is one whole expression, as the parser makes it.
    pub(super) fn compile(steps: &[Step]) -> Self {
        let mut builder = Builder::default();
        let mut stack = Vec::new();
        for &step in steps {
            let node = builder.step(step, || stack.pop().unwrap_or_default());
            stack.push(node);
        }
        // Folding leaves its operands behind.
        builder.nodes.truncate(stack.pop().unwrap_or_default() + 1);
        Self::pruned(builder.nodes)
    }

    /// Keeps only what the last node needs.
    pub(super) fn pruned(all: Vec<Node>) -> Self {
        let mut needed = vec![false; all.len()];
        needed[all.len() - 1] = true;
        for (index, node) in all.iter().enumerate().rev() {
            if needed[index] {
                node.with_operands(|operand| {
                    needed[operand] = true;
                    operand
                });
            }
        }
        let mut nodes = Vec::new();
        let mut new_index = Vec::new();
        for (node, needed) in all.into_iter().zip(needed) {
            new_index.push(nodes.len());
            if needed {
                nodes.push(node.with_operands(|operand| new_index[operand]));
            }
        }
        Self { nodes }
    }

    pub(super) fn constant(&self) -> Option<f64> {
        match self.nodes[..] {
            [Node::Constant(bits)] => Some(f64::from_bits(bits)),
            _ => None,
        }
    }
}

#[derive(Default)]
struct Builder {
    nodes: Vec<Node>,
    known: HashMap<Node, usize>,
}

impl Builder {
    fn step(&mut self, step: Step, mut pop: impl FnMut() -> usize) -> usize {
        match step {
            Step::Number(value) => self.number(value),
            Step::X => self.add(Node::X),
            Step::Y => self.add(Node::Y),
            Step::Radius => self.of_position(Binary::Radius, [Node::X, Node::Y]),
            Step::Angle => self.of_position(Binary::Angle, [Node::Y, Node::X]),
            Step::Unary(operation) => self.unary(operation, pop()),
            Step::Binary(operation) => {
                let (b, a) = (pop(), pop());
                self.binary(operation, a, b)
            }
            Step::Select => {
                let (otherwise, then, condition) = (pop(), pop(), pop());
                match self.value(condition) {
                    None => self.add(Node::Select([condition, then, otherwise])),
                    Some(value) if value.is_nan() => condition,
                    Some(0.0) => otherwise,
                    Some(_) => then,
                }
            }
        }
    }

    fn add(&mut self, node: Node) -> usize {
        *self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    fn number(&mut self, value: f64) -> usize {
        self.add(Node::Constant(value.to_bits()))
    }

    fn value(&self, node: usize) -> Option<f64> {
        match self.nodes[node] {
            Node::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    fn of_position(&mut self, operation: Binary, coordinates: [Node; 2]) -> usize {
        let [a, b] = coordinates.map(|node| self.add(node));
        self.add(Node::Binary(operation, a, b))
    }

    fn unary(&mut self, operation: Unary, a: usize) -> usize {
        let Some(a) = self.value(a) else {
            return self.add(Node::Unary(operation, a));
        };
        let mut folded = [0.0];
        operation.values(&[a], &mut folded);
        self.number(folded[0])
    }

    fn binary(&mut self, operation: Binary, a: usize, b: usize) -> usize {
        match (operation, self.value(a), self.value(b)) {
            (_, Some(a), Some(b)) => {
                let mut folded = [0.0];
                operation.values(&[a], &[b], &mut folded);
                self.number(folded[0])
            }
            (Binary::Power, _, Some(0.5)) => self.unary(Unary::Sqrt, a),
            (Binary::Power, _, Some(n)) if n.fract() == 0.0 && n.abs() <= MAX_MULTIPLIED_POWER => {
                self.integer_power(a, n as i32)
            }
            _ => self.add(Node::Binary(operation, a, b)),
        }
    }

    fn integer_power(&mut self, base: usize, exponent: i32) -> usize {
        match exponent {
            ..0 => {
                let (one, power) = (self.number(1.0), self.integer_power(base, -exponent));
                self.binary(Binary::Divide, one, power)
            }
            0 => self.number(1.0),
            1 => base,
            2.. => {
                let low = self.integer_power(base, exponent / 2);
                let high = self.integer_power(base, exponent - exponent / 2);
                self.binary(Binary::Multiply, low, high)
            }
        }
    }
}
