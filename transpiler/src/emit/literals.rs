//! Constants, as legible as they were in the source.

use clarion_rt::CodePage;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::code::{Code, Precedence};
use super::print::{BANG, macro_name};
use crate::sema::tree::{Expr, ExprKind, Radix, StringLiteral, StringUnit};

fn number(text: &str) -> Code {
    let (is_negative, digits) = text
        .strip_prefix('-')
        .map_or((false, text), |digits| (true, digits));
    let literal = Code::atom(digits.parse::<Literal>().expect("digits are a literal"));
    if is_negative {
        literal.prefix(quote!(-))
    } else {
        literal
    }
}

/// Long runs of digits are parted by underscores.
fn grouped(digits: &str, size: usize) -> String {
    if digits.len() <= size + 2 {
        return digits.into();
    }
    let groups: Vec<_> = digits
        .as_bytes()
        .rchunks(size)
        .rev()
        .map(String::from_utf8_lossy)
        .collect();
    groups.join("_")
}

fn digits(bits: u32, radix: Radix) -> String {
    match radix {
        Radix::Decimal => grouped(&bits.to_string(), 3),
        Radix::Hex => format!("0x{}", grouped(&format!("{bits:X}"), 4)),
        Radix::Octal => format!("0o{bits:o}"),
        Radix::Binary => format!("0b{}", grouped(&format!("{bits:b}"), 4)),
    }
}

pub fn signed(value: i32, radix: Radix) -> Code {
    match radix {
        _ if value >= 0 => number(&digits(value.cast_unsigned(), radix)),
        Radix::Decimal => number(&format!("-{}", digits(value.unsigned_abs(), radix))),
        _ => unsigned(value, radix).method("cast_signed", &[]),
    }
}

pub fn unsigned(bits: i32, radix: Radix) -> Code {
    number(&(digits(bits.cast_unsigned(), radix) + if bits < 0 { "_u32" } else { "" }))
}

pub fn count(value: impl TryInto<u64>) -> Literal {
    Literal::u64_unsuffixed(value.try_into().unwrap_or_default())
}

pub fn real(value: f64) -> Code {
    number(&format!("{value:?}"))
}

pub fn decimal(digits: &str) -> Code {
    Code::atom(macro_name("dec")).call(&[number(digits)])
}

/// The digits and places of the type that `dec!` gives.
pub fn decimal_size(digits: &str) -> (usize, usize) {
    let places = digits
        .split_once('.')
        .map_or(0, |(_, fraction)| fraction.len());
    (digits.bytes().filter(u8::is_ascii_digit).count(), places)
}

pub fn picture(text: &str) -> Code {
    Code::atom(macro_name("picture")).call(&[Code::atom(string(text))])
}

pub fn string(text: &str) -> TokenStream {
    let literal = Literal::string(text);
    if text.contains(BANG) {
        return literal
            .to_string()
            .replace(BANG, &BANG.escape_unicode().to_string())
            .parse()
            .expect("an escaped literal is a literal");
    }
    quote!(#literal)
}

/// The text of a literal, unless it has bytes that only a byte string can hold.
pub fn characters(literal: &StringLiteral) -> Option<String> {
    literal
        .0
        .iter()
        .map(|unit| {
            if let StringUnit::Char(character) = unit {
                Some(*character)
            } else {
                None
            }
        })
        .collect()
}

pub fn text(literal: &StringLiteral, code_page: CodePage) -> Code {
    if let Some(text) = characters(literal) {
        return Code::atom(string(&text));
    }
    let mut bytes = Vec::new();
    for unit in &literal.0 {
        match *unit {
            StringUnit::Byte(byte) => bytes.push(byte),
            StringUnit::Char(character) => {
                bytes.extend(code_page.encode(character.encode_utf8(&mut [0; 4])).iter())
            }
        }
    }
    Code::new(Literal::byte_string(&bytes), Precedence::Postfix)
}

/// A whole decimal as a bare number.
pub fn units(literal: &Expr) -> Code {
    let ExprKind::Decimal(digits) = &literal.kind else {
        return number("0");
    };
    number(digits)
}
