//! What the drawing built-ins drew.

use std::f32::consts::TAU;

use egui::{Align, Color32, Mesh, Pos2, Rect, Shape, Stroke, Vec2, vec2};

use super::canvas::{Canvas, WHOLE_TEXTURE};
use super::textures::Usage;
use super::theme;
use super::typeface::Typeface;
use crate::window::control::Feq;
use crate::window::drawing::{Drawing, Figure};
use crate::window::model::Model;

const PEN_NULL: i32 = 5;
const FULL_TURN: f32 = 3600.0;

/// Along the ellipse in a rectangle, anticlockwise, in tenths of a degree.
fn arc(rect: Rect, start: f32, end: f32) -> Vec<Pos2> {
    let sweep = Some((end - start).rem_euclid(FULL_TURN))
        .filter(|&sweep| sweep > 0.0)
        .unwrap_or(FULL_TURN);
    let steps = (sweep / 40.0).ceil();
    let point = |step| {
        rect.center()
            + Vec2::angled(-(start + sweep * step as f32 / steps) / FULL_TURN * TAU) * rect.size()
                / 2.0
    };
    (0..=steps as i32).map(point).collect()
}

/// The inside of any polygon by the even-odd rule, as strips between the heights of its corners.
pub(super) fn inside(corners: &[Pos2], color: Color32) -> Mesh {
    let mut heights: Vec<f32> = corners.iter().map(|corner| corner.y).collect();
    heights.sort_by(f32::total_cmp);
    heights.dedup();
    let mut mesh = Mesh::default();
    for strip in heights.windows(2) {
        let sides = corners.iter().zip(corners.iter().cycle().skip(1));
        let crossing =
            sides.filter(|(from, to)| from.y.min(to.y) <= strip[0] && from.y.max(to.y) >= strip[1]);
        let mut ends: Vec<[Pos2; 2]> = crossing
            .map(|(from, &to)| {
                [0, 1].map(|end| from.lerp(to, (strip[end] - from.y) / (to.y - from.y)))
            })
            .collect();
        ends.sort_by(|left, right| (left[0].x + left[1].x).total_cmp(&(right[0].x + right[1].x)));
        for pair in ends.chunks_exact(2) {
            let first = mesh.vertices.len() as u32;
            pair.iter()
                .flatten()
                .for_each(|&corner| mesh.colored_vertex(corner, color));
            mesh.add_triangle(first, first + 1, first + 2);
            mesh.add_triangle(first + 1, first + 2, first + 3);
        }
    }
    mesh
}

struct Pen<'a, 'b> {
    canvas: &'a Canvas<'b>,
    stroke: Stroke,
    style: i32,
}

impl Pen<'_, '_> {
    fn open(&self, points: Vec<Pos2>) {
        let (dashes, gaps): (&[f32], &[f32]) = match self.style {
            1 => (&[12.0], &[5.0]),
            2 => (&[2.0], &[3.0]),
            3 => (&[9.0, 2.0], &[4.0, 4.0]),
            4 => (&[9.0, 2.0, 2.0], &[3.0, 3.0, 3.0]),
            PEN_NULL => return,
            _ => {
                self.canvas.painter.line(points, self.stroke);
                return;
            }
        };
        self.canvas.painter.extend(Shape::dashed_line_with_offset(
            &points,
            self.stroke,
            dashes,
            gaps,
            0.0,
        ));
    }

    fn closed(&self, mut corners: Vec<Pos2>, fill: Option<Color32>) {
        if let Some(fill) = fill {
            self.canvas.painter.add(inside(&corners, fill));
        }
        corners.extend(corners.first().copied());
        corners.dedup();
        self.open(corners);
    }

    fn pie(&self, rect: Rect, slices: &[(i32, i32)], depth: f32, whole: i32, start: i32) {
        let sum: f32 = slices.iter().map(|slice| slice.0.max(0) as f32).sum();
        let whole = if whole > 0 { whole as f32 } else { sum };
        let top = rect.with_max_y(rect.bottom() - depth);
        // The side is the same pie, darker and lower.
        for drop in (0..=depth.clamp(0.0, 200.0) as i32).rev() {
            let (layer, mut from) = (top.translate(vec2(0.0, drop as f32)), start as f32);
            for &(size, color) in slices.iter().filter(|slice| slice.0 > 0) {
                let to = from + size as f32 / whole * FULL_TURN;
                let corners = [arc(layer, from, to), vec![layer.center()]].concat();
                match drop {
                    0 => self.closed(corners, Some(theme::color(color))),
                    _ => {
                        _ = self.canvas.painter.add(inside(
                            &corners,
                            theme::mix(theme::color(color), Color32::BLACK, 0.35),
                        ))
                    }
                }
                from = to;
            }
        }
    }
}

fn paint(canvas: &mut Canvas, model: &Model, drawing: &Drawing) {
    let (owner, fill) = (canvas.owner, drawing.fill.map(theme::color));
    let rect = canvas.snap(owner.pixels(drawing.rect));
    if let Figure::Image(name) = &drawing.figure {
        if let Some((texture, own)) = canvas.texture(name.as_bytes(), Usage::Picture) {
            let [width, height] = [0, 1].map(|axis| {
                if rect.size()[axis] > 0.0 {
                    rect.size()[axis]
                } else {
                    own[axis]
                }
            });
            canvas.painter.image(
                texture,
                Rect::from_min_size(rect.min, vec2(width, height)),
                WHOLE_TEXTURE,
                Color32::WHITE,
            );
        }
        return;
    }
    let stroke = Stroke::new(
        (drawing.pen.width as f32 * owner.unit.x).max(1.0),
        theme::color(drawing.pen.color),
    );
    // Lines run through the middles of pixels.
    let (pen, rect) = (
        Pen {
            canvas,
            stroke,
            style: drawing.pen.style,
        },
        rect.translate(Vec2::splat(0.5)),
    );
    match &drawing.figure {
        Figure::Line => pen.open(vec![rect.min, rect.max]),
        Figure::Box => pen.closed(
            vec![
                rect.left_top(),
                rect.right_top(),
                rect.right_bottom(),
                rect.left_bottom(),
            ],
            fill,
        ),
        Figure::RoundBox => {
            let side = rect.size().abs().min_elem().min(16.0);
            let inner = rect.shrink(side / 2.0);
            let centres = [
                inner.right_top(),
                inner.left_top(),
                inner.left_bottom(),
                inner.right_bottom(),
            ];
            let corner = |(centre, turn): (Pos2, f32)| {
                arc(
                    Rect::from_center_size(centre, Vec2::splat(side)),
                    turn,
                    turn + 900.0,
                )
            };
            pen.closed(
                centres
                    .into_iter()
                    .zip([0.0, 900.0, 1800.0, 2700.0])
                    .flat_map(corner)
                    .collect(),
                fill,
            );
        }
        Figure::Ellipse => {
            let inside = fill
                .map(|fill| Shape::ellipse_filled(rect.center(), rect.size().abs() / 2.0, fill));
            canvas.painter.extend(inside);
            pen.closed(arc(rect, 0.0, 0.0), None);
        }
        &Figure::Arc { start, end } => pen.open(arc(rect, start as f32, end as f32)),
        &Figure::Chord { start, end } => pen.closed(arc(rect, start as f32, end as f32), fill),
        Figure::Pie {
            slices,
            depth,
            whole,
            start,
        } => pen.pie(rect, slices, *depth as f32 * owner.unit.y, *whole, *start),
        Figure::Polygon(corners) => pen.closed(
            corners
                .iter()
                .map(|&(x, y)| owner.origin + vec2(x, y) * owner.unit)
                .collect(),
            fill,
        ),
        Figure::Text(text) => {
            let typeface = Typeface::of(&model.font(0));
            canvas.line(
                rect.with_max_y(rect.top() + typeface.line),
                Align::Min,
                text,
                &typeface,
            );
        }
        Figure::Image(_) => {}
    }
}

/// Those on one IMAGE, or with 0 on the window, from the canvas's origin.
pub(super) fn paint_drawings(canvas: &mut Canvas, model: &Model, on: Feq) {
    for drawing in model
        .live
        .drawings
        .iter()
        .filter(|drawing| drawing.on == on)
    {
        paint(canvas, model, drawing);
    }
}
