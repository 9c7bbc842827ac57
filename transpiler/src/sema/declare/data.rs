//! Variables.

use super::Attributes;
use super::type_names::{LARGEST_VARIABLE, Typed};
use crate::diagnostics::Diagnostic;

use crate::sema::program::{Home, Variable};
use crate::sema::scope::{Key, Symbol};
use crate::sema::tree::{Part, Place, PlaceKind};
use crate::sema::types::{Base, Entity, StringKind, Type};
use crate::sema::{Checked, Checker};
use crate::source::Span;
use crate::syntax::ast::{self, DeclKind, StructureKind};

const MOST_DIMENSIONS: usize = 15;

impl<'a> Checker<'a> {
    pub(super) fn declare_variable(&mut self, declaration: &'a ast::Decl) -> Checked<()> {
        let attributes = Attributes(&declaration.attributes);
        let is_structure = matches!(declaration.kind, DeclKind::Structure(_));
        let label = match &declaration.label {
            None if is_structure || attributes.has("PRE") => attributes
                .prefix()
                .filter(|prefix| !prefix.is_empty())
                .unwrap_or("Unnamed"),
            _ => &self.label_of(declaration)?.text,
        };
        let typed = self.declared_type(declaration, label)?;
        let home = match self.declared.body {
            _ if attributes.has("TYPE") => Home::TypeOnly,
            _ if attributes.has("THREAD") => Home::Threaded,
            Some(body)
                if !matches!(typed.ty, Type::File(_))
                    && !attributes.has("STATIC")
                    && !attributes.has("EXTERNAL") =>
            {
                Home::Local(body)
            }
            _ => Home::Static,
        };
        let is_computed = matches!(home, Home::Local(_))
            && matches!(
                typed.ty,
                Type::ArrayView(..) | Type::String(StringKind::Padded | StringKind::Terminated, _)
            );
        if !is_computed || typed.extent.is_empty() {
            self.require_size(&typed.ty, declaration.span)?;
        }
        if !matches!(home, Home::Local(_)) {
            self.require_constant_initial(&typed, declaration.span)?;
        }
        let over = match attributes.argument("OVER") {
            Some(target) => Some(self.overlaid(target, &typed.ty)?),
            None => None,
        };
        let Typed {
            ty,
            initial,
            extent,
        } = typed;
        let variable = Variable {
            initial,
            over,
            extent,
            ..Variable::new(label, self.origin(declaration.span), ty, home)
        };
        let id = self.enter_variable(variable, attributes);
        if declaration.label.is_some() {
            self.define(label, declaration.span, Symbol::Variable(id));
        }
        let place = self.program.place_of(id);
        if let (Type::Entity(entity), DeclKind::Structure(structure)) =
            (&place.ty, &declaration.kind)
        {
            if *entity == Entity::Window {
                self.number_controls(id, attributes.prefix(), structure);
            }
            self.declared.setups.push((id, declaration, self.scope));
        }
        if place.ty.innermost().0.record().is_some() {
            let prefix = attributes
                .prefix()
                .or(declaration.label.is_none().then_some(""));
            self.define_prefix(prefix, &place, is_structure);
        }
        Ok(())
    }

    /// Makes the fields of a structure reachable by its prefix, and those of the groups it declares by theirs.
    pub(super) fn define_prefix(
        &mut self,
        prefix: Option<&str>,
        place: &Place,
        declares_fields: bool,
    ) {
        let labels = || {
            self.program
                .field_labels(&place.ty)
                .into_iter()
                .map(|label| (Key::new(label), place.clone()))
        };
        let scope = &mut self.scopes.0[self.scope];
        match prefix {
            Some("") => scope.bare.extend(labels()),
            Some(prefix) => scope
                .prefixes
                .entry(Key::new(prefix))
                .or_default()
                .push(place.clone()),
            None if declares_fields && !matches!(place.ty, Type::Object(_)) => {
                scope.unprefixed.extend(labels())
            }
            None => {}
        }
        if declares_fields {
            self.define_nested_prefixes(place);
        }
    }

    fn define_nested_prefixes(&mut self, place: &Place) {
        let Some(record) = place.ty.innermost().0.record() else {
            return;
        };
        for index in 0..self.program.records[record].fields.len() {
            let field = &self.program.records[record].fields[index];
            let Some(nested) = field.ty.innermost().0.record() else {
                continue;
            };
            let (prefix, is_inline) = (
                field.prefix.clone(),
                self.program.records[nested].container == Some(record),
            );
            let field = self.field_place(place.clone(), record, index);
            if prefix.is_some() {
                self.define_prefix(prefix.as_deref(), &field, false);
            }
            if is_inline {
                self.define_nested_prefixes(&field);
            }
        }
    }

    /// The type of a variable or a field, with its dimensions.
    pub(super) fn declared_type(
        &mut self,
        declaration: &'a ast::Decl,
        label: &str,
    ) -> Checked<Typed> {
        let mut typed = match &declaration.kind {
            DeclKind::Item { keyword, arguments } => match self.named_type(keyword, arguments)? {
                Typed {
                    ty: Type::Entity(_) | Type::File(_),
                    ..
                } => {
                    return self.fail(
                        declaration.span,
                        "this needs a structure of its own",
                        "declare it in full, or declare a reference with &",
                    );
                }
                typed => typed,
            },
            DeclKind::Reference(name) => self.reference_type(name)?.into(),
            DeclKind::Structure(structure) => match structure.kind {
                StructureKind::Group
                | StructureKind::Record
                | StructureKind::Queue
                | StructureKind::Class => {
                    self.declare_record(declaration, structure, label)?.into()
                }
                StructureKind::File => self.declare_file(declaration, structure, label)?.into(),
                StructureKind::View => Type::Entity(Entity::View).into(),
                StructureKind::Window | StructureKind::Application | StructureKind::Report => {
                    Type::Entity(Entity::Window).into()
                }
                _ => {
                    return self.fail(
                        declaration.span,
                        "this structure cannot stand here",
                        "move it into the structure that it belongs to",
                    );
                }
            },
            _ => {
                return self.fail(
                    declaration.span,
                    "this cannot be declared here",
                    "move it out of the structure",
                );
            }
        };
        let Some(dim) = Attributes(&declaration.attributes).get("DIM") else {
            return Ok(typed);
        };
        if matches!(typed.ty, Type::Queue(_) | Type::Object(_)) {
            return self.fail(
                dim.name.span,
                "a QUEUE or a CLASS cannot have DIM",
                "declare an array of references instead",
            );
        }
        let mut lengths = Vec::new();
        for length in Attributes(&declaration.attributes)
            .all("DIM")
            .flat_map(|dim| &dim.arguments)
            .flatten()
        {
            lengths.push(self.value_as(length, Base::Long)?);
        }
        if lengths.is_empty()
            || lengths.len() + usize::from(typed.ty.innermost().1) > MOST_DIMENSIONS
        {
            return self.fail(
                dim.name.span,
                "DIM needs from 1 to 15 sizes",
                "write DIM(10), or DIM(10,20) for two dimensions",
            );
        }
        match lengths
            .iter()
            .map(|length| self.program.fold_integer(length))
            .collect::<Option<Vec<_>>>()
        {
            Some(lengths) if lengths.iter().any(|&length| length < 1) => {
                return self.fail(
                    dim.name.span,
                    "an array needs at least one element",
                    "use a size of 1 or more",
                );
            }
            Some(lengths) => {
                typed.ty = lengths.iter().rfold(typed.ty, |element, &length| {
                    Type::Array(Box::new(element), length as u32)
                })
            }
            None => {
                self.require_size(&typed.ty, declaration.span)?;
                typed.ty = Type::ArrayView(Box::new(typed.ty), lengths.len() as u8);
                typed.extent = lengths;
            }
        }
        Ok(typed)
    }

    fn reference_type(&mut self, name: &'a ast::Name) -> Checked<Type> {
        let target = match self.find_type(name, &[]) {
            Some(typed) => typed?.ty.without_size(),
            None => Type::Forward(self.declared.forwards.push((name, self.scope))),
        };
        Ok(match target {
            Type::Dynamic(crate::sema::types::DynamicKind::Untyped) => Type::Any,
            target => Type::Reference(Box::new(target)),
        })
    }

    pub(super) fn require_size(&mut self, ty: &Type, span: Span) -> Checked<()> {
        match self.program.size_of(ty) {
            _ if matches!(ty.innermost().0, Type::Interface(_) | Type::Procedure(_)) => {
                self.fail(span, format!("a variable cannot be a {}", self.program.describe(ty)), "declare a reference to it, with &")
            }
            None => self.fail(span, "the size of this variable is not a constant", "give it a size, as in STRING(20); only a procedure's own strings and arrays can have a computed one"),
            Some(size) if size > LARGEST_VARIABLE => self.fail(span, format!("this variable has {size} bytes"), "one variable can have at most 1 GB"),
            Some(_) => Ok(()),
        }
    }

    pub(super) fn require_constant_initial(&mut self, typed: &Typed, span: Span) -> Checked<()> {
        match &typed.initial {
            Some(initial) if self.program.fold(initial.unconverted()).is_none() => self.fail(
                span,
                "this initial value is not a constant",
                "assign the value after CODE",
            ),
            _ => Ok(()),
        }
    }

    fn overlaid(&mut self, target: &ast::Expr, ty: &Type) -> Checked<Place> {
        let place = self.place(target)?.buffer();
        self.check_overlay(&place.ty, ty, target.span)?;
        if matches!(place.kind, PlaceKind::Part(_, Part::FieldOfEach(..))) {
            return self.unsupported(target.span, "OVER a field of an array of groups");
        }
        Ok(place)
    }

    pub(super) fn check_overlay(&mut self, under: &Type, over: &Type, span: Span) -> Checked<()> {
        if matches!(over, Type::Queue(_) | Type::Object(_)) {
            return self.fail(span, "a QUEUE or a CLASS cannot have OVER", "use a GROUP");
        }
        match (self.program.size_of(under), self.program.size_of(over)) {
            (Some(under), Some(over)) if over > under => {
                let error =
                    Diagnostic::error(span, format!("{over} bytes cannot lie OVER {under}"));
                Err(self
                    .report(error.help("make this declaration no larger than the one under it")))
            }
            _ => Ok(()),
        }
    }
}
