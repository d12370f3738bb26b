//! Points in blocks, which may be rings of their own or just the paragraphs of one outline.

use super::table::{Entry, Table};
use crate::diagnostic::{Result, Warning};
use crate::meshing::nesting;
use crate::meshing::outline::{Corner, RingRole};

/// One way to join a file's points into rings.
pub(super) struct Reading {
    pub(super) rings: Vec<Vec<Corner>>,
    /// What the user should know if this one is taken.
    pub(super) warning: Option<Warning>,
}

/// So many columns are looked at for labels that part rings.
const MOST_LABELS: usize = 16;

/// What parts the blocks, from the strongest sign of rings to the weakest.
#[derive(Clone, Copy, PartialEq)]
enum Divider {
    /// A new value in a column such as `part` or `ring`.
    PartColumn,
    BlankLine,
    Comment,
    /// A new text in any other column.
    Label,
}

pub(super) fn readings(table: &Table, corners: &[Corner]) -> Result<Vec<Reading>> {
    let joined = |warning| Reading { rings: vec![corners.to_vec()], warning };
    for divider in [Divider::PartColumn, Divider::BlankLine, Divider::Comment, Divider::Label] {
        let starts = divider.starts(table);
        let ends: Vec<_> = [0].into_iter().chain(starts).chain([corners.len()]).collect();
        let blocks: Vec<_> = ends.windows(2).map(|pair| &corners[pair[0]..pair[1]]).collect();
        let [_, [second, ..], ..] = blocks[..] else { continue };
        let apart = |warning| Reading { rings: blocks.iter().map(|block| block.to_vec()).collect(), warning };

        let is_closed = |block: &&[Corner]| block.len() > 3 && block[0].point == block[block.len() - 1].point;
        if blocks.iter().all(is_closed) {
            return Ok(vec![apart(None)]);
        }
        let is_chain = blocks.windows(2).all(|pair| pair[0][pair[0].len() - 1].point == pair[1][0].point);
        let large = blocks.iter().filter(|block| block.len() >= 3).count();
        if is_chain || (large < 2 && !blocks.iter().any(is_closed)) {
            continue;
        }
        let may_be_rings = large == blocks.len();
        let is_nested = may_be_rings && nesting::roles(&blocks)?.contains(&RingRole::Hole);
        if !is_nested && matches!(divider, Divider::Comment | Divider::Label) {
            continue;
        }
        let mut readings = vec![joined(Some(Warning::BlocksJoined(second.place)))];
        readings.extend(may_be_rings.then(|| apart(Some(Warning::BlocksApart(second.place)))));
        if divider == Divider::PartColumn || (divider == Divider::BlankLine && is_nested) {
            readings.reverse();
        }
        return Ok(readings);
    }
    Ok(vec![joined(None)])
}

impl Divider {
    /// The index of each point that begins a block, except the first.
    fn starts(self, table: &Table) -> Vec<usize> {
        let points = &table.points;
        let all = |begins: &dyn Fn(&Entry, &Entry) -> bool| -> Vec<usize> {
            (1..points.len()).filter(|&k| begins(&points[k - 1], &points[k])).collect()
        };
        let changes = |columns: &mut dyn Iterator<Item = usize>| {
            let of = |k: usize| all(&|before, own| before.row.cells.get(k) != own.row.cells.get(k));
            // A column that changes more often numbers the points, not the rings.
            let mut starts: Vec<_> =
                columns.map(of).filter(|starts| 3 * starts.len() < points.len()).flatten().collect();
            starts.sort_unstable();
            starts.dedup();
            starts
        };
        match (self, &table.header) {
            (Self::PartColumn, Some(header)) => changes(&mut header.parts.iter().copied()),
            (Self::PartColumn, None) => Vec::new(),
            (Self::BlankLine, _) => {
                // Some programs write an empty line after every row.
                let usual = points.iter().skip(1).map(|entry| entry.blank_lines).min().unwrap_or(0);
                all(&|_, own| own.blank_lines > usual)
            }
            (Self::Comment, _) => all(&|_, own| own.follows_comment),
            (Self::Label, header) => {
                let first = &points[0].row.cells;
                let is_label = |k: &usize| match header {
                    Some(header) => !header.xy.contains(k) && header.z != Some(*k),
                    None => !super::numerals::is_number(first[*k]),
                };
                changes(&mut (0..first.len()).filter(is_label).take(MOST_LABELS))
            }
        }
    }
}
