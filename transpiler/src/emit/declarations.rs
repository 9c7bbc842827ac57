//! Constants, groups, classes and interfaces.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::code::{Code, ident};
use super::layout::Item;
use super::literals::{self, count, string};
use super::names::BASE;
use super::notes::NoteKind;
use super::types::{Generic, value_type};
use crate::sema::ids::{ConstantId, InterfaceId, PictureId, RecordId};
use crate::sema::program::RecordKind;
use crate::sema::tree::{ArithmeticOp, Expr, ExprKind};
use crate::sema::types::{Base, Type};

fn attribute(settings: &[TokenStream]) -> Option<TokenStream> {
    (!settings.is_empty()).then(|| quote!(#[clarion(#(#settings),*)]))
}

impl Emitter<'_> {
    pub(super) fn constant_item(&mut self, id: ConstantId) -> TokenStream {
        let constant = &self.program.constants[id];
        let ty = match &constant.value.kind {
            ExprKind::Text(literal) if literals::characters(literal).is_some() => quote!(&str),
            ExprKind::Text(_) => quote!(&[u8]),
            ExprKind::Decimal(digits) => {
                let (digits, places) = literals::decimal_size(digits);
                let (digits, places) = (count(digits), count(places));
                quote!(Fixed<#digits, #places>)
            }
            _ => value_type(constant.value.base).ty(),
        };
        let value = self.subject(if self.is_rust_constant(&constant.expr) {
            &constant.expr
        } else {
            &constant.value
        });
        let (mark, name) = (
            self.item_note(NoteKind::Item(None), vec![constant.origin.span]),
            ident(self.names.item(Item::Constant(id))),
        );
        quote!(#mark pub const #name: #ty = #value;)
    }

    /// Whether Rust can compute it as written, with no overflow.
    pub(super) fn is_rust_constant(&self, expr: &Expr) -> bool {
        let wide = |side: &Expr| {
            self.program
                .fold_integer(side)
                .filter(|_| self.is_rust_constant(side))
                .map(i64::from)
        };
        let exact = match &expr.kind {
            ExprKind::Constant(_) => return true,
            _ if expr.is_literal() => return true,
            _ if expr.base != Base::Long => None,
            ExprKind::Negate(inner) => wide(inner).map(|inner| -inner),
            ExprKind::Bitwise(_, left, right) => wide(left).and(wide(right)),
            ExprKind::Arithmetic(op, left, right) => {
                wide(left)
                    .zip(wide(right))
                    .and_then(|(left, right)| match op {
                        ArithmeticOp::Add => Some(left + right),
                        ArithmeticOp::Subtract => Some(left - right),
                        ArithmeticOp::Multiply => Some(left * right),
                        _ => None,
                    })
            }
            _ => None,
        };
        exact.is_some_and(|value| i32::try_from(value).is_ok())
    }

    pub(super) fn picture_item(&mut self, id: PictureId) -> TokenStream {
        let text = &self.program.pictures[id].text;
        let (name, picture) = (
            ident(self.names.item(Item::Picture(id))),
            literals::picture(text),
        );
        let mark = self.item_note(
            NoteKind::Paragraph(Some(
                "The picture of a string that formats what it is given.".into(),
            )),
            Vec::new(),
        );
        let gap = self.item_note(NoteKind::Paragraph(None), Vec::new());
        quote!(#mark pub struct #name; #gap impl PictureOf for #name { const PICTURE: Picture = #picture; })
    }

    pub(super) fn record_item(&mut self, id: RecordId) -> TokenStream {
        let record = &self.program.records[id];
        let is_class = record.kind == RecordKind::Class;
        // The comment of a variable's line goes with the variable, if it has one.
        let mark = self.item_note(
            NoteKind::Paragraph(None),
            self.type_spans(record.origin.span),
        );
        let mut settings: Vec<_> = record
            .prefix
            .iter()
            .map(|prefix| string(prefix))
            .map(|prefix| quote!(prefix = #prefix))
            .collect();
        if let Some(file) = &record.file {
            settings.splice(0..0, self.file_settings(&record.label, file));
        }
        let implemented = self.implemented(id);
        settings.extend((!implemented.is_empty()).then(|| quote!(implements(#(#implemented),*))));
        let base = ident(BASE);
        let parent = match record.parent.map(|parent| self.path(Item::Record(parent))) {
            Some(parent) if is_class => Some(quote!(pub #base: #parent,)),
            Some(parent) => Some(quote!(#[clarion(base)] pub #base: #parent,)),
            None if is_class => Some(quote!(pub #base: Object,)),
            None => record.file.as_ref().map(|_| quote!(pub #base: DynFile,)),
        };
        let derive = match record.kind {
            RecordKind::Class => "Class",
            RecordKind::File => "File",
            RecordKind::Group | RecordKind::Queue => "Group",
        };
        let fields: Vec<_> = (0..record.fields.len())
            .map(|index| self.field(id, index))
            .collect();
        let (derive, settings, name) = (
            ident(derive),
            attribute(&settings),
            ident(self.names.item(Item::Record(id))),
        );
        quote!(#mark #[derive(#derive)] #[repr(C)] #settings pub struct #name { #parent #(#fields,)* })
    }

    fn type_spans(&self, span: crate::source::Span) -> Vec<crate::source::Span> {
        if self.variable_lines.contains(&span) {
            Vec::new()
        } else {
            vec![span]
        }
    }

    /// `field: Trait` for every trait that the class's interface fields answer to.
    fn implemented(&mut self, class: RecordId) -> Vec<TokenStream> {
        let program = self.program;
        let mut pairs = Vec::new();
        for &interface in &program.records[class].implements {
            let is_slot = |record: RecordId| {
                Some((
                    record,
                    program.records[record]
                        .fields
                        .iter()
                        .position(|field| field.ty == Type::Interface(interface))?,
                ))
            };
            let Some((owner, index)) = program.lineage(class).find_map(is_slot) else {
                continue;
            };
            let field = ident(self.names.field(owner, index));
            pairs.extend(
                program
                    .interface_lineage(interface)
                    .map(|each| self.path(Item::Interface(each)))
                    .map(|name| quote!(#field: #name)),
            );
        }
        pairs
    }

    fn field(&mut self, record: RecordId, index: usize) -> TokenStream {
        let (field, name) = (
            &self.program.records[record].fields[index],
            self.names.field(record, index),
        );
        let (mut settings, ty) = field
            .part
            .as_ref()
            .map(|part| self.file_part(record, part, &field.ty))
            .unwrap_or_default();
        let mut ty = ty.unwrap_or_else(|| self.cell_type(&field.ty).ty());
        let is_buffer = self.program.records[record].file.is_some() && field.part.is_none();
        match &field.label {
            _ if is_buffer || matches!(field.ty, Type::Interface(_)) => {}
            Some(label) if label.eq_ignore_ascii_case(&name.replace('_', "")) => {}
            Some(label) => settings.extend([string(label)].map(|label| quote!(label = #label))),
            None => settings.push(quote!(anonymous)),
        }
        settings.extend(
            field
                .external_name
                .as_deref()
                .filter(|_| !is_buffer)
                .map(string)
                .map(|name| quote!(name = #name)),
        );
        if let Some(under) = field.over {
            let under = ident(self.names.field(record, under));
            settings.push(quote!(over = #under));
            ty = Generic::new("Over", [ty]).ty();
        } else if let Some(initial) = &field.initial {
            let initial = self.attribute_value(initial);
            settings.push(quote!(init = #initial));
        }
        let mark = (!matches!(field.ty, Type::Interface(_)))
            .then(|| self.item_note(NoteKind::Item(None), vec![field.span]));
        let (settings, name) = (attribute(&settings), ident(name));
        quote!(#mark #settings pub #name: #ty)
    }

    /// The formatter would leave a macro inside an attribute ragged, and a literal needs none.
    pub(super) fn attribute_value(&mut self, value: &Expr) -> Code {
        let literal = self
            .program
            .fold(value)
            .filter(|_| matches!(value.kind, ExprKind::Concat(_)));
        self.operand(literal.as_ref().unwrap_or(value))
    }

    pub(super) fn interface_item(&mut self, id: InterfaceId) -> TokenStream {
        let interface = &self.program.interfaces[id];
        let mark = self.item_note(NoteKind::Paragraph(None), vec![interface.origin.span]);
        let parent = interface
            .parent
            .map(|parent| self.path(Item::Interface(parent)))
            .into_iter();
        let mut methods = TokenStream::new();
        for &method in &interface.methods {
            let (mark, signature) = (
                self.item_note(
                    NoteKind::Item(None),
                    vec![self.program.procedures[method].origin.span],
                ),
                self.prototype(method).0,
            );
            methods.extend(quote!(#mark #signature;));
        }
        let name = ident(self.names.item(Item::Interface(id)));
        quote!(#mark pub trait #name #(: #parent)* { #methods })
    }
}
