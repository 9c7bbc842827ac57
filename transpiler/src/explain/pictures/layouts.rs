//! A window with its frame, and a report as its bands, one below the other.

use super::control::Control;
use super::painter::{EDGE, FACE, Painter, Scale, font_of};
use super::svg::{Align, Area, Font, Svg};
use crate::explain::walk;
use crate::source::Span;

const BAR: f64 = 22.0;
const MARGIN: f64 = 6.0;

pub fn window(window: Control) -> Vec<(String, String)> {
    let mut tabs = Vec::new();
    add_later_tabs(window, &mut tabs);
    let mut views = vec![(String::new(), window_showing(window, None))];
    for tab in tabs {
        let shown = window_showing(window, Some(tab.declaration.span));
        views.push((format!("Tab: {}", tab.caption()), shown));
    }
    let bar = window.children().find(|child| child.keyword() == "MENUBAR");
    views.extend(bar.map(|bar| ("Menus".into(), menus(bar))));
    views
}

/// Every menu open, side by side.
fn menus(bar: Control) -> String {
    const ROW: f64 = 18.0;
    const INDENT: f64 = 12.0;
    let font = Font::plain(12.0, "#000");
    let (mut svg, mut x, mut height) = (Svg::default(), 0.0, 0.0);
    for menu in bar.children() {
        let mut items = Vec::new();
        add_items(menu, 0.0, &mut items);
        let widths = items
            .iter()
            .map(|(depth, item)| depth * INDENT + font.width_of(&item.caption()));
        let column = Area::new(
            x,
            0.0,
            widths.fold(0.0, f64::max) + 3.0 * MARGIN,
            items.len() as f64 * ROW,
        );
        svg.rectangle(column, "#fff", EDGE, 0.0);
        svg.rectangle(
            Area {
                height: ROW,
                ..column
            },
            FACE,
            EDGE,
            0.0,
        );
        for (row, (depth, item)) in items.into_iter().enumerate() {
            let area = Area {
                y: row as f64 * ROW,
                height: ROW,
                ..column
            }
            .indented(MARGIN + depth * INDENT);
            let font = Font {
                is_bold: item.keyword() == "MENU",
                ..font.clone()
            };
            svg.text(area, &item.caption(), &font, Align::Left);
        }
        (x, height) = (column.right() + MARGIN, column.height.max(height));
    }
    svg.finish(x, height)
}

fn add_items<'a>(item: Control<'a>, depth: f64, items: &mut Vec<(f64, Control<'a>)>) {
    items.extend((!item.has("SEPARATOR")).then_some((depth, item)));
    for inner in item.children() {
        add_items(inner, depth + 1.0, items);
    }
}

fn add_later_tabs<'a>(holder: Control<'a>, tabs: &mut Vec<Control<'a>>) {
    let is_sheet = holder.keyword() == "SHEET";
    for (position, child) in holder.children().enumerate() {
        tabs.extend((is_sheet && position > 0).then_some(child));
        add_later_tabs(child, tabs);
    }
}

fn window_showing(window: Control, front: Option<Span>) -> String {
    let font = font_of(window, &Font::plain(11.0, "#000"));
    let scale = Scale::of(window, &font);
    let part = |keyword| window.children().find(|child| child.keyword() == keyword);
    let client = Painter::paint(window, &font, scale, front);
    let [_, _, width, height] = scale.at(window);
    let width = width.unwrap_or(client.extent.0 + MARGIN).max(60.0);
    let height = height.unwrap_or(client.extent.1 + MARGIN).max(0.0);

    let (mut svg, mut y) = (Svg::default(), 0.0);
    let mut strip = |svg: &mut Svg, height: f64, fill: &str| {
        let area = Area::new(0.0, y, width, height);
        svg.rectangle(area, fill, EDGE, 0.0);
        y += height;
        area
    };
    let title = strip(&mut svg, BAR, "#35507a");
    svg.text(
        title.indented(MARGIN),
        &window.text(),
        &Font::plain(12.0, "#fff"),
        Align::Left,
    );
    if let Some(menus) = part("MENUBAR") {
        let captions = Vec::from_iter(menus.children().map(Control::caption)).join("\u{2003}");
        let area = strip(&mut svg, BAR, "#fff");
        svg.text(
            area.indented(MARGIN),
            &captions,
            &Font::plain(12.0, "#000"),
            Align::Left,
        );
    }
    if let Some(toolbar) = part("TOOLBAR") {
        let tools = Painter::paint(toolbar, &font, scale, front);
        let area = strip(
            &mut svg,
            scale.at(toolbar)[3].unwrap_or(tools.extent.1 + 2.0),
            FACE,
        );
        svg.insert(area, &tools.svg);
    }
    let face = if window.keyword() == "APPLICATION" {
        "#b9bec6"
    } else {
        FACE
    };
    let area = strip(
        &mut svg,
        height,
        window.colour("COLOR", 0).as_deref().unwrap_or(face),
    );
    svg.insert(area, &client.svg);
    if window.has("STATUS") {
        strip(&mut svg, BAR, FACE);
    }
    svg.finish(width, y)
}

pub fn report(report: Control) -> String {
    let font = font_of(report, &Font::plain(13.0, "#000"));
    let scale = Scale::of(report, &font);
    let mut bands = Vec::new();
    add_bands(report, "", &mut bands);
    let left = scale.at(report)[0].unwrap_or_default();
    let mut drawn = Vec::new();
    for (heading, band, is_on_page) in bands {
        let painter = Painter::paint(band, &font, scale, None);
        let [x, _, width, height] = scale.at(band);
        let x = if is_on_page {
            x.unwrap_or(left)
        } else {
            left + x.unwrap_or_default()
        };
        let width = width
            .or(scale.at(report)[2])
            .unwrap_or_default()
            .max(painter.extent.0);
        let height = height.unwrap_or(painter.extent.1).max(0.0);
        drawn.push((
            heading,
            Area::new(x, 0.0, width + 1.0, height + 1.0),
            painter.svg,
        ));
    }
    let start = drawn.iter().map(|(_, area, _)| area.x).fold(left, f64::min) - MARGIN;
    let width = drawn
        .iter()
        .map(|(_, area, _)| area.right() - start)
        .fold(200.0, f64::max)
        + MARGIN;
    let (mut svg, mut y) = (Svg::default(), 0.0);
    for (heading, area, controls) in drawn {
        let strip = Area::new(0.0, y, width, 16.0);
        svg.rectangle(strip, "#e6e8eb", EDGE, 0.0);
        svg.text(
            strip.indented(MARGIN),
            &heading,
            &Font::plain(10.0, "#444"),
            Align::Left,
        );
        y = strip.bottom();
        svg.rectangle(Area::new(0.0, y, width, area.height), "#fff", EDGE, 0.0);
        svg.insert(
            Area {
                x: area.x - start,
                y,
                ..area
            },
            &controls,
        );
        y += area.height;
    }
    svg.finish(width, y)
}

/// Each band with its heading, and whether its position counts from the edge of the page.
fn add_bands<'a>(holder: Control<'a>, within: &str, bands: &mut Vec<(String, Control<'a>, bool)>) {
    for band in holder.children() {
        match band.keyword().as_str() {
            "BREAK" => add_bands(band, &format!("in BREAK({})", band.text()), bands),
            keyword => {
                let words = [keyword, walk::label(band.declaration), within];
                let heading = Vec::from_iter(words.into_iter().filter(|word| !word.is_empty()));
                bands.push((
                    heading.join("  "),
                    band,
                    within.is_empty() && keyword != "DETAIL",
                ));
            }
        }
    }
}
