//! The *settings* are what every reader goes by: the options, checked and parsed, and which ASCII names are wanted.

use super::options::InputOptions;
use crate::date::DAY;
use crate::error::{Error, Result, bail};
use crate::name::domain::{self, BadName};
use crate::source::Access;
use crate::table::Separator;
use crate::text::quoted;

/// Which registrations with an ASCII label get a row.
#[derive(Clone, Copy)]
pub enum Ascii<'a> {
    PassOver,
    Keep,
    /// Keep the names whose label passes this test. The label comes without its zone, and in any letter case.
    Sieve(&'a (dyn Fn(&[u8]) -> bool + Sync)),
}

impl Ascii<'_> {
    /// Whether to keep a name that starts with an ASCII label.
    #[inline]
    pub fn keeps(self, name: &[u8]) -> bool {
        match self {
            Self::PassOver => false,
            Self::Keep => true,
            Self::Sieve(sieve) => sieve(name.split(|&byte| byte == b'.').next().unwrap_or(name)),
        }
    }
}

#[derive(Clone)]
pub struct Settings<'a> {
    pub options: &'a InputOptions,
    pub origin: Option<String>,
    pub separator: Option<Separator>,
    pub access: Access,
    pub ascii: Ascii<'a>,
    /// The time of the reading, in microseconds since 1970.
    pub now: i64,
    /// The start of tomorrow in UTC, in microseconds. No name was created then or later.
    pub tomorrow: i64,
    /// The rows are names that are asked for, and each is kept as it stands.
    pub are_applications: bool,
}

impl<'a> Settings<'a> {
    pub fn new(options: &'a InputOptions, ascii: Ascii<'a>) -> Result<Self> {
        let origin = options.origin.as_deref().map(|origin| match domain::normalise(origin) {
            Ok(zone) if domain::is_host_text(zone.as_bytes()) => Ok(zone),
            other => bail!("--origin {} {}", quoted(origin), other.err().unwrap_or(BadName::NotAName)),
        });
        let encoding = options.encoding.as_deref().map(|label| {
            encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
                Error::new(format!(
                    "--encoding {} is unknown; try utf-8, utf-16 or windows-1256",
                    quoted(label)
                ))
            })
        });
        let access = Access {
            no_mmap: options.no_mmap,
            hash: options.hash_inputs,
            encoding: encoding.transpose()?,
            ignored: options.ignore.as_slice().into(),
            progress: options.progress.clone(),
            ..Access::default()
        };
        let separator = options.separator.as_deref().map(Separator::parse).transpose()?;
        let now = chrono::Utc::now().timestamp_micros();
        Ok(Self {
            options,
            origin: origin.transpose()?,
            separator,
            access,
            ascii,
            now,
            tomorrow: (now / DAY + 1) * DAY,
            are_applications: false,
        })
    }
}
