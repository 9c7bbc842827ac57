use clarion_rt::prelude::*;

use crate::support::*;

/// A required entry, a check box, and an OK button that starts AcceptAll.
fn form(mut handle: impl FnMut() -> bool) {
    let name = Local::<Str<9>>::new();
    let window = new_window();
    window
        .entry(1, picture!("@s9"))
        .label("?Name")
        .using(name.as_var())
        .req()
        .alrt(0x24);
    window.check(2, "Paid");
    window.button(3, "OK").default();
    log_events(&window, || {
        if accepted() == 3 {
            accept_all();
        }
        handle()
    });
}

#[test]
fn accept_all_stops_at_a_blank_required_entry() {
    assert_eq!(
        play("click OK; type Ann; key Enter Esc", || form(|| false)),
        "OpenWindow Selected:1 Selected:3 Accepted:3 Selected:1 \
         Accepted:1 Selected:3 Accepted:3 Accepted:1 Accepted:2 Completed CloseWindow"
    );
}

#[test]
fn select_on_accepting_cancels_the_click() {
    let refuse = || {
        if accepted() == 1 {
            select(1);
        }
        false
    };
    assert_eq!(
        play("type x; click OK; expect ?Name focused", || form(refuse)),
        "OpenWindow Selected:1 Accepted:1 Selected:1"
    );
}

#[test]
fn an_alerted_key_acts_only_after_cycle() {
    let log = play("type b; key Home; type a; expect ?Name = ba", || {
        form(|| false)
    });
    assert_eq!(log, "OpenWindow Selected:1 PreAlertKey:1 AlertKey:1");
    play("type b; key Home; type a; expect ?Name = ab", || {
        form(|| event() == EVENT_PRE_ALERT_KEY)
    });
}

#[test]
fn cycle_keeps_a_window_open_and_posted_events_keep_their_order() {
    let log = play("close; expect window Test", || {
        form(|| {
            if event() == EVENT_CLOSE_WINDOW {
                post(EVENT_USER);
                post_to_thread(EVENT_ACCEPTED, 2, 0, true);
                press_key(9);
            }
            event() == EVENT_CLOSE_WINDOW
        });
    });
    assert_eq!(
        log,
        "OpenWindow Selected:1 CloseWindow Accepted:2 User Selected:2"
    );
}

#[test]
fn a_window_with_imm_hears_of_its_size() {
    let log = play(
        "move 5 5; resize 300 150; maximize; minimize; restore",
        || {
            let window = Local::<Window>::new();
            window.declare("Test").at(0, 0, 200, 100).imm().resize();
            window.list(1).at(10, 10, None, None).full().skip();
            log_events(&window, || false);
            assert_eq!(control(1).property(PROP_WIDTH), 290);
        },
    );
    assert_eq!(
        log,
        "OpenWindow Move Moved Size Sized Maximize Maximized Moved Sized Iconize Iconized Restore Restored Moved Sized"
    );
}

#[test]
fn regions_hear_the_mouse_and_take_drops() {
    let log = play(
        "hover ?From; click ?From; hover ?To; drag ?From to ?To",
        || {
            let window = new_window();
            window
                .region(1)
                .label("?From")
                .imm()
                .dragid("Other")
                .dragid("Card");
            window.region(2).label("?To").dropid("card");
            log_events(&window, || false);
            assert_eq!(drag_id(None, None), "Card");
        },
    );
    assert_eq!(
        log,
        "OpenWindow MouseIn:1 MouseMove:1 Accepted:1 MouseUp:1 MouseOut:1 Dragging:1 Drag:1 Drop:2"
    );
}

#[test]
fn timers_and_idle_follow_the_script_s_time() {
    let log = play("wait 1.2; expect window Done", || {
        let window = Local::<Window>::new();
        window.declare("Working").timer(50);
        idle(Some(|| _ = message("idle")), 1);
        let mut ticks = 0;
        log_events(&window, || {
            ticks += i32::from(event() == EVENT_TIMER);
            if ticks == 3 {
                window.set_property(PROP_TEXT, "Done");
            }
            false
        });
    });
    assert_eq!(log, "OpenWindow Timer Timer idle Timer");
}

#[test]
fn a_registered_handler_can_keep_an_event_from_the_loop() {
    let log = play("click Go; key Esc", || {
        let window = new_window();
        window.button(1, "Go");
        window.open();
        let handler = method_address(|arguments| {
            message(text!("handled by {}", arguments[0]));
            Value::Long(5)
        });
        register(EVENT_ACCEPTED, handler, 77, None, Some(1));
        register(EVENT_CLOSE_WINDOW, handler, 78, None, None);
        unregister(EVENT_CLOSE_WINDOW, 0, None, None, None);
        log_events(&window, || false);
    });
    assert_eq!(log, "OpenWindow Selected:1 handled by 77 CloseWindow");
}
