//! Named locks between stations, for access modes, LOCK and HOLD. They end with their process.
//!
//! Beside an SQLite database each is a locked file in a folder; in PostgreSQL each is an advisory lock.

use std::collections::HashMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::connection::{Database, Datum};
use super::session::Session;
use crate::file::collation::{HASH_SEED, stable_hash};
use crate::file::driver::Mode;
use crate::file::error::{Code, FileResult};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sharing {
    Shared,
    Exclusive,
}

/// What one session has, since its files are stations to each other too.
#[derive(Default)]
pub(super) struct Claims(Mutex<HashMap<LockName, Taken>>);

struct Taken {
    holders: usize,
    sharing: Sharing,
    file: Option<File>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct LockName(i64);

impl LockName {
    pub(super) fn new(table: &str, purpose: &str, detail: &[u8]) -> Self {
        let hash = [table.as_bytes(), b"\0", purpose.as_bytes(), detail]
            .iter()
            .fold(HASH_SEED, |hash, bytes| stable_hash(hash, bytes));
        Self((hash >> 1) as i64)
    }

    fn path(self, folder: &Path) -> PathBuf {
        folder.join(format!("{:016x}", self.0))
    }
}

/// A lock, until it is dropped.
pub(super) struct Lock {
    session: Arc<Session>,
    name: LockName,
}

/// Keeps others from trying or removing locks, which could make a free one seem taken.
fn gate(folder: &Path) -> io::Result<File> {
    fs::create_dir_all(folder)?;
    let gate = lock_file(&folder.join("gate"))?;
    gate.lock().map(|()| gate)
}

/// Another user's file may be only readable, which is enough.
fn lock_file(path: &Path) -> io::Result<File> {
    File::open(path).or_else(|_| {
        File::options()
            .write(true)
            .create(true)
            .truncate(false)
            .open(path)
    })
}

fn try_lock(file: &File, sharing: Sharing) -> io::Result<bool> {
    match if sharing == Sharing::Shared {
        file.try_lock_shared()
    } else {
        file.try_lock()
    } {
        Ok(()) => Ok(true),
        Err(TryLockError::WouldBlock) => Ok(false),
        Err(TryLockError::Error(error)) => Err(error),
    }
}

/// Also removes the file of a lock that is free.
fn is_file_locked(folder: &Path, name: LockName) -> io::Result<bool> {
    let path = name.path(folder);
    if !path.exists() {
        return Ok(false);
    }
    let _gate = gate(folder)?;
    if !try_lock(&lock_file(&path)?, Sharing::Exclusive)? {
        return Ok(true);
    }
    // A file that stays does no harm.
    let _ = fs::remove_file(path);
    Ok(false)
}

impl Session {
    fn taken(&self) -> MutexGuard<'_, HashMap<LockName, Taken>> {
        self.claims.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn lock_folder(&self) -> Option<PathBuf> {
        let Database::Sqlite(path) = &self.database else {
            return None;
        };
        let mut folder = path.clone().into_os_string();
        folder.push("-locks");
        Some(folder.into())
    }

    pub(super) fn has_locks(&self) -> bool {
        self.dialect.is_postgres()
            || matches!(self.database, Database::Sqlite(_) | Database::Memory)
    }

    fn advisory(&self, function: &str, name: LockName, sharing: Sharing) -> FileResult<bool> {
        let suffix = if sharing == Sharing::Shared {
            "_shared"
        } else {
            ""
        };
        let mut sql = self.sql(&format!("SELECT CAST(CAST({function}{suffix}(CAST("));
        sql.bind(Datum::Integer(name.0))
            .push(" AS BIGINT)) AS INTEGER) AS BIGINT)");
        Ok(self.integer(&sql)? == 1)
    }

    /// `None` if another station has it.
    pub(super) fn lock(
        self: &Arc<Self>,
        name: LockName,
        sharing: Sharing,
    ) -> FileResult<Option<Lock>> {
        let mut taken = self.taken();
        if let Some(ours) = taken.get_mut(&name) {
            if ours.sharing == Sharing::Exclusive || sharing == Sharing::Exclusive {
                return Ok(None);
            }
            ours.holders += 1;
        } else {
            let mut file = None;
            let is_ours = match self.lock_folder().map(|folder| (gate(&folder), folder)) {
                // No one can write a database whose folder cannot be written.
                Some((Err(error), _)) if error.kind() == ErrorKind::ReadOnlyFilesystem => true,
                Some((gate, folder)) => {
                    let _gate = gate?;
                    try_lock(file.insert(lock_file(&name.path(&folder))?), sharing)?
                }
                None => {
                    !self.dialect.is_postgres()
                        || self.advisory("pg_try_advisory_lock", name, sharing)?
                }
            };
            if !is_ours {
                return Ok(None);
            }
            taken.insert(
                name,
                Taken {
                    holders: 1,
                    sharing,
                    file,
                },
            );
        }
        Ok(Some(Lock {
            session: Arc::clone(self),
            name,
        }))
    }

    pub(super) fn is_locked(&self, name: LockName) -> FileResult<bool> {
        if self.taken().contains_key(&name) {
            return Ok(true);
        }
        if !self.dialect.is_postgres() {
            return self
                .lock_folder()
                .map_or(Ok(false), |folder| Ok(is_file_locked(&folder, name)?));
        }
        let mut sql = self.sql(
            "SELECT COUNT(*) FROM pg_locks WHERE locktype = 'advisory' \
             AND database = (SELECT oid FROM pg_database WHERE datname = current_database()) \
             AND CAST(classid AS BIGINT) << 32 | CAST(objid AS BIGINT) = ",
        );
        sql.bind(Datum::Integer(name.0));
        Ok(self.integer(&sql)? > 0)
    }

    /// Claims an access mode, unless it denies what another station does or does what another denies.
    pub(super) fn open_in_mode(self: &Arc<Self>, table: &str, mode: Mode) -> FileResult<Lock> {
        let traits = |mode: Mode| {
            [
                mode.reads(),
                mode.writes(),
                mode.denies_reading(),
                mode.denies_writing(),
            ]
        };
        let name = |mode: Mode| LockName::new(table, "mode", &traits(mode).map(u8::from));
        let denies =
            |a: Mode, b: Mode| a.denies_reading() && b.reads() || a.denies_writing() && b.writes();
        let denied = || {
            Code::AccessDenied
                .because("another station has the file open in a mode that does not allow this")
        };
        let sharing = if denies(mode, mode) {
            Sharing::Exclusive
        } else {
            Sharing::Shared
        };
        let lock = self.lock(name(mode), sharing)?.ok_or_else(denied)?;
        for other in [0x10, 0x20, 0x30, 0x40]
            .into_iter()
            .flat_map(|deny| (0..3).map(move |access| Mode(deny | access)))
        {
            if name(other) != lock.name
                && (denies(mode, other) || denies(other, mode))
                && self.is_locked(name(other))?
            {
                return Err(denied());
            }
        }
        Ok(lock)
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let mut taken = self.session.taken();
        let Some(ours) = taken.get_mut(&self.name) else {
            return;
        };
        ours.holders -= 1;
        if ours.holders > 0 {
            return;
        }
        let sharing = ours.sharing;
        // A child process that is starting may share the open file, so closing it is not enough.
        let unlocked = ours.file.as_ref().map(File::unlock);
        taken.remove(&self.name);
        // If these fail, the folder or the connection has gone, and the lock with it.
        if let (Some(folder), Some(_)) = (self.session.lock_folder(), unlocked) {
            let _ = is_file_locked(&folder, self.name);
        } else if self.session.dialect.is_postgres() {
            let _ = self
                .session
                .advisory("pg_advisory_unlock", self.name, sharing);
        }
    }
}
