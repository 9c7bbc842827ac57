//! A window as a whole: its bars, its client area, and a frame's children.

use egui::accesskit::Role;
use egui::{Pos2, Rect, Vec2, pos2, vec2};

use super::canvas::Canvas;
use super::controls::{self, Placed};
use super::menus::{self, Menus};
use super::target::{Owner, Part};
use super::{bars, list, scroll_bar, theme};
use crate::window::codes::prop;
use crate::window::control::ControlKind;
use crate::window::desktop::Desktop;
use crate::window::frame::TITLE_HEIGHT;
use crate::window::input::Spot;
use crate::window::model::{Model, WindowId};

const GRIP: f32 = 5.0;
const ICONIZED_WIDTH: f32 = 190.0;

pub(super) fn owner(window: WindowId, model: &Model, origin: Pos2) -> Owner {
    Owner {
        window,
        control: 0,
        origin,
        unit: model.unit().into(),
    }
}

/// The window of the screen that a window is shown in: its frame, or else itself.
pub(super) fn host(desktop: &Desktop, id: WindowId) -> WindowId {
    let is_child = desktop.windows.get(&id).is_some_and(Model::is_mdi_child);
    desktop.frame().filter(|_| is_child).unwrap_or(id)
}

/// The windows of the screen, from back to front.
pub(super) fn hosts(desktop: &Desktop) -> impl Iterator<Item = WindowId> {
    let shown = desktop
        .open_windows()
        .filter(|(_, model)| !model[0].flag(prop::HIDE));
    shown
        .map(|(id, _)| id)
        .filter(|&id| host(desktop, id) == id)
}

pub(super) fn has_title(model: &Model) -> bool {
    !model[0].text().as_bytes().is_empty() || model[0].flag(prop::SYSTEM)
}

fn has_status(desktop: &Desktop, id: WindowId) -> bool {
    let window = &desktop.windows[&id][0];
    host(desktop, id) == id
        && (window.flag(prop::STATUS) || window.properties.elements(prop::STATUS).next().is_some())
}

/// The height of the bars that the window's AT does not count.
pub(super) fn bars_height(desktop: &Desktop, id: WindowId, width: f32) -> f32 {
    let toolbar = if desktop.windows[&id].is_application() {
        0.0
    } else {
        bars::toolbar_height(desktop, id)
    };
    let status = if has_status(desktop, id) {
        bars::STATUS_HEIGHT
    } else {
        0.0
    };
    menus::bar_height(&desktop.menu_bar(id), width) + toolbar + status
}

/// The window's corner and the size of all within its border, in pixels.
pub(super) fn place(desktop: &Desktop, id: WindowId) -> Rect {
    let model = &desktop.windows[&id];
    let rect = owner(id, model, Pos2::ZERO).pixels(model.rect(0));
    let size = rect
        .size()
        .round()
        .clamp(Vec2::splat(8.0), Vec2::splat(8192.0));
    Rect::from_min_size(
        rect.min.round(),
        size + vec2(0.0, bars_height(desktop, id, size.x)),
    )
}

/// With its border and its title bar.
pub(super) fn outer_size(desktop: &Desktop, id: WindowId) -> Vec2 {
    let title = if has_title(&desktop.windows[&id]) {
        TITLE_HEIGHT
    } else {
        0.0
    };
    place(desktop, id).size() + vec2(2.0, 2.0 + title)
}

/// Paints windows, and notes what has to go over them all.
pub(super) struct Windows<'a> {
    pub(super) desktop: &'a Desktop,
    pub(super) menus: &'a mut Menus,
    /// The owner of a list that is dropped down.
    pub(super) dropped: Option<Owner>,
}

impl Windows<'_> {
    /// With a border and a title bar of ours.
    pub(super) fn decorated(&mut self, canvas: &mut Canvas, id: WindowId, outer: Rect) {
        let (desktop, model) = (self.desktop, &self.desktop.windows[&id]);
        let is_active = desktop.dialog().is_none()
            && desktop
                .active()
                .is_some_and(|active| active == id || host(desktop, active) == id);
        canvas.owner = owner(id, model, outer.min);
        canvas.shadow(outer, if is_active { 16 } else { 8 });
        canvas.painter.rect_filled(outer, 6, theme::FACE);
        canvas.target(outer, Part::Inert);
        let mut inner = outer.shrink(1.0);
        if has_title(model) {
            let title;
            (title, inner) = inner.split_top_bottom_at_y(inner.top() + TITLE_HEIGHT);
            let icon = model[0].properties.text(prop::ICON);
            bars::title(
                canvas,
                title,
                &model[0].caption(),
                icon.as_bytes(),
                is_active,
                |canvas| bars::window_buttons(canvas, title, model),
            );
        }
        if inner.height() > 0.0 {
            self.contents(canvas, id, inner);
        }
        let border = if is_active {
            theme::mix(theme::ACCENT, theme::BORDER, 0.5)
        } else {
            theme::BORDER
        };
        let corners = egui::CornerRadius {
            nw: 6,
            ne: 6,
            sw: 2,
            se: 2,
        };
        canvas
            .painter
            .rect_stroke(outer, corners, (1.0, border), egui::StrokeKind::Inside);
        if model[0].flag(prop::RESIZE) && !model[0].flag(prop::ICONIZE) {
            canvas.owner = owner(id, model, outer.min);
            edges(canvas, outer);
        }
    }

    /// All that is within the border.
    pub(super) fn contents(&mut self, canvas: &mut Canvas, id: WindowId, mut rect: Rect) {
        let (desktop, model) = (self.desktop, &self.desktop.windows[&id]);
        let canvas = &mut canvas.clipped(rect);
        canvas.owner = owner(id, model, rect.min);
        canvas.describe(rect, Role::Window, 0, |node| {
            node.set_label(model[0].caption())
        });
        let entries = desktop.menu_bar(id);
        let (menu_bar, toolbar, status);
        (menu_bar, rect) =
            rect.split_top_bottom_at_y(rect.top() + menus::bar_height(&entries, rect.width()));
        (toolbar, rect) =
            rect.split_top_bottom_at_y(rect.top() + bars::toolbar_height(desktop, id));
        (rect, status) = rect.split_top_bottom_at_y(
            rect.bottom()
                - if has_status(desktop, id) {
                    bars::STATUS_HEIGHT
                } else {
                    0.0
                },
        );
        self.menus.paint_bar(canvas, id, &entries, menu_bar);
        bars::toolbar(canvas, toolbar, desktop, id);
        self.note_dropped(id, toolbar.min, true);
        if status.height() > 0.0 {
            bars::status(canvas, status, desktop, id, self.menus.hint(desktop));
        }
        self.client(&mut canvas.clipped(rect), id, rect);
        if model.is_application() {
            self.children(&mut canvas.clipped(rect), rect);
            let filling = desktop
                .active_child()
                .filter(|child| desktop.windows[child][0].flag(prop::MAXIMIZE));
            if let Some(child) = filling {
                canvas.owner = owner(child, &desktop.windows[&child], rect.min);
                let corner = if entries.is_empty() {
                    toolbar
                } else {
                    menu_bar
                };
                bars::window_buttons(
                    canvas,
                    corner.with_max_y(corner.top() + menus::BAR_HEIGHT),
                    &desktop.windows[&child],
                );
            }
        }
    }

    fn note_dropped(&mut self, id: WindowId, origin: Pos2, in_toolbar: bool) {
        let merged = self
            .desktop
            .bars(id, ControlKind::Toolbar)
            .into_iter()
            .map(|bar| bar.0)
            .filter(|_| in_toolbar);
        for id in merged
            .chain([id])
            .filter(|&id| self.desktop.takes_input(id))
        {
            let model = &self.desktop.windows[&id];
            if let Some(control) = model
                .live
                .dropped
                .filter(|&feq| model.is_in_toolbar(feq) == in_toolbar)
            {
                self.dropped = Some(Owner {
                    control,
                    ..owner(id, model, origin)
                });
            }
        }
    }

    fn client(&mut self, canvas: &mut Canvas, id: WindowId, rect: Rect) {
        let model = &self.desktop.windows[&id];
        let usual = if model.is_application() {
            theme::WORKSPACE
        } else {
            theme::FACE
        };
        canvas.owner = owner(id, model, rect.min);
        canvas.fill(
            rect,
            model[0]
                .properties
                .color(prop::COLOR)
                .map_or(usual, theme::color),
        );
        controls::picture(
            canvas,
            rect,
            &model[0].properties.text(prop::WALLPAPER),
            &model[0],
        );
        canvas.target(rect, Part::Mouse(Spot::Anywhere));
        let allowed = [model[0].flag(prop::HSCROLL), model[0].flag(prop::VSCROLL)];
        let scrolling = model
            .controls
            .numbers()
            .filter(|&feq| allowed.contains(&true) && model[feq].flag(prop::SCROLL));
        let content = scrolling
            .map(|feq| canvas.owner.pixels(model.rect(feq)).max - rect.min)
            .fold(Vec2::ZERO, Vec2::max);
        let (inner, scrolled) = scroll_bar::around(canvas, rect, content, allowed);
        let is_active = self.desktop.active() == Some(id) && self.desktop.takes_input(id);
        controls::paint_all(&mut canvas.clipped(inner), model, 0, scrolled, is_active);
        self.note_dropped(id, rect.min - scrolled, false);
    }

    fn children(&mut self, canvas: &mut Canvas, workspace: Rect) {
        let desktop = self.desktop;
        let mut children: Vec<_> = desktop
            .open_windows()
            .filter(|(_, model)| model.is_mdi_child() && !model[0].flag(prop::HIDE))
            .collect();
        children.sort_by_key(|(_, model)| model[0].flag(prop::TOOLBOX));
        for &(id, model) in &children {
            if model[0].flag(prop::ICONIZE) {
                let before = children
                    .iter()
                    .filter(|(other, model)| *other < id && model[0].flag(prop::ICONIZE))
                    .count();
                let size = vec2(ICONIZED_WIDTH, TITLE_HEIGHT + 2.0);
                let corner = pos2(
                    workspace.left() + before as f32 * size.x,
                    workspace.bottom() - size.y,
                );
                self.decorated(canvas, id, Rect::from_min_size(corner, size));
            } else if model[0].flag(prop::MAXIMIZE) {
                self.contents(canvas, id, workspace);
            } else {
                let size = outer_size(desktop, id);
                self.decorated(
                    canvas,
                    id,
                    Rect::from_min_size(
                        workspace.min + within_reach(place(desktop, id).min, workspace),
                        size,
                    ),
                );
            }
        }
    }

    pub(super) fn paint_dropped(&self, canvas: &mut Canvas, bounds: Rect) {
        let Some(owner) = self.dropped else { return };
        let model = &self.desktop.windows[&owner.window];
        canvas.owner = owner;
        let rect = canvas.snap(owner.pixels(model.rect(owner.control)));
        list::paint_dropped(
            canvas,
            Placed {
                model,
                feq: owner.control,
                rect,
                unit: owner.unit,
                is_enabled: true,
                has_focus: true,
            },
            bounds,
        );
    }
}

/// A child's title bar must stay where the pointer can get at it.
fn within_reach(corner: Pos2, workspace: Rect) -> Vec2 {
    vec2(
        corner.x.min(workspace.width() - 60.0),
        corner.y.min(workspace.height() - TITLE_HEIGHT).max(0.0),
    )
}

fn edges(canvas: &mut Canvas, outer: Rect) {
    let span = |axis: usize, side: f32| match side {
        ..0.0 => outer.min[axis] - GRIP..=outer.min[axis] + 2.0,
        0.0 => outer.min[axis] + 2.0..=outer.max[axis] - 2.0,
        _ => outer.max[axis] - 2.0..=outer.max[axis] + GRIP,
    };
    for side in (0..9)
        .filter(|&side| side != 4)
        .map(|side| vec2((side % 3 - 1) as f32, (side / 3 - 1) as f32))
    {
        canvas.target(
            Rect::from_x_y_ranges(span(0, side.x), span(1, side.y)),
            Part::Edge(side),
        );
    }
}
