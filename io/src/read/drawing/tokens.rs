//! The words, strings and signs of a script, without its comments.

use std::ops::Range;

#[derive(Debug, Clone, Copy)]
struct Token {
    start: usize,
    end: usize,
    line: usize,
}

pub(super) struct Tokens<'a> {
    text: &'a str,
    all: Vec<Token>,
}

fn is_in_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

pub(super) fn is_name(word: &str) -> bool {
    word.chars().all(is_in_word) && word.starts_with(|first: char| !first.is_ascii_digit())
}

impl<'a> Tokens<'a> {
    pub(super) fn of(text: &'a str) -> Self {
        let (mut all, mut start, mut line) = (Vec::new(), 0, 1);
        while let Some(first) = text[start..].chars().next() {
            let rest = &text[start..];
            let through = |opening: usize, close: &str| {
                rest[opening..].find(close).map_or(rest.len(), |at| opening + at + close.len())
            };
            let (length, counts) = match first {
                '/' if rest.starts_with("//") => (through(2, "\n"), false),
                '/' if rest.starts_with("/*") => (through(2, "*/"), false),
                '"' | '\'' => (through(1, &rest[..1]), true),
                _ if is_in_word(first) => (rest.find(|next| !is_in_word(next)).unwrap_or(rest.len()), true),
                _ => (first.len_utf8(), !first.is_whitespace()),
            };
            all.extend(counts.then_some(Token { start, end: start + length, line }));
            line += rest[..length].matches('\n').count();
            start += length;
        }
        Self { text, all }
    }

    pub(super) fn count(&self) -> usize {
        self.all.len()
    }

    /// Empty beyond the end.
    pub(super) fn at(&self, index: usize) -> &'a str {
        self.all.get(index).map_or("", |token| &self.text[token.start..token.end])
    }

    pub(super) fn before(&self, index: usize) -> &'a str {
        index.checked_sub(1).map_or("", |index| self.at(index))
    }

    pub(super) fn line(&self, index: usize) -> usize {
        self.all[index].line
    }

    pub(super) fn follow(&self, index: usize, words: &[&str]) -> bool {
        words.iter().zip(index..).all(|(word, index)| self.at(index) == *word)
    }

    /// The bytes that some tokens span. There is at least one.
    pub(super) fn span(&self, tokens: Range<usize>) -> Range<usize> {
        self.all[tokens.start].start..self.all[tokens.end - 1].end
    }

    /// The tokens from `start` up to the end of the statement, or of the brackets that it is in.
    /// `None` if there are none, or they have no end.
    pub(super) fn expression(&self, start: usize) -> Option<Range<usize>> {
        let mut depth = 0;
        let end = (start..self.count()).find(|&index| {
            depth += match self.at(index) {
                "(" | "[" | "{" => 1,
                ")" | "]" | "}" => -1,
                _ => 0,
            };
            depth < 0 || self.at(index) == ";"
        })?;
        (end > start).then_some(start..end)
    }

    /// What is between the quotes, if the tokens are one string.
    pub(super) fn literal(&self, tokens: &Range<usize>) -> Option<&'a str> {
        let text = self.at(tokens.start).strip_prefix(['"', '\''])?;
        text.strip_suffix(['"', '\'']).filter(|_| tokens.len() == 1)
    }
}
