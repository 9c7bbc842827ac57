//! The readers against files that the tests build, and against files that Clarion wrote.

mod clarion;
mod samples;
mod topspeed;
pub(crate) mod tps_writer;

use std::path::Path;

use super::{Error, Member, Row, Source};

type Content = Vec<(Member, Vec<Row>)>;

fn read_path(path: &Path, password: &str) -> Result<Content, Error> {
    let source = Source::open(path, password.as_bytes())?;
    let with_rows = |member: &Member| {
        Ok((
            member.clone(),
            source.rows(member)?.collect::<Result<_, _>>()?,
        ))
    };
    source.members().iter().map(with_rows).collect()
}

fn read(file: &[u8], password: &str) -> Result<Content, Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("data"), file).unwrap();
    read_path(&folder.path().join("data"), password)
}

/// Damages a file again and again. Whatever is still read must be whole.
fn survives_damage(path: &Path, damaged: &Path, password: &str, rounds: u64) {
    let sound = std::fs::read(damaged).unwrap();
    let mut refused = 0;
    for seed in 0..rounds {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut bytes = sound.clone();
        for _ in 0..random.usize(1..4) {
            let (at, from) = (random.usize(..bytes.len()), random.usize(..bytes.len()));
            match random.u8(..5) {
                0 => bytes[at] ^= 1 << random.u8(..8),
                1 => bytes[at] = random.u8(..),
                2 => bytes[at..].iter_mut().take(4).for_each(|byte| *byte = 0xFF),
                3 => bytes[at..]
                    .iter_mut()
                    .take(random.usize(..300))
                    .for_each(|byte| *byte = 0),
                _ => bytes.copy_within(from..from + (sound.len() - at.max(from)).min(16), at),
            }
        }
        std::fs::write(damaged, &bytes).unwrap();
        match read_path(path, password) {
            Err(Error::Io(error)) => panic!("seed {seed}: {error}"),
            Err(_) => refused += 1,
            Ok(content) => {
                for (member, rows) in content {
                    assert_eq!(rows.len() as u64, member.row_count, "seed {seed}");
                    for row in rows {
                        assert_eq!(row.record.len(), member.table.record_size, "seed {seed}");
                        member
                            .table
                            .columns
                            .iter()
                            .for_each(|column| drop(column.slot.get(&row.record)));
                    }
                }
            }
        }
    }
    assert!(refused > 0);
    std::fs::write(damaged, sound).unwrap();
}
