use clarion_rt::prelude::*;

use crate::failure;

#[derive(Group)]
#[repr(C)]
#[clarion(prefix = "STK")]
struct Stock {
    #[clarion(name = "Code")]
    item: CStr<8>,
    price: Dec<5, 2>,
}

#[derive(Group)]
#[repr(C)]
struct TaggedStock {
    #[clarion(base)]
    base: Stock,
    tag: Any,
}

fn stock(rows: &[(&str, i32)]) -> Local<Queue<Stock>> {
    let queue = Local::<Queue<Stock>>::new();
    for &(item, price) in rows {
        queue.item.set(item);
        queue.price.set(price);
        queue.add();
    }
    queue
}

fn listed(queue: &Queue<Stock>) -> String {
    let rows = (1..=queue.records()).map(|pointer| {
        queue.get(pointer);
        text!("{}{}", queue.item, queue.price).to_string()
    });
    rows.collect::<Vec<_>>().join(" ")
}

#[test]
fn rows_are_added_read_and_deleted_by_pointer() {
    let queue = stock(&[("a", 1), ("b", 2)]);
    queue.item.set("c");
    queue.add_at(1);
    assert_eq!(queue.pointer(), 1);
    queue.add_at(9);
    assert_eq!(listed(&queue), "c2 a1 b2 c2");
    queue.get(2);
    queue.delete();
    assert_eq!((errorcode(), queue.pointer(), queue.records()), (0, 2, 3));
    queue.put();
    assert_eq!(errorcode(), 30);
    queue.get(3);
    queue.get(4);
    assert_eq!((errorcode(), queue.pointer()), (30, 3));
    queue.get(0);
    assert_eq!((errorcode(), queue.pointer()), (30, 0));
    let changes = queue.changes();
    queue.free();
    assert!(queue.records() == 0 && queue.item == "c" && queue.changes() != changes);
}

#[test]
fn sorting_is_stable_and_goes_by_value() {
    let queue = stock(&[("b", 10), ("a", -2), ("b", -10), ("a", 9), ("ab", 9)]);
    queue.sort(desc(&queue.price));
    assert_eq!(listed(&queue), "b10 a9 ab9 a-2 b-10");
    queue.sort([asc(&queue.item), asc(&queue.price)]);
    assert_eq!(listed(&queue), "a-2 a9 ab9 b-10 b10");
    queue.sort(Order::named("-Code, +stk:price "));
    assert_eq!(listed(&queue), "b-10 b10 ab9 a-2 a9");
    queue.sort(Order::named("Colour"));
    assert_eq!(errorcode(), 75);
    assert_eq!(
        failure(|| queue.sort(asc(&Local::<Long>::new()))),
        "the key is not a field of this queue"
    );
}

#[test]
fn a_remembered_order_keeps_its_own_sequence_of_equals() {
    let with_history = stock(&[("a", 7)]);
    with_history.sort(asc(&with_history.item));
    for (queue, first_price) in [(with_history, 7), (stock(&[("a", 7)]), 3)] {
        let both = [asc(&queue.item), asc(&queue.price)];
        queue.sort(both);
        queue.price.set(3);
        queue.add_by(both);
        queue.get_by(asc(&queue.item));
        assert_eq!(queue.price.get(), first_price);
        assert_eq!(listed(&queue), "a3 a7");
    }
}

#[test]
fn a_miss_points_where_the_row_would_be() {
    let queue = stock(&[("a", 1), ("c", 3)]);
    queue.sort(asc(&queue.item));
    queue.item.set("b");
    assert_eq!(queue.position(), 2);
    queue.get_by(asc(&queue.item));
    assert_eq!(errorcode(), 30);
    queue.add_at(queue.pointer());
    assert_eq!(listed(&queue), "a1 b3 c3");
    queue.item.set("z");
    assert_eq!(queue.position(), 4);
}

fn by_length(left: Var, right: Var) -> i32 {
    // Using another queue shows that the runtime can be entered again.
    let other = stock(&[("x", 1)]);
    (left.view::<Stock>().item.length() - right.what(1).length()) * other.records()
}

#[test]
fn a_function_orders_and_finds_rows() {
    let queue = stock(&[("ccc", 1), ("a", 2), ("dddd", 3), ("b", 4)]);
    queue.item.set("z");
    queue.get_by(Order::function(by_length));
    assert_eq!(queue.pointer(), 2);
    queue.sort(Order::function(by_length));
    for item in ["xx", "yy"] {
        queue.item.set(item);
        queue.add_by(Order::function(by_length));
    }
    assert_eq!(listed(&queue), "a2 b4 xx2 ccc1 dddd3");
    queue.get(1);
    queue.item.set("eeeee");
    queue.put_by(Order::function(by_length));
    queue.item.set("123");
    queue.delete_by(Order::function(by_length));
    assert_eq!(listed(&queue), "b4 xx2 dddd3 eeeee2");
}

#[test]
fn a_function_may_contradict_itself_but_not_change_its_queue() {
    static QUEUE: Global<Queue<Stock>> = Global::new();
    for _ in 0..200 {
        QUEUE.add();
    }
    fastrand::seed(5);
    QUEUE.sort(Order::function(|_, _| {
        fastrand::i32(-1..=1) * QUEUE.records()
    }));
    assert_eq!(QUEUE.records(), 200);
    let meddle = Order::function(|_, _| {
        QUEUE.free();
        0
    });
    assert!(failure(|| QUEUE.sort(meddle)).contains("changed the queue"));
}

#[test]
fn a_queue_seen_as_its_parent_keeps_whole_rows() {
    let (real, any_queue) = (Ref::<Queue<TaggedStock>>::new(), Ref::<DynQueue>::new());
    real.point_to(new());
    any_queue.point_at(real.queue_address());
    let parent = real.cast::<Queue<Stock>>();
    for tag in [20, 3] {
        parent.clear();
        real.tag.set(tag);
        parent.add();
    }
    any_queue.sort(asc(&real.tag));
    any_queue.get(1);
    let held = real.tag.var();
    any_queue.get(2);
    assert_eq!(
        (held.to_long(), any_queue.record().what(3).to_long()),
        (3, 20)
    );
    assert!(same(&any_queue, &real) && same(any_queue.view::<Queue<Stock>>(), parent));
    any_queue.dispose();
    assert!(failure(|| parent.add()).contains("no longer exists"));
    assert_eq!(
        failure(|| any_queue.or_null().add()),
        "a null queue reference was used"
    );
}

#[test]
fn an_order_follows_an_any_that_rows_share_with_the_buffer() {
    let queue = Local::<Queue<TaggedStock>>::new();
    for tag in [1, 2, 3] {
        queue.clear();
        queue.tag.set(tag);
        queue.add();
    }
    queue.get_by(asc(&queue.tag));
    queue.tag.set(0);
    queue.put();
    queue.get_by(asc(&queue.tag));
    assert_eq!((errorcode(), queue.pointer()), (0, 3));
    queue.sort(asc(&queue.tag));
    queue.tag.set(9);
    queue.sort(asc(&queue.tag));
    assert_eq!(queue.pointer(), 3);
}
