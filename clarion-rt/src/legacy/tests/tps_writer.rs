//! Builds TopSpeed files for tests, with no entries for keys. It needs nothing but `std`, so other crates' tests share it.

use std::collections::BTreeMap;

pub const SHORT: u8 = 0x02;
pub const DATE: u8 = 0x04;
pub const LONG: u8 = 0x06;
pub const DECIMAL: u8 = 0x0A;
pub const STRING: u8 = 0x12;
pub const GROUP: u8 = 0x16;

fn words(numbers: &[usize]) -> Vec<u8> {
    numbers
        .iter()
        .flat_map(|&number| (number as u16).to_le_bytes())
        .collect()
}

/// A table's definition and rows.
#[derive(Clone, Default)]
pub struct TpsTable {
    record_size: usize,
    fields: Vec<Vec<u8>>,
    memos: Vec<Vec<u8>>,
    blobs: Vec<bool>,
    keys: Vec<Vec<u8>>,
    rows: Vec<(Vec<u8>, Vec<Vec<u8>>)>,
}

impl TpsTable {
    /// `size` is that of one element. A DECIMAL has two places.
    pub fn field(
        mut self,
        code: u8,
        label: &str,
        offset: usize,
        size: usize,
        count: usize,
    ) -> Self {
        let extra = match code {
            DECIMAL => vec![2, size as u8],
            STRING..GROUP => words(&[size, 0]),
            _ => Vec::new(),
        };
        let sizes = words(&[count, size * count, 0, self.fields.len()]);
        self.fields.push(
            [
                &[code],
                &*words(&[offset]),
                label.as_bytes(),
                &[0],
                &sizes,
                &extra,
            ]
            .concat(),
        );
        self.record_size = self.record_size.max(offset + size * count);
        self
    }

    /// Gives the last field, a STRING, a picture.
    #[allow(dead_code, reason = "not every crate's tests use it")]
    pub fn picture(mut self, picture: &str) -> Self {
        let field = self.fields.last_mut().unwrap();
        field.truncate(field.len() - 2);
        field.extend([picture.as_bytes(), &[0]].concat());
        self
    }

    /// A size of 0 makes a BLOB.
    pub fn memo(mut self, label: &str, size: usize) -> Self {
        let flags = if size == 0 { 4 } else { 1 };
        self.memos
            .push([&[0, 1], label.as_bytes(), &[0], &words(&[size, flags])].concat());
        self.blobs.push(size == 0);
        self
    }

    /// Each component is a field's index, and 1 if it descends.
    pub fn key(mut self, label: &str, flags: u8, components: &[[usize; 2]]) -> Self {
        let count = words(&[components.len()]);
        self.keys.push(
            [
                &[0, 1],
                label.as_bytes(),
                &[0, flags],
                &count,
                &words(components.as_flattened()),
            ]
            .concat(),
        );
        self
    }

    /// Rows get the numbers 2, 4, 6 and so on.
    pub fn row(mut self, record: &[&[u8]], memos: &[&[u8]]) -> Self {
        self.rows.push((
            record.concat(),
            memos.iter().map(|memo| memo.to_vec()).collect(),
        ));
        self
    }

    fn add_entries(&self, number: u32, entries: &mut Entries) {
        let mut add = |key: &[&[u8]], value: &[u8]| {
            entries.insert(
                [&number.to_be_bytes(), &*key.concat()].concat(),
                value.to_vec(),
            );
        };
        let head = words(&[
            1,
            self.record_size,
            self.fields.len(),
            self.memos.len(),
            self.keys.len(),
        ]);
        let definition = [
            head,
            self.fields.concat(),
            self.memos.concat(),
            self.keys.concat(),
        ]
        .concat();
        for (index, piece) in definition.chunks(512).enumerate() {
            add(&[&[0xFA], &words(&[index])], piece);
        }
        add(&[&[0xF6, 0xF3]], &(self.rows.len() as u64).to_le_bytes());
        for (index, (record, memos)) in self.rows.iter().enumerate() {
            let row = (2 * index as u32 + 2).to_be_bytes();
            add(&[&[0xF3], &row], record);
            for (memo, content) in memos
                .iter()
                .enumerate()
                .filter(|(_, content)| !content.is_empty())
            {
                let length = (content.len() as u32).to_le_bytes();
                let stored = [&length[..if self.blobs[memo] { 4 } else { 0 }], content].concat();
                for (index, piece) in stored.chunks(256).enumerate() {
                    add(
                        &[&[0xFC], &row, &[memo as u8], &(index as u16).to_be_bytes()],
                        piece,
                    );
                }
            }
        }
    }

    /// An ordinary file with this as its table.
    pub fn file(&self) -> Vec<u8> {
        file(entries(&[("UNNAMED", self)]))
    }
}

pub type Entries = BTreeMap<Vec<u8>, Vec<u8>>;

/// Tables get the numbers 7, 8 and so on.
pub fn entries(tables: &[(&str, &TpsTable)]) -> Entries {
    let mut entries = Entries::from([
        (vec![], vec![]),
        (vec![0xFF], b"\0\0\0\0c:\\topspeed.tcf\0".to_vec()),
    ]);
    for (number, (name, table)) in (7u32..).zip(tables) {
        entries.insert(
            [&[0xFE], name.as_bytes()].concat(),
            number.to_be_bytes().to_vec(),
        );
        table.add_entries(number, &mut entries);
    }
    entries
}

/// Pages are small, so that a few rows make a tree of several levels.
pub fn file(entries: Entries) -> Vec<u8> {
    let mut file = vec![0; 0x200];
    let entries: Vec<_> = entries.into_iter().collect();
    let mut pages: Vec<_> = entries
        .chunks(5)
        .map(|leaf| (leaf[0].0.clone(), add_page(&mut file, 0, &[], leaf)))
        .collect();
    let mut level = 0;
    while pages.len() > 1 {
        level += 1;
        let parent = |group: &[(Vec<u8>, u32)]| {
            let children: Vec<_> = group
                .iter()
                .flat_map(|child| child.1.to_le_bytes())
                .collect();
            let first_keys: Vec<_> = group
                .iter()
                .map(|child| (child.0.clone(), Vec::new()))
                .collect();
            (
                group[0].0.clone(),
                add_page(&mut file, level, &children, &first_keys),
            )
        };
        pages = pages.chunks(4).map(parent).collect();
    }
    let length = (file.len() as u32).to_le_bytes();
    let header = [
        &[0, 0, 0, 0, 0, 2][..],
        &length,
        &length,
        b"tOpS",
        &[0; 10],
        &pages[0].1.to_le_bytes(),
    ]
    .concat();
    file[..header.len()].copy_from_slice(&header);
    file
}

fn add_page(file: &mut Vec<u8>, level: u8, children: &[u8], entries: &[(Vec<u8>, Vec<u8>)]) -> u32 {
    let (mut body, mut previous, mut previous_key) = (Vec::new(), Vec::new(), None);
    for (key, value) in entries {
        let entry = [&**key, value].concat();
        let shared = entry
            .iter()
            .zip(&previous)
            .take(0x3F)
            .take_while(|(new, old)| new == old)
            .count();
        if previous_key == Some(key.len()) && previous.len() == entry.len() {
            body.push(shared as u8);
        } else {
            body.push(0xC0 | shared as u8);
            body.extend(words(&[entry.len(), key.len()]));
        }
        body.extend(&entry[shared..]);
        (previous, previous_key) = (entry, Some(key.len()));
    }
    let packed = run_length_encoded(&body);
    let stored = if packed.len() < body.len() {
        &packed
    } else {
        &body
    };
    let (offset, fixed) = (file.len() as u32, 13 + children.len());
    let sizes = words(&[fixed + stored.len(), fixed + body.len(), 0, entries.len()]);
    file.extend(
        [
            &offset.to_le_bytes()[..],
            &sizes,
            &[level],
            children,
            stored,
        ]
        .concat(),
    );
    file.resize(file.len().next_multiple_of(0x100), 0xB0);
    (offset - 0x200) / 0x100
}

fn run_length_encoded(bytes: &[u8]) -> Vec<u8> {
    let count = |count: usize| match count {
        ..0x80 => vec![count as u8],
        _ => vec![0x80 | count as u8, (count / 0x80) as u8],
    };
    let (mut output, mut literal) = (Vec::new(), Vec::new());
    for run in bytes.chunk_by(|a, b| a == b) {
        if run.len() < 4 {
            literal.extend(run);
        } else {
            literal.push(run[0]);
            output.extend(
                [
                    count(literal.len()),
                    std::mem::take(&mut literal),
                    count(run.len() - 1),
                ]
                .concat(),
            );
        }
    }
    [output, count(literal.len()), literal].concat()
}
