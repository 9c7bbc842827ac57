//! The FORMAT string of a LIST. Each column keeps what it says under the `PROPLIST:` numbers.

use std::fmt::Write;

use crate::value::{AsValue, Value};
use crate::window::codes::proplist::*;
use crate::window::control::PropertyStore;

/// In the order of their properties, each of which is followed by its offset.
const JUSTIFICATIONS: [char; 4] = ['L', 'R', 'C', 'D'];
const SWITCHES: [(char, i32); 12] = [
    ('|', RIGHT_BORDER),
    ('_', UNDERLINE),
    ('F', FIXED),
    ('M', RESIZE),
    ('*', COLOR),
    ('I', ICON),
    ('J', ICON_TRN),
    ('Y', CELL_STYLE),
    ('P', TIP),
    ('?', LOCATOR),
    ('/', LAST_ON_LINE),
    ('T', TREE),
];
const NUMBERS: [(&str, i32); 5] = [
    ("S", SCROLL),
    ("Z", COL_STYLE),
    ("B", BAR_FRAME),
    ("HT", HDR_TEXT_COLOR),
    ("HB", HDR_BACK_COLOR),
];
/// What the letters after `T` take away.
pub(super) const TREE_PARTS: [(char, i32); 4] = [
    ('R', TREE_ROOT),
    ('L', TREE_LINES),
    ('B', TREE_BOXES),
    ('I', TREE_INDENT),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Justification {
    Left,
    Right,
    Center,
    Decimal,
}

/// A column, or the heading of a group of columns.
#[derive(Clone, Default)]
pub(crate) struct Column {
    pub(crate) properties: PropertyStore,
    /// An index in [`Format::groups`].
    pub(crate) group: Option<usize>,
}

#[derive(Clone, Default)]
pub(crate) struct Format {
    pub(crate) columns: Vec<Column>,
    pub(crate) groups: Vec<Column>,
}

struct Scanner<'a>(&'a str);

impl<'a> Scanner<'a> {
    fn take(&mut self, start: &str) -> bool {
        self.0
            .strip_prefix(start)
            .map(|rest| self.0 = rest)
            .is_some()
    }

    fn until(&mut self, end: char) -> &'a str {
        let (inside, rest) = self.0.split_once(end).unwrap_or((self.0, ""));
        self.0 = rest;
        inside
    }

    fn bracketed(&mut self) -> Option<&'a str> {
        self.take("(").then(|| self.until(')'))
    }

    fn justification(&mut self, column: &mut Column, first: i32) {
        let Some(index) = JUSTIFICATIONS
            .iter()
            .position(|&letter| self.0.starts_with(letter))
        else {
            return;
        };
        self.0 = &self.0[1..];
        let property = first + 2 * index as i32;
        column.set(property, 1.into());
        self.bracketed()
            .into_iter()
            .for_each(|offset| column.set(property + 1, number(offset)));
    }

    /// Reads up to the next column or bracket. What is not understood is passed over.
    fn modifiers(&mut self, column: &mut Column) {
        while let Some(next) = self
            .0
            .chars()
            .next()
            .filter(|next| !next.is_ascii_digit() && !"[]".contains(*next))
        {
            if let Some(&(_, property)) = NUMBERS
                .iter()
                .find(|(name, _)| self.take(&format!("{name}(")))
            {
                column.set(property, number(self.until(')')));
                continue;
            }
            self.0 = &self.0[next.len_utf8()..];
            match next {
                '~' => {
                    column.set(HEADER, self.until('~').into());
                    self.justification(column, HEADER_LEFT);
                }
                '@' => column.set(PICTURE, format!("@{}", self.until('@')).into()),
                '#' => column.set(FIELD_NO, number(self.until('#'))),
                'Q' if self.take("'") => {
                    let mut tip = self.until('\'').to_owned();
                    while self.take("'") {
                        tip = format!("{tip}'{}", self.until('\''));
                    }
                    column.set(DEFAULT_TIP, tip.into());
                }
                'E' => {
                    let colors =
                        (TEXT_COLOR..=BACK_SELECTED).zip(self.bracketed().unwrap_or("").split(','));
                    colors
                        .filter(|(_, color)| !color.is_empty())
                        .for_each(|(property, color)| column.set(property, number(color)));
                }
                '(' => drop(self.until(')')),
                _ => SWITCHES
                    .iter()
                    .filter(|switch| switch.0 == next)
                    .for_each(|switch| column.set(switch.1, 1.into())),
            }
            if next == 'T' {
                let parts = self.bracketed().unwrap_or("");
                column.set(TREE_OFFSET, parts.contains('1').into());
                TREE_PARTS
                    .iter()
                    .for_each(|&(letter, part)| column.set(part, (!parts.contains(letter)).into()));
            }
        }
    }
}

/// Decimal, or hexadecimal with H.
fn number(written: &str) -> Value {
    let hexadecimal = written
        .strip_suffix(['H', 'h'])
        .and_then(|digits| u32::from_str_radix(digits, 16).ok());
    hexadecimal
        .map_or_else(|| written.to_long(), |number| number as i32)
        .into()
}

impl Column {
    pub(crate) fn flag(&self, property: i32) -> bool {
        self.properties.flag(property)
    }

    /// In dialog units.
    pub(crate) fn width(&self) -> i32 {
        self.properties.number(WIDTH).unwrap_or(0)
    }

    pub(super) fn set(&mut self, property: i32, value: Value) {
        for first in [LEFT, HEADER_LEFT] {
            let rivals = [0, 2, 4, 6].map(|step| first + step);
            if rivals.contains(&property) && value.is_true() {
                rivals
                    .into_iter()
                    .for_each(|rival| self.properties.remove(rival, 0));
            }
        }
        self.properties.put(property, 0, value);
    }

    fn justified(&self, first: i32) -> Option<(usize, Option<i32>)> {
        let index = (0..4).find(|index| self.flag(first + 2 * index))?;
        Some((
            index as usize,
            self.properties.number(first + 2 * index + 1),
        ))
    }

    /// With the indent, for the cells or for the header.
    pub(crate) fn justification(&self, of_header: bool) -> (Justification, i32) {
        use Justification::*;
        let (index, offset) = self
            .justified(HEADER_LEFT)
            .filter(|_| of_header)
            .or(self.justified(LEFT))
            .unwrap_or((0, None));
        ([Left, Right, Center, Decimal][index], offset.unwrap_or(0))
    }

    /// The column as FORMAT writes it; for a group, what follows the bracket.
    pub(super) fn written(&self, is_group: bool) -> String {
        let justified = |first| {
            let offset = |offset: Option<i32>| {
                offset
                    .map(|offset| format!("({offset})"))
                    .unwrap_or_default()
            };
            self.justified(first)
                .map(|(index, own)| format!("{}{}", JUSTIFICATIONS[index], offset(own)))
        };
        let mut text = match self.width().max(0) {
            0 if is_group => String::new(),
            width if is_group => format!("({width})"),
            width => format!("{width}{}", justified(LEFT).unwrap_or("L".into())),
        };
        text.extend(
            SWITCHES
                .iter()
                .filter(|switch| self.flag(switch.1))
                .map(|switch| switch.0),
        );
        let lacking = TREE_PARTS
            .iter()
            .filter(|part| self.properties.number(part.1) == Some(0))
            .map(|part| part.0);
        let parts: String = self
            .flag(TREE_OFFSET)
            .then_some('1')
            .into_iter()
            .chain(lacking)
            .collect();
        let mut add =
            |wanted: bool, part: std::fmt::Arguments| _ = wanted.then(|| text.write_fmt(part));
        add(
            self.flag(TREE) && !parts.is_empty(),
            format_args!("({parts})"),
        );
        for (name, property) in NUMBERS {
            let number = self.properties.color(property);
            add(
                number.is_some(),
                format_args!("{name}({})", number.unwrap_or(0)),
            );
        }
        let color = |property| {
            self.properties
                .color(property)
                .map(|color| format!("0{color:X}H"))
                .unwrap_or_default()
        };
        let colors = [TEXT_COLOR, BACK_COLOR, TEXT_SELECTED, BACK_SELECTED]
            .map(color)
            .join(",");
        add(colors != ",,,", format_args!("E({colors})"));
        let [header, picture, tip] = [HEADER, PICTURE, DEFAULT_TIP]
            .map(|property| self.properties.text(property).to_string());
        add(
            !header.is_empty(),
            format_args!("~{header}~{}", justified(HEADER_LEFT).unwrap_or_default()),
        );
        add(
            picture.starts_with('@'),
            format_args!("{}@", picture.trim_end()),
        );
        add(
            !tip.is_empty(),
            format_args!("Q'{}'", tip.replace('\'', "''")),
        );
        add(
            self.flag(FIELD_NO),
            format_args!("#{}#", self.properties.text(FIELD_NO)),
        );
        text
    }
}

impl Format {
    pub(crate) fn parse(written: &str) -> Self {
        let (mut format, mut scanner, mut in_group) =
            (Self::default(), Scanner(written.trim()), false);
        while !scanner.0.is_empty() {
            let digits = scanner.0.bytes().take_while(u8::is_ascii_digit).count();
            let mut column = Column::default();
            if digits > 0 {
                column.group = in_group.then_some(format.groups.len());
                column.set(WIDTH, number(&scanner.0[..digits]));
                scanner.0 = &scanner.0[digits..];
                scanner.justification(&mut column, LEFT);
                scanner.modifiers(&mut column);
                format.columns.push(column);
            } else if scanner.take("]") {
                scanner
                    .bracketed()
                    .into_iter()
                    .for_each(|width| column.set(WIDTH, number(width)));
                scanner.modifiers(&mut column);
                format
                    .groups
                    .extend(std::mem::take(&mut in_group).then_some(column));
            } else if scanner.take("[") {
                in_group = true;
            } else {
                scanner.modifiers(&mut column);
            }
        }
        format.groups.extend(in_group.then(Column::default));
        format
    }

    /// The columns that stand side by side: those of a group together, and each other alone.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = &[Column]> {
        self.columns
            .chunk_by(|left, right| left.group.is_some() && left.group == right.group)
    }

    pub(crate) fn heading(&self, column: &Column) -> Option<&Column> {
        self.groups.get(column.group?)
    }

    /// The lines of a block, which `/` ends.
    pub(crate) fn lines(block: &[Column]) -> impl Iterator<Item = &[Column]> {
        block.split_inclusive(|column| column.flag(LAST_ON_LINE))
    }

    pub(crate) fn block_width(&self, block: &[Column]) -> i32 {
        let given = block
            .first()
            .and_then(|first| self.heading(first))
            .map(Column::width)
            .filter(|&width| width > 0);
        let width = |line: &[Column]| line.iter().map(Column::width).fold(0, i32::saturating_add);
        given.or(Self::lines(block).map(width).max()).unwrap_or(0)
    }

    pub(crate) fn lines_per_row(&self) -> usize {
        self.blocks()
            .map(|block| Self::lines(block).count())
            .max()
            .unwrap_or(1)
    }

    pub(crate) fn header_lines(&self) -> usize {
        let tall = |column: &Column| column.properties.text(HEADER).to_string().lines().count();
        let of_block = |block: &[Column]| {
            let own: usize = Self::lines(block)
                .filter_map(|line| line.iter().map(tall).max())
                .sum();
            own + self.heading(&block[0]).map_or(0, tall)
        };
        self.blocks().map(of_block).max().unwrap_or(0)
    }

    pub(crate) fn written(&self) -> String {
        let block = |block: &[Column]| {
            let columns: String = block.iter().map(|column| column.written(false)).collect();
            self.heading(&block[0]).map_or(columns.clone(), |heading| {
                format!("[{columns}]{}", heading.written(true))
            })
        };
        self.blocks().map(block).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_parses_and_what_is_written_keeps_its_columns() {
        let pieces = [
            "20L",
            "5",
            "R(2)",
            "D(",
            ")",
            "[",
            "]",
            "~",
            "~Né~C(0)",
            "@",
            "@n5@",
            "#",
            "#2#",
            "T(1R)",
            "Q'",
            "'",
            "E(0FFH,,2)",
            "HT(",
            "|M*/",
            "99999999999",
            "é",
        ];
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..5_000 {
            let text: String = (0..random.usize(..12))
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect();
            let format = Format::parse(&text);
            assert!(
                format.lines_per_row() >= 1 && format.header_lines() <= text.len(),
                "{text}"
            );
            assert_eq!(
                Format::parse(&format.written()).columns.len(),
                format.columns.len(),
                "{text}"
            );
        }
    }
}
