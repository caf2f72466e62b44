//! Checks that the zone transfers that `dig` and `kdig` print are whole.
//!
//! RFC 5936 §2.2: a transfer ends with the SOA record that it began with.

use memchr::memmem;

const CUT: &str = "the transfer does not end with its SOA record, so it failed or was cut off; run it again";
const NO_TRANSFER: &str = "this is the answer to a query, and not a whole zone; ask for AXFR";
const FAILED: &str = "a transfer failed here; run it again";
const INCREMENTAL: &str = "an incremental transfer (IXFR) holds only changes; ask for AXFR";

/// A comment in which `dig` or `kdig` says how a transfer goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum TransferRemark {
    Start(TransferRequest),
    End,
    Failure,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct TransferRequest {
    /// The command line that the comment shows asks for a transfer.
    is_transfer: bool,
    is_incremental: bool,
    /// `dig +onesoa` leaves out the closing SOA record.
    has_one_soa: bool,
}

impl TransferRemark {
    pub fn of(comment: &[u8]) -> Option<Self> {
        let words = comment.trim_ascii().strip_prefix(b";")?;
        let words = words.strip_prefix(b";").unwrap_or(words).trim_ascii_start();
        let starts = |start: &str| {
            words.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start.as_bytes()))
        };
        let has = |word: &str| memmem::find(&words.to_ascii_lowercase(), word.as_bytes()).is_some();
        // One semicolon and "AXFR for" may well be a person's note.
        let is_the_programs = comment.trim_ascii_start().starts_with(b";;");
        if starts("<<>> DiG") || is_the_programs && (starts("AXFR for ") || starts("IXFR for ")) {
            let is_incremental = starts("IXFR") || has(" ixfr=");
            Some(Self::Start(TransferRequest {
                is_transfer: has("xfr"),
                is_incremental,
                has_one_soa: has(" +one"),
            }))
        } else if starts("XFR size:") || starts("Received ") && has(" records)") {
            Some(Self::End)
        } else if starts("Transfer failed.")
            || words.ends_with(b"no servers could be reached")
            || is_the_programs && starts("ERROR: ")
            || starts("communications error") && words.ends_with(b"end of file")
        {
            Some(Self::Failure)
        } else {
            None
        }
    }
}

/// What has been seen since the last [`TransferRemark::Start`]. A method that returns text has found a fault,
/// and the text is its cause.
#[derive(Default)]
pub(super) struct Transfer {
    request: Option<TransferRequest>,
    soa_records: u64,
    /// The zone whose closing SOA record is awaited.
    open: Option<String>,
    /// Records since the last SOA record.
    records: u64,
    /// The last SOA record closed a transfer, so only the program's closing comments should follow.
    is_closed: bool,
}

impl Transfer {
    pub fn add_records(&mut self, records: u64) {
        self.records += records;
    }

    pub fn soa(&mut self, owner: &str) -> Option<&'static str> {
        let request = self.request?;
        let (open, records) = (self.open.take(), std::mem::take(&mut self.records));
        let closes = open.as_deref() == Some(owner);
        self.soa_records += 1;
        // Where the output was sorted, both SOA records come before the rest.
        self.is_closed = closes && records > 0;
        if !closes {
            self.open = Some(owner.to_owned());
        }
        (open.is_some() && !closes && !request.is_incremental).then_some(CUT)
    }

    pub fn remark(&mut self, remark: TransferRemark) -> Option<&'static str> {
        match remark {
            TransferRemark::Start(request) => {
                std::mem::replace(self, Self { request: Some(request), ..Self::default() }).finish()
            }
            TransferRemark::End => {
                // The TSIG record of a signed transfer follows the closing SOA record.
                self.is_closed = false;
                if self.request?.has_one_soa {
                    self.open = None;
                }
                None
            }
            TransferRemark::Failure => Some(FAILED),
        }
    }

    pub fn finish(self) -> Option<&'static str> {
        // A server may answer IXFR with the whole zone, between two SOA records (RFC 1995 §4).
        let request = self.request?;
        if request.is_incremental && self.soa_records != 2 {
            return Some(INCREMENTAL);
        }
        // After a broken connection `dig` starts again, and the new SOA record seems to close the old.
        let was_retried = self.is_closed && self.records > 1;
        let cause = if request.is_transfer { CUT } else { NO_TRANSFER };
        (self.soa_records == 0 || self.open.is_some() || was_retried).then_some(cause)
    }
}
