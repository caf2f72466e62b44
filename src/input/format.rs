//! The forms that input comes in.

use crate::text::named_enum;

named_enum! {
    /// A form of input.
    #[non_exhaustive]
    pub enum Format {
        /// An RFC 1035 zone file, or a transfer as `dig` prints it.
        Zone = "zone",
        /// One name a line.
        List = "list",
        /// Comma-separated values, or tabs, semicolons or bars.
        Csv = "csv",
        /// Apache Parquet.
        Parquet = "parquet",
        /// An RFC 8909 escrow deposit.
        Deposit = "deposit",
        /// JSON Lines, or a JSON array of objects.
        Json = "json",
        /// An Excel or OpenDocument workbook.
        Workbook = "workbook",
        /// A zip archive of other inputs.
        Zip = "zip",
        /// A tar archive of other inputs.
        Tar = "tar",
    }
}
