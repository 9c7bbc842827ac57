//! An OLE control with a host.

use std::cell::RefCell;
use std::rc::Rc;

use clarion_rt::ole::{Class, Host, Object, Site, Source, set_host};
use clarion_rt::play_script;
use clarion_rt::prelude::*;

const GAUGE: i32 = 1;
const PROP_OLE: i32 = 0x7CDB;
const PROP_LAST_EVENT_NAME: i32 = 0x7CDD;

struct Gauge(Site, RefCell<String>);

impl Object for Gauge {
    fn get(&self, expression: &str) -> Result<String, String> {
        if expression != "Tap()" {
            return Ok(self.1.borrow().clone());
        }
        let mut parameters = vec!["left".to_owned()];
        let is_done = self.0.raise(-600, "Click", &mut parameters);
        Ok(format!("{is_done} {parameters:?}"))
    }

    fn set(&self, expression: &str, value: &str) -> Result<(), String> {
        if self.0.may_edit(expression) {
            self.1.replace(value.into());
            self.0.changed(expression);
        }
        Ok(())
    }
}

struct Gauges;

impl Host for Gauges {
    fn open(&self, source: Source<'_>, site: Site) -> Result<Rc<dyn Object>, String> {
        assert_eq!(source, Source::Create("Dials.Gauge"));
        Ok(Rc::new(Gauge(site, RefCell::default())))
    }

    fn classes(&self, controls: bool) -> Vec<Class> {
        let gauge = Class {
            program_id: "Dials.Gauge".into(),
            ..Class::default()
        };
        Vec::from_iter(controls.then_some(gauge))
    }
}

#[derive(Group)]
#[repr(C)]
struct Installed {
    name: CStr<64>,
    class_id: CStr<64>,
    program_id: CStr<64>,
}

fn on_event(event: &Short, field: i32, _: i32) -> i32 {
    let (event, name) = (
        event.as_var(),
        control(field).property(PROP_LAST_EVENT_NAME),
    );
    let (count, first) = (ocx_param_count(event), ocx_param(event, 1));
    ocx_set_param(event, 1, text!("{name} {count} {first}"));
    1
}

#[test]
fn a_host_gives_objects_that_call_the_program_back() {
    set_host(Gauges);
    let printed = play_script("", || {
        let window = Local::<Window>::new();
        window.declare("Dials");
        window.ole(GAUGE).create("Dials.Gauge");
        window.open();
        let on_edit: fn(i32, Text) -> i32 = |_, name| (name != "Locked").into();
        let on_change: fn(i32, Text) = |field, name| {
            message(text!("{name} is {}", control(field).named_property(&name)));
        };
        ocx_on_event(
            GAUGE,
            procedure_address(on_event as fn(&Short, i32, i32) -> i32),
        );
        ocx_on_edit(GAUGE, procedure_address(on_edit));
        ocx_on_change(GAUGE, procedure_address(on_change));
        let gauge = control(GAUGE);
        gauge.set_named_property("Level", 3);
        gauge.set_named_property("Locked", 4);
        message(gauge.named_property("Tap()"));
        ocx_on_event(GAUGE, 0);
        message(gauge.named_property("Tap()"));
        let installed = Local::<Queue<Installed>>::new();
        ole_directory(installed.as_queue(), true);
        message(text!(
            "{} {}",
            gauge.property(PROP_OLE),
            installed.program_id
        ));
    });
    assert_eq!(
        printed.unwrap(),
        "Level is 3\ntrue [\"Click 1 left\"]\nfalse [\"left\"]\n1 Dials.Gauge\n"
    );
}
