//! The open channels, and what each does with a message.

use std::time::{Duration, Instant};

use super::wire::{Arrival, Listening, Message, Peer, Verb};
use crate::cell::Var;
use crate::value::AsValue;
use crate::window::model::WindowId;

/// The values of the `EVENT:DDE` equates.
pub(super) mod event {
    pub const REQUEST: i32 = 0x20C;
    pub const ADVISE: i32 = 0x20D;
    pub const DATA: i32 = 0x20E;
    pub const EXECUTE: i32 = 0x20F;
    pub const POKE: i32 = 0x210;
    pub const CLOSED: i32 = 0x211;
}

pub(super) fn same(left: &str, right: &str) -> bool {
    left.to_lowercase() == right.to_lowercase()
}

pub(super) struct Channel {
    pub application: String,
    pub topic: String,
    pub thread: i32,
    pub window: Option<WindowId>,
    pub role: Role,
}

pub(super) enum Role {
    Server(Server),
    Client(Client),
}

pub(super) struct Client {
    /// `None` once the server has gone.
    pub server: Option<Peer>,
    /// The hot links: an item, and the variable that follows it.
    pub links: Vec<(String, Var)>,
}

pub(super) struct Server {
    pub _listening: Listening,
    pub conversations: Vec<Conversation>,
    /// What is given out without an event.
    pub items: Vec<Item>,
}

pub(super) struct Conversation {
    client: Peer,
    topic: String,
    hot_items: Vec<String>,
}

pub(super) struct Item {
    pub name: String,
    pub variable: Var,
    pub watch: Option<Watch>,
}

/// A variable that is looked at every so often.
pub(super) struct Watch {
    pub interval: Duration,
    pub due: Instant,
    pub seen: String,
}

/// A message that the program is told of.
pub(super) struct Occasion {
    pub event: i32,
    pub application: String,
    pub topic: String,
    pub arrival: Arrival,
    pub is_answered: bool,
}

impl Occasion {
    pub fn answer(&mut self, verb: Verb, value: &str) {
        if !std::mem::replace(&mut self.is_answered, true) {
            self.arrival.answer(verb, value);
        }
    }
}

impl Arrival {
    fn answer(&self, verb: Verb, value: &str) {
        let Message { serial, item, .. } = &self.message;
        self.from.send(&Message::new(verb, *serial, item, value));
    }
}

impl Server {
    /// Sends a value over every hot link to the item, but for one that is getting it as an answer.
    pub fn publish(&self, item: &str, value: &str, except: Option<&Peer>) {
        for conversation in &self.conversations {
            if conversation.hot_items.iter().any(|hot| same(hot, item))
                && except != Some(&conversation.client)
            {
                (conversation.client).send(&Message::new(Verb::Update, 0, item, value));
            }
        }
    }

    pub fn end_links(&mut self, item: &str) {
        for conversation in &mut self.conversations {
            conversation.hot_items.retain(|hot| !same(hot, item));
        }
    }

    pub fn publish_changes(&mut self) {
        let (now, mut changes) = (Instant::now(), Vec::new());
        for item in &mut self.items {
            if let Some(watch) = item.watch.as_mut().filter(|watch| watch.due <= now) {
                watch.due = now + watch.interval;
                let value = item.variable.to_text().to_string();
                if std::mem::replace(&mut watch.seen, value.clone()) != value {
                    changes.push((item.name.clone(), value));
                }
            }
        }
        for (item, value) in changes {
            self.publish(&item, &value, None);
        }
    }

    /// The event and the topic, if the program has to deal with the message.
    fn receive(&mut self, arrival: &Arrival) -> Option<(i32, String)> {
        let Message {
            verb, item, value, ..
        } = &arrival.message;
        if *verb == Verb::Hello {
            self.conversations.push(Conversation {
                client: arrival.from.clone(),
                topic: value.clone(),
                hot_items: Vec::new(),
            });
        }
        let position = (self.conversations.iter()).position(|each| each.client == arrival.from)?;
        let conversation = &mut self.conversations[position];
        if matches!(verb, Verb::Advise | Verb::Unadvise) {
            conversation.hot_items.retain(|hot| !same(hot, item));
            (conversation.hot_items).extend((*verb == Verb::Advise).then(|| item.clone()));
        }
        let known = self.items.iter().find(|known| same(&known.name, item));
        let event = match (verb, known) {
            (Verb::Request | Verb::Advise, Some(known)) => {
                arrival.answer(Verb::Granted, &known.variable.to_text().to_string());
                return None;
            }
            (Verb::Request, None) => event::REQUEST,
            (Verb::Advise, None) => event::ADVISE,
            (Verb::Poke, _) => event::POKE,
            (Verb::Execute, _) => event::EXECUTE,
            (Verb::Closed, _) => {
                self.conversations.remove(position);
                return None;
            }
            _ => return None,
        };
        Some((event, conversation.topic.clone()))
    }
}

impl Client {
    fn receive(&mut self, message: &Message) -> Option<i32> {
        match message.verb {
            Verb::Closed => self.server.take().map(|_| event::CLOSED),
            Verb::Update => {
                let links = self
                    .links
                    .iter()
                    .filter(|link| same(&link.0, &message.item));
                let updated = links.inspect(|link| link.1.set(message.value.as_str()));
                (updated.count() > 0).then_some(event::DATA)
            }
            // An answer that came too late.
            _ => None,
        }
    }
}

impl Channel {
    pub fn receive(&mut self, arrival: Arrival) -> Option<Occasion> {
        let (event, topic) = match &mut self.role {
            Role::Server(server) => server.receive(&arrival)?,
            Role::Client(client) => (client.receive(&arrival.message)?, self.topic.clone()),
        };
        Some(Occasion {
            event,
            application: self.application.clone(),
            topic,
            arrival,
            is_answered: matches!(self.role, Role::Client(_)),
        })
    }
}

impl Drop for Channel {
    fn drop(&mut self) {
        match &self.role {
            Role::Server(server) => {
                (server.conversations.iter()).for_each(|each| each.client.hang_up())
            }
            Role::Client(client) => client.server.iter().for_each(Peer::hang_up),
        }
    }
}
