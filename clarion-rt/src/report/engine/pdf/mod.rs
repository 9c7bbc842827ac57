//! Pages as PDF. Each goes to the disk at once; only the fonts and the index wait for the end.

mod font;
mod objects;

use std::io;
use std::path::Path;
use std::sync::Arc;

use font::Embedded;
use objects::{Objects, compressed};
use pdf_writer::types::LineJoinStyle;
use pdf_writer::writers::{Catalog, DocumentInfo, Resources};
use pdf_writer::{Content, Filter, Name, Rect, Ref, Str, TextStr};

use super::page::{Item, Line, Page, Rgb, Shape};
use super::stored::Stored;
use crate::media::fonts::Face;
use crate::media::images::Picture;

pub(super) struct Pdf {
    objects: Objects,
    tree: Ref,
    /// Shared by all pages.
    resources: Ref,
    pages: Vec<Ref>,
    fonts: Vec<Embedded>,
    images: Vec<Ref>,
    pictures: Stored<usize>,
}

fn parts(Rgb(color): Rgb) -> [f32; 3] {
    color.map(|part| f32::from(part) / 255.0)
}

fn fill_with(content: &mut Content, color: Rgb) {
    let [red, green, blue] = parts(color);
    content.set_fill_rgb(red, green, blue);
}

/// Further places would only make the file longer.
fn short(length: f32) -> f32 {
    (length * 1000.0).round() / 1000.0
}

fn draw_shape(content: &mut Content, shape: &Shape) {
    let Some((&(x, y), rest)) = shape.points.split_first() else {
        return;
    };
    shape.fill.inspect(|&color| fill_with(content, color));
    if let Some(stroke) = shape.stroke {
        let [red, green, blue] = parts(stroke.color);
        content
            .set_stroke_rgb(red, green, blue)
            .set_line_width(short(stroke.width));
        content.set_dash_pattern(stroke.dashes(), 0.0);
    }
    content.move_to(short(x), short(y));
    for &(x, y) in rest {
        content.line_to(short(x), short(y));
    }
    if shape.is_closed {
        content.close_path();
    }
    match (shape.fill, shape.stroke) {
        (Some(_), Some(_)) => content.fill_even_odd_and_stroke(),
        (Some(_), None) => content.fill_even_odd(),
        (None, Some(_)) => content.stroke(),
        (None, None) => content.end_path(),
    };
}

fn write_picture(objects: &mut Objects, picture: &Picture) -> io::Result<Ref> {
    let (pixels, (width, height)) = (&picture.pixels, picture.pixels.dimensions());
    let mut write = |samples: Vec<u8>, is_gray: bool, mask: Option<Ref>| {
        objects.add(|chunk, id| {
            let data = compressed(&samples);
            let mut image = chunk.image_xobject(id, &data);
            image.filter(Filter::FlateDecode);
            image
                .width(width as i32)
                .height(height as i32)
                .bits_per_component(8);
            mask.inspect(|&mask| _ = image.s_mask(mask));
            if is_gray {
                image.color_space().device_gray();
            } else {
                image.color_space().device_rgb();
            }
        })
    };
    let alphas = || pixels.pixels().map(|pixel| pixel.0[3]);
    let mask = alphas()
        .any(|alpha| alpha < u8::MAX)
        .then(|| write(alphas().collect(), true, None))
        .transpose()?;
    write(
        pixels
            .pixels()
            .flat_map(|pixel| [pixel.0[0], pixel.0[1], pixel.0[2]])
            .collect(),
        false,
        mask,
    )
}

impl Pdf {
    pub(super) fn create(path: &Path) -> io::Result<Self> {
        let mut objects = Objects::create(path)?;
        Ok(Self {
            tree: objects.reserve(),
            resources: objects.reserve(),
            objects,
            pages: Vec::new(),
            fonts: Vec::new(),
            images: Vec::new(),
            pictures: Stored::default(),
        })
    }

    fn font_number(&mut self, face: &'static Face) -> usize {
        let known = self
            .fonts
            .iter()
            .position(|font| std::ptr::eq(font.face, face));
        known.unwrap_or_else(|| {
            self.fonts.push(Embedded::new(face));
            self.fonts.len() - 1
        })
    }

    fn draw_text(&mut self, content: &mut Content, line: &Line) {
        let baseline = line.baseline();
        let (along, up, start) = (baseline.along, baseline.up, baseline.start);
        fill_with(content, line.font.color);
        content.begin_text();
        content.set_text_matrix([along.0, along.1, up.0, up.1, start.0, start.1].map(short));
        let face = |character| line.font.face.supplier(character);
        let characters: Vec<_> = line
            .text
            .chars()
            .map(|character| (face(character), character))
            .collect();
        for run in characters.chunk_by(|one, next| std::ptr::eq(one.0, next.0)) {
            let number = self.font_number(run[0].0);
            let codes: Vec<u8> = run
                .iter()
                .flat_map(|&(_, character)| self.fonts[number].code(character))
                .collect();
            content
                .set_font(Name(format!("F{number}").as_bytes()), line.font.size)
                .show(Str(&codes));
        }
        content.end_text();
        line.rules().for_each(|rule| draw_shape(content, &rule));
    }

    fn image_number(&mut self, picture: &Arc<Picture>) -> io::Result<usize> {
        self.pictures.place_of(picture, || {
            self.images.push(write_picture(&mut self.objects, picture)?);
            Ok(self.images.len() - 1)
        })
    }

    /// `scale` enlarges what is on the page, from its top left corner.
    pub(super) fn add(&mut self, page: &Page, scale: f32) -> io::Result<()> {
        let (mut content, (width, height)) = (Content::new(), page.size);
        content
            .transform([scale, 0.0, 0.0, -scale, 0.0, height])
            .set_line_join(LineJoinStyle::MiterJoin);
        for item in &page.items {
            match item {
                Item::Text(line) => self.draw_text(&mut content, line),
                Item::Shape(shape) => draw_shape(&mut content, shape),
                Item::Image(rect, picture) => {
                    let name = format!("I{}", self.image_number(picture)?);
                    let place = [
                        rect.width,
                        0.0,
                        0.0,
                        -rect.height,
                        rect.x,
                        rect.y + rect.height,
                    ];
                    content
                        .save_state()
                        .transform(place)
                        .x_object(Name(name.as_bytes()))
                        .restore_state();
                }
            }
        }
        let content = self.objects.add_stream(&content.finish())?;
        self.pages.push(self.objects.add(|chunk, id| {
            let mut page = chunk.page(id);
            page.parent(self.tree)
                .media_box(Rect::new(0.0, 0.0, width, height))
                .contents(content);
            page.pair(Name(b"Resources"), self.resources);
        })?);
        Ok(())
    }

    pub(super) fn finish(mut self, title: &str) -> io::Result<()> {
        let fonts = self.fonts.iter().map(|font| font.write(&mut self.objects));
        let fonts = fonts.collect::<io::Result<Vec<_>>>()?;
        self.objects.write(self.resources, |chunk, id| {
            let mut resources = chunk.indirect(id).start::<Resources>();
            for (kind, letter, all) in [("Font", 'F', &fonts), ("XObject", 'I', &self.images)] {
                let mut names = resources.insert(Name(kind.as_bytes())).dict();
                for (number, &id) in all.iter().enumerate() {
                    names.pair(Name(format!("{letter}{number}").as_bytes()), id);
                }
            }
        })?;
        self.objects.write(self.tree, |chunk, id| {
            chunk
                .pages(id)
                .count(self.pages.len() as i32)
                .kids(self.pages.iter().copied());
        })?;
        let catalog = self.objects.add(|chunk, id| {
            chunk.indirect(id).start::<Catalog>().pages(self.tree);
        })?;
        let information = self.objects.add(|chunk, id| {
            let mut information = chunk.indirect(id).start::<DocumentInfo>();
            information
                .title(TextStr(title))
                .producer(TextStr("clarion2rust"));
        })?;
        self.objects.finish(catalog, information)
    }
}
