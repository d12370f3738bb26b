//! Checks the rows that are skipped above the points: a mistyped first point must not pass for a title.

use super::comments::is_note;
use super::header::axis;
use super::numerals::{is_number, number_count};
use super::table::{Table, numeric_columns, unexpected};
use crate::diagnostic::{Result, Warning};
use crate::geometry::{bounds, distance};
use crate::meshing::outline::Corner;
use crate::read::text::rows::{Row, Separator};
use crate::read::text::without_comment;

pub(super) fn check(table: &Table, corners: &[Corner], warnings: &mut Vec<Warning>) -> Result<()> {
    let is_shaped_like_a_point = |row: &&Row| {
        let has_marks = table.separator != Separator::Blanks && table.header.is_none();
        let first = &table.points[0].row;
        let has_its_numbers = numeric_columns(row).starts_with(&numeric_columns(first));
        has_marks && (has_its_numbers || (row.width() == first.width() && !is_note(row)))
    };
    if let Some(row) = table.titles.last().filter(is_shaped_like_a_point) {
        return Err(unexpected(row));
    }
    // The first row may be the counts of an airfoil.
    let [low, high] = bounds(&corners.iter().skip(1).map(|corner| corner.point).collect::<Vec<_>>());
    let margin = 2.0 * distance(low, high);
    let is_near = |value: f64| (0..2).any(|k| (low[k] - margin..=high[k] + margin).contains(&value));
    for row in &table.titles {
        let text = without_comment(row.text);
        let words: Vec<_> =
            text.split([' ', '\t', ',', ';', '|', '"']).filter(|word| !word.is_empty()).collect();
        let letters = text.split(|c: char| !c.is_alphabetic()).filter(|word| !is_number(word));
        let longest_word = letters.map(|word| word.chars().count()).max().unwrap_or(0);
        let is_harmless = match words[..] {
            _ if row.is_marked() => return Err(unexpected(row)),
            [count] if count == corners.len().to_string() => true,
            // Such as `12mm 5mm`.
            _ if number_count(&words) == 0 => longest_word >= 3 || !is_mistyped(&words),
            // Such as `NACA 0012`: a name, and a number that could be no coordinate of this outline.
            [name, ..] if number_count(&words) == 1 && !is_number(name) && longest_word >= 2 => {
                words.iter().filter_map(|word| word.parse::<u32>().ok()).any(|number| !is_near(number.into()))
            }
            _ => false,
        };
        let is_in_a_label =
            is_note(row) && row.width() > 1 && table.separator != Separator::Blanks && longest_word >= 3;
        match is_harmless || is_in_a_label || names_both_axes(&words) {
            true => {}
            false if longest_word >= 3 || number_count(&words) == 0 => {
                warnings.push(Warning::SkippedTitle(row.place()))
            }
            false => return Err(unexpected(row)),
        }
    }
    Ok(())
}

fn is_mistyped(words: &[&str]) -> bool {
    let begins_as_number =
        |word: &&&str| word.trim_start_matches(['+', '-', '.']).starts_with(|c: char| c.is_ascii_digit());
    words.iter().filter(begins_as_number).count() >= 2
}

fn names_both_axes(words: &[&str]) -> bool {
    number_count(words) < 2
        && [0, 1].map(|wanted| words.iter().any(|word| axis(word) == Some(wanted))) == [true; 2]
}
