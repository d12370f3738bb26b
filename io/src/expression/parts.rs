//! The parts of an expression from which its steps, kinks and narrow features come.

use super::Expression;
use super::operation::{Binary, Unary};
use super::tape::{Node, Tape};
use std::f64::consts::PI;

/// Factors may be shared, so a short product can have very many.
const MOST_FACTORS: usize = 8;

impl Node {
    fn is_kink(self) -> bool {
        matches!(self, Self::Unary(Unary::Abs, _) | Self::Binary(Binary::Min | Binary::Max, ..))
    }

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
            Node::Binary(_, a, b) if node.is_step() || node.is_kink() => {
                Some(self.part(index, &[Node::Binary(Binary::Subtract, a, b)]))
            }
            _ => None,
        };
        nodes.iter().enumerate().filter_map(switch).flat_map(Self::factors).collect()
    }

    /// The parts that can change by much over a short way though an operand does not, each with that operand.
    pub(crate) fn sharp_parts(&self, without_switches: bool) -> Vec<[Self; 2]> {
        if self.function.is_some() {
            return vec![[self.clone(), self.clone()]];
        }
        let nodes = &self.tape.nodes;
        let with_operand = |(index, &node): (usize, &Node)| {
            let operand = match node {
                _ if node.is_step() || node.is_kink() => (!without_switches).then_some(index),
                Node::Unary(Unary::Negate | Unary::Cosh | Unary::Sinh, _) => None,
                Node::Unary(_, a) | Node::Binary(Binary::Divide, _, a) => Some(a),
                Node::Binary(Binary::Power, a, b) => {
                    Some(if matches!(nodes[a], Node::Constant(_)) { b } else { a })
                }
                _ => None,
            };
            let operand = operand.filter(|&operand| !matches!(nodes[operand], Node::Constant(_)))?;
            Some([index, operand].map(|last| self.part(last + 1, &[])))
        };
        nodes.iter().enumerate().filter_map(with_operand).collect()
    }

    /// Functions with the same zeros among them. Those of a product cross, which its factors' do not.
    fn factors(self) -> Vec<Self> {
        let (nodes, mut factors) = (&self.tape.nodes, Vec::new());
        let mut open = vec![nodes.len() - 1];
        let is_zero = |index: usize| nodes[index] == Node::Constant(0);
        while let Some(index) = open.pop() {
            match nodes[index] {
                Node::Constant(_) => {}
                Node::Binary(Binary::Subtract, a, b) if is_zero(a) || is_zero(b) => open.extend([a, b]),
                Node::Binary(Binary::Multiply, a, b) if open.len() + factors.len() < MOST_FACTORS => {
                    open.extend([a, b].into_iter().filter(|_| a != b))
                }
                _ => factors.push(self.part(index + 1, &[])),
            }
        }
        factors
    }

    /// The smooth piece that holds at a point, carried on beyond its steps; `None` if it has none.
    pub(crate) fn piece_at(&self, [x, y]: [f64; 2]) -> Option<Self> {
        let fixed = |(index, &node): (usize, &Node)| match node.is_step() {
            true => Node::Constant(self.part(index + 1, &[]).eval(x, y).to_bits()),
            false => node,
        };
        let nodes = self.tape.nodes.iter();
        let piece = || Self::of(String::new(), Tape::pruned(nodes.clone().enumerate().map(fixed).collect()));
        nodes.clone().any(|node| node.is_step()).then(piece)
    }

    /// The value of the last of the first `count` nodes and `more`.
    fn part(&self, count: usize, more: &[Node]) -> Self {
        Self::of(String::new(), Tape::pruned([&self.tape.nodes[..count], more].concat()))
    }
}
