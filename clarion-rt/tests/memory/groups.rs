use clarion_rt::prelude::*;

use crate::{bytes, failure};

#[derive(Group)]
#[repr(C)]
struct Point {
    #[clarion(init = 1)]
    x: Byte,
    y: Short,
}

#[derive(Group)]
#[repr(C)]
#[clarion(prefix = "Ord")]
struct Sale {
    #[clarion(name = "order_no", init = 258)]
    number: UShort,
    #[clarion(over = number)]
    low_byte: Over<Byte>,
    #[clarion(label = "Ship:To", init = "a")]
    ship_to: Str<3>,
    corners: Array<Point, 2>,
    #[clarion(init = dec!(1.5))]
    rates: Array<Array<Dec<3, 1>, 1>, 2>,
    #[clarion(anonymous)]
    filler: CStr<2>,
}

#[derive(Group)]
#[repr(C)]
#[clarion(prefix = "BIG")]
struct BigSale {
    #[clarion(base)]
    base: Sale,
    note: Ref<DynStr>,
    extra: Any,
    #[clarion(over = base.ship_to)]
    initial: Over<Str<1>>,
}

#[test]
fn fields_are_laid_end_to_end_with_their_initial_values() {
    let sale = Sale::new();
    assert_eq!(
        bytes(&sale),
        b"\x02\x01a  \x01\0\0\x01\0\0\x00\x15\x00\x15\0\0"
    );
    assert_eq!(sale.low_byte().get(), 2);
    assert_eq!(sale.over::<Short>().get(), 258);
    assert_eq!(size_of::<BigSale>(), 17 + 8 + 4);
    assert_eq!(*BigSale::new().initial(), "a");
    assert_eq!(
        failure(|| _ = sale.number.over::<Long>()),
        "4 bytes do not fit over a variable of 2"
    );
}

#[test]
fn clear_blanks_each_field_by_its_type() {
    let sale = Local::<BigSale>::new();
    sale.note.point_to(&sale.ship_to);
    sale.extra.set(5);
    sale.clear();
    assert_eq!(bytes(&sale.base), b"\0\0   \0\0\0\0\0\0\0\0\0\0\0\0");
    assert!(sale.note.is_null() && sale.extra.is_null());
    sale.clear_high();
    assert_eq!(
        bytes(&sale.base),
        b"\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x7F\xFF\xFF\x7F\x09\x99\x09\x99\xFF\0"
    );
    sale.clear_low();
    assert_eq!(
        bytes(&sale.base),
        b"\0\0\0\0\0\0\0\x80\0\0\x80\xF9\x99\xF9\x99\0\0"
    );
}

#[test]
fn fields_are_numbered_depth_first() {
    let sale = Local::<BigSale>::new();
    let group = sale.as_var();
    let names: Vec<_> = (0..=12)
        .map(|number| group.who(number).to_string())
        .collect();
    assert_eq!(
        names.join(","),
        ",order_no,BIG:LOWBYTE,BIG:SHIP:TO,BIG:CORNERS,BIG:X,BIG:Y,BIG:RATES,,BIG:NOTE,BIG:EXTRA,BIG:INITIAL,"
    );
    assert_eq!(sale.base.as_var().who(3), "ORD:SHIP:TO");
    group.what(1).set("77.9");
    assert_eq!(sale.number.get(), 77);
    assert_eq!(
        [
            sale.number.as_var(),
            sale.low_byte().as_var(),
            sale.corners[1].y.as_var()
        ]
        .map(|field| group.where_is(field)),
        [1, 2, 6]
    );
    assert_eq!(group.where_is(Local::<Long>::new().as_var()), 0);
    assert!(group.what(12).is_null() && group.what(0).is_null());
    assert!(group.what(3).is_string() && !group.what(1).is_string());
}

#[test]
fn arrays_and_nested_groups_are_reached_by_element() {
    let sale = Local::<Sale>::new();
    let group = sale.as_var();
    assert_eq!(
        [1, 4, 7, 20].map(|number| group.how_many(number)),
        [1, 2, 2, 0]
    );
    assert!(group.is_group_field(4) && !group.is_group_field(7));
    group.get_group(4, 2).what(2).set(-4);
    group.what_element(7, 2).set(dec!(2.25));
    assert_eq!(
        (sale.corners[2].y.get(), sale.rates[2][1].to_text()),
        (-4, "2.3".into())
    );
    assert!(group.get_group(1, 1).is_null() && group.what_element(7, 3).is_null());
}

#[test]
fn a_group_is_assigned_as_a_string() {
    let point = Local::<Point>::new();
    point.as_var().set("A");
    assert_eq!((point.x.get(), point.y.get()), (65, 0x2020));
}
