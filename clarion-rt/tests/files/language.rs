//! Declarations, properties and callbacks, which do not depend on the store.

use std::cell::RefCell;

use clarion_rt::prelude::*;

use crate::support::*;

#[derive(Group)]
#[repr(C)]
struct Parts {
    day: Byte,
    month: Byte,
    year: UShort,
}

#[derive(Group)]
#[repr(C)]
#[clarion(prefix = "CUS")]
struct CustomerRecord {
    #[clarion(init = 7)]
    number: Long,
    born: Date,
    #[clarion(over = born)]
    parts: Over<Parts>,
    sales: Array<Dec<7, 2>, 3>,
}

static CUSTOMER_NAME: Threaded<Str<200>> = Threaded::new();

#[derive(File)]
#[repr(C)]
#[clarion(label = "Customer", driver = "TOPSPEED", prefix = "CUS", name = &CUSTOMER_NAME, create, thread)]
struct CustomerFile {
    base: DynFile,
    #[clarion(key(parts().month, -sales[2]), dup, opt, label = "By:Month")]
    by_month: Key,
    notes: Memo<10>,
    record: CustomerRecord,
}

static CUSTOMER: Threaded<CustomerFile> = Threaded::new();

#[derive(File)]
#[repr(C)]
#[clarion(driver = "MEMORY", name = "scratch")]
struct ScratchFile {
    base: DynFile,
    record: Parts,
}

#[test]
fn properties_describe_the_structure() {
    let file = Local::<Ref<DynFile>>::new();
    file.point_at(CUSTOMER.as_file().address());
    let field = |number| {
        [
            prop::LABEL,
            prop::TYPE,
            prop::SIZE,
            prop::PLACES,
            prop::DIM,
            prop::OVER,
            prop::FIELDS,
        ]
        .map(|property| file.property_at(property, number).to_string())
        .join(" ")
    };
    assert_eq!(
        [prop::FIELDS, prop::KEYS, prop::MEMOS].map(|property| file.property(property).to_long()),
        [7, 1, 1]
    );
    assert_eq!(field(3), "CUS:PARTS GROUP 4 0 0 2 3");
    assert_eq!(field(7), "CUS:SALES DECIMAL 7 2 3 0 0");
    let key = Local::<Ref<Key>>::new();
    key.point_at(file.property_at(prop::KEY, 1).to_long());
    assert_eq!(key.property(prop::LABEL), "CUS:BY:MONTH");
    assert_eq!(key.property(prop::FILE), file.address());
    assert_eq!(key.property(prop::COMPONENTS), 2);
    assert_eq!(
        [1, 2].map(|part| (
            key.property_at(prop::FIELD, part).to_long(),
            key.property_at(prop::ASCENDING, part).is_true()
        )),
        [(5, true), (7, false)]
    );

    let record = Local::<VarRef>::new();
    record.point_at(file.property(prop::RECORD).to_long());
    assert_eq!(
        (record.var().who(1), record.var().what(1).to_long()),
        ("CUS:NUMBER".into(), 7)
    );
    file.set_property_at(prop::VALUE, -1, "memo");
    assert_eq!(CUSTOMER.notes, "memo");
    CUSTOMER.clear();
    assert_eq!(
        (CUSTOMER.notes.clipped_length(), CUSTOMER.number.get()),
        (0, 0)
    );
}

#[test]
fn a_key_may_have_overlays_and_elements_and_opt_leaves_out_blanks() {
    let site = Site::embedded();
    CUSTOMER_NAME.set(site.folder.join("Customer").to_str().unwrap());
    CUSTOMER.create();
    CUSTOMER.open_with(SHARED);
    for (number, born, sales) in [
        (1, date(9, 1, 1950), 5),
        (2, 0, 0),
        (3, date(2, 1, 1990), 1),
        (4, date(9, 9, 1970), 8),
    ] {
        CUSTOMER.number.set(number);
        CUSTOMER.born.set(born);
        CUSTOMER.sales[2].set(sales);
        CUSTOMER.add();
    }
    CUSTOMER.by_month.set();
    assert_eq!(
        read_all(|| CUSTOMER.next(), || CUSTOMER.number.get()),
        [3, 4, 1]
    );
    assert_eq!((CUSTOMER.records(), CUSTOMER.by_month.records()), (4, 3));
    assert!(CUSTOMER.file_name().to_string().ends_with("\\Customer.tps"));
    CUSTOMER.close();
}

#[test]
fn a_memory_file_outlives_its_variable_and_needs_no_create() {
    let _site = Site::embedded();
    for expected in [1, 2] {
        let scratch = Local::<ScratchFile>::new();
        scratch.create();
        failed(54);
        scratch.open_with(SHARED);
        scratch.add();
        assert_eq!(scratch.records(), expected);
    }
}

#[test]
fn prop_logout_names_files_for_the_next_transaction() {
    let site = Site::embedded();
    let items = site.stocked();
    logout(1, []);
    failed(48);
    items.file.set_property(prop::LOGOUT, 1);
    logout(1, []);
    succeeded();
    items.file.delete();
    assert_eq!(items.file.property(prop::LOGOUT), 1);
    rollback();
    assert_eq!(
        (
            items.file.records(),
            items.file.property(prop::LOGOUT).to_long()
        ),
        (5, 0)
    );
}

#[derive(Group)]
#[repr(C)]
struct Params {
    file: Ref<DynFile>,
    open_mode: Long,
}

#[test]
fn callbacks_surround_statements_and_can_refuse_them() {
    const ADD: i32 = 1;
    const OPEN: i32 = 25;
    thread_local!(static CALLS: RefCell<Vec<(Stage, i32, i32)>> = RefCell::default());
    let site = Site::embedded();
    let items = site.created("item");
    items.file.close();
    items.file.callback::<Params>(
        items.file.address(),
        |identity, stage, operation, parameters, _, message| {
            let parameters = parameters.view::<Params>();
            assert_eq!(parameters.file.address(), identity);
            CALLS.with_borrow_mut(|calls| {
                calls.push((stage, operation, parameters.open_mode.get()))
            });
            message.set("no more");
            operation != ADD
        },
    );
    items.file.open_with(SHARED);
    items.insert(1, "refused", 0, 0);
    assert_eq!((errorcode(), fileerror()), (100, "no more".into()));
    items.file.remove_callback(items.file.address());
    assert_eq!(items.file.records(), 0);
    assert_eq!(
        CALLS.take(),
        [
            (Stage::Called, OPEN, SHARED),
            (Stage::Done, OPEN, SHARED),
            (Stage::Called, ADD, 0)
        ]
    );
}
