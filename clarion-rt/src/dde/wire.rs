//! What two programs say to each other, and the sockets they say it through.
//!
//! Each server has a socket in a folder that only its user can enter. Threads that never hold the runtime lock read
//! the sockets into one inbox.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
#[cfg(unix)]
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{env, fs, thread};

#[cfg(windows)]
use uds_windows::{UnixListener, UnixStream};

use crate::builtins::path::user_folder;

/// The extension of a socket, which is also the version of the messages.
const EXTENSION: &str = "dde1";
const LONGEST_TEXT: u32 = 64 << 20;
const PATIENCE: Option<Duration> = Some(Duration::from_secs(5));

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verb {
    /// The first message of each side: an application and a topic.
    Hello,
    Request,
    Advise,
    Unadvise,
    Poke,
    Execute,
    Granted,
    Refused,
    /// A new value for a hot link.
    Update,
    /// Not sent: it stands for the end of the connection.
    Closed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Message {
    pub verb: Verb,
    /// An answer has the number of its question.
    pub serial: u32,
    pub item: String,
    pub value: String,
}

impl Message {
    pub fn new(verb: Verb, serial: u32, item: &str, value: &str) -> Self {
        Self {
            verb,
            serial,
            item: item.into(),
            value: value.into(),
        }
    }

    fn write(&self, mut stream: impl Write) -> io::Result<()> {
        let mut bytes = vec![self.verb as u8];
        bytes.extend(self.serial.to_le_bytes());
        for text in [&self.item, &self.value] {
            bytes.extend((text.len() as u32).to_le_bytes());
            bytes.extend(text.as_bytes());
        }
        stream.write_all(&bytes)
    }

    fn read(stream: &mut impl Read) -> io::Result<Self> {
        use Verb::*;
        fn number(stream: &mut impl Read) -> io::Result<u32> {
            let mut bytes = [0; 4];
            stream.read_exact(&mut bytes)?;
            Ok(u32::from_le_bytes(bytes))
        }
        fn text(stream: &mut impl Read) -> io::Result<String> {
            let (length, mut text) = (number(stream)?, String::new());
            let mut part = stream.take(length.min(LONGEST_TEXT).into());
            match part.read_to_string(&mut text)? == length as usize {
                true => Ok(text),
                false => Err(io::ErrorKind::InvalidData.into()),
            }
        }
        let mut verb = [0];
        stream.read_exact(&mut verb)?;
        let verbs = [
            Hello, Request, Advise, Unadvise, Poke, Execute, Granted, Refused, Update,
        ];
        Ok(Self {
            verb: *(verbs.get(usize::from(verb[0]))).ok_or(io::ErrorKind::InvalidData)?,
            serial: number(stream)?,
            item: text(stream)?,
            value: text(stream)?,
        })
    }
}

/// One end of a conversation.
#[derive(Clone)]
pub(super) struct Peer(Arc<UnixStream>);

impl PartialEq for Peer {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

pub(super) struct Arrival {
    pub channel: i32,
    pub from: Peer,
    pub message: Message,
}

pub(super) fn inbox() -> MutexGuard<'static, VecDeque<Arrival>> {
    static INBOX: Mutex<VecDeque<Arrival>> = Mutex::new(VecDeque::new());
    INBOX.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Peer {
    fn new(stream: UnixStream) -> io::Result<Self> {
        stream.set_write_timeout(PATIENCE)?;
        Ok(Self(Arc::new(stream)))
    }

    /// A failure ends the conversation, which both sides then learn as `Closed`.
    pub fn send(&self, message: &Message) {
        if message.write(&*self.0).is_err() {
            self.hang_up();
        }
    }

    pub fn hang_up(&self) {
        let _ = self.0.shutdown(std::net::Shutdown::Both);
    }

    /// Passes what comes from now on to the inbox.
    pub fn listen(&self, channel: i32) -> io::Result<()> {
        self.0.set_read_timeout(None)?;
        let from = self.clone();
        let relay = move || {
            let closed = Message::new(Verb::Closed, 0, "", "");
            let messages = std::iter::from_fn(|| Message::read(&mut &*from.0).ok());
            for message in messages.chain([closed]) {
                inbox().push_back(Arrival {
                    channel,
                    from: from.clone(),
                    message,
                });
                crate::thread::wake();
            }
        };
        thread::Builder::new().spawn(relay).map(drop)
    }
}

fn folder() -> io::Result<PathBuf> {
    let named = |name| env::var_os(name).filter(|value| !value.is_empty());
    let parent = (named("CLARION_DDE_DIR").or_else(|| named("XDG_RUNTIME_DIR")))
        .map(PathBuf::from)
        .or_else(user_folder)
        .ok_or_else(|| io::Error::other("there is no home folder: set CLARION_DDE_DIR"))?;
    let folder = parent.join("clarion-dde");
    fs::create_dir_all(&folder)?;
    // This also fails if the folder is another user's. On Windows, a profile is private already.
    #[cfg(unix)]
    fs::set_permissions(&folder, std::os::unix::fs::PermissionsExt::from_mode(0o700))?;
    Ok(folder)
}

/// A server's socket, which takes clients until this is dropped.
pub(super) struct Listening(PathBuf, Arc<()>);

impl Listening {
    pub fn start(channel: i32, hello: Message) -> io::Result<Self> {
        static SOCKETS: AtomicU32 = AtomicU32::new(0);
        let (process, number) = (std::process::id(), SOCKETS.fetch_add(1, Relaxed));
        let path = folder()?.join(format!("{process}-{number:04}.{EXTENSION}"));
        let _ = fs::remove_file(&path);
        let listener = UnixListener::bind(&path)?;
        let listening = Self(path, Arc::new(()));
        let owner = Arc::downgrade(&listening.1);
        thread::Builder::new().spawn(move || {
            let streams = listener.incoming().take_while(|_| owner.strong_count() > 0);
            for peer in streams.map_while(Result::ok).flat_map(Peer::new) {
                peer.send(&hello);
                let _ = peer.listen(channel);
            }
        })?;
        Ok(listening)
    }
}

impl Drop for Listening {
    fn drop(&mut self) {
        // One more client makes the listening thread notice that its owner is gone.
        self.1 = Arc::new(());
        let _ = UnixStream::connect(&self.0);
        let _ = fs::remove_file(&self.0);
    }
}

/// A connection to each running server, with its `Hello`.
pub(super) fn servers() -> io::Result<impl Iterator<Item = (Peer, Message)>> {
    let mut paths: Vec<_> = (fs::read_dir(folder()?)?.flatten())
        .map(|entry| entry.path())
        .filter(|path| path.extension().is_some_and(|found| found == EXTENSION))
        .collect();
    paths.sort();
    Ok(paths.into_iter().filter_map(|path| {
        let stream = UnixStream::connect(&path).inspect_err(|error| {
            // Its server was killed.
            if error.kind() == io::ErrorKind::ConnectionRefused {
                let _ = fs::remove_file(&path);
            }
        });
        let mut stream = stream.ok()?;
        stream.set_read_timeout(PATIENCE).ok()?;
        let hello = Message::read(&mut stream).ok()?;
        Some((Peer::new(stream).ok()?, hello))
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_reads_back_and_no_part_of_one_does() {
        let (message, mut bytes) = (Message::new(Verb::Poke, 7, "Prix", "5 €"), Vec::new());
        message.write(&mut bytes).unwrap();
        assert_eq!(Message::read(&mut &bytes[..]).unwrap(), message);
        assert!((0..bytes.len()).all(|end| Message::read(&mut &bytes[..end]).is_err()));
    }
}
