//! The parts of an expression from which its steps, kinks and narrow features come.

use std::f64::consts::PI;

use super::Expression;
use super::operation::{Binary, Unary};
use super::tape::{Node, Tape};

impl Node {
    fn is_step(self) -> bool {
        use Binary::{Greater, GreaterOrEqual, Less, LessOrEqual};
        matches!(
            self,
            Self::Unary(Unary::Sign | Unary::Floor | Unary::Ceil, _)
                | Self::Binary(Less | LessOrEqual | Greater | GreaterOrEqual, ..)
        )
    }
}

impl Expression {
    /// Functions whose zeros are all the places where this one may step or kink, the innermost first.
    pub(crate) fn switches(&self) -> Vec<Self> {
        let nodes = &self.tape.nodes;
        let switch = |(index, &node): (usize, &Node)| match node {
            Node::Unary(Unary::Abs | Unary::Sign, a) => Some(self.part(a + 1, &[])),
            Node::Unary(Unary::Floor | Unary::Ceil, a) => {
                let times_pi = [Node::Constant(PI.to_bits()), Node::Binary(Binary::Multiply, a, index)];
                Some(self.part(index, &[times_pi[0], times_pi[1], Node::Unary(Unary::Sin, index + 1)]))
            }
            Node::Binary(operation, a, b)
                if node.is_step() || matches!(operation, Binary::Min | Binary::Max) =>
            {
                Some(self.part(index, &[Node::Binary(Binary::Subtract, a, b)]))
            }
            _ => None,
        };
        nodes.iter().enumerate().filter_map(switch).collect()
    }

    /// The parts that can change by much over a short way, though their operands do not.
    pub(crate) fn sharp_parts(&self) -> Vec<Self> {
        let nodes = &self.tape.nodes;
        let is_sharp = |&index: &usize| match nodes[index] {
            Node::Unary(operation, _) => !matches!(operation, Unary::Negate | Unary::Cosh | Unary::Sinh),
            Node::Binary(Binary::Divide, _, b) => !matches!(nodes[b], Node::Constant(_)),
            node => {
                node.is_step() || matches!(node, Node::Binary(Binary::Power | Binary::Min | Binary::Max, ..))
            }
        };
        (0..nodes.len()).filter(is_sharp).map(|index| self.part(index + 1, &[])).collect()
    }

    /// The smooth piece that holds at a point, carried on beyond its steps; `None` if it has none.
    pub(crate) fn piece_at(&self, [x, y]: [f64; 2]) -> Option<Self> {
        let fixed = |(index, &node): (usize, &Node)| match node.is_step() {
            true => Node::Constant(self.part(index + 1, &[]).eval(x, y).to_bits()),
            false => node,
        };
        let nodes = self.tape.nodes.iter();
        let piece = || Self {
            text: String::new(),
            tape: Tape::pruned(nodes.clone().enumerate().map(fixed).collect()),
        };
        nodes.clone().any(|node| node.is_step()).then(piece)
    }

    /// The value of the last of the first `count` nodes and `more`.
    fn part(&self, count: usize, more: &[Node]) -> Self {
        Self { text: String::new(), tape: Tape::pruned([&self.tape.nodes[..count], more].concat()) }
    }
}
