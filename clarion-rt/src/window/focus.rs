//! The focus: tab order, accepting a control on leaving it, SELECT and AcceptAll.

use super::codes::{event, prop};
use super::control::{ControlKind, Feq};
use super::model::{Model, Step};

impl Model {
    fn can_focus(&self, feq: Feq) -> bool {
        use ControlKind::*;
        let takes_keys = match self[feq].kind {
            Sheet => !self[feq].flag(prop::WIZARD),
            kind => matches!(
                kind,
                Entry | Button | Option | Check | List | Combo | Spin | Text | Slider
            ),
        };
        takes_keys && self.is_enabled(feq) && self.is_visible(feq)
    }

    fn is_tab_stop(&self, feq: Feq) -> bool {
        self.can_focus(feq)
            && !self.lineage(feq).any(|feq| self[feq].flag(prop::SKIP))
            && !self.is_in_toolbar(feq)
    }

    /// The tab stop after or before a control, going round; with 0, the first or last.
    pub(super) fn next_stop(&self, from: Feq, forward: bool) -> Option<Feq> {
        let mut order = self.descendants(0);
        if !forward {
            order.reverse();
        }
        let after = order
            .iter()
            .position(|&feq| feq == from)
            .map_or(0, |index| index + 1);
        order.rotate_left(after);
        order.into_iter().find(|&feq| self.is_tab_stop(feq))
    }

    /// What follows EVENT:OpenWindow.
    pub(super) fn begin(&mut self) {
        self.display_all();
        if self.live.wanted_focus.is_none() && self.live.focus == 0 {
            self.live.wanted_focus = self.next_stop(0, true);
        }
    }

    fn take_focus(&mut self, feq: Feq) {
        (self.live.focus, self.live.dropped) = (feq, None);
        self.refresh(feq);
        let control = &mut self[feq];
        if !std::mem::take(&mut control.editor.placed) && control.kind != ControlKind::Text {
            control.editor.select_all();
        }
        if control.kind == ControlKind::List
            && !control.drops()
            && self.selected_row(feq) == 0
            && self.row_count(feq) > 0
        {
            self.select_row(feq, 1);
        }
        self.raise(event::SELECTED, feq);
    }

    /// Accepts or rejects what was typed, and then goes on unless the program has chosen where the focus goes.
    pub(super) fn commit(&mut self, next: impl FnOnce(&mut Self) + 'static) {
        let feq = self.live.focus;
        if !self[feq].kind.is_editable() || !self[feq].editor.touched {
            return next(self);
        }
        let value = if self[feq].editor.is_edited {
            self.typed_value(feq).map(Some)
        } else {
            Ok(None)
        };
        match value {
            Ok(value) => {
                if let Some(value) = value {
                    self.change(feq, value);
                }
                self[feq].editor.touched = false;
                self.raise(event::ACCEPTED, feq);
                self.then(|model| {
                    if model.live.wanted_focus.is_none() {
                        next(model);
                    }
                });
            }
            Err(rejection) => {
                self.live.reject_code = rejection as i32;
                self.raise(event::REJECTED, feq);
            }
        }
    }

    /// The user goes to a control and then does something with it.
    pub(super) fn visit(&mut self, feq: Feq, next: impl FnOnce(&mut Self) + 'static) {
        let next = move |model: &mut Self| {
            if model.has(feq) && model.is_enabled(feq) {
                next(model);
            }
        };
        let keeps_focus = self[feq].kind.is_editable() || self[feq].kind == ControlKind::List;
        if self.live.focus == feq
            || self[feq].kind.is_in_menu()
            || (self.is_in_toolbar(feq) && !keeps_focus)
        {
            return next(self);
        }
        self.commit(move |model| {
            if model.can_focus(feq) && (keeps_focus || !model[feq].flag(prop::SKIP)) {
                model.take_focus(feq);
            }
            model.then(next);
        });
    }

    pub(super) fn tab(&mut self, forward: bool) {
        self.commit(move |model| {
            if let Some(next) = model.next_stop(model.live.focus, forward) {
                model.take_focus(next);
            }
        });
    }

    /// SELECT of a control. TABs change at once; the focus moves at the next turn of ACCEPT.
    pub(super) fn select(&mut self, feq: Feq) {
        // AcceptAll goes on from a control that it has not reached.
        if let Some(remaining) = &mut self.live.accept_all
            && let Some(position) = remaining.iter().position(|&later| later == feq)
        {
            remaining.drain(..position);
            return;
        }
        self.live.accept_all = None;
        let tabs: Vec<Feq> = self
            .lineage(feq)
            .filter(|&feq| self[feq].kind == ControlKind::Tab)
            .collect();
        for tab in tabs {
            self.select_choice(self[tab].parent, self.choice_number(tab));
        }
        self.live.wanted_focus = Some(if self[feq].kind == ControlKind::Radio {
            self[feq].parent
        } else {
            feq
        });
    }

    pub(super) fn select_choice(&mut self, sheet: Feq, number: i32) {
        let before = self[sheet].choice;
        self.choose(sheet, number);
        if self[sheet].choice != before {
            self.live
                .posted
                .push_back(super::model::Event::new(event::NEW_SELECTION, sheet));
        }
    }

    /// Moves the focus where SELECT asked, or off a control that can no longer have it. True if it moved.
    pub(super) fn grant_focus(&mut self) -> bool {
        let held = self.live.focus;
        let is_lost = held == 0 || !self.can_focus(held);
        let Some(wanted) = self.live.wanted_focus.take().or(is_lost.then_some(held)) else {
            return false;
        };
        let granted = Some(wanted)
            .filter(|&feq| self.can_focus(feq))
            .or_else(|| self.next_stop(wanted, true));
        if granted != Some(held) && self[held].editor.touched {
            self.update(held);
            self.present(held);
        }
        self.live.focus = 0;
        granted.map(|feq| self.take_focus(feq)).is_some()
    }

    pub(super) fn start_accept_all(&mut self) {
        if self.live.accept_all.is_none() {
            self.live.wanted_focus = None;
            self.live.accept_all = Some(self.descendants(0).into());
        }
    }

    /// Takes AcceptAll one control further. False if it is not running.
    pub(super) fn accept_next(&mut self) -> bool {
        use ControlKind::{Check, List, Option, Slider};
        let Some(remaining) = &mut self.live.accept_all else {
            return false;
        };
        let Some(feq) = remaining.pop_front() else {
            self.live.accept_all = None;
            self.raise(event::COMPLETED, 0);
            return true;
        };
        let takes_part = self[feq].kind.is_editable()
            || matches!(self[feq].kind, Check | List | Option | Slider);
        if takes_part && self.is_enabled(feq) && !self.is_hidden(feq) && !self.is_in_toolbar(feq) {
            if self[feq].editor.touched {
                self.update(feq);
                self.present(feq);
            }
            if self.is_incomplete(feq) {
                self.select(feq)
            } else {
                self.raise(event::ACCEPTED, feq)
            }
        }
        true
    }

    pub(super) fn first_incomplete(&self) -> Option<Feq> {
        self.descendants(0)
            .into_iter()
            .find(|&feq| self.is_incomplete(feq))
    }

    /// What a click or a hot key does.
    pub(super) fn press(&mut self, feq: Feq) {
        use ControlKind::*;
        let (parent, number) = (self[feq].parent, self.choice_number(feq));
        match self[feq].kind {
            _ if !self.is_enabled(feq) => {}
            Button | Item => self.visit(feq, move |model| model.fire(feq)),
            Check => self.visit(feq, move |model| {
                if !model[feq].flag(prop::READ_ONLY) {
                    model.refresh(feq);
                    model.toggle(feq);
                    model.raise(event::ACCEPTED, feq);
                }
            }),
            Radio => self.visit(parent, move |model| {
                model.choose(parent, number);
                model.raise(event::ACCEPTED, parent);
            }),
            Tab => self.commit(move |model| model.turn_to(parent, number)),
            Region => self.raise(event::ACCEPTED, feq),
            Prompt | Group => self.commit(move |model| {
                if let Some(next) = model.next_stop(feq, true) {
                    model.take_focus(next);
                }
            }),
            _ if self.can_focus(feq) => self.visit(feq, |_| {}),
            _ => {}
        }
    }

    fn fire(&mut self, feq: Feq) {
        let incomplete = self
            .first_incomplete()
            .filter(|_| self[feq].flag(prop::REQ));
        match (
            incomplete,
            self[feq]
                .properties
                .number(prop::STD)
                .filter(|&action| action != 0),
        ) {
            (Some(entry), _) => self.select(entry),
            (None, Some(action)) => self.live.fresh.push(Step::Standard(action)),
            (None, None) => {
                if self[feq].flag(prop::CHECK) {
                    self.refresh(feq);
                    self.toggle(feq);
                }
                self.raise(event::ACCEPTED, feq);
            }
        }
    }

    /// The user chooses a TAB.
    fn turn_to(&mut self, sheet: Feq, number: i32) {
        if self[sheet].choice != number {
            self.propose(event::TAB_CHANGING, sheet, move |model| {
                model.choose(sheet, number);
                model.raise(event::NEW_SELECTION, sheet);
            });
        } else if self[sheet].flag(prop::IMM) {
            self.raise(event::NEW_SELECTION, sheet);
        }
    }

    /// Presses the next or previous RADIO or TAB that can be chosen, going round.
    pub(super) fn step_choice(&mut self, feq: Feq, forward: bool) {
        let mut choices = self.choices(feq);
        if !forward {
            choices.reverse();
        }
        let after = choices
            .iter()
            .position(|&choice| Some(choice) == self.chosen(feq))
            .map_or(0, |index| index + 1);
        choices.rotate_left(after);
        if let Some(next) = choices
            .into_iter()
            .find(|&choice| self.is_enabled(choice) && !self.is_hidden(choice))
        {
            self.press(next);
        }
    }
}
