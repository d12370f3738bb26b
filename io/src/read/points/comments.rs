//! Tells comments from labels and spreadsheet errors that hold the same marks.

use super::numerals::is_number;
use crate::read::text::rows::{Row, Separator, TERMINATORS};
use crate::read::text::without_comment;

/// Cuts off a comment. One can begin only once the row has given its point: `BM #1,0,0` has none.
/// `last_used` is the last column that a header has read.
pub(super) fn cut_trailing(row: &mut Row, separator: Separator, last_used: Option<usize>) {
    if !row.text.contains(['#', '/', '%', '!']) {
        return;
    }
    let mut numbers = 0;
    for (column, &cell) in row.cells.iter().enumerate() {
        let code = without_comment(cell);
        let kept = code.trim_end_matches(TERMINATORS);
        numbers += usize::from(is_number(kept));
        let has_point = last_used.map_or(numbers >= 2, |last| column >= last);
        // Between marks and without a header, `pin #1` and `#1` may be labels with more numbers to come.
        let is_label = last_used.is_none()
            && separator != Separator::Blanks
            && !is_number(kept)
            && !(kept.is_empty() && cell.contains(' '));
        if code.len() < cell.len() && has_point && !is_label && !is_error(cell) && !row.is_quoted(cell) {
            row.cells.truncate(column);
            row.cells.extend(Some(kept).filter(|kept| !kept.is_empty()));
            if let Some(last) = row.cells.last_mut() {
                *last = last.trim_end_matches(TERMINATORS);
            }
            return;
        }
    }
}

/// `#N/A`, `#DIV/0!`, `#NAME?`, `#WERT!` and their like in any language.
pub(super) fn is_error(cell: &str) -> bool {
    cell.strip_prefix('#').is_some_and(|name| {
        let is_shouted =
            name.contains(char::is_uppercase) && !name.contains(|c: char| c.is_lowercase() || c == ' ');
        is_shouted && (name.contains(['/', '!', '?']) || name == "NV")
    })
}

/// Whether a row that begins like a comment is a row of the table, with a label such as `#3` or a fault.
/// `numeric` are the columns in which a point has numbers, and `width` is its number of cells.
pub(super) fn is_row(row: &Row, numeric: &[usize], width: usize, separator: Separator) -> bool {
    let first = row.cells[0];
    let numbers = numeric.iter().filter(|&&k| row.cells.get(k).is_some_and(|cell| is_number(cell))).count();
    let has_marks = separator != Separator::Blanks;
    if is_error(first) {
        return (has_marks && row.cells.len() > 1)
            || row.cells[1..].iter().all(|cell| is_number(cell) || is_error(cell));
    }
    // A spreadsheet fills a cell that is too narrow with hashes.
    let is_overflow = has_marks && first.len() >= 3 && first.bytes().all(|byte| byte == b'#');
    let is_spaced = matches!(separator, Separator::Blanks | Separator::Mark('\t'));
    let has_own_mark = is_spaced && matches!(first, "#" | "%" | "//");
    let has_label = !numeric.contains(&0) && !has_own_mark;
    let is_whole = numbers == numeric.len() && (has_marks || row.width() <= width);
    let is_damaged = has_marks && numbers > 0 && row.cells.len() == width;
    (has_label || is_overflow) && (is_whole || is_damaged)
}

/// Whether a row holds neither a number nor a spreadsheet's failure to give one.
pub(super) fn is_note(row: &Row) -> bool {
    !row.cells.iter().any(|cell| is_number(cell) || is_error(cell))
}
