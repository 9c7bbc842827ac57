//! Files that are declared alike for TopSpeed and for an SQL driver, in a store of each test's own.

use std::any::Any;
use std::ops::Deref;
use std::path::PathBuf;

use clarion_rt::prelude::*;

/// The `PROP:` equates that the tests use.
pub mod prop {
    pub const SQL: i32 = 0x7200;
    pub const NAME: i32 = 0x7316;
    pub const SIZE: i32 = 0x7CB9;
    pub const SQL_FILTER: i32 = 0x7221;
    pub const WHERE: i32 = 0x7223;
    pub const SQL_ORDER: i32 = 0x7248;
    pub const LOGOUT: i32 = 0x7301;
    pub const KEYS: i32 = 0x730F;
    pub const MEMOS: i32 = 0x7311;
    pub const FIELDS: i32 = 0x7312;
    pub const OWNER: i32 = 0x7315;
    pub const LABEL: i32 = 0x7317;
    pub const COMPONENTS: i32 = 0x731A;
    pub const FIELD: i32 = 0x731F;
    pub const ASCENDING: i32 = 0x7320;
    pub const PLACES: i32 = 0x7322;
    pub const DIM: i32 = 0x7323;
    pub const OVER: i32 = 0x7324;
    pub const FILES: i32 = 0x7325;
    pub const FILE: i32 = 0x7326;
    pub const FIELDS_FILE: i32 = 0x734A;
    pub const RECORD: i32 = 0x734B;
    pub const TYPE: i32 = 0x7C01;
    pub const KEY: i32 = 0x7C6B;
    pub const FILTER: i32 = 0x7CB8;
    pub const VALUE: i32 = 0x7CBF;
    pub const ORDER: i32 = 0x7CE6;
}

pub const SHARED: i32 = 0x42;
pub const EXCLUSIVE: i32 = 0x12;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Server {
    Sqlite,
    #[cfg(feature = "postgres")]
    Postgres,
    #[cfg(feature = "odbc")]
    Odbc,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Driver {
    TopSpeed,
    Sql,
}

#[derive(Group)]
#[repr(C)]
#[clarion(prefix = "ITE")]
pub struct ItemRecord {
    pub number: Long,
    pub name: Str<12>,
    pub shelf: Short,
    pub price: Dec<9, 2>,
    pub due: Date,
}

/// A file of either driver.
pub struct Items {
    pub file: &'static DynFile,
    pub record: &'static ItemRecord,
    pub by_number: &'static Key,
    pub by_name: &'static Key,
    pub by_shelf: &'static Key,
    pub by_due: &'static Key,
    pub chosen: &'static Key,
    pub notes: &'static Memo<200>,
    pub photo: &'static Blob,
    _variable: Box<dyn Any>,
}

macro_rules! item_file {
    ($name:ident, $driver:literal) => {
        #[derive(File)]
        #[repr(C)]
        #[clarion(label = "Item", driver = $driver, prefix = "ITE", create)]
        pub struct $name {
            pub base: DynFile,
            #[clarion(key(number), primary)]
            pub by_number: Key,
            #[clarion(key(name), dup, nocase)]
            pub by_name: Key,
            #[clarion(key(shelf, -price), dup)]
            pub by_shelf: Key,
            #[clarion(index(due))]
            pub by_due: Key,
            #[clarion(index())]
            pub chosen: Key,
            pub notes: Memo<200>,
            #[clarion(binary)]
            pub photo: Blob,
            pub record: ItemRecord,
        }

        impl $name {
            fn items() -> Items {
                let variable = Local::<Self>::new();
                let file = variable.kept();
                let Self {
                    base,
                    record,
                    by_number,
                    by_name,
                    by_shelf,
                    by_due,
                    chosen,
                    notes,
                    photo,
                } = file;
                Items {
                    file: base,
                    record,
                    by_number,
                    by_name,
                    by_shelf,
                    by_due,
                    chosen,
                    notes,
                    photo,
                    _variable: Box::new(variable),
                }
            }
        }
    };
}

item_file!(TopSpeedItems, "TOPSPEED");
item_file!(SqlItems, "ODBC");

/// A folder with the settings for one store.
pub struct Site {
    pub server: Server,
    pub driver: Driver,
    pub folder: PathBuf,
    _owned: Option<tempfile::TempDir>,
}

impl Site {
    pub fn new(server: Server, driver: Driver) -> Self {
        let owned = tempfile::Builder::new()
            .prefix("t")
            .rand_bytes(10)
            .tempdir()
            .unwrap();
        let mut site = Self::at(server, driver, owned.path().into());
        site._owned = Some(owned);
        let settings = match server {
            Server::Sqlite => "[drivers.ODBC]\nsqlite = 'sql.sqlite'".to_owned(),
            #[cfg(feature = "postgres")]
            Server::Postgres => "[drivers.ODBC]\n@\n[drivers.TOPSPEED]\n@"
                .replace('@', "postgres = '${CLARION_TEST_POSTGRES}'"),
            #[cfg(feature = "odbc")]
            Server::Odbc => "[drivers.ODBC]\n@\n[drivers.TOPSPEED]\n@"
                .replace('@', "odbc = '${CLARION_TEST_ODBC}'"),
        };
        site.write_settings(&settings);
        site
    }

    /// The site that another process has made.
    pub fn at(server: Server, driver: Driver, folder: PathBuf) -> Self {
        clarion_rt::data::use_settings(&folder.join("clarion.toml"));
        Self {
            server,
            driver,
            folder,
            _owned: None,
        }
    }

    pub fn embedded() -> Self {
        Self::new(Server::Sqlite, Driver::TopSpeed)
    }

    pub fn write_settings(&self, text: &str) {
        std::fs::write(self.folder.join("clarion.toml"), text).unwrap();
    }

    /// Tests share a server, so each has its own table names.
    pub fn table(&self, name: &str) -> String {
        format!(
            "{name}_{}",
            self.folder
                .file_name()
                .unwrap()
                .to_str()
                .unwrap()
                .to_lowercase()
        )
    }

    /// What NAME is for a table.
    pub fn name(&self, name: &str) -> String {
        match self.driver {
            Driver::TopSpeed => self.folder.join(self.table(name)).to_str().unwrap().into(),
            Driver::Sql => self.table(name),
        }
    }

    pub fn declared(&self, name: &str) -> Items {
        let items = if self.driver == Driver::Sql {
            SqlItems::items()
        } else {
            TopSpeedItems::items()
        };
        items
            .file
            .set_property(prop::NAME, self.name(name).as_str());
        items
    }

    #[track_caller]
    pub fn opened(&self, name: &str) -> Items {
        let items = self.declared(name);
        items.file.open_with(SHARED);
        succeeded();
        items
    }

    #[track_caller]
    pub fn created(&self, name: &str) -> Items {
        self.declared(name).file.create();
        succeeded();
        self.opened(name)
    }

    /// Five rows, added out of the order of every key.
    pub fn stocked(&self) -> Items {
        let items = self.created("item");
        for (number, name, shelf, cents) in [
            (3, "pear", 2, 150),
            (1, "Apple", 1, 99),
            (5, "fig", 2, 700),
            (2, "APPLE", -1, 99),
            (4, "Kiwi", 2, -25),
        ] {
            items.insert(number, name, shelf, cents);
            succeeded();
        }
        items
    }
}

impl Deref for Items {
    type Target = ItemRecord;

    fn deref(&self) -> &ItemRecord {
        self.record
    }
}

impl Items {
    pub fn fill(&self, number: i32, name: &str, shelf: i32, cents: i32) {
        self.file.clear();
        self.number.set(number);
        self.name.set(name);
        self.shelf.set(shelf);
        self.price.set(divide(cents, 100));
    }

    pub fn insert(&self, number: i32, name: &str, shelf: i32, cents: i32) {
        self.fill(number, name, shelf, cents);
        self.file.add();
    }

    /// GET by number, giving ERRORCODE.
    pub fn fetch(&self, number: i32) -> i32 {
        self.number.set(number);
        self.file.get(self.by_number);
        errorcode()
    }

    /// The numbers of the rows that `step` reads until error 33.
    #[track_caller]
    pub fn read(&self, step: impl Fn()) -> Vec<i32> {
        read_all(step, || self.number.get())
    }

    #[track_caller]
    pub fn rest(&self) -> Vec<i32> {
        self.read(|| self.file.next())
    }

    #[track_caller]
    pub fn rest_backward(&self) -> Vec<i32> {
        self.read(|| self.file.previous())
    }

    #[track_caller]
    pub fn all(&self, key: &Key) -> Vec<i32> {
        key.set();
        self.rest()
    }
}

#[track_caller]
pub fn read_all<T>(step: impl Fn(), value: impl Fn() -> T) -> Vec<T> {
    let mut values = Vec::new();
    loop {
        step();
        if errorcode() != 0 {
            failed(33);
            return values;
        }
        values.push(value());
        assert!(values.len() < 1_000_000, "the sequence does not end");
    }
}

#[track_caller]
pub fn failed(code: i32) {
    assert_eq!(errorcode(), code, "{}: {}", error(), fileerror());
}

#[track_caller]
pub fn succeeded() {
    failed(0);
}
