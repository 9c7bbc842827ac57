//! DOCK and DOCKED: a toolbox that lies along an edge of the space it is in.

use super::codes::prop;
use super::geometry::Rect;
use super::model::{Event, Model};

const LEFT: i32 = 1;
const TOP: i32 = 2;
const RIGHT: i32 = 4;
const BOTTOM: i32 = 8;
const FLOAT: i32 = 16;

const EVENT_DOCKED: i32 = 0x235;
const EVENT_UNDOCKED: i32 = 0x236;

impl Model {
    fn allowed_edges(&self) -> i32 {
        let edges = self[0].properties.number(prop::DOCK);
        edges.filter(|_| self[0].flag(prop::TOOLBOX)).unwrap_or(0)
    }

    /// Puts the window where PROP:Docked says, and tells the program if that is news.
    pub(super) fn follow_docked(&mut self) {
        if self.allowed_edges() == 0 {
            return;
        }
        let floating = self.live.floating.map_or(self.rect(0), |(_, rect)| rect);
        let (Rect { width, height, .. }, (across, down)) = (floating, self.live.space);
        let edge = self[0].properties.number(prop::DOCKED).unwrap_or(FLOAT);
        let docked = match edge & self.allowed_edges() {
            LEFT => Some([0.0, 0.0, width, down]),
            TOP => Some([0.0, 0.0, across, height]),
            RIGHT => Some([across - width, 0.0, width, down]),
            BOTTOM => Some([0.0, down - height, across, height]),
            _ => None,
        };
        let now = docked.map(|_| (edge, floating));
        if std::mem::replace(&mut self.live.floating, now) != now {
            let code = docked.map_or(EVENT_UNDOCKED, |_| EVENT_DOCKED);
            self.live.posted.push_back(Event::new(code, 0));
        }
        self.set_rect(docked.map_or(floating, Rect::of));
    }

    /// Docks a toolbox that the user moves onto an edge, and frees one moved off. False for any other window.
    pub(super) fn move_toolbox(&mut self, to: Rect) -> bool {
        let (allowed, (across, down)) = (self.allowed_edges(), self.live.space);
        let size = self.live.floating.map_or(to, |(_, rect)| rect);
        let touched = [
            (LEFT, to.x <= 0.0),
            (TOP, to.y <= 0.0),
            (RIGHT, to.x + size.width >= across),
            (BOTTOM, to.y + size.height >= down),
        ];
        let edge = match touched
            .iter()
            .find(|(edge, touches)| *touches && allowed & edge != 0)
        {
            Some(&(edge, _)) => edge,
            None if self.live.floating.is_none() => return false,
            None if allowed & FLOAT == 0 => return true,
            None => FLOAT,
        };
        if let Some((_, rect)) = self.live.floating.as_mut().filter(|_| edge == FLOAT) {
            (rect.x, rect.y) = (to.x, to.y);
        }
        self.store(0, prop::DOCKED, 0, edge.into());
        true
    }
}
