//! Declarations: a method for each control and attribute, and the same as tables for the translator.

use super::codes::prop;
use super::control::{Control, ControlKind, Feq};
use super::desktop::with_desktop;
use super::handle::Window;
use super::model::{Model, UNNUMBERED, WindowId};
use crate::cell::Var;
use crate::queue::DynQueue;
use crate::value::{AsValue, Value};

/// What a method takes for one of Clarion's arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    /// An `i32`, or `None` when omitted.
    Number,
    /// Any `AsValue`, or `""` when omitted.
    Value,
}

/// One way to write a control or an attribute. Of those with its name, the first that has room for the arguments applies.
#[derive(Clone, Copy, Debug)]
pub struct Form {
    /// The keyword, in upper case.
    pub clarion: &'static str,
    /// The method.
    pub rust: &'static str,
    /// A control's method takes its field number before these.
    pub arguments: &'static [Argument],
    /// The method is called once for each argument, however many there are.
    pub repeats: bool,
    /// The control stays open until `end`.
    pub is_container: bool,
}

/// A window or a control that has just been declared. Its methods are the attributes.
#[derive(Clone, Copy)]
pub struct Declared {
    window: WindowId,
    feq: Feq,
}

impl Declared {
    fn with(self, work: impl FnOnce(&mut Model)) -> Self {
        with_desktop(|desktop| desktop.windows.get_mut(&self.window).map(work));
        self
    }

    fn store(self, property: i32, value: Option<Value>) -> Self {
        let Some(value) = value else { return self };
        self.with(|model| model.store(self.feq, property, 0, value))
    }

    fn append(self, property: i32, value: Option<Value>) -> Self {
        self.with(|model| {
            let properties = &mut model[self.feq].properties;
            let index = properties.elements(property).count() as i32 + 1;
            properties.put(property, index, value.unwrap_or(Value::Long(0)));
        })
    }

    fn switch_on(self, properties: &[i32]) -> Self {
        properties.iter().fold(self, |declared, &property| {
            declared.store(property, Some(Value::Long(1)))
        })
    }

    /// The field equate's label, by which scripts find the control.
    pub fn label(self, label: &'static str) -> Self {
        self.with(|model| model[self.feq].label = label)
    }

    /// USE with a variable.
    pub fn using(self, variable: Var) -> Self {
        self.with(|model| model.store_variable(self.feq, prop::USE, variable))
    }

    /// FROM with a queue.
    pub fn from_queue(self, queue: &DynQueue) -> Self {
        self.with(|model| model.store_queue(self.feq, queue, None))
    }

    /// FROM with a field of a queue.
    pub fn from_field(self, queue: &DynQueue, field: Var) -> Self {
        self.with(|model| model.store_queue(self.feq, queue, Some(field)))
    }

    /// PREVIEW, with the field of a queue that receives the names of the pages.
    pub fn preview(self, name: Var) -> Self {
        self.using(name)
    }

    /// The variable in the parentheses of SUM, CNT, AVE, MIN or MAX.
    pub fn result_in(self, variable: Var) -> Self {
        self.with(|model| model[self.feq].result = Some(variable))
    }

    /// MARK, with a field of the queue or an array.
    pub fn mark(self, flag: Var) -> Self {
        self.with(|model| model.store_variable(self.feq, prop::MARK, flag))
    }
}

macro_rules! argument {
    (type Number) => { impl Into<Option<i32>> };
    (type Value) => { impl AsValue };
    (Number $name:ident) => { $name.into().map(Value::Long) };
    (Value $name:ident) => { Some($name.to_value()) };
}

/// `"KEYWORD" method(argument: Kind => PROPERTY, ..) [SWITCH, ..] how;`
macro_rules! attributes {
    ($($clarion:literal $rust:ident($($name:ident: $kind:ident => $property:ident),*) [$($switch:ident),*] $how:ident;)*) => {
        impl Declared {$(
            #[doc = concat!("The ", $clarion, " attribute.")]
            #[allow(clippy::should_implement_trait)]
            pub fn $rust(self $(, $name: argument!(type $kind))*) -> Self {
                self.switch_on(&[$(prop::$switch),*])$(.$how(prop::$property, argument!($kind $name)))*
            }
        )*}

        /// Every attribute but USE, MARK, and FROM with a queue.
        pub static ATTRIBUTES: &[Form] = &[$(Form {
            clarion: $clarion,
            rust: stringify!($rust),
            arguments: &[$(Argument::$kind),*],
            repeats: matches!(stringify!($how).as_bytes(), b"append"),
            is_container: false,
        }),*];
    };
}

attributes! {
    "ABOVE" above() [ABOVE] store;
    "ABOVE" above_by(size: Number => ABOVE_SIZE) [ABOVE] store;
    "ALRT" alrt(key: Number => ALRT) [] append;
    "ANGLE" angle(tenths: Number => ANGLE) [] store;
    "AT" at(x: Number => XPOS, y: Number => YPOS, width: Number => WIDTH, height: Number => HEIGHT) [] store;
    "AUTO" auto() [AUTO] store;
    "BELOW" below() [BELOW] store;
    "BELOW" below_by(size: Number => BELOW_SIZE) [BELOW] store;
    "BEVEL" bevel(outer: Number => BEVEL_OUTER, inner: Number => BEVEL_INNER, style: Number => BEVEL_STYLE) [] store;
    "BOTH" both() [BOTH] store;
    "BOXED" boxed() [BOXED] store;
    "CAP" cap() [CAP] store;
    "CENTER" center() [CENTER] store;
    "CENTER" center_by(offset: Number => CENTER_OFFSET) [CENTER] store;
    "CENTERED" centered() [CENTERED] store;
    "CHECK" check() [CHECK] store;
    "COLOR" color(color: Number => COLOR) [] store;
    "COLOR" colors(color: Number => COLOR, selected_text: Number => SELECTED_COLOR, selected_fill: Number => SELECTED_FILL_COLOR) [] store;
    "COLUMN" column() [COLUMN] store;
    "CURSOR" cursor(name: Value => CURSOR) [] store;
    "DECIMAL" decimal() [DECIMAL] store;
    "DECIMAL" decimal_by(offset: Number => DECIMAL_OFFSET) [DECIMAL] store;
    "DEFAULT" default() [DEFAULT] store;
    "DELAY" delay(hundredths: Number => DELAY) [] store;
    "DISABLE" disable() [DISABLE] store;
    "DOCK" dock(edges: Number => DOCK) [] store;
    "DOCKED" docked(edge: Number => DOCKED) [] store;
    "DOUBLE" double() [DOUBLE] store;
    "DOWN" down() [DOWN] store;
    "DRAGID" dragid(signature: Value => DRAG_ID) [] append;
    "DROP" drop(rows: Number => DROP) [] store;
    "DROP" drop_wide(rows: Number => DROP, width: Number => DROP_WIDTH) [] store;
    "DROPID" dropid(signature: Value => DROP_ID) [] append;
    "FILL" fill(color: Number => FILL) [] store;
    "FIRST" first() [FIRST] store;
    "FLAT" flat() [FLAT] store;
    "FONT" font(name: Value => FONT_NAME, size: Number => FONT_SIZE, color: Number => FONT_COLOR, style: Number => FONT_STYLE, charset: Number => FONT_CHARSET) [] store;
    "FORMAT" format(format: Value => FORMAT) [] store;
    "FROM" from(items: Value => FROM) [] store;
    "FULL" full() [FULL] store;
    "GRAY" gray() [GRAY] store;
    "GRID" grid(color: Number => GRID) [] store;
    "HIDE" hide() [HIDE] store;
    "HLP" hlp(topic: Value => HLP) [] store;
    "HSCROLL" hscroll() [HSCROLL] store;
    "HVSCROLL" hvscroll() [HSCROLL, VSCROLL] store;
    "ICON" icon(name: Value => ICON) [] store;
    "ICONIZE" iconize() [ICONIZE] store;
    "IMM" imm() [IMM] store;
    "INS" ins() [INS] store;
    "JOIN" join() [JOIN] store;
    "KEY" key(key: Number => KEY) [] store;
    "LAST" last() [LAST] store;
    "LAYOUT" layout(direction: Number => LAYOUT) [] store;
    "LEFT" left() [LEFT] store;
    "LEFT" left_by(offset: Number => LEFT_OFFSET) [LEFT] store;
    "LINEWIDTH" linewidth(width: Number => LINE_WIDTH) [] store;
    "MASK" mask() [MASK] store;
    "MAX" max() [MAX] store;
    "MAXIMIZE" maximize() [MAXIMIZE] store;
    "MDI" mdi() [MDI] store;
    "MODAL" modal() [MODAL] store;
    "MSG" msg(text: Value => MSG) [] store;
    "NOBAR" nobar() [NO_BAR] store;
    "NOFRAME" noframe() [NO_FRAME] store;
    "NOMERGE" nomerge() [NO_MERGE] store;
    "NOSHEET" nosheet() [NO_SHEET] store;
    "NOTICKS" noticks() [NO_TICKS] store;
    "OVR" ovr() [OVR] store;
    "PALETTE" palette(colors: Number => PALETTE) [] store;
    "PASSWORD" password() [PASSWORD] store;
    "RANGE" range(low: Value => RANGE_LOW, high: Value => RANGE_HIGH) [] store;
    "READONLY" readonly() [READ_ONLY] store;
    "REPEAT" repeat(hundredths: Number => REPEAT) [] store;
    "REQ" req() [REQ] store;
    "RESIZE" resize() [RESIZE] store;
    "RIGHT" right() [RIGHT] store;
    "RIGHT" right_by(offset: Number => RIGHT_OFFSET) [RIGHT] store;
    "ROUND" round() [ROUND] store;
    "RTF" rtf(target: Number => RTF_IN_FILE) [RTF] store;
    "SCROLL" scroll() [SCROLL] store;
    "SEPARATOR" separator() [SEPARATE] store;
    "SINGLE" single() [SINGLE] store;
    "SKIP" skip() [SKIP] store;
    "SMOOTH" smooth() [SMOOTH] store;
    "SPREAD" spread() [SPREAD] store;
    "STATE3" state3(value: Value => STATE3_VALUE) [] store;
    "STATUS" status() [STATUS] store;
    "STATUS" status_zone(width: Number => STATUS) [STATUS] append;
    "STD" std(action: Number => STD) [] store;
    "STEP" step(amount: Value => STEP) [] store;
    "SYSTEM" system() [SYSTEM] store;
    "TILED" tiled() [TILED] store;
    "TIMER" timer(hundredths: Number => TIMER) [] store;
    "TIP" tip(text: Value => TIP) [] store;
    "TOOLBOX" toolbox() [TOOLBOX] store;
    "TRN" trn() [TRN] store;
    "UP" up() [UP] store;
    "UPR" upr() [UPR] store;
    "VALUE" value(on: Value => TRUE_VALUE) [] store;
    "VALUE" values(on: Value => TRUE_VALUE, off: Value => FALSE_VALUE) [] store;
    "VCR" vcr() [VCR] store;
    "VCR" vcr_locating(field: Number => VCR_FEQ) [VCR] store;
    "VERTICAL" vertical() [VERTICAL] store;
    "VSCROLL" vscroll() [VSCROLL] store;
    "WALLPAPER" wallpaper(name: Value => WALLPAPER) [] store;
    "WIZARD" wizard() [WIZARD] store;
    // Only on OLE controls.
    "AUTOSIZE" autosize() [AUTO_SIZE] store;
    "CLIP" clip() [CLIP] store;
    "COMPATIBILITY" compatibility(mode: Number => COMPATIBILITY) [] store;
    "CREATE" create(class: Value => CREATE) [] store;
    "DOCUMENT" document(file: Value => DOCUMENT) [] store;
    "LINK" link(file: Value => LINK) [] store;
    "OPEN" open(object: Value => OPEN) [] store;
    "STRETCH" stretch() [STRETCH] store;
    "ZOOM" zoom() [ZOOM] store;
    // Only in reports.
    "ABSOLUTE" absolute() [ABSOLUTE] store;
    "ALONE" alone() [ALONE] store;
    "AVE" ave() [AVE] store;
    "CNT" cnt() [CNT] store;
    "EXTEND" extend(formatting: Value => EXTEND) [] store;
    "LANDSCAPE" landscape() [LANDSCAPE] store;
    "META" meta() [META] store;
    "MIN" min() [MIN] store;
    "MM" mm() [MM] store;
    "NOCASE" nocase() [NO_CASE] store;
    "PAGE" page() [PAGE] store;
    "PAGEAFTER" pageafter(number: Value => PAGE_AFTER_NUM) [PAGE_AFTER] store;
    "PAGEBEFORE" pagebefore(number: Value => PAGE_BEFORE_NUM) [PAGE_BEFORE] store;
    "PAGENO" pageno() [PAGE_NO] store;
    "PAPER" paper(kind: Number => PAPER) [] store;
    "PAPER" paper_sized(kind: Number => PAPER, width: Number => DECLARED_PAPER_WIDTH, height: Number => DECLARED_PAPER_HEIGHT) [] store;
    "POINTS" points() [POINTS] store;
    "RESET" reset(group: Number => RESET) [] store;
    "SUM" sum() [SUM] store;
    "TALLY" tally(band: Number => TALLY) [] append;
    "THOUS" thous() [THOUS] store;
    "TOGETHER" together() [TOGETHER] store;
    "WITHNEXT" withnext(bands: Number => WITH_NEXT) [WITH_NEXT] store;
    "WITHPRIOR" withprior(bands: Number => WITH_PRIOR) [WITH_PRIOR] store;
}

impl Window {
    fn begin(&self, kind: ControlKind, title: Value) -> Declared {
        Declared {
            window: self.create(kind),
            feq: 0,
        }
        .store(prop::TEXT, Some(title))
    }

    /// WINDOW: starts the declaration.
    pub fn declare(&self, title: impl AsValue) -> Declared {
        self.begin(ControlKind::Window, title.to_value())
    }

    /// APPLICATION: starts the declaration of an MDI frame.
    pub fn declare_application(&self, title: impl AsValue) -> Declared {
        self.begin(ControlKind::Application, title.to_value())
    }

    /// REPORT: starts the declaration. The name is that of the print job.
    pub fn declare_report(&self, name: impl AsValue) -> Declared {
        self.begin(ControlKind::Report, name.to_value())
    }

    /// BREAK: a group of a report's bands, which ends when the variable changes.
    pub fn break_on(&self, field: i32, variable: Var) -> Declared {
        self.add(ControlKind::Break, field).using(variable)
    }

    /// OLE: a place for an object of the [host](crate::ole).
    pub fn ole(&self, field: i32) -> Declared {
        self.add(ControlKind::Region, field)
            .switch_on(&[prop::IS_OLE])
    }

    /// A number that is 0 or taken is replaced by one that the program cannot name.
    fn add(&self, kind: ControlKind, feq: Feq) -> Declared {
        let mut declared = Declared {
            window: self.id(),
            feq,
        };
        declared.with(|model| {
            if model.has(feq) {
                declared.feq = model.free_number(UNNUMBERED);
            }
            let parent = model.unended.last().copied().unwrap_or(0);
            model.insert(declared.feq, Control::new(kind), parent, 0);
            if kind.is_container() {
                model.unended.push(declared.feq);
            }
        });
        declared
    }

    /// END of the innermost container.
    pub fn end(&self) {
        Declared {
            window: self.id(),
            feq: 0,
        }
        .with(|model| {
            model.unended.pop();
        });
    }
}

macro_rules! controls {
    ($($clarion:literal $rust:ident($($text:ident: $kind:ident)?) $control:ident $is_container:literal;)*) => {
        impl Window {$(
            #[doc = concat!("Declares a control: ", $clarion, ".")]
            pub fn $rust(&self, field: i32 $(, $text: impl AsValue)?) -> Declared {
                self.add(ControlKind::$control, field)$(.store(prop::TEXT, Some($text.to_value())))?
            }
        )*}

        /// Every control.
        pub static CONTROLS: &[Form] = &[$(Form {
            clarion: $clarion,
            rust: stringify!($rust),
            arguments: &[$(Argument::$kind)?],
            repeats: false,
            is_container: $is_container,
        }),*];
    };
}

controls! {
    "BOX" box_() Box false;
    "BUTTON" button(text: Value) Button false;
    "CHECK" check(text: Value) Check false;
    "COMBO" combo(picture: Value) Combo false;
    "ELLIPSE" ellipse() Ellipse false;
    "ENTRY" entry(picture: Value) Entry false;
    "GROUP" group(text: Value) Group true;
    "IMAGE" image(file: Value) Image false;
    "ITEM" item(text: Value) Item false;
    "LINE" line() Line false;
    "LIST" list() List false;
    "MENU" menu(text: Value) Menu true;
    "MENUBAR" menubar() Menubar true;
    "OPTION" option(text: Value) Option true;
    "PANEL" panel() Panel false;
    "PROGRESS" progress() Progress false;
    "PROMPT" prompt(text: Value) Prompt false;
    "RADIO" radio(text: Value) Radio false;
    "REGION" region() Region false;
    "SHEET" sheet() Sheet true;
    "SLIDER" slider() Slider false;
    "SPIN" spin(picture: Value) Spin false;
    "STRING" string(text_or_picture: Value) String false;
    "TAB" tab(text: Value) Tab true;
    "TEXT" text() Text false;
    "TOOLBAR" toolbar() Toolbar true;
    // The bands of a report.
    "DETAIL" detail() Detail true;
    "FOOTER" footer() Footer true;
    "FORM" form() Form true;
    "HEADER" header() Header true;
}
