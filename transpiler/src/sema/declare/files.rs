//! FILE and VIEW.

use clarion_rt::data::DriverFamily;

use super::Attributes;
use crate::diagnostics::Diagnostic;
use crate::sema::check::suffixes;
use crate::sema::ids::{RecordId, VariableId};
use crate::sema::program::{Field, FilePart, FileSettings, KeyComponent, RecordKind};
use crate::sema::tree::*;
use crate::sema::types::{Base, DynamicKind, Entity, StringKind, Type};
use crate::sema::{Checked, Checker};
use crate::syntax::ast::{self, DeclKind, StructureKind, UnaryOp};

const FILE_FLAGS: [&str; 6] = ["CREATE", "RECLAIM", "ENCRYPT", "OEM", "BINDABLE", "THREAD"];
const PART_FLAGS: [&str; 5] = ["DUP", "NOCASE", "OPT", "PRIMARY", "BINARY"];

fn flags(attributes: Attributes, known: &[&'static str]) -> Vec<&'static str> {
    known
        .iter()
        .copied()
        .filter(|flag| attributes.has(flag))
        .collect()
}

impl<'a> Checker<'a> {
    pub(super) fn declare_file(
        &mut self,
        declaration: &'a ast::Decl,
        structure: &'a ast::Structure,
        label: &str,
    ) -> Checked<Type> {
        if let Some(&known) = self
            .declared
            .records
            .get(&declaration.span)
            .filter(|_| self.at_module_level())
        {
            return Ok(Type::File(known));
        }
        let attributes = Attributes(&declaration.attributes);
        let Some(driver) = self.constant_string(attributes.argument("DRIVER")) else {
            return self.fail(
                declaration.span,
                "this FILE has no driver",
                "add one, as in DRIVER('TOPSPEED')",
            );
        };
        let is_record = |member: &&ast::Decl| matches!(&member.kind, DeclKind::Structure(inner) if inner.kind == StructureKind::Record);
        let Some(member) = structure.body.iter().find(is_record) else {
            return self.fail(
                declaration.span,
                "this FILE has no RECORD",
                "declare its fields in a RECORD structure",
            );
        };
        if DriverFamily::of(&driver).is_none() {
            let warning = Diagnostic::warning(
                declaration.span,
                format!("the driver {driver} is not supported, so this file cannot be opened"),
            );
            self.diagnostics
                .push(warning.help("send it to a database in clarion.toml, or use another driver"));
        }
        if attributes.has("ENCRYPT") {
            let warning = Diagnostic::warning(
                declaration.span,
                "ENCRYPT does not encrypt the data of a translated program",
            );
            self.diagnostics.push(warning.help("OWNER opens the existing file for import; protect the new store with the system's permissions or disk encryption"));
        }
        let file = self.open_record(declaration, label, RecordKind::File, None);
        self.open_records.push(file);
        let outcome = self.declare_field(file, member);
        self.open_records.pop();
        outcome?;
        let mut record = self.program.records[file].fields.remove(0);
        record.prefix = record.prefix.filter(|prefix| !prefix.is_empty());
        if let Some(buffer) = record
            .ty
            .record()
            .filter(|&buffer| self.program.records[buffer].prefix.is_none())
        {
            self.program.records[buffer].prefix = self.program.records[file].prefix.clone();
        }
        for part in structure.body.iter().filter(|member| !is_record(member)) {
            let part = self.file_part(part, &record.ty)?;
            self.program.records[file].fields.push(part);
        }
        let file_record = &mut self.program.records[file];
        file_record.fields.push(record);
        file_record.file = Some(FileSettings {
            driver,
            flags: flags(attributes, &FILE_FLAGS),
            name: None,
            owner: None,
            driver_string: None,
        });
        self.declared.files.push((file, attributes, self.scope));
        Ok(Type::File(file))
    }

    /// NAME, OWNER and the driver string may name variables that are declared after the file.
    pub(super) fn resolve_file_settings(&mut self) {
        for (file, attributes, scope) in std::mem::take(&mut self.declared.files) {
            self.scope = scope;
            let driver_string = attributes
                .get("DRIVER")
                .and_then(|driver| driver.arguments.get(1)?.as_ref());
            let [name, owner, driver_string] = [
                attributes.argument("NAME"),
                attributes.argument("OWNER"),
                driver_string,
            ]
            .map(|setting| {
                let value = self.value_as(setting?, Base::Text).ok()?;
                self.require_static(&[StmtKind::Discard(value.clone()).at(setting?.span)])
                    .ok()
                    .map(|()| value)
            });
            if let Some(settings) = &mut self.program.records[file].file {
                (settings.name, settings.owner, settings.driver_string) =
                    (name, owner, driver_string);
            }
        }
    }

    fn file_part(&mut self, declaration: &'a ast::Decl, record: &Type) -> Checked<Field> {
        let attributes = Attributes(&declaration.attributes);
        let flags = flags(attributes, &PART_FLAGS);
        let (ty, part) = match &declaration.kind {
            DeclKind::Item { keyword, arguments } if keyword.is("KEY") || keyword.is("INDEX") => {
                let components = arguments
                    .iter()
                    .flatten()
                    .map(|component| self.key_component(component, record))
                    .collect::<Checked<_>>()?;
                (
                    Type::Entity(Entity::Key),
                    FilePart::Key {
                        is_index: keyword.is("INDEX"),
                        components,
                        flags,
                    },
                )
            }
            DeclKind::Item { keyword, arguments }
                if let (true, [Some(length)]) = (keyword.is("MEMO"), arguments.as_slice()) =>
            {
                let length = self.constant_integer(length)?.max(1).cast_unsigned();
                (
                    Type::String(StringKind::Padded, Some(length)),
                    FilePart::Memo { flags },
                )
            }
            DeclKind::Item { keyword, .. } if keyword.is("BLOB") => {
                (Type::Entity(Entity::Blob), FilePart::Blob { flags })
            }
            _ => {
                return self.fail(
                    declaration.span,
                    "a FILE holds keys, indexes, memos, blobs and one RECORD",
                    "move this into the RECORD",
                );
            }
        };
        let label = Some(self.label_of(declaration)?.text.clone());
        let external_name = self.constant_string(attributes.argument("NAME"));
        Ok(Field {
            external_name,
            part: Some(part),
            ..Field::new(label, declaration.span, ty)
        })
    }

    fn key_component(&mut self, component: &ast::Expr, record: &Type) -> Checked<KeyComponent> {
        let (descending, field) = match &component.kind {
            ast::ExprKind::Unary(sign, field) => (*sign == UnaryOp::Minus, &**field),
            _ => (false, component),
        };
        let buffer = Call::function("null", []).place(record.clone());
        let found = match &field.kind {
            ast::ExprKind::Name(name) | ast::ExprKind::Member(_, name) => {
                suffixes(&name.text).find_map(|label| self.find_field(&buffer, label))
            }
            _ => None,
        };
        match found.as_ref().and_then(field_path) {
            Some(path) => Ok(KeyComponent { path, descending }),
            None => self.fail(
                field.span,
                "this is not a field of the file's RECORD",
                "a key is made of the record's own fields, and of no array",
            ),
        }
    }

    /// The statements that describe a view to the runtime.
    pub(super) fn view_setup(
        &mut self,
        view: VariableId,
        declaration: &ast::Decl,
        structure: &ast::Structure,
        out: &mut Vec<Stmt>,
    ) -> Checked<()> {
        let (view, attributes) = (
            self.program.place_of(view),
            Attributes(&declaration.attributes),
        );
        let Some(Some(file)) = structure.arguments.first() else {
            return self.fail(
                declaration.span,
                "this VIEW names no file",
                "write VIEW(File)",
            );
        };
        let primary = self.place(file)?;
        let file = self.entity_argument(file, &Type::Entity(Entity::File))?;
        out.push(
            StmtKind::Call(Call::method(view.clone(), "declare", [file])).at(declaration.span),
        );
        for (attribute, method) in [("FILTER", "filter"), ("ORDER", "order")] {
            if let Some(text) = attributes.argument(attribute) {
                let text = Argument::Operand(self.value_as(text, Base::Text)?);
                out.push(
                    StmtKind::Call(Call::method(view.clone(), method, [text])).at(declaration.span),
                );
            }
        }
        self.view_members(&view, &primary, &structure.body, out)
    }

    fn view_members(
        &mut self,
        view: &Place,
        file: &Place,
        members: &[ast::Decl],
        out: &mut Vec<Stmt>,
    ) -> Checked<()> {
        let statement = |method, arguments: Vec<Argument>, span| {
            StmtKind::Call(Call::method(view.clone(), method, arguments)).at(span)
        };
        for member in members {
            match &member.kind {
                DeclKind::Item { keyword, arguments } if keyword.is("PROJECT") => {
                    for field in arguments.iter().flatten() {
                        out.push(statement(
                            "project",
                            vec![Argument::Place(
                                self.field_of_file(file, field)?,
                                Lend::KEPT,
                            )],
                            member.span,
                        ));
                    }
                }
                DeclKind::Structure(join) if join.kind == StructureKind::Join => {
                    let (joined, method, arguments) = self.join(file, &join.arguments, member)?;
                    out.push(statement(method, arguments, member.span));
                    out.extend(
                        Attributes(&member.attributes)
                            .has("INNER")
                            .then(|| statement("inner", Vec::new(), member.span)),
                    );
                    self.view_members(view, &joined, &join.body, out)?;
                    out.push(statement("end_join", Vec::new(), join.end));
                }
                _ => {
                    return self.fail(
                        member.span,
                        "a VIEW holds only PROJECT and JOIN",
                        "move this out of it",
                    );
                }
            }
        }
        Ok(())
    }

    /// In a view, a field needs no prefix.
    fn field_of_file(&mut self, file: &Place, field: &ast::Expr) -> Checked<Place> {
        match &field.kind {
            ast::ExprKind::Name(name) if let Some(field) = self.find_field(file, &name.text) => {
                Ok(field)
            }
            _ => self.place(field),
        }
    }

    /// The joined file, with the method and the arguments that join it.
    fn join(
        &mut self,
        parent: &Place,
        arguments: &[Option<ast::Expr>],
        join: &ast::Decl,
    ) -> Checked<(Place, &'static str, Vec<Argument>)> {
        let [Some(first), rest @ ..] = arguments else {
            return self.fail(
                join.span,
                "this JOIN names no key",
                "write JOIN(Key, fields) or JOIN(File, 'condition')",
            );
        };
        let joined = self.place(first)?;
        let file = joined
            .root()
            .map_or(joined.clone(), |file| self.program.place_of(file));
        if let [Some(condition)] = rest
            && (matches!(joined.ty, Type::File(_))
                || matches!(
                    condition.kind,
                    ast::ExprKind::String(_) | ast::ExprKind::Concat(_)
                ))
        {
            let joined = self.entity_argument(first, &Type::Entity(Entity::File))?;
            return Ok((
                file,
                "join_on",
                vec![
                    joined,
                    Argument::Operand(self.value_as(condition, Base::Text)?),
                ],
            ));
        }
        let key = self.entity_argument(first, &Type::Entity(Entity::Key))?;
        let field = |field| {
            Ok(Argument::Place(
                self.field_of_file(parent, field)?
                    .into_dynamic(DynamicKind::Untyped),
                Lend::KEPT,
            ))
        };
        Ok((
            file,
            "join",
            vec![
                key,
                Argument::List(rest.iter().flatten().map(field).collect::<Checked<_>>()?),
            ],
        ))
    }

    /// A variable that a declaration hands to the runtime, which keeps it.
    pub(super) fn entity_argument(&mut self, expr: &ast::Expr, wanted: &Type) -> Checked<Argument> {
        let place = self.place(expr)?;
        match self.adapt(place, wanted) {
            Some((_, place)) => Ok(Argument::Place(place, Lend::KEPT)),
            None => self.fail(
                expr.span,
                format!("a {} is needed here", self.program.describe(wanted)),
                "check the label",
            ),
        }
    }
}

/// The fields that lead from a record to one inside it.
fn field_path(place: &Place) -> Option<Vec<(RecordId, usize)>> {
    match &place.kind {
        PlaceKind::Part(whole, Part::Field(record, index)) => {
            Some([field_path(whole)?, vec![(*record, *index)]].concat())
        }
        PlaceKind::Part(..) => None,
        _ => Some(Vec::new()),
    }
}
