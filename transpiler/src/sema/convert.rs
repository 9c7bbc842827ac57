//! Clarion's rules for the base type of an operation, and conversions between base types.

use std::ops::RangeInclusive;

use super::build::mirrored;
use super::fold::convert_literal;
use super::program::Program;
use super::tree::*;
use super::types::{Base, Type};

/// The base type in which a value takes part in arithmetic.
fn numeric(base: Base) -> Base {
    match base {
        Base::Bool | Base::Long => Base::Long,
        Base::ULong | Base::Decimal | Base::Text | Base::Picture => Base::Decimal,
        Base::Real | Base::Value => Base::Real,
    }
}

pub fn common_numeric(left: Base, right: Base) -> Base {
    match (numeric(left), numeric(right)) {
        (Base::Real, _) | (_, Base::Real) => Base::Real,
        (Base::Long, Base::Long) => Base::Long,
        _ => Base::Decimal,
    }
}

/// Whether a decimal expression is sums and products of whole numbers, whose low 32 bits need no decimal.
fn is_integral(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Convert(inner) => matches!(inner.base, Base::Long | Base::ULong),
        ExprKind::Arithmetic(
            ArithmeticOp::Add | ArithmeticOp::Subtract | ArithmeticOp::Multiply,
            left,
            right,
        ) => is_integral(left) && is_integral(right),
        _ => false,
    }
}

/// The division of two LONGs that truncates this decimal quotient.
pub fn truncated_quotient(expr: &Expr) -> Option<Expr> {
    let ExprKind::Arithmetic(ArithmeticOp::Divide, left, right) = &expr.kind else {
        return None;
    };
    let (left, right) = (left.unconverted(), right.unconverted());
    (expr.base == Base::Decimal && left.base == Base::Long && right.base == Base::Long)
        .then(|| Expr::arithmetic(ArithmeticOp::Divide, left.clone(), right.clone()))
}

impl Program {
    pub fn convert(&self, expr: Expr, base: Base) -> Expr {
        if expr.base == base {
            return expr;
        }
        // A picture stays one, which is checked when the Rust is compiled.
        if expr.base == Base::Picture && base == Base::Text {
            return expr.converted(base);
        }
        // A whole number stays one in decimal arithmetic, where the runtime takes it as it is.
        let stays_whole = base == Base::Decimal && matches!(expr.base, Base::Long | Base::Bool);
        if expr.is_literal()
            && !stays_whole
            && let Some(literal) = convert_literal(&expr, base)
        {
            return literal;
        }
        if let Some(value) =
            deformatted(&expr).filter(|_| !matches!(base, Base::Text | Base::Value))
        {
            return self.convert(value, base);
        }
        let is_integer = matches!(base, Base::Long | Base::ULong);
        if let Some(quotient) = truncated_quotient(&expr).filter(|_| is_integer) {
            return quotient.converted(base);
        }
        match expr.kind {
            ExprKind::Convert(inner)
                if is_integer
                    && expr.base == Base::Decimal
                    && matches!(inner.base, Base::Long | Base::ULong) =>
            {
                self.convert(*inner, base)
            }
            ExprKind::If(parts) if is_integer && expr.base == Base::Decimal => {
                let [condition, then, otherwise] = *parts;
                Expr::choice(
                    condition,
                    self.convert(then, base),
                    self.convert(otherwise, base),
                )
            }
            ExprKind::Convert(inner) if inner.base == Base::Bool && base == Base::Bool => *inner,
            ExprKind::Arithmetic(op, ref left, ref right)
                if is_integer && expr.base == Base::Decimal && is_integral(&expr) =>
            {
                Expr::arithmetic(
                    op,
                    self.convert((**left).clone(), base),
                    self.convert((**right).clone(), base),
                )
            }
            _ if expr.base == Base::Bool && base != Base::Long => {
                self.convert(expr, Base::Long).converted(base)
            }
            _ if base == Base::Bool
                && matches!(expr.base, Base::Long | Base::ULong | Base::Real) =>
            {
                let zero = Expr::blank(expr.base);
                Expr::compare(CompareOp::NotEqual, expr, zero)
            }
            _ if expr.base == Base::Picture && base != Base::Text => {
                expr.converted(Base::Text).converted(base)
            }
            _ => expr.converted(base),
        }
    }

    pub fn arithmetic(&self, op: ArithmeticOp, left: Expr, right: Expr) -> Expr {
        let common = common_numeric(left.base, right.base);
        let (base, right_base) = match op {
            ArithmeticOp::Divide if common == Base::Long => (Base::Decimal, Base::Decimal),
            ArithmeticOp::Power if common != Base::Real && numeric(right.base) == Base::Long => {
                (Base::Decimal, Base::Long)
            }
            ArithmeticOp::Power => (Base::Real, Base::Real),
            _ => (common, common),
        };
        Expr::arithmetic(
            op,
            self.convert(left, base),
            self.convert(right, right_base),
        )
    }

    pub fn negate(&self, operand: Expr) -> Expr {
        let base = numeric(operand.base);
        let operand = self.convert(operand, base);
        let is_literal = operand.is_literal();
        let negated = Expr::new(ExprKind::Negate(Box::new(operand)), base);
        if is_literal {
            self.fold(&negated).unwrap_or(negated)
        } else {
            negated
        }
    }

    pub fn compare(&self, op: CompareOp, left: Expr, right: Expr) -> Expr {
        use Base::*;
        let is_constant = |expr: &Expr| self.fold_integer(expr).is_some();
        let base = match (left.base, right.base) {
            (Value, Bool) => return Expr::compare(op, left, self.convert(right, Long)),
            (Value, Picture) => return Expr::compare(op, left, self.convert(right, Text)),
            (Value, _) => return Expr::compare(op, left, right),
            (_, Value) => return self.compare(mirrored(op), right, left),
            (Bool, Bool | Long) if matches!(op, CompareOp::Equal | CompareOp::NotEqual) => {
                match self.fold_integer(&self.convert(right.clone(), Long)) {
                    Some(truth @ (0 | 1)) if (truth == 1) == (op == CompareOp::Equal) => {
                        return left;
                    }
                    Some(0 | 1) => return left.negated(),
                    _ => Long,
                }
            }
            (Text | Picture, Text | Picture) => Text,
            (ULong, ULong) => ULong,
            // Constants such as 0FFFFFFFFh are LONGs, and are meant as their bits.
            (ULong, Long) if is_constant(&right) && self.compares_as_bits(op, &right) => ULong,
            (Long, ULong) if is_constant(&left) && self.compares_as_bits(op, &left) => ULong,
            (Long, Text) if right.is_literal() && self.is_whole(&right) => Long,
            (left, right) => common_numeric(left, right),
        };
        Expr::compare(op, self.convert(left, base), self.convert(right, base))
    }

    fn compares_as_bits(&self, op: CompareOp, constant: &Expr) -> bool {
        match self.fold(constant).map(|literal| literal.kind) {
            Some(ExprKind::Integer(value, radix)) => {
                value >= 0
                    || radix != Radix::Decimal
                    || matches!(op, CompareOp::Equal | CompareOp::NotEqual)
            }
            _ => false,
        }
    }

    /// Whether a literal is a number that a LONG holds exactly.
    pub fn is_whole(&self, literal: &Expr) -> bool {
        let as_decimal = |literal: &Expr| {
            convert_literal(literal, Base::Text)
                .and_then(|text| convert_literal(&text, Base::Decimal))
        };
        convert_literal(literal, Base::Long)
            .is_some_and(|whole| as_decimal(&whole) == as_decimal(literal))
    }

    /// The value as a variable of this type would hold it, still in its base type.
    pub fn narrow(&self, value: Expr, ty: &Type) -> Expr {
        use super::types::IntegerKind::*;
        let function = match ty {
            Type::Integer(kind) if self.fits(&value, kind.range()) => return value,
            Type::Integer(Byte) => "to_byte",
            Type::Integer(Short) => "to_short",
            Type::Integer(UShort) => "to_ushort",
            Type::Real(kind) if kind.is_narrow() => "to_sreal",
            _ => return value,
        };
        let base = value.base;
        Call::function(function, [Argument::Value(value)]).value(base)
    }

    fn fits(&self, value: &Expr, range: RangeInclusive<i32>) -> bool {
        let own = self.range_of(value);
        range.contains(own.start()) && range.contains(own.end())
    }

    /// What is known of a LONG's value.
    pub fn range_of(&self, value: &Expr) -> RangeInclusive<i32> {
        const ANY: RangeInclusive<i32> = i32::MIN..=i32::MAX;
        let of_type = |ty: Option<&Type>| match ty {
            Some(Type::Integer(kind)) => kind.range(),
            _ => ANY,
        };
        let span = |choices: &[Expr]| {
            choices
                .iter()
                .map(|choice| self.range_of(choice))
                .reduce(|a, b| *a.start().min(b.start())..=*a.end().max(b.end()))
                .unwrap_or(ANY)
        };
        if let Some(constant) = self.fold_integer(value) {
            return constant..=constant;
        }
        match &value.kind {
            ExprKind::Read(place) => of_type(Some(&place.ty)),
            ExprKind::Convert(inner) if inner.base == Base::Bool => 0..=1,
            ExprKind::If(parts) => span(&parts[1..]),
            ExprKind::Choose(_, choices) => span(choices),
            ExprKind::Arithmetic(ArithmeticOp::Modulo, _, divisor) => self
                .fold_integer(divisor)
                .filter(|&n| n > 0)
                .map_or(ANY, |n| 0..=n - 1),
            ExprKind::Bitwise(BitwiseOp::And, _, mask) => self
                .fold_integer(mask)
                .filter(|&n| n >= 0)
                .map_or(ANY, |n| 0..=n),
            ExprKind::Call(call) => match &call.callee {
                Callee::Procedure(procedure)
                | Callee::Method {
                    method: procedure, ..
                } => of_type(self.procedures[*procedure].signature.returns.as_ref()),
                Callee::Runtime(Runtime::Method("val") | Runtime::Function("to_byte"), _) => {
                    0..=255
                }
                _ => ANY,
            },
            _ => ANY,
        }
    }
}

/// The number that a `STRING(@picture)` variable stands for.
pub fn deformatted(expr: &Expr) -> Option<Expr> {
    let place = expr
        .as_place()
        .filter(|place| expr.base == Base::Text && matches!(place.ty, Type::Pictured(..)))?;
    Some(Expr::read(place.clone(), Base::Value))
}
