//! One page as a file: what a PREVIEW queue names, where Clarion has a Windows metafile.
//!
//! It is UTF-8 text with one item a line and `|` between fields. Positions do not depend on the
//! fonts of the machine. `book/src/reports.md` describes the lines.

use std::collections::VecDeque;
use std::fmt::Write as _;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use super::page::{Anchor, Font, Item, Line, Page, Rgb, Shape, Stroke};
use crate::builtins::path::{clarion_path, real_path};
use crate::media::images::{self, Picture};
use crate::report::PIXELS_PER_POINT;
use crate::window::geometry::Rect;

const SIGNATURE: &str = "clarion2rust page|";
const VERSION: u32 = 1;

/// To a hundredth, without needless zeros.
fn length(points: f32) -> f32 {
    (points * 100.0).round() / 100.0 + 0.0
}

fn color(color: Option<Rgb>) -> String {
    color.map_or_else(String::new, |Rgb([red, green, blue])| {
        format!("{red:02X}{green:02X}{blue:02X}")
    })
}

/// `picture_file` stores a picture, and says where.
pub(super) fn encode(
    page: &Page,
    mut picture_file: impl FnMut(&Arc<Picture>) -> io::Result<PathBuf>,
) -> io::Result<String> {
    let mut file = format!(
        "{SIGNATURE}{VERSION}\npaper|{}|{}\n",
        length(page.size.0),
        length(page.size.1)
    );
    let mut last_font = String::new();
    for item in &page.items {
        // Writing to a string cannot fail.
        let _ = match item {
            Item::Text(Line {
                text,
                font,
                at: (x, y),
                anchor,
                room,
                angle,
            }) => {
                let typeface = super::text::printable(&font.typeface);
                let font = format!(
                    "font|{}|{}|{}|{typeface}\n",
                    font.size,
                    font.style,
                    color(Some(font.color))
                );
                if font != last_font {
                    file += &font;
                    last_font = font;
                }
                let anchor = match anchor {
                    Anchor::Left => "left".into(),
                    Anchor::Center => "center".into(),
                    Anchor::Right => "right".into(),
                    Anchor::Before(count) => count.to_string(),
                };
                let room = room.map_or_else(String::new, |room| length(room).to_string());
                writeln!(
                    file,
                    "text|{}|{}|{anchor}|{room}|{angle}|{text}",
                    length(*x),
                    length(*y)
                )
            }
            Item::Shape(Shape {
                points,
                is_closed,
                stroke,
                fill,
            }) => {
                let kind = if *is_closed { "outline" } else { "line" };
                let (width, style) =
                    stroke.map_or((0.0, 0), |stroke| (length(stroke.width), stroke.style));
                let (pen, fill) = (color(stroke.map(|stroke| stroke.color)), color(*fill));
                let points: Vec<_> = points
                    .iter()
                    .map(|&(x, y)| format!("{},{}", length(x), length(y)))
                    .collect();
                writeln!(
                    file,
                    "{kind}|{pen}|{width}|{style}|{fill}|{}",
                    points.join(" ")
                )
            }
            Item::Image(rect, picture) => {
                let [x, y, width, height] = rect.parts().map(length);
                writeln!(
                    file,
                    "image|{x}|{y}|{width}|{height}|{}",
                    picture_file(picture)?.display()
                )
            }
        };
    }
    Ok(file)
}

fn number(field: &str) -> Option<f32> {
    field.parse().ok().filter(|number: &f32| number.abs() < 1e7)
}

/// The outer `None` is an error, and the inner no colour.
fn parse_color(field: &str) -> Option<Option<Rgb>> {
    if field.is_empty() {
        return Some(None);
    }
    let [_, parts @ ..] = u32::from_str_radix(field, 16).ok()?.to_be_bytes();
    Some(Some(Rgb(parts)))
}

/// The last field of a line may have `|` in it.
fn fields<const N: usize>(line: &str) -> Option<[&str; N]> {
    line.splitn(N, '|').collect::<Vec<_>>().try_into().ok()
}

fn decode_line(line: &str, page: &mut Page, font: &mut Option<Font>) -> Option<()> {
    let (kind, line) = line.split_once('|')?;
    match kind {
        "paper" => {
            let [width, height] = fields(line)?;
            page.size = (number(width)?.max(1.0), number(height)?.max(1.0));
        }
        "font" => {
            let [size, style, color, typeface] = fields(line)?;
            *font = Some(Font::new(
                typeface.into(),
                number(size)?,
                style.parse().ok()?,
                parse_color(color)??,
            ));
        }
        "text" => {
            let [x, y, anchor, room, angle, text] = fields(line)?;
            page.items.push(Item::Text(Line {
                text: text.into(),
                font: font.clone()?,
                at: (number(x)?, number(y)?),
                anchor: match anchor {
                    "left" => Anchor::Left,
                    "center" => Anchor::Center,
                    "right" => Anchor::Right,
                    count => Anchor::Before(count.parse().ok()?),
                },
                room: number(room),
                angle: angle.parse().ok()?,
            }));
        }
        "outline" | "line" => {
            let [pen, width, style, fill, points] = fields(line)?;
            let (width, style) = (number(width)?, style.parse().ok()?);
            let point = |point: &str| {
                point
                    .split_once(',')
                    .and_then(|(x, y)| number(x).zip(number(y)))
            };
            page.items.push(Item::Shape(Shape {
                points: points
                    .split_whitespace()
                    .map(point)
                    .collect::<Option<_>>()?,
                is_closed: kind == "outline",
                stroke: parse_color(pen)?.map(|color| Stroke {
                    width,
                    color,
                    style,
                }),
                fill: parse_color(fill)?,
            }));
        }
        "image" => {
            let [x, y, width, height, file] = fields(line)?;
            let rect = Rect::of([number(x)?, number(y)?, number(width)?, number(height)?]);
            let picture = images::picture(clarion_path(Path::new(file)).as_bytes())?;
            page.items.push(Item::Image(rect, picture));
        }
        _ => return None,
    }
    Some(())
}

fn decode(file: &str) -> Result<Page, String> {
    let mut lines = file.lines();
    match lines.next().and_then(|first| first.strip_prefix(SIGNATURE)) {
        Some(version) if version.parse() == Ok(VERSION) => {}
        Some(version) => {
            return Err(format!(
                "its format is {version}, and this program reads format {VERSION}"
            ));
        }
        None => return Err("it is not a page of a report".into()),
    }
    let (mut page, mut font) = (
        Page {
            size: (1.0, 1.0),
            items: Vec::new(),
        },
        None,
    );
    for (number, line) in (2..).zip(lines) {
        decode_line(line, &mut page, &mut font)
            .ok_or_else(|| format!("its line {number} cannot be read"))?;
    }
    Ok(page)
}

pub(super) fn read(path: &Path) -> io::Result<Page> {
    let page = fs::read(path)
        .and_then(|bytes| decode(&String::from_utf8_lossy(&bytes)).map_err(io::Error::other));
    page.map_err(|error| io::Error::other(format!("{}: {error}", path.display())))
}

/// The page that an IMAGE control shows, if its file is one. The latest are kept in memory.
pub(crate) fn named(name: &[u8]) -> Option<Arc<Page>> {
    type Known = (PathBuf, SystemTime, Option<Arc<Page>>);
    const KEPT: usize = 64;
    static KNOWN: Mutex<VecDeque<Known>> = Mutex::new(VecDeque::new());

    let path = real_path(Some(name.trim_ascii()).filter(|name| !name.is_empty())?);
    let changed = path.metadata().ok()?.modified().ok()?;
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((.., page)) = known
        .iter()
        .find(|(own, then, _)| (own, *then) == (&path, changed))
    {
        return page.clone();
    }
    let mut start = [0; SIGNATURE.len()];
    let is_page =
        fs::File::open(&path).ok()?.read_exact(&mut start).is_ok() && start == SIGNATURE.as_bytes();
    let page = is_page.then(|| {
        read(&path)
            .inspect_err(|error| eprintln!("warning: {error}"))
            .ok()
    });
    known.truncate(KEPT);
    known.push_front((path, changed, page.flatten().map(Arc::new)));
    known[0].2.clone()
}

/// The natural size on the screen, in pixels, of the page in a file.
pub(crate) fn page_size(name: &[u8]) -> Option<(f32, f32)> {
    named(name).map(|page| {
        (
            page.size.0 * PIXELS_PER_POINT,
            page.size.1 * PIXELS_PER_POINT,
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str = "clarion2rust page|1\npaper|595.28|841.89\nfont|10|700|FF0000|Arial\n\
        text|36|72.5|left||0|  a|b\ntext|100|72.5|3|50|900|123.45\n\
        line|000000|0.5|2||0,0 10,-5\noutline||0|0|C0C0C0|0,0 1,0 1,1\n";

    #[test]
    fn a_page_is_written_as_it_was_read() {
        let page = decode(SAMPLE).unwrap();
        assert!(matches!(&page.items[0], Item::Text(line) if line.text == "  a|b"));
        assert_eq!(encode(&page, |_| unreachable!()).unwrap(), SAMPLE);
    }

    #[test]
    fn another_version_and_a_damaged_line_are_refused() {
        let error = |file: String| decode(&file).err().unwrap();
        assert_eq!(
            error(SAMPLE.replace("page|1", "page|2")),
            "its format is 2, and this program reads format 1"
        );
        assert_eq!(
            error(SAMPLE.replace("|36|", "|NaN|")),
            "its line 4 cannot be read"
        );
        assert_eq!(error("BM".into()), "it is not a page of a report");
    }
}
