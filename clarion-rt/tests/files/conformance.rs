//! What every store does alike.

use std::cell::RefCell;

use clarion_rt::prelude::*;

use crate::support::*;

crate::on_every_store!(
    opening_and_creating,
    keys_give_their_order,
    set_starts_at_or_beside_a_key_value,
    get_put_and_delete,
    duplicates_are_refused,
    positions_and_states,
    pointers,
    memos_and_blobs,
    nulls,
    transactions,
    dynamic_indexes,
    whole_file_statements,
    aliases_see_locks_holds_and_changes,
    own_sql,
    hostile_text_is_only_data,
);

fn opening_and_creating(site: &Site) {
    let items = site.declared("item");
    items.file.open_with(SHARED);
    failed(2);
    items.file.next();
    failed(37);
    assert_eq!(items.file.status(), 0);
    items.file.create();
    succeeded();
    items.file.open_with(0);
    assert_eq!(items.file.status(), 0x40);
    items.file.open_with(SHARED);
    failed(52);
    items.file.create();
    failed(52);
    items.insert(1, "a", 0, 0);
    failed(5);
    items.file.close();
    succeeded();
    items.file.open_with(SHARED);
    items.insert(1, "a", 0, 0);
    items.file.close();
    items.file.create();
    items.file.open_with(SHARED);
    succeeded();
    assert_eq!(items.file.records(), 0);
}

fn keys_give_their_order(site: &Site) {
    let items = site.stocked();
    assert_eq!(items.all(items.by_number), [1, 2, 3, 4, 5]);
    assert_eq!(items.all(items.by_name), [1, 2, 5, 4, 3]);
    assert_eq!(items.all(items.by_shelf), [2, 1, 5, 3, 4]);
    items.by_shelf.set();
    assert_eq!(items.rest_backward(), [4, 3, 5, 1, 2]);
    assert!(items.file.bof() && !items.file.eof());
    items.file.skip(3);
    items.file.next();
    assert_eq!(items.number.get(), 3);
    items.file.previous();
    assert_eq!(items.number.get(), 5);
    items.file.set();
    assert_eq!(
        items.rest(),
        if site.driver == Driver::Sql {
            [1, 2, 3, 4, 5]
        } else {
            [3, 1, 5, 2, 4]
        }
    );
    assert_eq!((items.file.records(), items.by_name.records()), (5, 5));
}

fn set_starts_at_or_beside_a_key_value(site: &Site) {
    let items = site.stocked();
    let from = |name: &str| {
        items.name.set(name);
        items.by_name.set_from(items.by_name);
    };
    from("apple");
    assert_eq!(items.rest(), [1, 2, 5, 4, 3]);
    from("apple");
    assert_eq!(items.rest_backward(), [2, 1]);
    from("grape");
    assert_eq!(items.rest(), [4, 3]);
    from("grape");
    assert_eq!(items.rest_backward(), [5, 2, 1]);
    items.name.clear_high();
    items.by_name.set_from(items.by_name);
    assert_eq!(items.rest_backward().len(), 5);
    items.name.clear_low();
    items.by_name.set_from(items.by_name);
    assert_eq!(items.rest().len(), 5);
    items.shelf.set(2);
    items.price.clear_high();
    items.by_shelf.set_from(items.by_shelf);
    assert_eq!(items.rest(), [5, 3, 4]);
}

fn get_put_and_delete(site: &Site) {
    let items = site.stocked();
    items.name.set("kept");
    assert_eq!(items.fetch(9), 35);
    assert_eq!(items.name, "kept");
    items.file.put();
    failed(33);
    items.name.set("KIWI");
    items.file.get(items.by_name);
    assert_eq!(
        (items.number.get(), items.price.to_text()),
        (4, "-0.25".into())
    );
    items.number.set(0);
    items.file.put();
    succeeded();
    assert_eq!(items.all(items.by_number), [0, 1, 2, 3, 5]);
    items.by_number.set();
    let deleting_odd_rows = || {
        items.file.next();
        if errorcode() == 0 && items.number.get() % 2 == 1 {
            items.file.delete();
        }
    };
    assert_eq!(items.read(deleting_odd_rows), [0, 1, 2, 3, 5]);
    assert_eq!(items.all(items.by_number), [0, 2]);
    items.file.delete();
    failed(33);
}

fn duplicates_are_refused(site: &Site) {
    let items = site.stocked();
    items.insert(3, "other", 0, 0);
    failed(40);
    items.fetch(2);
    assert!(!items.file.duplicate());
    items.number.set(1);
    assert!(items.file.duplicate() && items.by_number.duplicate() && !items.by_name.duplicate());
    items.file.put();
    failed(40);
    items.fetch(2);
    items.file.get_at(0);
    assert!(items.file.duplicate());
    assert_eq!(items.all(items.by_number), [1, 2, 3, 4, 5]);
}

fn positions_and_states(site: &Site) {
    let items = site.stocked();
    items.fetch(2);
    let position = Str::<200>::with(items.by_name.position());
    items.file.clear();
    items.by_name.reset(&position);
    assert_eq!(items.rest(), [2, 5, 4, 3]);
    items.by_name.reget(position.clip());
    assert_eq!(items.name, "APPLE");
    let physical = items.file.position();
    items.notes.set("unsaved");
    let state = items.file.get_state(false);
    assert_eq!(items.all(items.by_shelf).len(), 5);
    items.file.restore_state(state, true);
    succeeded();
    items.file.free_state(state);
    assert_eq!(
        (items.number.get(), items.notes.clip()),
        (2, "unsaved".into())
    );
    items.file.delete();
    assert_eq!(items.rest(), [5, 4, 3]);
    items.file.reget(&physical);
    failed(35);
    items.by_name.reset(&position);
    assert_eq!(items.rest_backward(), [1]);
}

fn pointers(site: &Site) {
    let items = site.stocked();
    items.by_name.get_at(3);
    assert_eq!(
        (
            items.number.get(),
            items.by_name.pointer(),
            items.by_number.pointer()
        ),
        (5, 3, 5)
    );
    items.by_name.set_at(4);
    assert_eq!(items.rest(), [4, 3]);
    items.file.get_at(2);
    if site.driver == Driver::Sql {
        return failed(80);
    }
    assert_eq!((items.number.get(), items.file.pointer()), (1, 2));
    items.by_name.set_from_at(items.by_name, 4);
    assert_eq!(items.rest(), [2, 5, 4, 3]);
    items.number.set(5);
    items.file.set_from(items.by_number);
    assert_eq!(items.rest(), [5, 2, 4]);
    items.fill(7, "new", 0, 0);
    items.file.put_at(4);
    items.file.set_at(4);
    assert_eq!(items.rest(), [7, 4]);
    items.fetch(4);
    items.file.delete();
    items.insert(8, "newer", 0, 0);
    assert_eq!(items.file.pointer(), 6);
    items.file.get_at(5);
    failed(35);
}

fn memos_and_blobs(site: &Site) {
    let items = site.created("item");
    let photo: Vec<u8> = (0..100_000).map(|index| (index % 251) as u8).collect();
    items.fill(1, "café", 0, 0);
    items.notes.set("two\r\nlines for 5 €");
    items.photo.set_slice(0, 99_999, &photo[..]);
    items.file.add();
    items.insert(2, "bare", 0, 0);
    assert_eq!(items.fetch(1), 0);
    assert_eq!(items.name, "café");
    assert_eq!(*items.notes, "two\r\nlines for 5 €");
    assert!(items.photo.slice(0, 99_999).as_bytes() == photo);
    items.fetch(2);
    assert_eq!(
        (
            items.notes.clipped_length(),
            items.photo.property(prop::SIZE).to_long()
        ),
        (0, 0)
    );
    items.file.no_memo();
    items.fetch(1);
    assert_eq!(items.notes.clipped_length(), 0);
    items.shelf.set(3);
    items.file.put();
    items.fetch(1);
    assert_eq!(
        (
            items.shelf.get(),
            items.photo.property(prop::SIZE).to_long()
        ),
        (3, 100_000)
    );
}

fn nulls(site: &Site) {
    let items = site.stocked();
    items.fetch(3);
    assert!(!null_field(items.shelf.as_var()));
    set_null_field(items.shelf.as_var());
    items.file.put();
    items.fetch(1);
    assert!(!null_field(items.shelf.as_var()));
    items.fetch(3);
    assert!(null_field(items.shelf.as_var()) && !null_field(items.record.as_var()));
    let nulls = items.file.get_nulls();
    set_non_null_field(items.shelf.as_var());
    assert!(!null_field(items.shelf.as_var()));
    items.file.set_nulls(nulls);
    assert!(null_field(items.shelf.as_var()));
    items.shelf.set(4);
    assert!(!null_field(items.shelf.as_var()));
    // A database puts nulls first; a key of Clarion's own has them as zero.
    let mut order = if site.driver == Driver::Sql {
        [3, 2, 1, 5, 4]
    } else {
        [2, 3, 1, 5, 4]
    };
    assert_eq!(items.all(items.by_shelf), order);
    order.reverse();
    assert_eq!(items.rest_backward(), order);
}

fn transactions(site: &Site) {
    let (items, sales, log) = (site.stocked(), site.created("sale"), site.created("log"));
    commit();
    failed(91);
    for is_kept in [false, true] {
        logout(1, [items.file, sales.file]);
        succeeded();
        logout(1, [items.file]);
        failed(56);
        items.fetch(1);
        items.file.delete();
        sales.insert(1, "sold", 0, 0);
        sales.insert(1, "twice", 0, 0);
        failed(40);
        sales.insert(2, "sold", 0, 0);
        log.insert(is_kept.into(), "noted", 0, 0);
        succeeded();
        if is_kept {
            commit()
        } else {
            rollback()
        }
        succeeded();
        assert_eq!(
            (items.file.records(), sales.file.records()),
            if is_kept { (4, 2) } else { (5, 0) }
        );
    }
    // An SQL driver's transaction has everything on the connection; another has only the files that were named.
    assert_eq!(
        log.all(log.by_number),
        if site.driver == Driver::Sql {
            vec![1]
        } else {
            vec![0, 1]
        }
    );
}

fn dynamic_indexes(site: &Site) {
    let items = site.stocked();
    items.file.bind_fields();
    items
        .chosen
        .build_with("-ITE:Price, +ITE:Number", "ITE:Shelf > 0");
    succeeded();
    assert_eq!(items.all(items.chosen), [5, 3, 1, 4]);
    items.fetch(3);
    items.file.delete();
    items.price.set(1);
    items.chosen.set_from(items.chosen);
    assert_eq!(items.rest(), [1, 4]);
    assert_eq!(items.rest_backward(), [4, 1, 5]);
    items.chosen.build_with("ITE:Colour", "");
    failed(76);
}

fn whole_file_statements(site: &Site) {
    let items = site.stocked();
    if site.driver == Driver::TopSpeed {
        items.file.empty();
        failed(63);
    }
    items.file.close();
    for statement in [DynFile::build, DynFile::pack] {
        statement(items.file);
        succeeded();
    }
    items.file.copy(site.name("copy").as_str());
    succeeded();
    items.file.rename(site.name("copy").as_str());
    failed(5);
    items.file.rename(site.name("moved").as_str());
    succeeded();
    items.file.open_with(SHARED);
    failed(2);
    let (copy, moved) = (site.opened("copy"), site.declared("moved"));
    copy.insert(6, "date", 0, 0);
    assert_eq!(copy.all(copy.by_name), [1, 2, 6, 5, 4, 3]);
    moved.file.open_with(EXCLUSIVE);
    assert_eq!(moved.file.records(), 5);
    moved.file.empty();
    assert_eq!(moved.file.records(), 0);
    moved.file.close();
    moved.file.remove();
    succeeded();
    moved.file.remove();
    failed(2);
}

fn aliases_see_locks_holds_and_changes(site: &Site) {
    let (ours, theirs) = (site.stocked(), site.opened("item"));
    ours.file.lock();
    theirs.file.lock_within(0);
    failed(32);
    ours.file.unlock();
    theirs.file.lock_within(0);
    succeeded();

    ours.file.hold();
    ours.fetch(1);
    theirs.by_number.set();
    theirs.file.hold_within(0);
    theirs.file.next();
    failed(43);
    ours.file.put();
    theirs.file.hold_within(0);
    theirs.file.next();
    assert_eq!((errorcode(), theirs.number.get()), (0, 1));

    ours.file.watch();
    ours.fetch(2);
    theirs.fetch(2);
    theirs.notes.set("first");
    theirs.file.put();
    ours.name.set("second");
    ours.file.put();
    failed(89);
    ours.file.watch();
    ours.fetch(2);
    ours.name.set("second");
    ours.file.put();
    succeeded();

    if site.driver == Driver::TopSpeed {
        theirs.file.close();
        theirs.file.open();
        failed(5);
        theirs.file.create();
        failed(5);
    }
}

fn own_sql(site: &Site) {
    thread_local!(static SEEN: RefCell<Vec<String>> = RefCell::default());
    let (items, table) = (site.stocked(), site.table("item"));
    items.file.set_property(prop::SQL, format!("SELECT COUNT(*), MAX(name), NULL, SUM(price) FROM {table} WHERE shelf = 2 AND number < 6 AND number <> 4").as_str());
    succeeded();
    items.file.next();
    assert_eq!(
        text!("{} {} {}", items.number, items.name.clip(), items.price),
        "2 pear 8.5"
    );
    assert!(null_field(items.shelf.as_var()));
    items.file.next();
    failed(33);
    logout(1, [items.file]);
    items
        .file
        .set_property(prop::SQL, "SELECT nothing FROM nowhere");
    failed(90);
    assert!(fileerror().length() > 0);
    items.insert(6, "after", 0, 0);
    commit();
    assert_eq!(items.fetch(6), 0);

    items
        .file
        .sql_callback(1, |_, statement, refuse, _, message| {
            SEEN.with_borrow_mut(|seen| seen.push(statement.to_string()));
            if statement.to_string().starts_with("DELETE") {
                refuse.set(1);
                message.set("not today");
            }
            statement.get()
        });
    items.fetch(1);
    items.file.delete();
    assert_eq!((errorcode(), fileerror()), (90, "not today".into()));
    items.file.remove_sql_callback(1);
    assert_eq!(items.fetch(1), 0);
    assert_eq!(
        SEEN.take()
            .iter()
            .map(|statement| &statement[..6])
            .collect::<Vec<_>>(),
        ["SELECT", "DELETE"]
    );
}

fn hostile_text_is_only_data(site: &Site) {
    let items = site.created("it\"em'; --");
    items.insert(1, "'; DROP --\\?", 0, 0);
    succeeded();
    items.number.set(0);
    items.file.get(items.by_name);
    assert_eq!(
        (items.number.get(), items.name.get()),
        (1, "'; DROP --\\?".into())
    );
}
