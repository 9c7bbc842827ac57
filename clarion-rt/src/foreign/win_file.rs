//! Win32 functions on files and folders by name.

use std::path::Path;
use std::{env, fs, io};

use super::pointer::{
    load_optional_string, load_path, load_string, store_if_it_fits, store_string, store_truncated,
};
use super::win_system::{PROGRAM_MODULE, SystemError, succeeded};
use crate::builtins::directory::attributes;
use crate::builtins::disk::{long_path, path, rename_new};
use crate::builtins::ini::{delete_ini, get_ini, put_ini};
use crate::builtins::path::{clarion_path, refine};
use crate::error::{errorcode, pop_errors, push_errors, set_error};
use crate::text;
use crate::value::AsValue;

#[track_caller]
fn on_path(name: i32, operation: fn(&Path) -> io::Result<()>) -> i32 {
    let path = load_path(name);
    succeeded(operation(&path).map_err(|error| refine(error, &path)))
}

/// `DeleteFile`.
#[track_caller]
pub fn delete_file(name: i32) -> i32 {
    on_path(name, |path| fs::remove_file(path))
}

/// `CreateDirectory`.
#[track_caller]
pub fn create_directory(name: i32, _security: i32) -> i32 {
    on_path(name, |path| fs::create_dir(path))
}

/// `RemoveDirectory`.
#[track_caller]
pub fn remove_directory(name: i32) -> i32 {
    on_path(name, |path| fs::remove_dir(path))
}

/// `SetCurrentDirectory`.
#[track_caller]
pub fn set_current_directory(name: i32) -> i32 {
    on_path(name, |path| env::set_current_dir(path))
}

/// `CopyFile`.
#[track_caller]
pub fn copy_file(from: i32, to: i32, fail_if_exists: i32) -> i32 {
    let (from, to) = (load_path(from), load_path(to));
    match fs::canonicalize(&to) {
        Ok(_) if fail_if_exists != 0 => SystemError::FileExists.post(),
        Ok(target) if fs::canonicalize(&from).is_ok_and(|source| source == target) => {
            SystemError::AccessDenied.post()
        }
        _ => succeeded(fs::copy(&from, &to).map_err(|error| refine(refine(error, &from), &to))),
    }
}

/// `MoveFile`.
#[track_caller]
pub fn move_file(from: i32, to: i32) -> i32 {
    let (from, to) = (load_path(from), load_path(to));
    succeeded(rename_new(&from, &to).map_err(|error| refine(refine(error, &from), &to)))
}

/// `GetCurrentDirectory`.
#[track_caller]
pub fn get_current_directory(size: i32, buffer: i32) -> i32 {
    store_if_it_fits(buffer, size, &path())
}

/// `GetFileAttributes`.
#[track_caller]
pub fn get_file_attributes(name: i32) -> i32 {
    let path = load_path(name);
    match fs::metadata(&path) {
        Ok(metadata) => attributes(
            path.file_name().unwrap_or_default().as_encoded_bytes(),
            &metadata,
        ),
        Err(error) => SystemError::from(refine(error, &path)).post() - 1,
    }
}

/// `GetTempPath`.
#[track_caller]
pub fn get_temp_path(size: i32, buffer: i32) -> i32 {
    store_if_it_fits(
        buffer,
        size,
        &long_path(text!("{}\\", clarion_path(&env::temp_dir()))),
    )
}

/// `GetTempFileName`: with `unique` 0 it picks a free number and creates the file.
#[track_caller]
pub fn get_temp_file_name(folder: i32, prefix: i32, unique: i32, buffer: i32) -> i32 {
    let (folder, prefix) = (
        load_path(folder),
        load_optional_string(prefix).substring(1, 3),
    );
    let first = if unique == 0 {
        fastrand::u16(..)
    } else {
        unique as u16
    };
    for number in (first..=u16::MAX)
        .chain(0..first)
        .filter(|&number| number != 0)
    {
        let file = folder.join(format!("{prefix}{number:X}.tmp"));
        match if unique == 0 {
            fs::File::create_new(&file).map(drop)
        } else {
            Ok(())
        } {
            Ok(()) => {
                store_string(buffer, clarion_path(&file).as_bytes());
                return number.into();
            }
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            Err(error) => return SystemError::from(refine(error, &file)).post(),
        }
    }
    SystemError::FileExists.post()
}

/// `GetModuleFileName`, for the program itself.
#[track_caller]
pub fn get_module_file_name(module: i32, buffer: i32, size: i32) -> i32 {
    match env::current_exe() {
        Ok(program) if matches!(module, 0 | PROGRAM_MODULE) => {
            store_truncated(buffer, size, &clarion_path(&program))
        }
        _ => SystemError::ModuleNotFound.post(),
    }
}

/// `GetPrivateProfileString`, for one entry. Listing sections or entries is not supported.
#[track_caller]
pub fn get_private_profile_string(
    section: i32,
    entry: i32,
    default: i32,
    buffer: i32,
    size: i32,
    file: i32,
) -> i32 {
    if section == 0 || entry == 0 {
        crate::failure::fail("GetPrivateProfileString cannot list sections or entries");
    }
    let value = get_ini(
        load_string(section),
        load_string(entry),
        load_optional_string(default),
        load_optional_string(file),
    );
    store_truncated(buffer, size, &value)
}

/// `WritePrivateProfileString`.
#[track_caller]
pub fn write_private_profile_string(section: i32, entry: i32, value: i32, file: i32) -> i32 {
    // With no section the call only flushes a cache, and there is none.
    if section == 0 {
        return 0;
    }
    let (section, name, file) = (
        load_string(section),
        load_optional_string(entry),
        load_optional_string(file),
    );
    push_errors();
    set_error(0);
    if entry == 0 || value == 0 {
        delete_ini(section, name, file);
    } else {
        put_ini(section, name, load_string(value), file);
    }
    let written = errorcode() == 0;
    pop_errors();
    if written {
        1
    } else {
        SystemError::AccessDenied.post()
    }
}
