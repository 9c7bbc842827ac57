//! The cost of a frame of a LIST: `cargo bench -p clarion-rt --features gui --bench lists`.
//!
//! A frame is all that egui and the runtime do before the graphics hardware draws. The bar moves before each one.
//! Times are CPU time, and the two lists take turns, so that a busy machine affects both alike.

use std::time::Duration;

use clarion_rt::Offscreen;
use clarion_rt::prelude::*;
use cpu_time::ProcessTime;

const LIST: i32 = 1;
const PROP_SELECTED: i32 = 0x7C8F;
const TURNS: u32 = 20;
const FRAMES: u32 = 100;

#[derive(Group)]
#[repr(C)]
struct Row {
    number: Long,
    name: Str<30>,
    balance: Dec<11, 2>,
}

/// The time of some frames, with the bar in the last hundred rows or the first.
fn turn(rows: &Queue<Row>, screen: &mut Offscreen) -> Duration {
    let window = Local::<Window>::new();
    window.declare("Rows").at(0, 0, 300, 260);
    let format = "60R(2)|M~Number~@n11@140L(2)|M~Name~@s30@60R(2)~Balance~@n12.2@";
    window
        .list(LIST)
        .at(4, 4, 292, 252)
        .vscroll()
        .format(format)
        .from_queue(rows.as_queue());
    window.open();
    screen.frame();
    let start = ProcessTime::now();
    for frame in 0..FRAMES as i32 {
        let row = frame * 37 % 100;
        let row = if frame % 2 == 0 {
            row + 1
        } else {
            rows.records() - 99 + row
        };
        control(LIST).set_property(PROP_SELECTED, row);
        screen.frame();
    }
    start.elapsed()
}

fn main() {
    let mut lists = [100, 1_000_000].map(|count| {
        let rows = Local::<Queue<Row>>::new();
        for number in 0..count {
            // Both have the same hundred texts, so that neither finds more of them already laid out.
            rows.number.set(number % 100);
            rows.name.set(text!("Customer {}", number % 100));
            rows.balance.set(number % 100 * 37);
            rows.add();
        }
        (rows, Offscreen::default(), Duration::ZERO)
    });
    for _ in 0..TURNS {
        for (rows, screen, time) in &mut lists {
            *time += turn(rows, screen);
        }
    }
    for (rows, _, time) in &lists {
        println!(
            "{:>9} rows: {:.0?} a frame",
            rows.records(),
            *time / (TURNS * FRAMES)
        );
    }
    println!("ratio: {:.2}", lists[1].2.div_duration_f64(lists[0].2));
}
