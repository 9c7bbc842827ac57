//! Draws the controls of a window or of one band.

use super::columns::columns;
use super::control::Control;
use super::svg::{Align, Area, Font, Svg};
use crate::source::Span;

pub const FACE: &str = "#f0f0f0";
pub const EDGE: &str = "#a0a4aa";
const PAPER: &str = "#ffffff";
const NONE: &str = "none";
/// Of the label of a variable, which stands where its value will.
const VARIABLE: &str = "#2a62b8";
const PIXELS_IN_A_POINT: f64 = 96.0 / 72.0;
const BOLD: i32 = 600;
const WEIGHT: i32 = 0x7ff;
const ITALIC: i32 = 0x1000;

/// The pixels in a unit of AT, across and down.
#[derive(Clone, Copy)]
pub struct Scale(pub f64, pub f64);

impl Scale {
    pub fn of(whole: Control, font: &Font) -> Self {
        let units = [
            ("THOUS", 96.0 / 1000.0),
            ("MM", 96.0 / 25.4),
            ("POINTS", PIXELS_IN_A_POINT),
        ];
        match units.into_iter().find(|(unit, _)| whole.has(unit)) {
            Some((_, pixels)) => Self(pixels, pixels),
            // A quarter of a character's width, and an eighth of its height.
            None => Self(font.size * 0.145, font.size * 0.156),
        }
    }

    /// The four arguments of AT.
    pub fn at(self, control: Control) -> [Option<f64>; 4] {
        let scales = [self.0, self.1, self.0, self.1];
        std::array::from_fn(|position| {
            Some(f64::from(control.number("AT", position)?) * scales[position])
        })
    }
}

pub fn font_of(control: Control, inherited: &Font) -> Font {
    let mut font = inherited.clone();
    if let Some(points @ 1..=500) = control.number("FONT", 1) {
        font.size = f64::from(points) * PIXELS_IN_A_POINT;
    }
    font.colour = control.colour("FONT", 2).unwrap_or(font.colour);
    if let Some(style) = control.number("FONT", 3) {
        (font.is_bold, font.is_italic) = (style & WEIGHT >= BOLD, style & ITALIC != 0);
    }
    if let Some(face) = control.text_of("FONT").filter(|face| !face.is_empty()) {
        let face = face.to_lowercase();
        font.is_monospaced = ["courier", "consol", "fixed", "mono"]
            .iter()
            .any(|part| face.contains(part));
    }
    font
}

pub struct Painter {
    pub svg: Svg,
    /// How far the controls reach, across and down.
    pub extent: (f64, f64),
    scale: Scale,
    /// The declared size of what holds the controls, for those that are FULL.
    room: (Option<f64>, Option<f64>),
    /// The tab to show, in place of the first of its sheet.
    front: Option<Span>,
    previous: Area,
}

impl Painter {
    pub fn paint(holder: Control, font: &Font, scale: Scale, front: Option<Span>) -> Self {
        let [_, _, width, height] = scale.at(holder);
        let mut painter = Self {
            svg: Svg::default(),
            extent: (0.0, 0.0),
            scale,
            room: (width, height),
            front,
            previous: Area::default(),
        };
        painter.children(holder, &font_of(holder, font));
        painter
    }

    fn children(&mut self, holder: Control, font: &Font) {
        for control in holder.children() {
            let keyword = control.keyword();
            if !control.has("HIDE") && !matches!(keyword.as_str(), "MENUBAR" | "TOOLBAR") {
                self.control(control, &keyword, &font_of(control, font));
            }
        }
    }

    /// A control with no position goes below the one before it, and one with no size fits its text.
    fn place(&mut self, control: Control, keyword: &str, font: &Font) -> Area {
        let (text, line) = (font.width_of(&shown(control)), font.line_height());
        let natural = match keyword {
            "STRING" | "PROMPT" => (text + 2.0, line),
            "BUTTON" => (text + 16.0, line + 8.0),
            "LINE" | "GROUP" | "OPTION" | "REGION" => (0.0, 0.0),
            _ => (text + 20.0, line + 3.0),
        };
        let [x, y, width, height] = self.scale.at(control);
        let (x, y) = (
            x.unwrap_or(self.previous.x),
            y.unwrap_or(self.previous.bottom()),
        );
        let rest =
            |room: Option<f64>, start: f64| Some(room.filter(|_| control.has("FULL"))? - start);
        let width = width.or(rest(self.room.0, x)).unwrap_or(natural.0);
        let area = Area::new(
            x,
            y,
            width,
            height.or(rest(self.room.1, y)).unwrap_or(natural.1),
        );
        self.extent = (
            self.extent.0.max(area.right()),
            self.extent.1.max(area.bottom()),
        );
        self.previous = area;
        area
    }

    fn control(&mut self, control: Control, keyword: &str, font: &Font) {
        let area = self.place(control, keyword, font);
        let line = Area {
            height: font.line_height(),
            ..area
        };
        let (colour, fill) = (control.colour("COLOR", 0), control.colour("FILL", 0));
        let (colour, fill) = (colour.as_deref(), fill.as_deref());
        let svg = &mut self.svg;
        match keyword {
            "STRING" | "PROMPT" => {
                if let Some(colour) = colour.filter(|_| !control.has("TRN")) {
                    svg.rectangle(area, colour, NONE, 0.0);
                }
                match keyword {
                    _ if control.is_pictured() => variable(svg, line, control, font),
                    "STRING" => svg.text(line, &control.text(), font, alignment(control)),
                    _ => paragraph(svg, area, control, font),
                }
            }
            "BUTTON" => {
                svg.rectangle(
                    area,
                    colour.unwrap_or("#fbfbfb"),
                    if control.has("DEFAULT") {
                        VARIABLE
                    } else {
                        EDGE
                    },
                    3.0,
                );
                match control.caption() {
                    caption if caption.is_empty() && control.has("ICON") => {
                        svg.text(area, "▣", font, Align::Centre)
                    }
                    caption => svg.text(area, &caption, font, Align::Centre),
                }
            }
            "LIST" if !control.has("DROP") => self.list(control, area, font),
            "ENTRY" | "SPIN" | "TEXT" | "COMBO" | "LIST" => {
                svg.rectangle(area, colour.unwrap_or(PAPER), EDGE, 0.0);
                let first = Area {
                    height: area.height.min(line.height + 6.0),
                    width: area.width - 3.0,
                    ..area
                };
                variable(svg, first.indented(3.0), control, font);
                match keyword {
                    "SPIN" => svg.text(first, "↕", font, Align::Right),
                    "COMBO" | "LIST" => svg.text(first, "▾", font, Align::Right),
                    _ => {}
                }
            }
            "CHECK" | "RADIO" => {
                let mark = Area::new(area.x, area.y + area.height / 2.0 - 5.0, 11.0, 11.0);
                svg.rectangle(
                    mark,
                    PAPER,
                    "#555",
                    if keyword == "RADIO" { 6.0 } else { 0.0 },
                );
                svg.text(area.indented(15.0), &control.caption(), font, Align::Left);
            }
            "GROUP" | "OPTION" => {
                if control.has("BOXED") || control.has("BEVEL") {
                    self.frame(area, &control.caption(), font);
                }
                self.children(control, font);
            }
            "SHEET" => self.sheet(control, area, font),
            "BOX" => svg.rectangle(
                area,
                fill.unwrap_or(NONE),
                colour.unwrap_or(if fill.is_some() { NONE } else { "#000" }),
                if control.has("ROUND") { 6.0 } else { 0.0 },
            ),
            "ELLIPSE" => svg.ellipse(area, fill.unwrap_or(NONE), colour.unwrap_or("#000")),
            "LINE" => svg.line(area, colour.unwrap_or("#000")),
            "PANEL" => svg.rectangle(area, fill.unwrap_or(NONE), EDGE, 0.0),
            "REGION" => svg.rectangle(area, fill.unwrap_or(NONE), colour.unwrap_or(NONE), 0.0),
            "PROGRESS" => {
                svg.rectangle(area, PAPER, EDGE, 0.0);
                svg.rectangle(
                    Area {
                        width: area.width / 3.0,
                        ..area
                    },
                    "#58b368",
                    NONE,
                    0.0,
                );
            }
            _ => {
                svg.rectangle(area, "#8882", EDGE, 0.0);
                let name = Some(control.text()).filter(|text| !text.is_empty());
                svg.text(
                    area,
                    name.as_deref().unwrap_or(keyword),
                    &Font::plain(10.0, "#666"),
                    Align::Centre,
                );
            }
        }
    }

    /// A box whose top edge leaves a gap for its caption.
    fn frame(&mut self, area: Area, caption: &str, font: &Font) {
        let (drop, gap) = match caption {
            "" => (0.0, 0.0),
            _ => (
                font.line_height() / 2.0,
                (font.width_of(caption) + 6.0).min(area.width - 5.0),
            ),
        };
        let (top, height) = (area.y + drop, area.height - drop);
        for edge in [
            Area::new(area.x, top, 5.0, 0.0),
            Area::new(area.x, top, area.width, 0.0).indented(5.0 + gap),
            Area::new(area.x, top, 0.0, height),
            Area::new(area.right(), top, 0.0, height),
            Area::new(area.x, area.bottom(), area.width, 0.0),
        ] {
            self.svg.line(edge, EDGE);
        }
        self.svg.text(
            Area::new(area.x + 5.0, area.y, gap, font.line_height()),
            caption,
            font,
            Align::Centre,
        );
    }

    fn list(&mut self, list: Control, area: Area, font: &Font) {
        self.svg.rectangle(area, PAPER, EDGE, 0.0);
        let (mut inside, mut x) = (Svg::default(), 0.0);
        let columns = columns(&list.text_of("FORMAT").unwrap_or_default());
        let has_headings = columns.iter().any(|column| !column.heading.is_empty());
        let head = if has_headings {
            font.line_height() + 4.0
        } else {
            0.0
        };
        inside.rectangle(Area::new(0.0, 0.0, area.width, head), "#e6e8eb", EDGE, 0.0);
        for column in columns {
            let width = column.width * self.scale.0;
            inside.text(
                Area::new(x, 0.0, width, head).indented(3.0),
                &column.heading,
                font,
                Align::Left,
            );
            inside.line(Area::new(x, 0.0, 0.0, area.height), "#d0d3d8");
            x += width;
        }
        let rows = Area::new(3.0, head + 2.0, area.width, font.line_height());
        inside.text(
            rows,
            &list.text_of("FROM").unwrap_or_default(),
            &Font::plain(font.size, VARIABLE),
            Align::Left,
        );
        self.svg.insert(area, &inside);
    }

    fn sheet(&mut self, sheet: Control, area: Area, font: &Font) {
        let tabs = Vec::from_iter(sheet.children());
        let front = self
            .front
            .and_then(|front| tabs.iter().position(|tab| tab.holds(front)))
            .unwrap_or(0);
        let height = if sheet.has("WIZARD") {
            0.0
        } else {
            font.line_height() + 6.0
        };
        self.svg.rectangle(
            Area::new(area.x, area.y + height, area.width, area.height - height),
            NONE,
            EDGE,
            0.0,
        );
        let widths = Vec::from_iter(tabs.iter().map(|tab| font.width_of(&tab.caption()) + 12.0));
        let squeeze = (area.width / widths.iter().sum::<f64>()).min(1.0);
        let mut x = area.x;
        for (position, tab) in tabs.iter().enumerate() {
            let ear = Area::new(x, area.y, widths[position] * squeeze, height);
            self.svg.rectangle(
                ear,
                if position == front { PAPER } else { "#dfe1e5" },
                EDGE,
                0.0,
            );
            self.svg.text(ear, &tab.caption(), font, Align::Centre);
            x = ear.right();
        }
        if let Some(&tab) = tabs.get(front) {
            self.children(tab, &font_of(tab, font));
        }
    }
}

fn shown(control: Control) -> String {
    if control.is_pictured() {
        control.variable()
    } else {
        control.text()
    }
}

fn alignment(control: Control) -> Align {
    if control.has("RIGHT") || control.has("DECIMAL") {
        Align::Right
    } else if control.has("CENTER") {
        Align::Centre
    } else {
        Align::Left
    }
}

fn variable(svg: &mut Svg, area: Area, control: Control, font: &Font) {
    let (label, font) = (
        control.variable(),
        Font {
            colour: VARIABLE.into(),
            ..font.clone()
        },
    );
    // A label is often longer than the value that it stands for.
    let size = font.size * (area.width / font.width_of(&label)).clamp(0.7, 1.0);
    let font = Font { size, ..font };
    let fits = font.width_of(&label) <= area.width + 1.0;
    svg.text(
        area,
        &label,
        &font,
        if fits {
            alignment(control)
        } else {
            Align::Left
        },
    );
}

/// A PROMPT wraps its text where it has the height.
fn paragraph(svg: &mut Svg, area: Area, prompt: Control, font: &Font) {
    let most = (area.height / font.size / 1.15) as usize;
    let mut lines = vec![String::new()];
    for word in prompt.caption().split_inclusive([' ', '\n']) {
        let has_room = lines.len() < most;
        match lines.last_mut() {
            Some(line)
                if !has_room
                    || line.is_empty()
                    || !line.ends_with('\n')
                        && font.width_of(line) + font.width_of(word) <= area.width * 1.15 =>
            {
                line.push_str(word)
            }
            _ => lines.push(word.into()),
        }
    }
    for (row, line) in lines.iter().enumerate() {
        let area = Area {
            y: area.y + row as f64 * font.size * 1.15,
            height: font.line_height(),
            ..area
        };
        svg.text(area, line, font, alignment(prompt));
    }
}
