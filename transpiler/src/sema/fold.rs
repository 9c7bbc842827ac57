//! Computes constant expressions, with the runtime's own arithmetic.

use clarion_rt::prelude::{self as rt, AsValue};

use super::program::Program;
use super::tree::*;
use super::types::{Base, IntegerKind, Type};

/// A longer text is left for the running program to join.
const LONGEST_CONSTANT: usize = 1 << 20;

impl Program {
    /// The literal that the expression always equals.
    pub fn fold(&self, expr: &Expr) -> Option<Expr> {
        let kind = match &expr.kind {
            _ if expr.is_literal() => return Some(expr.clone()),
            ExprKind::Constant(constant) => return Some(self.constants[*constant].value.clone()),
            ExprKind::Convert(inner) => return convert_literal(&self.fold(inner)?, expr.base),
            ExprKind::Negate(inner) => {
                let zero = convert_literal(&Expr::long(0), expr.base)?;
                return arithmetic(ArithmeticOp::Subtract, &zero, &self.fold(inner)?);
            }
            ExprKind::Not(inner) => ExprKind::Bool(self.fold(inner)?.kind == ExprKind::Bool(false)),
            ExprKind::Arithmetic(op, left, right) => {
                return arithmetic(*op, &self.fold(left)?, &self.fold(right)?);
            }
            ExprKind::Bitwise(op, left, right) => {
                let (left, right) = (self.fold_integer(left)?, self.fold_integer(right)?);
                let bits = match op {
                    BitwiseOp::And => left & right,
                    BitwiseOp::Or => left | right,
                    BitwiseOp::Xor => left ^ right,
                };
                ExprKind::Integer(bits, Radix::Hex)
            }
            ExprKind::Compare(op, left, right) if left.base == Base::Long => {
                let order = self.fold_integer(left)?.cmp(&self.fold_integer(right)?);
                ExprKind::Bool(match op {
                    CompareOp::Equal => order.is_eq(),
                    CompareOp::NotEqual => order.is_ne(),
                    CompareOp::Less => order.is_lt(),
                    CompareOp::LessOrEqual => order.is_le(),
                    CompareOp::Greater => order.is_gt(),
                    CompareOp::GreaterOrEqual => order.is_ge(),
                })
            }
            ExprKind::If(parts) => {
                return self.fold(
                    &parts[if self.fold(&parts[0])?.kind == ExprKind::Bool(true) {
                        1
                    } else {
                        2
                    }],
                );
            }
            ExprKind::Concat(parts) => {
                let mut units = Vec::new();
                for part in parts {
                    units.extend(self.fold_text(part)?.0);
                    if units.len() > LONGEST_CONSTANT {
                        return None;
                    }
                }
                ExprKind::Text(StringLiteral(units))
            }
            ExprKind::Call(call) => return self.fold_call(call),
            _ => return None,
        };
        Some(Expr::new(kind, expr.base))
    }

    pub fn fold_integer(&self, expr: &Expr) -> Option<i32> {
        match self.fold(expr)?.kind {
            ExprKind::Integer(value, _) => Some(value),
            _ => None,
        }
    }

    pub fn fold_text(&self, expr: &Expr) -> Option<StringLiteral> {
        match convert_literal(&self.fold(expr)?, Base::Text)?.kind {
            ExprKind::Text(literal) => Some(literal),
            _ => None,
        }
    }

    /// The literal that a numeric variable holds once it is assigned a constant. A decimal is given in units of its last place.
    pub fn stored(&self, value: &Expr, ty: &Type) -> Option<Expr> {
        let literal = self.fold(value)?;
        let known = runtime_value(&literal)?;
        Some(match ty {
            Type::Integer(kind) if kind.range().contains(&known.to_long()) => literal,
            Type::Integer(IntegerKind::Byte) => Expr::long(rt::to_byte(known.to_long())),
            Type::Integer(IntegerKind::Short) => Expr::long(rt::to_short(known.to_long())),
            Type::Integer(_) => Expr::long(rt::to_ushort(known.to_long())),
            Type::Real(kind) if kind.is_narrow() => real(rt::to_sreal(known.to_real()))?,
            &Type::Decimal { digits, places, .. } => {
                let ten = |exponent: u8| rt::power(10, exponent.into());
                let units = rt::round(known.to_number() * ten(places), 1)
                    .to_text()
                    .to_string()
                    .parse::<i128>()
                    .ok()?
                    % 10_i128.pow(digits.into());
                Expr::new(ExprKind::Decimal(units.to_string().into()), Base::Decimal)
            }
            _ => literal,
        })
    }

    /// The length in bytes of a literal in the program's code page.
    pub fn literal_length(&self, literal: &StringLiteral) -> usize {
        const UTF_8: u16 = 65001;
        let length = |unit: &StringUnit| match unit {
            StringUnit::Char(character) if self.code_page == UTF_8 => character.len_utf8(),
            _ => 1,
        };
        literal.0.iter().map(length).sum()
    }

    /// The built-ins that Clarion allows in an EQUATE.
    fn fold_call(&self, call: &Call) -> Option<Expr> {
        let Callee::Runtime(Runtime::Function(name) | Runtime::Method(name), _) = call.callee
        else {
            return None;
        };
        let argument = |position: usize| match call.arguments.get(position)? {
            Argument::Value(value) | Argument::Operand(value) => Some(value),
            _ => None,
        };
        match name {
            "bshift" => Some(Expr::long(rt::bshift(
                self.fold_integer(argument(0)?)?,
                self.fold_integer(argument(1)?)?,
            ))),
            "length" => Some(Expr::long(
                i32::try_from(self.literal_length(&self.fold_text(argument(0)?)?)).ok()?,
            )),
            "val" => match self.fold_text(argument(0)?)?.0.first()? {
                StringUnit::Char(character) if character.is_ascii() => {
                    Some(Expr::long(*character as i32))
                }
                StringUnit::Char(_) => None,
                StringUnit::Byte(byte) => Some(Expr::long((*byte).into())),
            },
            "chr" => {
                let code = self.fold_integer(argument(0)?)? as u8;
                let unit = if code.is_ascii() {
                    StringUnit::Char(code.into())
                } else {
                    StringUnit::Byte(code)
                };
                Some(Expr::new(
                    ExprKind::Text(StringLiteral(vec![unit])),
                    Base::Text,
                ))
            }
            _ => None,
        }
    }
}

/// The characters of a literal, with any raw byte as its Latin-1 character.
pub fn literal_string(literal: &StringLiteral) -> String {
    let character = |unit: &StringUnit| match unit {
        StringUnit::Char(character) => *character,
        StringUnit::Byte(byte) => char::from(*byte),
    };
    literal.0.iter().map(character).collect()
}

fn runtime_value(literal: &Expr) -> Option<rt::Value> {
    Some(match &literal.kind {
        ExprKind::Bool(value) => i32::from(*value).to_value(),
        ExprKind::Integer(bits, _) if literal.base == Base::ULong => {
            bits.cast_unsigned().to_value()
        }
        ExprKind::Integer(value, _) => value.to_value(),
        ExprKind::Decimal(digits) => digits.as_str().to_number().to_value(),
        ExprKind::Real(value) => value.to_value(),
        ExprKind::Text(text) => Some(literal_string(text))
            .filter(|text| text.is_ascii())?
            .as_str()
            .to_value(),
        _ => return None,
    })
}

fn decimal(number: rt::Number) -> Expr {
    Expr::new(
        ExprKind::Decimal(number.to_text().to_string().into()),
        Base::Decimal,
    )
}

fn real(value: f64) -> Option<Expr> {
    value
        .is_finite()
        .then_some(Expr::new(ExprKind::Real(value), Base::Real))
}

pub fn convert_literal(literal: &Expr, base: Base) -> Option<Expr> {
    match (&literal.kind, base) {
        _ if literal.base == base => return Some(literal.clone()),
        (ExprKind::Picture(picture), Base::Text) => return Some(Expr::text(picture)),
        (ExprKind::Integer(bits, radix), Base::Long | Base::ULong) => {
            return Some(Expr::new(ExprKind::Integer(*bits, *radix), base));
        }
        _ => {}
    }
    let value = runtime_value(literal)?;
    match base {
        Base::Bool => Some(Expr::bool(value.is_true())),
        Base::Long => Some(Expr::long(value.to_long())),
        Base::ULong => Some(Expr::new(
            ExprKind::Integer(value.to_ulong().cast_signed(), Radix::Decimal),
            base,
        )),
        Base::Real => real(value.to_real()),
        Base::Decimal => Some(decimal(value.to_number())),
        Base::Text => Some(Expr::text(&value.to_text().to_string())),
        Base::Value | Base::Picture => None,
    }
}

fn arithmetic(op: ArithmeticOp, left: &Expr, right: &Expr) -> Option<Expr> {
    let (a, b) = (runtime_value(left)?, runtime_value(right)?);
    match left.base {
        Base::Long | Base::ULong => {
            let (a, b) = (a.to_long(), b.to_long());
            let value = match op {
                ArithmeticOp::Add => a.wrapping_add(b),
                ArithmeticOp::Subtract => a.wrapping_sub(b),
                ArithmeticOp::Multiply => a.wrapping_mul(b),
                ArithmeticOp::Divide => rt::quotient(a, b),
                ArithmeticOp::Modulo => rt::modulo(a, b),
                ArithmeticOp::Power => return None,
            };
            Some(Expr::new(
                ExprKind::Integer(value, Radix::Decimal),
                left.base,
            ))
        }
        Base::Decimal => {
            let (x, y) = (a.to_number(), b.to_number());
            Some(decimal(match op {
                ArithmeticOp::Add => x + y,
                ArithmeticOp::Subtract => x - y,
                ArithmeticOp::Multiply => x * y,
                ArithmeticOp::Divide => (x / y).into(),
                ArithmeticOp::Modulo => x % y,
                ArithmeticOp::Power => rt::power(x, b.to_long()),
            }))
        }
        Base::Real => {
            let (a, b) = (a.to_real(), b.to_real());
            real(match op {
                ArithmeticOp::Add => a + b,
                ArithmeticOp::Subtract => a - b,
                ArithmeticOp::Multiply => a * b,
                ArithmeticOp::Divide => rt::real_divide(a, b),
                ArithmeticOp::Modulo => rt::real_modulo(a, b),
                ArithmeticOp::Power => rt::real_power(a, b),
            })
        }
        _ => None,
    }
}
