//! The order and the letter case of characters.

use std::cmp::Ordering;

use crate::code_page::CodePage;

/// How text is ordered in comparisons, queues and keys.
#[derive(Clone, PartialEq)]
pub(crate) struct Collation {
    pub page: CodePage,
    pub weights: [u8; 256],
    pub upper: [u8; 256],
    pub lower: [u8; 256],
    /// A character, and the two that it sorts as.
    pub digraphs: Vec<[u8; 3]>,
}

impl Collation {
    pub(super) fn by_byte(page: CodePage) -> Self {
        Self {
            page,
            weights: std::array::from_fn(|byte| byte as u8),
            upper: *page.upper_table(),
            lower: *page.lower_table(),
            digraphs: Vec::new(),
        }
    }

    pub fn current() -> &'static Self {
        &super::current().collation
    }

    pub fn is_by_byte(&self) -> bool {
        self.digraphs.is_empty() && self.weights.is_sorted()
    }

    /// The listed characters take, in their new order, the places that they had among them.
    pub(super) fn reorder(&mut self, sequence: &[u8]) {
        self.weights = std::array::from_fn(|byte| byte as u8);
        let mut places = (0..=u8::MAX).filter(|byte| sequence.contains(byte));
        for (index, &byte) in sequence.iter().enumerate() {
            if !sequence[..index].contains(&byte) {
                self.weights[usize::from(byte)] = places.next().unwrap_or(byte);
            }
        }
    }

    /// ASCII keeps its pairs.
    pub(super) fn pair_cases(&mut self, upper: &[u8], lower: &[u8]) {
        (self.upper, self.lower) = (*self.page.upper_table(), *self.page.lower_table());
        for (&upper, &lower) in upper.iter().zip(lower) {
            if !upper.is_ascii() {
                self.lower[usize::from(upper)] = lower;
            }
            if !lower.is_ascii() {
                self.upper[usize::from(lower)] = upper;
            }
        }
    }

    fn weights_of<'a>(&'a self, text: &'a [u8]) -> impl Iterator<Item = u8> + 'a {
        let letters = text.iter().flat_map(|byte| {
            let digraph = self.digraphs.iter().find(|digraph| digraph[0] == *byte);
            digraph.map_or(std::slice::from_ref(byte), |digraph| &digraph[1..])
        });
        letters.map(|&letter| self.weights[usize::from(letter)])
    }

    /// The shorter side is padded with spaces.
    pub fn compare(&self, left: &[u8], right: &[u8]) -> Ordering {
        let space = self.weights[usize::from(b' ')];
        let (mut left, mut right) = (self.weights_of(left), self.weights_of(right));
        loop {
            match (left.next(), right.next()) {
                (None, None) => return Ordering::Equal,
                (left, right) => match left.unwrap_or(space).cmp(&right.unwrap_or(space)) {
                    Ordering::Equal => {}
                    unequal => return unequal,
                },
            }
        }
    }
}
