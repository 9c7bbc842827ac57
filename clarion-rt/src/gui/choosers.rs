//! The colour and font dialogs, and the file dialog: the system's own where it has one.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::ecolor::HsvaGamma;
use egui::{
    Align, Color32, DragValue, Key, Layout, Rect, ScrollArea, TextEdit, Ui, UiBuilder, Vec2, vec2,
};

use super::theme;
use super::typeface::Typeface;
use crate::builtins::path::{clarion_path, full_path, real_path};
use crate::media::fonts;
use crate::value::Text;
use crate::window::dialog::{Answer, Question};
use crate::window::geometry::Font;

const FILE_SAVE: i32 = 1;
const FILE_MULTI: i32 = 8;
const FILE_DIRECTORY: i32 = 0x20;

/// What has been chosen so far.
#[derive(Default)]
pub(super) enum Chooser {
    #[default]
    None,
    Color(Color32),
    Font(Font, Vec<String>),
    File(Browser),
}

pub(super) struct Browser {
    folder: PathBuf,
    name: String,
    filter: usize,
    /// Each name in the folder, after whether it is a file.
    entries: Vec<(bool, String)>,
}

/// The folder to start in, and the name to offer.
fn start(name: &str) -> (PathBuf, String) {
    let path = full_path(&real_path(Text::from(name).as_bytes()));
    match path
        .parent()
        .zip(path.file_name())
        .filter(|_| !path.is_dir())
    {
        Some((folder, name)) => (folder.into(), name.to_string_lossy().into()),
        None => (path, String::new()),
    }
}

/// The extensions in `*.a;*.b`; none if any file will do.
fn extensions(patterns: &str) -> Vec<String> {
    let found: Vec<_> = patterns
        .split(';')
        .filter_map(|pattern| Some(pattern.trim().rsplit_once('.')?.1.to_lowercase()))
        .collect();
    if found.iter().any(|extension| extension.contains(['*', '?'])) {
        Vec::new()
    } else {
        found
    }
}

fn files(paths: impl IntoIterator<Item = PathBuf>) -> Answer {
    Answer::Files(
        paths
            .into_iter()
            .map(|path| clarion_path(&path).to_string())
            .collect(),
    )
}

/// Asks with the system's file dialog, and waits for it. `None` if the system has none.
pub(super) fn ask_system(title: &str, question: &Question) -> Option<Answer> {
    /// A desktop without a portal gives no error, but it gives up sooner than a person could.
    const QUICKEST_CANCEL: Duration = Duration::from_millis(400);
    let Question::File {
        name,
        filters,
        flags,
    } = question
    else {
        return None;
    };
    let ((folder, name), asked) = (start(name), Instant::now());
    let mut dialog = rfd::FileDialog::new()
        .set_title(title)
        .set_directory(folder)
        .set_file_name(name);
    for (description, patterns) in filters {
        let mut wanted = extensions(patterns);
        // Programs from Windows expect either case to match.
        wanted.extend(
            wanted
                .clone()
                .iter()
                .map(|extension| extension.to_uppercase()),
        );
        dialog = dialog.add_filter(
            description,
            &if wanted.is_empty() {
                vec!["*".into()]
            } else {
                wanted
            },
        );
    }
    let chosen = match flags {
        _ if flags & FILE_DIRECTORY != 0 => dialog.pick_folder().map(|folder| vec![folder]),
        _ if flags & FILE_SAVE != 0 => dialog.save_file().map(|file| vec![file]),
        _ if flags & FILE_MULTI != 0 => dialog.pick_files(),
        _ => dialog.pick_file().map(|file| vec![file]),
    };
    chosen
        .map(files)
        .or((asked.elapsed() > QUICKEST_CANCEL).then_some(Answer::Cancel))
}

impl Browser {
    fn enter(&mut self, folder: &Path) {
        self.folder = full_path(folder);
        let listed = std::fs::read_dir(&self.folder)
            .into_iter()
            .flatten()
            .flatten();
        self.entries = listed
            .map(|entry| {
                (
                    !entry.path().is_dir(),
                    entry.file_name().to_string_lossy().into(),
                )
            })
            .collect();
        self.entries.retain(|entry| !entry.1.starts_with('.'));
        self.entries
            .sort_by_key(|(is_file, name)| (*is_file, name.to_lowercase()));
        self.entries.insert(0, (false, "..".into()));
    }

    /// True on a double click on a file.
    fn show(&mut self, ui: &mut Ui, filters: &[(String, String)], flags: i32) -> bool {
        ui.label(self.folder.display().to_string());
        let wanted = filters
            .get(self.filter)
            .map(|filter| extensions(&filter.1))
            .unwrap_or_default();
        let is_wanted = |name: &str| {
            wanted.is_empty()
                || wanted
                    .iter()
                    .any(|extension| name.to_lowercase().ends_with(&format!(".{extension}")))
        };
        let shown = self
            .entries
            .iter()
            .filter(|(is_file, name)| !is_file || flags & FILE_DIRECTORY == 0 && is_wanted(name));
        let (mut entered, mut is_done) = (None, false);
        well(ui, 220.0, |ui| {
            for (is_file, name) in shown {
                let row = ui.selectable_label(
                    *name == self.name,
                    if *is_file {
                        name.clone()
                    } else {
                        format!("{name}/")
                    },
                );
                if row.clicked() && *is_file {
                    self.name.clone_from(name);
                    is_done |= row.double_clicked();
                } else if row.clicked() {
                    entered = Some(self.folder.join(name));
                }
            }
        });
        entered.inspect(|folder| self.enter(folder));
        ui.horizontal(|ui| {
            let label = ui.label("Name");
            let field = ui
                .add(TextEdit::singleline(&mut self.name).desired_width(230.0))
                .labelled_by(label.id);
            if ui.memory(|memory| memory.focused().is_none()) {
                field.request_focus();
            }
            if !filters.is_empty() {
                egui::ComboBox::from_id_salt("filter").show_index(
                    ui,
                    &mut self.filter,
                    filters.len(),
                    |index| &filters[index].0,
                );
            }
        });
        is_done
    }

    fn answer(&mut self, flags: i32) -> Option<Answer> {
        let path = self.folder.join(&self.name);
        match (path.is_dir(), flags & FILE_DIRECTORY != 0) {
            (true, true) => Some(files([full_path(&path)])),
            (true, false) => {
                self.enter(&path);
                self.name.clear();
                None
            }
            (false, _) => (path.is_file() || flags & FILE_SAVE != 0).then(|| files([path])),
        }
    }
}

/// A white box of rows that scrolls.
fn well(ui: &mut Ui, height: f32, rows: impl FnOnce(&mut Ui)) {
    egui::Frame::NONE
        .fill(theme::FIELD)
        .stroke((1.0, theme::BORDER))
        .inner_margin(2)
        .show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let area = ScrollArea::vertical().auto_shrink(false).max_height(height);
            area.show(ui, |ui| {
                ui.with_layout(Layout::top_down_justified(Align::Min), rows)
            });
        });
}

/// A grey and twelve hues. True if one was clicked.
fn swatches(ui: &mut Ui, chosen: &mut Color32, (grey, saturation, value): (u8, f32, f32)) -> bool {
    let grey = Color32::from_gray(grey);
    let hues = (0..12).map(|hue| {
        Color32::from(HsvaGamma {
            h: hue as f32 / 12.0,
            s: saturation,
            v: value,
            a: 1.0,
        })
    });
    let row = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        let mut is_clicked = |color: &Color32| {
            let swatch = ui.add_sized(
                [22.0, 20.0],
                egui::Button::new("").small().corner_radius(3).fill(*color),
            );
            swatch
                .accessible_name(format!(
                    "#{:02X}{:02X}{:02X}",
                    color.r(),
                    color.g(),
                    color.b()
                ))
                .clicked()
        };
        // Every swatch is to be drawn, so the search cannot stop early.
        [grey].into_iter().chain(hues).fold(None, |found, color| {
            Some(color).filter(&mut is_clicked).or(found)
        })
    });
    row.inner.map(|color| *chosen = color).is_some()
}

fn color(ui: &mut Ui, chosen: &mut Color32) {
    for row in [
        (255, 0.2, 1.0),
        (192, 0.5, 1.0),
        (128, 1.0, 1.0),
        (64, 1.0, 0.7),
        (0, 1.0, 0.4),
    ] {
        swatches(ui, chosen, row);
    }
    ui.add_space(8.0);
    ui.spacing_mut().slider_width = 200.0;
    for (channel, name) in ["Red", "Green", "Blue"].into_iter().enumerate() {
        ui.add(egui::Slider::new(&mut chosen[channel], 0..=255).text(name));
    }
    let (sample, _) =
        ui.allocate_exact_size(vec2(ui.available_width(), 36.0), egui::Sense::hover());
    ui.painter().rect(
        sample,
        4,
        *chosen,
        (1.0, theme::BORDER),
        egui::StrokeKind::Inside,
    );
}

fn font(ui: &mut Ui, font: &mut Font, typefaces: &[String]) {
    well(ui, 190.0, |ui| {
        for name in typefaces {
            ui.selectable_value(&mut font.name, name.clone(), name);
        }
    });
    ui.horizontal(|ui| {
        let label = ui.label("Size");
        ui.add(DragValue::new(&mut font.size).range(4..=144))
            .labelled_by(label.id);
        let mut is_bold = fonts::bold_and_italic(font.style).0;
        if ui.checkbox(&mut is_bold, "Bold").changed() {
            font.style = font.style & !0x7FF | if is_bold { 700 } else { 400 };
        }
        for (name, bit) in [
            ("Italic", 0x1000),
            ("Underline", 0x2000),
            ("Strikeout", 0x4000),
        ] {
            if ui.checkbox(&mut (font.style & bit != 0), name).changed() {
                font.style ^= bit;
            }
        }
    });
    let mut color = font.color.map_or(Color32::BLACK, theme::color);
    if swatches(ui, &mut color, (0, 1.0, 0.7)) {
        font.color = Some(theme::clarion_color(color));
    }
    let (sample, _) =
        ui.allocate_exact_size(vec2(ui.available_width(), 48.0), egui::Sense::hover());
    let galley = ui
        .painter()
        .layout_job(Typeface::of(font).job(&font.name, None));
    ui.painter_at(sample)
        .galley(sample.center() - galley.size() / 2.0, galley, theme::TEXT);
}

impl Chooser {
    pub(super) fn of(question: &Question) -> Self {
        match question {
            Question::Color(color) => Self::Color(theme::color(*color)),
            Question::Font(font) => {
                let size = if font.size > 0 {
                    font.size
                } else {
                    Font::default().size
                };
                Self::Font(
                    Font {
                        size,
                        ..font.clone()
                    },
                    fonts::typefaces(),
                )
            }
            Question::File { name, .. } => {
                let (folder, name) = start(name);
                let mut browser = Browser {
                    folder: PathBuf::new(),
                    name,
                    filter: 0,
                    entries: Vec::new(),
                };
                browser.enter(&folder);
                Self::File(browser)
            }
            Question::Message { .. } | Question::Popup { .. } => Self::None,
        }
    }

    pub(super) fn size(question: &Question) -> Vec2 {
        match question {
            Question::Color(_) => vec2(346.0, 320.0),
            _ => vec2(460.0, 350.0),
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, rect: Rect, question: &Question) -> Option<Answer> {
        let (body, footer) = rect
            .shrink(12.0)
            .split_top_bottom_at_y(rect.bottom() - 38.0);
        let mut is_done = ui.input(|input| input.key_pressed(Key::Enter));
        let mut body = ui.new_child(UiBuilder::new().id_salt("body").max_rect(body));
        match (&mut *self, question) {
            (Self::Color(chosen), _) => color(&mut body, chosen),
            (Self::Font(chosen, typefaces), _) => font(&mut body, chosen, typefaces),
            (Self::File(browser), Question::File { filters, flags, .. }) => {
                is_done |= browser.show(&mut body, filters, *flags)
            }
            _ => return None,
        }
        let mut footer = ui.new_child(
            UiBuilder::new()
                .id_salt("footer")
                .max_rect(footer)
                .layout(Layout::right_to_left(Align::Center)),
        );
        let [cancel, ok] = ["Cancel", "OK"].map(|caption| {
            footer
                .add_sized([78.0, 24.0], egui::Button::new(caption))
                .clicked()
        });
        match (self, question) {
            _ if cancel || ui.input(|input| input.key_pressed(Key::Escape)) => Some(Answer::Cancel),
            _ if !(ok || is_done) => None,
            (Self::Color(color), _) => Some(Answer::Number(theme::clarion_color(*color))),
            (Self::Font(font, _), _) => Some(Answer::Font(font.clone())),
            (Self::File(browser), Question::File { flags, .. }) => browser.answer(*flags),
            _ => None,
        }
    }
}
