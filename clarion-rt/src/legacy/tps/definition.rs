//! A table's definition.

use crate::file::table::{Field, FieldType, KeyDef, MemoDef, Slot, Table};
use crate::legacy::Error;
use crate::legacy::bytes::Bytes;
use crate::legacy::schema::{self, Component, Descriptors, decoded};

pub(super) fn parse(definition: &[u8]) -> Result<Table, Error> {
    let input = &mut Bytes::new(definition, "a table's definition");
    let _driver_version = input.u16()?;
    let record_size = input.u16()?;
    let (fields, memos, keys) = (input.u16()?, input.u16()?, input.u16()?);
    let descriptors = Descriptors {
        record_size,
        fields: (0..fields)
            .map(|_| field(input))
            .collect::<Result<_, _>>()?,
        memos: (0..memos).map(|_| memo(input)).collect::<Result<_, _>>()?,
        keys: (0..keys).map(|_| key(input)).collect::<Result<_, _>>()?,
    };
    descriptors.into_table()
}

/// A terminated string which, when empty, has one more byte.
fn optional_text<'a>(input: &mut Bytes<'a>) -> Result<&'a [u8], Error> {
    let text = input.terminated()?;
    if text.is_empty() {
        input.u8()?;
    }
    Ok(text)
}

fn field(input: &mut Bytes) -> Result<Field, Error> {
    let code = input.u8()?;
    let offset = input.u16()?;
    let label = input.terminated()?;
    let (count, size) = (input.u16()?, input.u16()?);
    let (_is_over, _number) = (input.u16()?, input.u16()?);
    let kind = match code {
        0x01 => FieldType::Byte,
        0x02 => FieldType::Short,
        0x03 => FieldType::UShort,
        0x04 => FieldType::Date,
        0x05 => FieldType::Time,
        0x06 => FieldType::Long,
        0x07 => FieldType::ULong,
        0x08 => FieldType::SReal,
        0x09 => FieldType::Real,
        // The declared digits are not stored, so this is the most that the bytes hold.
        0x0A => FieldType::Decimal {
            places: input.u8()?,
            digits: input.u8()?.saturating_mul(2).saturating_sub(1),
        },
        0x12 => FieldType::String,
        0x13 => FieldType::CString,
        0x14 => FieldType::PString,
        0x16 => FieldType::Group,
        _ => {
            let label = decoded(label);
            return Err(Error::Unsupported(format!(
                "the field {label:?}, of type {code},"
            )));
        }
    };
    let mut field = schema::field(label, Slot { offset, size, kind }, count)?;
    if matches!(
        kind,
        FieldType::String | FieldType::CString | FieldType::PString
    ) {
        let _element_size = input.u16()?;
        field.picture = schema::picture(optional_text(input)?);
    }
    Ok(field)
}

fn memo(input: &mut Bytes) -> Result<MemoDef, Error> {
    let name = decoded(optional_text(input)?);
    let label = decoded(input.terminated()?);
    let (size, flags) = (input.u16()?, input.u16()?);
    Ok(MemoDef {
        label,
        name,
        size: (flags & 4 == 0).then_some(size),
        binary: flags & 2 != 0,
    })
}

fn key(input: &mut Bytes) -> Result<(KeyDef, Vec<Component>), Error> {
    let name = decoded(optional_text(input)?);
    let label = decoded(input.terminated()?);
    let flags = input.u8()?;
    let key = KeyDef {
        label,
        name,
        parts: Vec::new(),
        is_index: flags & 0x60 != 0,
        dup: flags & 0x01 != 0,
        opt: flags & 0x02 != 0,
        nocase: flags & 0x04 != 0,
        primary: flags & 0x10 != 0,
    };
    let components = (0..input.u16()?).map(|_| Ok((input.u16()?, input.u16()? != 0)));
    Ok((key, components.collect::<Result<_, Error>>()?))
}
