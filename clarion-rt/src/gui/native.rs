//! The system's windows: one for each of the model's that is not inside a frame, and one for a dialog.

use std::collections::VecDeque;
use std::sync::Arc;

use egui::{
    Event, IconData, Pos2, Rect, Ui, Vec2, ViewportBuilder, ViewportCommand, ViewportId,
    ViewportInfo, vec2,
};

use super::message::Message;
use super::view::{self, Subject, View};
use super::window::{self, has_title, host, hosts};
use super::{choosers, display, theme};
use crate::media::images;
use crate::memory::enter;
use crate::value::Text;
use crate::window::codes::prop;
use crate::window::desktop::{Desktop, with_desktop};
use crate::window::dialog::{Answer, Question};
use crate::window::frame::Showing;
use crate::window::frontend::frontend;
use crate::window::geometry;
use crate::window::input::Input;
use crate::window::model::{Model, WindowId};

/// A window as the model or the system has it: its corner, its inner size and how it shows.
type State = (Rect, Showing);

struct Native {
    subject: Subject,
    view: View,
    builder: ViewportBuilder,
    icon: Option<Text>,
    /// As last seen in each. Whichever changes is copied to the other.
    in_model: Option<State>,
    in_system: Option<State>,
    /// The places lately sent to the model, which must not come back as commands while the user drags on.
    sent: VecDeque<geometry::Rect>,
}

#[derive(Default)]
pub(super) struct Screen {
    /// The first is eframe's root window.
    windows: Vec<Native>,
    /// What the root window was last made to be.
    root: Option<(Subject, ViewportBuilder)>,
    front: Option<Subject>,
    /// The latest file dialog that the system was asked to show.
    delegated: u32,
    is_hidden: bool,
    /// Whether the root window was on the screen at the last frame.
    was_seen: bool,
}

fn locked<R: Send>(work: impl FnOnce(&mut Desktop) -> R + Send) -> R {
    enter(|| with_desktop(work))
}

fn showing(is_iconized: bool, is_maximized: bool) -> Showing {
    match (is_iconized, is_maximized) {
        (true, _) => Showing::Iconized,
        (false, true) => Showing::Maximized,
        (false, false) => Showing::Restored,
    }
}

/// What has the keyboard.
fn front(desktop: &Desktop) -> Option<Subject> {
    let dialog = desktop
        .dialog()
        .filter(|dialog| view::dialog_size(desktop, dialog).is_some());
    dialog
        .map(|dialog| Subject::Dialog(dialog.number))
        .or(desktop
            .active()
            .map(|id| Subject::Window(host(desktop, id))))
}

/// Moves a window that would be off the screen onto it.
fn on_screen(rect: Rect) -> Rect {
    let screen = Vec2::from(frontend().screen_size());
    let size = rect.size().min(screen);
    Rect::from_min_size(
        rect.min.min((screen - size).to_pos2()).max(Pos2::ZERO),
        size,
    )
}

impl Native {
    fn new(desktop: &Desktop, subject: Subject) -> Self {
        let rect = match subject {
            Subject::Window(id) => window::place(desktop, id),
            _ => {
                let middle = (Vec2::from(frontend().screen_size()) / 2.0).to_pos2();
                let centre = hosts(desktop)
                    .last()
                    .map_or(middle, |id| window::place(desktop, id).center());
                let size = desktop
                    .dialog()
                    .and_then(|dialog| view::dialog_size(desktop, dialog));
                Rect::from_center_size(centre, size.unwrap_or_default())
            }
        };
        let rect = on_screen(rect);
        Self {
            subject,
            view: View::default(),
            builder: ViewportBuilder::default()
                .with_position(rect.min)
                .with_inner_size(rect.size()),
            icon: None,
            in_model: None,
            in_system: None,
            sent: VecDeque::new(),
        }
    }

    /// Brings the title, the border and the icon up to date.
    fn dress(&mut self, desktop: &Desktop) {
        let builder = std::mem::take(&mut self.builder);
        let Subject::Window(id) = self.subject else {
            let title = desktop
                .dialog()
                .map(|dialog| dialog.title.as_str())
                .unwrap_or_default();
            self.builder = builder
                .with_title(title)
                .with_decorations(true)
                .with_resizable(false)
                .with_minimize_button(false)
                .with_maximize_button(false);
            return;
        };
        let (model, window) = (&desktop.windows[&id], &desktop.windows[&id][0]);
        let limit = |width, height, usual: f32| {
            let [width, height] = [width, height]
                .map(|part| window.properties.number(part).filter(|&length| length > 0));
            let bars = window::bars_height(desktop, id, f32::MAX);
            vec2(
                width.map_or(usual, |width| width as f32 * model.unit().0),
                height.map_or(usual, |height| height as f32 * model.unit().1 + bars),
            )
        };
        let icon = window.properties.text(prop::ICON);
        self.builder = builder
            .with_title(window.caption())
            .with_decorations(has_title(model))
            .with_resizable(window.flag(prop::RESIZE))
            .with_minimize_button(!icon.as_bytes().is_empty() || model.is_application())
            .with_maximize_button(window.flag(prop::MAX));
        if window.flag(prop::RESIZE) {
            self.builder.min_inner_size = Some(limit(prop::MIN_WIDTH, prop::MIN_HEIGHT, 32.0));
            self.builder.max_inner_size = Some(limit(prop::MAX_WIDTH, prop::MAX_HEIGHT, 16384.0));
        }
        self.builder.window_level = Some(if window.flag(prop::TOOLBOX) {
            egui::WindowLevel::AlwaysOnTop
        } else {
            egui::WindowLevel::Normal
        });
        if self.icon.as_ref() != Some(&icon) {
            let picture =
                images::picture(icon.as_bytes()).or_else(|| images::picture(b"\xFF\x01\x01\x7F"));
            let data = picture.map(|picture| IconData {
                rgba: picture.pixels.to_vec(),
                width: picture.pixels.width(),
                height: picture.pixels.height(),
            });
            (self.builder.icon, self.icon) = (data.map(Arc::new), Some(icon));
        }
    }

    /// Gives the system's window what the program has changed.
    fn follow_model(&mut self, ui: &Ui, desktop: &Desktop, id: WindowId) {
        let model: &Model = &desktop.windows[&id];
        let state @ (rect, now) = (
            window::place(desktop, id),
            showing(model[0].flag(prop::ICONIZE), model[0].flag(prop::MAXIMIZE)),
        );
        let (before, was) = self
            .in_model
            .replace(state)
            .unwrap_or((rect, Showing::Restored));
        let command = |command| ui.ctx().send_viewport_cmd(command);
        if now != was && self.in_system.is_none_or(|system| system.1 != now) {
            command(ViewportCommand::Minimized(now == Showing::Iconized));
            if now != Showing::Iconized {
                command(ViewportCommand::Maximized(now == Showing::Maximized));
            }
        } else if now == Showing::Restored && !self.sent.contains(&model.rect(0)) {
            if rect.size() != before.size() {
                command(ViewportCommand::InnerSize(on_screen(rect).size()));
            }
            if rect.min != before.min {
                command(ViewportCommand::OuterPosition(rect.min));
            }
        }
        if !desktop.has_input(id) && self.sent.back() == Some(&model.rect(0)) {
            self.sent.clear();
        }
    }

    /// Tells the model what the user has done to the system's window.
    fn follow_system(
        &mut self,
        info: &ViewportInfo,
        size: Vec2,
        desktop: &mut Desktop,
        id: WindowId,
    ) {
        let corner = info
            .outer_rect
            .map_or(window::place(desktop, id).min, |outer| outer.min);
        let state @ (rect, now) = (
            Rect::from_min_size(corner, size),
            showing(info.minimized == Some(true), info.maximized == Some(true)),
        );
        let Some((before, was)) = self.in_system.replace(state) else {
            return;
        };
        if now != was && self.in_model.is_some_and(|model| model.1 != now) {
            desktop.send(id, Input::Show(now));
        }
        let (model, wanted) = (&desktop.windows[&id], window::place(desktop, id));
        let (unit, mut place) = (Vec2::from(model.unit()), model.rect(0));
        let differs = |new: Vec2, old: Vec2, wanted: Vec2| {
            new != old && (new - wanted).abs().max_elem() > 1.0
        };
        if differs(rect.size(), before.size(), wanted.size()) {
            let units =
                ((size - vec2(0.0, window::bars_height(desktop, id, size.x))) / unit).floor();
            (place.width, place.height) = (units.x, units.y);
        }
        if differs(
            rect.min.to_vec2(),
            before.min.to_vec2(),
            wanted.min.to_vec2(),
        ) {
            (place.x, place.y) = (corner.to_vec2() / unit).round().into();
        }
        if place != model.rect(0) && now != Showing::Iconized {
            self.sent.truncate(64);
            self.sent.push_back(place);
            desktop.send(id, Input::Place(place));
        }
    }

    /// Gives the window that ought to have the keyboard, if the user has just turned to this one instead.
    fn show(&mut self, ui: &mut Ui, desktop: &mut Desktop) -> Option<Subject> {
        let (info, gained_focus) = ui.input(|input| {
            (
                input.viewport().clone(),
                input.events.contains(&Event::WindowFocused(true)),
            )
        });
        if info.close_requested() {
            ui.ctx().send_viewport_cmd(ViewportCommand::CancelClose);
            self.close(desktop);
        }
        if let Subject::Window(id) = self.subject
            && desktop.order.contains(&id)
        {
            self.follow_system(&info, ui.max_rect().size(), desktop, id);
            self.follow_model(ui, desktop, id);
            let inner = desktop
                .active_child()
                .filter(|&child| host(desktop, child) == id)
                .unwrap_or(id);
            if gained_focus && desktop.takes_input(inner) {
                desktop.activate(inner);
            }
        }
        self.view.show(ui, desktop, self.subject);
        let is_blocked = matches!(self.subject, Subject::Window(id) if !desktop.takes_input(id));
        front(desktop).filter(|&front| gained_focus && is_blocked && front != self.subject)
    }

    fn close(&self, desktop: &mut Desktop) {
        let message = desktop
            .dialog()
            .and_then(|dialog| Message::of(&dialog.question));
        match (self.subject, message.map(|message| message.way_out())) {
            (Subject::Window(id), _) => desktop.send(id, Input::Close),
            (_, Some(way_out)) => way_out
                .into_iter()
                .for_each(|answer| desktop.answer(Answer::Number(answer))),
            (_, None) => desktop.answer(Answer::Cancel),
        }
    }
}

impl Screen {
    /// Hands a file dialog to the system. If that has none, the dialog is left for us.
    fn delegate_file_dialog(&mut self, desktop: &mut Desktop) {
        let is_new = |dialog: &&mut crate::window::dialog::Dialog| {
            matches!(dialog.question, Question::File { .. }) && dialog.number > self.delegated
        };
        let Some(dialog) = desktop.dialogs.iter_mut().find(is_new) else {
            return;
        };
        (self.delegated, dialog.is_elsewhere) = (dialog.number, true);
        let (number, title, question) =
            (dialog.number, dialog.title.clone(), dialog.question.clone());
        std::thread::spawn(move || {
            let answer = choosers::ask_system(&title, &question);
            locked(|desktop| {
                if let Some(dialog) = desktop
                    .dialogs
                    .iter_mut()
                    .find(|dialog| dialog.number == number)
                {
                    (dialog.answer, dialog.is_elsewhere) = (answer, false);
                }
                crate::thread::wake();
            });
        });
    }

    /// Gives the window that has newly come to the front.
    fn update(&mut self, desktop: &mut Desktop) -> Option<Subject> {
        self.delegate_file_dialog(desktop);
        let front = front(desktop);
        let dialog = front.filter(|front| matches!(front, Subject::Dialog(_)));
        let subjects: Vec<Subject> = hosts(desktop).map(Subject::Window).chain(dialog).collect();
        self.windows
            .retain(|native| subjects.contains(&native.subject));
        for subject in subjects {
            if self.windows.iter().all(|native| native.subject != subject) {
                self.windows.push(Native::new(desktop, subject));
            }
        }
        // A window that moves into the root starts again from where the model has it.
        if let Some(first) = self.windows.first_mut().filter(|first| {
            self.root
                .as_ref()
                .is_none_or(|root| root.0 != first.subject)
        }) {
            *first = Native::new(desktop, first.subject);
        }
        self.windows
            .iter_mut()
            .for_each(|native| native.dress(desktop));
        front.filter(|_| std::mem::replace(&mut self.front, front) != front)
    }

    fn viewport(&self, subject: Subject) -> ViewportId {
        let is_root = self
            .windows
            .first()
            .is_some_and(|first| first.subject == subject);
        if is_root {
            ViewportId::ROOT
        } else {
            ViewportId::from_hash_of(subject)
        }
    }

    fn dress_root(&mut self, context: &egui::Context) {
        let wanted = self
            .windows
            .first()
            .map(|first| (first.subject, first.builder.clone()));
        let commands = match (self.root.take(), &wanted) {
            (Some((before, mut builder)), Some((now, new))) if before == *now => {
                builder.patch(new.clone()).0
            }
            (_, Some((_, new))) => {
                let limits = [
                    ViewportCommand::MinInnerSize(Vec2::ONE),
                    ViewportCommand::MaxInnerSize(Vec2::INFINITY),
                    ViewportCommand::Maximized(false),
                ];
                let own = ViewportBuilder::default().patch(new.clone()).0;
                let placed = [
                    new.inner_size.map(ViewportCommand::InnerSize),
                    Some(ViewportCommand::Visible(true)),
                    new.position.map(ViewportCommand::OuterPosition),
                ];
                limits
                    .into_iter()
                    .chain(own)
                    .chain(placed.into_iter().flatten())
                    .collect()
            }
            (_, None) => vec![ViewportCommand::Visible(false)],
        };
        if wanted.is_some() || !std::mem::replace(&mut self.is_hidden, true) {
            commands
                .into_iter()
                .for_each(|command| context.send_viewport_cmd(command));
        }
        self.is_hidden = wanted.is_none();
        self.root = wanted;
    }
}

impl eframe::App for Screen {
    /// This runs while the root window is minimized, too.
    fn logic(&mut self, context: &egui::Context, _: &mut eframe::Frame) {
        if !display::begin_frame() {
            self.windows.clear();
            return context.send_viewport_cmd(ViewportCommand::Close);
        }
        let raised = locked(|desktop| self.update(desktop));
        self.dress_root(context);
        if let Some(subject) = raised {
            context.send_viewport_cmd_to(self.viewport(subject), ViewportCommand::Focus);
        }
        let is_unseen = context.input(|input| input.viewport().visible()) == Some(false);
        // One more frame tells the model that the window is minimized, or shows a window that has opened meanwhile.
        if is_unseen && (self.was_seen || raised.is_some()) {
            context.send_viewport_cmd(ViewportCommand::RequestPaintWhileHidden);
        }
        self.was_seen = !is_unseen;
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let mut raised = None;
        for (index, native) in self.windows.iter_mut().enumerate() {
            let (id, builder) = (
                ViewportId::from_hash_of(native.subject),
                native.builder.clone(),
            );
            let mut show = |ui: &mut Ui| locked(|desktop| native.show(ui, desktop));
            raised = raised.or(if index == 0 {
                show(ui)
            } else {
                ui.ctx()
                    .show_viewport_immediate(id, builder, |ui, _| show(ui))
            });
        }
        if let Some(subject) = raised {
            ui.ctx()
                .send_viewport_cmd_to(self.viewport(subject), ViewportCommand::Focus);
        }
    }

    fn clear_color(&self, _: &egui::Visuals) -> [f32; 4] {
        theme::FACE.to_normalized_gamma_f32()
    }
}
