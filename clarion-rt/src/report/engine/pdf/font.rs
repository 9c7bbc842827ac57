//! A font in a PDF file: only the glyphs that were used, with the characters that they stand for.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Name, Rect, Ref, Str};
use subsetter::GlyphRemapper;

use super::objects::{Objects, compressed};
use crate::media::fonts::Face;

/// PDF measures glyphs in thousandths of an em.
const EM: f32 = 1000.0;
const IDENTITY: SystemInfo = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"Identity"),
    supplement: 0,
};

pub(super) struct Embedded {
    pub(super) face: &'static Face,
    glyphs: GlyphRemapper,
    /// By the number of its glyph in the subset. The first is the mark for a missing one.
    characters: Vec<char>,
}

impl Embedded {
    pub(super) fn new(face: &'static Face) -> Self {
        Self {
            face,
            glyphs: GlyphRemapper::new(),
            characters: vec![char::REPLACEMENT_CHARACTER],
        }
    }

    /// What stands for a character in a page's text.
    pub(super) fn code(&mut self, character: char) -> [u8; 2] {
        let glyph = self.face.glyph(character);
        let code = self.glyphs.remap(glyph);
        if usize::from(code) == self.characters.len() {
            self.characters.push(character);
        }
        code.to_be_bytes()
    }

    /// Six capitals, which tell this subset from another, and then the font's own name.
    fn name(&self) -> String {
        let mut hasher = DefaultHasher::new();
        self.characters.hash(&mut hasher);
        let tag = hasher
            .finish()
            .to_le_bytes()
            .map(|byte| char::from(b'A' + byte % 26));
        format!("{}+{}", String::from_iter(&tag[..6]), self.face.name)
    }

    pub(super) fn write(&self, objects: &mut Objects) -> io::Result<Ref> {
        let face = self.face;
        let subset = subsetter::subset(face.data, face.index, &self.glyphs).map_err(|error| {
            io::Error::other(format!(
                "the font {} cannot be embedded: {error}",
                face.name
            ))
        })?;
        let (is_cff, name) = (subset.starts_with(b"OTTO"), self.name());
        let name = Name(name.as_bytes());

        let program = objects.add(|chunk, id| {
            let data = compressed(&subset);
            let mut stream = chunk.stream(id, &data);
            stream.filter(Filter::FlateDecode);
            if is_cff {
                stream.pair(Name(b"Subtype"), Name(b"OpenType"));
            } else {
                stream.pair(Name(b"Length1"), subset.len() as i32);
            }
        })?;
        let descriptor = objects.add(|chunk, id| {
            let (ascent, descent) = (face.ascent * EM, -face.descent * EM);
            let mut descriptor = chunk.font_descriptor(id);
            descriptor
                .name(name)
                .flags(FontFlags::SYMBOLIC)
                .bbox(Rect::new(-EM, descent, 2.0 * EM, ascent));
            descriptor
                .italic_angle(0.0)
                .ascent(ascent)
                .descent(descent)
                .cap_height(ascent)
                .stem_v(80.0);
            if is_cff {
                descriptor.font_file3(program);
            } else {
                descriptor.font_file2(program);
            }
        })?;
        let glyphs = objects.add(|chunk, id| {
            let mut font = chunk.cid_font(id);
            font.subtype(if is_cff {
                CidFontType::Type0
            } else {
                CidFontType::Type2
            });
            font.base_font(name)
                .system_info(IDENTITY)
                .font_descriptor(descriptor);
            if !is_cff {
                font.cid_to_gid_map_predefined(Name(b"Identity"));
            }
            let widths = self
                .characters
                .iter()
                .map(|&character| face.advance(character) * EM);
            font.widths().consecutive(0, widths);
        })?;
        let mut meanings = UnicodeCmap::<u16>::new(Name(b"Custom"), IDENTITY);
        for (code, &character) in (0..).zip(&self.characters) {
            meanings.pair(code, character);
        }
        let meanings = objects.add_stream(&meanings.finish())?;
        objects.add(|chunk, id| {
            let mut font = chunk.type0_font(id);
            font.base_font(name)
                .encoding_predefined(Name(b"Identity-H"));
            font.descendant_font(glyphs).to_unicode(meanings);
        })
    }
}
