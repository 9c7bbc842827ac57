//! What template-generated code asks of the Windows desktop.

use super::pointer::store_optional_long;
use super::win_system::SystemError;
use crate::property::warn_once;
use crate::window::frontend::frontend;

/// `SystemParametersInfo`, for the work area and for dragging whole windows. Other actions fail.
///
/// Dragging reads as off, which is what Clarion's templates would otherwise set it to.
#[track_caller]
pub fn system_parameters_info(action: i32, _parameter: i32, result: i32, _flags: i32) -> i32 {
    const SET_DRAG_FULL_WINDOWS: i32 = 37;
    const GET_DRAG_FULL_WINDOWS: i32 = 38;
    const GET_WORK_AREA: i32 = 48;
    match action {
        SET_DRAG_FULL_WINDOWS => {}
        GET_DRAG_FULL_WINDOWS => store_optional_long(result, 0),
        GET_WORK_AREA => {
            for (offset, edge) in
                (0..)
                    .step_by(4)
                    .zip([0, 0, get_system_metrics(0), get_system_metrics(1)])
            {
                store_optional_long(result.wrapping_add(offset), edge);
            }
        }
        _ => {
            warn_once(format_args!(
                "SystemParametersInfo({action}) is not supported, and fails"
            ));
            return SystemError::NotSupported.post();
        }
    }
    1
}

/// `GetSystemMetrics`: the size of the screen, and the usual sizes of a window's parts. Any other is 0.
#[track_caller]
pub fn get_system_metrics(index: i32) -> i32 {
    match index {
        0 | 16 | 61 | 78 => frontend().screen_size().0 as i32,
        1 | 17 | 62 | 79 => frontend().screen_size().1 as i32,
        // Scroll bars, then the caption and the menu bar.
        2 | 3 | 9 | 10 | 20 | 21 => 17,
        4 => 23,
        15 => 20,
        // Borders, dialog frames, sizing frames and icons.
        5 | 6 => 1,
        7 | 8 => 3,
        32 | 33 => 4,
        11..=14 => 32,
        49 | 50 => 16,
        // A mouse, and one monitor.
        19 | 80 => 1,
        76 | 77 => 0,
        _ => {
            warn_once(format_args!(
                "GetSystemMetrics({index}) is not supported, and gives 0"
            ));
            0
        }
    }
}

/// `GetVersion`: 6.2 build 9200, which every later Windows tells a program that has no manifest.
pub fn get_version() -> i32 {
    9200 << 16 | 2 << 8 | 6
}

/// `sndPlaySound`: fails as on a computer with no sound.
#[track_caller]
pub fn snd_play_sound(_name: i32, _flags: i32) -> i32 {
    warn_once("sounds are not played");
    0
}
