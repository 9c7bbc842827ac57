//! Pictures as egui's textures.

use std::collections::HashMap;
use std::sync::Arc;

use egui::{Color32, ColorImage, Context, TextureHandle, TextureId, TextureOptions, Vec2, vec2};
use image::imageops;

use crate::media::images::{Picture, picture_for};

/// The seconds for which a file is taken not to have changed.
const TRUSTED: f64 = 1.0;
/// The seconds after which a picture that is no longer drawn is dropped.
const KEPT: f64 = 30.0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Usage {
    Picture,
    /// With a side of so many pixels. A bitmap is transparent where it has its corner's colour.
    Icon(u32),
}

struct Entry {
    checked: f64,
    loaded: Option<(Arc<Picture>, TextureHandle)>,
}

#[derive(Default)]
pub(super) struct Textures(HashMap<(Vec<u8>, Usage), Entry>);

fn upload(context: &Context, picture: &Picture, usage: Usage) -> TextureHandle {
    let (width, height) = picture.pixels.dimensions();
    let most = context.input(|input| input.max_texture_side) as u32;
    let smaller = (width.max(height) > most)
        .then(|| imageops::thumbnail(&picture.pixels, width.min(most), height.min(most)));
    let pixels = smaller.as_ref().unwrap_or(&picture.pixels);
    let mut image = ColorImage::from_rgba_unmultiplied(
        [pixels.width() as usize, pixels.height() as usize],
        pixels,
    );
    if picture.is_bitmap && usage != Usage::Picture {
        let corner = image.pixels.first().copied();
        let background = image
            .pixels
            .iter_mut()
            .filter(|pixel| Some(**pixel) == corner);
        background.for_each(|pixel| *pixel = Color32::TRANSPARENT);
    }
    context.load_texture("picture", image, TextureOptions::LINEAR)
}

impl Textures {
    /// For a picture on a report's page, which has no name.
    #[cfg(feature = "pdf")]
    pub(super) fn of(&mut self, context: &Context, picture: &Arc<Picture>) -> TextureId {
        let now = context.input(|input| input.time);
        self.0.retain(|_, entry| now - entry.checked < KEPT);
        let key = (format!("\0{picture:p}").into_bytes(), Usage::Picture);
        let entry = self.0.entry(key).or_insert(Entry {
            checked: now,
            loaded: None,
        });
        entry.checked = now;
        let load = || (picture.clone(), upload(context, picture, Usage::Picture));
        entry.loaded.get_or_insert_with(load).1.id()
    }

    /// The texture and its natural size.
    pub(super) fn get(
        &mut self,
        context: &Context,
        name: &[u8],
        usage: Usage,
    ) -> Option<(TextureId, Vec2)> {
        let (now, key) = (context.input(|input| input.time), (name.to_vec(), usage));
        if self
            .0
            .get(&key)
            .is_none_or(|entry| now - entry.checked > TRUSTED)
        {
            let before = self.0.remove(&key).and_then(|entry| entry.loaded);
            let side = match usage {
                Usage::Picture => 32,
                Usage::Icon(side) => (side as f32 * context.pixels_per_point()) as u32,
            };
            let loaded = picture_for(name, side).map(|picture| {
                before
                    .filter(|before| Arc::ptr_eq(&before.0, &picture))
                    .unwrap_or_else(|| {
                        let texture = upload(context, &picture, usage);
                        (picture, texture)
                    })
            });
            self.0.retain(|_, entry| now - entry.checked < KEPT);
            self.0.insert(
                key.clone(),
                Entry {
                    checked: now,
                    loaded,
                },
            );
        }
        let (picture, texture) = self.0.get(&key)?.loaded.as_ref()?;
        Some((
            texture.id(),
            vec2(picture.size.0 as f32, picture.size.1 as f32),
        ))
    }
}
