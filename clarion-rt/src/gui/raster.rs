//! Draws egui's triangles into an image, with no graphics hardware.

use std::collections::HashMap;

use egui::epaint::{ImageData, Primitive, Vertex};
use egui::{ClippedPrimitive, ColorImage, Pos2, Rect, TextureId, TexturesDelta, Vec2};
use image::{Rgb, RgbImage};

#[derive(Default)]
pub(super) struct Raster {
    textures: HashMap<TextureId, ColorImage>,
}

/// Between the four nearest texels; each channel is from 0 to 255.
fn sample(texture: &ColorImage, at: Pos2) -> [f32; 4] {
    let [width, height] = texture.size;
    let (x, y) = (
        (at.x * width as f32 - 0.5).max(0.0),
        (at.y * height as f32 - 0.5).max(0.0),
    );
    let mut sum = [0.0; 4];
    for (column, across) in [(x as usize, 1.0 - x.fract()), (x as usize + 1, x.fract())] {
        for (row, down) in [(y as usize, 1.0 - y.fract()), (y as usize + 1, y.fract())] {
            let texel = texture.pixels[row.min(height - 1) * width + column.min(width - 1)];
            (0..4).for_each(|channel| sum[channel] += f32::from(texel[channel]) * across * down);
        }
    }
    sum
}

/// A pixel is drawn if its centre is inside, or on a left or a top edge, so that neighbours neither overlap nor part.
fn triangle(image: &mut RgbImage, clip: Rect, texture: &ColorImage, mut corners: [Vertex; 3]) {
    corners.sort_by(|upper, lower| upper.pos.y.total_cmp(&lower.pos.y));
    let [a, b, c] = corners;
    let cross = |first: Vec2, second: Vec2| first.x * second.y - first.y * second.x;
    let area = cross(b.pos - a.pos, c.pos - a.pos);
    if area == 0.0 {
        return;
    }
    let shade = |point: Pos2| {
        let (to_b, to_c) = (
            cross(point - a.pos, c.pos - a.pos) / area,
            cross(b.pos - a.pos, point - a.pos) / area,
        );
        let texel = sample(texture, a.uv + (b.uv - a.uv) * to_b + (c.uv - a.uv) * to_c);
        [0, 1, 2, 3].map(|channel| {
            let [a, b, c] = corners.map(|corner| f32::from(corner.color[channel]));
            (a + (b - a) * to_b + (c - a) * to_c) * texel[channel] / 255.0
        })
    };
    let flat = corners
        .iter()
        .all(|corner| (corner.color, corner.uv) == (a.color, a.uv))
        .then(|| shade(a.pos));
    let opaque = flat
        .filter(|color| color[3] > 254.5)
        .map(|color| Rgb([0, 1, 2].map(|channel| color[channel].round() as u8)));
    let pixels = |from: f32, to: f32| (from - 0.5).ceil() as u32..(to - 0.5).ceil() as u32;
    for row in pixels(a.pos.y.max(clip.top()), c.pos.y.min(clip.bottom())) {
        let y = row as f32 + 0.5;
        let x = |from: Pos2, to: Pos2| from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y);
        let (long, short) = (
            x(a.pos, c.pos),
            if y < b.pos.y {
                x(a.pos, b.pos)
            } else {
                x(b.pos, c.pos)
            },
        );
        for column in pixels(
            long.min(short).max(clip.left()),
            long.max(short).min(clip.right()),
        ) {
            let pixel = image.get_pixel_mut(column, row);
            *pixel = opaque.unwrap_or_else(|| {
                let color = flat.unwrap_or_else(|| shade(Pos2::new(column as f32 + 0.5, y)));
                Rgb([0, 1, 2].map(|channel| {
                    (color[channel] + f32::from(pixel[channel]) * (1.0 - color[3] / 255.0)).round()
                        as u8
                }))
            });
        }
    }
}

impl Raster {
    pub(super) fn update(&mut self, changes: &mut TexturesDelta) {
        for (id, change) in changes
            .set
            .iter()
            .flat_map(|(id, changes)| changes.iter().map(move |change| (id, change)))
        {
            let ImageData::Color(patch) = &change.image;
            match change.pos.zip(self.textures.get_mut(id)) {
                None => _ = self.textures.insert(*id, ColorImage::clone(patch)),
                Some(([left, top], whole)) => {
                    for (row, pixels) in patch.pixels.chunks_exact(patch.size[0].max(1)).enumerate()
                    {
                        whole.pixels[(top + row) * whole.size[0] + left..][..pixels.len()]
                            .copy_from_slice(pixels);
                    }
                }
            }
        }
        self.textures.retain(|id, _| !changes.free.contains(id));
        changes.clear();
    }

    /// `size` is in points, of which each is `scale` pixels.
    pub(super) fn draw(&self, primitives: &[ClippedPrimitive], size: Vec2, scale: f32) -> RgbImage {
        let size = (size * scale).round();
        let mut image = RgbImage::new(size.x as u32, size.y as u32);
        for ClippedPrimitive {
            clip_rect,
            primitive,
        } in primitives
        {
            let Primitive::Mesh(mesh) = primitive else {
                continue;
            };
            let Some(texture) = self.textures.get(&mesh.texture_id) else {
                continue;
            };
            let clip = (*clip_rect * scale).intersect(Rect::from_min_size(Pos2::ZERO, size));
            for indices in mesh.indices.chunks_exact(3) {
                let corners = [0, 1, 2].map(|corner| mesh.vertices[indices[corner] as usize]);
                triangle(
                    &mut image,
                    clip,
                    texture,
                    corners.map(|corner| Vertex {
                        pos: corner.pos * scale,
                        ..corner
                    }),
                );
            }
        }
        image
    }
}
