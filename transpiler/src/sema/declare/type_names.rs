//! What the name of a type means in a declaration, a prototype or a NEW.

use crate::diagnostics::Diagnostic;
use crate::sema::ids::ScopeId;
use crate::sema::program::Home;
use crate::sema::scope::{Key, Symbol};
use crate::sema::tree::{Expr, ExprKind, Part, PlaceKind};
use crate::sema::types::{Base, DynamicKind, Entity, IntegerKind, RealKind, StringKind, Type};
use crate::sema::{Checked, Checker, Reported};
use crate::source::Span;
use crate::syntax::ast;

/// The most bytes that one variable may have.
pub const LARGEST_VARIABLE: u64 = 1 << 30;
const MOST_DIGITS: i32 = 31;
const LONGEST_PSTRING: u32 = 256;

/// A type with what its arguments say of the variable.
pub struct Typed {
    pub ty: Type,
    pub initial: Option<Expr>,
    /// A size that is no constant.
    pub extent: Vec<Expr>,
}

impl From<Type> for Typed {
    fn from(ty: Type) -> Self {
        Self {
            ty,
            initial: None,
            extent: Vec::new(),
        }
    }
}

/// The keyword's type, before its arguments give it a size.
fn keyword_type(key: &Key) -> Option<Type> {
    Some(match key.as_str() {
        "BYTE" => Type::Integer(IntegerKind::Byte),
        "SHORT" => Type::Integer(IntegerKind::Short),
        "USHORT" => Type::Integer(IntegerKind::UShort),
        "LONG" => Type::LONG,
        "DATE" => Type::Integer(IntegerKind::Date),
        "TIME" => Type::Integer(IntegerKind::Time),
        "ULONG" => Type::ULong,
        "SREAL" => Type::Real(RealKind::SReal),
        "REAL" => Type::REAL,
        "BFLOAT4" => Type::Real(RealKind::BFloat4),
        "BFLOAT8" => Type::Real(RealKind::BFloat8),
        "DECIMAL" | "PDECIMAL" => Type::Dynamic(DynamicKind::Decimal),
        "STRING" => Type::TEXT,
        "CSTRING" => Type::String(StringKind::Terminated, None),
        "PSTRING" => Type::String(StringKind::Counted, None),
        "ASTRING" => Type::AString,
        "BSTRING" => Type::BString,
        "ANY" | "?" | "VARIANT" => Type::Any,
        "GROUP" | "RECORD" => Type::Dynamic(DynamicKind::Group),
        "QUEUE" => Type::Queue(None),
        "FILE" => Type::Entity(Entity::File),
        "VIEW" => Type::Entity(Entity::View),
        "KEY" | "INDEX" => Type::Entity(Entity::Key),
        "BLOB" => Type::Entity(Entity::Blob),
        "WINDOW" | "APPLICATION" | "REPORT" => Type::Entity(Entity::Window),
        _ => return None,
    })
}

impl<'a> Checker<'a> {
    /// The type that a name and its arguments stand for; `None` if nothing has that name.
    pub(in crate::sema) fn find_type(
        &mut self,
        name: &ast::Name,
        arguments: &[Option<ast::Expr>],
    ) -> Option<Checked<Typed>> {
        let key = Key::new(&name.text);
        if let Some(ty) = keyword_type(&key) {
            return Some(self.sized(ty, name, arguments));
        }
        if name.is("LIKE")
            && let [Some(model)] = arguments
        {
            return Some(self.like(model));
        }
        // A parameter or a field may have the label of its own type, so a variable is the last choice.
        let symbols: Vec<Symbol> = self
            .scopes
            .chain(self.scope)
            .flat_map(|scope| [scope.symbols.get(&key), scope.hidden_types.get(&key)])
            .flatten()
            .copied()
            .collect();
        let is_type = |symbol: &&Symbol| match symbol {
            Symbol::Variable(id) => {
                let variable = &self.program.variables[*id];
                variable.home == Home::TypeOnly
                    || (variable.ty.record().is_some()
                        && !matches!(variable.home, Home::Parameter(..)))
            }
            Symbol::Constant(_) => false,
            _ => true,
        };
        match symbols.iter().find(is_type) {
            Some(&Symbol::Variable(id)) => {
                let variable = &self.program.variables[id];
                let typed = Typed {
                    ty: variable.ty.clone(),
                    initial: variable.initial.clone(),
                    extent: Vec::new(),
                };
                Some(self.with_initial(typed, arguments.first()))
            }
            Some(&Symbol::Interface(interface)) => Some(Ok(Type::Interface(interface).into())),
            Some(&Symbol::Alias(value, scope)) => {
                self.aliased_type(value, scope, name.span, arguments)
            }
            Some(&Symbol::Broken(error)) => Some(self.broken(error)),
            Some(_) => Some(Err(Reported)),
            None => self
                .scopes
                .procedures(self.scope, &key)
                .first()
                .map(|&procedure| Ok(Type::Procedure(procedure).into())),
        }
    }

    fn aliased_type(
        &mut self,
        value: &ast::Expr,
        scope: ScopeId,
        span: Span,
        arguments: &[Option<ast::Expr>],
    ) -> Option<Checked<Typed>> {
        let (name, own_arguments) = type_expression(value)?;
        let user = self.scope;
        let found = self.expanding(scope, span, |checker| {
            // The arguments of the use belong to the scope of the use, which sees the EQUATE's too.
            if !arguments.is_empty() && own_arguments.is_empty() {
                checker.scope = user;
                return Ok(checker.find_type(name, arguments));
            }
            Ok(checker.find_type(name, own_arguments))
        });
        found.unwrap_or(Some(Err(Reported)))
    }

    pub(in crate::sema) fn named_type(
        &mut self,
        name: &ast::Name,
        arguments: &[Option<ast::Expr>],
    ) -> Checked<Typed> {
        self.find_type(name, arguments)
            .unwrap_or_else(|| self.unknown_type(name))
    }

    pub(in crate::sema) fn unknown_type<T>(&mut self, name: &ast::Name) -> Checked<T> {
        let error = Diagnostic::error(name.span, format!("`{}` is not a known type", name.text));
        self.undeclared(
            &name.text,
            error.help("declare it before this line, or INCLUDE the file that does"),
        )
    }

    /// A type named before its declaration, which a class may also keep private in its own module.
    pub(super) fn type_declared_later(
        &mut self,
        name: &ast::Name,
        scope: ScopeId,
    ) -> Option<Checked<Type>> {
        let modules = self.declared.module_scopes.clone();
        let same_stem = |checker: &Self, module: usize| {
            let stem = |file| {
                checker
                    .loaded
                    .sources
                    .path(file)
                    .file_stem()
                    .map(|stem| stem.to_ascii_uppercase())
            };
            stem(modules[module].0.span.file) == stem(name.span.file)
        };
        let mut others: Vec<usize> = (0..modules.len()).collect();
        others.sort_by_key(|&module| !same_stem(self, module));
        std::iter::once(scope)
            .chain(others.into_iter().map(|module| modules[module].1))
            .find_map(|scope| {
                self.scope = scope;
                Some(self.find_type(name, &[])?.map(|typed| typed.ty))
            })
    }

    fn like(&mut self, model: &ast::Expr) -> Checked<Typed> {
        if let ast::ExprKind::Name(name) = &model.kind
            && (keyword_type(&Key::new(&name.text)).is_some()
                && self
                    .scopes
                    .symbol(self.scope, &Key::new(&name.text))
                    .is_none()
                || matches!(
                    self.scopes.symbol(self.scope, &Key::new(&name.text)),
                    Some(Symbol::Alias(..))
                ))
            && let Some(typed) = self.find_type(name, &[])
        {
            return typed;
        }
        let place = self.allowing_types(true, |checker| checker.place(model))?;
        let initial = match &place.kind {
            PlaceKind::Variable(variable) => self.program.variables[*variable].initial.clone(),
            PlaceKind::Part(_, Part::Field(record, field)) => {
                self.program.records[*record].fields[*field].initial.clone()
            }
            _ => None,
        };
        let ty = match place.ty {
            Type::Queue(Some(record)) => Type::Group(record),
            Type::File(file) => self.program.records[file]
                .fields
                .last()
                .map_or(place.ty, |record| record.ty.clone()),
            ty => ty,
        };
        Ok(Typed {
            ty,
            initial,
            extent: Vec::new(),
        })
    }

    fn with_initial(
        &mut self,
        mut typed: Typed,
        initial: Option<&Option<ast::Expr>>,
    ) -> Checked<Typed> {
        if let Some(Some(initial)) = initial {
            let Some(base) = typed.ty.innermost().0.base() else {
                return self.fail(
                    initial.span,
                    "this type takes no initial value",
                    "remove the parentheses",
                );
            };
            typed.initial = Some(self.value_as(initial, base)?);
        }
        Ok(typed)
    }

    fn sized(
        &mut self,
        ty: Type,
        name: &ast::Name,
        arguments: &[Option<ast::Expr>],
    ) -> Checked<Typed> {
        match (ty, arguments.first()) {
            (Type::String(kind, _), Some(Some(argument))) => self.sized_string(kind, argument),
            (Type::Dynamic(DynamicKind::Decimal), Some(Some(digits))) => {
                self.sized_decimal(name, digits, arguments)
            }
            (ty, initial) => self.with_initial(ty.into(), initial),
        }
    }

    fn sized_decimal(
        &mut self,
        name: &ast::Name,
        digits: &ast::Expr,
        arguments: &[Option<ast::Expr>],
    ) -> Checked<Typed> {
        let places = match arguments.get(1) {
            Some(Some(places)) => self.value_as(places, Base::Long)?,
            _ => Expr::long(0),
        };
        let extent = vec![self.value_as(digits, Base::Long)?, places];
        let (Some(count), Some(places)) = (
            self.program.fold_integer(&extent[0]),
            self.program.fold_integer(&extent[1]),
        ) else {
            return Ok(Typed {
                ty: Type::Dynamic(DynamicKind::Decimal),
                initial: None,
                extent,
            });
        };
        if !(1..=MOST_DIGITS).contains(&count) || !(0..=count).contains(&places) {
            return self.fail(
                digits.span,
                "this size is out of range",
                "a DECIMAL has 1 to 31 digits, and no more places than digits",
            );
        }
        let ty = Type::Decimal {
            digits: count as u8,
            places: places as u8,
            packed: name.is("PDECIMAL"),
        };
        self.with_initial(ty.into(), arguments.get(2))
    }

    fn sized_string(&mut self, kind: StringKind, argument: &ast::Expr) -> Checked<Typed> {
        let value = self.value(argument)?;
        let overhead = usize::from(kind != StringKind::Padded);
        let (size, initial) = match self.program.fold(&value).map(|literal| literal.kind) {
            Some(ExprKind::Text(text)) => (
                (self.program.literal_length(&text) + overhead).max(1) as i64,
                Some(value),
            ),
            Some(ExprKind::Picture(text)) => {
                let width = self.picture(&text, argument.span)?.width() as u32;
                if kind != StringKind::Padded || text[1..].starts_with(['s', 'S']) {
                    (i64::from(width) + overhead as i64, None)
                } else {
                    let known = self
                        .program
                        .pictures
                        .iter()
                        .find(|(_, known)| known.text == text)
                        .map(|(id, _)| id);
                    let picture = known.unwrap_or_else(|| {
                        self.program.pictures.push(ast::Name {
                            text,
                            span: argument.span,
                        })
                    });
                    return Ok(Type::Pictured(picture, width).into());
                }
            }
            _ => {
                let length = self.program.convert(value, Base::Long);
                match self.program.fold_integer(&length) {
                    Some(size) => (size.into(), None),
                    None => {
                        return Ok(Typed {
                            ty: Type::String(kind, None),
                            initial: None,
                            extent: vec![length],
                        });
                    }
                }
            }
        };
        let longest = if kind == StringKind::Counted {
            LONGEST_PSTRING.into()
        } else {
            LARGEST_VARIABLE as i64
        };
        if !(overhead as i64..=longest).contains(&size) {
            return self.fail(
                argument.span,
                format!("a length of {size} is out of range"),
                format!("use a length from 1 to {longest}"),
            );
        }
        Ok(Typed {
            ty: Type::String(kind, Some(size as u32)),
            initial,
            extent: Vec::new(),
        })
    }
}

/// Reads `Name` or `Name(arguments)` as a type.
pub fn type_expression(expr: &ast::Expr) -> Option<(&ast::Name, &[Option<ast::Expr>])> {
    match &expr.kind {
        ast::ExprKind::Name(name) => Some((name, &[])),
        ast::ExprKind::Call(callee, arguments) => match &callee.kind {
            ast::ExprKind::Name(name) => Some((name, arguments)),
            _ => None,
        },
        _ => None,
    }
}
