//! From egui's key events to Clarion's keycodes.

use egui::{Event, Key, Modifiers};

use crate::window::codes::key;
use crate::window::input::Input;

pub(super) const F10: i32 = key::F1 + 9;

pub(super) fn modifier_bits(modifiers: Modifiers) -> i32 {
    let bit = |is_down: bool, bit: i32| if is_down { bit } else { 0 };
    bit(modifiers.shift, key::SHIFT)
        | bit(modifiers.ctrl || modifiers.mac_cmd, key::CTRL)
        | bit(modifiers.alt, key::ALT)
}

/// The keycode without modifiers.
fn plain_code(pressed: Key) -> Option<i32> {
    Some(match pressed {
        Key::Backspace => key::BS,
        Key::Tab => key::TAB,
        Key::Enter => key::ENTER,
        Key::Pause => 0x13,
        Key::Escape => key::ESC,
        Key::Space => key::SPACE,
        Key::PageUp => key::PG_UP,
        Key::PageDown => key::PG_DN,
        Key::End => key::END,
        Key::Home => key::HOME,
        Key::ArrowLeft => key::LEFT,
        Key::ArrowUp => key::UP,
        Key::ArrowRight => key::RIGHT,
        Key::ArrowDown => key::DOWN,
        Key::Insert => key::INSERT,
        Key::Delete => key::DELETE,
        Key::Menu => 0x5D,
        Key::Minus => 0xBD,
        _ => match pressed.symbol_or_name().as_bytes() {
            [b'F', number @ ..] if !number.is_empty() => {
                key::F1 - 1 + str::from_utf8(number).ok()?.parse::<i32>().ok()?
            }
            &[character] => match Input::character(character.into()) {
                Input::Key { code, .. } => code & !key::MODIFIERS,
                _ => return None,
            },
            _ => return None,
        },
    })
}

/// The keys that an event stands for. A key and the text that it types come as two events, of which this takes both.
pub(super) fn translate<'a>(
    event: &Event,
    rest: &mut std::iter::Peekable<impl Iterator<Item = &'a Event>>,
) -> Vec<Input> {
    match event {
        Event::Text(text) | Event::Ime(egui::ImeEvent::Commit(text)) => {
            text.chars().map(Input::character).collect()
        }
        &Event::Key {
            key: pressed,
            pressed: true,
            modifiers,
            ..
        } => {
            let Some(plain) = plain_code(pressed) else {
                return Vec::new();
            };
            let typed = match rest.peek() {
                Some(Event::Text(text)) if text.chars().count() == 1 => text.chars().next(),
                _ => None,
            };
            typed.inspect(|_| _ = rest.next());
            // egui does not tell the numeric keypad apart, but only there is a plus typed without Shift.
            let plain = if pressed == Key::Plus && !modifiers.shift {
                0x6B
            } else {
                plain
            };
            vec![match typed {
                // Option on a Mac types letters of its own.
                Some(typed) if modifiers.alt && !typed.is_ascii() => Input::character(typed),
                _ => Input::Key {
                    code: plain | modifier_bits(modifiers),
                    character: typed.filter(|_| !modifiers.alt),
                },
            }]
        }
        _ => Vec::new(),
    }
}
