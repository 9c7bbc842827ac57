//! Files as tables of a database: SQLite, PostgreSQL, or whatever ODBC reaches.

mod column;
mod connection;
mod locks;
mod mapping;
#[cfg(feature = "odbc")]
mod odbc;
#[cfg(feature = "postgres")]
mod postgres;
mod rows;
mod schema;
mod seek;
mod session;
#[cfg(feature = "sqlite")]
mod sqlite;
mod store;

pub use connection::Database;
pub use mapping::Layout;
pub use store::{Origin, Store};

pub(crate) use column::assign_result;
