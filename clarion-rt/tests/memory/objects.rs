use std::cell::RefCell;

use clarion_rt::prelude::*;

use crate::{bytes, failure};

thread_local! {
    static LOG: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

fn log(event: impl AsValue) {
    let event = event.to_text().to_string();
    LOG.with_borrow_mut(|log| log.push(event));
}

fn logged() -> String {
    LOG.take().join(" ")
}

trait Named {
    fn name(&self) -> Text;
}

trait Drawable: Named {
    fn draw(&self, scale: i32) -> i32;
}

#[derive(Class)]
#[repr(C)]
#[clarion(implements(drawable: Drawable, drawable: Named))]
struct Shape {
    base: Object,
    #[clarion(init = 2)]
    side: Long,
    drawable: Interface<dyn Drawable>,
    peer: Ref<Shape>,
}

#[methods]
impl Shape {
    #[constructor]
    fn construct(&self) {
        log("+shape");
    }

    #[destructor]
    #[overridable]
    fn destruct(&self) {
        log("-shape");
    }

    /// The area.
    #[overridable]
    fn area(&self) -> i32 {
        self.side.get()
    }

    #[overridable]
    fn sum(
        &self,
        mut start: i32,
        total: &mut i32,
        extra: Option<&Long>,
        parts: ArrayView<'_, Long>,
    ) -> &'static Self {
        start += extra.map_or(0, Long::get);
        *total = start + parts[1].get();
        self.kept()
    }

    fn doubled(&self) -> i32 {
        self.area() * 2
    }
}

impl Named for Shape {
    fn name(&self) -> Text {
        "shape".into()
    }
}

impl Drawable for Shape {
    fn draw(&self, scale: i32) -> i32 {
        self.area() * scale
    }
}

#[derive(Class)]
#[repr(C)]
struct Square {
    base: Shape,
}

#[methods]
impl Square {
    #[constructor]
    fn construct(&self) {
        log("+square");
    }

    #[destructor]
    #[overrides(Shape)]
    fn destruct(&self) {
        if self.side.get() > 0 {
            return log("-square");
        }
        log("-flat");
    }

    #[overrides(Shape)]
    fn area(&self) -> i32 {
        self.base.area_impl() * self.side.get()
    }
}

#[derive(Class)]
#[repr(C)]
struct Tile {
    base: Square,
}

#[methods]
impl Tile {}

#[derive(Class)]
#[repr(C)]
#[clarion(implements(drawable: Drawable, drawable: Named))]
struct Cube {
    base: Tile,
    #[clarion(init = 6)]
    faces: Byte,
}

#[methods]
impl Cube {
    #[overrides(Shape)]
    fn area(&self) -> i32 {
        self.base.area_impl() * self.faces.get()
    }

    #[overrides(Shape)]
    fn sum(
        &self,
        start: i32,
        total: &mut i32,
        _: Option<&Long>,
        parts: ArrayView<'_, Long>,
    ) -> &'static Shape {
        self.base.sum_impl(start * 10, total, None, parts)
    }
}

impl Named for Cube {
    fn name(&self) -> Text {
        text!("cube of {}", self.faces)
    }
}

impl Drawable for Cube {
    fn draw(&self, scale: i32) -> i32 {
        -scale
    }
}

#[derive(Class)]
#[repr(C)]
struct Loner {
    base: Square,
}

#[methods]
impl Loner {
    #[constructor(replace)]
    fn construct(&self) {
        log("+loner");
    }

    #[destructor(replace)]
    #[overrides(Shape)]
    fn destruct(&self) {
        log("-loner");
    }
}

#[test]
fn parents_construct_first_and_destruct_last() {
    drop(Local::<Cube>::new());
    assert_eq!(logged(), "+shape +square -square -shape");
    drop(Local::<Loner>::new());
    assert_eq!(logged(), "+loner -loner");
}

#[test]
fn dispose_follows_the_real_class() {
    let shape = Ref::<Shape>::new();
    shape.point_to(new::<Square>());
    shape.dispose();
    assert_eq!(logged(), "+shape +square -square -shape");
}

#[test]
fn overrides_reach_three_deep() {
    let (shape, tile, cube) = (
        Local::<Shape>::new(),
        Local::<Tile>::new(),
        Local::<Cube>::new(),
    );
    shape.peer.point_to(&cube);
    assert_eq!(
        [
            shape.doubled(),
            tile.doubled(),
            cube.doubled(),
            shape.peer.area(),
            cube.base.base.area()
        ],
        [4, 8, 48, 24, 24]
    );
    let (mut total, parts) = (0, Array::<Long, 1>::new());
    parts[1].set(3);
    assert!(same(
        tile.sum(1, &mut total, Some(&Long::with(5)), parts.as_array()),
        &tile
    ));
    assert_eq!(total, 9);
    shape.peer.sum(1, &mut total, None, parts.as_array());
    assert_eq!(total, 13);
}

#[test]
fn clear_and_reflection_leave_the_header_and_interfaces_alone() {
    let cube = Local::<Cube>::new();
    assert_eq!(
        [1, 2, 3, 4].map(|number| cube.as_var().who(number).to_string()),
        ["SIDE", "PEER", "FACES", ""]
    );
    assert_eq!(bytes(&*cube)[..4], [2, 0, 0, 0]);
    cube.clear();
    assert_eq!(cube.drawable.name(), "cube of 0");
    cube.as_var().what(1).set(3);
    cube.faces.set(1);
    assert_eq!(cube.area(), 9);
}

#[test]
fn an_interface_survives_a_long() {
    let (tile, cube) = (Local::<Tile>::new(), Local::<Cube>::new());
    let drawable = Ref::<Interface<dyn Drawable>>::new();
    drawable.point_at(Long::with(tile.drawable.address()).get());
    assert_eq!((drawable.draw(10), drawable.name()), (40, "shape".into()));
    drawable.point_to(&cube.drawable);
    assert_eq!(drawable.draw(10), -10);
    assert_eq!(drawable.view::<Interface<dyn Named>>().name(), "cube of 6");
}

#[test]
fn a_call_on_what_is_no_such_object_fails() {
    assert_eq!(
        failure(|| _ = null::<Shape>().area()),
        "Shape::area was called on a null reference"
    );
    let (stranger, text) = (Local::<Visitor>::new(), Local::<Str<20>>::new());
    for address in [stranger.address(), text.address()] {
        assert!(
            failure(|| _ = at_address::<Shape>(address).area())
                .contains("not an object of its class")
        );
    }
    assert!(
        failure(|| _ = text.view::<Interface<dyn Named>>().name())
            .contains("not an object of its class")
    );
}

struct WalkData {
    depth: i32,
    first: Local<Visitor>,
    second: Local<Visitor>,
}

#[derive(Class)]
#[repr(C)]
struct Visitor {
    base: Object,
    tag: Str<1>,
}

#[methods]
impl Visitor {
    fn depth(&self) -> i32 {
        Scope::<WalkData>::of(self).depth
    }

    #[destructor]
    fn destruct(&self) {
        if self.tag.is_true() {
            log(text!("-{}{}", self.tag, self.depth()));
        }
    }
}

fn walk(depth: i32, outer: Option<&Visitor>) {
    let data = Scope::enter(WalkData {
        depth,
        first: Local::unconstructed(),
        second: Local::unconstructed(),
    });
    Scope::construct(&data, &data.first);
    Scope::construct(&data, &data.second);
    data.first.tag.set("a");
    data.second.tag.set("b");
    if let Some(outer) = outer {
        log(text!(
            "{}<{}",
            outer.depth(),
            Scope::<WalkData>::current().depth
        ));
    }
    if depth < 3 {
        let made = Ref::<Visitor>::new();
        made.point_to(new());
        walk(
            depth + 1,
            Some(if depth == 1 { &data.first } else { &made }),
        );
        made.dispose();
    }
}

#[test]
fn local_objects_see_their_own_activation_under_recursion() {
    walk(1, None);
    assert_eq!(logged(), "1<2 2<3 -b3 -a3 -b2 -a2 -b1 -a1");
    assert!(failure(|| _ = Scope::<WalkData>::current()).contains("after the procedure returned"));
}
