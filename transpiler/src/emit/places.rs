//! Variables, fields, elements and the targets of references.

use quote::quote;

use super::Emitter;
use super::code::{Code, ident};
use super::frames::FrameKind;
use super::layout::Item;
use super::names::{BASE, FRAME, enclosing, scope_name};
use super::types::{is_handle, is_variable};
use crate::analysis::Storage;
use crate::sema::ids::{ProcedureId, RecordId, VariableId};
use crate::sema::program::Home;
use crate::sema::tree::{Callee, Lend, Part, Place, PlaceKind, Runtime};
use crate::sema::types::Type;

/// An expression that leads to a place.
#[derive(Clone, Debug)]
pub struct Located {
    pub code: Code,
    /// How many `*` reach the place itself.
    layers: u8,
    /// The expression is a reference or a handle, and is passed as it stands.
    is_pointer: bool,
}

impl Located {
    fn direct(code: Code) -> Self {
        Self {
            code,
            layers: 0,
            is_pointer: false,
        }
    }

    /// Behind a `Local`, a `Global` or a `Ref`.
    fn wrapped(self) -> Self {
        Self {
            layers: self.layers + 1,
            is_pointer: false,
            ..self
        }
    }

    fn pointer(code: Code, ty: &Type) -> Self {
        Self {
            code,
            layers: u8::from(!is_handle(ty)),
            is_pointer: true,
        }
    }

    pub fn itself(self) -> Code {
        (0..self.layers).fold(self.code, |code, _| code.prefix(quote!(*)))
    }

    /// A reference that Rust may still have to coerce.
    pub fn lent(self) -> Code {
        if self.is_pointer {
            self.code
        } else {
            self.code.borrowed()
        }
    }

    fn exactly_lent(self) -> Code {
        if self.is_pointer && self.layers <= 1 {
            self.code
        } else {
            self.itself().borrowed()
        }
    }
}

impl Emitter<'_> {
    pub(super) fn storage(&self, place: &Place) -> Storage {
        place.as_variable().map_or(Storage::Cells, |variable| {
            self.analysis.storage.variable(variable)
        })
    }

    /// Whether it is a static `Scalar`, which is read and written through methods.
    pub(super) fn is_scalar(&self, place: &Place) -> bool {
        self.storage(place) == Storage::Plain
            && place
                .as_variable()
                .is_some_and(|variable| self.program.variables[variable].home == Home::Static)
    }

    pub(super) fn locate(&mut self, place: &Place) -> Located {
        match &place.kind {
            PlaceKind::Variable(variable) => self.locate_variable(*variable),
            PlaceKind::Part(whole, part) => self.locate_part(whole, part, &place.ty),
            PlaceKind::Target(reference) => match place.ty {
                Type::Dynamic(_) => {
                    Located::pointer(self.locate(reference).code.method("var", &[]), &place.ty)
                }
                Type::Procedure(_) => {
                    Located::pointer(self.locate(reference).code.method("get", &[]), &place.ty)
                }
                _ => self.locate(reference).wrapped(),
            },
            PlaceKind::Call(call) => match call.callee {
                Callee::Runtime(Runtime::Function(name), _) if name.starts_with("Local::") => {
                    Located::direct(self.call(call)).wrapped()
                }
                _ => Located::pointer(self.call(call), &place.ty),
            },
        }
    }

    fn locate_part(&mut self, whole: &Place, part: &Part, ty: &Type) -> Located {
        let located = match (&whole.kind, part) {
            // A file dereferences to its record.
            (PlaceKind::Part(file, Part::Field(..)), Part::Field(record, index))
                if self.is_reached_from_file(file, *record, *index) =>
            {
                self.locate(file)
            }
            _ => self.locate(whole),
        };
        let by_method = |name: &str, arguments: &[Code]| {
            Located::pointer(located.code.clone().method(name, arguments), ty)
        };
        match part {
            Part::Field(record, index) | Part::FieldOfEach(record, index) => {
                let name = self.names.field(*record, *index);
                if self.program.records[*record].fields[*index].over.is_some() {
                    by_method(name, &[])
                } else {
                    Located::direct(located.code.field(name))
                }
            }
            Part::Element(subscripts) => {
                let subscripts: Vec<_> = subscripts
                    .iter()
                    .map(|subscript| self.value(subscript))
                    .collect();
                if is_variable(ty) {
                    return by_method("element", &[Code::atom(quote!([#(#subscripts),*]))]);
                }
                let element = match subscripts.as_slice() {
                    [only] => located.code.index(only),
                    several => located.code.index(quote!([#(#several),*])),
                };
                Located::direct(element)
            }
            Part::Slice(from, to) => {
                let ends: Vec<_> = std::iter::once(from)
                    .chain(to)
                    .map(|end| self.value(end))
                    .collect();
                let slice = by_method(if to.is_some() { "slice" } else { "at" }, &ends);
                // A slice of a plain text is a text of its own.
                if self.is_plain_text(whole) {
                    Located { layers: 0, ..slice }
                } else {
                    slice
                }
            }
            Part::Parent => Located::direct(located.code.field(BASE)),
            Part::Passed => by_method("passed", &[]),
            Part::Buffer if is_handle(ty) => by_method("record", &[]),
            Part::Buffer => Located {
                layers: located.layers + 1,
                ..located
            },
            Part::Chars => by_method("as_chars", &[]),
            Part::AnyQueue => by_method("as_queue", &[]),
            Part::AnyFile => by_method("as_file", &[]),
            Part::AnyArray => by_method("as_array", &[]),
        }
    }

    fn is_reached_from_file(&self, file: &Place, record: RecordId, index: usize) -> bool {
        let (Type::File(file), name) = (&file.ty, self.names.field(record, index)) else {
            return false;
        };
        let is_hidden = (0..self.program.records[*file].fields.len())
            .any(|part| self.names.field(*file, part) == name);
        !is_hidden && self.program.records[record].fields[index].over.is_none()
    }

    pub(super) fn is_plain_text(&self, place: &Place) -> bool {
        match &place.kind {
            PlaceKind::Part(whole, Part::Slice(..)) => self.is_plain_text(whole),
            _ => self.storage(place) == Storage::Plain && place.ty == Type::TEXT,
        }
    }

    fn locate_variable(&mut self, id: VariableId) -> Located {
        let variable = &self.program.variables[id];
        let storage = self.analysis.storage.variable(id);
        if self.setting_up == Some(id) {
            return Located::pointer(Code::atom(ident(self.setup_name(id))), &variable.ty);
        }
        let Some(owner) = variable.home.body() else {
            let name = Located::direct(Code::atom(self.path(Item::Static(id))));
            return if storage == Storage::Plain {
                name
            } else {
                name.wrapped()
            };
        };
        let frame = &self.frames[self.program.bodies[owner].procedure];
        let is_at_home = self.body == Some(owner);
        let is_lent_to_frame = frame.borrows(self.program, id);
        let name = match variable.home {
            Home::This(_) if is_at_home => Code::atom(quote!(self)),
            _ if frame.fields.contains(&id)
                && !(is_at_home && (is_lent_to_frame || self.before_frame)) =>
            {
                self.frame_of(self.program.bodies[owner].procedure)
                    .field(self.names.variable(id))
            }
            _ => Code::atom(ident(self.names.variable(id))),
        };
        let is_reference = matches!(variable.home, Home::This(_))
            || self
                .program
                .parameter(id)
                .is_some_and(|parameter| !parameter.is_value());
        match storage {
            _ if is_reference || variable.over.is_some() || (is_lent_to_frame && !is_at_home) => {
                Located::pointer(name, &variable.ty)
            }
            Storage::Arena if matches!(variable.ty, Type::ArrayView(..)) => {
                Located::pointer(name.prefix(quote!(*)), &variable.ty)
            }
            Storage::Arena => Located::direct(name).wrapped(),
            Storage::Plain | Storage::Cells => Located::direct(name),
        }
    }

    /// What the current body calls the frame of its own procedure, or of one around it.
    pub(super) fn frame_of(&self, owner: ProcedureId) -> Code {
        let body = &self.program.bodies[self.body.expect("only code reaches a frame")];
        debug_assert_ne!(self.frames[owner].kind, FrameKind::None);
        Code::atom(
            match enclosing(self.program, body.procedure).position(|around| around == owner) {
                Some(steps) => ident(&scope_name(steps + 1)),
                None => ident(if body.routine.is_some() {
                    "self"
                } else {
                    FRAME
                }),
            },
        )
    }

    /// As `locate`, but a null reference or an omitted parameter is no failure.
    pub(super) fn locate_or_null(&mut self, place: &Place) -> Located {
        match &place.kind {
            PlaceKind::Target(_) | PlaceKind::Part(_, Part::Passed)
                if matches!(place.ty, Type::Procedure(_) | Type::ArrayView(..)) =>
            {
                self.locate(place)
            }
            PlaceKind::Target(_) if is_handle(&place.ty) => self.locate(place),
            PlaceKind::Target(source) | PlaceKind::Part(source, Part::Passed) => {
                Located::pointer(self.locate(source).code.method("or_null", &[]), &place.ty)
            }
            PlaceKind::Part(whole, Part::Parent) => {
                Located::direct(self.locate_or_null(whole).code.field(BASE))
            }
            PlaceKind::Part(whole, Part::AnyQueue) => Located::pointer(
                self.locate_or_null(whole).code.method("as_queue", &[]),
                &place.ty,
            ),
            _ => self.locate(place),
        }
    }

    /// The place as the argument of a call.
    pub(super) fn lend(&mut self, mut place: &Place, lend: Lend) -> Code {
        // Rust turns a reference to an object into one to its ancestor by itself.
        while let (PlaceKind::Part(whole, Part::Parent), false) = (&place.kind, lend.exact) {
            place = whole;
        }
        let located = if lend.kept {
            self.locate_or_null(place)
        } else {
            self.locate(place)
        };
        if lend.exact {
            located.exactly_lent()
        } else {
            located.lent()
        }
    }

    /// The place as a reference that borrows nothing.
    pub(super) fn keep(&mut self, place: &Place) -> Code {
        let located = self.locate_or_null(place);
        let is_unbound = matches!(place.kind, PlaceKind::Call(_) | PlaceKind::Target(_))
            || matches!(place.ty, Type::Dynamic(_));
        if is_unbound {
            located.code
        } else {
            located.code.method("kept", &[])
        }
    }
}
