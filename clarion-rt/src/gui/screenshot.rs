//! Frames without a display.

use std::path::Path;

use egui::{ClippedPrimitive, Context, Pos2, RawInput, Rect, Vec2};
use image::{ImageFormat, RgbImage};

use super::raster::Raster;
use super::view::{self, Subject, View};
use crate::window::desktop::with_desktop;

/// Paints all the program's windows as a display would. It is public for the benchmarks.
#[doc(hidden)]
pub struct Offscreen {
    context: Context,
    view: View,
    raster: Raster,
    size: Vec2,
    primitives: Vec<ClippedPrimitive>,
}

impl Default for Offscreen {
    fn default() -> Self {
        let context = Context::default();
        view::prepare(&context);
        Self {
            context,
            view: View::default(),
            raster: Raster::default(),
            size: Vec2::ZERO,
            primitives: Vec::new(),
        }
    }
}

impl Offscreen {
    /// Does all of a frame's work but the graphics hardware's.
    pub fn frame(&mut self) {
        let mut output = with_desktop(|desktop| {
            self.size = view::extent(desktop).size().min(Vec2::splat(8192.0));
            let mut input = RawInput {
                screen_rect: Some(Rect::from_min_size(Pos2::ZERO, self.size)),
                ..RawInput::default()
            };
            input
                .viewports
                .entry(input.viewport_id)
                .or_default()
                .native_pixels_per_point = Some(super::zoom());
            self.context
                .run_ui(input, |ui| self.view.show(ui, desktop, Subject::Everything))
        });
        self.raster.update(&mut output.textures_delta);
        self.primitives = self
            .context
            .tessellate(output.shapes, output.pixels_per_point);
    }

    pub(super) fn image(&mut self) -> RgbImage {
        // A POPUP is placed by what the frame before it painted.
        self.frame();
        self.frame();
        self.raster
            .draw(&self.primitives, self.size, self.context.pixels_per_point())
    }
}

pub(super) fn save(file: &Path) -> Result<(), String> {
    let saved = Offscreen::default()
        .image()
        .save_with_format(file, ImageFormat::Png);
    saved.map_err(|error| format!("cannot write {}: {error}", file.display()))
}
