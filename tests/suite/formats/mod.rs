//! Deposits, workbooks, JSON, archives and compression.

mod deposits;
