//! Who has a flat file open, locked or held.
//!
//! Access modes and holds count within this process. Between processes there is one lock, on a file beside the data.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::file::driver::{Claim, Mode};
use crate::file::error::{Code, FileResult};

static STATIONS: Mutex<BTreeMap<u64, Station>> = Mutex::new(BTreeMap::new());

struct Station {
    path: PathBuf,
    mode: Mode,
    held: Option<i64>,
    locked: Option<Arc<ProcessLock>>,
    sole_writer: Option<Arc<ProcessLock>>,
}

struct ProcessLock {
    path: PathBuf,
    _file: File,
}

impl ProcessLock {
    /// `None` if another process has it.
    fn take(data_file: &Path) -> FileResult<Option<Arc<Self>>> {
        let mut path = data_file.to_owned();
        path.as_mut_os_string().push("-lock");
        let file = File::options()
            .write(true)
            .create(true)
            .truncate(false)
            .open(&path)?;
        match file.try_lock() {
            // The last owner may have removed the file after it was opened here.
            Ok(()) if path.exists() => Ok(Some(Arc::new(Self { path, _file: file }))),
            Ok(()) | Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(error.into()),
        }
    }
}

impl Drop for ProcessLock {
    fn drop(&mut self) {
        // A file that stays does no harm, as the lock ends with its handle.
        let _ = fs::remove_file(&self.path);
    }
}

fn stations() -> MutexGuard<'static, BTreeMap<u64, Station>> {
    STATIONS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// One opening of a file. Dropping it gives up all that it has.
pub(super) struct Access {
    number: u64,
    path: PathBuf,
}

impl Access {
    pub fn take(path: &Path, mode: Mode) -> FileResult<Self> {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let access = Self {
            number: NEXT.fetch_add(1, Ordering::Relaxed),
            path: fs::canonicalize(path)?,
        };
        let denies =
            |a: Mode, b: Mode| a.denies_reading() && b.reads() || a.denies_writing() && b.writes();
        let mut stations = stations();
        if access
            .others(&stations)
            .any(|other| denies(mode, other.mode) || denies(other.mode, mode))
        {
            return Err(
                Code::AccessDenied.because("the file is open in a mode that does not allow this")
            );
        }
        stations.insert(
            access.number,
            Station {
                path: access.path.clone(),
                mode,
                held: None,
                locked: None,
                sole_writer: None,
            },
        );
        drop(stations);
        Ok(access)
    }

    fn others<'a>(
        &self,
        stations: &'a BTreeMap<u64, Station>,
    ) -> impl Iterator<Item = &'a Station> {
        let others = stations
            .iter()
            .filter(|(number, station)| **number != self.number && station.path == self.path);
        others.map(|(_, station)| station)
    }

    fn update(&self, change: impl FnOnce(&mut Station)) {
        stations().entry(self.number).and_modify(change);
    }

    fn process_lock(&self) -> FileResult<Option<Arc<ProcessLock>>> {
        let ours = stations()
            .values()
            .filter(|station| station.path == self.path)
            .find_map(|station| station.sole_writer.clone());
        ours.map_or_else(|| ProcessLock::take(&self.path), |lock| Ok(Some(lock)))
    }

    /// For a format that two processes cannot write at once.
    pub fn keep_other_processes_from_writing(&self) -> FileResult<()> {
        let lock = self.process_lock()?.ok_or_else(|| {
            Code::AccessDenied.because("another process has the file open for writing")
        })?;
        self.update(|station| station.sole_writer = Some(lock));
        Ok(())
    }

    /// Fails, for now, if another station has the file locked or the row held.
    pub fn check(&self, row: Option<i64>) -> FileResult<()> {
        self.others(&stations()).try_for_each(|other| match other {
            Station {
                locked: Some(_), ..
            } => Err(Code::Locked.busy()),
            Station { held, .. } if row.is_some() && *held == row => Err(Code::Held.busy()),
            _ => Ok(()),
        })
    }

    pub fn claim(&self, claim: Claim) -> FileResult<bool> {
        match claim {
            Claim::Row(row) if self.check(Some(row.number)).is_ok() => {
                self.update(|station| station.held = Some(row.number))
            }
            Claim::File if self.check(None).is_ok() => match self.process_lock()? {
                Some(lock) => self.update(|station| station.locked = Some(lock)),
                None => return Ok(false),
            },
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub fn release(&self, claim: Claim) {
        self.update(|station| match claim {
            Claim::Row(_) => station.held = None,
            Claim::File => station.locked = None,
        });
    }
}

impl Drop for Access {
    fn drop(&mut self) {
        stations().remove(&self.number);
    }
}
