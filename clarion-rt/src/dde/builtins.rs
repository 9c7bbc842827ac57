//! The DDE procedures.

use std::io;
use std::time::{Duration, Instant};

use super::channel::{Channel, Client, Item, Occasion, Role, Server, Watch, event, same};
use super::wire::{self, Listening, Message, Peer, Verb, inbox};
use super::{Dde, LONGEST_WAIT, with_dde};
use crate::cell::{Place, Var};
use crate::error::set_error;
use crate::memory::unlocked;
use crate::property::warn_once;
use crate::thread::{self, thread};
use crate::value::{AsValue, Text};
use crate::window::desktop::with_desktop;

const REMOVE: i32 = -2;
const MANUAL: i32 = -1;

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    InvalidChannel = 601,
    NotOpen = 602,
    ExecuteFailed = 603,
    PokeFailed = 604,
    TimeOut = 605,
}

fn post(outcome: Result<(), Fault>) {
    set_error(outcome.map_or_else(|fault| fault as i32, |()| 0));
}

fn name(value: &impl AsValue) -> String {
    value.clip().to_string()
}

impl Dde {
    fn next_number(&mut self) -> i32 {
        self.last_number += 1;
        self.last_number
    }

    fn role(&mut self, channel: i32) -> Result<&mut Role, Fault> {
        match self.channels.get_mut(&channel) {
            Some(channel) => Ok(&mut channel.role),
            None if (1..=self.last_number).contains(&channel) => Err(Fault::NotOpen),
            None => Err(Fault::InvalidChannel),
        }
    }

    fn client(&mut self, channel: i32) -> Result<(&mut Client, Peer), Fault> {
        match self.role(channel)? {
            Role::Client(client) => {
                let server = client.server.clone().ok_or(Fault::NotOpen)?;
                Ok((client, server))
            }
            Role::Server(_) => Err(Fault::InvalidChannel),
        }
    }
}

#[track_caller]
fn open(application: String, topic: String, role: impl FnOnce(i32) -> io::Result<Role>) -> i32 {
    let number = with_dde(Dde::next_number);
    match role(number) {
        Ok(role) => {
            let channel = Channel {
                application,
                topic,
                thread: thread(),
                window: with_desktop(|desktop| desktop.top(thread())),
                role,
            };
            with_dde(|dde| dde.channels.insert(number, channel));
            number
        }
        Err(error) => {
            warn_once(format_args!("DDE cannot be used: {error}"));
            0
        }
    }
}

/// DDESERVER: a channel, or 0. A blank application is the program's name, and a blank topic is any.
#[track_caller]
pub fn dde_server(application: impl AsValue, topic: impl AsValue) -> i32 {
    let (mut application, topic) = (name(&application), name(&topic));
    if application.is_empty() {
        let program = std::env::current_exe().unwrap_or_default();
        application = (program.file_stem().unwrap_or_default().to_string_lossy()).into();
    }
    let hello = Message::new(Verb::Hello, 0, &application, &topic);
    open(application, topic, |number| {
        Ok(Role::Server(Server {
            _listening: Listening::start(number, hello)?,
            conversations: Vec::new(),
            items: Vec::new(),
        }))
    })
}

#[track_caller]
fn find(application: &str, topic: &str) -> Vec<(Peer, Message)> {
    let fits = |wanted: &str, offered: &str| {
        wanted.is_empty() || offered.is_empty() || same(wanted, offered)
    };
    let suits =
        |(_, hello): &(Peer, Message)| fits(application, &hello.item) && fits(topic, &hello.value);
    match unlocked(|| wire::servers().map(|servers| servers.filter(suits).collect())) {
        Ok(servers) => servers,
        Err(error) => {
            warn_once(format_args!("DDE cannot be used: {error}"));
            Vec::new()
        }
    }
}

/// DDECLIENT: a channel to the first server that fits, or 0. A blank name fits any.
#[track_caller]
pub fn dde_client(application: impl AsValue, topic: impl AsValue) -> i32 {
    let topic = name(&topic);
    let Some((server, hello)) = find(&name(&application), &topic).into_iter().next() else {
        return 0;
    };
    let topic = if topic.is_empty() { hello.value } else { topic };
    server.send(&Message::new(Verb::Hello, 0, &hello.item, &topic));
    open(hello.item, topic, |number| {
        server.listen(number)?;
        Ok(Role::Client(Client {
            server: Some(server),
            links: Vec::new(),
        }))
    })
}

/// DDEQUERY: `application:topic` for each server that fits, joined by commas.
#[track_caller]
pub fn dde_query(application: impl AsValue, topic: impl AsValue) -> Text {
    let servers = find(&name(&application), &name(&topic)).into_iter();
    let names: Vec<_> = servers
        .map(|(_, hello)| format!("{}:{}", hello.item, hello.value))
        .collect();
    names.join(",").into()
}

/// DDECLOSE.
pub fn dde_close(channel: i32) {
    post(with_dde(|dde| {
        dde.role(channel)?;
        dde.channels.remove(&channel);
        Ok(())
    }));
}

/// The server's answer: `None` if it refuses.
fn ask(channel: i32, verb: Verb, item: &str, value: &str) -> Result<Option<String>, Fault> {
    const PROP_DDE_TIME_OUT: i32 = 0x7CC1;
    let hundredths = with_desktop(|desktop| desktop.system.number(PROP_DDE_TIME_OUT));
    let deadline =
        Instant::now() + Duration::from_millis(hundredths.unwrap_or(500).max(0) as u64 * 10);
    let server = with_dde(|dde| Ok(dde.client(channel)?.1))?;
    let serial = with_dde(Dde::next_number) as u32;
    server.send(&Message::new(verb, serial, item, value));
    loop {
        let mut inbox = inbox();
        let position = inbox.iter().position(|arrival| {
            let message = &arrival.message;
            arrival.from == server && (message.serial == serial || message.verb == Verb::Closed)
        });
        match position {
            // It stays, to become EVENT:DDEclosed.
            Some(at) if inbox[at].message.verb == Verb::Closed => return Err(Fault::NotOpen),
            Some(at) => {
                let answer = inbox.remove(at).map(|arrival| arrival.message);
                return Ok((answer.filter(|answer| answer.verb == Verb::Granted))
                    .map(|answer| answer.value));
            }
            None if Instant::now() >= deadline => return Err(Fault::TimeOut),
            None => drop(inbox),
        }
        thread::wait(Some(deadline.min(Instant::now() + LONGEST_WAIT)));
    }
}

/// DDEEXECUTE.
#[track_caller]
pub fn dde_execute(channel: i32, command: impl AsValue) {
    let answer = ask(channel, Verb::Execute, "", &command.to_text().to_string());
    post(answer.and_then(|answer| answer.map(drop).ok_or(Fault::ExecuteFailed)));
}

/// DDEPOKE.
#[track_caller]
pub fn dde_poke(channel: i32, item: impl AsValue, value: impl AsValue) {
    let answer = ask(
        channel,
        Verb::Poke,
        &name(&item),
        &value.to_text().to_string(),
    );
    post(answer.and_then(|answer| answer.map(drop).ok_or(Fault::PokeFailed)));
}

/// DDEREAD, with a `DDE:` mode.
#[track_caller]
pub fn dde_read(channel: i32, mode: i32, item: impl AsValue, variable: Option<Var>) {
    fn read(channel: i32, mode: i32, item: String, variable: Option<Var>) -> Result<(), Fault> {
        let is_this = |link: &(String, Var)| {
            same(&link.0, &item) && variable.is_none_or(|own| own.address() == link.1.address())
        };
        if mode == REMOVE {
            return with_dde(|dde| {
                let (client, server) = dde.client(channel)?;
                client.links.retain(|link| !is_this(link));
                if !client.links.iter().any(|link| same(&link.0, &item)) {
                    server.send(&Message::new(Verb::Unadvise, 0, &item, ""));
                }
                Ok(())
            });
        }
        let verb = if mode == MANUAL {
            Verb::Request
        } else {
            Verb::Advise
        };
        let answer = ask(channel, verb, &item, "")?;
        if let Some((variable, value)) = variable.zip(answer.as_deref()) {
            variable.set(value);
        }
        if mode == MANUAL {
            return answer.map(drop).ok_or(Fault::TimeOut);
        }
        with_dde(|dde| {
            let links = &mut dde.client(channel)?.0.links;
            links.retain(|link| !is_this(link));
            links.extend(variable.map(|variable| (item.clone(), variable)));
            Ok(())
        })
    }
    post(read(channel, mode, name(&item), variable));
}

/// DDEWRITE, with a `DDE:` mode or the seconds between looks at the variable.
#[track_caller]
pub fn dde_write(channel: i32, mode: i32, item: impl AsValue, variable: Option<Var>) {
    fn write(
        dde: &mut Dde,
        channel: i32,
        mode: i32,
        name: String,
        variable: Option<Var>,
    ) -> Result<(), Fault> {
        let value = variable.map_or(String::new(), |variable| variable.to_text().to_string());
        let asker = (dde.occasions.get_mut(&thread()))
            .filter(|occasion| matches!(occasion.event, event::REQUEST | event::ADVISE))
            .filter(|occasion| mode != REMOVE && !occasion.is_answered)
            .filter(|occasion| {
                occasion.arrival.channel == channel && same(&occasion.arrival.message.item, &name)
            })
            .map(|occasion| {
                occasion.answer(Verb::Granted, &value);
                occasion.arrival.from.clone()
            });
        let Role::Server(server) = dde.role(channel)? else {
            return Err(Fault::InvalidChannel);
        };
        server.items.retain(|item| !same(&item.name, &name));
        match mode {
            REMOVE => server.end_links(&name),
            _ => server.publish(&name, &value, asker.as_ref()),
        }
        if let Some(variable) = variable.filter(|_| mode >= 0) {
            let interval = Duration::from_secs(mode as u64);
            let watch = (mode > 0).then(|| Watch {
                interval,
                due: Instant::now() + interval,
                seen: value,
            });
            server.items.push(Item {
                name,
                variable,
                watch,
            });
        }
        Ok(())
    }
    let item = name(&item);
    post(with_dde(|dde| write(dde, channel, mode, item, variable)));
}

fn of_event<R: Default>(work: impl FnOnce(&mut Occasion) -> R) -> R {
    with_dde(|dde| dde.occasions.get_mut(&thread()).map(work)).unwrap_or_default()
}

/// DDEACKNOWLEDGE.
pub fn dde_acknowledge(is_accepted: bool) {
    let verb = if is_accepted {
        Verb::Granted
    } else {
        Verb::Refused
    };
    of_event(|occasion| occasion.answer(verb, ""));
}

/// DDEAPP.
pub fn dde_app() -> Text {
    of_event(|occasion| occasion.application.as_str().into())
}

/// DDETOPIC.
pub fn dde_topic() -> Text {
    of_event(|occasion| occasion.topic.as_str().into())
}

/// DDECHANNEL.
pub fn dde_channel() -> i32 {
    of_event(|occasion| occasion.arrival.channel)
}

/// DDEITEM: the item, or the command of DDEEXECUTE.
pub fn dde_item() -> Text {
    of_event(|occasion| match &occasion.arrival.message {
        message if message.verb == Verb::Execute => message.value.as_str().into(),
        message => message.item.as_str().into(),
    })
}

/// DDEVALUE.
pub fn dde_value() -> Text {
    of_event(|occasion| occasion.arrival.message.value.as_str().into())
}
