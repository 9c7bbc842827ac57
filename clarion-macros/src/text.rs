//! `text!` and `dec!`.

use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::{Error, LitStr, Result};

/// Splits at the commas outside turbofishes, which is far cheaper than parsing each expression.
fn split_arguments(input: TokenStream) -> Vec<Vec<TokenTree>> {
    let mut arguments = Vec::new();
    let mut current = Vec::new();
    let (mut depth, mut previous) = (0_usize, ' ');
    for token in input {
        let (symbol, spacing) = match &token {
            TokenTree::Punct(punct) => (punct.as_char(), punct.spacing()),
            _ => (' ', Spacing::Alone),
        };
        match symbol {
            ',' if depth == 0 => {
                arguments.push(std::mem::take(&mut current));
                previous = ' ';
                continue;
            }
            '<' if depth > 0 || previous == ':' => depth += 1,
            '>' if depth > 0 && previous != '-' => depth -= 1,
            _ => {}
        }
        previous = if symbol == ':' || spacing == Spacing::Joint {
            symbol
        } else {
            ' '
        };
        current.push(token);
    }
    if !current.is_empty() {
        arguments.push(current);
    }
    arguments
}

enum Piece {
    Literal(String),
    Next,
    Captured(String),
}

fn split_template(template: &LitStr) -> Result<Vec<Piece>> {
    let source = template.value();
    let mut pieces = Vec::new();
    let mut literal = String::new();
    let mut rest = source.as_str();
    while let Some(at) = rest.find(['{', '}']) {
        literal.push_str(&rest[..at]);
        rest = &rest[at..];
        if rest.starts_with("{{") || rest.starts_with("}}") {
            literal.push_str(&rest[..1]);
            rest = &rest[2..];
            continue;
        }
        let Some((name, after)) = rest
            .strip_prefix('{')
            .and_then(|inside| inside.split_once('}'))
        else {
            return Err(Error::new(
                template.span(),
                "unmatched brace; write `{{` or `}}` for a literal one",
            ));
        };
        pieces.push(Piece::Literal(std::mem::take(&mut literal)));
        pieces.push(if name.is_empty() {
            Piece::Next
        } else {
            Piece::Captured(name.to_owned())
        });
        rest = after;
    }
    pieces.push(Piece::Literal(literal + rest));
    Ok(pieces)
}

pub fn text(input: TokenStream) -> Result<TokenStream> {
    let mut arguments = split_arguments(input).into_iter();
    let template: LitStr = syn::parse2(arguments.next().into_iter().flatten().collect())?;
    let result = Ident::new("text", Span::mixed_site());
    let mut statements = TokenStream::new();
    for piece in split_template(&template)? {
        statements.extend(match piece {
            Piece::Literal(literal) if literal.is_empty() => continue,
            Piece::Literal(literal) => quote!(#result.push(#literal);),
            Piece::Captured(name) => {
                let mut variable: Ident = syn::parse_str(&name)
                    .or_else(|_| syn::parse_str(&format!("r#{name}")))
                    .map_err(|_| {
                        Error::new(template.span(), format!("`{name}` is not a variable name"))
                    })?;
                variable.set_span(template.span());
                quote!(#result.push(&#variable);)
            }
            Piece::Next => {
                let tokens = arguments
                    .next()
                    .ok_or_else(|| Error::new(template.span(), "more `{}` than arguments"))?;
                let span = tokens
                    .first()
                    .map_or(template.span(), TokenTree::span)
                    .resolved_at(Span::mixed_site());
                let argument = Group::new(Delimiter::Parenthesis, tokens.into_iter().collect());
                quote_spanned!(span=> #result.push(&#argument);)
            }
        });
    }
    if let Some(unused) = arguments.next() {
        return Err(Error::new_spanned(
            TokenStream::from_iter(unused),
            "more arguments than `{}`",
        ));
    }
    Ok(quote!({
        let mut #result = ::clarion_rt::Text::new();
        #statements
        #result
    }))
}

pub fn dec(input: TokenStream) -> Result<TokenStream> {
    let written = input.to_string().replace([' ', '_'], "");
    let unsigned = written.strip_prefix('-').unwrap_or(&written);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let mut digits = format!("{whole}{fraction}");
    if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return Err(Error::new_spanned(
            input,
            "expected a decimal such as `-12.50`",
        ));
    }
    // The zero of `0.` is not worth refusing 31 places for.
    while digits.len() > 31.max(fraction.len()) && digits.starts_with('0') {
        digits.remove(0);
    }
    let (precision, scale) = (digits.len(), fraction.len());
    let Some(magnitude) = digits.parse::<i128>().ok().filter(|_| precision <= 31) else {
        return Err(Error::new_spanned(input, "a decimal has at most 31 digits"));
    };
    let units = if written.starts_with('-') {
        -magnitude
    } else {
        magnitude
    };
    Ok(quote!(::clarion_rt::Fixed::<#precision, #scale>::from_units(#units)))
}
