use clarion_rt::prelude::*;

use crate::support::*;

/// Twelve words, each of which takes a line of the TEXT, and then a STRING that is declared below it.
fn memo_pages(is_together: bool, band_height: Option<i32>, text_height: i32) -> Vec<Page> {
    let memo = Local::<Str<200>>::new();
    let report = Report::new();
    report.detail(2).at(0, 0, None, 50);
    report.string(0, "first");
    report.end();
    let band = report.detail(DETAIL).at(0, 0, None, band_height);
    if is_together {
        band.together();
    }
    report
        .text(0)
        .at(0, 0, 50, text_height)
        .using(memo.as_var())
        .resize()
        .boxed();
    report.string(0, "after").at(0, text_height + 5, None, None);
    report.end();
    memo.set(
        Vec::from_iter((1..=12).map(|number| format!("word{number}")))
            .join(" ")
            .as_str(),
    );
    report.open();
    report.print(2);
    report.print(DETAIL);
    report.pages()
}

#[test]
fn a_resized_text_runs_on_to_the_next_pages() {
    play("", || {
        let pages = memo_pages(false, None, 1000);
        // A line is between 11 and 12 points high, so four fit in what is left and eight on a page.
        assert_eq!(pages[0].words(), "first/word1/word2/word3/word4");
        assert_eq!(
            pages[1].words(),
            "word5/word6/word7/word8/word9/word10/word11/word12"
        );
        assert_eq!(pages[2].words(), "after");
        let (first, second) = (pages[0].texts(), pages[1].texts());
        assert_eq!((first[1].1, second[0].1), (52.0, 0.0));
        // The frame is cut with the text.
        let step = first[2].1 - first[1].1;
        assert_eq!(
            bounds(pages[0].all("outline")[0]),
            [0, 50, 50, (52.0 + 4.0 * step).round() as i32]
        );
        assert_eq!(
            bounds(pages[1].all("outline")[0]),
            [0, 0, 50, (8.0 * step + 2.0).round() as i32]
        );
    });
}

#[test]
fn a_text_is_no_taller_than_declared_and_what_is_below_follows_it() {
    play("", || {
        let pages = memo_pages(true, None, 50);
        assert_eq!(
            [pages[0].words(), pages[1].words()],
            ["first", "word1/word2/word3/word4/after"]
        );
        let texts = pages[1].texts();
        let step = texts[1].1 - texts[0].1;
        assert!((texts[4].1 - (texts[3].1 + step + 2.0 + 5.0)).abs() < 0.05);

        // RESIZE does nothing in a band of fixed height.
        let pages = memo_pages(false, Some(45), 28);
        assert_eq!(pages[0].words(), "first/word1/word2/after");
        assert_eq!(pages[0].texts()[3].1, 83.0);
    });
}

#[test]
fn a_list_prints_its_headings_once_and_then_the_buffer() {
    #[derive(Group)]
    #[repr(C)]
    struct Row {
        name: Str<10>,
        count: Long,
    }
    play("", || {
        let (rows, report) = (Local::<Queue<Row>>::new(), Report::new());
        report.detail(DETAIL);
        let list = report
            .list(0)
            .at(0, 0, 120, None)
            .from_queue(rows.as_queue());
        list.format("40L(2)|~Name~@s10@40R(2)~Count~@n6@");
        report.end();
        report.open();
        for (name, count) in [("nuts", 1200), ("bolts", 7)] {
            rows.name.set(name);
            rows.count.set(count);
            report.print(DETAIL);
        }
        let pages = report.pages();
        assert_eq!(pages[0].words(), "Name/Count/nuts/1,200/bolts/7");
        let tops: Vec<f32> = pages[0].texts().iter().map(|text| text.1).collect();
        assert!(tops[0] == 0.0 && tops[2] == tops[3] && (tops[4] - 2.0 * tops[2]).abs() < 0.05);
        // The top, the line under the headings, and the bottom.
        let lines = pages[0].all("line").into_iter().map(bounds);
        let across: Vec<_> = lines
            .filter(|line| line[1] == line[3])
            .map(|line| line[1])
            .collect();
        assert_eq!(
            across,
            [1.0, 0.0, 3.0].map(|rows| (rows * tops[2]).round() as i32)
        );
    });
}

#[test]
fn dialog_units_are_parts_of_a_character() {
    play("", || {
        let report = Report::new();
        let own = report.declare_report("Test").at(0, 0, 200, 100).font(
            "Courier New",
            10,
            None,
            None,
            None,
        );
        own.preview(report.queue.name.as_var());
        report.detail(DETAIL);
        report.box_(0).at(8, 8, 40, 8);
        report.end();
        report.open();
        report.print(DETAIL);
        let [left, top, right, bottom] = bounds(report.pages()[0].all("outline")[0]);
        assert_eq!((left, right, bottom), (12, 72, 23));
        assert!((11..=12).contains(&top));
    });
}

#[test]
fn drawings_stay_with_their_band_until_they_are_blanked() {
    play("", || {
        let report = Report::new();
        report.detail(DETAIL).at(10, 0, None, 30);
        report.end();
        report.open();
        set_target(Some(&report), DETAIL);
        set_pen_color(0xFF);
        set_pen_width(2);
        ellipse(0, 0, 40, 20, 0xFF_0000);
        arc(50, 0, 20, 20, 0, 900);
        report.print(DETAIL);
        report.print(DETAIL);
        blank(None, None, None, None);
        report.print(DETAIL);
        let pages = report.pages();
        let (outlines, lines) = (pages[0].all("outline"), pages[0].all("line"));
        assert_eq!(outlines[0][..4], ["FF0000", "2", "0", "0000FF"]);
        assert_eq!(
            Vec::from_iter(outlines.into_iter().map(bounds)),
            [[10, 0, 50, 20], [10, 30, 50, 50]]
        );
        assert_eq!(bounds(lines[0]), [70, 0, 80, 10]);
    });
}

#[test]
fn marks_show_the_values_of_the_group_that_ended() {
    play("", || {
        let (size, report) = (Local::<Long>::new(), Report::new());
        report.break_on(2, size.as_var());
        report.detail(DETAIL).at(0, 0, None, 0);
        report.end();
        report.footer(0).at(0, 0, None, 20);
        report.option(0, "").using(size.as_var());
        report.radio(0, "&Small").at(0, 0, None, None);
        report.radio(0, "Large").at(100, 0, None, None);
        report.end();
        report.end();
        report.end();
        report.open();
        for chosen in [2, 1] {
            size.set(chosen);
            report.print(DETAIL);
        }
        let pages = report.pages();
        assert_eq!(pages[0].words(), "Small/Large/Small/Large");
        let dots = pages[0]
            .all("outline")
            .into_iter()
            .filter(|outline| !outline[3].is_empty());
        assert_eq!(Vec::from_iter(dots.map(|dot| bounds(dot)[0])), [102, 2]);
    });
}

#[test]
fn only_text_that_is_not_transparent_covers_a_box() {
    play("", || {
        let report = Report::new();
        report.detail(DETAIL);
        report.box_(0).at(0, 0, 100, 20).fill(0xC0_C0C0);
        report.string(0, "covers").at(0, 0, 40, 12);
        report.string(0, "shows").at(50, 0, 40, 12).trn();
        report.string(0, "beside").at(110, 0, 40, 12);
        report.end();
        report.open();
        report.print(DETAIL);
        let pages = report.pages();
        let fills = pages[0]
            .all("outline")
            .into_iter()
            .map(|outline| (&*outline[3], bounds(outline)));
        assert_eq!(
            Vec::from_iter(fills),
            [("C0C0C0", [0, 0, 100, 20]), ("FFFFFF", [0, 0, 40, 12])]
        );
    });
}

#[test]
fn a_sum_of_many_tenths_is_exact_and_endpage_can_keep_the_group() {
    play("", || {
        let (key, tenth, report) = (Local::<Long>::new(), Local::<Real>::new(), Report::new());
        report.break_on(2, key.as_var());
        report.detail(DETAIL).at(0, 0, None, 0);
        report.end();
        report.footer(0);
        report.string(0, "@n_20.14").using(tenth.as_var()).sum();
        report.end();
        report.end();
        tenth.set(0.1);
        report.open();
        for _ in 0..2 {
            (0..5000).for_each(|_| report.print(DETAIL));
            report.end_page(true);
        }
        let words: Vec<_> = report.pages().iter().map(Page::words).collect();
        assert_eq!(words, ["", "", "1000.00000000000000"]);
    });
}
