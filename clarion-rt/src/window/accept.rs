//! ACCEPT: turns pending work into events, one at a time.

use std::time::{Duration, Instant};

use super::codes::{event, prop, standard};
use super::desktop::{Desktop, with_desktop};
use super::frontend::{frontend, has_user};
use super::handlers::{self, Verdict};
use super::list;
use super::model::{Event, Model, Step, WindowId};
use crate::dde;
use crate::failure::fail;
use crate::script;
use crate::thread::{self, thread};

/// How often a thread looks whether the others have finished what they were doing.
pub(crate) const POLL: Duration = Duration::from_millis(2);

/// The ACCEPT loop, which goes round once for each event.
pub struct Accept {
    window: WindowId,
    delivered: Option<(WindowId, Event)>,
    place: &'static std::panic::Location<'static>,
}

enum Turn {
    Event(WindowId, Event),
    Idle,
    /// The dialog has an ACCEPT of its own, so it cannot run while the desktop is borrowed.
    PrintSetup,
    End,
}

/// ACCEPT, for the window that this thread opened last.
#[track_caller]
pub fn accept() -> Accept {
    match with_desktop(|desktop| desktop.top(thread())) {
        Some(window) => Accept {
            window,
            delivered: None,
            place: std::panic::Location::caller(),
        },
        None => fail("ACCEPT needs an open window"),
    }
}

/// CYCLE in an ACCEPT loop: cancels the event's default action. `continue` must follow.
pub fn cycle() {
    with_desktop(|desktop| desktop.own_thread().cycled = true);
}

impl Iterator for Accept {
    type Item = ();

    fn next(&mut self) -> Option<()> {
        loop {
            let delivered = self.delivered.take();
            if script::has_ended() || with_desktop(|desktop| desktop.conclude(delivered)) {
                return None;
            }
            thread::share_time();
            list::refresh_virtual(true);
            match with_desktop(|desktop| desktop.advance(self.window)) {
                Turn::End => return None,
                Turn::PrintSetup => _ = crate::report::printer_dialog("Print Setup", 1),
                Turn::Idle => match dde::next_event() {
                    Some((window, code)) => {
                        with_desktop(|desktop| desktop.post(window, Event::new(code, 0), true))
                    }
                    None => rest(self.place),
                },
                Turn::Event(window, event) => {
                    self.delivered = Some((window, event));
                    match handlers::run(window, event) {
                        Verdict::Pass => return Some(()),
                        Verdict::Cycle => cycle(),
                        Verdict::Break => return None,
                    }
                }
            }
        }
    }
}

/// Runs the IDLE procedure if it is due, and otherwise waits until there may be something to do.
pub(super) fn rest(place: &std::panic::Location) {
    if let Some(procedure) = with_desktop(Desktop::due_idle_procedure) {
        procedure();
        return thread::yield_now();
    }
    if list::refresh_virtual(false) {
        return;
    }
    let (delay, is_hopeful) = with_desktop(|desktop| {
        frontend().repaint();
        (
            desktop
                .own_due()
                .map(|due| due.saturating_sub(desktop.now())),
            desktop.next_due(false).is_some(),
        )
    });
    if script::is_playing() {
        script::take_turn();
    } else if let Some(longest) = dde::longest_wait() {
        thread::wait(Some(Instant::now() + delay.unwrap_or(longest).min(longest)));
    } else if has_user() || is_hopeful {
        thread::wait(delay.map(|delay| Instant::now() + delay));
    } else if thread::busy_others().is_empty() {
        script::stop_for_want_of_input(place);
    } else {
        thread::wait(Some(Instant::now() + POLL));
    }
}

impl Model {
    fn tick_length(&self) -> Option<Duration> {
        let hundredths = self[0]
            .properties
            .number(prop::TIMER)
            .filter(|&hundredths| hundredths > 0)?;
        Some(Duration::from_millis(hundredths as u64 * 10))
    }

    /// Whether EVENT:Timer is due. Ticks that were missed are lost.
    fn tick(&mut self, now: Duration) -> bool {
        let is_due = self.live.next_tick.is_some_and(|tick| tick <= now);
        if is_due || self.live.next_tick.is_none() {
            self.live.next_tick = self.tick_length().map(|length| now + length);
        }
        is_due
    }

    fn next_step(&mut self) -> Option<Step> {
        while let Some(step) = self.live.fresh.pop() {
            self.live.steps.push_front(step);
        }
        self.live.steps.pop_front()
    }
}

impl Desktop {
    /// When this thread's timer or IDLE call is due.
    fn own_due(&self) -> Option<Duration> {
        let tick = self
            .top(thread())
            .and_then(|id| self.windows.get(&id)?.live.next_tick);
        let idle = self.idle.as_ref().filter(|_| thread() == thread::MAIN);
        tick.into_iter().chain(idle.map(|idle| idle.due)).min()
    }

    fn due_idle_procedure(&mut self) -> Option<fn()> {
        let now = self.now();
        let idle = self
            .idle
            .as_mut()
            .filter(|idle| idle.due <= now && thread() == thread::MAIN)?;
        idle.due = now + idle.separation;
        Some(idle.procedure)
    }

    /// Does what follows an event. True if the loop ends.
    fn conclude(&mut self, delivered: Option<(WindowId, Event)>) -> bool {
        let cycled = std::mem::take(&mut self.own_thread().cycled);
        let Some((id, Event { code, control, .. })) = delivered else {
            return false;
        };
        dde::conclude(code, cycled);
        let Some(model) = self.windows.get_mut(&id).filter(|model| model.is_open()) else {
            return false;
        };
        model.live.cycled = cycled;
        model.refresh(control);
        if control != 0 || !matches!(code, event::CLOSE_WINDOW | event::CLOSE_DOWN) {
            return false;
        }
        if cycled {
            if let Some(frame) = self.frame().and_then(|frame| self.windows.get_mut(&frame)) {
                frame.live.closing = false;
            }
            return false;
        }
        if model.is_application() {
            model.live.closing = true;
            for other in self.windows_of_other_threads() {
                self.post(other, Event::new(event::CLOSE_DOWN, 0), false);
            }
            return false;
        }
        if code == event::CLOSE_DOWN {
            let stack = &self.own_thread().stack;
            let beneath = stack.iter().copied().take_while(|&open| open != id).last();
            let frame = self
                .frame()
                .filter(|frame| !self.windows[frame].live.closing);
            if let Some(next) = beneath.or(frame) {
                self.post(next, Event::new(event::CLOSE_DOWN, 0), true);
            }
        }
        true
    }

    fn windows_of_other_threads(&self) -> Vec<WindowId> {
        let others = self
            .threads
            .iter()
            .filter(|(number, _)| **number != thread());
        others
            .filter_map(|(_, state)| state.stack.last().copied())
            .collect()
    }

    /// Works until the program has an event to see. The loop lasts while `own` is open, and serves the top window.
    fn advance(&mut self, own: WindowId) -> Turn {
        let now = self.now();
        loop {
            let Some(id) = self.top(thread()).filter(|_| self.order.contains(&own)) else {
                return Turn::End;
            };
            let is_alone = self.windows_of_other_threads().is_empty();
            let Some(model) = self.windows.get_mut(&id) else {
                return Turn::End;
            };
            if model.live.closing && is_alone {
                model.live.closing = false;
                return Turn::End;
            }
            match model.next_step() {
                Some(Step::Raise(event)) => {
                    model.live.event = event;
                    model.refresh(0);
                    frontend().repaint();
                    return Turn::Event(id, event);
                }
                Some(Step::Run(action)) => action(model),
                Some(Step::Standard(standard::PRINT_SETUP)) => return Turn::PrintSetup,
                Some(Step::Standard(action)) => self.perform_standard(id, action),
                Some(Step::Send(window, event)) => self.post(window, event, false),
                None if model.grant_focus() || model.accept_next() => {}
                None => {
                    if let Some(event) = model.live.posted.pop_front() {
                        model.live.fresh.push(Step::Raise(event));
                    } else if !self.take_input(id) {
                        let Some(model) = self.windows.get_mut(&id) else {
                            return Turn::End;
                        };
                        if !model.tick(now) {
                            model.live.event = Event::default();
                            model.refresh(0);
                            if model.is_application() {
                                self.follow_frame();
                            }
                            return Turn::Idle;
                        }
                        model.raise(event::TIMER, 0);
                    }
                }
            }
        }
    }
}
