//! Reads a cell that lists name servers, however an export separates them.

use std::net::IpAddr;

use super::holder::{is_placeholder, known};
use crate::name::domain;

/// Puts a list of name servers in `servers`, with blanks between them. Beside host names, addresses
/// are dropped; alone, they still tell two sets apart.
#[inline]
pub fn read(list: &str, servers: &mut String) {
    servers.clear();
    // "Not available" is no pair of name servers.
    if list.is_empty()
        || !list.contains('.') && (known(list).is_empty() || list.len() > 4 && is_placeholder(list.trim()))
    {
        return;
    }
    let is_separator = |c: char| {
        c.is_whitespace()
            || matches!(c, ',' | '،' | ';' | '|' | '/' | '(' | ')' | '[' | ']' | '{' | '}' | '"' | '\'')
    };
    let items = || list.split(is_separator).map(known).filter(|item| !["", "and", "&", "و"].contains(item));
    let is_prefix_length = |item: &str| item.bytes().all(|byte| byte.is_ascii_digit());
    let is_address = |item: &str| {
        (item.ends_with(|c: char| c.is_ascii_digit()) || item.contains(':')) && item.parse::<IpAddr>().is_ok()
    };
    for item in items().filter(|item| !is_address(item) && !is_prefix_length(item)) {
        push_server(
            item.split_once(':').filter(|(_, rest)| is_address(rest)).map_or(item, |(host, _)| host),
            servers,
        );
    }
    if servers.is_empty() {
        items().for_each(|address| push_server(address, servers));
    }
}

#[inline]
fn push_server(server: &str, servers: &mut String) {
    if !servers.is_empty() {
        servers.push(' ');
    }
    let start = servers.len();
    if domain::normalise_into(server, servers).is_err() {
        servers.replace_range(start.., &server.to_lowercase());
    }
}
