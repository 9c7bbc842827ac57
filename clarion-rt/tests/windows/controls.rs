use clarion_rt::prelude::*;

use crate::support::*;

#[test]
fn entries_edit_by_their_pictures() {
    let script = "type Name 'ann lee'; key Tab; expect ?Name = 'Ann Lee'; type 1234.5; key Tab; expect ?Price = $1,234.50; \
                  type 07032024; expect ?Day = 07/03/2024; key Tab; type 555x1234; key Tab; expect ?Phone = 555-1234";
    play(script, || {
        let (name, price) = (Local::<Str<20>>::new(), Local::<Dec<9, 2>>::new());
        let (day, phone) = (Local::<Long>::new(), Local::<Long>::new());
        let window = new_window();
        window.prompt(1, "&Name:");
        window
            .entry(2, picture!("@s20"))
            .label("?Name")
            .using(name.as_var())
            .cap();
        window
            .entry(3, picture!("@n$10.2"))
            .label("?Price")
            .using(price.as_var());
        window
            .entry(4, picture!("@d02"))
            .label("?Day")
            .using(day.as_var())
            .mask();
        window
            .entry(5, picture!("@p###-####p"))
            .label("?Phone")
            .using(phone.as_var())
            .mask();
        log_events(&window, || false);
        assert_eq!(
            (name.clip().to_string(), day.get(), phone.get()),
            ("Ann Lee".into(), 81_637, 5_551_234)
        );
        assert!(price.get() == dec!(1234.5));
    });
}

#[test]
fn editing_keys_and_the_clipboard() {
    let script = "type abcdef; expect ?Code = ABCD; key Home ShiftRight ShiftRight CtrlX End CtrlV; expect ?Code = CDAB; \
                  key BS Home Delete; expect ?Code = DA; key Tab; type one; key Enter; type two; key Up End; type !; key Tab";
    play(script, || {
        let (code, notes) = (Local::<Str<4>>::new(), Local::<Str<40>>::new());
        let window = new_window();
        window
            .entry(1, picture!("@s4"))
            .label("?Code")
            .using(code.as_var())
            .upr();
        window.text(2).using(notes.as_var());
        log_events(&window, || false);
        assert_eq!(notes.clip(), "one!\r\ntwo");
    });
}

#[test]
fn a_spin_steps_and_rejects_what_is_out_of_range() {
    let log = play(
        "key Up Up Up; expect ?Count = 5; type ?Count 9; key Tab; type ?Count x; key Tab",
        || {
            let count = Local::<Long>::with(|count| count.set(1));
            let window = new_window();
            window
                .spin(1, picture!("@n3"))
                .label("?Count")
                .using(count.as_var())
                .range(1, 5)
                .step(2);
            let mut reasons = Vec::new();
            log_events(&window, || {
                reasons.extend((event() == 0x1A).then(reject_code));
                false
            });
            assert_eq!((count.get(), reasons), (5, vec![1, 4]));
        },
    );
    assert_eq!(
        log,
        "OpenWindow Selected:1 NewSelection:1 NewSelection:1 NewSelection:1 Rejected:1 Rejected:1"
    );
}

#[test]
fn checks_options_and_menu_items_set_their_variables() {
    let log = play(
        "click Paid; key AltL; expect ?Size = Large; key Up; menu View Grid; menu View Exit",
        || {
            let (paid, size, grid) = (
                Local::<Str<1>>::new(),
                Local::<Str<5>>::new(),
                Local::<Byte>::new(),
            );
            let window = new_window();
            window.menubar(0);
            window.menu(5, "&View");
            window.item(6, "&Grid").using(grid.as_var()).check();
            window.item(7, "E&xit").std(15);
            window.end();
            window.end();
            window
                .check(1, "Paid")
                .using(paid.as_var())
                .values("Y", "N");
            window.option(2, "Size").label("?Size").using(size.as_var());
            window.radio(3, "&Small");
            window.radio(4, "&Large");
            window.end();
            log_events(&window, || false);
            assert_eq!(text!("{}{}{}", paid, size, grid), "YSmall1");
        },
    );
    assert_eq!(
        log,
        "OpenWindow Selected:1 Accepted:1 Selected:2 Accepted:2 Accepted:2 Accepted:6 CloseWindow"
    );
}

#[test]
fn cycle_keeps_a_sheet_on_its_tab() {
    let log = play(
        "click Two; expect ?Second hidden; key CtrlTab; expect ?Sheet = Two; expect ?Second visible",
        || {
            let window = new_window();
            window.sheet(1).label("?Sheet");
            window.tab(2, "One");
            window.end();
            window.tab(3, "Two");
            window.button(4, "Go").label("?Second");
            window.end();
            window.end();
            let mut refusals = 1..2;
            log_events(&window, || {
                event() == EVENT_TAB_CHANGING && refusals.next().is_some()
            });
            assert_eq!(choice(1), 2);
        },
    );
    assert_eq!(
        log,
        "OpenWindow Selected:1 TabChanging:1 TabChanging:1 NewSelection:1"
    );
}

#[test]
fn dump_shows_what_can_be_seen() {
    let program = || {
        let (total, done) = (
            Local::<Long>::new(),
            Local::<Long>::with(|done| done.set(40)),
        );
        let window = new_window();
        window.group(1, "Totals").boxed();
        window.string(2, picture!("@n6")).using(total.as_var());
        window.progress(3).using(done.as_var()).range(0, 100);
        window.end();
        window.panel(4);
        window.box_(5).hide();
        window.ellipse(6);
        window.line(7);
        window.image(8, "logo.png");
        window.button(9, "&Add").label("?Add");
        window.open();
        line(1, 2, 3, 4);
        box_(50, 50, 5, 5, -1);
        blank(40, 40, None, None);
        for _ in accept() {
            total.add(1000 * i32::from(accepted() == 9));
        }
    };
    let expected = r#"WINDOW "Test"
  GROUP "Totals"
    STRING "1,000"
    PROGRESS = "40"
  PANEL
  ELLIPSE
  LINE
  IMAGE = "logo.png"
  BUTTON ?Add "Add" focused
  DRAWN Line at [1.0, 2.0, 3.0, 4.0]
"#;
    assert_eq!(
        clarion_rt::play_script("click Add\ndump", program).unwrap(),
        expected
    );
}

#[test]
fn controls_made_at_run_time_last_until_close() {
    play("", || {
        let window = new_window();
        window.group(1, "Box").at(0, 0, 80, 40);
        window.end();
        window.open();
        let button = create(0, 9, 1, 0);
        control(button).set_property(PROP_TEXT, "New");
        set_position(button, 4, 4, 40, None);
        let copy = clone_control(0, button, 0, 0, None);
        assert_eq!((button, copy, last_field()), (2, 3, 3));
        assert_eq!(
            [PROP_TYPE, PROP_PARENT, PROP_WIDTH]
                .map(|property| control(button).property(property).to_long()),
            [9, 1, 40]
        );
        // Four dialog units are the six pixels of an average character.
        target().set_property(PROP_PIXELS, true);
        assert_eq!(control(copy).property(PROP_WIDTH), 60);
        destroy(1);
        assert_eq!(control(button).property(PROP_TEXT), "");
        window.close();
        assert_eq!((window.status(), target().address()), (1, 0));
        window.open();
        assert_eq!(last_field(), 1);
    });
}

#[test]
fn scripts_answer_dialogs() {
    let log = play(
        "expect message Delete; answer Yes; answer More Two; answer a/b.txt; answer 255; answer Arial 12; cancel",
        || {
            let (name, number) = (Local::<Str<20>>::new(), Local::<Long>::new());
            assert_eq!(message_box("Delete it?", "", "", 2 + 4, 4, 0), 2);
            assert_eq!(
                popup("First|~Off|-|More{One|Two}|Last", None, None, false),
                4
            );
            assert!(file_dialog("", name.as_var(), "Text|*.txt", 0) && name == "a/b.txt");
            assert!(color_dialog("", number.as_var()) && number.get() == 255);
            assert!(
                font_dialog("", name.as_var(), Some(number.as_var()), None, None, None)
                    && number.get() == 12
            );
            assert!(!color_dialog("", number.as_var()));
            assert_eq!(message_box("Again?", "", "", 2 + 4, 4, 0), 4);
        },
    );
    assert_eq!(log, "Delete it? Again?");
}

#[test]
fn a_failed_script_says_where_and_shows_the_window() {
    let failure = |script| {
        let program = || {
            let window = new_window();
            window.button(1, "Go").disable();
            log_events(&window, || false);
        };
        clarion_rt::play_script(script, program)
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        failure("# A note\nclick Go"),
        "line 2 of the script, `click Go`: it is not enabled\nWINDOW \"Test\"\n  BUTTON \"Go\" disabled"
    );
    assert!(failure("key Esc\ndump").ends_with("the program has ended"));
    assert!(failure("click Stop").contains("there is no control Stop"));
    assert!(failure("key CtrlNothing").contains("not a command"));
    assert!(failure("type 'open").contains("a quote is not closed"));
}
