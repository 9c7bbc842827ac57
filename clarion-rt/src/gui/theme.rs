//! The colours.

use egui::{Color32, Context, Theme, Visuals};

const fn rgb(value: u32) -> Color32 {
    Color32::from_rgb((value >> 16) as u8, (value >> 8) as u8, value as u8)
}

pub(super) const FACE: Color32 = rgb(0xF3F3F3);
pub(super) const PAGE: Color32 = rgb(0xFAFAFA);
pub(super) const FIELD: Color32 = Color32::WHITE;
pub(super) const WORKSPACE: Color32 = rgb(0xD5DBE3);
pub(super) const TEXT: Color32 = rgb(0x141414);
pub(super) const GLYPH: Color32 = rgb(0x505050);
pub(super) const DISABLED: Color32 = rgb(0x9A9A9A);
pub(super) const BORDER: Color32 = rgb(0xB9BCC0);
pub(super) const RULE: Color32 = rgb(0xDCDEE1);
pub(super) const ACCENT: Color32 = rgb(0x0067C0);
pub(super) const TINT: Color32 = rgb(0xCFE4F7);
pub(super) const TITLE: Color32 = rgb(0xE4EEF9);
pub(super) const DANGER: Color32 = rgb(0xC42B1C);
const TIP: Color32 = rgb(0xFFFFE1);

/// A Clarion colour: blue, green and red, or the number of a system colour.
pub(super) fn color(clarion: i32) -> Color32 {
    let [flag, blue, green, red] = clarion.to_be_bytes();
    if flag & 0x80 == 0 {
        return Color32::from_rgb(red, green, blue);
    }
    match red {
        1 | 12 => WORKSPACE,
        2 | 27 => TITLE,
        5 | 14 | 20 => FIELD,
        6 | 21 => GLYPH,
        7..=9 | 18 | 19 | 23 => TEXT,
        10 | 11 | 16 => BORDER,
        13 | 26 | 29 => ACCENT,
        17 => DISABLED,
        0 | 22 => RULE,
        24 => TIP,
        _ => FACE,
    }
}

pub(super) fn clarion_color(color: Color32) -> i32 {
    i32::from_be_bytes([0, color.b(), color.g(), color.r()])
}

pub(super) fn is_light(color: Color32) -> bool {
    color.intensity() > 0.6
}

/// A colour moved some way towards another.
pub(super) fn mix(from: Color32, to: Color32, share: f32) -> Color32 {
    from.lerp_to_gamma(to, share)
}

pub(super) fn install(context: &Context) {
    context.set_theme(Theme::Light);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.all_styles_mut(|style| {
        style.visuals = Visuals::light();
        style.visuals.override_text_color = Some(TEXT);
        style.visuals.selection.bg_fill = TINT;
        style.visuals.widgets.inactive.bg_stroke = (1.0, BORDER).into();
        style.visuals.widgets.inactive.weak_bg_fill = FIELD;
        // A caret that blinked would keep an idle window busy.
        style.visuals.text_cursor.blink = false;
        style.spacing.button_padding = egui::vec2(10.0, 4.0);
    });
}
