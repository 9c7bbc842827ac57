//! Portable versions of the C and Win32 functions that programs prototype, where no window is involved.
//!
//! Every argument and result is one 32-bit word, and pointers are Clarion addresses. Each function does
//! what its namesake's documentation says; a bad pointer is a run-time failure.

mod c_file;
mod c_memory;
mod c_string;
mod pointer;
mod win_desktop;
mod win_file;
mod win_handle;
mod win_system;
mod win_text;

/// What the translator needs to call one of these functions.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Function {
    /// The names that a prototype's NAME attribute or label may give, in any letter case.
    pub link_names: &'static [&'static str],
    pub rust_name: &'static str,
    pub arguments: usize,
}

/// The function that a prototype with this NAME attribute or label links to.
#[doc(hidden)]
pub fn find(link_name: &str) -> Option<&'static Function> {
    FUNCTIONS.iter().find(|function| {
        function
            .link_names
            .iter()
            .any(|name| name.eq_ignore_ascii_case(link_name))
    })
}

#[rustfmt::skip]
macro_rules! signature {
    (0) => { fn() -> i32 };
    (1) => { fn(i32) -> i32 };
    (2) => { fn(i32, i32) -> i32 };
    (3) => { fn(i32, i32, i32) -> i32 };
    (4) => { fn(i32, i32, i32, i32) -> i32 };
    (5) => { fn(i32, i32, i32, i32, i32) -> i32 };
    (6) => { fn(i32, i32, i32, i32, i32, i32) -> i32 };
    (7) => { fn(i32, i32, i32, i32, i32, i32, i32) -> i32 };
    (8) => { fn(i32, i32, i32, i32, i32, i32, i32, i32) -> i32 };
}

/// A function with no link names is from the C library, which puts an underscore before its own name.
macro_rules! link_names {
    ($name:ident) => {
        &[concat!("_", stringify!($name)), stringify!($name)]
    };
    ($name:ident $($link:literal)+) => {
        &[$($link),+]
    };
}

macro_rules! functions {
    ($($module:ident { $($name:ident / $arguments:tt $($link:literal)*,)* })*) => {
        $(pub use $module::{$($name),*};)*
        $($(const _: signature!($arguments) = $name;)*)*

        #[doc(hidden)]
        pub static FUNCTIONS: &[Function] = &[$($(
            Function { link_names: link_names!($name $($link)*), rust_name: stringify!($name), arguments: $arguments },
        )*)*];
    };
}

functions! {
    c_memory {
        memmove/3 "_memcpy" "memcpy" "_memmove" "memmove" "RtlMoveMemory" "RtlCopyMemory" "CopyMemory" "MoveMemory",
        memset/3, memcmp/3, memicmp/3, memchr/3, malloc/1, calloc/2, realloc/2, free/1,
        zero_memory/2 "RtlZeroMemory" "ZeroMemory",
        fill_memory/3 "RtlFillMemory" "FillMemory",
    }
    c_string {
        strlen/1 "_strlen" "strlen" "lstrlenA" "lstrlen",
        strcpy/2 "_strcpy" "strcpy" "lstrcpyA" "lstrcpy",
        strcat/2 "_strcat" "strcat" "lstrcatA" "lstrcat",
        stricmp/2 "_stricmp" "stricmp" "_strcmpi" "strcmpi",
        strupr/1 "_strupr" "strupr" "CharUpperA" "CharUpper",
        strlwr/1 "_strlwr" "strlwr" "CharLowerA" "CharLower",
        strncpy/3, strncat/3, strcmp/2, strncmp/3, strnicmp/3, strchr/2, strrchr/2, strstr/2, strspn/2, strcspn/2,
        strpbrk/2, strtok/2, strrev/1, strdup/1, strtol/3, strtoul/3, ultoa/3, toupper/1, tolower/1,
        ltoa/3 "_ltoa" "ltoa" "_itoa" "itoa",
        atol/1 "_atol" "atol" "_atoi" "atoi" "_atoul" "atoul",
        isalpha/1, isalnum/1, isdigit/1, isxdigit/1, isspace/1, isupper/1, islower/1, ispunct/1, isprint/1,
    }
    c_file {
        access/2, rename/2, mkdir/1, rmdir/1, chdir/1, getcwd/2, fnsplit/5, fnmerge/5,
        remove/1 "_remove" "remove" "_unlink" "unlink",
    }
    win_handle {
        create_file/7 "CreateFileA" "CreateFile",
        read_file/5 "ReadFile",
        write_file/5 "WriteFile",
        close_handle/1 "CloseHandle",
        get_file_size/2 "GetFileSize",
        set_file_pointer/4 "SetFilePointer",
        set_end_of_file/1 "SetEndOfFile",
        flush_file_buffers/1 "FlushFileBuffers",
        get_std_handle/1 "GetStdHandle",
        write_console/5 "WriteConsoleA" "WriteConsole",
        read_console/5 "ReadConsoleA" "ReadConsole",
        get_console_mode/2 "GetConsoleMode",
        set_console_mode/2 "SetConsoleMode",
        get_console_title/2 "GetConsoleTitleA" "GetConsoleTitle",
        set_console_title/1 "SetConsoleTitleA" "SetConsoleTitle",
        attach_console/1 "AttachConsole",
        alloc_console/0 "AllocConsole" "FreeConsole",
    }
    win_desktop {
        system_parameters_info/4 "SystemParametersInfoA" "SystemParametersInfo",
        get_system_metrics/1 "GetSystemMetrics",
        get_version/0 "GetVersion",
        snd_play_sound/2 "sndPlaySoundA" "sndPlaySound",
    }
    win_file {
        delete_file/1 "DeleteFileA" "DeleteFile",
        copy_file/3 "CopyFileA" "CopyFile",
        move_file/2 "MoveFileA" "MoveFile",
        create_directory/2 "CreateDirectoryA" "CreateDirectory",
        remove_directory/1 "RemoveDirectoryA" "RemoveDirectory",
        get_current_directory/2 "GetCurrentDirectoryA" "GetCurrentDirectory",
        set_current_directory/1 "SetCurrentDirectoryA" "SetCurrentDirectory",
        get_file_attributes/1 "GetFileAttributesA" "GetFileAttributes",
        get_temp_path/2 "GetTempPathA" "GetTempPath",
        get_temp_file_name/4 "GetTempFileNameA" "GetTempFileName",
        get_module_file_name/3 "GetModuleFileNameA" "GetModuleFileName",
        get_private_profile_string/6 "GetPrivateProfileStringA" "GetPrivateProfileString",
        write_private_profile_string/4 "WritePrivateProfileStringA" "WritePrivateProfileString",
    }
    win_system {
        output_debug_string/1 "OutputDebugStringA" "OutputDebugString",
        get_last_error/0 "GetLastError",
        set_last_error/1 "SetLastError",
        format_message/7 "FormatMessageA" "FormatMessage",
        sleep/1 "Sleep",
        sleep_ex/2 "SleepEx",
        get_tick_count/0 "GetTickCount" "timeGetTime",
        query_performance_counter/1 "QueryPerformanceCounter",
        query_performance_frequency/1 "QueryPerformanceFrequency",
        get_local_time/1 "GetLocalTime",
        get_system_time/1 "GetSystemTime",
        get_environment_variable/3 "GetEnvironmentVariableA" "GetEnvironmentVariable",
        get_user_name/2 "GetUserNameA" "GetUserName",
        get_computer_name/2 "GetComputerNameA" "GetComputerName",
        get_current_process_id/0 "GetCurrentProcessId",
        get_current_thread_id/0 "GetCurrentThreadId",
        exit_process/1 "ExitProcess" "_exit",
        load_library/1 "LoadLibraryA" "LoadLibrary",
        get_module_handle/1 "GetModuleHandleA" "GetModuleHandle",
        get_proc_address/2 "GetProcAddress",
        free_library/1 "FreeLibrary",
        local_free/1 "LocalFree",
        mul_div/3 "MulDiv",
    }
    win_text {
        multi_byte_to_wide_char/6 "MultiByteToWideChar",
        wide_char_to_multi_byte/8 "WideCharToMultiByte",
        wide_length/1 "lstrlenW" "_wcslen" "wcslen",
        get_acp/0 "GetACP",
        char_to_oem/2 "CharToOemA" "CharToOem",
        oem_to_char/2 "OemToCharA" "OemToChar",
    }
}
