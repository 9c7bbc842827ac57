//! The C library's functions on file names.

use std::fs;

use super::pointer::{
    load_optional_string, load_path, load_string, store_if_it_fits, store_string,
};
use super::win_file::{
    create_directory, delete_file, move_file, remove_directory, set_current_directory,
};
use crate::builtins::disk::path;
use crate::value::{AsValue, Text};

/// Win32 returns 1 for success and 0 for failure; C returns 0 and -1.
fn status(succeeded: i32) -> i32 {
    succeeded - 1
}

/// `access`.
#[track_caller]
pub fn access(name: i32, mode: i32) -> i32 {
    const WRITE: i32 = 2;
    let allowed = fs::metadata(load_path(name))
        .is_ok_and(|file| mode & WRITE == 0 || !file.permissions().readonly());
    status(allowed.into())
}

/// `remove` and `unlink`.
#[track_caller]
pub fn remove(name: i32) -> i32 {
    status(delete_file(name))
}

/// `rename`.
#[track_caller]
pub fn rename(from: i32, to: i32) -> i32 {
    status(move_file(from, to))
}

/// `mkdir`.
#[track_caller]
pub fn mkdir(name: i32) -> i32 {
    status(create_directory(name, 0))
}

/// `rmdir`.
#[track_caller]
pub fn rmdir(name: i32) -> i32 {
    status(remove_directory(name))
}

/// `chdir`.
#[track_caller]
pub fn chdir(name: i32) -> i32 {
    status(set_current_directory(name))
}

/// `getcwd`.
#[track_caller]
pub fn getcwd(buffer: i32, size: i32) -> i32 {
    let folder = path();
    if store_if_it_fits(buffer, size, &folder) == folder.length() {
        buffer
    } else {
        0
    }
}

/// `fnsplit`: returns a bit for each part that is there, and 1 for wildcards.
#[track_caller]
pub fn fnsplit(path: i32, drive: i32, folder: i32, name: i32, extension: i32) -> i32 {
    let whole = load_string(path);
    let whole = whole.as_bytes();
    let (drive_part, rest) = whole.split_at(if whole.get(1) == Some(&b':') { 2 } else { 0 });
    let (folder_part, file) =
        rest.split_at(memchr::memrchr2(b'\\', b'/', rest).map_or(0, |at| at + 1));
    let dot = memchr::memrchr(b'.', file).filter(|_| !matches!(file, b"." | b".."));
    let (name_part, extension_part) = file.split_at(dot.unwrap_or(file.len()));

    let mut present = i32::from(memchr::memchr2(b'*', b'?', file).is_some());
    for (buffer, part, bit) in [
        (drive, drive_part, 16),
        (folder, folder_part, 8),
        (name, name_part, 4),
        (extension, extension_part, 2),
    ] {
        if buffer != 0 {
            store_string(buffer, part);
        }
        if !part.is_empty() {
            present |= bit;
        }
    }
    present
}

/// `fnmerge`: adds the colon, backslash and dot that the parts lack.
#[track_caller]
pub fn fnmerge(path: i32, drive: i32, folder: i32, name: i32, extension: i32) -> i32 {
    let mut whole = Text::new();
    if let Some(&letter) = load_optional_string(drive).as_bytes().first() {
        whole.push_bytes(&[letter, b':']);
    }
    let folder = load_optional_string(folder);
    whole.push(&folder);
    if !matches!(folder.as_bytes().last(), None | Some(b'\\' | b'/')) {
        whole.push("\\");
    }
    whole.push(load_optional_string(name));
    let extension = load_optional_string(extension);
    if !matches!(extension.as_bytes().first(), None | Some(b'.')) {
        whole.push(".");
    }
    whole.push(extension);
    store_string(path, whole.as_bytes())
}
