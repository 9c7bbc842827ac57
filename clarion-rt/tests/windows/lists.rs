use clarion_rt::prelude::*;

use crate::support::*;

#[derive(Group)]
#[repr(C)]
struct Row {
    name: Str<8>,
    level: Long,
    mark: Byte,
}

fn rows(entries: &[(&str, i32)]) -> Local<Queue<Row>> {
    let queue = Local::<Queue<Row>>::new();
    for (name, level) in entries {
        queue.name.set(name);
        queue.level.set(*level);
        queue.add();
    }
    queue
}

#[test]
fn keys_and_clicks_move_the_bar_and_mark_rows() {
    let log = play(
        "key Down; expect ?List = Bob; type c; key Space; click ?List Ann; column ?List 1 50; click ?List 0 2",
        || {
            let queue = rows(&[("Ann", 1), ("Bob", 2), ("Cy", 3)]);
            let window = new_window();
            window
                .list(1)
                .label("?List")
                .from_queue(queue.as_queue())
                .format("40L(2)|M~Name~@s8@20R~Level~C(0)@n3@")
                .mark(queue.mark.as_var());
            window.open();
            control(1).set_property(0x7EE0, true);
            log_events(&window, || false);
            let marks = [1, 2, 3].map(|row| {
                queue.get(row);
                queue.mark.get()
            });
            assert_eq!((choice(1), marks), (1, [1, 0, 1]));
            assert_eq!(
                control(1).property(PROP_FORMAT),
                "50L(2)|M~Name~@s8@20R~Level~C(0)@n3@"
            );
        },
    );
    assert_eq!(
        log,
        "OpenWindow Selected:1 NewSelection:1 NewSelection:1 NewSelection:1 NewSelection:1 Accepted:1 ColumnResize:1 HeaderPressed:1"
    );
}

#[test]
fn a_list_with_imm_leaves_scrolling_to_the_program() {
    let log = play(
        "key Down Up PgDn PgUp CtrlPgDn CtrlPgUp; scroll ?List to 50; scroll ?List locate; type a",
        || {
            let queue = rows(&[("Ann", 1), ("Bob", 2)]);
            let window = new_window();
            window
                .list(1)
                .label("?List")
                .from_queue(queue.as_queue())
                .imm()
                .vcr();
            log_events(&window, || false);
            assert_eq!((choice(1), keychar()), (1, 97));
        },
    );
    assert_eq!(
        log,
        "OpenWindow Selected:1 ScrollDown:1 ScrollUp:1 PageDown:1 PageUp:1 ScrollBottom:1 ScrollTop:1 ScrollTrack:1 ScrollDrag:1 Locate:1 PreAlertKey:1 AlertKey:1"
    );
}

#[test]
fn drop_lists_and_combos_give_their_variables_a_value() {
    let log = play(
        "expect ?Title = Ms; choose ?Title Dr; type ?Town Ri; key Down; expect ?Town = Rome; key Tab",
        || {
            let (title, town) = (
                Local::<Long>::with(|title| title.set(2)),
                Local::<Str<8>>::new(),
            );
            let window = new_window();
            window
                .list(1)
                .label("?Title")
                .using(title.as_var())
                .drop(5)
                .from("Mr|#1|Ms|#2|Dr|#3");
            window
                .combo(2, picture!("@s8"))
                .label("?Town")
                .using(town.as_var())
                .drop(5)
                .from("Oslo|Riga|Rome");
            log_events(&window, || false);
            assert_eq!(text!("{}{}", title, town), "3Rome");
        },
    );
    assert_eq!(
        log,
        "OpenWindow Selected:1 DroppingDown:1 DroppedDown:1 NewSelection:1 Accepted:1 Selected:2 NewSelection:2 Accepted:2 Selected:1"
    );
}

#[test]
fn a_contracted_node_hides_its_children() {
    let script = "key Down; expect ?Tree = Veg; key Up; expect ?Tree = Fruit; toggle ?Tree Fruit; key Down; expect ?Tree = Pear; toggle ?Tree 1";
    let log = play(script, || {
        let queue = rows(&[("Fruit", -1), ("Pear", 2), ("Red", 3), ("Veg", 1)]);
        let window = new_window();
        window
            .list(1)
            .label("?Tree")
            .from_queue(queue.as_queue())
            .format("80LT(1)@s8@");
        log_events(&window, || false);
    });
    assert_eq!(
        log,
        "OpenWindow Selected:1 NewSelection:1 NewSelection:1 Expanding:1 Expanded:1 NewSelection:1 Contracting:1 Contracted:1"
    );
}

#[test]
fn a_virtual_list_is_asked_only_for_its_visible_rows() {
    static CELLS_READ: Scalar<i32> = Scalar::new(0);
    play(
        "expect ?List rows 1000000; key End; expect ?List = 'Row 1000000'",
        || {
            let window = new_window();
            window
                .list(1)
                .label("?List")
                .at(0, 0, 100, 47)
                .format("80L@s20@");
            window.open();
            let source = method_address(|arguments| match arguments[1].to_long() {
                -1 => 1_000_000.into(),
                -2 => 1.into(),
                -3 => 0.into(),
                row => {
                    CELLS_READ.add(1);
                    text!("Row {}", row).into()
                }
            });
            control(1).set_property(0x7A1C, source);
            log_events(&window, || false);
            assert_eq!(
                (control(1).property(PROP_ITEMS).to_long(), CELLS_READ.get()),
                (5, 10)
            );
        },
    );
}

#[test]
fn columns_and_groups_are_properties() {
    const HEADER: i32 = 0x7E03;
    const GROUP: i32 = 0x40;
    play("", || {
        let window = new_window();
        window
            .list(1)
            .at(0, 0, 150, 80)
            .format("30L*~A~[20R~B~/25C~C~#9#](44)|~Both~10L");
        window.entry(2, picture!("@s5")).hide();
        window.open();
        let list = control(1);
        assert_eq!(
            [1, 2, 3, 4].map(|column| list.property_at(0x7E0E, column).to_long()),
            [1, 6, 9, 10]
        );
        assert_eq!(
            [1, 2, 3, 4].map(|column| list.property_at(0x7E0D, column).to_long()),
            [1, 2, 2, 3]
        );
        assert_eq!(list.property_at(HEADER + GROUP, 3), "Both");
        assert!(list.property_at(0x7E0A, 4).is_true() && !list.property_at(0x7E0A, 5).is_true());
        list.set_property_at(HEADER, 4, "D");
        assert_eq!(
            list.property(PROP_FORMAT),
            "30L*~A~[20R/~B~25C~C~#9#](44)|~Both~10L~D~"
        );
        list.set_property_at(0x7D05, 1, 2);
        assert!(control(2).property(0x7CA7).is_true() && control(2).property(PROP_WIDTH) == 30);
    });
}

#[test]
fn a_combo_s_list_can_have_a_number_of_its_own() {
    let log = play("type r; key Down", || {
        let window = new_window();
        window
            .combo(1, picture!("@s8"))
            .drop(5)
            .from("Oslo|Riga|Rome")
            .imm();
        window.open();
        control(1).set_property(0x7A12, 1001);
        control(1001).set_property(0x7C6A, false);
        log_events(&window, || false);
        assert_eq!(
            (choice(1001), control(1001).property(0x7C8F).to_long()),
            (3, 3)
        );
    });
    assert_eq!(
        log,
        "OpenWindow Selected:1 NewSelection:1 NewSelection:1001"
    );
}
