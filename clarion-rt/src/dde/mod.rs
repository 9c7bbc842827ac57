//! DDE between the translated programs of one user on one machine.

pub(crate) mod builtins;
mod channel;
mod wire;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::time::Duration;

use crate::memory::raw::Locked;
use crate::thread::thread;
use crate::window::desktop::with_desktop;
use crate::window::model::WindowId;
use channel::{Channel, Occasion, Role, event};
use wire::{Verb, inbox};

/// Messages arrive without the runtime lock, so a wake-up can be missed. No wait is longer than this.
const LONGEST_WAIT: Duration = Duration::from_millis(100);

struct Dde {
    channels: BTreeMap<i32, Channel>,
    /// The last event of each thread.
    occasions: BTreeMap<i32, Occasion>,
    /// Counts channels and questions.
    last_number: i32,
}

static DDE: Locked<RefCell<Dde>> = Locked::new(RefCell::new(Dde {
    channels: BTreeMap::new(),
    occasions: BTreeMap::new(),
    last_number: 0,
}));

fn with_dde<R>(work: impl FnOnce(&mut Dde) -> R) -> R {
    work(&mut DDE.get().borrow_mut())
}

/// How long this thread may wait before it looks for messages, if it has a channel that can bring any.
pub(crate) fn longest_wait() -> Option<Duration> {
    let is_live = |channel: &Channel| match &channel.role {
        Role::Server(_) => true,
        Role::Client(client) => client.server.is_some() && !client.links.is_empty(),
    };
    with_dde(|dde| {
        let mut channels = dde.channels.values();
        channels.any(|channel| channel.thread == thread() && is_live(channel))
    })
    .then_some(LONGEST_WAIT)
}

/// Serves this thread's channels until a message needs an event in its top window.
pub(crate) fn next_event() -> Option<(WindowId, i32)> {
    const PROP_DDE_MODE: i32 = 0x7A0A;
    if with_dde(|dde| dde.channels.is_empty()) {
        return None;
    }
    let (top, takes_all) =
        with_desktop(|desktop| (desktop.top(thread()), desktop.system.flag(PROP_DDE_MODE)));
    let is_served = |channel: &Channel| {
        channel.thread == thread() && (takes_all || channel.window.or(top) == top)
    };
    with_dde(|dde| {
        for channel in dde.channels.values_mut() {
            if let Role::Server(server) = &mut channel.role
                && channel.thread == thread()
            {
                server.publish_changes();
            }
        }
        loop {
            let arrival = {
                let mut inbox = inbox();
                let mut channels = inbox.iter().map(|each| dde.channels.get(&each.channel));
                let position = channels.position(|channel| channel.is_none_or(is_served))?;
                inbox.remove(position)?
            };
            let Some(channel) = dde.channels.get_mut(&arrival.channel) else {
                arrival.from.hang_up();
                continue;
            };
            if let Some(occasion) = channel.receive(arrival) {
                let event = occasion.event;
                if let Some(mut earlier) = dde.occasions.insert(thread(), occasion) {
                    earlier.answer(Verb::Refused, "");
                }
                return Some((top?, event));
            }
        }
    })
}

/// Answers the client if the program's code for an event has not. CYCLE accepts a poke or a command.
pub(crate) fn conclude(event: i32, cycled: bool) {
    with_dde(|dde| match dde.occasions.get_mut(&thread()) {
        Some(occasion) if occasion.event == event => {
            let is_granted = cycled && matches!(event, event::POKE | event::EXECUTE);
            occasion.answer(
                if is_granted {
                    Verb::Granted
                } else {
                    Verb::Refused
                },
                "",
            );
        }
        _ => {}
    });
}

pub(crate) fn window_closed(window: WindowId) {
    with_dde(|dde| (dde.channels).retain(|_, channel| channel.window != Some(window)));
}

pub(crate) fn close_all() {
    with_dde(|dde| dde.channels.clear());
}
