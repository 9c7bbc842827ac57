//! Random statements on a file, and on views of it, beside the same on a list of rows.

use std::cmp::Reverse;

use clarion_rt::prelude::*;
use fastrand::Rng;

use crate::support::*;

crate::on_every_store!(random_statements_match_a_list, random_views_match_a_list);

const NAMES: [&str; 7] = ["", "a", "A", "ab", "aB", "b", "Zed"];

#[derive(Clone, Debug, PartialEq)]
struct Item {
    /// What orders equal keys: the record number, or for an SQL driver the primary key.
    rank: i32,
    number: i32,
    name: &'static str,
    shelf: i32,
    cents: i32,
    due: i32,
}

impl Item {
    fn random(random: &mut Rng) -> Self {
        let (number, name) = (random.i32(-5..40), NAMES[random.usize(..NAMES.len())]);
        Self {
            rank: number,
            number,
            name,
            shelf: random.i32(-1..3),
            cents: random.i32(-2..3) * 75,
            due: [0, 80_000, 80_031][random.usize(..3)],
        }
    }

    fn store(&self, items: &Items) {
        items.fill(self.number, self.name, self.shelf, self.cents);
        items.due.set(self.due);
    }

    fn key(&self, key: usize) -> (i32, String, i32) {
        match key {
            0 => (self.number, String::new(), 0),
            1 => (0, self.name.to_lowercase(), 0),
            2 => (self.shelf, String::new(), -self.cents),
            _ => (self.due, String::new(), 0),
        }
    }

    #[track_caller]
    fn check(&self, items: &Items) {
        let read = (
            items.number.get(),
            items.name.clip(),
            items.shelf.get(),
            (items.price.get() * 100).to_long(),
            items.due.get(),
        );
        assert_eq!(
            read,
            (
                self.number,
                self.name.into(),
                self.shelf,
                self.cents,
                self.due
            )
        );
    }
}

/// The ranks that NEXT reads from and PREVIOUS reads up to, at a key value.
#[derive(Clone)]
enum Sequence {
    Ends { next: bool, previous: bool },
    Between(Item, i32, i32),
}

fn seeds(site: &Site) -> std::ops::Range<u64> {
    0..if site.server == Server::Sqlite { 12 } else { 2 }
}

fn random_statements_match_a_list(site: &Site) {
    for seed in seeds(site) {
        let (mut random, items) = (Rng::with_seed(seed), site.created("item"));
        let keys = [items.by_number, items.by_name, items.by_shelf, items.by_due];
        let (mut rows, mut before_logout) = (Vec::<Item>::new(), None);
        let (mut key, mut sequence, mut current) = (
            0,
            Sequence::Ends {
                next: true,
                previous: true,
            },
            None::<Item>,
        );
        keys[0].set();
        for step in 0..600 {
            let mut new = Item::random(&mut random);
            let is_taken = |rows: &[Item], except: Option<&Item>| {
                rows.iter()
                    .any(|row| row.number == new.number && Some(row) != except)
            };
            let choice = random.u32(..20);
            println!("seed {seed}, step {step}, choice {choice}");
            rows.sort_by_key(|row| (row.key(key), row.rank));
            match choice {
                0..=3 => {
                    new.store(&items);
                    items.file.add();
                    failed(if is_taken(&rows, None) { 40 } else { 0 });
                    if errorcode() == 0 {
                        if site.driver == Driver::TopSpeed {
                            new.rank = items.file.pointer();
                            assert!(rows.iter().all(|row| row.rank < new.rank));
                        }
                        rows.push(new.clone());
                        current = Some(new);
                    }
                }
                4 | 5 => {
                    new.store(&items);
                    items.file.put();
                    failed(
                        current
                            .as_ref()
                            .map_or(33, |old| if is_taken(&rows, Some(old)) { 40 } else { 0 }),
                    );
                    if let Some(old) = current.as_mut().filter(|_| errorcode() == 0) {
                        new.rank = if site.driver == Driver::TopSpeed {
                            old.rank
                        } else {
                            new.number
                        };
                        rows.retain(|row| row != old);
                        rows.push(new.clone());
                        *old = new;
                    }
                }
                6 => {
                    items.file.delete();
                    failed(if current.is_some() { 0 } else { 33 });
                    rows.retain(|row| Some(row) != current.as_ref());
                    current = None;
                }
                7 => {
                    let by = random.usize(..keys.len());
                    new.store(&items);
                    items.file.get(keys[by]);
                    current = rows
                        .iter()
                        .filter(|row| row.key(by) == new.key(by))
                        .min_by_key(|row| row.rank)
                        .cloned();
                    failed(if current.is_some() { 0 } else { 35 });
                    current.as_ref().unwrap_or(&new).check(&items);
                }
                8 | 9 => {
                    key = random.usize(..keys.len());
                    new.store(&items);
                    sequence = match (random.u32(..3), &current) {
                        (0, _) => {
                            keys[key].set();
                            Sequence::Ends {
                                next: true,
                                previous: true,
                            }
                        }
                        (1, Some(row)) => {
                            keys[key].reset(keys[key].position());
                            Sequence::Between(row.clone(), row.rank, row.rank)
                        }
                        _ => {
                            keys[key].set_from(keys[key]);
                            Sequence::Between(new, i32::MIN, i32::MAX)
                        }
                    };
                }
                10 => {
                    match before_logout.take() {
                        None => {
                            logout(1, [items.file]);
                            before_logout = Some(rows.clone());
                        }
                        Some(_) if random.bool() => commit(),
                        Some(before) => {
                            rollback();
                            (rows, current) = (before, None);
                            items.file.get_at(0);
                        }
                    }
                    succeeded();
                    assert_eq!(keys[key].records() as usize, rows.len());
                }
                _ => {
                    let forward = choice < 17;
                    // In a unique key, a position is that of the key's value whichever record has it now.
                    let place = |row: &Item, rank: i32, own: i32| {
                        (
                            row.key(key),
                            if key == 0 {
                                (i64::from(rank) - i64::from(own)).signum()
                            } else {
                                rank.into()
                            },
                        )
                    };
                    current = match &sequence {
                        Sequence::Ends { next, .. } if forward => rows.first().filter(|_| *next),
                        Sequence::Ends { previous, .. } => rows.last().filter(|_| *previous),
                        Sequence::Between(at, from, _) if forward => rows.iter().find(|row| {
                            place(row, row.rank, row.rank) >= place(at, *from, at.rank)
                        }),
                        Sequence::Between(at, _, to) => rows
                            .iter()
                            .rfind(|row| place(row, row.rank, row.rank) <= place(at, *to, at.rank)),
                    }
                    .cloned();
                    if forward {
                        items.file.next()
                    } else {
                        items.file.previous()
                    }
                    failed(if current.is_some() { 0 } else { 33 });
                    current.iter().for_each(|row| row.check(&items));
                    sequence = match &current {
                        Some(row) => Sequence::Between(row.clone(), row.rank + 1, row.rank - 1),
                        None => Sequence::Ends {
                            next: !forward,
                            previous: forward,
                        },
                    };
                }
            }
        }
        rollback();
    }
}

type Holds = fn(std::cmp::Ordering) -> bool;
type Test = Box<dyn Fn(&Item) -> bool>;

fn random_comparison(random: &mut Rng) -> (String, Test) {
    let holds: [(&str, Holds); 7] = {
        use std::cmp::Ordering as O;
        [
            ("=", O::is_eq),
            ("=", O::is_eq),
            ("<>", O::is_ne),
            ("<", O::is_lt),
            ("<=", O::is_le),
            (">", O::is_gt),
            (">=", O::is_ge),
        ]
    };
    let ((operator, holds), value) = (holds[random.usize(..holds.len())], Item::random(random));
    match random.u32(..7) {
        0 => (
            format!("ITE:Number {operator} {}.5", value.number.abs()),
            Box::new(move |row| holds((row.number * 2).cmp(&(value.number.abs() * 2 + 1)))),
        ),
        1 => (
            format!("{} {operator} ITE:Number", value.number),
            Box::new(move |row| holds(value.number.cmp(&row.number))),
        ),
        2 | 3 => (
            format!("ITE:Shelf {operator} {}", value.shelf),
            Box::new(move |row| holds(row.shelf.cmp(&value.shelf))),
        ),
        4 => (
            format!("(ITE:Price {operator} {} / 100)", value.cents),
            Box::new(move |row| holds(row.cents.cmp(&value.cents))),
        ),
        5 => (
            format!("ITE:Name {operator} '{}'", value.name),
            Box::new(move |row| holds(row.name.cmp(value.name))),
        ),
        _ => (
            format!("UPPER(ITE:Name) {operator} UPPER('{}')", value.name),
            Box::new(move |row| holds(row.name.to_uppercase().cmp(&value.name.to_uppercase()))),
        ),
    }
}

fn random_views_match_a_list(site: &Site) {
    type Term = (&'static str, fn(&Item) -> i32);
    const TERMS: [Term; 5] = [
        ("ITE:Shelf", |row| row.shelf),
        ("ITE:Price", |row| row.cents),
        ("UPPER(ITE:Name)", |row| {
            NAMES
                .iter()
                .position(|name| name.eq_ignore_ascii_case(row.name))
                .unwrap() as i32
        }),
        ("ITE:Due", |row| row.due),
        ("ITE:Number % 3 * ITE:Number", |row| {
            row.number.rem_euclid(3) * row.number
        }),
    ];
    for seed in seeds(site) {
        let (mut random, items, view) = (
            Rng::with_seed(seed),
            site.created("item"),
            Local::<View>::new(),
        );
        let mut rows: Vec<_> = (0..40)
            .map(|_| Item::random(&mut random))
            .map(|row| Item {
                number: row.number + 5,
                ..row
            })
            .collect();
        rows.retain(|row| {
            row.store(&items);
            items.file.add();
            errorcode() == 0
        });
        view.declare(items.file);
        view.open_with(0);
        for _ in 0..25 {
            let (texts, tests): (Vec<_>, Vec<_>) = (0..random.usize(..3))
                .map(|_| random_comparison(&mut random))
                .unzip();
            let is_or = random.u32(..5) == 0 && !tests.is_empty();
            let mut terms: Vec<_> = (0..random.usize(..3))
                .map(|_| (TERMS[random.usize(..TERMS.len())], random.bool()))
                .collect();
            terms.push((("ITE:Number", |row| row.number), random.bool()));
            let order: Vec<_> = terms
                .iter()
                .map(|((text, _), descends)| format!("{}{text}", if *descends { "-" } else { "+" }))
                .collect();
            let (filter, order) = (
                texts.join(if is_or { " OR " } else { " AND " }),
                order.join(", "),
            );
            println!("seed {seed}: {filter} ordered by {order}");
            view.set_property(prop::FILTER, filter.as_str());
            view.set_property(prop::ORDER, order.as_str());

            let values = |row: &Item| {
                terms
                    .iter()
                    .map(|((_, value), descends)| if *descends { -value(row) } else { value(row) })
                    .collect::<Vec<_>>()
            };
            let passes = |row: &&Item| {
                if is_or {
                    tests.iter().any(|test| test(row))
                } else {
                    tests.iter().all(|test| test(row))
                }
            };
            let mut expected: Vec<_> = rows.iter().filter(passes).collect();
            expected.sort_by_key(|row| values(row));
            let numbers: Vec<_> = expected.iter().map(|row| row.number).collect();
            view.set();
            succeeded();
            let (read, positions): (Vec<_>, Vec<_>) =
                read_all(|| view.next(), || (items.number.get(), view.position()))
                    .into_iter()
                    .unzip();
            assert_eq!(read, numbers);
            assert!(items.read(|| view.previous()).iter().rev().eq(&numbers));

            if let Some(mut at) = random.choice(0..numbers.len()) {
                view.reset(&positions[at]);
                for step in 0..8 {
                    let forward = random.bool();
                    at = if step == 0 {
                        at
                    } else {
                        at.wrapping_add_signed(if forward { 1 } else { -1 })
                    };
                    let Some(&number) = numbers.get(at) else {
                        break;
                    };
                    if forward {
                        view.next()
                    } else {
                        view.previous()
                    }
                    assert_eq!((errorcode(), items.number.get()), (0, number));
                }
            }

            let (probe, count) = (
                Item {
                    number: random.i32(0..45),
                    ..Item::random(&mut random)
                },
                random.usize(1..=terms.len()),
            );
            let against = |row: &&&Item| values(row)[..count].cmp(&values(&probe)[..count]);
            probe.store(&items);
            view.set_at(count as i32);
            assert_eq!(
                items.read(|| view.next()),
                expected
                    .iter()
                    .filter(|row| against(row).is_ge())
                    .map(|row| row.number)
                    .collect::<Vec<_>>()
            );
            probe.store(&items);
            view.set_at(count as i32);
            expected.sort_by_key(|row| Reverse(values(row)));
            assert_eq!(
                items.read(|| view.previous()),
                expected
                    .iter()
                    .filter(|row| against(row).is_le())
                    .map(|row| row.number)
                    .collect::<Vec<_>>()
            );
        }
    }
}
