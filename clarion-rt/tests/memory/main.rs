//! Variables, objects and queues, used as translated programs use them.

#![forbid(unsafe_code)]

mod cells;
mod groups;
mod objects;
mod programs;
mod queue_model;
mod queues;
mod references;

use clarion_rt::prelude::*;

fn bytes(variable: &(impl Place + ?Sized)) -> Vec<u8> {
    variable.as_chars().to_text().as_bytes().to_vec()
}

/// The message of the run-time failure that `work` must end in.
#[track_caller]
fn failure(work: impl FnOnce()) -> String {
    let payload =
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).expect_err("a failure");
    *payload.downcast().expect("a message")
}
