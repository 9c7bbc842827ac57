//! The standard icons, drawn from outlines so that they are sharp at any size.

use image::{Rgba, RgbaImage};

use super::images::Picture;

type Color = [u8; 3];

const INK: Color = [0x3B, 0x43, 0x4E];
const WHITE: Color = [0xFF; 3];
const BLUE: Color = [0x00, 0x6C, 0xC8];
const RED: Color = [0xD1, 0x34, 0x38];
const GREEN: Color = [0x10, 0x8A, 0x3E];
const AMBER: Color = [0xF7, 0xB9, 0x2B];

/// On a square of 16 by 16. Points are pairs of numbers.
#[derive(Clone, Copy)]
enum Part {
    Fill(Color, &'static [f32]),
    Line(Color, f32, &'static [f32]),
    /// Left, top, right and bottom.
    Block(Color, [f32; 4]),
    /// The centre and the radius.
    Disc(Color, [f32; 3]),
}

use Part::{Block, Disc, Fill, Line};

const BADGE: [f32; 3] = [8.0, 8.0, 7.5];
const PAGE: [Part; 2] = [
    Fill(INK, &[3., 1., 10., 1., 13., 4., 13., 15., 3., 15.]),
    Fill(WHITE, &[4., 2., 9., 2., 9., 5., 12., 5., 12., 14., 4., 14.]),
];
const PRINTER: [Part; 5] = [
    Block(INK, [4., 1., 12., 6.]),
    Block(WHITE, [5., 2., 11., 5.]),
    Block(INK, [1., 5., 15., 12.]),
    Block(INK, [4., 9., 12., 15.]),
    Block(WHITE, [5., 9., 11., 14.]),
];
const LENS: [Part; 3] = [
    Line(INK, 2.0, &[10., 10., 14., 14.]),
    Disc(INK, [6.5, 6.5, 5.2]),
    Disc(WHITE, [6.5, 6.5, 3.9]),
];

/// By the second and third bytes of the `ICON:` equate.
#[rustfmt::skip]
fn parts(family: u8, number: u8) -> Option<Vec<Part>> {
    Some(match (family, number) {
        (1, 1) | (2, 0x0A..=0x0C) => vec![Block(BLUE, [1., 2., 15., 14.]), Block(WHITE, [2., 5., 14., 13.])],
        (1, 2) => vec![Disc(RED, BADGE), Line(WHITE, 1.4, &[5.3, 5.3, 10.7, 10.7]), Line(WHITE, 1.4, &[10.7, 5.3, 5.3, 10.7])],
        (1, 3) | (2, 7) => vec![
            Disc(BLUE, BADGE),
            Line(WHITE, 1.4, &[5.8, 6., 6.2, 4.8, 7.3, 4., 8.7, 4., 9.8, 4.8, 10.1, 6., 9.6, 7., 8.4, 8., 8., 9.3]),
            Disc(WHITE, [8., 11.8, 0.95]),
        ],
        (1, 4) => vec![
            Fill(AMBER, &[8., 2., 14.5, 14., 1.5, 14.]), Line(AMBER, 2.0, &[8., 2., 14.5, 14., 1.5, 14., 8., 2.]),
            Line(INK, 1.4, &[8., 5.6, 8., 9.8]), Disc(INK, [8., 12.4, 0.95]),
        ],
        (1, 5) => vec![Disc(BLUE, BADGE), Line(WHITE, 1.5, &[8., 7.2, 8., 11.8]), Disc(WHITE, [8., 4.5, 1.])],
        (2, 1) => vec![Block(INK, [2., 3., 14., 4.]), Block(BLUE, [2., 6., 14., 9.]), Block(INK, [2., 11., 14., 12.])],
        (2, 2) => vec![Fill(BLUE, &[2., 2., 12., 2., 14., 4., 14., 14., 2., 14.]), Block(WHITE, [5., 3., 11., 6.]), Block(WHITE, [4., 9., 12., 13.])],
        (2, 3 | 0x16) => PRINTER.to_vec(),
        (2, 4) => vec![Block(AMBER, [2., 2., 12., 14.]), Block(INK, [5., 1., 9., 4.]), Block(INK, [7., 6., 15., 15.]), Block(WHITE, [8., 7., 14., 14.])],
        (2, 5) => vec![Fill([0xD9, 0x94, 0x11], &[1., 3., 6., 3., 7.5, 4., 13., 4., 13., 13., 1., 13.]), Fill(AMBER, &[3.5, 7., 15.5, 7., 13., 13., 1., 13.])],
        (2, 6) => PAGE.to_vec(),
        (2, 8) => vec![
            Line(INK, 1.2, &[4.5, 1.5, 10.5, 11.]), Line(INK, 1.2, &[11.5, 1.5, 5.5, 11.]),
            Disc(BLUE, [4.5, 12.5, 2.6]), Disc(WHITE, [4.5, 12.5, 1.4]), Disc(BLUE, [11.5, 12.5, 2.6]), Disc(WHITE, [11.5, 12.5, 1.4]),
        ],
        (2, 9) => vec![Block(INK, [2., 1., 10., 12.]), Block(WHITE, [3., 2., 9., 11.]), Block(INK, [6., 4., 14., 15.]), Block(WHITE, [7., 5., 13., 14.])],
        (2, 0x0D) => [&PRINTER[..], &[Line(RED, 1.8, &[2., 14., 14., 2.])]].concat(),
        (2, 0x0E) | (2, 0x87) => LENS.to_vec(),
        (2, 0x0F) => [&PAGE[..], &[Fill(BLUE, &[6., 6., 11., 9.5, 6., 13.])]].concat(),
        (2, 0x10) => [&PAGE[..], &[Fill(BLUE, &[10., 6., 5., 9.5, 10., 13.])]].concat(),
        (2, 0x11) => [&PAGE[..], &[Block(BLUE, [6., 7., 10., 8.]), Block(BLUE, [6., 10., 10., 11.])]].concat(),
        (2, 0x12) => vec![Block(BLUE, [2., 2., 7., 7.]), Block(BLUE, [9., 2., 14., 7.]), Block(BLUE, [2., 9., 7., 14.]), Block(BLUE, [9., 9., 14., 14.])],
        (2, 0x13) => vec![Line(GREEN, 2.0, &[2.5, 8.5, 6.2, 12.2, 13.5, 4.])],
        (2, 0x14) => vec![Line(RED, 2.0, &[3.5, 3.5, 12.5, 12.5]), Line(RED, 2.0, &[12.5, 3.5, 3.5, 12.5])],
        (2, 0x15) => vec![Line(INK, 1.4, &[4., 12., 12., 4.]), Disc(BLUE, [4., 12., 3.]), Disc(BLUE, [12., 4., 3.])],
        (2, 0x17) => vec![Disc(INK, [3.5, 9., 1.3]), Disc(INK, [8., 9., 1.3]), Disc(INK, [12.5, 9., 1.3])],
        (2, 0x81) => vec![Block(INK, [3., 3., 5., 13.]), Fill(INK, &[13., 3., 6., 8., 13., 13.])],
        (2, 0x82) => vec![Fill(INK, &[8., 3., 2., 8., 8., 13.]), Fill(INK, &[14., 3., 8., 8., 14., 13.])],
        (2, 0x83) => vec![Fill(INK, &[11., 3., 4., 8., 11., 13.])],
        (2, 0x84) => vec![Fill(INK, &[5., 3., 12., 8., 5., 13.])],
        (2, 0x85) => vec![Fill(INK, &[2., 3., 8., 8., 2., 13.]), Fill(INK, &[8., 3., 14., 8., 8., 13.])],
        (2, 0x86) => vec![Block(INK, [11., 3., 13., 13.]), Fill(INK, &[3., 3., 10., 8., 3., 13.])],
        _ => return None,
    })
}

fn distance_to_segment((x, y): (f32, f32), [ax, ay, bx, by]: [f32; 4]) -> f32 {
    let (dx, dy) = (bx - ax, by - ay);
    let along = (((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
    (x - ax - along * dx).hypot(y - ay - along * dy)
}

impl Part {
    /// Its colour, and how far outside it a point is.
    fn distance(self, point @ (x, y): (f32, f32)) -> (Color, f32) {
        let segment =
            |points: &[f32], at: usize| [0, 1, 2, 3].map(|part| points[(at + part) % points.len()]);
        let nearest = |points: &[f32], end: usize| {
            let distances = (0..end)
                .step_by(2)
                .map(|at| distance_to_segment(point, segment(points, at)));
            distances.fold(f32::MAX, f32::min)
        };
        match self {
            Block(color, [left, top, right, bottom]) => (
                color,
                (left - x).max(x - right).max(top - y).max(y - bottom),
            ),
            Disc(color, [cx, cy, radius]) => (color, (x - cx).hypot(y - cy) - radius),
            Line(color, width, points) => (color, nearest(points, points.len() - 2) - width / 2.0),
            Fill(color, points) => {
                let crosses = |&at: &usize| {
                    let [ax, ay, bx, by] = segment(points, at);
                    (ay > y) != (by > y) && x < ax + (y - ay) / (by - ay) * (bx - ax)
                };
                let is_inside = (0..points.len()).step_by(2).filter(crosses).count() % 2 == 1;
                (
                    color,
                    nearest(points, points.len()) * if is_inside { -1.0 } else { 1.0 },
                )
            }
        }
    }
}

/// The icon of an `ICON:` equate, with a side of so many pixels.
pub(super) fn standard(name: &[u8], side: u32) -> Option<Picture> {
    let parts = parts(*name.get(1)?, *name.get(2)?)?;
    let side = side.clamp(8, 256);
    let scale = side as f32 / 16.0;
    let pixels = RgbaImage::from_fn(side, side, |x, y| {
        let point = ((x as f32 + 0.5) / scale, (y as f32 + 0.5) / scale);
        let mut sum = [0.0_f32; 4];
        for part in &parts {
            let ([red, green, blue], distance) = part.distance(point);
            let cover = (0.5 - distance * scale).clamp(0.0, 1.0);
            for (sum, own) in sum.iter_mut().zip([red, green, blue, 255]) {
                *sum += (f32::from(own) - *sum) * cover;
            }
        }
        let straight = |part: f32| (part * 255.0 / sum[3].max(1.0)).round() as u8;
        Rgba([
            straight(sum[0]),
            straight(sum[1]),
            straight(sum[2]),
            sum[3].round() as u8,
        ])
    });
    Some(Picture {
        pixels,
        size: (32, 32),
        is_bitmap: false,
    })
}
