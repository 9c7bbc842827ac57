//! A page of a report in an IMAGE control, which is what every preview is made of.

use std::sync::Arc;

use egui::epaint::TextShape;
use egui::{Color32, FontId, Pos2, Rect, Stroke, Vec2, vec2};

use super::canvas::{Canvas, WHOLE_TEXTURE};
use super::figures::inside;
use super::typeface::family;
use crate::report::engine::page::{Item, Line, Page, Point, Rgb, Shape};

/// In pixels. egui keeps every glyph that it has drawn, and larger ones would soon fill its atlas.
const LARGEST_TEXT: f32 = 400.0;
/// Stretching text blurs it, so a width that is this nearly right stays.
const NEARLY: f32 = 0.015;

struct Easel<'a, 'b> {
    canvas: &'a mut Canvas<'b>,
    corner: Pos2,
    /// Pixels to a point, across and down.
    scale: Vec2,
}

fn color(Rgb([red, green, blue]): Rgb) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

impl Easel<'_, '_> {
    fn at(&self, point: Point) -> Pos2 {
        self.corner + Vec2::from(point) * self.scale
    }

    fn shape(&self, shape: &Shape) {
        let painter = &self.canvas.painter;
        let mut points: Vec<Pos2> = shape.points.iter().map(|&point| self.at(point)).collect();
        points.dedup();
        if let Some(fill) = shape.fill {
            painter.add(inside(&points, color(fill)));
        }
        let Some(pen) = shape.stroke else { return };
        let stroke = Stroke::new((pen.width * self.scale.x).max(0.6), color(pen.color));
        let pattern = pen.dashes();
        let every_other = |first| {
            pattern
                .iter()
                .skip(first)
                .step_by(2)
                .map(|length| (length * self.scale.x).max(1.0))
        };
        let [dashes, gaps]: [Vec<f32>; 2] = [0, 1].map(|first| every_other(first).collect());
        match (dashes.is_empty(), shape.is_closed) {
            (true, true) => _ = painter.add(egui::Shape::closed_line(points, stroke)),
            (true, false) => _ = painter.line(points, stroke),
            (false, is_closed) => {
                points.extend(points.first().copied().filter(|_| is_closed));
                painter.extend(egui::Shape::dashed_line_with_offset(
                    &points, stroke, &dashes, &gaps, 0.0,
                ));
            }
        }
    }

    /// It starts and ends where it does in the PDF, whatever egui makes of the glyphs between.
    fn text(&self, line: &Line) {
        let (painter, baseline) = (&self.canvas.painter, line.baseline());
        let start = self.at(baseline.start);
        let along = self.at(baseline.point(line.font.width(&line.text), 0.0)) - start;
        let size = (line.font.size * self.scale.y).clamp(1.0, LARGEST_TEXT);
        if !painter
            .clip_rect()
            .intersects(Rect::from_two_pos(start, start + along).expand(size))
        {
            return;
        }
        let font = FontId::new(
            (size * 4.0).round() / 4.0,
            family(&line.font.typeface, line.font.style),
        );
        let mut galley = painter.layout_no_wrap(line.text.clone(), font, color(line.font.color));
        let Some(ascent) = galley
            .rows
            .first()
            .and_then(|row| Some(row.glyphs.first()?.pos.y))
        else {
            return;
        };
        let stretch = along.length() / galley.size().x.max(1.0);
        if (stretch - 1.0).abs() > NEARLY {
            for placed in &mut Arc::make_mut(&mut galley).rows {
                let vertices = &mut Arc::make_mut(&mut placed.row).visuals.mesh.vertices;
                vertices
                    .iter_mut()
                    .for_each(|vertex| vertex.pos.x *= stretch);
            }
        }
        let angle = -(line.angle as f32 / 10.0).to_radians();
        let corner = start + Vec2::angled(angle).rot90() * ascent;
        painter.add(TextShape::new(corner, galley, Color32::BLACK).with_angle(angle));
        line.rules().for_each(|rule| self.shape(&rule));
    }
}

/// The page fills `rect`.
pub(super) fn paint(canvas: &mut Canvas, rect: Rect, page: &Page) {
    let mut canvas = canvas.clipped(rect);
    canvas.fill(rect, Color32::WHITE);
    let easel = Easel {
        canvas: &mut canvas,
        corner: rect.min,
        scale: rect.size() / Vec2::from(page.size),
    };
    for item in &page.items {
        match item {
            Item::Text(line) => easel.text(line),
            Item::Shape(shape) => easel.shape(shape),
            Item::Image(place, picture) => {
                let place = Rect::from_min_size(
                    easel.at((place.x, place.y)),
                    vec2(place.width, place.height) * easel.scale,
                );
                let texture = easel
                    .canvas
                    .scene
                    .textures
                    .of(easel.canvas.ui.ctx(), picture);
                easel
                    .canvas
                    .painter
                    .image(texture, place, WHOLE_TEXTURE, Color32::WHITE);
            }
        }
    }
}
