//! A PDF file that is written as its objects are made. `pdf-writer` spells them, but would keep them all in memory.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use pdf_writer::{Chunk, Filter, Ref};

/// Page after page has to be quick, and higher levels gain little.
const COMPRESSION: u8 = 3;

pub(super) fn compressed(data: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec_zlib(data, COMPRESSION)
}

pub(super) struct Objects {
    file: BufWriter<File>,
    length: u64,
    /// Where each object starts, from number 1.
    offsets: Vec<u64>,
}

impl Objects {
    pub(super) fn create(path: &Path) -> io::Result<Self> {
        const START: &[u8] = b"%PDF-1.7\n%\x80\x80\x80\x80\n";
        let mut file = BufWriter::new(File::create(path)?);
        file.write_all(START)?;
        Ok(Self {
            file,
            length: START.len() as u64,
            offsets: Vec::new(),
        })
    }

    /// A number for an object that is written later.
    pub(super) fn reserve(&mut self) -> Ref {
        self.offsets.push(0);
        Ref::new(self.offsets.len() as i32)
    }

    /// `make` writes exactly the one object.
    pub(super) fn write(&mut self, id: Ref, make: impl FnOnce(&mut Chunk, Ref)) -> io::Result<Ref> {
        let mut chunk = Chunk::new();
        make(&mut chunk, id);
        self.offsets[id.get() as usize - 1] = self.length;
        self.length += chunk.len() as u64;
        self.file.write_all(chunk.as_bytes())?;
        Ok(id)
    }

    pub(super) fn add(&mut self, make: impl FnOnce(&mut Chunk, Ref)) -> io::Result<Ref> {
        let id = self.reserve();
        self.write(id, make)
    }

    pub(super) fn add_stream(&mut self, data: &[u8]) -> io::Result<Ref> {
        self.add(|chunk, id| {
            chunk
                .stream(id, &compressed(data))
                .filter(Filter::FlateDecode);
        })
    }

    pub(super) fn finish(mut self, catalog: Ref, information: Ref) -> io::Result<()> {
        let size = self.offsets.len() + 1;
        write!(self.file, "xref\n0 {size}\n0000000000 65535 f\r\n")?;
        for offset in &self.offsets {
            write!(self.file, "{offset:010} 00000 n\r\n")?;
        }
        writeln!(
            self.file,
            "trailer\n<< /Size {size} /Root {} 0 R /Info {} 0 R >>\nstartxref\n{}\n%%EOF",
            catalog.get(),
            information.get(),
            self.length
        )?;
        self.file.flush()
    }
}
